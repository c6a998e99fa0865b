/*
 * Translates `@label` and `@goto`, within the IR's rule that a loop is entered only at its head.
 *
 * A label is *direct* if every jump to it goes forward and enters no loop. A jump to any other
 * notes the label's number and goes back to the head of the function. From there the number leads
 * forward, through the head of each loop around the label.
 */
#include "engine/syntax/lower/translate.h"

/* A loop or a part of a `try`, within the others around it. */
typedef struct region {
    const struct region *outer;
    const sy_node *node;
    bool is_loop, has_finally, is_catch;
} region;

typedef struct {
    const sy_node *node; /* a LABEL or a GOTO */
    const region *within;
    bool is_direct;
    sy_label entry;
} mark;

typedef struct sy_labels {
    mark *marks; /* in the order of the code */
    uint32_t count;
    sy_operand wanted; /* the number of the label that control is on its way to, or 0 */
    sy_label restart;
} labels;

static void gather(sy_builder *builder, labels *all, const sy_node *node, const region *within) {
    if (node->kind == SY_NODE_LABEL || node->kind == SY_NODE_GOTO) {
        mark *marks = sy_builder_grow(builder, all->marks, all->count, sizeof *marks);
        if (!marks) return;
        all->marks = marks;
        marks[all->count++] = (mark){.node = node, .within = within, .is_direct = true};
    }
    if (node->kind == SY_NODE_CODE) return;
    bool is_loop = node->kind == SY_NODE_LOOP, is_try = node->kind == SY_NODE_TRY;
    const region *inner = within;
    for (uint32_t i = 0; i < node->count && sy_builder_descend(builder); i++) {
        if (is_try || (is_loop && i == 0)) {
            region *entered = sy_builder_allocate(builder, sizeof *entered);
            if (!entered) return;
            *entered = (region){within, node, is_loop,
                                is_try && i < 4 && node->children[4]->kind != SY_NODE_ABSENT,
                                is_try && i == 2};
            inner = entered;
        }
        gather(builder, all, node->children[i], inner);
    }
}

static mark *find_label(const labels *all, const sy_symbol *name) {
    for (uint32_t i = 0; all && i < all->count; i++)
        if (all->marks[i].node->kind == SY_NODE_LABEL && all->marks[i].node->name == name)
            return &all->marks[i];
    return NULL;
}

static bool lies_in(const mark *place, const region *outer) {
    for (const region *each = place->within; each; each = each->outer)
        if (each == outer) return true;
    return false;
}

static void check_jump(sy_builder *builder, const mark *jump, mark *label) {
    sy_position at = jump->node->position;
    label->is_direct &= jump < label;
    for (const region *each = label->within; each && !lies_in(jump, each); each = each->outer) {
        label->is_direct = false;
        if (!each->is_loop)
            sy_builder_fail(builder, at, "cannot goto label \"%s\" inside try/catch block",
                            label->node->name->text);
    }
    for (const region *each = jump->within; each && !lies_in(label, each); each = each->outer)
        if (each->has_finally)
            sy_builder_fail(builder, at, "goto from a try/finally block is not permitted");
}

/* Whether any label is not direct. */
static bool check_marks(sy_builder *builder, const labels *all) {
    bool needs_restart = false;
    for (uint32_t i = 0; i < all->count; i++) {
        const mark *each = &all->marks[i];
        mark *label = find_label(all, each->node->name);
        if (each->node->kind == SY_NODE_LABEL && label != each)
            sy_builder_fail(builder, each->node->position, "label \"%s\" defined multiple times",
                            each->node->name->text);
        if (each->node->kind != SY_NODE_GOTO || !label) continue;
        check_jump(builder, each, label);
        needs_restart |= !label->is_direct;
    }
    return needs_restart;
}

static sy_operand number_of(sy_translator *translator, const mark *label) {
    return sy_translate_integer(translator, label ? label - translator->labels->marks + 1 : 0);
}

/* Whether control passes the head of `loop`, or for NULL of the function, on its way to a label. */
static bool leads_to(const sy_node *loop, const mark *label) {
    const region *each = label->within;
    while (each && each->node != loop)
        each = each->outer;
    return label->node->kind == SY_NODE_LABEL && !label->is_direct && (each || !loop);
}

uint32_t sy_translate_head(sy_translator *translator, const sy_node *loop, sy_position at) {
    labels *all = translator->labels;
    sy_assembler *assembler = &translator->assembler;
    for (uint32_t i = 0; all && i < all->count; i++)
        if (leads_to(loop, &all->marks[i])) sy_assembler_place(assembler, &all->marks[i].entry);
    uint32_t head = sy_assembler_mark(assembler);
    for (uint32_t i = 0; all && i < all->count; i++) {
        if (!leads_to(loop, &all->marks[i])) continue;
        sy_label other = {0};
        sy_operands compared = SY_OPERANDS(all->wanted, number_of(translator, &all->marks[i]));
        sy_operand is_wanted =
            sy_translate_builtin(translator, at, SY_BUILTIN_IDENTICAL, compared, SY_ANYWHERE);
        sy_assembler_jump(assembler, &other, at, SY_OPERANDS(is_wanted));
        sy_assembler_jump(assembler, &all->marks[i].entry, at, (sy_operands){0});
        sy_assembler_place(assembler, &other);
    }
    return head;
}

void sy_translate_with_labels(sy_translator *translator, const sy_node *body) {
    sy_assembler *assembler = &translator->assembler;
    sy_position at = body->position;
    labels all = {0};
    gather(translator->builder, &all, body, NULL);
    translator->labels = &all;
    uint32_t head = 0;
    if (check_marks(translator->builder, &all)) {
        all.wanted = sy_assembler_variable(assembler, NULL);
        sy_translate_move(translator, at, number_of(translator, NULL), all.wanted);
        head = sy_translate_head(translator, NULL, at);
        translator->loop_depth++;
    }
    sy_translate(translator, body, SY_RETURNED);
    /* The one jump back comes last, so that the function's loop holds all the others whole. */
    sy_assembler_place(assembler, &all.restart);
    sy_assembler_jump(assembler, &all.restart, at, (sy_operands){0});
    sy_assembler_place_at(assembler, &all.restart, head);
    translator->labels = NULL;
}

sy_operand sy_translate_label(sy_translator *translator, const sy_node *node, sy_destination to) {
    mark *label = find_label(translator->labels, node->name);
    if (!label || label->node != node) {
        sy_builder_fail(translator->builder, node->position, "a label cannot stand here");
        return 0;
    }
    sy_assembler_place(&translator->assembler, &label->entry);
    if (!label->is_direct)
        sy_translate_move(translator, node->position, number_of(translator, NULL),
                          translator->labels->wanted);
    return sy_translate_constant(translator, node->position,
                                 sy_any_nothing(translator->builder->thread), to);
}

void sy_translate_goto(sy_translator *translator, const sy_node *node) {
    labels *all = translator->labels;
    mark *label = find_label(all, node->name);
    if (!label) {
        sy_builder_fail(translator->builder, node->position,
                        "label \"%s\" referenced but not defined", node->name->text);
        return;
    }
    const mark *jump = all->marks;
    while (jump->node != node)
        jump++;
    uint32_t catches = 0;
    for (const region *each = jump->within; each && !lies_in(label, each); each = each->outer)
        catches += each->is_catch;
    sy_translate_leave_catches(translator, node->position, catches);
    if (!label->is_direct)
        sy_translate_move(translator, node->position, number_of(translator, label), all->wanted);
    sy_assembler_jump(&translator->assembler, label->is_direct ? &label->entry : &all->restart,
                      node->position, (sy_operands){0});
}
