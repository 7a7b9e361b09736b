//! title ABA: a stack popped by compare-and-swap
//! about The stack is A, B, C. While core 0 pops, core 1 takes A and B and puts A back.
//! about The top is A again, so core 0's compare passes, though the stack has changed.
//! core 0: pop(&top)
//! core 1: take_two_return_one(&top)
//! final 0:x2 != 1:x6
//! final top != 0:x2 && top != 1:x6
//! expect fails
//! expect fails --memory=sc

// Pops a node from the stack at
// x0 into x2. A node holds only a
// pointer to the next. No pop here
// can find the stack empty.
pop:
    ldar  x2, [x0]    // top
    ldr   x3, [x2]    // its next
// Swap, if the top is still x2.
swap:
    ldxr  x4, [x0]
    cmp   x4, x2
    b.ne  pop
    stxr  w4, x3, [x0]
    cbnz  w4, swap
    ret

// Pushes the node in x5.
push:
    ldr   x2, [x0]
    str   x2, [x5]
    ldxr  x3, [x0]
    cmp   x3, x2
    b.ne  push
    stlxr w4, x5, [x0]
    cbnz  w4, push
    ret

// Pops two nodes. Keeps the second
// in x6, and puts back the first.
take_two_return_one:
    mov   x9, lr
    bl    pop
    mov   x5, x2
    bl    pop
    mov   x6, x2
    bl    push
    ret   x9

    .data
top:    .quad node_a
    .balign 64
node_a: .quad node_b
node_b: .quad node_c
node_c: .quad 0
