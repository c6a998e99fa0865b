/* The engine's part in a census: see heap/heap.h. */
#ifndef SY_DISPATCH_CACHE_CENSUS_H
#define SY_DISPATCH_CACHE_CENSUS_H

#include "engine/heap/hooks.h"

extern const sy_census_hooks sy_dispatch_census;

#endif
