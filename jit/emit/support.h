/* The C functions that machine code calls, by name. */
#ifndef SY_JIT_SUPPORT_H
#define SY_JIT_SUPPORT_H

#include "jit/emit/compiled.h"

enum { SY_ISA_MEMORY = 32 };

/*
 * `isa`. If the value's type alone settles it, `answers[id % SY_ISA_MEMORY]` gets
 * the address of that type, plus 1 for yes.
 */
sy_any sy_isa_remembering(sy_thread *thread, sy_any value, const sy_type *type,
                          _Atomic uintptr_t *answers);

/* Counts a wrong guess, and sends callers back to the function's first version to learn more. */
void sy_guess_withdraw(sy_thread *thread, sy_compilation *version, sy_profile *profile);

/* Throws StackOverflowError unless `size` more bytes fit. */
bool sy_stack_has_room(sy_thread *thread, uint64_t size);

enum { SY_PACKED_ARGUMENTS = 16, SY_PACKED_WORDS = 4, SY_PACKED_MEMORY = 64 };

/* What a builtin always gives for some words. It never changes once it is in a table. */
typedef struct {
    uint64_t words[SY_PACKED_WORDS];
    sy_any result;
} sy_packed_answer;

/*
 * A call whose arguments are constant but for a few words. Filling them in here
 * costs little, and spares LLVM most of the code of a call that seldom runs.
 */
typedef struct sy_packed_call {
    const struct sy_builtin *builtin;           /* to call, or NULL */
    struct sy_call_site *site;                  /* to call through, or NULL */
    _Atomic(const sy_packed_answer *) *answers; /* SY_PACKED_MEMORY of them, or NULL to keep none */
    uint32_t count, word_count;
    struct sy_packed_call *next;        /* among those of a flow that keep answers */
    uint8_t positions[SY_PACKED_WORDS]; /* of the words that vary, within `arguments` */
    sy_any arguments[];
} sy_packed_call;

sy_any sy_call_packed(sy_thread *thread, const sy_packed_call *call, uint64_t first,
                      uint64_t second, uint64_t third, uint64_t fourth);

/*
 * Columns: constant, function, signature. A signature gives the result and then
 * the parameters: v void, b bool, i 32 bits, l 64 bits, p pointer, a sy_any. The allocators come
 * first.
 */
#define SY_SUPPORT(X)                                                                              \
    X(ALLOCATE, sy_heap_allocate, "ppl")                                                           \
    X(ALLOCATE_BYTES, sy_heap_allocate_bytes, "ppl")                                               \
    X(ALLOCATE_ELEMENTS, sy_heap_allocate_elements, "ppli")                                        \
    X(ALLOCATE_UNZEROED, sy_heap_allocate_unzeroed, "ppl")                                         \
    X(ATTEND, sy_thread_attend, "bp")                                                              \
    X(ATTEND_AS_GUEST, sy_thread_attend_as_guest, "bp")                                            \
    X(BINDING_GET, sy_binding_get, "app")                                                          \
    X(BINDING_SET, sy_binding_set, "bppa")                                                         \
    X(BUILTIN, sy_builtin_call, "apppi")                                                           \
    X(CALL, sy_call_through, "apppi")                                                              \
    X(CALL_COLD, sy_call_any, "appi")                                                              \
    X(CALL_PACKED, sy_call_packed, "appllll")                                                      \
    X(CALL_SPREAD, sy_call_spread, "apppi")                                                        \
    X(CATCH, sy_catch, "ap")                                                                       \
    X(EXPOSE, sy_object_expose, "lppp")                                                            \
    X(FIELD, sy_any_field, "apai")                                                                 \
    X(GIVE_WAY, sy_thread_give_way, "vp")                                                          \
    X(IDENTICAL, sy_any_same, "apaa")                                                              \
    X(INTERPRET, sy_interpret, "appp")                                                             \
    X(INTERPRET_FROM, sy_interpret_from, "apppi")                                                  \
    X(ISA, sy_isa_remembering, "apapp")                                                            \
    X(ROOM, sy_stack_has_room, "bpl")                                                              \
    X(THROW_NEW, sy_throw_new, "apppi")                                                            \
    X(THROW_TYPE_ERROR, sy_throw_type_error, "apppa")                                              \
    X(THROW_UNDEFINED, sy_throw_undefined, "app")                                                  \
    X(TRACE, sy_trace_add, "vpp")                                                                  \
    X(TUPLE, sy_any_tuple, "appi")                                                                 \
    X(WRONG_GUESS, sy_guess_withdraw, "vppp")

typedef enum {
#define X(constant, ...) SY_SUPPORT_##constant,
    SY_SUPPORT(X)
#undef X
} sy_support;

typedef struct {
    const char *name;
    void (*address)(void);
    const char *signature; /* NULL for one that only intrinsics and LLVM's own code call */
} sy_support_symbol;

enum { SY_ROUTINE_LANES = 4 };

/* The symbols for a function of libm on doubles: one that LLVM does not know, and one for vectors.
 */
typedef struct {
    const char *name, *alias, *variant;
} sy_vector_routine;

/* NULL unless the C library has such a routine and the processor can run it. */
const sy_vector_routine *sy_vector_routine_of(const char *name);

/* Those of SY_SUPPORT in order, then the C library's and the compiler runtime's. */
extern const sy_support_symbol sy_support_symbols[];
extern const size_t sy_support_symbol_count;

#endif
