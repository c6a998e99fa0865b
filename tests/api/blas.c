/* The engine's use of BLAS and LAPACK, as a host sees it. Each test has a process of its own. */
#include "tests/api/support.h"

#include <dirent.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

ENGINE_SUITE(blas);

static const char definitions[] =
    "using LinearAlgebra\n"
    "sample(n) = [1 / (i + 2j) + (i == j) for i in 1:n, j in 1:n]\n"
    "function solves(n)\n"
    "    A, B = sample(n), sample(n)'\n"
    "    return Int(norm(A * (A \\ B) - B) < 1e-10 && cholesky(A'A) \\ (A'B) ≈ A \\ B)\n"
    "end";

static void reopen_with(const char *library) {
    reopen_engine((sy_options){.blas_library = library});
    evaluate(definitions);
}

static int count_threads(void) {
    DIR *folder = opendir("/proc/self/task");
    if (!folder) abort();
    int count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

static bool has_mapped(const char *name) {
    FILE *maps = fopen("/proc/self/maps", "r");
    if (!maps) abort();
    bool found = false;
    for (char line[1024]; !found && fgets(line, sizeof line, maps);)
        found = strstr(line, name);
    fclose(maps);
    return found;
}

Test(blas, it_loads_at_first_need_and_starts_no_thread) {
    setenv("OPENBLAS_NUM_THREADS", "4", 1);
    int threads = count_threads();
    reopen_with(NULL);
    expect_integer(evaluate("solves(4)"), 1);
    cr_expect_not(has_mapped("openblas"));
    expect_integer(evaluate("solves(200)"), 1);
    cr_expect(has_mapped("openblas"));
    expect_integer(evaluate("BLAS.set_num_threads(4); solves(200) + BLAS.get_num_threads()"), 2);
    cr_expect_eq(count_threads(), threads);
    cr_expect_str_eq(getenv("OPENBLAS_NUM_THREADS"), "4");
}

Test(blas, without_a_library_loops_work_and_the_rest_names_the_package) {
    static const char *const missing[] = {"/no/such/library.so", "libm.so.6"};
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++) {
        reopen_with(missing[i]);
        expect_integer(evaluate("solves(20)"), 1);
        expect_shown(evaluate("A = sample(12); S = A'A\n"
                              "(rank(A), sqrt.(eigvals(S)) ≈ reverse(svdvals(A)), inv(A) * A ≈ I,\n"
                              " Matrix(qr(A)) ≈ A, exp(A) * exp(-A) ≈ I, isposdef(S))"),
                     "(12, true, true, true, true, true)");
        FAILS(SY_ERROR_THROWN, sy_engine_evaluate(engine, "eigen(A)", NULL));
        expect_in_message("install the package libopenblas0-pthread");
        expect_in_message(missing[i]);
    }
}

enum { CALLERS = 4 };

static atomic_int successes;

static void *solve_often(void *site) {
    for (int64_t turn = 0; turn < 12; turn++) {
        sy_value side = sy_int64(60 + turn), result;
        if (sy_site_call(site, &side, 1, &result) == SY_OK) successes += (int)result.as.int64;
        if (turn % 4 == 0 && sy_engine_collect(engine) != SY_OK) successes--;
    }
    return NULL;
}

static void solve_on_threads(void) {
    pthread_t callers[CALLERS];
    sy_site *site = open_site("solves");
    for (int i = 0; i < CALLERS; i++)
        cr_assert_eq(pthread_create(&callers[i], NULL, solve_often, site), 0);
    for (int i = 0; i < CALLERS; i++)
        pthread_join(callers[i], NULL);
    cr_expect_eq(successes, 12 * CALLERS);
}

Test(blas, threads_may_race_to_load_it_and_call_it_at_once) {
    reopen_with(NULL);
    solve_on_threads();
    expect_integer(evaluate("BLAS.get_config().integer_bits"), 32);
}

Test(blas, a_named_library_may_have_wide_integers_and_no_locks) {
    reopen_with("libopenblas64.so.0");
    expect_integer(evaluate("BLAS.get_config().integer_bits"), 64);
    solve_on_threads();
    expect_shown(
        evaluate("A = sample(12); S = Symmetric(A)\n"
                 "(Matrix(qr(A, ColumnNorm())) ≈ A, Matrix(eigen(S)) ≈ S, Matrix(svd(A)) ≈ A)"),
        "(true, true, true)");
}

Test(blas, a_size_past_its_integers_is_refused) {
    reopen_with(NULL);
    FAILS(SY_ERROR_THROWN, sy_engine_evaluate(engine, "LAPACK.getrf!(zeros(0, 2^31))", NULL));
    expect_in_message("too large for the 32-bit integers");
}

static atomic_bool has_returned;

/* The first block of the result is written first. */
static void *cancel_once_begun(void *result) {
    while (*(volatile float *)result == 0 && !has_returned)
        usleep(200);
    sy_engine_cancel(engine);
    return NULL;
}

Test(blas, a_product_of_the_hosts_arrays_stops_between_blocks) {
    enum { SIDE = 4096 };
    reopen_with(NULL);
    float *result = calloc((size_t)SIDE * SIDE, sizeof *result);
    sy_value wrapped;
    OK(sy_array_wrap(engine, evaluate("Float32"), result, (int64_t[]){SIDE, SIDE}, 2, &wrapped));
    OK(sy_global_set(engine, "C", wrapped));
    evaluate("A = ones(Float32, size(C))");
    pthread_t canceller;
    cr_assert_eq(pthread_create(&canceller, NULL, cancel_once_begun, result), 0);
    FAILS(SY_ERROR_CANCELLED, sy_engine_evaluate(engine, "mul!(C, A, A)", NULL));
    has_returned = true;
    pthread_join(canceller, NULL);
    cr_expect_gt(result[0], 0);
    cr_expect_eq(result[(size_t)SIDE * SIDE - 1], 0);
    expect_integer(evaluate("solves(20)"), 1);
    free(result);
}
