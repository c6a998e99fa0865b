/* The engine's side of printing types: aliases, modules and constants. */
#include "engine/object/arguments.h"
#include "engine/object/family.h"
#include "engine/object/state.h"
#include "engine/object/text.h"
#include "typesys/print.h"

void sy_text_value(sy_text *text, sy_any value) {
    if (text->failed) return;
    sy_thread *thread = text->thread;
    sy_any call[] = {value.type ? sy_base_get(thread, "repr") : SY_NO_VALUE, value};
    sy_any shown = call[0].type ? sy_hooks_of(thread)->call(thread, call, 2) : SY_NO_VALUE;
    if (!shown.type || !sy_any_check(thread, "repr", shown, thread->known->string))
        text->failed = true;
    else
        sy_text_append(text, shown.string->text, (size_t)shown.string->length);
}

void sy_text_module(sy_text *text, const sy_module *module) {
    if (sy_module_parent(module) != module) {
        if (sy_thread_check_stack(text->thread))
            sy_text_module(text, sy_module_parent(module));
        else
            text->failed = true;
        sy_text_add(text, ".");
    }
    sy_text_add(text, sy_module_name(module)->text);
}

void sy_text_prefix(sy_text *text, sy_module *module, const sy_symbol *name) {
    sy_thread *thread = text->thread;
    if (text->failed || !module || text->viewer.type == thread->known->boolean) return;
    if (text->viewer.type != thread->known->nothing) {
        bool is_given = text->viewer.type == thread->engine->core.module;
        sy_module *viewer = is_given ? text->viewer.pointer : thread->engine->main;
        if (module == viewer) return;
        sy_binding *seen = sy_module_peek(thread, viewer, name);
        text->failed = !seen;
        if (!seen || seen->module == module) return;
    }
    if (module == thread->engine->base) module = sy_hooks_of(thread)->home(thread, name);
    text->failed = !module;
    if (module) sy_text_module(text, module);
    sy_text_add(text, ".");
}

typedef struct {
    sy_type_printer printer;
    sy_text *text;
} type_printer;

static sy_text *text_of(sy_type_printer *printer) {
    return ((type_printer *)printer)->text;
}

static void write_text(sy_type_printer *printer, const char *bytes, size_t length) {
    sy_text_append(text_of(printer), bytes, length);
}

static void write_prefix(sy_type_printer *printer, const sy_family *family) {
    sy_text_prefix(text_of(printer), family->module, family->name);
}

static void write_value(sy_type_printer *printer, const sy_type *holder) {
    sy_text *text = text_of(printer);
    if (holder->form == SY_FORM_SUBSET)
        sy_text_value(text, sy_subset_predicate(holder));
    else if (holder->constant.type == text->thread->known->string)
        sy_text_value(text,
                      sy_any_string(text->thread, holder->constant.bytes, holder->constant.size));
    else
        sy_text_value(text,
                      sy_any_load(text->thread, holder->constant.type, holder->constant.bytes));
}

/* Julia prints the aliases that are Main's own or exported. Needs the engine's lock. */
static bool list_aliases(sy_thread *thread, sy_type_printer *printer) {
    const struct sy_objects *objects = thread->engine->objects;
    if (!sy_hooks_of(thread)->load_aliases(thread)) return false;
    uint32_t count = objects->alias_count;
    struct sy_type_alias *aliases = sy_heap_allocate(thread, (count + 1) * sizeof *aliases);
    if (!aliases) return false;
    printer->aliases = aliases;
    for (uint32_t i = 0; i < count; i++) {
        const sy_binding *alias = objects->aliases[i];
        if (!alias->is_constant || !sy_any_is_type(alias->value)) continue; /* it was undone */
        if (alias->module != thread->engine->main && !sy_binding_is_exported(thread, alias))
            continue;
        sy_text name = {.thread = thread, .viewer = text_of(printer)->viewer};
        sy_text_prefix(&name, alias->module, alias->name);
        if (name.length > 0) sy_text_add(&name, alias->name->text);
        if (name.failed) return false;
        aliases[printer->alias_count++] = (struct sy_type_alias){
            name.length > 0 ? name.bytes : alias->name->text, alias->value.as_type};
    }
    return true;
}

void sy_text_type(sy_text *text, const sy_type *type) {
    sy_thread *thread = text->thread;
    type_printer state = {{.write = write_text, .qualify = write_prefix, .value = write_value},
                          text};
    const sy_type *body = sy_types_unwrap(type);
    if (!text->failed && (body->form != SY_FORM_DATA || body->data.count > 0)) {
        sy_thread_lock(thread);
        text->failed = !list_aliases(thread, &state.printer);
        sy_thread_unlock(thread);
    }
    if (text->failed) return;
    /* The hooks use the thread's query, so printing needs one of its own. */
    sy_query query = *sy_thread_query(thread);
    sy_types_print(&query, &state.printer, type);
    if (query.fault && !text->failed) {
        thread->query = query;
        sy_throw_fault(thread);
        text->failed = true;
    }
}
