/* What the formats of a report share. */
#include "engine/inspect/writer.h"

#include <inttypes.h>
#include <stdio.h>
#include <utf8proc.h>

void sy_writer_number(const sy_writer *writer, uint64_t number) {
    char digits[24];
    (void)snprintf(digits, sizeof digits, "%" PRIu64, number);
    sy_writer_add(writer, digits);
}

static void write_escape(const sy_writer *writer, int32_t character) {
    char escape[16];
    if (character == '"' || character == '\\' || character == '\n' || character == '\t')
        (void)snprintf(escape, sizeof escape, "\\%c",
                       character == '\n'   ? 'n'
                       : character == '\t' ? 't'
                                           : character);
    else
        (void)snprintf(escape, sizeof escape, "\\u%04x", (unsigned)character);
    sy_writer_add(writer, escape);
}

void sy_writer_escape(const sy_writer *writer, const sy_item *text, bool (*is_escaped)(int32_t)) {
    size_t length, written = 0;
    const char *bytes = sy_item_text(text, &length);
    for (size_t at = 0; at < length;) {
        int32_t character;
        utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)bytes + at,
                                                 (utf8proc_ssize_t)(length - at), &character);
        if (size > 0 && !is_escaped(character)) {
            at += (size_t)size;
            continue;
        }
        if (at > written) writer->write(writer->data, bytes + written, at - written);
        if (size > 0)
            write_escape(writer, character);
        else
            sy_writer_add(writer, "\xef\xbf\xbd");
        written = at += size > 0 ? (size_t)size : 1;
    }
    if (length > written) writer->write(writer->data, bytes + written, length - written);
}
