/* The limits on source text. Passing one is a syntax error that names it. */
#ifndef SY_SYNTAX_PARSE_LIMITS_H
#define SY_SYNTAX_PARSE_LIMITS_H

enum {
    SY_SOURCE_SIZE_LIMIT = 256 * 1024 * 1024, /* bytes in one source */
    SY_NESTING_LIMIT = 2000,                  /* expressions within expressions */
    SY_EXPANSION_LIMIT = 1000 /* tree nodes made for one statement, per byte of its source */
};

#endif
