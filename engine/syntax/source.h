/* Source text and places in it. */
#ifndef SY_SYNTAX_SOURCE_H
#define SY_SYNTAX_SOURCE_H

#include "engine/runtime/value.h"

typedef struct sy_source {
    const char *name;
    const char *text; /* UTF-8 */
    size_t length;
    bool is_prelude;
    bool is_interactive; /* typed at a prompt: top-level loops assign the globals that exist */
} sy_source;

/* Both count from 1; columns count characters. */
typedef struct {
    uint32_t line, column;
} sy_position;

/* Copies a file's bytes to the heap as UTF-8, whichever way it was saved. */
sy_source *sy_source_decode(sy_thread *thread, const char *name, const char *bytes, size_t length);

#endif
