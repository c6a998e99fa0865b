/*
 * A universe's memory, its sets of interned things, symbols and faults.
 *
 * Invariants:
 *  - A set's arrays last until the universe closes, so a reader may go on using
 *    one after it has been replaced.
 *  - A slot's hash is written before its entry is published.
 */
#include "typesys/universe.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { ALIGNMENT = 16, CHUNK_SIZE = 64 * 1024, FIRST_SLOT_COUNT = 256 };

struct sy_chunk {
    struct sy_chunk *next;
    size_t size;
    _Alignas(ALIGNMENT) char bytes[];
};

uint64_t sy_types_hash(const void *bytes, size_t size, uint64_t seed) {
    return XXH3_64bits_withSeed(bytes, size, seed);
}

void *sy_types_fail(sy_query *query, sy_fault fault, const char *format, ...) {
    /* What goes wrong while an operation unwinds is a consequence of its first fault. */
    if (query->nesting > 0 && query->halted) return NULL;
    query->fault = fault;
    query->halted = true;
    query->context = query->expected = query->got = NULL;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(query->message, sizeof query->message, format, arguments);
    va_end(arguments);
    return NULL;
}

void *sy_types_fail_expecting(sy_query *query, const sy_type *context, const sy_type *expected,
                              const sy_type *got, const char *message) {
    if (!expected || (query->nesting > 0 && query->halted)) return NULL;
    sy_types_fail(query, SY_FAULT_MALFORMED, "%s", message);
    query->context = context;
    query->expected = expected;
    query->got = got;
    return NULL;
}

void *sy_types_fail_not_type(sy_query *query, const char *place, const sy_type *got) {
    char message[sizeof query->message];
    (void)snprintf(message, sizeof message, "%s must be a type, not %s", place,
                   got->form == SY_FORM_VARARG ? "a Vararg" : "a value");
    return sy_types_fail_expecting(query, NULL, query->known->type, got, message);
}

void *sy_types_fail_value_dependent(sy_query *query, const char *place, const sy_type *got) {
    sy_types_fail(query, SY_FAULT_VALUE_DEPENDENT, "a value-dependent type cannot be %s", place);
    query->got = got;
    return NULL;
}

static void *fail_memory(sy_query *query) {
    return sy_types_fail(query, SY_FAULT_MEMORY, "out of memory");
}

void sy_work_exhaust(sy_query *query) {
    if (query->work > SY_TYPE_WORK_LIMIT)
        sy_types_fail(query, SY_FAULT_LIMIT,
                      "the types are too complex: the work limit of %d steps was reached",
                      SY_TYPE_WORK_LIMIT);
    else
        sy_types_fail(query, SY_FAULT_STACK, "the types are too deep for the stack");
}

bool sy_list_grow(sy_query *query, void *home, const void *local, uint32_t *capacity,
                  size_t item_size) {
    sy_types *types = query->types;
    size_t size = *capacity * item_size;
    void *larger =
        *capacity > UINT32_MAX / 4 ? NULL : types->reallocate(types->data, NULL, 0, 4 * size);
    if (!larger) return fail_memory(query);
    void *items;
    memcpy(&items, home, sizeof items);
    memcpy(home, &larger, sizeof larger);
    memcpy(larger, items, size);
    sy_list_free(query, items, local, size);
    *capacity *= 4;
    return true;
}

static char *add_chunk(sy_query *query, size_t size) {
    sy_types *types = query->types;
    struct sy_chunk *chunk = types->reallocate(types->data, NULL, 0, sizeof *chunk + size);
    if (!chunk) return fail_memory(query);
    chunk->next = types->chunks;
    chunk->size = sizeof *chunk + size;
    types->chunks = chunk;
    return chunk->bytes;
}

static void *allocate_in_chunk(sy_query *query, size_t size) {
    sy_types *types = query->types;
    size = size == 0 ? ALIGNMENT : (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    char *block;
    if (size > CHUNK_SIZE / 8) {
        block = add_chunk(query, size);
        if (!block) return NULL;
    } else {
        if (!types->spare || size > (size_t)(types->spare_end - types->spare)) {
            char *bytes = add_chunk(query, CHUNK_SIZE);
            if (!bytes) return NULL;
            types->spare = bytes;
            types->spare_end = bytes + CHUNK_SIZE;
        }
        block = types->spare;
        types->spare += size;
    }
    return memset(block, 0, size);
}

void *sy_types_allocate_locked(sy_query *query, size_t size) {
    sy_types *types = query->types;
    if (size > SIZE_MAX / 2) return fail_memory(query);
    if (!types->allocate) return allocate_in_chunk(query, size);
    void *block = types->allocate(types->data, size);
    return block ? block : fail_memory(query);
}

void *sy_types_allocate(sy_query *query, size_t size) {
    pthread_mutex_lock(&query->types->lock);
    void *block = sy_types_allocate_locked(query, size);
    pthread_mutex_unlock(&query->types->lock);
    return block;
}

const void *sy_intern_find(sy_intern_set *set, uint64_t hash, sy_intern_test *test,
                           const void *key) {
    struct sy_slots *array = atomic_load_explicit(&set->slots, memory_order_acquire);
    if (!array) return NULL;
    for (size_t index = hash;; index++) {
        struct sy_slot *slot = &array->slots[index & array->mask];
        const void *entry = atomic_load_explicit(&slot->entry, memory_order_acquire);
        if (!entry || (slot->hash == hash && test(entry, key))) return entry;
    }
}

static void fill_slot(struct sy_slots *array, uint64_t hash, const void *entry) {
    size_t index = hash & array->mask;
    while (atomic_load_explicit(&array->slots[index].entry, memory_order_relaxed))
        index = (index + 1) & array->mask;
    array->slots[index].hash = hash;
    atomic_store_explicit(&array->slots[index].entry, entry, memory_order_release);
}

bool sy_intern_reserve(sy_query *query, sy_intern_set *set) {
    struct sy_slots *old = atomic_load_explicit(&set->slots, memory_order_relaxed);
    size_t old_count = old ? old->mask + 1 : 0;
    if (3 * atomic_load(&set->count) < 2 * old_count) return true;
    size_t count = old ? 2 * old_count : FIRST_SLOT_COUNT;
    struct sy_slots *array =
        allocate_in_chunk(query, sizeof *array + count * sizeof array->slots[0]);
    if (!array) return false;
    array->mask = count - 1;
    for (size_t index = 0; index < old_count; index++) {
        const void *entry = atomic_load_explicit(&old->slots[index].entry, memory_order_relaxed);
        if (entry) fill_slot(array, old->slots[index].hash, entry);
    }
    atomic_store_explicit(&set->slots, array, memory_order_release);
    return true;
}

void sy_intern_add(sy_intern_set *set, uint64_t hash, const void *entry) {
    fill_slot(atomic_load_explicit(&set->slots, memory_order_relaxed), hash, entry);
    atomic_fetch_add(&set->count, 1);
}

/* Starting from an empty slot, each entry moves only into the part that has been passed. */
void sy_intern_forget_dead(sy_intern_set *set, const sy_collector *collector) {
    struct sy_slots *array = set->slots;
    if (!array) return;
    size_t start = 0;
    while (array->slots[start].entry)
        start++;
    for (size_t index = start + 1; index <= start + array->mask; index++) {
        struct sy_slot *slot = &array->slots[index & array->mask];
        const void *entry = atomic_load_explicit(&slot->entry, memory_order_relaxed);
        if (!entry) continue;
        atomic_store_explicit(&slot->entry, NULL, memory_order_relaxed);
        if (collector->is_live(collector, entry))
            fill_slot(array, slot->hash, entry);
        else
            set->count--;
    }
}

typedef struct {
    const char *text;
    size_t length;
} spelling;

static bool is_spelled(const void *entry, const void *key) {
    const sy_symbol *symbol = entry;
    const spelling *wanted = key;
    return (size_t)symbol->length == wanted->length &&
           memcmp(symbol->text, wanted->text, wanted->length) == 0;
}

static const sy_symbol *add_symbol(sy_query *query, const spelling *name, uint64_t hash) {
    sy_intern_set *symbols = &query->types->symbols;
    if (!sy_intern_reserve(query, symbols)) return NULL;
    sy_symbol *symbol = sy_types_allocate_locked(query, sizeof *symbol + name->length + 1);
    if (!symbol) return NULL;
    symbol->hash = hash;
    symbol->length = (int64_t)name->length;
    memcpy(symbol->text, name->text, name->length);
    sy_intern_add(symbols, hash, symbol);
    return symbol;
}

const sy_symbol *sy_types_symbol(sy_query *query, const char *text, size_t length) {
    sy_types *types = query->types;
    spelling name = {length ? text : "", length};
    uint64_t hash = XXH3_64bits(name.text, length);
    const sy_symbol *symbol = sy_intern_find(&types->symbols, hash, is_spelled, &name);
    if (symbol) return symbol;
    pthread_mutex_lock(&types->lock);
    symbol = sy_intern_find(&types->symbols, hash, is_spelled, &name);
    if (!symbol) symbol = add_symbol(query, &name, hash);
    pthread_mutex_unlock(&types->lock);
    return symbol;
}

static void *reallocate_from_library(void *data, void *block, size_t old_size, size_t size) {
    (void)data;
    (void)old_size;
    if (size > 0) return realloc(block, size);
    free(block);
    return NULL;
}

sy_types *sy_types_open(sy_reallocate *reallocate, void *data) {
    return sy_types_open_collected(reallocate ? reallocate : reallocate_from_library, NULL, data);
}

sy_types *sy_types_open_collected(sy_reallocate *reallocate, sy_allocate *allocate, void *data) {
    sy_types *types = reallocate(data, NULL, 0, sizeof *types);
    if (!types) return NULL;
    *types = (sy_types){.reallocate = reallocate, .allocate = allocate, .data = data};
    if (pthread_mutex_init(&types->lock, NULL)) return reallocate(data, types, sizeof *types, 0);
    sy_query query = sy_types_query(types, 0);
    if (sy_types_declare_known(&query, &types->known)) return types;
    sy_types_close(types);
    return NULL;
}

void sy_types_close(sy_types *types) {
    if (!types) return;
    while (types->chunks) {
        struct sy_chunk *chunk = types->chunks;
        types->chunks = chunk->next;
        types->reallocate(types->data, chunk, chunk->size, 0);
    }
    pthread_mutex_destroy(&types->lock);
    types->reallocate(types->data, types, sizeof *types, 0);
}

sy_query sy_types_query(sy_types *types, sy_age world) {
    return (sy_query){.types = types, .known = &types->known, .world = world};
}
