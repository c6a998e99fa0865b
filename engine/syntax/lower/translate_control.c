/*
 * Translates conditions, loops and `try`.
 *
 * A `finally` block is translated once. Every way out of what it guards notes its
 * reason in a variable and jumps there; after the block, the way is resumed.
 */
#include <assert.h>

#include "engine/heap/engine.h"
#include "engine/object/module.h"
#include "engine/syntax/lower/translate.h"

/* The reasons for running a `finally` block are the exits and these. */
enum { REASON_THROWN = SY_EXIT_COUNT, REASON_FINISHED };

/* Something that an exit may end at, or must pass through. */
typedef struct sy_enclosure {
    struct sy_enclosure *outer;
    sy_label label;
    bool is_finally, is_catch;
    sy_operand entered;                     /* what `enter_catch` gave */
    sy_exit exit;                           /* that ends at a LABELED */
    sy_operand reason, returned, exception; /* the variables of a `finally` */
    bool is_passed[SY_EXIT_COUNT];
} enclosure;

static void jump(sy_translator *translator, sy_position at, sy_label *label) {
    sy_assembler_jump(&translator->assembler, label, at, (sy_operands){0});
}

static void jump_unless(sy_translator *translator, sy_position at, sy_operand condition,
                        sy_label *label) {
    sy_assembler_jump(&translator->assembler, label, at, SY_OPERANDS(condition));
}

static sy_operand translate_nothing(sy_translator *translator, sy_position at, sy_destination to) {
    return sy_translate_constant(translator, at, sy_any_nothing(translator->builder->thread), to);
}

/* Several paths will give the value, which a temporary cannot take. */
static sy_destination shared_destination(sy_translator *translator, sy_destination to) {
    return to == SY_ANYWHERE ? sy_assembler_variable(&translator->assembler, NULL) : to;
}

/* Whether `node` calls Base's function of that name, the module having none of its own. */
static bool calls_base(sy_translator *translator, const sy_node *node, const char *name,
                       uint32_t count) {
    sy_builder *builder = translator->builder;
    if (builder->failed || node->kind != SY_NODE_APPLY || node->count != count + 1 ||
        !sy_node_is_name(node->children[0], name))
        return false;
    if (!sy_node_is_plain_list(node)) return false;
    if (builder->source->is_prelude) return true;
    sy_binding *binding = sy_module_binding(
        builder->thread, sy_node_home(builder, node->children[0]), node->children[0]->name);
    if (!binding) builder->failed = true;
    const sy_binding *owner = binding ? binding->owner : NULL;
    return binding && (!owner || owner->module == builder->thread->engine->base);
}

/*
 * What `node` negates, or NULL. Branching on that directly lets inference
 * narrow the variables in it. A program may give `!` methods, so there this
 * holds only for an operand that is surely a Bool.
 */
static const sy_node *negated(sy_translator *translator, const sy_node *node) {
    if (calls_base(translator, node, "!==", 2))
        return SY_CALL_BUILTIN(translator->builder, node->position, IDENTICAL, node->children[1],
                               node->children[2]);
    if (!calls_base(translator, node, "!", 1)) return NULL;
    const sy_node *operand = node->children[1];
    bool is_bool =
        translator->builder->source->is_prelude || calls_base(translator, operand, "isa", 2) ||
        calls_base(translator, operand, "===", 2) || calls_base(translator, operand, "<:", 2);
    return is_bool ? operand : NULL;
}

/* Jumps to `label` if the condition comes out as `outcome`, and otherwise goes on. */
static void translate_test(sy_translator *translator, const sy_node *node, bool outcome,
                           sy_label *label) {
    if (!sy_builder_descend(translator->builder)) return;
    sy_position at = node->position;
    sy_label past = {0};
    const sy_node *opposite = negated(translator, node);
    if (opposite) {
        translate_test(translator, opposite, !outcome, label);
    } else if (node->kind == SY_NODE_AND || node->kind == SY_NODE_OR) {
        bool settling = node->kind == SY_NODE_OR;
        translate_test(translator, node->children[0], settling,
                       settling == outcome ? label : &past);
        translate_test(translator, node->children[1], outcome, label);
    } else if (node->kind == SY_NODE_BLOCK && node->count > 0) {
        for (uint32_t i = 0; i + 1 < node->count; i++)
            sy_translate(translator, node->children[i], SY_DISCARDED);
        translate_test(translator, node->children[node->count - 1], outcome, label);
    } else if (node->kind == SY_NODE_VALUE &&
               node->value.type == translator->builder->thread->known->boolean) {
        if (node->value.bits == outcome) jump(translator, at, label);
    } else {
        jump_unless(translator, at, sy_translate(translator, node, SY_ANYWHERE),
                    outcome ? &past : label);
        if (outcome) jump(translator, at, label);
    }
    sy_assembler_place(&translator->assembler, &past);
}

sy_operand sy_translate_conditional(sy_translator *translator, const sy_node *node,
                                    sy_destination to) {
    sy_position at = node->position;
    to = shared_destination(translator, to);
    sy_label end = {0};
    uint32_t next = 0;
    for (; next + 1 < node->count; next += 2) {
        sy_label otherwise = {0};
        translate_test(translator, node->children[next], node->kind == SY_NODE_OR, &otherwise);
        sy_translate(translator, node->children[next + 1], to);
        jump(translator, at, &end);
        /* With nothing to do otherwise, placing the end first saves that jump. */
        if (next + 2 == node->count && to == SY_DISCARDED)
            sy_assembler_place(&translator->assembler, &end);
        sy_assembler_place(&translator->assembler, &otherwise);
    }
    if (next < node->count)
        sy_translate(translator, node->children[next], to);
    else if (node->kind == SY_NODE_IF)
        translate_nothing(translator, at, to);
    else
        sy_translate_constant(
            translator, at, sy_any_bool(translator->builder->thread, node->kind == SY_NODE_OR), to);
    sy_assembler_place(&translator->assembler, &end);
    return to;
}

sy_operand sy_translate_loop(sy_translator *translator, const sy_node *node, sy_destination to) {
    sy_label again = {0}, end = {0};
    uint32_t head = sy_translate_head(translator, node, node->position);
    translator->loop_depth++;
    if (node->children[0]->kind != SY_NODE_ABSENT)
        translate_test(translator, node->children[0], false, &end);
    sy_translate(translator, node->children[1], SY_DISCARDED);
    if (node->children[2]->kind != SY_NODE_ABSENT)
        translate_test(translator, node->children[2], false, &again);
    else
        jump(translator, node->position, &again);
    translator->loop_depth--;
    sy_assembler_place_at(&translator->assembler, &again, head);
    sy_assembler_place(&translator->assembler, &end);
    return translate_nothing(translator, node->position, to);
}

sy_operand sy_translate_labeled(sy_translator *translator, const sy_node *node, sy_destination to) {
    enclosure labeled = {.outer = translator->enclosure, .exit = node->number};
    translator->enclosure = &labeled;
    sy_translate(translator, node->children[0], SY_DISCARDED);
    translator->enclosure = labeled.outer;
    sy_assembler_place(&translator->assembler, &labeled.label);
    return translate_nothing(translator, node->position, to);
}

sy_operand sy_translate_once(sy_translator *translator, const sy_node *node, sy_destination to) {
    sy_position at = node->position;
    sy_label first_time = {0}, end = {0};
    if (translator->loop_depth > 0) {
        sy_operand done = sy_assembler_variable(&translator->assembler, NULL);
        sy_statement is_done = {.opcode = SY_OP_IS_SET, .position = at};
        jump_unless(translator, at,
                    sy_translate_statement(translator, is_done, SY_OPERANDS(done), SY_ANYWHERE),
                    &first_time);
        jump(translator, at, &end);
        sy_assembler_place(&translator->assembler, &first_time);
        translate_nothing(translator, at, done);
    }
    sy_translate(translator, node->children[0], SY_DISCARDED);
    sy_assembler_place(&translator->assembler, &end);
    return translate_nothing(translator, at, to);
}

static void set_reason(sy_translator *translator, sy_position at, const enclosure *finally,
                       int reason) {
    sy_translate_move(translator, at, sy_translate_integer(translator, reason), finally->reason);
}

static sy_operand call_native(sy_translator *translator, sy_position at, const char *name,
                              const sy_operand *argument, sy_destination to) {
    sy_operand operands[] = {
        sy_translate(translator, sy_core_native(translator->builder, at, name), SY_ANYWHERE),
        argument ? *argument : 0};
    return sy_translate_statement(translator, (sy_statement){.opcode = SY_OP_CALL, .position = at},
                                  (sy_operands){operands, argument ? 2 : 1}, to);
}

static void leave_catch(sy_translator *translator, sy_position at, const enclosure *block) {
    call_native(translator, at, "leave_catch", &block->entered, SY_DISCARDED);
}

void sy_translate_leave_catches(sy_translator *translator, sy_position at, uint32_t count) {
    for (const enclosure *each = translator->enclosure; each && count > 0; each = each->outer)
        if (each->is_catch && --count == 0) leave_catch(translator, at, each);
}

void sy_translate_exit(sy_translator *translator, sy_position at, sy_exit exit,
                       sy_operand returned) {
    enclosure *target = translator->enclosure;
    uint32_t catches = 0;
    for (; target && !target->is_finally && (target->is_catch || target->exit != exit);
         target = target->outer)
        catches += target->is_catch;
    sy_translate_leave_catches(translator, at, catches);
    if (!target) {
        assert(exit == SY_EXIT_RETURN && "desugaring refuses a `break` outside a loop");
        sy_statement statement = {.opcode = SY_OP_RETURN, .target = SY_NO_TARGET, .position = at};
        sy_assembler_add(&translator->assembler, statement, SY_OPERANDS(returned));
        return;
    }
    if (target->is_finally) {
        if (exit == SY_EXIT_RETURN) sy_translate_move(translator, at, returned, target->returned);
        set_reason(translator, at, target, exit);
        target->is_passed[exit] = true;
    }
    jump(translator, at, &target->label);
}

/* Starts the handler of the statements from `first` up to `end`. Returns the exception. */
static sy_operand translate_catch(sy_translator *translator, sy_position at, uint32_t first,
                                  uint32_t end) {
    sy_assembler_guard(&translator->assembler, first, end);
    return sy_translate_statement(translator, (sy_statement){.opcode = SY_OP_CATCH, .position = at},
                                  (sy_operands){0}, SY_ANYWHERE);
}

/* A `catch` block, which is on the thread's exception stack until it is left in any way. */
static void translate_handler(sy_translator *translator, const sy_node *handler, sy_destination to,
                              sy_label *end) {
    sy_position at = handler->position;
    enclosure block = {.outer = translator->enclosure, .is_catch = true};
    block.entered = sy_translate_freeze(
        translator, at, call_native(translator, at, "enter_catch", NULL, SY_ANYWHERE));
    uint32_t first = sy_assembler_mark(&translator->assembler);
    translator->enclosure = &block;
    sy_translate(translator, handler, to);
    translator->enclosure = block.outer;
    uint32_t guarded_end = sy_assembler_mark(&translator->assembler);
    leave_catch(translator, at, &block);
    jump(translator, at, end);
    sy_operand escaping = translate_catch(translator, at, first, guarded_end);
    leave_catch(translator, at, &block);
    sy_translate_builtin(translator, at, SY_BUILTIN_RETHROW, SY_OPERANDS(escaping), to);
}

/* All of a TRY but its `finally`. */
static void translate_handled(sy_translator *translator, const sy_node *node, sy_destination to) {
    sy_assembler *assembler = &translator->assembler;
    const sy_node *handler = node->children[2], *otherwise = node->children[3];
    bool has_else = otherwise->kind != SY_NODE_ABSENT;
    uint32_t first = sy_assembler_mark(assembler);
    sy_translate(translator, node->children[0], has_else ? SY_DISCARDED : to);
    if (handler->kind == SY_NODE_ABSENT) return;
    uint32_t guarded_end = sy_assembler_mark(assembler);
    if (has_else) sy_translate(translator, otherwise, to);
    sy_label end = {0};
    jump(translator, node->position, &end);
    translator->temporaries[node->children[1]->number] =
        sy_translate_freeze(translator, node->position,
                            translate_catch(translator, node->position, first, guarded_end));
    translate_handler(translator, handler, to, &end);
    sy_assembler_place(assembler, &end);
}

static void resume(sy_translator *translator, sy_position at, const enclosure *finally,
                   int reason) {
    sy_label other = {0};
    sy_operands compared = SY_OPERANDS(finally->reason, sy_translate_integer(translator, reason));
    jump_unless(translator, at,
                sy_translate_builtin(translator, at, SY_BUILTIN_IDENTICAL, compared, SY_ANYWHERE),
                &other);
    if (reason == REASON_THROWN)
        sy_translate_builtin(translator, at, SY_BUILTIN_RETHROW, SY_OPERANDS(finally->exception),
                             SY_DISCARDED);
    else
        sy_translate_exit(translator, at, reason, finally->returned);
    sy_assembler_place(&translator->assembler, &other);
}

sy_operand sy_translate_try(sy_translator *translator, const sy_node *node, sy_destination to) {
    sy_assembler *assembler = &translator->assembler;
    sy_position at = node->position;
    if (node->children[4]->kind == SY_NODE_ABSENT) {
        to = shared_destination(translator, to);
        translate_handled(translator, node, to);
        return to;
    }
    enclosure finally = {.outer = translator->enclosure, .is_finally = true};
    finally.reason = sy_assembler_variable(assembler, NULL);
    finally.returned = sy_assembler_variable(assembler, NULL);
    finally.exception = sy_assembler_variable(assembler, NULL);
    sy_destination result = to == SY_DISCARDED ? to : sy_assembler_variable(assembler, NULL);
    uint32_t first = sy_assembler_mark(assembler);
    translator->enclosure = &finally;
    translate_handled(translator, node, result);
    translator->enclosure = finally.outer;
    uint32_t guarded_end = sy_assembler_mark(assembler);
    set_reason(translator, at, &finally, REASON_FINISHED);
    jump(translator, at, &finally.label);

    sy_translate_move(translator, at, translate_catch(translator, at, first, guarded_end),
                      finally.exception);
    set_reason(translator, at, &finally, REASON_THROWN);
    sy_assembler_place(assembler, &finally.label);
    sy_translate(translator, node->children[4], SY_DISCARDED);
    for (int reason = 0; reason <= REASON_THROWN; reason++)
        if (reason == REASON_THROWN || finally.is_passed[reason])
            resume(translator, at, &finally, reason);
    return sy_translate_move(translator, at, result, to);
}
