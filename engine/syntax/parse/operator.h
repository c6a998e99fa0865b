/* Operators: how they are spelled, how tightly they bind, and where they may stand. */
#ifndef SY_SYNTAX_PARSE_OPERATOR_H
#define SY_SYNTAX_PARSE_OPERATOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* From the loosest to the tightest. */
typedef enum {
    SY_PRECEDENCE_NONE, /* not a binary operator */
    SY_PRECEDENCE_ASSIGNMENT,
    SY_PRECEDENCE_PAIR,
    SY_PRECEDENCE_CONDITIONAL,
    SY_PRECEDENCE_ARROW,
    SY_PRECEDENCE_OR,
    SY_PRECEDENCE_AND,
    SY_PRECEDENCE_COMPARISON,
    SY_PRECEDENCE_PIPE_LEFT,
    SY_PRECEDENCE_PIPE_RIGHT,
    SY_PRECEDENCE_RANGE,
    SY_PRECEDENCE_SUM,
    SY_PRECEDENCE_PRODUCT,
    SY_PRECEDENCE_RATIONAL,
    SY_PRECEDENCE_SHIFT,
    SY_PRECEDENCE_POWER,
    SY_PRECEDENCE_DECLARATION
} sy_precedence;

enum {
    SY_OPERATOR_PREFIX = 1 << 0,  /* may stand before its one operand */
    SY_OPERATOR_UPDATES = 1 << 1, /* has a form with `=`, such as `+=` */
    SY_OPERATOR_GATHERS = 1 << 2  /* a run such as `a + b + c` is one call */
};

typedef struct {
    uint8_t length; /* in bytes; 0 when there is no operator */
    uint8_t precedence;
    uint8_t flags;
} sy_operator;

/* The longest operator that names a function and starts `text`, less any suffix. */
sy_operator sy_operator_match(const char *text, size_t length);
bool sy_precedence_groups_right(sy_precedence precedence);

#endif
