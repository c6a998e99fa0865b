/* The builtins on fields. A program can call most of them on any values at all. */
#include "engine/object/arguments.h"
#include "engine/object/binding.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/family.h"
#include "engine/runtime/builtins.h"

enum { ABSENT = -1, FAILED = -2 };

/* The index of the field that a Symbol or an Int selects among the `count` fields of `type`. */
static int64_t select_field(sy_thread *thread, const char *context, const sy_type *type,
                            uint64_t count, sy_any selector) {
    const sy_known_types *known = thread->known;
    if (selector.type == known->int64 || selector.type == known->symbol)
        return sy_field_select(known, type, count, selector);
    const sy_type *either = sy_types_union(sy_thread_query(thread),
                                           (const sy_type *[]){known->int64, known->symbol}, 2);
    if (either)
        sy_throw_type_error(thread, context, either, selector);
    else
        sy_throw_fault(thread);
    return FAILED;
}

static sy_any throw_absent(sy_thread *thread, sy_any holder, const sy_type *type, sy_any selector) {
    if (selector.type == thread->known->int64)
        return sy_throw_new(thread, "BoundsError", (sy_any[]){holder, selector}, 2);
    return sy_throw_message(thread, "ErrorException", "type %s has no field %s",
                            type->data.family->name->text, selector.symbol->text);
}

/* The index of a field that must exist; negative after throwing. */
static int64_t require_field(sy_thread *thread, const char *context, sy_any object,
                             sy_any selector) {
    int64_t index = select_field(thread, context, object.type,
                                 sy_layout_known(object.type)->field_count, selector);
    if (index == ABSENT) throw_absent(thread, object, object.type, selector);
    return index;
}

/* Types have no fields here. The prelude answers for the names that theirs have in Julia. */
static bool names_type_part(const sy_known_types *known, const sy_any *arguments) {
    return arguments[1].type == known->symbol &&
           (sy_any_is_type(arguments[0]) || arguments[0].type == known->variable_kind ||
            arguments[0].type == known->vararg_kind);
}

static sy_any ask_prelude(sy_thread *thread, const char *function, const sy_any *arguments,
                          uint32_t count) {
    enum { MOST_ARGUMENTS = 4 };
    sy_any call[1 + MOST_ARGUMENTS] = {sy_base_get(thread, function)};
    for (uint32_t i = 0; i < count; i++)
        call[1 + i] = arguments[i];
    return call[0].type ? sy_hooks_of(thread)->call(thread, call, 1 + count) : SY_NO_VALUE;
}

SY_DEFINE_NATIVE(sy_builtin_new) {
    const sy_type *type = sy_expect_type(thread, "new", arguments[0]);
    return type ? sy_any_new(thread, type, arguments + 1, count - 1) : SY_NO_VALUE;
}

SY_DEFINE_NATIVE(sy_builtin_getfield) {
    if (count > 2 && arguments[count - 1].type == thread->known->boolean) count--;
    if (count > 2) return ask_prelude(thread, "getfield_in_order", arguments, count);
    if (arguments[0].type == thread->engine->core.module) {
        sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
        return binding ? sy_binding_get(thread, binding) : SY_NO_VALUE;
    }
    if (names_type_part(thread->known, arguments))
        return ask_prelude(thread, "type_part", arguments, 2);
    int64_t index = require_field(thread, "getfield", arguments[0], arguments[1]);
    return index < 0 ? SY_NO_VALUE : sy_any_field(thread, arguments[0], (uint32_t)index);
}

static sy_any store_field(sy_thread *thread, const sy_any *arguments, bool is_privileged) {
    sy_any object = arguments[0], value = arguments[2];
    const sy_family *family = object.type->data.family;
    if (!(family->flags & SY_FAMILY_MUTABLE))
        return sy_throw_message(thread, "ErrorException",
                                "setfield!: immutable struct of type %s cannot be changed",
                                family->name->text);
    int64_t index = require_field(thread, "setfield!", object, arguments[1]);
    if (index < 0) return SY_NO_VALUE;
    if (!is_privileged && !sy_field_is_assignable(family, (uint32_t)index))
        return sy_throw_message(thread, "ErrorException",
                                "setfield!: const field .%s of type %s cannot be changed",
                                family->field_names[index]->text, family->name->text);
    const sy_field *field = &sy_layout_known(object.type)->fields[index];
    if (!sy_any_check(thread, "setfield!", value, field->type)) return SY_NO_VALUE;
    sy_any_store(field->type, (char *)object.pointer + field->offset, value);
    return value;
}

SY_DEFINE_NATIVE(sy_builtin_setfield) {
    if (count > 3) return ask_prelude(thread, "setfield_in_order!", arguments, count);
    return store_field(thread, arguments, false);
}

SY_DEFINE_NATIVE(sy_builtin_store_field) {
    return store_field(thread, arguments, true);
}

SY_DEFINE_NATIVE(sy_builtin_isdefined) {
    if (count > 2) return ask_prelude(thread, "isdefined_in_order", arguments, count);
    sy_any object = arguments[0];
    if (object.type == thread->engine->core.module) {
        sy_binding *binding = sy_expect_binding(thread, object, arguments[1]);
        return binding ? sy_binding_is_defined(thread, binding) : SY_NO_VALUE;
    }
    if (names_type_part(thread->known, arguments))
        return ask_prelude(thread, "has_type_part", arguments, 2);
    const sy_layout *layout = sy_layout_known(object.type);
    int64_t index =
        select_field(thread, "isdefined", object.type, layout->field_count, arguments[1]);
    if (index < 0) return index == ABSENT ? sy_any_bool(thread, false) : SY_NO_VALUE;
    const sy_field *field = &layout->fields[index];
    return sy_any_bool(
        thread, sy_form_is_set(field->type, (const char *)sy_any_bytes(&object) + field->offset));
}

SY_DEFINE_NATIVE(sy_builtin_nfields) {
    return sy_any_integer(thread, sy_layout_known(arguments[0].type)->field_count);
}

/* fieldtype */

static const sy_type *field_type(sy_thread *thread, const sy_type *type, sy_any selector);

static const sy_type *checked(sy_thread *thread, const sy_type *answer) {
    if (!answer) sy_throw_fault(thread);
    return answer;
}

static bool is_shorter_tuple(const sy_known_types *known, const sy_type *type, sy_any selector) {
    if (type->form != SY_FORM_DATA || type->data.family != known->tuple_family) return false;
    uint32_t count = type->data.count;
    if (count > 0 && type->data.parameters[count - 1]->form == SY_FORM_VARARG) return false;
    return selector.type == known->int64 && selector.integer > count;
}

/* Tuples that are too short add nothing, so long as some member has the field. */
static const sy_type *union_field_type(sy_thread *thread, const sy_type *type, sy_any selector) {
    const sy_type *parts[] = {thread->known->bottom, NULL};
    for (uint32_t i = 0; parts[0] && i < type->join.count; i++) {
        const sy_type *member = type->join.members[i];
        bool may_skip = parts[1] || i + 1 < type->join.count;
        if (may_skip && is_shorter_tuple(thread->known, member, selector)) continue;
        parts[1] = field_type(thread, member, selector);
        if (!parts[1]) return NULL;
        parts[0] = checked(thread, sy_types_union(sy_thread_query(thread), parts, 2));
    }
    return parts[0];
}

static const sy_type *data_field_type(sy_thread *thread, const sy_type *type, sy_any selector) {
    const sy_known_types *known = thread->known;
    const sy_family *family = type->data.family;
    const sy_type *tuple = family == known->tuple_family         ? type
                           : family == known->named_tuple_family ? type->data.parameters[1]
                                                                 : NULL;
    if (tuple && tuple->form == SY_FORM_VARIABLE) tuple = tuple->variable.upper;
    if (tuple && tuple->form != SY_FORM_DATA) tuple = known->tuple;
    uint64_t count = tuple ? tuple->data.count : family->field_count;
    const sy_type *last = tuple && count > 0 ? tuple->data.parameters[count - 1] : NULL;
    bool is_endless = last && last->form == SY_FORM_VARARG;
    uint64_t limit = is_endless ? INT64_MAX : count;
    if (is_endless && family == known->named_tuple_family &&
        type->data.parameters[0]->form == SY_FORM_CONSTANT)
        limit = type->data.parameters[0]->constant.type->data.count;
    int64_t index = select_field(thread, "fieldtype", type, limit, selector);
    if (index == ABSENT) throw_absent(thread, sy_any_from_type(thread, type), type, selector);
    if (index < 0) return NULL;
    if (is_endless && (uint64_t)index + 1 >= count) return last->vararg.element;
    if (tuple) return tuple->data.parameters[index];
    return checked(thread, sy_types_field(sy_thread_query(thread), type, (uint32_t)index));
}

static const sy_type *field_type(sy_thread *thread, const sy_type *type, sy_any selector) {
    const sy_type *body = sy_types_unwrap(type), *found = NULL;
    if (body->form == SY_FORM_DATA)
        found = data_field_type(thread, body, selector);
    else if (body->form == SY_FORM_UNION)
        found = union_field_type(thread, body, selector);
    else
        sy_throw_type_error(thread, "fieldtype", thread->known->data_kind,
                            sy_any_from_type(thread, type));
    if (!found || body == type || found->form == SY_FORM_CONSTANT) return found;
    return checked(thread, sy_types_rewrap(sy_thread_query(thread), found, type));
}

SY_DEFINE_NATIVE(sy_builtin_fieldtype) {
    const sy_type *type = sy_expect_type(thread, "fieldtype", arguments[0]);
    const sy_type *found = type ? field_type(thread, type, arguments[1]) : NULL;
    /* A parameter that is no type leaves a named field with no possible value. */
    if (found && found->form == SY_FORM_CONSTANT && arguments[1].type == thread->known->symbol)
        found = thread->known->bottom;
    return found ? sy_any_from_type(thread, found) : SY_NO_VALUE;
}
