/* Maps from symbols: open addressing, at most half full. */
#include "engine/map/symbol_map.h"

enum { FIRST_CAPACITY = 16 };

typedef struct {
    _Atomic(const sy_symbol *) name; /* written last */
    void *item;
} name_slot;

typedef struct sy_symbol_slots {
    uint32_t capacity; /* a power of two */
    name_slot at[];
} name_slots;

void *sy_symbol_map_find(const sy_symbol_map *names, const sy_symbol *name) {
    const name_slots *slots = atomic_load_explicit(&names->slots, memory_order_acquire);
    if (!slots) return NULL;
    for (uint64_t probe = name->hash;; probe++) {
        const name_slot *slot = &slots->at[probe & (slots->capacity - 1)];
        const sy_symbol *found = atomic_load_explicit(&slot->name, memory_order_acquire);
        if (found == name) return slot->item;
        if (!found) return NULL;
    }
}

static void insert(name_slots *slots, const sy_symbol *name, void *item) {
    for (uint64_t probe = name->hash;; probe++) {
        name_slot *slot = &slots->at[probe & (slots->capacity - 1)];
        if (atomic_load_explicit(&slot->name, memory_order_relaxed)) continue;
        slot->item = item;
        atomic_store_explicit(&slot->name, name, memory_order_release);
        return;
    }
}

bool sy_symbol_map_add(sy_thread *thread, sy_symbol_map *names, const sy_symbol *name, void *item) {
    name_slots *slots = names->slots;
    if (!slots || names->count == slots->capacity / 2) {
        uint32_t capacity = slots ? slots->capacity * 2 : FIRST_CAPACITY;
        name_slots *larger =
            sy_heap_allocate(thread, sizeof *larger + capacity * sizeof(name_slot));
        if (!larger) return false;
        larger->capacity = capacity;
        for (uint32_t i = 0; slots && i < slots->capacity; i++) {
            if (slots->at[i].name) insert(larger, slots->at[i].name, slots->at[i].item);
        }
        names->slots = slots = larger;
    }
    insert(slots, name, item);
    names->count++;
    return true;
}

void *sy_symbol_map_next(const sy_symbol_map *names, uint32_t *cursor) {
    const name_slots *slots = names->slots;
    while (slots && *cursor < slots->capacity) {
        const name_slot *slot = &slots->at[(*cursor)++];
        if (slot->name) return slot->item;
    }
    return NULL;
}

/* Starting from an empty slot, each entry moves only into the part that has been passed. */
void sy_symbol_map_sweep(sy_symbol_map *names, const sy_collector *collector) {
    name_slots *slots = names->slots;
    if (!slots) return;
    uint32_t start = 0, count = names->count;
    while (slots->at[start].name)
        start++;
    for (uint32_t i = 1; i < slots->capacity; i++) {
        name_slot *slot = &slots->at[(start + i) & (slots->capacity - 1)];
        const sy_symbol *name = slot->name;
        void *item = slot->item;
        bool stays = name && collector->is_live(collector, item);
        if (!name || (stays && names->count == count)) continue;
        slot->name = NULL;
        slot->item = NULL;
        if (stays)
            insert(slots, name, item);
        else
            names->count--;
    }
}
