/* Finds a rule by its name. */
#include "engine/dispatch/rule/rules.h"

#include <string.h>

#include "engine/object/error.h"

const sy_rule *sy_rule_named(sy_thread *thread, const char *name, const sy_symbol *function) {
    static const sy_rule *const rules[] = {&sy_julia_rule, &sy_pointwise_rule, &sy_raku_rule};
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++)
        if (strcmp(rules[i]->name, name) == 0) return rules[i];
    sy_throw_message(thread, "ArgumentError",
                     "unknown dispatch rule %s for %s; the rules are julia, pointwise and raku",
                     name, function->text);
    return NULL;
}
