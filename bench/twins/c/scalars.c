/* The workloads that compute on numbers and small structs, and never allocate. */
#include "workloads.h"

static int64_t fib(int64_t n) {
    return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

double sy_twin_fib(int64_t n) {
    return (double)fib(n);
}

static int64_t escape_time(double c_re, double c_im) {
    double re = c_re, im = c_im;
    int64_t step = 1;
    for (; step < 100 && !(re * re + im * im > 4); step++) {
        double next = re * re - im * im + c_re;
        im = re * im + im * re + c_im;
        re = next;
    }
    return step;
}

double sy_twin_mandelbrot(int64_t n) {
    int64_t total = 0;
    for (int64_t i = 1; i <= n; i++)
        for (int64_t j = 1; j <= n; j++)
            total += escape_time(3.0 * (double)i / (double)n - 2, 2.0 * (double)j / (double)n - 1);
    return (double)total;
}

typedef struct {
    double value, slope;
} dual;

static dual dual_constant(double x) {
    return (dual){x, 0};
}

static dual dual_add(dual a, dual b) {
    return (dual){a.value + b.value, a.slope + b.slope};
}

static dual dual_multiply(dual a, dual b) {
    return (dual){a.value * b.value, a.value * b.slope + a.slope * b.value};
}

double sy_twin_dual(int64_t n) {
    double total = 0;
    for (int64_t i = 1; i <= n; i++) {
        dual x = {(double)i / (double)n, 1};
        dual y = dual_add(dual_multiply(dual_constant(3), x), dual_constant(2));
        y = dual_add(dual_multiply(y, x), dual_constant(0.5));
        y = dual_add(dual_multiply(y, x), dual_constant(7));
        total += dual_add(dual_multiply(y, x), dual_constant(1)).slope;
    }
    return total;
}

/* Spelled out, because a product of _Complex values also tests for NaN and Julia's does not. */
double sy_twin_complex(int64_t n) {
    double total = 0;
    for (int64_t i = 1; i <= n; i++) {
        double z_re = (double)i / (double)n - 0.5, z_im = 0.5, re = 0, im = 0;
        for (int k = 1; k <= 20; k++) {
            double next = re * z_re - im * z_im + k;
            im = re * z_im + im * z_re + 1;
            re = next;
        }
        total += re * re + im * im;
    }
    return total;
}

/* Positive and in lowest terms. The workload's are small, so overflow is not checked. */
typedef struct {
    int64_t numerator, denominator;
} rational;

/* Stein's algorithm, for positive numbers. */
static int64_t gcd(int64_t a, int64_t b) {
    int shared_twos = __builtin_ctzll(a | b);
    a >>= __builtin_ctzll(a);
    while (b != 0) {
        b >>= __builtin_ctzll(b);
        int64_t difference = llabs(a - b);
        a = a < b ? a : b;
        b = difference;
    }
    return a << shared_twos;
}

static rational rational_reduce(int64_t numerator, int64_t denominator) {
    int64_t divisor = gcd(numerator, denominator);
    return (rational){numerator / divisor, denominator / divisor};
}

static rational rational_multiply(rational a, rational b) {
    return rational_reduce(a.numerator * b.numerator, a.denominator * b.denominator);
}

static rational rational_add(rational a, rational b) {
    return rational_reduce(a.numerator * b.denominator + b.numerator * a.denominator,
                           a.denominator * b.denominator);
}

double sy_twin_rational(int64_t n) {
    int64_t total = 0;
    for (int64_t i = 1; i <= n; i++) {
        rational product =
            rational_multiply(rational_reduce(i % 97 + 1, i % 89 + 1), (rational){3, 7});
        rational sum = rational_add(product, (rational){1, i % 13 + 1});
        total += sum.numerator + sum.denominator;
    }
    return (double)total;
}

/* The closures are composed by hand, which is what specializing on them should amount to. */
double sy_twin_closures(int64_t n) {
    enum { STEPS = 1000 };
    double total = 0;
    for (int64_t i = 1; i <= n; i++) {
        double shift = (double)i / (double)n, integral = 0;
        for (int step = 1; step <= STEPS; step++) {
            double x = shift * ((double)step / STEPS) + 1;
            integral += x * x + shift;
        }
        total += integral / STEPS;
    }
    return total;
}

static double rescale(double x, double scale, double offset, double limit) {
    double y = scale * x + offset;
    return y < limit ? y : limit;
}

double sy_twin_keywords(int64_t n) {
    double total = 0;
    for (int64_t i = 1; i <= n; i++) {
        double x = (double)i / (double)n;
        total += rescale(x, 1, 0, 2) + rescale(x, 3, 0, 2) + rescale(x, 1, 0.5, 1.25);
    }
    return total;
}
