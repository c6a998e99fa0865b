/*
 * The lexer: turns source text into tokens, one at a time.
 *
 * What a quotation mark opens depends on the grammar, so the lexer yields just
 * the mark, and the parser reads the text after it through the cursor.
 *
 * Invariant: once the builder has failed, every token is SY_TOKEN_END_OF_INPUT.
 */
#ifndef SY_SYNTAX_PARSE_LEXER_H
#define SY_SYNTAX_PARSE_LEXER_H

#include "engine/syntax/parse/character.h"
#include "engine/syntax/parse/operator.h"

/* Columns: name, spelling. */
#define SY_RESERVED_WORDS(X)                                                                       \
    X(BAREMODULE, "baremodule")                                                                    \
    X(BEGIN, "begin")                                                                              \
    X(BREAK, "break")                                                                              \
    X(CATCH, "catch")                                                                              \
    X(CONST, "const")                                                                              \
    X(CONTINUE, "continue")                                                                        \
    X(DO, "do")                                                                                    \
    X(ELSE, "else")                                                                                \
    X(ELSEIF, "elseif")                                                                            \
    X(END, "end")                                                                                  \
    X(EXPORT, "export")                                                                            \
    X(FALSE, "false")                                                                              \
    X(FINALLY, "finally")                                                                          \
    X(FOR, "for")                                                                                  \
    X(FUNCTION, "function")                                                                        \
    X(GLOBAL, "global")                                                                            \
    X(IF, "if")                                                                                    \
    X(IMPORT, "import")                                                                            \
    X(LET, "let")                                                                                  \
    X(LOCAL, "local")                                                                              \
    X(MACRO, "macro")                                                                              \
    X(MODULE, "module")                                                                            \
    X(QUOTE, "quote")                                                                              \
    X(RETURN, "return")                                                                            \
    X(STRUCT, "struct")                                                                            \
    X(TRUE, "true")                                                                                \
    X(TRY, "try")                                                                                  \
    X(USING, "using")                                                                              \
    X(WHILE, "while")

/* Columns: name, spelling, precedence as a binary operator. A mark precedes those that start it. */
#define SY_PUNCTUATION(X)                                                                          \
    X(OPEN_PARENTHESIS, "(", NONE)                                                                 \
    X(CLOSE_PARENTHESIS, ")", NONE)                                                                \
    X(COMMA, ",", NONE)                                                                            \
    X(ASSIGN, "=", ASSIGNMENT)                                                                     \
    X(DOUBLE_COLON, "::", DECLARATION)                                                             \
    X(COLON, ":", RANGE)                                                                           \
    X(ELLIPSIS, "...", NONE)                                                                       \
    X(DOT, ".", NONE)                                                                              \
    X(OPEN_BRACKET, "[", NONE)                                                                     \
    X(CLOSE_BRACKET, "]", NONE)                                                                    \
    X(OPEN_BRACE, "{", NONE)                                                                       \
    X(CLOSE_BRACE, "}", NONE)                                                                      \
    X(SEMICOLON, ";", NONE)                                                                        \
    X(QUESTION, "?", CONDITIONAL)                                                                  \
    X(AND, "&&", AND)                                                                              \
    X(OR, "||", OR)                                                                                \
    X(ARROW, "->", NONE)                                                                           \
    X(DOLLAR, "$", SUM)                                                                            \
    X(AT, "@", NONE)                                                                               \
    X(APOSTROPHE, "'", NONE)                                                                       \
    X(TRIPLE_QUOTE, "\"\"\"", NONE)                                                                \
    X(DOUBLE_QUOTE, "\"", NONE)                                                                    \
    X(TRIPLE_BACKTICK, "```", NONE)                                                                \
    X(BACKTICK, "`", NONE)

typedef enum {
    SY_TOKEN_END_OF_INPUT,
    SY_TOKEN_NEWLINE,
    SY_TOKEN_NAME, /* `in` and `isa` too, which have a precedence */
    SY_TOKEN_NUMBER,
    SY_TOKEN_OPERATOR,
    SY_TOKEN_UPDATE, /* `+=` and the like */
#define X(name, ...) SY_TOKEN_##name,
    SY_PUNCTUATION(X) SY_RESERVED_WORDS(X)
#undef X
} sy_token_kind;

typedef struct {
    uint8_t kind;
    uint8_t precedence;
    uint8_t operator_flags;
    bool is_dotted;
    bool follows_space;
    sy_position position;
    uint32_t start, end;   /* offsets in the source */
    const sy_symbol *name; /* of a NAME, an OPERATOR less its dot, or an UPDATE's operator */
} sy_token;

/* A cursor. Copy it to look ahead. */
typedef struct {
    sy_builder *builder;
    uint32_t offset;
    sy_position position;
    bool in_open_comment; /* the input ended before `=#` */
} sy_lexer;

sy_token sy_lexer_next(sy_lexer *lexer);
/* The character at the cursor. */
sy_character sy_lexer_peek(const sy_lexer *lexer);
bool sy_lexer_looks_at(const sy_lexer *lexer, const char *text);
void sy_lexer_skip(sy_lexer *lexer, uint32_t bytes);
/* Reports the character at the cursor as one that cannot stand there. */
void sy_lexer_reject(const sy_lexer *lexer);

static inline bool sy_token_is_reserved(const sy_token *token) {
    return token->kind >= SY_TOKEN_BAREMODULE;
}

#endif
