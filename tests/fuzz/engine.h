/* The engine of a fuzz target. Inputs leave definitions behind, so it is renewed now and then. */
#ifndef SY_TESTS_FUZZ_ENGINE_H
#define SY_TESTS_FUZZ_ENGINE_H

#include <stdlib.h>

#include "engine/api/boundary.h"

static sy_engine *fuzzed_engine;

/* The leak check at exit does not read an engine's heap, so it would miss what that points to. */
static inline void close_fuzzed_engine(void) {
    sy_engine_close(fuzzed_engine);
}

static inline void discard_output(void *data, int stream, const char *text, size_t length) {
    (void)data, (void)stream, (void)text, (void)length;
}

/* Sees to `fuzzed_engine` before an input, and says whether it is a new one. */
static inline bool renew_fuzzed_engine(unsigned inputs_per_engine) {
    static unsigned input_count;
    if (!input_count && atexit(close_fuzzed_engine)) abort();
    if (input_count++ % inputs_per_engine) return false;
    close_fuzzed_engine();
    sy_options options = {.size = sizeof options, .jit = SY_JIT_OFF, .output = discard_output};
    if (sy_engine_open(&options, &fuzzed_engine) != SY_OK) abort();
    return true;
}

#endif
