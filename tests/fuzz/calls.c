/*
 * Calls the prelude's public functions on awkward arguments.
 *
 * usage: sweep-calls FIRST COUNT [compare]
 *
 * Each number is the seed of one call, which calls.jl makes up from samples.txt. The call may
 * throw, or run until it is cancelled, but may not crash or ignore the cancellation. With
 * `compare`, compiled code must also give what the interpreter gave.
 */
#include "switchyard.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    CALLS_PER_WORKER = 2000, /* an engine keeps every type that it has seen */
    MEMORY_LIMIT = 128 * 1024 * 1024,
    QUICK_MICROSECONDS = 50 * 1000,
    COMPILING_MICROSECONDS = 900 * 1000,
    SECONDS_TO_STOP = 20,
    TEXT_SIZE = 2048
};

/* What a worker shares with the process that outlives its crash. */
typedef struct {
    long seed, faults, completed;
    char program[TEXT_SIZE];
} progress;

static sy_engine *_Atomic running;

static void on_alarm(int number) {
    sy_engine *engine = running;
    if (!engine) _exit(128 + number);
    running = NULL;
    sy_engine_cancel(engine);
}

static void require(sy_engine *engine, sy_status status) {
    if (status == SY_OK) return;
    fputs(engine ? sy_error_last(engine)->report : sy_status_text(status), stderr);
    exit(EXIT_FAILURE);
}

static void discard(void *data, int stream, const char *text, size_t length) {
    (void)data, (void)stream, (void)text, (void)length;
}

static sy_engine *open_engine(sy_jit_level jit) {
    sy_options options = {sizeof options, MEMORY_LIMIT, discard, .jit = jit};
    sy_program support = {sizeof support, .name = SY_FUZZ_FOLDER "/calls.jl"};
    sy_engine *engine;
    require(NULL, sy_engine_open(&options, &engine));
    require(engine, sy_engine_load(engine, &support, NULL));
    return engine;
}

/* A sample that this build cannot make, such as a big number, is left out. */
static sy_engine *open_chooser(void) {
    sy_engine *engine = open_engine(SY_JIT_OFF);
    FILE *samples = fopen(SY_FUZZ_FOLDER "/samples.txt", "r");
    if (!samples) exit(EXIT_FAILURE);
    for (char line[TEXT_SIZE / 2], code[TEXT_SIZE]; fgets(line, sizeof line, samples);) {
        line[strcspn(line, "\n")] = '\0';
        sy_value text;
        require(engine, sy_value_string(engine, line, strlen(line), &text));
        require(engine, sy_global_set(engine, "sample_text", text));
        snprintf(code, sizeof code, "push!(SAMPLES, sample_text => (%s))", line);
        sy_status status = sy_engine_evaluate(engine, code, NULL);
        if (status != SY_OK && !strstr(line, "big(")) require(engine, status);
    }
    fclose(samples);
    require(engine, sy_engine_evaluate(engine, "find_targets()", NULL));
    return engine;
}

static void copy_text(sy_engine *engine, sy_value string, char copy[TEXT_SIZE]) {
    const char *text;
    require(engine, sy_value_text(engine, string, &text, NULL));
    snprintf(copy, TEXT_SIZE, "%s", text);
    sy_value_release(engine, string);
}

/* False if the program ran out of time or memory. */
static bool run(sy_engine *engine, const char *program, long microseconds,
                char outcome[TEXT_SIZE]) {
    sy_value result;
    running = engine;
    setitimer(ITIMER_REAL, &(struct itimerval){{SECONDS_TO_STOP, 0}, {0, microseconds}}, NULL);
    sy_status status = sy_engine_evaluate(engine, program, &result);
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    if (status == SY_ERROR_CANCELLED || status == SY_ERROR_MEMORY) return false;
    require(engine, status);
    copy_text(engine, result, outcome);
    return !strstr(outcome, "OutOfMemoryError");
}

static void work(sy_engine *chooser, progress *shared, long end, bool compares) {
    sy_engine *reference = open_engine(SY_JIT_OFF);
    sy_engine *compiler = compares ? open_engine(SY_JIT_FULL) : NULL;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm}, NULL);
    for (; shared->seed < end; shared->seed++) {
        char expected[TEXT_SIZE], found[TEXT_SIZE];
        sy_value program;
        snprintf(shared->program, TEXT_SIZE, "program_for(%ld)", shared->seed);
        require(chooser, sy_engine_evaluate(chooser, shared->program, &program));
        copy_text(chooser, program, shared->program);
        if (!run(reference, shared->program, QUICK_MICROSECONDS, expected)) continue;
        shared->completed++;
        if (!compiler) continue;
        const char *repeats = shared->seed % 4 ? "REPEATS[] = 1" : "REPEATS[] = 3000";
        require(compiler, sy_engine_evaluate(compiler, repeats, NULL));
        if (!run(compiler, shared->program, COMPILING_MICROSECONDS, found) ||
            strcmp(expected, found) == 0)
            continue;
        shared->faults++;
        printf("seed %ld differs\n%s\ninterpreted: %s\ncompiled:    %s\n\n", shared->seed,
               shared->program, expected, found);
        fflush(stdout);
    }
    sy_engine_close(compiler);
    sy_engine_close(reference);
}

int main(int count, char **arguments) {
    progress *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (count < 3 || shared == MAP_FAILED) {
        fputs("usage: sweep-calls FIRST COUNT [compare]\n", stderr);
        return 2;
    }
    shared->seed = strtol(arguments[1], NULL, 10);
    long total = strtol(arguments[2], NULL, 10), end = shared->seed + total;
    sy_engine *chooser = open_chooser();
    while (shared->seed < end) {
        long stop = end - shared->seed < CALLS_PER_WORKER ? end : shared->seed + CALLS_PER_WORKER;
        pid_t worker = fork();
        if (worker == 0) {
            work(chooser, shared, stop, count > 3);
            return EXIT_SUCCESS;
        }
        int status;
        if (worker < 0 || waitpid(worker, &status, 0) < 0) return EXIT_FAILURE;
        if (status == 0) continue;
        bool has_hung = WIFEXITED(status) && WEXITSTATUS(status) == 128 + SIGALRM;
        printf("seed %ld %s\n%s\n\n", shared->seed++, has_hung ? "cannot be cancelled" : "fails",
               shared->program);
        fflush(stdout);
        shared->faults++;
    }
    sy_engine_close(chooser);
    printf("%ld calls, %ld ran to their end, %ld faults\n", total, shared->completed,
           shared->faults);
    return shared->faults || shared->completed < total / 2 ? EXIT_FAILURE : EXIT_SUCCESS;
}
