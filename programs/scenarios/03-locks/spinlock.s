//! title A test-and-set spinlock
//! about Each core takes the lock with LDAXR and STXR, adds 1 to counter, and frees the lock with STLR.
//! about A core that finds the lock held keeps loading until it is free.
//! core 0-1: add_one(&lock, &counter)
//! mutex locked unlocked
//! final counter == 2
//! expect holds

add_one:
    mov   w3, #1
    prfm  pstl1keep, [x0]
spin:
    ldaxr w2, [x0]
    cbnz  w2, spin    // held?
    stxr  w2, w3, [x0]
    cbnz  w2, spin    // beaten?
locked:
    ldr   w4, [x1]
    add   w4, w4, #1
    str   w4, [x1]
    stlr  wzr, [x0]   // unlock
unlocked:
    ret

    .data
lock:    .word 0
    .balign 64
counter: .word 0
