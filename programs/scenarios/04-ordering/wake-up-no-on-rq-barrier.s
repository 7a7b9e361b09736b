//! title The waker without its first read barrier
//! about This is wake-up without the DMB ISHLD before the load of on_rq.
//! about The waker can read an old on_rq, and wake a task that is still running.
//! core 0: sleeper(&ready, &state, &on_rq, &on_cpu, &saved)
//! core 1: waker(&ready, &state, &on_rq, &on_cpu, &saved, &lock, &woken)
//
// If the task sleeps, the waker saw that it meant to.
//! final !0:w9 || 1:w9
// It is woken only if it slept, only once off its core, and with what it saved.
//! final !woken || 0:w9
//! always !(woken && on_cpu)
//! final !woken || 1:w12 == 42
//! expect fails
//! expect holds --memory=tso

// A task, and the scheduler on its
// core. w9 is 1 if the task slept.
sleeper:
    mov   w9, #0
    mov   w8, #1
// It joins a run queue.
    str   w8, [x2]    // on_rq
    dmb   ish
// It says that it means to sleep,
// then looks at ready once more.
    str   w8, [x1]    // state
    dmb   ish
    ldr   w10, [x0]   // ready?
    cbnz  w10, awake
// It was preempted just then, and
// now gets its core back.
resume:
    str   w8, [x3]    // on_cpu
    dmb   ish
// It leaves the queue, saves its
// registers, and leaves the core.
    str   wzr, [x2]   // on_rq
    mov   w10, #42
save:
    str   w10, [x4]   // saved
    stlr  wzr, [x3]   // on_cpu
    mov   w9, #1
awake:
    ret

waker:
    mov   w8, #1
    str   w8, [x0]    // ready
spin:
    ldaxr w9, [x5]
    cbnz  w9, spin
    stxr  w9, w8, [x5]
    cbnz  w9, spin
// Write ready, then read state.
    dmb   ish
read_state:
    ldr   w9, [x1]
    cbz   w9, unlock  // running
// Wrong: no DMB ISHLD here.
// A queued task is woken under its
// run queue's lock, not shown here.
read_on_rq:
    ldr   w10, [x2]
    cbnz  w10, unlock
// Read on_rq, then on_cpu.
    dmb   ishld
// Wait until it is off its core.
read_on_cpu:
    ldar  w11, [x3]
    cbnz  w11, read_on_cpu
// Resume the task on this core.
read_saved:
    ldr   w12, [x4]
    str   w8, [x6]    // woken
unlock:
    stlr  wzr, [x5]
    ret

    .data
ready:  .word 0
state:  .word 0   // 1: sleeping
on_rq:  .word 0
on_cpu: .word 0
saved:  .word 0
woken:  .word 0
    .balign 64
lock:   .word 0
