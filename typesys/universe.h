/*
 * What the type system's files share: the universe, interning, faults, the
 * accounting of work, and scratch lists. Nothing outside typesys/ includes it.
 */
#ifndef SY_TYPESYS_UNIVERSE_H
#define SY_TYPESYS_UNIVERSE_H

#include <pthread.h>
#include <string.h>

#include "typesys/lifetime.h"
#include "typesys/limits.h"

/* Bits of a type's `traits`. */
enum {
    SY_TRAIT_CANONICAL = 1 << 0, /* as a parameter, it equals no other */
    SY_TRAIT_BRANCHES = 1 << 1,  /* holds a union or a `where` outside all parameters */
    SY_TRAIT_HOLDS_KIND = 1 << 2 /* a kind, or a tuple with one among its elements */
};

/* Bits of a `where` type's `usage`. */
enum {
    SY_USE_SHARED = 1 << 0,    /* more than once; a union counts as its busiest member */
    SY_USE_REPEATED = 1 << 1,  /* likewise, but a Vararg's element counts twice */
    SY_USE_SEVERAL = 1 << 2,   /* likewise, but a union's members add up */
    SY_USE_PARAMETER = 1 << 3, /* somewhere in a parameter or a length */
    SY_USE_BOUND = 1 << 4      /* somewhere in another variable's bound */
};

/* How a type's values are stored, which is also how a union orders its members. */
typedef enum {
    SY_STORAGE_UNKNOWN,
    SY_STORAGE_SINGLETON,
    SY_STORAGE_BITS,
    SY_STORAGE_OTHER
} sy_storage;

/* An open-addressed set. Readers take no lock; a full array is replaced, never changed. */
typedef struct {
    _Atomic(struct sy_slots *) slots;
    _Atomic(size_t) count;
} sy_intern_set;

struct sy_slots {
    size_t mask;
    struct sy_slot {
        uint64_t hash;
        _Atomic(const void *) entry;
    } slots[];
};

/* No nesting of `where`s and no renaming reaches the levels of new variables. */
#define SY_FIRST_NEW_LEVEL (UINT32_C(1) << 31)

/* A declaration that `type` lies below `protocol`, kept by the family at the head of `type`. */
typedef struct sy_membership {
    const sy_type *type;
    const sy_family *protocol;
    _Atomic(sy_age) since;
    struct sy_membership *next;    /* of the same family */
    struct sy_membership *earlier; /* of any family, since the last collection */
} sy_membership;

struct sy_types {
    sy_reallocate *reallocate;
    sy_allocate *allocate; /* NULL if objects lie in the chunks */
    void *data;
    sy_known_types known;
    _Atomic(uint32_t) family_count, new_variable_count;

    pthread_mutex_t lock; /* guards every write below; nothing but `reallocate` runs under it */
    struct sy_chunk *chunks;
    char *spare, *spare_end;
    sy_intern_set symbols, interned;
    sy_intern_set respelled; /* the data types with a parameter that has other spellings */
    uint32_t concrete_count;
    sy_membership *memberships;
};

/* Faults. Each halts the operation in progress and returns NULL. */

void *sy_types_fail(sy_query *query, sy_fault fault, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* `context`, which may be NULL, was given `got` where it takes an `expected`. */
void *sy_types_fail_expecting(sy_query *query, const sy_type *context, const sy_type *expected,
                              const sy_type *got, const char *message);
/* `got` stood in `place` where only a type may. */
void *sy_types_fail_not_type(sy_query *query, const char *place, const sy_type *got);
void *sy_types_fail_value_dependent(sy_query *query, const char *place, const sy_type *got);

/* Work. Every recursion runs between sy_work_begin() and sy_work_end(), and takes steps. */

static inline void sy_work_begin(sy_query *query) {
    if (query->nesting++ > 0) return;
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    uintptr_t allowed = here > SY_TYPE_STACK_LIMIT ? here - SY_TYPE_STACK_LIMIT : 0;
    query->stack_floor = allowed > query->stack_limit ? allowed : query->stack_limit;
    query->work = 0;
    query->halted = false;
}

/* Whether the operation ran to its end. */
static inline bool sy_work_end(sy_query *query) {
    query->nesting--;
    return !query->halted;
}

void sy_work_exhaust(sy_query *query);

/* False when the operation must unwind. */
static inline bool sy_work_step(sy_query *query) {
    if (++query->work > SY_TYPE_WORK_LIMIT ||
        (uintptr_t)__builtin_frame_address(0) < query->stack_floor)
        sy_work_exhaust(query);
    return !query->halted;
}

/* Scratch lists, which start in `local` and move to the heap when they outgrow it. */

#define SY_LIST(item, local_count)                                                                 \
    struct {                                                                                       \
        item *items;                                                                               \
        uint32_t count, capacity;                                                                  \
        item local[local_count];                                                                   \
    }
#define SY_LIST_OPEN(list)                                                                         \
    ((list).items = (list).local, (list).count = 0,                                                \
     (list).capacity = sizeof(list).local / sizeof(list).local[0])
/* False when memory runs out. */
#define SY_LIST_PUSH(query, list, ...)                                                             \
    (((list).count < (list).capacity || sy_list_grow(query, &(list).items, (list).local,           \
                                                     &(list).capacity, sizeof(list).local[0])) &&  \
     sy_list_append((list).items, &(list).count, sizeof(list).local[0],                            \
                    (__typeof__((list).local[0])[]){__VA_ARGS__}))
#define SY_LIST_CLOSE(query, list)                                                                 \
    sy_list_free(query, (list).items, (list).local, (list).capacity * sizeof(list).local[0])

typedef SY_LIST(const sy_type *, 8) sy_type_list;

/* `home` is the address of the list's `items`. */
bool sy_list_grow(sy_query *query, void *home, const void *local, uint32_t *capacity,
                  size_t item_size);

static inline bool sy_list_append(void *items, uint32_t *count, size_t size, const void *item) {
    memcpy((char *)items + *count * size, item, size);
    ++*count;
    return true;
}

static inline void sy_list_free(sy_query *query, void *items, const void *local, size_t size) {
    if (items != local) query->types->reallocate(query->types->data, items, size, 0);
}

static inline bool sy_type_list_push(sy_query *query, sy_type_list *list, const sy_type *type) {
    return type && SY_LIST_PUSH(query, *list, type);
}

/* Interning (intern.c). */

/* The one type that is spelled like `model`, of which only the form and its fields are read. */
const sy_type *sy_types_intern(sy_query *query, const sy_type *model);
/* The types directly inside `type`: its own array, or `pair` filled in. */
const sy_type *const *sy_types_parts(const sy_type *type, const sy_type *pair[2], uint32_t *count);
uint64_t sy_types_hash(const void *bytes, size_t size, uint64_t seed);

/* Sets and memory (universe.c). */

typedef bool sy_intern_test(const void *entry, const void *key);
const void *sy_intern_find(sy_intern_set *set, uint64_t hash, sy_intern_test *test,
                           const void *key);
/* These three need the lock. sy_intern_add() uses the room that sy_intern_reserve() made. */
bool sy_intern_reserve(sy_query *query, sy_intern_set *set);
void sy_intern_add(sy_intern_set *set, uint64_t hash, const void *entry);
void *sy_types_allocate_locked(sy_query *query, size_t size);
/* Only while no other thread uses the set. */
void sy_intern_forget_dead(sy_intern_set *set, const sy_collector *collector);

bool sy_types_declare_known(sy_query *query, sy_known_types *known);

/* Forming and reading types. Those that recurse need an operation in progress. */

/* `family{parameters...}` for any family but Tuple, with no check of bounds. */
const sy_type *sy_types_instance(sy_query *query, sy_family *family,
                                 const sy_type *const *parameters);
/* A data type, union, Vararg or subset like `type`, with other parts. */
const sy_type *sy_types_rebuild(sy_query *query, const sy_type *type, const sy_type *const *parts);
/* The union of two types. */
const sy_type *sy_types_unite(sy_query *query, const sy_type *left, const sy_type *right);
/* The union of what `map` makes of each member of the union `type`. */
const sy_type *sy_types_map_members(sy_query *query, const sy_type *type,
                                    const sy_type *(*map)(sy_query *, const sy_type *));
/* Whether two types differ at most in the names of the variables that they bind. */
bool sy_types_alike(sy_query *query, const sy_type *left, const sy_type *right);
/* The SY_USE_* bits for `variable` in `type`. */
uint32_t sy_types_usage(sy_query *query, const sy_type *type, const sy_type *variable);
/* `type` without the outer `where`s whose variable could as well be its upper bound. */
const sy_type *sy_types_simplify(sy_query *query, const sy_type *type);
/* `body where variable`, with the bound in the variable's place wherever it would be diagonal. */
const sy_type *sy_types_where_loosely(sy_query *query, const sy_type *variable,
                                      const sy_type *body);
/* The same `where` type over a variable of a higher level. */
const sy_type *sy_types_rename(sy_query *query, const sy_type *where);
/* The supertype of the data type `type` in the family `ancestor`, from which it descends. */
const sy_type *sy_types_climb(sy_query *query, const sy_type *type, const sy_family *ancestor);
sy_storage sy_types_storage(sy_query *query, const sy_type *type);
/* Whether the data type `type` implements `protocol` in the query's world. */
bool sy_types_implements(sy_query *query, const sy_type *type, const sy_family *protocol);
/* Subtyping without regard to protocols' members, so that forming is alike in every world. */
bool sy_types_always_subtype(sy_query *query, const sy_type *left, const sy_type *right);

/* Keeps `value`, unless it is NULL, in one of a type's caches. Racing threads store equal types. */
static inline const sy_type *sy_type_remember(const _Atomic(const sy_type *) *cache,
                                              const sy_type *value) {
    if (value)
        atomic_store_explicit((_Atomic(const sy_type *) *)cache, value, memory_order_release);
    return value;
}

/* Small questions. */

/* Whether it names a variable that the program left anonymous, as in `Box{<:Real}`. */
static inline bool sy_symbol_is_generated(const sy_symbol *name) {
    return name->text[0] == '#';
}

static inline bool sy_type_is_open(const sy_type *type) {
    return type->flags & SY_TYPE_OPEN;
}

/* Whether it is a type or a variable, not a value or a Vararg. */
static inline bool sy_type_is_proper(const sy_type *type) {
    return type->form != SY_FORM_CONSTANT && type->form != SY_FORM_VARARG;
}

static inline bool sy_type_is_of(const sy_type *type, const sy_family *family) {
    return type->form == SY_FORM_DATA && type->data.family == family;
}

static inline bool sy_type_is_protocol(const sy_type *type) {
    return type->form == SY_FORM_DATA && (type->data.family->flags & SY_FAMILY_PROTOCOL);
}

static inline bool sy_type_is_constraint(const sy_type *type) {
    return type->form == SY_FORM_WITHIN || type->form == SY_FORM_IS || type->form == SY_FORM_SUBSET;
}

/* A union's members, or the type alone. `*type` must outlive the result. */
static inline const sy_type *const *sy_type_members(const sy_type *const *type, uint32_t *count) {
    bool is_union = (*type)->form == SY_FORM_UNION;
    *count = is_union ? (*type)->join.count : 1;
    return is_union ? (*type)->join.members : type;
}

/* A tuple type, taken apart. */
typedef struct {
    const sy_type *const *elements;
    uint32_t fixed;        /* elements before the Vararg */
    const sy_type *rest;   /* the Vararg's element, or NULL */
    const sy_type *length; /* the Vararg's length, a variable, or NULL */
} sy_tuple_shape;

static inline sy_tuple_shape sy_tuple_shape_of(const sy_type *tuple) {
    uint32_t count = tuple->data.count;
    const sy_type *const *elements = tuple->data.parameters;
    if (count == 0 || elements[count - 1]->form != SY_FORM_VARARG)
        return (sy_tuple_shape){elements, count, NULL, NULL};
    const sy_type *last = elements[count - 1];
    return (sy_tuple_shape){elements, count - 1, last->vararg.element, last->vararg.length};
}

/* NULL past the end of a tuple without a Vararg. */
static inline const sy_type *sy_tuple_element(const sy_tuple_shape *shape, uint64_t index) {
    return index < shape->fixed ? shape->elements[index] : shape->rest;
}

/* Whether `type` is an Int64 constant; if so, its value. */
bool sy_type_integer_value(const sy_known_types *known, const sy_type *type, int64_t *value);
/* Whether `type` is a constant tuple of symbols. */
bool sy_type_is_names(const sy_known_types *known, const sy_type *type);

#endif
