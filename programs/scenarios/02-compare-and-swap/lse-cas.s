//! title A counter with LSE's CAS
//! about Armv8.1 has compare-and-swap as one instruction. It needs no monitor and never fails spuriously.
//! about The caller still loops, because the value can change between its load and the CAS.
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect holds

add_one:
    ldr   w1, [x0]
retry:
    add   w2, w1, #1
    mov   w3, w1
// If [x0] holds w1, store w2.
// w1 gets the value found.
    cas   w1, w2, [x0]
    cmp   w1, w3
    b.ne  retry
    ret

    .data
counter: .word 0
