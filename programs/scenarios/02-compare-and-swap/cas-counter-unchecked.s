//! title A caller that ignores the status
//! about The compare-and-swap is right, but its caller never asks whether it stored.
//! about A swap that fails is then an add that never happens. cas-counter checks.
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect fails
//! expect fails --memory=sc

add_one:
    mov   x9, lr
    ldr   w1, [x0]
    add   w2, w1, #1
    bl    try_cas
// Wrong: w4 is never tested.
    ret   x9

// If [x0] holds w1, try once to
// store w2. w4 is 0 if it did.
try_cas:
    mov   w4, #1
    ldxr  w3, [x0]
    cmp   w3, w1
    b.ne  1f
    stxr  w4, w2, [x0]
1:  ret

    .data
counter: .word 0
