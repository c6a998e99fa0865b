/* What an engine remembers of its calls, all of it under its lock. */
#ifndef SY_DISPATCH_CACHE_STATE_H
#define SY_DISPATCH_CACHE_STATE_H

#include "engine/dispatch/cache/cache.h"
#include "engine/dispatch/cache/invalidation.h"
#include "engine/dispatch/table/state.h"

typedef struct sy_caches {
    sy_cache cache;         /* behind every call site; read without the lock */
    sy_address_map lookups; /* from a signature to the first of its lookups */

    size_t kept_count; /* methods and lookups that the last reclamation left */

    sy_cause cause; /* of what is being ended now */
    sy_invalidation *log;
    uint32_t log_count, log_capacity;
} sy_caches;

#endif
