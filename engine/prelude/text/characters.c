/*
 * Natives on characters: their Unicode properties, and what runs of them spell.
 *
 * A character arrives as its code point, an Int64 that is -1 for malformed bytes.
 */
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "engine/object/builtin.h"
#include "engine/object/text.h"
#include "engine/prelude/text/span.h"
#include "engine/syntax/parse/character.h"
#include "engine/syntax/parse/operator.h"

static bool is_code_point(sy_any code) {
    return code.bits <= 0x10ffff;
}

static bool is_ascii(const sy_span *span) {
    uint8_t all = 0;
    for (size_t offset = 0; offset < span->length; offset++)
        all |= (uint8_t)span->bytes[offset];
    return all < 0x80;
}

/* (text) -> Bool */
static SY_DEFINE_NATIVE(is_ascii_text) {
    sy_span span;
    return sy_span_read(thread, arguments[0], &span) ? sy_any_bool(thread, is_ascii(&span))
                                                     : SY_NO_VALUE;
}

static int width_of(int32_t code) {
    return code < 0 ? 1 : utf8proc_charwidth(code);
}

/* (code) -> Symbol */
static sy_any character_category(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    const char *name = is_code_point(arguments[0])
                           ? utf8proc_category_string((int32_t)arguments[0].integer)
                           : "Ma";
    const sy_symbol *symbol = sy_symbol_make(thread, name, strlen(name));
    return symbol ? sy_any_symbol(thread, symbol) : SY_NO_VALUE;
}

#define CODE_MAPPINGS(X)                                                                           \
    X(upper_case, utf8proc_toupper)                                                                \
    X(lower_case, utf8proc_tolower)                                                                \
    X(title_case, utf8proc_totitle)

/* (code) -> code */
#define X(name, map)                                                                               \
    static sy_any name(sy_thread *thread, const sy_any *arguments, uint32_t count) {               \
        (void)count;                                                                               \
        int64_t code = arguments[0].integer;                                                       \
        return sy_any_integer(thread, is_code_point(arguments[0]) ? map((int32_t)code) : code);    \
    }
CODE_MAPPINGS(X)
#undef X

static sy_any ascii_in_case(sy_thread *thread, const sy_span *span, bool is_upper) {
    enum { LETTERS = 26, CASE_BIT = 'a' - 'A' };
    sy_any result = sy_string_blank(thread, span->length);
    if (!result.type) return SY_NO_VALUE;
    char *restrict text = ((sy_string *)result.pointer)->text, first = is_upper ? 'a' : 'A';
    const char *bytes = span->bytes;
    for (size_t i = 0, length = span->length; i < length; i++)
        text[i] = (char)(bytes[i] ^ ((uint8_t)(bytes[i] - first) < LETTERS ? CASE_BIT : 0));
    return result;
}

/* (text, to_upper::Bool) -> the text in that case, or nothing if it has malformed bytes */
static SY_DEFINE_NATIVE(text_in_case) {
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    if (is_ascii(&span)) return ascii_in_case(thread, &span, arguments[1].bits);
    sy_text text = {.thread = thread};
    for (size_t offset = 0; offset < span.length;) {
        sy_character next = sy_character_decode(span.bytes + offset, span.length - offset);
        if (next.code < 0) return sy_any_nothing(thread);
        utf8proc_uint8_t bytes[4];
        int32_t code =
            arguments[1].bits ? utf8proc_toupper(next.code) : utf8proc_tolower(next.code);
        sy_text_append(&text, (const char *)bytes, (size_t)utf8proc_encode_char(code, bytes));
        offset += next.length;
    }
    return sy_text_finish(&text);
}

/* (text) -> the columns that it takes on a terminal. */
static sy_any text_width(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    int64_t width = 0;
    while ((size_t)width < span.length && span.bytes[width] >= ' ' && span.bytes[width] <= '~')
        width++;
    for (size_t offset = (size_t)width; offset < span.length;) {
        sy_character next = sy_character_decode(span.bytes + offset, span.length - offset);
        width += width_of(next.code);
        offset += next.length ? next.length : 1;
    }
    return sy_any_integer(thread, width);
}

/* (text) -> as many characters as `iterate` gives, malformed ones too. */
static sy_any character_count(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    if (is_ascii(&span)) return sy_any_integer(thread, (int64_t)span.length);
    int64_t characters = 0;
    int awaited = 0; /* continuation bytes that the last lead byte announced */
    for (size_t offset = 0; offset < span.length; offset++) {
        uint8_t byte = (uint8_t)span.bytes[offset];
        if (awaited > 0 && (byte & 0xc0) == 0x80) {
            awaited--;
        } else {
            characters++;
            awaited = byte >= 0xf8 ? 0 : (byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
        }
    }
    return sy_any_integer(thread, characters);
}

/* (text) -> whether it is printable ASCII that a string literal holds without an escape. */
static sy_any is_plain_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    for (size_t offset = 0; offset < span.length; offset++) {
        uint8_t byte = (uint8_t)span.bytes[offset];
        if (byte < ' ' || byte > '~' || strchr("\"$\\", byte)) return sy_any_bool(thread, false);
    }
    return sy_any_bool(thread, true);
}

/* Whether each character from `offset` on passes `test`. */
static bool rest_passes(const sy_span *span, size_t offset, bool (*test)(int32_t code)) {
    while (offset < span->length) {
        sy_character next = sy_character_decode(span->bytes + offset, span->length - offset);
        if (next.code < 0 || !test(next.code)) return false;
        offset += next.length;
    }
    return true;
}

/* (text) -> Bool */
static sy_any is_identifier(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    sy_character first = sy_character_decode(span.bytes, span.length);
    return sy_any_bool(thread, first.code >= 0 && sy_character_starts_name(first.code) &&
                                   rest_passes(&span, first.length, sy_character_continues_name));
}

/* (text) -> whether it is an operator that can name a function. */
static sy_any is_operator(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    size_t length = sy_operator_match(span.bytes, span.length).length;
    return sy_any_bool(thread,
                       length > 0 && rest_passes(&span, length, sy_character_continues_operator));
}

/* (text, options) -> the text as utf8proc maps it */
static SY_DEFINE_NATIVE(normalized_text) {
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    utf8proc_uint8_t *mapped = NULL;
    utf8proc_ssize_t length =
        utf8proc_map((const utf8proc_uint8_t *)span.bytes, (utf8proc_ssize_t)span.length, &mapped,
                     (utf8proc_option_t)(arguments[1].bits & ~(uint64_t)UTF8PROC_NULLTERM));
    sy_any result = length < 0
                        ? sy_throw_message(thread, "ErrorException", "%s", utf8proc_errmsg(length))
                        : sy_any_string(thread, (const char *)mapped, (size_t)length);
    free(mapped);
    return result;
}

/* (text, offset) -> the offset at which the grapheme that starts there ends */
static SY_DEFINE_NATIVE(grapheme_end) {
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    size_t offset = arguments[1].bits;
    utf8proc_int32_t state = 0;
    for (int32_t previous = -1; offset < span.length;) {
        sy_character next = sy_character_decode(span.bytes + offset, span.length - offset);
        if (previous >= 0 &&
            (next.code < 0 || utf8proc_grapheme_break_stateful(previous, next.code, &state)))
            break;
        offset += next.length;
        previous = next.code;
        if (previous < 0) break;
    }
    return sy_any_integer(thread, (int64_t)offset);
}

const sy_builtin sy_character_natives[] = {
#define X(name, map) SY_NATIVE(#name, name, 1, 1, true),
    CODE_MAPPINGS(X)
#undef X
        SY_NATIVE("character_category", character_category, 1, 1, true),
    SY_NATIVE("text_in_case", text_in_case, 2, 2, true),
    SY_NATIVE("is_ascii", is_ascii_text, 1, 1, true),
    SY_NATIVE("text_width", text_width, 1, 1, true),
    SY_NATIVE("character_count", character_count, 1, 1, true),
    SY_NATIVE("normalized_text", normalized_text, 2, 2, false),
    SY_NATIVE("grapheme_end", grapheme_end, 2, 2, true),
    SY_NATIVE("is_plain_text", is_plain_text, 1, 1, true),
    SY_NATIVE("is_identifier", is_identifier, 1, 1, true),
    SY_NATIVE("is_operator", is_operator, 1, 1, true),
    {0},
};
