//! title The message with Armv6's CP15 barrier
//! about Armv6 has no DMB instruction. A write to coprocessor 15, at c7, c10, 5, does the same.
//! about Old code is full of it, and it orders the message just as DMB does.
//! arch arm
//! core 0: send(&data, &flag)
//! core 1: receive(&data, &flag)
//! final 1:r3 == 42
//! expect holds

    .arch armv6

send:
    mov   r4, #0      // for MCR
    mov   r2, #42
    str   r2, [r0]    // data
    mcr   p15, 0, r4, c7, c10, 5
    mov   r2, #1
    str   r2, [r1]    // flag
    bx    lr

receive:
    mov   r4, #0      // for MCR
wait:
    ldr   r2, [r1]    // flag
    cmp   r2, #0
    beq   wait
    mcr   p15, 0, r4, c7, c10, 5
    ldr   r3, [r0]    // data
    bx    lr

    .data
data: .word 0
flag: .word 0
