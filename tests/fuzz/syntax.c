/* Lowers any bytes. Each statement must be refused, or give code that keeps the invariants. */
#include <stdio.h>
#include <stdlib.h>

#include "engine/api/boundary.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "tests/syntax/verify.h"

/* An engine keeps every name and closure type that it has seen, so it is renewed now and then. */
enum { INPUTS_PER_ENGINE = 2000 };

static void lower_all(sy_thread *thread, const char *bytes, size_t length) {
    sy_reader reader = {sy_source_decode(thread, "fuzz", bytes, length), 0, {1, 1}};
    const sy_code *code;
    while (reader.source && sy_lower_next(thread, thread->engine->main, &reader, &code)) {
        if (!code) return;
        const char *fault = broken_invariant(thread, code);
        if (fault) {
            fprintf(stderr, "line %u: %s\n", code->position.line, fault);
            abort();
        }
    }
    if (!sy_catch(thread).type) {
        fputs("lowering failed without an exception\n", stderr);
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static sy_engine *engine;
    static unsigned input_count;
    if (input_count++ % INPUTS_PER_ENGINE == 0) {
        sy_engine_close(engine);
        sy_options options = {.size = sizeof options, .jit = SY_JIT_OFF};
        if (sy_engine_open(&options, &engine) != SY_OK) abort();
    }
    sy_thread *thread = sy_thread_enter(engine, SY_FRAME_TOP());
    lower_all(thread, (const char *)data, size);
    sy_thread_leave(thread);
    return 0;
}
