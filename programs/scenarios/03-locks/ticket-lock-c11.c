//! title A ticket lock in C11
//! about The ticket lock, written with <stdatomic.h>. The compiler picks the instructions.
//! about Drawing a ticket needs no ordering; the wait acquires and the unlock releases.
//! core 0-1: add_one()
//! final counter == 2
//! final lock.serving == lock.next
//! expect holds

#include <stdatomic.h>

struct ticket_lock {
  atomic_uint next;
  atomic_uint serving;
} lock;

int counter;

static inline unsigned take(void)
{
  unsigned ticket =
    atomic_fetch_add_explicit(
      &lock.next, 1,
      memory_order_relaxed);
  while (atomic_load_explicit(
           &lock.serving,
           memory_order_acquire)
         != ticket)
    continue;
  return ticket;
}

static inline void
give_back(unsigned ticket)
{
  atomic_store_explicit(
    &lock.serving, ticket + 1,
    memory_order_release);
}

void add_one(void)
{
  unsigned ticket = take();
  counter++;
  give_back(ticket);
}
