//! title An Armv7 spinlock with WFE and SEV
//! about On Armv7 an opening monitor sends no event, so the unlock must wake the waiters itself.
//! about It stores 0, waits with DSB until all can see that, and then runs SEV.
//! arch arm
//! set eret=keeps
//! set events=armv7
//! core 0-1: add_one(&lock, &counter)
//! mutex locked unlocked
//! final counter == 2
//! expect holds

add_one:
    mov     r3, #1
spin:
    ldrex   r2, [r0]
    teq     r2, #0
    wfene             // held
    strexeq r2, r3, [r0]
    teqeq   r2, #0
    bne     spin
    dmb     ish
locked:
    ldr     r2, [r1]
    add     r2, r2, #1
    str     r2, [r1]
    dmb     ish
    mov     r2, #0
    str     r2, [r0]  // unlock
unlocked:
// Finish the store, then wake all.
    dsb     ish
    sev
    bx      lr

    .data
lock:    .word 0
    .balign 64
counter: .word 0
