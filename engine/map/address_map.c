/* Open addressing with linear probing. The capacity is a power of two, and at most half is used. */
#include "engine/map/address_map.h"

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

static void **place(sy_thread *thread, sy_address_map *map, const void *key, bool as_link) {
    sy_address_slot *slot = map->count ? slot_of(map, key) : NULL;
    if (slot && slot->key) return &slot->value;
    size_t size = sy_address_map_next_size(map);
    if (size) {
        sy_address_slot *slots = as_link ? sy_heap_allocate_links(thread, size / sizeof(void *))
                                         : sy_heap_allocate(thread, size);
        if (!slots) return NULL;
        sy_address_map_move(map, slots);
    }
    slot = slot_of(map, key);
    slot->key = key;
    map->count++;
    return &slot->value;
}

void **sy_address_map_place(sy_thread *thread, sy_address_map *map, const void *key) {
    return place(thread, map, key, false);
}

void **sy_address_map_place_link(sy_thread *thread, sy_address_map *map, const void *key) {
    return place(thread, map, key, true);
}

/* Starting from an empty slot, each key moves only into the part that has been passed. */
void sy_address_map_sweep(sy_address_map *map, bool (*keep)(const sy_address_slot *, const void *),
                          const void *data) {
    if (!map->count) return;
    uint32_t start = 0, count = map->count;
    while (map->slots[start].key)
        start++;
    for (uint32_t i = 1; i < map->capacity; i++) {
        sy_address_slot *slot = &map->slots[(start + i) & (map->capacity - 1)], item = *slot;
        if (!item.key) continue;
        bool stays = keep(slot, data);
        if (stays && map->count == count) continue;
        *slot = (sy_address_slot){0};
        if (stays)
            *slot_of(map, item.key) = item;
        else
            map->count--;
    }
}
