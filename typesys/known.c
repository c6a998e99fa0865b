/* The types that every universe starts with. */
#include <string.h>

#include "typesys/universe.h"

static const sy_symbol *symbol(sy_query *query, const char *name) {
    return sy_types_symbol(query, name, strlen(name));
}

static const sy_type *variable(sy_query *query, const char *name, const sy_type *upper,
                               uint32_t level) {
    return sy_types_variable(query, symbol(query, name), query->known->bottom, upper, level);
}

static sy_family *declare(sy_query *query, const char *name, uint32_t flags,
                          const sy_type *const *parameters, uint32_t count) {
    flags |= SY_FAMILY_PRELUDE | SY_FAMILY_KNOWN;
    sy_family *family = sy_types_declare(query, symbol(query, name), flags, parameters, count);
    if (family) family->fields_known = true;
    return family;
}

static const sy_type *declare_plain(sy_query *query, const char *name, uint32_t flags,
                                    const sy_type *super, uint32_t size) {
    sy_family *family = super ? declare(query, name, flags, NULL, 0) : NULL;
    if (!family) return NULL;
    family->super = super;
    family->primitive_size = size;
    return family->wrapper;
}

static bool declare_roots(sy_query *query, sy_known_types *known) {
    known->bottom = sy_types_intern(query, &(sy_type){.form = SY_FORM_BOTTOM});
    sy_family *any = declare(query, "Any", SY_FAMILY_ABSTRACT, NULL, 0);
    if (!any || !known->bottom) return false;
    known->any = any->super = any->wrapper;

    /* Tuple{} must be recognized as a tuple when it is made, so its family comes first. */
    sy_family *tuple = sy_types_allocate(query, sizeof *tuple);
    const sy_symbol *name = symbol(query, "Tuple");
    if (!tuple || !name) return false;
    *tuple = (sy_family){.name = name,
                         .hash = name->hash,
                         .super = known->any,
                         .flags = SY_FAMILY_PRELUDE | SY_FAMILY_KNOWN};
    known->tuple_family = tuple;
    const sy_type *rest = sy_types_vararg(query, known->any, NULL);
    known->tuple = tuple->wrapper = sy_types_tuple(query, &rest, 1);
    known->empty_tuple = sy_types_tuple(query, NULL, 0);
    return known->tuple && known->empty_tuple;
}

static bool declare_parametric(sy_query *query, sy_known_types *known) {
    const sy_type *unbounded = variable(query, "T", known->any, 0);
    const sy_type *named[] = {variable(query, "names", known->any, 0),
                              variable(query, "T", known->tuple, 1)};
    known->type_family = declare(query, "Type", SY_FAMILY_ABSTRACT, &unbounded, 1);
    known->named_tuple_family = declare(query, "NamedTuple", 0, named, 2);
    sy_family *writable =
        declare(query, "Rw", SY_FAMILY_ABSTRACT | SY_FAMILY_WRITABLE, &unbounded, 1);
    if (!known->type_family || !known->named_tuple_family || !writable) return false;
    known->type = known->type_family->wrapper;
    known->named_tuple = known->named_tuple_family->wrapper;
    known->writable = writable->wrapper;
    return true;
}

static bool declare_kinds(sy_query *query, sy_known_types *known) {
    const uint32_t kind = SY_FAMILY_KIND | SY_FAMILY_MUTABLE;
    const sy_type *some_type = known->type->where.body;
    known->data_kind = declare_plain(query, "DataType", kind, some_type, 0);
    known->where_kind = declare_plain(query, "UnionAll", kind, some_type, 0);
    known->union_kind = declare_plain(query, "Union", kind, some_type, 0);
    known->bottom_kind =
        declare_plain(query, "TypeofBottom", kind, sy_types_type_of(query, known->bottom), 0);
    known->variable_kind = declare_plain(query, "TypeVar", SY_FAMILY_MUTABLE, known->any, 0);
    known->vararg_kind = declare_plain(query, "TypeofVararg", SY_FAMILY_MUTABLE, known->any, 0);
    return !query->halted;
}

static bool declare_values(sy_query *query, sy_known_types *known) {
#define X(field, name, super)                                                                      \
    known->field = declare_plain(query, name, SY_FAMILY_ABSTRACT, known->super, 0);
    SY_BASIC_TYPES(X)
#undef X
#define X(field, name, super, size)                                                                \
    known->field = declare_plain(query, name, SY_FAMILY_PRIMITIVE, known->super, size);
    SY_PRIMITIVE_TYPES(X)
#undef X
    known->string = declare_plain(query, "String", SY_FAMILY_MUTABLE, known->abstract_string, 0);
    known->symbol = declare_plain(query, "Symbol", SY_FAMILY_MUTABLE, known->any, 0);
    known->nothing = declare_plain(query, "Nothing", 0, known->any, 0);
    return !query->halted;
}

bool sy_types_declare_known(sy_query *query, sy_known_types *known) {
    sy_work_begin(query);
    bool done = declare_roots(query, known) && declare_parametric(query, known) &&
                declare_kinds(query, known) && declare_values(query, known);
    return sy_work_end(query) && done;
}
