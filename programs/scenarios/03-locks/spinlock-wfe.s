//! title A spinlock that sleeps in WFE
//! about A waiter sleeps instead of spinning, as in Linux 3.7. There is no SEV anywhere.
//! about The unlock opens the waiter's global monitor, and that is itself an event.
//! core 0-1: add_one(&lock, &counter)
//! mutex locked unlocked
//! final counter == 2
//! expect holds
//! expect deadlock --events=armv7

add_one:
    mov   w3, #1
// Lets the first WFE through.
    sevl
wait:
    wfe
try:
    ldaxr w2, [x0]
    cbnz  w2, wait    // held?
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
