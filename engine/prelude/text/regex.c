/*
 * The natives under Regex, on PCRE2. Offsets count from 0, and each is checked here.
 *
 * A compiled pattern never changes, so threads share it. PCRE2's limit on steps ends a
 * match that backtracks without end.
 */
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <string.h>

#include "engine/object/builtin.h"
#include "engine/object/text.h"
#include "engine/prelude/text/span.h"

enum { BACKTRACKING_KIBIBYTES = 256 * 1024 };

typedef struct {
    const char *tag; /* tells a pattern from other opaque values */
    pcre2_code *code;
    pcre2_match_context *limits;
    size_t size;
} pattern;

static const char pattern_tag[] = "pattern";

static void free_pattern(sy_engine *engine, void *block) {
    pattern *dead = block;
    pcre2_code_free(dead->code);
    pcre2_match_context_free(dead->limits);
    sy_heap_account(engine, -(ptrdiff_t)dead->size);
}

static const pattern *expect_pattern(sy_thread *thread, sy_any value) {
    const pattern *found = value.pointer;
    if (value.type == thread->engine->core.opaque && found->tag == pattern_tag) return found;
    sy_throw_message(thread, "ArgumentError", "expected a compiled pattern");
    return NULL;
}

static sy_text describe_error(sy_thread *thread, const char *prefix, int code) {
    PCRE2_UCHAR reason[256];
    pcre2_get_error_message(code, reason, sizeof reason);
    sy_text message = {.thread = thread};
    sy_text_format(&message, "%s error: %s", prefix, (const char *)reason);
    return message;
}

static size_t size_of(const pcre2_code *code, uint32_t part) {
    size_t size = 0;
    pcre2_pattern_info(code, part, &size);
    return size;
}

/* (text, options::UInt32) -> a pattern. PCRE2 always checks UTF-8 here, and is never told not to.
 */
SY_DEFINE_DEEP_NATIVE(regex_compile) {
    sy_span text;
    pattern *made = sy_heap_allocate_bytes(thread, sizeof *made);
    if (!made || !sy_span_read(thread, arguments[0], &text) ||
        !sy_heap_on_free(thread, made, free_pattern))
        return SY_NO_VALUE;
    uint32_t options =
        ((uint32_t)arguments[1].bits & ~PCRE2_NO_UTF_CHECK) | PCRE2_NEVER_BACKSLASH_C;
    int cause = 0;
    PCRE2_SIZE offset = 0;
    made->code = pcre2_compile((PCRE2_SPTR)text.bytes, text.length, options, &cause, &offset, NULL);
    if (!made->code) {
        sy_text message = describe_error(thread, "PCRE compilation", cause);
        sy_text_format(&message, " at offset %zu", offset);
        return sy_throw_text(&message, "ErrorException");
    }
    made->limits = pcre2_match_context_create(NULL);
    if (!made->limits) return sy_throw_out_of_memory(thread);
    size_t allowed = thread->engine->settings.memory_limit / 1024;
    pcre2_set_heap_limit(made->limits, allowed && allowed < BACKTRACKING_KIBIBYTES
                                           ? (uint32_t)allowed
                                           : BACKTRACKING_KIBIBYTES);
    pcre2_jit_compile(made->code, PCRE2_JIT_COMPLETE); /* without it, PCRE2 interprets */
    made->tag = pattern_tag;
    made->size = size_of(made->code, PCRE2_INFO_SIZE) + size_of(made->code, PCRE2_INFO_JITSIZE);
    sy_heap_account(thread->engine, (ptrdiff_t)made->size);
    return (sy_any){thread->engine->core.opaque, .pointer = made};
}

/* (pattern) -> the name of each group from the first, which may be empty, followed by a NUL */
static SY_DEFINE_NATIVE(regex_group_names) {
    const pattern *given = expect_pattern(thread, arguments[0]);
    if (!given) return SY_NO_VALUE;
    uint32_t groups = 0, names = 0, stride = 0;
    PCRE2_SPTR table = NULL;
    pcre2_pattern_info(given->code, PCRE2_INFO_CAPTURECOUNT, &groups);
    pcre2_pattern_info(given->code, PCRE2_INFO_NAMECOUNT, &names);
    pcre2_pattern_info(given->code, PCRE2_INFO_NAMEENTRYSIZE, &stride);
    pcre2_pattern_info(given->code, PCRE2_INFO_NAMETABLE, (void *)&table);
    sy_text text = {.thread = thread};
    for (uint32_t group = 1; group <= groups; group++) {
        const char *name = "";
        for (PCRE2_SPTR row = table; row < table + (size_t)names * stride; row += stride) {
            if ((uint32_t)(row[0] << 8 | row[1]) == group) name = (const char *)row + 2;
        }
        sy_text_append(&text, name, strlen(name) + 1);
    }
    return sy_text_finish(&text);
}

/*
 * (pattern, text, offset, options::UInt32, bounds::Vector{Int}) -> whether it matches. `bounds`
 * gets the start and end of the match and then of each group, as far as it has room; -1 if unset.
 */
SY_DEFINE_DEEP_NATIVE(regex_match) {
    const pattern *given = expect_pattern(thread, arguments[0]);
    sy_span text;
    if (!given || !sy_span_read(thread, arguments[1], &text)) return SY_NO_VALUE;
    const sy_array_object *bounds = sy_expect_array(thread, arguments[4], thread->known->int64);
    if (!bounds) return SY_NO_VALUE;
    if (arguments[2].bits > text.length) return sy_any_bool(thread, false);
    pcre2_match_data *data = pcre2_match_data_create_from_pattern(given->code, NULL);
    if (!data) return sy_throw_out_of_memory(thread);
    uint32_t options = (uint32_t)arguments[3].bits & ~PCRE2_NO_UTF_CHECK;
    PCRE2_SPTR subject = (PCRE2_SPTR)text.bytes;
    int outcome = pcre2_match(given->code, subject, text.length, arguments[2].bits, options, data,
                              given->limits);
    if (outcome == PCRE2_ERROR_JIT_STACKLIMIT)
        outcome = pcre2_match(given->code, subject, text.length, arguments[2].bits,
                              options | PCRE2_NO_JIT, data, given->limits);
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(data);
    for (int64_t i = 0; outcome > 0 && i < bounds->length; i++)
        ((int64_t *)bounds->data)[i] = i / 2 < outcome ? (int64_t)found[i] : -1;
    pcre2_match_data_free(data);
    if (outcome >= PCRE2_ERROR_NOMATCH) return sy_any_bool(thread, outcome > 0);
    sy_text message = describe_error(thread, "PCRE.exec", outcome);
    return sy_throw_text(&message, "ErrorException");
}

const sy_builtin sy_regex_natives[] = {
    SY_NATIVE("regex_compile", regex_compile, 2, 2, false),
    SY_NATIVE("regex_group_names", regex_group_names, 1, 1, false),
    SY_NATIVE("regex_match", regex_match, 5, 5, false),
    {0},
};
