/* Reads and writes steps: the calls that carry on a dispatch. dispatcher.h gives their form. */
#include <string.h>

#include "engine/dispatch/rule/dispatcher.h"
#include "engine/object/error.h"
#include "engine/object/module.h"

enum { POSITION, MODE, PASSED, CALLEE, KEYWORDS, FIRST_ARGUMENT };

/* As delegation.jl spells them. */
static const char *const stage_names[SY_STAGE_COUNT] = {"entry", "after_proto", "original",
                                                        "handed"};
static const char *const mode_names[SY_MODE_COUNT] = {"same", "other", "ask", "which"};

static bool is_prelude_type(const sy_type *type, const char *name) {
    type = sy_types_unwrap(type);
    return type->form == SY_FORM_DATA && type->data.family->flags & SY_FAMILY_PRELUDE &&
           !(type->data.family->flags & SY_FAMILY_FUNCTION) &&
           strcmp(type->data.family->name->text, name) == 0;
}

bool sy_is_chain_position(const sy_type *callee) {
    return is_prelude_type(callee, "ChainPosition");
}

/* The number of the name that a type's first parameter spells, or `count`. */
static unsigned find_name(sy_thread *thread, const sy_type *type, const char *const *names,
                          unsigned count) {
    sy_any name = sy_any_from_type(thread, type->data.parameters[0]);
    for (unsigned i = 0; name.type == thread->known->symbol && i < count; i++)
        if (strcmp(name.symbol->text, names[i]) == 0) return i;
    return count;
}

static bool read_places(sy_dispatcher *dispatcher, const sy_type *position) {
    sy_thread *thread = dispatcher->builder.thread;
    sy_any places = sy_any_from_type(thread, position->data.parameters[1]);
    if (!places.type) return false;
    bool is_tuple = places.type->data.family == thread->known->tuple_family;
    uint32_t count = dispatcher->place_count = is_tuple ? places.type->data.count : 0;
    dispatcher->places = sy_heap_allocate_bytes(thread, (count + 1) * sizeof(int64_t));
    for (uint32_t i = 0; dispatcher->places && i < count; i++)
        dispatcher->places[i] = sy_any_field(thread, places, i).integer;
    return dispatcher->places != NULL;
}

static bool read_call(sy_dispatcher *dispatcher, const sy_type *const *types, uint32_t count) {
    sy_thread *thread = dispatcher->builder.thread;
    uint32_t given = count - FIRST_ARGUMENT, keywords = KEYWORDS;
    if (dispatcher->is_opened) {
        if (given % 2 == 0) return true;
        given /= 2;
        keywords = FIRST_ARGUMENT + given;
    }
    if (types[keywords]->data.family != thread->known->named_tuple_family) return true;
    const sy_type **call = sy_heap_allocate(thread, (given + 1) * sizeof *call);
    if (!call) return false;
    call[0] = types[CALLEE];
    memcpy(call + 1, types + keywords + 1, given * sizeof *call);

    bool has_keywords = types[keywords] != thread->engine->core.no_keywords.type;
    dispatcher->shape =
        (sy_call_shape){given + 1, call, NULL, has_keywords ? types[keywords] : NULL};
    dispatcher->passed = PASSED;
    dispatcher->callee = CALLEE;
    dispatcher->keywords = KEYWORDS;
    dispatcher->arguments = FIRST_ARGUMENT - 1;
    dispatcher->keyword_contents = dispatcher->contents = (sy_operand)keywords;
    bool found;
    return !dispatcher->is_opened ||
           sy_step_find_containers(dispatcher, types + FIRST_ARGUMENT - 1, &found);
}

bool sy_step_read(sy_dispatcher *dispatcher, const sy_type *signature) {
    sy_thread *thread = dispatcher->builder.thread;
    const sy_type *const *types = signature->data.parameters;
    if (signature->data.count < FIRST_ARGUMENT || !is_prelude_type(types[MODE], "Val")) return true;
    dispatcher->stage = find_name(thread, types[POSITION], stage_names, SY_STAGE_COUNT);
    dispatcher->mode = find_name(thread, types[MODE], mode_names, SY_MODE_COUNT);
    if (dispatcher->stage == SY_STAGE_COUNT || dispatcher->mode == SY_MODE_COUNT) return true;
    dispatcher->is_opened = sy_any_from_type(thread, types[POSITION]->data.parameters[2]).bits;
    return read_places(dispatcher, types[POSITION]) &&
           read_call(dispatcher, types, signature->data.count);
}

bool sy_step_find_containers(sy_dispatcher *dispatcher, const sy_type *const *arguments,
                             bool *found) {
    sy_thread *thread = dispatcher->builder.thread;
    sy_query *query = &dispatcher->selection->query;
    sy_call_shape *shape = &dispatcher->shape;
    sy_any reference = sy_base_get(thread, "Ref");
    bool *containers = reference.type ? sy_heap_allocate_bytes(thread, shape->count) : NULL;
    if (!containers) return false;
    *found = false;
    for (uint32_t i = 1; i < shape->count; i++)
        *found |= containers[i] = sy_types_subtype(query, arguments[i], reference.as_type);
    const sy_type *values = shape->keywords ? shape->keywords->data.parameters[1] : NULL;
    for (uint32_t i = 0; values && i < values->data.count; i++)
        *found |= sy_types_subtype(query, values->data.parameters[i], reference.as_type);
    shape->containers = containers;
    return true;
}

/* The one instance of the prelude's `name{values...}`. */
static sy_operand build_singleton(sy_builder *builder, const char *name, const sy_any *values,
                                  uint32_t count) {
    sy_thread *thread = builder->thread;
    const sy_type *parameters[3];
    if (builder->failed) return 0;
    for (uint32_t i = 0; i < count; i++) {
        parameters[i] = values[i].type ? sy_any_to_parameter(thread, values[i]) : NULL;
        if (!parameters[i]) return sy_builder_constant(builder, SY_NO_VALUE);
    }
    sy_any head = sy_base_get(thread, name);
    if (!head.type) return sy_builder_constant(builder, SY_NO_VALUE);
    const sy_type *type = sy_types_apply(sy_thread_query(thread), head.as_type, parameters, count);
    return sy_builder_constant(builder,
                               type ? sy_any_singleton(thread, type) : sy_throw_fault(thread));
}

static sy_any symbol_value(sy_thread *thread, const char *name) {
    const sy_symbol *symbol = sy_symbol_make(thread, name, strlen(name));
    return symbol ? sy_any_symbol(thread, symbol) : SY_NO_VALUE;
}

sy_operand sy_builder_val(sy_builder *builder, sy_any value) {
    return build_singleton(builder, "Val", &value, 1);
}

static sy_operand build_position(sy_builder *builder, sy_stage stage, const sy_any *places,
                                 uint32_t count, bool is_opened) {
    sy_thread *thread = builder->thread;
    sy_any values[] = {symbol_value(thread, stage_names[stage]),
                       sy_any_tuple(thread, places, count), sy_any_bool(thread, is_opened)};
    return build_singleton(builder, "ChainPosition", values, 3);
}

static void push_call(sy_dispatcher *dispatcher, sy_operands *list) {
    sy_builder_push(&dispatcher->builder, list, dispatcher->callee);
    sy_builder_push(&dispatcher->builder, list, dispatcher->keywords);
    for (uint32_t i = 1; i < dispatcher->shape.count; i++)
        sy_builder_push(&dispatcher->builder, list, dispatcher->arguments + (sy_operand)i);
}

static void push_contents(sy_dispatcher *dispatcher, sy_operands *list) {
    sy_builder *builder = &dispatcher->builder;
    sy_operand keywords = dispatcher->keywords;
    if (dispatcher->shape.keywords)
        keywords = SY_BUILDER_CALL(builder, sy_builder_base(builder, "keyword_contents"), keywords);
    sy_builder_push(builder, list, keywords);
    for (uint32_t i = 1; i < dispatcher->shape.count; i++) {
        sy_operand argument = dispatcher->arguments + (sy_operand)i;
        if (dispatcher->shape.containers[i])
            argument = SY_BUILDER_CALL(builder, sy_builder_base(builder, "getindex"), argument);
        sy_builder_push(builder, list, argument);
    }
}

void sy_step_forward(sy_dispatcher *dispatcher, sy_stage stage, bool open) {
    sy_builder *builder = &dispatcher->builder;
    sy_thread *thread = builder->thread;
    uint32_t count = dispatcher->place_count;
    sy_any *places = sy_heap_allocate(thread, (count + 1) * sizeof *places);
    if (!places) {
        builder->failed = true;
        return;
    }
    for (uint32_t i = 0; i < count; i++)
        places[i] = sy_any_integer(thread, dispatcher->places[i]);
    sy_operands step = {0};
    sy_builder_push(builder, &step, build_position(builder, stage, places, count, open));
    sy_builder_push(builder, &step,
                    sy_builder_val(builder, symbol_value(thread, mode_names[dispatcher->mode])));
    sy_builder_push(builder, &step,
                    count ? dispatcher->passed : sy_builder_tuple(builder, NULL, 0));
    push_call(dispatcher, &step);
    if (open) push_contents(dispatcher, &step);
    sy_builder_return(builder, sy_builder_call(builder, step.items, step.count));
}

sy_operand sy_step_chain(sy_dispatcher *dispatcher, const sy_followers *followers) {
    sy_builder *builder = &dispatcher->builder;
    sy_operands chain = {0};
    sy_builder_push(
        builder, &chain,
        build_position(builder, followers->stage, followers->places, followers->count, false));
    sy_builder_push(builder, &chain,
                    sy_builder_tuple(builder, followers->passed.items, followers->passed.count));
    push_call(dispatcher, &chain);
    return sy_builder_tuple(builder, chain.items, chain.count);
}
