/* The files of the standard packages, which the build embeds from stdlib/. */
#ifndef SY_OBJECT_STANDARD_SOURCE_H
#define SY_OBJECT_STANDARD_SOURCE_H

#include "engine/object/source.h"

/* The file with a path such as "@stdlib/Dates/src/Dates.jl", or NULL. */
const sy_source *sy_standard_source(const char *path);

#endif
