/* The codes that locks and queues return, with Linux's values. No thread can use errno itself. */
#pragma once

extern int errno;

#define EPERM 1
#define ENOENT 2
#define EINTR 4
#define EAGAIN 11
#define EWOULDBLOCK EAGAIN
#define ENOMEM 12
#define EBUSY 16
#define EINVAL 22
#define ENOSPC 28
#define EDEADLK 35
#define EOVERFLOW 75
#define ETIMEDOUT 110
