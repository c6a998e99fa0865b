/*
 * The code of a contest: the method that precedes each other applicable one runs.
 *
 * A method's *rivals* are those that it does not precede and that could apply along
 * with it. It wins when it applies and no rival does. Methods without rivals are
 * tried first; once past such a one the code knows that it does not apply, which
 * rids others of a rival. So `Is{0}`, `Is{1}` and `Int` become two compares.
 *
 * Invariant: each predicate runs at most once, before any method does, so that what
 * follows a method is settled by the original call.
 */
#include "engine/dispatch/rule/dispatcher.h"
#include "engine/dispatch/rule/rules.h"

typedef struct {
    const sy_candidate *candidate;
    sy_certainty applies; /* at the point that the code has reached */
    bool has_flag;        /* `flag` holds the answer; otherwise tests are made where needed */
    sy_operand flag;
    uint32_t *rivals; /* in ascending order */
    uint32_t rival_count, rival_capacity;
} contestant;

typedef struct {
    sy_dispatcher *dispatcher;
    sy_builder *builder;
    contestant *all;
    uint32_t count;
} contest;

static bool values_differ(const sy_type *a, const sy_type *b) {
    if (a->form != b->form) return false;
    if (a->form == SY_FORM_IS) return a != b;
    return a->form == SY_FORM_WITHIN &&
           (a->within.high < b->within.low || b->within.high < a->within.low);
}

/* Recognizes only the plainest cases; the others merely cost a test. */
static bool exclude_each_other(const contestant *left, const contestant *right) {
    const sy_declaration *a = left->candidate->method->declaration;
    const sy_declaration *b = right->candidate->method->declaration;
    for (uint32_t i = 1; i < a->required_count && i < b->required_count; i++)
        if (values_differ(a->types.parameters[i], b->types.parameters[i])) return true;
    return false;
}

static bool find_rivals(const contest *field, contestant *own) {
    sy_selection *selection = field->dispatcher->selection;
    for (uint32_t i = 0; i < field->count; i++) {
        const contestant *other = &field->all[i];
        if (other == own || exclude_each_other(own, other) ||
            selection->rule->precedes(&selection->query, own->candidate->method,
                                      other->candidate->method))
            continue;
        if (!sy_heap_reserve(selection->thread, &own->rivals, own->rival_count,
                             &own->rival_capacity, sizeof i))
            return false;
        own->rivals[own->rival_count++] = i;
        if (other->applies == SY_ALWAYS) break; /* it cannot win, whatever the rest do */
    }
    return true;
}

/* Whether some rival applies. */
static sy_certainty is_opposed(const contest *field, const contestant *own) {
    sy_certainty most = SY_NEVER;
    for (uint32_t i = 0; i < own->rival_count; i++)
        if (field->all[own->rivals[i]].applies > most) most = field->all[own->rivals[i]].applies;
    return most;
}

static void jump_unless_applies(const contest *field, const contestant *own, sy_label *label) {
    if (own->has_flag)
        sy_builder_jump_unless(field->builder, own->flag, label);
    else if (own->applies == SY_SOMETIMES)
        sy_dispatcher_test(field->dispatcher, own->candidate, label);
}

static void jump_if_applies(const contest *field, const contestant *own, sy_label *label) {
    if (own->applies == SY_NEVER) return;
    sy_label does_not = {0};
    jump_unless_applies(field, own, &does_not);
    sy_builder_jump(field->builder, label);
    sy_builder_place(field->builder, &does_not);
}

static sy_operand build_flag(const contest *field, const contestant *own) {
    if (own->has_flag) return own->flag;
    sy_builder *builder = field->builder;
    sy_operand flag = sy_builder_variable(builder);
    sy_label done = {0};
    sy_builder_move(builder, flag,
                    sy_builder_constant(builder, sy_any_bool(builder->thread, false)));
    jump_unless_applies(field, own, &done);
    sy_builder_move(builder, flag,
                    sy_builder_constant(builder, sy_any_bool(builder->thread, true)));
    sy_builder_place(builder, &done);
    return flag;
}

static bool has_other_arguments(const sy_dispatcher *dispatcher) {
    return dispatcher->mode == SY_MODE_OTHER || dispatcher->stage == SY_STAGE_HANDED;
}

/* Where a method wins its rivals do not apply, so only those that it precedes can follow it. */
static sy_followers find_followers(const contest *field, const contestant *winner) {
    sy_followers followers = {.stage = has_other_arguments(field->dispatcher) ? SY_STAGE_HANDED
                                                                              : SY_STAGE_ORIGINAL};
    for (uint32_t i = 0, rival = 0; i < field->count; i++) {
        const contestant *other = &field->all[i];
        if (rival < winner->rival_count && winner->rivals[rival] == i) {
            rival++;
        } else if (other != winner && other->applies != SY_NEVER &&
                   !exclude_each_other(winner, other)) {
            sy_operand flag = other->applies == SY_SOMETIMES ? build_flag(field, other) : 0;
            sy_dispatcher_follow(field->dispatcher, &followers, other->candidate,
                                 other->applies == SY_SOMETIMES ? &flag : NULL);
        }
    }
    return followers;
}

static void run(const contest *field, const contestant *winner) {
    sy_dispatcher *dispatcher = field->dispatcher;
    const sy_candidate *candidate = winner->candidate;
    const sy_declaration *method = candidate->method->declaration;
    if (candidate->misfit.reason != SY_REASON_NONE ||
        sy_declaration_lacks(method, dispatcher->shape.keywords)) {
        sy_dispatcher_fail(dispatcher, false);
        return;
    }
    sy_label unsuitable = {0};
    if (has_other_arguments(dispatcher)) sy_dispatcher_test(dispatcher, candidate, &unsuitable);
    sy_followers followers = {0};
    sy_filling filling = {0};
    if (sy_dispatcher_runs(dispatcher)) {
        if (method->definition->delegates) followers = find_followers(field, winner);
        filling = sy_dispatcher_fill(dispatcher, candidate, false);
    }
    sy_dispatcher_enter(dispatcher, candidate, &filling, &followers);
    if (sy_builder_place(field->builder, &unsuitable)) sy_dispatcher_fail(dispatcher, false);
}

/* Runs a method if it wins. False if it surely does, and the code is complete. */
static bool try_to_win(const contest *field, const contestant *own) {
    sy_label loses = {0};
    jump_unless_applies(field, own, &loses);
    for (uint32_t i = 0; i < own->rival_count; i++)
        jump_if_applies(field, &field->all[own->rivals[i]], &loses);
    run(field, own);
    return sy_builder_place(field->builder, &loses);
}

static bool try_all(const contest *field) {
    for (bool progressed = true; progressed;) {
        progressed = false;
        for (contestant *own = field->all; own < field->all + field->count; own++) {
            if (own->applies == SY_NEVER || is_opposed(field, own) != SY_NEVER) continue;
            if (!try_to_win(field, own)) return false;
            own->applies = SY_NEVER;
            progressed = true;
        }
    }
    for (const contestant *own = field->all; own < field->all + field->count; own++)
        if (own->applies != SY_NEVER && is_opposed(field, own) == SY_SOMETIMES &&
            !try_to_win(field, own))
            return false;
    return true;
}

/* With no winner, the call is ambiguous if anything applies. */
static void fail(const contest *field) {
    for (uint32_t i = 0; i < field->count; i++)
        if (field->all[i].applies == SY_ALWAYS) {
            sy_dispatcher_fail(field->dispatcher, true);
            return;
        }
    sy_label ambiguous = {0};
    for (uint32_t i = 0; i < field->count; i++)
        jump_if_applies(field, &field->all[i], &ambiguous);
    sy_dispatcher_fail(field->dispatcher, false);
    if (sy_builder_place(field->builder, &ambiguous)) sy_dispatcher_fail(field->dispatcher, true);
}

static void admit(const contest *field, contestant *own) {
    const sy_candidate *candidate = own->candidate;
    if (sy_dispatcher_delegates(field->dispatcher)) {
        own->has_flag = candidate->passed_field != 0;
        own->applies = own->has_flag ? SY_SOMETIMES : SY_ALWAYS;
        if (own->has_flag)
            own->flag =
                sy_builder_field(field->builder, field->dispatcher->passed,
                                 sy_any_integer(field->builder->thread, candidate->passed_field));
        return;
    }
    own->applies = candidate->test_count ? SY_SOMETIMES : SY_ALWAYS;
    for (uint32_t i = 0; i < candidate->test_count && !own->has_flag; i++)
        if (sy_type_has_predicate(candidate->tests[i].expected)) {
            own->flag = build_flag(field, own);
            own->has_flag = true;
        }
}

void sy_dispatcher_contest(sy_dispatcher *dispatcher) {
    const sy_selection *selection = dispatcher->selection;
    contest field = {dispatcher, &dispatcher->builder, NULL, selection->count};
    field.all = sy_heap_allocate(selection->thread, (field.count + 1) * sizeof *field.all);
    bool is_ready = field.all != NULL;
    for (uint32_t i = 0; is_ready && i < field.count; i++) {
        field.all[i].candidate = &selection->candidates[i];
        admit(&field, &field.all[i]);
    }
    for (uint32_t i = 0; is_ready && i < field.count; i++)
        is_ready = find_rivals(&field, &field.all[i]);
    if (!is_ready)
        dispatcher->builder.failed = true;
    else if (dispatcher->mode == SY_MODE_ASK || try_all(&field))
        fail(&field);
}
