/* An engine's method tables and protocols, all under its lock. */
#ifndef SY_DISPATCH_TABLE_STATE_H
#define SY_DISPATCH_TABLE_STATE_H

#include "engine/dispatch/table/table.h"
#include "engine/object/error.h"

/* The worlds from one `@implements` to the next. */
typedef struct sy_era {
    sy_validity validity;
    struct sy_era *earlier;
} sy_era;

typedef struct sy_tables {
    sy_table *first;
    const struct sy_rule *default_rule;
    uint64_t places;   /* how many places in the order of definition have been given out */
    uint64_t searches; /* of indexes */
    uint64_t examined; /* the work of those: nodes and items looked at */

    sy_era *era;
    sy_table protocol_users; /* watched by the lookups that involve a protocol */
} sy_tables;

#endif
