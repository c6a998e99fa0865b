/* Adds rows and names to a draft. */
#include "engine/prelude/indexer/draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

uint32_t sy_draft_row(uint32_t *count, size_t limit) {
    if (*count < limit) return (*count)++;
    fputs("the prelude has outgrown the tables in engine/prelude/indexer/draft.h\n", stderr);
    exit(EXIT_FAILURE);
}

uint32_t sy_draft_name(sy_draft *draft, sy_word name) {
    for (uint64_t probe = XXH3_64bits(name.text, name.length);; probe++) {
        uint16_t *slot = &draft->slots[probe % SY_DRAFT_SLOTS];
        const sy_indexed_name *row = &draft->names[*slot];
        if (!*slot) {
            *slot = (uint16_t)sy_draft_row(&draft->size.name_count, SY_DRAFT_SLOTS / 2);
            draft->names[*slot] =
                (sy_indexed_name){.text = draft->size.text_size, .length = (uint32_t)name.length};
            for (size_t i = 0; i < name.length; i++)
                draft->text[sy_draft_row(&draft->size.text_size, sizeof draft->text)] =
                    name.text[i];
            return *slot;
        }
        if (row->length == name.length &&
            memcmp(draft->text + row->text, name.text, name.length) == 0)
            return *slot;
    }
}
