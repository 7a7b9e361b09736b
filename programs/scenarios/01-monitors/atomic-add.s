//! title An atomic add, as Linux writes it
//! about Two cores each add 1 to counter with LDXR and STXR, and try again if the STXR fails.
//! about Core 0's interrupt handler adds 1 as well.
//! core 0-1: atomic_add(&counter, 1)
//! irq 0: handler(&counter, 1, &interrupts)
//! final counter == 2 + interrupts
//! expect holds
//! expect holds --eret=keeps
//! expect livelock --global=single-owner

// Adds w1 to [x0].
atomic_add:
    prfm  pstl1strm, [x0]
retry:
    ldxr  w3, [x0]
    add   w3, w3, w1
    stxr  w2, w3, [x0]
    cbnz  w2, retry
    ret

// Counts the interrupt, then
// does an atomic add of its own.
handler:
    ldr   w3, [x2]
    add   w3, w3, #1
    str   w3, [x2]
    b     atomic_add

    .data
counter:    .word 0
    .balign 64
interrupts: .word 0
