/* switchyard-bench: reads the options, makes or loads a run, and reports it. */
#include "bench/harness.h"

#include <getopt.h>
#include <stdlib.h>

static const char usage[] =
    "Usage: switchyard-bench [OPTION...]\n"
    "       switchyard-bench [OPTION...] --call 'f(1, 2.0)' FILE\n\n"
    "  --quick          fewer repeats, smaller sizes, and only C and C++ as peers\n"
    "  --headline       only the manual's figures, with C, C++ and Julia as peers\n"
    "  --filter TEXT    only the measures whose names contain TEXT\n"
    "  --repeats N      samples for each measure\n"
    "  --call CODE      time CODE, after loading FILE, and nothing else\n"
    "  --json           print the run as JSON, to be saved\n"
    "  --save OUT       also write that JSON to a file\n"
    "  --show SAVED     report a saved run instead of measuring\n"
    "  --compare SAVED  add each median's ratio to that of a saved run\n"
    "  --svg OUT        also draw a chart\n\n"
    "The exit status is 1 if a program fails or results disagree, and 2 for wrong options.\n";

typedef struct {
    const char *call, *file, *shown, *compared, *chart, *saved;
    bool as_json;
} choices;

_Noreturn static void refuse(const char *complaint) {
    (void)fprintf(stderr, "switchyard-bench: %s; see --help\n", complaint);
    exit(2);
}

static choices read_options(int count, char **words, bench *self) {
    static const struct option options[] = {
        {"quick", no_argument, NULL, 'q'},         {"filter", required_argument, NULL, 'f'},
        {"repeats", required_argument, NULL, 'r'}, {"call", required_argument, NULL, 'c'},
        {"json", no_argument, NULL, 'j'},          {"show", required_argument, NULL, 's'},
        {"compare", required_argument, NULL, 'p'}, {"svg", required_argument, NULL, 'v'},
        {"headline", no_argument, NULL, 'l'},      {"save", required_argument, NULL, 'o'},
        {"help", no_argument, NULL, 'h'},          {0}};
    choices chosen = {0};
    for (int option; (option = getopt_long(count, words, "h", options, NULL)) != -1;) {
        switch (option) {
        case 'q': self->is_quick = true; break;
        case 'l': self->is_headline = true; break;
        case 'o': chosen.saved = optarg; break;
        case 'f': self->filter = optarg; break;
        case 'c': chosen.call = optarg; break;
        case 'j': chosen.as_json = true; break;
        case 's': chosen.shown = optarg; break;
        case 'p': chosen.compared = optarg; break;
        case 'v': chosen.chart = optarg; break;
        case 'r': {
            char *end;
            long repeats = strtol(optarg, &end, 10);
            if (*end || repeats < 1 || repeats > REPEAT_LIMIT)
                refuse("--repeats takes a number from 1 to 200");
            self->repeats = (int)repeats;
            break;
        }
        case 'h': (void)fputs(usage, stdout); exit(0);
        default: refuse("cannot read the options");
        }
    }
    if (count - optind != (chosen.call ? 1 : 0)) refuse("--call and one file go together");
    if (chosen.call) chosen.file = words[optind];
    if (!self->repeats) self->repeats = self->is_quick ? 6 : 11;
    return chosen;
}

static void measure(bench *self, const choices *chosen) {
    self->run = run_start();
    if (chosen->call) {
        measure_own_call(self, chosen->file, chosen->call);
        return;
    }
    /* First, since a child's peak memory counts from that of this process. */
    measure_start(self);
    measure_first_runs(self);
    measure_workloads(self);
    measure_profiler(self);
    measure_calls(self);
    measure_python(self);
    measure_costs(self);
    judge_targets(self->run);
    if (!json_array_size(json_object_get(self->run, "measures")))
        refuse("no measure has such a name");
}

int main(int count, char **words) {
    bench self = {0};
    choices chosen = read_options(count, words, &self);
    json_t *earlier = chosen.compared ? run_load(chosen.compared) : NULL;
    if (chosen.compared && !earlier) return 2;
    if (chosen.shown) self.run = run_load(chosen.shown);
    if (!chosen.shown) measure(&self, &chosen);
    if (!self.run) return 2;

    size_t style = JSON_INDENT(1) | JSON_REAL_PRECISION(6);
    if (chosen.as_json) {
        json_dumpf(self.run, stdout, style);
        (void)putchar('\n');
    } else {
        write_report(stdout, self.run, earlier, self.is_headline);
    }
    bool failed = json_array_size(json_object_get(self.run, "faults")) > 0;
    if (chosen.saved && json_dump_file(self.run, chosen.saved, style) != 0) {
        perror(chosen.saved);
        failed = true;
    }
    FILE *chart = chosen.chart ? fopen(chosen.chart, "w") : NULL;
    if (chart) write_chart(chart, self.run);
    if (chosen.chart && (!chart || fclose(chart) != 0)) {
        perror(chosen.chart);
        failed = true;
    }
    json_decref(earlier);
    json_decref(self.run);
    return failed;
}
