/* Compares a row with a signature by the names of families, whose types may not exist yet. */
#include "engine/prelude/loader/method_filter.h"

static bool descends_from(const sy_thread *thread, const sy_family *family, uint32_t name) {
    for (; !sy_catalog_spells(thread->engine->prelude, name, family->name);
         family = family->super->data.family) {
        if (family == thread->known->any->data.family) return false;
    }
    return true;
}

static bool may_fit(const sy_thread *thread, const sy_type *argument, sy_indexed_family wanted) {
    const sy_known_types *known = thread->known;
    const sy_family *family = argument->data.family;
    if (family != known->type_family && family->flags & SY_FAMILY_ABSTRACT) return true;
    if (!wanted.is_in_type) return descends_from(thread, family, wanted.name);
    if (family != known->type_family) return argument->flags & SY_TYPE_KIND;
    const sy_type *type = sy_types_unwrap(argument->data.parameters[0]);
    return !wanted.name || type->form != SY_FORM_DATA ||
           descends_from(thread, type->data.family, wanted.name);
}

static bool may_fit_one(const sy_thread *thread, const sy_type *argument, sy_index_rows rows) {
    argument = sy_types_unwrap(argument);
    if (argument->form == SY_FORM_UNION) {
        for (uint32_t i = 0; i < argument->join.count; i++)
            if (may_fit_one(thread, argument->join.members[i], rows)) return true;
        return false;
    }
    if (argument->form != SY_FORM_DATA) return true;
    for (uint32_t i = 0; i < rows.count; i++)
        if (may_fit(thread, argument, thread->engine->prelude->families[rows.first + i]))
            return true;
    return false;
}

bool sy_indexed_method_may_take(const sy_thread *thread, const sy_indexed_statement *method,
                                const sy_type *signature) {
    const sy_type *tuple = sy_types_unwrap(signature);
    if (tuple->form != SY_FORM_DATA || tuple->data.family != thread->known->tuple_family)
        return true;
    uint32_t count = tuple->data.count;
    bool is_open = count > 0 && tuple->data.parameters[count - 1]->form == SY_FORM_VARARG;
    count -= is_open;
    if (count < method->required_count && !is_open) return false;
    if (count > method->required_count && !method->takes_more) return false;
    for (uint32_t i = 0; i < count && i < SY_INDEXED_PARAMETERS; i++) {
        if (method->families[i].count > 0 &&
            !may_fit_one(thread, tuple->data.parameters[i], method->families[i]))
            return false;
    }
    return true;
}

static bool narrows_any(const sy_thread *thread, const sy_indexed_statement *method,
                        const sy_type *tuple) {
    for (uint32_t i = 0; i < tuple->data.count && i < SY_INDEXED_PARAMETERS; i++)
        if (method->families[i].count > 0 && tuple->data.parameters[i] == thread->known->any)
            return true;
    return false;
}

bool sy_prelude_branches_widely(const sy_thread *thread, const sy_type *signature) {
    enum { MANY = 12 };
    if (signature->form != SY_FORM_DATA || signature->flags & SY_TYPE_DISPATCH ||
        !signature->data.count)
        return false;
    const sy_type *callee = signature->data.parameters[0];
    if (callee->form != SY_FORM_DATA || !(callee->data.family->flags & SY_FAMILY_FUNCTION) ||
        callee->data.family->module != thread->engine->base)
        return false;
    const sy_indexed_name *owner = sy_catalog_find(thread, callee->data.family->name);
    uint32_t count = 0;
    for (uint32_t i = 0; owner && i < owner->methods.count && count < MANY; i++) {
        const sy_indexed_statement *method =
            &thread->engine->prelude->statements[owner->methods.first + i];
        count += narrows_any(thread, method, signature) &&
                 sy_indexed_method_may_take(thread, method, signature);
    }
    return count == MANY;
}
