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

#define FORMATS(format, first) __attribute__((__format__(__printf__, format, first)))
#define OURS "switchyard"

enum { RUN_FORMAT = 1, REPEAT_LIMIT = 200 };

typedef struct {
    json_t *run;
    const char *filter; /* only names that contain this; NULL for all */
    bool is_quick;
    int repeats;
} bench;

typedef struct {
    int count;
    double values[REPEAT_LIMIT];
} samples;

/* record.c */
json_t *run_start(void);
/* Reads a saved run of any format so far. Says why on stderr if it cannot. */
json_t *run_load(const char *path);
/* Whether a name is to be measured. If so, it says so on stderr as progress. */
bool begins(const bench *self, const char *name);
void add_sample(samples *to, double value);
void record(bench *self, const char *name, const char *subject, const char *unit, samples *taken);
void record_one(bench *self, const char *name, const char *subject, const char *unit, double value);
void record_fault(bench *self, const char *format, ...) FORMATS(2, 3);
void record_absent(bench *self, const char *peer);
const json_t *find_measure(const json_t *run, const char *name, const char *subject);
const char *text_of(const json_t *object, const char *key);
double number_of(const json_t *object, const char *key);
/* The ratio of two medians; NaN if either is missing. */
double ratio_of(const json_t *measure, const json_t *base);

/* targets.c */
void judge_targets(json_t *run);

/* subject.c: running the engine and other programs. The engine's failure ends the harness. */
double now(void); /* in nanoseconds */
sy_engine *open_engine(sy_jit_level jit);
void require(sy_engine *engine, sy_status status);
sy_value evaluate(sy_engine *engine, const char *format, ...) FORMATS(2, 3);
sy_site *open_site(sy_engine *engine, const char *function);
sy_statistics statistics_of(sy_engine *engine);

typedef struct {
    int status; /* its exit status; 127 if it could not be started */
    double nanoseconds, peak_bytes;
    char output[8192];
} outcome;

void run_program(const char *const *words, outcome *ended);
/* Reads a twin's line: its result, then its times. */
bool read_times(const char *line, double *result, samples *times);

/* workloads.c, calls.c, python.c and costs.c */
void measure_workloads(bench *self);
void measure_own_call(bench *self, const char *path, const char *call);
void measure_calls(bench *self);
void measure_python(bench *self);
void measure_start(bench *self);
void measure_costs(bench *self);

/* report.c and chart.c. `earlier` may be NULL. */
void write_report(FILE *out, const json_t *run, const json_t *earlier);
void write_chart(FILE *out, const json_t *run);

#endif
