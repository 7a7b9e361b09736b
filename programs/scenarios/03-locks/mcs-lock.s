//! title An MCS queue lock
//! about Waiters form a queue, and each spins on a flag in a node of its own.
//! about The holder hands the lock straight to the next in line.
//! core 0: add_one(&tail, &counter, &next0)
//! core 1: add_one(&tail, &counter, &next1)
//! mutex locked unlock
//! final counter == 2 && tail == 0
//! expect holds

// x2 is this core's node: a next
// pointer, then a flag named go.
// Each is used once, from zero.
// Swap it into tail; x5 gets the
// node that was there.
add_one:
    ldaxr x5, [x0]
    stlxr w3, x2, [x0]
    cbnz  w3, add_one
    cbz   x5, locked
// Link behind it, and wait.
    str   x2, [x5]
    add   x6, x2, #8
wait:
    ldar  w3, [x6]
    cbz   w3, wait
locked:
    ldr   w4, [x1]
    add   w4, w4, #1
    str   w4, [x1]
// Still the tail? Then empty the
// queue.
unlock:
    ldxr  x5, [x0]
    cmp   x5, x2
    b.ne  hand_over
    stlxr w3, xzr, [x0]
    cbnz  w3, unlock
    ret
// Wait for the next core's link,
// then set its flag.
hand_over:
    ldr   x5, [x2]
    cbz   x5, hand_over
    add   x6, x5, #8
    mov   w3, #1
    stlr  w3, [x6]
    ret

    .data
tail:    .quad 0
    .balign 64
counter: .word 0
    .balign 64
next0:   .quad 0
go0:     .word 0
    .balign 64
next1:   .quad 0
go1:     .word 0
