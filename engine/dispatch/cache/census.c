/*
 * Keeps the engine's lists, indexes and caches from holding on to types, modules and code.
 *
 * A census first hides from the marker those that are not made of links. Then it revives what a
 * call could yet need: a lookup whose signature lives, and a live table's methods that some values
 * could run. What is still unmarked is taken out, and the rest is shown to the marker again.
 *
 * Invariants:
 *  - A hidden pointer has its bits inverted. Guests read none of them.
 *  - A fact that lives keeps those that it depends on, so definitions still reach it.
 */
#include "engine/dispatch/cache/census.h"

#include <string.h>

#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/cache/reclaim.h"
#include "engine/dispatch/cache/state.h"
#include "engine/dispatch/table/declaration.h"
#include "engine/object/state.h"
#include "engine/syntax/desugar/generator.h"

/* Hides or shows the pointer at `place`, and gives what it has become. */
static void *invert(void *place) {
    sy_any pointer;
    memcpy(&pointer.bits, place, sizeof pointer.bits);
    pointer.bits = ~pointer.bits;
    memcpy(place, &pointer.bits, sizeof pointer.bits);
    return pointer.pointer;
}

static void *peek(const void *hidden) {
    return invert((void *)&hidden);
}

static void detach(sy_engine *engine) {
    for (uint32_t i = 0; i < engine->objects->module_count; i++)
        invert((void *)&sy_module_bindings(engine->objects->modules[i])->slots);
    invert((void *)&engine->objects->modules);
    invert((void *)&engine->objects->aliases);
    invert((void *)&engine->objects->sources.slots);
    invert((void *)&engine->tables->protocol_users.watchers.root);
    for (sy_table **link = &engine->tables->first;;) {
        sy_table *table = peek(invert((void *)link));
        if (!table) break;
        invert((void *)&table->methods.root);
        invert((void *)&table->watchers.root);
        link = &table->next;
    }
}

typedef struct {
    const sy_known_types *known;
    const sy_collector *collector;
} reviving;

/* The map holds links. A value lives while its key does. */
static void revive_values(const sy_address_map *map, const sy_collector *collector) {
    for (uint32_t i = 0; i < map->capacity; i++)
        if (map->slots[i].value && collector->is_live(collector, map->slots[i].key))
            collector->keep(collector, map->slots[i].value);
}

static sy_generator *generator_of(const sy_validity *method) {
    return ((const sy_method *)method)->declaration->definition->generator;
}

static bool revive_method(const sy_validity *item, const void *data) {
    const reviving *task = data;
    const sy_collector *collector = task->collector;
    if (collector->is_live(collector, item)) {
        if (generator_of(item)) revive_values(&generator_of(item)->outcomes, collector);
        return true;
    }
    const sy_type *calls = ((const sy_method *)item)->declaration->reach.signature;
    if (!calls || !sy_type_is_extinct(task->known, calls, collector))
        collector->keep(collector, item);
    return true;
}

/* One without a value, which a reload or a macro has left behind, lasts as long as its name. */
static void revive_bindings(sy_module *module, const sy_collector *collector) {
    sy_symbol_map bindings = {.slots = peek(sy_module_bindings(module)->slots)};
    uint32_t cursor = 0;
    for (const sy_binding *binding; (binding = sy_symbol_map_next(&bindings, &cursor));)
        if (binding->value.type || binding->declared || binding->is_exported ||
            (binding->owner && binding->owner != binding) ||
            collector->is_live(collector, binding->name))
            collector->keep(collector, binding);
}

static void revive_sources(const sy_symbol_map *hidden, const sy_collector *collector) {
    sy_symbol_map sources = {.slots = peek(hidden->slots)};
    uint32_t cursor = 0;
    for (const sy_source *source; (source = sy_symbol_map_next(&sources, &cursor));)
        if (collector->is_live(collector, source->name)) collector->keep(collector, source);
}

/* A map of links to lists: the first of each lives while any does. */
static void revive_lookups(const sy_address_map *lookups, const sy_collector *collector) {
    for (uint32_t i = 0; i < lookups->capacity; i++)
        for (const sy_lookup *at = lookups->slots[i].value; at; at = at->next)
            if (collector->is_live(collector, at))
                collector->keep(collector, lookups->slots[i].value);
}

static void revive_predicates(const sy_address_map *predicates, const sy_collector *collector) {
    for (uint32_t i = 0; i < predicates->capacity; i++)
        for (const sy_kept_predicate *at = predicates->slots[i].value; at; at = at->next)
            if (collector->is_live(collector, at))
                collector->keep(collector, predicates->slots[i].value);
}

static void revive(sy_engine *engine, const sy_collector *collector, bool keeps_code) {
    sy_module **modules = peek((void *)engine->objects->modules);
    for (uint32_t i = 0; i < engine->objects->module_count; i++)
        if (collector->is_live(collector, modules[i])) revive_bindings(modules[i], collector);
    reviving task = {sy_types_query(engine->types, 0).known, collector};
    for (sy_table *table = peek(engine->tables->first); table; table = peek(table->next))
        if (collector->is_live(collector, table))
            sy_index_sweep(&(sy_index){peek(table->methods.root)}, revive_method, &task);
    revive_sources(&engine->objects->sources, collector);
    revive_predicates(&engine->objects->predicates, collector);
    if (keeps_code)
        revive_values(&engine->caches->lookups, collector);
    else
        revive_lookups(&engine->caches->lookups, collector);
}

/* `place` holds a hidden array of `*count` pointers. */
static void reattach_list(void *place, uint32_t *count, const sy_collector *collector) {
    const void **items = invert(place);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < *count; i++) {
        const void *item = items[i];
        items[i] = NULL;
        if (collector->is_live(collector, item)) items[kept++] = item;
    }
    *count = kept;
    collector->keep(collector, (const void *)items);
}

static void reattach_index(sy_index *index, const sy_collector *collector) {
    invert((void *)&index->root);
    sy_index_keep_living(index, collector);
}

static bool value_lives(const sy_address_slot *slot, const void *data) {
    const sy_collector *collector = data;
    return slot->value && collector->is_live(collector, slot->value);
}

static bool entry_lives(const sy_address_slot *slot, const void *data) {
    const sy_collector *collector = data;
    return collector->is_live(collector, slot->key) && value_lives(slot, data);
}

static bool sweep_outcomes(const sy_validity *method, const void *collector) {
    if (generator_of(method))
        sy_address_map_sweep(&generator_of(method)->outcomes, entry_lives, collector);
    return true;
}

static void reattach_names(sy_symbol_map *names, const sy_collector *collector) {
    invert((void *)&names->slots);
    sy_symbol_map_sweep(names, collector);
    collector->keep(collector, names->slots);
}

static void reattach_tables(sy_tables *tables, const sy_collector *collector) {
    sy_table **link = &tables->first;
    for (sy_table *table = peek(tables->first), *next; table; table = next) {
        next = peek(table->next);
        if (!collector->is_live(collector, table)) continue;
        reattach_index(&table->methods, collector);
        sy_index_sweep(&table->methods, sweep_outcomes, collector);
        reattach_index(&table->watchers, collector);
        *link = table;
        link = &table->next;
    }
    *link = NULL;
    reattach_index(&tables->protocol_users.watchers, collector);
}

/* The specializations that go with a lookup leave room for others of their method. */
static bool lookups_live(const sy_address_slot *slot, const void *collector) {
    if (value_lives(slot, collector)) return true;
    for (const sy_lookup *lookup = slot->value; lookup; lookup = lookup->next)
        for (sy_specialization *at = lookup->specializations; at; at = at->next)
            sy_specialization_uncount(at);
    return false;
}

static void reattach(sy_engine *engine, const sy_collector *collector) {
    struct sy_objects *objects = engine->objects;
    reattach_list((void *)&objects->modules, &objects->module_count, collector);
    for (uint32_t i = 0; i < objects->module_count; i++)
        reattach_names(sy_module_bindings(objects->modules[i]), collector);
    reattach_names(&objects->sources, collector);
    sy_address_map_sweep(&objects->predicates, value_lives, collector);
    reattach_list((void *)&objects->aliases, &objects->alias_count, collector);
    reattach_tables(engine->tables, collector);
    sy_address_map_sweep(&engine->caches->lookups, lookups_live, collector);
}

const sy_census_hooks sy_dispatch_census = {sy_dispatch_reclaim_now, detach, revive, reattach};
