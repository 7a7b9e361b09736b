//! title Exclusives before the MMU is on
//! about With the MMU off, data is Device memory, for which a chip need not have a global monitor.
//! about On this one every STXR fails, so early boot code hangs in its first atomic add.
//! region counter no-monitor
//! core 0: add_one(&counter)
//! final counter == 1
//! expect livelock

add_one:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, add_one
    ret

    .data
counter: .word 0
