/* Lowers any bytes. Each statement must be refused, or give code that keeps the invariants. */
#include <stdio.h>
#include <stdlib.h>

#include "engine/api/boundary.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "tests/fuzz/engine.h"
#include "tests/syntax/verify.h"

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
    renew_fuzzed_engine(INPUTS_PER_ENGINE);
    sy_thread *thread = sy_thread_enter(fuzzed_engine, SY_FRAME_TOP());
    lower_all(thread, (const char *)data, size);
    sy_thread_leave(thread);
    return 0;
}
