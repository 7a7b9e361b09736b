//! title Doubleword exclusives: LDXR and STXR
//! about Two cores each add 1 to counter; core 1 uses the forms with acquire and release.
//! about The data register is now an X register, but the status is always a W register.
//! core 0: add_one(&counter)
//! core 1: add_one_ordered(&counter)
//! final counter == 0x100000001
//! expect holds

add_one:
    ldxr   x1, [x0]
    add    x1, x1, #1
    stxr   w3, x1, [x0]
    cbnz   w3, add_one
    ret

// The A (acquire) and L (release)
// order other accesses. To the
// monitors they are no different.
add_one_ordered:
    ldaxr  x1, [x0]
    add    x1, x1, #1
    stlxr  w3, x1, [x0]
    cbnz   w3, add_one_ordered
    ret

    .data
// An exclusive must be aligned to
// its whole size.
    .balign 8
counter: .quad 0xffffffff
