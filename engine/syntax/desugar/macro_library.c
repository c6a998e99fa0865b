/* The macros of Base, Printf and Test that come down to calls of the prelude's functions. */
#include <string.h>

#include "engine/syntax/desugar/macro.h"
#include "engine/syntax/parse/print.h"

/* Desugars a call of Base's `function` on arguments that are not desugared. */
static const sy_node *call_base(const sy_surroundings *context, sy_position at,
                                const char *function, sy_nodes arguments) {
    return sy_desugar(context, sy_node_call_base(context->builder, at, function, arguments));
}

static const sy_node *delay(sy_builder *builder, const sy_node *body) {
    const sy_node *parameters = sy_node_of(builder, SY_NODE_TUPLE, body->position, (sy_nodes){0});
    return SY_NODE(builder, LAMBDA, body->position, parameters, body);
}

static const sy_node *file_name(sy_builder *builder, sy_position at) {
    return sy_core_string(builder, at, builder->source->name);
}

static const sy_node *call_without_arguments(sy_builder *builder, const sy_node *function) {
    return sy_core_apply(builder, function->position, 0, function, (sy_nodes){0});
}

SY_EXPANDER(expand_call) {
    sy_nodes arguments = {0};
    sy_nodes_add_children(context->builder, &arguments, call, 0);
    return call_base(context, call->position, macro->function, arguments);
}

SY_EXPANDER(expand_assert) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *condition = sy_desugar(context, call->children[0]);
    const sy_node *message = call->count == 1
                                 ? sy_node_print(builder, call->children[0])
                                 : call_base(context, at, "string", SY_NODES(call->children[1]));
    return SY_NODE(
        builder, IF, at, condition, sy_core_nothing(builder, at),
        SY_CALL_BUILTIN(builder, at, THROW, SY_CALL_BASE(builder, at, "AssertionError", message)));
}

SY_EXPANDER(expand_show) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_nodes steps = {0};
    const sy_node *value = sy_core_nothing(builder, at);
    for (uint32_t i = 0; i < call->count; i++) {
        value = sy_core_hold(builder, &steps, sy_desugar(context, call->children[i]));
        sy_nodes_add(builder, &steps,
                     SY_CALL_BASE(builder, at, "println", sy_node_print(builder, call->children[i]),
                                  sy_core_string(builder, at, " = "),
                                  SY_CALL_BASE(builder, at, "repr", value)));
    }
    return sy_core_after(builder, steps, value);
}

/* @info message key=value... */
SY_EXPANDER(expand_log) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_nodes keywords = {0};
    for (uint32_t i = 1; i < call->count; i++)
        sy_nodes_add(builder, &keywords, sy_node_as_keyword(builder, call->children[i]));
    return call_base(context, at, "log_message",
                     SY_NODES(sy_core_quote(builder, sy_node_name(builder, at, macro->function)),
                              call->children[0],
                              sy_node_of(builder, SY_NODE_PARAMETERS, at, keywords)));
}

typedef struct {
    sy_nodes steps;
    const sy_node *value, *nanoseconds, *bytes;
} measurement;

static measurement measure(const sy_surroundings *context, const sy_node *call) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *clock = call_without_arguments(builder, sy_core_native(builder, at, "time_ns"));
    const sy_node *counter =
        call_without_arguments(builder, sy_core_native(builder, at, "allocated_bytes"));
    measurement taken = {0};
    const sy_node *bytes_before = sy_core_hold(builder, &taken.steps, counter);
    const sy_node *start = sy_core_hold(builder, &taken.steps, clock);
    taken.value =
        sy_core_hold(builder, &taken.steps, sy_desugar(context, call->children[call->count - 1]));
    taken.nanoseconds =
        sy_core_hold(builder, &taken.steps, SY_CALL_BUILTIN(builder, at, SUBTRACT, clock, start));
    taken.bytes = sy_core_hold(builder, &taken.steps,
                               SY_CALL_BUILTIN(builder, at, SUBTRACT, counter, bytes_before));
    return taken;
}

SY_EXPANDER(expand_elapsed) {
    measurement taken = measure(context, call);
    return sy_core_after(
        context->builder, taken.steps,
        SY_CALL_BASE(context->builder, call->position, "elapsed_seconds", taken.nanoseconds));
}

SY_EXPANDER(expand_allocated) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_nodes steps = {0};
    const sy_node *start = sy_core_hold(
        builder, &steps,
        call_without_arguments(builder, sy_core_native(builder, at, "begin_measuring")));
    sy_core_hold(builder, &steps, sy_desugar(context, call->children[call->count - 1]));
    return sy_core_after(builder, steps, SY_CALL_NATIVE(builder, at, "end_measuring", start));
}

SY_EXPANDER(expand_timed) {
    measurement taken = measure(context, call);
    return sy_core_after(context->builder, taken.steps,
                         SY_CALL_BASE(context->builder, call->position, "timed_result", taken.value,
                                      taken.nanoseconds, taken.bytes));
}

SY_EXPANDER(expand_time) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    measurement taken = measure(context, call);
    const sy_node *label =
        call->count == 2 ? sy_desugar(context, call->children[0]) : sy_core_nothing(builder, at);
    sy_nodes_add(builder, &taken.steps,
                 SY_CALL_BASE(builder, at, "report_time", label, taken.nanoseconds, taken.bytes));
    return sy_core_after(builder, taken.steps, taken.value);
}

typedef struct {
    sy_builder *builder;
    sy_nodes bindings;
} early_values;

/* In a task's expression, `$x` is the value that `x` has when the task is made. */
static const sy_node *bind_holes(void *data, const sy_node *node) {
    early_values *early = data;
    sy_builder *builder = early->builder;
    if (node->kind != SY_NODE_HOLE) return sy_node_map(builder, node, bind_holes, data);
    const sy_node *name = sy_core_hidden(builder, node->position);
    sy_nodes_add(builder, &early->bindings,
                 SY_NODE(builder, ASSIGN, node->position, name, node->children[0]));
    return name;
}

SY_EXPANDER(expand_task) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    early_values early = {.builder = builder};
    const sy_node *body = delay(builder, bind_holes(&early, call->children[0]));
    const sy_node *bindings = sy_node_of(builder, SY_NODE_BLOCK, at, early.bindings);
    return call_base(context, at, "Task", SY_NODES(SY_NODE(builder, LET, at, bindings, body)));
}

SY_EXPANDER(expand_async) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_nodes steps = {0};
    const sy_node *task = sy_core_hold(builder, &steps, expand_task(context, call, macro));
    if (context->tasks)
        sy_nodes_add(builder, &steps, SY_CALL_BASE(builder, at, "push!", context->tasks, task));
    return sy_core_after(builder, steps, SY_CALL_BASE(builder, at, "schedule", task));
}

SY_EXPANDER(expand_sync) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_surroundings inner = *context;
    inner.tasks = sy_core_hidden(builder, at);
    sy_nodes steps = {0};
    const sy_node *value = sy_core_hold(builder, &steps, sy_desugar(&inner, call->children[0]));
    sy_nodes_add(builder, &steps, SY_CALL_BASE(builder, at, "wait_for_tasks", inner.tasks));
    return SY_NODE(builder, LET, at, inner.tasks,
                   call_without_arguments(builder, sy_node_base(builder, at, "vect")),
                   sy_core_after(builder, steps, value));
}

/* @something a b: each is evaluated only if those before it gave `nothing`. */
SY_EXPANDER(expand_something) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *found = sy_core_nothing(builder, at);
    for (uint32_t i = call->count; i-- > 0;) {
        sy_nodes steps = {0};
        const sy_node *value =
            sy_core_hold(builder, &steps, sy_desugar(context, call->children[i]));
        const sy_node *is_nothing =
            SY_CALL_BUILTIN(builder, at, IDENTICAL, value, sy_core_nothing(builder, at));
        found = sy_core_after(builder, steps, SY_NODE(builder, IF, at, is_nothing, found, value));
    }
    return SY_CALL_BASE(builder, at, "something", found);
}

SY_EXPANDER(expand_evalpoly) {
    sy_nodes coefficients = {0};
    sy_nodes_add_children(context->builder, &coefficients, call, 1);
    return call_base(context, call->position, "evalpoly",
                     SY_NODES(call->children[0], sy_node_of(context->builder, SY_NODE_TUPLE,
                                                            call->position, coefficients)));
}

/* The function and then the arguments of the call that a macro stands before. */
static sy_nodes parts_of_call(sy_builder *builder, const sy_node *call) {
    const sy_node *subject = call->children[call->count - 1];
    sy_nodes parts = {0};
    if (subject->kind == SY_NODE_INDEX)
        sy_nodes_add(builder, &parts, sy_node_base(builder, call->position, "getindex"));
    else if (subject->kind != SY_NODE_CALL)
        sy_builder_fail(builder, call->position, "@%s needs a call", call->name->text);
    sy_nodes_add_children(builder, &parts, subject, 0);
    return parts;
}

/* @invokelatest f(x) and the like: `function(f, x)`. */
SY_EXPANDER(expand_indirect_call) {
    return call_base(context, call->position, macro->function,
                     parts_of_call(context->builder, call));
}

/* @which f(x) and the like: `function(f, argument_types(x))`. */
SY_EXPANDER(expand_inspection) {
    sy_builder *builder = context->builder;
    sy_nodes parts = parts_of_call(builder, call), positional = {0};
    if (builder->failed) return &sy_node_failed;
    for (uint32_t i = 1; i < parts.count; i++)
        if (parts.items[i]->kind != SY_NODE_KEYWORD && parts.items[i]->kind != SY_NODE_PARAMETERS)
            sy_nodes_add(builder, &positional, parts.items[i]);
    return SY_CALL_BASE(builder, call->position, macro->name, sy_desugar(context, parts.items[0]),
                        call_base(context, call->position, "argument_types", positional));
}

/* @invoke f(x::T, y): `invoke(f, Tuple{T, typeof(y)}, x, y)`. */
SY_EXPANDER(expand_invoke) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_nodes parts = parts_of_call(builder, call), steps = {0}, types = {0}, rest = {0},
             arguments = {0};
    if (builder->failed) return &sy_node_failed;
    sy_nodes_add(builder, &types, sy_node_base(builder, at, "Tuple"));
    for (uint32_t i = 1; i < parts.count; i++) {
        const sy_node *part = parts.items[i];
        if (part->kind == SY_NODE_DECLARE && part->children[0]->kind != SY_NODE_ABSENT) {
            sy_nodes_add(builder, &types, part->children[1]);
            part = part->children[0];
        } else if (part->kind != SY_NODE_KEYWORD && part->kind != SY_NODE_PARAMETERS) {
            part = sy_core_hold(builder, &steps, sy_desugar(context, part));
            sy_nodes_add(builder, &types,
                         sy_node_call(builder, sy_core_native(builder, at, "dispatch_type"),
                                      SY_NODES(part)));
        }
        sy_nodes_add(builder, &rest, part);
    }
    sy_nodes_add_all(builder, &arguments,
                     SY_NODES(parts.items[0], sy_node_of(builder, SY_NODE_CURLY, at, types)));
    sy_nodes_add_all(builder, &arguments, rest);
    return sy_core_after(builder, steps, call_base(context, at, "invoke", arguments));
}

/* The Base function that runs a test, as its options `broken = flag` and `skip = flag` choose. */
static const sy_node *choose_runner(sy_builder *builder, const sy_node *option,
                                    const sy_node *otherwise) {
    const char *runner = sy_node_is_name(option->children[0], "broken") ? "run_broken_test"
                         : sy_node_is_name(option->children[0], "skip") ? "skip_test"
                                                                        : NULL;
    if (!runner) return NULL;
    return SY_NODE(builder, IF, option->position, option->children[1],
                   sy_node_base(builder, option->position, runner), otherwise);
}

/* `a < b` or `a < b < c`, with each operand reported to `notes` after the operator before it. */
static const sy_node *note_operands(sy_builder *builder, const sy_node *condition,
                                    const sy_node *notes) {
    bool is_chain = condition->kind == SY_NODE_COMPARISON;
    bool is_infix = condition->kind == SY_NODE_CALL && (condition->flags & SY_NODE_OPERATOR) &&
                    condition->count == 3;
    if (!is_chain && !is_infix) return condition;
    const sy_node *noted = condition;
    for (uint32_t i = is_chain ? 0 : 1; i < condition->count; i += is_chain ? 2 : 1) {
        const sy_node *operand = condition->children[i];
        if (operand->kind == SY_NODE_SPLAT) return condition;
        const sy_node *sign =
            i < 2 ? sy_core_string(builder, operand->position, "")
                  : sy_node_print(builder, condition->children[is_chain ? i - 1 : 0]);
        const sy_node *place = sy_core_integer(builder, operand->position, i);
        noted = sy_node_with_child(builder, noted, i,
                                   sy_node_call_base(builder, operand->position, "note_operand",
                                                     SY_NODES(notes, place, sign, operand)));
    }
    return noted;
}

/* @test condition option=value..., where any other option is a keyword of the condition's call. */
SY_EXPANDER(expand_test) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *notes = sy_core_hidden(builder, at);
    const sy_node *condition = note_operands(builder, call->children[0], notes);
    const sy_node *runner = sy_node_base(builder, at, macro->function);
    for (uint32_t i = 1; i < call->count; i++) {
        const sy_node *option = sy_node_as_keyword(builder, call->children[i]);
        const sy_node *chosen =
            option->kind == SY_NODE_KEYWORD ? choose_runner(builder, option, runner) : NULL;
        if (chosen) {
            runner = chosen;
        } else if (option->kind == SY_NODE_KEYWORD && condition->kind == SY_NODE_CALL) {
            sy_nodes parts = {0};
            sy_nodes_add_children(builder, &parts, condition, 0);
            sy_nodes_add(builder, &parts, option);
            condition = sy_node_make(builder, condition, parts.items, parts.count);
        } else {
            return sy_builder_fail(builder, option->position,
                                   "@%s takes only `keyword = value`, after a call", macro->name);
        }
    }
    const sy_node *body =
        SY_NODE(builder, LAMBDA, at, SY_NODE(builder, TUPLE, at, notes), condition);
    return sy_desugar(
        context,
        sy_node_call(builder, runner,
                     SY_NODES(body, sy_node_print(builder, call->children[0]),
                              file_name(builder, at), sy_core_integer(builder, at, at.line))));
}

SY_EXPANDER(expand_test_throws) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *subject = call->children[1];
    return call_base(context, at, "run_throws_test",
                     SY_NODES(call->children[0], delay(builder, subject),
                              sy_node_print(builder, subject), file_name(builder, at),
                              sy_core_integer(builder, at, at.line)));
}

/* The body stays in line, not in a closure, so that at top level it may define types. */
static const sy_node *test_set(sy_builder *builder, sy_position at, const sy_node *description,
                               const sy_node *body) {
    const sy_node *set = sy_core_hidden(builder, at), *exception = sy_core_hidden(builder, at);
    const sy_node *start = sy_node_call_base(builder, at, "start_testset", SY_NODES(description));
    const sy_node *guarded =
        SY_NODE(builder, TRY, at, body, exception,
                sy_node_call_base(builder, at, "fail_testset", SY_NODES(set, exception)),
                &sy_node_absent, sy_node_call_base(builder, at, "finish_testset", SY_NODES(set)));
    return SY_NODE(builder, LET, at,
                   SY_NODE(builder, BLOCK, at, SY_NODE(builder, ASSIGN, at, set, start)),
                   SY_NODE(builder, BLOCK, at, guarded, set));
}

/* @testset [options] [description] block, or one set for each turn of a `for` */
SY_EXPANDER(expand_testset) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *description = sy_core_string(builder, at, "test set");
    for (uint32_t i = 0; i + 1 < call->count; i++)
        if (call->children[i]->kind != SY_NODE_ASSIGN) description = call->children[i];
    const sy_node *subject = call->children[call->count - 1];
    bool is_loop = subject->kind == SY_NODE_FOR;
    const sy_node *set =
        test_set(builder, at, description, is_loop ? subject->children[1] : subject);
    return sy_desugar(context, is_loop ? sy_node_with_child(builder, subject, 1, set) : set);
}

SY_EXPANDER(expand_raw) {
    return sy_desugar(context, call->children[0]);
}

SY_EXPANDER(expand_module) {
    return sy_core_module(context->builder, call->position);
}

SY_EXPANDER(expand_line) {
    return sy_core_integer(context->builder, call->position, call->position.line);
}

SY_EXPANDER(expand_file) {
    return file_name(context->builder, call->position);
}

SY_EXPANDER(expand_folder) {
    const char *name = context->builder->source->name, *slash = strrchr(name, '/');
    sy_text folder = {.thread = context->builder->thread};
    if (slash)
        sy_text_append(&folder, name, slash == name ? 1 : (size_t)(slash - name));
    else
        sy_text_add(&folder, ".");
    return sy_node_text(context->builder, call->position, &folder);
}

const sy_macro sy_library_macros[] = {
    {"assert", 1, SY_MANY, expand_assert, NULL, 0},
    {"show", 0, SY_MANY, expand_show, NULL, 0},
    {"printf", 1, SY_MANY, expand_call, "print_formatted", 0},
    {"sprintf", 1, SY_MANY, expand_call, "format_string", 0},
    {"info", 1, SY_MANY, expand_log, "Info", 0},
    {"warn", 1, SY_MANY, expand_log, "Warning", 0},
    {"error", 1, SY_MANY, expand_log, "Error", 0},
    {"elapsed", 1, 1, expand_elapsed, NULL, 0},
    {"allocated", 1, 1, expand_allocated, NULL, 0},
    {"timed", 1, 1, expand_timed, NULL, 0},
    {"time", 1, 2, expand_time, NULL, 0},
    {"task", 1, 1, expand_task, NULL, 0},
    {"async", 1, 1, expand_async, NULL, 0},
    {"sync", 1, 1, expand_sync, NULL, 0},
    {"something", 0, SY_MANY, expand_something, NULL, 0},
    {"evalpoly", 2, SY_MANY, expand_evalpoly, NULL, 0},
    {"invoke", 1, 1, expand_invoke, NULL, 0},
    {"invokelatest", 1, 1, expand_indirect_call, "invokelatest", 0},
    {"which", 1, 1, expand_inspection, NULL, 0},
    {"code_typed", 1, 1, expand_inspection, NULL, 0},
    {"code_llvm", 1, 1, expand_inspection, NULL, 0},
    {"code_native", 1, 1, expand_inspection, NULL, 0},
    {"test", 1, SY_MANY, expand_test, "run_test", 0},
    {"test_broken", 1, SY_MANY, expand_test, "run_broken_test", 0},
    {"test_skip", 1, SY_MANY, expand_test, "skip_test", 0},
    {"test_throws", 2, 2, expand_test_throws, NULL, 0},
    {"testset", 1, SY_MANY, expand_testset, NULL, 0},
    {"inferred", 1, 1, expand_indirect_call, "check_inferred", 0},
    {"big_str", 1, 1, expand_call, "big_literal", 0},
    {"b_str", 1, 1, expand_call, "codeunits", 0},
    {"MIME_str", 1, 1, expand_call, "mime_type", 0},
    {"raw_str", 1, 1, expand_raw, NULL, 0},
    {"__MODULE__", 0, 0, expand_module, NULL, 0},
    {"__LINE__", 0, 0, expand_line, NULL, 0},
    {"__FILE__", 0, 0, expand_file, NULL, 0},
    {"__DIR__", 0, 0, expand_folder, NULL, 0},
    {0},
};
