/* A generator runs under the engine's lock, and so once, however many threads ask. */
#include "engine/syntax/lower/generation.h"

#include "engine/object/module.h"
#include "engine/object/state.h"
#include "engine/object/world.h"
#include "engine/syntax/expand/expr.h"
#include "engine/syntax/lower/lower.h"

typedef struct {
    const sy_code *code;
    sy_any result; /* what the generator gave, if the engine is inspected */
    bool is_running;
} outcome;

/* The value that the stager's argument stands for, or no value if the parameter is undefined. */
static sy_any static_value(sy_thread *thread, const sy_type *carrier) {
    return carrier->data.count ? sy_any_from_type(thread, carrier->data.parameters[0])
                               : SY_NO_VALUE;
}

/* The generator gets a TypeVar for an undefined parameter, and a tuple of types for a rest. */
static sy_any call_generator(sy_thread *thread, const sy_generator *generator,
                             const sy_type *const *types, uint32_t count) {
    const sy_known_types *known = thread->known;
    sy_any *call = sy_heap_allocate(thread, (count + 2) * sizeof *call);
    if (!call) return SY_NO_VALUE;
    call[0] = generator->function;
    for (uint32_t i = 0; i < count; i++) {
        call[i + 1] =
            i >= generator->static_count ? sy_any_from_type(thread, types[i])
            : types[i]->data.count
                ? static_value(thread, types[i])
                : sy_any_from_query(thread,
                                    sy_types_variable(sy_thread_query(thread), generator->names[i],
                                                      known->bottom, known->any, i));
        if (!call[i + 1].type) return SY_NO_VALUE;
    }
    uint32_t last = generator->name_count;
    if (generator->header.has_rest)
        call[last] = sy_any_tuple(thread, call + last, count + 1 - last);
    return call[last].type ? sy_hooks_of(thread)->call(thread, call, last + 1) : SY_NO_VALUE;
}

static const sy_code *lower_result(sy_thread *thread, const sy_generator *generator,
                                   const sy_type *const *types, sy_any result) {
    sy_code header = generator->header;
    header.parameter_count = generator->name_count + 1;
    sy_builder builder = {
        .thread = thread, .source = header.source, .module = header.module, .is_data = true};
    sy_position at = header.position;
    sy_nodes inputs = {0}, statics = {0};
    sy_nodes_add(&builder, &inputs, NULL);
    for (uint32_t i = 0; i < generator->name_count; i++) {
        const sy_node *name = sy_node_symbol(&builder, at, generator->names[i]);
        sy_nodes_add(&builder, &inputs, i < generator->static_count ? NULL : name);
        if (i >= generator->static_count) continue;
        sy_any value = static_value(thread, types[i]);
        if (value.type)
            name = SY_NODE(&builder, ASSIGN, at, name, sy_node_value(&builder, at, value));
        sy_nodes_add(&builder, &statics, SY_NODE(&builder, LOCAL, at, name));
    }
    sy_node datum = {.kind = SY_NODE_DATUM, .position = at, .value = result};
    return sy_lower_body(&builder, &header, inputs, statics,
                         sy_node_make(&builder, &datum, NULL, 0));
}

/* Making a global is a definition, and a generator may make none. */
static bool makes_no_global(sy_thread *thread, const sy_code *code) {
    for (uint32_t i = 0; i < code->statement_count; i++) {
        const sy_statement *statement = &code->statements[i];
        if (statement->opcode != SY_OP_SET_GLOBAL || statement->binding->owner) continue;
        sy_throw_message(thread, "ErrorException",
                         "the generated body of %s assigns the global `%s`, which does not exist",
                         code->name->text, statement->binding->name->text);
        return false;
    }
    return true;
}

/* The compiler may be waiting for this, and cannot be entered twice: it is all interpreted. */
static const sy_code *generate(sy_thread *thread, const sy_generator *generator,
                               const sy_type *const *types, uint32_t count, sy_any *kept) {
    bool was_loading = thread->is_loading_prelude;
    thread->is_loading_prelude = true;
    thread->engine->objects->running_generator_count++;
    sy_world_scope scope;
    /* Its world is gone only if it has been replaced, and another generator calls it. */
    bool has_world = sy_world_is_whole(thread->engine, generator->world);
    sy_world_enter(thread, &scope, has_world ? generator->world : thread->world);
    sy_any result = call_generator(thread, generator, types, count);
    const sy_code *code = result.type ? lower_result(thread, generator, types, result) : NULL;
    if (thread->engine->settings.inspect) *kept = result;
    sy_world_leave(thread, &scope);
    thread->engine->objects->running_generator_count--;
    thread->is_loading_prelude = was_loading;
    return code && makes_no_global(thread, code) ? code : NULL;
}

const sy_code *sy_generator_body(sy_thread *thread, sy_generator *generator,
                                 const sy_type *const *types, uint32_t count) {
    const sy_type *tuple = sy_types_tuple(sy_thread_query(thread), types, count);
    if (!tuple) sy_throw_fault(thread);
    void **place = tuple ? sy_address_map_place_link(thread, &generator->outcomes, tuple) : NULL;
    if (place && !*place) *place = sy_heap_allocate(thread, sizeof(outcome));
    outcome *known = place ? *place : NULL;
    if (!known || known->code) return known ? known->code : NULL;
    if (known->is_running || !generator->world) {
        sy_throw_message(thread, "ErrorException",
                         "the generator of %s needs its own result for these argument types",
                         generator->header.name->text);
        return NULL;
    }
    known->is_running = true;
    known->code = generate(thread, generator, types, count, &known->result);
    known->is_running = false;
    return known->code;
}

sy_any sy_generator_result(const sy_generator *generator, const sy_code *body) {
    for (uint32_t i = 0; i < generator->outcomes.capacity; i++) {
        const outcome *known = generator->outcomes.slots[i].value;
        if (known && known->code == body) return known->result;
    }
    return SY_NO_VALUE;
}

bool sy_generator_forbid(sy_thread *thread, const char *message) {
    if (!thread->is_loading_prelude || !thread->engine->objects->running_generator_count)
        return true;
    sy_throw_message(thread, "ErrorException", "%s", message);
    return false;
}
