// The benchmark's problem, the twin of spinlock.pml: each core takes a lock ROUNDS times and adds
// AMOUNT to a counter. The benchmark gives the cores and the total with -d.

// contend(x0 = &lock, x1 = &total, w2 = ROUNDS, w3 = AMOUNT)
contend:
    mov     w7, #1
acquire:
    ldaxr   w6, [x0]
    cbnz    w6, acquire
    stxr    w6, w7, [x0]
    cbnz    w6, acquire

    ldr     w6, [x1]
    add     w6, w6, w3
    str     w6, [x1]

    stlr    wzr, [x0]
    subs    w2, w2, #1
    b.ne    acquire
    ret

    .data
lock:   .word 0
    .balign 64
total:  .word 0
