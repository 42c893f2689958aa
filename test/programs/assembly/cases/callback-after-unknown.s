# The callback follows a call that never returns, though nothing says so, and it loops to its own label.
    .globl finish
finish:
    subq $8, %rsp
    leaq countdown(%rip), %rdi
    call atexit@PLT
    call die@PLT
countdown:
    movl left(%rip), n
    decl n
    movl n, left(%rip)
    jg countdown
    leaq text(%rip), %rdi
    call puts@PLT
    ret
    .data
left: .long 3
text: .asciz "goodbye"
