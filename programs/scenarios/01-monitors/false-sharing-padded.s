//! title The neighbour in a granule of its own
//! about Padding puts the two words 64 bytes apart, so a write to one leaves a mark on the other alone.
//! about On a chip with a larger granule (try --granule=128) the retries come back.
//! core 0: add_one(&counter)
//! core 1: set(&neighbour, 7)
//! final counter == 1 && neighbour == 7
//! expect holds

add_one:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, add_one
    ret

set:
    str   w1, [x0]
    ret

    .data
    .balign 64
counter:   .word 0
    .balign 64    // padding
neighbour: .word 0
