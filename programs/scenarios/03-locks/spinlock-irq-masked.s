//! title The lock held with interrupts masked
//! about The thread masks interrupts before it takes the lock, like Linux's spin_lock_irqsave.
//! about An interrupt then waits until the lock is free.
//! core 0: add_one(&lock, &counter)
//! irq 0: handler(&lock, &counter, &interrupts)
//! mutex locked unlocked
//! final counter == 1 + interrupts
//! expect holds

add_one:
// Save the mask, then set it.
    mrs   x5, daif
    msr   daifset, #2
    mov   w3, #1
spin:
    ldaxr w2, [x0]
    cbnz  w2, spin
    stxr  w2, w3, [x0]
    cbnz  w2, spin
locked:
    ldr   w4, [x1]
    add   w4, w4, #1
    str   w4, [x1]
    stlr  wzr, [x0]   // unlock
unlocked:
    msr   daif, x5    // restore
    ret

// Counts the interrupt, then adds
// 1 under the same lock.
handler:
    ldr   w3, [x2]
    add   w3, w3, #1
    str   w3, [x2]
    b     add_one

    .data
lock:       .word 0
    .balign 64
counter:    .word 0
interrupts: .word 0
