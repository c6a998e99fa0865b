/* From the bytes of a file to source text. */
#ifndef SY_SYNTAX_PARSE_DECODE_H
#define SY_SYNTAX_PARSE_DECODE_H

#include "engine/object/source.h"

/* Copies a file's bytes to the heap as UTF-8, whichever way it was saved. */
sy_source *sy_source_decode(sy_thread *thread, const char *name, const char *bytes, size_t length);

#endif
