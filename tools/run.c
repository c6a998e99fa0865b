/* `switchyard run` and `switchyard eval`. */
#include "tools/session.h"

#include <stdlib.h>

static int run(const sy_invocation *invocation) {
    sy_engine *engine = sy_session_open(invocation);
    if (!engine) return EXIT_FAILURE;
    int exit_status = sy_session_run_file(engine, invocation->operands[0]);
    return sy_session_close(engine, invocation, exit_status);
}

static int evaluate(const sy_invocation *invocation) {
    sy_engine *engine = sy_session_open(invocation);
    if (!engine) return EXIT_FAILURE;
    sy_status status = sy_engine_evaluate(engine, invocation->operands[0], NULL);
    return sy_session_close(engine, invocation, sy_session_report(engine, status));
}

const sy_command sy_run_command = {
    .name = "run", .operand = "FILE", .help = "run a program; - is standard input", .run = run};

const sy_command sy_eval_command = {
    .name = "eval", .operand = "CODE", .help = "run the text given", .run = evaluate};
