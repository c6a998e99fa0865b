/* Past a limit a source is refused; below the limits, work grows in proportion to it. */
#include "engine/syntax/parse/limits.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/object/module.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "tests/syntax/support.h"

TestSuite(limits, .init = open_engine, .fini = close_engine);

/* `start`, `count` of `opener`, `middle`, as many of `closer`, `end`. An opener's %d counts. */
typedef struct {
    const char *start, *opener, *middle, *closer, *end;
} shape;

/* The caller frees the bytes. */
static text spell(shape form, int count) {
    char *bytes;
    size_t length;
    FILE *stream = open_memstream(&bytes, &length);
    fputs(form.start, stream);
    for (int i = 0; i < count; i++)
        fprintf(stream, form.opener, i, i);
    fputs(form.middle, stream);
    for (int i = 0; i < count; i++)
        fputs(form.closer, stream);
    fputs(form.end, stream);
    fclose(stream);
    return (text){bytes, length};
}

Test(limits, nesting) {
    static const shape shapes[] = {
        {"print(", "(", "1", ")", ")"},       {"print(", "begin ", "1", " end", ")"},
        {"print(", "", "1", " - 0", ")"},     {"print(", "+ ", "1", "", ")"},
        {"print(", "true && ", "1", "", ")"}, {"print(", "false ? 0 : ", "1", "", ")"},
        {"print(", "\"$(", "1", ")\"", ")"},  {"", "x%d = ", "print(1)", "", ""},
        {"print(", "", "1", "[]", ")"},       {"print(", "let\n", "1", "\nend", ")"},
    };
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        text deep = spell(shapes[i], SY_NESTING_LIMIT / 4);
        text too_deep = spell(shapes[i], 50 * SY_NESTING_LIMIT);
        expect_printing(deep, "1");
        expect_refusal(too_deep, 0, 0, "nested more than");
        free((char *)deep.bytes);
        free((char *)too_deep.bytes);
    }
}

/* A keyword's default is lowered twice, so nesting them doubles the work at each level. */
Test(limits, expansion) {
    text source = spell((shape){"", "(; k = ", "1", ") -> k", ""}, 60);
    expect_refusal(source, 0, 0, "expands to more than");
    free((char *)source.bytes);
}

Test(limits, source_size) {
    char *zeros = calloc(SY_SOURCE_SIZE_LIMIT + 1, 1);
    expect_refusal((text){zeros, SY_SOURCE_SIZE_LIMIT + 1}, 1, 1, "larger than 256 MiB");
    free(zeros);
}

static uint64_t bytes_to_lower(shape form, int count) {
    text written = spell(form, count);
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    uint64_t before = sy_heap_allocated(thread);
    sy_reader reader = {sy_source_decode(thread, "", written.bytes, written.length), 0, {1, 1}};
    const sy_code *code;
    do
        cr_assert(sy_lower_next(thread, test_engine->main, &reader, &code), "%s", form.opener);
    while (code);
    uint64_t used = sy_heap_allocated(thread) - before;
    sy_thread_leave(thread);
    free((char *)written.bytes);
    return used;
}

Test(limits, memory_grows_in_proportion) {
    static const shape shapes[] = {
        {"", "f%d(x) = x + %d\n", "", "", ""},
        {"function f(x)\n", "v%d = x + %d\n", "", "", "end"},
        {"function f(x)\nif x == -1 0\n", "elseif x == %d; %d\n", "", "", "end\nend"},
        {"[", "%d, ", "", "", "]"},
        {"[", "%d %d; ", "", "", "]"},
        {"\"", "text %d $x ", "", "", "\""},
        {"0", " + %d", "", "", ""},
    };
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++)
        cr_expect_lt(bytes_to_lower(shapes[i], 10000), 20 * bytes_to_lower(shapes[i], 1000), "%s",
                     shapes[i].opener);
}

Test(limits, code_as_data_that_has_no_end) {
    expect_output("cyclic = :(f(1)); push!(cyclic.args, cyclic)\n"
                  "macro circle() cyclic end\n"
                  "macro endless() :(1 + @endless) end",
                  "");
    expect_error("eval(cyclic)", "ErrorException", "contains itself");
    expect_error("@circle", "ParseError", "contains itself");
    expect_error("@endless", "ParseError", "more than 1000 deep");
    expect_error("eval(foldl((x, _) -> Expr(:tuple, x, x), 1:40; init = 1))", "ErrorException",
                 "more than 4000000 parts");
    expect_output("print(eval(:(1 + 1)))", "2");
}
