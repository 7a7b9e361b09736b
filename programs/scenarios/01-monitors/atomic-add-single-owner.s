//! title One owner per address: a livelock
//! about Many tutorials say that a new LDXR takes the mark from other cores. The architecture does not.
//! about Under that rule, two cores in atomic-add can rob each other for ever.
//! set global=single-owner
//! core 0-1: atomic_add(&counter, 1)
//! final counter == 2
//! expect livelock
//! expect holds --liveness=off
//! expect holds --global=per-core

// Adds w1 to [x0].
atomic_add:
    prfm  pstl1strm, [x0]
retry:
    ldxr  w3, [x0]
    add   w3, w3, w1
    stxr  w2, w3, [x0]
    cbnz  w2, retry
    ret

    .data
counter: .word 0
