/* An engine's view of the prelude's index, and how far it has come with each row. */
#ifndef SY_PRELUDE_LOADER_CATALOG_H
#define SY_PRELUDE_LOADER_CATALOG_H

#include "engine/map/address_map.h"
#include "engine/object/module.h"
#include "engine/prelude/index/format.h"

typedef enum { SY_STATEMENT_WAITING, SY_STATEMENT_RUNNING, SY_STATEMENT_DONE } sy_progress;

typedef struct sy_prelude {
    uint32_t name_count, slot_mask;
    const sy_indexed_name *names;
    const sy_indexed_member *members;
    const sy_indexed_family *families;
    const sy_indexed_statement *statements;
    const uint16_t *slots;
    const char *text;

    /* These change under the engine's lock. */
    uint8_t *progress;        /* by statement */
    bool *has_loaded_methods; /* by name */
    sy_address_map modules;   /* from each that a `public` line has made to its name's row */
    bool has_loaded_aliases;
} sy_catalog;

bool sy_catalog_open(sy_thread *thread);

/* The row of a name, or NULL. */
const sy_indexed_name *sy_catalog_find(const sy_thread *thread, const sy_symbol *name);
/* The name of a row. NULL after an error. */
const sy_symbol *sy_catalog_symbol(sy_thread *thread, uint32_t row);
bool sy_catalog_spells(const sy_catalog *catalog, uint32_t row, const sy_symbol *name);

#endif
