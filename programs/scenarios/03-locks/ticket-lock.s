//! title A ticket lock
//! about Each core draws a number from next, and waits until serving shows it.
//! about Cores enter in the order in which they drew, so none can be overtaken for ever.
//! core 0-1: add_one(&next, &counter, &serving)
//! mutex locked unlocked
//! final counter == 2
//! final serving == next
//! expect holds

// Draw a ticket into w5.
add_one:
    ldxr  w5, [x0]
    add   w6, w5, #1
    stxr  w3, w6, [x0]
    cbnz  w3, add_one
// Wait for its turn.
wait:
    ldar  w3, [x2]
    cmp   w3, w5
    b.ne  wait
locked:
    ldr   w4, [x1]
    add   w4, w4, #1
    str   w4, [x1]
// Serve the next ticket.
    stlr  w6, [x2]
unlocked:
    ret

    .data
next:    .word 0
serving: .word 0
    .balign 64
counter: .word 0
