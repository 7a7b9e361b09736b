//! title The ported lock, with acquire alone
//! about Half of x86-lock-acq-rel: LDAXR takes the lock, but a plain store frees it.
//! about The unlock can become visible before the counter's new value.
//! core 0-1: add_one()
//! final counter == 2
//! expect fails
//! expect holds --memory=tso

volatile int lock;
int counter;

// Stops the compiler from moving
// accesses, but not the core.
#define barrier() \
  __asm__ volatile("" ::: "memory")

// LDAXR: no later access can be
// made before this load.
// Returns the value it found.
static inline int
cmpxchg(volatile int *p,
        int old, int new)
{
  int found, failed;
  __asm__ volatile(
    "1: ldaxr %w0, %2\n"
    "   cmp   %w0, %w3\n"
    "   b.ne  2f\n"
    "   stxr  %w1, %w4, %2\n"
    "   cbnz  %w1, 1b\n"
    "2:"
    : "=&r"(found), "=&r"(failed),
      "+Q"(*p)
    : "r"(old), "r"(new)
    : "cc", "memory");
  return found;
}

static inline void spin_lock(void)
{
  while (cmpxchg(&lock, 0, 1) != 0)
    continue;
}

static inline void spin_unlock(void)
{
  barrier();
  lock = 0;
}

void add_one(void)
{
  spin_lock();
  counter++;
  spin_unlock();
}
