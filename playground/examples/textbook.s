# The textbook's figure 1. z interferes with
# w and x, w with x, and x with y. A copy does
# not interfere with its source.
    movl $4, z
    movl $0, w
    movl $1, z
    movl w, x
    addl z, x
    movl w, y
    addl x, y
    movl y, w
    addl x, w
