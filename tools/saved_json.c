/* As much of a JSON reader as saved reports need, so that the command links no library for it. */
#include "tools/saved_json.h"

#include <stdlib.h>
#include <string.h>

enum { DEPTH_LIMIT = 64 };

static const char *after_space(const char *text) {
    return text + strspn(text, " \t\r\n");
}

static bool take(const char **at, char wanted) {
    *at = after_space(*at);
    if (**at != wanted) return false;
    ++*at;
    return true;
}

static bool skip_string(const char **at) {
    if (!take(at, '"')) return false;
    for (; (unsigned char)**at >= ' ' && **at != '"'; ++*at)
        *at += **at == '\\' && (unsigned char)(*at)[1] >= ' ';
    return **at == '"' && take(at, '"');
}

/* Moves past a value, or as far as its fault. */
static bool skip(const char **at, int depth) {
    bool is_record = take(at, '{');
    if (is_record || take(at, '[')) {
        char closing = is_record ? '}' : ']';
        if (take(at, closing)) return true;
        do {
            if (depth == DEPTH_LIMIT || (is_record && !(skip_string(at) && take(at, ':'))) ||
                !skip(at, depth + 1))
                return false;
        } while (take(at, ','));
        return take(at, closing);
    }
    if (**at == '"') return skip_string(at);
    size_t length = !strncmp(*at, "null", 4) || !strncmp(*at, "true", 4) ? 4
                    : !strncmp(*at, "false", 5)                          ? 5
                                                : strspn(*at, "+-.0123456789eE");
    *at += length;
    return length > 0;
}

const char *sy_json_fault(const char *text) {
    return skip(&text, 0) && !*(text = after_space(text)) ? NULL : text;
}

const char *sy_json_field(const char *record, const char *name) {
    for (bool has_more = record && take(&record, '{'); has_more; has_more = take(&record, ',')) {
        const char *key = after_space(record);
        if (!skip_string(&record) || !take(&record, ':')) break;
        size_t length = strlen(name);
        if (!strncmp(key + 1, name, length) && key[length + 1] == '"') return after_space(record);
        skip(&record, 0);
    }
    return NULL;
}

const char *sy_json_first(const char *list) {
    return list && take(&list, '[') && !take(&list, ']') ? list : NULL;
}

const char *sy_json_next(const char *member) {
    return skip(&member, 0) && take(&member, ',') ? after_space(member) : NULL;
}

double sy_json_number(const char *value) {
    return value ? strtod(value, NULL) : 0;
}

int sy_json_length(const char *string) {
    const char *end = string;
    return string && skip_string(&end) ? (int)(end - string) - 2 : 0;
}

bool sy_json_is_same(const char *a, const char *b) {
    int length = sy_json_length(a);
    return length == sy_json_length(b) && (!length || !memcmp(a, b, (size_t)length + 1));
}
