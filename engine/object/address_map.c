/* Open addressing with linear probing. The capacity is a power of two, and at most half is used. */
#include "engine/object/address_map.h"

static sy_address_slot *slot_of(const sy_address_map *map, const void *key) {
    for (uint32_t i = (uint32_t)(sy_address_mix(0, (uintptr_t)key) >> 32);; i++) {
        sy_address_slot *slot = &map->slots[i & (map->capacity - 1)];
        if (slot->key == key || !slot->key) return slot;
    }
}

void *sy_address_map_get(const sy_address_map *map, const void *key) {
    return map->count ? slot_of(map, key)->value : NULL;
}

static uint32_t next_capacity(const sy_address_map *map) {
    return map->capacity ? 2 * map->capacity : 2;
}

size_t sy_address_map_next_size(const sy_address_map *map) {
    return 2 * map->count >= map->capacity ? next_capacity(map) * sizeof *map->slots : 0;
}

void sy_address_map_move(sy_address_map *map, sy_address_slot *slots) {
    sy_address_map larger = {slots, map->count, next_capacity(map)};
    for (uint32_t i = 0; i < map->capacity; i++)
        if (map->slots[i].key) *slot_of(&larger, map->slots[i].key) = map->slots[i];
    *map = larger;
}

void **sy_address_map_place(sy_thread *thread, sy_address_map *map, const void *key) {
    sy_address_slot *slot = map->count ? slot_of(map, key) : NULL;
    if (slot && slot->key) return &slot->value;
    size_t size = sy_address_map_next_size(map);
    if (size) {
        sy_address_slot *slots = sy_heap_allocate(thread, size);
        if (!slots) return NULL;
        sy_address_map_move(map, slots);
    }
    slot = slot_of(map, key);
    slot->key = key;
    map->count++;
    return &slot->value;
}
