/*
 * The index is a trie. Each element of a signature is spelled as a path of keys
 * that runs from the general to the particular: its families from below Any
 * downward, then its first parameter, then the type itself. Type{X} is one key
 * followed by X's path. Two elements can share a value only if one's path is a
 * prefix of the other's, so a search follows one path and then takes all below.
 * (It overlooks that Type{<:A} and Type{<:B} share the one value Union{}.)
 *
 * Invariants:
 *  - Any prefix of an element's path is a correct path for it, only less selective.
 *  - The limits on paths and elements bound every recursion here.
 */
#include "engine/dispatch/index.h"

enum { KEY_LIMIT = 12, ELEMENT_LIMIT = 8 };

typedef struct sy_index_node {
    sy_address_map children;     /* by the next key of this element */
    struct sy_index_node *after; /* for elements whose path ends here: where the next one starts */
    /* Where an element starts: the signatures that end instead, and those that go on at will. */
    sy_fact_list closed, open;
} node;

typedef struct {
    const void *keys[KEY_LIMIT];
    uint32_t count;
} path;

typedef struct {
    path elements[ELEMENT_LIMIT];
    uint32_t count;
    bool is_open;
} spelling;

bool sy_fact_list_add(sy_thread *thread, sy_fact_list *list, sy_validity *item) {
    if (!sy_heap_reserve(thread, &list->items, list->count, &list->capacity, sizeof item))
        return false;
    list->items[list->count++] = item;
    return true;
}

static void add_key(path *into, const void *key) {
    if (into->count < KEY_LIMIT) into->keys[into->count++] = key;
}

static void add_families(const sy_known_types *known, path *into, const sy_family *family) {
    uint32_t depth = 0;
    for (const sy_family *at = family; at != known->any->data.family; at = at->super->data.family)
        depth++;
    uint32_t end = into->count + depth;
    for (uint32_t place = end; place > into->count; place--) {
        if (place <= KEY_LIMIT) into->keys[place - 1] = family;
        family = family->super->data.family;
    }
    into->count = end < KEY_LIMIT ? end : KEY_LIMIT;
}

static void spell(const sy_known_types *known, path *into, const sy_type *type);

/* What the members' paths have in common. */
static void spell_union(const sy_known_types *known, path *into, const sy_type *type) {
    path start = *into;
    spell(known, into, type->join.members[0]);
    for (uint32_t i = 1; i < type->join.count && into->count > start.count; i++) {
        path other = start;
        spell(known, &other, type->join.members[i]);
        uint32_t shared = start.count;
        while (shared < into->count && shared < other.count &&
               into->keys[shared] == other.keys[shared])
            shared++;
        into->count = shared;
    }
}

static void spell_data(const sy_known_types *known, path *into, const sy_type *type) {
    const sy_family *family = type->data.family;
    if (family->flags & SY_FAMILY_PROTOCOL) return;
    if (family == known->type_family || type->flags & SY_TYPE_KIND) {
        add_key(into, known->type_family);
        if (family == known->type_family) spell(known, into, type->data.parameters[0]);
        return;
    }
    add_families(known, into, family);
    if (family->flags & SY_FAMILY_ABSTRACT || !type->data.count) return;
    const sy_type *first = type->data.parameters[0];
    if (family != known->tuple_family && type->data.count > 1 &&
        (first->form == SY_FORM_CONSTANT || first->flags & SY_TYPE_CONCRETE))
        add_key(into, first);
    if (type->flags & SY_TYPE_CONCRETE) add_key(into, type);
}

static void spell(const sy_known_types *known, path *into, const sy_type *type) {
    switch ((sy_form)type->form) {
    case SY_FORM_DATA: spell_data(known, into, type); break;
    case SY_FORM_UNION: spell_union(known, into, type); break;
    case SY_FORM_WHERE: spell(known, into, sy_types_unwrap(type)); break;
    case SY_FORM_VARIABLE: spell(known, into, type->variable.upper); break;
    case SY_FORM_SUBSET: spell(known, into, type->subset.base); break;
    case SY_FORM_WITHIN:
        spell_data(known, into, known->int64);
        if (type->within.low == type->within.high) add_key(into, type);
        break;
    case SY_FORM_IS:
        spell_data(known, into, type->constant.type);
        add_key(into, type);
        break;
    default: break;
    }
}

static void spell_signature(const sy_known_types *known, spelling *into, const sy_type *signature) {
    into->count = 0;
    into->is_open = true;
    const sy_type *tuple = signature ? sy_types_unwrap(signature) : NULL;
    if (!tuple || tuple->form != SY_FORM_DATA || tuple->data.family != known->tuple_family) return;
    for (; into->count < tuple->data.count; into->count++) {
        const sy_type *element = tuple->data.parameters[into->count];
        if (into->count == ELEMENT_LIMIT || element->form == SY_FORM_VARARG) return;
        into->elements[into->count].count = 0;
        spell(known, &into->elements[into->count], element);
    }
    into->is_open = false;
}

/* The node that `link` points to, made if need be. */
static node *follow(sy_thread *thread, node **link) {
    if (link && !*link) *link = sy_heap_allocate(thread, sizeof(node));
    return link ? *link : NULL;
}

bool sy_index_add(sy_thread *thread, sy_index *index, const sy_type *signature, sy_validity *item) {
    spelling spelled;
    spell_signature(thread->known, &spelled, signature);
    node *at = follow(thread, &index->root);
    for (uint32_t i = 0; at && i < spelled.count; i++) {
        const path *element = &spelled.elements[i];
        for (uint32_t k = 0; at && k < element->count; k++) {
            void **link = sy_address_map_place(thread, &at->children, element->keys[k]);
            if (link && !*link) *link = sy_heap_allocate(thread, sizeof(node));
            at = link ? *link : NULL;
        }
        if (at) at = follow(thread, &at->after);
    }
    return at && sy_fact_list_add(thread, spelled.is_open ? &at->open : &at->closed, item);
}

typedef struct {
    sy_thread *thread;
    sy_age world;
    sy_fact_list *found;
    spelling spelled;
} search;

static bool take(const search *wanted, const sy_fact_list *list) {
    for (uint32_t i = 0; i < list->count; i++)
        if (sy_validity_holds(list->items[i], wanted->world) &&
            !sy_fact_list_add(wanted->thread, wanted->found, list->items[i]))
            return false;
    return true;
}

static bool search_element(const search *wanted, const node *at, uint32_t position);

/* Goes on with the next element from every path that passes through `at`. */
static bool search_below(const search *wanted, const node *at, uint32_t position) {
    if (!search_element(wanted, at->after, position + 1)) return false;
    for (uint32_t i = 0; i < at->children.capacity; i++) {
        const node *child = at->children.slots[i].value;
        if (child && !search_below(wanted, child, position)) return false;
    }
    return true;
}

static bool search_element(const search *wanted, const node *at, uint32_t position) {
    if (!at) return true;
    if (!take(wanted, &at->open)) return false;
    if (position >= wanted->spelled.count)
        return take(wanted, &at->closed) &&
               (!wanted->spelled.is_open || search_below(wanted, at, position));
    const path *element = &wanted->spelled.elements[position];
    for (uint32_t k = 0; k < element->count; k++) {
        if (!search_element(wanted, at->after, position + 1)) return false;
        at = sy_address_map_get(&at->children, element->keys[k]);
        if (!at) return true;
    }
    return search_below(wanted, at, position);
}

bool sy_index_find(sy_thread *thread, const sy_index *index, const sy_type *signature, sy_age world,
                   sy_fact_list *found) {
    if (!index->root) return true;
    search wanted;
    wanted.thread = thread;
    wanted.world = world;
    wanted.found = found;
    spell_signature(thread->known, &wanted.spelled, signature);
    return search_element(&wanted, index->root, 0);
}

typedef bool keeper(const sy_validity *item, const void *data);

static size_t sweep_list(sy_fact_list *list, keeper *keep, const void *data) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        sy_validity *item = list->items[i];
        list->items[i] = NULL; /* the collector scans the whole array */
        if (keep(item, data)) list->items[kept++] = item;
    }
    return list->count = kept;
}

static size_t sweep_node(node *at, keeper *keep, const void *data) {
    if (!at) return 0;
    size_t kept = sweep_list(&at->closed, keep, data) + sweep_list(&at->open, keep, data) +
                  sweep_node(at->after, keep, data);
    for (uint32_t i = 0; i < at->children.capacity; i++)
        kept += sweep_node(at->children.slots[i].value, keep, data);
    return kept;
}

size_t sy_index_sweep(sy_index *index, keeper *keep, const void *data) {
    return sweep_node(index->root, keep, data);
}
