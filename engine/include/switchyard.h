/*
 * Switchyard: multiple dispatch with a specializing JIT, as a C library.
 *
 * These rules hold for every function that does not state its own.
 *
 * Errors: a function returns SY_OK or the kind of its error, and sy_error_last()
 * has the details. Its results are then NULL or of kind SY_VALUE_NONE, and the
 * engine stays usable. Any function may fail with SY_ERROR_ARGUMENT (a null,
 * released or ill-typed argument), SY_ERROR_MEMORY, SY_ERROR_STACK or
 * SY_ERROR_CANCELLED. One that runs the program's code may fail in any way.
 *
 * Ownership: arguments are borrowed until the function returns. The caller owns
 * a value that it is given, and ends that with sy_value_release(). A pointer
 * through which a sy_value is given may be NULL, to discard the value. Only the
 * result of a call may point into its own list of arguments.
 *
 * Threads: any thread may call any function, many at once, without registering.
 * Values, sites, pins and function pointers may pass between threads, but not
 * between engines. Each thread has its own last error and its own choice of world.
 *
 * Floating point: the host's rounding, flushing and traps apply to what a site or a function
 * pointer computes, as they would to C. All else runs in the default modes, and restores them.
 *
 * Growth: a structure that starts with `size` may gain fields at its end. Set
 * `size` to its sizeof and zero the fields that you do not use; zero is always
 * the default. Enumerations may gain constants at their end.
 */
#ifndef SWITCHYARD_H
#define SWITCHYARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SY_VERSION "0.1.0"

#if __has_attribute(noplt)
#define SY_API __attribute__((visibility("default"), noplt))
#else
#define SY_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sy_engine sy_engine;

typedef enum {
    SY_OK,
    SY_ERROR_ARGUMENT,  /* the host passed something that the function does not take */
    SY_ERROR_SYNTAX,    /* source text was refused */
    SY_ERROR_NO_METHOD, /* no method takes a call's arguments */
    SY_ERROR_AMBIGUOUS, /* several do, and the function's rule prefers none */
    SY_ERROR_THROWN,    /* any other exception that the program did not catch */
    SY_ERROR_STACK,     /* the thread's stack is nearly used up */
    SY_ERROR_MEMORY,    /* the memory limit is reached, or the system has no more */
    SY_ERROR_CANCELLED, /* by sy_engine_cancel() */
    SY_ERROR_EXIT       /* the program called exit(), which only ends the computation */
} sy_status;

/* ---- Values ---------------------------------------------------------------------------------- */

typedef enum {
    SY_VALUE_NONE, /* no value at all, as in zeroed memory */
    SY_VALUE_NOTHING,
    SY_VALUE_BOOL,
    SY_VALUE_INT8,
    SY_VALUE_INT16,
    SY_VALUE_INT32,
    SY_VALUE_INT64,
    SY_VALUE_UINT8,
    SY_VALUE_UINT16,
    SY_VALUE_UINT32,
    SY_VALUE_UINT64,
    SY_VALUE_FLOAT32,
    SY_VALUE_FLOAT64,
    SY_VALUE_TYPE,      /* a type, a type variable or a Vararg */
    SY_VALUE_SINGLETON, /* the only value of its type, such as a generic function */
    SY_VALUE_OBJECT     /* a handle on anything else */
} sy_value_kind;

/*
 * A value of the language. Only one of kind SY_VALUE_OBJECT needs releasing. A
 * number is simply a kind and the member of `as` with that name: it belongs to no
 * engine, and costs no allocation.
 */
typedef struct {
    uint32_t kind; /* a sy_value_kind */
    uint32_t engine_tag;
    union {
        uint64_t uint64;
        uint32_t uint32;
        uint16_t uint16;
        uint8_t uint8;
        int64_t int64;
        int32_t int32;
        int16_t int16;
        int8_t int8;
        double float64;
        float float32;
        bool boolean;
    } as;
} sy_value;

static inline sy_value sy_nothing(void) {
    sy_value value = {SY_VALUE_NOTHING, 0, {0}};
    return value;
}

static inline sy_value sy_bool(bool boolean) {
    sy_value value = {SY_VALUE_BOOL, 0, {boolean}};
    return value;
}

static inline sy_value sy_int64(int64_t number) {
    sy_value value = {SY_VALUE_INT64, 0, {(uint64_t)number}};
    return value;
}

static inline sy_value sy_float64(double number) {
    sy_value value = {SY_VALUE_FLOAT64, 0, {0}};
    value.as.float64 = number;
    return value;
}

/* Ends the caller's hold. Does nothing for other kinds, or for a handle released before. */
SY_API void sy_value_release(sy_engine *engine, sy_value value);

/* Gives a second handle on the same value, to be released on its own. */
SY_API sy_status sy_value_retain(sy_engine *engine, sy_value value, sy_value *copy);

/* Make a String or a Symbol from a copy of `length` bytes of UTF-8. */
SY_API sy_status sy_value_string(sy_engine *engine, const char *text, size_t length,
                                 sy_value *string);
SY_API sy_status sy_value_symbol(sy_engine *engine, const char *text, size_t length,
                                 sy_value *symbol);

/*
 * The bytes of a String or Symbol, followed by a NUL. `length` may be NULL.
 *
 * Ownership: `*text` is the engine's, and lasts until `value` is released.
 */
SY_API sy_status sy_value_text(sy_engine *engine, sy_value value, const char **text,
                               size_t *length);

/* Copy a value of a plain type from, or to, its C form. `size` must be the type's size. */
SY_API sy_status sy_value_from_bytes(sy_engine *engine, sy_value type, const void *bytes,
                                     size_t size, sy_value *value);
SY_API sy_status sy_value_to_bytes(sy_engine *engine, sy_value value, void *bytes, size_t size);

/* `getfield(value, name)` and `typeof(value)`. */
SY_API sy_status sy_value_field(sy_engine *engine, sy_value value, const char *name,
                                sy_value *field);
SY_API sy_status sy_value_type(sy_engine *engine, sy_value value, sy_value *type);

/* `value isa type`. Runs the predicates of subsets. */
SY_API sy_status sy_value_isa(sy_engine *engine, sy_value value, sy_value type, bool *answer);

/* ---- Errors ---------------------------------------------------------------------------------- */

typedef struct {
    const char *function, *file;
    uint32_t line, column;
    bool is_inlined;
} sy_error_frame;

/* Only the library makes these, and it may add fields to both. No string is NULL. */
typedef struct {
    sy_status status;
    int exit_code;         /* what was passed to exit() */
    const char *type;      /* the name of the exception's type, such as "DomainError" */
    const char *message;   /* what `showerror` prints */
    const char *report;    /* the message and the trace with source lines, for a person */
    const char *file;      /* where in the user's source it arose; empty if nowhere */
    uint32_t line, column; /* from 1; 0 if nowhere */
    size_t frame_count;    /* a very deep trace lacks its middle */
    const sy_error_frame *const *frames; /* innermost first */
} sy_error;

/*
 * The calling thread's latest error in this engine, or NULL if it has had none. A
 * call that succeeds does not clear it. The text is made on the first request,
 * which runs the program's `showerror` methods.
 *
 * Ownership: the engine's. It lasts until the thread's next error, or sy_error_clear().
 */
SY_API const sy_error *sy_error_last(sy_engine *engine);
SY_API void sy_error_clear(sy_engine *engine);

/* The exception object of the thread's latest error. */
SY_API sy_status sy_error_exception(sy_engine *engine, sy_value *exception);

/*
 * Make a method written in C fail, with an ErrorException or with any value. They
 * return the error's status, and should be the method's last use of the engine.
 */
SY_API sy_status sy_error_raise(sy_engine *engine, const char *message);
SY_API sy_status sy_error_throw(sy_engine *engine, sy_value exception);

/* A few words for a status, for when there is no engine to ask. Never NULL. */
SY_API const char *sy_status_text(sy_status status);

/* ---- Engines --------------------------------------------------------------------------------- */

typedef enum {
    SY_JIT_DEFAULT,  /* SY_JIT_BALANCED */
    SY_JIT_OFF,      /* interpret */
    SY_JIT_QUICK,    /* compile at the first call, with few optimizations */
    SY_JIT_BALANCED, /* interpret what is cold; compile what is hot, or what a site calls */
    SY_JIT_FULL      /* compile and optimize everything at the first call */
} sy_jit_level;

typedef enum { SY_STDOUT = 1, SY_STDERR = 2 } sy_stream;

/*
 * Takes what the program prints to a sy_stream, on the thread that prints it. Of this interface it
 * may call only sy_engine_cancel(). Collections wait until it returns.
 */
typedef void sy_output_callback(void *data, int stream, const char *text, size_t length);

/* The source files that a program may run, with `include` or as a package. */
typedef enum {
    SY_INCLUDE_ANYWHERE,
    SY_INCLUDE_LOAD_PATH, /* those below a folder of `load_path`, once links are followed */
    SY_INCLUDE_NOWHERE
} sy_include_scope;

typedef struct {
    size_t size;
    size_t memory_limit;        /* in bytes, for values, types and machine code; 0 for none */
    sy_output_callback *output; /* NULL sends output to C's stdout and stderr */
    void *output_data;
    sy_jit_level jit;
    /*
     * To test the collector: run it at every so many allocations. While the engine loads or
     * compiles code, it runs at every 251st at most.
     */
    uint32_t collect_period;
    bool inspect;   /* record what the inspector shows */
    bool name_code; /* tell perf and gdb the names of compiled functions */
    /* The folders that LOAD_PATH starts with, separated by colons; or NULL. It is copied. */
    const char *load_path;
    sy_include_scope include_scope;
    /* Each is off unless it is set. A use without it throws an error that names the option. */
    bool allow_files;       /* files, folders, the working folder and standard input */
    bool allow_environment; /* ENV */
    bool allow_native;      /* ccall and raw pointers, with which a program can do anything */
    bool allow_threads;     /* Threads.@spawn, Threads.@threads, optimizing in the background */
    /*
     * The file of a library with BLAS and LAPACK, or NULL for the system's. It is copied. The
     * engine loads a private copy that runs on the calling thread, unless the host has loaded the
     * file named here: that is used as it is, with the threads that the host gave it.
     */
    const char *blas_library;
    /*
     * The threads that run Threads.@spawn and Threads.@threads, with the calling one counted. More
     * than 1 needs `allow_threads`, and then `output` and C methods may be called on the others.
     */
    uint32_t thread_count;
} sy_options;

enum { SY_MAX_THREADS = 1024 };

/* The version of the library, which may be newer than SY_VERSION. */
SY_API const char *sy_version(void);

/*
 * Opens an engine, which shares nothing mutable with any other. `options` may be NULL.
 *
 * Ownership: the caller closes `*engine`.
 * Errors: there are no details beyond the status.
 */
SY_API sy_status sy_engine_open(const sy_options *options, sy_engine **engine);

/*
 * Frees the engine with all its values, sites, pins, function pointers and machine
 * code. Does nothing for NULL.
 *
 * Threads: no thread may be using the engine, or use it afterwards.
 */
SY_API void sy_engine_close(sy_engine *engine);

/*
 * The same, for a process that is about to end: it does not wait for a thread that is still
 * optimizing, and leaves that thread's memory. exit() would wait, so end with quick_exit().
 */
SY_API void sy_engine_abandon(sy_engine *engine);

/*
 * Runs source text in the module Main, each statement in the newest world, and gives
 * the last one's value. The statements before an error keep their effects.
 */
SY_API sy_status sy_engine_evaluate(sy_engine *engine, const char *code, sy_value *result);

typedef struct {
    size_t size;
    const char *name; /* for messages; without `text`, the path of the file to read */
    const char *text; /* UTF-8, or UTF-16 with its byte-order mark */
    size_t length;    /* of `text` in bytes; 0 if it ends at a NUL */
    /*
     * Other threads see all of the program's definitions or none, and an error undoes
     * them; changes to objects and to variables stay. Meanwhile other threads' calls
     * go on, unless they miss a cache.
     */
    bool is_transaction;
    /*
     * If the program has a name, this is told the path of each source file before it is
     * read, but for those of packages. It must not call the engine.
     */
    void (*note_file)(void *data, const char *path);
    void *note_data;
} sy_program;

/* sy_engine_evaluate(), with more choices. */
SY_API sy_status sy_engine_load(sy_engine *engine, const sy_program *program, sy_value *result);

/*
 * Runs a program in place of what earlier ones of its name defined, if any did, as one
 * transaction. Methods and constants that it no longer defines are removed, a changed
 * struct becomes a new type, and a module is updated in place, so sites and function
 * pointers follow. Methods that did not change keep their machine code. After an error,
 * definitions and variables are as they were; changes to objects stay.
 */
SY_API sy_status sy_engine_reload(sy_engine *engine, const sy_program *program, sy_value *result);

/*
 * Makes each call that is now running in the engine fail with SY_ERROR_CANCELLED. The
 * program cannot catch that. Later calls are not affected. It does not wait. Tasks that
 * were spawned on the pool end too.
 *
 * Threads: safe in a signal handler.
 */
SY_API void sy_engine_cancel(sy_engine *engine);

/* Collects garbage now, runs the program's finalizers that are due, and frees idle memory. */
SY_API sy_status sy_engine_collect(sy_engine *engine);

typedef struct {
    size_t size;
    uint64_t world; /* the number of the newest */
    uint64_t cache_hits, cache_misses;
    uint64_t compilations, recompilations, invalidations, compile_nanoseconds;
    uint64_t collections;
    uint64_t memory_in_use; /* the bytes that count toward the limit */
    /* Times that code stayed interpreted, or unoptimized, for want of room for machine code. */
    uint64_t refused_compilations;
} sy_statistics;

/* Fills in the fields that `statistics->size` covers, with totals since the engine opened. */
SY_API sy_status sy_engine_statistics(sy_engine *engine, sy_statistics *statistics);

/*
 * Read and assign a global of Main, such as "x" or "Float64", or of another module, as
 * in "Base.Iterators.take".
 */
SY_API sy_status sy_global_get(sy_engine *engine, const char *name, sy_value *value);
SY_API sy_status sy_global_set(sy_engine *engine, const char *name, sy_value value);

/* ---- Worlds ---------------------------------------------------------------------------------- */

/*
 * Each definition opens a new world. A call starts in the newest, and ends in the world
 * that it started in. A call that a C method makes stays in that method's world.
 */
typedef struct sy_pin sy_pin;

/*
 * Keeps the newest world, with its methods and code.
 *
 * Ownership: the caller closes `*pin`, once. A thread that has selected it stays in its world.
 */
SY_API sy_status sy_pin_open(sy_engine *engine, sy_pin **pin);
SY_API void sy_pin_close(sy_pin *pin);

/*
 * Starts the calling thread's further calls in the pinned world, or with NULL in the newest
 * again. Source is always evaluated in the newest. Not for use within a C method.
 */
SY_API sy_status sy_pin_select(sy_engine *engine, const sy_pin *pin);

/* ---- Calls ----------------------------------------------------------------------------------- */

/* Calls a function, a type or any other callable value. */
SY_API sy_status sy_value_call(sy_engine *engine, sy_value function, const sy_value *arguments,
                               size_t count, sy_value *result);

/* A place that calls one function again and again, and remembers the methods that it chose. */
typedef struct sy_site sy_site;

/*
 * Makes a site. Each of its calls passes the `keyword_count` keywords named, which may be none.
 *
 * Ownership: the site keeps `function`. The caller closes `*site` once, when no thread uses it.
 */
SY_API sy_status sy_site_open(sy_engine *engine, sy_value function, const char *const *keywords,
                              size_t keyword_count, sy_site **site);
SY_API void sy_site_close(sy_site *site);

/*
 * Calls the site's function. `arguments` has the positional ones, then a value for each keyword.
 *
 * Threads: a hit in the site's cache takes no lock and writes no shared memory.
 */
SY_API sy_status sy_site_call(sy_site *site, const sy_value *arguments, size_t count,
                              sy_value *result);

typedef enum {
    SY_SITE_EMPTY,
    SY_SITE_MONOMORPHIC,
    SY_SITE_POLYMORPHIC,
    SY_SITE_MEGAMORPHIC
} sy_site_state;

/* Whether the site's cache holds no tuple of argument types, one, a few or many. */
SY_API sy_status sy_site_inspect(sy_site *site, sy_site_state *state);

/* A C function that calls a function of the engine's, and follows its redefinitions. */
typedef struct sy_pointer sy_pointer;

/* Any C function. Cast it to its true type before calling it. */
typedef void sy_any_function(void);

typedef enum {
    SY_PASS_VALUE,   /* a Bool, an integer of up to 64 bits, a Float32 or a Float64 */
    SY_PASS_POINTER, /* a pointer to a value of a plain type; the function gets that value */
    SY_PASS_IGNORED, /* a pointer that the function does not get, such as a library's user data */
    /* The rest are for a sy_prototype, in which SY_PASS_VALUE takes any plain type. */
    SY_PASS_ARRAY, /* a pointer to elements of a plain type */
    SY_PASS_OUT,  /* a pointer through which a result of a plain type is given, unless it is NULL */
    SY_PASS_BOUND /* a pointer such as user data, in place of which the function gets `value` */
} sy_passing;

typedef struct {
    sy_value type;
    sy_passing passing;
} sy_pointer_parameter;

/*
 * Makes a C function with these parameters. It converts the result to `result_type`, which
 * is a type that can be passed by value, or Nothing for void.
 *
 * Errors: when one of its calls fails, it returns NaN, or 0 for a type without NaN, and sets
 * the calling thread's last error. So call sy_error_clear() before handing it to a library,
 * and sy_error_last() afterwards.
 * Ownership: it keeps `function`. The caller closes `*pointer` once, when no thread uses it.
 */
SY_API sy_status sy_pointer_open(sy_engine *engine, sy_value function,
                                 const sy_pointer_parameter *parameters, size_t count,
                                 sy_value result_type, sy_pointer **pointer);
SY_API void sy_pointer_close(sy_pointer *pointer);

/*
 * Whether the pointer's calls in this thread's world are *wait-free*: they never wait for another
 * thread's compilation or collection. That holds if the code neither allocates, stores a
 * reference nor makes a dynamic call, and gives the pointer's result type. It does not hold for
 * a call that fails, or for a thread's first call after it used another engine, or none.
 *
 * The first call after a redefinition compiles. So does this function, in that call's stead.
 */
SY_API sy_status sy_pointer_is_wait_free(sy_pointer *pointer, bool *answer);

/* An extent or a stride that is the value of an integer parameter, counted from 0. */
#define SY_GIVEN_BY(parameter) (-1 - (int64_t)(parameter))

enum { SY_PARAMETER_RANK_LIMIT = 4 };

typedef struct {
    sy_value type; /* of the value, or of an array's elements */
    sy_passing passing;

    /* For SY_PASS_ARRAY. Rank 0 is one value that the function can change, as `x[] += 1`. */
    uint32_t rank;
    int64_t dimensions[SY_PARAMETER_RANK_LIMIT];
    /* In elements: a vector's increment, or a matrix's leading dimension. 0 if they are packed. */
    int64_t stride;
    bool is_row_major; /* the last index varies fastest, as in C */
    bool is_read_only;

    sy_value value; /* for SY_PASS_BOUND */
} sy_parameter;

/*
 * How a C function's parameters and result stand for a function's arguments and results.
 *
 * The function's results are C's result, unless that is void or a status, and then one for each
 * SY_PASS_OUT. Several are a tuple. Structs, and complex numbers as Complex{Float64} or
 * Complex{Float32}, are passed by value as C passes them; so far only on x86-64.
 */
typedef struct {
    size_t size;
    const sy_parameter *parameters; /* at most 32 */
    size_t parameter_count;
    /*
     * The parameters that the function gets, in its own order, counted from 0. NULL stands for all
     * that are not SY_PASS_IGNORED or SY_PASS_OUT.
     */
    const uint32_t *arguments;
    size_t argument_count;
    sy_value result;  /* a plain type; Nothing, or none, for void */
    sy_value success; /* if there is one, C's result is a status, and this one says all went well */
    sy_value failure; /* what a pointer returns after an error; if there is none, NaN or 0 */
} sy_prototype;

/*
 * sy_pointer_open(), with more choices. The function gets each array as a HostArray that is lent
 * for the call: see sy_array_share(). An array may be NULL only if it is empty. A call allocates
 * nothing, unless the function does. One that fails leaves the out-parameters as they were.
 */
SY_API sy_status sy_pointer_open_as(sy_engine *engine, sy_value function,
                                    const sy_prototype *prototype, sy_pointer **pointer);

/*
 * Applies a function to `*count` sets of elements. `operands` has the first element of each input
 * and then of each output, and `steps` has their distances in bytes. It is the inner loop of a
 * NumPy ufunc. Elements must be aligned. An error ends it, and sets the thread's last error.
 */
typedef void sy_loop(char *const *operands, const intptr_t *count, const intptr_t *steps,
                     void *ignored);

/*
 * Makes a pointer whose C function is a sy_loop. `types` has the plain type of each input and then
 * of each output, at most 32 in all. For several outputs the function returns a tuple.
 */
SY_API sy_status sy_pointer_open_loop(sy_engine *engine, sy_value function, const sy_value *types,
                                      size_t input_count, size_t output_count,
                                      sy_pointer **pointer);

/* The C function's address, which never changes. NULL for NULL. */
SY_API sy_any_function *sy_pointer_address(const sy_pointer *pointer);

/* ---- Generic functions ----------------------------------------------------------------------- */

/*
 * Gives the function of this name in Main, or in another module as in "Solvers.step", made if need
 * be; without a name, a new one.
 * `rule` is "julia", "pointwise" or "raku", and must be that of an existing function.
 * NULL takes the function as it is, and is "julia" for a new one.
 */
SY_API sy_status sy_generic_declare(sy_engine *engine, const char *name, const char *rule,
                                    sy_value *function);

/*
 * A method that takes any values. It may block, and may use the engine. To fail, it returns
 * the status of sy_error_raise(), or of another function here that failed.
 *
 * Ownership: `arguments` last until it returns. `*result` starts as nothing; the engine
 * releases what the method puts there, which may also be one of `arguments`.
 */
typedef sy_status sy_method_callback(sy_engine *engine, void *data, const sy_value *arguments,
                                     size_t count, sy_value *result);

typedef struct {
    size_t size;
    const sy_value *parameters; /* types; the last may be a Vararg */
    size_t parameter_count;
    const sy_value *variables; /* those of a `where` around the parameters, outermost first */
    size_t variable_count;
    sy_value result; /* the type that the result must have, if the method states one */

    /*
     * One of these two. `plain` takes the arguments as C values and then `data`, as in
     * `double f(double, int64_t, void *data)`, and compiled code calls it directly. Its types
     * are those of SY_PASS_VALUE, and a result of Nothing is void. It may use the engine, and
     * fails by calling sy_error_raise() before it returns. Collections wait for it, so it must
     * not wait for a thread that uses the engine.
     */
    sy_method_callback *callback;
    sy_any_function *plain;

    void *data;
    /* If set, called on any thread once the method can no longer run. It may not use the engine. */
    void (*release)(void *data);

    /*
     * If set, `plain` has this prototype, and gets `data` for each SY_PASS_IGNORED or SY_PASS_BOUND
     * and not at the end. A dimension or stride that is no argument comes from the array. An array
     * of another layout is copied, and copied back unless it is read-only. A status other than
     * `success` is an error. The method takes the prototype's types, with AbstractArray{T,N} for an
     * array, unless `parameters` lists others; it has no `variables` and no `result`.
     */
    const sy_prototype *prototype;
} sy_c_method;

/*
 * Adds a method to a function or type, in place of one with the same signature. `*added`
 * is the Method object.
 *
 * Ownership: `method->release` is called only if this succeeds.
 * Threads: the method runs on whichever threads call the function, perhaps many at once.
 */
SY_API sy_status sy_generic_add_method(sy_engine *engine, sy_value function,
                                       const sy_c_method *method, sy_value *added);

/* The Method that arguments of these types would run: `which(function, types)`. */
SY_API sy_status sy_generic_find_method(sy_engine *engine, sy_value function, const sy_value *types,
                                        size_t count, sy_value *method);

/* Deletes a Method, whether it was written in C or in source. */
SY_API sy_status sy_generic_delete_method(sy_engine *engine, sy_value method);

/* ---- Types ----------------------------------------------------------------------------------- */

/*
 * A type that the host has been given lasts as long as its engine. Those that have names
 * come from sy_global_get().
 */

typedef enum { SY_DECLARE_STRUCT, SY_DECLARE_MUTABLE_STRUCT, SY_DECLARE_ABSTRACT } sy_declare_as;

typedef struct {
    const char *name;
    sy_value type;
    size_t offset; /* offsetof() in the C struct that is mirrored */
} sy_type_field;

typedef struct {
    size_t size;
    const char *name;
    sy_declare_as as;
    sy_value super;            /* Any, if there is none */
    const sy_value *variables; /* its parameters, from sy_type_variable() */
    size_t variable_count;
    const sy_type_field *fields;
    size_t field_count;
    /* If not 0, the sizeof a C struct. The type is refused unless its layout is the same. */
    size_t mirrored_size;
} sy_type_declaration;

/* Declares a type in Main. A struct gets the usual constructors. */
SY_API sy_status sy_type_declare(sy_engine *engine, const sy_type_declaration *declaration,
                                 sy_value *type);

/* `lower <: name <: upper`. A bound of kind SY_VALUE_NONE is no bound. */
SY_API sy_status sy_type_variable(sy_engine *engine, const char *name, sy_value lower,
                                  sy_value upper, sy_value *variable);

/* `body where variable`. */
SY_API sy_status sy_type_where(sy_engine *engine, sy_value body, sy_value variable, sy_value *type);

/* `head{parameters...}`, as in Vector{Float64}, Vararg{Int}, Val{3}, Is{:red} or Rw{Int}. */
SY_API sy_status sy_type_apply(sy_engine *engine, sy_value head, const sy_value *parameters,
                               size_t count, sy_value *type);

/* `Union{members...}` and `Tuple{elements...}`. */
SY_API sy_status sy_type_union(sy_engine *engine, const sy_value *members, size_t count,
                               sy_value *type);
SY_API sy_status sy_type_tuple(sy_engine *engine, const sy_value *elements, size_t count,
                               sy_value *type);

/* `left <: right`. */
SY_API sy_status sy_type_is_subtype(sy_engine *engine, sy_value left, sy_value right, bool *answer);

/* `Within{low:high}`. */
SY_API sy_status sy_type_within(sy_engine *engine, int64_t low, int64_t high, sy_value *type);

/* `subset(base, predicate)`. For a predicate in C, pass a function that has a C method. */
SY_API sy_status sy_type_subset(sy_engine *engine, sy_value base, sy_value predicate,
                                sy_value *type);

/* `@protocol name <: (supers...)` in Main, and `@implements type protocol`. */
SY_API sy_status sy_type_protocol(sy_engine *engine, const char *name, const sy_value *supers,
                                  size_t count, sy_value *protocol);
SY_API sy_status sy_type_implement(sy_engine *engine, sy_value type, sy_value protocol);

/* ---- Arrays ---------------------------------------------------------------------------------- */

/*
 * Elements have a plain type. Unless said otherwise they lie in column-major order: the first index
 * varies fastest. Arrays may overlap, but one call must not see the same memory as two types.
 */

enum { SY_RANK_LIMIT = 32 };

/*
 * Makes an Array on the host's memory, without a copy. The program cannot resize it. The
 * padding in struct elements must be zero, since `===` and hashing read it.
 *
 * Ownership: `data` stays the host's, and must last while the program can reach the array.
 */
SY_API sy_status sy_array_wrap(sy_engine *engine, sy_value element_type, void *data,
                               const int64_t *dimensions, size_t rank, sy_value *array);

/* A time for which the host lends arrays. After it, any use of one or of a view of it is an error.
 */
typedef struct sy_loan sy_loan;

/*
 * Ownership: the caller closes `*loan` once, which also ends it.
 * Threads: no other thread may be using the loan's arrays when it ends.
 */
SY_API sy_status sy_loan_open(sy_engine *engine, sy_loan **loan);
SY_API void sy_loan_close(sy_loan *loan);

/* Ends it for the arrays that have been lent so far. It may lend others. Does nothing for NULL. */
SY_API void sy_loan_end(sy_loan *loan);

typedef struct {
    size_t size;
    sy_value element_type;
    void *data; /* the element whose indices are all the first */
    const int64_t *dimensions;
    size_t rank;
    /* In bytes, of any sign, and multiples of the elements' alignment. NULL if they are packed. */
    const int64_t *strides;
    bool is_row_major; /* without `strides`: the last index varies fastest, as in C */
    bool is_read_only; /* a write is then an error */

    /* How long `data` lasts. With neither of these, as long as the program can reach it. */
    sy_loan *loan;
    /*
     * Called once, on any thread, after a collection has found that nothing points into the
     * elements, or when the engine closes. It may not use the engine, nor wait for a thread that
     * does. If the same elements are shared again with the same `release`, all owners but one may
     * be released at once.
     */
    void (*release)(void *owner);
    void *owner;
} sy_host_array;

/*
 * sy_array_wrap(), with more choices. It gives an Array if the elements are packed in column-major
 * order, writable and not lent; and otherwise a HostArray, which is an AbstractArray.
 *
 * Ownership: `shared->release` is called only if this succeeds.
 */
SY_API sy_status sy_array_share(sy_engine *engine, const sy_host_array *shared, sy_value *array);

/*
 * `output .= function.(inputs...)`, with one dispatch. The arrays are lent for the call, whatever
 * their `loan` and `release` say. One of rank 0, or a dimension of 1, is repeated.
 */
SY_API sy_status sy_array_map(sy_engine *engine, sy_value function, const sy_host_array *inputs,
                              size_t input_count, const sy_host_array *output);

typedef struct {
    int64_t dimensions[SY_RANK_LIMIT];
    int64_t strides[SY_RANK_LIMIT]; /* in bytes */
    bool is_read_only;
    bool is_lent; /* the elements last only as long as a loan */
} sy_array_layout;

typedef struct {
    size_t size;
    sy_value element_type;
    size_t element_size;
    void *data;
    int64_t length;
    const int64_t *dimensions;
    size_t rank;
    /*
     * Set by a caller that can follow strides, to a place for them. Then a HostArray can be opened
     * too, and a view, reshaping, transpose or permutation whose elements are evenly spaced.
     */
    sy_array_layout *layout;
} sy_array_contents;

/*
 * Opens an Array's elements to the host, for reading and writing, without a copy.
 *
 * Ownership: the pointers last until `array` is released, or the program resizes it.
 */
SY_API sy_status sy_array_access(sy_engine *engine, sy_value array, sy_array_contents *contents);

/*
 * Gives a handle that keeps an array's elements where sy_array_access() now finds them, even if the
 * program resizes the array and so leaves them.
 */
SY_API sy_status sy_array_hold(sy_engine *engine, sy_value array, sy_value *storage);

#ifdef __cplusplus
}
#endif

#endif
