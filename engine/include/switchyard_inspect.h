/*
 * Introspection: reports on a live engine, and what an interactive prompt needs.
 * The rules at the head of switchyard.h hold here too.
 *
 * A report is a tree of items, shaped as the JSON in docs/inspector.md. Within one
 * SY_REPORT_VERSION its records may gain fields, but none changes its meaning.
 */
#ifndef SWITCHYARD_INSPECT_H
#define SWITCHYARD_INSPECT_H

#include "switchyard.h"

#define SY_REPORT_VERSION 1

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Reports --------------------------------------------------------------------------------- */

/*
 * Makes the code that is compiled from now on count its calls and loop turns, which is how a
 * report knows the hottest findings. The counters show in the listings.
 *
 * Errors: SY_ERROR_ARGUMENT unless the engine was opened with `inspect`.
 */
SY_API sy_status sy_engine_count_runs(sy_engine *engine);

/*
 * Starts or stops the profiler, at any time. Starting forgets what was measured before. Reports
 * of the program then have a "profile", and rank their findings by cost.
 *
 * Code is compiled again at its next call, so that it costs nothing while the profiler is off.
 * A frame that is running keeps its code. If the engine may have threads, one of its own takes
 * the samples; otherwise only bytes are measured, unless the host calls sy_engine_sample().
 *
 * Errors: SY_ERROR_ARGUMENT unless the engine was opened with `inspect`.
 */
SY_API sy_status sy_engine_profile(sy_engine *engine, bool is_on);

/*
 * Charges the processor time that each thread has used since the last sample to the line that
 * it is at. Call it about every millisecond, from another thread and not from a signal handler.
 * It stops no thread, and does nothing while the profiler is off.
 */
SY_API void sy_engine_sample(sy_engine *engine);

typedef struct sy_report sy_report;

typedef enum {
    SY_REPORT_PROGRAM = 1 << 0, /* profile, findings, functions, specializations, and the like */
    SY_REPORT_AMBIGUITIES = 1 << 1,
    SY_REPORT_PRELUDE = 1 << 2, /* the parts above cover the prelude as well as the user's code */
    SY_REPORT_TYPED = 1 << 3,   /* these three add a listing to each specialization */
    SY_REPORT_LLVM = 1 << 4,
    SY_REPORT_ASSEMBLY = 1 << 5
} sy_report_part;

typedef struct {
    size_t size;
    uint32_t parts; /* a set of sy_report_part */
    /*
     * Each is NULL or a call, such as "f(1, 2.0)". Its function and arguments are evaluated in
     * Main, but the call is not made.
     */
    const char *call; /* adds the specialization that it runs, compiled now if there is none */
    const char *why;  /* adds why it runs the method that it does */
} sy_report_request;

/*
 * Takes a snapshot of the engine. Other threads' cache misses wait meanwhile.
 *
 * Errors: SY_REPORT_PROGRAM and `call` need an engine that was opened with `inspect`.
 * Ownership: the caller closes `*report`, once.
 */
SY_API sy_status sy_report_open(sy_engine *engine, const sy_report_request *request,
                                sy_report **report);
SY_API void sy_report_close(sy_report *report);

typedef enum {
    SY_WRITE_TEXT,
    SY_WRITE_COLOURED_TEXT, /* for a terminal */
    SY_WRITE_JSON,
    SY_WRITE_HTML, /* one page that needs no other file */
    SY_WRITE_SARIF /* the findings, for code review tools */
} sy_report_format;

typedef void sy_write_callback(void *data, const char *text, size_t length);

/* Writes a report as UTF-8, in pieces. It fails only with SY_ERROR_ARGUMENT, without details. */
SY_API sy_status sy_report_write(const sy_report *report, sy_report_format format,
                                 sy_write_callback *write, void *data);

/* ---- Items ----------------------------------------------------------------------------------- */

/*
 * Items and their text last until their report is closed. No function here fails: asked of NULL
 * or of the wrong kind of item, each gives NULL, 0 or empty text, so calls nest.
 */
typedef struct sy_item sy_item;

typedef enum {
    SY_ITEM_NULL,
    SY_ITEM_BOOL,
    SY_ITEM_NUMBER,
    SY_ITEM_TEXT,
    SY_ITEM_LIST,
    SY_ITEM_RECORD
} sy_item_kind;

SY_API const sy_item *sy_report_root(const sy_report *report);
SY_API sy_item_kind sy_item_get_kind(const sy_item *item);

/* The members of a list or record, from 0. Those of a record have names. */
SY_API size_t sy_item_count(const sy_item *item);
SY_API const sy_item *sy_item_at(const sy_item *item, size_t index);
SY_API const char *sy_item_name(const sy_item *item);
SY_API const sy_item *sy_item_field(const sy_item *record, const char *name);

/* A Bool's number is 0 or 1. Text ends with a NUL; `length` may be NULL. */
SY_API uint64_t sy_item_number(const sy_item *item);
SY_API const char *sy_item_text(const sy_item *item, size_t *length);

/* ---- Prompts --------------------------------------------------------------------------------- */

/* Whether `text` stops in the middle of a statement, so that a prompt should ask for more. */
SY_API sy_status sy_prompt_is_incomplete(sy_engine *engine, const char *text, bool *answer);

/*
 * Runs what was typed at a prompt, where a top-level loop may assign the globals that exist.
 * `name` stands for the text in messages.
 */
SY_API sy_status sy_prompt_evaluate(sy_engine *engine, const char *name, const char *text,
                                    sy_value *result);

/*
 * Gives a String with a line for each way to finish `word`: the names that Main sees or, after
 * a dot, those in a module or the fields of a global. Each line is the whole word.
 */
SY_API sy_status sy_prompt_complete(sy_engine *engine, const char *word, sy_value *lines);

#ifdef __cplusplus
}
#endif

#endif
