#include "sim/base/table.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/alloc.h"

enum { FEW = 8 };

static uint64_t key_at(const Table *table, size_t index) {
    return *(const uint64_t *)table_at(table, index);
}

static size_t first_slot(const Table *table, uint64_t key) {
    return (size_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> 32) & (table->slot_count - 1);
}

static void enter(Table *table, size_t index) {
    size_t slot = first_slot(table, key_at(table, index));
    while (table->slots[slot])
        slot = (slot + 1) & (table->slot_count - 1);
    table->slots[slot] = (uint32_t)index + 1;
}

static void reindex(Table *table) {
    if (table->count <= FEW)
        return;
    size_t wanted = 4 * FEW;
    while (wanted < 3 * table->count)
        wanted *= 2;
    if (wanted != table->slot_count)
        table->slots = alloc_resize(table->slots, wanted, sizeof *table->slots);
    table->slot_count = wanted;
    memset(table->slots, 0, wanted * sizeof *table->slots);
    for (size_t index = 0; index < table->count; index++)
        enter(table, index);
}

void *table_find(const Table *table, uint64_t key) {
    if (table->count <= FEW) {
        for (size_t index = 0; index < table->count; index++)
            if (key_at(table, index) == key)
                return table_at(table, index);
        return NULL;
    }
    for (size_t slot = first_slot(table, key); table->slots[slot];
         slot = (slot + 1) & (table->slot_count - 1))
        if (key_at(table, table->slots[slot] - 1) == key)
            return table_at(table, table->slots[slot] - 1);
    return NULL;
}

void *table_add(Table *table, uint64_t key) {
    table->records =
        alloc_reserve(table->records, &table->capacity, table->count + 1, table->record_size);
    uint64_t *record = memset(table_at(table, table->count++), 0, table->record_size);
    *record = key;
    if (table->count > FEW + 1 && 2 * table->count <= table->slot_count)
        enter(table, table->count - 1);
    else
        reindex(table);
    return record;
}

void table_filter(Table *table, bool (*keep)(void *record, void *context), void *context) {
    size_t kept = 0;
    for (size_t index = 0; index < table->count; index++) {
        if (!keep(table_at(table, index), context))
            continue;
        if (kept != index)
            memcpy(table_at(table, kept), table_at(table, index), table->record_size);
        kept++;
    }
    if (kept != table->count) {
        table->count = kept;
        reindex(table);
    }
}

static int compare_keys(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void table_sort(Table *table) {
    for (size_t index = 1; index < table->count; index++)
        if (key_at(table, index - 1) > key_at(table, index)) {
            qsort(table->records, table->count, table->record_size, compare_keys);
            reindex(table);
            return;
        }
}

void table_clear(Table *table) {
    table->count = 0;
}

void table_copy(Table *to, const Table *from) {
    to->record_size = from->record_size;
    to->count = from->count;
    if (!from->count)
        return;
    to->records = alloc_reserve(to->records, &to->capacity, from->count, from->record_size);
    memcpy(to->records, from->records, from->count * from->record_size);
    if (from->count <= FEW)
        return;
    if (to->slot_count != from->slot_count)
        to->slots = alloc_resize(to->slots, from->slot_count, sizeof *to->slots);
    to->slot_count = from->slot_count;
    memcpy(to->slots, from->slots, from->slot_count * sizeof *to->slots);
}

void table_free(Table *table) {
    free(table->records);
    free(table->slots);
    *table = (Table){.record_size = table->record_size};
}

size_t table_bytes(const Table *table) {
    return table->capacity * table->record_size + table->slot_count * sizeof *table->slots;
}
