# long gcd(long a, long b), in x86 assembly
# where a bare name is a variable. The division
# needs rax and rdx. See the Output tab.
    .text
    .globl gcd
gcd:
    movq %rdi, a
    movq %rsi, b
again:
    testq b, b
    je done
    movq a, %rax
    cqto
    idivq b
    movq b, a
    movq %rdx, b
    jmp again
done:
    movq a, %rax
    retq
