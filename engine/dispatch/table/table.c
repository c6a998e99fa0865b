/* Finds the tables of a callee. They hang from its family, and the engine's list keeps them. */
#include "engine/dispatch/table/table.h"

#include "engine/dispatch/table/state.h"

static const sy_type *upper_bound(const sy_type *type) {
    for (type = sy_types_unwrap(type); type->form == SY_FORM_VARIABLE;)
        type = sy_types_unwrap(type->variable.upper);
    return type;
}

static sy_family *family_of(const sy_known_types *known, const sy_type *type) {
    type = upper_bound(type);
    bool is_nominal =
        type->form == SY_FORM_DATA && !(type->data.family->flags & SY_FAMILY_PROTOCOL);
    return (is_nominal ? type : known->any)->data.family;
}

static const sy_family *family_above(const sy_known_types *known, const sy_family *family) {
    return family == known->any->data.family ? NULL : family->super->data.family;
}

static sy_table *make_table(sy_thread *thread, const sy_family *family, bool holds_constructors) {
    sy_table *table = sy_heap_allocate(thread, sizeof *table);
    if (!table) return NULL;
    const sy_engine *engine = thread->engine;
    *table = (sy_table){.family = family,
                        .rule = engine->tables->default_rule,
                        .holds_constructors = holds_constructors,
                        .changed = SY_FIRST_WORLD,
                        .next = engine->tables->first};
    return engine->tables->first = table;
}

sy_table *sy_table_of(sy_thread *thread, const sy_type *callee) {
    const sy_known_types *known = thread->known;
    callee = upper_bound(callee);
    sy_family *family = family_of(known, callee);
    bool is_type = family == known->type_family || callee->flags & SY_TYPE_KIND;
    if (is_type)
        family = family_of(known,
                           family == known->type_family ? callee->data.parameters[0] : known->any);
    sy_table *table = family->table;
    if (!table) family->table = table = make_table(thread, family, false);
    if (!table || !is_type) return table;
    if (!table->constructors) table->constructors = make_table(thread, family, true);
    return table->constructors;
}

bool sy_table_is_known(const sy_thread *thread, const sy_type *callee) {
    callee = upper_bound(callee);
    if (callee->form != SY_FORM_DATA || callee->flags & SY_TYPE_KIND) return false;
    if (callee->data.family == thread->known->type_family)
        return callee->data.parameters[0]->form != SY_FORM_VARIABLE;
    return !(callee->data.family->flags & (SY_FAMILY_ABSTRACT | SY_FAMILY_PROTOCOL));
}

bool sy_table_load(sy_thread *thread, const sy_table *table, const sy_type *signature) {
    for (const sy_family *at = table->family; at; at = family_above(thread->known, at))
        if (!sy_hooks_of(thread)->load_methods(thread, at, signature)) return false;
    return !table->holds_constructors || sy_hooks_of(thread)->load_methods(thread, NULL, signature);
}

/* The table of Any's instances comes last for constructors too: it takes unions of callees. */
sy_table *sy_table_above(const sy_thread *thread, const sy_table *table) {
    const sy_known_types *known = thread->known;
    for (const sy_family *at = family_above(known, table->family); at;
         at = family_above(known, at)) {
        sy_table *above = at->table;
        if (above && table->holds_constructors) above = above->constructors;
        if (above) return above;
    }
    return table->holds_constructors ? known->any->data.family->table : NULL;
}

sy_validity *sy_protocols_validity(sy_thread *thread) {
    sy_era *era = thread->engine->tables->era;
    while (era->earlier && era->validity.first > thread->world)
        era = era->earlier;
    return &era->validity;
}
