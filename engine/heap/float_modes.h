/*
 * Keeps a host's floating-point modes, which are its rounding, flushing and traps,
 * away from the engine's own code, and gives them back afterwards.
 */
#ifndef SY_HEAP_FLOAT_MODES_H
#define SY_HEAP_FLOAT_MODES_H

#include <fenv.h>
#include <stdbool.h>

typedef struct {
    bool is_saved;
    fenv_t hosts;
} sy_float_modes;

static inline bool sy_float_modes_are_usual(void) {
#ifdef __x86_64__
    enum { SSE_FLAGS = 0x3f, USUAL_SSE = 0x1f80, USUAL_X87 = 0x37f };
    unsigned short x87;
    __asm__ volatile("fnstcw %0" : "=m"(x87));
    return x87 == USUAL_X87 && (__builtin_ia32_stmxcsr() & ~(unsigned)SSE_FLAGS) == USUAL_SSE;
#else
    return false;
#endif
}

static inline void sy_float_modes_reset(sy_float_modes *modes) {
    modes->is_saved = !sy_float_modes_are_usual() && !fegetenv(&modes->hosts);
    if (modes->is_saved) (void)fesetenv(FE_DFL_ENV);
}

static inline void sy_float_modes_restore(const sy_float_modes *modes) {
    if (modes->is_saved) (void)fesetenv(&modes->hosts);
}

/* The usual modes hold from here to the end of the block. */
#define SY_USUAL_FLOAT_MODES()                                                                     \
    sy_float_modes float_modes __attribute__((cleanup(sy_float_modes_restore)));                   \
    sy_float_modes_reset(&float_modes)

#endif
