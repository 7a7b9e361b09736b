//! title The message, with STLR and LDAR
//! about STLR keeps the data's store before the flag's. LDAR keeps the data's load after the flag's.
//! about A core that sees the flag therefore sees the data.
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
    ldar  w2, [x1]    // flag
    cbz   w2, receive
    ldr   w3, [x0]    // data
    ret

    .data
data: .word 0
flag: .word 0
