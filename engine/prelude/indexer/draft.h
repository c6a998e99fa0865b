/* The index while it is being made. The indexer is a tool of the build: it exits when it fails. */
#ifndef SY_PRELUDE_INDEXER_DRAFT_H
#define SY_PRELUDE_INDEXER_DRAFT_H

#include "engine/prelude/index/format.h"
#include "engine/prelude/index/outline.h"

enum { SY_DRAFT_ROWS = 1 << 18, SY_DRAFT_SLOTS = 1 << 15 };

typedef struct {
    sy_index_header size;
    sy_indexed_name names[SY_DRAFT_SLOTS / 2];
    sy_indexed_member members[SY_DRAFT_ROWS];
    sy_indexed_family families[SY_DRAFT_ROWS];
    sy_indexed_statement statements[SY_DRAFT_ROWS];
    uint16_t slots[SY_DRAFT_SLOTS];
    char text[SY_DRAFT_ROWS * 2];

    const char *values[SY_DRAFT_SLOTS / 2]; /* by name: the text of a constant's value */
} sy_draft;

/* Counts one more row of a table that has room for `limit`, and gives its number. */
uint32_t sy_draft_row(uint32_t *count, size_t limit);
/* The row of a name, added if need be. */
uint32_t sy_draft_name(sy_draft *draft, sy_word name);

/* Fills in what a method's text tells of its parameters. Every definition has been entered. */
void sy_draft_parameters(sy_draft *draft, const sy_outline *method, sy_indexed_statement *row);

#endif
