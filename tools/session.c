/*
 * The process around the command's engine.
 *
 * Ctrl-C and a closed output pipe both cancel the computation. A second Ctrl-C before
 * the first has been reported ends the process, in case a long native call is running.
 */
#include "tools/session.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    EXIT_BY_SIGNAL = 128, /* plus its number, as shells report it */
    STACK_SIZE = 64 * 1024 * 1024,
    FLUSH_MICROSECONDS = 50 * 1000
};

static _Atomic(sy_engine *) running_engine;
static atomic_bool is_interrupted;
static atomic_int output_error;

static void interrupt(int number) {
    if (atomic_exchange(&is_interrupted, true)) _exit(EXIT_BY_SIGNAL + number);
    sy_engine_cancel(running_engine);
}

/* Output */

static void flush_output(void) {
    if (fflush(stdout) && errno != EINTR) output_error = errno;
}

static void *keep_flushing(void *unused) {
    for (;;) {
        usleep(FLUSH_MICROSECONDS);
        flush_output();
    }
    return unused;
}

/* So that whoever reads a pipe sees a line soon, even if the program then computes for an hour. */
static void start_flushing(void) {
    pthread_t thread;
    if (!pthread_create(&thread, NULL, keep_flushing, NULL)) pthread_detach(thread);
}

static void write_output(void *data, int stream, const char *text, size_t length) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)data;
    pthread_once(&once, start_flushing);
    if (stream == SY_STDERR) {
        flush_output();
        fwrite(text, 1, length, stderr);
    } else if (fwrite(text, 1, length, stdout) < length && errno != EINTR) {
        output_error = errno;
    }
    if (output_error) sy_engine_cancel(running_engine);
}

void sy_session_print(void *unused, const char *text, size_t length) {
    write_output(unused, SY_STDOUT, text, length);
}

bool sy_session_has_colour(FILE *stream) {
    const char *refusal = getenv("NO_COLOR");
    return isatty(fileno(stream)) && !(refusal && *refusal);
}

/* Opening and closing */

/* Interpreted frames are larger than compiled ones, and programs should recurse as deep. */
static void enlarge_stack(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) || limit.rlim_cur >= STACK_SIZE) return;
    limit.rlim_cur = limit.rlim_max < STACK_SIZE ? limit.rlim_max : STACK_SIZE;
    setrlimit(RLIMIT_STACK, &limit);
}

static sy_status add_argument(sy_engine *engine, const char *argument) {
    sy_value push, call[2];
    sy_status status = sy_global_get(engine, "Base.push!", &push);
    if (status == SY_OK) status = sy_global_get(engine, "Base.ARGS", &call[0]);
    if (status != SY_OK) return status;
    status = sy_value_string(engine, argument, strlen(argument), &call[1]);
    if (status == SY_OK) status = sy_value_call(engine, push, call, 2, NULL);
    sy_value_release(engine, call[0]);
    sy_value_release(engine, call[1]);
    return status;
}

/* The folders of the command line come before those of the environment. */
static sy_status open_engine(sy_options options, sy_engine **engine) {
    const char *inherited = getenv("SWITCHYARD_LOAD_PATH");
    char *folders = NULL;
    if (asprintf(&folders, "%s:%s", options.load_path ? options.load_path : "",
                 inherited ? inherited : "") < 0)
        return SY_ERROR_MEMORY;
    options.load_path = folders;
    if (!options.output) options.output = write_output;
    sy_status status = sy_engine_open(&options, engine);
    free(folders);
    return status;
}

sy_engine *sy_session_open(const sy_invocation *invocation) {
    enlarge_stack();
    sy_engine *engine = NULL;
    sy_status status = open_engine(invocation->engine, &engine);
    for (int i = 1; status == SY_OK && i < invocation->operand_count; i++)
        status = add_argument(engine, invocation->operands[i]);
    if (status != SY_OK) {
        fprintf(stderr, "switchyard: cannot start: %s\n", sy_status_text(status));
        sy_engine_close(engine);
        return NULL;
    }
    running_engine = engine;
    signal(SIGPIPE, SIG_IGN);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = interrupt}, NULL);
    return engine;
}

static void print_statistics(sy_engine *engine) {
    sy_statistics counts = {.size = sizeof counts};
    if (sy_engine_statistics(engine, &counts) != SY_OK) return;
    fprintf(stderr,
            "cache hits:      %" PRIu64 "\ncache misses:    %" PRIu64 "\ncompilations:    %" PRIu64
            "\nrecompilations:  %" PRIu64 "\ninvalidations:   %" PRIu64
            "\ncompile time:    %.1f ms\ncollections:     %" PRIu64 "\n",
            counts.cache_hits, counts.cache_misses, counts.compilations, counts.recompilations,
            counts.invalidations, (double)counts.compile_nanoseconds / 1e6, counts.collections);
    if (counts.refused_compilations)
        fprintf(stderr, "not compiled:    %" PRIu64 ", for want of room\n",
                counts.refused_compilations);
}

/* Most programs have none, and asking first spares them the loading of what runs them. */
static int run_exit_hooks(sy_engine *engine, int exit_status) {
    sy_value holder, hooks = {0}, run;
    if (sy_global_get(engine, "Base.EXIT_HOOKS", &holder) == SY_OK)
        sy_value_field(engine, holder, "x", &hooks);
    if (hooks.kind != SY_VALUE_OBJECT ||
        sy_global_get(engine, "Base.run_exit_hooks", &run) != SY_OK)
        return exit_status;
    sy_status status = sy_value_call(engine, run, (sy_value[]){sy_int64(exit_status)}, 1, NULL);
    return status == SY_OK ? exit_status : sy_session_report(engine, status);
}

int sy_session_close(sy_engine *engine, const sy_invocation *invocation, int exit_status) {
    exit_status = run_exit_hooks(engine, exit_status);
    flush_output();
    if (invocation->shows_statistics) print_statistics(engine);
    running_engine = NULL;
    (SY_CHECKS_LEAKS ? sy_engine_close : sy_engine_abandon)(engine);
    if (!output_error) return exit_status;
    if (output_error == EPIPE) return EXIT_BY_SIGNAL + SIGPIPE;
    fprintf(stderr, "switchyard: cannot write the output: %s\n", strerror(output_error));
    return EXIT_FAILURE;
}

/* Running */

int sy_session_report(sy_engine *engine, sy_status status) {
    flush_output();
    bool was_interrupted = atomic_exchange(&is_interrupted, false);
    int exit_status = was_interrupted ? EXIT_BY_SIGNAL + SIGINT : status != SY_OK;
    if (status == SY_OK || (status == SY_ERROR_CANCELLED && output_error)) return exit_status;
    const sy_error *error = sy_error_last(engine);
    if (status == SY_ERROR_EXIT) return error->exit_code;
    size_t length = strlen(error->report);
    fprintf(stderr, "%s%s", error->report, length && error->report[length - 1] == '\n' ? "" : "\n");
    return exit_status;
}

/* All of a stream, followed by a NUL. NULL if it cannot be read. */
static char *read_all(FILE *stream, size_t *length) {
    char *text = NULL, chunk[BUFSIZ];
    FILE *copy = open_memstream(&text, length);
    if (!copy) return NULL;
    while (!feof(stream) && !ferror(stream) && !ferror(copy))
        fwrite(chunk, 1, fread(chunk, 1, sizeof chunk, stream), copy);
    bool has_failed = ferror(stream) || ferror(copy);
    if (!fclose(copy) && !has_failed) return text;
    free(text);
    return NULL;
}

bool sy_session_must_end(void) {
    return is_interrupted || output_error;
}

sy_status sy_session_name_program(sy_engine *engine, const char *path) {
    sy_value name;
    sy_status status = sy_value_string(engine, path, strlen(path), &name);
    if (status == SY_OK) status = sy_global_set(engine, "PROGRAM_FILE", name);
    sy_value_release(engine, name);
    return status;
}

int sy_session_run_file(sy_engine *engine, const char *path) {
    sy_program program = {.size = sizeof program, .name = path};
    char *input = NULL;
    if (!strcmp(path, "-")) {
        program.name = "stdin";
        program.text = input = read_all(stdin, &program.length);
        if (!input && is_interrupted) return sy_session_report(engine, SY_OK);
        if (!input) {
            fprintf(stderr, "switchyard: cannot read standard input: %s\n", strerror(errno));
            return EXIT_FAILURE;
        }
    }
    sy_status status = sy_session_name_program(engine, path);
    if (status == SY_OK && !is_interrupted) status = sy_engine_load(engine, &program, NULL);
    free(input);
    return sy_session_report(engine, status);
}
