//! title A counter built on compare-and-swap
//! about Each core reads counter, works out the next value, and swaps it in if counter has not changed.
//! about When the swap fails, for whatever reason, the caller starts again.
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect holds

add_one:
    mov   x9, lr
retry:
    ldr   w1, [x0]
    add   w2, w1, #1
    bl    try_cas
    cbnz  w4, retry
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
