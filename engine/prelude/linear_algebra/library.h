/*
 * Finds and loads a library of BLAS and LAPACK routines, at the first call that needs it.
 *
 * A library is loaded once for the process and stays, since the dynamic linker cannot reuse all
 * that it reserved for one. Nothing in a sy_blas changes after it is published.
 */
#ifndef SY_PRELUDE_LINEAR_ALGEBRA_LIBRARY_H
#define SY_PRELUDE_LINEAR_ALGEBRA_LIBRARY_H

#include <pthread.h>
#include <stdbool.h>

/*
 * The routines that the prelude may call. Columns: its name for one, the name after `s` or `d`,
 * the name after `c` or `z`, and whether the last parameter is INFO.
 */
#define SY_BLAS_ROUTINES(X)                                                                        \
    X(gemm, gemm, gemm, false)                                                                     \
    X(gemv, gemv, gemv, false)                                                                     \
    X(hemv, symv, hemv, false)                                                                     \
    X(syrk, syrk, syrk, false)                                                                     \
    X(herk, syrk, herk, false)                                                                     \
    X(trmm, trmm, trmm, false)                                                                     \
    X(trmv, trmv, trmv, false)                                                                     \
    X(trsm, trsm, trsm, false)                                                                     \
    X(trsv, trsv, trsv, false)                                                                     \
    X(getrf, getrf, getrf, true)                                                                   \
    X(getrs, getrs, getrs, true)                                                                   \
    X(getri, getri, getri, true)                                                                   \
    X(potrf, potrf, potrf, true)                                                                   \
    X(sytrf, sytrf, sytrf, true)                                                                   \
    X(hetrf, sytrf, hetrf, true)                                                                   \
    X(sytrf_rook, sytrf_rook, sytrf_rook, true)                                                    \
    X(hetrf_rook, sytrf_rook, hetrf_rook, true)                                                    \
    X(geqrf, geqrf, geqrf, true)                                                                   \
    X(geqrt, geqrt, geqrt, true)                                                                   \
    X(geqp3, geqp3, geqp3, true)                                                                   \
    X(ormqr, ormqr, unmqr, true)                                                                   \
    X(gemqrt, gemqrt, gemqrt, true)                                                                \
    X(gesdd, gesdd, gesdd, true)                                                                   \
    X(heevr, syevr, heevr, true)                                                                   \
    X(hegvd, sygvd, hegvd, true)                                                                   \
    X(stevr, stevr, stevr, true)                                                                   \
    X(geevx, geevx, geevx, true)                                                                   \
    X(ggev, ggev, ggev, true)                                                                      \
    X(gges, gges, gges, true)                                                                      \
    X(tgsen, tgsen, tgsen, true)                                                                   \
    X(ggsvd3, ggsvd3, ggsvd3, true)                                                                \
    X(gehrd, gehrd, gehrd, true)                                                                   \
    X(gees, gees, gees, true)                                                                      \
    X(trsen, trsen, trsen, true)                                                                   \
    X(trsyl, trsyl, trsyl, true)

typedef enum {
#define X(name, ...) SY_BLAS_##name,
    SY_BLAS_ROUTINES(X)
#undef X
        SY_BLAS_ROUTINE_COUNT
} sy_blas_routine;

/* The letters of the element types, in the order of sy_blas.routines. */
#define SY_BLAS_LETTERS "sdcz"

typedef void sy_blas_function(void);

typedef struct sy_blas {
    char problem[512]; /* why the library cannot be used; empty if it can */
    const char *file;
    sy_blas_function *routines[SY_BLAS_ROUTINE_COUNT][sizeof SY_BLAS_LETTERS - 1];
    bool has_wide_integers;    /* of 64 bits, rather than 32 */
    int (*thread_count)(void); /* NULL if the library does not tell */
    pthread_mutex_t *turns;    /* to hold during a call, if the library is not reentrant */
    const struct sy_blas *next;
    char name[]; /* as asked for */
} sy_blas;

/* The library that a host named, or the system's for "". NULL if it has not been asked for. */
const sy_blas *sy_blas_find(const char *name);
/* The same, loading it if need be. NULL only when out of memory. */
const sy_blas *sy_blas_load(const char *name);

#endif
