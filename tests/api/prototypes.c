/* Pointers and plain methods that take arrays, out-parameters, structs, user data and statuses. */
#include "tests/api/support.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

ENGINE_SUITE(prototypes);

#define PARAMETERS(...)                                                                            \
    .parameters = (sy_parameter[]){__VA_ARGS__},                                                   \
    .parameter_count = sizeof((sy_parameter[]){__VA_ARGS__}) / sizeof(sy_parameter)
#define ORDER(...)                                                                                 \
    .arguments = (uint32_t[]){__VA_ARGS__},                                                        \
    .argument_count = sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)
#define AS(name, way) {evaluate(name), .passing = SY_PASS_##way}
#define DOUBLES(...) {evaluate("Float64"), SY_PASS_ARRAY, __VA_ARGS__}

/* Runs the body of a test compiled and interpreted. */
#define IN_BOTH_MODES(name)                                                                        \
    static void name(void);                                                                        \
    Test(prototypes, name) {                                                                       \
        name();                                                                                    \
        reopen_engine((sy_options){.jit = SY_JIT_OFF});                                            \
        name();                                                                                    \
    }                                                                                              \
    static void name(void)

static sy_pointer *pointer;

static sy_any_function *open_as(const char *function, sy_prototype prototype) {
    prototype.size = sizeof prototype;
    OK(sy_pointer_open_as(engine, evaluate(function), &prototype, &pointer));
    return sy_pointer_address(pointer);
}

typedef int right_hand_side(double t, const double *u, double *du, void *data);

static right_hand_side *open_system(const char *function) {
    return (right_hand_side *)open_as(
        function,
        (sy_prototype){PARAMETERS(AS("Float64", VALUE), DOUBLES(1, {2}, .is_read_only = true),
                                  DOUBLES(1, .dimensions = {2}),
                                  {.passing = SY_PASS_BOUND, .value = evaluate("(k = 3.0,)")}),
                       ORDER(2, 1, 3, 0), .result = evaluate("Cint"), .success = sy_int64(0),
                       .failure = sy_int64(9)});
}

IN_BOTH_MODES(a_system_follows_redefinitions_and_gives_a_status) {
    right_hand_side *f = open_system("f!(du, u, p, t) = (du[1] = u[2]; du[2] = -p.k * u[1] + t)");
    const double u[] = {1, 2};
    double du[2];
    cr_assert_eq(f(0.5, u, du, NULL), 0);
    cr_assert(du[0] == 2 && du[1] == -2.5);
    evaluate("f!(du, u, p, t) = du .= p.k .* u");
    cr_assert(f(0, u, du, NULL) == 0 && du[1] == 6);
    evaluate("f!(du, u, p, t) = du[3] = 0");
    cr_assert_eq(f(0, u, du, NULL), 9);
    expect_in_message("2-element HostArray");
    evaluate("f!(du, u, p, t) = u[1] = 0");
    cr_assert_eq(f(0, u, du, NULL), 9);
    expect_in_message("read only");
    cr_assert_eq(f(0, NULL, du, NULL), 9);
    expect_in_message("NULL");
}

Test(prototypes, a_call_with_arrays_allocates_nothing) {
    right_hand_side *f =
        open_system("function f!(du, u, p, t) for i in eachindex(u) du[i] = p.k * u[i] end end");
    double u[] = {1, 2}, du[2];
    f(0, u, du, NULL);
    sy_statistics before = statistics();
    for (int i = 0; i < 1000000; i++)
        f(0, u, du, NULL);
    cr_assert_eq(statistics().memory_in_use, before.memory_in_use);
    cr_assert_eq(statistics().collections, before.collections);
    bool is_wait_free;
    OK(sy_pointer_is_wait_free(pointer, &is_wait_free));
    cr_assert(is_wait_free);
}

IN_BOTH_MODES(the_loan_ends_however_the_call_does) {
    right_hand_side *f =
        open_system("function f!(du, u, p, t) global kept, part = du, view(u, 1:1);"
                    "t == 1 && error(\"no\"); t == 2 && exit() end");
    for (int t = 0; t < 3; t++) {
        double *memory = calloc(4, sizeof *memory);
        cr_assert_eq(f(t, memory, memory + 2, NULL), t ? 9 : 0);
        free(memory);
        expect_thrown("kept[1] = 1", "loan has ended");
        expect_thrown("part[1]", "loan has ended");
    }
    double u[2] = {0}, du[2];
    evaluate("f!(du, u, p, t) = kept[1] = 1");
    cr_assert_eq(f(0, u, du, NULL), 9);
}

static sy_status call_inner(sy_engine *own, void *function, const sy_value *arguments, size_t count,
                            sy_value *result) {
    (void)own, (void)arguments, (void)count;
    double u[] = {5, 6}, du[2];
    ((right_hand_side *)function)(1, u, du, NULL);
    *result = sy_float64(du[0]);
    return SY_OK;
}

IN_BOTH_MODES(an_inner_call_leaves_the_outer_loan_open) {
    right_hand_side *f =
        open_system("f!(du, u, p, t) = (du[1] = t == 0 ? inner() : 0; du[1] += u[1])");
    sy_c_method inner = {sizeof inner, .callback = call_inner, .data = (void *)f};
    OK(sy_generic_add_method(engine, evaluate("function inner end"), &inner, NULL));
    double u[] = {1, 2}, du[2];
    cr_assert(f(0, u, du, NULL) == 0 && du[0] == 6);
}

IN_BOTH_MODES(lengths_and_strides_come_from_other_parameters) {
    double data[] = {1, 2, 3, 4, 5, 6, 7, 8};
    double (*total)(size_t, const double *, const int *) =
        (double (*)(size_t, const double *, const int *))open_as(
            "sum", (sy_prototype){PARAMETERS(AS("Csize_t", VALUE),
                                             DOUBLES(1, {SY_GIVEN_BY(0)}, .stride = SY_GIVEN_BY(2)),
                                             AS("Cint", POINTER)),
                                  ORDER(1), .result = evaluate("Float64")});
    cr_assert_eq(total(3, data, &(int){3}), 12);
    cr_assert_eq(total(0, NULL, &(int){1}), 0);
    cr_assert(isnan(total((size_t)-1, data, &(int){1})));

    for (int is_row_major = 0; is_row_major < 2; is_row_major++) {
        double (*corner)(double *, int) = (double (*)(double *, int))open_as(
            "A -> 10A[2, 1] + A[1, 3]",
            (sy_prototype){
                PARAMETERS(DOUBLES(2, {2, 3}, SY_GIVEN_BY(1), .is_row_major = is_row_major),
                           AS("Cint", VALUE)),
                ORDER(0), .result = evaluate("Float64")});
        cr_assert_eq(corner(data, 3), is_row_major ? 43 : 27);
        cr_assert(isnan(corner(data, 1)));
        expect_in_message("leading dimension");
    }
}

IN_BOTH_MODES(results_go_to_out_parameters) {
    typedef int divide(int, int, double *, long *);
    divide *f =
        (divide *)open_as("(a, b) -> (a ÷ b, a / b, a / 2)",
                          (sy_prototype){PARAMETERS(AS("Cint", VALUE), AS("Cint", VALUE),
                                                    AS("Float64", OUT), AS("Int", OUT)),
                                         .result = evaluate("Cint"), .failure = sy_int64(-1)});
    double ratio = 0;
    long half = 0;
    cr_assert(f(6, 4, &ratio, &half) == 1 && ratio == 1.5 && half == 3);
    cr_assert(f(9, 4, &ratio, &half) == -1 && ratio == 1.5 && half == 3);
    cr_assert(f(9, 4, &ratio, NULL) == 2 && ratio == 2.25);

    void (*bump)(double *) = (void (*)(double *))open_as(
        "x -> x[] += 1", (sy_prototype){PARAMETERS(DOUBLES(.rank = 0))});
    bump(&ratio);
    cr_assert_eq(ratio, 3.25);
}

typedef struct {
    int32_t id;
    float weight;
    double place;
} mixed;

typedef struct {
    double x, y, z;
} wide;

static const char declarations[] = "struct Mixed; id::Int32; weight::Float32; place::Float64 end;"
                                   "struct Wide; x::Float64; y::Float64; z::Float64 end";

IN_BOTH_MODES(structs_and_complex_numbers_pass_by_value) {
    evaluate(declarations);
    typedef double complex turn(float complex, double complex);
    turn *f =
        (turn *)open_as("(a, b) -> a == 0 ? error(\"zero\") : a * b",
                        (sy_prototype){PARAMETERS(AS("ComplexF32", VALUE), AS("ComplexF64", VALUE)),
                                       .result = evaluate("ComplexF64")});
    cr_assert(f(I, 2 + 3 * I) == -3 + 2 * I);
    cr_assert(isnan(cimag(f(0, 1))));

    wide (*g)(mixed, wide) = (wide(*)(mixed, wide))open_as(
        "(m, w) -> Wide(m.id + w.x, m.weight + w.y, m.place + w.z)",
        (sy_prototype){PARAMETERS(AS("Mixed", VALUE), AS("Wide", VALUE)),
                       .result = evaluate("Wide")});
    wide sum = g((mixed){1, 2, 3}, (wide){10, 20, 30});
    cr_assert(sum.x == 11 && sum.y == 22 && sum.z == 33);
}

IN_BOTH_MODES(a_loop_takes_any_steps_and_several_outputs) {
    sy_value types[] = {evaluate("Int32"), evaluate("Float64"), evaluate("Float64"),
                        evaluate("Bool")};
    OK(sy_pointer_open_loop(engine, evaluate("f(n, x) = (n * sqrt(x), n > 1)"), types, 2, 2,
                            &pointer));
    sy_loop *loop = (sy_loop *)sy_pointer_address(pointer);
    int32_t n[] = {1, 2, 3};
    double x[] = {4, 9, 16}, y[3];
    bool is_many[3];
    char *operands[] = {(char *)n, (char *)x, (char *)y, (char *)is_many};
    loop(operands, &(intptr_t){3}, (intptr_t[]){4, 8, 8, 1}, NULL);
    cr_assert(y[2] == 12 && !is_many[0] && is_many[2]);
    loop(operands, &(intptr_t){2}, (intptr_t[]){8, 0, 8, 1}, NULL);
    cr_assert_eq(y[1], 6);
    x[1] = -1;
    loop(operands, &(intptr_t){3}, (intptr_t[]){4, 8, 8, 1}, NULL);
    expect_in_message("DomainError");
}

/* Plain methods */

static void add_plain(const char *name, sy_any_function *plain, void *data,
                      sy_prototype prototype) {
    sy_value function;
    prototype.size = sizeof prototype;
    sy_c_method method = {sizeof method, .plain = plain, .data = data, .prototype = &prototype};
    OK(sy_generic_declare(engine, name, NULL, &function));
    OK(sy_generic_add_method(engine, function, &method, NULL));
}

static int scale_rows(int rows, int columns, double *matrix, int leading, const double *factors,
                      double *total, void *calls) {
    ++*(int *)calls;
    *total = 0;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            *total += matrix[i + j * leading] *= factors[i];
    return isnan(*total) ? 3 : 0;
}

static wide stretch(wide w, const mixed *m, double complex z) {
    if (m->id < 0) sy_error_raise(engine, "negative");
    return (wide){w.x * m->id, w.y * m->weight, w.z * cimag(z)};
}

IN_BOTH_MODES(a_plain_method_takes_arrays_of_any_layout) {
    int calls = 0;
    add_plain("scale_rows!", (sy_any_function *)scale_rows, &calls,
              (sy_prototype){
                  PARAMETERS(AS("Cint", VALUE), AS("Cint", VALUE),
                             DOUBLES(2, {SY_GIVEN_BY(0), SY_GIVEN_BY(1)}, .stride = SY_GIVEN_BY(3)),
                             AS("Cint", VALUE), DOUBLES(1, {SY_GIVEN_BY(0)}, .is_read_only = true),
                             AS("Float64", OUT), {.passing = SY_PASS_IGNORED}),
                  ORDER(2, 4), .result = evaluate("Cint"), .success = sy_int64(0)});
    expect_shown(evaluate("A = ones(3, 2); scale_rows!(view(A, 1:2, :), [2.0, 3.0]), A"),
                 "(10.0, [2.0 2.0; 3.0 3.0; 1.0 1.0])");
    expect_shown(evaluate("scale_rows!(A', 1.0:2.0), A"), "(18.0, [2.0 4.0; 3.0 6.0; 1.0 2.0])");
    expect_float(call(open_site("A -> scale_rows!(A, ones(3))"), VALUES(evaluate("A"))), 18);
    cr_assert_eq(calls, 3);
    expect_thrown("scale_rows!(A, [1.0])", "DimensionMismatch");
    expect_thrown("scale_rows!(A, fill(NaN, 3))", "status 3");
    expect_thrown("scale_rows!(A, [1, 2, 3])", "no method");
}

IN_BOTH_MODES(a_plain_method_takes_and_gives_structs) {
    evaluate(declarations);
    add_plain(
        "stretch", (sy_any_function *)stretch, NULL,
        (sy_prototype){PARAMETERS(AS("Wide", VALUE), AS("Mixed", POINTER), AS("ComplexF64", VALUE)),
                       .result = evaluate("Wide")});
    sy_site *site = open_site("n -> stretch(Wide(1, 2, 3), Mixed(n, 3, 0), 4.0im)");
    expect_shown(call(site, VALUES(sy_int64(2))), "Wide(2.0, 6.0, 12.0)");
    FAILS(SY_ERROR_THROWN, sy_site_call(site, VALUES(sy_int64(-1)), NULL));
    expect_in_message("negative");
}

Test(prototypes, bad_ones_are_refused) {
    const sy_prototype bad[] = {
        {PARAMETERS(AS("String", VALUE))},
        {PARAMETERS(AS("Nothing", VALUE))},
        {PARAMETERS(DOUBLES(.rank = 5))},
        {PARAMETERS(DOUBLES(1, .dimensions = {SY_GIVEN_BY(1)}))},
        {PARAMETERS(DOUBLES(1, .dimensions = {SY_GIVEN_BY(1)}), AS("Float64", VALUE))},
        {PARAMETERS(AS("Int", OUT)), ORDER(0)},
        {PARAMETERS(AS("Int", VALUE)), ORDER(0, 0)},
        {.success = sy_int64(0)},
        {.result = evaluate("Vector{Int}")}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        sy_prototype prototype = bad[i];
        prototype.size = sizeof prototype;
        REFUSED(sy_pointer_open_as(engine, evaluate("identity"), &prototype, &pointer));
        cr_assert_null(pointer);
    }
    sy_prototype unsupplied = {sizeof unsupplied, PARAMETERS(AS("Int", VALUE), AS("Int", VALUE)),
                               ORDER(0)};
    sy_c_method method = {sizeof method, .plain = (sy_any_function *)stretch,
                          .prototype = &unsupplied};
    REFUSED(sy_generic_add_method(engine, evaluate("function f end"), &method, NULL));
}

Test(prototypes, a_dotted_name_declares_a_function_in_its_module) {
    sy_value function;
    evaluate("module Q end");
    OK(sy_generic_declare(engine, "Q.f", NULL, &function));
    expect_shown(evaluate("isdefined(Q, :f), isdefined(Main, Symbol(\"Q.f\"))"), "(true, false)");
    FAILS(SY_ERROR_THROWN, sy_generic_declare(engine, "Absent.f", NULL, &function));
}
