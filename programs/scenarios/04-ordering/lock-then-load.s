//! title Taking a lock is not a full barrier
//! about Each core sets its own flag and then reads the other's, so at least one should see a 1.
//! about Core 0 has only a lock in between. An earlier store may sink past an acquire, and both can miss.
//! core 0: first(&a, &b, &lock)
//! core 1: second(&a, &b)
//! final 0:w5 == 1 || 1:w5 == 1
//! expect fails
//! expect holds --memory=tso

first:
    mov   w3, #1
    str   w3, [x0]    // a = 1
spin:
    ldaxr w4, [x2]
    cbnz  w4, spin
    stxr  w4, w3, [x2]
    cbnz  w4, spin
    ldr   w5, [x1]    // b
    stlr  wzr, [x2]   // unlock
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
lock: .word 0
