/* The natives that take types apart and relate them. */
#include <string.h>

#include "engine/foreign/foreign.h"
#include "engine/object/arguments.h"
#include "engine/object/family.h"
#include "engine/object/module.h"
#include "engine/object/text.h"
#include "engine/runtime/builtins.h"
#include "typesys/relation.h"

/* The data type below a type's `where`s. */
static const sy_type *expect_data(sy_thread *thread, const char *native, sy_any value) {
    const sy_type *body = sy_any_is_type(value) ? sy_types_unwrap(value.as_type) : NULL;
    if (body && body->form == SY_FORM_DATA) return body;
    sy_throw_type_error(thread, native, thread->known->data_kind, value);
    return NULL;
}

static sy_any tuple_of(sy_thread *thread, const sy_type *const *types, uint32_t count) {
    sy_any *values = sy_heap_allocate(thread, (count + 1) * sizeof *values);
    if (!values) return SY_NO_VALUE;
    for (uint32_t i = 0; i < count; i++) {
        values[i] = sy_any_from_type(thread, types[i]);
        if (!values[i].type) return SY_NO_VALUE;
    }
    return sy_any_tuple(thread, values, count);
}

/* Parts */

static SY_DEFINE_NATIVE(type_parameters) {
    const sy_type *type = expect_data(thread, "parameters", arguments[0]);
    return type ? tuple_of(thread, type->data.parameters, type->data.count) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(supertype) {
    if (!sy_expect_type(thread, "supertype", arguments[0])) return SY_NO_VALUE;
    return sy_any_from_query(thread, sy_types_super(sy_thread_query(thread), arguments[0].as_type));
}

static SY_DEFINE_NATIVE(type_name) {
    const sy_type *type = expect_data(thread, "nameof", arguments[0]);
    return type ? sy_any_symbol(thread, type->data.family->name) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(type_wrapper) {
    const sy_type *type = expect_data(thread, "wrapper", arguments[0]);
    return type ? sy_any_from_type(thread, type->data.family->wrapper) : SY_NO_VALUE;
}

/* How many leading fields every instance has set. */
static SY_DEFINE_NATIVE(required_fields) {
    const sy_type *type = expect_data(thread, "required_fields", arguments[0]);
    if (!type) return SY_NO_VALUE;
    const sy_family *family = type->data.family;
    return sy_any_integer(thread, family->field_count ? family->assigned_fields : 0);
}

static SY_DEFINE_NATIVE(parent_module) {
    if (arguments[0].type == thread->engine->core.module)
        return sy_module_value(thread, sy_module_parent(arguments[0].pointer));
    const sy_type *type = expect_data(thread, "parentmodule", arguments[0]);
    return type ? sy_module_value(thread, type->data.family->module) : SY_NO_VALUE;
}

static bool has_definite_fields(const sy_known_types *known, const sy_type *type) {
    const sy_family *family = type->data.family;
    uint32_t count = type->data.count;
    if (family == known->named_tuple_family)
        return type->data.parameters[0]->form == SY_FORM_CONSTANT;
    if (family == known->tuple_family)
        return count == 0 || type->data.parameters[count - 1]->form != SY_FORM_VARARG;
    return !(family->flags & SY_FAMILY_ABSTRACT);
}

static sy_any throw_indefinite(sy_thread *thread) {
    return sy_throw_message(thread, "ArgumentError",
                            "type does not have a definite number of fields");
}

static SY_DEFINE_NATIVE(field_names) {
    if (!sy_expect_type(thread, "fieldnames", arguments[0])) return SY_NO_VALUE;
    const sy_type *type = sy_types_unwrap(arguments[0].as_type);
    if (type->form != SY_FORM_DATA || !has_definite_fields(thread->known, type))
        return throw_indefinite(thread);
    const sy_family *family = type->data.family;
    if (family == thread->known->named_tuple_family)
        return sy_any_from_type(thread, type->data.parameters[0]);
    bool is_tuple = family == thread->known->tuple_family;
    uint32_t field_count = is_tuple ? type->data.count : family->field_count;
    sy_any *names = sy_heap_allocate(thread, (field_count + 1) * sizeof *names);
    if (!names) return SY_NO_VALUE;
    for (uint32_t i = 0; i < field_count; i++)
        names[i] = is_tuple ? sy_any_integer(thread, i + 1)
                            : sy_any_symbol(thread, family->field_names[i]);
    return sy_any_tuple(thread, names, field_count);
}

/* The number of fields that every type within `type` has, or -1. */
static int64_t common_field_count(const sy_known_types *known, const sy_type *type) {
    type = sy_types_unwrap(type);
    if (type->form == SY_FORM_VARIABLE) return common_field_count(known, type->variable.upper);
    if (type->form == SY_FORM_UNION) {
        int64_t common = common_field_count(known, type->join.members[0]);
        for (uint32_t i = 1; i < type->join.count; i++)
            if (common_field_count(known, type->join.members[i]) != common) return -1;
        return common;
    }
    if (type->form != SY_FORM_DATA) return -1;
    const sy_family *family = type->data.family;
    if (family == known->named_tuple_family)
        return common_field_count(known, has_definite_fields(known, type)
                                             ? type->data.parameters[0]->constant.type
                                             : type->data.parameters[1]);
    if (!has_definite_fields(known, type)) return -1;
    return family == known->tuple_family ? type->data.count : family->field_count;
}

static SY_DEFINE_NATIVE(field_count) {
    const sy_type *type = sy_expect_type(thread, "fieldcount", arguments[0]);
    if (!type || !sy_type_check_stack(thread, type)) return SY_NO_VALUE;
    int64_t common = common_field_count(thread->known, type);
    return common < 0 ? throw_indefinite(thread) : sy_any_integer(thread, common);
}

/* (type, position) */
static SY_DEFINE_NATIVE(is_constant_field) {
    const sy_type *type = expect_data(thread, "isconst", arguments[0]);
    if (!type) return SY_NO_VALUE;
    const sy_family *family = type->data.family;
    uint64_t index = arguments[1].bits - 1;
    return sy_any_bool(thread, !(family->flags & SY_FAMILY_MUTABLE) ||
                                   index >= family->field_count ||
                                   sy_field_is_constant(family, (uint32_t)index));
}

static SY_DEFINE_NATIVE(union_members) {
    const sy_type *type = sy_expect_type(thread, "uniontypes", arguments[0]);
    if (!type) return SY_NO_VALUE;
    if (type->form == SY_FORM_UNION) return tuple_of(thread, type->join.members, type->join.count);
    return sy_any_tuple(thread, arguments, type->form != SY_FORM_BOTTOM);
}

static SY_DEFINE_NATIVE(where_variable) {
    if (!sy_expect(thread, "var", arguments[0], thread->known->where_kind)) return SY_NO_VALUE;
    return sy_any_from_type(thread, arguments[0].as_type->where.variable);
}

static SY_DEFINE_NATIVE(where_body) {
    if (!sy_expect(thread, "body", arguments[0], thread->known->where_kind)) return SY_NO_VALUE;
    return sy_any_from_type(thread, arguments[0].as_type->where.body);
}

static SY_DEFINE_NATIVE(unwrap) {
    if (!sy_any_is_type(arguments[0])) return arguments[0];
    return sy_any_from_type(thread, sy_types_unwrap(arguments[0].as_type));
}

static SY_DEFINE_NATIVE(rewrap) {
    bool has_variables =
        sy_any_is_type(arguments[0]) || arguments[0].type == thread->known->variable_kind;
    if (!has_variables || arguments[1].type != thread->known->where_kind) return arguments[0];
    return sy_any_from_query(thread, sy_types_rewrap(sy_thread_query(thread), arguments[0].as_type,
                                                     arguments[1].as_type));
}

static SY_DEFINE_NATIVE(variable_parts) {
    if (!sy_expect(thread, "TypeVar", arguments[0], thread->known->variable_kind))
        return SY_NO_VALUE;
    const sy_type *variable = arguments[0].as_type;
    sy_any parts[] = {sy_any_symbol(thread, variable->variable.name),
                      sy_any_from_type(thread, variable->variable.lower),
                      sy_any_from_type(thread, variable->variable.upper)};
    return parts[1].type && parts[2].type ? sy_any_tuple(thread, parts, 3) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(vararg_parts) {
    if (!sy_expect(thread, "Vararg", arguments[0], thread->known->vararg_kind)) return SY_NO_VALUE;
    const sy_type *vararg = arguments[0].as_type;
    const sy_type *parts[] = {vararg->vararg.element, vararg->vararg.length};
    return tuple_of(thread, parts, parts[1] ? 2 : 1);
}

/* Qualities. Each is false of a value that is no type. */

static uint32_t type_flags(sy_any value) {
    return sy_any_is_type(value) ? value.as_type->flags : 0;
}

/* Whether it is a data type, under any `where`s, whose family's `mask` flags are `wanted`. */
static sy_any has_family_flags(sy_thread *thread, sy_any value, uint32_t mask, uint32_t wanted) {
    const sy_type *body = sy_any_is_type(value) ? sy_types_unwrap(value.as_type) : NULL;
    return sy_any_bool(thread, body && body->form == SY_FORM_DATA &&
                                   (body->data.family->flags & mask) == wanted);
}

static SY_DEFINE_NATIVE(is_concrete) {
    return sy_any_bool(thread, type_flags(arguments[0]) & SY_TYPE_CONCRETE);
}

static SY_DEFINE_NATIVE(is_dispatch_tuple) {
    return sy_any_bool(thread, type_flags(arguments[0]) & SY_TYPE_DISPATCH);
}

static SY_DEFINE_NATIVE(has_free_variables) {
    return sy_any_bool(thread, type_flags(arguments[0]) & SY_TYPE_OPEN ||
                                   arguments[0].type == thread->known->variable_kind);
}

static SY_DEFINE_NATIVE(is_abstract) {
    return has_family_flags(thread, arguments[0], SY_FAMILY_ABSTRACT, SY_FAMILY_ABSTRACT);
}

static SY_DEFINE_NATIVE(is_mutable_type) {
    return has_family_flags(thread, arguments[0], SY_FAMILY_MUTABLE, SY_FAMILY_MUTABLE);
}

static SY_DEFINE_NATIVE(is_primitive) {
    return has_family_flags(thread, arguments[0], SY_FAMILY_PRIMITIVE, SY_FAMILY_PRIMITIVE);
}

static SY_DEFINE_NATIVE(is_struct) {
    return has_family_flags(thread, arguments[0], SY_FAMILY_ABSTRACT | SY_FAMILY_PRIMITIVE, 0);
}

static SY_DEFINE_NATIVE(is_closure_type) {
    return has_family_flags(thread, arguments[0], SY_FAMILY_CLOSURE, SY_FAMILY_CLOSURE);
}

/* Layouts */

static const sy_layout *expect_layout(sy_thread *thread, const char *native, sy_any value) {
    return sy_expect_type(thread, native, value) ? sy_layout_of(thread, value.as_type) : NULL;
}

static SY_DEFINE_NATIVE(is_bits) {
    if (!sy_any_is_type(arguments[0])) return sy_any_bool(thread, false);
    const sy_layout *layout = sy_layout_of(thread, arguments[0].as_type);
    return layout ? sy_any_bool(thread, !layout->has_references) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(is_singleton) {
    if (!sy_any_is_type(arguments[0])) return sy_any_bool(thread, false);
    const sy_layout *layout = sy_layout_of(thread, arguments[0].as_type);
    return layout ? sy_any_bool(thread, layout->size == 0) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(type_size) {
    const sy_layout *layout = expect_layout(thread, "sizeof", arguments[0]);
    if (!layout) return SY_NO_VALUE;
    const sy_type *type = arguments[0].as_type;
    if (layout->storage != SY_STORE_ANY && type != thread->known->string &&
        type != thread->known->symbol)
        return sy_any_integer(thread, layout->object_size);
    sy_text message = {.thread = thread};
    sy_text_add(&message, is_abstract(thread, arguments, 1).bits ? "Abstract type " : "Type ");
    sy_text_type(&message, type);
    sy_text_add(&message, " does not have a definite size.");
    return sy_throw_text(&message, "ErrorException");
}

static SY_DEFINE_NATIVE(element_size) {
    const sy_layout *layout = expect_layout(thread, "elsize", arguments[0]);
    return layout ? sy_any_integer(thread, layout->size) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(field_offset) {
    const sy_layout *layout = expect_layout(thread, "fieldoffset", arguments[0]);
    if (!layout || !sy_expect(thread, "fieldoffset", arguments[1], thread->known->int64))
        return SY_NO_VALUE;
    if (arguments[1].bits - 1 >= layout->field_count)
        return sy_throw_new(thread, "BoundsError", arguments, 2);
    return sy_any_integer(thread, layout->fields[arguments[1].bits - 1].offset);
}

static SY_DEFINE_NATIVE(reinterpret) {
    const sy_layout *to = expect_layout(thread, "reinterpret", arguments[0]);
    const sy_layout *from = sy_layout_known(arguments[1].type);
    if (!to) return SY_NO_VALUE;
    if (to->has_references || from->has_references || to->size != from->size)
        return sy_throw_message(thread, "ArgumentError",
                                "reinterpret needs two isbits types of the same size");
    return sy_any_load_plain(thread, arguments[0].as_type, sy_any_bytes(&arguments[1]));
}

/* Relations */

static sy_any relate(sy_thread *thread, const char *native, const sy_any *arguments,
                     bool relation(sy_query *, const sy_type *, const sy_type *)) {
    if (!sy_expect_type(thread, native, arguments[0]) ||
        !sy_expect_type(thread, native, arguments[1]))
        return SY_NO_VALUE;
    sy_query *query = sy_thread_query(thread);
    bool answer = relation(query, arguments[0].as_type, arguments[1].as_type);
    return query->fault ? sy_throw_fault(thread) : sy_any_bool(thread, answer);
}

/* A type variable stands for its bound. */
static sy_any combine(sy_thread *thread, const char *native, const sy_any *arguments,
                      const sy_type *operation(sy_query *, const sy_type *, const sy_type *)) {
    for (int i = 0; i < 2; i++)
        if (arguments[i].type != thread->known->variable_kind &&
            !sy_expect_type(thread, native, arguments[i]))
            return SY_NO_VALUE;
    return sy_any_from_query(
        thread, operation(sy_thread_query(thread), arguments[0].as_type, arguments[1].as_type));
}

SY_DEFINE_NATIVE(sy_builtin_subtype) {
    return relate(thread, "<:", arguments, sy_types_subtype);
}

static SY_DEFINE_NATIVE(types_equal) {
    return relate(thread, "==", arguments, sy_types_equal);
}

static SY_DEFINE_NATIVE(more_specific) {
    return relate(thread, "morespecific", arguments, sy_types_more_specific);
}

static SY_DEFINE_NATIVE(type_join) {
    return combine(thread, "<:", arguments, sy_types_join);
}

static SY_DEFINE_NATIVE(type_intersect) {
    return combine(thread, "typeintersect", arguments, sy_types_intersect);
}

/* (left, signature): each static parameter, or its variable if it is undefined; or nothing */
static SY_DEFINE_NATIVE(static_parameters) {
    if (!sy_expect_type(thread, "<:", arguments[0]) || !sy_expect_type(thread, "<:", arguments[1]))
        return SY_NO_VALUE;
    const sy_type *signature = arguments[1].as_type;
    const sy_type **statics = sy_heap_allocate(thread, signature->depth * sizeof *statics);
    if (!statics) return SY_NO_VALUE;
    sy_query *query = sy_thread_query(thread);
    if (!sy_types_match(query, arguments[0].as_type, signature, statics))
        return query->fault ? sy_throw_fault(thread) : sy_any_nothing(thread);
    uint32_t found = 0;
    for (; signature->form == SY_FORM_WHERE; signature = signature->where.body, found++)
        if (!statics[found]) statics[found] = signature->where.variable;
    return tuple_of(thread, statics, found);
}

/* Values */

static SY_DEFINE_NATIVE(dispatch_type) {
    const sy_type *type = sy_any_dispatch_type(thread, arguments[0]);
    return type ? sy_any_from_type(thread, type) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(object_id) {
    return (sy_any){thread->known->uint64, .bits = sy_any_identity_hash(arguments[0])};
}

#define PURE(name, arity) SY_NATIVE(#name, name, arity, arity, true)

const sy_builtin sy_type_natives[] = {PURE(type_parameters, 1),
                                      PURE(supertype, 1),
                                      PURE(type_name, 1),
                                      PURE(type_wrapper, 1),
                                      PURE(required_fields, 1),
                                      PURE(parent_module, 1),
                                      PURE(field_names, 1),
                                      PURE(field_count, 1),
                                      PURE(is_constant_field, 2),
                                      PURE(union_members, 1),
                                      PURE(where_variable, 1),
                                      PURE(where_body, 1),
                                      PURE(unwrap, 1),
                                      PURE(rewrap, 2),
                                      PURE(variable_parts, 1),
                                      PURE(vararg_parts, 1),
                                      PURE(is_concrete, 1),
                                      PURE(is_dispatch_tuple, 1),
                                      PURE(has_free_variables, 1),
                                      PURE(is_abstract, 1),
                                      PURE(is_mutable_type, 1),
                                      PURE(is_primitive, 1),
                                      PURE(is_struct, 1),
                                      PURE(is_closure_type, 1),
                                      PURE(is_bits, 1),
                                      PURE(is_singleton, 1),
                                      PURE(type_size, 1),
                                      PURE(element_size, 1),
                                      PURE(field_offset, 2),
                                      PURE(reinterpret, 2),
                                      PURE(types_equal, 2),
                                      PURE(more_specific, 2),
                                      PURE(type_join, 2),
                                      PURE(type_intersect, 2),
                                      PURE(static_parameters, 2),
                                      PURE(dispatch_type, 1),
                                      PURE(object_id, 1),
                                      {0}};
