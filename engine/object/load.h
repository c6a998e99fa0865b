/*
 * A load: one run of a named program, with the files that it includes.
 *
 * Each method and global remembers the load that made it. To a *reload*, those of
 * earlier loads of its name are *stale*: it may replace them with anything, and
 * what it leaves stale is removed when it ends.
 */
#ifndef SY_OBJECT_LOAD_H
#define SY_OBJECT_LOAD_H

#include <string.h>

#include "engine/map/address_map.h"
#include "engine/object/ir.h"

typedef enum {
    SY_LOAD_PLAIN,
    SY_LOAD_PROMPT, /* it may redefine a type */
    SY_LOAD_AGAIN
} sy_load_mode;

/* Code that a reload keeps, and its twin in the new text. */
typedef struct sy_move {
    const sy_code *kept, *twin;
    struct sy_move *next;
} sy_move;

typedef struct sy_load {
    const char *name;
    sy_load_mode mode;

    /* Only while it runs. */
    void (*note_file)(void *data, const char *path);
    void *note_data;
    sy_move *moves;
    sy_address_map assigned;     /* the variables of others that a reload can restore */
    sy_address_map last_defined; /* by table: the declaration that it defined last */
} sy_load;

/* What a definition made now remembers: the thread's load, or NULL. */
static inline const sy_load *sy_load_current(const sy_thread *thread) {
    return thread->is_loading_prelude ? NULL : thread->load;
}

static inline bool sy_is_reloading(const sy_thread *thread) {
    const sy_load *load = sy_load_current(thread);
    return load && load->mode == SY_LOAD_AGAIN;
}

static inline bool sy_load_is_stale(const sy_thread *thread, const sy_load *origin) {
    return origin && origin != thread->load && sy_is_reloading(thread) &&
           strcmp(origin->name, thread->load->name) == 0;
}

#endif
