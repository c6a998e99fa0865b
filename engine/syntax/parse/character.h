/* Characters of source text: decoding them, and which may stand in names. */
#ifndef SY_SYNTAX_PARSE_CHARACTER_H
#define SY_SYNTAX_PARSE_CHARACTER_H

#include "engine/syntax/parse/tree.h"

typedef struct {
    int32_t code; /* -1 for bytes that are not UTF-8, and at the end of the text */
    uint32_t length;
} sy_character;

sy_character sy_character_decode(const char *text, size_t length);
bool sy_character_is_space(int32_t code);
/* The value of a digit in any base up to 16, or 16 for any other character. */
unsigned sy_character_digit(int32_t code);
bool sy_character_starts_name(int32_t code);
bool sy_character_continues_name(int32_t code);
/* Primes, subscripts, superscripts and combining marks, as in `+₁`. */
bool sy_character_continues_operator(int32_t code);
/* The one character that stands for all that look like `code`. */
int32_t sy_character_canonical(int32_t code);
/* The name that valid UTF-8 spells: composed (NFC), and of canonical characters. */
const sy_symbol *sy_character_normalize(sy_builder *builder, const char *text, size_t length);

#endif
