//! title The message in ARM code, with DMB
//! about Armv7 has no acquire or release, so each core puts a DMB between its two accesses.
//! about A core that sees the flag then sees the data.
//! arch arm
//! core 0: send(&data, &flag)
//! core 1: receive(&data, &flag)
//! final 1:r3 == 42
//! expect holds

send:
    mov   r2, #42
    str   r2, [r0]    // data
    dmb   ish
    mov   r2, #1
    str   r2, [r1]    // flag
    bx    lr

receive:
wait:
    ldr   r2, [r1]    // flag
    cmp   r2, #0
    beq   wait
    dmb   ish
    ldr   r3, [r0]    // data
    bx    lr

    .data
data: .word 0
flag: .word 0
