/* Records of one size, kept in an array and found by the 64-bit key that each starts with. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    void *records;
    size_t count, capacity, record_size;
    uint32_t *slots; /* a record's index plus 1; unused while there are few records */
    size_t slot_count;
} Table;

#define TABLE_OF(Type) ((Table){.record_size = sizeof(Type)})

static inline void *table_at(const Table *table, size_t index) {
    return (char *)table->records + index * table->record_size;
}

void *table_find(const Table *table, uint64_t key);

/* The key must be new. The record is zero beyond it, and may move at the next change. */
void *table_add(Table *table, uint64_t key);

void table_filter(Table *table, bool (*keep)(void *record, void *context), void *context);
void table_sort(Table *table);
void table_clear(Table *table);
void table_copy(Table *to, const Table *from);
void table_free(Table *table);
size_t table_bytes(const Table *table);
