/* Opens the embedded index, and finds names in it. */
#include "engine/prelude/loader/catalog.h"

#include <string.h>

/* Embedded by the build. The tables follow it. */
extern const sy_index_header sy_prelude_index[];

bool sy_catalog_open(sy_thread *thread) {
    const sy_index_header *size = sy_prelude_index;
    sy_catalog *catalog = sy_heap_allocate(thread, sizeof *catalog);
    if (!catalog) return false;
    catalog->name_count = size->name_count;
    catalog->slot_mask = size->slot_count - 1;
    catalog->names = (const void *)(size + 1);
    catalog->members = (const void *)(catalog->names + size->name_count);
    catalog->families = (const void *)(catalog->members + size->member_count);
    catalog->statements = (const void *)(catalog->families + size->family_count);
    catalog->slots = (const void *)(catalog->statements + size->statement_count);
    catalog->text = (const void *)(catalog->slots + size->slot_count);
    catalog->progress = sy_heap_allocate_bytes(thread, size->statement_count);
    catalog->has_loaded_methods =
        catalog->progress ? sy_heap_allocate_bytes(thread, size->name_count) : NULL;
    if (catalog->has_loaded_methods) thread->engine->prelude = catalog;
    return catalog->has_loaded_methods;
}

bool sy_catalog_spells(const sy_catalog *catalog, uint32_t row, const sy_symbol *name) {
    const sy_indexed_name *at = &catalog->names[row];
    return at->length == name->length &&
           memcmp(catalog->text + at->text, name->text, at->length) == 0;
}

const sy_indexed_name *sy_catalog_find(const sy_thread *thread, const sy_symbol *name) {
    const sy_catalog *catalog = thread->engine->prelude;
    for (uint64_t probe = name->hash; catalog; probe++) {
        uint16_t row = catalog->slots[probe & catalog->slot_mask];
        if (!row) break;
        if (sy_catalog_spells(catalog, row, name)) return &catalog->names[row];
    }
    return NULL;
}

const sy_symbol *sy_catalog_symbol(sy_thread *thread, uint32_t row) {
    const sy_catalog *catalog = thread->engine->prelude;
    return sy_symbol_make(thread, catalog->text + catalog->names[row].text,
                          catalog->names[row].length);
}
