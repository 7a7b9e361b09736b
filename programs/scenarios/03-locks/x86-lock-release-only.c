//! title The ported lock, with release alone
//! about Half of x86-lock-acq-rel: STLR frees the lock, but a plain LDXR takes it.
//! about The next holder can read the counter as it was before it had the lock.
//! core 0-1: add_one()
//! final counter == 2
//! expect fails
//! expect holds --memory=tso

volatile int lock;
int counter;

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
}

static inline void spin_unlock(void)
{
  // STLR: no earlier access can be
  // made after this store.
  __asm__ volatile("stlr wzr, %0"
    : "=Q"(lock) :: "memory");
}

void add_one(void)
{
  spin_lock();
  counter++;
  spin_unlock();
}
