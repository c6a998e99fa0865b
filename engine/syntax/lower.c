/* Takes a statement through the stages of lowering. */
#include "engine/syntax/lower.h"

#include "engine/syntax/capture.h"
#include "engine/syntax/desugar.h"
#include "engine/syntax/parser.h"
#include "engine/syntax/translate.h"

const sy_code *sy_lower_tree(sy_builder *builder, const sy_node *statement) {
    const sy_node *core = sy_desugar(&(sy_surroundings){.builder = builder}, statement);
    const sy_node *code = sy_scope_resolve(builder, core);
    sy_capture_analyze(builder, code);
    return sy_translate_top_level(builder, code);
}

bool sy_lower_next(sy_thread *thread, struct sy_module *module, sy_reader *reader,
                   const sy_code **code) {
    sy_builder builder = {.thread = thread, .source = reader->source, .module = module};
    sy_lexer cursor = {.builder = &builder, .offset = reader->offset, .position = reader->position};
    bool is_incomplete;
    const sy_node *statement = sy_parse_next(&cursor, &is_incomplete);
    reader->offset = cursor.offset;
    reader->position = cursor.position;
    *code = statement->kind == SY_NODE_ABSENT ? NULL : sy_lower_tree(&builder, statement);
    return !builder.failed;
}

bool sy_source_is_incomplete(sy_thread *thread, const sy_source *source) {
    sy_builder builder = {.thread = thread, .source = source};
    sy_lexer cursor = {.builder = &builder, .position = {1, 1}};
    bool is_incomplete;
    while (sy_parse_next(&cursor, &is_incomplete)->kind != SY_NODE_ABSENT && !builder.failed)
        builder.node_count = 0;
    if (builder.failed) sy_catch(thread);
    return is_incomplete;
}
