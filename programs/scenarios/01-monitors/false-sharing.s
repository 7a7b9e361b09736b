//! title A neighbour in the same granule
//! about A monitor marks a whole granule, here 64 bytes, and not just one variable.
//! about A write to the word next door makes the STXR fail. The answer is right, but it costs a retry.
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
neighbour: .word 0
