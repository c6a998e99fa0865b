/* Outlines the prelude. Its text is trusted, and each file of it ends with a NUL. */
#include "engine/prelude/outline.h"

#include <string.h>

static bool is_in(char letter, const char *set) {
    return letter && strchr(set, letter);
}

static bool starts_with(const char *at, const char *prefix) {
    return strncmp(at, prefix, strlen(prefix)) == 0;
}

static bool take(const char **at, const char *prefix) {
    if (!starts_with(*at, prefix)) return false;
    *at += strlen(prefix);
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

/* The first of `stops` that lies in no further bracket, or the end of the text. */
static const char *find_outside_brackets(const char *at, const char *stops) {
    for (int depth = 0; *at && (depth > 0 || !is_in(*at, stops)); at++)
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
    return at;
}

static void outline_method(const char *at, sy_outline *statement) {
    statement->kind = SY_OUTLINE_METHOD;
    const char *past_callee = *at == '(' ? find_outside_brackets(at + 1, ")") : at;
    const char *opening = find_outside_brackets(past_callee + (*past_callee == ')'), "(\n");
    if (*opening == '(') statement->parameters = opening + 1;
    const char *annotation = at + strcspn(at, ":)");
    if (*at != '(' || !take(&annotation, "::")) {
        statement->name = take_name(&at, " ({\n");
    } else if (starts_with(annotation, "Type{")) {
        statement->kind = SY_OUTLINE_CONSTRUCTOR;
    } else {
        take(&annotation, "typeof(");
        statement->name = word_before(&annotation, "{)");
    }
}

static void outline_statement(const char *at, const char *end, sy_outline *statement) {
    while (*at == '@')
        at += strcspn(at, " ") + 1;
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
    if (is_in(*line, " \t\r\n#)]}")) return false;
    return !starts_with(line, "end") || !is_in(line[3], " )\r\n");
}

static void next_line(sy_reader *reader) {
    const sy_source *source = reader->source;
    const char *end = memchr(source->text + reader->offset, '\n', source->length - reader->offset);
    reader->offset = (uint32_t)(end ? (size_t)(end + 1 - source->text) : source->length);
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

bool sy_outline_parameter_type(const char **parameters, sy_word *name) {
    while (*parameters) {
        const char *at = find_outside_brackets(*parameters, ":,;=)");
        const char *end = find_outside_brackets(at, ",;=).");
        *parameters = *end == ',' ? end + 1 : NULL;
        if (!is_in(*end, ",;)") || !take(&at, "::")) continue;
        take(&at, "Type{");
        *name = word_before(&at, " ,;(){}");
        return true;
    }
    return false;
}
