//! title The ported lock, with full barriers
//! about Step 2 of 3. DMB ISH after locking and before unlocking keeps the counter's accesses inside.
//! about It is right, but orders more than a lock needs; x86-lock-acq-rel is the last step.
//! core 0-1: add_one()
//! final counter == 2
//! expect holds

volatile int lock;
int counter;

// Stops the core as well as the
// compiler from moving accesses.
#define dmb() __asm__ volatile( \
  "dmb ish" ::: "memory")

// In place of x86's LOCK CMPXCHG.
// Returns the value it found.
static inline int
cmpxchg(volatile int *p,
        int old, int new)
{
  int found, failed;
  __asm__ volatile(
    "1: ldxr  %w0, %2\n"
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
  dmb();
}

static inline void spin_unlock(void)
{
  dmb();
  lock = 0;
}

void add_one(void)
{
  spin_lock();
  counter++;
  spin_unlock();
}
