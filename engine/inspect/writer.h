/* Writes a report in each of its formats. A writer reads only items, and never fails. */
#ifndef SY_INSPECT_WRITER_H
#define SY_INSPECT_WRITER_H

#include "switchyard_inspect.h"

#include <string.h>

typedef struct {
    sy_write_callback *write;
    void *data;
    bool has_colour;
} sy_writer;

static inline void sy_writer_add(const sy_writer *writer, const char *string) {
    if (*string) writer->write(writer->data, string, strlen(string));
}

void sy_writer_number(const sy_writer *writer, uint64_t number);
/*
 * Writes a program's text as valid UTF-8. Each character for which `is_escaped` holds
 * becomes a `\u` escape, and each byte that is no part of a character becomes U+FFFD.
 */
void sy_writer_escape(const sy_writer *writer, const sy_item *text, bool (*is_escaped)(int32_t));

void sy_write_json(const sy_writer *writer, const sy_item *item);
/* What stands between the quotes. */
void sy_write_json_text(const sy_writer *writer, const sy_item *text);
void sy_write_sarif(const sy_writer *writer, const sy_item *root);
void sy_write_html(const sy_writer *writer, const sy_item *root);
void sy_write_text(const sy_writer *writer, const sy_item *root);

#endif
