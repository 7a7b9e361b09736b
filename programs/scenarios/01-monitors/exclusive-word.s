//! title Word exclusives: LDXR and STXR
//! about Two cores each add 1 to counter; core 1 uses the forms with acquire and release.
//! about The sum carries from one half into the other, and all 4 bytes are stored as one.
//! core 0: add_one(&counter)
//! core 1: add_one_ordered(&counter)
//! final counter == 0x10001
//! expect holds

add_one:
    ldxr   w1, [x0]
    add    w1, w1, #1
    stxr   w3, w1, [x0]
    cbnz   w3, add_one
    ret

// The A (acquire) and L (release)
// order other accesses. To the
// monitors they are no different.
add_one_ordered:
    ldaxr  w1, [x0]
    add    w1, w1, #1
    stlxr  w3, w1, [x0]
    cbnz   w3, add_one_ordered
    ret

    .data
// An exclusive must be aligned to
// its whole size.
    .balign 4
counter: .word 0xffff
