/* What is not Julia, or not of the subset, is refused at its place and by its name. */
#include <string.h>

#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "tests/syntax/support.h"

TestSuite(errors, .init = open_engine, .fini = close_engine);

/* Each source is one line. */
typedef struct {
    const char *source;
    uint32_t column;
    const char *fragment;
} refusal;

#define EXPECT_REFUSALS(...)                                                                       \
    static const refusal refusals[] = {__VA_ARGS__};                                               \
    for (const refusal *each = refusals; each < refusals + sizeof refusals / sizeof *each; each++) \
    expect_refusal((text){each->source, strlen(each->source)}, 1, each->column, each->fragment)

Test(errors, a_type_without_its_value) {
    EXPECT_REFUSALS({"f(::Real)", 3, "`::` needs a value"},
                    {"::Int += 1", 1, "`::` needs a value"});
}

Test(errors, syntax_that_parses_but_has_no_meaning) {
    EXPECT_REFUSALS({"x = {a b}", 6, "only to a macro"}, {"x := 1", 1, "assignment operator"},
                    {"f(&x)", 3, "only to a macro"}, {"y = $x", 5, "outside quote"},
                    {"[return i for i in 1:2]", 2, "comprehension"},
                    {"for outer i in 1:2 end", 11, "no local variable"},
                    {"macro m(; k) end", 7, "keyword arguments"},
                    {"f() = macro m() end", 7, "top level"});
}

Test(errors, malformed_literals) {
    EXPECT_REFUSALS({"x = 0b12", 5, "malformed number"}, {"x = 1.2.3", 5, "malformed number"},
                    {"x = 0x", 5, "needs digits"}, {"x = 1.+y", 5, "needs a space"},
                    {"x = 1e999", 5, "too large"}, {"x = 1f39", 5, "too large"},
                    {"x = 0x1.8", 5, "`p` exponent"}, {"x = 'ab'", 5, "one character"},
                    {"x = ''", 5, "one character"}, {"x = \"\\q\"", 6, "invalid escape"},
                    {"x = \"\\U110000\"", 6, "invalid escape"}, {"x = \"5 $\"", 8, "dollar sign"},
                    {"x = \"open", 5, "no closing \""}, {"x #= open", 3, "no closing `=#`"});
}

Test(errors, malformed_grammar) {
    EXPECT_REFUSALS({"f(1, 2", 2, "`(` has no closing `)`"},
                    {"f(1 2)", 5, "expected `)`, found `2`"}, {"[1, 2)", 6, "expected `]`"},
                    {"if x; 1", 1, "`if` has no closing `end`"},
                    {"x = ", 5, "expected an expression"}, {"f (1)", 3, "end of the statement"},
                    {"end", 1, "found `end`"}, {"x ? 1 2", 7, "`:` of `? :`"},
                    {"x? 1 : 2", 2, "needs a space"}, {"if x 1 else if y 2 end", 13, "`elseif`"},
                    {"for i 1:2 end", 7, "`in` or `=`"}, {"try 1 end", 7, "`catch` or `finally`"},
                    {"function f (x) end", 12, "right after"}, {"x = 2 ** 3", 10, "found `3`"});
}

Test(errors, misplaced_forms) {
    EXPECT_REFUSALS(
        {"1 = 2", 1, "invalid assignment"}, {"f(x) += 1", 1, "invalid assignment"},
        {"a && b = 1", 1, "invalid assignment"}, {"local f(x).y += 1", 7, "invalid assignment"},
        {"x = _", 5, "not read"}, {"break", 1, "outside loop"},
        {"for i in 1:2; () -> continue; end", 21, "outside loop"}, {"x = y...", 5, "outside call"},
        {"x = $y", 5, "outside quote"}, {"x = {1}", 5, "`{`"},
        {"f(; g(@inbounds x))", 5, "@inbounds"}, {"f(a = 1, a = 2)", 10, "repeated"},
        {"(a = 1, 2)", 9, "named tuple element"}, {"f() = struct S end", 7, "top level"},
        {"f() = using A", 7, "top level"}, {"f() = const c = 1", 7, "top level"},
        {"f() = Base.show(x) = 1", 7, "top level"}, {"f() = global g() = 1", 14, "top level"},
        {"@inbounds", 1, "too few"});
}

Test(errors, malformed_definitions) {
    EXPECT_REFUSALS(
        {"f(x, x) = 1", 6, "two parameters"}, {"f(1) = 1", 3, "argument name"},
        {"f(xs..., y) = 1", 10, "only the last"}, {"f(x = 1, y) = 1", 10, "follows an optional"},
        {"f(x) where 1 = 1", 12, "type parameter name"},
        {"f(::T) where T = (T = 1)", 19, "static parameter"},
        {"f(g) = g(x) = 1", 8, "parameter `g`"}, {"f(T) = (x::T) -> x", 12, "local variable T"},
        {"f() = (local x; global x)", 24, "both local and global"},
        {"let; const c = 1; end", 12, "cannot be `const`"},
        {"struct S; a; a; end", 14, "declared twice"}, {"struct S; a = 1; end", 11, "@kwdef"},
        {"struct S; const a; end", 11, "mutable"},
        {"struct S{T}; S() = new(); end", 20, "type parameters"});
}

Test(errors, misplaced_rule_macros) {
    EXPECT_REFUSALS(
        {"@next_method()", 1, "own body"}, {"f(x) = () -> @next_method()", 14, "own body"},
        {"f(x = @has_next_method()) = 1", 7, "own body"},
        {"f(; k = @next_method()) = 1", 9, "own body"}, {"@extend f", 1, "local scope"},
        {"@default x = 1", 1, "method definition"}, {"f() = @protocol P", 7, "top level"});
}

Test(errors, columns_count_characters_and_earlier_statements_run) {
    expect_refusal(TEXT("α = \"β\nγ\"\nδε = α +* )"), 3, 11, "found `)`");
    expect_printing(TEXT("print(α)"), "β\nγ");
}

static bool is_incomplete(const char *code) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    bool answer = sy_source_is_incomplete(thread, sy_source_decode(thread, "", code, strlen(code)));
    cr_expect_null(thread->exception.type);
    sy_thread_leave(thread);
    return answer;
}

Test(errors, incomplete_input_is_told_from_wrong_input) {
    static const char *const incomplete[] = {
        "f(1,\n", "x =\n",   "1 +",   "a ? b :", "x = 1; if x\n", "\"text\n", "\"$(f(",
        "[1 2\n", "#= note", "try\n", "x ->",    "f(x) do y\n",   "1, "};
    static const char *const finished[] = {"", "x = 1\n", "f(1))", "end", "(1 2", "'a", "# note"};
    for (size_t i = 0; i < sizeof incomplete / sizeof *incomplete; i++)
        cr_expect(is_incomplete(incomplete[i]), "%s", incomplete[i]);
    for (size_t i = 0; i < sizeof finished / sizeof *finished; i++)
        cr_expect_not(is_incomplete(finished[i]), "%s", finished[i]);
}
