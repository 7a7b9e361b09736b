//! title Pair exclusives: LDXP and STXP
//! about Two cores each add 1 to counter; core 1 uses the forms with acquire and release.
//! about The counter has 128 bits, in two registers. A successful store writes both as one.
//! core 0: add_one(&counter)
//! core 1: add_one_ordered(&counter)
//! final counter[0] == 1 && counter[1] == 1
//! expect holds

add_one:
    ldxp   x1, x2, [x0]
    adds   x1, x1, #1
    adc    x2, x2, xzr
    stxp   w3, x1, x2, [x0]
    cbnz   w3, add_one
    ret

// The A (acquire) and L (release)
// order other accesses. To the
// monitors they are no different.
add_one_ordered:
    ldaxp  x1, x2, [x0]
    adds   x1, x1, #1
    adc    x2, x2, xzr
    stlxp  w3, x1, x2, [x0]
    cbnz   w3, add_one_ordered
    ret

    .data
// An exclusive must be aligned to
// its whole size.
    .balign 16
counter: .quad -1, 0
