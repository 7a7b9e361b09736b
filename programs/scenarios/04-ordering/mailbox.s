//! title A mailbox with DMB ISHST and DMB ISHLD
//! about Core 0 writes a two-word letter and marks the box full. Core 1 waits, and then reads the letter.
//! about The writer orders only stores and the reader only loads, so the lighter barriers do.
//! core 0: post(&letter, &full)
//! core 1: collect(&letter, &full)
//! final 1:w3 == 12 && 1:w4 == 34
//! expect holds

post:
    mov   w2, #12
    str   w2, [x0]
    mov   w2, #34
    str   w2, [x0, #4]
// Earlier stores go before later.
    dmb   ishst
    mov   w2, #1
    str   w2, [x1]    // full
    ret

collect:
    ldr   w2, [x1]    // full?
    cbz   w2, collect
// Earlier loads go before later.
    dmb   ishld
    ldr   w3, [x0]
    ldr   w4, [x0, #4]
    ret

    .data
letter: .word 0, 0
full:   .word 0
