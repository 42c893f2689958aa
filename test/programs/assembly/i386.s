# Each "expect" line is a call and its result. Symbols begin with u_ or .L, so that the tests
# can rename them and link many allocations of this file into one program.
    .text

# expect u_gcd(1071, 462) = 21
    .globl u_gcd
u_gcd:
    movl 4(%esp), a
    movl 8(%esp), b
.Lagain:
    movl a, %eax
    testl b, b
    jz .Ldone
    cltd
    idivl b
    movl b, a
    movl %edx, b
    jmp .Lagain
.Ldone:
    ret

# expect u_fibonacci(15, 0) = 610
    .globl u_fibonacci
u_fibonacci:
    pushl %ebp
    movl %esp, %ebp
    movl 8(%ebp), %eax
    cmpl $2, %eax
    jl .Lsmall
    leal -1(%eax), n
    pushl n
    call u_fibonacci
    movl %eax, first
    movl 8(%ebp), n
    subl $2, n
    pushl n
    call u_fibonacci
    addl first, %eax
    leal (%ebp), %esp
.Lsmall:
    popl %ebp
    ret

# Only four registers have a low byte.
# expect u_vowels(0, 0) = 8
    .globl u_vowels
u_vowels:
    movl $0, u_total
    movl $u_text, cursor
.Lletter:
    movb (cursor), letter
    cmpb $'a', letter; sete isA
    cmpb $'e', letter; sete isE
    cmpb $'i', letter; sete isI
    cmpb $'o', letter; sete isO
    orb isA, isE
    orb isI, isO
    orb isE, isO
    movzbl isO, found
    addl found, u_total
    incl cursor
    testb letter, letter
    jnz .Lletter
    movl u_total, %eax
    ret
    .data
u_text: .string "register allocat'd oi"
u_total: .long 0
    .text

# expect u_switch(0, 7) = 7
# expect u_switch(1, 7) = 49
    .globl u_switch
u_switch:
    movl 4(%esp), which
    movl 8(%esp), x
    jmp *.Ltable(,which,4)
.Ltable: .long .Lkeep, .Lsquare
.Lsquare:
    imull x, x
.Lkeep:
    movl x, %eax
    ret

# A result of 64 bits comes back in edx and eax.
# expect u_high(65536, 196608) = 3
    .globl u_high
u_high:
    pushl 8(%esp)
    pushl 8(%esp)
    movl $u_product, pointer
    call *pointer
    addl $8, %esp
    movl %edx, %eax
    ret
u_product:
    movl 4(%esp), a
    movl 8(%esp), %eax
    mull a
    movl $5, unrelated
    addl unrelated, 4(%esp)
    ret

# expect u_hypotenuse(30, 40) = 50
    .globl u_hypotenuse
u_hypotenuse:
    cvtsi2ssl 4(%esp), x
    cvtsi2sdl 8(%esp), y
    pushl $1; pushl $2; pushl $3
    call mix
    addl $12, %esp
    mulss x, x
    cvtss2sd x, square
    mulsd y, y
    addsd square, y
    sqrtsd y, y
    cvttsd2si y, %eax
    ret
