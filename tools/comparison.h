/* `switchyard inspect --compare`: what has got worse since a saved report. */
#ifndef SY_TOOLS_COMPARISON_H
#define SY_TOOLS_COMPARISON_H

#include "switchyard_inspect.h"

#include <stdio.h>

/* A sy_write_callback whose data is a FILE. */
static inline void sy_write_to_file(void *file, const char *text, size_t length) {
    (void)fwrite(text, 1, length, file);
}

/* The text of a saved report, for the caller to free. NULL after saying why on stderr. */
char *sy_comparison_load(const char *path);
/* False if memory ran out. */
bool sy_comparison_write(FILE *out, const char *saved, const sy_report *report);

#endif
