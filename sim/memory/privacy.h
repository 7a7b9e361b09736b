/* Which stack bytes only their own thread touches. Those stay out of the order of writes: each
 * write to them counts as visible as early as the model allows, since nobody can tell. A search
 * learns this map; a machine without one orders every write. */
#pragma once

#include "sim/program/program.h"

typedef struct {
    ARRAY(Range) shared; /* the stack bytes that are not private */
} Privacy;

bool privacy_is_shared(const Privacy *privacy, uint64_t address, unsigned size);
void privacy_share(Privacy *privacy, Range range);
Privacy *privacy_clone(const Privacy *privacy); /* NULL for NULL */
void privacy_free(Privacy *privacy);
