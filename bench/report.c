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

static void write_ratio(FILE *out, estimate ratio) {
    char text[64] = "";
    if (isfinite(ratio.low) && isfinite(ratio.high))
        (void)snprintf(text, sizeof text, "%.2f (%.2f to %.2f%s)", ratio.value, ratio.low,
                       ratio.high, ratio.low <= 1 && 1 <= ratio.high ? ", level" : "");
    else if (isfinite(ratio.value))
        (void)snprintf(text, sizeof text, "%.2f", ratio.value);
    (void)fprintf(out, " %-26s |", text);
}

/* What a measure is best compared with: the first of these subjects that has it. */
static const json_t *base_of(const json_t *run, const json_t *measure) {
    static const char *const subjects[] = {"c", "bare-llvm", "julia", "numba", "off", OURS};
    const json_t *base = NULL;
    for (size_t i = 0; !base && i < sizeof subjects / sizeof *subjects; i++)
        base = find_measure(run, text_of(measure, "name"), subjects[i]);
    return base == measure ? NULL : base;
}

static void write_measures(FILE *out, const json_t *run, const json_t *earlier) {
    (void)fprintf(out, "\n| %-27s | %-10s |   Median | Spread | %-26s |%s\n", "Measure", "Subject",
                  "Ratio", earlier ? " Change |" : "");
    (void)fprintf(out, "| --- | --- | ---: | ---: | --- |%s\n", earlier ? " --- |" : "");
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
        if (earlier) write_ratio(out, ratio_apart(measure, find_measure(earlier, name, subject)));
        (void)fputc('\n', out);
    }
}

/* Switchyard's measures whose names have one of the prefixes, each beside its base. */
static void write_headline(FILE *out, const json_t *run, const char *title,
                           const char *const *prefixes) {
    size_t index;
    const json_t *measure;
    json_array_foreach(json_object_get(run, "measures"), index, measure) {
        const char *name = text_of(measure, "name"), *const *prefix = prefixes;
        while (*prefix && strncmp(name, *prefix, strlen(*prefix)) != 0)
            prefix++;
        if (!*prefix || strcmp(text_of(measure, "subject"), OURS) != 0) continue;
        if (title)
            (void)fprintf(out,
                          "\n| %-28s |   Median | Beside | %-26s |\n| --- | ---: | --- | --- |\n",
                          title, "Ratio");
        title = NULL;
        const json_t *base = base_of(run, measure);
        (void)fprintf(out, "| %-28s |", name);
        write_amount(out, number_of(measure, "median"), text_of(measure, "unit"));
        (void)fprintf(out, " %-6s |",
                      text_of(base, json_object_get(base, "compiler") ? "compiler" : "subject"));
        write_ratio(out, ratio_of(measure, base));
        (void)fputc('\n', out);
    }
}

static void write_targets(FILE *out, const json_t *targets) {
    if (json_array_size(targets) == 0) return;
    (void)fprintf(out, "\n| %-55s | %-26s |  At most | Met |\n| --- | --- | ---: | --- |\n",
                  "Target", "Measured");
    size_t index;
    const json_t *target;
    json_array_foreach(targets, index, target) {
        estimate found = {number_of(target, "value"), number_of(target, "low"),
                          number_of(target, "high")};
        (void)fprintf(out, "| %-55s |", text_of(target, "label"));
        if (isnan(found.low))
            (void)fprintf(out, " %-26.3g |", found.value);
        else
            write_ratio(out, found);
        (void)fprintf(out, " %8.3g | %-3s |\n", number_of(target, "limit"),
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

void write_report(FILE *out, const json_t *run, const json_t *earlier, bool is_headline) {
    (void)fprintf(out, "Switchyard %s on %s, %g cores.\n", text_of(run, "version"),
                  text_of(run, "processor"), number_of(run, "cores"));
    write_targets(out, json_object_get(run, "targets"));
    if (is_headline) {
        write_headline(
            out, run, "Warm time",
            (const char *[]){"static/", "dynamic/", "more/", "library/", "ordinary/", NULL});
        write_headline(out, run, "A call from a host",
                       (const char *[]){"host/", "hit/types", "python/", NULL});
        write_headline(out, run, "First run", (const char *[]){"start/process", "first/", NULL});
        write_headline(out, run, "Peak memory", (const char *[]){"start/memory", "memory/", NULL});
    }
    if (!is_headline || earlier) write_measures(out, run, earlier);
    write_list(out, "Absent", json_object_get(run, "absent"));
    write_list(out, "Fault", json_object_get(run, "faults"));
}
