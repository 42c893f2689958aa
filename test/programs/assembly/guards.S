/* guarded(function, a, b) calls a function, and traps unless it keeps the callee-saved registers.
   mix(a, b, c) is a + 3b + 5c, with c on the stack. It traps unless the stack is aligned, and
   ruins every register that it may. On x86-64, c is the seventh argument. */
    .text
    .globl guarded, mix
#ifdef __x86_64__
#define SAVED rbx, rbp, r12, r13, r14, r15
guarded:
    .irp register, SAVED
    pushq %\register
    movq $0x5a5a5a5a, %\register
    .endr
    pushq %rdi
    movq %rsi, %rdi
    movq %rdx, %rsi
    call *(%rsp)
    popq %rdi
    .irp register, r15, r14, r13, r12, rbp, rbx
    cmpq $0x5a5a5a5a, %\register
    jne trap
    popq %\register
    .endr
    ret
mix:
    leaq 8(%rsp), %rax
    testb $15, %al
    jne trap
    imulq $5, 8(%rsp), %rax
    leaq (%rsi,%rsi,2), %rsi
    addq %rsi, %rax
    addq %rdi, %rax
    .irp register, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    movq $-77, %\register
    .endr
    .irp number, 8, 9, 10, 11, 12, 13, 14, 15
    pcmpeqd %xmm\number, %xmm\number
    .endr
#else
guarded:
    .irp register, ebx, ebp, esi, edi
    pushl %\register
    movl $0x5a5a5a5a, %\register
    .endr
    pushl $0
    pushl 32(%esp)
    pushl 32(%esp)
    call *32(%esp)
    addl $12, %esp
    .irp register, edi, esi, ebp, ebx
    cmpl $0x5a5a5a5a, %\register
    jne trap
    popl %\register
    .endr
    ret
mix:
    leal 4(%esp), %eax
    testb $15, %al
    jne trap
    imull $5, 12(%esp), %eax
    imull $3, 8(%esp), %ecx
    addl %ecx, %eax
    addl 4(%esp), %eax
    movl $-77, %ecx
    movl $-77, %edx
#endif
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7
    pcmpeqd %xmm\number, %xmm\number
    .endr
    ret
trap:
    ud2
    .section .note.GNU-stack,"",@progbits
