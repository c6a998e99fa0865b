/* The public functions that make values and take them apart. */
#include "engine/api/boundary.h"

#include "engine/foreign/foreign.h"
#include "engine/object/builtin.h"

#include <string.h>

void sy_value_release(sy_engine *engine, sy_value value) {
    if (!engine || value.kind != SY_VALUE_OBJECT) return;
    sy_thread *thread = sy_thread_enter_quickly(engine->id, SY_FRAME_TOP());
    if (!thread) thread = sy_thread_enter(engine, SY_FRAME_TOP());
    if (!thread) return;
    sy_api_release(thread, value);
    sy_thread_leave(thread);
}

sy_status sy_value_retain(sy_engine *engine, sy_value value, sy_value *copy) {
    sy_api_clear(copy);
    SY_API_ENTER(thread, engine);
    return sy_api_return(thread, sy_api_import(thread, value), copy);
}

/* Text */

static bool check_text(sy_thread *thread, const char *text, size_t length) {
    return sy_api_require(thread, text, "the text is NULL") &&
           sy_api_require(thread, length <= INT64_MAX / 2, "the text's length is out of range");
}

sy_status sy_value_string(sy_engine *engine, const char *text, size_t length, sy_value *string) {
    sy_api_clear(string);
    SY_API_ENTER(thread, engine);
    if (!check_text(thread, text, length)) return sy_api_leave(thread, false);
    return sy_api_return(thread, sy_any_string(thread, text, length), string);
}

sy_status sy_value_symbol(sy_engine *engine, const char *text, size_t length, sy_value *symbol) {
    sy_api_clear(symbol);
    SY_API_ENTER(thread, engine);
    const sy_symbol *made =
        check_text(thread, text, length) ? sy_symbol_make(thread, text, length) : NULL;
    return sy_api_return(thread, made ? sy_any_symbol(thread, made) : SY_NO_VALUE, symbol);
}

static bool read_text(sy_thread *thread, sy_any value, const char **text, size_t *length) {
    bool is_symbol = value.type == thread->known->symbol;
    if (!value.type || !sy_api_require(thread, text, "there is no place for the text") ||
        !sy_api_require(thread, is_symbol || value.type == thread->known->string,
                        "the value is not a String or a Symbol"))
        return false;
    *text = is_symbol ? value.symbol->text : value.string->text;
    if (length) *length = (size_t)(is_symbol ? value.symbol->length : value.string->length);
    return true;
}

sy_status sy_value_text(sy_engine *engine, sy_value value, const char **text, size_t *length) {
    if (text) *text = NULL;
    if (length) *length = 0;
    SY_API_ENTER(thread, engine);
    return sy_api_leave(thread, read_text(thread, sy_api_import(thread, value), text, length));
}

/* Plain data */

const sy_layout *sy_api_plain_layout(sy_thread *thread, const sy_type *type) {
    if (!type || !sy_api_require(thread, type->flags & SY_TYPE_CONCRETE, "a type is not concrete"))
        return NULL;
    const sy_layout *layout = sy_layout_of(thread, type);
    if (!layout) return NULL;
    bool is_inline = layout->storage == SY_STORE_BITS || layout->storage == SY_STORE_STRUCT;
    bool is_plain = sy_api_require(thread, is_inline && !layout->has_references,
                                   "a type is not plain data: it is mutable or holds references");
    return is_plain ? layout : NULL;
}

sy_any sy_api_load_plain(sy_thread *thread, const sy_type *type, const void *bytes) {
    if (!sy_api_require(thread, bytes, "a pointer to a value is NULL")) return SY_NO_VALUE;
    return sy_any_load_plain(thread, type, bytes);
}

static bool check_size(sy_thread *thread, const sy_type *type, size_t size) {
    const sy_layout *layout = sy_api_plain_layout(thread, type);
    if (layout && layout->size != size)
        sy_throw_message(thread, "ArgumentError", "the type takes %u bytes, not %zu", layout->size,
                         size);
    return layout && layout->size == size;
}

sy_status sy_value_from_bytes(sy_engine *engine, sy_value type, const void *bytes, size_t size,
                              sy_value *value) {
    sy_api_clear(value);
    SY_API_ENTER(thread, engine);
    const sy_type *plain = sy_api_import_type(thread, type);
    if (!plain || !check_size(thread, plain, size)) return sy_api_leave(thread, false);
    return sy_api_return(thread, sy_api_load_plain(thread, plain, bytes), value);
}

sy_status sy_value_to_bytes(sy_engine *engine, sy_value value, void *bytes, size_t size) {
    SY_API_ENTER(thread, engine);
    sy_any plain = sy_api_import(thread, value);
    bool fits = check_size(thread, plain.type, size) &&
                sy_api_require(thread, bytes, "there is no place for the bytes");
    if (fits) sy_any_store(plain.type, bytes, plain);
    return sy_api_leave(thread, fits);
}

/* Reflection */

sy_status sy_value_field(sy_engine *engine, sy_value value, const char *name, sy_value *field) {
    sy_api_clear(field);
    SY_API_ENTER(thread, engine);
    sy_any object = sy_api_import(thread, value);
    const sy_symbol *symbol = object.type ? sy_api_import_name(thread, name) : NULL;
    if (!symbol) return sy_api_leave(thread, false);
    sy_any arguments[] = {object, sy_any_symbol(thread, symbol)};
    const sy_builtin *getfield = sy_builtin_get(thread, SY_BUILTIN_GETFIELD);
    return sy_api_return(thread, sy_builtin_call(thread, getfield, arguments, 2), field);
}

sy_status sy_value_type(sy_engine *engine, sy_value value, sy_value *type) {
    sy_api_clear(type);
    SY_API_ENTER(thread, engine);
    sy_any object = sy_api_import(thread, value);
    return sy_api_return(thread, object.type ? sy_any_from_type(thread, object.type) : object,
                         type);
}

static sy_status ask(sy_engine *engine, sy_builtin_id relation, sy_value left, sy_value right,
                     bool *answer) {
    if (answer) *answer = false;
    SY_API_ENTER(thread, engine);
    if (!sy_api_require(thread, answer, "there is no place for the answer"))
        return sy_api_leave(thread, false);
    const sy_any *operands = sy_api_import_all(thread, (sy_value[]){left, right}, 2, 0);
    if (!operands) return sy_api_leave(thread, false);
    sy_any holds = sy_builtin_call(thread, sy_builtin_get(thread, relation), operands, 2);
    *answer = holds.type && holds.bits;
    return sy_api_leave(thread, holds.type);
}

sy_status sy_value_isa(sy_engine *engine, sy_value value, sy_value type, bool *answer) {
    return ask(engine, SY_BUILTIN_ISA, value, type, answer);
}

sy_status sy_type_is_subtype(sy_engine *engine, sy_value left, sy_value right, bool *answer) {
    return ask(engine, SY_BUILTIN_SUBTYPE, left, right, answer);
}
