/* Makes the spots that trails point to: see engine/heap/trail.h. */
#ifndef SY_OBJECT_SPOT_H
#define SY_OBJECT_SPOT_H

#include "engine/heap/thread.h"
#include "engine/object/ir.h"

/* Whether code has spots. What other code costs is charged to its caller's line. */
static inline bool sy_code_has_spots(const sy_code *code) {
    return code->source && !code->source->is_prelude &&
           !(code->flags & (SY_CODE_HIDDEN | SY_CODE_IMPLICIT));
}

/* Fills in a spot on the heap, and keeps it until the engine closes. Needs the engine's lock. */
void sy_spot_start(sy_thread *thread, sy_spot *spot, const sy_code *code, sy_position position,
                   sy_spot *outer);

/* The interpreter's spot for each statement. NULL if there are none, or no memory for them. */
const sy_spot *sy_code_spots(sy_thread *thread, const sy_code *code);

#endif
