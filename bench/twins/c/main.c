/*
 * Times one C workload. Every twin follows this protocol:
 *
 *     PROGRAM NAME
 *
 * does the set-up and one untimed warm-up, and prints a line with the result to
 * 17 significant digits. For each line that it then reads, it does the work once
 * and prints the time in nanoseconds. For a NAME that it does not have, it prints
 * nothing and exits with 3.
 */
#include "workloads.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

enum { STATUS_USAGE = 2, STATUS_NO_WORKLOAD = 3 };

typedef struct {
    const char *name;
    sy_twin_setup *setup; /* NULL when the size is the whole input */
    sy_twin_work *work;
    int64_t size;
} workload;

static const workload workloads[] = {
    {"axpy", NULL, sy_twin_axpy, 1000},
    {"blas/adjoint_product", sy_twin_blas_setup, sy_twin_blas_adjoint_product, 400},
    {"blas/cholesky", sy_twin_blas_setup, sy_twin_blas_cholesky, 400},
    {"blas/lu", sy_twin_blas_setup, sy_twin_blas_lu, 400},
    {"blas/product", sy_twin_blas_setup, sy_twin_blas_product, 400},
    {"blas/small_product", sy_twin_blas_setup, sy_twin_blas_small_product, 4},
    {"blas/solve", sy_twin_blas_setup, sy_twin_blas_solve, 400},
    {"broadcast", NULL, sy_twin_broadcast, 1000},
    {"closures", NULL, sy_twin_closures, 5000},
    {"collide", sy_twin_collide_setup, sy_twin_collide, 0},
    {"complex", NULL, sy_twin_complex, 200000},
    {"dict", NULL, sy_twin_dict, 1000000},
    {"dispatch4", sy_twin_shapes_setup, sy_twin_shapes, 4},
    {"dispatch16", sy_twin_shapes_setup, sy_twin_shapes, 16},
    {"dual", NULL, sy_twin_dual, 3000000},
    {"evaluate", sy_twin_evaluate_setup, sy_twin_evaluate, 11},
    {"fib", NULL, sy_twin_fib, 32},
    {"heapsort", NULL, sy_twin_heapsort, 100000},
    {"keywords", NULL, sy_twin_keywords, 3000000},
    {"mandelbrot", NULL, sy_twin_mandelbrot, 400},
    {"matmul", NULL, sy_twin_matmul, 256},
    {"mixed", sy_twin_mixed_setup, sy_twin_mixed, 0},
    {"nbody", NULL, sy_twin_nbody, 64},
    {"rational", NULL, sy_twin_rational, 100000},
    {"stencil", NULL, sy_twin_stencil, 150},
    {"trees", NULL, sy_twin_trees, 12},
    {"values", sy_twin_values_setup, sy_twin_values, 0},
};

static int64_t nanoseconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

static void measure(const workload *chosen) {
    if (chosen->setup) chosen->setup(chosen->size);
    printf("%.17g\n", chosen->work(chosen->size));
    while (fflush(stdout) == 0 && getchar() == '\n') {
        int64_t start = nanoseconds_now();
        volatile double result = chosen->work(chosen->size);
        printf("%" PRId64 "\n", nanoseconds_now() - start);
        (void)result;
    }
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s NAME\n", argv[0]);
        return STATUS_USAGE;
    }
    for (size_t i = 0; i < sizeof workloads / sizeof *workloads; i++) {
        if (strcmp(argv[1], workloads[i].name) == 0) {
            measure(&workloads[i]);
            return EXIT_SUCCESS;
        }
    }
    return STATUS_NO_WORKLOAD;
}
