/* The natives that declare types, functions, closures, type variables and subsets. */
#include "engine/object/arguments.h"
#include "engine/object/family.h"
#include "engine/runtime/builtins.h"

static const sy_type **expect_variables(sy_thread *thread, const sy_any *values, uint32_t count) {
    const sy_type **variables = sy_heap_allocate(thread, (count + 1) * sizeof *variables);
    for (uint32_t i = 0; variables && i < count; i++) {
        if (!sy_expect(thread, "where", values[i], thread->known->variable_kind)) return NULL;
        variables[i] = values[i].as_type;
    }
    return variables;
}

/* (module, name, flags, bits, variables...) */
static SY_DEFINE_NATIVE(declare_type) {
    uint32_t flags = (uint32_t)arguments[2].bits;
    int64_t bits = arguments[3].integer;
    if (flags & SY_FAMILY_PRIMITIVE && (arguments[3].type != thread->known->int64 || bits < 8 ||
                                        bits > 128 || (bits & (bits - 1)) != 0))
        return sy_throw_message(thread, "ErrorException",
                                "invalid number of bits in primitive type %s: it must be 8, 16, "
                                "32, 64 or 128",
                                arguments[1].symbol->text);
    const sy_type **variables = expect_variables(thread, arguments + 4, count - 4);
    if (!variables) return SY_NO_VALUE;
    sy_family *family = sy_family_declare(thread, arguments[0].pointer, arguments[1].symbol, flags,
                                          variables, count - 4);
    if (!family) return SY_NO_VALUE;
    family->primitive_size = (uint32_t)bits / 8;
    family->assigned_fields = SY_FAMILY_UNFINISHED;
    return sy_any_from_type(thread, family->wrapper);
}

/* The family that `declare_type` gave, as long as it is unfinished. */
static sy_family *expect_unfinished(sy_thread *thread, sy_any value) {
    const sy_type *body = sy_any_is_type(value) ? sy_types_unwrap(value.as_type) : NULL;
    if (body && body->form == SY_FORM_DATA &&
        body->data.family->assigned_fields == SY_FAMILY_UNFINISHED)
        return body->data.family;
    sy_throw_message(thread, "ErrorException", "a type's name was assigned within its definition");
    return NULL;
}

static SY_DEFINE_NATIVE(set_supertype) {
    sy_family *family = expect_unfinished(thread, arguments[0]);
    if (!family || !sy_expect_type(thread, "subtype", arguments[1]) ||
        !sy_family_set_super(thread, family, arguments[1].as_type))
        return SY_NO_VALUE;
    return arguments[0];
}

static bool set_fields(sy_thread *thread, sy_family *family, const sy_symbol *const *names,
                       const sy_type *const *types, uint32_t count) {
    if (sy_types_set_fields(sy_thread_query(thread), family, names, types, count)) return true;
    sy_throw_fault(thread);
    return false;
}

/* (type, assigned, name, is_constant, type, name, ...) */
static SY_DEFINE_NATIVE(define_type) {
    sy_family *family = expect_unfinished(thread, arguments[0]);
    uint32_t field_count = (count - 2) / 3;
    const sy_symbol **names =
        family ? sy_heap_allocate(thread, (field_count + 1) * sizeof *names) : NULL;
    const sy_type **types =
        names ? sy_heap_allocate(thread, (field_count + 1) * sizeof *types) : NULL;
    if (!types) return SY_NO_VALUE;
    bool *constants = sy_types_allocate(sy_thread_query(thread), field_count + 1);
    if (!constants) return sy_throw_fault(thread);
    for (uint32_t i = 0; i < field_count; i++) {
        const sy_any *field = &arguments[2 + 3 * i];
        if (field[2].type != thread->known->variable_kind &&
            !sy_expect_type(thread, family->name->text, field[2]))
            return SY_NO_VALUE;
        names[i] = field[0].symbol;
        constants[i] = field[1].bits;
        types[i] = field[2].as_type;
    }
    if (!set_fields(thread, family, names, types, field_count)) return SY_NO_VALUE;
    family->constant_fields = constants;
    family->assigned_fields =
        arguments[1].bits < field_count ? (uint32_t)arguments[1].bits : field_count;
    const sy_type *bound = sy_family_bind(thread, family);
    return bound ? sy_any_from_type(thread, bound) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(declare_named_function) {
    return sy_function_declare(thread, arguments[0].pointer, arguments[1].symbol);
}

/* (module, name, field names...). Each field's type is a parameter of the field's name. */
static SY_DEFINE_NATIVE(declare_closure) {
    const sy_known_types *known = thread->known;
    uint32_t field_count = count - 2;
    const sy_symbol **names = sy_heap_allocate(thread, count * sizeof *names);
    const sy_type **types = names ? sy_heap_allocate(thread, count * sizeof *types) : NULL;
    if (!types) return SY_NO_VALUE;
    for (uint32_t i = 0; i < field_count; i++) {
        names[i] = arguments[2 + i].symbol;
        types[i] =
            sy_types_variable(sy_thread_query(thread), names[i], known->bottom, known->any, i);
        if (!types[i]) return sy_throw_fault(thread);
    }
    sy_family *family = sy_family_declare(thread, arguments[0].pointer, arguments[1].symbol,
                                          SY_FAMILY_CLOSURE, types, field_count);
    if (!family || !sy_family_set_super(thread, family, known->function) ||
        !set_fields(thread, family, names, types, field_count))
        return SY_NO_VALUE;
    family->assigned_fields = field_count;
    return sy_any_from_type(thread, family->wrapper);
}

static const sy_type *expect_type_or_variable(sy_thread *thread, const char *context,
                                              sy_any value) {
    return value.type == thread->known->variable_kind ? value.as_type
                                                      : sy_expect_type(thread, context, value);
}

/* (name, lower, upper, level), or without a level for one that differs from all others */
static SY_DEFINE_NATIVE(type_variable) {
    if (!sy_expect(thread, "TypeVar", arguments[0], thread->known->symbol) ||
        !expect_type_or_variable(thread, "TypeVar", arguments[1]) ||
        !expect_type_or_variable(thread, "TypeVar", arguments[2]))
        return SY_NO_VALUE;
    sy_query *query = sy_thread_query(thread);
    const sy_symbol *name = arguments[0].symbol;
    const sy_type *lower = arguments[1].as_type, *upper = arguments[2].as_type;
    return sy_any_from_query(thread, count > 3 ? sy_types_variable(query, name, lower, upper,
                                                                   (uint32_t)arguments[3].bits)
                                               : sy_types_new_variable(query, name, lower, upper));
}

/* Julia moves a `where` around a Vararg into its element, or drops the length that it binds. */
static sy_any vararg_where(sy_thread *thread, const sy_type *variable, const sy_type *vararg) {
    const sy_type *element = vararg->vararg.element, *length = vararg->vararg.length;
    if (length == variable && sy_types_mentions(element, variable))
        return sy_throw_message(
            thread, "ErrorException",
            "a `where` around a Vararg may not bind both its element and its length");
    sy_query *query = sy_thread_query(thread);
    return sy_any_from_query(thread,
                             sy_types_vararg(query, sy_types_where(query, variable, element),
                                             length == variable ? NULL : length));
}

static SY_DEFINE_NATIVE(where) {
    if (!sy_expect(thread, "UnionAll", arguments[0], thread->known->variable_kind))
        return SY_NO_VALUE;
    if (arguments[1].type == thread->known->vararg_kind)
        return vararg_where(thread, arguments[0].as_type, arguments[1].as_type);
    if (!expect_type_or_variable(thread, "UnionAll", arguments[1])) return SY_NO_VALUE;
    return sy_any_from_query(thread, sy_types_where(sy_thread_query(thread), arguments[0].as_type,
                                                    arguments[1].as_type));
}

static SY_DEFINE_NATIVE(subset) {
    const sy_type *base = sy_expect_type(thread, "subset", arguments[0]);
    const sy_type *made = base ? sy_subset_make(thread, base, arguments[1]) : NULL;
    return made ? sy_any_from_type(thread, made) : SY_NO_VALUE;
}

/* Only lowering calls the first five, so the arguments that it writes itself go unchecked. */
const sy_builtin sy_definition_natives[] = {
    SY_NATIVE("declare_type", declare_type, 4, SY_MANY, false),
    SY_NATIVE("set_supertype", set_supertype, 2, 2, false),
    SY_NATIVE("define_type", define_type, 2, SY_MANY, false),
    SY_NATIVE("declare_function", declare_named_function, 2, 2, false),
    SY_NATIVE("declare_closure", declare_closure, 2, SY_MANY, false),
    SY_NATIVE("type_variable", type_variable, 4, 4, true),
    SY_NATIVE("new_type_variable", type_variable, 3, 3, false),
    SY_NATIVE("where", where, 2, 2, true),
    SY_NATIVE("subset", subset, 2, 2, true),
    {0}};
