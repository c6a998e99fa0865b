/*
 * The interface of a dispatch rule. A rule orders methods; tables, caches, worlds
 * and reports are the same for all.
 */
#ifndef SY_DISPATCH_TABLE_RULE_H
#define SY_DISPATCH_TABLE_RULE_H

#include "engine/dispatch/table/method.h"

struct sy_selection;

typedef struct sy_rule {
    const char *name;
    /* A definition with optional parameters is one method, and keywords select. */
    bool selects_by_shape;
    /* Rw, `@proto` and `@default` are allowed, and a Ref argument stands for its contents. */
    bool has_containers;

    /* Whether a definition takes the place of an earlier one. */
    bool (*replaces)(sy_query *query, const sy_method *later, const sy_method *earlier);
    /* Whether `a` is more specific, or narrower, than `b`. */
    bool (*precedes)(sy_query *query, const sy_method *a, const sy_method *b);

    /*
     * NULL if calls are a *contest*: the method that precedes each other applicable
     * one runs. Otherwise they walk a *chain*. This is then given all the function's
     * methods, each fitted to the call, and leaves the chain in their place.
     */
    bool (*make_chain)(struct sy_selection *selection);
} sy_rule;

#endif
