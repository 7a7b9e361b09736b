//! title A context switch inside the pair
//! about Two threads share one core, and so its monitors. One adds 1 to counter; the other stores 10.
//! about On Armv8 the switch's exception return opens the local monitor, so the store is never lost.
//! core 0: add_one(&counter)
//! core 0: set(&counter, 10)
//! final counter == 10 || counter == 11
//! expect holds
//! expect fails --eret=keeps

add_one:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, add_one
    ret

// A plain store, with no pair.
set:
    str   w1, [x0]
    ret

    .data
counter: .word 0
