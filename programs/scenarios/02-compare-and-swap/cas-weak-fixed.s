//! title A weak CAS with a status of its own
//! about Two cores try to take one token by swapping its 1 for 0. The status starts as failure.
//! about Being weak, it tries only once, so it may fail even though the value matched.
//! core 0-1: cas_weak(&token, 1, 0)
//! final (0:w0 == 0) + (1:w0 == 0) == 1 - token
//! expect holds

// If [x0] holds w1, try once to
// store w2. Returns 0 if it did.
cas_weak:
    mov   w4, #1      // failure
    ldaxr w3, [x0]
    cmp   w3, w1
    b.ne  out
    stlxr w4, w2, [x0]
out:
    clrex
    mov   w0, w4
    ret

    .data
token: .word 1
