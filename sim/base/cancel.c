#include "sim/base/cancel.h"

#include <signal.h>

static volatile sig_atomic_t requested;

void cancel_request(void) {
    requested = 1;
}

void cancel_reset(void) {
    requested = 0;
}

bool cancel_requested(void) {
    return requested;
}
