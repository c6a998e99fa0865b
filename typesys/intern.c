/*
 * Interning: one object for each spelling of a type, with the facts that
 * follow from its parts.
 *
 * Invariants:
 *  - Of the closed data types whose parameters are equal, only the first
 *    spelling is ever made. Tuples and Type{...} are exempt: no value has such
 *    a type unless its parameters are concrete.
 *  - Subtyping never runs under the lock.
 */
#include <string.h>

#include "typesys/universe.h"

const sy_type *const *sy_types_parts(const sy_type *type, const sy_type *pair[2], uint32_t *count) {
    pair[0] = pair[1] = NULL;
    switch ((sy_form)type->form) {
    case SY_FORM_DATA: *count = type->data.count; return type->data.parameters;
    case SY_FORM_UNION: *count = type->join.count; return type->join.members;
    case SY_FORM_WHERE:
        pair[0] = type->where.variable;
        pair[1] = type->where.body;
        break;
    case SY_FORM_VARIABLE:
        pair[0] = type->variable.lower;
        pair[1] = type->variable.upper;
        break;
    case SY_FORM_VARARG:
        pair[0] = type->vararg.element;
        pair[1] = type->vararg.length;
        break;
    case SY_FORM_CONSTANT:
    case SY_FORM_IS: pair[0] = type->constant.type; break;
    case SY_FORM_SUBSET: pair[0] = type->subset.base; break;
    case SY_FORM_BOTTOM:
    case SY_FORM_WITHIN: break;
    }
    *count = (pair[0] != NULL) + (pair[1] != NULL);
    return pair;
}

static uint64_t hash_pair(uint64_t first, uint64_t second) {
    uint64_t words[] = {first, second};
    return sy_types_hash(words, sizeof words, 0);
}

/* The hash of what a type holds besides other types. */
static uint64_t hash_label(const sy_known_types *known, const sy_type *type) {
    switch (type->form) {
    case SY_FORM_DATA: return type->data.family->hash;
    case SY_FORM_VARIABLE: return type->variable.name->hash + type->variable.level;
    case SY_FORM_WITHIN: return hash_pair((uint64_t)type->within.low, (uint64_t)type->within.high);
    case SY_FORM_SUBSET: return (uintptr_t)type->subset.predicate;
    case SY_FORM_CONSTANT:
    case SY_FORM_IS:
        if (type->constant.type == known->symbol) return sy_type_symbol(type, 0)->hash;
        return sy_types_hash(type->constant.bytes, type->constant.size, 0);
    default: return 0;
    }
}

static uint64_t hash_spelling(const sy_known_types *known, const sy_type *type) {
    const sy_type *pair[2];
    uint32_t count;
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    uint64_t words[16] = {hash_label(known, type) + type->form};
    uint32_t filled = 1;
    for (uint32_t index = 0; index < count; index++) {
        if (filled == sizeof words / sizeof words[0]) {
            words[0] = sy_types_hash(words, sizeof words, 0);
            filled = 1;
        }
        words[filled++] = parts[index]->hash;
    }
    return sy_types_hash(words, filled * sizeof words[0], 0);
}

static bool have_same_label(const sy_type *left, const sy_type *right) {
    switch (left->form) {
    case SY_FORM_DATA: return left->data.family == right->data.family;
    case SY_FORM_VARIABLE:
        return left->variable.name == right->variable.name &&
               left->variable.level == right->variable.level;
    case SY_FORM_WITHIN:
        return left->within.low == right->within.low && left->within.high == right->within.high;
    case SY_FORM_SUBSET: return left->subset.predicate == right->subset.predicate;
    case SY_FORM_CONSTANT:
    case SY_FORM_IS:
        return left->constant.size == right->constant.size &&
               memcmp(left->constant.bytes, right->constant.bytes, left->constant.size) == 0;
    default: return true;
    }
}

static bool is_spelled_like(const void *entry, const void *key) {
    const sy_type *left = entry, *right = key;
    if (left->form != right->form || !have_same_label(left, right)) return false;
    const sy_type *left_pair[2], *right_pair[2];
    uint32_t count, right_count;
    const sy_type *const *left_parts = sy_types_parts(left, left_pair, &count);
    const sy_type *const *right_parts = sy_types_parts(right, right_pair, &right_count);
    if (count != right_count) return false;
    for (uint32_t index = 0; index < count; index++)
        if (left_parts[index] != right_parts[index]) return false;
    return true;
}

/* Facts */

static bool add_free_variables(sy_query *query, sy_type_list *free, const sy_type *part,
                               const sy_type *except) {
    for (uint32_t index = 0; index < part->free_count; index++) {
        const sy_type *variable = part->free[index];
        uint32_t seen = 0;
        while (seen < free->count && free->items[seen] != variable)
            seen++;
        if (seen == free->count && variable != except && !sy_type_list_push(query, free, variable))
            return false;
    }
    return true;
}

static bool find_free_variables(sy_query *query, const sy_type *type, sy_type_list *free) {
    if (type->form == SY_FORM_WHERE) {
        const sy_type *variable = type->where.variable;
        return add_free_variables(query, free, variable->variable.lower, NULL) &&
               add_free_variables(query, free, variable->variable.upper, NULL) &&
               add_free_variables(query, free, type->where.body, variable);
    }
    /* Stands for the variable itself, which has no address yet. */
    if (type->form == SY_FORM_VARIABLE) return sy_type_list_push(query, free, type);
    const sy_type *pair[2];
    uint32_t count;
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    for (uint32_t index = 0; index < count; index++)
        if (!add_free_variables(query, free, parts[index], NULL)) return false;
    return true;
}

static void describe_tuple(const sy_known_types *known, sy_type *tuple) {
    bool concrete = true, dispatch = true;
    for (uint32_t index = 0; index < tuple->data.count; index++) {
        const sy_type *element = tuple->data.parameters[index];
        concrete = concrete && (element->flags & SY_TYPE_CONCRETE);
        dispatch =
            dispatch && ((element->flags & (SY_TYPE_CONCRETE | SY_TYPE_KIND)) == SY_TYPE_CONCRETE ||
                         (sy_type_is_of(element, known->type_family) && !sy_type_is_open(element)));
    }
    tuple->flags |= (concrete ? SY_TYPE_CONCRETE : 0) | (dispatch ? SY_TYPE_DISPATCH : 0);
    if (concrete) tuple->traits |= SY_TRAIT_CANONICAL;
}

static void describe_instance(const sy_known_types *known, sy_type *type) {
    const sy_family *family = type->data.family;
    type->traits = 0;
    if (family->flags & SY_FAMILY_PROTOCOL) type->flags |= SY_TYPE_HAS_PROTOCOL;
    if (family->flags & SY_FAMILY_KIND) {
        type->flags |= SY_TYPE_KIND;
        type->traits |= SY_TRAIT_HOLDS_KIND;
    }
    if (family == known->type_family) {
        /* The type of an argument that happens to be a value-dependent type is a plain one. */
        type->flags &= (uint8_t)~SY_TYPE_VALUE_DEPENDENT;
        if (!sy_type_is_open(type))
            type->traits |= type->data.parameters[0]->traits & SY_TRAIT_CANONICAL;
    } else if (!sy_type_is_open(type)) {
        type->traits |= SY_TRAIT_CANONICAL;
        if (!(family->flags & (SY_FAMILY_ABSTRACT | SY_FAMILY_PROTOCOL)))
            type->flags |= SY_TYPE_CONCRETE;
    }
}

/* Fills in the flags, traits and measures of `type`, whose `free_count` is set. */
static bool describe(sy_query *query, sy_type *type) {
    const sy_type *pair[2];
    uint32_t count, depth = 0;
    uint64_t weight = 1;
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    for (uint32_t index = 0; index < count; index++) {
        const sy_type *part = parts[index];
        type->flags |= part->flags & (SY_TYPE_VALUE_DEPENDENT | SY_TYPE_HAS_PROTOCOL);
        type->traits |= part->traits & (SY_TRAIT_BRANCHES | SY_TRAIT_HOLDS_KIND);
        if (part->depth > depth) depth = part->depth;
        weight += part->weight;
    }
    if (depth >= SY_TYPE_DEPTH_LIMIT)
        return sy_types_fail(query, SY_FAULT_LIMIT, "a type is nested deeper than the limit of %d",
                             SY_TYPE_DEPTH_LIMIT);
    if (weight > SY_TYPE_WEIGHT_LIMIT)
        return sy_types_fail(query, SY_FAULT_LIMIT,
                             "a type with variables has more parts than the limit of %d",
                             SY_TYPE_WEIGHT_LIMIT);
    type->depth = (uint16_t)(depth + 1);
    if (type->free_count > 0) {
        type->flags |= SY_TYPE_OPEN;
        type->weight = (uint32_t)weight;
    }
    if (sy_type_is_of(type, query->known->tuple_family))
        describe_tuple(query->known, type);
    else if (type->form == SY_FORM_DATA)
        describe_instance(query->known, type);
    else if (type->form == SY_FORM_UNION || type->form == SY_FORM_WHERE)
        type->traits |= SY_TRAIT_BRANCHES;
    else if (type->form == SY_FORM_CONSTANT || type->form == SY_FORM_BOTTOM)
        type->traits = SY_TRAIT_CANONICAL;
    else if (sy_type_is_constraint(type))
        type->flags |= SY_TYPE_VALUE_DEPENDENT;
    return true;
}

/* Other spellings */

static bool has_other_spellings(const sy_known_types *known, const sy_type *type) {
    if (type->form != SY_FORM_DATA || sy_type_is_open(type) ||
        type->data.family == known->tuple_family || type->data.family == known->type_family)
        return false;
    for (uint32_t index = 0; index < type->data.count; index++)
        if (!(type->data.parameters[index]->traits & SY_TRAIT_CANONICAL)) return true;
    return false;
}

/* Adds the families at the head of `type`, keeping only those that descend from no other. */
static bool add_heads(sy_query *query, const sy_type *type, sy_type_list *heads) {
    if (!sy_work_step(query)) return false;
    type = sy_types_unwrap(type);
    if (type->form == SY_FORM_VARIABLE) return add_heads(query, type->variable.upper, heads);
    if (type->form == SY_FORM_UNION) {
        for (uint32_t index = 0; index < type->join.count; index++)
            if (!add_heads(query, type->join.members[index], heads)) return false;
        return true;
    }
    if (type->form != SY_FORM_DATA) return true;
    if (type->flags & SY_TYPE_KIND) type = sy_types_unwrap(query->known->type);
    for (uint32_t index = heads->count; index-- > 0;) {
        const sy_family *other = heads->items[index]->data.family;
        if (sy_types_descends(type->data.family, other)) return true;
        if (sy_types_descends(other, type->data.family))
            heads->items[index] = heads->items[--heads->count];
    }
    return sy_type_list_push(query, heads, type);
}

/* A hash that all spellings of a data type share. */
static uint64_t hash_meaning(sy_query *query, const sy_type *type) {
    uint64_t hash = type->data.family->hash;
    sy_type_list heads;
    SY_LIST_OPEN(heads);
    for (uint32_t index = 0; index < type->data.count; index++) {
        const sy_type *parameter = type->data.parameters[index];
        uint64_t word = parameter->traits & SY_TRAIT_CANONICAL ? parameter->hash : 0;
        heads.count = 0;
        if (!word && add_heads(query, parameter, &heads))
            for (uint32_t head = 0; head < heads.count; head++)
                word += heads.items[head]->data.family->hash;
        hash = hash_pair(hash, word);
    }
    SY_LIST_CLOSE(query, heads);
    return hash;
}

typedef struct {
    sy_query *query;
    const sy_type *type;
} meaning;

static bool means_the_same(const void *entry, const void *key) {
    const sy_type *made = entry;
    const meaning *wanted = key;
    if (made->data.family != wanted->type->data.family) return false;
    for (uint32_t index = 0; index < made->data.count; index++) {
        const sy_type *left = made->data.parameters[index];
        const sy_type *right = wanted->type->data.parameters[index];
        if (!sy_types_always_subtype(wanted->query, left, right) ||
            !sy_types_always_subtype(wanted->query, right, left))
            return false;
    }
    return true;
}

/* Making */

static void *copy_bytes(char **space, const void *bytes, size_t size) {
    void *copy = *space;
    if (size > 0) memcpy(copy, bytes, size);
    *space += size;
    return copy;
}

/* Copies `draft`, and the arrays that it borrows, into the universe. Needs the lock. */
static const sy_type *store(sy_query *query, const sy_type *draft) {
    bool has_bytes = draft->form == SY_FORM_CONSTANT || draft->form == SY_FORM_IS;
    size_t free_size = draft->free_count * sizeof(sy_type *);
    size_t own_size = draft->form == SY_FORM_DATA    ? draft->data.count * sizeof(sy_type *)
                      : draft->form == SY_FORM_UNION ? draft->join.count * sizeof(sy_type *)
                      : has_bytes                    ? draft->constant.size
                                                     : 0;
    if (!sy_intern_reserve(query, &query->types->interned)) return NULL;
    /* A constant's bytes are aligned for any value, and end with a NUL for the sake of text. */
    size_t head_size = has_bytes ? (sizeof *draft + 15) & ~(size_t)15 : sizeof *draft;
    sy_type *type = sy_types_allocate_locked(query, head_size + free_size + own_size + has_bytes);
    if (!type) return NULL;
    memcpy(type, draft, sizeof *type);
    char *space = (char *)type + head_size;
    const sy_type **free = copy_bytes(&space, draft->free, free_size);
    if (type->form == SY_FORM_VARIABLE) free[0] = type;
    type->free = free;
    if (type->form == SY_FORM_DATA)
        type->data.parameters = copy_bytes(&space, draft->data.parameters, own_size);
    else if (type->form == SY_FORM_UNION)
        type->join.members = copy_bytes(&space, draft->join.members, own_size);
    else if (has_bytes)
        type->constant.bytes = copy_bytes(&space, draft->constant.bytes, own_size);
    if (type->flags & SY_TYPE_CONCRETE) type->id = ++query->types->concrete_count;
    sy_intern_add(&query->types->interned, type->hash, type);
    return type;
}

static const sy_type *publish(sy_query *query, const sy_type *draft) {
    sy_types *types = query->types;
    pthread_mutex_lock(&types->lock);
    const sy_type *type = sy_intern_find(&types->interned, draft->hash, is_spelled_like, draft);
    if (!type) type = store(query, draft);
    pthread_mutex_unlock(&types->lock);
    return type;
}

/* Looks among the other spellings, and looks again if another thread added one meanwhile. */
static const sy_type *publish_respelled(sy_query *query, const sy_type *draft) {
    sy_types *types = query->types;
    uint64_t hash = hash_meaning(query, draft);
    const sy_type *type = NULL;
    while (!type && !query->halted) {
        size_t seen = atomic_load(&types->respelled.count);
        type = sy_intern_find(&types->respelled, hash, means_the_same, &(meaning){query, draft});
        if (type || query->halted) break;
        pthread_mutex_lock(&types->lock);
        if (seen == atomic_load(&types->respelled.count) &&
            sy_intern_reserve(query, &types->respelled)) {
            type = store(query, draft);
            if (type) sy_intern_add(&types->respelled, hash, type);
        }
        pthread_mutex_unlock(&types->lock);
    }
    return type;
}

static const sy_type *make(sy_query *query, const sy_type *model, uint64_t hash) {
    sy_type draft;
    memcpy(&draft, model, sizeof draft);
    draft.hash = hash;
    sy_type_list free;
    SY_LIST_OPEN(free);
    sy_work_begin(query);
    const sy_type *type = NULL;
    if (draft.form == SY_FORM_WHERE)
        draft.where.usage = sy_types_usage(query, draft.where.body, draft.where.variable);
    if (!query->halted && find_free_variables(query, &draft, &free)) {
        draft.free = free.items;
        draft.free_count = free.count;
        if (describe(query, &draft))
            type = has_other_spellings(query->known, &draft) ? publish_respelled(query, &draft)
                                                             : publish(query, &draft);
    }
    SY_LIST_CLOSE(query, free);
    return sy_work_end(query) ? type : NULL;
}

const sy_type *sy_types_intern(sy_query *query, const sy_type *model) {
    uint64_t hash = hash_spelling(query->known, model);
    const sy_type *type = sy_intern_find(&query->types->interned, hash, is_spelled_like, model);
    return type ? type : make(query, model, hash);
}
