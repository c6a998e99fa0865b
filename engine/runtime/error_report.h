/* Describes an exception to a person. Both functions may run the program's `showerror` methods. */
#ifndef SY_RUNTIME_ERROR_REPORT_H
#define SY_RUNTIME_ERROR_REPORT_H

#include "engine/object/text.h"

/* Adds the exception's message. If `showerror` fails, the exception's type stands for it. */
void sy_report_message(sy_text *text, sy_any exception);

/*
 * Adds all that is shown of an uncaught error: "ERROR: ", the message, and the
 * trace with its source lines. `trace` may be NULL.
 */
void sy_report_error(sy_text *text, sy_any exception, const sy_trace *trace);

/* Whether the exception is a ParseError, and if so where it lies. */
bool sy_report_syntax_place(sy_thread *thread, sy_any exception, const char **file,
                            sy_position *position);

#endif
