# f runs into a label, and hands out its address to be called.
    .globl f
f:
    leaq .Lagain(%rip), p
    movq p, later(%rip)
.Lagain:
    movq %rdi, x
    call twice@PLT
    addq x, %rax
    ret
