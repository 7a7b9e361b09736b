//! title Two cores race to compare and swap
//! about Both cores want to replace the 0 in slot: core 0 with 10, core 1 with 20.
//! about Only one may win. Watch the monitors decide which.
//! core 0: cas(&slot, 0, 10)
//! core 1: cas(&slot, 0, 20)
//! final (0:w0 == 0) != (1:w0 == 0)
//! final slot == (0:w0 == 0 ? 10 : 20)
//! expect holds

// If [x0] holds w1, store w2.
// Returns the value it found.
cas:
    ldxr  w3, [x0]
    cmp   w3, w1      // expected?
    b.ne  done
    stxr  w4, w2, [x0]
    cbnz  w4, cas     // 1: retry
done:
    mov   w0, w3
    ret

    .data
slot: .word 0
