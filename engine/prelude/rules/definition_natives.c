/* The natives that lowered definitions and dispatchers call. Only the types come from a program. */
#include "engine/dispatch/define/define.h"
#include "engine/dispatch/rule/method_error.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/object/arguments.h"
#include "engine/object/builtin.h"

static const sy_type **read_types(sy_thread *thread, const char *native, const sy_any *arguments,
                                  uint32_t count) {
    const sy_type **types = sy_heap_allocate(thread, (count + 1) * sizeof *types);
    for (uint32_t i = 0; types && i < count; i++) {
        types[i] = sy_expect_type(thread, native, arguments[i]);
        if (!types[i]) return NULL;
    }
    return types;
}

/* In a signature, a TypeVar or a Vararg counts as a type. */
static const sy_type **read_signature(sy_thread *thread, const sy_code *code,
                                      const sy_any *arguments, uint32_t count) {
    const sy_type **types = sy_heap_allocate(thread, count * sizeof *types);
    for (uint32_t i = 0; types && i < count; i++) {
        const sy_type *kind = arguments[i].type;
        if (!sy_any_is_type(arguments[i]) && kind != thread->known->variable_kind &&
            kind != thread->known->vararg_kind) {
            sy_throw_message(thread, "ArgumentError",
                             "invalid type for an argument in method definition for %s at %s:%u",
                             code->name->text, code->source->name, code->position.line);
            return NULL;
        }
        types[i] = arguments[i].as_type;
    }
    return types;
}

/* (definition, variables..., parameter types..., keyword types...) */
static SY_DEFINE_NATIVE(define_method) {
    const sy_definition *definition = arguments[0].pointer;
    const sy_type **given = read_signature(thread, definition->code, arguments + 1, count - 1);
    if (!given) return SY_NO_VALUE;
    uint32_t variable_count = definition->code->static_count - definition->delegates;
    uint32_t parameter_count = definition->code->parameter_count;
    sy_declared_types types = {variable_count, parameter_count, given, given + variable_count,
                               given + variable_count + parameter_count};
    return sy_method_define(thread, definition, &types) ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* (module, name, rule) */
static SY_DEFINE_NATIVE(declare_rule) {
    return sy_function_declare_rule(thread, arguments[0].pointer, arguments[1].symbol,
                                    arguments[2].symbol->text);
}

/* (closure type) for `@extend`, and (closure type, rule) for a local `@dispatch` */
static SY_DEFINE_NATIVE(declare_local) {
    sy_thread_lock(thread);
    sy_table *table = sy_table_of(thread, arguments[0].as_type);
    const sy_rule *rule = table ? table->rule : NULL;
    if (table && count == 2)
        rule = sy_rule_named(thread, arguments[1].symbol->text, table->family->name);
    if (rule) {
        table->rule = rule;
        table->extends = count == 1;
    }
    sy_thread_unlock(thread);
    return rule ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* (module, name, supers...) */
static SY_DEFINE_NATIVE(define_protocol) {
    const sy_type **supers = read_types(thread, "@protocol", arguments + 2, count - 2);
    bool defined = supers && sy_protocol_define(thread, arguments[0].pointer, arguments[1].symbol,
                                                supers, count - 2);
    return defined ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* (type, protocols...) */
static SY_DEFINE_NATIVE(implement) {
    const sy_type **types = read_types(thread, "@implements", arguments, count);
    bool done = types && sy_protocol_implement(thread, types[0], types + 1, count - 1);
    return done ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* (failure, keywords, callee, arguments...) */
static SY_DEFINE_NATIVE(method_error) {
    return sy_method_error_make(thread, (sy_call_failure)arguments[0].integer, arguments[2],
                                arguments[1], sy_any_tuple(thread, arguments + 3, count - 3));
}

/* (method, callee, arguments...) */
static SY_DEFINE_NATIVE(call_foreign) {
    const sy_method *method = arguments[0].pointer;
    return method->foreign->call(thread, method->foreign, arguments + 1, count - 1);
}

const sy_builtin sy_method_definition_natives[] = {
    SY_NATIVE("define_method", define_method, 2, SY_MANY, false),
    SY_NATIVE("declare_rule", declare_rule, 3, 3, false),
    SY_NATIVE("choose_rule", declare_local, 2, 2, false),
    SY_NATIVE("extend", declare_local, 1, 1, false),
    SY_NATIVE("define_protocol", define_protocol, 2, SY_MANY, false),
    SY_NATIVE("implement", implement, 2, SY_MANY, false),
    SY_NATIVE("method_error", method_error, 3, SY_MANY, false),
    SY_NATIVE("call_foreign", call_foreign, 2, SY_MANY, false),
    {0}};
