/* `switchyard run` and `switchyard eval`. */
#include "tools/session.h"
#include "tools/watch.h"

#include <stdlib.h>
#include <string.h>

enum { WATCH, RUN_OPTIONS };

static const sy_command_option run_options[RUN_OPTIONS + 1] = {
    [WATCH] = {"watch", NULL, "reload the program whenever one of its files is saved"}};

static int run(const sy_invocation *invocation) {
    const char *path = invocation->operands[0];
    if (invocation->values[WATCH] && !strcmp(path, "-"))
        return sy_usage_error("--watch needs a file");
    sy_engine *engine = sy_session_open(invocation);
    if (!engine) return EXIT_FAILURE;
    int exit_status =
        invocation->values[WATCH] ? sy_watch(engine, path) : sy_session_run_file(engine, path);
    return sy_session_close(engine, invocation, exit_status);
}

static int evaluate(const sy_invocation *invocation) {
    sy_engine *engine = sy_session_open(invocation);
    if (!engine) return EXIT_FAILURE;
    sy_status status = sy_engine_evaluate(engine, invocation->operands[0], NULL);
    return sy_session_close(engine, invocation, sy_session_report(engine, status));
}

const sy_command sy_run_command = {.name = "run",
                                   .operand = "FILE",
                                   .help = "run a program; - is standard input",
                                   .options = run_options,
                                   .run = run};

const sy_command sy_eval_command = {
    .name = "eval", .operand = "CODE", .help = "run the text given", .run = evaluate};
