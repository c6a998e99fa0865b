/*
 * Every call that goes from a floor to one above it. The engine fills this table in
 * when it opens, and it never changes afterwards.
 *
 * A hook fails as any other function does: see thread.h.
 */
#ifndef SY_HEAP_HOOKS_H
#define SY_HEAP_HOOKS_H

#include "engine/heap/any.h"
#include "typesys/lifetime.h"

struct sy_binding;
struct sy_c_function;
struct sy_call_site;
struct sy_code;
struct sy_inferred;
struct sy_item;
struct sy_lookup;
struct sy_module;
struct sy_reporter;
struct sy_specialization;

/* The code that is asked of the compiler. policy.h says when each is. */
typedef enum {
    SY_TIER_QUICK, /* not optimized; it counts its work, and asks for the next when it is hot */
    SY_TIER_HOT,   /* optimized, in place of one quick function */
    SY_TIER_FINAL  /* as good as the level allows, and so is all that it calls directly */
} sy_tier;

typedef enum {
    SY_RESUME_DECLINED,
    SY_RESUME_FINISHED, /* `*result` is the frame's result, or no value if it threw */
    SY_RESUME_PAUSED    /* `*statement` and `registers` say where the interpreter goes on */
} sy_resume_outcome;

/*
 * What jit/ provides. Each takes the engine's lock itself, unless it says otherwise.
 * Code that the compiler declines stays interpreted, and that is no error.
 */
typedef struct {
    /*
     * Compiles and publishes a specialization for an exact lookup that has a match,
     * or finds one that is there and good enough. Gives NULL in `*made` if it declines.
     */
    bool (*specialize)(sy_thread *thread, struct sy_lookup *lookup, sy_tier tier,
                       struct sy_specialization **made);
    /* Takes over an interpreted frame that is about to run the loop head `*statement`. */
    sy_resume_outcome (*resume)(sy_thread *thread, const struct sy_code *code, sy_any *registers,
                                uint32_t *statement, sy_any *result);
    /* Hears of a sample of the calls through sites that have an owner. Never fails. */
    void (*site_sampled)(sy_thread *thread, struct sy_call_site *site);
    /* The inferred result of calls within a signature, and of one method. Work with the JIT off. */
    const sy_type *(*return_type)(sy_thread *thread, const sy_type *signature);
    bool (*infer_method)(sy_thread *thread, struct sy_inferred *question);
    /* The address of machine code that lasts as long as `function`, even with the JIT off. */
    void *(*c_function)(sy_thread *thread, struct sy_c_function *function);
    /* Gives a C function a body for the thread's world, unless the compiler is in use. */
    bool (*c_body)(sy_thread *thread, struct sy_c_function *function);
    /* Called after the heap's last finalizer has run. */
    void (*close)(sy_engine *engine);

    /* These four need the engine's lock, and throw ArgumentError unless it is inspected. */
    bool (*count_runs)(sy_thread *thread);
    /* Sets `keeps_trails`, and ends the code that was compiled for the other setting. */
    bool (*keep_trails)(sy_thread *thread, bool is_on);
    /* Adds the findings, specializations and invalidations. Follows sy_report_functions(). */
    void (*report_program)(struct sy_reporter *reporter, struct sy_item *root);
    /* Fills a record with a specialization that is compiled, and the listings asked for. */
    void (*report_specialization)(struct sy_reporter *reporter, struct sy_item *record,
                                  const struct sy_specialization *specialization);
} sy_compiler_hooks;

/* The steps of a census, in order: see dispatch/cache/census.c. All have the engine's lock. */
typedef struct {
    void (*prepare)(sy_thread *thread); /* the only one that may allocate; it never fails */
    void (*detach)(sy_engine *engine);
    /* Repeated until it keeps no more. */
    void (*revive)(sy_engine *engine, const sy_collector *collector, bool keeps_code);
    void (*reattach)(sy_engine *engine, const sy_collector *collector);
} sy_census_hooks;

/* Each but the last two is described at the function that fills it: see api/engine.c. */
typedef struct {
    /* From dispatch/. */
    sy_any (*call)(sy_thread *thread, const sy_any *arguments, uint32_t count);
    struct sy_module *(*defining_module)(sy_thread *thread, const sy_any *arguments,
                                         uint32_t count);
    void (*world_published)(sy_thread *thread);
    void (*specialization_ended)(sy_thread *thread, struct sy_specialization *specialization);

    /* From runtime/. */
    sy_any (*interpret)(sy_thread *thread, const sy_any *arguments, uint32_t count,
                        struct sy_specialization *specialization);

    /* From prelude/. */
    bool (*load_binding)(sy_thread *thread, struct sy_binding *binding);
    bool (*load_methods)(sy_thread *thread, const sy_family *family, const sy_type *signature);
    bool (*load_aliases)(sy_thread *thread);
    bool (*exports)(sy_thread *thread, const struct sy_module *module, const sy_symbol *name);
    struct sy_module *(*home)(sy_thread *thread, const sy_symbol *name);

    const sy_census_hooks *census; /* NULL until the engine has opened */
    sy_compiler_hooks compiler;
} sy_hooks;

#endif
