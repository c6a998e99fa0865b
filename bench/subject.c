/* Runs what is measured: the engine in this process, and other programs beside it. */
#include "bench/harness.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

void require(sy_engine *engine, sy_status status) {
    if (status == SY_OK) return;
    const sy_error *error = engine ? sy_error_last(engine) : NULL;
    (void)fprintf(stderr, "%s\n", error ? error->report : sy_status_text(status));
    exit(1);
}

/* Standard output is kept for the report. */
static void write_output(void *data, int stream, const char *text, size_t length) {
    (void)data, (void)stream;
    (void)fwrite(text, 1, length, stderr);
}

sy_engine *open_engine_with(sy_options options) {
    options.size = sizeof options;
    options.output = write_output;
    sy_engine *engine;
    require(NULL, sy_engine_open(&options, &engine));
    return engine;
}

sy_engine *open_engine(sy_jit_level jit) {
    return open_engine_with((sy_options){.jit = jit});
}

sy_value evaluate(sy_engine *engine, const char *format, ...) {
    char *code;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&code, format, arguments);
    va_end(arguments);
    require(NULL, length < 0 ? SY_ERROR_MEMORY : SY_OK);
    sy_value value;
    sy_status status = sy_engine_evaluate(engine, code, &value);
    free(code);
    require(engine, status);
    return value;
}

sy_site *open_site(sy_engine *engine, const char *function) {
    sy_site *site;
    require(engine, sy_site_open(engine, evaluate(engine, "%s", function), NULL, 0, &site));
    return site;
}

sy_statistics statistics_of(sy_engine *engine) {
    sy_statistics statistics = {.size = sizeof statistics};
    require(engine, sy_engine_statistics(engine, &statistics));
    return statistics;
}

static void read_output(int descriptor, outcome *ended) {
    size_t length = 0;
    for (ssize_t got = 1; got > 0 && length < sizeof ended->output - 1;
         length += got > 0 ? (size_t)got : 0)
        got = read(descriptor, ended->output + length, sizeof ended->output - 1 - length);
    ended->output[length] = '\0';
}

pid_t spawn(const char *const *words, int input, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (input >= 0) posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    int failure = posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure ? 0 : child;
}

int exit_status_of(int wait_status) {
    return WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : 128 + WTERMSIG(wait_status);
}

void run_program(const char *const *words, outcome *ended) {
    *ended = (outcome){.status = NOT_STARTED};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return;
    double start = now();
    pid_t child = spawn(words, -1, ends[1]);
    close(ends[1]);
    read_output(ends[0], ended);
    close(ends[0]);
    int status;
    struct rusage usage;
    if (!child || wait4(child, &status, 0, &usage) != child) return;
    ended->nanoseconds = now() - start;
    ended->peak_bytes = (double)usage.ru_maxrss * 1024;
    ended->status = exit_status_of(status);
}

bool read_times(const char *line, double *result, samples *times) {
    char *end;
    *result = strtod(line, &end);
    while (end != line) {
        double time = strtod(line = end, &end);
        if (end != line) add_sample(times, time);
    }
    return times->count > 0;
}
