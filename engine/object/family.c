/* Declares families of types, functions and subsets. */
#include "engine/object/family.h"

#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/binding.h"
#include "engine/object/load.h"
#include "engine/object/state.h"

/* Families */

sy_family *sy_family_declare(sy_thread *thread, sy_module *module, const sy_symbol *name,
                             uint32_t flags, const sy_type *const *parameters, uint32_t count) {
    if (!name) return NULL;
    if (module == thread->engine->base) flags |= SY_FAMILY_PRELUDE;
    sy_family *family = sy_types_declare(sy_thread_query(thread), name, flags, parameters, count);
    if (!family) {
        sy_throw_fault(thread);
        return NULL;
    }
    family->module = module;
    if (module && !(flags & SY_FAMILY_PRELUDE)) family->home = sy_module_name(module);
    return family;
}

bool sy_family_set_super(sy_thread *thread, sy_family *family, const sy_type *super) {
    if (sy_types_set_super(sy_thread_query(thread), family, super)) return true;
    sy_throw_fault(thread);
    return false;
}

/* Two declarations of one name, whose mentions of themselves count as equal. */
typedef struct {
    const sy_family *old, *fresh;
} twins;

static bool same_spelling(twins pair, const sy_type *old, const sy_type *fresh);

static bool same_spellings(twins pair, const sy_type *const *old, const sy_type *const *fresh,
                           uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (!same_spelling(pair, old[i], fresh[i])) return false;
    }
    return true;
}

static bool same_spelling(twins pair, const sy_type *old, const sy_type *fresh) {
    if (old == fresh) return true;
    if (!old || !fresh || old->form != fresh->form) return false;
    switch (old->form) {
    case SY_FORM_DATA:
        return (old->data.family == fresh->data.family ||
                (old->data.family == pair.old && fresh->data.family == pair.fresh)) &&
               old->data.count == fresh->data.count &&
               same_spellings(pair, old->data.parameters, fresh->data.parameters, old->data.count);
    case SY_FORM_UNION:
        return old->join.count == fresh->join.count &&
               same_spellings(pair, old->join.members, fresh->join.members, old->join.count);
    case SY_FORM_WHERE:
        return same_spelling(pair, old->where.variable, fresh->where.variable) &&
               same_spelling(pair, old->where.body, fresh->where.body);
    case SY_FORM_VARIABLE:
        return old->variable.name == fresh->variable.name &&
               same_spelling(pair, old->variable.lower, fresh->variable.lower) &&
               same_spelling(pair, old->variable.upper, fresh->variable.upper);
    case SY_FORM_VARARG:
        return same_spelling(pair, old->vararg.element, fresh->vararg.element) &&
               same_spelling(pair, old->vararg.length, fresh->vararg.length);
    default: return false;
    }
}

static bool same_declaration(const sy_family *old, const sy_family *fresh) {
    twins pair = {old, fresh};
    if (old->name != fresh->name || old->module != fresh->module || old->flags != fresh->flags ||
        old->primitive_size != fresh->primitive_size || old->field_count != fresh->field_count ||
        old->parameter_count != fresh->parameter_count ||
        old->assigned_fields != fresh->assigned_fields)
        return false;
    for (uint32_t i = 0; i < old->field_count; i++) {
        if (old->field_names[i] != fresh->field_names[i] ||
            sy_field_is_constant(old, i) != sy_field_is_constant(fresh, i))
            return false;
    }
    return same_spelling(pair, old->super, fresh->super) &&
           same_spellings(pair, old->parameters, fresh->parameters, old->parameter_count) &&
           same_spellings(pair, old->field_types, fresh->field_types, old->field_count);
}

const sy_type *sy_family_bind(sy_thread *thread, sy_family *family) {
    sy_binding *binding = sy_module_binding(thread, family->module, family->name);
    if (!binding || !sy_family_check_stack(thread, family)) return NULL;
    sy_any present = sy_binding_read(thread, binding);
    bool replaces = false;
    if (present.type && sy_any_is_type(present)) {
        const sy_type *body = sy_types_unwrap(present.as_type);
        if (body->form == SY_FORM_DATA && same_declaration(body->data.family, family))
            return sy_binding_claim(thread, binding) ? present.as_type : NULL;
        const sy_load *load = sy_load_current(thread);
        replaces = load && load->mode == SY_LOAD_PROMPT && binding->is_constant;
    }
    sy_any made = sy_any_from_type(thread, family->wrapper);
    return (replaces ? sy_binding_replace : sy_binding_define)(thread, binding, made)
               ? family->wrapper
               : NULL;
}

/* Functions */

sy_any sy_function_make(sy_thread *thread, sy_module *module, const sy_symbol *name) {
    sy_family *family = sy_family_declare(thread, module, name, SY_FAMILY_FUNCTION, NULL, 0);
    if (!family || !sy_family_set_super(thread, family, thread->known->function))
        return SY_NO_VALUE;
    return sy_any_singleton(thread, family->wrapper);
}

bool sy_binding_names_function(const sy_binding *binding) {
    const sy_family *family = binding->is_constant ? binding->value.type->data.family : NULL;
    return family && family->flags & SY_FAMILY_FUNCTION && family->module == binding->module &&
           family->name == binding->name;
}

static sy_any bind_new_function(sy_thread *thread, sy_binding *binding) {
    sy_any function = sy_function_make(thread, binding->module, binding->name);
    return function.type && sy_binding_define(thread, binding, function) ? function : SY_NO_VALUE;
}

static sy_any declare_function(sy_thread *thread, sy_binding *binding) {
    if (sy_binding_is_stale(thread, binding)) {
        if (!sy_binding_names_function(binding)) return bind_new_function(thread, binding);
        if (!sy_binding_claim(thread, binding)) return SY_NO_VALUE;
    }
    const sy_binding *owner = sy_binding_peek(thread, binding);
    if (!owner) return SY_NO_VALUE;
    sy_any value = sy_binding_read(thread, owner);
    /* A type needs no import. But `a => b = c` is a slip, and would replace Pair's constructor. */
    bool is_pair_arrow = strcmp(binding->name->text, "=>") == 0;
    if (owner->is_constant &&
        (owner == binding || binding->is_imported || (sy_any_is_type(value) && !is_pair_arrow)))
        return value;
    if (owner == binding && value.type)
        return sy_throw_message(thread, "ErrorException",
                                "cannot define function %s; it already has a value",
                                binding->name->text);
    if (owner != binding && (binding->owner || is_pair_arrow))
        return sy_throw_message(thread, "ErrorException",
                                "invalid method definition in %s: function %s.%s must be "
                                "explicitly imported to be extended",
                                sy_module_name(binding->module)->text,
                                sy_module_name(owner->module)->text, owner->name->text);
    return bind_new_function(thread, binding);
}

sy_any sy_function_declare(sy_thread *thread, sy_module *module, const sy_symbol *name) {
    sy_binding *binding = sy_module_binding(thread, module, name);
    if (!binding) return SY_NO_VALUE;
    sy_thread_lock(thread);
    sy_any function = declare_function(thread, binding);
    sy_thread_unlock(thread);
    return function;
}

/* Subsets */

static const sy_any *intern_predicate(sy_thread *thread, sy_any predicate) {
    sy_any key = {.bits = sy_any_identity_hash(predicate) | UINT64_C(1) << 63}; /* no address */
    void **list =
        sy_address_map_place_link(thread, &thread->engine->objects->predicates, key.pointer);
    if (!list) return NULL;
    for (const sy_kept_predicate *kept = *list; kept; kept = kept->next) {
        sy_any same = sy_any_same(thread, kept->value, predicate);
        if (!same.type || same.bits) return same.type ? &kept->value : NULL;
    }
    sy_kept_predicate *added = sy_heap_allocate(thread, sizeof *added);
    if (!added) return NULL;
    *added = (sy_kept_predicate){predicate, *list};
    *list = added;
    return &added->value;
}

const sy_type *sy_subset_make(sy_thread *thread, const sy_type *base, sy_any predicate) {
    sy_thread_lock(thread);
    const sy_any *token = intern_predicate(thread, predicate);
    sy_thread_unlock(thread);
    if (!token) return NULL;
    const sy_type *subset = sy_types_subset(sy_thread_query(thread), base, token);
    if (!subset) sy_throw_fault(thread);
    return subset;
}

sy_any sy_subset_predicate(const sy_type *subset) {
    return *(const sy_any *)subset->subset.predicate;
}
