/* Source text and places in it. */
#ifndef SY_OBJECT_SOURCE_H
#define SY_OBJECT_SOURCE_H

#include "engine/object/value.h"

typedef struct sy_source {
    const char *name;
    const char *text; /* UTF-8 */
    size_t length;
    bool is_prelude;
    uint32_t order;      /* of a file of the prelude among the others */
    bool is_interactive; /* typed at a prompt: top-level loops assign the globals that exist */
} sy_source;

/* Both count from 1; columns count characters. */
typedef struct {
    uint32_t line, column;
} sy_position;

#endif
