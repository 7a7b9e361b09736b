//! title A weak CAS that reports a false success
//! about Two cores try to take one token by swapping its 1 for 0. Returning 0 means success.
//! about One register holds both the loaded value and the status, so finding a 0 looks like success.
//! core 0-1: cas_weak(&token, 1, 0)
//! final (0:w0 == 0) + (1:w0 == 0) == 1 - token
//! expect fails
//! expect fails --memory=sc

// If [x0] holds w1, try once to
// store w2. Returns 0 if it did.
cas_weak:
    ldaxr w3, [x0]    // value...
    cmp   w3, w1
    b.ne  out
    stlxr w3, w2, [x0]
out:
    clrex
    mov   w0, w3      // or status?
    ret

    .data
token: .word 1
