/*
 * Reads JSON where it stands: a value is a pointer to its first character in a text that
 * sy_json_fault() has passed. Asked of NULL or of the wrong kind, each gives NULL or 0.
 */
#ifndef SY_TOOLS_SAVED_JSON_H
#define SY_TOOLS_SAVED_JSON_H

#include <stdbool.h>

/* Where a text stops being JSON, or NULL. */
const char *sy_json_fault(const char *text);

const char *sy_json_field(const char *record, const char *name);
const char *sy_json_first(const char *list);
const char *sy_json_next(const char *member);
double sy_json_number(const char *value);
/* How many characters stand between a string's quotes. */
int sy_json_length(const char *string);
/* Whether two strings are written alike. */
bool sy_json_is_same(const char *a, const char *b);

#endif
