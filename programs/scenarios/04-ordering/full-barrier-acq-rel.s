//! title LDAXR and STLXR are not a full barrier
//! about Each core sets its own flag and then reads the other's. Core 0 trusts an atomic add to order the two.
//! about But its store may sink past the acquire, and its load rise past the release, until they cross.
//! core 0: first(&a, &b, &counter)
//! core 1: second(&a, &b)
//! final 0:w5 == 1 || 1:w5 == 1
//! expect fails
//! expect holds --memory=tso

first:
    mov   w3, #1
    str   w3, [x0]    // a = 1
retry:
    ldaxr w4, [x2]
    add   w4, w4, #1
    stlxr w6, w4, [x2]
    cbnz  w6, retry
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
