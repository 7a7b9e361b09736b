// The program of the recordings beside it. Neither it nor they may ever change.
add:
    ldxr    w1, [x0]
    add     w1, w1, #1
    stxr    w2, w1, [x0]
    cbnz    w2, add
    ret

send:
    mov     w2, #1
    str     w2, [x0]
    str     w2, [x1]
    ret

receive:
    ldar    w2, [x1]
peek:
    ldr     w3, [x0]
    ret

hurry:
    ldr     w2, [x1]
    b       peek

    .data
data:   .word 0
flag:   .word 0
