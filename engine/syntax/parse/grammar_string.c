/*
 * The grammar of string and character literals, read character by character.
 *
 * A string is read in two steps, since a triple-quoted one loses an indentation
 * that is known only at its end: first where its stretches of text lie, between
 * the interpolations, and then what each says.
 */
#include <string.h>
#include <utf8proc.h>

#include "engine/syntax/parse/grammar.h"

typedef struct {
    sy_lexer start;
    uint32_t end;
    const sy_node *interpolation; /* what follows the stretch; NULL after the last */
} stretch;

typedef struct {
    sy_token opener;
    const char *delimiter;
    bool is_raw;
    stretch *stretches;
    uint32_t count;
    const char *indentation; /* that all lines share; NULL before the first line */
    size_t indentation_length;
} string_literal;

static const char *text_at(const sy_lexer *cursor) {
    return cursor->builder->source->text + cursor->offset;
}

static size_t count_blanks(const sy_lexer *cursor) {
    size_t count = 0, left = cursor->builder->source->length - cursor->offset;
    while (count < left && (text_at(cursor)[count] == ' ' || text_at(cursor)[count] == '\t'))
        count++;
    return count;
}

static void copy_character(sy_lexer *cursor, sy_text *text) {
    sy_character character = sy_lexer_peek(cursor);
    if (character.code < 0) sy_lexer_reject(cursor);
    sy_text_append(text, text_at(cursor), character.length);
    sy_lexer_skip(cursor, character.length);
}

/* Reads at most `limit` digits. Negative if there is none. */
static int64_t read_digits(sy_lexer *cursor, unsigned base, int limit) {
    int64_t value = -1;
    for (; limit > 0 && sy_character_digit(sy_lexer_peek(cursor).code) < base; limit--) {
        value = (value < 0 ? 0 : value * base) + sy_character_digit(sy_lexer_peek(cursor).code);
        sy_lexer_skip(cursor, 1);
    }
    return value;
}

/* escape = "\" (letter | octal{1,3} | "x" hex{1,2} | "u" hex{1,4} | "U" hex{1,8}) */
static void read_escape(sy_lexer *cursor, sy_text *text) {
    static const char letters[] = "abefnrtv\\\"'$`", meanings[] = "\a\b\033\f\n\r\t\v\\\"'$`";
    sy_position position = cursor->position;
    sy_lexer_skip(cursor, 1);
    int32_t code = sy_lexer_peek(cursor).code;
    const char *letter = code > 0 && code < 0x80 ? strchr(letters, code) : NULL;
    bool is_unicode = code == 'u' || code == 'U';
    int64_t value;
    if (letter || is_unicode || code == 'x') sy_lexer_skip(cursor, 1);
    if (letter)
        value = (uint8_t)meanings[letter - letters];
    else if (is_unicode || code == 'x')
        value = read_digits(cursor, 16, code == 'x' ? 2 : code == 'u' ? 4 : 8);
    else
        value = read_digits(cursor, 8, 3);
    if (value < 0 || value > (is_unicode ? 0x10FFFF : 0xFF)) {
        sy_builder_fail(cursor->builder, position, "invalid escape sequence");
        return;
    }
    uint8_t bytes[4] = {(uint8_t)value};
    size_t length = is_unicode ? (size_t)utf8proc_encode_char((int32_t)value, bytes) : 1;
    sy_text_append(text, (const char *)bytes, length);
}

/* In a raw string, backslashes escape only its quotation mark, and each other before one. */
static void read_raw_backslashes(sy_lexer *cursor, char mark, sy_text *text) {
    const char *run = text_at(cursor);
    size_t count = 0;
    for (; sy_lexer_looks_at(cursor, "\\"); count++)
        sy_lexer_skip(cursor, 1);
    sy_text_append(text, run, sy_lexer_peek(cursor).code == mark ? count / 2 : count);
}

static void skip_indentation(const string_literal *literal, sy_lexer *cursor) {
    if (count_blanks(cursor) >= literal->indentation_length)
        sy_lexer_skip(cursor, literal->indentation_length);
}

static const sy_node *read_stretch(const string_literal *literal, const stretch *part) {
    sy_lexer cursor = part->start;
    sy_builder *builder = cursor.builder;
    sy_text text = {.thread = builder->thread};
    bool opens_block = literal->delimiter[1] && part == literal->stretches;
    while (cursor.offset < part->end && !builder->failed) {
        if (sy_lexer_looks_at(&cursor, "\n")) {
            if (!opens_block || cursor.offset > part->start.offset) sy_text_add(&text, "\n");
            sy_lexer_skip(&cursor, 1);
            skip_indentation(literal, &cursor);
        } else if (!sy_lexer_looks_at(&cursor, "\\")) {
            copy_character(&cursor, &text);
        } else if (literal->is_raw) {
            read_raw_backslashes(&cursor, literal->delimiter[0], &text);
        } else if (sy_lexer_looks_at(&cursor, "\\\n")) {
            sy_lexer_skip(&cursor, 2);
            sy_lexer_skip(&cursor, count_blanks(&cursor));
        } else {
            read_escape(&cursor, &text);
        }
    }
    return sy_node_text(builder, literal->opener.position, &text);
}

/* Takes in the line that starts at the cursor, unless it is blank. */
static void share_indentation(string_literal *literal, const sy_lexer *cursor) {
    size_t length = count_blanks(cursor);
    sy_lexer after = *cursor;
    sy_lexer_skip(&after, length);
    if (sy_lexer_looks_at(&after, "\n")) return;
    if (!literal->indentation) {
        literal->indentation = text_at(cursor);
        literal->indentation_length = length;
    }
    size_t shared = 0;
    while (shared < length && shared < literal->indentation_length &&
           literal->indentation[shared] == text_at(cursor)[shared])
        shared++;
    literal->indentation_length = shared;
}

/* Moves to the closing delimiter or the next `$`. */
static void skip_stretch(sy_parser *parser, string_literal *literal) {
    sy_lexer *cursor = &parser->lexer;
    while (!sy_lexer_looks_at(cursor, literal->delimiter) &&
           (literal->is_raw || !sy_lexer_looks_at(cursor, "$"))) {
        bool is_escaped = sy_lexer_looks_at(cursor, "\\");
        if (is_escaped) sy_lexer_skip(cursor, 1);
        sy_character character = sy_lexer_peek(cursor);
        if (character.length == 0) {
            parser->is_incomplete = true;
            sy_builder_fail(parser->builder, literal->opener.position,
                            "this string has no closing %s", literal->delimiter);
            return;
        }
        sy_lexer_skip(cursor, character.length);
        bool starts_line = character.code == '\n' && (literal->is_raw || !is_escaped);
        if (starts_line && literal->delimiter[1]) share_indentation(literal, cursor);
    }
}

/* interpolation = "$" (name | "(" items ")"). The lexer is left right after it. */
static const sy_node *parse_interpolation(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    sy_position position = parser->lexer.position;
    sy_lexer_skip(&parser->lexer, 1);
    int32_t code = sy_lexer_peek(&parser->lexer).code;
    if (code != '(' && !sy_character_starts_name(code))
        return sy_builder_fail(builder, position,
                               "`$` needs a name or `(` after it; write \\$ for a dollar sign");
    parser->token = sy_lexer_next(&parser->lexer);
    sy_token first = parser->token;
    if (first.kind == SY_TOKEN_NAME) return sy_node_symbol(builder, first.position, first.name);
    if (first.kind == SY_TOKEN_TRUE || first.kind == SY_TOKEN_FALSE)
        return sy_node_value(builder, position,
                             sy_any_bool(builder->thread, first.kind == SY_TOKEN_TRUE));
    if (code != '(') return sy_parser_expected(parser, "a name after `$`");
    sy_list list = sy_parse_list_up_to(parser, SY_TOKEN_CLOSE_PARENTHESIS);
    const sy_node *value = sy_parser_group(parser, position, &list);
    bool is_text =
        value->kind == SY_NODE_VALUE && value->value.type == builder->thread->known->string;
    return is_text ? SY_NODE(builder, STRING, position, value) : value;
}

/* string = delimiter (stretch interpolation)* stretch delimiter */
static const sy_node *parse_literal(sy_parser *parser, bool is_raw) {
    sy_builder *builder = parser->builder;
    string_literal literal = {.opener = parser->token, .is_raw = is_raw};
    sy_token_kind mark = literal.opener.kind;
    literal.delimiter = mark == SY_TOKEN_TRIPLE_QUOTE   ? "\"\"\""
                        : mark == SY_TOKEN_DOUBLE_QUOTE ? "\""
                        : mark == SY_TOKEN_BACKTICK     ? "`"
                                                        : "```";
    stretch part;
    do {
        part = (stretch){.start = parser->lexer};
        skip_stretch(parser, &literal);
        part.end = parser->lexer.offset;
        if (sy_lexer_looks_at(&parser->lexer, "$"))
            part.interpolation = parse_interpolation(parser);
        literal.stretches = sy_builder_grow(builder, literal.stretches, literal.count, sizeof part);
        if (builder->failed) return &sy_node_failed;
        literal.stretches[literal.count++] = part;
    } while (part.interpolation);
    sy_lexer_skip(&parser->lexer, strlen(literal.delimiter));

    sy_nodes parts = {0};
    for (const stretch *each = literal.stretches; each < literal.stretches + literal.count;
         each++) {
        if (each->end > each->start.offset || literal.count == 1)
            sy_nodes_add(builder, &parts, read_stretch(&literal, each));
        if (each->interpolation) sy_nodes_add(builder, &parts, each->interpolation);
    }
    parser->token = sy_lexer_next(&parser->lexer);
    if (builder->failed) return &sy_node_failed;
    return literal.count == 1 ? parts.items[0]
                              : sy_node_of(builder, SY_NODE_STRING, literal.opener.position, parts);
}

const sy_node *sy_parse_string(sy_parser *parser) {
    return parse_literal(parser, false);
}

const sy_node *sy_parse_raw_string(sy_parser *parser) {
    return parse_literal(parser, true);
}

/* Whether the bytes are one character: a lead byte and no more continuations than it announces. */
static bool is_one_character(const sy_text *text) {
    if (text->length == 0 || text->length > 4) return false;
    for (size_t i = 1; i < text->length; i++)
        if (((uint8_t)text->bytes[i] & 0xC0) != 0x80) return false;
    static const uint8_t least_lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    return (uint8_t)text->bytes[0] >= least_lead[text->length];
}

/* character = "'" (escape+ | any character) "'" */
const sy_node *sy_parse_character(sy_parser *parser) {
    sy_builder *builder = parser->builder;
    sy_lexer *cursor = &parser->lexer;
    sy_position position = parser->token.position;
    sy_text text = {.thread = builder->thread};
    while (sy_lexer_looks_at(cursor, "\\") && !builder->failed)
        read_escape(cursor, &text);
    if (text.length == 0 && sy_lexer_peek(cursor).length) copy_character(cursor, &text);
    if (text.failed) builder->failed = true;
    if (!is_one_character(&text) || !sy_lexer_looks_at(cursor, "'"))
        return sy_builder_fail(builder, position,
                               "expected one character between single quotes; strings use \"");
    sy_lexer_skip(cursor, 1);
    parser->token = sy_lexer_next(cursor);
    sy_any value = {.type = builder->thread->known->character};
    for (size_t i = 0; i < text.length; i++)
        value.bits |= (uint64_t)(uint8_t)text.bytes[i] << (24 - 8 * i);
    return sy_node_value(builder, position,
                         sy_layout_of(builder->thread, value.type) ? value : SY_NO_VALUE);
}
