/*
 * Natives that call BLAS and LAPACK by Fortran's convention: every argument by address, and after
 * them the length of each string.
 *
 * The prelude checks shapes and options first, so that no routine reaches xerbla. Integers are
 * checked here, against the library's width. Collections go ahead during a call.
 */
#include "engine/object/arguments.h"
#include "engine/object/builtin.h"
#include "engine/object/builtin_rules.h"
#include "engine/prelude/linear_algebra/library.h"

#include <ffi.h>
#include <inttypes.h>
#include <string.h>
#include <time.h>

enum { MOST_ARGUMENTS = 28, MOST_WORDS = 2 * MOST_ARGUMENTS + 1 };

static const struct {
    const char *name;
    bool has_info;
} routines[SY_BLAS_ROUTINE_COUNT] = {
#define X(name, real, complex, has_info) {#name, has_info},
    SY_BLAS_ROUTINES(X)
#undef X
};

/* The library */

/* OpenBLAS maps a buffer of 128 MB, and does not return if the system refuses it. */
enum { ROOM_TO_LOAD = 192 << 20 };

typedef struct {
    const char *name;
    const sy_blas *blas;
} request;

static void load_outside(void *data) {
    request *asked = data;
    asked->blas = sy_blas_load(asked->name);
}

static void load_with_room(sy_thread *thread, void *data) {
    sy_thread_outside_heap(thread, load_outside, data);
}

/* The engine's library, usable or not. NULL after an error. */
static const sy_blas *library_of(sy_thread *thread) {
    request asked = {thread->engine->settings.blas_library, NULL};
    if (!asked.name) asked.name = "";
    asked.blas = sy_blas_find(asked.name);
    if (asked.blas) return asked.blas;
    if (sy_heap_has_workspace(thread, ROOM_TO_LOAD) &&
        !sy_thread_with_room(thread, load_with_room, &asked))
        return NULL;
    static const sy_blas unloaded = {.problem = "the system has too little memory to load them"};
    return asked.blas ? asked.blas : &unloaded;
}

static const sy_blas *usable_library_of(sy_thread *thread) {
    const sy_blas *blas = library_of(thread);
    if (!blas || !*blas->problem) return blas;
    sy_throw_message(thread, "ErrorException",
                     "this needs BLAS and LAPACK (%s): install the package libopenblas0-pthread, "
                     "or name a library with --blas or sy_options.blas_library",
                     blas->problem);
    return NULL;
}

/* () -> whether there is a library to call */
static SY_DEFINE_NATIVE(blas_is_usable) {
    const sy_blas *blas = library_of(thread);
    return blas ? sy_any_bool(thread, !*blas->problem) : SY_NO_VALUE;
}

/* () -> (file::String, bits of an integer, threads) */
static SY_DEFINE_NATIVE(blas_describe) {
    const sy_blas *blas = usable_library_of(thread);
    if (!blas) return SY_NO_VALUE;
    sy_any facts[] = {sy_any_string(thread, blas->file, strlen(blas->file)),
                      sy_any_integer(thread, blas->has_wide_integers ? 64 : 32),
                      sy_any_integer(thread, blas->thread_count ? blas->thread_count() : 1)};
    return facts[0].type ? sy_any_tuple(thread, facts, 3) : SY_NO_VALUE;
}

/* Calls */

/* Integers are held in 64 bits. A narrower library reads and writes the low half, which is first.
 */
typedef struct {
    const sy_blas *blas;
    sy_blas_function *function;
    uintptr_t words[MOST_WORDS];
    uint32_t word_count, letter_count;
    char letters[MOST_ARGUMENTS];
    sy_array_object *integers[MOST_ARGUMENTS];
    uint32_t integer_count;
    int64_t info;
} fortran_call;

static bool add_argument(sy_thread *thread, fortran_call *call, const sy_any *argument) {
    const sy_type *type = argument->type;
    const void *address = sy_any_bytes(argument);
    if (sy_layout_known(type)->size == 0) return true;
    if (type == thread->known->int64 && !call->blas->has_wide_integers &&
        argument->integer != (int32_t)argument->integer) {
        sy_throw_message(thread, "ArgumentError",
                         "a size of %" PRId64 " is too large for the 32-bit integers of %s",
                         argument->integer, call->blas->file);
        return false;
    }
    if (type == thread->known->character) {
        call->letters[call->letter_count] = (char)(argument->bits >> 24);
        address = &call->letters[call->letter_count++];
    } else if (sy_layout_known(type)->storage == SY_STORE_REFERENCE &&
               !sy_memory_element_type(thread->engine, type)) {
        sy_array_object *array = argument->pointer;
        if (type->data.parameters[0] == thread->known->int64 && !call->blas->has_wide_integers)
            call->integers[call->integer_count++] = array;
        address = array->data;
    }
    call->words[call->word_count++] = (uintptr_t)address;
    return true;
}

static void narrow(sy_array_object *array) {
    char *bytes = array->data;
    for (int64_t i = 0; i < array->length; i++)
        memmove(bytes + i * sizeof(int32_t), bytes + i * sizeof(int64_t), sizeof(int32_t));
}

static void widen(sy_array_object *array) {
    for (int64_t i = array->length - 1; i >= 0; i--) {
        int32_t value = 0;
        memcpy(&value, (char *)array->data + i * sizeof value, sizeof value);
        ((int64_t *)array->data)[i] = value;
    }
}

static void call_outside(void *data) {
    fortran_call *call = data;
    ffi_type *types[MOST_WORDS];
    void *values[MOST_WORDS];
    for (uint32_t i = 0; i < call->word_count; i++) {
        types[i] = &ffi_type_pointer;
        values[i] = &call->words[i];
    }
    ffi_cif interface;
    ffi_prep_cif(&interface, FFI_DEFAULT_ABI, call->word_count, &ffi_type_void, types);
    if (call->blas->turns) pthread_mutex_lock(call->blas->turns);
    ffi_call(&interface, call->function, NULL, values);
    if (call->blas->turns) pthread_mutex_unlock(call->blas->turns);
}

/*
 * Time in the library counts toward a long call (see policy.h), and double: it empties the cache,
 * which makes the interpreted code around it several times slower.
 */
static uint64_t sample_clock(void) {
    enum { SAMPLES_PER_SECOND = 20000, NANOSECONDS_PER_SAMPLE = 1000000000 / SAMPLES_PER_SECOND };
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SAMPLES_PER_SECOND +
           (uint64_t)now.tv_nsec / NANOSECONDS_PER_SAMPLE;
}

static sy_blas_function *find_function(sy_thread *thread, const sy_blas *blas, const char *name,
                                       uint64_t kind, bool *has_info) {
    for (int i = 0; i < SY_BLAS_ROUTINE_COUNT && kind < sizeof SY_BLAS_LETTERS - 1; i++) {
        *has_info = routines[i].has_info;
        if (!strcmp(routines[i].name, name) && blas->routines[i][kind])
            return blas->routines[i][kind];
    }
    sy_throw_message(thread, "ArgumentError", "there is no routine %s for this element type", name);
    return NULL;
}

/*
 * (name::Symbol, kind::Int, arguments...) -> INFO, which is not among the arguments, or 0.
 *
 * `kind` is the place of the routine's letter in SY_BLAS_LETTERS. An argument is a number, a Char,
 * a Memory or an Array; `nothing` is left out. No other thread may see an Array of Int meanwhile.
 */
SY_DEFINE_DEEP_NATIVE(blas_call) {
    fortran_call call = {.blas = usable_library_of(thread)};
    if (!call.blas || !sy_thread_check_stack(thread)) return SY_NO_VALUE;
    const char *name = arguments[0].symbol->text;
    bool has_info = false;
    call.function = find_function(thread, call.blas, name, arguments[1].bits, &has_info);
    if (!call.function) return SY_NO_VALUE;
    for (uint32_t i = 2; i < count; i++)
        if (!add_argument(thread, &call, &arguments[i])) return SY_NO_VALUE;
    if (has_info) call.words[call.word_count++] = (uintptr_t)&call.info;
    for (uint32_t i = 0; i < call.letter_count; i++)
        call.words[call.word_count++] = 1;

    for (uint32_t i = 0; i < call.integer_count; i++)
        narrow(call.integers[i]);
    uint64_t start = sample_clock();
    sy_thread_outside_heap(thread, call_outside, &call);
    if (!thread->is_settling) thread->tick_samples += (uint32_t)(sample_clock() - start);
    for (uint32_t i = 0; i < call.integer_count; i++)
        widen(call.integers[i]);

    int32_t info = (int32_t)call.info;
    if (info >= 0) return sy_any_integer(thread, info);
    return sy_throw_message(thread, "ArgumentError", "invalid argument #%d to LAPACK's %s", -info,
                            name);
}

const sy_builtin sy_blas_natives[] = {
    SY_NATIVE("blas_is_usable", blas_is_usable, 0, 0, false),
    SY_NATIVE("blas_describe", blas_describe, 0, 0, false),
    SY_NATIVE("blas", blas_call, 2, 2 + MOST_ARGUMENTS, false),
    {0},
};
