//! title The false success, in C
//! about A weak CAS in inline assembly, with one operand for both the loaded value and the status.
//! about A core that finds 0 where it expected 1 is told that it won.
//! core 0-1: take_token($core)
//! final won[0] + won[1] == 1 - token
//! expect fails
//! expect fails --memory=sc

int token = 1;
int won[2];

// If *p holds old, tries once to
// store new. Returns 0 if it did.
static inline int
cas_weak(int *p, int old, int new)
{
  int status;
  __asm__ volatile(
    "   ldaxr %w0, %1\n"
    "   cmp   %w0, %w2\n"
    "   b.ne  1f\n"
    "   stlxr %w0, %w3, %1\n"
    "1: clrex"
    : "=&r"(status), "+Q"(*p)
    : "r"(old), "r"(new)
    : "cc", "memory");
  return status;
}

void take_token(int core)
{
  if (cas_weak(&token, 1, 0) == 0)
    won[core] = 1;
}
