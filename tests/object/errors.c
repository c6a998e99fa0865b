/* Traces, and the reports of uncaught errors. */
#include <string.h>

#include "engine/heap/sanitizers.h"
#include "engine/object/error.h"
#include "tests/support/evaluation.h"

TestSuite(errors, .init = open_engine, .fini = close_engine);

Test(errors, a_report_shows_each_frame_with_its_line) {
    const sy_error *error = expect_error("inner(x) = throw(ArgumentError(\"no\"))\n"
                                         "function outer()\n"
                                         "    inner(1)\n"
                                         "end\n"
                                         "outer()",
                                         "ArgumentError", "no");
    cr_expect_str_eq(error->report, "ERROR: ArgumentError: no\n"
                                    "Stacktrace:\n"
                                    " [1] inner at string:1:12\n"
                                    "       inner(x) = throw(ArgumentError(\"no\"))\n"
                                    " [2] outer at string:3:5\n"
                                    "       inner(1)\n"
                                    " [3] top-level scope at string:5:1\n"
                                    "       outer()\n");
}

Test(errors, a_syntax_error_has_a_caret) {
    const sy_error *error = expect_error("x = 1\n  é = (1, 2]", "ParseError", "");
    cr_expect_not_null(strstr(error->report, "  at string:2:12\n"
                                             "       é = (1, 2]\n"
                                             "                ^\n"),
                       "%s", error->report);
}

Test(errors, a_rethrow_keeps_the_place_of_the_throw) {
    const sy_error *error = expect_error("function f()\n"
                                         "    try\n"
                                         "        throw(ArgumentError(\"\"))\n"
                                         "    catch\n"
                                         "        rethrow()\n"
                                         "    finally\n"
                                         "        nothing\n"
                                         "    end\n"
                                         "end\n"
                                         "f()",
                                         "ArgumentError", "");
    cr_assert_eq(error->frame_count, 2, "%s", error->report);
    cr_expect_eq(error->frames[0]->line, 3);
    cr_expect_eq(error->frames[1]->line, 10);
}

Test(errors, a_later_statement_has_nothing_to_rethrow) {
    expect_error("try throw(1) catch end\nrethrow()", "ErrorException", "outside a catch block");
}

Test(errors, a_deep_trace_keeps_both_ends) {
    const sy_error *error =
        expect_error("ping() = pong()\npong() = ping()\nping()", "StackOverflowError", "");
    cr_assert_eq(error->frame_count, SY_TRACE_LIMIT);
    cr_expect_eq(error->frames[SY_TRACE_LIMIT - 1]->line, 3);
    cr_expect_not_null(strstr(error->report, "more frames"));
    error = expect_error("down(n) = n == 0 ? throw(0) : down(n - 1); down(500)", "Int64", "0");
    cr_expect_not_null(strstr(error->report, "(repeats 500 times)"));
}

/* A sanitizer makes every frame several times as large. */
Test(errors, recursion_goes_ten_thousand_deep,
     .disabled = SY_ADDRESS_SANITIZER + SY_THREAD_SANITIZER > 0) {
    expect_output("depth(n) = n == 0 ? 0 : 1 + depth(n - 1); print(depth(10000))", "10000");
}

Test(errors, a_failing_showerror_leaves_the_type_and_its_text) {
    expect_error("struct Bad <: Exception; why::String; end\n"
                 "Base.showerror(io::IO, ::Bad) = error()\n"
                 "throw(Bad(\"reason\"))",
                 "Bad", "Bad: reason");
}
