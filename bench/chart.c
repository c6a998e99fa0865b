/* Draws each workload that has a twin: a row of marks, by the logarithm of time over the twin's. */
#include "bench/harness.h"

#include <math.h>
#include <string.h>

enum {
    WIDTH = 860,
    LEFT = 210,
    RIGHT = 830,
    TOP = 80,
    ROW = 22,
    LOWEST_POWER = -4,
    HIGHEST_POWER = 4
};

static const struct {
    const char *subject, *colour;
} series[] = {{OURS, "#0072b2"},    {"c++", "#555555"},  {"luajit", "#009e73"},
              {"numba", "#e69f00"}, {"sbcl", "#cc79a7"}, {"rakudo", "#d55e00"},
              {"julia", "#7e57c2"}};

enum { SERIES_COUNT = sizeof series / sizeof *series };

static double position(double ratio) {
    double power = fmin(fmax(log2(ratio), LOWEST_POWER), HIGHEST_POWER);
    return LEFT + (power - LOWEST_POWER) * (RIGHT - LEFT) / (HIGHEST_POWER - LOWEST_POWER);
}

static void write_mark(FILE *out, size_t which, double x, int y) {
    (void)fprintf(out, "<circle cx='%.1f' cy='%d' r='%d' fill='%s'/>\n", x, y, which == 0 ? 5 : 3,
                  series[which].colour);
}

static void write_row(FILE *out, const json_t *run, const json_t *base, int y) {
    const char *name = text_of(base, "name");
    (void)fprintf(out, "<path d='M%d %dH%d' stroke='#eee'/><text x='%d' y='%d' text-anchor='end'>",
                  LEFT, y, RIGHT, LEFT - 12, y + 4);
    for (const char *letter = name; *letter; letter++)
        (void)fprintf(out, strchr("<>&", *letter) ? "&#%d;" : "%c", *letter);
    (void)fputs("</text>\n", out);
    for (size_t which = 0; which < SERIES_COUNT; which++) {
        const json_t *measure = find_measure(run, name, series[which].subject);
        estimate ratio = ratio_of(measure, base);
        if (measure == base || !isfinite(ratio.value)) continue;
        if (isfinite(ratio.low) && isfinite(ratio.high))
            (void)fprintf(out, "<path d='M%.1f %dH%.1f' stroke='%s' stroke-width='2'/>",
                          position(ratio.low), y, position(ratio.high), series[which].colour);
        write_mark(out, which, position(ratio.value), y);
    }
}

static bool has_subject(const json_t *measure, const char *subject) {
    return strcmp(text_of(measure, "subject"), subject) == 0;
}

static bool is_base(const json_t *measure) {
    return has_subject(measure, "c") ||
           (has_subject(measure, "julia") && !strncmp(text_of(measure, "name"), "ordinary/", 9));
}

static int count_measures(const json_t *measures, const char *subject) {
    int count = 0;
    for (size_t i = 0; i < json_array_size(measures); i++)
        count += has_subject(json_array_get(measures, i), subject);
    return count;
}

void write_chart(FILE *out, const json_t *run) {
    const json_t *measures = json_object_get(run, "measures");
    int bottom = TOP;
    for (size_t i = 0; i < json_array_size(measures); i++)
        bottom += ROW * is_base(json_array_get(measures, i));
    (void)fprintf(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' font-family='sans-serif' "
        "font-size='13'>\n"
        "<rect width='100%%' height='100%%' fill='white'/>\n"
        "<text x='%d' y='24' font-size='15'>Time over %s, with 95%% intervals: left is "
        "faster</text>\n",
        WIDTH, bottom + 30, LEFT,
        count_measures(measures, "julia") ? "C's, or else Julia's" : "C's");
    for (size_t which = 0, x = LEFT; which < SERIES_COUNT; which++) {
        if (count_measures(measures, series[which].subject) == 0) continue;
        write_mark(out, which, (double)x + 6, 46);
        (void)fprintf(out, "<text x='%zu' y='50'>%s</text>\n", x + 16, series[which].subject);
        x += 40 + 8 * strlen(series[which].subject);
    }
    for (int power = LOWEST_POWER; power <= HIGHEST_POWER; power++) {
        double x = position(exp2(power));
        (void)fprintf(out,
                      "<path d='M%.1f %dV%d' stroke='%s'/><text x='%.1f' y='%d' "
                      "text-anchor='middle'>%s%g</text>\n",
                      x, TOP - 14, bottom - 6, power ? "#ddd" : "black", x, bottom + 12,
                      power < 0 ? "1/" : "", exp2(power < 0 ? -power : power));
    }
    for (size_t i = 0, row = 0; i < json_array_size(measures); i++)
        if (is_base(json_array_get(measures, i)))
            write_row(out, run, json_array_get(measures, i), TOP + ROW * (int)row++);
    (void)fputs("</svg>\n", out);
}
