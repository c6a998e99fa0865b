/* The limits on source text and on code as data. Passing one is a syntax error that names it. */
#ifndef SY_SYNTAX_PARSE_LIMITS_H
#define SY_SYNTAX_PARSE_LIMITS_H

enum {
    SY_SOURCE_SIZE_LIMIT = 256 * 1024 * 1024, /* bytes in one source */
    SY_NESTING_LIMIT = 2000,                  /* expressions within expressions */
    SY_EXPANSION_LIMIT = 1000,    /* tree nodes made for one statement, per byte of its source */
    SY_EXPR_DEPTH_LIMIT = 8000,   /* Exprs within Exprs */
    SY_EXPR_SIZE_LIMIT = 4000000, /* the parts of one statement's Exprs, with all its expansions */
    SY_MACRO_DEPTH_LIMIT = 1000   /* expansions within expansions */
};

#endif
