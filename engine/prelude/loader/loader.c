/*
 * Runs the prelude's statements on demand.
 *
 * Invariants:
 *  - A statement runs to its end once. One that fails waits to be run again.
 *  - A statement that is running is passed over by the loads that it sets off.
 */
#include "engine/prelude/loader/loader.h"

#include <string.h>

#include "engine/object/binding.h"
#include "engine/object/family.h"
#include "engine/prelude/loader/method_filter.h"
#include "engine/runtime/interpreter.h"
#include "engine/syntax/lower/lower.h"

/* Running, under the lock */

static void run_with_room(sy_thread *thread, void *data) {
    sy_catalog *catalog = thread->engine->prelude;
    uint32_t number = *(const uint32_t *)data;
    const sy_indexed_statement *row = &catalog->statements[number];
    sy_reader reader = {&sy_prelude_sources[row->file], row->offset, {row->line, 1}};
    const sy_code *code;
    if (sy_lower_next(thread, thread->engine->base, &reader, &code) &&
        sy_run_top_level(thread, code).type)
        catalog->progress[number] = SY_STATEMENT_DONE;
}

static bool run_statement(sy_thread *thread, uint32_t number) {
    uint8_t *progress = &thread->engine->prelude->progress[number];
    if (*progress != SY_STATEMENT_WAITING) return true;
    bool was_loading = thread->is_loading_prelude;
    thread->is_loading_prelude = true;
    *progress = SY_STATEMENT_RUNNING;
    sy_thread_with_room(thread, run_with_room, &number);
    if (*progress != SY_STATEMENT_DONE) *progress = SY_STATEMENT_WAITING;
    thread->is_loading_prelude = was_loading;
    return *progress == SY_STATEMENT_DONE;
}

/* Clears `*is_complete` if a statement is left out, or is still running and so may yet fail. */
static bool run_methods(sy_thread *thread, const sy_indexed_name *owner, const sy_type *signature,
                        bool *is_complete) {
    const sy_catalog *catalog = thread->engine->prelude;
    if (owner->is_type) {
        if (!run_statement(thread, owner->definition)) return false;
        *is_complete &= catalog->progress[owner->definition] == SY_STATEMENT_DONE;
    }
    for (uint32_t i = 0, method = owner->methods.first; i < owner->methods.count; i++, method++) {
        if (catalog->progress[method] == SY_STATEMENT_DONE) continue;
        bool is_wanted = !signature || sy_indexed_method_may_take(
                                           thread, &catalog->statements[method], signature);
        if (is_wanted && !run_statement(thread, method)) return false;
        *is_complete &= catalog->progress[method] == SY_STATEMENT_DONE;
    }
    for (uint32_t alias = owner->first_alias; alias; alias = catalog->names[alias].next_alias) {
        if (!run_methods(thread, &catalog->names[alias], signature, is_complete)) return false;
    }
    return true;
}

bool sy_prelude_load_methods(sy_thread *thread, const sy_family *family, const sy_type *signature) {
    const sy_catalog *catalog = thread->engine->prelude;
    if (family && (family->module != thread->engine->base || family->flags & SY_FAMILY_CLOSURE))
        return true;
    const sy_indexed_name *owner =
        family ? sy_catalog_find(thread, family->name) : &catalog->names[SY_ANY_CONSTRUCTORS];
    if (!owner) return true;
    bool done = true, is_complete = true,
         *has_loaded = &catalog->has_loaded_methods[owner - catalog->names];
    sy_thread_lock(thread);
    if (!*has_loaded) {
        done = run_methods(thread, owner, signature, &is_complete);
        *has_loaded = done && is_complete;
    }
    sy_thread_unlock(thread);
    return done;
}

bool sy_prelude_load_aliases(sy_thread *thread) {
    sy_catalog *catalog = thread->engine->prelude;
    for (uint32_t i = 0; i < catalog->name_count && !catalog->has_loaded_aliases; i++) {
        const sy_indexed_name *next = &catalog->names[i];
        if (next->is_type_alias && next->is_exported && !run_statement(thread, next->definition))
            return false;
    }
    return catalog->has_loaded_aliases = true;
}

bool sy_prelude_load_types(sy_thread *thread) {
    const sy_catalog *catalog = thread->engine->prelude;
    for (uint32_t i = 0; i < catalog->name_count; i++) {
        if (catalog->names[i].is_type && !run_statement(thread, catalog->names[i].definition))
            return false;
    }
    return true;
}

/* Names */

/* Those of a module that a `public` line made. Any other has none. */
static sy_index_rows members_of(const sy_thread *thread, const sy_module *module) {
    const sy_catalog *catalog = thread->engine->prelude;
    const sy_indexed_name *owner = catalog ? sy_address_map_get(&catalog->modules, module) : NULL;
    return owner ? owner->members : (sy_index_rows){0};
}

static const sy_indexed_member *find_member(const sy_thread *thread, const sy_module *module,
                                            const sy_symbol *name) {
    sy_index_rows rows = members_of(thread, module);
    for (uint32_t i = 0; i < rows.count; i++) {
        const sy_indexed_member *member = &thread->engine->prelude->members[rows.first + i];
        if (sy_catalog_spells(thread->engine->prelude, member->name, name)) return member;
    }
    return NULL;
}

bool sy_prelude_exports(sy_thread *thread, const sy_module *module, const sy_symbol *name) {
    const sy_indexed_name *found = sy_catalog_find(thread, name);
    bool base_exports_it = found && found->is_exported;
    if (module == thread->engine->base) return base_exports_it;
    /* `using Base.Iterators` must leave `map` as Base has it. */
    const sy_indexed_member *listed = find_member(thread, module, name);
    return listed && !listed->is_internal && !(base_exports_it && listed->in_base != listed->name);
}

sy_module *sy_prelude_home(sy_thread *thread, const sy_symbol *name) {
    sy_module *base = thread->engine->base;
    const sy_indexed_name *found = sy_catalog_find(thread, name);
    if (!found || !found->home || found->is_exported) return base;
    const sy_symbol *home = sy_catalog_symbol(thread, found->home);
    return home ? sy_module_get(thread, base, home).pointer : NULL;
}

static bool is_defined(const sy_indexed_name *row) {
    return row && (row->definition || row->methods.count > 0 || row->is_module);
}

bool sy_prelude_defines(const sy_thread *thread, const sy_binding *binding) {
    return binding->module == thread->engine->base &&
           is_defined(sy_catalog_find(thread, binding->name));
}

static bool declare_name(sy_thread *thread, sy_module *module, uint32_t row) {
    const sy_symbol *name = sy_catalog_symbol(thread, row);
    return name && sy_module_binding(thread, module, name);
}

bool sy_prelude_declare_names(sy_thread *thread, sy_module *module) {
    const sy_catalog *catalog = thread->engine->prelude;
    sy_index_rows rows = members_of(thread, module);
    for (uint32_t i = 0; i < rows.count; i++) {
        if (!declare_name(thread, module, catalog->members[rows.first + i].name)) return false;
    }
    for (uint32_t i = SY_ANY_CONSTRUCTORS + 1;
         module == thread->engine->base && i < catalog->name_count; i++) {
        if (is_defined(&catalog->names[i]) && !declare_name(thread, module, i)) return false;
    }
    return true;
}

/* The name of the module that holds one of the prelude's; NULL for Core and those of packages. */
static const char *parent_name(const sy_symbol *module) {
    static const char *const rows[][2] = {{"Core"},
                                          {"InteractiveUtils"},
                                          {"Libdl"},
                                          {"LinearAlgebra"},
                                          {"Logging"},
                                          {"Printf"},
                                          {"Random"},
                                          {"Test"},
                                          {"BLAS", "LinearAlgebra"},
                                          {"LAPACK", "LinearAlgebra"},
                                          {"Compiler", "Core"},
                                          {"Intrinsics", "Core"},
                                          {"MPQ", "GMP"},
                                          {"MPZ", "GMP"}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        if (strcmp(rows[i][0], module->text) == 0) return rows[i][1];
    return "Base";
}

static sy_any make_value(sy_thread *thread, const sy_indexed_name *owner, const sy_symbol *name) {
    sy_module *base = thread->engine->base;
    if (!owner->is_module) return sy_function_make(thread, base, name);
    const char *holder = parent_name(name);
    sy_module *parent = holder ? sy_base_get(thread, holder).pointer : NULL;
    sy_module *module = parent || !holder ? sy_module_make(thread, parent, name) : NULL;
    void **place =
        module ? sy_address_map_place(thread, &thread->engine->prelude->modules, module) : NULL;
    if (!place) return SY_NO_VALUE;
    *place = (void *)owner;
    return sy_module_value(thread, module);
}

bool sy_prelude_load_binding(sy_thread *thread, sy_binding *binding) {
    const sy_indexed_member *listed = find_member(thread, binding->module, binding->name);
    if (listed) {
        const sy_symbol *name = sy_catalog_symbol(thread, listed->in_base);
        sy_binding *owner = name ? sy_module_peek(thread, thread->engine->base, name) : NULL;
        if (owner && owner->owner) binding->owner = owner;
        return owner;
    }
    if (!sy_prelude_defines(thread, binding)) return true;
    const sy_indexed_name *owner = sy_catalog_find(thread, binding->name);
    if (owner->definition) return run_statement(thread, owner->definition);
    sy_any value = make_value(thread, owner, binding->name);
    if (value.type) sy_binding_initialize(binding, value);
    return value.type;
}
