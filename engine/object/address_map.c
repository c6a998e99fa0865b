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

static bool grow(sy_thread *thread, sy_address_map *map) {
    sy_address_map larger = {.count = map->count, .capacity = map->count ? 2 * map->capacity : 2};
    larger.slots = sy_heap_allocate(thread, larger.capacity * sizeof *larger.slots);
    if (!larger.slots) return false;
    for (uint32_t i = 0; i < map->capacity; i++)
        if (map->slots[i].key) *slot_of(&larger, map->slots[i].key) = map->slots[i];
    *map = larger;
    return true;
}

void **sy_address_map_place(sy_thread *thread, sy_address_map *map, const void *key) {
    sy_address_slot *slot = map->count ? slot_of(map, key) : NULL;
    if (slot && slot->key) return &slot->value;
    if (2 * map->count >= map->capacity && !grow(thread, map)) return NULL;
    slot = slot_of(map, key);
    slot->key = key;
    map->count++;
    return &slot->value;
}
