/* Keeps a run's measures in its JSON document, and finds them again. */
#include "bench/harness.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static json_t *processor_name(void) {
    char line[256], name[128] = "unknown";
    FILE *file = fopen("/proc/cpuinfo", "r");
    while (file && fgets(line, sizeof line, file) &&
           sscanf(line, "model name : %127[^\n]", name) != 1)
        continue;
    if (file) (void)fclose(file);
    return json_string(name);
}

json_t *run_start(void) {
    return json_pack("{s:i, s:s, s:o, s:i, s:[], s:[], s:[], s:[]}", "format", RUN_FORMAT,
                     "version", sy_version(), "processor", processor_name(), "cores",
                     (int)sysconf(_SC_NPROCESSORS_ONLN), "measures", "targets", "absent", "faults");
}

json_t *run_load(const char *path) {
    json_error_t error;
    json_t *run = json_load_file(path, 0, &error);
    double format = number_of(run, "format");
    if (format >= 1 && format <= RUN_FORMAT && json_is_array(json_object_get(run, "measures")))
        return run;
    if (!run && error.line > 0)
        (void)fprintf(stderr, "%s:%d:%d: %s\n", path, error.line, error.column, error.text);
    else
        (void)fprintf(stderr, "%s: %s\n", path,
                      !run                  ? error.text
                      : format > RUN_FORMAT ? "this run was saved by a newer version"
                                            : "this is not a saved run");
    json_decref(run);
    return NULL;
}

bool begins(const bench *self, const char *name) {
    if (self->filter && !strstr(name, self->filter)) return false;
    (void)fprintf(stderr, "measuring %s\n", name);
    return true;
}

void add_sample(samples *to, double value) {
    if (to->count < REPEAT_LIMIT) to->values[to->count++] = value;
}

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

void record(bench *self, const char *name, const char *subject, const char *unit, samples *taken) {
    const double *values = taken->values;
    int count = taken->count;
    qsort(taken->values, (size_t)count, sizeof *values, ascending);
    json_array_append_new(json_object_get(self->run, "measures"),
                          json_pack("{s:s, s:s, s:s, s:i, s:f, s:f, s:f}", "name", name, "subject",
                                    subject, "unit", unit, "count", count, "median",
                                    (values[(count - 1) / 2] + values[count / 2]) / 2, "least",
                                    values[0], "most", values[count - 1]));
}

void record_one(bench *self, const char *name, const char *subject, const char *unit,
                double value) {
    record(self, name, subject, unit, &(samples){1, {value}});
}

void record_fault(bench *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    json_array_append_new(json_object_get(self->run, "faults"), json_vsprintf(format, arguments));
    va_end(arguments);
}

void record_absent(bench *self, const char *peer) {
    json_array_append_new(json_object_get(self->run, "absent"), json_string(peer));
}

const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double number_of(const json_t *object, const char *key) {
    const json_t *number = json_object_get(object, key);
    return json_is_number(number) ? json_number_value(number) : NAN;
}

const json_t *find_measure(const json_t *run, const char *name, const char *subject) {
    size_t index;
    const json_t *measure;
    json_array_foreach(json_object_get(run, "measures"), index, measure) {
        if (!strcmp(text_of(measure, "name"), name) &&
            !strcmp(text_of(measure, "subject"), subject))
            return measure;
    }
    return NULL;
}

double ratio_of(const json_t *measure, const json_t *base) {
    return number_of(measure, "median") / number_of(base, "median");
}
