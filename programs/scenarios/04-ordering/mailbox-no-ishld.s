//! title The mailbox without the reader's barrier
//! about The writer has its DMB ISHST, but a barrier orders only the accesses of its own core.
//! about The reader can load the letter before it loads full.
//! core 0: post(&letter, &full)
//! core 1: collect(&letter, &full)
//! final 1:w3 == 12 && 1:w4 == 34
//! expect fails
//! expect holds --memory=tso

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
// Wrong: no DMB ISHLD here.
    ldr   w3, [x0]
    ldr   w4, [x0, #4]
    ret

    .data
letter: .word 0, 0
full:   .word 0
