/* Translates calls, variables and their scopes, and chooses the translator for every other node. */
#include "engine/syntax/lower/translate.h"

#include <assert.h>
#include <string.h>

#include "engine/heap/engine.h"
#include "engine/object/module.h"

sy_operand sy_translate_move(sy_translator *translator, sy_position at, sy_operand value,
                             sy_destination to) {
    if (to == SY_RETURNED) sy_translate_exit(translator, at, SY_EXIT_RETURN, value);
    if (to < 0) return value;
    sy_assembler_add(&translator->assembler,
                     (sy_statement){.opcode = SY_OP_MOVE, .target = to, .position = at},
                     SY_OPERANDS(value));
    return to;
}

sy_operand sy_translate_constant(sy_translator *translator, sy_position at, sy_any value,
                                 sy_destination to) {
    if (to == SY_DISCARDED) return 0;
    return sy_translate_move(translator, at, sy_assembler_constant(&translator->assembler, value),
                             to);
}

sy_operand sy_translate_integer(sy_translator *translator, int64_t value) {
    return sy_assembler_constant(&translator->assembler,
                                 sy_any_integer(translator->builder->thread, value));
}

sy_operand sy_translate_statement(sy_translator *translator, sy_statement statement,
                                  sy_operands operands, sy_destination to) {
    bool is_call = statement.opcode == SY_OP_CALL || statement.opcode == SY_OP_SPLAT_CALL;
    bool is_direct = to >= 0 || (to == SY_DISCARDED && is_call);
    statement.target = is_direct ? to : sy_assembler_temporary(&translator->assembler);
    sy_assembler_add(&translator->assembler, statement, operands);
    return is_direct ? to : sy_translate_move(translator, statement.position, statement.target, to);
}

sy_operand sy_translate_builtin(sy_translator *translator, sy_position at, sy_builtin_id id,
                                sy_operands arguments, sy_destination to) {
    sy_builder *builder = translator->builder;
    sy_operand *operands = sy_builder_allocate(builder, (arguments.count + 1) * sizeof *operands);
    if (!operands) return 0;
    operands[0] = sy_assembler_constant(
        &translator->assembler,
        sy_builtin_value(builder->thread, sy_builtin_get(builder->thread, id)));
    memcpy(operands + 1, arguments.items, arguments.count * sizeof *operands);
    return sy_translate_statement(translator, (sy_statement){.opcode = SY_OP_CALL, .position = at},
                                  (sy_operands){operands, arguments.count + 1}, to);
}

/* A jump to a label may pass a temporary's assignment, so there it takes a variable. */
sy_operand sy_translate_freeze(sy_translator *translator, sy_position at, sy_operand operand) {
    if (translator->labels && operand >= 0)
        return sy_translate_move(translator, at, operand,
                                 sy_assembler_variable(&translator->assembler, NULL));
    if (!sy_operand_is_variable(operand)) return operand;
    return sy_translate_statement(translator, (sy_statement){.opcode = SY_OP_MOVE, .position = at},
                                  SY_OPERANDS(operand), SY_ANYWHERE);
}

/* Whether the call only makes a tuple of values that have been computed, as `a, b = b, a` does. */
static bool only_packs(const sy_translator *translator, const sy_node *call) {
    const sy_node *function = call->children[0];
    if (function->kind != SY_NODE_VALUE ||
        sy_builtin_of(translator->builder->thread, function->value) !=
            sy_builtin_get(translator->builder->thread, SY_BUILTIN_TUPLE))
        return false;
    for (uint32_t i = 1; i < call->count; i++)
        if (call->children[i]->kind != SY_NODE_TEMPORARY &&
            call->children[i]->kind != SY_NODE_VALUE)
            return false;
    return true;
}

static sy_operand translate_call(sy_translator *translator, const sy_node *call,
                                 sy_destination to) {
    sy_builder *builder = translator->builder;
    if (to == SY_DISCARDED && only_packs(translator, call)) return 0;
    sy_statement statement = {
        .opcode = SY_OP_CALL, .flags = call->number, .position = call->position};
    uint32_t last_assigning = 0;
    for (uint32_t i = 0; i < call->count; i++) {
        if (call->children[i]->assigns || call->children[i]->has_label) last_assigning = i;
        if (call->children[i]->kind == SY_NODE_SPLAT) statement.opcode = SY_OP_SPLAT_CALL;
    }
    bool *spread =
        statement.opcode == SY_OP_CALL ? NULL : sy_builder_allocate(builder, call->count);
    sy_operand *operands = sy_builder_allocate(builder, call->count * sizeof *operands);
    if (!operands) return 0;
    /* As in Julia, a global callee is read after its arguments have been evaluated. */
    bool reads_callee_last = call->children[0]->kind == SY_NODE_NAME;
    for (uint32_t i = reads_callee_last; i < call->count; i++) {
        const sy_node *part = call->children[i];
        if (spread && part->kind == SY_NODE_SPLAT) {
            spread[i] = true;
            part = part->children[0];
        }
        operands[i] = sy_translate(translator, part, SY_ANYWHERE);
        if (i < last_assigning)
            operands[i] = sy_translate_freeze(translator, part->position, operands[i]);
    }
    if (reads_callee_last) operands[0] = sy_translate(translator, call->children[0], SY_ANYWHERE);
    statement.spread = spread;
    return sy_translate_statement(translator, statement, (sy_operands){operands, call->count}, to);
}

static sy_statement global_access(sy_translator *translator, sy_opcode opcode,
                                  const sy_node *name) {
    sy_builder *builder = translator->builder;
    sy_module *module =
        name->kind == SY_NODE_BASE ? builder->thread->engine->base : sy_node_home(builder, name);
    sy_binding *binding =
        builder->failed ? NULL : sy_module_binding(builder->thread, module, name->name);
    if (!binding) builder->failed = true;
    return (sy_statement){
        .opcode = opcode, .target = SY_NO_TARGET, .binding = binding, .position = name->position};
}

static sy_operand translate_is_defined(sy_translator *translator, const sy_node *subject,
                                       sy_destination to) {
    sy_position at = subject->position;
    if (subject->kind != SY_NODE_VARIABLE)
        return sy_translate_constant(translator, at, sy_any_bool(translator->builder->thread, true),
                                     to);
    const sy_variable *root = sy_variable_root(subject->variable);
    sy_operand slot = subject->variable->slot;
    if (root && root->is_boxed)
        return sy_translate_builtin(translator, at, SY_BUILTIN_ISDEFINED,
                                    SY_OPERANDS(slot, sy_translate_integer(translator, 1)), to);
    return sy_translate_statement(
        translator, (sy_statement){.opcode = SY_OP_IS_SET, .position = at}, SY_OPERANDS(slot), to);
}

/* An empty box would throw UndefRefError; the program should hear of its variable. */
static void check_box(sy_translator *translator, const sy_node *node) {
    sy_builder *builder = translator->builder;
    sy_position at = node->position;
    const sy_node *name = sy_node_symbol(builder, at, node->variable->name);
    const sy_node *error = SY_CALL_BASE(builder, at, "UndefVarError", sy_core_quote(builder, name));
    sy_translate(translator,
                 SY_NODE(builder, OR, at, SY_NODE(builder, IS_DEFINED, at, node),
                         SY_CALL_BUILTIN(builder, at, THROW, error)),
                 SY_DISCARDED);
}

static sy_operand translate_variable(sy_translator *translator, const sy_node *node,
                                     sy_destination to) {
    sy_position at = node->position;
    const sy_variable *root = sy_variable_root(node->variable);
    sy_operand slot = node->variable->slot;
    if (!root || !root->is_boxed) {
        if (root && (root->may_be_unset || root->is_static) && to == SY_DISCARDED)
            return sy_translate_freeze(translator, at, slot);
        return sy_translate_move(translator, at, slot, to);
    }
    if (root->may_be_unset && root->name->length) check_box(translator, node);
    sy_operand value = sy_translate_builtin(translator, at, SY_BUILTIN_GETFIELD,
                                            SY_OPERANDS(slot, sy_translate_integer(translator, 1)),
                                            root->asserted_type ? SY_ANYWHERE : to);
    if (!root->asserted_type) return value;
    sy_operand type = sy_translate(translator, root->asserted_type, SY_ANYWHERE);
    return sy_translate_builtin(translator, at, SY_BUILTIN_TYPEASSERT, SY_OPERANDS(value, type),
                                to);
}

static sy_operand translate_assignment(sy_translator *translator, const sy_node *node,
                                       sy_destination to) {
    const sy_node *target = node->children[0];
    sy_position at = node->position;
    const sy_variable *root =
        target->kind == SY_NODE_VARIABLE ? sy_variable_root(target->variable) : NULL;
    if (root && !root->is_boxed)
        return sy_translate_move(translator, at,
                                 sy_translate(translator, node->children[1], root->slot), to);

    sy_operand value = sy_translate(translator, node->children[1], SY_ANYWHERE);
    if (target->kind == SY_NODE_TEMPORARY) {
        value = sy_translate_freeze(translator, at, value);
        translator->temporaries[target->number] = value;
    } else if (target->kind == SY_NODE_VARIABLE) {
        sy_translate_builtin(
            translator, at, SY_BUILTIN_SETFIELD,
            SY_OPERANDS(target->variable->slot, sy_translate_integer(translator, 1), value),
            SY_DISCARDED);
    } else {
        sy_assembler_add(&translator->assembler,
                         global_access(translator, SY_OP_SET_GLOBAL, target), SY_OPERANDS(value));
    }
    return sy_translate_move(translator, at, value, to);
}

/* Each entry into a scope has fresh variables: unset ones, and new boxes. */
static void open_variable(sy_translator *translator, sy_variable *variable, sy_position at) {
    sy_assembler *assembler = &translator->assembler;
    sy_thread *thread = translator->builder->thread;
    if (variable->is_input && !variable->is_boxed) return;
    sy_operand initial = variable->slot;
    variable->slot = sy_assembler_variable(assembler, variable->name);
    if (variable->is_boxed) {
        sy_operand box =
            sy_assembler_constant(assembler, sy_any_from_type(thread, thread->engine->core.box));
        sy_translate_builtin(translator, at, SY_BUILTIN_NEW,
                             variable->is_input ? SY_OPERANDS(box, initial) : SY_OPERANDS(box),
                             variable->slot);
    } else if (variable->may_be_unset && translator->loop_depth > 0) {
        sy_assembler_add(
            assembler,
            (sy_statement){.opcode = SY_OP_UNSET, .target = variable->slot, .position = at},
            (sy_operands){0});
    }
}

void sy_translate_open_scope(sy_translator *translator, const sy_node *scope) {
    for (uint32_t i = 0; i < scope->scope->variables.count; i++)
        open_variable(translator, scope->scope->variables.items[i], scope->position);
}

static sy_operand translate_block(sy_translator *translator, const sy_node *block,
                                  sy_destination to) {
    if (block->count == 0)
        return sy_translate_constant(translator, block->position,
                                     sy_any_nothing(translator->builder->thread), to);
    for (uint32_t i = 0; i + 1 < block->count; i++)
        sy_translate(translator, block->children[i], SY_DISCARDED);
    return sy_translate(translator, block->children[block->count - 1], to);
}

sy_operand sy_translate(sy_translator *translator, const sy_node *node, sy_destination to) {
    if (!sy_builder_descend(translator->builder)) return 0;
    sy_position at = node->position;
    switch (node->kind) {
    case SY_NODE_VALUE: return sy_translate_constant(translator, at, node->value, to);
    case SY_NODE_TEMPORARY:
        return sy_translate_move(translator, at, translator->temporaries[node->number], to);
    case SY_NODE_VARIABLE: return translate_variable(translator, node, to);
    case SY_NODE_NAME:
    case SY_NODE_BASE:
        return sy_translate_statement(translator, global_access(translator, SY_OP_GET_GLOBAL, node),
                                      (sy_operands){0}, to);
    case SY_NODE_APPLY: return translate_call(translator, node, to);
    case SY_NODE_ASSIGN: return translate_assignment(translator, node, to);
    case SY_NODE_IS_DEFINED: return translate_is_defined(translator, node->children[0], to);
    case SY_NODE_CHECKING:
        return sy_translate_statement(translator,
                                      (sy_statement){.opcode = SY_OP_CHECKING, .position = at},
                                      (sy_operands){0}, to);
    case SY_NODE_BLOCK: return translate_block(translator, node, to);
    case SY_NODE_SCOPE:
        sy_translate_open_scope(translator, node);
        return sy_translate(translator, node->children[0], to);
    case SY_NODE_IF:
    case SY_NODE_AND:
    case SY_NODE_OR: return sy_translate_conditional(translator, node, to);
    case SY_NODE_LOOP: return sy_translate_loop(translator, node, to);
    case SY_NODE_LABELED: return sy_translate_labeled(translator, node, to);
    case SY_NODE_TRY: return sy_translate_try(translator, node, to);
    case SY_NODE_ONCE: return sy_translate_once(translator, node, to);
    case SY_NODE_LABEL: return sy_translate_label(translator, node, to);
    case SY_NODE_GOTO: sy_translate_goto(translator, node); break;
    case SY_NODE_EXIT: sy_translate_exit(translator, at, node->number, 0); break;
    case SY_NODE_RETURN: sy_translate(translator, node->children[0], SY_RETURNED); break;
    case SY_NODE_CLOSURE: return sy_translate_closure(translator, node, to);
    case SY_NODE_CLOSURE_TYPE: return sy_translate_closure_type(translator, node, to);
    case SY_NODE_DEFINE: return sy_translate_definition(translator, node, to);
    default:
        assert(!"desugaring and scope analysis leave no other kind of node");
        sy_builder_fail(translator->builder, at, "a value is missing in this statement");
    }
    /* Control has left, so nothing that uses this operand will be kept. */
    return ~0;
}
