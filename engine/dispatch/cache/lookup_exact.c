/*
 * Answers a lookup whose signature is exact: with a method where the types settle
 * everything, and otherwise with a dispatcher.
 */
#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/rule/dispatcher.h"
#include "engine/dispatch/rule/keyword_methods.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/heap/throw.h"
#include "engine/object/module.h"
#include "engine/syntax/lower/generation.h"

static bool answer_with(sy_thread *thread, sy_lookup *lookup, sy_method *method,
                        const sy_type *const *statics) {
    sy_match *match = sy_heap_allocate(thread, sizeof *match);
    if (!match) return false;
    *match = (sy_match){method, lookup->signature, statics};
    lookup->matches = match;
    lookup->match_count = 1;
    lookup->is_total = true;
    return true;
}

/* Answers with a method that is made for this lookup. `origin` may be NULL. */
static bool answer_with_code(sy_thread *thread, sy_lookup *lookup, const sy_code *code,
                             sy_method *origin) {
    sy_method *method = sy_heap_allocate(thread, sizeof *method);
    if (!method) return false;
    sy_validity_start(&method->validity, SY_FACT_METHOD);
    method->signature = lookup->signature;
    method->code = code;
    method->name = code->name;
    method->is_prelude = !origin || origin->is_prelude;
    method->is_dispatcher = true;
    method->origin = origin ? origin : method;
    return answer_with(thread, lookup, method, NULL);
}

/* A generated function's stager runs the body for the call's types, if one can be had. */
static bool answer_with_winner(sy_thread *thread, sy_lookup *lookup, const sy_candidate *winner) {
    sy_generator *generator = winner->method->declaration->definition->generator;
    const sy_type *tuple = lookup->signature;
    const sy_code *body = NULL;
    if (generator) {
        /* A lookup must not throw. The call runs the generator again, and meets its error. */
        sy_quiet quiet = sy_quiet_begin(thread);
        body =
            sy_generator_body(thread, generator, tuple->data.parameters + 1, tuple->data.count - 1);
        sy_quiet_end(thread, quiet);
    }
    return body ? answer_with_code(thread, lookup, body, winner->method)
                : answer_with(thread, lookup, winner->method, winner->statics);
}

sy_generator *sy_method_generator(const sy_method *method) {
    const sy_declaration *origin = method->is_dispatcher ? method->origin->declaration : NULL;
    return origin ? origin->definition->generator : NULL;
}

/* One that enters no method of the user's is treated as the prelude's, and starts interpreted. */
static bool answer_with_dispatcher(sy_dispatcher *dispatcher, sy_lookup *lookup) {
    static const sy_source nowhere = {.name = "dispatch", .text = "", .is_prelude = true};
    sy_thread *thread = dispatcher->builder.thread;
    sy_method *origin = dispatcher->origin;
    const sy_code *model = origin ? origin->code : NULL;
    sy_code *code = &dispatcher->builder.code;
    code->name = origin ? origin->name : dispatcher->shape.types[0]->data.family->name;
    code->source = model ? model->source : &nowhere;
    code->module = model ? model->module : thread->engine->base;
    code->position = model ? model->position : (sy_position){1, 1};

    const sy_code *finished = sy_builder_finish(&dispatcher->builder);
    return finished && answer_with_code(thread, lookup, finished, origin);
}

/* The variables of a call are the callee, the arguments and, last, any keywords. */
static void read_call(sy_dispatcher *dispatcher, const sy_type *signature) {
    const sy_thread *thread = dispatcher->builder.thread;
    const sy_type *const *types = signature->data.parameters;
    sy_code *code = &dispatcher->builder.code;
    dispatcher->shape = (sy_call_shape){.count = signature->data.count, .types = types};
    code->has_keywords = signature->data.count >= 3 &&
                         types[0] == thread->engine->core.keyword_call.type &&
                         types[1]->data.family == thread->known->named_tuple_family;
    if (code->has_keywords)
        dispatcher->shape = (sy_call_shape){signature->data.count - 2, types + 2, NULL, types[1]};
    code->parameter_count = dispatcher->shape.count;
}

static void locate_keywords(sy_dispatcher *dispatcher) {
    sy_builder *builder = &dispatcher->builder;
    dispatcher->keywords = dispatcher->keyword_contents =
        builder->code.has_keywords
            ? (sy_operand)dispatcher->shape.count
            : sy_builder_constant(builder, builder->thread->engine->core.no_keywords);
}

/* `f(x; keywords...)` with no keywords at all is `f(x)`. */
static bool drop_empty_keywords(sy_dispatcher *dispatcher, sy_lookup *lookup) {
    sy_builder *builder = &dispatcher->builder;
    sy_operands call = {0};
    for (uint32_t i = 0; i < dispatcher->shape.count; i++)
        sy_builder_push(builder, &call, (sy_operand)i);
    sy_builder_return(builder, sy_builder_call(builder, call.items, call.count));
    return answer_with_dispatcher(dispatcher, lookup);
}

/* The candidates become the methods that a step's position names, in its order. */
static bool choose_remaining(sy_dispatcher *dispatcher) {
    sy_selection *selection = dispatcher->selection;
    if (!sy_selection_gather(selection, dispatcher->shape.types[0], NULL)) return false;
    sy_candidate *remaining =
        sy_heap_allocate(selection->thread, (dispatcher->place_count + 1) * sizeof *remaining);
    if (!remaining) return false;
    uint32_t count = 0, flags = 0;
    for (uint32_t i = 0; i < dispatcher->place_count; i++) {
        int64_t place = dispatcher->places[i];
        flags += place < 0;
        for (uint32_t k = 0; k < selection->count; k++) {
            if (selection->candidates[k].method->declaration->place !=
                (place < 0 ? -(uint64_t)place : (uint64_t)place))
                continue;
            remaining[count] = selection->candidates[k];
            remaining[count].passed_field = place < 0 ? flags : 0;
            if (!sy_selection_fit(selection, &remaining[count++], &dispatcher->shape)) return false;
            break;
        }
    }
    selection->candidates = remaining;
    selection->count = count;
    return true;
}

static bool is_settled_by_types(const sy_selection *selection) {
    if (selection->proto.method) return false;
    uint32_t deciding = selection->rule->make_chain && selection->count ? 1 : selection->count;
    for (uint32_t i = 0; i < deciding; i++)
        if (selection->candidates[i].test_count) return false;
    return true;
}

/* Whether a method can take the call's arguments as they are. */
static bool runs_directly(const sy_dispatcher *dispatcher, const sy_candidate *winner) {
    const sy_declaration *method = winner->method->declaration;
    return !winner->depth && !method->definition->delegates &&
           dispatcher->shape.count >= method->positional_count &&
           !(dispatcher->selection->rule->selects_by_shape && method->definition->keyword_count);
}

bool sy_resolve_exact(sy_selection *selection, sy_lookup *lookup) {
    sy_thread *thread = selection->thread;
    if (!lookup->signature->data.count) return true;
    sy_dispatcher dispatcher = {.builder = {.thread = thread}, .selection = selection};
    sy_call_shape *shape = &dispatcher.shape;
    read_call(&dispatcher, lookup->signature);
    if (shape->keywords == thread->engine->core.no_keywords.type)
        return drop_empty_keywords(&dispatcher, lookup);

    bool is_step = !shape->keywords && sy_is_chain_position(shape->types[0]);
    if (is_step) {
        shape->count = 0;
        if (!sy_step_read(&dispatcher, lookup->signature)) return false;
        if (!shape->count) return true;
    }
    if (!(sy_dispatcher_delegates(&dispatcher) ? choose_remaining(&dispatcher)
                                               : sy_selection_choose(selection, shape, lookup->as)))
        return false;
    if (lookup->as) selection->proto.method = NULL;

    if (shape->keywords && !is_step && !lookup->as && selection->rule == &sy_julia_rule) {
        bool intervenes;
        if (!sy_selection_add_keyword_methods(selection, lookup->signature, &intervenes))
            return false;
        lookup->is_ambiguous = intervenes && selection->count > 1;
        if (intervenes)
            return lookup->is_ambiguous ||
                   answer_with_winner(thread, lookup, selection->candidates);
    }

    bool must_open = false;
    if (selection->rule->has_containers && !dispatcher.is_opened &&
        !sy_step_find_containers(&dispatcher, shape->types, &must_open))
        return false;
    /* A step cannot carry the signature given to `invoke`. */
    if (must_open && lookup->as) return true;

    if (!is_step && !must_open && is_settled_by_types(selection)) {
        const sy_candidate *winner = sy_selection_winner(selection);
        lookup->is_ambiguous = !winner && selection->count;
        if (!winner || sy_declaration_lacks(winner->method->declaration, shape->keywords))
            return true;
        if (runs_directly(&dispatcher, winner)) return answer_with_winner(thread, lookup, winner);
    }

    if (!is_step) locate_keywords(&dispatcher);
    if (must_open)
        sy_step_forward(&dispatcher, dispatcher.stage, true);
    else if (selection->rule->make_chain)
        sy_dispatcher_chain(&dispatcher);
    else
        sy_dispatcher_contest(&dispatcher);
    return answer_with_dispatcher(&dispatcher, lookup);
}
