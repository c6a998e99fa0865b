/*
 * `===` and its hash. Mutable objects are identical by address, Strings by
 * their text, and immutable values by their fields. Only the hash of a mutable
 * object may differ from one run to the next.
 */
#include <string.h>
#include <xxhash.h>

#include "engine/object/builtin_rules.h"
#include "engine/object/error.h"
#include "typesys/relation.h"

/* How deep a comparison goes without a thread to check the stack, and how deep a hash looks. */
enum { UNCHECKED_DEPTH = 32, HASH_DEPTH = 6 };

typedef enum { DIFFERENT, SAME, UNDECIDED } verdict;

typedef enum { BY_PAYLOAD, BY_SPELLING, BY_NAME, BY_TEXT, BY_BYTES, BY_FIELDS } comparison;

static comparison comparison_for(const sy_type *type) {
    const sy_layout *layout = sy_layout_known(type);
    const sy_family *family = type->data.family;
    if (type->flags & SY_TYPE_KIND) return BY_SPELLING;
    if (!layout->has_references) return layout->size > sizeof(uint64_t) ? BY_BYTES : BY_PAYLOAD;
    if (family->flags & SY_FAMILY_KNOWN) {
        if (sy_family_is_named(family, "Symbol")) return BY_NAME;
        if (sy_family_is_named(family, "String")) return BY_TEXT;
    }
    return layout->field_count && !(family->flags & SY_FAMILY_MUTABLE) ? BY_FIELDS : BY_PAYLOAD;
}

static sy_any field_of(const sy_any *object, uint32_t index) {
    const sy_field *field = &sy_layout_known(object->type)->fields[index];
    return sy_form_view(field->type, (const char *)sy_any_bytes(object) + field->offset);
}

static bool same_text(const sy_string *left, const sy_string *right) {
    return left->length == right->length &&
           memcmp(left->text, right->text, (size_t)left->length) == 0;
}

/* Two `where` types can be spelled alike over variables that were declared at different depths. */
static verdict compare_types(sy_thread *thread, const sy_type *left, const sy_type *right) {
    if ((left->flags | right->flags) & SY_TYPE_CONCRETE) return DIFFERENT;
    if (!thread) return UNDECIDED;
    if (sy_types_identical(sy_thread_query(thread), left, right)) return SAME;
    if (!thread->query.fault) return DIFFERENT;
    sy_throw_fault(thread);
    return UNDECIDED;
}

/* Goes round again for the last field, so that a long list takes no stack. */
static verdict compare(sy_thread *thread, sy_any left, sy_any right, uint32_t depth) {
    for (;;) {
        if (left.type != right.type) return DIFFERENT;
        if (!left.type || left.bits == right.bits) return SAME;
        const sy_layout *layout = sy_layout_known(left.type);
        switch (comparison_for(left.type)) {
        case BY_PAYLOAD:
        case BY_NAME: return DIFFERENT;
        case BY_SPELLING: return compare_types(thread, left.as_type, right.as_type);
        case BY_TEXT: return same_text(left.string, right.string) ? SAME : DIFFERENT;
        case BY_BYTES:
            return memcmp(left.pointer, right.pointer, layout->size) == 0 ? SAME : DIFFERENT;
        case BY_FIELDS: break;
        }
        if (thread ? !sy_thread_check_stack(thread) : depth > UNCHECKED_DEPTH) return UNDECIDED;
        uint32_t last = layout->field_count - 1;
        for (uint32_t i = 0; i < last; i++) {
            verdict found = compare(thread, field_of(&left, i), field_of(&right, i), depth + 1);
            if (found != SAME) return found;
        }
        left = field_of(&left, last);
        right = field_of(&right, last);
    }
}

bool sy_any_identical(sy_any left, sy_any right) {
    return compare(NULL, left, right, 0) == SAME;
}

sy_any sy_any_same(sy_thread *thread, sy_any left, sy_any right) {
    if (left.type == thread->known->string && right.type == left.type)
        return sy_any_bool(thread, same_text(left.string, right.string));
    verdict found = compare(thread, left, right, 0);
    return found == UNDECIDED ? SY_NO_VALUE : sy_any_bool(thread, found == SAME);
}

/* Leaves out whatever could be a variable. */
static uint64_t hash_type(const sy_type *type, uint32_t depth) {
    const sy_type *body = sy_types_unwrap(type);
    if (type->flags & SY_TYPE_CONCRETE) return type->hash;
    if (body->form == SY_FORM_VARIABLE || body->form == SY_FORM_VARARG) return body->form;
    if (body->form != SY_FORM_DATA && body->form != SY_FORM_UNION) return body->hash;
    bool is_data = body->form == SY_FORM_DATA;
    uint32_t count = is_data ? body->data.count : body->join.count;
    const sy_type *const *parts = is_data ? body->data.parameters : body->join.members;
    uint64_t hash = is_data ? body->data.family->name->hash : 0;
    for (uint32_t i = 0; depth < HASH_DEPTH && i < count; i++)
        hash = hash * 31 + hash_type(parts[i], depth + 1);
    return hash;
}

static uint64_t hash_value(sy_any value, uint64_t seed, uint32_t depth) {
    if (!value.type) return seed;
    seed = seed * 31 + value.type->hash;
    const sy_layout *layout = sy_layout_known(value.type);
    switch (comparison_for(value.type)) {
    case BY_PAYLOAD: return XXH3_64bits_withSeed(&value.bits, sizeof value.bits, seed);
    case BY_SPELLING: return seed * 31 + hash_type(value.as_type, 0);
    case BY_NAME: return seed * 31 + value.symbol->hash;
    case BY_TEXT:
        return XXH3_64bits_withSeed(value.string->text, (size_t)value.string->length, seed);
    case BY_BYTES: return XXH3_64bits_withSeed(value.pointer, layout->size, seed);
    case BY_FIELDS: break;
    }
    for (uint32_t i = 0; depth < HASH_DEPTH && i < layout->field_count; i++)
        seed = hash_value(field_of(&value, i), seed, depth + 1);
    return seed;
}

uint64_t sy_any_identity_hash(sy_any value) {
    return hash_value(value, 0, 0);
}
