//! title The Armv5 helper without the restart
//! about Here the kernel resumes a thread wherever it was interrupted, even inside the helper.
//! about A plain load, compare and store is then not atomic, even on one core.
//! arch arm
//! kuser armv5-no-restart
//! core 0: add_one(&counter)
//! core 0: add_one(&counter)
//! final counter == 2
//! expect fails
//! expect holds --switches=0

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
