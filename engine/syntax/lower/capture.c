/*
 * A closure may hold a copy of a variable if the variable is surely set when
 * the closure is made, and nothing can assign it afterwards. Otherwise the two
 * share a box.
 *
 * The tree is walked in the order in which it runs. Jumps go forward except in
 * loops, so "afterwards" is later in the walk, or in a loop around both that the
 * variable outlives. A variable is *definite* from an assignment to the end of
 * the innermost part around it that might be skipped or left early.
 */
#include "engine/syntax/lower/capture.h"

typedef struct loop {
    const struct loop *outer;
    uint32_t depth, started_at;
} loop;

typedef struct {
    sy_builder *builder;
    const loop *loop;
    sy_variable *definite; /* the latest to become so; they are chained */
    bool has_label;        /* so any assignment may be skipped or repeated */
    uint32_t clock;        /* counts assignments */
} walk;

static void visit(walk *state, const sy_node *node);

static uint32_t loop_depth(const walk *state) {
    return state->loop ? state->loop->depth : 0;
}

static void note_read(sy_variable *variable) {
    if (!variable->is_definite) variable->may_be_unset = true;
}

static void note_assignment(walk *state, sy_variable *variable) {
    if (variable->is_captured) variable->is_boxed = true;
    variable->assigned_at = ++state->clock;
    if (variable->is_definite || state->has_label) return;
    variable->is_definite = true;
    variable->next_definite = state->definite;
    state->definite = variable;
}

static void note_capture(walk *state, sy_variable *variable) {
    note_read(variable);
    variable->is_captured = true;
    if (!variable->is_definite || (state->has_label && variable->assigned_at))
        variable->is_boxed = true;
    for (const loop *each = state->loop; each && each->depth > variable->loop_depth;
         each = each->outer)
        if (variable->assigned_at > each->started_at) variable->is_boxed = true;
}

static void note_closure(walk *state, const sy_closure *closure) {
    if (closure->extended) visit(state, closure->extended);
    for (uint32_t i = 0; i < closure->fields.count; i++)
        if (!closure->fields.items[i]->origin) note_capture(state, closure->fields.items[i]);
}

static void forget_since(walk *state, const sy_variable *mark) {
    for (; state->definite != mark; state->definite = state->definite->next_definite)
        state->definite->is_definite = false;
}

static void visit_optional(walk *state, const sy_node *node) {
    const sy_variable *mark = state->definite;
    visit(state, node);
    forget_since(state, mark);
}

/* The first child surely runs; each later one may not. */
static void visit_branches(walk *state, const sy_node *node) {
    visit(state, node->children[0]);
    for (uint32_t i = 1; i < node->count; i++)
        visit_optional(state, node->children[i]);
}

static void visit_loop(walk *state, const sy_node *node) {
    loop entered = {state->loop, loop_depth(state) + 1, state->clock};
    const sy_variable *mark = state->definite;
    state->loop = &entered;
    for (uint32_t i = 0; i < node->count; i++)
        visit(state, node->children[i]);
    state->loop = entered.outer;
    forget_since(state, mark);
}

static void visit_scope(walk *state, const sy_node *node) {
    const sy_variables *variables = &node->scope->variables;
    for (uint32_t i = 0; i < variables->count; i++) {
        variables->items[i]->loop_depth = loop_depth(state);
        variables->items[i]->is_definite = variables->items[i]->is_input;
    }
    visit(state, node->children[0]);
}

static void visit(walk *state, const sy_node *node) {
    if (!sy_builder_descend(state->builder)) return;
    switch (node->kind) {
    case SY_NODE_VARIABLE: note_read(node->variable); break;
    case SY_NODE_ASSIGN:
        visit(state, node->children[1]);
        if (node->children[0]->kind == SY_NODE_VARIABLE)
            note_assignment(state, node->children[0]->variable);
        break;
    case SY_NODE_CLOSURE: note_closure(state, node->closure); break;
    case SY_NODE_CODE:
        if (node->routine->closure->is_global) note_closure(state, node->routine->closure);
        sy_capture_analyze(state->builder, node);
        break;
    case SY_NODE_SCOPE: visit_scope(state, node); break;
    case SY_NODE_LOOP: visit_loop(state, node); break;
    case SY_NODE_IF:
    case SY_NODE_AND:
    case SY_NODE_OR: visit_branches(state, node); break;
    case SY_NODE_TRY:
    case SY_NODE_LABELED:
    case SY_NODE_ONCE:
        for (uint32_t i = 0; i < node->count; i++)
            visit_optional(state, node->children[i]);
        break;
    default:
        for (uint32_t i = 0; i < node->count; i++)
            visit(state, node->children[i]);
    }
}

void sy_capture_analyze(sy_builder *builder, const sy_node *code) {
    visit(&(walk){.builder = builder, .has_label = code->children[0]->has_label},
          code->children[0]);
}
