# Scalar instructions keep the upper lanes of variables, loads clear them, and bsf keeps its result.
    .globl lanes, lowest
lanes:
    movupd (%rdi), v
    movq $9, n
    cvtsi2sdq n, v
    movupd v, (%rdi)
    movupd 16(%rdi), w
    sqrtsd v, w
    movupd w, 16(%rdi)
    movsd v, w
    movupd w, 32(%rdi)
    movq w, u
    addpd u, u
    movupd u, 48(%rdi)
    ret
lowest:
    movq $-1, y
    bsfq %rdi, y
    movq y, %rax
    ret
