/* Desugars loops, `let`, `try` and the ways out of them. */
#include "engine/syntax/desugar/desugar.h"

static const sy_node *soft_scope(sy_builder *builder, const sy_node *body) {
    return sy_node_with_flags(builder, SY_NODE(builder, SCOPE, body->position, body), SY_NODE_SOFT);
}

static const sy_node *labeled(sy_builder *builder, sy_exit exit, const sy_node *body) {
    return sy_core_numbered(builder, SY_NODE_LABELED, body->position, exit, SY_NODES(body));
}

const sy_node *sy_desugar_while(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_surroundings inner = *context;
    inner.in_simd_loop = false;
    const sy_node *condition = sy_desugar(&inner, node->children[0]);
    inner.in_loop = true;
    const sy_node *body = soft_scope(builder, sy_desugar(&inner, node->children[1]));
    return labeled(builder, SY_EXIT_BREAK,
                   SY_NODE(builder, LOOP, node->position, condition,
                           labeled(builder, SY_EXIT_CONTINUE, body), &sy_node_absent));
}

/* In `for a in A, b in B`, each turn has an `a` of its own, though `A` has not advanced. */
static const sy_node *desugar_turn(const sy_surroundings *context, const sy_node *loop) {
    sy_builder *builder = context->builder;
    const sy_node *iterations = loop->children[0];
    sy_surroundings inner = *context;
    inner.in_loop = true;
    inner.in_simd_loop = loop->flags & SY_NODE_SIMD;
    if (inner.in_simd_loop) inner.call_flags |= SY_STATEMENT_SIMD;
    const sy_node *body = sy_desugar(&inner, loop->children[1]);
    for (uint32_t i = 0; i + 1 < iterations->count; i++) {
        const sy_node *name = iterations->children[i]->children[0];
        if (name->kind != SY_NODE_NAME || sy_node_is_placeholder(name) ||
            (iterations->children[i]->flags & SY_NODE_OUTER))
            continue;
        body = sy_node_with_flags(builder, SY_NODE(builder, LET, name->position, name, name, body),
                                  SY_NODE_SOFT);
    }
    return labeled(builder, SY_EXIT_CONTINUE, body);
}

/*
 * The loop is rotated, so that each turn ends with its one test:
 *
 *     next = iterate(collection)
 *     if next !== nothing
 *         repeat  item, state = next; body; next = iterate(collection, state)
 *         until next === nothing
 */
static const sy_node *desugar_iteration(const sy_surroundings *context, const sy_node *loop,
                                        uint32_t index) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    if (index == loop->children[0]->count) return desugar_turn(context, loop);
    const sy_node *iteration = loop->children[0]->children[index];
    sy_position at = iteration->position;
    const sy_node *next = sy_core_hidden(builder, at);
    const sy_node *is_done =
        SY_CALL_BUILTIN(builder, at, IDENTICAL, next, sy_core_nothing(builder, at));

    sy_nodes steps = {0}, turn = {0};
    const sy_node *collection =
        sy_core_hold(builder, &steps, sy_desugar(context, iteration->children[1]));
    sy_nodes_add(builder, &steps,
                 SY_NODE(builder, ASSIGN, at, next,
                         sy_apply_base(context, at, "iterate", SY_NODES(collection))));
    if ((iteration->flags & SY_NODE_OUTER) && iteration->children[0]->kind == SY_NODE_NAME)
        sy_nodes_add(builder, &steps,
                     sy_node_with_flags(builder,
                                        SY_NODE(builder, IS_DEFINED, at, iteration->children[0]),
                                        SY_NODE_OUTER));
    const sy_node *item = sy_core_field(builder, next, 1);
    sy_assign_mode mode = iteration->flags & SY_NODE_OUTER ? SY_ASSIGN_PLAIN : SY_ASSIGN_LOCAL;
    sy_nodes_add(builder, &turn, sy_desugar_store(context, mode, iteration->children[0], item));
    const sy_node *state = sy_core_hold(builder, &turn, sy_core_field(builder, next, 2));
    sy_nodes_add(builder, &turn, desugar_iteration(context, loop, index + 1));
    const sy_node *advance =
        SY_NODE(builder, ASSIGN, at, next,
                sy_apply_base(context, at, "iterate", SY_NODES(collection, state)));
    const sy_node *repeat =
        SY_NODE(builder, LOOP, at, &sy_node_absent,
                soft_scope(builder, sy_core_after(builder, turn, advance)), is_done);
    return sy_core_after(builder, steps,
                         SY_NODE(builder, IF, at, is_done, sy_core_nothing(builder, at), repeat));
}

const sy_node *sy_desugar_for(const sy_surroundings *context, const sy_node *node) {
    return labeled(context->builder, SY_EXIT_BREAK, desugar_iteration(context, node, 0));
}

const sy_node *sy_desugar_exit(const sy_surroundings *context, const sy_node *node) {
    bool is_break = node->kind == SY_NODE_BREAK;
    if (!context->in_loop)
        return sy_builder_fail(context->builder, node->position, "break or continue outside loop");
    return sy_core_numbered(context->builder, SY_NODE_EXIT, node->position,
                            is_break ? SY_EXIT_BREAK : SY_EXIT_CONTINUE, (sy_nodes){0});
}

const sy_node *sy_desugar_return(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    const sy_node *value = node->children[0]->kind == SY_NODE_ABSENT
                               ? sy_core_nothing(builder, node->position)
                               : sy_desugar(context, node->children[0]);
    sy_enclosing_function *function = context->function;
    sy_position at = node->position;
    if (!function || !function->return_type) return SY_NODE(builder, RETURN, at, value);
    if (!context->in_try)
        return SY_NODE(builder, RETURN, at, sy_core_convert(builder, function->return_type, value));
    if (!function->result) function->result = sy_core_hidden(builder, at);
    return SY_NODE(builder, BLOCK, at, SY_NODE(builder, ASSIGN, at, function->result, value),
                   sy_core_numbered(builder, SY_NODE_EXIT, at, SY_EXIT_RESULT, (sy_nodes){0}));
}

const sy_node *sy_desugar_body(const sy_surroundings *context, const sy_node *body) {
    sy_builder *builder = context->builder;
    sy_position at = context->function->code.position;
    body = sy_desugar_return(context, SY_NODE(builder, RETURN, at, body));
    const sy_node *result = context->function->result;
    if (!result) return body;
    return SY_NODE(builder, BLOCK, at, SY_NODE(builder, LOCAL, at, result),
                   labeled(builder, SY_EXIT_RESULT, body),
                   sy_desugar_return(context, SY_NODE(builder, RETURN, at, result)));
}

/* Each binding opens a scope, which its own value is outside of. */
static const sy_node *desugar_bindings(const sy_surroundings *context, const sy_node *let,
                                       uint32_t index) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    sy_position at = let->position;
    if (index == let->children[0]->count)
        return SY_NODE(builder, SCOPE, at, sy_desugar(context, let->children[1]));
    const sy_node *binding = let->children[0]->children[index];
    sy_nodes outside = {0};
    const sy_node *declaration;
    if (binding->kind == SY_NODE_ASSIGN) {
        const sy_node *value =
            sy_core_hold(builder, &outside, sy_desugar(context, binding->children[1]));
        declaration = sy_desugar_store(context, SY_ASSIGN_LOCAL, binding->children[0], value);
    } else {
        declaration = sy_desugar(context, SY_NODE(builder, LOCAL, binding->position, binding));
    }
    const sy_node *inside =
        SY_NODE(builder, BLOCK, at, declaration, desugar_bindings(context, let, index + 1));
    return sy_core_after(builder, outside, SY_NODE(builder, SCOPE, at, inside));
}

const sy_node *sy_desugar_let(const sy_surroundings *context, const sy_node *node) {
    return desugar_bindings(context, node, 0);
}

static const sy_node *desugar_clause(const sy_surroundings *context, const sy_node *block) {
    if (block->kind == SY_NODE_ABSENT) return block;
    return soft_scope(context->builder, sy_desugar(context, block));
}

const sy_node *sy_desugar_try(const sy_surroundings *outer, const sy_node *node) {
    sy_surroundings within = *outer;
    within.in_try = true;
    const sy_surroundings *context = &within;
    sy_builder *builder = context->builder;
    const sy_node *body = desugar_clause(context, node->children[0]);
    const sy_node *variable = node->children[1], *handler = node->children[2];
    sy_surroundings handling = *context;
    handling.caught = &sy_node_absent;
    if (handler->kind != SY_NODE_ABSENT) {
        handling.caught = sy_core_temporary(builder, node->position);
        sy_nodes steps = {0};
        /* As in Julia, this assigns an enclosing local variable of that name, if there is one. */
        if (variable->kind != SY_NODE_ABSENT)
            sy_nodes_add(builder, &steps,
                         sy_desugar_store(context, SY_ASSIGN_PLAIN, variable, handling.caught));
        handler =
            soft_scope(builder, sy_core_after(builder, steps, sy_desugar(&handling, handler)));
    }
    const sy_node *otherwise = desugar_clause(context, node->children[3]);
    return SY_NODE(builder, TRY, node->position, body, handling.caught, handler, otherwise,
                   desugar_clause(context, node->children[4]));
}
