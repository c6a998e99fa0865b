/*
 * What the compiler has made: machine code for inference results.
 *
 * All of it lives on the collected heap. A specialization, or another unit that
 * calls it, keeps a function alive, and a unit's machine code is unmapped when
 * nothing refers to the unit any more.
 */
#ifndef SY_JIT_EMIT_COMPILED_H
#define SY_JIT_EMIT_COMPILED_H

#include "engine/dispatch/cache/c_function.h"
#include "engine/object/error.h"
#include "jit/inference/inference.h"

/* The functions that LLVM compiled together. */
typedef struct sy_unit {
    const void **roots; /* heap blocks whose addresses are in the code */
    uint32_t root_count, root_capacity;
    struct sy_compilation *versions;
    void *tracker; /* of the code's memory */
    size_t size;   /* in bytes */
    uint64_t nanoseconds;
    sy_tier tier;
    bool is_private;   /* a pointer's: it holds all that it calls, and nothing else calls it */
    bool may_be_guest; /* it is private and stores no reference; once linked, it is wait-free */

    /* Until it is published. */
    struct sy_job *job;
    sy_age world;
    bool is_awaited; /* by the thread that will publish it */
    struct sy_unit *next_pending;
} sy_unit;

/* How a call was compiled. */
typedef enum {
    SY_CALL_FOLDED, /* its result was known */
    SY_CALL_INLINED,
    SY_CALL_DIRECT,
    SY_CALL_DEFERRED, /* its method is known, but is reached through a site until it is hot */
    SY_CALL_SPLIT,    /* tests choose among several methods */
    SY_CALL_DYNAMIC,
    SY_CALL_OPAQUE /* a builtin whose operands' types are not known well enough */
} sy_call_form;

/* Kept for each call in a function, inlined ones too, while the engine is inspected. */
typedef struct sy_call_note {
    const sy_place *place;
    const sy_step *step;
    sy_call_form form;
    uint32_t guess_count; /* targets that were added because the call had reached them */
    sy_call_site *site;   /* where the calls that are left go, or NULL */
    struct sy_call_note *next;
} sy_call_note;

/* A call site in machine code, as the compiler sees it. */
typedef struct sy_owned_site {
    sy_call_site site;
    struct sy_compilation *version;
    sy_flow *flow;
    uint32_t statement;
    bool was_hot; /* the statement's profile, as it stood when this was compiled */
    uint32_t seen_count;
    _Atomic uint32_t samples;
    struct sy_owned_site *next;
} sy_owned_site;

/* Kept for each frame in a function, inlined ones too, while source lines are wanted. */
typedef struct sy_body {
    const sy_inference *inference;
    const sy_place *call_place; /* NULL for the function's own */
    const void *scope;          /* in the module's debug information */
    struct sy_body *next;
} sy_body;

/* What a function in a unit takes and gives. */
typedef enum {
    SY_ABI_DIRECT, /* the thread and unboxed inputs; whether it succeeded, and the unboxed result */
    SY_ABI_ENTRY,  /* sy_entry */
    SY_ABI_LOOP,   /* sy_loop_function */
    SY_ABI_C,      /* as a sy_c_function says */
    SY_ABI_C_BODY  /* as a sy_c_body says */
} sy_abi;

/* A loop's frame is best left at the head where it came in. */
typedef enum { SY_URGE_NONE, SY_URGE_AT_OWN_HEAD, SY_URGE_ANYWHERE } sy_urge;

/* One function in a unit. */
typedef struct sy_compilation {
    struct sy_compiled *compiled; /* NULL for a C function that only delegates */
    sy_unit *unit;
    sy_abi abi;
    sy_lookup *lookup; /* of an entry */
    sy_c_function *c_function;
    sy_specialization *specialization; /* that it stands for, unless it is direct or a loop */
    const char *symbol;
    void *address;
    bool has_loop, is_optimized;
    uint32_t size; /* in LLVM's instructions, as emitted */

    sy_owned_site *sites;
    _Atomic uint32_t samples;
    _Atomic uint32_t fruitless_samples; /* as many as it had when it last had nothing to teach */
    atomic_bool is_superseded;          /* its running loops should leave it */
    _Atomic uint8_t urge;               /* for frames of quick code to leave: a sy_urge */
    _Atomic(void *) successor;          /* the address that calls of quick code go on to */
    sy_call_note *notes;
    sy_body *bodies;
    struct sy_version_record *record;

    struct sy_compilation *next_in_unit, *older;
} sy_compilation;

/* The machine code of one inference result. */
typedef struct sy_compiled {
    sy_inference *inference;
    _Atomic(void *) direct;      /* the newest version with SY_ABI_DIRECT, or NULL */
    bool is_quick;               /* that one is */
    _Atomic uint32_t generation; /* how often it was compiled again because its calls were hot */
    sy_compilation *versions;    /* newest first; the older ones may still be running */
} sy_compiled;

/* What quick code calls for each sample. It gives the address to go on to, or NULL. */
typedef void *sy_sampler(sy_thread *thread, sy_compilation *version);

/* Where a compiled loop hands its frame back. */
typedef struct {
    uint32_t statement;
    bool is_paused;
} sy_loop_exit;

typedef sy_any sy_loop_function(sy_thread *thread, sy_any *registers, sy_loop_exit *exit);

#endif
