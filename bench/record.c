/* Keeps a run's measures in its JSON document, and finds them again. */
#include "bench/harness.h"

#include <math.h>
#include <stdarg.h>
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
    static const char *const details[] = {"hit/arguments", "invalidate/", "miss"};
    for (size_t i = 0; self->is_headline && i < sizeof details / sizeof *details; i++)
        if (!strncmp(name, details[i], strlen(details[i]))) return false;
    if (self->filter && !strstr(name, self->filter)) return false;
    (void)fprintf(stderr, "measuring %s\n", name);
    return true;
}

void add_sample(samples *to, double value) {
    if (to->count < REPEAT_LIMIT) to->values[to->count++] = value;
}

json_t *record(bench *self, const char *name, const char *subject, const char *unit,
               const samples *taken) {
    json_t *values = json_array();
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < taken->count; i++) {
        json_array_append_new(values, json_real(taken->values[i]));
        least = fmin(least, taken->values[i]);
        most = fmax(most, taken->values[i]);
    }
    json_t *measure =
        json_pack("{s:s, s:s, s:s, s:i, s:f, s:f, s:f, s:o, s:b}", "name", name, "subject", subject,
                  "unit", unit, "count", taken->count, "median", median_of(*taken).value, "least",
                  least, "most", most, "values", values, "is_paired", taken->is_paired);
    json_array_append_new(json_object_get(self->run, "measures"), measure);
    return measure;
}

void record_one(bench *self, const char *name, const char *subject, const char *unit,
                double value) {
    record(self, name, subject, unit, &(samples){.values = {value}, .count = 1});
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
