/* An engine tied to this process: its output streams, Ctrl-C and exit status. One at a time. */
#ifndef SY_TOOLS_SESSION_H
#define SY_TOOLS_SESSION_H

#include "tools/command.h"

#include <stdio.h>

/*
 * Opens the engine, with the operands after the first as ARGS. Unless the options
 * name an output callback, output is buffered. NULL after printing why it failed.
 */
sy_engine *sy_session_open(const sy_invocation *invocation);

/* Only a terminal gets colour, and none does under NO_COLOR. */
bool sy_session_has_colour(FILE *stream);

/* Writes to standard output, as the program does. */
void sy_session_print(void *unused, const char *text, size_t length);

/* Whether Ctrl-C has been pressed since the last report, or the output has closed. */
bool sy_session_must_end(void);

/* Sets PROGRAM_FILE. */
sy_status sy_session_name_program(sy_engine *engine, const char *path);

/* Runs a file, or standard input for "-". Gives what sy_session_report() does. */
int sy_session_run_file(sy_engine *engine, const char *path);

/* Prints the error behind a status, if there is one. Gives the exit status that it calls for. */
int sy_session_report(sy_engine *engine, sy_status status);

/* Prints the statistics if they were asked for, and closes. Gives the final exit status. */
int sy_session_close(sy_engine *engine, const sy_invocation *invocation, int exit_status);

#endif
