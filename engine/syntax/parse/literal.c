/* Turns the text of a number, whose shape the lexer has checked, into a value of the right type. */
#include "engine/syntax/parse/literal.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;

static const sy_node *load(sy_builder *builder, sy_position position, const sy_type *type,
                           const void *bytes) {
    if (!sy_layout_of(builder->thread, type)) return sy_node_value(builder, position, SY_NO_VALUE);
    return sy_node_value(builder, position, sy_any_load(builder->thread, type, bytes));
}

/* `text` has no underscores; its exponent's `f`, if any, is overwritten. */
static const sy_node *make_float(sy_builder *builder, sy_position position, char *text,
                                 bool is_hexadecimal) {
    if (is_hexadecimal && !strpbrk(text, "pP"))
        return sy_builder_fail(builder, position, "a hexadecimal float needs a `p` exponent");
    char *single = is_hexadecimal ? NULL : strchr(text, 'f');
    if (single) *single = 'e';
    locale_t locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!locale) return sy_node_value(builder, position, sy_throw_out_of_memory(builder->thread));
    float narrow = single ? strtof_l(text, NULL, locale) : 0;
    double wide = single ? 0 : strtod_l(text, NULL, locale);
    freelocale(locale);
    if (isinf(narrow) || isinf(wide))
        return sy_builder_fail(builder, position, "this number is too large for its type");
    return single ? load(builder, position, builder->thread->known->float32, &narrow)
                  : sy_node_value(builder, position, sy_any_float(builder->thread, wide));
}

/* False on overflow. */
static bool accumulate(const char *digits, unsigned base, uint128 *value) {
    for (*value = 0; *digits; digits++)
        if (__builtin_mul_overflow(*value, base, value) ||
            __builtin_add_overflow(*value, sy_character_digit(*digits), value))
            return false;
    return true;
}

static const sy_node *make_big(sy_builder *builder, sy_position position, const char *text) {
    const sy_node *digits =
        sy_node_value(builder, position, sy_any_string(builder->thread, text, strlen(text)));
    return SY_NODE(builder, MACRO_CALL, position, sy_node_base(builder, position, "@big_str"),
                   digits);
}

/* The type is the narrowest that holds the digits written, leading zeros included. */
static const sy_node *make_unsigned(sy_builder *builder, sy_position position, const char *text) {
    const sy_known_types *known = builder->thread->known;
    const char *digits = text + 2;
    if (!*digits) return sy_builder_fail(builder, position, "`%s` needs digits", text);
    unsigned digit_bits = text[1] == 'x' ? 4 : text[1] == 'o' ? 3 : 1;
    size_t bits = (strlen(digits) - 1) * digit_bits + 1;
    for (unsigned first = sy_character_digit(*digits); first > 1; first /= 2)
        bits++;
    uint128 value;
    if (bits > 128 || !accumulate(digits, 1u << digit_bits, &value))
        return make_big(builder, position, text);
    if (bits > 64) return load(builder, position, known->uint128, &value);
    const sy_type *type = bits <= 8    ? known->uint8
                          : bits <= 16 ? known->uint16
                          : bits <= 32 ? known->uint32
                                       : known->uint64;
    if (!sy_layout_of(builder->thread, type)) type = NULL;
    return sy_node_value(builder, position, (sy_any){.type = type, .bits = (uint64_t)value});
}

static const sy_node *make_signed(sy_builder *builder, sy_position position, const char *text) {
    bool is_negative = text[0] == '-';
    uint128 magnitude;
    if (!accumulate(text + is_negative, 10, &magnitude) ||
        magnitude > ((uint128)1 << 127) - !is_negative)
        return make_big(builder, position, text);
    uint128 value = is_negative ? -magnitude : magnitude;
    if (magnitude > ((uint128)1 << 63) - !is_negative)
        return load(builder, position, builder->thread->known->int128, &value);
    return sy_node_value(builder, position, sy_any_integer(builder->thread, (int64_t)value));
}

const sy_node *sy_literal_number(sy_builder *builder, const sy_token *token, bool is_negative) {
    char *text = sy_builder_allocate(builder, token->end - token->start + 2);
    if (!text) return &sy_node_failed;
    size_t length = 0;
    if (is_negative) text[length++] = '-';
    for (uint32_t i = token->start; i < token->end;) {
        sy_character next = sy_character_decode(builder->source->text + i, token->end - i);
        if (next.code != '_') text[length++] = (char)sy_character_canonical(next.code);
        i += next.length;
    }

    bool has_base = text[0] == '0' && text[1] && strchr("xob", text[1]);
    if (strpbrk(text, has_base ? ".pP" : ".eEf"))
        return make_float(builder, token->position, text, has_base);
    return has_base ? make_unsigned(builder, token->position, text)
                    : make_signed(builder, token->position, text);
}

bool sy_literal_is_number(const sy_builder *builder, const sy_node *node) {
    const sy_known_types *known = builder->thread->known;
    if (node->kind == SY_NODE_MACRO_CALL)
        return node->children[0]->kind == SY_NODE_BASE &&
               strcmp(node->children[0]->name->text, "@big_str") == 0;
    if (node->kind != SY_NODE_VALUE || node->value.type->form != SY_FORM_DATA) return false;
    const sy_type *super = node->value.type->data.family->super;
    return super == known->signed_integer || super == known->unsigned_integer ||
           super == known->abstract_float;
}
