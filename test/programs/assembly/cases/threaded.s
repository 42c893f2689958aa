# Labels whose addresses travel through memory
    .globl f
f:
    movq %rdi, x
    leaq program(%rip), ip
    leaq double(%rip), t
    movq t, (ip)
    movq t, 8(ip)
    leaq done(%rip), t
    movq t, 16(ip)
    call getpid@PLT
    jmp *(ip)
double:
    addq x, x
    addq $8, ip
    jmp *(ip)
done:
    movq x, %rax
    ret
    .lcomm program, 24
