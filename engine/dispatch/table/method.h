/*
 * Methods, the lookups that choose among them, and their specializations.
 *
 * A call's arguments start with the callee, and its signature is the tuple of
 * their dispatch types. A call with keywords has two more in front:
 * `core.keyword_call` and the NamedTuple.
 */
#ifndef SY_DISPATCH_TABLE_METHOD_H
#define SY_DISPATCH_TABLE_METHOD_H

#include "engine/object/ir.h"
#include "engine/object/validity.h"

typedef struct sy_specialization sy_specialization;

/* A method written in C. */
typedef struct sy_foreign {
    /* Takes the callee and the positional arguments, a rest parameter's spread out. */
    sy_any (*call)(sy_thread *thread, const struct sy_foreign *foreign, const sy_any *arguments,
                   uint32_t count);
    const sy_type *result; /* Any when unknown */
    /*
     * If not NULL, compiled code may instead call this C function on the unboxed
     * positional arguments, all primitive, followed by `data`. It has thrown if
     * the thread then holds an exception.
     */
    void (*plain)(void);
    void *data;
} sy_foreign;

typedef struct sy_method {
    sy_validity validity; /* from its definition until it is replaced or deleted */
    const sy_type *signature;
    const sy_code *code;       /* NULL for a method written in C */
    const sy_foreign *foreign; /* NULL for any other */
    const sy_symbol *name;
    bool is_prelude;
    /* Made for one lookup, and ends with it. The call may yet fail: see sy_call_applicable(). */
    bool is_dispatcher;
    uint32_t specialization_count; /* of those that hold in the newest world */
    struct sy_method *origin;      /* where those are counted: itself, or one that it enters */

    /* What the rules choose by; NULL in a dispatcher. */
    struct sy_declaration *declaration;
} sy_method;

static inline sy_any sy_method_value(const sy_thread *thread, sy_method *method) {
    return (sy_any){.type = thread->engine->core.method, .pointer = method};
}

typedef struct {
    sy_method *method;
    const sy_type *signature; /* the part of the lookup's signature that the method may take */
    /* One for each static parameter; NULL where undefined or, if the lookup is not exact, unknown.
     */
    const sy_type *const *statics;
} sy_match;

/*
 * What calls within a signature can run.
 *
 * For an exact signature (SY_TYPE_DISPATCH) there is one match, or none if the
 * call fails. Where the choice depends on values, or on a rule that must wrap the
 * call, the match's method is a hidden one whose code makes the tests.
 *
 * For any other, the matches are all the methods that some call within it runs.
 * `is_unknown` says that there are too many, or that no list can be given.
 */
typedef struct sy_lookup {
    sy_validity validity;
    const sy_type *signature;
    bool is_exact; /* also for a call whose argument is a type with free variables, seen as its kind
                    */
    bool is_unknown;
    bool is_total;     /* there is one match, and every call within the signature runs it */
    bool is_ambiguous; /* an exact lookup has no match because several methods apply */
    uint32_t match_count;
    const sy_match *matches;

    const sy_type *as;                  /* the signature given to `invoke`, or NULL */
    struct sy_lookup *next;             /* with the same signature */
    sy_specialization *specializations; /* those published, newest first */
    struct sy_watch *watches;           /* where definitions find it */
} sy_lookup;

enum { SY_MATCH_LIMIT = 64 };

/* Looks a signature up in the thread's world. Remembers the answer. Needs the engine's lock. */
sy_lookup *sy_lookup_signature(sy_thread *thread, const sy_type *signature);
/* The same for `invoke`: `signature` is exact, and only methods that take all of `as` count. */
sy_lookup *sy_lookup_invoke(sy_thread *thread, const sy_type *signature, const sy_type *as);

typedef sy_any sy_entry(sy_thread *thread, const sy_any *arguments, uint32_t count,
                        sy_specialization *specialization);

/* A method made ready for one exact signature. */
struct sy_specialization {
    sy_validity validity;
    _Atomic(sy_entry *) entry;
    const sy_type *signature;
    const sy_match *match;
    _Atomic uint32_t heat;        /* calls and loop turns while interpreted */
    struct sy_compiled *compiled; /* the compiler's; NULL while interpreted */
    bool is_quick;                /* its entry is yet to be optimized; under the engine's lock */
    /* Of an interpreted method of the prelude that only passes its arguments on, or NULL. */
    const struct sy_builtin *_Atomic forwards_to;
    _Atomic uint8_t forwarded_shortcut; /* if it passes on two, in order: see runtime/shortcuts.h */
    _Atomic(struct sy_shortcut *) shortcuts; /* the interpreter's, from its second call on */

    sy_lookup *lookup;
    sy_specialization *next;        /* of the same lookup */
    struct sy_cache_entry *entries; /* those that lead here */
    bool is_counted;                /* in its method's `specialization_count` */
};

/* These four need the engine's lock. */

/* The published specialization for an exact signature in the thread's world, or NULL. */
sy_specialization *sy_specialization_find(sy_thread *thread, const sy_type *signature);
/* An interpreted, unpublished one that depends on `lookup`, which is exact and has a match. */
sy_specialization *sy_specialization_make(sy_thread *thread, sy_lookup *lookup);
/* Lets calls reach it. Caches that led to its lookup's earlier one for this world now lead here. */
bool sy_specialization_publish(sy_thread *thread, sy_specialization *specialization);

/* Finds what a call with an exact lookup that has a match runs, or publishes an interpreted one. */
sy_specialization *sy_specialization_obtain(sy_thread *thread, sy_lookup *lookup);

/*
 * `Tuple{callee, types...}`, where `types` is a tuple type or a tuple of types, as
 * `invoke` and `which` take. Throws ArgumentError for anything else.
 */
const sy_type *sy_signature_make(sy_thread *thread, const sy_type *callee, sy_any types);
/* The exact signature of a call. */
const sy_type *sy_signature_of_call(sy_thread *thread, const sy_any *arguments, uint32_t count);

#endif
