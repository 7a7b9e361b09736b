//! title Every size, with acquire and release
//! about Each exclusive has a form that also orders other accesses: LDAX... acquires and STLX... releases.
//! about The monitors treat them exactly like the plain forms.
//! core 0-1: add_all(&byte, &half, &word, &dword, &words, &dwords)
//! final byte == 2 && half == 2 && word == 2 && dword == 2
//! final words[0] == 2 && words[1] == 2 && dwords[0] == 2 && dwords[1] == 2
//! expect holds

add_all:
// 1 byte
1:  ldaxrb w6, [x0]
    add    w6, w6, #1
    stlxrb w8, w6, [x0]
    cbnz   w8, 1b
// 2 bytes
1:  ldaxrh w6, [x1]
    add    w6, w6, #1
    stlxrh w8, w6, [x1]
    cbnz   w8, 1b
// 4 bytes
1:  ldaxr  w6, [x2]
    add    w6, w6, #1
    stlxr  w8, w6, [x2]
    cbnz   w8, 1b
// 8 bytes
1:  ldaxr  x6, [x3]
    add    x6, x6, #1
    stlxr  w8, x6, [x3]
    cbnz   w8, 1b
// A pair of 4 bytes each
1:  ldaxp  w6, w7, [x4]
    add    w6, w6, #1
    add    w7, w7, #1
    stlxp  w8, w6, w7, [x4]
    cbnz   w8, 1b
// A pair of 8 bytes each
1:  ldaxp  x6, x7, [x5]
    add    x6, x6, #1
    add    x7, x7, #1
    stlxp  w8, x6, x7, [x5]
    cbnz   w8, 1b
    ret

// An exclusive must be aligned to
// its whole size.
    .data
    .balign 16
dwords: .quad 0, 0
words:  .word 0, 0
dword:  .quad 0
word:   .word 0
half:   .hword 0
byte:   .byte 0
