//! title Byte exclusives: LDXRB and STXRB
//! about Two cores each add 1 to counter; core 1 uses the forms with acquire and release.
//! about The sum wraps round within the byte, and never carries into the next.
//! core 0: add_one(&counter)
//! core 1: add_one_ordered(&counter)
//! final counter == 0x01 && next_byte == 0
//! expect holds

add_one:
    ldxrb  w1, [x0]
    add    w1, w1, #1
    stxrb  w3, w1, [x0]
    cbnz   w3, add_one
    ret

// The A (acquire) and L (release)
// order other accesses. To the
// monitors they are no different.
add_one_ordered:
    ldaxrb w1, [x0]
    add    w1, w1, #1
    stlxrb w3, w1, [x0]
    cbnz   w3, add_one_ordered
    ret

    .data
counter:   .byte 0xff
next_byte: .byte 0
