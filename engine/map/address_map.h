/* A hash map on the heap from addresses to addresses. Not thread-safe. */
#ifndef SY_MAP_ADDRESS_MAP_H
#define SY_MAP_ADDRESS_MAP_H

#include "engine/heap/thread.h"

typedef struct {
    const void *key; /* NULL in an empty slot */
    void *value;
} sy_address_slot;

/* Zeroed memory is an empty map. */
typedef struct {
    sy_address_slot *slots;
    uint32_t count, capacity;
} sy_address_map;

/* The value of a key, or NULL. */
void *sy_address_map_get(const sy_address_map *map, const void *key);
/* Where a key's value is kept, until the next key is added. A new key's value is NULL. */
void **sy_address_map_place(sy_thread *thread, sy_address_map *map, const void *key);
/* The same for a map whose keys and values are all links: see sy_heap_allocate_links(). */
void **sy_address_map_place_link(sy_thread *thread, sy_address_map *map, const void *key);
/* Removes the keys whose slot `keep` refuses. Allocates nothing. */
void sy_address_map_sweep(sy_address_map *map, bool (*keep)(const sy_address_slot *, const void *),
                          const void *data);

/*
 * For a map outside the heap, whose owner grows it before each new key: the zeroed bytes that
 * it must move to, or 0 if it has room. sy_address_map_place() then needs no thread.
 */
size_t sy_address_map_next_size(const sy_address_map *map);
void sy_address_map_move(sy_address_map *map, sy_address_slot *slots);

/* A hash of keys starts at 0, takes each in turn, and picks a slot with its upper half. */
static inline uint64_t sy_address_mix(uint64_t hash, uintptr_t key) {
    return (hash + key) * UINT64_C(0x9e3779b97f4a7c15);
}

#endif
