//! title The message with the kuser barrier
//! about A program that must run on any 32-bit Arm calls Linux's helper at 0xffff0fa0 for its barrier.
//! about The kernel puts there whatever this processor needs.
//! arch arm
//! core 0: send(&data, &flag)
//! core 1: receive(&data, &flag)
//! final 1:r3 == 42
//! expect holds

    .equ  BARRIER, 0xffff0fa0

send:
    mov   r5, lr
    ldr   r4, =BARRIER
    mov   r2, #42
    str   r2, [r0]    // data
    blx   r4          // barrier
    mov   r2, #1
    str   r2, [r1]    // flag
    bx    r5

receive:
    mov   r5, lr
    ldr   r4, =BARRIER
wait:
    ldr   r2, [r1]    // flag
    cmp   r2, #0
    beq   wait
    blx   r4          // barrier
    ldr   r3, [r0]    // data
    bx    r5

    .data
data: .word 0
flag: .word 0
