/* The macros that change how the code within them is read or compiled. */
#include <string.h>

#include "engine/syntax/desugar/foreign.h"
#include "engine/syntax/desugar/macro.h"

static const sy_node *subject_of(const sy_node *call) {
    return call->children[call->count - 1];
}

/* A hint that Switchyard has no use for. */
SY_EXPANDER(expand_ignored) {
    if (call->count == 0) return sy_core_nothing(context->builder, call->position);
    return sy_desugar(context, subject_of(call));
}

SY_EXPANDER(expand_call_flags) {
    sy_surroundings inner = *context;
    inner.call_flags |= macro->flags;
    return sy_desugar(&inner, subject_of(call));
}

/* Marks the definition that follows or, standing alone, the enclosing function. */
SY_EXPANDER(expand_code_flags) {
    if (call->count == 0 || (macro->flags == SY_CODE_NOSPECIALIZE && !sy_node_definition(call))) {
        if (context->function) context->function->code.flags |= macro->flags;
        return sy_core_nothing(context->builder, call->position);
    }
    sy_surroundings inner = *context;
    if (sy_node_definition(call)) inner.decorations.code_flags |= macro->flags;
    return sy_desugar(&inner, subject_of(call));
}

static bool is_setting(const sy_surroundings *context, const sy_node *node, const char *name) {
    if (node->kind == SY_NODE_QUOTE) return sy_node_is_name(node->children[0], name);
    return node->kind == SY_NODE_VALUE &&
           node->value.type == context->builder->thread->known->symbol &&
           strcmp(node->value.symbol->text, name) == 0;
}

/* Only the settings that allow folding have a use, and not once anything is taken back with `!`. */
SY_EXPANDER(expand_assume_effects) {
    bool is_foldable = false;
    for (uint32_t i = 0; i + 1 < call->count; i++) {
        const sy_node *setting = call->children[i];
        is_foldable = setting->kind != SY_NODE_CALL &&
                      (is_foldable || is_setting(context, setting, "total") ||
                       is_setting(context, setting, "foldable"));
    }
    return (is_foldable ? expand_code_flags : expand_ignored)(context, call, macro);
}

SY_EXPANDER(expand_boundscheck) {
    sy_builder *builder = context->builder;
    return SY_NODE(builder, IF, call->position,
                   sy_node_of(builder, SY_NODE_CHECKING, call->position, (sy_nodes){0}),
                   sy_desugar(context, subject_of(call)));
}

SY_EXPANDER(expand_preserve) {
    return sy_desugar_preserving(context, subject_of(call), call->children, call->count - 1);
}

SY_EXPANDER(expand_simd) {
    const sy_node *loop = subject_of(call);
    if (loop->kind != SY_NODE_FOR)
        return sy_builder_fail(context->builder, call->position, "@simd needs a `for` loop");
    return sy_desugar(context, sy_node_with_flags(context->builder, loop, SY_NODE_SIMD));
}

SY_EXPANDER(expand_isdefined) {
    if (subject_of(call)->kind != SY_NODE_NAME)
        return sy_builder_fail(context->builder, call->position, "@isdefined needs a name");
    return SY_NODE(context->builder, IS_DEFINED, call->position, subject_of(call));
}

const sy_macro sy_annotation_macros[] = {
    {"inline", 0, 1, expand_code_flags, true, SY_CODE_INLINE},
    {"noinline", 0, 1, expand_code_flags, true, SY_CODE_NOINLINE},
    {"propagate_inbounds", 1, 1, expand_code_flags, true,
     SY_CODE_PROPAGATE_INBOUNDS | SY_CODE_INLINE},
    {"nospecialize", 0, SY_MANY, expand_code_flags, false, SY_CODE_NOSPECIALIZE},
    {"inbounds", 1, 1, expand_call_flags, true, SY_STATEMENT_INBOUNDS},
    {"fastmath", 1, 1, expand_call_flags, true, SY_STATEMENT_FASTMATH},
    {"boundscheck", 1, 1, expand_boundscheck, true, 0},
    {"simd", 1, 2, expand_simd, false, 0},
    {"isdefined", 1, 1, expand_isdefined, true, 0},
    {"specialize", 0, 1, expand_ignored, false, 0},
    {"nospecializeinfer", 1, 1, expand_ignored, false, 0},
    {"assume_effects", 1, SY_MANY, expand_assume_effects, false, SY_CODE_FOLDABLE},
    {"constprop", 2, 2, expand_ignored, false, 0},
    {"preserve", 1, SY_MANY, expand_preserve, false, 0},
    {"pure", 1, 1, expand_code_flags, false, SY_CODE_FOLDABLE},
    {0},
};
