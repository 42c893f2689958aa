# Each "expect" line is a call and its result. Symbols begin with u_ or .L, so that the tests
# can rename them and link many allocations of this file into one program.
    .text

# expect u_gcd(1071, 462) = 21
    .globl u_gcd
u_gcd:
    movq %rdi, a
    movq %rsi, b
1:  testq b, b
    jz 2f
    movq a, %rax
    cqto
    idivq b
    movq b, a
    movq %rdx, b
    jmp 1b
2:  movq a, %rax
    ret

# expect u_fibonacci(15, 0) = 610
    .globl u_fibonacci
u_fibonacci:
    movq %rdi, n
    movq n, %rax
    cmpq $2, n
    jl .Lsmall
    leaq -1(n), %rdi
    call u_fibonacci
    movq %rax, first
    leaq -2(n), %rdi
    call u_fibonacci
    addq first, %rax
.Lsmall:
    ret

# A sieve in an array on the stack, under a frame pointer.
# expect u_primes(100, 0) = 25
    .globl u_primes
    .equ u_SIZE, 128
u_primes:
    pushq %rbp
    movq %rsp, %rbp
    subq $u_SIZE, %rsp
    movq %rdi, limit
    movq %rsp, cursor
    leaq u_SIZE(%rsp), end
.Lclear:
    movb $0, (cursor)
    incq cursor
    cmpq end, cursor
    jb .Lclear
    xorl count, count
    movl $2, n
.Lcandidate:
    cmpb $0, -128(%rbp,n)
    jne .Lcomposite
    incl count
    movq n, multiple
.Lstrike:
    movb $1, (%rsp,multiple)
    addq n, multiple
    cmpq limit, multiple
    jle .Lstrike
.Lcomposite:
    incq n
    cmpq limit, n
    jle .Lcandidate
    movq count, %rax
    leave
    ret

# expect u_switch(0, 7) = 8
# expect u_switch(1, 7) = 50
# expect u_switch(2, 7) = -6
    .globl u_switch
u_switch:
    movq %rsi, x
    movq $1, bonus
    leaq .Ltable(%rip), table
    movslq (table,%rdi,4), offset
    addq table, offset
    jmp *offset
    .section .rodata
.Ltable: .long .Lkeep-.Ltable, .Lsquare-.Ltable, .Lnegate-.Ltable
    .text
.Lsquare:
    imulq x, x
    jmp .Lkeep
.Lnegate:
    negq x
.Lkeep:
    leaq (x,bonus), %rax
    ret

# The library's printf needs an aligned stack, and the number of vector arguments in al.
# expect u_format(9, 40) = 4302
    .globl u_format
u_format:
    movq %rsi, kept
    cvtsi2sdq %rdi, x
    sqrtsd x, %xmm0
    leaq u_buffer(%rip), %rdi
    leaq u_pattern(%rip), %rsi
    movq kept, %rdx
    movb $1, %al
    call sprintf@PLT
    leaq u_buffer(%rip), %rdi
    call atol@PLT
    addq kept, %rax
    addq $232, %rax
    ret
    .data
u_pattern: .string "%ld%.0f0;#"
    .lcomm u_buffer, 32
    .text

# A comparison function that only its address leads to.
# expect u_median(9, 4) = 7
    .globl u_median
u_median:
    pushq %rdi; pushq %rsi; pushq $7
    movq %rsp, %rdi
    movl $3, %esi
    movl $8, %edx
    leaq u_compare(%rip), %rcx
    call qsort@PLT
    popq least; popq %rax; popq greatest
    ret
u_compare:
    movq (%rdi), left
    cmpq (%rsi), left
    setg above
    setl below
    subb below, above
    movsbl above, %eax
    ret

# Calls at three depths, of which the frame can align only one, with arguments on the stack.
# expect u_depths(2, 3) = 193
    .globl u_depths
u_depths:
    movq %rdi, a
    movq %rsi, b
    leaq mix(%rip), pointer
    pushq $10
    call mix
    movq %rax, sum
    pushq $20
    movq a, %rdi
    movq b, %rsi
    call *pointer
    addq %rax, sum
    subq $80, %rsp
    movq a, (%rsp)
    movq a, %rdi
    movq b, %rsi
    call u_seventh
    addq $96, %rsp
    addq sum, %rax
    ret
u_seventh:
    movq 8(%rsp), c
    leaq 8(%rsp), address
    cmpq (address), c
    je mix@PLT
    ud2

# The fourth argument passes through untouched, though a shift needs its register.
# expect u_borrow(3, 4) = 1048
    .globl u_borrow
u_borrow:
    movq $1000, %rcx
    call u_shift
    ret
u_shift:
    movq %rsi, count
    shlq count, %rdi
    leaq u_sum(%rip), next
    jmp *next
    .type u_sum, @function
u_sum:
    leaq (%rdi,%rcx), %rax
    ret

# expect u_bytes(4660, -1) = 4294906386
    .globl u_bytes
u_bytes:
    movq %rsi, wide
    addl $0, wide
    movq %rdi, %rax
    movb %ah, high
    movw %ax, wide
    movb high, wide
    movq wide, %rax
    ret

# A jump to the function's own label is a loop.
# expect u_triangle(100, 0) = 5050
    .globl u_triangle
u_triangle:
    movq %rdi, n
    addq n, %rsi
    decq %rdi
    jg u_triangle
    movq %rsi, %rax
    ret

# expect u_again(5, 6) = 37
    .globl u_again
u_again:
    movq %rdi, a
    movq %rsi, b
    imulq a, b
    leaq u_state(%rip), %rdi
    call _setjmp@PLT
    testl %eax, %eax
    jne .Lsecond
    leaq u_state(%rip), %rdi
    leaq 2(a), %rsi
    call longjmp@PLT
.Lsecond:
    cltq
    addq b, %rax
    ret
    .lcomm u_state, 256

# An address that is cheaper to compute again than to keep.
# expect u_address(5, 6) = 283
    .globl u_address
u_address:
    movq %rdi, base
    movq %rsi, index
    leaq 3(base,index,8), address
    movl $4, trips
    xorl sum, sum
.Lpressure:
    addq base, sum
    addq index, sum
    imulq $1, sum
    addq base, sum
    addq index, sum
    decl trips
    jnz .Lpressure
    imulq $2, address, twice
    leaq 83(sum,twice), sum
    addq base, sum
    subq index, sum
    leaq 1(sum), %rax
    ret

# expect u_atomic(5, 6) = 16
    .globl u_atomic
u_atomic:
    movq %rdi, u_cell(%rip)
    movq %rsi, old
    lock xaddq old, u_cell(%rip)
    movabsq $0x100000000, big
    addq big, old
    addq u_cell(%rip), old
    movl old, %eax
    ret
    .lcomm u_cell, 8
