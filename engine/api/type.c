/* Types from C: declarations, and the expressions that form types from others. */
#include "engine/api/boundary.h"

#include "engine/api/constructor.h"
#include "engine/dispatch/define/define.h"
#include "engine/object/builtin.h"
#include "engine/object/family.h"
#include "engine/object/world.h"

enum { MOST_FIELDS = 1 << 16 };

static sy_any value_of(sy_thread *thread, const sy_type *type) {
    return type ? sy_any_from_type(thread, type) : SY_NO_VALUE;
}

/* For what the type system made, which on failure has left a fault and thrown nothing. */
static sy_any value_or_fault(sy_thread *thread, const sy_type *type) {
    return type ? sy_any_from_type(thread, type) : sy_throw_fault(thread);
}

static const sy_type *import_type_or(sy_thread *thread, sy_value value, const sy_type *absent) {
    return value.kind == SY_VALUE_NONE ? absent : sy_api_import_type(thread, value);
}

/* Declarations */

static bool check_variables(sy_thread *thread, const sy_family *family, const sy_type *type) {
    const sy_type *closed = sy_types_rewrap(sy_thread_query(thread), type, family->wrapper);
    if (!closed) sy_throw_fault(thread);
    return closed && sy_api_require(thread, !(closed->flags & SY_TYPE_OPEN),
                                    "a type variable is not among the declaration's");
}

static bool set_fields(sy_thread *thread, sy_family *family, const sy_type_field *fields,
                       uint32_t count) {
    const sy_symbol **names = sy_heap_allocate(thread, count * sizeof *names);
    const sy_type **types = names ? sy_heap_allocate(thread, count * sizeof *types) : NULL;
    if (!types) return false;
    for (uint32_t i = 0; i < count; i++) {
        names[i] = sy_api_import_name(thread, fields[i].name);
        types[i] = names[i] ? sy_api_import_type(thread, fields[i].type) : NULL;
        if (!types[i] ||
            !sy_api_require(thread, types[i]->form != SY_FORM_VARARG,
                            "a field cannot be a Vararg") ||
            !check_variables(thread, family, types[i]))
            return false;
        for (uint32_t j = 0; j < i; j++)
            if (!sy_api_require(thread, names[j] != names[i], "two fields have one name"))
                return false;
    }
    family->assigned_fields = count;
    if (sy_types_set_fields(sy_thread_query(thread), family, names, types, count)) return true;
    sy_throw_fault(thread);
    return false;
}

static bool check_mirror(sy_thread *thread, const sy_type *type, const sy_type_declaration *given) {
    const sy_layout *layout = sy_api_plain_layout(thread, type);
    if (!layout) return false;
    for (uint32_t i = 0; i < layout->field_count; i++) {
        const sy_type_field *field = &given->fields[i];
        if (layout->fields[i].offset == field->offset) continue;
        sy_throw_message(thread, "ArgumentError", "%s.%s lies at offset %u, but at %zu in C",
                         given->name, field->name, layout->fields[i].offset, field->offset);
        return false;
    }
    if (layout->size == given->mirrored_size) return true;
    sy_throw_message(thread, "ArgumentError", "%s takes %u bytes, but %zu in C", given->name,
                     layout->size, given->mirrored_size);
    return false;
}

static sy_family *make_family(sy_thread *thread, const sy_type_declaration *given) {
    static const uint32_t flags[] = {[SY_DECLARE_STRUCT] = 0,
                                     [SY_DECLARE_MUTABLE_STRUCT] = SY_FAMILY_MUTABLE,
                                     [SY_DECLARE_ABSTRACT] = SY_FAMILY_ABSTRACT};
    bool is_abstract = given->as == SY_DECLARE_ABSTRACT;
    if (!sy_api_require(thread, (unsigned)given->as <= SY_DECLARE_ABSTRACT, "unknown `as`") ||
        !sy_api_require(thread, given->fields || !given->field_count, "`fields` is NULL") ||
        !sy_api_require(thread, given->field_count <= (is_abstract ? 0 : MOST_FIELDS),
                        "there are too many fields for such a type"))
        return NULL;
    const sy_symbol *name = sy_api_import_name(thread, given->name);
    const sy_type *super = name ? import_type_or(thread, given->super, thread->known->any) : NULL;
    const sy_type **variables =
        super ? sy_api_import_variables(thread, given->variables, given->variable_count) : NULL;
    if (!variables) return NULL;
    sy_family *family = sy_family_declare(thread, thread->engine->main, name, flags[given->as],
                                          variables, (uint32_t)given->variable_count);
    if (!family || !check_variables(thread, family, super) ||
        !sy_family_set_super(thread, family, super))
        return NULL;
    if (is_abstract) return family;
    return set_fields(thread, family, given->fields, (uint32_t)given->field_count) ? family : NULL;
}

static const sy_type *declare(sy_thread *thread, const sy_type_declaration *hosts) {
    sy_type_declaration given;
    if (!sy_api_require(thread, sy_api_read_sized(&given, sizeof given, hosts),
                        "a sy_type_declaration is NULL or has the wrong size"))
        return NULL;
    sy_family *family = make_family(thread, &given);
    if (!family || (given.mirrored_size && !check_mirror(thread, family->wrapper, &given)))
        return NULL;
    sy_transaction transaction;
    sy_transaction_begin(thread, &transaction);
    const sy_type *type = sy_family_bind(thread, family);
    bool is_new_struct = type == family->wrapper && given.as != SY_DECLARE_ABSTRACT;
    if (is_new_struct && !sy_constructors_define(thread, family)) type = NULL;
    sy_transaction_end(thread, &transaction, type);
    return type;
}

sy_status sy_type_declare(sy_engine *engine, const sy_type_declaration *declaration,
                          sy_value *type) {
    sy_api_clear(type);
    SY_API_ENTER(thread, engine);
    return sy_api_return(thread, value_of(thread, declare(thread, declaration)), type);
}

/* Expressions. Where the language has a builtin, that checks the operands. */

static sy_any make_variable(sy_thread *thread, const char *name, sy_value lower, sy_value upper) {
    const sy_symbol *symbol = sy_api_import_name(thread, name);
    const sy_type *low = symbol ? import_type_or(thread, lower, thread->known->bottom) : NULL;
    const sy_type *high = low ? import_type_or(thread, upper, thread->known->any) : NULL;
    if (!high) return SY_NO_VALUE;
    /* Source nests less deeply than this, so each variable is unlike any other. */
    enum { FIRST_LEVEL = 1 << 16 };
    int64_t level = FIRST_LEVEL + thread->engine->host->variable_count++;
    sy_any operands[] = {sy_any_symbol(thread, symbol), sy_any_from_type(thread, low),
                         sy_any_from_type(thread, high), sy_any_integer(thread, level)};
    return sy_builtin_call(thread, sy_builtin_find(thread, "type_variable"), operands, 4);
}

sy_status sy_type_variable(sy_engine *engine, const char *name, sy_value lower, sy_value upper,
                           sy_value *variable) {
    sy_api_clear(variable);
    SY_API_ENTER(thread, engine);
    return sy_api_return(thread, make_variable(thread, name, lower, upper), variable);
}

static sy_status combine(sy_engine *engine, const char *native, sy_value left, sy_value right,
                         sy_value *type) {
    sy_api_clear(type);
    SY_API_ENTER(thread, engine);
    const sy_any *operands = sy_api_import_all(thread, (sy_value[]){left, right}, 2, 0);
    if (!operands) return sy_api_leave(thread, false);
    const sy_builtin *builtin = sy_builtin_find(thread, native);
    return sy_api_return(thread, sy_builtin_call(thread, builtin, operands, 2), type);
}

sy_status sy_type_where(sy_engine *engine, sy_value body, sy_value variable, sy_value *type) {
    return combine(engine, "where", variable, body, type);
}

sy_status sy_type_subset(sy_engine *engine, sy_value base, sy_value predicate, sy_value *type) {
    return combine(engine, "subset", base, predicate, type);
}

/* Leaves the engine. */
static sy_status apply(sy_thread *thread, sy_any head, const sy_value *parameters, size_t count,
                       sy_value *type) {
    sy_any *operands = head.type ? sy_api_import_all(thread, parameters, count, 1) : NULL;
    if (!operands) return sy_api_leave(thread, false);
    operands[0] = head;
    const sy_builtin *builtin = sy_builtin_get(thread, SY_BUILTIN_APPLY_TYPE);
    return sy_api_return(thread, sy_builtin_call(thread, builtin, operands, 1 + (uint32_t)count),
                         type);
}

sy_status sy_type_apply(sy_engine *engine, sy_value head, const sy_value *parameters, size_t count,
                        sy_value *type) {
    sy_api_clear(type);
    SY_API_ENTER(thread, engine);
    return apply(thread, sy_api_import(thread, head), parameters, count, type);
}

sy_status sy_type_union(sy_engine *engine, const sy_value *members, size_t count, sy_value *type) {
    sy_api_clear(type);
    SY_API_ENTER(thread, engine);
    bool are_types = sy_api_import_types(thread, members, count, 0);
    sy_any head = are_types ? value_of(thread, thread->known->union_kind) : SY_NO_VALUE;
    return apply(thread, head, members, count, type);
}

sy_status sy_type_tuple(sy_engine *engine, const sy_value *elements, size_t count, sy_value *type) {
    sy_api_clear(type);
    SY_API_ENTER(thread, engine);
    return apply(thread, value_of(thread, thread->known->tuple), elements, count, type);
}

sy_status sy_type_within(sy_engine *engine, int64_t low, int64_t high, sy_value *type) {
    sy_api_clear(type);
    SY_API_ENTER(thread, engine);
    const sy_type *range = sy_types_within(sy_thread_query(thread), low, high);
    return sy_api_return(thread, value_or_fault(thread, range), type);
}

/* Protocols */

sy_status sy_type_protocol(sy_engine *engine, const char *name, const sy_value *supers,
                           size_t count, sy_value *protocol) {
    sy_api_clear(protocol);
    SY_API_ENTER(thread, engine);
    const sy_symbol *symbol = sy_api_import_name(thread, name);
    const sy_type **types = symbol ? sy_api_import_types(thread, supers, count, 0) : NULL;
    if (!types) return sy_api_leave(thread, false);
    const sy_type *made = sy_protocol_define(thread, engine->main, symbol, types, (uint32_t)count);
    return sy_api_return(thread, value_of(thread, made), protocol);
}

sy_status sy_type_implement(sy_engine *engine, sy_value type, sy_value protocol) {
    SY_API_ENTER(thread, engine);
    const sy_type **types = sy_api_import_types(thread, (sy_value[]){type, protocol}, 2, 0);
    return sy_api_leave(thread, types && sy_protocol_implement(thread, types[0], types + 1, 1));
}
