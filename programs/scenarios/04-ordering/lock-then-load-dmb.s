//! title A full barrier after the lock
//! about Each core sets its own flag and then reads the other's, with DMB ISH in between.
//! about After a lock, Linux calls this barrier smp_mb__after_spinlock.
//! core 0: first(&a, &b, &lock)
//! core 1: second(&a, &b)
//! final 0:w5 == 1 || 1:w5 == 1
//! expect holds

first:
    mov   w3, #1
    str   w3, [x0]    // a = 1
spin:
    ldaxr w4, [x2]
    cbnz  w4, spin
    stxr  w4, w3, [x2]
    cbnz  w4, spin
    dmb   ish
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
