# The general-dynamic sequence, as gcc writes it, between variables that have to be spilled
    .globl f
f:
    leaq 1(%rdi), a
    leaq 2(%rdi), b
    leaq 3(%rdi), c
    data16 leaq counter@tlsgd(%rip), %rdi
    .value 0x6666
    rex64
    call __tls_get_addr@PLT
    movq (%rax), %rax
    addq a, %rax
    addq b, %rax
    addq c, %rax
    ret
