/*
 * Compares two reports as JSON. Edits move lines, so a specialization is matched by its
 * signature, and a call by those of its caller and its callee's name.
 */
#include "tools/comparison.h"

#include "tools/saved_json.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define EACH(name, record, list)                                                                   \
    for (const char *(name) = sy_json_first(sy_json_field(record, list)); name;                    \
         (name) = sy_json_next(name))

/* A cost has grown if it has by a quarter, and by more than the noise of its kind. */
static const double growth = 1.25;
static const struct {
    const char *field, *verdict, *unit;
    double noise;
} costs[] = {{"nanoseconds", "slower", "ms", 10e6}, {"bytes", "allocates more", "MB", 1e5}};

static bool is_report(const char *path, const char *text) {
    const char *fault = sy_json_fault(text);
    unsigned line = 1, column = 1;
    for (const char *at = text; fault && at < fault; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + ((*at & 0xc0) != 0x80);
    }
    if (fault)
        (void)fprintf(stderr, "%s:%u:%u: this is not JSON\n", path, line, column);
    else if (sy_json_number(sy_json_field(text, "version")) != SY_REPORT_VERSION ||
             !sy_json_field(text, "specializations"))
        (void)fprintf(stderr, "%s: this is not a whole report of version %d\n", path,
                      SY_REPORT_VERSION);
    else
        return true;
    return false;
}

char *sy_comparison_load(const char *path) {
    FILE *file = fopen(path, "r");
    char *text = NULL;
    size_t capacity = 0;
    bool is_read = file && getdelim(&text, &capacity, '\0', file) >= 0;
    if (!is_read)
        (void)fprintf(stderr, "switchyard: cannot read %s: %s\n", path,
                      file && feof(file) ? "it is empty" : strerror(errno));
    if (file) (void)fclose(file);
    if (is_read && is_report(path, text)) return text;
    free(text);
    return NULL;
}

/* A string keeps JSON's escapes for control characters, so none can steer the terminal. */
static void write_text(FILE *out, const char *record, const char *name) {
    const char *string = sy_json_field(record, name);
    for (int i = 1, length = sy_json_length(string); i <= length; i++) {
        bool is_angle = !strncmp(string + i, "\\u003c", 6);
        if (string[i] == '\\' && strchr("\\\"", string[i + 1])) i++;
        (void)fputc(is_angle ? '<' : string[i], out);
        i += is_angle ? 5 : 0;
    }
}

static double number_in(const char *record, const char *name) {
    return sy_json_number(sy_json_field(record, name));
}

static bool agree(const char *a, const char *b, const char *name) {
    return sy_json_is_same(sy_json_field(a, name), sy_json_field(b, name));
}

static void write_opening(FILE *out, const char *owner, const char *place, const char *verdict) {
    write_text(out, owner, "file");
    (void)fprintf(out, ":%.0f:%.0f: %s: ", number_in(place, "line"), number_in(place, "column"),
                  verdict);
}

/* A redefined method has several specializations of one signature. */
static double sum_of(const char *profile, const char *like, const char *field, const char **first) {
    double sum = 0;
    EACH(each, profile, "specializations") {
        if (!agree(each, like, "function")) continue;
        sum += number_in(each, field);
        if (!*first) *first = each;
    }
    return sum;
}

static int compare_costs(FILE *out, const char *old, const char *new) {
    int count = 0;
    EACH(each, new, "specializations") {
        for (size_t i = 0; i < sizeof costs / sizeof *costs; i++) {
            if (number_in(each, costs[i].field) < costs[i].noise) continue;
            const char *first = NULL;
            double now = sum_of(new, each, costs[i].field, &first);
            double before = sum_of(old, each, costs[i].field, &first);
            if (first != each || now < growth * before || now < before + costs[i].noise) continue;
            write_opening(out, each, each, costs[i].verdict);
            write_text(out, each, "function");
            (void)fprintf(out, ", from %.1f to %.1f %s\n", before / 1e6, now / 1e6, costs[i].unit);
            count++;
        }
    }
    return count;
}

static bool is_dynamic(const char *call) {
    return sy_json_is_same(sy_json_field(call, "form"), "\"dynamic\"");
}

/* The dynamic calls of the same callee in a specialization, as far as `call` if it is there. */
static int count_like(const char *specialization, const char *call) {
    int count = 0;
    EACH(each, specialization, "calls") {
        count += is_dynamic(each) && agree(each, call, "callee");
        if (each == call) break;
    }
    return count;
}

/* The saved specialization of the same signature, or else one of the same function. */
static const char *counterpart(const char *old, const char *specialization) {
    const char *signature = sy_json_field(specialization, "signature"), *found = NULL;
    size_t name_length = strcspn(signature + 2, "(\"") + 3;
    EACH(each, old, "specializations") {
        const char *other = sy_json_field(each, "signature");
        if (sy_json_is_same(signature, other)) return each;
        if (!found && other && !strncmp(signature, other, name_length)) found = each;
    }
    return found;
}

static int compare_calls(FILE *out, const char *old, const char *new) {
    int count = 0;
    EACH(each, new, "specializations") {
        const char *before = NULL;
        bool has_looked = false;
        EACH(call, each, "calls") {
            if (!is_dynamic(call)) continue;
            if (!has_looked) before = counterpart(old, each);
            has_looked = true;
            if (count_like(each, call) <= count_like(before, call)) continue;
            write_opening(out, each, call, "newly dynamic");
            write_text(out, call, "signature");
            (void)fputs(" in ", out);
            write_text(out, each, "signature");
            (void)fputc('\n', out);
            count++;
        }
    }
    return count;
}

bool sy_comparison_write(FILE *out, const char *saved, const sy_report *report) {
    char *text = NULL;
    size_t length;
    FILE *memory = open_memstream(&text, &length);
    if (!memory) return false;
    sy_report_write(report, SY_WRITE_JSON, sy_write_to_file, memory);
    bool is_whole = !ferror(memory);
    if (fclose(memory) || !is_whole) {
        free(text);
        return false;
    }
    const char *old = sy_json_field(saved, "profile"), *new = sy_json_field(text, "profile");
    int count = 0;
    if (sy_json_field(old, "split")) {
        (void)fprintf(out, "The run went from %.1f to %.1f ms, and from %.1f to %.1f MB.\n",
                      number_in(old, "nanoseconds") / 1e6, number_in(new, "nanoseconds") / 1e6,
                      number_in(old, "bytes") / 1e6, number_in(new, "bytes") / 1e6);
        count = compare_costs(out, old, new);
    } else {
        (void)fputs("The saved report has no profile, so only calls are compared.\n", out);
    }
    if (!(count + compare_calls(out, saved, text))) (void)fputs("Nothing has got worse.\n", out);
    free(text);
    return true;
}
