/* Calls that splat: `f(xs...)`. */
#include <string.h>

#include "engine/dispatch/cache/site.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/error.h"
#include "engine/object/module.h"
#include "engine/runtime/builtins.h"
#include "engine/runtime/interpreter.h"
#include "typesys/limits.h"

enum { FEW_ARGUMENTS = 12 };

typedef struct {
    sy_any *items; /* `few`, until that is full */
    uint32_t count, capacity;
    sy_any few[FEW_ARGUMENTS];
} argument_list;

/* False if `item` is no value. */
static bool add(sy_thread *thread, argument_list *list, sy_any item) {
    if (!item.type) return false;
    if (list->count == SY_TUPLE_LENGTH_LIMIT) { /* a call's signature is a tuple type */
        sy_throw_message(thread, "ArgumentError", "a call has more arguments than the limit of %d",
                         SY_TUPLE_LENGTH_LIMIT - 1);
        return false;
    }
    if (list->count == list->capacity) {
        sy_any *larger = sy_scratch_allocate(thread, 2 * list->capacity * sizeof item, true);
        if (!larger) return false;
        list->items = memcpy(larger, list->items, list->count * sizeof item);
        list->capacity *= 2;
    }
    list->items[list->count++] = item;
    return true;
}

static sy_any element(sy_thread *thread, sy_any pair, uint32_t index) {
    if (pair.type->data.family == thread->known->tuple_family && index <= pair.type->data.count)
        return sy_any_field(thread, pair, index - 1);
    return sy_builtin_getfield(thread, (sy_any[]){pair, sy_any_integer(thread, index)}, 2);
}

static bool add_iterated(sy_thread *thread, argument_list *list, sy_any collection) {
    sy_any call[3] = {sy_base_get(thread, "iterate"), collection};
    if (!call[0].type) return false;
    for (uint32_t count = 2;; count = 3) {
        sy_any next = sy_call_any(thread, call, count);
        if (next.type == thread->known->nothing) return true;
        if (!next.type || !add(thread, list, element(thread, next, 1))) return false;
        call[2] = element(thread, next, 2);
        if (!call[2].type) return false;
    }
}

static bool add_elements(sy_thread *thread, argument_list *list, sy_any collection) {
    const sy_type *type = collection.type->data.parameters[0];
    const sy_layout *layout = sy_memory_layout(thread, type);
    const sy_array_object array = *(const sy_array_object *)collection.pointer;
    for (int64_t i = 0; layout && i < array.length; i++)
        if (!add(thread, list, sy_any_load(thread, type, (char *)array.data + i * layout->size)))
            return false;
    return layout;
}

static bool add_all(sy_thread *thread, argument_list *list, sy_any collection) {
    const sy_family *family = collection.type->data.family;
    if (sy_is_prelude_type(collection.type, "Array")) return add_elements(thread, list, collection);
    if (family != thread->known->tuple_family && family != thread->known->named_tuple_family)
        return add_iterated(thread, list, collection);
    for (uint32_t i = 0; i < sy_layout_known(collection.type)->field_count; i++) {
        if (!add(thread, list, sy_any_field(thread, collection, i))) return false;
    }
    return true;
}

sy_any sy_call_spread(sy_thread *thread, const sy_any *parts, const bool *spread, uint32_t count) {
    argument_list list;
    list.items = list.few;
    list.count = 0;
    list.capacity = FEW_ARGUMENTS;
    for (uint32_t i = 0; i < count; i++) {
        if (!(spread[i] ? add_all : add)(thread, &list, parts[i])) return SY_NO_VALUE;
    }
    return sy_call_any(thread, list.items, list.count);
}
