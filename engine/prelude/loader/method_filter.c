/* Compares a sketch with a signature by the names of families, whose types may not exist yet. */
#include "engine/prelude/loader/method_filter.h"

static bool descends_from(const sy_known_types *known, const sy_family *family,
                          const sy_symbol *name) {
    for (; family->name != name; family = family->super->data.family) {
        if (family == known->any->data.family) return false;
    }
    return true;
}

static bool may_fit(const sy_known_types *known, const sy_type *argument, const sy_symbol *name,
                    bool is_in_type) {
    argument = sy_types_unwrap(argument);
    if (!name || argument->form != SY_FORM_DATA) return true;
    const sy_family *family = argument->data.family;
    if (family != known->type_family && family->flags & SY_FAMILY_ABSTRACT) return true;
    if (!is_in_type) return descends_from(known, family, name);
    if (family != known->type_family) return argument->flags & SY_TYPE_KIND;
    const sy_type *type = sy_types_unwrap(argument->data.parameters[0]);
    return type->form != SY_FORM_DATA || type->data.family->name == name;
}

bool sy_sketch_may_take(const sy_known_types *known, const sy_sketch *sketch,
                        const sy_type *signature) {
    const sy_type *tuple = sy_types_unwrap(signature);
    if (tuple->form != SY_FORM_DATA || tuple->data.family != known->tuple_family) return true;
    uint32_t count = tuple->data.count;
    bool is_open = count > 0 && tuple->data.parameters[count - 1]->form == SY_FORM_VARARG;
    count -= is_open;
    if (count < sketch->required_count && !is_open) return false;
    if (count > sketch->required_count && !sketch->takes_more) return false;
    for (uint32_t i = 0; i < count && i < SY_OUTLINE_PARAMETERS; i++) {
        if (!may_fit(known, tuple->data.parameters[i], sketch->families[i], sketch->is_in_type[i]))
            return false;
    }
    return true;
}
