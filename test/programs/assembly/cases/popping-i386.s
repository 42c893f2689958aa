# make() pops its hidden pointer. Only the balance shows that, or a directive, or nothing at all.
    .globl balanced, declared, framed, wide
balanced:
    movl 4(%esp), a
    movl 4(%esp), b
    subl $8, %esp
    leal (%esp), p
    pushl a
    pushl p
    call make
    addl 8(%esp), a
    leal (a,b), %eax
    addl $12, %esp
    ret
declared:
    movl 4(%esp), a
    movl 4(%esp), b
    pushl a
    pushl $result
    call make
    .cfi_adjust_cfa_offset -4
    call aligned
    addl result+4, a
    leal (a,b), %eax
    addl $4, %esp
    ret
framed:
    pushl %ebp
    movl %esp, %ebp
    movl 8(%ebp), a
    movl 8(%ebp), b
    subl $8, %esp
    leal -8(%ebp), p
    pushl a
    pushl p
    call make
    pushl a
    pushl p
    call make
    call aligned
    addl -4(%ebp), a
    leal (a,b), %eax
    leave
    ret
wide:
    movl 4(%esp), p
    call make_wide
    movl (p), a
    movl 4(p), b
    addl a, b
    movl b, (p)
    ret
    .lcomm result, 8
