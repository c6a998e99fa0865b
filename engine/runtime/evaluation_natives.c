/* The natives behind `eval`, `macroexpand`, `@generated`, `gensym` and `Meta.parse`. The prelude
 * checks types. */
#include "engine/object/arguments.h"
#include "engine/object/state.h"
#include "engine/object/world.h"
#include "engine/runtime/builtins.h"
#include "engine/runtime/error_report.h"
#include "engine/runtime/interpreter.h"
#include "engine/syntax/desugar/quotation.h"
#include "engine/syntax/expand/expand.h"
#include "engine/syntax/lower/generation.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/limits.h"
#include "engine/syntax/parse/parser.h"

/* (module, quotation) -> the value of the kept tree */
static SY_DEFINE_NATIVE(run_quotation) {
    sy_builder builder = {.thread = thread, .module = arguments[0].pointer};
    const sy_code *code =
        sy_lower_tree(&builder, sy_quotation_open(&builder, arguments[1].pointer));
    return code ? sy_run_top_level(thread, code) : SY_NO_VALUE;
}

/* (module, code) */
static SY_DEFINE_NATIVE(evaluate) {
    if (arguments[0].pointer != thread->engine->base &&
        !sy_generator_forbid(thread, "eval cannot be used in a generated function"))
        return SY_NO_VALUE;
    const sy_code *code = sy_lower_data(thread, arguments[0].pointer, arguments[1]);
    return code ? sy_run_top_level(thread, code) : SY_NO_VALUE;
}

/* (module, code): throws what `eval` would before it ran anything */
static SY_DEFINE_NATIVE(check_lowering) {
    return sy_lower_data(thread, arguments[0].pointer, arguments[1]) ? sy_any_nothing(thread)
                                                                     : SY_NO_VALUE;
}

/* (generator, function), once its method is defined */
static SY_DEFINE_NATIVE(start_generator) {
    sy_generator *generator = arguments[0].pointer;
    if (sy_layout_known(arguments[1].type)->field_count)
        return sy_throw_message(thread, "ErrorException",
                                "the generator of %s cannot use a local variable from outside it",
                                generator->header.name->text);
    sy_thread_lock(thread);
    generator->function = arguments[1];
    if (!generator->world)
        generator->world =
            generator->header.source->is_prelude ? SY_FIRST_WORLD : sy_world_newest(thread);
    sy_thread_unlock(thread);
    return sy_any_nothing(thread);
}

/* (generator, arguments...): what a stager does if its lookup got no body */
static SY_DEFINE_NATIVE(run_generator) {
    sy_any *inputs = sy_heap_allocate(thread, (count + 1) * sizeof *inputs);
    const sy_type **types = inputs ? sy_heap_allocate(thread, count * sizeof *types) : NULL;
    for (uint32_t i = 0; types && i < count; i++) {
        inputs[i] = arguments[i];
        types[i] = sy_any_dispatch_type(thread, arguments[i]);
        if (!types[i]) return SY_NO_VALUE;
    }
    if (!types) return SY_NO_VALUE;
    sy_thread_lock(thread);
    const sy_code *body = sy_generator_body(thread, arguments[0].pointer, types + 1, count - 1);
    sy_thread_unlock(thread);
    if (!body) return SY_NO_VALUE;
    uint32_t last = body->parameter_count - 1;
    if (body->has_rest) inputs[last] = sy_any_tuple(thread, arguments + last, count - last);
    return inputs[last].type ? sy_interpret(thread, body, inputs) : SY_NO_VALUE;
}

/* (module, code, is_recursive) */
SY_DEFINE_DEEP_NATIVE(expand_macros) {
    sy_builder builder = {.thread = thread, .module = arguments[0].pointer};
    sy_syntax syntax;
    if (!sy_syntax_open(&syntax, &builder, sy_node_datum(&builder, arguments[1])->position))
        return SY_NO_VALUE;
    return sy_expand_data(&syntax, arguments[1], arguments[2].bits);
}

/* (head::Symbol, arguments::Tuple) */
static SY_DEFINE_NATIVE(make_expr) {
    sy_builder builder = {.thread = thread};
    sy_syntax syntax;
    if (!sy_syntax_open(&syntax, &builder, (sy_position){1, 1})) return SY_NO_VALUE;
    sy_any made = sy_expr_make(&syntax, arguments[0], NULL, 0);
    for (uint32_t i = 0; i < arguments[1].type->data.count; i++)
        sy_expr_add(&syntax, made, sy_syntax_field(&syntax, arguments[1], i));
    return builder.failed ? SY_NO_VALUE : made;
}

static SY_DEFINE_NATIVE(next_name_number) {
    return sy_any_integer(thread, (int64_t)++thread->engine->objects->made_name_count);
}

/*
 * (text, file, offset, line, is_atom) -> (code, the offset after it, its line, the line after it).
 * The code is `nothing` at the end of the text, and an `error` or `incomplete` Expr that holds the
 * ParseError if there is one.
 */
SY_DEFINE_DEEP_NATIVE(parse_code) {
    const sy_string *text = arguments[0].string;
    if (text->length > SY_SOURCE_SIZE_LIMIT)
        return sy_throw_message(thread, "ArgumentError",
                                "the text is larger than %d MiB, which is the limit",
                                SY_SOURCE_SIZE_LIMIT >> 20);
    sy_source *source = sy_heap_allocate(thread, sizeof *source);
    if (!source) return SY_NO_VALUE;
    /* It counts as typed in, so that its text is not kept for later errors. */
    *source = (sy_source){.name = arguments[1].string->text,
                          .text = text->text,
                          .length = (size_t)text->length,
                          .is_interactive = true};
    sy_builder builder = {.thread = thread, .source = source};
    sy_lexer cursor = {.builder = &builder,
                       .offset = (uint32_t)arguments[2].bits,
                       .position = {(uint32_t)arguments[3].bits, 1}};
    sy_syntax syntax;
    if (!sy_syntax_open(&syntax, &builder, cursor.position)) return SY_NO_VALUE;
    bool is_incomplete;
    const sy_node *node =
        (arguments[4].bits ? sy_parse_one_atom : sy_parse_line)(&cursor, &is_incomplete);
    sy_any code = sy_any_nothing(thread);
    if (builder.failed) {
        const char *file;
        sy_position place;
        if (!sy_report_syntax_place(thread, thread->exception, &file, &place)) return SY_NO_VALUE;
        sy_any error = sy_catch(thread);
        builder.failed = !error.type;
        code = sy_expr_make(
            &syntax, sy_syntax_symbol(&syntax, is_incomplete ? "incomplete" : "error"), &error, 1);
        cursor.offset = (uint32_t)source->length;
    } else if (node->kind != SY_NODE_ABSENT) {
        code = sy_node_to_expr(&syntax, node);
    }
    sy_any results[] = {code, sy_any_integer(thread, cursor.offset),
                        sy_any_integer(thread, sy_node_first_line(node)),
                        sy_any_integer(thread, cursor.position.line)};
    return builder.failed ? SY_NO_VALUE : sy_any_tuple(thread, results, 4);
}

const sy_builtin sy_evaluation_natives[] = {
    SY_NATIVE("run_quotation", run_quotation, 2, 2, false),
    SY_NATIVE("evaluate", evaluate, 2, 2, false),
    SY_NATIVE("check_lowering", check_lowering, 2, 2, false),
    SY_NATIVE("start_generator", start_generator, 2, 2, false),
    SY_NATIVE("run_generator", run_generator, 2, SY_MANY, false),
    SY_NATIVE("expand_macros", expand_macros, 3, 3, false),
    SY_NATIVE("make_expr", make_expr, 2, 2, false),
    SY_NATIVE("next_name_number", next_name_number, 0, 0, false),
    SY_NATIVE("parse_code", parse_code, 5, 5, false),
    {0}};
