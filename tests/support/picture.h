/* A canvas as text. */
#pragma once

#include "ui/tui/screen/canvas.h"

/* Its rows in full, with newlines between them. The text lasts until the next call. */
const char *picture_of(const Canvas *canvas);
