/*
 * What every public function does at the boundary: enter the engine, turn the
 * host's values into the engine's and back, and leave with a status.
 *
 * Misuse is thrown as an ArgumentError, so that there is one way to fail.
 */
#ifndef SY_API_BOUNDARY_H
#define SY_API_BOUNDARY_H

#include "engine/heap/thread_control.h"
#include "engine/object/error.h"
#include "switchyard.h"

enum { SY_LAST_NUMBER_KIND = SY_VALUE_FLOAT64, SY_KIND_GUESSES = 64, SY_RECENT_ARRAYS = 64 };

/* Keeps one value alive for the host. */
typedef struct sy_handle {
    sy_any value;
    _Atomic uint16_t generation; /* changes at each release, which tells stale uses apart */
    struct sy_handle *next_free;
} sy_handle;

struct sy_host {
    /* How to read a value of each kind without a branch. A row of zeros gives no value. */
    struct sy_kind_row {
        const sy_type *type;
        uint64_t mask;      /* of the payload's bits that are the value's */
        uint64_t type_mask; /* all ones if the payload is the type, which the tag must vouch for */
        uint64_t unused;    /* makes a row's size a power of two */
    } kinds[SY_VALUE_OBJECT + 1];
    uint8_t kind_guesses[SY_KIND_GUESSES]; /* by a type's id */
    uint32_t tag;                          /* in the values that point into this engine */
    _Atomic(sy_handle *) spare_handles;    /* that threads had too many of */
    _Atomic(const struct sy_array_kind *) recent_arrays[SY_RECENT_ARRAYS]; /* see array.c */
    uint64_t endless_loan;           /* the cell of arrays that are not lent */
    _Atomic uint32_t variable_count; /* of type variables that the host has made */
};

/* The settings that a host's options, or NULL, stand for. False if they are not valid. */
bool sy_settings_read(sy_settings *settings, const sy_options *options);
/* Opens an engine that reaches its compiler through `compiler`. */
sy_status sy_engine_assemble(const sy_settings *settings, const sy_compiler_hooks *compiler,
                             sy_engine **engine);

/* Entering and leaving */

/* Above every variable of the function that uses it. */
#define SY_FRAME_TOP() ((uintptr_t)__builtin_dwarf_cfa())

sy_status sy_api_enter(sy_engine *engine, uintptr_t frame, sy_thread **thread);

/* Declares `thread` and takes it inside, or returns the reason why not. */
#define SY_API_ENTER(thread, engine)                                                               \
    SY_USUAL_FLOAT_MODES();                                                                        \
    sy_thread *thread = NULL;                                                                      \
    sy_status entry_status = sy_api_enter(engine, SY_FRAME_TOP(), &thread);                        \
    if (entry_status != SY_OK) return entry_status

/* Unless it `succeeded`, the exception in flight becomes the thread's last error. */
sy_status sy_api_leave(sy_thread *thread, bool succeeded);
/* Leaves, giving the host `value`. No value means that an exception is in flight. */
sy_status sy_api_return(sy_thread *thread, sy_any value, sy_value *result);
/* Puts the thread's last error in flight again. */
sy_any sy_api_rethrow(sy_thread *thread);

/* Throws an ArgumentError that says `complaint`, unless the condition holds. */
static inline bool sy_api_require(sy_thread *thread, bool condition, const char *complaint) {
    if (!condition) sy_throw_message(thread, "ArgumentError", "%s", complaint);
    return condition;
}

/*
 * Copies a structure that starts with its size into ours, of `size` bytes. What the host's
 * lacks is zero. False if there is none, or it sets fields that this version does not know.
 */
bool sy_api_read_sized(void *ours, size_t size, const void *hosts);
/* The reverse. */
bool sy_api_write_sized(const void *ours, size_t size, void *hosts);

/* Values */

bool sy_host_open(sy_thread *thread);

sy_handle *sy_handle_make(sy_thread *thread, sy_any value);
void sy_handle_free(sy_thread *thread, sy_handle *handle);
/* A handle that keeps a block of the heap, and the end of it from outside the engine. */
sy_handle *sy_handle_keep(sy_thread *thread, void *block);
void sy_handle_close(sy_engine *engine, sy_handle *handle);

/* A handle's address leaves the bits from here up unused. */
enum { SY_GENERATION_SHIFT = 48 };

static inline sy_handle *sy_api_live_handle(const struct sy_host *host, sy_value value) {
    if (SY_RARELY(value.kind != SY_VALUE_OBJECT || value.engine_tag != host->tag)) return NULL;
    sy_handle *handle = (sy_handle *)(value.as.uint64 & (((uint64_t)1 << SY_GENERATION_SHIFT) - 1));
    uint16_t generation = atomic_load_explicit(&handle->generation, memory_order_relaxed);
    return SY_RARELY(generation != value.as.uint64 >> SY_GENERATION_SHIFT || !handle->value.type)
               ? NULL
               : handle;
}

/*
 * No value, and no error, for a type and for what sy_api_import() would refuse.
 * Each jump taken on a site's way leaves the processor less history to foretell its call by.
 */
static inline sy_any sy_api_import_quickly(const struct sy_host *host, sy_value value) {
    if (SY_RARELY(value.kind > SY_VALUE_OBJECT)) return SY_NO_VALUE;
    const struct sy_kind_row *row = &host->kinds[value.kind];
    uint64_t ours = value.engine_tag == host->tag ? value.as.uint64 : 0;
    sy_any imported = {(const sy_type *)((uintptr_t)row->type | (ours & row->type_mask)),
                       .bits = value.as.uint64 & row->mask};
    if (__builtin_expect(value.kind == SY_VALUE_OBJECT, 1)) {
        const sy_handle *handle = sy_api_live_handle(host, value);
        if (SY_RARELY(!handle)) return SY_NO_VALUE;
        imported = handle->value;
    }
    return imported;
}

sy_any sy_api_import(sy_thread *thread, sy_value value);
bool sy_api_export(sy_thread *thread, sy_any value, sy_value *result);
void sy_api_release(sy_thread *thread, sy_value value);

/* The values on the heap, after `lead` empty places. */
sy_any *sy_api_import_all(sy_thread *thread, const sy_value *values, size_t count, size_t lead);
/* A type, a type variable or a Vararg; and many of them, after `lead` empty places. */
const sy_type *sy_api_import_type(sy_thread *thread, sy_value value);
const sy_type **sy_api_import_types(sy_thread *thread, const sy_value *values, size_t count,
                                    size_t lead);
const sy_type **sy_api_import_variables(sy_thread *thread, const sy_value *values, size_t count);
/* The layout of a type whose values are plain data, or NULL after an error. */
const sy_layout *sy_api_plain_layout(sy_thread *thread, const sy_type *type);
/* A value from its C form, whatever the padding holds. */
sy_any sy_api_load_plain(sy_thread *thread, const sy_type *type, const void *bytes);
const sy_symbol *sy_api_import_name(sy_thread *thread, const char *name);
/* A name of Main's, or a path with dots from there. */
struct sy_binding *sy_api_find_binding(sy_thread *thread, const char *path);

/* The only kind of number that a type's values could be. */
static inline sy_value_kind sy_api_likely_kind(const struct sy_host *host, const sy_type *type) {
    return host->kind_guesses[type->id % SY_KIND_GUESSES];
}

/* The kind of a type's values if that is Nothing or a number, or else SY_VALUE_NONE. */
static inline sy_value_kind sy_api_number_kind(const struct sy_host *host, const sy_type *type) {
    sy_value_kind kind = sy_api_likely_kind(host, type);
    return host->kinds[kind].type == type ? kind : SY_VALUE_NONE;
}

/* Calls a function of Base on two arguments. No value among them is passed on as a failure. */
sy_any sy_api_call_base(sy_thread *thread, const char *name, sy_any first, sy_any second);

static inline void sy_api_clear(sy_value *result) {
    if (result) *result = (sy_value){0};
}

#endif
