/* Says which of a universe's objects a collector must keep, and forgets the others. */
#include "typesys/universe.h"

enum {
    LARGEST_SMALL_INTEGER = 256,
    KEEPING_DEPTH = 24, /* what lies deeper is left to a later pass */
    EXTINCTION_DEPTH = 5
};

static size_t capacity_of(const sy_intern_set *set) {
    const struct sy_slots *array = set->slots;
    return array ? array->mask + 1 : 0;
}

static const void *entry_at(const sy_intern_set *set, size_t index) {
    const struct sy_slots *array = atomic_load_explicit(&set->slots, memory_order_relaxed);
    return atomic_load_explicit(&array->slots[index].entry, memory_order_relaxed);
}

/* The list of all memberships serves only to retract them, and that cannot span a collection. */
static void settle_memberships(sy_types *types) {
    while (types->memberships) {
        sy_membership *member = types->memberships;
        types->memberships = member->earlier;
        member->earlier = NULL;
    }
}

static void keep_pinned(sy_types *types, const sy_collector *collector, sy_pin_state state) {
    for (size_t index = 0, end = capacity_of(&types->interned); index < end; index++) {
        sy_type *type = (sy_type *)entry_at(&types->interned, index);
        if (!type || type->pin != state) continue;
        collector->keep(collector, type);
        type->pin = SY_PINNED;
    }
}

void sy_types_keep_roots(sy_types *types, const sy_collector *collector) {
    settle_memberships(types);
    const void *known[sizeof types->known / sizeof(void *)];
    memcpy((void *)known, &types->known, sizeof known);
    for (size_t index = 0; index < sizeof known / sizeof *known; index++)
        collector->keep(collector, known[index]);
    keep_pinned(types, collector, SY_PINNED_LATELY);
}

void sy_types_keep_pinned(sy_types *types, const sy_collector *collector) {
    keep_pinned(types, collector, SY_PINNED);
}

static bool family_lives(const sy_family *family, const sy_collector *collector) {
    return family->flags & SY_FAMILY_PRELUDE || collector->is_live(collector, family);
}

static bool constant_lives(const sy_known_types *known, const sy_type *type,
                           const sy_collector *collector) {
    int64_t value;
    if (sy_type_integer_value(known, type, &value))
        return -LARGEST_SMALL_INTEGER <= value && value <= LARGEST_SMALL_INTEGER;
    if (type->constant.type == known->boolean) return true;
    if (type->constant.type != known->symbol && !sy_type_is_names(known, type)) return false;
    for (uint32_t index = 0; index < type->constant.size / sizeof(sy_symbol *); index++)
        if (!collector->is_live(collector, sy_type_symbol(type, index))) return false;
    return true;
}

/* Whether what a type holds besides other types lives. */
static bool label_lives(const sy_known_types *known, const sy_type *type,
                        const sy_collector *collector) {
    switch (type->form) {
    case SY_FORM_DATA: return family_lives(type->data.family, collector);
    case SY_FORM_CONSTANT: return constant_lives(known, type, collector);
    case SY_FORM_VARIABLE:
        return type->variable.level < SY_FIRST_NEW_LEVEL &&
               collector->is_live(collector, type->variable.name);
    default: return !sy_type_is_constraint(type);
    }
}

static bool keep_if_whole(const sy_known_types *known, const sy_type *type,
                          const sy_collector *collector, uint32_t depth) {
    if (collector->is_live(collector, type)) return true;
    if (depth == KEEPING_DEPTH || !label_lives(known, type, collector)) return false;
    const sy_type *pair[2];
    uint32_t count;
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    for (uint32_t index = 0; index < count; index++)
        if (!keep_if_whole(known, parts[index], collector, depth + 1)) return false;
    collector->keep(collector, type);
    return true;
}

void sy_types_keep_compounds(sy_types *types, const sy_collector *collector) {
    for (size_t index = 0, end = capacity_of(&types->interned); index < end; index++) {
        const sy_type *type = entry_at(&types->interned, index);
        if (type) keep_if_whole(&types->known, type, collector, 0);
    }
}

/* Only families count: a constant or a symbol that has died can be made again. */
static bool is_extinct(const sy_known_types *known, const sy_type *type,
                       const sy_collector *collector, uint32_t depth) {
    type = sy_types_unwrap(type);
    if (depth == EXTINCTION_DEPTH || collector->is_live(collector, type)) return false;
    if (type->form == SY_FORM_VARIABLE)
        return is_extinct(known, type->variable.upper, collector, depth + 1);
    if (type->form == SY_FORM_UNION) {
        for (uint32_t index = 0; index < type->join.count; index++)
            if (!is_extinct(known, type->join.members[index], collector, depth + 1)) return false;
        return true;
    }
    if (type->form != SY_FORM_DATA) return false;
    const sy_family *family = type->data.family;
    if (!family_lives(family, collector)) return true;
    /* A `Vector{Union{}}` is a `Vector{<:T}` whatever has become of T. */
    bool follows_bounds = family == known->tuple_family || family == known->type_family;
    for (uint32_t index = 0; index < type->data.count; index++) {
        const sy_type *parameter = type->data.parameters[index];
        if ((follows_bounds || parameter->form != SY_FORM_VARIABLE) &&
            is_extinct(known, parameter, collector, depth + 1))
            return true;
    }
    return false;
}

bool sy_type_is_extinct(const sy_known_types *known, const sy_type *type,
                        const sy_collector *collector) {
    return is_extinct(known, type, collector, 0);
}

void sy_types_forget_dead(sy_types *types, const sy_collector *collector) {
    sy_intern_forget_dead(&types->symbols, collector);
    sy_intern_forget_dead(&types->interned, collector);
    sy_intern_forget_dead(&types->respelled, collector);
}
