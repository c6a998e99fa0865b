/* `switchyard inspect`: runs a program, and then reports on it. */
#include "switchyard_inspect.h"
#include "tools/session.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CALL, SHOW, WHY, AMBIGUITIES, PRELUDE, CHECK, JSON, HTML, OPTION_COUNT };

static const sy_command_option options[OPTION_COUNT + 1] = {
    [CALL] = {"call", "CALL", "show the code that a call such as 'f(1, 2.0)' runs"},
    [SHOW] = {"show", "FORM", "show code as typed (the default), llvm or asm"},
    [WHY] = {"why", "CALL", "explain which method a call runs"},
    [AMBIGUITIES] = {"ambiguities", NULL, "list each ambiguous pair of methods"},
    [PRELUDE] = {"prelude", NULL, "report on the prelude's code too"},
    [CHECK] = {"check", NULL, "exit with 1 if there are findings"},
    [JSON] = {"json", NULL, "print JSON; the program's output goes to stderr"},
    [HTML] = {"html", "OUT", "write the report as one page"},
};

/* The part for a value of --show, or 0. */
static uint32_t listing_named(const char *name) {
    return !strcmp(name, "typed")  ? SY_REPORT_TYPED
           : !strcmp(name, "llvm") ? SY_REPORT_LLVM
           : !strcmp(name, "asm")  ? SY_REPORT_ASSEMBLY
                                   : 0;
}

/* A question is answered alone, unless another option needs the whole report. */
static sy_report_request request_for(const char *const *values) {
    sy_report_request request = {sizeof request, .call = values[CALL], .why = values[WHY]};
    bool has_question = values[CALL] || values[WHY] || values[AMBIGUITIES];
    if (!has_question || values[CHECK]) request.parts |= SY_REPORT_PROGRAM;
    if (!has_question || values[AMBIGUITIES]) request.parts |= SY_REPORT_AMBIGUITIES;
    if (values[PRELUDE]) request.parts |= SY_REPORT_PRELUDE;
    if (values[SHOW] || values[CALL])
        request.parts |= listing_named(values[SHOW] ? values[SHOW] : "typed");
    return request;
}

static void write_to_file(void *file, const char *text, size_t length) {
    (void)fwrite(text, 1, length, file);
}

static int write_page(sy_engine *engine, uint32_t parts, const char *path) {
    sy_report_request request = {sizeof request, .parts = parts | SY_REPORT_PROGRAM |
                                                          SY_REPORT_AMBIGUITIES | SY_REPORT_TYPED |
                                                          SY_REPORT_LLVM | SY_REPORT_ASSEMBLY};
    sy_report *report;
    sy_status status = sy_report_open(engine, &request, &report);
    if (status != SY_OK) return sy_session_report(engine, status);
    FILE *file = fopen(path, "w");
    if (file) sy_report_write(report, SY_WRITE_HTML, write_to_file, file);
    sy_report_close(report);
    bool is_written = file && !ferror(file);
    if (file && !fclose(file) && is_written) return EXIT_SUCCESS;
    (void)fprintf(stderr, "switchyard: cannot write %s: %s\n", path, strerror(errno));
    return EXIT_FAILURE;
}

static bool fails_check(const sy_item *root, const char *const *values) {
    return values[CHECK] &&
           (sy_item_count(sy_item_field(root, "findings")) ||
            (values[AMBIGUITIES] && sy_item_count(sy_item_field(root, "ambiguities"))));
}

static int print_report(sy_engine *engine, const sy_report_request *request,
                        const char *const *values) {
    sy_report *report;
    sy_status status = sy_report_open(engine, request, &report);
    if (status != SY_OK) return sy_session_report(engine, status);
    sy_report_format text = sy_session_has_colour(stdout) ? SY_WRITE_COLOURED_TEXT : SY_WRITE_TEXT;
    sy_report_write(report, values[JSON] ? SY_WRITE_JSON : text, sy_session_print, NULL);
    bool fails = fails_check(sy_report_root(report), values);
    sy_report_close(report);
    return fails ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void write_to_stderr(void *data, int stream, const char *text, size_t length) {
    (void)data;
    (void)stream;
    write_to_file(stderr, text, length);
}

static int inspect(const sy_invocation *given) {
    const char *const *values = given->values;
    if (values[SHOW] && !listing_named(values[SHOW]))
        return sy_usage_error("--show is typed, llvm or asm, not '%s'", values[SHOW]);
    if (values[CHECK] && given->engine.jit == SY_JIT_OFF)
        return sy_usage_error("--check reads compiled code, and --jit=off makes none");
    sy_invocation invocation = *given;
    invocation.engine.inspect = true;
    if (values[JSON]) invocation.engine.output = write_to_stderr;
    sy_engine *engine = sy_session_open(&invocation);
    if (!engine) return EXIT_FAILURE;

    sy_report_request request = request_for(values);
    int exit_status = request.parts & SY_REPORT_PROGRAM || values[HTML]
                          ? sy_session_report(engine, sy_engine_count_runs(engine))
                          : EXIT_SUCCESS;
    if (!exit_status) exit_status = sy_session_run_file(engine, given->operands[0]);
    int page_status = values[HTML] ? write_page(engine, request.parts, values[HTML]) : EXIT_SUCCESS;
    bool has_output = !values[HTML] || values[JSON] || values[CHECK] || values[CALL] ||
                      values[WHY] || values[AMBIGUITIES];
    int report_status = has_output ? print_report(engine, &request, values) : EXIT_SUCCESS;
    if (!exit_status) exit_status = page_status ? page_status : report_status;
    return sy_session_close(engine, given, exit_status);
}

const sy_command sy_inspect_command = {.name = "inspect",
                                       .operand = "FILE",
                                       .help = "run a program, then report on its compiled code",
                                       .options = options,
                                       .run = inspect};
