/*
 * `ccall` and `GC.@preserve`.
 *
 * `ccall(target, R, (A, B), x, y)` converts each argument with `cconvert`, and holds the results
 * until the call has returned. The last type may be `T...`. `@ccall` writes the types of variadic
 * arguments after a semicolon. prelude/foreign/calls.jl has the functions that are named here.
 */
#include "engine/syntax/desugar/foreign.h"

#include <string.h>

typedef struct {
    sy_nodes types; /* one for each argument, not yet desugared */
    int64_t fixed;  /* how many come before the variadic ones, or -1 */
} parameter_list;

static parameter_list list_parameters(sy_builder *builder, const sy_node *tuple, uint32_t count) {
    parameter_list list = {.fixed = -1};
    for (uint32_t i = 0; i < tuple->count; i++) {
        const sy_node *type = tuple->children[i];
        bool is_last = i + 1 == tuple->count;
        if (type->kind == SY_NODE_PARAMETERS) {
            list.fixed = i;
            for (uint32_t k = 0; k < type->count; k++)
                sy_nodes_add(builder, &list.types, type->children[k]);
        } else if (type->kind != SY_NODE_SPLAT) {
            sy_nodes_add(builder, &list.types, type);
        } else if (is_last && i > 0) {
            list.fixed = i;
            for (uint32_t k = i; k < count; k++)
                sy_nodes_add(builder, &list.types, type->children[0]);
        } else {
            sy_builder_fail(
                builder, type->position,
                "only the last argument type of `ccall` may have `...`, and not the first");
        }
    }
    if (list.types.count != count)
        sy_builder_fail(builder, tuple->position, "`ccall` has %u argument types for %u arguments",
                        list.types.count, count);
    return list;
}

/* Whether the target names a function of Julia's runtime, for which the prelude stands in. */
static bool is_runtime_name(sy_builder *builder, const sy_node *target) {
    bool is_symbol =
        target->kind == SY_NODE_VALUE && target->value.type == builder->thread->known->symbol;
    return is_symbol && strncmp(target->value.symbol->text, "jl_", 3) == 0;
}

static const sy_node *call_runtime(const sy_surroundings *context, const sy_node *call,
                                   const sy_node *name, uint32_t first) {
    sy_builder *builder = context->builder;
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments, sy_desugar(context, call->children[first - 2]));
    sy_nodes_add(builder, &arguments, sy_core_val(builder, name));
    sy_nodes_add_all(builder, &arguments, sy_desugar_arguments(context, call, first));
    return sy_apply_base(context, call->position, "call_runtime", arguments);
}

const sy_node *sy_desugar_ccall(const sy_surroundings *context, const sy_node *call) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    /* This platform has one calling convention, whichever is named before the result type. */
    bool has_convention = call->count > 4 && call->children[3]->kind != SY_NODE_TUPLE &&
                          call->children[2]->kind == SY_NODE_NAME;
    uint32_t first = has_convention ? 5 : 4;
    if (call->count < first || call->children[first - 1]->kind != SY_NODE_TUPLE)
        return sy_builder_fail(builder, at,
                               "`ccall` needs a function, a result type, and a tuple of argument "
                               "types that is written out");
    for (uint32_t i = 1; i < call->count; i++)
        if (call->children[i]->kind == SY_NODE_SPLAT ||
            call->children[i]->kind == SY_NODE_PARAMETERS)
            return sy_builder_fail(builder, call->children[i]->position,
                                   "`ccall` takes no `...` and no keywords");
    parameter_list list = list_parameters(builder, call->children[first - 1], call->count - first);
    if (builder->failed) return &sy_node_failed;
    const sy_node *target = sy_desugar(context, call->children[1]);
    if (is_runtime_name(builder, target)) return call_runtime(context, call, target, first);

    sy_nodes steps = {0}, types = {0}, held = {0}, arguments = {0};
    const sy_node *result_type =
        sy_core_hold(builder, &steps, sy_desugar(context, call->children[first - 2]));
    sy_nodes_add(builder, &arguments, sy_core_hold(builder, &steps, target));
    sy_nodes_add(builder, &arguments, SY_CALL_BASE(builder, at, "c_form", result_type));
    sy_nodes_add(builder, &arguments, sy_core_integer(builder, at, list.fixed));
    for (uint32_t i = 0; i < list.types.count; i++) {
        const sy_node *type =
            sy_core_hold(builder, &steps, sy_desugar(context, list.types.items[i]));
        const sy_node *given = sy_desugar(context, call->children[first + i]);
        sy_nodes_add(builder, &types, type);
        sy_nodes_add(
            builder, &held,
            sy_core_hold(builder, &steps, SY_CALL_BASE(builder, at, "cconvert", type, given)));
    }
    for (uint32_t i = 0; i < held.count && !builder->failed; i++) {
        bool is_variadic = list.fixed >= 0 && i >= list.fixed;
        sy_nodes_add(builder, &arguments,
                     SY_CALL_BASE(builder, at, is_variadic ? "to_variadic_c" : "to_c",
                                  types.items[i], held.items[i]));
    }
    const sy_node *result = sy_core_hold(
        builder, &steps,
        sy_core_apply(builder, at, 0, sy_core_builtin(builder, at, SY_BUILTIN_FOREIGN_CALL),
                      arguments));
    for (uint32_t i = 0; i < held.count; i++)
        sy_nodes_add(builder, &steps, SY_CALL_BASE(builder, at, "after_c_call", held.items[i]));
    return sy_core_after(builder, steps, SY_CALL_BASE(builder, at, "from_c", result_type, result));
}

const sy_node *sy_desugar_preserving(const sy_surroundings *context, const sy_node *body,
                                     const sy_node *const *kept, uint32_t count) {
    sy_builder *builder = context->builder;
    sy_nodes steps = {0}, held = {0};
    for (uint32_t i = 0; i < count; i++)
        sy_nodes_add(builder, &held, sy_core_hold(builder, &steps, sy_desugar(context, kept[i])));
    const sy_node *result = sy_core_hold(builder, &steps, sy_desugar(context, body));
    for (uint32_t i = 0; i < held.count; i++)
        sy_nodes_add(builder, &steps,
                     SY_CALL_BUILTIN(builder, body->position, KEEP_ALIVE, held.items[i]));
    return sy_core_after(builder, steps, result);
}
