/* The natives under finalizers, weak references, and the switch of the collector. */
#include "engine/foreign/foreign.h"

#include "engine/heap/weak.h"
#include "engine/object/arguments.h"
#include "engine/object/module.h"

static bool is_reference(sy_any value) {
    return sy_layout_known(value.type)->storage == SY_STORE_REFERENCE;
}

/* (function, object) -> whether any finalizer is due */
static SY_DEFINE_NATIVE(finalizer_add) {
    if (!is_reference(arguments[1]))
        return sy_throw_message(thread, "ErrorException", "only a mutable object can be finalized");
    if (!sy_finalizer_add(thread, (sy_finalizer){arguments[1], arguments[0]})) return SY_NO_VALUE;
    return sy_any_bool(thread, sy_finalizers_are_due(thread->engine));
}

/* (object), or () for one that is due -> (function, object), or nothing */
static SY_DEFINE_NATIVE(finalizer_take) {
    /* Made first, so that running out of memory loses no finalizer. */
    sy_any *pair = sy_heap_allocate(thread, 2 * sizeof *pair);
    sy_any memory = pair ? sy_memory_at(thread, thread->known->any, pair) : SY_NO_VALUE;
    if (!memory.type) return SY_NO_VALUE;
    sy_finalizer taken;
    if ((count && !is_reference(arguments[0])) ||
        !sy_finalizer_take(thread->engine, count ? arguments[0].pointer : NULL, &taken))
        return sy_any_nothing(thread);
    pair[0] = taken.function;
    pair[1] = taken.object;
    return memory;
}

bool sy_finalizers_run(sy_thread *thread) {
    if (!sy_finalizers_are_due(thread->engine) || thread->is_loading_prelude) return true;
    sy_any run = sy_base_get(thread, "run_due_finalizers");
    return run.type && sy_hooks_of(thread)->call(thread, &run, 1).type;
}

/* (value) -> a cell, or nothing for a value that holds no reference and so never dies */
static SY_DEFINE_NATIVE(weak_make) {
    if (!sy_layout_known(arguments[0].type)->has_references) return sy_any_nothing(thread);
    sy_any *cell = sy_weak_make(thread, arguments[0]);
    return cell ? sy_memory_at(thread, thread->known->any, cell) : SY_NO_VALUE;
}

/* (cell::Memory{Any}) -> the value, or nothing */
static SY_DEFINE_NATIVE(weak_get) {
    const sy_any *cell = arguments[0].pointer;
    return cell->type ? *cell : sy_any_nothing(thread);
}

/* (is_on::Bool) -> whether it was */
static SY_DEFINE_NATIVE(collector_switch) {
    return sy_any_bool(thread, sy_heap_enable(thread->engine, arguments[0].bits));
}

const sy_builtin sy_lifetime_natives[] = {
    SY_NATIVE("finalizer_add", finalizer_add, 2, 2, false),
    SY_NATIVE("finalizer_take", finalizer_take, 0, 1, false),
    SY_NATIVE("weak_make", weak_make, 1, 1, false),
    SY_NATIVE("weak_get", weak_get, 1, 1, false),
    SY_NATIVE("collector_switch", collector_switch, 1, 1, false),
    {0}};
