/*
 * The index of the prelude, and the running of its statements on demand.
 *
 * The index lies in the type universe's memory, which the collector does not
 * have to mark. It points to nothing on the heap but modules, which never die.
 *
 * Invariants:
 *  - A statement runs to its end once. One that fails waits to be run again.
 *  - A statement that is running is passed over by the loads that it sets off.
 */
#include "engine/prelude/loader/loader.h"

#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/binding.h"
#include "engine/object/error.h"
#include "engine/object/family.h"
#include "engine/object/symbol_map.h"
#include "engine/prelude/loader/method_filter.h"
#include "engine/prelude/loader/outline.h"
#include "engine/runtime/interpreter.h"

typedef enum { WAITING, RUNNING, DONE } progress;

typedef struct statement {
    sy_reader start;
    progress state;
    const sy_sketch *sketch; /* of a method, once it has been considered */
    struct statement *next;
} statement;

typedef struct {
    statement *first, *last;
} statement_list;

/* A name of Base's that another module exports. */
typedef struct member {
    const sy_symbol *name, *in_base;
    struct member *next;
} member;

/* All that the prelude says about one name. */
typedef struct entry {
    const sy_symbol *name;
    statement *definition; /* of a type or constant */
    statement_list methods;
    struct entry *target;               /* what a constant is an alias of */
    struct entry *aliases, *next_alias; /* those whose target this is */
    const struct entry *home;           /* a module that exports it under this name */
    member *members;
    sy_module *module; /* once loaded */
    bool is_type, is_type_alias, is_module, is_exported, has_loaded_methods;
} entry;

struct sy_prelude {
    sy_symbol_map entries;
    entry constructors; /* those that may be any type's */
    bool has_loaded_aliases;
};

/* Indexing */

static void *allocate(sy_thread *thread, size_t size) {
    void *block = sy_types_allocate(sy_thread_query(thread), size);
    if (!block) sy_throw_fault(thread);
    return block;
}

static entry *find_entry(const sy_thread *thread, const sy_symbol *name) {
    const struct sy_prelude *prelude = thread->engine->prelude;
    return prelude ? sy_symbol_map_find(&prelude->entries, name) : NULL;
}

static entry *obtain_entry(sy_thread *thread, sy_word word) {
    const sy_symbol *name = sy_symbol_make(thread, word.text, word.length);
    if (!name) return NULL;
    entry *found = find_entry(thread, name);
    if (found) return found;
    found = allocate(thread, sizeof *found);
    if (!found) return NULL;
    found->name = name;
    return sy_symbol_map_add(thread, &thread->engine->prelude->entries, name, found) ? found : NULL;
}

static bool index_exports(sy_thread *thread, sy_word list) {
    for (sy_word name, alias; sy_outline_item(&list, &name, &alias);) {
        entry *exported = obtain_entry(thread, name);
        if (!exported) return false;
        exported->is_exported = true;
    }
    return true;
}

static bool index_members(sy_thread *thread, entry *module, sy_word list) {
    module->is_module = true;
    for (sy_word name, alias; sy_outline_item(&list, &name, &alias);) {
        entry *in_base = obtain_entry(thread, name);
        member *added = in_base ? allocate(thread, sizeof *added) : NULL;
        if (!added) return false;
        *added = (member){sy_symbol_make(thread, alias.text, alias.length), in_base->name,
                          module->members};
        if (!added->name) return false;
        if (added->name == in_base->name) in_base->home = module;
        module->members = added;
    }
    return true;
}

static void make_alias(entry *alias, entry *target) {
    alias->target = target;
    alias->next_alias = target->aliases;
    target->aliases = alias;
}

static bool index_definition(sy_thread *thread, entry *owner, statement *definition,
                             const sy_outline *outline) {
    owner->definition = definition;
    owner->is_type = outline->kind == SY_OUTLINE_TYPE;
    if (outline->target.length == 0) return true;
    entry *target = obtain_entry(thread, outline->target);
    if (!target) return false;
    owner->is_type_alias = outline->target_has_parameters;
    make_alias(owner, target);
    return true;
}

static bool index_statement(sy_thread *thread, const sy_outline *outline) {
    if (outline->kind == SY_OUTLINE_EXPORT) return index_exports(thread, outline->list);
    entry *owner = outline->kind == SY_OUTLINE_CONSTRUCTOR ? &thread->engine->prelude->constructors
                                                           : obtain_entry(thread, outline->name);
    if (!owner) return false;
    if (outline->kind == SY_OUTLINE_PUBLIC) return index_members(thread, owner, outline->list);
    statement *added = allocate(thread, sizeof *added);
    if (!added) return false;
    added->start = outline->start;
    if (outline->kind == SY_OUTLINE_TYPE || outline->kind == SY_OUTLINE_CONSTANT)
        return index_definition(thread, owner, added, outline);
    *(owner->methods.last ? &owner->methods.last->next : &owner->methods.first) = added;
    owner->methods.last = added;
    return true;
}

static bool index_boot_alias(sy_thread *thread, const char *alias_name, const char *target_name) {
    entry *alias = obtain_entry(thread, (sy_word){alias_name, strlen(alias_name)});
    entry *target = obtain_entry(thread, (sy_word){target_name, strlen(target_name)});
    if (alias && target) make_alias(alias, target);
    return alias && target;
}

bool sy_prelude_index(sy_thread *thread) {
    thread->engine->prelude = sy_heap_allocate(thread, sizeof *thread->engine->prelude);
    if (!thread->engine->prelude) return false;
    for (size_t i = 0; i < sy_prelude_source_count; i++) {
        sy_reader reader = {&sy_prelude_sources[i], 0, {1, 1}};
        for (sy_outline outline; sy_outline_next(&reader, &outline);) {
            if (!index_statement(thread, &outline)) return false;
        }
    }
    return index_boot_alias(thread, "Int", "Int64") && index_boot_alias(thread, "UInt", "UInt64");
}

/* Running, under the lock */

static void run_with_room(sy_thread *thread, void *data) {
    statement *running = data;
    sy_reader reader = running->start;
    const sy_code *code;
    if (sy_lower_next(thread, thread->engine->base, &reader, &code) &&
        sy_run_top_level(thread, code).type)
        running->state = DONE;
}

static bool run_statement(sy_thread *thread, statement *wanted) {
    if (!wanted || wanted->state != WAITING) return true;
    bool was_loading = thread->is_loading_prelude;
    thread->is_loading_prelude = true;
    wanted->state = RUNNING;
    sy_thread_with_room(thread, run_with_room, wanted);
    if (wanted->state != DONE) wanted->state = WAITING;
    thread->is_loading_prelude = was_loading;
    return wanted->state == DONE;
}

/* The name of the family that `word` stands for, or NULL if that takes loading to tell. */
static bool find_family_name(sy_thread *thread, sy_word word, const sy_symbol **found) {
    const sy_symbol *name = sy_symbol_make(thread, word.text, word.length);
    if (!name) return false;
    const entry *named = find_entry(thread, name);
    for (; named && named->target; named = named->target)
        name = named->target->name;
    if (named && named->definition) {
        *found = named->is_type ? name : NULL;
        return true;
    }
    const sy_binding *binding = sy_module_binding(thread, thread->engine->base, name);
    if (!binding) return false;
    bool is_built_in = binding->is_constant && sy_any_is_type(binding->value) &&
                       !(binding->value.as_type->flags & SY_TYPE_KIND);
    *found = is_built_in ? name : NULL;
    return true;
}

static const sy_sketch *make_sketch(sy_thread *thread, const statement *method) {
    sy_outline_head head = sy_outline_method(&method->start);
    sy_sketch *sketch = allocate(thread, sizeof *sketch);
    if (!sketch) return NULL;
    *sketch = (sy_sketch){.required_count = head.required_count, .takes_more = head.takes_more};
    for (uint32_t i = 0; i < SY_OUTLINE_PARAMETERS; i++) {
        sketch->is_in_type[i] = head.types[i].is_in_type;
        if (head.types[i].name.length > 0 &&
            !find_family_name(thread, head.types[i].name, &sketch->families[i]))
            return NULL;
    }
    return sketch;
}

static bool run_method(sy_thread *thread, statement *method, const sy_type *signature) {
    if (method->state != WAITING) return true;
    if (!signature) return run_statement(thread, method);
    if (!method->sketch) method->sketch = make_sketch(thread, method);
    if (!method->sketch) return false;
    return !sy_sketch_may_take(thread->known, method->sketch, signature) ||
           run_statement(thread, method);
}

/* Clears `*is_complete` if a statement is left out, or is still running and so may yet fail. */
static bool run_methods(sy_thread *thread, entry *owner, const sy_type *signature,
                        bool *is_complete) {
    if (owner->is_type) {
        if (!run_statement(thread, owner->definition)) return false;
        *is_complete &= owner->definition->state == DONE;
    }
    for (statement *method = owner->methods.first; method; method = method->next) {
        if (!run_method(thread, method, signature)) return false;
        *is_complete &= method->state == DONE;
    }
    for (entry *alias = owner->aliases; alias; alias = alias->next_alias) {
        if (!run_methods(thread, alias, signature, is_complete)) return false;
    }
    return true;
}

static bool load_methods(sy_thread *thread, entry *owner, const sy_type *signature) {
    bool done = true, is_complete = true;
    sy_thread_lock(thread);
    if (!owner->has_loaded_methods) {
        done = run_methods(thread, owner, signature, &is_complete);
        owner->has_loaded_methods = done && is_complete;
    }
    sy_thread_unlock(thread);
    return done;
}

bool sy_prelude_load_methods(sy_thread *thread, const sy_family *family, const sy_type *signature) {
    if (!family) return load_methods(thread, &thread->engine->prelude->constructors, signature);
    if (family->module != thread->engine->base || family->flags & SY_FAMILY_CLOSURE) return true;
    entry *owner = find_entry(thread, family->name);
    return !owner || load_methods(thread, owner, signature);
}

bool sy_prelude_load_aliases(sy_thread *thread) {
    struct sy_prelude *prelude = thread->engine->prelude;
    uint32_t cursor = 0;
    if (prelude->has_loaded_aliases) return true;
    for (entry *next; (next = sy_symbol_map_next(&prelude->entries, &cursor));) {
        if (next->is_type_alias && next->is_exported && !run_statement(thread, next->definition))
            return false;
    }
    return prelude->has_loaded_aliases = true;
}

bool sy_prelude_load_types(sy_thread *thread) {
    uint32_t cursor = 0;
    for (entry *next; (next = sy_symbol_map_next(&thread->engine->prelude->entries, &cursor));) {
        if (next->is_type && !run_statement(thread, next->definition)) return false;
    }
    return true;
}

/* Names */

/* The entry of a module that a `public` line made, or NULL. */
static const entry *entry_of_module(const sy_thread *thread, const sy_module *module) {
    const entry *found = find_entry(thread, sy_module_name(module));
    return found && found->module == module ? found : NULL;
}

static const member *find_member(const sy_thread *thread, const sy_module *module,
                                 const sy_symbol *name) {
    const entry *owner = entry_of_module(thread, module);
    const member *found = owner ? owner->members : NULL;
    while (found && found->name != name)
        found = found->next;
    return found;
}

bool sy_prelude_exports(sy_thread *thread, const sy_module *module, const sy_symbol *name) {
    const entry *found = find_entry(thread, name);
    bool base_exports_it = found && found->is_exported;
    if (module == thread->engine->base) return base_exports_it;
    /* `using Base.Iterators` must leave `map` as Base has it. */
    const member *listed = find_member(thread, module, name);
    return listed && !(base_exports_it && listed->in_base != name);
}

sy_module *sy_prelude_home(sy_thread *thread, const sy_symbol *name) {
    sy_module *base = thread->engine->base;
    const entry *found = find_entry(thread, name);
    if (!found || !found->home || found->is_exported) return base;
    return sy_module_get(thread, base, found->home->name).pointer;
}

bool sy_prelude_defines(const sy_thread *thread, const sy_binding *binding) {
    const entry *found =
        binding->module == thread->engine->base ? find_entry(thread, binding->name) : NULL;
    return found && (found->definition || found->methods.first || found->is_module);
}

bool sy_prelude_declare_names(sy_thread *thread, sy_module *module) {
    const entry *owner = entry_of_module(thread, module), *next;
    for (const member *each = owner ? owner->members : NULL; each; each = each->next) {
        if (!sy_module_binding(thread, module, each->name)) return false;
    }
    uint32_t cursor = 0;
    while (module == thread->engine->base &&
           (next = sy_symbol_map_next(&thread->engine->prelude->entries, &cursor))) {
        if (!sy_module_binding(thread, module, next->name)) return false;
    }
    return true;
}

/* Base's submodules are the ones that it exports, but for Core; the rest stand for packages. */
static sy_any make_value(sy_thread *thread, entry *owner) {
    sy_module *base = thread->engine->base;
    if (!owner->is_module) return sy_function_make(thread, base, owner->name);
    bool is_submodule = owner->is_exported && strcmp(owner->name->text, "Core") != 0;
    owner->module = sy_module_make(thread, is_submodule ? base : NULL, owner->name);
    return sy_module_value(thread, owner->module);
}

bool sy_prelude_load_binding(sy_thread *thread, sy_binding *binding) {
    const member *listed = find_member(thread, binding->module, binding->name);
    if (listed) {
        sy_binding *owner = sy_module_peek(thread, thread->engine->base, listed->in_base);
        if (owner && owner->owner) binding->owner = owner;
        return owner;
    }
    if (!sy_prelude_defines(thread, binding)) return true;
    entry *owner = find_entry(thread, binding->name);
    if (owner->definition) return run_statement(thread, owner->definition);
    sy_any value = make_value(thread, owner);
    if (value.type) sy_binding_initialize(binding, value);
    return value.type;
}
