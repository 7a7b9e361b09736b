//! title An atomic add in Thumb code
//! about Two cores each add 1 to counter, with LDREX and STREX in Thumb state.
//! about An IT instruction makes the return conditional on the status.
//! arch thumb
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect holds
//! expect holds --eret=keeps

    .thumb_func
add_one:
    ldrex r1, [r0]
    adds  r1, #1
    strex r2, r1, [r0]
    cmp   r2, #0
    it    eq
    bxeq  lr          // stored
    b     add_one

    .data
counter: .word 0
