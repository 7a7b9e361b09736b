//! title A thread moves to another core
//! about Monitors belong to cores, and a context switch saves only registers.
//! about A thread that migrates inside its pair leaves the mark behind, and must try again.
//! set migrate=on
//! core 0-1: add_one(&counter)
//! final counter == 2
//! expect holds

add_one:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, add_one
    ret

    .data
counter: .word 0
