/*
 * Method tables: one for the instances of each family, and one for its constructors.
 *
 * A method lives in the table of the narrowest family that holds all its callees.
 * A call reads its own callee's table and those of the families above it.
 * Everything here needs the engine's lock.
 */
#ifndef SY_DISPATCH_TABLE_TABLE_H
#define SY_DISPATCH_TABLE_TABLE_H

#include "engine/dispatch/table/index.h"

typedef struct sy_table {
    const sy_family *family;
    const struct sy_rule *rule;
    bool holds_constructors;
    bool extends;   /* `@extend`: the callee's first field is the function that it adds to */
    sy_age changed; /* the last world that gained or lost a method */

    sy_index methods;  /* of every world */
    sy_index watchers; /* the lookups that a change may concern */

    struct sy_table *constructors;
    struct sy_table *next;      /* of the engine's */
    struct sy_ranking *ranking; /* the raku rule's */
} sy_table;

/* The table for a callee's type, which need not be concrete. Made if need be. */
sy_table *sy_table_of(sy_thread *thread, const sy_type *callee);
/* Whether calls of every callee of this type start from the same table. */
bool sy_table_is_known(const sy_thread *thread, const sy_type *callee);

/* Defines the prelude's methods for `signature`, or all for NULL, in a table and those above it. */
bool sy_table_load(sy_thread *thread, const sy_table *table, const sy_type *signature);

/* The next table that exists among those that a call reads, or NULL. */
sy_table *sy_table_above(const sy_thread *thread, const sy_table *table);

/* What an answer about protocols in the thread's world depends on. */
sy_validity *sy_protocols_validity(sy_thread *thread);

#endif
