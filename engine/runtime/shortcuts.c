/* Decodes statements into shortcuts, and has those remember the types that they meet. */
#include "engine/runtime/shortcuts.h"

#include "engine/heap/throw.h"
#include "engine/object/builtin_rules.h"

sy_shortcut_kind sy_shortcut_for_forwarded(const sy_builtin *builtin) {
    switch (builtin->id) {
#define X(name, ...)                                                                               \
    case SY_BUILTIN_##name: return SY_SHORTCUT_##name;
        SY_ARITHMETIC_SHORTCUTS(X)
#undef X
    case SY_BUILTIN_IDENTICAL: return SY_SHORTCUT_IDENTICAL;
    case SY_BUILTIN_ISA: return SY_SHORTCUT_ISA;
    case SY_BUILTIN_GETFIELD: return SY_SHORTCUT_GETFIELD;
    default: return SY_SHORTCUT_NONE;
    }
}

static sy_shortcut_kind kind_of_builtin(const sy_builtin *builtin, uint32_t count) {
    if (count < builtin->least || builtin->most < count) return SY_SHORTCUT_NONE;
    if (count != 2) return SY_SHORTCUT_BUILTIN;
    if (builtin->id == SY_BUILTIN_TUPLE) return SY_SHORTCUT_TUPLE;
    if (builtin->id == SY_BUILTIN_MEMORY_LOAD) return SY_SHORTCUT_MEMORY_LOAD;
    sy_shortcut_kind kind = sy_shortcut_for_forwarded(builtin);
    return kind ? kind : SY_SHORTCUT_BUILTIN;
}

static sy_shortcut_kind decode_call(const sy_thread *thread, const sy_code *code,
                                    const sy_statement *statement, sy_shortcut *made) {
    sy_operand callee = statement->operands[0];
    made->builtin = callee < 0 ? sy_builtin_of(thread, code->constants[~callee]) : NULL;
    if (made->builtin) return kind_of_builtin(made->builtin, made->count - 1U);
    return made->count > 1 ? SY_SHORTCUT_CALL_1 + made->count - 2 : SY_SHORTCUT_NONE;
}

static sy_shortcut_kind decode(const sy_thread *thread, const sy_code *code, sy_shortcut *first,
                               uint32_t index) {
    const sy_statement *statement = &code->statements[index];
    sy_shortcut *made = &first[index];
    if (statement->operand_count > SY_SHORTCUT_OPERANDS) return SY_SHORTCUT_NONE;
    made->count = (uint8_t)statement->operand_count;
    for (uint32_t i = 0; i < made->count; i++)
        made->operands[i] = statement->operands[i] * (int32_t)sizeof(sy_any);
    bool has_target = statement->target != SY_NO_TARGET;
    made->target =
        (has_target ? (uint32_t)statement->target : code->register_count) * sizeof(sy_any);
    switch ((sy_opcode)statement->opcode) {
    case SY_OP_MOVE: return SY_SHORTCUT_MOVE;
    case SY_OP_CALL: return decode_call(thread, code, statement, made);
    case SY_OP_GET_GLOBAL: made->binding = statement->binding; return SY_SHORTCUT_GLOBAL;
    case SY_OP_UNSET: return SY_SHORTCUT_UNSET;
    case SY_OP_CHECKING: return SY_SHORTCUT_TRUE;
    case SY_OP_JUMP: made->destination = &first[statement->destination]; return SY_SHORTCUT_JUMP;
    case SY_OP_BRANCH:
        made->destination = &first[statement->destination];
        return SY_SHORTCUT_BRANCH;
    case SY_OP_RETURN: return SY_SHORTCUT_RETURN;
    default: return SY_SHORTCUT_NONE;
    }
}

sy_shortcut *sy_shortcuts_make(sy_thread *thread, const sy_code *code, bool may_learn) {
    enum { MOST_VALUES = INT32_MAX / sizeof(sy_any) };
    if (code->register_count >= MOST_VALUES || code->constant_count >= MOST_VALUES) return NULL;
    sy_quiet quiet = sy_quiet_begin(thread);
    sy_any *constants = sy_scratch_allocate(
        thread, code->constant_count * sizeof(sy_any) + code->statement_count * sizeof(sy_shortcut),
        true);
    sy_quiet_end(thread, quiet);
    if (!constants) return NULL;
    for (uint32_t i = code->constant_count; i > 0; i--)
        *constants++ = code->constants[i - 1];
    sy_shortcut *first = (sy_shortcut *)constants;
    for (uint32_t i = 0; i < code->statement_count; i++) {
        first[i].kind = (uint8_t)decode(thread, code, first, i);
        first[i].is_private = may_learn;
    }
    return first;
}

static void note_word(sy_shortcut *shortcut, const sy_type *type) {
    const sy_layout *layout = sy_layout_known(type);
    if (!layout || layout->size != sizeof(uint64_t)) return;
    shortcut->word = type;
    shortcut->may_be_unset = layout->witness >= 0;
}

static bool learn_field(const sy_thread *thread, sy_shortcut *shortcut, const sy_any *arguments) {
    const sy_layout *layout = sy_layout_known(arguments[0].type);
    if (shortcut->operands[2] >= 0 || !layout->field_count) return false;
    int64_t index =
        sy_field_select(thread->known, arguments[0].type, layout->field_count, arguments[1]);
    if (index < 0) return false;
    if (sy_any_bytes(arguments) != &arguments->bits)
        note_word(shortcut, layout->fields[index].type);
    shortcut->offset = shortcut->word ? layout->fields[index].offset : (uint32_t)index;
    return true;
}

static bool is_two_plain_words(const sy_layout *layout) {
    return !layout->has_references && layout->size == 2 * sizeof(uint64_t) &&
           sy_layout_known(layout->fields[0].type)->size == sizeof(uint64_t) &&
           sy_layout_known(layout->fields[1].type)->size == sizeof(uint64_t);
}

void sy_shortcut_learn(sy_thread *thread, sy_shortcut *shortcut, sy_shortcut_kind kind,
                       const sy_any *arguments, sy_any result) {
    if (atomic_exchange(&shortcut->has_learned, true)) return;
    const sy_type *seen = NULL;
    if (kind == SY_SHORTCUT_GETFIELD && learn_field(thread, shortcut, arguments))
        seen = arguments[0].type;
    if (kind == SY_SHORTCUT_TUPLE && is_two_plain_words(sy_layout_known(result.type)))
        seen = result.type;
    if (kind == SY_SHORTCUT_MEMORY_LOAD) {
        note_word(shortcut, sy_memory_element_type(thread->engine, arguments[0].type));
        if (shortcut->word) seen = arguments[0].type;
    }
    atomic_store_explicit(&shortcut->seen, seen, memory_order_release);
}

sy_any sy_shortcut_field(const sy_shortcut *shortcut, sy_any object) {
    const sy_field *field = &sy_layout_known(object.type)->fields[shortcut->offset];
    const sy_layout *form = sy_layout_of_field(field->type);
    if (object.type->data.family->flags & SY_FAMILY_MUTABLE && form->storage != SY_STORE_ANY &&
        form->size > sizeof object.bits)
        return SY_NO_VALUE;
    return sy_form_view(field->type, (const char *)sy_any_bytes(&object) + field->offset);
}
