#include "sim/memory/privacy.h"

#include <stdlib.h>

#include "sim/memory/memory.h"

bool privacy_is_shared(const Privacy *privacy, uint64_t address, unsigned size) {
    for (size_t index = 0; index < privacy->shared.count; index++)
        if (address < privacy->shared.items[index].to &&
            address + size > privacy->shared.items[index].from)
            return true;
    return false;
}

/* A block is shared or private as a whole. */
void privacy_share(Privacy *privacy, Range range) {
    range = (Range){block_of(range.from), block_of(range.to + BLOCK_SIZE - 1)};
    size_t kept = 0;
    for (size_t index = 0; index < privacy->shared.count; index++) {
        const Range old = privacy->shared.items[index];
        if (old.to < range.from || old.from > range.to) {
            privacy->shared.items[kept++] = old;
            continue;
        }
        range.from = old.from < range.from ? old.from : range.from;
        range.to = old.to > range.to ? old.to : range.to;
    }
    privacy->shared.count = kept;
    ARRAY_PUSH(privacy->shared, range);
}

Privacy *privacy_clone(const Privacy *privacy) {
    if (!privacy)
        return NULL;
    Privacy *clone = alloc_zeroed(1, sizeof *clone);
    for (size_t index = 0; index < privacy->shared.count; index++)
        ARRAY_PUSH(clone->shared, privacy->shared.items[index]);
    return clone;
}

void privacy_free(Privacy *privacy) {
    if (privacy)
        free(privacy->shared.items);
    free(privacy);
}
