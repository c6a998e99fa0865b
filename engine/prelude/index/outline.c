/* Outlines the prelude. Its text is trusted, and each file of it ends with a NUL. */
#include "engine/prelude/index/outline.h"

#include <string.h>

static bool is_in(char letter, const char *set) {
    return letter && strchr(set, letter);
}

bool sy_outline_take(const char **at, const char *prefix) {
    size_t length = strlen(prefix);
    if (strncmp(*at, prefix, length) != 0) return false;
    *at += length;
    return true;
}

sy_word sy_outline_word(const char **at, const char *stops) {
    sy_word word = {*at, strcspn(*at, stops)};
    *at += word.length;
    return word;
}

/* A name, which may be an operator, in brackets or not, or be written `var"..."`. */
static sy_word take_name(const char **at, const char *stops) {
    const char *closer = sy_outline_take(at, "var\"") ? "\""
                         : sy_outline_take(at, "(")   ? ")"
                                                      : NULL;
    sy_word name = sy_outline_word(at, closer ? closer : stops);
    if (closer) sy_outline_take(at, closer);
    return name;
}

static void outline_constant(const char *at, sy_outline *statement) {
    statement->kind = SY_OUTLINE_CONSTANT;
    statement->name = take_name(&at, " {");
    at = strstr(at, " =");
    if (!at) return;
    at += 2 + strspn(at + 2, " \n");
    statement->value = at;
    sy_word target = take_name(&at, " {(\n");
    if (*at == '(' || (*at == ' ' && at[strspn(at, " ")] != '#')) return;
    statement->target_has_parameters = *at == '{';
    const char *line_end = strchrnul(at, '\n');
    if (line_end[-1] != ')') statement->target = target;
}

static void outline_method(const char *at, sy_outline *statement) {
    statement->kind = SY_OUTLINE_METHOD;
    const char *annotation = *at == '(' ? at + strcspn(at, ":)") : "";
    if (!sy_outline_take(&annotation, "::")) {
        statement->name = take_name(&at, " ({\n");
    } else if (sy_outline_take(&annotation, "Type{")) {
        statement->kind = SY_OUTLINE_CONSTRUCTOR;
    } else {
        sy_outline_take(&annotation, "typeof(");
        statement->name = sy_outline_word(&annotation, "{)");
    }
}

static const char *skip_macros(const char *at) {
    while (*at == '@')
        at += strcspn(at, " ") + 1;
    return at;
}

static void outline_statement(const char *at, const char *end, sy_outline *statement) {
    at = skip_macros(at);
    if (sy_outline_take(&at, "struct ") || sy_outline_take(&at, "mutable struct ") ||
        sy_outline_take(&at, "abstract type ") || sy_outline_take(&at, "primitive type ")) {
        statement->kind = SY_OUTLINE_TYPE;
        statement->name = sy_outline_word(&at, " {;\n");
    } else if (sy_outline_take(&at, "const ")) {
        outline_constant(at, statement);
    } else if (sy_outline_take(&at, "export ")) {
        statement->kind = SY_OUTLINE_EXPORT;
    } else if (sy_outline_take(&at, "public ") || sy_outline_take(&at, "internal ")) {
        statement->is_internal = statement->start.source->text[statement->start.offset] == 'i';
        statement->kind = SY_OUTLINE_PUBLIC;
        statement->name = sy_outline_word(&at, ":\n");
        sy_outline_take(&at, ":");
    } else if (sy_outline_take(&at, "macro ")) {
        statement->kind = SY_OUTLINE_METHOD;
        statement->is_macro = true;
        statement->name = take_name(&at, " (\n");
    } else {
        sy_outline_take(&at, "function ");
        outline_method(at, statement);
    }
    statement->list = (sy_word){at, (size_t)(end - at)};
}

static bool starts_statement(const char *line) {
    if (is_in(*line, " \n#)]}\t\r")) return false;
    return !sy_outline_take(&line, "end") || !is_in(*line, "\n )\r");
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
    *alias = sy_outline_take(&at, " as ") ? take_name(&at, separators) : *name;
    *list = (sy_word){at, (size_t)(end - at)};
    return true;
}

/* Heads of methods */

const char *sy_outline_find(const char *at, const char *stops) {
    for (int depth = 0; *at && (depth > 0 || !is_in(*at, stops)); at++)
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
    return at;
}

static void add_required(sy_outline_head *head, const char *parameter) {
    uint32_t position = head->required_count++;
    const char *at = sy_outline_find(parameter, ":,;)");
    if (position < SY_OUTLINE_PARAMETERS && sy_outline_take(&at, "::")) head->types[position] = at;
}

static bool may_be_optional_or_rest(const char *start, const char *end) {
    size_t length = (size_t)(end - start);
    return memchr(start, '=', length) || memmem(start, length, "...", strlen("...")) ||
           memmem(start, length, "::Vararg", strlen("::Vararg"));
}

sy_outline_head sy_outline_method(const sy_outline *statement) {
    if (statement->is_macro) return (sy_outline_head){.required_count = 1, .takes_more = true};
    const char *at = skip_macros(statement->start.source->text + statement->start.offset);
    sy_outline_head head = {0};
    sy_outline_take(&at, "function ");
    if (sy_outline_take(&at, "(")) {
        add_required(&head, at);
        at = sy_outline_find(at, ")") + 1;
    } else {
        head.required_count = 1;
    }
    at = sy_outline_find(at, "(\n");
    if (*at == '(') head.end = sy_outline_find(at + 1, ")") + 1;
    while (*at == '(' || *at == ',') {
        const char *parameter = at + 1 + strspn(at + 1, " \n");
        at = sy_outline_find(parameter, ",;)");
        if (at == parameter) break;
        head.takes_more = may_be_optional_or_rest(parameter, at);
        if (head.takes_more) break;
        add_required(&head, parameter);
    }
    return head;
}
