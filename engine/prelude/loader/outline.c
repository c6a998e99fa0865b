/* Outlines the prelude. Its text is trusted, and each file of it ends with a NUL. */
#include "engine/prelude/loader/outline.h"

#include <string.h>

/* Every engine scans the whole prelude as it opens, so these two avoid the C library's calls. */

static inline bool is_in(char letter, const char *set) {
    while (*set && *set != letter)
        set++;
    return *set;
}

static inline bool take(const char **at, const char *prefix) {
    const char *next = *at;
    for (; *prefix; prefix++, next++) {
        if (*next != *prefix) return false;
    }
    *at = next;
    return true;
}

static sy_word word_before(const char **at, const char *stops) {
    sy_word word = {*at, strcspn(*at, stops)};
    *at += word.length;
    return word;
}

/* A name, which may be an operator, in brackets or not. */
static sy_word take_name(const char **at, const char *stops) {
    if (!take(at, "(")) return word_before(at, stops);
    sy_word name = word_before(at, ")");
    take(at, ")");
    return name;
}

static void outline_constant(const char *at, sy_outline *statement) {
    statement->kind = SY_OUTLINE_CONSTANT;
    statement->name = take_name(&at, " {");
    at = strstr(at, " =");
    if (!at) return;
    at += 2 + strspn(at + 2, " \n");
    sy_word target = take_name(&at, " {(\n");
    if (*at == '(' || (*at == ' ' && at[strspn(at, " ")] != '#')) return;
    statement->target_has_parameters = *at == '{';
    const char *line_end = strchrnul(at, '\n');
    if (line_end[-1] != ')') statement->target = target;
}

static void outline_method(const char *at, sy_outline *statement) {
    statement->kind = SY_OUTLINE_METHOD;
    const char *annotation = *at == '(' ? at + strcspn(at, ":)") : "";
    if (!take(&annotation, "::")) {
        statement->name = take_name(&at, " ({\n");
    } else if (take(&annotation, "Type{")) {
        statement->kind = SY_OUTLINE_CONSTRUCTOR;
    } else {
        take(&annotation, "typeof(");
        statement->name = word_before(&annotation, "{)");
    }
}

static const char *skip_macros(const char *at) {
    while (*at == '@')
        at += strcspn(at, " ") + 1;
    return at;
}

static void outline_statement(const char *at, const char *end, sy_outline *statement) {
    at = skip_macros(at);
    if (take(&at, "struct ") || take(&at, "mutable struct ") || take(&at, "abstract type ") ||
        take(&at, "primitive type ")) {
        statement->kind = SY_OUTLINE_TYPE;
        statement->name = word_before(&at, " {;\n");
    } else if (take(&at, "const ")) {
        outline_constant(at, statement);
    } else if (take(&at, "export ")) {
        statement->kind = SY_OUTLINE_EXPORT;
    } else if (take(&at, "public ")) {
        statement->kind = SY_OUTLINE_PUBLIC;
        statement->name = word_before(&at, ":\n");
        take(&at, ":");
    } else {
        take(&at, "function ");
        outline_method(at, statement);
    }
    statement->list = (sy_word){at, (size_t)(end - at)};
}

static bool starts_statement(const char *line) {
    if (is_in(*line, " \n#)]}\t\r")) return false;
    return !take(&line, "end") || !is_in(*line, "\n )\r");
}

static void next_line(sy_reader *reader) {
    const char *text = reader->source->text, *end = strchrnul(text + reader->offset, '\n');
    reader->offset = (uint32_t)(end - text) + (*end == '\n');
    reader->position.line++;
}

static void seek_statement(sy_reader *reader) {
    const sy_source *source = reader->source;
    while (reader->offset < source->length && !starts_statement(source->text + reader->offset))
        next_line(reader);
}

bool sy_outline_next(sy_reader *reader, sy_outline *statement) {
    const char *text = reader->source->text;
    seek_statement(reader);
    if (reader->offset == reader->source->length) return false;
    *statement = (sy_outline){.start = *reader};
    next_line(reader);
    seek_statement(reader);
    outline_statement(text + statement->start.offset, text + reader->offset, statement);
    return true;
}

bool sy_outline_item(sy_word *list, sy_word *name, sy_word *alias) {
    static const char separators[] = ", \r\n";
    const char *at = list->text + strspn(list->text, separators), *end = list->text + list->length;
    while (at < end && *at == '#') {
        at = strchrnul(at, '\n');
        at += strspn(at, separators);
    }
    if (at >= end) return false;
    *name = take_name(&at, separators);
    *alias = take(&at, " as ") ? take_name(&at, separators) : *name;
    *list = (sy_word){at, (size_t)(end - at)};
    return true;
}

/* Heads of methods */

/* The first of `stops` that lies in no further bracket, or the end of the text. */
static const char *find_outside_brackets(const char *at, const char *stops) {
    for (int depth = 0; *at && (depth > 0 || !is_in(*at, stops)); at++)
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
    return at;
}

static void add_required(sy_outline_head *head, const char *parameter) {
    uint32_t position = head->required_count++;
    const char *at = find_outside_brackets(parameter, ":,;)");
    if (position >= SY_OUTLINE_PARAMETERS || !take(&at, "::")) return;
    head->types[position].is_in_type = take(&at, "Type{");
    head->types[position].name = word_before(&at, " ,;(){}");
}

static bool may_be_optional_or_rest(const char *start, const char *end) {
    size_t length = (size_t)(end - start);
    return memchr(start, '=', length) || memmem(start, length, "...", strlen("...")) ||
           memmem(start, length, "::Vararg", strlen("::Vararg"));
}

sy_outline_head sy_outline_method(const sy_reader *start) {
    const char *at = skip_macros(start->source->text + start->offset);
    sy_outline_head head = {0};
    take(&at, "function ");
    if (take(&at, "(")) {
        add_required(&head, at);
        at = find_outside_brackets(at, ")") + 1;
    } else {
        head.required_count = 1;
    }
    for (at = find_outside_brackets(at, "(\n"); *at == '(' || *at == ',';) {
        const char *parameter = at + 1 + strspn(at + 1, " \n");
        at = find_outside_brackets(parameter, ",;)");
        if (at == parameter) break;
        head.takes_more = may_be_optional_or_rest(parameter, at);
        if (head.takes_more) break;
        add_required(&head, parameter);
    }
    return head;
}
