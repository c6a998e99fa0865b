/*
 * Layouts: where each field of a type lies, worked out once for each type.
 *
 * A struct is kept behind a pointer when it is mutable, when its declaration
 * could make it contain itself, or when no word of it shows whether it is set.
 * The first two follow from the family alone, so laying out a field never leads
 * back to the type that holds it, and the order of the questions does not matter.
 *
 * Invariant: once a struct has its layout, so has each of its fields' types,
 * except perhaps one that is kept behind a pointer.
 */
#include <string.h>

#include "engine/object/builtin_rules.h"
#include "engine/object/error.h"
#include "engine/object/family.h"
#include "engine/object/state.h"

/* The most bytes that the fields of one value may take. */
#define OBJECT_SIZE_LIMIT (UINT32_C(1) << 28)

static const sy_layout any_layout = {.storage = SY_STORE_ANY,
                                     .size = sizeof(sy_any),
                                     .alignment = _Alignof(sy_any),
                                     .has_references = true};

static const sy_layout pointer_layout = {.storage = SY_STORE_REFERENCE,
                                         .size = sizeof(void *),
                                         .alignment = _Alignof(void *),
                                         .has_references = true};

/* Whether a field of `family` may depend on a parameter. A tuple's fields are its parameters. */
static bool shapes_fields(const sy_family *family, uint32_t parameter) {
    if (family->flags & SY_FAMILY_KNOWN || !family->fields_known) return true;
    for (uint32_t i = 0; i < family->field_count; i++) {
        if (sy_types_mentions(family->field_types[i], family->parameters[parameter])) return true;
    }
    return false;
}

/* Whether a value of `type` could hold one of `family` without a mutable object in between. */
static bool may_embed(const sy_type *type, const sy_family *family) {
    switch (type->form) {
    case SY_FORM_DATA:
        if (type->data.family == family) return true;
        if (type->data.family->flags & (SY_FAMILY_MUTABLE | SY_FAMILY_ABSTRACT)) return false;
        for (uint32_t i = 0; i < type->data.count; i++) {
            if (shapes_fields(type->data.family, i) && may_embed(type->data.parameters[i], family))
                return true;
        }
        return false;
    case SY_FORM_UNION:
        for (uint32_t i = 0; i < type->join.count; i++) {
            if (may_embed(type->join.members[i], family)) return true;
        }
        return false;
    case SY_FORM_WHERE: return may_embed(type->where.body, family);
    case SY_FORM_VARARG: return may_embed(type->vararg.element, family);
    default: return false;
    }
}

static bool is_always_pointer(const sy_type *type) {
    const sy_family *family = type->data.family;
    if (family->flags & SY_FAMILY_MUTABLE) return true;
    for (uint32_t i = 0; i < family->field_count; i++) {
        if (may_embed(family->field_types[i], family)) return true;
    }
    return false;
}

/* The tuple of Symbols that names the fields of a NamedTuple type, or NULL. */
static const sy_type *tuple_of_names(const sy_type *type) {
    const sy_family *family = type->data.family;
    if (!(family->flags & SY_FAMILY_KNOWN) || !sy_family_is_named(family, "NamedTuple"))
        return NULL;
    const sy_type *names = type->data.parameters[0];
    return names->form == SY_FORM_CONSTANT ? names : NULL;
}

const sy_symbol *sy_field_name(const sy_type *type, uint32_t index) {
    const sy_family *family = type->data.family;
    if (index < family->field_count) return family->field_names[index];
    const sy_type *names = tuple_of_names(type);
    if (!names || index >= names->constant.size / sizeof(sy_symbol *)) return NULL;
    return sy_type_symbol(names, index);
}

int32_t sy_field_index(const sy_type *type, const sy_symbol *name) {
    const sy_family *family = type->data.family;
    for (uint32_t i = 0; i < family->field_count; i++) {
        if (family->field_names[i] == name) return (int32_t)i;
    }
    const sy_type *names = tuple_of_names(type);
    for (uint32_t i = 0; names && i < names->constant.size / sizeof name; i++) {
        if (sy_type_symbol(names, i) == name) return (int32_t)i;
    }
    return -1;
}

/* The tuple type that lists the fields of a Tuple or NamedTuple type; NULL for a struct. */
static const sy_type *field_tuple(const sy_thread *thread, const sy_type *type) {
    if (type->data.family == thread->known->tuple_family) return type;
    if (type->data.family != thread->known->named_tuple_family) return NULL;
    return type->data.parameters[1];
}

static uint64_t round_up(uint64_t size, uint32_t alignment) {
    return (size + alignment - 1) / alignment * alignment;
}

static const sy_layout *field_form(sy_thread *thread, const sy_type *type) {
    if (!(type->flags & SY_TYPE_CONCRETE)) return sy_layout_of(thread, type);
    if (!sy_family_check_stack(thread, type->data.family)) return NULL;
    return is_always_pointer(type) ? &pointer_layout : sy_layout_of(thread, type);
}

/* Fills in the fields, and describes the object as if it were stored inline. */
static bool place_fields(sy_thread *thread, const sy_type *type, sy_layout *layout) {
    const sy_type *tuple = field_tuple(thread, type);
    uint32_t assigned = tuple ? layout->field_count : type->data.family->assigned_fields;
    uint64_t size = 0, filled = 0;
    for (uint32_t i = 0; i < layout->field_count; i++) {
        const sy_type *declared =
            tuple ? tuple->data.parameters[i] : sy_types_field(sy_thread_query(thread), type, i);
        if (!declared) return sy_throw_fault(thread).type;
        const sy_layout *form = field_form(thread, declared);
        if (!form) return false;
        /* Only an aligned pair is sure to move in one piece when threads race. */
        bool is_shared_pair = form->storage == SY_STORE_ANY &&
                              type->data.family->flags & SY_FAMILY_MUTABLE &&
                              thread->engine->objects && thread->engine->objects->pool;
        size = round_up(size, is_shared_pair ? sizeof(sy_any) : form->alignment);
        layout->fields[i] = (sy_field){declared, (uint32_t)size};
        if (layout->witness < 0 && form->witness >= 0 && i < assigned)
            layout->witness = (int32_t)size + form->witness;
        if (form->alignment > layout->alignment) layout->alignment = form->alignment;
        layout->has_references |= form->has_references;
        layout->has_slack |= form->has_slack;
        size += form->size;
        filled += form->size;
        if (size > OBJECT_SIZE_LIMIT) {
            sy_throw_message(thread, "ArgumentError", "a value of type %s would exceed %u bytes",
                             type->data.family->name->text, OBJECT_SIZE_LIMIT);
            return false;
        }
    }
    layout->size = layout->object_size = (uint32_t)round_up(size, layout->alignment);
    layout->object_has_references = layout->has_references;
    layout->has_slack = !layout->has_references && (layout->has_slack || filled < layout->size);
    return true;
}

static bool count_fields(sy_thread *thread, const sy_type *type, uint32_t *count) {
    const sy_family *family = type->data.family;
    if (family->assigned_fields == SY_FAMILY_UNFINISHED) {
        sy_throw_message(thread, "ErrorException", "the definition of type %s is not finished",
                         family->name->text);
        return false;
    }
    const sy_type *tuple = field_tuple(thread, type);
    *count = tuple ? tuple->data.count : family->field_count;
    return true;
}

static const sy_layout *lay_out(sy_thread *thread, const sy_type *type) {
    if (!(type->flags & SY_TYPE_CONCRETE)) return &any_layout;
    uint32_t count;
    if (!sy_thread_check_stack(thread) || !count_fields(thread, type, &count)) return NULL;
    sy_layout *layout =
        sy_types_allocate(sy_thread_query(thread), sizeof *layout + count * sizeof(sy_field));
    if (!layout) {
        sy_throw_fault(thread);
        return NULL;
    }
    *layout = (sy_layout){
        .storage = SY_STORE_STRUCT, .alignment = 1, .witness = -1, .field_count = count};
    const sy_family *family = type->data.family;
    if (family->flags & SY_FAMILY_PRIMITIVE) {
        layout->storage = SY_STORE_BITS;
        layout->size = layout->object_size = layout->alignment = family->primitive_size;
        layout->has_slack = type == thread->known->boolean;
        return layout;
    }
    if (!place_fields(thread, type, layout) || !sy_family_check_stack(thread, family)) return NULL;
    if (is_always_pointer(type) || (layout->has_references && layout->witness < 0)) {
        layout->storage = SY_STORE_REFERENCE;
        layout->size = pointer_layout.size;
        layout->alignment = pointer_layout.alignment;
        layout->has_references = true;
        layout->has_slack = false;
        layout->witness = 0;
    }
    return layout;
}

const sy_layout *sy_layout_of(sy_thread *thread, const sy_type *type) {
    const sy_layout *known = sy_layout_known(type);
    if (known) return known;
    const sy_layout *layout = lay_out(thread, type);
    if (!layout) return NULL;
    /* Threads that race here make equal layouts, and all keep the first. */
    return atomic_compare_exchange_strong(&((sy_type *)type)->layout, &known, layout) ? layout
                                                                                      : known;
}

const sy_layout *sy_layout_of_field(const sy_type *declared) {
    const sy_layout *layout = sy_layout_known(declared);
    return layout ? layout : &pointer_layout;
}
