/* The natives that name things: the text of types, functions and modules, and lists of names. */
#include <stdlib.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/builtin.h"
#include "engine/object/state.h"
#include "engine/object/text.h"
#include "engine/prelude/loader/loader.h"
#include "typesys/relation.h"

/* (type[, viewer]): see sy_text */
static SY_DEFINE_NATIVE(type_text) {
    const sy_type *type = sy_any_to_parameter(thread, arguments[0]);
    if (!type) return SY_NO_VALUE;
    sy_text text = {.thread = thread, .viewer = count > 1 ? arguments[1] : SY_NO_VALUE};
    sy_text_type(&text, type);
    return sy_text_finish(&text);
}

/* (function, viewer) */
static SY_DEFINE_NATIVE(function_text) {
    const sy_family *family = arguments[0].type->data.family;
    sy_text text = {.thread = thread, .viewer = arguments[1]};
    if (arguments[0].type == thread->engine->core.hidden_builtin) {
        sy_text_add(&text, sy_builtin_public_name(arguments[0].pointer));
        return sy_text_finish(&text);
    }
    if (family->flags & SY_FAMILY_FUNCTION) sy_text_prefix(&text, family->module, family->name);
    sy_text_add(&text, family->name->text);
    return sy_text_finish(&text);
}

static SY_DEFINE_NATIVE(module_name) {
    if (!sy_expect(thread, "nameof", arguments[0], thread->engine->core.module)) return SY_NO_VALUE;
    return sy_any_symbol(thread, sy_module_name(arguments[0].pointer));
}

static SY_DEFINE_NATIVE(module_text) {
    if (!sy_expect(thread, "show", arguments[0], thread->engine->core.module)) return SY_NO_VALUE;
    sy_text text = {.thread = thread};
    sy_text_module(&text, arguments[0].pointer);
    return sy_text_finish(&text);
}

/* Lists */

typedef struct {
    sy_any *items;
    uint32_t count, capacity;
} value_list;

static bool list_add(sy_thread *thread, value_list *list, sy_any item) {
    if (!sy_heap_reserve(thread, &list->items, list->count, &list->capacity, sizeof item))
        return false;
    list->items[list->count++] = item;
    return true;
}

static const char *name_of(const sy_any *item) {
    return sy_any_is_type(*item) ? sy_types_unwrap(item->as_type)->data.family->name->text
                                 : item->symbol->text;
}

static int compare_names(const void *left, const void *right) {
    return strcmp(name_of(left), name_of(right));
}

static sy_any sorted_tuple(sy_thread *thread, value_list *list) {
    if (list->count > 0) qsort(list->items, list->count, sizeof *list->items, compare_names);
    return sy_any_tuple(thread, list->items, list->count);
}

static bool list_names(sy_thread *thread, sy_module *module, bool all, bool imported,
                       value_list *list) {
    if (!sy_prelude_declare_names(thread, module)) return false;
    uint32_t cursor = 0;
    for (const sy_binding *binding; (binding = sy_module_next(module, &cursor));) {
        bool is_own = binding->owner == binding || sy_prelude_defines(thread, binding);
        bool is_listed = sy_binding_is_exported(thread, binding) ||
                         (is_own && (all || module == thread->engine->main)) ||
                         (imported && binding->is_imported);
        if (is_listed && !list_add(thread, list, sy_any_symbol(thread, binding->name)))
            return false;
    }
    return true;
}

/* (module, all, imported) */
static SY_DEFINE_NATIVE(module_names) {
    if (!sy_expect(thread, "names", arguments[0], thread->engine->core.module)) return SY_NO_VALUE;
    value_list list = {0};
    sy_thread_lock(thread);
    bool done =
        list_names(thread, arguments[0].pointer, arguments[1].bits, arguments[2].bits, &list);
    sy_thread_unlock(thread);
    return done ? sorted_tuple(thread, &list) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(is_exported) {
    const sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    if (!binding) return SY_NO_VALUE;
    sy_thread_lock(thread);
    bool answer = sy_binding_is_exported(thread, binding);
    sy_thread_unlock(thread);
    return sy_any_bool(thread, answer);
}

static SY_DEFINE_NATIVE(binding_module) {
    sy_binding *binding = sy_expect_binding(thread, arguments[0], arguments[1]);
    const sy_binding *owner = binding ? sy_binding_peek(thread, binding) : NULL;
    return owner ? sy_module_value(thread, owner->module) : SY_NO_VALUE;
}

/* The part within `parent` of the type that a binding names, if it is declared just below it. */
static const sy_type *part_below(sy_query *query, const sy_binding *binding,
                                 const sy_type *parent) {
    const sy_type *none = query->known->bottom;
    if (binding->owner != binding || !binding->is_constant || !sy_any_is_type(binding->value))
        return none;
    const sy_type *type = binding->value.as_type, *body = sy_types_unwrap(type);
    if (body->form != SY_FORM_DATA || type == query->known->any) return none;
    const sy_family *family = body->data.family;
    if (family->name != binding->name || family->module != binding->module ||
        family->super->data.family != sy_types_unwrap(parent)->data.family)
        return none;
    return sy_types_intersect(query, type, parent);
}

static bool list_subtypes(sy_thread *thread, const sy_type *parent, value_list *list) {
    const struct sy_objects *objects = thread->engine->objects;
    if (sy_types_unwrap(parent)->data.family->flags & SY_FAMILY_PRELUDE &&
        !sy_prelude_load_types(thread))
        return false;
    for (uint32_t i = 0; i < objects->module_count; i++) {
        uint32_t cursor = 0;
        for (const sy_binding *binding; (binding = sy_module_next(objects->modules[i], &cursor));) {
            sy_any part =
                sy_any_from_query(thread, part_below(sy_thread_query(thread), binding, parent));
            if (!part.type) return false;
            if (sy_types_unwrap(part.as_type)->form == SY_FORM_DATA &&
                !list_add(thread, list, part))
                return false;
        }
    }
    return true;
}

static SY_DEFINE_NATIVE(subtypes) {
    const sy_type *parent = sy_expect_type(thread, "subtypes", arguments[0]);
    if (!parent) return SY_NO_VALUE;
    value_list list = {0};
    sy_thread_lock(thread);
    bool done =
        sy_types_unwrap(parent)->form != SY_FORM_DATA || list_subtypes(thread, parent, &list);
    sy_thread_unlock(thread);
    return done ? sorted_tuple(thread, &list) : SY_NO_VALUE;
}

const sy_builtin sy_name_listing_natives[] = {
    SY_NATIVE("type_text", type_text, 1, 2, false),
    SY_NATIVE("function_text", function_text, 2, 2, false),
    SY_NATIVE("module_name", module_name, 1, 1, true),
    SY_NATIVE("module_text", module_text, 1, 1, false),
    SY_NATIVE("module_names", module_names, 3, 3, false),
    SY_NATIVE("is_exported", is_exported, 2, 2, false),
    SY_NATIVE("binding_module", binding_module, 2, 2, false),
    SY_NATIVE("subtypes", subtypes, 1, 1, false),
    {0}};
