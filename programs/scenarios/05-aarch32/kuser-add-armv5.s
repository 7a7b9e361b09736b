//! title The same helper on Armv5, with no exclusives
//! about On an Armv5 uniprocessor the helper is a plain load, compare and store.
//! about The kernel makes it atomic: a thread interrupted before the store resumes at the load.
//! arch arm
//! kuser armv5
//! core 0: add_one(&counter)
//! core 0: add_one(&counter)
//! final counter == 2
//! expect holds

    .equ  CMPXCHG, 0xffff0fc0

// The helper stores r1 at [r2] if
// that holds r0, and then sets the
// carry flag. It changes r0, r3
// and ip.
add_one:
    mov   r5, lr
    mov   r2, r0
    ldr   r4, =CMPXCHG
retry:
    ldr   r0, [r2]
    add   r1, r0, #1
    blx   r4
check:
    bcc   retry       // not stored
    bx    r5

    .data
counter: .word 0
