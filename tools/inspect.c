/* `switchyard inspect`: runs a program, and then reports on it. */
#include "switchyard_inspect.h"
#include "tools/comparison.h"
#include "tools/session.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CALL, SHOW, WHY, AMBIGUITIES, PRELUDE, CHECK, JSON, SARIF, HTML, COMPARE, OPTION_COUNT };

static const sy_command_option options[OPTION_COUNT + 1] = {
    [CALL] = {"call", "CALL", "show the code that a call such as 'f(1, 2.0)' runs"},
    [SHOW] = {"show", "FORM", "show code as typed (the default), llvm or asm"},
    [WHY] = {"why", "CALL", "explain which method a call runs"},
    [AMBIGUITIES] = {"ambiguities", NULL, "list each ambiguous pair of methods"},
    [PRELUDE] = {"prelude", NULL, "report on the prelude's code too"},
    [CHECK] = {"check", NULL, "exit with 1 if there are findings"},
    [JSON] = {"json", NULL, "print JSON; the program's output goes to stderr"},
    [SARIF] = {"sarif", NULL, "print the findings as SARIF, likewise"},
    [HTML] = {"html", "OUT", "write the report as one page"},
    [COMPARE] = {"compare", "OLD", "say what is slower or newly dynamic since a saved --json"},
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
    if (!has_question || values[CHECK] || values[SARIF] || values[COMPARE])
        request.parts |= SY_REPORT_PROGRAM;
    if (!has_question || values[AMBIGUITIES]) request.parts |= SY_REPORT_AMBIGUITIES;
    if (values[PRELUDE]) request.parts |= SY_REPORT_PRELUDE;
    if (values[SHOW] || values[CALL])
        request.parts |= listing_named(values[SHOW] ? values[SHOW] : "typed");
    return request;
}

static int write_page(sy_engine *engine, uint32_t parts, const char *path) {
    sy_report_request request = {sizeof request, .parts = parts | SY_REPORT_PROGRAM |
                                                          SY_REPORT_AMBIGUITIES | SY_REPORT_TYPED |
                                                          SY_REPORT_LLVM | SY_REPORT_ASSEMBLY};
    sy_report *report;
    sy_status status = sy_report_open(engine, &request, &report);
    if (status != SY_OK) return sy_session_report(engine, status);
    FILE *file = fopen(path, "w");
    if (file) sy_report_write(report, SY_WRITE_HTML, sy_write_to_file, file);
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
                        const char *const *values, const char *saved) {
    sy_report *report;
    sy_status status = sy_report_open(engine, request, &report);
    if (status != SY_OK) return sy_session_report(engine, status);
    sy_report_format text = sy_session_has_colour(stdout) ? SY_WRITE_COLOURED_TEXT : SY_WRITE_TEXT;
    sy_report_format format = values[JSON] ? SY_WRITE_JSON : values[SARIF] ? SY_WRITE_SARIF : text;
    if (!saved || format != text || values[CHECK])
        sy_report_write(report, format, sy_session_print, NULL);
    bool fails = fails_check(sy_report_root(report), values);
    if (saved && !sy_comparison_write(format == text ? stdout : stderr, saved, report)) {
        perror("switchyard: cannot compare the reports");
        fails = true;
    }
    sy_report_close(report);
    return fails ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void write_to_stderr(void *data, int stream, const char *text, size_t length) {
    (void)data;
    (void)stream;
    sy_write_to_file(stderr, text, length);
}

typedef struct {
    sy_engine *engine;
    atomic_bool has_ended;
} sampling;

static void *keep_sampling(void *data) {
    enum { PERIOD_NANOSECONDS = 1000000 };
    sampling *run = data;
    while (!run->has_ended) {
        nanosleep(&(struct timespec){.tv_nsec = PERIOD_NANOSECONDS}, NULL);
        sy_engine_sample(run->engine);
    }
    return NULL;
}

/* An engine that may have no thread leaves the sampling to its host. */
static int run_measured(sy_engine *engine, const sy_invocation *given) {
    sy_status status = sy_engine_count_runs(engine);
    if (status == SY_OK) status = sy_engine_profile(engine, true);
    if (status != SY_OK) return sy_session_report(engine, status);
    sampling run = {engine, false};
    pthread_t sampler;
    bool has_sampler =
        !given->engine.allow_threads && !pthread_create(&sampler, NULL, keep_sampling, &run);
    int exit_status = sy_session_run_file(engine, given->operands[0]);
    run.has_ended = true;
    if (has_sampler) pthread_join(sampler, NULL);
    return exit_status;
}

static int run_and_report(const sy_invocation *given, const char *saved) {
    const char *const *values = given->values;
    sy_invocation invocation = *given;
    invocation.engine.inspect = true;
    if (values[JSON] || values[SARIF]) invocation.engine.output = write_to_stderr;
    sy_engine *engine = sy_session_open(&invocation);
    if (!engine) return EXIT_FAILURE;

    sy_report_request request = request_for(values);
    int exit_status = request.parts & SY_REPORT_PROGRAM || values[HTML]
                          ? run_measured(engine, given)
                          : sy_session_run_file(engine, given->operands[0]);
    int page_status = values[HTML] ? write_page(engine, request.parts, values[HTML]) : EXIT_SUCCESS;
    bool has_output = !values[HTML] || values[JSON] || values[CHECK] || values[CALL] ||
                      values[WHY] || values[AMBIGUITIES] || values[SARIF] || saved;
    int report_status = has_output ? print_report(engine, &request, values, saved) : EXIT_SUCCESS;
    if (!exit_status) exit_status = page_status ? page_status : report_status;
    return sy_session_close(engine, given, exit_status);
}

static int inspect(const sy_invocation *given) {
    const char *const *values = given->values;
    if (values[SHOW] && !listing_named(values[SHOW]))
        return sy_usage_error("--show is typed, llvm or asm, not '%s'", values[SHOW]);
    if (values[CHECK] && given->engine.jit == SY_JIT_OFF)
        return sy_usage_error("--check reads compiled code, and --jit=off makes none");
    if (values[JSON] && values[SARIF])
        return sy_usage_error("--json and --sarif cannot both be printed");
    char *saved = values[COMPARE] ? sy_comparison_load(values[COMPARE]) : NULL;
    if (values[COMPARE] && !saved) return SY_EXIT_USAGE;
    int exit_status = run_and_report(given, saved);
    free(saved);
    return exit_status;
}

const sy_command sy_inspect_command = {.name = "inspect",
                                       .operand = "FILE",
                                       .help =
                                           "run a program, then say where its time went, and why",
                                       .options = options,
                                       .run = inspect};
