/*
 * Finds a static parameter that one argument settles, in a call whose other arguments are vague.
 *
 * Must preserve:
 *  - Only an invariant parameter or a tuple's length is read, so every call that reaches the
 *    method agrees with the answer. Whether any does is not asked.
 */
#include "engine/dispatch/table/declaration.h"
#include "jit/inference/inference.h"

static bool is_plain_data(const sy_known_types *known, const sy_type *type) {
    return type->form == SY_FORM_DATA && type->data.family != known->tuple_family &&
           !(type->flags & SY_TYPE_KIND);
}

/* What stands in `actual` where `declared`, which is to equal it, has `variable`; or NULL. */
static const sy_type *counterpart(const sy_known_types *known, const sy_type *declared,
                                  const sy_type *actual, const sy_type *variable) {
    if (declared == variable) return actual;
    if (!is_plain_data(known, declared) || !is_plain_data(known, actual) ||
        declared->data.family != actual->data.family)
        return NULL;
    const sy_type *found = NULL;
    for (uint32_t i = 0; !found && i < declared->data.count; i++)
        found =
            counterpart(known, declared->data.parameters[i], actual->data.parameters[i], variable);
    return found;
}

static const sy_type *settled_by(sy_analysis *analysis, const sy_type *declared,
                                 const sy_type *argument, const sy_type *variable) {
    const sy_known_types *known = analysis->known;
    sy_query *query = sy_thread_query(analysis->thread);
    while (declared->form == SY_FORM_WHERE && declared->where.variable != variable)
        declared = declared->where.body;
    if (declared->form != SY_FORM_DATA || argument->form != SY_FORM_DATA ||
        !sy_types_descends(argument->data.family, declared->data.family))
        return NULL;
    int32_t length = sy_tuple_length(known, argument);
    if (length >= 0 && declared->data.family == known->tuple_family && declared->data.count == 1) {
        const sy_type *rest = declared->data.parameters[0];
        bool is_counted = rest->form == SY_FORM_VARARG && rest->vararg.length == variable;
        return is_counted ? sy_types_integer(query, length) : NULL;
    }
    if (!is_plain_data(known, argument)) return NULL;
    while (argument && argument->data.family != declared->data.family)
        argument = sy_types_super(query, argument);
    return argument ? counterpart(known, declared, argument, variable) : NULL;
}

const sy_type *sy_settled_static(sy_analysis *analysis, const sy_method *method, uint32_t index,
                                 const sy_estimate *arguments, uint32_t count) {
    const sy_declaration *declaration = method->declaration;
    if (index >= declaration->types.variable_count) return NULL;
    for (uint32_t i = 0; i < count && i < declaration->positional_count; i++) {
        const sy_type *found =
            settled_by(analysis, sy_declaration_parameter(analysis->known, declaration, i),
                       arguments[i].type, declaration->types.variables[index]);
        if (found && !(found->flags & SY_TYPE_OPEN)) return found;
    }
    return NULL;
}
