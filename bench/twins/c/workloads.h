/*
 * The programs of bench/workloads as a C programmer would write them, with
 * tables of function pointers where Switchyard dispatches at run time.
 *
 * A set-up function fills the input that its file keeps; a work function leaves
 * that input unchanged. Both take the workload's size from another translation
 * unit, so the compiler cannot fold it in.
 */
#ifndef SY_BENCH_TWINS_WORKLOADS_H
#define SY_BENCH_TWINS_WORKLOADS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef void sy_twin_setup(int64_t size);
typedef double sy_twin_work(int64_t size);

/* scalars.c */
sy_twin_work sy_twin_fib, sy_twin_mandelbrot, sy_twin_dual, sy_twin_complex, sy_twin_rational,
    sy_twin_closures, sy_twin_keywords;

/* arrays.c */
sy_twin_work sy_twin_axpy, sy_twin_broadcast, sy_twin_stencil, sy_twin_matmul, sy_twin_nbody,
    sy_twin_heapsort;

/* blas.c */
sy_twin_setup sy_twin_blas_setup;
sy_twin_work sy_twin_blas_product, sy_twin_blas_adjoint_product, sy_twin_blas_lu,
    sy_twin_blas_cholesky, sy_twin_blas_solve, sy_twin_blas_small_product;

/* containers.c */
sy_twin_work sy_twin_trees, sy_twin_dict;

/* dispatch.c */
sy_twin_setup sy_twin_shapes_setup, sy_twin_collide_setup, sy_twin_mixed_setup,
    sy_twin_evaluate_setup, sy_twin_values_setup;
sy_twin_work sy_twin_shapes, sy_twin_collide, sy_twin_mixed, sy_twin_evaluate, sy_twin_values;

/* Returns `memory`, or ends the program if the allocation that gave it failed. */
static inline void *sy_twin_allocated(void *memory) {
    if (!memory) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

/* The Lehmer generator that the workloads spell out. */
static inline int64_t sy_twin_random(int64_t *state) {
    *state = *state * 48271 % 2147483647;
    return *state;
}

#endif
