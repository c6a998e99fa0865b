/*
 * From source text to IR, one top-level statement at a time.
 *
 * A statement goes through the parser (parser.h), expansion (expand.h), reduction to a few core
 * forms (desugar.h), scope analysis (scope.h, capture.h) and translation (translate.h). It binds no
 * name and defines no method until its code runs.
 */
#ifndef SY_SYNTAX_LOWER_LOWER_H
#define SY_SYNTAX_LOWER_LOWER_H

#include "engine/syntax/parse/tree.h"

/* A place in a source. Its start is `{source, 0, {1, 1}}`. */
typedef struct {
    const sy_source *source;
    uint32_t offset; /* in bytes */
    sy_position position;
} sy_reader;

/*
 * Lowers the next statement, to be run in `module` by sy_run_top_level(), and
 * moves the reader past it. `*code` is NULL when no statement is left.
 */
bool sy_lower_next(sy_thread *thread, struct sy_module *module, sy_reader *reader,
                   const sy_code **code);

/* Lowers a statement that has been parsed, for the builder's module. NULL on failure. */
const sy_code *sy_lower_tree(sy_builder *builder, const sy_node *statement);

/* The same for an Expr, or any other value that stands for code. */
const sy_code *sy_lower_data(sy_thread *thread, struct sy_module *module, sy_any code);

/*
 * Lowers `body` as that of a method like `header`, after the `declarations`. An input's NAME is
 * NULL if it has none. The body may define no function.
 */
const sy_code *sy_lower_body(sy_builder *builder, const sy_code *header, sy_nodes inputs,
                             sy_nodes declarations, const sy_node *body);

/* Whether the text stops in the middle of a statement. Runs nothing and leaves no exception. */
bool sy_source_is_incomplete(sy_thread *thread, const sy_source *source);

#endif
