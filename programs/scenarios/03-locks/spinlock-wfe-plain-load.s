//! title A waiter that nothing wakes
//! about This is spinlock-wfe, but the waiter polls with a plain load, which marks nothing.
//! about The unlock then opens no monitor, so no event comes.
//! core 0-1: add_one(&lock, &counter)
//! mutex locked unlocked
//! final counter == 2
//! expect deadlock
//! expect deadlock --memory=sc

add_one:
    mov   w3, #1
// Lets the first WFE through.
    sevl
wait:
    wfe
// Wrong: this sets no monitor.
    ldr   w2, [x0]
    cbnz  w2, wait    // held?
try:
    ldaxr w2, [x0]
    cbnz  w2, wait
    stxr  w2, w3, [x0]
    cbnz  w2, try     // beaten?
locked:
    ldr   w4, [x1]
    add   w4, w4, #1
    str   w4, [x1]
    stlr  wzr, [x0]   // unlock
unlocked:
    ret

    .data
lock:    .word 0
    .balign 64
counter: .word 0
