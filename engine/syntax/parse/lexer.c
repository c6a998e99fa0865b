/* Finds where tokens start and end. What a literal means belongs to literal.c. */
#include "engine/syntax/parse/lexer.h"

#include <string.h>
#include <utf8proc.h>

static const struct {
    char text[11];
    uint8_t kind;
} reserved_words[] = {
#define X(name, text) {text, SY_TOKEN_##name},
    SY_RESERVED_WORDS(X)
#undef X
};

static const struct {
    char text[4];
    uint8_t length, kind, precedence;
} punctuation[] = {
#define X(name, text, precedence)                                                                  \
    {text, sizeof text - 1, SY_TOKEN_##name, SY_PRECEDENCE_##precedence},
    SY_PUNCTUATION(X)
#undef X
};

static const char *rest(const sy_lexer *lexer) {
    return lexer->builder->source->text + lexer->offset;
}

static size_t remaining(const sy_lexer *lexer) {
    return lexer->builder->source->length - lexer->offset;
}

/* The byte `ahead` of the cursor, or NUL past the end. */
static char byte_at(const sy_lexer *lexer, size_t ahead) {
    if (ahead >= remaining(lexer)) return '\0';
    return rest(lexer)[ahead];
}

sy_character sy_lexer_peek(const sy_lexer *lexer) {
    return sy_character_decode(rest(lexer), remaining(lexer));
}

bool sy_lexer_looks_at(const sy_lexer *lexer, const char *text) {
    for (size_t i = 0; text[i]; i++)
        if (byte_at(lexer, i) != text[i]) return false;
    return true;
}

void sy_lexer_skip(sy_lexer *lexer, uint32_t bytes) {
    const char *text = rest(lexer);
    for (uint32_t i = 0; i < bytes; i++) {
        if (text[i] == '\n')
            lexer->position = (sy_position){lexer->position.line + 1, 1};
        else if (((uint8_t)text[i] & 0xC0) != 0x80)
            lexer->position.column++;
    }
    lexer->offset += bytes;
}

void sy_lexer_reject(const sy_lexer *lexer) {
    sy_builder *builder = lexer->builder;
    sy_character character = sy_lexer_peek(lexer);
    int32_t code = character.code;
    if (code < 0)
        sy_builder_fail(builder, lexer->position,
                        "invalid UTF-8 (byte 0x%02x); save the file as UTF-8",
                        (uint8_t)byte_at(lexer, 0));
    else if (code == 0)
        sy_builder_fail(builder, lexer->position,
                        "NUL byte: this is not text, or is UTF-16 without its byte-order mark");
    else if (code >= 0x2018 && code <= 0x201F)
        sy_builder_fail(builder, lexer->position, "curly quote %.3s; use a straight %s",
                        rest(lexer), code < 0x201C ? "'" : "\"");
    else if (utf8proc_charwidth(code) == 0)
        sy_builder_fail(builder, lexer->position, "invisible character U+%04X", (unsigned)code);
    else
        sy_builder_fail(builder, lexer->position, "unknown character %.*s (U+%04X)",
                        (int)character.length, rest(lexer), (unsigned)code);
}

/* block_comment = "#=" (block_comment | character)* "=#" */
static void skip_block_comment(sy_lexer *lexer) {
    sy_position start = lexer->position;
    uint32_t depth = 0;
    do {
        if (remaining(lexer) == 0) {
            lexer->in_open_comment = true;
            sy_builder_fail(lexer->builder, start, "this `#=` comment has no closing `=#`");
            return;
        }
        bool opens = sy_lexer_looks_at(lexer, "#="), closes = sy_lexer_looks_at(lexer, "=#");
        depth = depth + opens - closes;
        sy_lexer_skip(lexer, opens || closes ? 2 : 1);
    } while (depth > 0);
}

static void skip_space(sy_lexer *lexer) {
    for (;;) {
        sy_character character = sy_lexer_peek(lexer);
        if (sy_character_is_space(character.code)) {
            sy_lexer_skip(lexer, character.length);
        } else if (character.code != '#') {
            return;
        } else if (byte_at(lexer, 1) == '=') {
            skip_block_comment(lexer);
        } else {
            const char *newline = memchr(rest(lexer), '\n', remaining(lexer));
            sy_lexer_skip(lexer, newline ? (size_t)(newline - rest(lexer)) : remaining(lexer));
        }
    }
}

static void read_word(sy_lexer *lexer, sy_token *token) {
    const char *text = rest(lexer);
    for (;;) {
        sy_character character = sy_lexer_peek(lexer);
        if (!sy_character_continues_name(character.code) || sy_lexer_looks_at(lexer, "!=")) break;
        sy_lexer_skip(lexer, character.length);
    }
    size_t length = (size_t)(rest(lexer) - text);
    for (size_t i = 0; i < sizeof reserved_words / sizeof *reserved_words; i++) {
        const char *word = reserved_words[i].text;
        if (word[0] == text[0] && strlen(word) == length && memcmp(word, text, length) == 0) {
            token->kind = reserved_words[i].kind;
            return;
        }
    }
    token->kind = SY_TOKEN_NAME;
    token->name = sy_character_normalize(lexer->builder, text, length);
    if ((length == 2 && memcmp(text, "in", 2) == 0) || (length == 3 && memcmp(text, "isa", 3) == 0))
        token->precedence = SY_PRECEDENCE_COMPARISON;
}

static bool is_digit(char byte, unsigned base) {
    return sy_character_digit(byte) < base;
}

/* digits = digit ("_"? digit)* */
static void skip_digits(sy_lexer *lexer, unsigned base) {
    while (is_digit(byte_at(lexer, 0), base) ||
           (byte_at(lexer, 0) == '_' && is_digit(byte_at(lexer, 1), base)))
        sy_lexer_skip(lexer, 1);
}

/* exponent = letter ("+" | "-")? digits */
static void skip_exponent(sy_lexer *lexer, const char *letters) {
    if (!byte_at(lexer, 0) || !strchr(letters, byte_at(lexer, 0))) return;
    sy_character next = sy_character_decode(rest(lexer) + 1, remaining(lexer) - 1);
    uint32_t sign = next.code == '+' || sy_character_canonical(next.code) == '-' ? next.length : 0;
    if (!is_digit(byte_at(lexer, 1 + sign), 10)) return;
    sy_lexer_skip(lexer, 1 + sign);
    skip_digits(lexer, 10);
}

/* number = ("0x" | "0o" | "0b")? digits? ("." digits?)? exponent? */
static void read_number(sy_lexer *lexer, sy_token *token) {
    token->kind = SY_TOKEN_NUMBER;
    unsigned base = sy_lexer_looks_at(lexer, "0x")   ? 16
                    : sy_lexer_looks_at(lexer, "0o") ? 8
                    : sy_lexer_looks_at(lexer, "0b") ? 2
                                                     : 10;
    if (base != 10) sy_lexer_skip(lexer, 2);
    skip_digits(lexer, base);
    if (base >= 10 && byte_at(lexer, 0) == '.' && byte_at(lexer, 1) != '.') {
        sy_lexer_skip(lexer, 1);
        if (sy_operator_match(rest(lexer), remaining(lexer)).length)
            sy_builder_fail(lexer->builder, token->position,
                            "a number that ends in `.` needs a space before an operator");
        skip_digits(lexer, base);
    }
    if (base >= 10) skip_exponent(lexer, base == 16 ? "pP" : "eEf");

    /* What is left would be read as a factor: the 2 of 0b12, the x of 1.x, the .3 of 1.2.3. */
    bool starts_name = sy_character_starts_name(sy_lexer_peek(lexer).code);
    if ((starts_name && (base != 10 || rest(lexer)[-1] == '.')) ||
        is_digit(byte_at(lexer, byte_at(lexer, 0) == '.'), 10))
        sy_builder_fail(lexer->builder, token->position, "malformed number");
}

/*
 * An operator may be spelled with a look-alike, or decomposed, as `≠` is into
 * `=` and a stroke. Returns the operator, with the length of that spelling.
 */
static sy_operator match_respelled_operator(const sy_lexer *lexer) {
    enum { STROKE = 0x0338 };
    sy_character first = sy_lexer_peek(lexer);
    if (first.code < 0) return (sy_operator){0};
    sy_character second =
        sy_character_decode(rest(lexer) + first.length, remaining(lexer) - first.length);
    int32_t codes[3] = {sy_character_canonical(first.code), STROKE};
    bool is_struck = second.code == STROKE;
    if (!is_struck && codes[0] == first.code) return (sy_operator){0};
    utf8proc_ssize_t size = utf8proc_reencode(codes, 1 + is_struck, UTF8PROC_COMPOSE);
    sy_operator found = sy_operator_match((const char *)codes, (size_t)size);
    if (found.length) found.length = first.length + (is_struck ? second.length : 0);
    return found;
}

static void read_operator(sy_lexer *lexer, sy_token *token, sy_operator found) {
    const char *text = rest(lexer);
    sy_lexer_skip(lexer, found.length);
    while (sy_character_continues_operator(sy_lexer_peek(lexer).code)) {
        sy_lexer_skip(lexer, sy_lexer_peek(lexer).length);
        found.flags = 0;
    }
    token->name = sy_character_normalize(lexer->builder, text, (size_t)(rest(lexer) - text));
    if ((found.flags & SY_OPERATOR_UPDATES) && byte_at(lexer, 0) == '=') {
        sy_lexer_skip(lexer, 1);
        token->kind = SY_TOKEN_UPDATE;
        token->precedence = SY_PRECEDENCE_ASSIGNMENT;
    } else {
        token->kind = SY_TOKEN_OPERATOR;
        token->precedence = found.precedence;
        token->operator_flags = found.flags;
    }
}

/* `:=` and `$=` are assignments, though `:` and `$` are punctuation. */
static bool at_punctuation_update(const sy_lexer *lexer) {
    return (byte_at(lexer, 0) == ':' || byte_at(lexer, 0) == '$') && byte_at(lexer, 1) == '=' &&
           byte_at(lexer, 2) != '=' && byte_at(lexer, 2) != '>';
}

/* Reads the longest operator or punctuation mark. False if there is neither. */
static bool read_mark(sy_lexer *lexer, sy_token *token) {
    sy_operator found = match_respelled_operator(lexer);
    if (!found.length) found = sy_operator_match(rest(lexer), remaining(lexer));
    if (at_punctuation_update(lexer)) found = (sy_operator){1, .flags = SY_OPERATOR_UPDATES};
    char first = byte_at(lexer, 0);
    for (size_t i = 0; i < sizeof punctuation / sizeof *punctuation; i++) {
        if (punctuation[i].text[0] != first || punctuation[i].length <= found.length ||
            !sy_lexer_looks_at(lexer, punctuation[i].text))
            continue;
        token->kind = punctuation[i].kind;
        token->precedence = punctuation[i].precedence;
        sy_lexer_skip(lexer, punctuation[i].length);
        return true;
    }
    if (found.length) read_operator(lexer, token, found);
    return found.length > 0;
}

/* Makes one token of a dot, just read, and the operator after it. */
static void join_dotted_operator(sy_lexer *lexer, sy_token *token) {
    sy_lexer ahead = *lexer;
    sy_token joined = *token;
    if (at_punctuation_update(lexer) || !read_mark(&ahead, &joined)) return;
    switch (joined.kind) {
    case SY_TOKEN_OPERATOR:
    case SY_TOKEN_UPDATE:
    case SY_TOKEN_ASSIGN:
    case SY_TOKEN_AND:
    case SY_TOKEN_OR:
        *lexer = ahead;
        *token = joined;
        token->is_dotted = true;
        break;
    default: break;
    }
}

sy_token sy_lexer_next(sy_lexer *lexer) {
    uint32_t previous_end = lexer->offset;
    skip_space(lexer);
    sy_token token = {.follows_space = lexer->offset > previous_end,
                      .position = lexer->position,
                      .start = lexer->offset};
    int32_t code = sy_lexer_peek(lexer).code;
    if (remaining(lexer) == 0 || lexer->builder->failed) {
        token.kind = SY_TOKEN_END_OF_INPUT;
    } else if (code == '\n') {
        token.kind = SY_TOKEN_NEWLINE;
        sy_lexer_skip(lexer, 1);
    } else if (sy_character_starts_name(code)) {
        read_word(lexer, &token);
    } else if (is_digit(byte_at(lexer, code == '.'), 10)) {
        read_number(lexer, &token);
    } else if (!read_mark(lexer, &token)) {
        sy_lexer_reject(lexer);
    } else if (token.kind == SY_TOKEN_DOT) {
        join_dotted_operator(lexer, &token);
    }
    token.end = lexer->offset;
    if (lexer->builder->failed) return (sy_token){.position = token.position};
    return token;
}
