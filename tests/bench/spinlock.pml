/* The twin of spinlock.s under sequential consistency. Each memory instruction is one transition,
 * with the register instructions around it. Define CORES, ROUNDS and DISTINCT (0 or 1). */
bool held;
bool reserved[CORES];
byte total, done;

#define amount (1 + DISTINCT * _pid)
#define expected (ROUNDS * (CORES + DISTINCT * CORES * (CORES - 1) / 2))

/* A write to the lock opens every core's global monitor. */
inline write_lock(value) {
    held = value;
    do
    :: other < CORES -> reserved[other] = false; other++
    :: else -> other = 0; break
    od
}

active [CORES] proctype contend() {
    byte laps, loaded, other;
load_exclusive:
    atomic {
        reserved[_pid] = true;
        if
        :: held -> goto load_exclusive
        :: else
        fi
    }
    atomic {
        if
        :: !reserved[_pid] -> goto load_exclusive
        :: else -> write_lock(true)
        fi
    }
    loaded = total;
    d_step { total = loaded + amount; loaded = 0 }
    atomic {
        write_lock(false);
        laps++;
        if
        :: laps < ROUNDS -> goto load_exclusive
        :: else -> done++; assert(done != CORES || total == expected)
        fi
    }
}
