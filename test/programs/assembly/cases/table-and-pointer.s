# A jump table, a tail call through an argument, and a callback that follows them
    .globl f
f:
    movq %rdi, i
    movq %rsi, next
    call getpid@PLT
    leaq table(%rip), t
    jmp *(t,i,8)
zero:
    leaq callback(%rip), %rdi
    jmp apply@PLT
one:
    movq $-7, %rdi
    jmp *next
    .type callback, @function
callback:
    movq %rdi, x
    call getpid@PLT
    leaq 1(x), %rax
    ret
    .data
table: .quad zero, one
