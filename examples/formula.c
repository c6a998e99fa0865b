/* The host of docs/tutorial.md: a formula as text, a user's number type, a reload, the inspector.
 */
#include "check.h"

#include <string.h>
#include <switchyard_inspect.h>

/* Runs a program in place of the last one of its name. */
static void load(sy_engine *engine, const char *name, const char *text) {
    sy_program program = {sizeof program, .name = name, .text = text, .length = strlen(text)};
    check(engine, sy_engine_reload(engine, &program, NULL));
}

static void set_formula(sy_engine *engine, const char *formula) {
    char text[256];
    snprintf(text, sizeof text, "f(x) = %s", formula);
    load(engine, "formula", text);
}

typedef double real_function(double);

static real_function *compile(sy_engine *engine, const char *name) {
    sy_value real = global(engine, "Float64");
    sy_pointer_parameter parameter = {real, SY_PASS_VALUE};
    sy_pointer *pointer;
    check(engine, sy_pointer_open(engine, global(engine, name), &parameter, 1, real, &pointer));
    return (real_function *)sy_pointer_address(pointer);
}

static const char dual_numbers[] =
    "struct Dual <: Real; value::Float64; slope::Float64; end\n"
    "Dual(x::Real) = Dual(x, 0)\n"
    "Base.promote_rule(::Type{Dual}, ::Type{<:Real}) = Dual\n"
    "Base.:+(a::Dual, b::Dual) = Dual(a.value + b.value, a.slope + b.slope)\n"
    "Base.:*(a::Dual, b::Dual) = Dual(a.value * b.value, a.value * b.slope + a.slope * b.value)\n"
    "slope(x) = f(Dual(x, 1)).slope\n";

static void print_costliest_line(sy_engine *engine) {
    sy_report_request request = {sizeof request, .parts = SY_REPORT_PROGRAM};
    sy_report *report;
    check(engine, sy_report_open(engine, &request, &report));
    const sy_item *profile = sy_item_field(sy_report_root(report), "profile");
    const sy_item *line = sy_item_at(sy_item_field(profile, "lines"), 0);
    printf("the costliest line is %s:%d\n", sy_item_text(sy_item_field(line, "file"), NULL),
           (int)sy_item_number(sy_item_field(line, "line")));
    sy_report_close(report);
}

int main(void) {
    sy_engine *engine;
    sy_options options = {sizeof options, .inspect = true, .allow_threads = true};
    check(NULL, sy_engine_open(&options, &engine));

    set_formula(engine, "3x * x + 1");
    real_function *f = compile(engine, "f");
    printf("f(2) = %g\n", f(2));

    load(engine, "dual", dual_numbers);
    real_function *slope = compile(engine, "slope");
    printf("slope(2) = %g\n", slope(2));

    set_formula(engine, "sum([k * x * x for k in 1:1000])");
    printf("f(2) = %g, slope(2) = %g\n", f(2), slope(2));

    check(engine, sy_engine_profile(engine, true));
    for (int i = 0; i < 20000; i++)
        f(i);
    print_costliest_line(engine);

    sy_engine_close(engine);
    return 0;
}
