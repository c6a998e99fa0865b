/*
 * Emits conditions, loops and `try`.
 *
 * A `finally` block is emitted once. Every way out of what it guards notes its
 * reason in a variable and jumps there; after the block, the way is resumed.
 */
#include <assert.h>

#include "engine/runtime/engine.h"
#include "engine/runtime/module.h"
#include "engine/syntax/emit.h"

/* The reasons for running a `finally` block are the exits and these. */
enum { REASON_THROWN = SY_EXIT_COUNT, REASON_FINISHED };

/* Something that an exit may end at, or must pass through. */
typedef struct sy_enclosure {
    struct sy_enclosure *outer;
    sy_label label;
    bool is_finally;
    sy_exit exit;                           /* that ends at a LABELED */
    sy_operand reason, returned, exception; /* the variables of a `finally` */
    bool is_passed[SY_EXIT_COUNT];
} enclosure;

static void jump(sy_emitter *emitter, sy_position at, sy_label *label) {
    sy_assembler_jump(&emitter->assembler, label, at, (sy_operands){0});
}

static void jump_unless(sy_emitter *emitter, sy_position at, sy_operand condition,
                        sy_label *label) {
    sy_assembler_jump(&emitter->assembler, label, at, SY_OPERANDS(condition));
}

static sy_operand emit_nothing(sy_emitter *emitter, sy_position at, sy_destination to) {
    return sy_emit_constant(emitter, at, sy_any_nothing(emitter->builder->thread), to);
}

/* Several paths will give the value, which a temporary cannot take. */
static sy_destination shared_destination(sy_emitter *emitter, sy_destination to) {
    return to == SY_ANYWHERE ? sy_assembler_variable(&emitter->assembler, NULL) : to;
}

/* Whether `node` calls Base's function of that name, the module having none of its own. */
static bool calls_base(sy_emitter *emitter, const sy_node *node, const char *name, uint32_t count) {
    sy_builder *builder = emitter->builder;
    if (builder->failed || node->kind != SY_NODE_APPLY || node->count != count + 1 ||
        !sy_node_is_name(node->children[0], name))
        return false;
    for (uint32_t i = 1; i <= count; i++)
        if (node->children[i]->kind == SY_NODE_SPLAT) return false;
    if (builder->source->is_prelude) return true;
    sy_binding *binding =
        sy_module_binding(builder->thread, builder->module, node->children[0]->name);
    if (!binding) builder->failed = true;
    const sy_binding *owner = binding ? binding->owner : NULL;
    return binding && (!owner || owner->module == builder->thread->engine->base);
}

/*
 * What `node` negates, or NULL. Branching on that directly lets inference
 * narrow the variables in it. A program may give `!` methods, so there this
 * holds only for an operand that is surely a Bool.
 */
static const sy_node *negated(sy_emitter *emitter, const sy_node *node) {
    if (calls_base(emitter, node, "!==", 2))
        return SY_CALL_BUILTIN(emitter->builder, node->position, IDENTICAL, node->children[1],
                               node->children[2]);
    if (!calls_base(emitter, node, "!", 1)) return NULL;
    const sy_node *operand = node->children[1];
    bool is_bool = emitter->builder->source->is_prelude || calls_base(emitter, operand, "isa", 2) ||
                   calls_base(emitter, operand, "===", 2) || calls_base(emitter, operand, "<:", 2);
    return is_bool ? operand : NULL;
}

/* Jumps to `label` if the condition comes out as `outcome`, and otherwise goes on. */
static void emit_test(sy_emitter *emitter, const sy_node *node, bool outcome, sy_label *label) {
    if (!sy_builder_descend(emitter->builder)) return;
    sy_position at = node->position;
    sy_label past = {0};
    const sy_node *opposite = negated(emitter, node);
    if (opposite) {
        emit_test(emitter, opposite, !outcome, label);
    } else if (node->kind == SY_NODE_AND || node->kind == SY_NODE_OR) {
        bool settling = node->kind == SY_NODE_OR;
        emit_test(emitter, node->children[0], settling, settling == outcome ? label : &past);
        emit_test(emitter, node->children[1], outcome, label);
    } else if (node->kind == SY_NODE_BLOCK && node->count > 0) {
        for (uint32_t i = 0; i + 1 < node->count; i++)
            sy_emit(emitter, node->children[i], SY_DISCARDED);
        emit_test(emitter, node->children[node->count - 1], outcome, label);
    } else if (node->kind == SY_NODE_VALUE &&
               node->value.type == emitter->builder->thread->known->boolean) {
        if (node->value.bits == outcome) jump(emitter, at, label);
    } else {
        jump_unless(emitter, at, sy_emit(emitter, node, SY_ANYWHERE), outcome ? &past : label);
        if (outcome) jump(emitter, at, label);
    }
    sy_assembler_place(&emitter->assembler, &past);
}

sy_operand sy_emit_conditional(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    sy_position at = node->position;
    to = shared_destination(emitter, to);
    sy_label end = {0};
    uint32_t next = 0;
    for (; next + 1 < node->count; next += 2) {
        sy_label otherwise = {0};
        emit_test(emitter, node->children[next], node->kind == SY_NODE_OR, &otherwise);
        sy_emit(emitter, node->children[next + 1], to);
        jump(emitter, at, &end);
        /* With nothing to do otherwise, placing the end first saves that jump. */
        if (next + 2 == node->count && to == SY_DISCARDED)
            sy_assembler_place(&emitter->assembler, &end);
        sy_assembler_place(&emitter->assembler, &otherwise);
    }
    if (next < node->count)
        sy_emit(emitter, node->children[next], to);
    else if (node->kind == SY_NODE_IF)
        emit_nothing(emitter, at, to);
    else
        sy_emit_constant(emitter, at,
                         sy_any_bool(emitter->builder->thread, node->kind == SY_NODE_OR), to);
    sy_assembler_place(&emitter->assembler, &end);
    return to;
}

sy_operand sy_emit_loop(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    sy_label again = {0}, end = {0};
    uint32_t head = sy_assembler_mark(&emitter->assembler);
    emitter->loop_depth++;
    if (node->children[0]->kind != SY_NODE_ABSENT)
        emit_test(emitter, node->children[0], false, &end);
    sy_emit(emitter, node->children[1], SY_DISCARDED);
    if (node->children[2]->kind != SY_NODE_ABSENT)
        emit_test(emitter, node->children[2], false, &again);
    else
        jump(emitter, node->position, &again);
    emitter->loop_depth--;
    sy_assembler_place_at(&emitter->assembler, &again, head);
    sy_assembler_place(&emitter->assembler, &end);
    return emit_nothing(emitter, node->position, to);
}

sy_operand sy_emit_labeled(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    enclosure labeled = {.outer = emitter->enclosure, .exit = node->number};
    emitter->enclosure = &labeled;
    sy_emit(emitter, node->children[0], SY_DISCARDED);
    emitter->enclosure = labeled.outer;
    sy_assembler_place(&emitter->assembler, &labeled.label);
    return emit_nothing(emitter, node->position, to);
}

sy_operand sy_emit_once(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    sy_position at = node->position;
    sy_label first_time = {0}, end = {0};
    if (emitter->loop_depth > 0) {
        sy_operand done = sy_assembler_variable(&emitter->assembler, NULL);
        sy_statement is_done = {.opcode = SY_OP_IS_SET, .position = at};
        jump_unless(emitter, at,
                    sy_emit_statement(emitter, is_done, SY_OPERANDS(done), SY_ANYWHERE),
                    &first_time);
        jump(emitter, at, &end);
        sy_assembler_place(&emitter->assembler, &first_time);
        emit_nothing(emitter, at, done);
    }
    sy_emit(emitter, node->children[0], SY_DISCARDED);
    sy_assembler_place(&emitter->assembler, &end);
    return emit_nothing(emitter, at, to);
}

static void set_reason(sy_emitter *emitter, sy_position at, const enclosure *finally, int reason) {
    sy_emit_move(emitter, at, sy_emit_integer(emitter, reason), finally->reason);
}

void sy_emit_exit(sy_emitter *emitter, sy_position at, sy_exit exit, sy_operand returned) {
    enclosure *target = emitter->enclosure;
    while (target && !target->is_finally && target->exit != exit)
        target = target->outer;
    if (!target) {
        assert(exit == SY_EXIT_RETURN && "desugaring refuses a `break` outside a loop");
        sy_statement statement = {.opcode = SY_OP_RETURN, .target = SY_NO_TARGET, .position = at};
        sy_assembler_add(&emitter->assembler, statement, SY_OPERANDS(returned));
        return;
    }
    if (target->is_finally) {
        if (exit == SY_EXIT_RETURN) sy_emit_move(emitter, at, returned, target->returned);
        set_reason(emitter, at, target, exit);
        target->is_passed[exit] = true;
    }
    jump(emitter, at, &target->label);
}

/* Starts the handler of the statements from `first` up to `end`. Returns the exception. */
static sy_operand emit_catch(sy_emitter *emitter, sy_position at, uint32_t first, uint32_t end) {
    sy_assembler_guard(&emitter->assembler, first, end);
    return sy_emit_statement(emitter, (sy_statement){.opcode = SY_OP_CATCH, .position = at},
                             (sy_operands){0}, SY_ANYWHERE);
}

/* All of a TRY but its `finally`. */
static void emit_handled(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    sy_assembler *assembler = &emitter->assembler;
    const sy_node *handler = node->children[2], *otherwise = node->children[3];
    bool has_else = otherwise->kind != SY_NODE_ABSENT;
    uint32_t first = sy_assembler_mark(assembler);
    sy_emit(emitter, node->children[0], has_else ? SY_DISCARDED : to);
    if (handler->kind == SY_NODE_ABSENT) return;
    uint32_t guarded_end = sy_assembler_mark(assembler);
    if (has_else) sy_emit(emitter, otherwise, to);
    sy_label end = {0};
    jump(emitter, node->position, &end);
    emitter->temporaries[node->children[1]->number] =
        emit_catch(emitter, node->position, first, guarded_end);
    sy_emit(emitter, handler, to);
    sy_assembler_place(assembler, &end);
}

static void resume(sy_emitter *emitter, sy_position at, const enclosure *finally, int reason) {
    sy_label other = {0};
    sy_operands compared = SY_OPERANDS(finally->reason, sy_emit_integer(emitter, reason));
    jump_unless(emitter, at,
                sy_emit_builtin(emitter, at, SY_BUILTIN_IDENTICAL, compared, SY_ANYWHERE), &other);
    if (reason == REASON_THROWN)
        sy_emit_builtin(emitter, at, SY_BUILTIN_RETHROW, SY_OPERANDS(finally->exception),
                        SY_DISCARDED);
    else
        sy_emit_exit(emitter, at, reason, finally->returned);
    sy_assembler_place(&emitter->assembler, &other);
}

sy_operand sy_emit_try(sy_emitter *emitter, const sy_node *node, sy_destination to) {
    sy_assembler *assembler = &emitter->assembler;
    sy_position at = node->position;
    if (node->children[4]->kind == SY_NODE_ABSENT) {
        to = shared_destination(emitter, to);
        emit_handled(emitter, node, to);
        return to;
    }
    enclosure finally = {.outer = emitter->enclosure, .is_finally = true};
    finally.reason = sy_assembler_variable(assembler, NULL);
    finally.returned = sy_assembler_variable(assembler, NULL);
    finally.exception = sy_assembler_variable(assembler, NULL);
    sy_destination result = to == SY_DISCARDED ? to : sy_assembler_variable(assembler, NULL);
    uint32_t first = sy_assembler_mark(assembler);
    emitter->enclosure = &finally;
    emit_handled(emitter, node, result);
    emitter->enclosure = finally.outer;
    uint32_t guarded_end = sy_assembler_mark(assembler);
    set_reason(emitter, at, &finally, REASON_FINISHED);
    jump(emitter, at, &finally.label);

    sy_emit_move(emitter, at, emit_catch(emitter, at, first, guarded_end), finally.exception);
    set_reason(emitter, at, &finally, REASON_THROWN);
    sy_assembler_place(assembler, &finally.label);
    sy_emit(emitter, node->children[4], SY_DISCARDED);
    for (int reason = 0; reason <= REASON_THROWN; reason++)
        if (reason == REASON_THROWN || finally.is_passed[reason])
            resume(emitter, at, &finally, reason);
    return sy_emit_move(emitter, at, result, to);
}
