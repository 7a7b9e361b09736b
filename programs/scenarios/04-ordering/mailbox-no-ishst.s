//! title The mailbox without the writer's barrier
//! about The reader has its DMB ISHLD, but a barrier orders only the accesses of its own core.
//! about The box can look full before the letter is in it.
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
// Wrong: no DMB ISHST here.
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
