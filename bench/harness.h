/*
 * The benchmark harness. A *run* is a list of measures, each of one subject
 * (Switchyard, or something to compare it with) under one name. The run is kept
 * as the JSON document that docs/performance.md describes, and every report is
 * made from that, so a saved run can be shown again.
 */
#ifndef SY_BENCH_HARNESS_H
#define SY_BENCH_HARNESS_H

#include <jansson.h>
#include <stdio.h>
#include <switchyard.h>
#include <sys/types.h>

#define FORMATS(format, first) __attribute__((__format__(__printf__, format, first)))
#define OURS "switchyard"

enum { RUN_FORMAT = 1, REPEAT_LIMIT = 200, NOT_STARTED = 127 };

typedef struct {
    json_t *run;
    const char *filter; /* only names that contain this; NULL for all */
    bool is_quick, is_headline;
    int repeats;
} bench;

typedef struct {
    double values[REPEAT_LIMIT]; /* in the order of their taking */
    int count;
    bool is_paired; /* each was taken in turn with those of what it is compared with */
} samples;

/* The ends of the interval are NaN if there is none. */
typedef struct {
    double value, low, high;
} estimate;

/* record.c */
json_t *run_start(void);
/* Reads a saved run of any format so far. Says why on stderr if it cannot. */
json_t *run_load(const char *path);
/* Whether a name is to be measured. If so, it says so on stderr as progress. */
bool begins(const bench *self, const char *name);
void add_sample(samples *to, double value);
json_t *record(bench *self, const char *name, const char *subject, const char *unit,
               const samples *taken);
void record_one(bench *self, const char *name, const char *subject, const char *unit, double value);
void record_fault(bench *self, const char *format, ...) FORMATS(2, 3);
void record_absent(bench *self, const char *peer);
const json_t *find_measure(const json_t *run, const char *name, const char *subject);
const char *text_of(const json_t *object, const char *key);
double number_of(const json_t *object, const char *key);

/* ratio.c. A ratio is NaN if either measure is missing. */
estimate median_of(samples taken);
/* Of two measures of one run: sample by sample if they are paired. */
estimate ratio_of(const json_t *measure, const json_t *base);
/* Of the medians of two measures that were taken at different times. */
estimate ratio_apart(const json_t *measure, const json_t *base);

/* targets.c */
void judge_targets(json_t *run);

/* subject.c: running the engine and other programs. The engine's failure ends the harness. */
double now(void);                                /* in nanoseconds */
sy_engine *open_engine_with(sy_options options); /* its size and output are filled in */
sy_engine *open_engine(sy_jit_level jit);
void require(sy_engine *engine, sy_status status);
sy_value evaluate(sy_engine *engine, const char *format, ...) FORMATS(2, 3);
sy_site *open_site(sy_engine *engine, const char *function);
sy_statistics statistics_of(sy_engine *engine);

typedef struct {
    int status; /* its exit status, or NOT_STARTED */
    double nanoseconds, peak_bytes;
    char output[8192];
} outcome;

/* Gives 0 if it cannot start. Without an `input`, which is then -1, it reads the harness's. */
pid_t spawn(const char *const *words, int input, int output);
int exit_status_of(int wait_status);
void run_program(const char *const *words, outcome *ended);
/* Reads a program's line: its result, then its times. */
bool read_times(const char *line, double *result, samples *times);

/* twin.c. twins/c/main.c describes what a twin does. */
typedef struct {
    pid_t process;
    FILE *channel;
} twin;

/* Returns once the twin is warm. It must be ended even if this fails. */
bool start_twin(twin *made, const char *const *words, double *result);
bool sample_twin(const twin *running, samples *times);
/* Gives its exit status. */
int end_twin(twin *running);

/* workloads.c, calls.c, python.c and costs.c */
void measure_first_runs(bench *self);
void measure_workloads(bench *self);
void measure_profiler(bench *self);
void measure_own_call(bench *self, const char *path, const char *call);
void measure_calls(bench *self);
void measure_python(bench *self);
void measure_start(bench *self);
void measure_costs(bench *self);

/* report.c and chart.c. `earlier` may be NULL. */
void write_report(FILE *out, const json_t *run, const json_t *earlier, bool is_headline);
void write_chart(FILE *out, const json_t *run);

#endif
