/* Finds a macro by name, and checks its arguments' count. */
#include "engine/syntax/desugar/macro.h"

#include <string.h>

static const sy_macro *const tables[] = {sy_annotation_macros, sy_dispatch_macros, NULL};

const sy_macro *sy_macro_find(const char *name) {
    for (const sy_macro *const *table = tables; *table; table++)
        for (const sy_macro *macro = *table; macro->name; macro++)
            if (strcmp(macro->name, name) == 0) return macro;
    return NULL;
}

const sy_node *sy_macro_expand(const sy_surroundings *context, const sy_node *call) {
    sy_builder *builder = context->builder;
    const char *name = call->name->text;
    const sy_macro *macro = sy_macro_find(name);
    if (call->count < macro->least || call->count > macro->most)
        return sy_builder_fail(builder, call->position, "@%s has too %s arguments", name,
                               call->count < macro->least ? "few" : "many");
    return macro->expand(context, call, macro);
}
