/* The table of builtins, and those of them that work on types and on control. */
#include "engine/runtime/builtins.h"

#include <string.h>

#include "engine/dispatch/cache/invoke.h"
#include "engine/object/arguments.h"
#include "engine/object/builtin_rules.h"

const sy_builtin sy_builtins[] = {
#define X(constant, name, least, most, is_pure)                                                    \
    {#name, sy_builtin_##name, least, most, is_pure, SY_BUILTIN_##constant},
    SY_BUILTINS(X)
#undef X
#define X(constant, name, shape, arity)                                                            \
    {#name, sy_builtin_##name, arity, arity, true, SY_BUILTIN_##constant},
        SY_INTRINSICS(X)
#undef X
            {0}};

SY_DEFINE_NATIVE(sy_builtin_identical) {
    return sy_any_same(thread, arguments[0], arguments[1]);
}

SY_DEFINE_NATIVE(sy_builtin_typeof) {
    return sy_any_from_type(thread, arguments[0].type);
}

SY_DEFINE_NATIVE(sy_builtin_isa) {
    const sy_type *type = sy_expect_type(thread, "isa", arguments[1]);
    return type ? sy_any_isa(thread, arguments[0], type) : SY_NO_VALUE;
}

SY_DEFINE_NATIVE(sy_builtin_typeassert) {
    const sy_type *type = sy_expect_type(thread, "typeassert", arguments[1]);
    return type && sy_any_check(thread, "typeassert", arguments[0], type) ? arguments[0]
                                                                          : SY_NO_VALUE;
}

SY_DEFINE_NATIVE(sy_builtin_tuple) {
    return sy_any_tuple(thread, arguments, count);
}

SY_DEFINE_NATIVE(sy_builtin_ifelse) {
    if (!sy_expect(thread, "ifelse", arguments[0], thread->known->boolean)) return SY_NO_VALUE;
    return arguments[arguments[0].bits ? 1 : 2];
}

SY_DEFINE_NATIVE(sy_builtin_throw) {
    return sy_throw(thread, arguments[0]);
}

SY_DEFINE_NATIVE(sy_builtin_rethrow) {
    return sy_rethrow(thread, arguments[0]);
}

SY_DEFINE_NATIVE(sy_builtin_invoke) {
    return sy_call_invoke(thread, arguments, count);
}

SY_DEFINE_NATIVE(sy_builtin_applicable) {
    return sy_call_applicable(thread, arguments, count);
}

SY_DEFINE_NATIVE(sy_builtin_return_type) {
    const sy_type *signature = sy_expect_type(thread, "return_type", arguments[0]);
    const sy_type *result =
        signature ? sy_hooks_of(thread)->compiler.return_type(thread, signature) : NULL;
    return result ? sy_any_from_type(thread, result) : SY_NO_VALUE;
}

/* A{B, C} */

static sy_any apply_within(sy_thread *thread, sy_any range) {
    const sy_family *family = range.type->data.family;
    if (!(family->flags & SY_FAMILY_PRELUDE) || !sy_family_is_named(family, "UnitRange") ||
        range.type->data.parameters[0] != thread->known->int64)
        return sy_throw_message(thread, "ArgumentError", "Within takes a unit range of Int64");
    return sy_any_from_query(thread, sy_types_within(sy_thread_query(thread),
                                                     sy_any_field(thread, range, 0).integer,
                                                     sy_any_field(thread, range, 1).integer));
}

static sy_any apply_is(sy_thread *thread, sy_any value) {
    const sy_known_types *known = thread->known;
    sy_query *query = sy_thread_query(thread);
    const sy_type *type = value.type, *made;
    if (type == known->int64)
        made = sy_types_within(query, value.integer, value.integer);
    else if (type == known->string && value.string->length <= UINT32_MAX)
        made = sy_types_is(query, type, value.string->text, (uint32_t)value.string->length);
    else if (type == known->symbol || type == known->character || type == known->boolean)
        made = sy_types_is(query, type, &value.bits, sy_layout_known(type)->size);
    else
        return sy_throw_message(thread, "ArgumentError",
                                "Is takes an Int64, String, Symbol, Char or Bool");
    return sy_any_from_query(thread, made);
}

SY_DEFINE_NATIVE(sy_builtin_apply_type) {
    enum { FEW = 8 };
    const sy_known_types *known = thread->known;
    const sy_core *core = &thread->engine->core;
    sy_any head = arguments[0];
    if (head.type != known->where_kind && head.type != known->vararg_kind &&
        !(sy_any_is_type(head) &&
          (head.as_type == known->tuple || head.as_type == known->union_kind)))
        return sy_throw_type_error(thread, "Type{...} expression", known->where_kind, head);
    if (count == 2 && head.as_type == core->within) return apply_within(thread, arguments[1]);
    if (count == 2 && head.as_type == core->is) return apply_is(thread, arguments[1]);

    const sy_type *few[FEW];
    const sy_type **parameters =
        count <= FEW ? few : sy_heap_allocate(thread, count * sizeof *parameters);
    if (!parameters) return SY_NO_VALUE;
    for (uint32_t i = 1; i < count; i++) {
        parameters[i - 1] = sy_any_to_parameter(thread, arguments[i]);
        if (!parameters[i - 1]) return SY_NO_VALUE;
    }
    return sy_any_from_query(
        thread, sy_types_apply(sy_thread_query(thread), head.as_type, parameters, count - 1));
}
