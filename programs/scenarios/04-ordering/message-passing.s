//! title A message passed with plain accesses
//! about Core 0 writes data and then sets flag. Core 1 waits for flag and then reads data.
//! about On Arm either core may reorder its two accesses, so core 1 can miss the data.
//! core 0: send(&data, &flag)
//! core 1: receive(&data, &flag)
//! final 1:w3 == 42
//! expect fails
//! expect holds --memory=tso
//! expect holds --memory=sc

send:
    mov   w2, #42
    mov   w3, #1
    str   w2, [x0]    // data
    str   w3, [x1]    // flag
    ret

receive:
    ldr   w2, [x1]    // flag
    cbz   w2, receive
// A branch does not hold back
// the loads that follow it.
    ldr   w3, [x0]    // data
    ret

    .data
data: .word 0
flag: .word 0
