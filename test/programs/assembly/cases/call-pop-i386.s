    .globl get
get:
    call 1f
1:  popl x
    movl 4(%esp), a
    movl 8(%esp), b
    movl value-1b(x), c
2:  addl $_GLOBAL_OFFSET_TABLE_+(2b-1b), x
    addl value@GOTOFF(x), a
    addl b, a
    addl c, a
    movl a, %eax
    ret
value: .long 20
