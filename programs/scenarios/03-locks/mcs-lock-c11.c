//! title An MCS lock in C11, with nodes on the stack
//! about Each core queues a node that lives on its own stack, where its neighbour in the queue writes to it.
//! about A waiter spins on its own node until the holder hands the lock over.
//! core 0-1: add_one()
//! final counter == 2 && tail == 0
//! expect holds

#include <stdatomic.h>
#include <stddef.h>

struct node {
  struct node *_Atomic next;
  atomic_int go;
};

struct node *_Atomic tail;
int counter;

// Every atomic access here is
// memory_order_seq_cst.
static inline void
lock(struct node *me)
{
  struct node *ahead =
    atomic_exchange(&tail, me);
  if (!ahead)
    return;
  ahead->next = me;
  while (!me->go)
    continue;
}

static inline void
unlock(struct node *me)
{
  struct node *last = me;
  _Bool alone =
    atomic_compare_exchange_strong(
      &tail, &last, NULL);
  if (alone)
    return;
  // A core has joined the queue,
  // but may not have linked yet.
  struct node *behind;
  while (!(behind = me->next))
    continue;
  behind->go = 1;
}

void add_one(void)
{
  struct node me = {NULL, 0};
  lock(&me);
  counter++;
  unlock(&me);
}
