/* Each allocation of a definition, a miss or a report may fail, and no call is then answered
 * wrongly. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/api/boundary.h"
#include "jit/open.h"
#include "tests/dispatch/support.h"

TestSuite(exhaustion, .fini = check_leaks);

typedef struct {
    const char *setting; /* defines `f`, and `probe()`, which calls it */
    const char *change;
    const char *before, *after; /* what `probe()` gives */
} scenario;

/* False once the change has too few allocations for the one chosen to fail. */
static bool survives(sy_engine *engine, const scenario *tried, unsigned number,
                     uint64_t allocation) {
    char name[32], code[400];
    snprintf(name, sizeof name, "Trial%u_%lu", number, allocation);
    run(engine, "module %s; %s; probe(); end", name, tried->setting);
    snprintf(code, sizeof code, "@eval %s begin %s; probe() end", name, tried->change);
    engine->settings.failing_allocation = sy_heap_measure(engine).allocations + allocation;
    sy_status status = sy_engine_evaluate(engine, code, NULL);
    bool has_failed = sy_heap_measure(engine).allocations >= engine->settings.failing_allocation;
    engine->settings.failing_allocation = UINT64_MAX;
    cr_assert(status == SY_OK || status == SY_ERROR_MEMORY, "%s at %lu: %s", code, allocation,
              sy_error_last(engine)->report);

    snprintf(code, sizeof code, "%s.probe()", name);
    char *answer = text_of(engine, code);
    cr_assert(strcmp(answer, tried->after) == 0 ||
                  (status != SY_OK && strcmp(answer, tried->before) == 0),
              "%s at %lu gave %s", tried->change, allocation, answer);
    free(answer);
    /* Otherwise each @implements would have more lookups to work out than the last. */
    run(engine, "foreach(Base.delete_method, methods(%s.f))", name);
    return has_failed;
}

Test(exhaustion, a_change_is_made_whole_or_not_at_all) {
    const scenario scenarios[] = {
        {"f(x, y = 0) = 1; probe() = (f(1), f(1, 2))", "f(x::Int, y = x) = 2", "(1, 1)", "(2, 2)"},
        {"f(x) = 1; probe() = (f(1), f(2))", "f(x::subset(Int, isodd)) = 1 + @next_method()",
         "(1, 1)", "(2, 1)"},
        {"@dispatch raku f; f(x) = 1; probe() = f(Ref(1))",
         "f(x::Rw{Int}, y::Int = 2; k::Int = 3) = y + k + @next_method()", "1", "6"},
        {"@protocol P; struct A end; f(x) = 1; f(x::P) = 2; probe() = (f(A()), A() isa P)",
         "@implements A P", "(1, false)", "(2, true)"},
        {"f(x::Int) = 1; probe() = try f(1) catch e; e isa MethodError || throw(e); "
         "sprint(showerror, e)[1:15] end",
         "Base.delete_method(which(f, (Int,)))", "1", "MethodError: no"},
    };
    sy_engine *engine = NULL;
    sy_settings settings = {.failing_allocation = UINT64_MAX}; /* so that allocations are counted */
    cr_assert_eq(sy_engine_start(&settings, &engine), SY_OK);
    for (unsigned i = 0; i < sizeof scenarios / sizeof *scenarios; i++) {
        /* The first trial lets nothing fail, and loads all of the prelude that the others use. */
        survives(engine, &scenarios[i], i, UINT32_MAX);
        uint64_t allocation = 1;
        while (survives(engine, &scenarios[i], i, allocation))
            allocation++;
        cr_expect_gt(allocation, 20, "%s", scenarios[i].change);
    }
    sy_engine_close(engine);
}
