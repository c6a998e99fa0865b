/* The rules on the operands of the builtins that work on fields and on memory. */
#include "engine/object/builtin_rules.h"

#include <string.h>

#include "engine/object/family.h"

int64_t sy_field_select(const sy_known_types *known, const sy_type *type, uint64_t count,
                        sy_any selector) {
    if (selector.type == known->int64) return selector.bits - 1 < count ? selector.integer - 1 : -1;
    if (selector.type != known->symbol) return -1;
    int32_t index = sy_field_index(type, selector.symbol);
    return (uint64_t)index < count ? index : -1;
}

bool sy_field_is_assignable(const sy_family *family, uint32_t index) {
    return !sy_field_is_constant(family, index) &&
           !(family->flags & SY_FAMILY_PRELUDE && sy_family_is_named(family, "Array"));
}

/* The engine's own objects, such as Strings, look like mutable structs without fields. */
bool sy_type_is_made_of_fields(const sy_type *type) {
    const sy_layout *layout = sy_layout_known(type);
    if (layout->storage != SY_STORE_REFERENCE) return layout->storage == SY_STORE_STRUCT;
    return layout->field_count > 0 || !(type->data.family->flags & SY_FAMILY_PRELUDE);
}

uint32_t sy_type_required_fields(const sy_type *type) {
    const sy_family *family = type->data.family;
    return family->field_count > 0 ? family->assigned_fields : sy_layout_known(type)->field_count;
}

const sy_type *sy_memory_element_type(const sy_engine *engine, const sy_type *type) {
    bool is_memory = type->flags & SY_TYPE_CONCRETE &&
                     type->data.family == engine->core.memory->where.body->data.family;
    return is_memory ? type->data.parameters[0] : NULL;
}

bool sy_memory_is_prefilled(const sy_type *element) {
    if (element->form != SY_FORM_UNION) return false;
    for (uint32_t i = 0; i < element->join.count; i++)
        if (sy_layout_known(element->join.members[i])->has_references) return false;
    return true;
}

const sy_layout *sy_memory_layout(sy_thread *thread, const sy_type *element) {
    for (uint32_t i = 0; element->form == SY_FORM_UNION && i < element->join.count; i++)
        if (!sy_layout_of(thread, element->join.members[i])) return NULL;
    return sy_layout_of(thread, element);
}
