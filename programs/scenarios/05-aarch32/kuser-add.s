//! title An atomic add through Linux's kuser helper
//! about A program that must run on any 32-bit Arm calls the kernel's cmpxchg helper at 0xffff0fc0.
//! about From Armv6 on, that is an LDREX and STREX loop between two barriers.
//! arch arm
//! core 0-1: add_one(&counter)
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
