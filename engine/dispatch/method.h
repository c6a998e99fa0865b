/*
 * Methods, the lookups that choose among them, and their specializations.
 *
 * A call's arguments start with the callee, and its signature is the tuple of
 * their dispatch types. A call with keywords has two more in front:
 * `core.keyword_call` and the NamedTuple.
 */
#ifndef SY_DISPATCH_METHOD_H
#define SY_DISPATCH_METHOD_H

#include "engine/dispatch/validity.h"
#include "engine/syntax/ir.h"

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
    uint32_t specialization_count;
    void *inferences; /* the compiler's */
} sy_method;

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
    bool is_unknown;
    bool is_total; /* there is one match, and every call within the signature runs it */
    uint32_t match_count;
    const sy_match *matches;
} sy_lookup;

enum { SY_MATCH_LIMIT = 64 };

/* Looks a signature up in the thread's world. Remembers the answer. Needs the engine's lock. */
sy_lookup *sy_lookup_signature(sy_thread *thread, const sy_type *signature);
/* The same for `invoke`: the match for the exact `signature` of the method that `as` selects. */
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
};

/* These three need the engine's lock. */

/* The published specialization for an exact signature in the thread's world, or NULL. */
sy_specialization *sy_specialization_find(sy_thread *thread, const sy_type *signature);
/* An interpreted, unpublished one that depends on `lookup`, which is exact and has a match. */
sy_specialization *sy_specialization_make(sy_thread *thread, sy_lookup *lookup);
/* Lets calls reach it. An interpreted one for that signature and world is retired. */
bool sy_specialization_publish(sy_thread *thread, sy_specialization *specialization);

#endif
