/*
 * The index is a trie. Each element of a signature is spelled as a path of keys
 * that runs from the general to the particular: its families from below Any
 * downward, the path of its first parameter, then the type itself. Two elements
 * can share a value only if one's path is a prefix of the other's, so a search
 * follows one path and then takes all below. The first small union of a signature
 * is spelled once for each member.
 *
 * Invariants:
 *  - Any prefix of an element's path is a correct path for it, only less selective.
 *  - The limits on paths and elements bound every recursion over nodes.
 *  - A node's children are links, so a stray word that points to one keeps little through a census.
 */
#include "engine/dispatch/table/index.h"

#include "engine/dispatch/table/state.h"

enum { KEY_LIMIT = 20, ELEMENT_LIMIT = 8, MEMBER_LIMIT = 8 };

/* Where an element starts: the signatures that end instead, and those that go on at will. */
typedef struct {
    sy_fact_list closed, open;
} endings;

typedef struct sy_index_node {
    sy_address_map children;     /* by the next key of this element */
    struct sy_index_node *after; /* for elements whose path ends here: where the next one starts */
    endings *ends;               /* most nodes have none */
} node;

typedef struct {
    const void *keys[KEY_LIMIT];
    uint32_t count, limit; /* lowering the limit ends the path */
    bool follows_bounds;   /* of variables in parameters */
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
    if (into->count < into->limit) into->keys[into->count++] = key;
}

static void add_families(const sy_known_types *known, path *into, const sy_family *family) {
    uint32_t end = into->count;
    for (const sy_family *at = family; at != known->any->data.family; at = at->super->data.family)
        end++;
    for (uint32_t place = end; place > into->count; place--) {
        if (place <= into->limit) into->keys[place - 1] = family;
        family = family->super->data.family;
    }
    into->count = end < into->limit ? end : into->limit;
}

static void spell(const sy_known_types *known, path *into, const sy_type *type);

/* What the members' paths have in common. */
static void spell_union(const sy_known_types *known, path *into, const sy_type *type) {
    const path start = *into;
    spell(known, into, type->join.members[0]);
    bool is_ended = into->limit < start.limit;
    for (uint32_t i = 1; i < type->join.count; i++) {
        path other = start;
        spell(known, &other, type->join.members[i]);
        is_ended |= other.limit < start.limit;
        uint32_t shared = start.count;
        while (shared < into->count && shared < other.count &&
               into->keys[shared] == other.keys[shared])
            shared++;
        into->count = shared;
    }
    if (is_ended) into->limit = into->count;
}

static void spell_data(const sy_known_types *known, path *into, const sy_type *type) {
    const sy_family *family = type->data.family;
    if (family->flags & SY_FAMILY_PROTOCOL) return;
    if (type->flags & SY_TYPE_KIND) {
        add_key(into, known->type_family);
        into->limit = into->count; /* any Type{X} may be below it */
        return;
    }
    add_families(known, into, family);
    if (!type->data.count || (family->flags & SY_FAMILY_ABSTRACT && family != known->type_family))
        return;
    const sy_type *first = type->data.parameters[0];
    if (first->form == SY_FORM_VARIABLE && !into->follows_bounds) into->limit = into->count;
    spell(known, into, first);
    if (type->flags & SY_TYPE_CONCRETE) add_key(into, type);
}

static void spell(const sy_known_types *known, path *into, const sy_type *type) {
    if (into->count == into->limit) return;
    switch ((sy_form)type->form) {
    case SY_FORM_BOTTOM: into->limit = into->count; break; /* it is within every bound */
    case SY_FORM_DATA: spell_data(known, into, type); break;
    case SY_FORM_UNION: spell_union(known, into, type); break;
    case SY_FORM_WHERE: spell(known, into, sy_types_unwrap(type)); break;
    case SY_FORM_VARIABLE: spell(known, into, type->variable.upper); break;
    case SY_FORM_VARARG: break;
    case SY_FORM_CONSTANT: add_key(into, type); break;
    case SY_FORM_SUBSET: spell(known, into, type->subset.base); break;
    case SY_FORM_WITHIN:
        spell_data(known, into, known->int64);
        if (type->within.low == type->within.high) add_key(into, type);
        break;
    case SY_FORM_IS:
        spell_data(known, into, type->constant.type);
        add_key(into, type);
        break;
    }
}

/* Spells a signature with one member of its union. False if there is no such member. */
static bool spell_signature(const sy_known_types *known, spelling *into, sy_index_key key,
                            uint32_t member) {
    into->count = 0;
    into->is_open = true;
    const sy_type *tuple = key.signature ? sy_types_unwrap(key.signature) : NULL;
    if (!tuple || tuple->form != SY_FORM_DATA || tuple->data.family != known->tuple_family)
        return member == 0;
    bool has_split = false;
    for (; into->count < tuple->data.count && into->count < ELEMENT_LIMIT; into->count++) {
        const sy_type *element = tuple->data.parameters[into->count];
        if (element->form == SY_FORM_VARARG) break;
        if (!has_split && element->form == SY_FORM_UNION && element->join.count <= MEMBER_LIMIT) {
            if (member == element->join.count) return false;
            element = element->join.members[member];
            has_split = true;
        }
        path *spelled = &into->elements[into->count];
        spelled->count = 0;
        spelled->limit = KEY_LIMIT;
        spelled->follows_bounds = key.is_declared;
        spell(known, spelled, element);
    }
    into->is_open = into->count < tuple->data.count;
    return has_split || member == 0;
}

/* The node that `link` points to, made if need be. */
static node *follow(sy_thread *thread, node **link) {
    if (link && !*link) *link = sy_heap_allocate(thread, sizeof(node));
    return link ? *link : NULL;
}

static bool add_spelled(sy_thread *thread, sy_index *index, const spelling *spelled,
                        sy_validity *item) {
    node *at = follow(thread, &index->root);
    for (uint32_t i = 0; at && i < spelled->count; i++) {
        const path *element = &spelled->elements[i];
        for (uint32_t k = 0; at && k < element->count; k++) {
            void **link = sy_address_map_place_link(thread, &at->children, element->keys[k]);
            if (link && !*link) *link = sy_heap_allocate(thread, sizeof(node));
            at = link ? *link : NULL;
        }
        if (at) at = follow(thread, &at->after);
    }
    if (at && !at->ends) at->ends = sy_heap_allocate(thread, sizeof *at->ends);
    return at && at->ends &&
           sy_fact_list_add(thread, spelled->is_open ? &at->ends->open : &at->ends->closed, item);
}

bool sy_index_add(sy_thread *thread, sy_index *index, sy_index_key key, sy_validity *item) {
    spelling spelled;
    for (uint32_t member = 0; spell_signature(thread->known, &spelled, key, member); member++)
        if (!add_spelled(thread, index, &spelled, item)) return false;
    return true;
}

typedef struct {
    sy_thread *thread;
    sy_age world;
    uint64_t number;
    sy_fact_list *found;
    spelling spelled;
} search;

static bool take(const search *wanted, const sy_fact_list *list) {
    wanted->thread->engine->tables->examined += list->count;
    for (uint32_t i = 0; i < list->count; i++) {
        sy_validity *item = list->items[i];
        if (item->found_by == wanted->number || !sy_validity_holds(item, wanted->world)) continue;
        item->found_by = wanted->number;
        if (!sy_fact_list_add(wanted->thread, wanted->found, item)) return false;
    }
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
    wanted->thread->engine->tables->examined++;
    if (at->ends && !take(wanted, &at->ends->open)) return false;
    if (position >= wanted->spelled.count)
        return (!at->ends || take(wanted, &at->ends->closed)) &&
               (!wanted->spelled.is_open || search_below(wanted, at, position));
    const path *element = &wanted->spelled.elements[position];
    for (uint32_t k = 0; k < element->count; k++) {
        if (!search_element(wanted, at->after, position + 1)) return false;
        at = sy_address_map_get(&at->children, element->keys[k]);
        if (!at) return true;
    }
    return search_below(wanted, at, position);
}

bool sy_index_find(sy_thread *thread, const sy_index *index, sy_index_key key, sy_age world,
                   sy_fact_list *found) {
    if (!index->root) return true;
    search wanted;
    wanted.thread = thread;
    wanted.world = world;
    wanted.found = found;
    wanted.number = ++thread->engine->tables->searches;
    for (uint32_t member = 0; spell_signature(thread->known, &wanted.spelled, key, member);
         member++)
        if (!search_element(&wanted, index->root, 0)) return false;
    return true;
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

typedef struct {
    keeper *keep;
    const void *data;
    size_t *kept;
} sweeping;

static bool sweep_node(node *at, const sweeping *sweep);

static bool sweep_child(const sy_address_slot *slot, const void *sweep) {
    return sweep_node(slot->value, sweep);
}

/* Whether any item remains at the node or beyond it. */
static bool sweep_node(node *at, const sweeping *sweep) {
    if (!at) return false;
    size_t before = *sweep->kept;
    if (!sweep_node(at->after, sweep)) at->after = NULL;
    if (at->ends)
        *sweep->kept += sweep_list(&at->ends->closed, sweep->keep, sweep->data) +
                        sweep_list(&at->ends->open, sweep->keep, sweep->data);
    sy_address_map_sweep(&at->children, sweep_child, sweep);
    return *sweep->kept > before;
}

size_t sy_index_sweep(sy_index *index, keeper *keep, const void *data) {
    size_t kept = 0;
    sweep_node(index->root, &(sweeping){keep, data, &kept});
    return kept;
}

static void keep_node(const node *at, const sy_collector *collector) {
    if (!at) return;
    collector->keep(collector, at);
    keep_node(at->after, collector);
    for (uint32_t i = 0; i < at->children.capacity; i++) {
        collector->keep(collector, at->children.slots[i].key);
        keep_node(at->children.slots[i].value, collector);
    }
}

static bool item_lives(const sy_validity *item, const void *data) {
    const sy_collector *collector = data;
    return collector->is_live(collector, item);
}

void sy_index_keep_living(sy_index *index, const sy_collector *collector) {
    sy_index_sweep(index, item_lives, collector);
    keep_node(index->root, collector);
}
