//! title A 128-bit LDXP can tear
//! about Core 0 changes both halves of pair at once. Core 1 reads them with a lone LDXP.
//! about That is two 64-bit reads, which may return one old half and one new.
//! core 0: write_both(&pair, 1)
//! core 1: read_both(&pair)
//! final 1:x1 == 1:x2
//! expect fails

// Stores x1 in both halves.
write_both:
    ldxp  x2, x3, [x0]
    stxp  w4, x1, x1, [x0]
    cbnz  w4, write_both
    ret

// Wrong: nothing shows that the
// halves were read together.
read_both:
    ldxp  x1, x2, [x0]
    clrex
    ret

    .data
    .balign 16
pair: .quad 0, 0
