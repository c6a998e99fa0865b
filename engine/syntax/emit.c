/* Emits calls, variables and their scopes, and chooses the emitter for every other node. */
#include "engine/syntax/emit.h"

#include <assert.h>
#include <string.h>

#include "engine/runtime/engine.h"
#include "engine/runtime/module.h"

sy_operand sy_emit_move(sy_emitter *emitter, sy_position at, sy_operand value, sy_destination to) {
    if (to == SY_RETURNED) sy_emit_exit(emitter, at, SY_EXIT_RETURN, value);
    if (to < 0) return value;
    sy_assembler_add(&emitter->assembler,
                     (sy_statement){.opcode = SY_OP_MOVE, .target = to, .position = at},
                     SY_OPERANDS(value));
    return to;
}

sy_operand sy_emit_constant(sy_emitter *emitter, sy_position at, sy_any value, sy_destination to) {
    if (to == SY_DISCARDED) return 0;
    return sy_emit_move(emitter, at, sy_assembler_constant(&emitter->assembler, value), to);
}

sy_operand sy_emit_integer(sy_emitter *emitter, int64_t value) {
    return sy_assembler_constant(&emitter->assembler,
                                 sy_any_integer(emitter->builder->thread, value));
}

sy_operand sy_emit_statement(sy_emitter *emitter, sy_statement statement, sy_operands operands,
                             sy_destination to) {
    bool is_call = statement.opcode == SY_OP_CALL || statement.opcode == SY_OP_SPLAT_CALL;
    bool is_direct = to >= 0 || (to == SY_DISCARDED && is_call);
    statement.target = is_direct ? to : sy_assembler_temporary(&emitter->assembler);
    sy_assembler_add(&emitter->assembler, statement, operands);
    return is_direct ? to : sy_emit_move(emitter, statement.position, statement.target, to);
}

sy_operand sy_emit_builtin(sy_emitter *emitter, sy_position at, sy_builtin_id id,
                           sy_operands arguments, sy_destination to) {
    sy_builder *builder = emitter->builder;
    sy_operand *operands = sy_builder_allocate(builder, (arguments.count + 1) * sizeof *operands);
    if (!operands) return 0;
    operands[0] = sy_assembler_constant(&emitter->assembler,
                                        sy_builtin_value(builder->thread, sy_builtin_get(id)));
    memcpy(operands + 1, arguments.items, arguments.count * sizeof *operands);
    return sy_emit_statement(emitter, (sy_statement){.opcode = SY_OP_CALL, .position = at},
                             (sy_operands){operands, arguments.count + 1}, to);
}

/* A temporary or constant with the value that `operand` has now. */
static sy_operand freeze(sy_emitter *emitter, sy_position at, sy_operand operand) {
    if (!sy_operand_is_variable(operand)) return operand;
    return sy_emit_statement(emitter, (sy_statement){.opcode = SY_OP_MOVE, .position = at},
                             SY_OPERANDS(operand), SY_ANYWHERE);
}

/* Whether the call only makes a tuple of values that have been computed, as `a, b = b, a` does. */
static bool only_packs(const sy_emitter *emitter, const sy_node *call) {
    const sy_node *function = call->children[0];
    if (function->kind != SY_NODE_VALUE ||
        function->value.type != emitter->builder->thread->engine->core.builtin ||
        function->value.pointer != sy_builtin_get(SY_BUILTIN_TUPLE))
        return false;
    for (uint32_t i = 1; i < call->count; i++)
        if (call->children[i]->kind != SY_NODE_TEMPORARY &&
            call->children[i]->kind != SY_NODE_VALUE)
            return false;
    return true;
}

static sy_operand emit_call(sy_emitter *emitter, const sy_node *call, sy_destination to) {
    sy_builder *builder = emitter->builder;
    if (to == SY_DISCARDED && only_packs(emitter, call)) return 0;
    sy_statement statement = {
        .opcode = SY_OP_CALL, .flags = call->number, .position = call->position};
    uint32_t last_assigning = 0;
    for (uint32_t i = 0; i < call->count; i++) {
        if (call->children[i]->assigns) last_assigning = i;
        if (call->children[i]->kind == SY_NODE_SPLAT) statement.opcode = SY_OP_SPLAT_CALL;
    }
    bool *spread =
        statement.opcode == SY_OP_CALL ? NULL : sy_builder_allocate(builder, call->count);
    sy_operand *operands = sy_builder_allocate(builder, call->count * sizeof *operands);
    if (!operands) return 0;
    for (uint32_t i = 0; i < call->count; i++) {
        const sy_node *part = call->children[i];
        if (spread && part->kind == SY_NODE_SPLAT) {
            spread[i] = true;
            part = part->children[0];
        }
        operands[i] = sy_emit(emitter, part, SY_ANYWHERE);
        if (i < last_assigning) operands[i] = freeze(emitter, part->position, operands[i]);
    }
    statement.spread = spread;
    return sy_emit_statement(emitter, statement, (sy_operands){operands, call->count}, to);
}

static sy_statement global_access(sy_emitter *emitter, sy_opcode opcode, const sy_node *name) {
    sy_builder *builder = emitter->builder;
    sy_module *module =
        name->kind == SY_NODE_BASE ? builder->thread->engine->base : builder->module;
    sy_binding *binding =
        builder->failed ? NULL : sy_module_binding(builder->thread, module, name->name);
    if (!binding) builder->failed = true;
    return (sy_statement){
        .opcode = opcode, .target = SY_NO_TARGET, .binding = binding, .position = name->position};
}

static sy_operand emit_is_defined(sy_emitter *emitter, const sy_node *subject, sy_destination to) {
    sy_position at = subject->position;
    if (subject->kind != SY_NODE_VARIABLE)
        return sy_emit_constant(emitter, at, sy_any_bool(emitter->builder->thread, true), to);
    const sy_variable *root = sy_variable_root(subject->variable);
    sy_operand slot = subject->variable->slot;
    if (root && root->is_boxed)
        return sy_emit_builtin(emitter, at, SY_BUILTIN_ISDEFINED,
                               SY_OPERANDS(slot, sy_emit_integer(emitter, 1)), to);
    return sy_emit_statement(emitter, (sy_statement){.opcode = SY_OP_IS_SET, .position = at},
                             SY_OPERANDS(slot), to);
}

/* An empty box would throw UndefRefError; the program should hear of its variable. */
static void check_box(sy_emitter *emitter, const sy_node *node) {
    sy_builder *builder = emitter->builder;
    sy_position at = node->position;
    const sy_node *name = sy_node_symbol(builder, at, node->variable->name);
    const sy_node *error = SY_CALL_BASE(builder, at, "UndefVarError", sy_core_quote(builder, name));
    sy_emit(emitter,
            SY_NODE(builder, OR, at, SY_NODE(builder, IS_DEFINED, at, node),
                    SY_CALL_BUILTIN(builder, at, THROW, error)),
            SY_DISCARDED);
}

static sy_operand emit_variable(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    sy_position at = node->position;
    const sy_variable *root = sy_variable_root(node->variable);
    sy_operand slot = node->variable->slot;
    if (!root || !root->is_boxed) {
        if (root && root->may_be_unset && to == SY_DISCARDED) return freeze(emitter, at, slot);
        return sy_emit_move(emitter, at, slot, to);
    }
    if (root->may_be_unset && root->name->length) check_box(emitter, node);
    sy_operand value = sy_emit_builtin(emitter, at, SY_BUILTIN_GETFIELD,
                                       SY_OPERANDS(slot, sy_emit_integer(emitter, 1)),
                                       root->asserted_type ? SY_ANYWHERE : to);
    if (!root->asserted_type) return value;
    sy_operand type = sy_emit(emitter, root->asserted_type, SY_ANYWHERE);
    return sy_emit_builtin(emitter, at, SY_BUILTIN_TYPEASSERT, SY_OPERANDS(value, type), to);
}

static sy_operand emit_assignment(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    const sy_node *target = node->children[0];
    sy_position at = node->position;
    const sy_variable *root =
        target->kind == SY_NODE_VARIABLE ? sy_variable_root(target->variable) : NULL;
    if (root && !root->is_boxed)
        return sy_emit_move(emitter, at, sy_emit(emitter, node->children[1], root->slot), to);

    sy_operand value = sy_emit(emitter, node->children[1], SY_ANYWHERE);
    if (target->kind == SY_NODE_TEMPORARY) {
        value = freeze(emitter, at, value);
        emitter->temporaries[target->number] = value;
    } else if (target->kind == SY_NODE_VARIABLE) {
        sy_emit_builtin(emitter, at, SY_BUILTIN_SETFIELD,
                        SY_OPERANDS(target->variable->slot, sy_emit_integer(emitter, 1), value),
                        SY_DISCARDED);
    } else {
        sy_assembler_add(&emitter->assembler, global_access(emitter, SY_OP_SET_GLOBAL, target),
                         SY_OPERANDS(value));
    }
    return sy_emit_move(emitter, at, value, to);
}

/* Each entry into a scope has fresh variables: unset ones, and new boxes. */
static void open_variable(sy_emitter *emitter, sy_variable *variable, sy_position at) {
    sy_assembler *assembler = &emitter->assembler;
    sy_thread *thread = emitter->builder->thread;
    if (variable->is_input && !variable->is_boxed) return;
    sy_operand initial = variable->slot;
    variable->slot = sy_assembler_variable(assembler, variable->name);
    if (variable->is_boxed) {
        sy_operand box =
            sy_assembler_constant(assembler, sy_any_from_type(thread, thread->engine->core.box));
        sy_emit_builtin(emitter, at, SY_BUILTIN_NEW,
                        variable->is_input ? SY_OPERANDS(box, initial) : SY_OPERANDS(box),
                        variable->slot);
    } else if (variable->may_be_unset && emitter->loop_depth > 0) {
        sy_assembler_add(
            assembler,
            (sy_statement){.opcode = SY_OP_UNSET, .target = variable->slot, .position = at},
            (sy_operands){0});
    }
}

static sy_operand emit_block(sy_emitter *emitter, const sy_node *block, sy_destination to) {
    if (block->count == 0)
        return sy_emit_constant(emitter, block->position, sy_any_nothing(emitter->builder->thread),
                                to);
    for (uint32_t i = 0; i + 1 < block->count; i++)
        sy_emit(emitter, block->children[i], SY_DISCARDED);
    return sy_emit(emitter, block->children[block->count - 1], to);
}

sy_operand sy_emit(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    if (!sy_builder_descend(emitter->builder)) return 0;
    sy_position at = node->position;
    switch (node->kind) {
    case SY_NODE_VALUE: return sy_emit_constant(emitter, at, node->value, to);
    case SY_NODE_TEMPORARY:
        return sy_emit_move(emitter, at, emitter->temporaries[node->number], to);
    case SY_NODE_VARIABLE: return emit_variable(emitter, node, to);
    case SY_NODE_NAME:
    case SY_NODE_BASE:
        return sy_emit_statement(emitter, global_access(emitter, SY_OP_GET_GLOBAL, node),
                                 (sy_operands){0}, to);
    case SY_NODE_APPLY: return emit_call(emitter, node, to);
    case SY_NODE_ASSIGN: return emit_assignment(emitter, node, to);
    case SY_NODE_IS_DEFINED: return emit_is_defined(emitter, node->children[0], to);
    case SY_NODE_CHECKING:
        return sy_emit_statement(emitter, (sy_statement){.opcode = SY_OP_CHECKING, .position = at},
                                 (sy_operands){0}, to);
    case SY_NODE_BLOCK: return emit_block(emitter, node, to);
    case SY_NODE_SCOPE:
        for (uint32_t i = 0; i < node->scope->variables.count; i++)
            open_variable(emitter, node->scope->variables.items[i], at);
        return sy_emit(emitter, node->children[0], to);
    case SY_NODE_IF:
    case SY_NODE_AND:
    case SY_NODE_OR: return sy_emit_conditional(emitter, node, to);
    case SY_NODE_LOOP: return sy_emit_loop(emitter, node, to);
    case SY_NODE_LABELED: return sy_emit_labeled(emitter, node, to);
    case SY_NODE_TRY: return sy_emit_try(emitter, node, to);
    case SY_NODE_ONCE: return sy_emit_once(emitter, node, to);
    case SY_NODE_EXIT: sy_emit_exit(emitter, at, node->number, 0); break;
    case SY_NODE_RETURN: sy_emit(emitter, node->children[0], SY_RETURNED); break;
    case SY_NODE_CLOSURE: return sy_emit_closure(emitter, node, to);
    case SY_NODE_CLOSURE_TYPE: return sy_emit_closure_type(emitter, node, to);
    case SY_NODE_DEFINE: return sy_emit_definition(emitter, node, to);
    default: assert(!"desugaring and scope analysis leave no other kind of node");
    }
    /* Control has left, so nothing that uses this operand will be emitted. */
    return ~0;
}
