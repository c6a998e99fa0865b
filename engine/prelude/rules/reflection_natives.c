/* The natives behind reflection.jl and method_error.jl, whose signatures check the arguments. */
#include <string.h>

#include "engine/dispatch/cache/site.h"
#include "engine/dispatch/define/define.h"
#include "engine/dispatch/explain/reflection.h"
#include "engine/object/builtin.h"
#include "engine/object/module.h"
#include "engine/object/world.h"

/* From (f, types), or (signature). */
static const sy_type *signature_from(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    if (count == 1) return arguments[0].as_type;
    return sy_signature_make(thread, sy_any_dispatch_type(thread, arguments[0]), arguments[1]);
}

/* Each listing starts with (visit, state), and calls visit(state, item) for what it finds. */

static sy_any visit_methods(sy_thread *thread, const sy_any *arguments,
                            const sy_fact_list *methods) {
    for (uint32_t i = 0; i < methods->count; i++) {
        sy_any call[] = {arguments[0], arguments[1],
                         sy_method_value(thread, (sy_method *)methods->items[i])};
        if (!sy_call_any(thread, call, 3).type) return SY_NO_VALUE;
    }
    return arguments[1];
}

/* (visit, state, with_ambiguous, and what signature_from() takes) */
static SY_DEFINE_NATIVE(each_method) {
    const sy_type *signature = signature_from(thread, arguments + 3, count - 3);
    sy_fact_list methods = {0};
    return signature && sy_methods_matching(thread, signature, arguments[2].bits, &methods)
               ? visit_methods(thread, arguments, &methods)
               : SY_NO_VALUE;
}

/* (visit, state) */
static SY_DEFINE_NATIVE(each_loaded_method) {
    sy_fact_list methods = {0};
    return sy_methods_all(thread, &methods) ? visit_methods(thread, arguments, &methods)
                                            : SY_NO_VALUE;
}

/* (visit, state, method, through_bottom) */
static SY_DEFINE_NATIVE(each_near_method) {
    sy_fact_list methods = {0};
    return sy_methods_near(thread, arguments[2].pointer, arguments[3].bits, &methods)
               ? visit_methods(thread, arguments, &methods)
               : SY_NO_VALUE;
}

/* (visit, state, method): the item is a signature */
static SY_DEFINE_NATIVE(each_specialization) {
    sy_fact_list made = {0};
    if (!sy_method_specializations(thread, arguments[2].pointer, &made)) return SY_NO_VALUE;
    for (uint32_t i = 0; i < made.count; i++) {
        const sy_specialization *found = (const sy_specialization *)made.items[i];
        sy_any call[] = {arguments[0], arguments[1], sy_any_from_type(thread, found->signature)};
        if (!call[2].type || !sy_call_any(thread, call, 3).type) return SY_NO_VALUE;
    }
    return arguments[1];
}

/* (f, types), or (signature): the Method, or nothing */
static SY_DEFINE_NATIVE(covering_method) {
    const sy_type *signature = signature_from(thread, arguments, count);
    sy_choice choice;
    if (!signature || !sy_method_covering(thread, signature, &choice)) return SY_NO_VALUE;
    return choice.method ? sy_method_value(thread, choice.method) : sy_any_nothing(thread);
}

static SY_DEFINE_NATIVE(has_bottom_parameter) {
    return sy_type_check_stack(thread, arguments[0].as_type)
               ? sy_any_bool(thread, sy_type_has_bottom_parameter(arguments[0].as_type))
               : SY_NO_VALUE;
}

/* (method, method, through_bottom) */
static SY_DEFINE_NATIVE(are_ambiguous) {
    const sy_type *shared =
        sy_methods_ambiguity(thread, arguments[0].pointer, arguments[1].pointer, arguments[2].bits);
    return shared ? sy_any_bool(thread, shared != thread->known->bottom) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(delete_method) {
    return sy_method_delete(thread, arguments[0].pointer) ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* (method): the names of its keywords, and last `...` if it takes any others */
static SY_DEFINE_NATIVE(keyword_names) {
    const sy_definition *definition =
        ((const sy_method *)arguments[0].pointer)->declaration->definition;
    uint32_t named = definition->keyword_count;
    sy_any *names = sy_heap_allocate(thread, (named + 1) * sizeof *names);
    if (!names) return SY_NO_VALUE;
    for (uint32_t i = 0; i < named; i++)
        names[i] = sy_any_symbol(thread, definition->keywords[i].name);
    names[named] = sy_any_symbol(thread, sy_symbol_make(thread, "...", strlen("...")));
    return names[named].type ? sy_any_tuple(thread, names, named + definition->gathers_keywords)
                             : SY_NO_VALUE;
}

/* (method, position from 0): the name of a parameter, or nothing */
static SY_DEFINE_NATIVE(parameter_name) {
    const sy_code *code = ((const sy_method *)arguments[0].pointer)->code;
    const sy_symbol *name = code && arguments[1].bits < code->parameter_count
                                ? code->variable_names[arguments[1].bits]
                                : NULL;
    return name ? sy_any_symbol(thread, name) : sy_any_nothing(thread);
}

/* (method): its properties, in the order of `method_properties` */
static SY_DEFINE_NATIVE(method_parts) {
    const sy_method *method = arguments[0].pointer;
    const sy_code *code = sy_code_as_written(method->code);
    const char *file = code ? code->source->name : "none";
    const sy_symbol *file_name = sy_symbol_make(thread, file, strlen(file));
    if (!file_name) return SY_NO_VALUE;
    const sy_type *int32 = thread->known->int32;
    const sy_table *table = method->declaration->table;
    bool is_of_function = table->family->flags & SY_FAMILY_FUNCTION && !table->holds_constructors;
    sy_any parts[] = {sy_any_symbol(thread, is_of_function ? table->family->name : method->name),
                      sy_module_value(thread, code ? code->module : thread->engine->main),
                      sy_any_symbol(thread, file_name),
                      {.type = int32, .bits = code ? code->position.line : 0},
                      sy_any_from_type(thread, method->signature),
                      {.type = int32, .bits = method->declaration->types.parameter_count},
                      sy_any_bool(thread, method->declaration->rest != NULL),
                      {thread->known->uint64, .bits = method->validity.first},
                      {thread->known->uint64, .bits = sy_validity_last(&method->validity)}};
    return sy_layout_of(thread, int32) ? sy_any_tuple(thread, parts, sizeof parts / sizeof *parts)
                                       : SY_NO_VALUE;
}

/* (method, what goes between its signature and its place) */
static SY_DEFINE_NATIVE(method_text) {
    sy_text text = {.thread = thread};
    sy_text_method(&text, arguments[0].pointer, NULL);
    sy_text_add(&text, arguments[1].string->text);
    sy_text_method_place(&text, arguments[0].pointer);
    return sy_text_finish(&text);
}

static SY_DEFINE_NATIVE(method_error_text) {
    return sy_method_error_text(thread, arguments[0]);
}

static SY_DEFINE_NATIVE(reveal_world) {
    sy_age world = sy_world_reveal(thread);
    return world ? (sy_any){.type = thread->known->uint64, .bits = world} : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(running_world) {
    return (sy_any){thread->known->uint64, .bits = thread->world};
}

/* Keeps a world callable until it is let go or collected. The collector does not look inside. */
typedef struct {
    sy_world_hold hold; /* its scope is NULL once let go */
    sy_world_scope scope;
} held_world;

static void let_go(sy_engine *engine, void *block) {
    held_world *held = block;
    if (held->hold.scope) sy_world_hold_remove(engine, &held->hold);
    held->hold.scope = NULL;
}

static SY_DEFINE_NATIVE(hold_running_world) {
    held_world *held = sy_heap_allocate_bytes(thread, sizeof *held);
    if (!held || !sy_heap_on_free(thread, held, let_go)) return SY_NO_VALUE;
    held->scope = (sy_world_scope){.world = thread->world};
    held->hold.scope = &held->scope;
    sy_world_hold_add(thread->engine, &held->hold);
    return (sy_any){thread->engine->core.opaque, .pointer = held};
}

/* (what hold_running_world gave, f): calls f in that world, which is then no longer held */
static SY_DEFINE_NATIVE(call_in_held_world) {
    held_world *held = arguments[0].pointer;
    sy_world_scope scope;
    sy_world_enter(thread, &scope, held->scope.world);
    let_go(thread->engine, held);
    sy_any result = sy_call_any(thread, arguments + 1, 1);
    sy_world_leave(thread, &scope);
    return result;
}

const sy_builtin sy_method_reflection_natives[] = {
    SY_NATIVE("each_method", each_method, 4, 5, false),
    SY_NATIVE("each_loaded_method", each_loaded_method, 2, 2, false),
    SY_NATIVE("each_near_method", each_near_method, 4, 4, false),
    SY_NATIVE("each_specialization", each_specialization, 3, 3, false),
    SY_NATIVE("has_bottom_parameter", has_bottom_parameter, 1, 1, true),
    SY_NATIVE("covering_method", covering_method, 1, 2, false),
    SY_NATIVE("are_ambiguous", are_ambiguous, 3, 3, false),
    SY_NATIVE("delete_method", delete_method, 1, 1, false),
    SY_NATIVE("keyword_names", keyword_names, 1, 1, false),
    SY_NATIVE("parameter_name", parameter_name, 2, 2, false),
    SY_NATIVE("method_parts", method_parts, 1, 1, false),
    SY_NATIVE("method_text", method_text, 2, 2, false),
    SY_NATIVE("method_error_text", method_error_text, 1, 1, false),
    SY_NATIVE("running_world", running_world, 0, 0, false),
    SY_NATIVE("hold_running_world", hold_running_world, 0, 0, false),
    SY_NATIVE("call_in_held_world", call_in_held_world, 2, 2, false),
    SY_NATIVE("reveal_world", reveal_world, 0, 0, false),
    {0}};
