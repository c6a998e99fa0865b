/* The natives behind `module`, `using`, `import`, `export`, `const`, `global` and `include`. */
#include <string.h>

#include "engine/dispatch/cache/site.h"
#include "engine/dispatch/define/agreement.h"
#include "engine/object/arguments.h"
#include "engine/object/binding.h"
#include "engine/object/load.h"
#include "engine/object/text.h"
#include "engine/object/world.h"
#include "engine/runtime/builtins.h"
#include "engine/runtime/interpreter.h"

static sy_module *expect_module(sy_thread *thread, sy_any value) {
    return sy_expect(thread, "module", value, thread->engine->core.module) ? value.pointer : NULL;
}

static sy_any nothing_if(sy_thread *thread, bool done) {
    return done ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* Globals */

static SY_DEFINE_NATIVE(define_constant) {
    sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    if (!binding) return SY_NO_VALUE;
    bool is_repeated = sy_binding_is_stale(thread, binding) && binding->is_constant &&
                       sy_closures_agree(thread, binding->value, arguments[2]);
    sy_any value = is_repeated ? binding->value : arguments[2];
    return sy_binding_define(thread, binding, value) ? value : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(declare_global) {
    sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    if (!binding || (count > 2 && !sy_expect_type(thread, "global", arguments[2])))
        return SY_NO_VALUE;
    return nothing_if(thread,
                      sy_binding_declare(thread, binding, count > 2 ? arguments[2].as_type : NULL));
}

static SY_DEFINE_NATIVE(set_global) {
    sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    return binding && sy_binding_set(thread, binding, arguments[2]) ? arguments[2] : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(is_constant) {
    sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    const sy_binding *owner = binding ? sy_binding_peek(thread, binding) : NULL;
    return owner ? sy_any_bool(thread, owner->is_constant) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(declared_type) {
    sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    const sy_binding *owner = binding ? sy_binding_peek(thread, binding) : NULL;
    if (!owner) return SY_NO_VALUE;
    return sy_any_from_type(thread, owner->declared ? owner->declared : thread->known->any);
}

/* Modules */

/* A package's file runs in a module of this name, and the modules that it defines are outermost. */
static const char package_holder[] = "__toplevel__";

static SY_DEFINE_NATIVE(define_module) {
    sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    if (!binding) return SY_NO_VALUE;
    bool is_package = strcmp(sy_module_name(binding->module)->text, package_holder) == 0;
    bool is_updated =
        sy_binding_is_stale(thread, binding) && sy_binding_names_submodule(thread, binding);
    sy_module *made =
        is_updated ? binding->value.pointer
                   : sy_module_make(thread, is_package ? NULL : binding->module, binding->name);
    if (!made || (!is_updated && count > 2 && arguments[2].bits && !sy_module_strip(thread, made)))
        return SY_NO_VALUE;
    sy_module_open(made);
    sy_any module = sy_module_value(thread, made);
    return sy_binding_define(thread, binding, module) ? module : SY_NO_VALUE;
}

/* (name::Symbol, is_bare::Bool, uses_core::Bool) -> a module that no name is bound to */
static SY_DEFINE_NATIVE(make_module) {
    sy_module *made = sy_module_make(thread, thread->engine->main, arguments[0].symbol);
    if (made && arguments[1].bits && !sy_module_strip(thread, made)) return SY_NO_VALUE;
    if (made && arguments[1].bits && !arguments[2].bits) sy_module_isolate(made);
    return sy_module_value(thread, made);
}

static sy_any call_in_world(sy_thread *thread, sy_age world, const sy_any *call, uint32_t count) {
    if (!call[0].type) return SY_NO_VALUE;
    sy_world_scope scope;
    sy_world_enter(thread, &scope, world);
    sy_any result = sy_call_any(thread, call, count);
    sy_world_leave(thread, &scope);
    return result;
}

/* (module) -> the module, once each `__init__` that is due has run. */
static SY_DEFINE_NATIVE(close_module) {
    sy_module *module = expect_module(thread, arguments[0]);
    const sy_symbol *name = module ? sy_symbol_make(thread, "__init__", strlen("__init__")) : NULL;
    if (!name) return SY_NO_VALUE;
    sy_thread_lock(thread);
    sy_module *due = sy_module_close(module);
    sy_thread_unlock(thread);
    for (; due; due = sy_module_next_closed(due)) {
        const sy_binding *initializer = sy_module_binding(thread, due, name);
        if (!initializer) return SY_NO_VALUE;
        if (!initializer->owner) continue;
        sy_any call[] = {sy_base_get(thread, "run_initializer"), sy_module_value(thread, due)};
        if (!call_in_world(thread, SY_FIRST_WORLD, call, 2).type) return SY_NO_VALUE;
    }
    return arguments[0];
}

/* The loader runs in the first world, where no package's methods can change or invalidate it. */
static sy_any find_package(sy_thread *thread, sy_any into, sy_any name) {
    sy_engine *engine = thread->engine;
    if (!sy_expect(thread, "import", name, thread->known->symbol)) return SY_NO_VALUE;
    if (name.symbol == sy_module_name(engine->base)) return sy_module_value(thread, engine->base);
    sy_any call[] = {sy_base_get(thread, "require"), into, name};
    return call_in_world(thread, SY_FIRST_WORLD, call, 3);
}

static SY_DEFINE_NATIVE(find_module) {
    sy_module *module = expect_module(thread, arguments[0]);
    if (!module || !sy_expect(thread, "import", arguments[1], thread->known->int64))
        return SY_NO_VALUE;
    for (int64_t dot = 1; dot < arguments[1].integer; dot++)
        module = sy_module_parent(module);
    sy_any found = sy_module_value(thread, module);
    for (uint32_t i = 2; found.type && i < count; i++) {
        if (i == 2 && arguments[1].integer == 0) {
            found = find_package(thread, arguments[0], arguments[i]);
            continue;
        }
        sy_binding *binding = sy_expect_binding(thread, found, arguments[i]);
        found = binding ? sy_binding_get(thread, binding) : SY_NO_VALUE;
    }
    return found;
}

/* As in Julia, an import that cannot be made is reported on the program's error stream. */
static bool ignore_import(sy_thread *thread, const sy_binding *from, const sy_binding *into,
                          const char *reason) {
    sy_text text = {.thread = thread};
    sy_text_format(&text, "WARNING: ignoring the import of %s.%s into %s: %s\n",
                   sy_module_name(from->module)->text, from->name->text,
                   sy_module_name(into->module)->text, reason);
    return !text.failed && sy_write(thread, SY_STREAM_ERROR, text.bytes, text.length);
}

static bool import_name(sy_thread *thread, sy_binding *into, sy_binding *from, bool may_extend) {
    sy_thread_lock(thread);
    sy_binding *owner = sy_binding_peek(thread, from);
    /* What Base lacks may be one of Julia's names that the program never uses. */
    if (owner && !owner->owner && !may_extend && from->module != thread->engine->base) {
        sy_thread_unlock(thread);
        sy_throw_undefined(thread, from->name);
        return false;
    }
    if (owner && sy_binding_is_stale(thread, into)) {
        if (sy_binding_clear(thread, into))
            into->owner = NULL;
        else
            owner = NULL;
    }
    const sy_binding *present = into->owner;
    const char *obstacle = NULL;
    bool done = owner;
    if (owner && !owner->owner)
        obstacle = "it is not defined";
    else if (owner && (!present || present == owner))
        done = into == owner || sy_binding_import(thread, into, owner, may_extend);
    else if (owner && !sy_any_identical(present->value, owner->value))
        obstacle = "the name has another meaning there";
    sy_thread_unlock(thread);
    return obstacle ? ignore_import(thread, from, into, obstacle) : done;
}

static SY_DEFINE_NATIVE(import) {
    sy_binding *into = sy_expect_binding(thread, arguments[0], arguments[3]);
    sy_binding *from = into ? sy_expect_binding(thread, arguments[1], arguments[2]) : NULL;
    return nothing_if(thread, from && import_name(thread, into, from, arguments[4].bits));
}

static SY_DEFINE_NATIVE(use) {
    sy_module *module = expect_module(thread, arguments[0]);
    sy_module *source = module ? expect_module(thread, arguments[1]) : NULL;
    return nothing_if(thread, source && sy_module_use(thread, module, source));
}

static SY_DEFINE_NATIVE(export) {
    for (uint32_t i = 1; i < count; i++) {
        sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[i]);
        if (!binding) return SY_NO_VALUE;
        sy_thread_lock(thread);
        binding->is_exported = true;
        sy_thread_unlock(thread);
    }
    return sy_any_nothing(thread);
}

static SY_DEFINE_NATIVE(include) {
    sy_module *module = expect_module(thread, arguments[0]);
    if (!module || !sy_expect(thread, "include", arguments[1], thread->known->string))
        return SY_NO_VALUE;
    const sy_string *path = arguments[1].string;
    if (strlen(path->text) != (size_t)path->length)
        return sy_throw_message(thread, "ArgumentError", "a path may not contain NUL");
    return sy_evaluate_file(thread, module, path->text, count > 2 ? arguments[2] : SY_NO_VALUE);
}

const sy_builtin sy_module_natives[] = {SY_NATIVE("define_constant", define_constant, 3, 3, false),
                                        SY_NATIVE("declare_global", declare_global, 2, 3, false),
                                        SY_NATIVE("set_global", set_global, 3, 3, false),
                                        SY_NATIVE("is_constant", is_constant, 2, 2, false),
                                        SY_NATIVE("declared_type", declared_type, 2, 2, false),
                                        SY_NATIVE("define_module", define_module, 2, 3, false),
                                        SY_NATIVE("make_module", make_module, 3, 3, false),
                                        SY_NATIVE("close_module", close_module, 1, 1, false),
                                        SY_NATIVE("find_module", find_module, 2, SY_MANY, false),
                                        SY_NATIVE("import", import, 5, 5, false),
                                        SY_NATIVE("using", use, 2, 2, false),
                                        SY_NATIVE("export", export, 1, SY_MANY, false),
                                        SY_NATIVE("include", include, 2, 3, false),
                                        {0}};
