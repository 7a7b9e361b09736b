//! arch arm
// Linux's helper page as it is from Armv6 on. The kernel maps it into every 32-bit process, and
// each helper has a fixed address. All are ARM code and return through lr.

    .section .kuser, "ax"

// 0xffff0f60: if the 64 bits at [r2] equal [r0], replace them with [r1].
// Gives r0 = 0 and C set if it stored. Changes r3, lr and the flags.
__kuser_cmpxchg64:
    push    {r4-r7}
    ldm     r0, {r4, r5}            // expected
    ldm     r1, {r6, r7}            // desired
    dmb     ish
1:  ldrexd  r0, r1, [r2]
    eors    r3, r0, r4
    eorseq  r3, r1, r5              // 0 if both halves match
    bne     2f
    strexd  r3, r6, r7, [r2]
    cmp     r3, #0
    bne     1b                      // the reservation was lost: look again
2:  dmb     ish
    rsbs    r0, r3, #0              // 0 - r3 borrows, and so clears C, unless r3 is 0
    pop     {r4-r7}
    bx      lr

// 0xffff0fa0: a full barrier.
    .org    0x40, 0xff
__kuser_memory_barrier:
    dmb     ish
    bx      lr

// Here in the gap: the end of cmpxchg, which does not fit in its own 32 bytes.
__kuser_cmpxchg_done:
    dmb     ish
    rsbs    r0, r3, #0              // 0 - r3 borrows, and so clears C, unless r3 is 0
    bx      lr

// 0xffff0fc0: if the word at [r2] equals r0, replace it with r1.
// Gives r0 = 0 and C set if it stored. Changes r3, ip and the flags.
    .org    0x60, 0xff
__kuser_cmpxchg:
    dmb     ish
1:  ldrex   r3, [r2]
    subs    r3, r3, r0
    bne     __kuser_cmpxchg_done    // another value: fail
    strex   r3, r1, [r2]
    cmp     r3, #0
    bne     1b                      // the reservation was lost: look again
    b       __kuser_cmpxchg_done

// 0xffff0fe0: the thread pointer, in r0.
    .org    0x80, 0xff
__kuser_get_tls:
    mrc     p15, 0, r0, c13, c0, 3
    bx      lr

// 0xffff0ffc: how many 32-byte slots the helpers fill.
    .org    0x9c, 0xff
__kuser_helper_version:
    .word   5
