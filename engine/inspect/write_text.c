/* Writes a report for a person to read. */
#include "engine/inspect/writer.h"

#include <inttypes.h>
#include <stdio.h>

enum { SHOWN_LIMIT = 8 }; /* of the members of a list that may be long */

#define EACH(name, list)                                                                           \
    for (const sy_item *name##_list = (list), *name = NULL; name##_list; name##_list = NULL)       \
        for (size_t name##_index = 0; (name = sy_item_at(name##_list, name##_index));              \
             name##_index++)

static uint64_t number_in(const sy_item *record, const char *name) {
    return sy_item_number(sy_item_field(record, name));
}

static bool has(const sy_item *record, const char *name) {
    return sy_item_get_kind(sy_item_field(record, name)) != SY_ITEM_NULL;
}

static bool says(const sy_item *record, const char *name, const char *text) {
    return strcmp(sy_item_text(sy_item_field(record, name), NULL), text) == 0;
}

/* A program's names must not be able to steer the terminal. */
static bool is_control(int32_t character) {
    return (character < ' ' && character != '\n' && character != '\t') ||
           (character >= 0x7f && character < 0xa0);
}

static void write_value(const sy_writer *writer, const sy_item *item) {
    if (sy_item_get_kind(item) == SY_ITEM_NUMBER)
        sy_writer_number(writer, sy_item_number(item));
    else
        sy_writer_escape(writer, item, is_control);
}

static const char *style_of(char mark) {
    return mark == '*' ? "\033[1m" : mark == '!' ? "\033[1;33m" : mark == '~' ? "\033[2m" : NULL;
}

/*
 * Writes `pattern`, where `{name}` is that field of `record`, and `{}` is the item itself.
 * A mark after the brace styles it: `*` bold, `!` a warning, `~` faint.
 */
static void fill(const sy_writer *writer, const sy_item *record, const char *pattern) {
    for (const char *open; (open = strchr(pattern, '{'));) {
        if (open > pattern) writer->write(writer->data, pattern, (size_t)(open - pattern));
        const char *style = style_of(open[1]), *start = open + 1 + (style != NULL);
        int length = (int)strcspn(start, "}");
        char name[32];
        (void)snprintf(name, sizeof name, "%.*s", length, start);
        if (style && writer->has_colour) sy_writer_add(writer, style);
        write_value(writer, length ? sy_item_field(record, name) : record);
        if (style && writer->has_colour) sy_writer_add(writer, "\033[0m");
        pattern = start + length + 1;
    }
    sy_writer_add(writer, pattern);
}

static void write_place(const sy_writer *writer, const sy_item *record) {
    fill(writer, record,
         has(record, "file") ? "  {~file}:{~line}:{~column}\n" : "  written in C\n");
}

/* Writes the heading of a list, and gives the list. */
static const sy_item *section(const sy_writer *writer, const sy_item *root, const char *name,
                              const char *title) {
    const sy_item *list = sy_item_field(root, name);
    if (!list) return NULL;
    sy_writer_add(writer, writer->has_colour ? "\033[1;4m" : "");
    sy_writer_add(writer, title);
    sy_writer_add(writer, writer->has_colour ? "\033[0m: " : ": ");
    if (sy_item_count(list))
        sy_writer_number(writer, sy_item_count(list));
    else
        sy_writer_add(writer, "none");
    sy_writer_add(writer, "\n\n");
    return list;
}

/* Whether a list's member at `index` is to be shown. After the last that is, says what is left. */
static bool is_shown(const sy_writer *writer, const sy_item *list, size_t index,
                     const char *before) {
    if (index != SHOWN_LIMIT) return index < SHOWN_LIMIT;
    sy_writer_add(writer, before);
    sy_writer_add(writer, "and ");
    sy_writer_number(writer, sy_item_count(list) - index);
    sy_writer_add(writer, " more\n");
    return false;
}

/* The library's output does not follow the host's locale, so no float is printed. */
static void write_amount(const sy_writer *writer, uint64_t millionths, const char *unit) {
    char text[48];
    (void)snprintf(text, sizeof text, "%" PRIu64 ".%" PRIu64 " %s", millionths / 1000000,
                   millionths / 100000 % 10, unit);
    sy_writer_add(writer, text);
}

static void write_time(const sy_writer *writer, uint64_t nanoseconds, uint64_t whole) {
    write_amount(writer, nanoseconds, "ms (");
    sy_writer_number(writer, whole ? (100 * nanoseconds + whole / 2) / whole : 0);
    sy_writer_add(writer, "%)");
}

static void write_bytes(const sy_writer *writer, uint64_t bytes) {
    if (!bytes) return;
    sy_writer_add(writer, ", ");
    write_amount(writer, bytes < 1000000 ? 1000 * bytes : bytes, bytes < 1000000 ? "kB" : "MB");
}

static void write_cost(const sy_writer *writer, const sy_item *profile, const sy_item *record) {
    uint64_t compiling = number_in(sy_item_field(profile, "split"), "compilation");
    write_time(writer, number_in(record, "nanoseconds"),
               number_in(profile, "nanoseconds") - compiling);
    write_bytes(writer, number_in(record, "bytes"));
}

static void write_source_line(const sy_writer *writer, const sy_item *root, const sy_item *place) {
    const sy_item *source = sy_item_at(sy_item_field(root, "sources"), number_in(place, "source"));
    fill(writer, place, "\n    {~line} | ");
    write_value(writer, sy_item_at(sy_item_field(source, "lines"), number_in(place, "line") - 1));
    sy_writer_add(writer, "\n");
}

static void write_costliest(const sy_writer *writer, const sy_item *root, const char *name) {
    const sy_item *profile = sy_item_field(root, "profile");
    EACH(record, sy_item_field(profile, name)) {
        if (record_index == SHOWN_LIMIT ||
            !(number_in(record, "nanoseconds") || number_in(record, "bytes")))
            break;
        fill(writer, record, "{*file}:{*line}:{*column}: ");
        write_cost(writer, profile, record);
        fill(writer, record, " in {function}");
        if (strcmp(name, "lines") == 0)
            write_source_line(writer, root, record);
        else
            sy_writer_add(writer, "\n");
    }
    sy_writer_add(writer, "\n");
}

static void write_profile(const sy_writer *writer, const sy_item *root) {
    const sy_item *profile = sy_item_field(root, "profile");
    sy_writer_add(writer, writer->has_colour ? "\033[1;4mProfile\033[0m: " : "Profile: ");
    write_amount(writer, number_in(profile, "nanoseconds"), "ms of processor time");
    write_bytes(writer, number_in(profile, "bytes"));
    EACH(part, sy_item_field(profile, "split")) {
        sy_writer_add(writer, "\n    ");
        sy_writer_add(writer, sy_item_name(part));
        sy_writer_add(writer, " ");
        write_time(writer, sy_item_number(part), number_in(profile, "nanoseconds"));
    }
    sy_writer_add(writer, "\n\nThe costliest lines, compilation aside\n");
    write_costliest(writer, root, "lines");
    sy_writer_add(writer, "The costliest specializations\n");
    write_costliest(writer, root, "specializations");
}

static void write_findings(const sy_writer *writer, const sy_item *root, const sy_item *findings) {
    size_t folded = 0;
    EACH(finding, findings) {
        folded += number_in(finding, "is_negligible");
        if (number_in(finding, "is_negligible")) continue;
        fill(writer, finding, "{*file}:{*line}:{*column}: {!kind} in {function}");
        if (number_in(finding, "heat")) fill(writer, finding, " (heat {heat})");
        if (number_in(finding, "nanoseconds") || number_in(finding, "bytes")) {
            sy_writer_add(writer, ": ");
            write_cost(writer, sy_item_field(root, "profile"), finding);
        }
        write_source_line(writer, root, finding);
        fill(writer, finding, "    {message}\n    {advice}\n\n");
    }
    if (!folded) return;
    sy_writer_add(writer, "These cost next to nothing:\n");
    EACH(finding, findings) {
        if (number_in(finding, "is_negligible"))
            fill(writer, finding, "{~file}:{~line}:{~column}: {~kind}\n");
    }
    sy_writer_add(writer, "\n");
}

static void write_site(const sy_writer *writer, const sy_item *call) {
    fill(writer, call, "      line {line}: ");
    fill(writer, call, says(call, "form", "dynamic") ? "{!form}" : "{form}");
    fill(writer, call, " {signature} -> {result}");
    fill(writer, call, has(call, "reason") ? ", since {reason}\n" : "\n");
    const sy_item *cache = sy_item_field(call, "cache");
    if (!has(call, "cache")) return;
    fill(writer, cache, "        cache {state}; hits {hits}, misses {misses}");
    fill(writer, cache,
         number_in(cache, "guesses") ? "; compiled in since it was hot: {guesses}\n" : "\n");
    EACH(seen, sy_item_field(cache, "seen")) {
        if (is_shown(writer, seen_list, seen_index, "        "))
            fill(writer, seen, "        seen {}\n");
    }
}

/* The calls of one line that cost nothing are listed together. */
static void write_sites(const sy_writer *writer, const sy_item *calls) {
    const sy_item *open = NULL;
    EACH(call, calls) {
        bool is_free = says(call, "form", "inlined") || says(call, "form", "folded");
        bool joins = open && is_free && number_in(open, "line") == number_in(call, "line");
        if (open) sy_writer_add(writer, joins ? ", " : "\n");
        open = is_free ? call : NULL;
        if (is_free)
            fill(writer, call, joins ? "{callee}" : "      line {line}: inlined {callee}");
        else
            write_site(writer, call);
    }
    if (open) sy_writer_add(writer, "\n");
}

static void write_summary(const sy_writer *writer, const sy_item *specialization) {
    fill(writer, specialization, "worlds {first_world} to ");
    fill(writer, specialization, has(specialization, "last_world") ? "{last_world}" : "now");
    if (!number_in(specialization, "compilations")) {
        sy_writer_add(writer, "; only inlined\n");
        return;
    }
    sy_writer_add(writer, "; compile time ");
    write_amount(writer, number_in(specialization, "compile_nanoseconds"), "ms");
    fill(writer, specialization, "; code size {code_size} bytes");
    fill(writer, specialization,
         number_in(specialization, "compilations") > 1 ? "; compiled {compilations} times\n"
                                                       : "\n");
}

static void write_listings(const sy_writer *writer, const sy_item *specialization) {
    static const char *const names[] = {"typed", "llvm", "asm"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        write_value(writer, sy_item_field(specialization, names[i]));
}

static void write_specialization(const sy_writer *writer, const sy_item *all,
                                 const sy_item *specialization) {
    fill(writer, specialization, "    {signature} -> {result}\n      ");
    write_summary(writer, specialization);
    EACH(caller, sy_item_field(specialization, "callers")) {
        if (is_shown(writer, caller_list, caller_index, "      "))
            fill(writer, sy_item_at(all, sy_item_number(caller)), "      called by {signature}\n");
    }
    write_sites(writer, sy_item_field(specialization, "calls"));
    EACH(loop, sy_item_field(specialization, "loops")) {
        fill(writer, loop,
             has(loop, "obstacle") ? "      line {line}: loop not vectorized: {obstacle}\n"
                                   : "      line {line}: loop vectorized\n");
    }
    write_listings(writer, specialization);
}

/* Specializations are sorted by their methods' ids, and those without a method come last. */
static size_t first_of_method(const sy_item *all, uint64_t method) {
    size_t low = 0, high = sy_item_count(all);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const sy_item *at = sy_item_at(all, middle);
        if (has(at, "method") && number_in(at, "method") < method)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void write_functions(const sy_writer *writer, const sy_item *root) {
    const sy_item *all = sy_item_field(root, "specializations");
    EACH(function, section(writer, root, "functions", "Functions")) {
        fill(writer, function, "{*name} ({rule} rule)\n");
        EACH(method, sy_item_field(function, "methods")) {
            fill(writer, method, "  {signature}");
            write_place(writer, method);
            uint64_t id = number_in(method, "id");
            for (size_t i = first_of_method(all, id), end = first_of_method(all, id + 1); i < end;
                 i++)
                write_specialization(writer, all, sy_item_at(all, i));
        }
        sy_writer_add(writer, "\n");
    }
    size_t rest = first_of_method(all, UINT64_MAX);
    if (rest == sy_item_count(all)) return;
    sy_writer_add(writer, "Top-level loops, and methods that are gone\n");
    for (; rest < sy_item_count(all); rest++) {
        write_place(writer, sy_item_at(all, rest));
        write_specialization(writer, all, sy_item_at(all, rest));
    }
    sy_writer_add(writer, "\n");
}

static void write_invalidations(const sy_writer *writer, const sy_item *invalidations) {
    EACH(invalidation, invalidations) {
        const sy_item *cause = sy_item_field(invalidation, "cause");
        fill(writer, invalidation, "world {world}: ");
        fill(writer, cause, "{*text}");
        fill(writer, cause, has(cause, "file") ? "  {~file}:{~line}:{~column}\n" : "\n");
        EACH(chain, sy_item_field(invalidation, "chains")) {
            EACH(link, chain) {
                fill(writer, link, link_index ? "    and so {signature}" : "  ended {signature}");
                write_place(writer, link);
            }
        }
        sy_writer_add(writer, "\n");
    }
}

static void write_settling(const sy_writer *writer, const sy_item *record) {
    EACH(signature, sy_item_field(record, "settled_by")) {
        fill(writer, signature, "  to settle it, define {*}\n");
    }
}

static void write_ambiguities(const sy_writer *writer, const sy_item *ambiguities) {
    EACH(ambiguity, ambiguities) {
        EACH(method, sy_item_field(ambiguity, "methods")) {
            fill(writer, method, "{signature}");
            write_place(writer, method);
        }
        write_settling(writer, ambiguity);
        sy_writer_add(writer, "\n");
    }
}

static void write_why(const sy_writer *writer, const sy_item *why) {
    static const char *const standings[] = {"runs", "ambiguous", "applies", "does not apply"};
    fill(writer, why, "{*signature}, under the {rule} rule");
    sy_writer_add(writer, says(why, "outcome", "runs")        ? ":\n"
                          : says(why, "outcome", "ambiguous") ? ", is ambiguous:\n"
                                                              : ", has no method:\n");
    for (size_t i = 0; i < sizeof standings / sizeof *standings; i++) {
        EACH(method, sy_item_field(why, "methods")) {
            if (!says(method, "standing", standings[i])) continue;
            fill(writer, method, "  {*standing}: {signature}");
            write_place(writer, method);
            fill(writer, method, "    {reason}\n");
        }
    }
    write_settling(writer, why);
}

static void write_call(const sy_writer *writer, const sy_item *call) {
    fill(writer, call, "{*signature} -> {result}");
    write_place(writer, call);
    write_summary(writer, call);
    sy_writer_add(writer, "\n");
    write_listings(writer, call);
}

void sy_write_text(const sy_writer *writer, const sy_item *root) {
    if (has(root, "findings") && !number_in(root, "jit"))
        sy_writer_add(writer, "The compiler is off, so there is no compiled code to inspect.\n\n");
    if (has(root, "refused_compilations"))
        fill(writer, root,
             "The compiler had no room, so some code is interpreted. Refusals: "
             "{refused_compilations}.\n\n");
    if (has(root, "profile")) write_profile(writer, root);
    write_findings(writer, root, section(writer, root, "findings", "Findings"));
    if (sy_item_count(sy_item_field(root, "hints")))
        write_findings(writer, root, section(writer, root, "hints", "Hints"));
    write_functions(writer, root);
    write_invalidations(writer, section(writer, root, "invalidations", "Invalidations"));
    write_ambiguities(writer, section(writer, root, "ambiguities", "Ambiguities"));
    if (has(root, "why")) write_why(writer, sy_item_field(root, "why"));
    if (has(root, "call")) write_call(writer, sy_item_field(root, "call"));
}
