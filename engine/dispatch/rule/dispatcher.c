/* The pieces of a dispatcher's code that all rules share: tests, defaults, entering and failing. */
#include "engine/dispatch/rule/dispatcher.h"

#include "engine/dispatch/rule/rules.h"
#include "engine/object/family.h"

static void test_value(sy_dispatcher *dispatcher, sy_operand value, const sy_type *known,
                       const sy_type *expected, sy_label *fails);

static void test_members(sy_dispatcher *dispatcher, sy_operand value, const sy_type *known,
                         const sy_type *expected, sy_label *fails) {
    sy_builder *builder = &dispatcher->builder;
    sy_label passes = {0};
    for (uint32_t i = 0; i < expected->join.count; i++) {
        const sy_type *member = expected->join.members[i];
        if (sy_certainty_of(&dispatcher->selection->query, known, member) == SY_NEVER) continue;
        sy_label next = {0};
        test_value(dispatcher, value, known, member, &next);
        sy_builder_jump(builder, &passes);
        sy_builder_place(builder, &next);
    }
    sy_builder_jump(builder, fails);
    sy_builder_place(builder, &passes);
}

/* Predicates become plain calls, which the compiler can inline. Types have a limited depth. */
static void test_value(sy_dispatcher *dispatcher, sy_operand value, const sy_type *known,
                       const sy_type *expected, sy_label *fails) {
    sy_builder *builder = &dispatcher->builder;
    sy_certainty certainty = sy_certainty_of(&dispatcher->selection->query, known, expected);
    if (certainty == SY_NEVER) sy_builder_jump(builder, fails);
    if (certainty != SY_SOMETIMES) return;
    if (expected->form == SY_FORM_SUBSET) {
        test_value(dispatcher, value, known, expected->subset.base, fails);
        sy_operand predicate = sy_builder_constant(builder, sy_subset_predicate(expected));
        sy_builder_jump_unless(builder, SY_BUILDER_CALL(builder, predicate, value), fails);
    } else if (expected->form == SY_FORM_UNION && expected->flags & SY_TYPE_VALUE_DEPENDENT) {
        test_members(dispatcher, value, known, expected, fails);
    } else {
        sy_operand isa = sy_builder_builtin(builder, SY_BUILTIN_ISA);
        sy_operand holds = SY_BUILDER_CALL(builder, isa, value, sy_builder_type(builder, expected));
        sy_builder_jump_unless(builder, holds, fails);
    }
}

static sy_operand keyword_value(sy_dispatcher *dispatcher, const sy_symbol *name) {
    sy_builder *builder = &dispatcher->builder;
    return sy_builder_field(builder, dispatcher->keyword_contents,
                            sy_any_symbol(builder->thread, name));
}

void sy_dispatcher_test(sy_dispatcher *dispatcher, const sy_candidate *candidate, sy_label *fails) {
    for (uint32_t i = 0; i < candidate->test_count; i++) {
        const sy_demand *test = &candidate->tests[i];
        sy_operand value = test->keyword ? keyword_value(dispatcher, test->keyword)
                                         : dispatcher->contents + (sy_operand)test->position;
        test_value(dispatcher, value, test->known, test->expected, fails);
    }
}

static void push_all(sy_builder *builder, sy_operands *list, const sy_operands *more) {
    for (uint32_t i = 0; i < more->count; i++)
        sy_builder_push(builder, list, more->items[i]);
}

/* A variable that the call leaves undefined takes the type of the default in `x::T = default`. */
static sy_operand build_static(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                               const sy_filling *filling, uint32_t index) {
    sy_builder *builder = &dispatcher->builder;
    if (candidate->statics[index]) return sy_builder_type(builder, candidate->statics[index]);
    const sy_declaration *method = candidate->method->declaration;
    for (uint32_t i = dispatcher->shape.count;
         i < method->positional_count && i < filling->positional.count; i++)
        if (method->types.parameters[i] == method->types.variables[index])
            return SY_BUILDER_CALL(builder, sy_builder_builtin(builder, SY_BUILTIN_TYPEOF),
                                   filling->positional.items[i]);
    return sy_builder_unset(builder);
}

static void push_statics(sy_dispatcher *dispatcher, sy_operands *list,
                         const sy_candidate *candidate, const sy_filling *filling) {
    for (uint32_t i = 0; i < candidate->method->declaration->types.variable_count; i++)
        sy_builder_push(&dispatcher->builder, list,
                        build_static(dispatcher, candidate, filling, i));
}

/* A default is computed from all that has been filled in before it. */
static sy_operand build_default(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                                const sy_code *fill, const sy_filling *filling) {
    sy_builder *builder = &dispatcher->builder;
    sy_operands inputs = {0};
    push_all(builder, &inputs, &filling->positional);
    push_all(builder, &inputs, &filling->named);
    push_statics(dispatcher, &inputs, candidate, filling);
    return sy_builder_enter(builder, sy_method_part(builder->thread, candidate->method, fill),
                            &inputs);
}

static void fill_positional(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                            sy_filling *filling) {
    sy_builder *builder = &dispatcher->builder;
    const sy_declaration *method = candidate->method->declaration;
    sy_operand value = dispatcher->callee;
    for (uint32_t i = 0; i < candidate->depth; i++)
        value = sy_builder_field(builder, value, sy_any_integer(builder->thread, 1));
    sy_builder_push(builder, &filling->positional, value);

    for (uint32_t i = 1; i < method->positional_count; i++) {
        if (i >= dispatcher->shape.count)
            value =
                build_default(dispatcher, candidate,
                              method->definition->defaults[i - method->required_count], filling);
        else if (sy_declaration_is_writable(builder->thread->known, method, i))
            value = dispatcher->arguments + (sy_operand)i;
        else
            value = dispatcher->contents + (sy_operand)i;
        sy_builder_push(builder, &filling->positional, value);
    }
    if (!method->rest) return;
    sy_operands rest = {0};
    for (uint32_t i = method->positional_count; i < dispatcher->shape.count; i++)
        sy_builder_push(builder, &rest, dispatcher->contents + (sy_operand)i);
    sy_builder_push(builder, &filling->positional,
                    sy_builder_tuple(builder, rest.items, rest.count));
}

static bool is_passed(const sy_dispatcher *dispatcher, const sy_keyword *keyword) {
    const sy_type *keywords = dispatcher->shape.keywords;
    return keywords && sy_field_index(keywords, keyword->name) >= 0;
}

static void fill_keywords(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                          sy_filling *filling) {
    sy_builder *builder = &dispatcher->builder;
    const sy_declaration *method = candidate->method->declaration;
    const sy_keyword *keywords = method->definition->keywords;
    /* The method itself fills in those after the last that has a type to be tested for. */
    uint32_t count = method->definition->keyword_count;
    while (count && (is_passed(dispatcher, &keywords[count - 1]) ||
                     method->types.keywords[count - 1] == builder->thread->known->any))
        count--;
    for (uint32_t i = 0; i < count; i++) {
        sy_operand value;
        if (is_passed(dispatcher, &keywords[i])) {
            value = keyword_value(dispatcher, keywords[i].name);
        } else {
            value = build_default(dispatcher, candidate, keywords[i].fill, filling);
            sy_operand name =
                sy_builder_val(builder, sy_any_symbol(builder->thread, keywords[i].name));
            filling->keywords = SY_BUILDER_CALL(builder, sy_builder_base(builder, "with_keyword"),
                                                filling->keywords, name, value);
        }
        sy_builder_push(builder, &filling->named, value);
    }
}

sy_filling sy_dispatcher_fill(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                              bool checked) {
    sy_filling filling = {.keywords = dispatcher->keyword_contents};
    fill_positional(dispatcher, candidate, &filling);
    if (checked) fill_keywords(dispatcher, candidate, &filling);
    return filling;
}

void sy_dispatcher_test_defaults(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                                 const sy_filling *filling, sy_label *fails) {
    if (dispatcher->builder.failed) return;
    const sy_declaration *method = candidate->method->declaration;
    sy_query *query = &dispatcher->selection->query;
    for (uint32_t i = dispatcher->shape.count; i < method->positional_count; i++)
        test_value(dispatcher, filling->positional.items[i], query->known->any,
                   sy_candidate_type(query, candidate, method->types.parameters[i]), fails);
    for (uint32_t i = 0; i < filling->named.count; i++)
        if (!is_passed(dispatcher, &method->definition->keywords[i]))
            test_value(dispatcher, filling->named.items[i], query->known->any,
                       sy_candidate_type(query, candidate, method->types.keywords[i]), fails);
}

void sy_dispatcher_follow(sy_dispatcher *dispatcher, sy_followers *followers,
                          const sy_candidate *candidate, const sy_operand *passed) {
    sy_builder *builder = &dispatcher->builder;
    sy_thread *thread = builder->thread;
    if (!sy_heap_reserve(thread, &followers->places, followers->count, &followers->capacity,
                         sizeof(sy_any))) {
        builder->failed = true;
        return;
    }
    int64_t place = (int64_t)candidate->method->declaration->place;
    followers->places[followers->count++] = sy_any_integer(thread, passed ? -place : place);
    if (passed) sy_builder_push(builder, &followers->passed, *passed);
}

void sy_dispatcher_answer(sy_dispatcher *dispatcher, sy_any value) {
    sy_builder_return(&dispatcher->builder, sy_builder_constant(&dispatcher->builder, value));
}

/* The compiler cannot ENTER a method written in C, so a native calls it. */
static sy_operand call_foreign(sy_dispatcher *dispatcher, sy_method *method,
                               const sy_filling *filling) {
    sy_builder *builder = &dispatcher->builder;
    sy_operands call = {0};
    sy_builder_push(builder, &call, sy_builder_native(builder, "call_foreign"));
    sy_builder_push(builder, &call,
                    sy_builder_constant(builder, sy_method_value(builder->thread, method)));
    uint32_t fixed = method->declaration->positional_count;
    for (uint32_t i = 0; i < dispatcher->shape.count && !builder->failed; i++)
        sy_builder_push(builder, &call,
                        i < fixed ? filling->positional.items[i]
                                  : dispatcher->contents + (sy_operand)i);
    sy_operand result = sy_builder_call(builder, call.items, call.count);
    sy_operand typeassert = sy_builder_builtin(builder, SY_BUILTIN_TYPEASSERT);
    return SY_BUILDER_CALL(builder, typeassert, result,
                           sy_builder_type(builder, method->foreign->result));
}

void sy_dispatcher_enter(sy_dispatcher *dispatcher, const sy_candidate *candidate,
                         const sy_filling *filling, const sy_followers *followers) {
    sy_builder *builder = &dispatcher->builder;
    sy_method *method = candidate->method;
    if (!sy_dispatcher_runs(dispatcher)) {
        sy_dispatcher_answer(dispatcher, dispatcher->mode == SY_MODE_ASK
                                             ? sy_any_bool(builder->thread, true)
                                             : sy_method_value(builder->thread, method));
        return;
    }
    if (!dispatcher->origin || dispatcher->origin->is_prelude) dispatcher->origin = method;
    if (!method->code) {
        sy_builder_return(builder, call_foreign(dispatcher, method, filling));
        return;
    }
    sy_operands inputs = {0};
    push_all(builder, &inputs, &filling->positional);
    if (method->code->has_keywords) sy_builder_push(builder, &inputs, filling->keywords);
    push_statics(dispatcher, &inputs, candidate, filling);
    if (method->declaration->definition->delegates)
        sy_builder_push(builder, &inputs, sy_step_chain(dispatcher, followers));
    if (dispatcher->selection->rule->selects_by_shape)
        method = sy_method_unchecked(builder->thread, method);
    sy_builder_return(builder, sy_builder_enter(builder, method, &inputs));
}

void sy_dispatcher_fail(sy_dispatcher *dispatcher, bool is_ambiguous) {
    sy_builder *builder = &dispatcher->builder;
    sy_call_failure failure = is_ambiguous ? SY_FAILURE_AMBIGUOUS : SY_FAILURE_NO_MATCH;
    if (sy_dispatcher_delegates(dispatcher))
        failure = is_ambiguous ? SY_FAILURE_AMBIGUOUS_NEXT : SY_FAILURE_NO_NEXT;
    sy_any code = sy_any_integer(builder->thread, failure);
    if (!sy_dispatcher_runs(dispatcher)) {
        /* That the next method is ambiguous means that some are left. */
        sy_any is_left = sy_any_bool(builder->thread, failure == SY_FAILURE_AMBIGUOUS_NEXT);
        sy_dispatcher_answer(dispatcher, dispatcher->mode == SY_MODE_ASK ? is_left : code);
        return;
    }
    sy_operands call = {0};
    sy_builder_push(builder, &call, sy_builder_native(builder, "method_error"));
    sy_builder_push(builder, &call, sy_builder_constant(builder, code));
    sy_builder_push(builder, &call, dispatcher->keywords);
    sy_builder_push(builder, &call, dispatcher->callee);
    for (uint32_t i = 1; i < dispatcher->shape.count; i++)
        sy_builder_push(builder, &call, dispatcher->arguments + (sy_operand)i);
    sy_operand error = sy_builder_call(builder, call.items, call.count);
    sy_builder_return(
        builder, SY_BUILDER_CALL(builder, sy_builder_builtin(builder, SY_BUILTIN_THROW), error));
}
