/* Finds an embedded file of a standard package. */
#include "engine/object/standard_source.h"

#include <string.h>

extern const sy_source sy_standard_sources[];

const sy_source *sy_standard_source(const char *path) {
    for (const sy_source *each = sy_standard_sources; *path == '@' && each->name; each++) {
        if (strcmp(each->name, path) == 0) return each;
    }
    return NULL;
}
