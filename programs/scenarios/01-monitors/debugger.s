//! title Single-stepping never leaves the loop
//! about A debugger steps by taking an exception after each instruction, and each return opens the local monitor.
//! about The code is right. Here an interrupt plays the debugger's trap.
//! core 0: add_one(&counter)
//! final counter == 1
//! expect holds

add_one:
    ldxr  w1, [x0]
    add   w1, w1, #1
    stxr  w2, w1, [x0]
    cbnz  w2, add_one
    ret

    .data
counter: .word 0
