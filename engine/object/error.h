/*
 * Throwing exceptions from C, and the stack traces that gather as they travel.
 *
 * Each throwing function returns SY_NO_VALUE. If the exception cannot be made,
 * the error that prevented it is thrown instead.
 */
#ifndef SY_OBJECT_ERROR_H
#define SY_OBJECT_ERROR_H

#include "engine/heap/throw.h"
#include "engine/object/ir.h"

#define SY_PRINTF(format, first) __attribute__((__format__(__printf__, format, first)))

/* A statement being run. `caller` is the place that it was inlined into, or NULL. */
typedef struct sy_place {
    const sy_code *code;
    uint32_t statement;
    const struct sy_place *caller;
} sy_place;

/* A statement that an exception left, `repeats` times in a row. */
typedef struct {
    const sy_code *code;
    sy_position position;
    bool is_inlined;
    uint32_t repeats;
} sy_frame;

/* A deep trace keeps its innermost frames, and this many of its outermost. */
enum { SY_TRACE_LIMIT = 64, SY_TRACE_OUTER = 16 };

/* Innermost first. `omitted` frames are missing before the last SY_TRACE_OUTER. */
typedef struct sy_trace {
    uint32_t count, capacity;
    uint64_t omitted;
    const struct sy_catching *cause; /* the thread's `catching` when it was thrown */
    bool is_rethrown;                /* and no frame has been added since */
    sy_frame frames[];
} sy_trace;

/* Throws, and goes on with the trace of the exception that was caught last. */
sy_any sy_rethrow(sy_thread *thread, sy_any exception);
/* Throws the prelude's struct called `type_name`, unless making one of `fields` has thrown. */
sy_any sy_throw_new(sy_thread *thread, const char *type_name, const sy_any *fields, uint32_t count);
/* The same, for a struct whose one field is a message, such as ArgumentError or ErrorException. */
sy_any sy_throw_message(sy_thread *thread, const char *type_name, const char *format, ...)
    SY_PRINTF(3, 4);
sy_any sy_throw_syntax(sy_thread *thread, const sy_source *source, sy_position position,
                       const char *format, ...) SY_PRINTF(4, 5);
sy_any sy_throw_type_error(sy_thread *thread, const char *context, const sy_type *expected,
                           sy_any got);
sy_any sy_throw_undefined(sy_thread *thread, const sy_symbol *name);
/* Throws what the fault in the thread's query stands for. */
sy_any sy_throw_fault(sy_thread *thread);

/*
 * Whether the stack can hold a recursion through `type`, or through the types of
 * a declaration, that makes no checks of its own. Throws StackOverflowError if not.
 */
bool sy_type_check_stack(sy_thread *thread, const sy_type *type);
bool sy_family_check_stack(sy_thread *thread, const sy_family *family);

/* Adds a frame that the exception has reached, and those it was inlined into. Never fails. */
void sy_trace_add(sy_thread *thread, const sy_place *place);
/* Takes the exception in flight for a handler. Gives no value, and leaves it, on a cancellation. */
sy_any sy_catch(sy_thread *thread);

/* Throws what a fault in a query of one's own stands for. True if there is none. */
static inline bool sy_query_check(sy_thread *thread, const sy_query *query) {
    if (query->fault == SY_FAULT_NONE) return true;
    thread->query = *query;
    sy_throw_fault(thread);
    return false;
}

#endif
