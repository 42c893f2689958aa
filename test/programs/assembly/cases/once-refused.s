    .globl borrow, shifted, counted, reserved
borrow:
    cmpq %rdi, %rsi
    sbbq m, m
    movq m, %rax
    ret
shifted:
    movq %rdi, n
    shlq n, (%rcx)
    movq (%rcx), %rcx
    shlq n, %rcx
    movq %rcx, %rax
    ret
counted:
    lock; incq (%rdi)
    bsfq (%rdi), y
    movq y, %rax
    ret
reserved:
    subq $(4*8), %rsp
    movq %rdi, x
    movq x, (1<<3|16)(%rsp)
    movq 24(%rsp), %rax
    addq $(4*8), %rsp
    ret
