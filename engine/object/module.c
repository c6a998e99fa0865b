/*
 * Modules, and how a name finds its owner: in its own module, in the prelude,
 * or among the exports of the modules that it uses.
 *
 * A name that comes from `using` is tied to its owner by its first read. Until
 * then the module may still define a global of that name for itself.
 */
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/binding.h"
#include "engine/object/error.h"
#include "engine/object/family.h"
#include "engine/object/state.h"

struct sy_module {
    const sy_symbol *name;
    sy_module *parent;
    sy_symbol_map bindings;
    sy_module **uses;
    uint32_t use_count, use_capacity;
    bool is_bare;           /* it has no `eval` or `include` of its own */
    bool is_open;           /* its body is running */
    sy_module *next_closed; /* in the chain of those whose `__init__` waits for an outer module */
};

sy_any sy_module_value(sy_thread *thread, sy_module *module) {
    return module ? (sy_any){thread->engine->core.module, .pointer = module} : SY_NO_VALUE;
}

const sy_symbol *sy_module_name(const sy_module *module) {
    return module->name;
}

sy_module *sy_module_parent(const sy_module *module) {
    return module->parent;
}

sy_binding *sy_module_next(const sy_module *module, uint32_t *cursor) {
    return sy_symbol_map_next(&module->bindings, cursor);
}

sy_symbol_map *sy_module_bindings(sy_module *module) {
    return &module->bindings;
}

void sy_module_open(sy_module *module) {
    module->is_open = true;
}

/* An open module heads the chain of its closed submodules. A closed one follows its own. */
sy_module *sy_module_close(sy_module *module) {
    sy_module **end = &module->next_closed;
    while (*end)
        end = &(*end)->next_closed;
    sy_module *first = module->next_closed ? module->next_closed : module;
    *end = module;
    module->next_closed = NULL;
    module->is_open = false;
    if (!module->parent->is_open) return first;
    for (end = &module->parent->next_closed; *end;)
        end = &(*end)->next_closed;
    *end = first;
    return NULL;
}

sy_module *sy_module_next_closed(const sy_module *module) {
    return module->next_closed;
}

static bool add_use(sy_thread *thread, sy_module *module, sy_module *source) {
    for (uint32_t i = 0; i < module->use_count; i++) {
        if (module->uses[i] == source) return true;
    }
    if (!sy_heap_reserve(thread, &module->uses, module->use_count, &module->use_capacity,
                         sizeof *module->uses))
        return false;
    module->uses[module->use_count++] = source;
    return true;
}

bool sy_module_use(sy_thread *thread, sy_module *module, sy_module *source) {
    sy_thread_lock(thread);
    bool done = module == source || add_use(thread, module, source);
    sy_thread_unlock(thread);
    return done;
}

static bool register_module(sy_thread *thread, sy_module *module) {
    sy_engine *engine = thread->engine;
    struct sy_objects *objects = engine->objects;
    sy_binding *own = sy_module_binding(thread, module, module->name);
    if (!own || (engine->base && !add_use(thread, module, engine->base)) ||
        !sy_heap_reserve(thread, &objects->modules, objects->module_count,
                         &objects->module_capacity, sizeof *objects->modules))
        return false;
    objects->modules[objects->module_count++] = module;
    own->is_exported = true;
    sy_binding_initialize(own, sy_module_value(thread, module));
    return true;
}

sy_module *sy_module_make(sy_thread *thread, sy_module *parent, const sy_symbol *name) {
    sy_module *module = name ? sy_heap_allocate(thread, sizeof *module) : NULL;
    if (!module) return NULL;
    module->name = name;
    module->parent = parent ? parent : module;
    sy_thread_lock(thread);
    bool done = register_module(thread, module);
    sy_thread_unlock(thread);
    return done ? module : NULL;
}

bool sy_module_strip(sy_thread *thread, sy_module *module) {
    sy_module *core = sy_base_get(thread, "Core").pointer;
    module->is_bare = true;
    if (core) module->uses[0] = core;
    return core;
}

void sy_module_isolate(sy_module *module) {
    module->use_count = 0;
}

static sy_binding *add_binding(sy_thread *thread, sy_module *module, const sy_symbol *name) {
    sy_binding *binding = sy_heap_allocate(thread, sizeof *binding);
    if (!binding) return NULL;
    binding->name = name;
    binding->module = module;
    return sy_symbol_map_add(thread, &module->bindings, name, binding) ? binding : NULL;
}

sy_binding *sy_module_binding(sy_thread *thread, sy_module *module, const sy_symbol *name) {
    if (!name) return NULL;
    sy_binding *binding = sy_symbol_map_find(&module->bindings, name);
    if (binding) return binding;
    sy_thread_lock(thread);
    binding = sy_symbol_map_find(&module->bindings, name);
    if (!binding) binding = add_binding(thread, module, name);
    sy_thread_unlock(thread);
    return binding;
}

static bool exports(sy_thread *thread, const sy_module *module, const sy_symbol *name) {
    const sy_binding *binding = sy_symbol_map_find(&module->bindings, name);
    return (binding && binding->is_exported) || sy_hooks_of(thread)->exports(thread, module, name);
}

bool sy_binding_is_exported(sy_thread *thread, const sy_binding *binding) {
    return exports(thread, binding->module, binding->name);
}

static bool are_interchangeable(const sy_binding *left, const sy_binding *right) {
    return left == right ||
           (left->is_constant && right->is_constant && sy_any_identical(left->value, right->value));
}

/* A name that two used modules export with different meanings has none. */
static sy_binding *search_uses(sy_thread *thread, sy_binding *binding) {
    const sy_module *module = binding->module;
    sy_binding *found = binding;
    for (uint32_t i = 0; i < module->use_count; i++) {
        if (!exports(thread, module->uses[i], binding->name)) continue;
        sy_binding *owner = sy_module_peek(thread, module->uses[i], binding->name);
        if (!owner) return NULL;
        if (!owner->owner) continue;
        if (found != binding && !are_interchangeable(found, owner)) return binding;
        found = owner;
    }
    return found;
}

/* No reload removes it. */
static bool define_for_no_program(sy_thread *thread, sy_binding *binding, sy_any function) {
    bool done = function.type && sy_binding_define(thread, binding, function);
    binding->origin = NULL;
    return done;
}

/* Each module has an `include` of its own, which runs files in it. */
static bool define_include(sy_thread *thread, sy_binding *binding) {
    sy_any type = sy_base_get(thread, "Includer");
    sy_any module = sy_module_value(thread, binding->module);
    sy_any function = type.type ? sy_any_new(thread, type.as_type, &module, 1) : type;
    return define_for_no_program(thread, binding, function);
}

/* And an `eval`, which is a function of its own since a module may add methods to it. */
static bool define_eval(sy_thread *thread, sy_binding *binding) {
    const sy_type *super = sy_base_get(thread, "Evaluator").as_type;
    sy_family *family = super ? sy_family_declare(thread, binding->module, binding->name,
                                                  SY_FAMILY_FUNCTION, NULL, 0)
                              : NULL;
    if (!family || !sy_family_set_super(thread, family, super)) return false;
    sy_any function = sy_any_singleton(thread, family->wrapper);
    return define_for_no_program(thread, binding, function);
}

static bool define_standard(sy_thread *thread, sy_binding *binding) {
    if (binding->owner || binding->module->is_bare) return true;
    if (strcmp(binding->name->text, "include") == 0) return define_include(thread, binding);
    return strcmp(binding->name->text, "eval") != 0 || define_eval(thread, binding);
}

static sy_binding *find_owner(sy_thread *thread, sy_binding *binding) {
    if (binding->owner) return binding->owner;
    if (binding->is_being_resolved) return binding; /* modules may use each other */
    if (!sy_thread_check_stack(thread) || !sy_hooks_of(thread)->load_binding(thread, binding))
        return NULL;
    if (!define_standard(thread, binding)) return NULL;
    if (binding->owner) return binding->owner;
    binding->is_being_resolved = true;
    sy_binding *owner = search_uses(thread, binding);
    binding->is_being_resolved = false;
    return owner;
}

sy_binding *sy_binding_peek(sy_thread *thread, sy_binding *binding) {
    sy_binding *owner = atomic_load_explicit(&binding->owner, memory_order_acquire);
    if (owner) return owner;
    sy_thread_lock(thread);
    owner = find_owner(thread, binding);
    sy_thread_unlock(thread);
    return owner;
}

sy_binding *sy_module_peek(sy_thread *thread, sy_module *module, const sy_symbol *name) {
    sy_binding *binding = sy_module_binding(thread, module, name);
    return binding ? sy_binding_peek(thread, binding) : NULL;
}

sy_any sy_module_get(sy_thread *thread, sy_module *module, const sy_symbol *name) {
    sy_binding *binding = sy_module_binding(thread, module, name);
    return binding ? sy_binding_get(thread, binding) : SY_NO_VALUE;
}

sy_any sy_base_get(sy_thread *thread, const char *name) {
    return sy_module_get(thread, thread->engine->base, sy_symbol_make(thread, name, strlen(name)));
}

sy_binding *sy_expect_binding(sy_thread *thread, sy_any module, sy_any name) {
    if (!sy_expect(thread, "module", module, thread->engine->core.module) ||
        !sy_expect(thread, "global", name, thread->known->symbol))
        return NULL;
    return sy_module_binding(thread, module.pointer, name.symbol);
}

bool sy_binding_names_submodule(const sy_thread *thread, const sy_binding *binding) {
    const sy_module *inner = binding->value.pointer;
    return binding->owner == binding && binding->value.type == thread->engine->core.module &&
           inner != binding->module && sy_module_parent(inner) == binding->module &&
           sy_module_name(inner) == binding->name;
}
