/* Writes a run as Markdown tables, which also read well on a terminal. */
#include "bench/harness.h"

#include <math.h>
#include <string.h>

static void write_amount(FILE *out, double value, const char *unit) {
    static const char *const times[] = {"ns", "us", "ms", "s"}, *const sizes[] = {"B", "kB", "MB",
                                                                                  "GB"};
    const char *const *scale = !strcmp(unit, "ns") ? times : !strcmp(unit, "bytes") ? sizes : NULL;
    int step = 0;
    for (; scale && step < 3 && value >= 999.5; step++)
        value /= 1000;
    (void)fprintf(out, " %5.3g %-2s |", value, scale ? scale[step] : "");
}

static void write_ratio(FILE *out, double ratio) {
    if (isfinite(ratio))
        (void)fprintf(out, " %7.2f |", ratio);
    else
        (void)fputs("         |", out);
}

/* What a measure is best compared with: C, or failing that Switchyard or bare LLVM. */
static const json_t *base_of(const json_t *run, const json_t *measure) {
    static const char *const subjects[] = {"c", "bare-llvm", OURS};
    const json_t *base = NULL;
    for (size_t i = 0; !base && i < sizeof subjects / sizeof *subjects; i++)
        base = find_measure(run, text_of(measure, "name"), subjects[i]);
    return base == measure ? NULL : base;
}

static void write_measures(FILE *out, const json_t *run, const json_t *earlier) {
    (void)fprintf(out, "\n| %-27s | %-10s |   Median | Spread |   Ratio |%s\n", "Measure",
                  "Subject", earlier ? "  Change |" : "");
    (void)fprintf(out, "| --- | --- | ---: | ---: | ---: |%s\n", earlier ? " ---: |" : "");
    size_t index;
    const json_t *measure;
    json_array_foreach(json_object_get(run, "measures"), index, measure) {
        const char *name = text_of(measure, "name"), *subject = text_of(measure, "subject");
        double median = number_of(measure, "median");
        (void)fprintf(out, "| %-27s | %-10s |", name, subject);
        write_amount(out, median, text_of(measure, "unit"));
        if (number_of(measure, "count") > 1 && median > 0)
            (void)fprintf(out, " %5.0f%% |",
                          100 * (number_of(measure, "most") - number_of(measure, "least")) /
                              median);
        else
            (void)fputs("        |", out);
        write_ratio(out, ratio_of(measure, base_of(run, measure)));
        if (earlier) write_ratio(out, ratio_of(measure, find_measure(earlier, name, subject)));
        (void)fputc('\n', out);
    }
}

static void write_targets(FILE *out, const json_t *targets) {
    if (json_array_size(targets) == 0) return;
    (void)fprintf(out, "\n| %-55s | Measured |  At most | Met |\n| --- | ---: | ---: | --- |\n",
                  "Target");
    size_t index;
    const json_t *target;
    json_array_foreach(targets, index, target) {
        (void)fprintf(out, "| %-55s | %8.3g | %8.3g | %-3s |\n", text_of(target, "label"),
                      number_of(target, "value"), number_of(target, "limit"),
                      json_is_true(json_object_get(target, "met")) ? "yes" : "no");
    }
}

static void write_list(FILE *out, const char *label, const json_t *items) {
    size_t index;
    const json_t *item;
    json_array_foreach(items, index, item) {
        if (json_is_string(item)) (void)fprintf(out, "\n%s: %s\n", label, json_string_value(item));
    }
}

void write_report(FILE *out, const json_t *run, const json_t *earlier) {
    (void)fprintf(out, "Switchyard %s on %s, %g cores.\n", text_of(run, "version"),
                  text_of(run, "processor"), number_of(run, "cores"));
    write_targets(out, json_object_get(run, "targets"));
    write_measures(out, run, earlier);
    write_list(out, "Absent", json_object_get(run, "absent"));
    write_list(out, "Fault", json_object_get(run, "faults"));
}
