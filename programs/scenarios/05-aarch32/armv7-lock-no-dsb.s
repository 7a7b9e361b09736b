//! title The Armv7 unlock without its DSB
//! about SEV is not a memory access, and only a DSB makes it wait for a store.
//! about The waiter can wake, still see the lock held, and go back to sleep for good.
//! arch arm
//! set eret=keeps
//! set events=armv7
//! core 0-1: add_one(&lock, &counter)
//! mutex locked unlocked
//! final counter == 2
//! expect deadlock
//! expect holds --memory=sc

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
// Wrong: no DSB here.
    sev
    bx      lr

    .data
lock:    .word 0
    .balign 64
counter: .word 0
