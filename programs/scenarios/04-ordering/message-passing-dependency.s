//! title The message, with an address dependency
//! about The reader has no barrier, but works out the data's address from the flag that it loaded.
//! about A load cannot be made before the load that its address depends on. RCU relies on this.
//! core 0: send(&data, &flag)
//! core 1: receive(&data, &flag)
//! final 1:w3 == 42
//! expect holds

send:
    mov   w2, #42
    mov   w3, #1
    str   w2, [x0]    // data
    stlr  w3, [x1]    // flag
    ret

receive:
    ldr   w2, [x1]    // flag
    cbz   w2, receive
// Always 0, yet it depends on the
// load of flag.
    eor   x4, x2, x2
    ldr   w3, [x0, x4]
    ret

    .data
data: .word 0
flag: .word 0
