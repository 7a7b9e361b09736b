//! title A message passed in ARM code
//! about Core 0 writes data and then sets flag. Core 1 waits for flag and then reads data.
//! about 32-bit code is reordered just as 64-bit code is, so core 1 can miss the data.
//! arch arm
//! core 0: send(&data, &flag)
//! core 1: receive(&data, &flag)
//! final 1:r3 == 42
//! expect fails
//! expect holds --memory=tso

send:
    mov   r2, #42
    str   r2, [r0]    // data
    mov   r2, #1
    str   r2, [r1]    // flag
    bx    lr

receive:
wait:
    ldr   r2, [r1]    // flag
    cmp   r2, #0
    beq   wait
    ldr   r3, [r0]    // data
    bx    lr

    .data
data: .word 0
flag: .word 0
