/*
 * The constructors of types, other than unions. Each checks what it is given
 * and brings it to normal form.
 *
 * Invariants:
 *  - A `where` type's body uses its variable.
 *  - A tuple has no empty element, and its Vararg has no constant length.
 *  - Parameters and tuple elements are in the form that as_parameter() gives.
 */
#include <string.h>

#include "typesys/relation.h"
#include "typesys/universe.h"

const sy_type *sy_types_constant(sy_query *query, const sy_type *type, const void *bytes,
                                 uint32_t size) {
    if (!type) return NULL;
    return sy_types_intern(
        query, &(sy_type){.form = SY_FORM_CONSTANT, .constant = {type, size, size ? bytes : ""}});
}

const sy_type *sy_types_integer(sy_query *query, int64_t value) {
    return sy_types_constant(query, query->known->int64, &value, sizeof value);
}

bool sy_type_integer_value(const sy_known_types *known, const sy_type *type, int64_t *value) {
    if (type->form != SY_FORM_CONSTANT || type->constant.type != known->int64) return false;
    memcpy(value, type->constant.bytes, sizeof *value);
    return true;
}

const sy_symbol *sy_type_symbol(const sy_type *constant, uint32_t index) {
    const sy_symbol *symbol;
    memcpy(&symbol, (const char *)constant->constant.bytes + index * sizeof symbol, sizeof symbol);
    return symbol;
}

bool sy_type_is_names(const sy_known_types *known, const sy_type *type) {
    if (type->form != SY_FORM_CONSTANT || !sy_type_is_of(type->constant.type, known->tuple_family))
        return false;
    const sy_type *tuple = type->constant.type;
    for (uint32_t index = 0; index < tuple->data.count; index++)
        if (tuple->data.parameters[index] != known->symbol) return false;
    return true;
}

const sy_type *sy_types_within(sy_query *query, int64_t low, int64_t high) {
    if (low > high) return query->known->bottom;
    return sy_types_intern(query, &(sy_type){.form = SY_FORM_WITHIN, .within = {low, high}});
}

const sy_type *sy_types_is(sy_query *query, const sy_type *type, const void *bytes, uint32_t size) {
    const sy_known_types *known = query->known;
    if (!type) return NULL;
    if (type == known->int64) {
        int64_t value;
        memcpy(&value, bytes, sizeof value);
        return sy_types_within(query, value, value);
    }
    if (type != known->string && type != known->symbol && type != known->character &&
        type != known->boolean)
        return sy_types_fail(query, SY_FAULT_MALFORMED,
                             "Is takes an Int64, String, Symbol, Char or Bool");
    return sy_types_intern(
        query, &(sy_type){.form = SY_FORM_IS, .constant = {type, size, size ? bytes : ""}});
}

const sy_type *sy_types_subset(sy_query *query, const sy_type *base, const void *predicate) {
    if (!base) return NULL;
    if (!sy_type_is_proper(base)) return sy_types_fail_not_type(query, "a subset's base", base);
    if (base == query->known->bottom) return base;
    return sy_types_intern(query, &(sy_type){.form = SY_FORM_SUBSET, .subset = {base, predicate}});
}

static bool check_bound(sy_query *query, const sy_type *bound) {
    if (!bound) return false;
    if (!sy_type_is_proper(bound))
        return sy_types_fail_not_type(query, "a variable's bound", bound);
    if (bound->flags & SY_TYPE_VALUE_DEPENDENT)
        return sy_types_fail_value_dependent(query, "a variable's bound", bound);
    return true;
}

const sy_type *sy_types_variable(sy_query *query, const sy_symbol *name, const sy_type *lower,
                                 const sy_type *upper, uint32_t level) {
    if (!name || !check_bound(query, lower) || !check_bound(query, upper)) return NULL;
    return sy_types_intern(
        query, &(sy_type){.form = SY_FORM_VARIABLE, .variable = {name, lower, upper, level}});
}

const sy_type *sy_types_new_variable(sy_query *query, const sy_symbol *name, const sy_type *lower,
                                     const sy_type *upper) {
    uint32_t serial = atomic_fetch_add(&query->types->new_variable_count, 1);
    return sy_types_variable(query, name, lower, upper, SY_FIRST_NEW_LEVEL | serial);
}

const sy_type *sy_types_where(sy_query *query, const sy_type *variable, const sy_type *body) {
    if (!variable || !body) return NULL;
    if (variable->form != SY_FORM_VARIABLE)
        return sy_types_fail(query, SY_FAULT_MALFORMED, "`where` needs a type variable");
    if (body->form == SY_FORM_VARARG && body->vararg.length != variable)
        return sy_types_vararg(query, sy_types_where(query, variable, body->vararg.element),
                               body->vararg.length);
    if (!sy_type_is_proper(body)) return sy_types_fail_not_type(query, "the body of `where`", body);
    if (body == variable) return variable->variable.upper;
    if (!sy_types_mentions(body, variable)) return body;
    return sy_types_intern(query, &(sy_type){.form = SY_FORM_WHERE, .where = {variable, body, 0}});
}

const sy_type *sy_types_unwrap(const sy_type *type) {
    while (type && type->form == SY_FORM_WHERE)
        type = type->where.body;
    return type;
}

const sy_type *sy_types_rewrap(sy_query *query, const sy_type *body, const sy_type *wrapped) {
    if (!body || !wrapped) return NULL;
    if (!sy_type_is_open(body)) return body;
    sy_type_list variables;
    SY_LIST_OPEN(variables);
    for (; body && wrapped->form == SY_FORM_WHERE; wrapped = wrapped->where.body)
        if (!sy_type_list_push(query, &variables, wrapped->where.variable)) body = NULL;
    while (variables.count > 0)
        body = sy_types_where(query, variables.items[--variables.count], body);
    SY_LIST_CLOSE(query, variables);
    return body;
}

/* Parameters */

static bool could_be_upper_bound(const sy_type *where) {
    const sy_type *lower = where->where.variable->variable.lower;
    const sy_type *upper = where->where.variable->variable.upper;
    if (lower == upper) return true;
    if (where->where.usage & (SY_USE_PARAMETER | SY_USE_BOUND)) return false;
    return !(where->where.usage & SY_USE_SEVERAL) || (upper->flags & SY_TYPE_CONCRETE);
}

const sy_type *sy_types_simplify(sy_query *query, const sy_type *type) {
    if (!type || !sy_work_step(query)) return NULL;
    if (type->form == SY_FORM_UNION) return sy_types_map_members(query, type, sy_types_simplify);
    if (type->form != SY_FORM_WHERE) return type;
    const sy_type *variable = type->where.variable;
    const sy_type *body = sy_types_simplify(query, type->where.body);
    type = sy_types_where(query, variable, body);
    if (!type || type->form != SY_FORM_WHERE || type->where.body != body ||
        !could_be_upper_bound(type))
        return type;
    return sy_types_simplify(
        query, sy_types_substitute(query, body, &variable, &variable->variable.upper, 1));
}

/* A type that the closed `type` might equal and that has just one spelling, or `type`. */
static const sy_type *guess_canonical(sy_query *query, const sy_type *type) {
    const sy_type *body = sy_types_unwrap(type);
    if (body->form == SY_FORM_DATA && body->data.family != query->known->tuple_family)
        return body->data.family->wrapper;
    if (body->form == SY_FORM_DATA && sy_tuple_shape_of(body).fixed == 0)
        return query->known->tuple;
    /* A member that holds a variable may hide behind another: Union{Int, T} where T<:Int. */
    while (type && type->form == SY_FORM_WHERE && !(type->where.usage & SY_USE_PARAMETER)) {
        const sy_type *variable = type->where.variable;
        type =
            sy_types_substitute(query, type->where.body, &variable, &variable->variable.upper, 1);
    }
    return type;
}

static const sy_type *normalize_parameter(sy_query *query, const sy_type *type) {
    type = sy_types_simplify(query, type);
    if (!type || type->form != SY_FORM_WHERE || sy_type_is_open(type)) return type;
    const sy_type *guess = guess_canonical(query, type);
    if (!guess) return NULL;
    bool is_single = (guess->traits & SY_TRAIT_CANONICAL) ||
                     (sy_types_unwrap(guess)->form == SY_FORM_DATA &&
                      sy_types_unwrap(guess)->data.family->wrapper == guess);
    return is_single && sy_types_always_subtype(query, guess, type) &&
                   sy_types_always_subtype(query, type, guess)
               ? guess
               : type;
}

static const sy_type *as_parameter(sy_query *query, const sy_type *type) {
    if (!type || (type->form != SY_FORM_WHERE && type->form != SY_FORM_UNION)) return type;
    const sy_type *normal = atomic_load_explicit(&type->derived, memory_order_acquire);
    if (normal) return normal;
    sy_work_begin(query);
    normal = normalize_parameter(query, type);
    return sy_work_end(query) ? sy_type_remember(&type->derived, normal) : NULL;
}

static const sy_type *intern_data(sy_query *query, sy_family *family,
                                  const sy_type *const *parameters, uint32_t count) {
    return sy_types_intern(query,
                           &(sy_type){.form = SY_FORM_DATA, .data = {family, count, parameters}});
}

static bool check_named_tuple(sy_query *query, const sy_type *names, const sy_type *types) {
    const sy_known_types *known = query->known;
    if (names->form == SY_FORM_VARIABLE) return true;
    if (!sy_type_is_names(known, names)) {
        const sy_type *symbols = sy_types_vararg(query, known->symbol, NULL);
        return sy_types_fail_expecting(query, known->named_tuple,
                                       sy_types_tuple(query, &symbols, 1), names,
                                       "a NamedTuple's names must be a tuple of symbols");
    }
    uint32_t count = names->constant.type->data.count;
    for (uint32_t index = 0; index < count; index++)
        for (uint32_t other = 0; other < index; other++)
            if (sy_type_symbol(names, index) == sy_type_symbol(names, other))
                return sy_types_fail(query, SY_FAULT_MALFORMED,
                                     "duplicate field name in NamedTuple: \"%s\" is not unique",
                                     sy_type_symbol(names, index)->text);
    if (sy_type_is_open(types)) return true;
    if (!sy_type_is_of(types, known->tuple_family))
        return sy_types_fail(query, SY_FAULT_MALFORMED,
                             "NamedTuple field type must be a tuple type");
    if (sy_tuple_shape_of(types).rest || types->data.count != count)
        return sy_types_fail(query, SY_FAULT_MALFORMED,
                             "NamedTuple names and field types must have matching lengths");
    return true;
}

static const sy_type *check_parameter(sy_query *query, const sy_family *family,
                                      const sy_type *parameter) {
    const sy_known_types *known = query->known;
    if (!parameter) return NULL;
    if (parameter->form == SY_FORM_VARARG)
        return sy_types_fail_not_type(query, "a parameter", parameter);
    if ((parameter->flags & SY_TYPE_VALUE_DEPENDENT) && !(family->flags & SY_FAMILY_WRITABLE))
        return sy_types_fail_value_dependent(query, "a type's parameter", parameter);
    if (family == known->type_family) return parameter;
    if (parameter == known->bottom_kind) return sy_types_type_of(query, known->bottom);
    return as_parameter(query, parameter);
}

const sy_type *sy_types_instance(sy_query *query, sy_family *family,
                                 const sy_type *const *parameters) {
    sy_type_list list;
    SY_LIST_OPEN(list);
    bool valid = true;
    for (uint32_t index = 0; valid && index < family->parameter_count; index++)
        valid = sy_type_list_push(query, &list, check_parameter(query, family, parameters[index]));
    if (valid && family == query->known->named_tuple_family && list.count == 2)
        valid = check_named_tuple(query, list.items[0], list.items[1]);
    const sy_type *type = valid ? intern_data(query, family, list.items, list.count) : NULL;
    SY_LIST_CLOSE(query, list);
    return type;
}

const sy_type *sy_types_type_of(sy_query *query, const sy_type *type) {
    if (!type) return NULL;
    const sy_type *made = atomic_load_explicit(&type->type_of, memory_order_acquire);
    if (made) return made;
    return sy_type_remember(&type->type_of,
                            intern_data(query, query->known->type_family, &type, 1));
}

const sy_type *sy_types_kind(const sy_known_types *known, const sy_type *type) {
    switch (type->form) {
    case SY_FORM_BOTTOM: return known->bottom_kind;
    case SY_FORM_UNION: return known->union_kind;
    case SY_FORM_WHERE: return known->where_kind;
    case SY_FORM_VARIABLE: return known->variable_kind;
    case SY_FORM_VARARG: return known->vararg_kind;
    case SY_FORM_CONSTANT: return type->constant.type;
    default: return known->data_kind;
    }
}

/* Tuples */

const sy_type *sy_types_vararg(sy_query *query, const sy_type *element, const sy_type *length) {
    element = as_parameter(query, element);
    if (!element) return NULL;
    if (element->form == SY_FORM_VARARG)
        return sy_types_fail_not_type(query, "a Vararg's element", element);
    int64_t count = 0;
    if (length && length->form != SY_FORM_VARIABLE &&
        !sy_type_integer_value(query->known, length, &count))
        return sy_types_fail_expecting(query, query->known->vararg_kind, query->known->int64,
                                       length, "a Vararg's length must be an Int64");
    if (count < 0)
        return sy_types_fail(query, SY_FAULT_MALFORMED, "Vararg length is negative: %lld",
                             (long long)count);
    return sy_types_intern(query, &(sy_type){.form = SY_FORM_VARARG, .vararg = {element, length}});
}

static bool add_elements(sy_query *query, sy_type_list *list, const sy_type *element,
                         int64_t count) {
    if (count > SY_TUPLE_LENGTH_LIMIT - (int64_t)list->count)
        return sy_types_fail(query, SY_FAULT_LIMIT, "a tuple type is longer than the limit of %d",
                             SY_TUPLE_LENGTH_LIMIT);
    while (count-- > 0)
        if (!sy_type_list_push(query, list, element)) return false;
    return true;
}

static bool add_vararg(sy_query *query, sy_type_list *list, const sy_type *vararg) {
    const sy_type *element = vararg->vararg.element, *length = vararg->vararg.length;
    int64_t count;
    if (length && sy_type_integer_value(query->known, length, &count))
        return add_elements(query, list, element, count);
    return (element == query->known->bottom && !length) || sy_type_list_push(query, list, vararg);
}

const sy_type *sy_types_tuple(sy_query *query, const sy_type *const *elements, uint32_t count) {
    const sy_known_types *known = query->known;
    sy_type_list list;
    SY_LIST_OPEN(list);
    bool valid = true;
    for (uint32_t index = 0; valid && index < count; index++) {
        const sy_type *element = elements[index];
        if (!element || element->form != SY_FORM_VARARG)
            valid = add_elements(query, &list, as_parameter(query, element), 1);
        else if (index == count - 1)
            valid = add_vararg(query, &list, element);
        else
            valid = sy_types_fail_expecting(query, known->tuple, known->type, element,
                                            "Vararg in non-final position");
    }
    bool empty = false;
    for (uint32_t index = 0; index < list.count; index++)
        empty = empty || list.items[index] == known->bottom;
    const sy_type *tuple = !valid ? NULL
                           : empty
                               ? known->bottom
                               : intern_data(query, known->tuple_family, list.items, list.count);
    SY_LIST_CLOSE(query, list);
    return tuple;
}

/* Nominal types */

static const sy_type *nominal_data(sy_query *query, const sy_type *type) {
    sy_type_list parts;
    SY_LIST_OPEN(parts);
    bool valid = true;
    for (uint32_t index = 0; valid && index < type->data.count; index++)
        valid =
            sy_type_list_push(query, &parts, sy_types_nominal(query, type->data.parameters[index]));
    const sy_type *nominal = valid ? sy_types_rebuild(query, type, parts.items) : NULL;
    SY_LIST_CLOSE(query, parts);
    return nominal;
}

static const sy_type *find_nominal(sy_query *query, const sy_type *type) {
    switch (type->form) {
    case SY_FORM_WITHIN: return query->known->int64;
    case SY_FORM_IS: return type->constant.type;
    case SY_FORM_SUBSET: return sy_types_nominal(query, type->subset.base);
    case SY_FORM_UNION: return sy_types_map_members(query, type, sy_types_nominal);
    case SY_FORM_WHERE:
        return sy_types_where(query, type->where.variable,
                              sy_types_nominal(query, type->where.body));
    case SY_FORM_VARARG:
        return sy_types_vararg(query, sy_types_nominal(query, type->vararg.element),
                               type->vararg.length);
    default: return nominal_data(query, type);
    }
}

const sy_type *sy_types_nominal(sy_query *query, const sy_type *type) {
    if (!type || !(type->flags & SY_TYPE_VALUE_DEPENDENT)) return type;
    sy_work_begin(query);
    const sy_type *nominal = sy_work_step(query) ? find_nominal(query, type) : NULL;
    return sy_work_end(query) ? nominal : NULL;
}
