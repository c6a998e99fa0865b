/*
 * Ratios with intervals. An interval assumes nothing of how samples are distributed: it is the
 * pair of order statistics that holds the true median at least 95 times in 100.
 */
#include "bench/harness.h"

#include <math.h>
#include <stdlib.h>

static int ascending(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* With fewer than six samples, the interval is their range. */
estimate median_of(samples taken) {
    int count = taken.count, outside = 0;
    qsort(taken.values, (size_t)count, sizeof *taken.values, ascending);
    /* The chance that exactly `outside`, and that at most so many, fall below the median. */
    for (double chance = exp2(-count), tail = chance;; outside++) {
        chance *= (double)(count - outside) / (outside + 1);
        tail += chance;
        if (tail > 0.025) break;
    }
    return (estimate){(taken.values[(count - 1) / 2] + taken.values[count / 2]) / 2,
                      taken.values[outside], taken.values[count - 1 - outside]};
}

static samples samples_of(const json_t *measure) {
    samples taken = {.is_paired = json_is_true(json_object_get(measure, "is_paired"))};
    const json_t *values = json_object_get(measure, "values");
    for (size_t i = 0; i < json_array_size(values); i++)
        add_sample(&taken, json_number_value(json_array_get(values, i)));
    return taken;
}

/* An older run has kept only the range. One sample gives no interval. */
static estimate estimate_of(const json_t *measure) {
    samples taken = samples_of(measure);
    double median = number_of(measure, "median");
    if (!(number_of(measure, "count") > 1)) return (estimate){median, NAN, NAN};
    return taken.count
               ? median_of(taken)
               : (estimate){median, number_of(measure, "least"), number_of(measure, "most")};
}

estimate ratio_apart(const json_t *measure, const json_t *base) {
    estimate over = estimate_of(measure), under = estimate_of(base);
    return (estimate){over.value / under.value, over.low / under.high, over.high / under.low};
}

estimate ratio_of(const json_t *measure, const json_t *base) {
    samples over = samples_of(measure), under = samples_of(base);
    if (!over.is_paired || !under.is_paired || over.count != under.count || over.count < 2)
        return ratio_apart(measure, base);
    for (int i = 0; i < over.count; i++)
        over.values[i] /= under.values[i];
    return median_of(over);
}
