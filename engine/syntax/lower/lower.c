/*
 * Takes a statement through the stages of lowering.
 *
 * The stages recurse, so they run on a stack with room: what a source may hold
 * does not depend on the stack of the thread that reads it.
 */
#include "engine/syntax/lower/lower.h"

#include "engine/syntax/desugar/desugar.h"
#include "engine/syntax/expand/expand.h"
#include "engine/syntax/lower/capture.h"
#include "engine/syntax/lower/translate.h"
#include "engine/syntax/parse/parser.h"

typedef struct {
    sy_builder *builder;
    sy_lexer cursor;
    bool is_incomplete;
    const sy_node *statement;
    const sy_code *code;
    const sy_code *header; /* of a method's body; NULL for a top-level statement */
    sy_nodes inputs, declarations;
} job;

static void parse(sy_thread *thread, void *data) {
    (void)thread;
    job *task = data;
    task->statement = sy_parse_next(&task->cursor, &task->is_incomplete);
}

static const sy_node *resolve_body(const job *task, const sy_node *body) {
    sy_builder *builder = task->builder;
    sy_position at = task->header->position;
    sy_enclosing_function *function = sy_builder_allocate(builder, sizeof *function);
    if (!function) return &sy_node_failed;
    function->code = *task->header;
    body = sy_desugar(&(sy_surroundings){.builder = builder, .function = function},
                      sy_core_after(builder, task->declarations, body));
    for (uint32_t i = 0; i < task->inputs.count; i++)
        if (!task->inputs.items[i]) task->inputs.items[i] = sy_core_hidden(builder, at);
    const sy_node *parts[] = {sy_node_of(builder, SY_NODE_BLOCK, at, task->inputs), body};
    sy_node model = {.kind = SY_NODE_CODE, .position = at, .code = &function->code};
    return sy_scope_resolve_alone(builder, sy_node_make(builder, &model, parts, 2));
}

static const char *print_code(sy_builder *builder, const sy_node *code) {
    sy_thread *thread = builder->thread;
    sy_syntax syntax;
    if (!sy_syntax_open(&syntax, builder, code->position)) return NULL;
    sy_any call[] = {sy_syntax_check(&syntax, sy_base_get(thread, "string")),
                     sy_node_to_expr(&syntax, code)};
    if (builder->failed) return NULL;
    sy_any text = sy_syntax_check(&syntax, sy_hooks_of(thread)->call(thread, call, 2));
    if (!text.type) return NULL;
    return text.type == thread->known->string ? text.string->text : "";
}

static void lower(sy_thread *thread, void *data) {
    (void)thread;
    job *task = data;
    sy_builder *builder = task->builder;
    builder->print = print_code;
    const sy_node *expanded = sy_expand_statement(builder, task->statement);
    const sy_node *code =
        task->header ? resolve_body(task, expanded)
                     : sy_scope_resolve(
                           builder, sy_desugar(&(sy_surroundings){.builder = builder}, expanded));
    sy_capture_analyze(builder, code);
    task->code = sy_translate_top_level(builder, code);
}

static bool perform(job *task, void (*stage)(sy_thread *, void *)) {
    if (!sy_thread_with_room(task->builder->thread, stage, task)) task->builder->failed = true;
    return !task->builder->failed;
}

/* False at the end of the source, and after a failure. */
static bool read_statement(job *task) {
    return perform(task, parse) && task->statement->kind != SY_NODE_ABSENT;
}

const sy_code *sy_lower_tree(sy_builder *builder, const sy_node *statement) {
    job task = {builder, .statement = statement};
    return perform(&task, lower) ? task.code : NULL;
}

const sy_code *sy_lower_data(sy_thread *thread, struct sy_module *module, sy_any code) {
    sy_builder builder = {.thread = thread, .module = module};
    const sy_node *statement = sy_node_datum(&builder, code);
    return builder.failed ? NULL : sy_lower_tree(&builder, statement);
}

const sy_code *sy_lower_body(sy_builder *builder, const sy_code *header, sy_nodes inputs,
                             sy_nodes declarations, const sy_node *body) {
    job task = {builder, .statement = body, .header = header, .inputs = inputs,
                .declarations = declarations};
    return perform(&task, lower) ? task.code : NULL;
}

bool sy_lower_next(sy_thread *thread, struct sy_module *module, sy_reader *reader,
                   const sy_code **code) {
    sy_builder builder = {.thread = thread, .source = reader->source, .module = module};
    job task = {
        &builder,
        .cursor = {.builder = &builder, .offset = reader->offset, .position = reader->position}};
    *code = read_statement(&task) ? sy_lower_tree(&builder, task.statement) : NULL;
    reader->offset = task.cursor.offset;
    reader->position = task.cursor.position;
    return !builder.failed;
}

bool sy_source_is_incomplete(sy_thread *thread, const sy_source *source) {
    sy_builder builder = {.thread = thread, .source = source};
    job task = {&builder, .cursor = {.builder = &builder, .position = {1, 1}}};
    while (read_statement(&task))
        builder.node_count = 0;
    if (builder.failed) sy_catch(thread);
    return task.is_incomplete;
}
