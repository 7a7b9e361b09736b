//! title A compiler's spill inside the pair
//! about With LDXR and STXR as separate statements, a compiler may store to the stack between them.
//! about Whether that opens the monitor is up to the chip, so this loop ends on some and not on others.
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect holds
//! expect holds --own-store=granule
//! expect livelock --own-store=any

add_one:
    sub   sp, sp, #16
retry:
    ldxr  w1, [x0]
    str   w1, [sp]    // spill
    ldr   w1, [sp]    // reload
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, retry
    add   sp, sp, #16
    ret

    .data
counter: .word 0
