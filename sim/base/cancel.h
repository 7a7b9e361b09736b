/* Ctrl-C: a signal handler asks, and every long loop looks. */
#pragma once

#include <stdbool.h>

void cancel_request(void); /* safe in a signal handler */
void cancel_reset(void);
bool cancel_requested(void);
