//! title The Armv7 unlock without its SEV
//! about On Armv8 the unlock's store would wake the waiter, by opening its global monitor.
//! about Armv7 has no such event, so the waiter sleeps on.
//! arch arm
//! set eret=keeps
//! set events=armv7
//! core 0-1: add_one(&lock, &counter)
//! mutex locked unlocked
//! final counter == 2
//! expect deadlock
//! expect holds --events=armv8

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
// Wrong: no DSB and SEV here.
    bx      lr

    .data
lock:    .word 0
    .balign 64
counter: .word 0
