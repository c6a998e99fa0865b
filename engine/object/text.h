/*
 * Text that grows on the heap, and the printing of types into it.
 *
 * A failure is remembered and makes later additions do nothing, so only the
 * end result needs checking.
 */
#ifndef SY_OBJECT_TEXT_H
#define SY_OBJECT_TEXT_H

#include <stdarg.h>

#include "engine/object/error.h"

/* Starts as `{.thread = thread}`. */
typedef struct {
    sy_thread *thread;
    char *bytes; /* ends with a NUL; NULL while empty */
    size_t length, capacity;
    bool failed; /* the thread holds the exception */
    /* Whose names need no module before them: a Module's, `true` for all, `nothing` for none. */
    sy_any viewer; /* no value stands for Main */
} sy_text;

void sy_text_append(sy_text *text, const char *bytes, size_t length);
void sy_text_add(sy_text *text, const char *string);
void sy_text_format(sy_text *text, const char *format, ...) SY_PRINTF(2, 3);
void sy_text_format_list(sy_text *text, const char *format, va_list arguments) SY_PRINTF(2, 0);
/* The text as a String, or no value if anything failed. */
sy_any sy_text_finish(sy_text *text);
/* Throws the prelude's struct called `type_name`, whose one field is the text. */
sy_any sy_throw_text(sy_text *message, const char *type_name);
/* A line of a source, without its line break. */
void sy_text_source_line(sy_text *text, const sy_source *source, uint32_t line);

/* As Julia prints them: with aliases, and the modules of names that the viewer does not see. */
void sy_text_type(sy_text *text, const sy_type *type);
void sy_text_module(sy_text *text, const struct sy_module *module);
/* What goes before `name`, of `module`: nothing if the viewer sees it, else the module and a dot.
 */
void sy_text_prefix(sy_text *text, struct sy_module *module, const sy_symbol *name);
/* The prelude's `repr` of a value. */
void sy_text_value(sy_text *text, sy_any value);

enum { SY_STREAM_OUTPUT = 1, SY_STREAM_ERROR = 2 };

/* Hands a program's output to the host. */
bool sy_write(sy_thread *thread, int stream, const char *bytes, size_t length);

#endif
