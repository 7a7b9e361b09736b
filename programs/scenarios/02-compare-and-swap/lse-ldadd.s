//! title A counter with LSE's LDADD
//! about Armv8.1 can load, add and store in one instruction.
//! about There is no monitor, no status and no loop, so nobody ever retries.
//! core 0-1: add(&counter, 1)
//! final counter == 2
//! final 0:w2 + 1:w2 == 1
//! expect holds
//! expect holds --global=single-owner

// Adds w1 to [x0].
// w2 gets the old value.
add:
    ldadd w1, w2, [x0]
    ret

    .data
counter: .word 0
