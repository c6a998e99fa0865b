/* Starts and ends loads, and removes what a reload has left stale. */
#include "engine/runtime/load.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "engine/dispatch/define/define.h"
#include "engine/dispatch/explain/reflection.h"
#include "engine/object/binding.h"
#include "engine/object/family.h"
#include "engine/object/state.h"
#include "engine/object/world.h"

/* A closure keeps its methods for as long as a value of it lives. */
static bool is_stale(const sy_thread *thread, const sy_method *method) {
    const sy_declaration *declaration = method->declaration;
    return sy_load_is_stale(thread, declaration->origin) &&
           !(declaration->table->family->flags & SY_FAMILY_CLOSURE);
}

typedef bool method_test(sy_thread *thread, const sy_method *method, void *data);

static bool delete_stale_methods(sy_thread *thread, method_test *is_gone, void *data) {
    sy_fact_list methods = {0};
    sy_world_scope scope;
    sy_world_enter(thread, &scope, sy_world_newest(thread));
    bool done = sy_methods_all(thread, &methods);
    sy_world_leave(thread, &scope);
    for (uint32_t i = 0; done && i < methods.count; i++) {
        sy_method *method = (sy_method *)methods.items[i];
        if (is_stale(thread, method) && (!is_gone || is_gone(thread, method, data)))
            done = sy_method_delete(thread, method);
    }
    return done;
}

/* The hash of each line of a source. */
typedef struct {
    const sy_source *source;
    uint64_t *hashes;
    uint32_t count, capacity;
} line_hashes;

static bool hash_lines(sy_thread *thread, const sy_source *source, line_hashes *lines) {
    *lines = (line_hashes){.source = source};
    for (const char *at = source->text, *end = at + source->length; at < end;) {
        const char *stop = memchr(at, '\n', (size_t)(end - at));
        if (!stop) stop = end;
        if (!sy_heap_reserve(thread, &lines->hashes, lines->count, &lines->capacity,
                             sizeof *lines->hashes))
            return false;
        lines->hashes[lines->count++] = XXH3_64bits(at, (size_t)(stop - at)) | 1;
        at = stop + 1;
    }
    return true;
}

typedef struct {
    const sy_source *source;
    sy_address_map present; /* the hashes of its lines */
    line_hashes old;
    bool failed;
} line_search;

static const void *as_key(uint64_t hash) {
    return (sy_any){.bits = hash}.pointer;
}

static bool has_lost_its_line(sy_thread *thread, const sy_method *method, void *data) {
    line_search *search = data;
    const sy_code *code = sy_code_as_written(method->code);
    if (search->failed || !code || method->declaration->is_shortened ||
        strcmp(code->source->name, search->source->name) != 0)
        return false;
    if (search->old.source != code->source)
        search->failed = !hash_lines(thread, code->source, &search->old);
    uint32_t line = code->position.line - 1;
    return !search->failed && line < search->old.count &&
           !sy_address_map_get(&search->present, as_key(search->old.hashes[line]));
}

bool sy_load_begin_source(sy_thread *thread, const sy_source *source) {
    if (!sy_is_reloading(thread)) return true;
    line_search search = {.source = source};
    line_hashes lines;
    if (!hash_lines(thread, source, &lines)) return false;
    for (uint32_t i = 0; i < lines.count; i++) {
        void **place = sy_address_map_place(thread, &search.present, as_key(lines.hashes[i]));
        if (!place) return false;
        *place = &search;
    }
    return delete_stale_methods(thread, has_lost_its_line, &search) && !search.failed;
}

/*
 * A variable stays, as the host's state. So does a function without methods, for the
 * host's sites to follow if it comes back, unless it hides one of Base's. Neither stays
 * under a name that a macro made, which will not come back.
 */
static bool remove_stale_constants(sy_thread *thread, const sy_module *module) {
    uint32_t cursor = 0;
    bool done = sy_thread_check_stack(thread);
    for (sy_binding *binding; done && (binding = sy_module_next(module, &cursor));) {
        if (!sy_binding_is_stale(thread, binding)) {
            done = !sy_binding_names_submodule(thread, binding) ||
                   remove_stale_constants(thread, binding->value.pointer);
            continue;
        }
        bool hides = sy_hooks_of(thread)->exports(thread, thread->engine->base, binding->name);
        bool stays = !binding->is_constant || (sy_binding_names_function(binding) && !hides);
        if (stays && !sy_name_is_made(binding->name)) continue;
        done = sy_binding_clear(thread, binding);
        if (done && hides) binding->owner = NULL;
    }
    return done;
}

static sy_any run_again(sy_thread *thread, sy_load_work *work, const void *data) {
    sy_transaction transaction;
    sy_transaction_begin(thread, &transaction);
    sy_any result = work(thread, data);
    if (result.type && !(delete_stale_methods(thread, NULL, NULL) &&
                         remove_stale_constants(thread, thread->engine->main)))
        result = SY_NO_VALUE;
    for (const sy_move *move = thread->load->moves; move && result.type; move = move->next)
        atomic_store_explicit(&((sy_code *)move->kept)->twin, move->twin, memory_order_release);
    sy_transaction_end(thread, &transaction, result.type);
    return result;
}

sy_any sy_load_run(sy_thread *thread, const sy_load *model, sy_load_work *work, const void *data) {
    size_t size = strlen(model->name) + 1;
    char *name = sy_heap_allocate_bytes(thread, size);
    sy_load *load = name ? sy_heap_allocate(thread, sizeof *load) : NULL, *outer = thread->load;
    if (!load) return SY_NO_VALUE;
    *load = *model;
    load->name = memcpy(name, model->name, size);
    thread->load = load;
    sy_any result =
        load->mode == SY_LOAD_AGAIN ? run_again(thread, work, data) : work(thread, data);
    *load = (sy_load){.name = load->name};
    thread->load = outer;
    return result;
}
