/*
 * The host's form of a value, and the handles that keep objects alive for it.
 *
 * Invariants:
 *  - Handles are never freed, only used again, so a stale one can still be read.
 *  - A value that points into an engine carries the engine's tag, and is not
 *    followed unless the tag matches.
 */
#include "engine/api/boundary.h"

#include "engine/object/arguments.h"

#include <assert.h>

enum {
    BATCH = 64,
    HOARD = 4 * BATCH, /* a thread that releases more than it makes passes them on */
    MOST_VALUES = 1 << 20
};

bool sy_host_open(sy_thread *thread) {
    const sy_known_types *known = thread->known;
    struct sy_host *host = thread->engine->host = sy_heap_allocate(thread, sizeof *host);
    if (!host) return false;
    *host = (struct sy_host){.kinds = {
                                 [SY_VALUE_NOTHING] = {known->nothing, .mask = 0},
                                 [SY_VALUE_BOOL] = {known->boolean, .mask = 1},
                                 [SY_VALUE_INT8] = {known->int8, .mask = UINT8_MAX},
                                 [SY_VALUE_INT16] = {known->int16, .mask = UINT16_MAX},
                                 [SY_VALUE_INT32] = {known->int32, .mask = UINT32_MAX},
                                 [SY_VALUE_INT64] = {known->int64, .mask = UINT64_MAX},
                                 [SY_VALUE_UINT8] = {known->uint8, .mask = UINT8_MAX},
                                 [SY_VALUE_UINT16] = {known->uint16, .mask = UINT16_MAX},
                                 [SY_VALUE_UINT32] = {known->uint32, .mask = UINT32_MAX},
                                 [SY_VALUE_UINT64] = {known->uint64, .mask = UINT64_MAX},
                                 [SY_VALUE_FLOAT32] = {known->float32, .mask = UINT32_MAX},
                                 [SY_VALUE_FLOAT64] = {known->float64, .mask = UINT64_MAX},
                                 [SY_VALUE_SINGLETON] = {.type_mask = UINT64_MAX},
                             }};
    host->tag = (uint32_t)thread->engine->id;
    for (int kind = SY_VALUE_NOTHING; kind <= SY_LAST_NUMBER_KIND; kind++) {
        if (!sy_layout_of(thread, host->kinds[kind].type)) return false;
        uint8_t *guess = &host->kind_guesses[host->kinds[kind].type->id % SY_KIND_GUESSES];
        assert(!*guess && "these types are among the first, so their ids differ in the low bits");
        *guess = (uint8_t)kind;
    }
    return true;
}

/* Handles */

static bool find_free_handles(sy_thread *thread) {
    thread->free_handles = atomic_exchange(&thread->engine->host->spare_handles, NULL);
    thread->free_handle_count = 0;
    if (thread->free_handles) return true;
    sy_handle *batch = sy_heap_allocate(thread, BATCH * sizeof *batch);
    if (!batch || !sy_heap_keep(thread, batch)) return false;
    for (int i = 1; i < BATCH; i++)
        batch[i - 1].next_free = &batch[i];
    thread->free_handles = batch;
    return true;
}

sy_handle *sy_handle_make(sy_thread *thread, sy_any value) {
    if (!thread->free_handles && !find_free_handles(thread)) return NULL;
    sy_handle *handle = thread->free_handles;
    thread->free_handles = handle->next_free;
    if (thread->free_handle_count) thread->free_handle_count--;
    handle->value = value;
    return handle;
}

/* The shared list is only pushed onto or taken whole, which needs no lock. */
static void share_free_handles(sy_thread *thread) {
    _Atomic(sy_handle *) *spare = &thread->engine->host->spare_handles;
    sy_handle *first = thread->free_handles, *last = first;
    for (uint32_t i = 1; i < thread->free_handle_count; i++)
        last = last->next_free;
    thread->free_handles = last->next_free;
    thread->free_handle_count = 0;
    sy_handle *rest = *spare;
    do
        last->next_free = rest;
    while (!atomic_compare_exchange_weak(spare, &rest, first));
}

void sy_handle_free(sy_thread *thread, sy_handle *handle) {
    uint16_t generation = atomic_load_explicit(&handle->generation, memory_order_relaxed);
    atomic_store_explicit(&handle->generation, (uint16_t)(generation + 1), memory_order_relaxed);
    handle->value = SY_NO_VALUE;
    handle->next_free = thread->free_handles;
    thread->free_handles = handle;
    if (++thread->free_handle_count == HOARD) share_free_handles(thread);
}

sy_handle *sy_handle_keep(sy_thread *thread, void *block) {
    return sy_handle_make(thread, (sy_any){thread->engine->core.opaque, .pointer = block});
}

void sy_handle_close(sy_engine *engine, sy_handle *handle) {
    sy_thread *thread = sy_thread_enter(engine, SY_FRAME_TOP());
    if (!thread) return;
    sy_handle_free(thread, handle);
    sy_thread_leave(thread);
}

/* Conversion */

void sy_api_release(sy_thread *thread, sy_value value) {
    sy_handle *handle = sy_api_live_handle(thread->engine->host, value);
    if (handle) sy_handle_free(thread, handle);
}

sy_any sy_api_import(sy_thread *thread, sy_value value) {
    sy_any imported = sy_api_import_quickly(thread->engine->host, value);
    if (imported.type && value.kind == SY_VALUE_SINGLETON) sy_type_pin(imported.type); /* in use */
    if (imported.type) return imported;
    bool is_sound =
        sy_api_require(thread, value.kind != SY_VALUE_NONE && value.kind <= SY_VALUE_OBJECT,
                       "a sy_value holds no value") &&
        sy_api_require(thread, value.engine_tag == thread->engine->host->tag,
                       "a sy_value belongs to another engine") &&
        sy_api_require(thread, value.kind == SY_VALUE_TYPE, "a sy_value has been released");
    return is_sound ? sy_any_from_type(thread, (sy_type *)value.as.uint64) : SY_NO_VALUE;
}

static bool is_type_like(const sy_thread *thread, sy_any value) {
    return sy_any_is_type(value) || value.type == thread->known->variable_kind ||
           value.type == thread->known->vararg_kind;
}

bool sy_api_export(sy_thread *thread, sy_any value, sy_value *result) {
    sy_value_kind kind = sy_api_number_kind(thread->engine->host, value.type);
    uint32_t tag = thread->engine->host->tag;
    if (kind != SY_VALUE_NONE) {
        *result = (sy_value){kind, 0, {value.bits}};
    } else if (is_type_like(thread, value)) {
        sy_type_pin(value.as_type);
        *result = (sy_value){SY_VALUE_TYPE, tag, {value.bits}};
    } else if (value.type->layout->size == 0) {
        sy_type_pin(value.type);
        *result = (sy_value){SY_VALUE_SINGLETON, tag, {(uintptr_t)value.type}};
    } else {
        sy_handle *handle = sy_handle_make(thread, value);
        if (!handle) return false;
        uint64_t generation = atomic_load_explicit(&handle->generation, memory_order_relaxed);
        uint64_t bits = (uintptr_t)handle | generation << SY_GENERATION_SHIFT;
        *result = (sy_value){SY_VALUE_OBJECT, tag, {bits}};
    }
    return true;
}

static bool check_list(sy_thread *thread, const sy_value *values, size_t count) {
    return sy_api_require(thread, values || !count, "a list of values is NULL") &&
           sy_api_require(thread, count <= MOST_VALUES, "a list of values is too long");
}

sy_any *sy_api_import_all(sy_thread *thread, const sy_value *values, size_t count, size_t lead) {
    if (!check_list(thread, values, count)) return NULL;
    sy_any *imported = sy_heap_allocate(thread, (lead + count) * sizeof *imported);
    for (size_t i = 0; imported && i < count; i++) {
        imported[lead + i] = sy_api_import(thread, values[i]);
        if (!imported[lead + i].type) return NULL;
    }
    return imported;
}

const sy_type *sy_api_import_type(sy_thread *thread, sy_value value) {
    sy_any imported = sy_api_import(thread, value);
    if (!imported.type) return NULL;
    if (value.kind == SY_VALUE_TYPE) return imported.as_type;
    sy_throw_type_error(thread, "typeassert", thread->known->type, imported);
    return NULL;
}

const sy_type **sy_api_import_types(sy_thread *thread, const sy_value *values, size_t count,
                                    size_t lead) {
    if (!check_list(thread, values, count)) return NULL;
    const sy_type **types = sy_heap_allocate(thread, (lead + count) * sizeof *types);
    for (size_t i = 0; types && i < count; i++) {
        types[lead + i] = sy_api_import_type(thread, values[i]);
        if (!types[lead + i]) return NULL;
    }
    return types;
}

const sy_type **sy_api_import_variables(sy_thread *thread, const sy_value *values, size_t count) {
    const sy_type **variables = sy_api_import_types(thread, values, count, 0);
    for (size_t i = 0; variables && i < count; i++)
        if (!sy_api_require(thread, variables[i]->form == SY_FORM_VARIABLE,
                            "a type stands where a type variable must"))
            return NULL;
    return variables;
}
