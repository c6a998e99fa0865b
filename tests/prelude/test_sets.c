/* What the Test module prints. A summary holds a time, so no program can state its whole output. */
#include "tests/support/evaluation.h"

#include <string.h>

static void open_with_test(void) {
    open_engine();
    expect_output("using Test", "");
}

static void expect_part(const char *whole, const char *part) {
    cr_expect_not_null(strstr(whole, part), "no \"%s\" in:\n%s", part, whole);
}

TestSuite(test_sets, .init = open_with_test, .fini = close_engine);

Test(test_sets, passing_sets_are_summed_in_one_row) {
    const char *code = "@testset \"sums\" begin\n"
                       "    @test 1 + 1 == 2\n"
                       "    @testset \"turn $i\" for i in 1:2\n"
                       "        @test i > 0\n"
                       "    end\n"
                       "end";
    cr_assert_eq(sy_engine_evaluate(test_engine, code, NULL), SY_OK);
    expect_part(printed(), "Test Summary: | Pass  Total ");
    expect_part(printed(), "\nsums          |    3      3 ");
    cr_expect_null(strstr(printed(), "turn"));
}

Test(test_sets, failures_are_listed_and_thrown_at_the_end) {
    const char *code = "@testset \"outer\" begin\n"
                       "    @test 1 == 2\n"
                       "    @testset \"inner\" begin\n"
                       "        @test_throws DomainError 1\n"
                       "        @test error(\"broke\")\n"
                       "    end\n"
                       "    @test true\n"
                       "end";
    cr_assert_eq(sy_engine_evaluate(test_engine, code, NULL), SY_ERROR_THROWN);
    expect_part(sy_error_last(test_engine)->message, "1 passed, 2 failed, 1 errored, 0 broken");
    expect_part(printed(), ":2\n  Expression: 1 == 2\n   Evaluated: 1 == 2\n");
    expect_part(printed(), "No exception thrown");
    expect_part(printed(), "\nouter         |    1     2      1      4 ");
    expect_part(printed(), "\n  inner       |          1      1      2 ");
}

Test(test_sets, a_failure_outside_a_set_throws_at_once) {
    cr_assert_eq(sy_engine_evaluate(test_engine, "@test false; print(\"went on\")", NULL),
                 SY_ERROR_THROWN);
    expect_part(printed(), "Test Failed at ");
    cr_expect_null(strstr(printed(), "went on"));
}

Test(test_sets, a_failed_comparison_shows_its_operands) {
    cr_assert_eq(sy_engine_evaluate(test_engine, "n = 2; @test n - 1 < n <= n ÷ 2", NULL),
                 SY_ERROR_THROWN);
    expect_part(printed(), "Evaluated: 1 < 2 <= 1\n");
}
