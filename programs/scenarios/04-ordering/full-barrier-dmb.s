//! title An atomic add that is a full barrier
//! about Each core sets its own flag and then reads the other's. Core 0 has an atomic add in between.
//! about LDXR, STLXR and then DMB ISH order everything, which is how Linux writes atomic_add_return.
//! core 0: first(&a, &b, &counter)
//! core 1: second(&a, &b)
//! final 0:w5 == 1 || 1:w5 == 1
//! expect holds

first:
    mov   w3, #1
    str   w3, [x0]    // a = 1
retry:
    ldxr  w4, [x2]
    add   w4, w4, #1
    stlxr w6, w4, [x2]
    cbnz  w6, retry
    dmb   ish
    ldr   w5, [x1]    // b
    ret

second:
    mov   w3, #1
    str   w3, [x1]    // b = 1
    dmb   ish
    ldr   w5, [x0]    // a
    ret

    .data
a: .word 0
b: .word 0
    .balign 64
counter: .word 0
