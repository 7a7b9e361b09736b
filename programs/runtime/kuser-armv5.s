//! arch arm
// Linux's helper page on an Armv5 uniprocessor, which has no exclusives and needs no barriers.
// Only an interrupt can come between the load and the store. The kernel looks at the interrupted
// address, and if the store has not happened yet, resumes at the load.

    .section .kuser, "ax"

// 0xffff0f60: if the 64 bits at [r2] equal [r0], replace them with [r1].
// Gives r0 = 0 and C set if it stored. Changes r3, lr and the flags.
__kuser_cmpxchg64:
    push    {r4-r7}
    ldm     r0, {r4, r5}            // expected
    ldm     r1, {r6, r7}            // desired
__kuser_cmpxchg64_load:             // an interrupt from here on resumes here...
    ldm     r2, {r0, r1}
    eors    r3, r0, r4
    eorseq  r3, r1, r5              // 0 if both halves match
    stmeq   r2, {r6, r7}
__kuser_cmpxchg64_stored:           // ...until the store is done
    rsbs    r0, r3, #0              // 0 - r3 borrows, and so clears C, unless r3 is 0
    pop     {r4-r7}
    bx      lr

// 0xffff0fa0: a full barrier. One core always sees its own accesses in order.
    .org    0x40, 0xff
__kuser_memory_barrier:
    bx      lr

// 0xffff0fc0: if the word at [r2] equals r0, replace it with r1.
// Gives r0 = 0 and C set if it stored. Changes r3, ip and the flags.
    .org    0x60, 0xff
__kuser_cmpxchg:
__kuser_cmpxchg_load:               // an interrupt from here on resumes here...
    ldr     r3, [r2]
    subs    r3, r3, r0
    streq   r1, [r2]
__kuser_cmpxchg_stored:             // ...until the store is done
    rsbs    r0, r3, #0              // 0 - r3 borrows, and so clears C, unless r3 is 0
    bx      lr

// 0xffff0fe0: the thread pointer, in r0.
    .org    0x80, 0xff
__kuser_get_tls:
    mrc     p15, 0, r0, c13, c0, 3
    bx      lr

// 0xffff0ffc: how many 32-byte slots the helpers fill.
    .org    0x9c, 0xff
__kuser_helper_version:
    .word   5
