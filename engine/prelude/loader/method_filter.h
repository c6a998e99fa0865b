/* What a method's text tells of its signature: enough to pass most over without loading them. */
#ifndef SY_PRELUDE_LOADER_METHOD_FILTER_H
#define SY_PRELUDE_LOADER_METHOD_FILTER_H

#include "engine/prelude/loader/outline.h"

typedef struct {
    uint32_t required_count; /* with the callee */
    bool takes_more;
    /* Whether a parameter takes a type of the family, rather than a value of it. */
    bool is_in_type[SY_OUTLINE_PARAMETERS];
    const sy_symbol *families[SY_OUTLINE_PARAMETERS]; /* of the prelude's; NULL where unknown */
} sy_sketch;

/* False only if the method takes no call within `signature`. */
bool sy_sketch_may_take(const sy_known_types *known, const sy_sketch *sketch,
                        const sy_type *signature);

#endif
