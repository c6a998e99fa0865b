/* Makes values, moves them in and out of their inline forms, and relates them to types. */
#include <string.h>

#include "engine/map/address_map.h"
#include "engine/object/arguments.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/family.h"
#include "engine/object/text.h"
#include "typesys/relation.h"

/* Tuples of up to this many elements need no scratch space from the heap. */
enum { SHORT_TUPLE = 16 };

sy_any sy_any_symbol(sy_thread *thread, const sy_symbol *symbol) {
    return symbol ? (sy_any){thread->known->symbol, .symbol = symbol} : SY_NO_VALUE;
}

sy_any sy_any_integer(sy_thread *thread, int64_t value) {
    return (sy_any){thread->known->int64, .integer = value};
}

sy_any sy_any_float(sy_thread *thread, double value) {
    return (sy_any){thread->known->float64, .real = value};
}

sy_any sy_any_bool(sy_thread *thread, bool value) {
    return (sy_any){thread->known->boolean, .bits = value};
}

sy_any sy_any_nothing(sy_thread *thread) {
    return (sy_any){.type = thread->known->nothing};
}

sy_any sy_any_singleton(sy_thread *thread, const sy_type *type) {
    return sy_layout_of(thread, type) ? (sy_any){.type = type} : SY_NO_VALUE;
}

sy_any sy_any_string(sy_thread *thread, const char *text, size_t length) {
    sy_string *string = sy_heap_allocate_bytes(thread, sizeof *string + length + 1);
    if (!string) return SY_NO_VALUE;
    string->length = (int64_t)length;
    if (length > 0) memcpy(string->text, text, length);
    return (sy_any){thread->known->string, .string = string};
}

const sy_symbol *sy_symbol_make(sy_thread *thread, const char *text, size_t length) {
    const sy_symbol *symbol = sy_types_symbol(sy_thread_query(thread), text, length);
    if (!symbol) sy_throw_fault(thread);
    return symbol;
}

/* Inline forms */

static void *allocate(sy_thread *thread, size_t size, bool is_scanned) {
    return is_scanned ? sy_heap_allocate(thread, size) : sy_heap_allocate_bytes(thread, size);
}

void *sy_scratch_allocate(sy_thread *thread, size_t size, bool is_scanned) {
    /* Under the lock nothing is measured. */
    if (!thread->measurements || thread->lock_depth || thread->engine->settings.jit_level)
        return allocate(thread, size, is_scanned);
    uint64_t measured = sy_heap_allocated(thread) - thread->unmeasured;
    void *block = allocate(thread, size, is_scanned);
    thread->unmeasured = sy_heap_allocated(thread) - measured;
    return block;
}

static void *allocate_object(sy_thread *thread, const sy_layout *layout) {
    size_t size = layout->object_size > 0 ? layout->object_size : 1;
    return layout->storage == SY_STORE_REFERENCE
               ? allocate(thread, size, layout->object_has_references)
               : sy_scratch_allocate(thread, size, layout->object_has_references);
}

static void clear_slack(const sy_layout *layout, unsigned char *bytes) {
    if (layout->storage == SY_STORE_BITS) {
        *bytes &= 1; /* a Bool */
        return;
    }
    uint32_t end = 0;
    for (const sy_field *field = layout->fields; field < layout->fields + layout->field_count;
         field++) {
        const sy_layout *form = sy_layout_known(field->type);
        while (end < field->offset)
            bytes[end++] = 0;
        if (form->has_slack) clear_slack(form, bytes + end);
        end += form->size;
    }
    while (end < layout->size)
        bytes[end++] = 0;
}

/* A sy_any that moves in one instruction, so that a racing thread sees all of it or none. */
typedef uint64_t whole_pair __attribute__((vector_size(16), aligned(8), may_alias));

static sy_any load_pair(const void *address) {
    whole_pair words = *(const volatile whole_pair *)address;
    return (sy_any){(const sy_type *)words[0], .bits = words[1]};
}

bool sy_form_is_set(const sy_type *declared, const void *address) {
    int32_t witness = sy_layout_of_field(declared)->witness;
    if (witness < 0) return true;
    const void *word;
    memcpy(&word, (const char *)address + witness, sizeof word);
    return word;
}

sy_any sy_form_view(const sy_type *declared, const void *address) {
    const sy_layout *layout = sy_layout_of_field(declared);
    sy_any value = {.type = declared};
    if (!sy_form_is_set(declared, address)) return SY_NO_VALUE;
    if (layout->storage == SY_STORE_ANY)
        value = load_pair(address);
    else if (layout->size == sizeof value.bits)
        memcpy(&value.bits, address, sizeof value.bits);
    else if (layout->size > sizeof value.bits)
        value.pointer = (void *)address;
    else if (layout->size > 0)
        memcpy(&value.bits, address, layout->size);
    return value;
}

static sy_any throw_unset(sy_thread *thread) {
    return sy_throw_new(thread, "UndefRefError", NULL, 0);
}

sy_any sy_any_load(sy_thread *thread, const sy_type *declared, const void *address) {
    const sy_layout *layout = sy_layout_of(thread, declared);
    if (!layout) return SY_NO_VALUE;
    sy_any value = sy_form_view(declared, address);
    if (!value.type) return throw_unset(thread);
    void *bytes = &value.bits;
    if (layout->storage != SY_STORE_ANY && layout->size > sizeof value.bits) {
        bytes = value.pointer = allocate_object(thread, layout);
        if (!bytes) return SY_NO_VALUE;
        memcpy(bytes, address, layout->size);
    }
    if (layout->has_slack) clear_slack(layout, bytes);
    return value;
}

void sy_any_store(const sy_type *declared, void *address, sy_any value) {
    const sy_layout *layout = sy_layout_of_field(declared);
    if (layout->storage == SY_STORE_ANY)
        *(volatile whole_pair *)address = (whole_pair){(uintptr_t)value.type, value.bits};
    else if (layout->size == sizeof value.bits)
        memcpy(address, &value.bits, sizeof value.bits);
    else if (layout->size > 0)
        memcpy(address, sy_any_bytes(&value), layout->size);
}

sy_any sy_any_field(sy_thread *thread, sy_any object, uint32_t index) {
    const sy_field *field = &sy_layout_known(object.type)->fields[index];
    const char *address = (const char *)sy_any_bytes(&object) + field->offset;
    if (object.type->data.family->flags & SY_FAMILY_MUTABLE)
        return sy_any_load(thread, field->type, address);
    /* The object never changes, so a large field can point into it. */
    sy_any value = sy_form_view(field->type, address);
    return value.type ? value : throw_unset(thread);
}

/* Structs and tuples */

static sy_any assemble(sy_thread *thread, const sy_type *type, const sy_layout *layout,
                       const sy_any *fields, uint32_t count) {
    sy_any object = {.type = type};
    char *bytes = (char *)&object.bits;
    if (layout->storage == SY_STORE_REFERENCE || layout->size > sizeof object.bits) {
        bytes = object.pointer = allocate_object(thread, layout);
        if (!bytes) return SY_NO_VALUE;
    }
    for (uint32_t i = 0; i < count; i++)
        sy_any_store(layout->fields[i].type, bytes + layout->fields[i].offset, fields[i]);
    return object;
}

bool sy_any_initial(sy_thread *thread, const sy_type *declared, sy_any *initial) {
    *initial = SY_NO_VALUE;
    if (!sy_memory_layout(thread, declared)) return false;
    if (!sy_memory_is_prefilled(declared)) return true;
    initial->type = declared->join.members[0];
    uint32_t size = sy_layout_known(initial->type)->size;
    if (size <= sizeof initial->bits) return true;
    initial->pointer = sy_heap_allocate_bytes(thread, size);
    return initial->pointer;
}

sy_any sy_any_new(sy_thread *thread, const sy_type *type, const sy_any *fields, uint32_t count) {
    const sy_layout *layout = sy_layout_of(thread, type);
    if (!layout) return SY_NO_VALUE;
    if (!sy_type_is_made_of_fields(type)) {
        sy_text message = {.thread = thread};
        sy_text_add(&message, "new: cannot make a value of type ");
        sy_text_type(&message, type);
        return sy_throw_text(&message, "ArgumentError");
    }
    uint32_t least = sy_type_required_fields(type);
    if (count < least || count > layout->field_count)
        return sy_throw_message(thread, "ArgumentError", "new: too %s arguments (expected %u)",
                                count < least ? "few" : "many", layout->field_count);
    for (uint32_t i = 0; i < count; i++) {
        if (!sy_any_check(thread, "new", fields[i], layout->fields[i].type)) return SY_NO_VALUE;
    }
    sy_any object = assemble(thread, type, layout, fields, count);
    for (uint32_t i = count; object.type && i < layout->field_count; i++) {
        const sy_field *field = &layout->fields[i];
        sy_any initial;
        if (field->type->form != SY_FORM_UNION) continue;
        if (!sy_any_initial(thread, field->type, &initial)) return SY_NO_VALUE;
        sy_any_store(field->type, (char *)object.pointer + field->offset, initial);
    }
    return object;
}

static bool has_element_types(const sy_type *tuple, const sy_any *elements, uint32_t count) {
    if (tuple->data.count != count) return false;
    for (uint32_t i = 0; i < count; i++)
        if (tuple->data.parameters[i] != elements[i].type) return false;
    return true;
}

sy_any sy_any_tuple(sy_thread *thread, const sy_any *elements, uint32_t count) {
    if (count == 0) return (sy_any){.type = thread->known->empty_tuple};
    uint64_t hash = 0;
    for (uint32_t i = 0; i < count; i++)
        hash = sy_address_mix(hash, (uintptr_t)elements[i].type);
    const sy_type **recent = &thread->recent_tuples[(hash >> 32) % SY_RECENT_TUPLES];
    if (*recent && has_element_types(*recent, elements, count))
        return assemble(thread, *recent, sy_layout_known(*recent), elements, count);

    const sy_type *few[SHORT_TUPLE];
    const sy_type **types =
        count <= SHORT_TUPLE ? few : sy_scratch_allocate(thread, count * sizeof *types, true);
    if (!types) return SY_NO_VALUE;
    for (uint32_t i = 0; i < count; i++)
        types[i] = elements[i].type;
    const sy_type *type = sy_types_tuple(sy_thread_query(thread), types, count);
    if (!type) return sy_throw_fault(thread);
    const sy_layout *layout = sy_layout_of(thread, type);
    if (layout) *recent = type;
    return layout ? assemble(thread, type, layout, elements, count) : SY_NO_VALUE;
}

/* Types as values, and values as parameters */

sy_any sy_any_from_type(sy_thread *thread, const sy_type *type) {
    if (type->form != SY_FORM_CONSTANT)
        return (sy_any){sy_types_kind(thread->known, type), .as_type = type};
    return sy_any_load(thread, type->constant.type, type->constant.bytes);
}

sy_any sy_any_from_query(sy_thread *thread, const sy_type *type) {
    return type ? sy_any_from_type(thread, type) : sy_throw_fault(thread);
}

/* Plain data, a Symbol, a Module, or a tuple of such. The engine keeps every module. */
static bool may_be_parameter(const sy_thread *thread, const sy_type *type) {
    const sy_known_types *known = thread->known;
    if (type == known->symbol || type == thread->engine->core.module ||
        !sy_layout_of_field(type)->has_references)
        return true;
    if (type->data.family != known->tuple_family) return false;
    for (uint32_t i = 0; i < type->data.count; i++) {
        if (!may_be_parameter(thread, type->data.parameters[i])) return false;
    }
    return true;
}

const sy_type *sy_any_to_parameter(sy_thread *thread, sy_any value) {
    const sy_known_types *known = thread->known;
    if (sy_any_is_type(value) || value.type == known->variable_kind ||
        value.type == known->vararg_kind)
        return value.as_type;
    if (!sy_type_check_stack(thread, value.type)) return NULL;
    if (!may_be_parameter(thread, value.type)) {
        sy_throw_type_error(thread, "Type", known->type, value);
        return NULL;
    }
    uint32_t size = sy_layout_known(value.type)->size;
    const sy_type *constant =
        sy_types_constant(sy_thread_query(thread), value.type,
                          size > sizeof value.bits ? value.pointer : (void *)&value.bits, size);
    if (!constant) sy_throw_fault(thread);
    return constant;
}

const sy_type *sy_any_dispatch_type(sy_thread *thread, sy_any value) {
    if (!sy_any_is_type(value) || value.as_type->flags & SY_TYPE_OPEN) return value.type;
    const sy_type *type = sy_types_type_of(sy_thread_query(thread), value.as_type);
    if (!type) sy_throw_fault(thread);
    return type;
}

/* isa */

static bool is_the_value(const sy_thread *thread, sy_any value, const sy_type *is) {
    if (value.type != is->constant.type) return false;
    if (value.type != thread->known->string)
        return memcmp(&value.bits, is->constant.bytes, is->constant.size) == 0;
    return value.string->length == is->constant.size &&
           memcmp(value.string->text, is->constant.bytes, is->constant.size) == 0;
}

static sy_any isa_subset(sy_thread *thread, sy_any value, const sy_type *subset) {
    sy_any answer = sy_any_isa(thread, value, subset->subset.base);
    if (!answer.bits) return answer;
    answer = sy_hooks_of(thread)->call(thread, (sy_any[]){sy_subset_predicate(subset), value}, 2);
    if (!answer.type || !sy_expect(thread, "if", answer, thread->known->boolean))
        return SY_NO_VALUE;
    return answer;
}

static sy_any isa_by_subtype(sy_thread *thread, sy_any value, const sy_type *type) {
    const sy_type *own = sy_any_dispatch_type(thread, value);
    if (!own) return SY_NO_VALUE;
    sy_query *query = sy_thread_query(thread);
    bool answer = sy_types_subtype(query, own, type);
    return query->fault ? sy_throw_fault(thread) : sy_any_bool(thread, answer);
}

/* For the tuple of a rest parameter's values, which is the one tuple that may depend on values. */
static sy_any isa_by_elements(sy_thread *thread, sy_any value, const sy_type *type) {
    const sy_type *nominal = sy_types_nominal(sy_thread_query(thread), type);
    if (!nominal) return sy_throw_fault(thread);
    sy_any answer = isa_by_subtype(thread, value, nominal);
    const sy_type *tuple = sy_types_unwrap(type);
    if (tuple->form != SY_FORM_DATA || tuple->data.family != thread->known->tuple_family)
        return answer;
    for (uint32_t i = 0; answer.bits && i < value.type->data.count; i++) {
        const sy_type *wanted =
            tuple->data.parameters[i < tuple->data.count ? i : tuple->data.count - 1];
        if (wanted->form == SY_FORM_VARARG) wanted = wanted->vararg.element;
        if (!(wanted->flags & SY_TYPE_VALUE_DEPENDENT)) continue;
        sy_any element = sy_any_field(thread, value, i);
        answer = element.type ? sy_any_isa(thread, element, wanted) : element;
    }
    return answer;
}

static sy_any isa_by_value(sy_thread *thread, sy_any value, const sy_type *type) {
    if (!sy_thread_check_stack(thread)) return SY_NO_VALUE;
    switch (type->form) {
    case SY_FORM_WITHIN:
        return sy_any_bool(thread, value.type == thread->known->int64 &&
                                       type->within.low <= value.integer &&
                                       value.integer <= type->within.high);
    case SY_FORM_IS: return sy_any_bool(thread, is_the_value(thread, value, type));
    case SY_FORM_SUBSET: return isa_subset(thread, value, type);
    case SY_FORM_UNION:
        for (uint32_t i = 0; i < type->join.count; i++) {
            sy_any answer = sy_any_isa(thread, value, type->join.members[i]);
            if (!answer.type || answer.bits) return answer;
        }
        return sy_any_bool(thread, false);
    default: return isa_by_elements(thread, value, type);
    }
}

sy_any sy_any_isa(sy_thread *thread, sy_any value, const sy_type *type) {
    if (value.type == type || type == thread->known->any) return sy_any_bool(thread, true);
    if (type->flags & SY_TYPE_CONCRETE) return sy_any_bool(thread, false);
    if (type->flags & SY_TYPE_VALUE_DEPENDENT) return isa_by_value(thread, value, type);
    return isa_by_subtype(thread, value, type);
}

bool sy_any_check(sy_thread *thread, const char *context, sy_any value, const sy_type *type) {
    sy_any answer = sy_any_isa(thread, value, type);
    if (answer.type && !answer.bits) sy_throw_type_error(thread, context, type, value);
    return answer.bits;
}
