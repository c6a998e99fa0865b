/*
 * Decodes a file's bytes: drops a byte-order mark, turns UTF-16 into UTF-8, and
 * ends every line with LF. Whether the result is valid UTF-8 is left to the
 * lexer, which can point at the fault and lets comments hold anything.
 */
#include "engine/syntax/parse/decode.h"

#include <string.h>
#include <utf8proc.h>

#include "engine/object/error.h"
#include "engine/syntax/parse/limits.h"

static bool starts_with(const char *bytes, size_t length, const char *mark, size_t mark_length) {
    return length >= mark_length && memcmp(bytes, mark, mark_length) == 0;
}

static int32_t code_unit(const char *bytes, bool is_big_endian) {
    return (uint8_t)bytes[!is_big_endian] << 8 | (uint8_t)bytes[is_big_endian];
}

/* Stops before a lone surrogate or half a unit, and returns how many bytes it left. */
static size_t decode_utf16(const char *bytes, size_t length, char *text, size_t *text_length) {
    bool is_big_endian = (uint8_t)bytes[0] == 0xFE;
    size_t at = 2;
    while (length - at >= 2) {
        int32_t code = code_unit(bytes + at, is_big_endian);
        if (code >= 0xD800 && code <= 0xDFFF) {
            int32_t low = length - at >= 4 ? code_unit(bytes + at + 2, is_big_endian) : 0;
            if (code >= 0xDC00 || low < 0xDC00 || low > 0xDFFF) break;
            code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
            at += 2;
        }
        at += 2;
        *text_length += (size_t)utf8proc_encode_char(code, (uint8_t *)text + *text_length);
    }
    return length - at;
}

/* Copies with CRLF and CR made LF, and a NUL at the end. `to` may be `from`. */
static size_t copy_lines(char *to, const char *from, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        bool is_return = from[i] == '\r';
        if (is_return && i + 1 < length && from[i + 1] == '\n') continue;
        to[count] = from[i];
        if (is_return) to[count] = '\n';
        count++;
    }
    to[count] = '\0';
    return count;
}

static sy_source *fail_at_end(sy_thread *thread, const sy_source *source, const char *message) {
    sy_position end = {1, 1};
    for (size_t i = 0; i < source->length; i++) {
        if (source->text[i] == '\n')
            end = (sy_position){end.line + 1, 1};
        else if (((uint8_t)source->text[i] & 0xC0) != 0x80)
            end.column++;
    }
    sy_throw_syntax(thread, source, end, "%s", message);
    return NULL;
}

sy_source *sy_source_decode(sy_thread *thread, const char *name, const char *bytes, size_t length) {
    size_t name_size = strlen(name) + 1;
    sy_source *source = sy_heap_allocate(thread, sizeof *source + name_size);
    if (!source) return NULL;
    source->name = memcpy(source + 1, name, name_size);
    source->text = "";
    if (length > SY_SOURCE_SIZE_LIMIT) {
        sy_throw_syntax(thread, source, (sy_position){1, 1},
                        "the source is larger than %d MiB, which is the limit",
                        SY_SOURCE_SIZE_LIMIT >> 20);
        return NULL;
    }
    if (starts_with(bytes, length, "\xFF\xFE\0\0", 4) ||
        starts_with(bytes, length, "\0\0\xFE\xFF", 4))
        return fail_at_end(thread, source, "the source is UTF-32; save it as UTF-8");

    bool is_utf16 =
        starts_with(bytes, length, "\xFF\xFE", 2) || starts_with(bytes, length, "\xFE\xFF", 2);
    char *text = sy_heap_allocate_bytes(thread, (is_utf16 ? length / 2 * 3 : length) + 1);
    if (!text) return NULL;
    source->text = text;
    if (is_utf16) {
        size_t left = decode_utf16(bytes, length, text, &source->length);
        source->length = copy_lines(text, text, source->length);
        return left ? fail_at_end(thread, source, "invalid UTF-16") : source;
    }
    source->length = starts_with(bytes, length, "\xEF\xBB\xBF", 3)
                         ? copy_lines(text, bytes + 3, length - 3)
                         : copy_lines(text, bytes, length);
    return source;
}
