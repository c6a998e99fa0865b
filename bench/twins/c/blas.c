/*
 * The workloads of ../../workloads/blas, by direct calls of the library that the engine loads, on
 * one thread. Each makes its result in new memory, and checks nothing about its input.
 */
#include "workloads.h"

#include <dlfcn.h>
#include <string.h>

enum { TURNS = 20, SMALL_TURNS = 200000 };

typedef void gemm_routine(const char *, const char *, const int *, const int *, const int *,
                          const double *, const double *, const int *, const double *, const int *,
                          const double *, double *, const int *, size_t, size_t);
typedef void getrf_routine(const int *, const int *, double *, const int *, int *, int *);
typedef void potrf_routine(const char *, const int *, double *, const int *, int *, size_t);
typedef void getrs_routine(const char *, const int *, const int *, const double *, const int *,
                           const int *, double *, const int *, int *, size_t);

static gemm_routine *gemm;
static getrf_routine *getrf;
static potrf_routine *potrf;
static getrs_routine *getrs;

static int side;
static double *general, *other, *definite, *right;

static double *new_elements(int count) {
    return sy_twin_allocated(malloc(sizeof(double) * (size_t)count));
}

static double *copy_of(const double *elements, int count) {
    return memcpy(new_elements(count), elements, sizeof(double) * (size_t)count);
}

static double entry(int i, int j) {
    return (7 * i + 13 * j + i * j) % 31 / 31.0 - 0.5;
}

void sy_twin_blas_setup(int64_t size) {
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    void *library = dlopen("libopenblas.so.0", RTLD_NOW);
    if (!library) {
        fputs("OpenBLAS is not installed\n", stderr);
        exit(EXIT_FAILURE);
    }
    gemm = (gemm_routine *)dlsym(library, "dgemm_");
    getrf = (getrf_routine *)dlsym(library, "dgetrf_");
    potrf = (potrf_routine *)dlsym(library, "dpotrf_");
    getrs = (getrs_routine *)dlsym(library, "dgetrs_");

    side = (int)size;
    general = new_elements(side * side);
    other = new_elements(side * side);
    definite = new_elements(side * side);
    right = new_elements(side);
    for (int j = 1, at = 0; j <= side; j++) {
        right[j - 1] = entry(j, 1);
        for (int i = 1; i <= side; i++, at++) {
            general[at] = entry(i, j) + (i == j ? 2 : 0);
            other[at] = entry(i, j) * entry(i, j);
            definite[at] = entry(i, j) + entry(j, i) + (i == j ? side : 0);
        }
    }
}

static void multiply(const char *form, double *result) {
    gemm(form, "N", &side, &side, &side, &(double){1}, general, &side, other, &side, &(double){0},
         result, &side, 1, 1);
}

/* Gives the last element of a matrix, which it frees. */
static double corner_of(double *matrix) {
    double corner = matrix[side * side - 1];
    free(matrix);
    return corner;
}

static double product_in(const char *form) {
    double *result = new_elements(side * side);
    multiply(form, result);
    return corner_of(result);
}

static double product(void) {
    return product_in("N");
}

static double adjoint_product(void) {
    return product_in("T");
}

/* The factors of `matrix`, after solving for `solution` in place unless that is NULL. */
static double *factor_and_solve(const double *matrix, double *solution) {
    double *factors = copy_of(matrix, side * side);
    int *swaps = sy_twin_allocated(malloc(sizeof *swaps * (size_t)side)), info = 0;
    getrf(&side, &side, factors, &side, swaps, &info);
    if (solution) getrs("N", &side, &(int){1}, factors, &side, swaps, solution, &side, &info, 1);
    free(swaps);
    return factors;
}

static double lu(void) {
    return corner_of(factor_and_solve(general, NULL));
}

static double solve(void) {
    double *solution = copy_of(right, side);
    free(factor_and_solve(definite, solution));
    double last = solution[side - 1];
    free(solution);
    return last;
}

static double cholesky(void) {
    double *factor = copy_of(definite, side * side);
    potrf("U", &side, factor, &side, &(int){0}, 1);
    return corner_of(factor);
}

#define REPEATED(name)                                                                             \
    double sy_twin_blas_##name(int64_t size) {                                                     \
        (void)size;                                                                                \
        double total = 0;                                                                          \
        for (int turn = 0; turn < TURNS; turn++)                                                   \
            total += name();                                                                       \
        return total;                                                                              \
    }

REPEATED(product)
REPEATED(adjoint_product)
REPEATED(lu)
REPEATED(cholesky)
REPEATED(solve)

double sy_twin_blas_small_product(int64_t size) {
    double *result = new_elements(side * side), total = 0;
    for (int turn = 1; turn <= SMALL_TURNS; turn++) {
        multiply("N", result);
        total += result[turn % (size * size)];
    }
    free(result);
    return total;
}
