# Results and arguments that no instruction names, while variables want their registers
    .globl reals, keep, forward, some_paths
reals:
    movq %rdi, p
    call make_reals@PLT
    movsd (p), a
    movsd 8(p), b
    addsd a, b
    mulsd a, b
    movsd b, (p)
    ret
keep:
    movq %rdi, a
    leaq 1(a), b
    leaq 2(a), c
    leaq 3(a), d
    imulq b, a
    imulq c, a
    imulq d, a
    movq a, %rax
    ret
forward:
    movq %rdi, p
    call make_pair@PLT
    movq (p), a
    movq 8(p), b
    movq (p), c
    addq a, b
    addq c, b
    addq a, b
    movq b, %rdi
    jmp show@PLT
some_paths:
    movq %rdi, p
    movq %rsi, wanted
    call getpid@PLT
    testq wanted, wanted
    je 1f
    movq $9, %rdx
1:  movq (p), a
    movq 8(p), b
    movq (p), c
    addq a, b
    addq c, b
    addq a, b
    movq b, %rdi
    jmp show@PLT
