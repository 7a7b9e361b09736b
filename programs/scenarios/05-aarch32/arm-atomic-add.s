//! title An atomic add in ARM code
//! about LDREX and STREX are the 32-bit forms of LDXR and STXR, and use the same monitors.
//! about Two cores each add 1 to counter.
//! arch arm
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect holds
//! expect holds --eret=keeps

add_one:
    ldrex r1, [r0]
    add   r1, r1, #1
    strex r2, r1, [r0]
    teq   r2, #0
    bne   add_one
    bx    lr

    .data
counter: .word 0
