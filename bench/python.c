/* Calls and ufuncs from Python, beside Numba's. twins/python_host.py takes the times. */
#include "bench/harness.h"

#include <math.h>
#include <string.h>

enum { NO_SUCH_SUBJECT = 3 };

static const char *const names[] = {"python/scalars", "python/array", "python/fresh_array",
                                    "python/new_array", "python/ufunc"};

/* Gives the result, or NaN if there is none. */
static double measure(bench *self, const char *name, const char *subject, bool *is_there) {
    char count[16];
    (void)snprintf(count, sizeof count, "%d", self->repeats);
    const char *script = SOURCE_FOLDER "/twins/python_host.py",
               *packages = PROGRAM_FOLDER "/../python";
    outcome ended;
    run_program((const char *[]){"/usr/bin/python3", "-B", script, packages, subject,
                                 strchr(name, '/') + 1, count, NULL},
                &ended);
    samples times = {0};
    double result = NAN;
    *is_there = ended.status != NO_SUCH_SUBJECT && ended.status != NOT_STARTED;
    if (!*is_there)
        record_absent(self, strcmp(subject, OURS) ? "numba, from Python" : "the Python package");
    else if (ended.status != 0 || !read_times(ended.output, &result, &times))
        record_fault(self, "%s: %s failed, with status %d", name, subject, ended.status);
    else
        record(self, name, subject, "ns", &times);
    return result;
}

void measure_python(bench *self) {
    bool has_package = true, has_numba = !self->is_quick;
    for (size_t i = 0; i < sizeof names / sizeof *names && has_package; i++) {
        if (!begins(self, names[i])) continue;
        double ours = measure(self, names[i], OURS, &has_package);
        if (!has_package || !has_numba) continue;
        double theirs = measure(self, names[i], "numba", &has_numba);
        if (fabs(ours - theirs) > 1e-9 * fabs(theirs))
            record_fault(self, "%s: numba gives %.17g, but Switchyard %.17g", names[i], theirs,
                         ours);
    }
}
