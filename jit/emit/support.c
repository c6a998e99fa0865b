/*
 * The table of everything that machine code may call. Nothing is looked up in
 * the process, where a library loaded with dlopen would not find its helpers.
 */
#include "jit/emit/support.h"

#include "engine/dispatch/cache/site.h"
#include "engine/heap/weak.h"
#include "engine/object/builtin.h"
#include "engine/object/error.h"
#include "engine/object/module.h"
#include "engine/runtime/interpreter.h"

#include <math.h>
#include <string.h>

sy_any sy_isa_remembering(sy_thread *thread, sy_any value, const sy_type *type,
                          _Atomic uintptr_t *answers) {
    sy_any answer = sy_any_isa(thread, value, type);
    if (answer.type && !(value.type->flags & SY_TYPE_KIND) &&
        !(type->flags & (SY_TYPE_VALUE_DEPENDENT | SY_TYPE_HAS_PROTOCOL)))
        atomic_store_explicit(&answers[value.type->id % SY_ISA_MEMORY],
                              (uintptr_t)value.type + answer.bits, memory_order_relaxed);
    return answer;
}

void sy_guess_withdraw(sy_thread *thread, sy_compilation *version, sy_profile *profile) {
    sy_thread_lock(thread);
    profile->wrong_guesses++;
    if (version->abi == SY_ABI_LOOP) version->is_superseded = true;
    if (version->compiled->direct == version->address) {
        sy_compilation *first = version;
        for (sy_compilation *older = version; older; older = older->older)
            if (older->abi == SY_ABI_DIRECT && !older->unit->is_private) first = older;
        first->samples = first->fruitless_samples = 0;
        first->is_superseded = false;
        first->urge = SY_URGE_NONE;
        first->successor = NULL;
        version->compiled->is_quick = first->unit->tier == SY_TIER_QUICK;
        version->compiled->direct = first->address;
    }
    sy_thread_unlock(thread);
}

bool sy_stack_has_room(sy_thread *thread, uint64_t size) {
    if ((uintptr_t)__builtin_frame_address(0) > thread->stack.limit + size) return true;
    sy_thread_give_way(thread);
    sy_throw_stack_overflow(thread);
    return false;
}

static sy_any unpack_and_call(sy_thread *thread, const sy_packed_call *call,
                              const uint64_t *words) {
    sy_any arguments[SY_PACKED_ARGUMENTS];
    memcpy(arguments, call->arguments, call->count * sizeof *arguments);
    for (uint32_t i = 0; i < call->word_count; i++)
        memcpy((char *)arguments + call->positions[i] * sizeof *words, &words[i], sizeof *words);
    if (call->builtin) return sy_builtin_call(thread, call->builtin, arguments, call->count);
    return call->site ? sy_call_through(thread, call->site, arguments, call->count)
                      : sy_call_any(thread, arguments, call->count);
}

/*
 * An answer keeps what its words point to alive, so equal words mean identical arguments.
 * It is never replaced, so a call that has many allocates no more for them.
 */
static sy_any recall(sy_thread *thread, const sy_packed_call *call, const uint64_t *words) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < call->word_count; i++)
        hash = (hash + words[i]) * 0x9e3779b97f4a7c15;
    enum { PROBES = 4 };
    for (uint64_t slot = hash >> 40; slot < (hash >> 40) + PROBES; slot++) {
        _Atomic(const sy_packed_answer *) *place = &call->answers[slot % SY_PACKED_MEMORY];
        const sy_packed_answer *known = atomic_load_explicit(place, memory_order_acquire);
        uint32_t same = 0;
        while (known && same < call->word_count && known->words[same] == words[same])
            same++;
        if (known && same == call->word_count) return known->result;
        if (known) continue;
        sy_any result = unpack_and_call(thread, call, words);
        if (!result.type || (!call->builtin->is_pure && result.type->layout->size > 0))
            return result;
        sy_packed_answer *made = sy_heap_allocate(thread, sizeof *made);
        if (!made) return SY_NO_VALUE;
        memcpy(made->words, words, call->word_count * sizeof *words);
        made->result = result;
        atomic_store_explicit(place, made, memory_order_release);
        return result;
    }
    return unpack_and_call(thread, call, words);
}

sy_any sy_call_packed(sy_thread *thread, const sy_packed_call *call, uint64_t first,
                      uint64_t second, uint64_t third, uint64_t fourth) {
    const uint64_t words[SY_PACKED_WORDS] = {first, second, third, fourth};
    return call->answers ? recall(thread, call, words) : unpack_and_call(thread, call, words);
}

/* The C compiler's routines for 128-bit integers, which LLVM's code calls too. */
#define WIDE_ROUTINES(X)                                                                           \
    X(divti3)                                                                                      \
    X(udivti3)                                                                                     \
    X(modti3)                                                                                      \
    X(umodti3)                                                                                     \
    X(floattidf)                                                                                   \
    X(floatuntidf) X(floattisf) X(floatuntisf) X(fixdfti) X(fixunsdfti) X(fixsfti) X(fixunssfti)

#define X(name) extern void sy_##name(void) __asm__("__" #name);
WIDE_ROUTINES(X)
#undef X

/* glibc's libmvec, which comes with libm. Columns: function, and a `v` for each argument. */
#if defined(__x86_64__) && defined(__GLIBC__)
#define VECTOR_ROUTINES(X) X(exp, v) X(log, v) X(sin, v) X(cos, v) X(pow, vv)
#define RUNS_VECTOR_ROUTINES() __builtin_cpu_supports("avx2")
#else
#define VECTOR_ROUTINES(X)
#define RUNS_VECTOR_ROUTINES() false
#endif

#define X(name, arguments)                                                                         \
    extern void sy_vector_##name(void) __asm__("_ZGVdN4" #arguments "_" #name);
VECTOR_ROUTINES(X)
#undef X

const sy_vector_routine *sy_vector_routine_of(const char *name) {
#define X(name, arguments) {#name, "loose_" #name, "vector_" #name},
    static const sy_vector_routine routines[] = {VECTOR_ROUTINES(X){0}};
#undef X
    for (const sy_vector_routine *at = routines; at->name && RUNS_VECTOR_ROUTINES(); at++)
        if (strcmp(at->name, name) == 0) return at;
    return NULL;
}

#define SYMBOL(name) {#name, (void (*)(void))(name), NULL},
#define BOTH_WIDTHS(name) SYMBOL(name) SYMBOL(name##f)

// clang-format off
const sy_support_symbol sy_support_symbols[] = {
#define X(constant, name, signature) {#name, (void (*)(void))(name), signature},
    SY_SUPPORT(X)
#undef X
#define X(constant, name, shape, count) BOTH_WIDTHS(name)
    SY_LIBM_INTRINSICS(X)
#undef X
#define X(name) {"__" #name, sy_##name, NULL},
    WIDE_ROUTINES(X)
#undef X
#define X(name, arguments) \
    {"loose_" #name, (void (*)(void))(name), NULL}, {"vector_" #name, sy_vector_##name, NULL},
    VECTOR_ROUTINES(X)
#undef X
    BOTH_WIDTHS(floor) BOTH_WIDTHS(ceil) BOTH_WIDTHS(trunc) BOTH_WIDTHS(roundeven) BOTH_WIDTHS(fma)
    SYMBOL(memcpy) SYMBOL(memmove) SYMBOL(memset) SYMBOL(memcmp)
    {"bcmp", (void (*)(void))memcmp, NULL},
};
// clang-format on

const size_t sy_support_symbol_count = sizeof sy_support_symbols / sizeof *sy_support_symbols;
