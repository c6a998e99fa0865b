/* The three rules. */
#ifndef SY_DISPATCH_RULE_RULES_H
#define SY_DISPATCH_RULE_RULES_H

#include "engine/dispatch/rule/selection.h"
#include "engine/dispatch/table/rule.h"

extern const sy_rule sy_julia_rule, sy_pointwise_rule, sy_raku_rule;

/* Throws an ArgumentError that also names `function` if there is no such rule. */
const sy_rule *sy_rule_named(sy_thread *thread, const char *name, const sy_symbol *function);

/* The method that takes only the first `count` parameters, and calls again with the defaults. */
sy_method *sy_method_shorten(sy_thread *thread, const sy_method *method, uint32_t count);

#endif
