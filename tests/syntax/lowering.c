/* The shape of lowered code, and what depends on how a source is read. */
#include <string.h>

#include "engine/prelude/index/format.h"
#include "engine/prelude/index/outline.h"
#include "engine/prelude/loader/loader.h"
#include "engine/runtime/interpreter.h"
#include "engine/syntax/parse/decode.h"
#include "tests/syntax/support.h"
#include "tests/syntax/verify.h"

TestSuite(lowering, .init = open_engine, .fini = close_engine);

/* False at the end of the source. */
static bool check_next(sy_thread *thread, sy_module *module, sy_reader *reader) {
    const sy_code *code;
    cr_assert(sy_lower_next(thread, module, reader, &code), "%s:%u does not lower",
              reader->source->name, reader->position.line);
    const char *fault = code ? broken_invariant(thread, code) : NULL;
    if (fault) cr_expect_fail("%s:%u: %s", reader->source->name, code->position.line, fault);
    return code;
}

Test(lowering, the_prelude_keeps_the_invariants) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    for (size_t i = 0; i < sy_prelude_source_count; i++) {
        sy_reader reader = {&sy_prelude_sources[i], 0, {1, 1}};
        for (sy_outline statement; sy_outline_next(&reader, &statement);)
            if (statement.kind != SY_OUTLINE_PUBLIC && statement.kind != SY_OUTLINE_EXPORT)
                cr_expect(check_next(thread, test_engine->base, &statement.start));
    }
    sy_thread_leave(thread);
}

static int64_t integer_result(const char *code, bool is_interactive) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    sy_source *source = sy_source_decode(thread, "", code, strlen(code));
    source->is_interactive = is_interactive;
    sy_any result = sy_evaluate(thread, test_engine->main, source);
    cr_assert_eq(result.type, thread->known->int64, "%s", code);
    sy_thread_leave(thread);
    return result.integer;
}

Test(lowering, only_at_a_prompt_does_a_loop_assign_a_global) {
    const char *loop = "n = 0; for i in 1:3; n = i; end; n";
    cr_expect_eq(integer_result(loop, false), 0);
    cr_expect_eq(integer_result(loop, true), 3);
    cr_expect_eq(integer_result("begin m = 0; for i in 1:3; m += i; end; m end", true), 6);
    cr_expect_eq(integer_result("n = 0; let; for i in 1:3; n = i; end; end; n", true), 0);
}
