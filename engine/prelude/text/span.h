/* The bytes of the values that the prelude calls Textual, for the natives that work on text. */
#ifndef SY_ENGINE_PRELUDE_TEXT_SPAN_H
#define SY_ENGINE_PRELUDE_TEXT_SPAN_H

#include "engine/object/arguments.h"

/* `bytes` may point into `storage`, so a span is never copied. */
typedef struct {
    const char *bytes;
    size_t length;
    char storage[24]; /* holds a Char, or an Int64 in decimal */
} sy_span;

/* Reads a String, SubString{String}, Symbol or Char. Throws a TypeError for anything else. */
bool sy_span_read(sy_thread *thread, sy_any value, sy_span *span);

/* A String whose text is still to be written. */
sy_any sy_string_blank(sy_thread *thread, size_t length);

/* An Array with such elements. Throws an ArgumentError for anything else. */
const sy_array_object *sy_expect_array(sy_thread *thread, sy_any value, const sy_type *element);

#endif
