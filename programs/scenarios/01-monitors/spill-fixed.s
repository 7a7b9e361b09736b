//! title The spill moved out of the pair
//! about With the whole loop in one asm statement, the compiler can spill only before or after it.
//! about The loop then ends whatever a core's own stores do to its monitors.
//! set own-store=any
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect holds
//! expect holds --own-store=keep

add_one:
    sub   sp, sp, #16
retry:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, retry
    str   w1, [sp]    // spill
    add   sp, sp, #16
    ret

    .data
counter: .word 0
