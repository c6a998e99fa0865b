/* Each form that belongs somewhere special, put in each place that takes its operand apart. */
#include <string.h>

#include "engine/object/error.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "tests/syntax/support.h"
#include "tests/syntax/verify.h"

TestSuite(positions, .init = open_engine, .fini = close_engine);

/* clang-format off */
static const char *const forms[] = {
    "::Int", "(::Int)", "x...", "(a=1)", "(;a)", "{a}", "(x for x in y)", "$x", "(return)",
    "a where b", ":(1+2)", "(::Int)...", "begin end", "(local a)", "(const a=1)", "(import A)",
    "(export a)", ".+", "(a::Int=1)",
};

/* `#` marks the place. */
static const char *const places[] = {
    "@invoke f(#)", "@invoke #", "@invoke f(;#)", "@invoke f(k=#)", "@invoke (#).a",
    "@invoke (#)[#]", "@invoke (#)(1)", "@invokelatest f(#)", "@invokelatest (#).a = #", "# = 1",
    "# += 1", "# .= 1", "# .+= 1", "a, # = 1,2", "local #", "global #", "const # = 1",
    "local # = 1", "for # in 1:2 end", "[1 for # in 1:2]", "let #; end", "let # = 1; end",
    "(; #) = x", "(; #)", "f(; #)", "f.(#)", "@. #", "@. # = #", "@view #", "@view a[#]",
    "@views # += 1", "@show #", "@assert # #", "@something(#)", "@evalpoly(#,#)", "@isdefined #",
    "@async #", "@sync #", "@time #", "@test #", "@test f(#) == #", "@test a \u2248 b #",
    "@test_throws # #", "@inferred f(#)", "@inferred #", "@which f(#)", "@which #",
    "@code_llvm f(#)", "@code_typed f(;#)", "@printf(\"%d\",#)", "@info \"a\" #", "@enum A #",
    "@enum # a", "@kwdef struct A; # end", "@kwdef struct A; # = 1 end", "@NamedTuple{#}",
    "struct A; # end", "struct # end", "struct A; A() = new(#) end", "f(#) = 1", "f(;#) = 1",
    "f((#,b)) = 1", "f(x=#) = 1", "(#)(x) = 1", "f(x) where # = 1", "(#) -> 1", "f() do #; end",
    "try catch #; end", "@simd for # in 1:2 end", "@inbounds #", "@nospecialize #",
    "@testset \"a\" for # in 1:2 end", "@testset # begin end", "@dispatch # f", "@protocol #",
    "@implements # #", "f(x) = @next_method(#)", "@proto f(#) = 1", "@default #", "@extend #",
    "A{#}", "a[#] = 1", "[# #; # #]", "\"$(#)\"", "a < # < b", "@eval f($(#))", "@allocated #",
    "@fastmath #", "@boundscheck #",
};
/* clang-format on */

static bool lowers(sy_thread *thread, const char *source) {
    sy_reader reader = {sy_source_decode(thread, "test", source, strlen(source)), 0, {1, 1}};
    const sy_code *code;
    if (!sy_lower_next(thread, thread->engine->main, &reader, &code)) {
        const char *report = take_report(thread);
        cr_expect((strstr(report, "ParseError") || strchr(source, '@')) &&
                      strstr(report, "test:1:"),
                  "%s\n%s", source, report);
        return false;
    }
    const char *fault = broken_invariant(thread, code);
    cr_expect_null(fault, "%s\n%s", source, fault);
    return true;
}

static __attribute__((noinline)) void try_all(sy_thread *thread) {
    int accepted = 0, refused = 0;
    for (size_t p = 0; p < sizeof places / sizeof *places; p++)
        for (size_t f = 0; f < sizeof forms / sizeof *forms; f++) {
            sy_text source = {.thread = thread};
            for (const char *at = places[p]; *at; at++)
                sy_text_append(&source, *at == '#' ? forms[f] : at,
                               *at == '#' ? strlen(forms[f]) : 1);
            ++*(lowers(thread, source.bytes) ? &accepted : &refused);
        }
    cr_assert(accepted > 100 && refused > 100);
}

Test(positions, each_is_lowered_soundly_or_refused_with_its_place) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    try_all(thread);
    sy_thread_leave(thread);
}
