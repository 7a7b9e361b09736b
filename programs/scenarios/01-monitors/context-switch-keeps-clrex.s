//! title CLREX on the switch path
//! about Where exception return leaves the monitor alone, the kernel must open it on every switch.
//! about One CLREX mends context-switch-keeps.
//! set eret=keeps
//! core 0: add_one(&counter)
//! core 0: set(&counter, 10)
//! on-switch 0: switch_path()
//! final counter == 10 || counter == 11
//! expect holds

add_one:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, add_one
    ret

// A plain store, with no pair.
set:
    str   w1, [x0]
    ret

// The kernel runs this between
// any two threads.
switch_path:
    clrex
    eret

    .data
counter: .word 0
