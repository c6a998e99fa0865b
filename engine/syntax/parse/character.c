/* Character classes, by Unicode category and the exceptions that Julia's names make to it. */
#include "engine/syntax/parse/character.h"

#include <utf8proc.h>

typedef struct {
    int32_t first, last;
} code_range;

/* Mathematical symbols that read as letters: ∂, ∅, ∇, ∑, ∞, ∫, ⊤, the n-ary operators... */
static const code_range letter_symbols[] = {
    {0x207A, 0x207E}, {0x208A, 0x208E}, {0x2118, 0x2118}, {0x212E, 0x212E},   {0x2140, 0x2144},
    {0x2200, 0x2200}, {0x2202, 0x2204}, {0x2205, 0x2207}, {0x220E, 0x2211},   {0x221E, 0x2222},
    {0x222B, 0x2233}, {0x223F, 0x223F}, {0x22A4, 0x22A5}, {0x22BE, 0x22C3},   {0x25F8, 0x25FF},
    {0x266F, 0x266F}, {0x27C0, 0x27C1}, {0x27D8, 0x27D9}, {0x299B, 0x29B4},   {0x2A00, 0x2A06},
    {0x2A09, 0x2A16}, {0x2A1B, 0x2A1C}, {0x309B, 0x309C}, {0x1D6C1, 0x1D7E1},
};
/* Arrows, the broken bar and the like are operators; U+FFFC and U+FFFD mark lost text. */
static const code_range operator_symbols[] = {
    {0x00A6, 0x00A6}, {0x2190, 0x21FF}, {0x233F, 0x233F}, {0xFFFC, 0xFFFD}};
static const code_range primes[] = {{0x2032, 0x2037}, {0x2057, 0x2057}};
static const code_range scripts[] = {{0x00B2, 0x00B3}, {0x00B9, 0x00B9}, {0x02B0, 0x02B8},
                                     {0x02E1, 0x02E3}, {0x1D2C, 0x1D6A}, {0x1D9C, 0x1DBF},
                                     {0x2070, 0x209C}, {0x2C7C, 0x2C7D}, {0xA71B, 0xA71D}};

static bool in_ranges(int32_t code, const code_range *ranges, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (code >= ranges[i].first && code <= ranges[i].last) return true;
    return false;
}
#define IN_RANGES(code, ranges) in_ranges(code, ranges, sizeof ranges / sizeof *ranges)

sy_character sy_character_decode(const char *text, size_t length) {
    if (length == 0) return (sy_character){-1, 0};
    if ((uint8_t)text[0] < 0x80) return (sy_character){text[0], 1};
    utf8proc_int32_t code;
    utf8proc_ssize_t size =
        utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)length, &code);
    return size > 0 ? (sy_character){code, (uint32_t)size} : (sy_character){-1, 1};
}

bool sy_character_is_space(int32_t code) {
    if (code < 0x80)
        return code == ' ' || code == '\t' || code == '\r' || code == '\f' || code == '\v';
    return code == 0x85 || code == 0xFEFF || utf8proc_category(code) == UTF8PROC_CATEGORY_ZS;
}

unsigned sy_character_digit(int32_t code) {
    if (code >= '0' && code <= '9') return (unsigned)(code - '0');
    int32_t lower = code | 0x20;
    return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : 16;
}

bool sy_character_starts_name(int32_t code) {
    if (code < 0x80)
        return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') || code == '_';
    switch (utf8proc_category(code)) {
    case UTF8PROC_CATEGORY_LU:
    case UTF8PROC_CATEGORY_LL:
    case UTF8PROC_CATEGORY_LT:
    case UTF8PROC_CATEGORY_LM:
    case UTF8PROC_CATEGORY_LO:
    case UTF8PROC_CATEGORY_NL:
    case UTF8PROC_CATEGORY_SC: return true;
    case UTF8PROC_CATEGORY_SO: return !IN_RANGES(code, operator_symbols);
    default: return IN_RANGES(code, letter_symbols);
    }
}

static bool is_mark(int32_t code) {
    utf8proc_category_t category = utf8proc_category(code);
    return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ||
           category == UTF8PROC_CATEGORY_ME;
}

bool sy_character_continues_name(int32_t code) {
    if (sy_character_starts_name(code)) return true;
    if (code < 0x80) return (code >= '0' && code <= '9') || code == '!';
    switch (utf8proc_category(code)) {
    case UTF8PROC_CATEGORY_ND:
    case UTF8PROC_CATEGORY_NO:
    case UTF8PROC_CATEGORY_PC:
    case UTF8PROC_CATEGORY_SK: return true;
    default: return is_mark(code) || IN_RANGES(code, primes);
    }
}

bool sy_character_continues_operator(int32_t code) {
    return code >= 0x80 && (is_mark(code) || IN_RANGES(code, primes) || IN_RANGES(code, scripts));
}

int32_t sy_character_canonical(int32_t code) {
    switch (code) {
    case 0x00B5: return 0x03BC; /* micro sign: μ */
    case 0x025B: return 0x03B5; /* open e: ε */
    case 0x210F: return 0x0127; /* Planck's constant: ħ */
    case 0x2212: return '-';    /* minus sign */
    case 0x00B7:
    case 0x0387: return 0x22C5; /* middle dots: ⋅ */
    default: return code;
    }
}

static utf8proc_int32_t canonical_callback(utf8proc_int32_t code, void *unused) {
    (void)unused;
    return sy_character_canonical(code);
}

static utf8proc_ssize_t decompose(const char *text, size_t length, int32_t *codes,
                                  utf8proc_ssize_t capacity) {
    return utf8proc_decompose_custom((const uint8_t *)text, (utf8proc_ssize_t)length, codes,
                                     capacity, UTF8PROC_COMPOSE, canonical_callback, NULL);
}

const sy_symbol *sy_character_normalize(sy_builder *builder, const char *text, size_t length) {
    size_t ascii = 0;
    while (ascii < length && (uint8_t)text[ascii] < 0x80)
        ascii++;
    if (ascii == length) return sy_builder_symbol(builder, text, length);

    utf8proc_ssize_t count = decompose(text, length, NULL, 0);
    /* utf8proc encodes in place, and ends the result with a NUL. */
    int32_t *codes = sy_builder_allocate(builder, (size_t)(count + 1) * sizeof *codes);
    if (!codes) return NULL;
    decompose(text, length, codes, count);
    utf8proc_ssize_t size = utf8proc_reencode(codes, count, UTF8PROC_COMPOSE);
    return sy_builder_symbol(builder, (const char *)codes, (size_t)size);
}
