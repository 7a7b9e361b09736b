//! title The weak CAS in C, mended
//! about The loaded value and the status are separate operands, and the status starts as failure.
//! about It may still fail spuriously, but it never reports a store that it did not make.
//! core 0-1: take_token($core)
//! final won[0] + won[1] == 1 - token
//! expect holds

int token = 1;
int won[2];

// If *p holds old, tries once to
// store new. Returns 0 if it did.
static inline int
cas_weak(int *p, int old, int new)
{
  int found, status = 1;
  __asm__ volatile(
    "   ldaxr %w0, %2\n"
    "   cmp   %w0, %w3\n"
    "   b.ne  1f\n"
    "   stlxr %w1, %w4, %2\n"
    "1: clrex"
    : "=&r"(found), "+&r"(status),
      "+Q"(*p)
    : "r"(old), "r"(new)
    : "cc", "memory");
  return status;
}

void take_token(int core)
{
  if (cas_weak(&token, 1, 0) == 0)
    won[core] = 1;
}
