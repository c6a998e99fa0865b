/* Makes, joins and compares estimates. */
#include "jit/inference/estimate.h"

#include "engine/object/error.h"
#include "typesys/relation.h"

/* Bounds on what a join keeps, so that its results stay cheap. */
enum { FIELD_LIMIT = 64, CONSTANT_FIELD_LIMIT = 256, DEPTH_LIMIT = 24 };

static sy_estimate plain(const sy_type *type) {
    return (sy_estimate){.type = type};
}

sy_estimate sy_estimate_type(sy_analysis *analysis, const sy_type *type) {
    if (type->flags & SY_TYPE_OPEN) return plain(analysis->known->any);
    if (type->flags & SY_TYPE_VALUE_DEPENDENT)
        return sy_estimate_type(analysis, sy_meet(analysis, analysis->known->any, type));
    const sy_type *named = sy_named_type(analysis->known, type);
    if (named) {
        sy_any value = {sy_types_kind(analysis->known, named), .as_type = named};
        return (sy_estimate){.type = type, .constant = value};
    }
    if (!(type->flags & SY_TYPE_CONCRETE)) return plain(type);
    const sy_layout *layout = sy_analysis_layout(analysis, type);
    if (!layout) return plain(analysis->known->any);
    bool is_singleton = layout->storage == SY_STORE_STRUCT && layout->size == 0;
    return (sy_estimate){.type = type, .constant.type = is_singleton ? type : NULL};
}

sy_estimate sy_estimate_constant(sy_analysis *analysis, sy_any value) {
    const sy_type *type = value.type;
    if (type->flags & SY_TYPE_KIND && !(value.as_type->flags & SY_TYPE_OPEN)) {
        type = sy_any_dispatch_type(analysis->thread, value);
        if (!type) sy_analysis_recover(analysis);
        if (!type || type->flags & SY_TYPE_VALUE_DEPENDENT) type = value.type;
    }
    return (sy_estimate){.type = type, .constant = value};
}

sy_estimate sy_estimate_bool(sy_analysis *analysis, bool value) {
    return sy_estimate_constant(analysis, sy_any_bool(analysis->thread, value));
}

bool sy_estimate_is_refined(sy_analysis *analysis, const sy_estimate *estimate) {
    return estimate->fields ||
           (estimate->constant.type && !sy_estimate_type(analysis, estimate->type).constant.type);
}

/* The declared type of a field of a concrete type or a tuple of fixed length. */
static const sy_type *field_type(sy_analysis *analysis, const sy_type *type, uint32_t index) {
    if (sy_tuple_length(analysis->known, type) >= 0) return type->data.parameters[index];
    const sy_layout *layout = sy_analysis_layout(analysis, type);
    return layout ? layout->fields[index].type : analysis->known->any;
}

sy_estimate sy_estimate_struct(sy_analysis *analysis, const sy_type *type, const sy_estimate *items,
                               uint32_t count) {
    sy_estimate made = sy_estimate_type(analysis, type);
    if (made.constant.type || made.type != type || count > CONSTANT_FIELD_LIMIT) return made;
    bool is_constant = true, says_more = false;
    sy_any values[CONSTANT_FIELD_LIMIT];
    for (uint32_t i = 0; i < count; i++) {
        values[i] = items[i].constant;
        is_constant = is_constant && values[i].type;
        says_more = says_more || items[i].type != field_type(analysis, type, i) ||
                    sy_estimate_is_refined(analysis, &items[i]);
    }
    if (is_constant && type->flags & SY_TYPE_CONCRETE && !analysis->failed) {
        made.constant = sy_any_new(analysis->thread, type, values, count);
        if (!made.constant.type) sy_analysis_recover(analysis);
    } else if (says_more && count <= FIELD_LIMIT) {
        sy_estimates *fields =
            sy_analysis_allocate(analysis, sizeof *fields + count * sizeof *items);
        for (; fields && fields->count < count; fields->count++)
            fields->items[fields->count] = items[fields->count];
        made.fields = fields;
    }
    return made;
}

/* Inside a tuple, a type has only its kind. */
static const sy_type *element_type(sy_analysis *analysis, const sy_type *type) {
    const sy_known_types *known = analysis->known;
    const sy_type *named = sy_named_type(known, type);
    if (named) return sy_types_kind(known, named);
    uint32_t count;
    const sy_type *const *members = sy_members(&type, &count);
    for (uint32_t i = 0; i < count; i++) {
        const sy_type *member = sy_types_unwrap(members[i]);
        if (member->form == SY_FORM_DATA && member->data.family == known->type_family)
            return known->any;
    }
    return type;
}

sy_estimate sy_estimate_tuple(sy_analysis *analysis, const sy_estimate *items, uint32_t count) {
    const sy_type **types = sy_analysis_allocate(analysis, count * sizeof *types);
    if (!types) return plain(analysis->known->tuple);
    for (uint32_t i = 0; i < count; i++)
        types[i] = element_type(analysis, items[i].type);
    const sy_type *type = sy_tuple_of(analysis, types, count);
    if (sy_tuple_length(analysis->known, type) != (int32_t)count) return plain(type);
    return sy_estimate_struct(analysis, type, items, count);
}

sy_estimate sy_estimate_field(sy_analysis *analysis, const sy_estimate *object, uint32_t index) {
    if (object->fields) return object->fields->items[index];
    if (object->constant.type && sy_is_immutable(object->type) && !analysis->failed) {
        sy_any field = sy_any_field(analysis->thread, object->constant, index);
        if (field.type) return sy_estimate_constant(analysis, field);
        sy_analysis_recover(analysis);
    }
    return sy_estimate_type(analysis, field_type(analysis, object->type, index));
}

static const sy_type *join_types(sy_analysis *analysis, const sy_type *left, const sy_type *right);

static const sy_type *join_tuples(sy_analysis *analysis, const sy_type *left,
                                  const sy_type *right) {
    uint32_t count = left->data.count;
    const sy_type **elements = sy_analysis_allocate(analysis, count * sizeof *elements);
    if (!elements) return analysis->known->tuple;
    for (uint32_t i = 0; i < count; i++)
        elements[i] = join_types(analysis, left->data.parameters[i], right->data.parameters[i]);
    return sy_tuple_of(analysis, elements, count);
}

/* Merges tuples of one length, so that `nothing` or a tuple stays a union of two. */
static uint32_t merge_tuples(sy_analysis *analysis, const sy_type **members, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        int32_t length = sy_tuple_length(analysis->known, members[i]);
        for (uint32_t j = count; length >= 0 && --j > i;) {
            if (sy_tuple_length(analysis->known, members[j]) != length) continue;
            members[i] = join_tuples(analysis, members[i], members[j]);
            members[j] = members[--count];
            length = sy_tuple_length(analysis->known, members[i]);
        }
    }
    return count;
}

static const sy_type *join_types(sy_analysis *analysis, const sy_type *left, const sy_type *right) {
    if (sy_is_below(analysis, right, left)) return left;
    if (sy_is_below(analysis, left, right)) return right;
    const sy_type *any = analysis->known->any;
    if (left->depth > DEPTH_LIMIT || right->depth > DEPTH_LIMIT) return any;
    uint32_t left_count, right_count, count = 0;
    const sy_type *const *lefts = sy_members(&left, &left_count);
    const sy_type *const *rights = sy_members(&right, &right_count);
    const sy_type **members =
        sy_analysis_allocate(analysis, (left_count + right_count) * sizeof *members);
    if (!members) return any;
    for (uint32_t i = 0; i < left_count; i++)
        if (!sy_is_below(analysis, lefts[i], right)) members[count++] = lefts[i];
    for (uint32_t i = 0; i < right_count; i++)
        members[count++] = rights[i];
    if (count > SY_UNION_LIMIT) count = merge_tuples(analysis, members, count);

    sy_query *query = sy_thread_query(analysis->thread);
    const sy_type *joined = members[0];
    if (count <= SY_UNION_LIMIT) joined = sy_types_union(query, members, count);
    for (uint32_t i = 1; count > SY_UNION_LIMIT && i < count; i++)
        joined = sy_types_join(query, joined, members[i]);
    return joined ? joined : any;
}

sy_estimate sy_estimate_join(sy_analysis *analysis, const sy_estimate *left,
                             const sy_estimate *right) {
    if (sy_is_bottom(right->type) || sy_estimate_equal(left, right)) return *left;
    if (sy_is_bottom(left->type)) return *right;
    const sy_type *type = left->type;
    bool is_tuple = sy_tuple_length(analysis->known, type) >= 0;
    if (type != right->type || !(is_tuple || sy_is_immutable(type)) ||
        !sy_estimate_is_refined(analysis, left) || !sy_estimate_is_refined(analysis, right))
        return sy_estimate_type(analysis, join_types(analysis, type, right->type));

    const sy_layout *layout = is_tuple ? NULL : sy_analysis_layout(analysis, type);
    uint32_t count = is_tuple ? type->data.count : layout ? layout->field_count : 0;
    if (count == 0 || count > FIELD_LIMIT ||
        (!is_tuple && type->data.family->assigned_fields < type->data.family->field_count))
        return plain(type);
    sy_estimate *items = sy_analysis_allocate(analysis, count * sizeof *items);
    if (!items) return plain(type);
    for (uint32_t i = 0; i < count; i++) {
        sy_estimate a = sy_estimate_field(analysis, left, i);
        sy_estimate b = sy_estimate_field(analysis, right, i);
        /* One level is enough, and keeps a growing chain of structs from being followed. */
        if (!sy_estimate_equal(&a, &b)) a = plain(a.type), b = plain(b.type);
        items[i] = a.type == b.type && !a.constant.type && !a.fields
                       ? sy_estimate_type(analysis, a.type)
                       : sy_estimate_join(analysis, &a, &b);
        items[i] = sy_estimate_meet(analysis, &items[i], field_type(analysis, type, i));
    }
    return sy_estimate_struct(analysis, type, items, count);
}

sy_estimate sy_estimate_meet(sy_analysis *analysis, const sy_estimate *value, const sy_type *type) {
    const sy_type *met = sy_meet(analysis, value->type, type);
    if (met == value->type || (value->constant.type && !sy_is_bottom(met))) return *value;
    return sy_estimate_type(analysis, met);
}

bool sy_estimate_equal(const sy_estimate *left, const sy_estimate *right) {
    if (left->type != right->type || left->constant.type != right->constant.type) return false;
    if (left->constant.type) return sy_any_identical(left->constant, right->constant);
    if (!left->fields || !right->fields || left->fields == right->fields)
        return left->fields == right->fields;
    for (uint32_t i = 0; i < left->fields->count; i++)
        if (!sy_estimate_equal(&left->fields->items[i], &right->fields->items[i])) return false;
    return true;
}

uint64_t sy_estimate_hash(const sy_estimate *estimate) {
    uint64_t hash = estimate->type->hash;
    if (estimate->constant.type) hash += sy_any_identity_hash(estimate->constant);
    for (uint32_t i = 0; estimate->fields && i < estimate->fields->count; i++) {
        const sy_estimate *field = &estimate->fields->items[i];
        hash = hash * 31 + (field->fields ? field->type->hash : sy_estimate_hash(field));
    }
    return hash;
}
