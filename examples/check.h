/* The examples end at their first unexpected error. A real host would handle it. */
#ifndef EXAMPLES_CHECK_H
#define EXAMPLES_CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <switchyard.h>

static inline void check(sy_engine *engine, sy_status status) {
    if (status == SY_OK) return;
    fprintf(stderr, "%s\n", engine ? sy_error_last(engine)->report : sy_status_text(status));
    exit(EXIT_FAILURE);
}

static inline sy_engine *open_engine(void) {
    sy_engine *engine;
    check(NULL, sy_engine_open(NULL, &engine));
    return engine;
}

static inline sy_value global(sy_engine *engine, const char *name) {
    sy_value value;
    check(engine, sy_global_get(engine, name, &value));
    return value;
}

#endif
