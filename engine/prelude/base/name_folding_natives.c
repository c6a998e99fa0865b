/* Natives that compute with names and unions, so that the compiler can fold what they give. */
#include "engine/object/arguments.h"
#include "engine/object/builtin.h"
#include "typesys/relation.h"

static bool expect_tuple(sy_thread *thread, sy_any value) {
    if (value.type->data.family == thread->known->tuple_family) return true;
    sy_throw_type_error(thread, "NamedTuple", thread->known->tuple, value);
    return false;
}

/* (names, unwanted) -> the tuple of the names that are not unwanted, in order. */
static sy_any without_names(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_any names = arguments[0];
    sy_any unwanted = arguments[1];
    if (!expect_tuple(thread, names) || !expect_tuple(thread, unwanted)) return SY_NO_VALUE;
    sy_any *kept = sy_heap_allocate(thread, (names.type->data.count + 1) * sizeof *kept);
    if (!kept) return SY_NO_VALUE;

    uint32_t kept_count = 0;
    for (uint32_t i = 0; i < names.type->data.count; i++) {
        sy_any name = sy_any_field(thread, names, i);
        if (!name.type) return SY_NO_VALUE;
        bool is_wanted = true;
        for (uint32_t j = 0; is_wanted && j < unwanted.type->data.count; j++) {
            sy_any other = sy_any_field(thread, unwanted, j);
            if (!other.type) return SY_NO_VALUE;
            is_wanted = !sy_any_identical(name, other);
        }
        if (is_wanted) kept[kept_count++] = name;
    }
    return sy_any_tuple(thread, kept, kept_count);
}

/* The declared type of a named tuple's field, or NULL. */
static const sy_type *field_called(const sy_type *record, const sy_symbol *name) {
    int32_t index = sy_field_index(record, name);
    return index < 0 ? NULL : record->data.parameters[1]->data.parameters[index];
}

/* (names, Preferred, Fallback) -> the NamedTuple type with those fields of two concrete others. */
static SY_DEFINE_NATIVE(picked_type) {
    const sy_known_types *known = thread->known;
    if (!expect_tuple(thread, arguments[0])) return SY_NO_VALUE;
    const sy_type *parameters[] = {sy_any_to_parameter(thread, arguments[0]), NULL};
    /* Checks the names. */
    if (!sy_types_apply(sy_thread_query(thread), known->named_tuple, parameters, 1))
        return sy_throw_fault(thread);
    uint32_t length = arguments[0].type->data.count;
    const sy_type **types = sy_heap_allocate(thread, (length + 1) * sizeof *types);
    if (!types) return SY_NO_VALUE;
    for (uint32_t i = 0; i < length; i++) {
        const sy_symbol *name = sy_type_symbol(parameters[0], i);
        types[i] = field_called(arguments[1].as_type, name);
        if (!types[i]) types[i] = field_called(arguments[2].as_type, name);
        if (!types[i])
            return sy_throw_message(thread, "ErrorException", "type NamedTuple has no field %s",
                                    name->text);
    }
    sy_query *query = sy_thread_query(thread);
    parameters[1] = sy_types_tuple(query, types, length);
    return sy_any_from_query(thread, sy_types_apply(query, known->named_tuple, parameters, 2));
}

/* (T, Excluded) -> the union of T's members that are no subtypes of Excluded. */
static sy_any union_without(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    const sy_type *type = sy_expect_type(thread, "typesplit", arguments[0]);
    const sy_type *excluded = type ? sy_expect_type(thread, "typesplit", arguments[1]) : NULL;
    if (!excluded) return SY_NO_VALUE;

    bool is_union = type->form == SY_FORM_UNION;
    const sy_type *const *members = is_union ? type->join.members : &type;
    uint32_t member_count = is_union ? type->join.count : 1;
    sy_query *query = sy_thread_query(thread);
    const sy_type *rest = thread->known->bottom;
    for (uint32_t i = 0; i < member_count; i++) {
        if (!sy_types_subtype(query, members[i], excluded))
            rest = sy_types_union(query, (const sy_type *[]){rest, members[i]}, 2);
    }
    return query->fault ? sy_throw_fault(thread) : sy_any_from_type(thread, rest);
}

const sy_builtin sy_name_folding_natives[] = {
    SY_NATIVE("without_names", without_names, 2, 2, true),
    SY_NATIVE("picked_type", picked_type, 3, 3, true),
    SY_NATIVE("union_without", union_without, 2, 2, true),
    {0},
};
