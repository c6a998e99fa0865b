/* An engine: everything that its threads share. The heap scans this structure. */
#ifndef SY_HEAP_ENGINE_H
#define SY_HEAP_ENGINE_H

#include "engine/heap/hooks.h"
#include "engine/heap/thread.h"

/* The prelude's methods exist from this world on, however late they are loaded. */
#define SY_FIRST_WORLD ((sy_age)1)
#define SY_LAST_WORLD UINT64_MAX

typedef struct {
    int jit_level; /* 0 interprets; 1 compiles quickly; 2 optimizes what needs it; 3 everything */
    bool is_eager; /* compile a program's methods at their first call, not once they are hot */
    bool is_abandoned;       /* the process is about to end, so closing waits for no thread */
    bool inspect;            /* record what the inspector shows */
    bool name_code;          /* tell perf and gdb the names of compiled functions */
    uint32_t collect_period; /* if not 0, collect at every so many allocations */
    uint32_t locked_collect_period; /* the same, while the engine defines, loads or compiles */
    uint64_t failing_allocation;    /* if not 0, the allocation with this number fails */
    size_t memory_limit;            /* 0 for none */
    void (*write)(void *data, int stream, const char *text, size_t length);
    void *write_data;
    const char *load_path; /* folders between colons, or NULL; an engine has its own copy */
    int include_scope;     /* a sy_include_scope */
    bool allow_files, allow_environment, allow_native, allow_threads; /* see permission.h */
    const char *blas_library; /* NULL for the system's; an engine has its own copy */
} sy_settings;

/* Changed under the engine's lock. Hits are counted in each thread. */
typedef struct {
    uint64_t misses, compilations, recompilations, invalidations, compile_nanoseconds;
    uint64_t refusals; /* of the compiler, for want of room */
    uint64_t censuses;
} sy_counters;

/* Types and values that the runtime makes at boot, beyond those of the universe. */
typedef struct {
    const sy_type *box;     /* mutable struct Box; contents::Any; end */
    const sy_type *memory;  /* Memory{T} where T */
    const sy_type *module;  /* Module */
    const sy_type *method;  /* Method: the payload is a sy_method */
    const sy_type *builtin; /* abstract Builtin <: Function; each that Base exports has a type */
    const sy_type *hidden_builtin; /* the type of all others: the payload is a sy_builtin */
    const sy_type *opaque;         /* any other structure of the engine's, such as a sy_code */
    sy_any keyword_call;           /* the singleton that marks a call with keywords */
    sy_any no_keywords;            /* the empty NamedTuple */
    sy_any out_of_memory, stack_overflow, interrupt; /* thrown without allocating */
    const sy_type *within, *is;                      /* the heads of Within{...} and Is{...} */
    const struct sy_builtin *builtins;               /* by their ids */
} sy_core;

struct sy_engine {
    _Atomic sy_age world; /* the newest that threads may enter */
    uint64_t id;          /* unlike that of any other engine, open or closed */
    sy_settings settings;
    sy_counters counters;
    _Atomic uint32_t stack_count; /* that it has mapped */
    atomic_bool keeps_trails;     /* it is being profiled */
    sy_spot *spots;               /* all that a trail may hold; under the lock */
    sy_types *types;
    sy_core core;
    sy_hooks hooks;
    struct sy_module *base, *main;

    /* Each part's private state. */
    struct sy_heap *heap;
    struct sy_threads *threads;
    struct sy_objects *objects;
    struct sy_worlds *worlds;
    struct sy_tables *tables;
    struct sy_caches *caches;
    struct sy_prelude *prelude;
    struct sy_compiler *compiler;
    struct sy_inspection *inspection;
    _Atomic(struct sy_profiler *) profiler;
    struct sy_host *host;
};

static inline const sy_hooks *sy_hooks_of(const sy_thread *thread) {
    return &thread->engine->hooks;
}

#endif
