/* The workloads that loop over arrays. Matrices are square and stored by columns. */
#include "workloads.h"

#include <math.h>
#include <string.h>

/* Zeroed, and aligned to a cache line so that vector loads do not straddle two. */
static void *new_array(int64_t count, size_t element_size) {
    enum { LINE = 64 };
    size_t size = (count * element_size + LINE - 1) / LINE * LINE;
    return memset(sy_twin_allocated(aligned_alloc(LINE, size)), 0, size);
}

static double sum(const double *values, int64_t count) {
    double total = 0;
    for (int64_t i = 0; i < count; i++)
        total += values[i];
    return total;
}

double sy_twin_axpy(int64_t n) {
    double *x = new_array(n, sizeof *x), *y = new_array(n, sizeof *y);
    for (int64_t i = 0; i < n; i++)
        x[i] = (double)(i + 1);
    for (int round = 0; round < 100000; round++)
        for (int64_t i = 0; i < n; i++)
            y[i] += 0.5 * x[i];
    double result = y[n - 1];
    free(x);
    free(y);
    return result;
}

double sy_twin_broadcast(int64_t n) {
    double *x = new_array(n, sizeof *x), *y = new_array(n, sizeof *y), *z = new_array(n, sizeof *z);
    for (int64_t i = 0; i < n; i++) {
        x[i] = (double)(i + 1) / (double)n;
        y[i] = 1 - x[i];
    }
    for (int round = 0; round < 30000; round++)
        for (int64_t i = 0; i < n; i++)
            z[i] = 0.5 * z[i] + x[i] * y[i] - 0.25 * (x[i] * x[i]);
    double result = sum(z, n);
    free(x);
    free(y);
    free(z);
    return result;
}

static void relax(double *restrict next, const double *restrict grid, int64_t n) {
    for (int64_t j = 1; j < n - 1; j++) {
        for (int64_t i = 1; i < n - 1; i++) {
            int64_t at = i + j * n;
            next[at] = 0.25 * (grid[at - 1] + grid[at + 1] + grid[at - n] + grid[at + n]);
        }
    }
}

double sy_twin_stencil(int64_t n) {
    double *grid = new_array(n * n, sizeof *grid), *next = new_array(n * n, sizeof *next);
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < n; i++)
            grid[i + j * n] = next[i + j * n] = (double)((i + 1) * (j + 1) % 17);
    for (int round = 0; round < 500; round++) {
        relax(next, grid, n);
        relax(grid, next, n);
    }
    double result = sum(grid, n * n);
    free(grid);
    free(next);
    return result;
}

/* Defines a function that squares a matrix of `element` and sums the result as `total_type`. */
#define SUM_OF_SQUARE(name, element, total_type)                                                   \
    static total_type name(int64_t n) {                                                            \
        element *a = new_array(n * n, sizeof *a), *c = new_array(n * n, sizeof *c);                \
        for (int64_t j = 0; j < n; j++)                                                            \
            for (int64_t i = 0; i < n; i++)                                                        \
                a[i + j * n] = (element)((i + 1 + 2 * (j + 1)) % 7);                               \
        for (int64_t j = 0; j < n; j++) {                                                          \
            for (int64_t k = 0; k < n; k++) {                                                      \
                element factor = a[k + j * n];                                                     \
                for (int64_t i = 0; i < n; i++)                                                    \
                    c[i + j * n] += a[i + k * n] * factor;                                         \
            }                                                                                      \
        }                                                                                          \
        total_type total = 0;                                                                      \
        for (int64_t i = 0; i < n * n; i++)                                                        \
            total += c[i];                                                                         \
        free(a);                                                                                   \
        free(c);                                                                                   \
        return total;                                                                              \
    }
SUM_OF_SQUARE(sum_of_float_square, double, double)
SUM_OF_SQUARE(sum_of_integer_square, int32_t, int64_t)

double sy_twin_matmul(int64_t n) {
    return sum_of_float_square(n) + (double)sum_of_integer_square(n);
}

typedef struct {
    double x, y, z;
} vector;

static double norm2(vector a) {
    return a.x * a.x + a.y * a.y + a.z * a.z;
}

static void add_scaled(vector *target, double k, vector a) {
    target->x += k * a.x;
    target->y += k * a.y;
    target->z += k * a.z;
}

static vector pull_on(vector body, const vector *position, int64_t n) {
    vector pull = {0, 0, 0};
    for (int64_t j = 0; j < n; j++) {
        vector d = {position[j].x - body.x, position[j].y - body.y, position[j].z - body.z};
        double r2 = norm2(d) + 0.5;
        add_scaled(&pull, 1 / (r2 * sqrt(r2)), d);
    }
    return pull;
}

double sy_twin_nbody(int64_t n) {
    vector *position = new_array(n, sizeof *position), *velocity = new_array(n, sizeof *velocity);
    for (int64_t i = 1; i <= n; i++) {
        int64_t column = i % 4, row = i / 4 % 4, layer = i / 16;
        position[i - 1] = (vector){(double)column, (double)row, (double)layer};
    }
    for (int step = 0; step < 500; step++) {
        for (int64_t i = 0; i < n; i++)
            add_scaled(&velocity[i], 0.001, pull_on(position[i], position, n));
        for (int64_t i = 0; i < n; i++)
            add_scaled(&position[i], 0.001, velocity[i]);
    }
    double result = norm2(position[0]);
    free(position);
    free(velocity);
    return result;
}

static void swap(double *a, double *b) {
    double saved = *a;
    *a = *b;
    *b = saved;
}

/* The heap starts at index 1. */
static void sift(double *heap, int64_t root, int64_t last) {
    while (2 * root <= last) {
        int64_t child = 2 * root;
        if (child < last && heap[child] < heap[child + 1]) child++;
        if (!(heap[root] < heap[child])) return;
        swap(&heap[root], &heap[child]);
        root = child;
    }
}

double sy_twin_heapsort(int64_t n) {
    double *heap = new_array(n + 1, sizeof *heap);
    int64_t state = 1;
    for (int64_t i = 1; i <= n; i++)
        heap[i] = (double)sy_twin_random(&state);
    for (int64_t root = n / 2; root >= 1; root--)
        sift(heap, root, n);
    for (int64_t last = n; last >= 2; last--) {
        swap(&heap[1], &heap[last]);
        sift(heap, 1, last - 1);
    }
    double result = heap[n / 2];
    free(heap);
    return result;
}
