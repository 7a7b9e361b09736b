/* The user's editor. */
#pragma once

#include "sim/base/error.h"

/* Lends the terminal to $VISUAL, $EDITOR, or failing those nano or vi, until it ends. */
bool editor_run(const char *path, Error *error);
