/*
 * What is kept of each unit while the engine is inspected. It is read off the very
 * module that becomes the machine code, so a report never compiles anything again.
 *
 * Everything here needs the engine's lock. A function that gives false has thrown.
 */
#ifndef SY_JIT_RECORD_H
#define SY_JIT_RECORD_H

#include "engine/map/address_map.h"
#include "engine/object/text.h"
#include "jit/emit/compiled.h"

#include <llvm-c/Core.h>

/* What keeps a loop from vector instructions, the weakest first. Columns: name, explanation. */
#define SY_OBSTACLES(X)                                                                            \
    X(NONE, NULL)                                                                                  \
    X(ORDERED_SUM, "it accumulates floating-point numbers, whose order must be kept")              \
    X(UNKNOWN, "its accesses may overlap, or vectors would not pay")                               \
    X(EXIT, "a bounds check or another exit can end it early")                                     \
    X(CALL, "it makes a call that is not inlined")                                                 \
    X(NO_ARRAY, "it does not step through an array of numbers")                                    \
    X(RECURRENCE, "each turn needs the result of the one before")                                  \
    X(NESTED, "it holds another loop")                                                             \
    X(UNOPTIMIZED, "its function was not optimized")

typedef enum {
#define X(name, text) SY_OBSTACLE_##name,
    SY_OBSTACLES(X)
#undef X
} sy_obstacle;

/* A position in some code. */
typedef struct {
    const sy_body *body; /* NULL if it is not known */
    sy_position position;
} sy_mark;

/* One loop of the source, however many copies LLVM made of it. */
typedef struct sy_loop_record {
    const sy_body *body;
    uint32_t head;        /* a block of the body's code */
    sy_mark mark;         /* in the user's code, if the loop is inlined into any */
    sy_obstacle obstacle; /* of its best copy */
    uint64_t turns;
    struct sy_loop_record *next;
} sy_loop_record;

/* An allocation that the optimizer left, off the paths to errors. */
typedef struct sy_allocation_record {
    sy_mark mark;
    bool is_in_loop;
    struct sy_allocation_record *next;
} sy_allocation_record;

typedef struct sy_version_record {
    sy_loop_record *loops;
    sy_allocation_record *allocations;
    uint64_t runs;
    bool keeps_trail; /* so its bytes are measured */
    uint64_t code_size;
    const char *llvm, *assembly; /* with source lines */
} sy_version_record;

/* An engine's records. */
typedef struct sy_inspection {
    sy_unit **units; /* oldest first */
    uint32_t unit_count, unit_capacity;
    bool counts_runs;
    sy_address_map retired;     /* the worlds after which the profiler had all code made anew */
    sy_address_map line_starts; /* by source */
} sy_inspection;

/* Made if need be. Throws ArgumentError unless the engine is inspected. */
sy_inspection *sy_inspection_of(sy_thread *thread);

/* The recording of one unit. Starts as `{thread, module, unit}`. */
typedef struct {
    sy_thread *thread;
    LLVMModuleRef module;
    sy_unit *unit;
    sy_address_map versions; /* by their functions */
    sy_address_map bodies;   /* by their scopes */
    sy_address_map sources;  /* by the positions that the module's debug information has */
} sy_recorder;

/* The steps of a recording, in order. perf and gdb need only the first, and the sizes. */

/* The module is optimized. Afterwards its debug information has only the lines worth showing. */
bool sy_record_optimized(sy_recorder *recorder);
/* The module is final, and `assembly` was made from it. */
bool sy_record_listings(sy_recorder *recorder, LLVMMemoryBufferRef assembly);
/* trail.c: has the functions keep their trails, if the engine is profiled. No listing shows it. */
bool sy_record_trails(sy_recorder *recorder);
void sy_record_sizes(const sy_recorder *recorder, LLVMMemoryBufferRef object);
/* The unit is linked. Keeps it until the engine closes. */
bool sy_record_keep(const sy_recorder *recorder);

/* perf_map.c: names the functions of a linked unit for perf, if the map can be written. */
bool sy_record_for_perf(const sy_recorder *recorder);

/* loops.c: fills in a version's loops and allocations, and adds the counters if they are on. */
bool sy_record_loops(const sy_recorder *recorder, LLVMValueRef function,
                     const sy_compilation *version);
/* The head of the innermost loop around a statement, or -1. */
int32_t sy_loop_around(const sy_code *code, uint32_t statement);

/* Where an instruction is from, and then what that was inlined into. */
sy_mark sy_mark_at(const sy_recorder *recorder, LLVMMetadataRef location);
/* The innermost of those that is in the user's code, or else the outermost. */
LLVMMetadataRef sy_shown_location(const sy_recorder *recorder, LLVMValueRef instruction);

static inline const void *sy_position_key(sy_position position) {
    return (const void *)((uintptr_t)position.line << 32 | position.column);
}

/* listing.c */

/* A listing that shows each source line above the code that comes from it. */
typedef struct {
    sy_text text;
    char comment; /* starts one */
    const sy_source *source;
    uint32_t line;
} sy_listing;

/* Adds the source line as a comment, unless it is the one added last. */
void sy_listing_locate(sy_listing *listing, const sy_source *source, uint32_t line);

#endif
