/* Makes what the prelude cannot define for itself, and binds it in Base. */
#include "engine/runtime/boot.h"

#include <string.h>

#include "engine/dispatch/define/define.h"
#include "engine/object/error.h"
#include "engine/object/family.h"
#include "engine/object/state.h"
#include "engine/object/world.h"
#include "engine/runtime/builtins.h"

typedef enum { HIDDEN, EXPORTED } visibility;

static const sy_symbol *symbol(sy_thread *thread, const char *name) {
    return sy_symbol_make(thread, name, strlen(name));
}

static bool bind(sy_thread *thread, const char *name, sy_any value, visibility shown) {
    sy_binding *binding =
        value.type ? sy_module_binding(thread, thread->engine->base, symbol(thread, name)) : NULL;
    if (!binding) return false;
    binding->is_exported = shown == EXPORTED;
    return sy_binding_define(thread, binding, value);
}

/* Gives a type that was made before Base its place there. */
static bool adopt(sy_thread *thread, const sy_type *type, visibility shown) {
    sy_family *family = sy_types_unwrap(type)->data.family;
    family->module = thread->engine->base;
    return sy_layout_of(thread, type) &&
           bind(thread, family->name->text, sy_any_from_type(thread, type), shown);
}

static bool adopt_known_types(sy_thread *thread) {
    const sy_known_types *known = thread->known;
    const sy_type *exported[] = {
#define X(field, ...) known->field,
        SY_NAMED_TYPES(X)
#undef X
            thread->engine->core.module};
    for (size_t i = 0; i < sizeof exported / sizeof *exported; i++) {
        if (!adopt(thread, exported[i], EXPORTED)) return false;
    }
    return adopt(thread, known->bottom_kind, HIDDEN) && adopt(thread, known->vararg_kind, HIDDEN) &&
           sy_layout_of(thread, known->empty_tuple);
}

/* The types of the runtime's own, each after its supertype. */
static bool declare_core_types(sy_thread *thread) {
    const sy_known_types *known = thread->known;
    sy_core *core = &thread->engine->core;
    const sy_type *exception;
    const struct {
        const sy_type **made;
        const char *name;
        const sy_type *const *super;
        uint32_t flags;
        visibility shown;
        uint32_t parameter_count;
        bool has_contents;
    } rows[] = {
        {&core->box, "Box", &known->any, SY_FAMILY_MUTABLE, HIDDEN, 0, true},
        {&core->memory, "Memory", &known->any, SY_FAMILY_MUTABLE, HIDDEN, 1, false},
        {&core->method, "Method", &known->any, SY_FAMILY_MUTABLE, EXPORTED, 0, false},
        {&core->builtin, "Builtin", &known->function, SY_FAMILY_ABSTRACT, HIDDEN, 0, false},
        {&core->hidden_builtin, "IntrinsicFunction", &core->builtin, SY_FAMILY_MUTABLE, HIDDEN, 0,
         false},
        {&core->opaque, "Opaque", &known->any, SY_FAMILY_MUTABLE, HIDDEN, 0, false},
        {&core->within, "Within", &known->any, SY_FAMILY_ABSTRACT, EXPORTED, 1, false},
        {&core->is, "Is", &known->any, SY_FAMILY_ABSTRACT, EXPORTED, 1, false},
        {&exception, "Exception", &known->any, SY_FAMILY_ABSTRACT, EXPORTED, 0, false},
        {&core->out_of_memory.type, "OutOfMemoryError", &exception, 0, EXPORTED, 0, false},
        {&core->stack_overflow.type, "StackOverflowError", &exception, 0, EXPORTED, 0, false},
        {&core->interrupt.type, "InterruptException", &exception, 0, EXPORTED, 0, false}};

    const sy_symbol *contents = symbol(thread, "contents"), *letter = symbol(thread, "T");
    if (!contents || !letter) return false;
    const sy_type *variable =
        sy_types_variable(sy_thread_query(thread), letter, known->bottom, known->any, 0);
    for (size_t i = 0; variable && i < sizeof rows / sizeof *rows; i++) {
        sy_family *family =
            sy_family_declare(thread, thread->engine->base, symbol(thread, rows[i].name),
                              rows[i].flags, &variable, rows[i].parameter_count);
        if (!family || !sy_family_set_super(thread, family, *rows[i].super) ||
            (rows[i].has_contents &&
             !sy_types_set_fields(sy_thread_query(thread), family, &contents, &known->any, 1)) ||
            !adopt(thread, family->wrapper, rows[i].shown))
            return false;
        *rows[i].made = family->wrapper;
    }
    return variable;
}

static bool make_keyword_markers(sy_thread *thread) {
    const sy_known_types *known = thread->known;
    sy_core *core = &thread->engine->core;
    const sy_type *parameters[] = {sy_any_to_parameter(thread, sy_any_tuple(thread, NULL, 0)),
                                   known->empty_tuple};
    const sy_type *empty =
        sy_types_apply(sy_thread_query(thread), known->named_tuple, parameters, 2);
    if (!empty) return false;
    core->no_keywords = sy_any_singleton(thread, empty);
    core->keyword_call =
        sy_function_make(thread, thread->engine->base, symbol(thread, "keyword_call"));
    return core->no_keywords.type && bind(thread, "keyword_call", core->keyword_call, HIDDEN);
}

static sy_any make_public_builtin(sy_thread *thread, const char *name, sy_builtin_id id) {
    sy_family *family = sy_family_declare(thread, thread->engine->base, symbol(thread, name),
                                          SY_FAMILY_FUNCTION, NULL, 0);
    if (!family || !sy_family_set_super(thread, family, thread->engine->core.builtin))
        return SY_NO_VALUE;
    family->builtin = sy_builtin_get(thread, id);
    return sy_any_singleton(thread, family->wrapper);
}

static bool bind_values(sy_thread *thread) {
    const sy_known_types *known = thread->known;
    const struct {
        const char *name;
        sy_any value;
    } rows[] = {
#define X(constant, name) {name, make_public_builtin(thread, name, SY_BUILTIN_##constant)},
        SY_PUBLIC_BUILTINS(X)
#undef X
            {"Int", sy_any_from_type(thread, known->int64)},
        {"UInt", sy_any_from_type(thread, known->uint64)},
        {"Vararg",
         sy_any_from_query(thread, sy_types_vararg(sy_thread_query(thread), known->any, NULL))},
        {"nothing", sy_any_nothing(thread)},
        {"Main", sy_module_value(thread, thread->engine->main)}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        if (!bind(thread, rows[i].name, rows[i].value, EXPORTED)) return false;
    }
    return true;
}

static bool make_modules(sy_thread *thread) {
    sy_engine *engine = thread->engine;
    const sy_family *family =
        sy_family_declare(thread, NULL, symbol(thread, "Module"), SY_FAMILY_MUTABLE, NULL, 0);
    if (!family) return false;
    engine->core.module = family->wrapper;
    engine->base = sy_module_make(thread, NULL, symbol(thread, "Base"));
    engine->main = engine->base ? sy_module_make(thread, NULL, symbol(thread, "Main")) : NULL;
    return engine->main;
}

static bool add_builtins(sy_thread *thread) {
    const sy_builtin *const tables[] = {
        sy_builtins,          sy_definition_natives, sy_evaluation_natives,
        sy_exception_natives, sy_module_natives,     sy_pool_natives,
        sy_system_natives,    sy_task_natives,       sy_type_natives};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        if (!sy_builtins_add(thread, tables[i])) return false;
    return true;
}

bool sy_runtime_boot(sy_thread *thread) {
    sy_engine *engine = thread->engine;
    engine->core.builtins = sy_builtins;
    engine->objects = sy_heap_allocate(thread, sizeof *engine->objects);
    if (!engine->objects || !sy_worlds_open(thread) || !sy_dispatch_open(thread)) return false;
    thread->world = SY_FIRST_WORLD;
    return make_modules(thread) && adopt_known_types(thread) && declare_core_types(thread) &&
           make_keyword_markers(thread) && bind_values(thread) && add_builtins(thread);
}
