//! title Non-shareable memory has two winners
//! about Memory mapped as non-shareable is meant for one core, so STXR asks only the local monitor.
//! about If two cores use it anyway, both can succeed. The code is right; the mapping is wrong.
//! region counter non-shareable
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect fails
//! expect fails --memory=sc

add_one:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, add_one
    ret

    .data
counter: .word 0
