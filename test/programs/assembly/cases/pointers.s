# Pointers that lead from one side of the return address to the other, and a stack of no fixed depth
    .globl copied, back, grown
copied:
    pushq %rbp
    movq %rsp, %rbp
    movq %rbp, p
    call getpid@PLT
    addq $8, p
    movq 8(p), %rax
    leave
    ret
back:
    pushq $5
    leaq 16(%rsp), p
    call getpid@PLT
    movq (p), %rax
    addq -16(p), %rax
    addq $8, %rsp
    ret
grown:
    pushq %rbp
    movq %rsp, %rbp
    leaq 1(%rdi), a
    leaq 2(%rdi), b
    leaq 3(%rdi), c
    shlq $4, %rdi
    subq %rdi, %rsp
    andq $-32, %rsp
    call getpid@PLT
    leaq (a,b), %rax
    addq c, %rax
    addq 16(%rbp), %rax
    leave
    ret
