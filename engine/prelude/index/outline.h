/*
 * Finds a prelude file's top-level statements, and what each defines, without parsing them.
 *
 * A statement starts at column 0. Its further lines are indented, blank, comments,
 * `end`, or start with a closing bracket.
 */
#ifndef SY_PRELUDE_INDEX_OUTLINE_H
#define SY_PRELUDE_INDEX_OUTLINE_H

#include "engine/syntax/lower/lower.h"

typedef struct {
    const char *text;
    size_t length; /* 0 for no word */
} sy_word;

typedef enum {
    SY_OUTLINE_TYPE,
    SY_OUTLINE_CONSTANT,
    SY_OUTLINE_METHOD,      /* of a function, of a type's constructor or of its instances */
    SY_OUTLINE_CONSTRUCTOR, /* `(::Type{T})(...)`, which has no name */
    SY_OUTLINE_EXPORT,
    SY_OUTLINE_PUBLIC /* `public Module: a, b as c`; the name is the module's */
} sy_outline_kind;

typedef struct {
    sy_outline_kind kind;
    sy_reader start;
    sy_word name;
    bool is_macro;     /* the name lacks its `@` */
    bool is_internal;  /* the line starts with `internal` instead of `public` */
    const char *value; /* the text after a constant's `=` */
    /* Of a constant whose value is a name, with or without parameters: that name. */
    sy_word target;
    bool target_has_parameters;
    sy_word list; /* the names of an `export` or `public` line, for sy_outline_item() */
} sy_outline;

/* Describes the next statement and moves the reader past it. False at the end of the text. */
bool sy_outline_next(sy_reader *reader, sy_outline *statement);
/* Takes the next `name` or `name as alias` off a list. False at its end. */
bool sy_outline_item(sy_word *list, sy_word *name, sy_word *alias);

enum { SY_OUTLINE_PARAMETERS = 5 };

/* What a method's text says of its callee and positional parameters, which count from 0. */
typedef struct {
    uint32_t required_count;
    bool takes_more; /* or might: the text is read only as far as it is plain */
    const char *types[SY_OUTLINE_PARAMETERS]; /* what follows a required one's `::`, or NULL */
    const char *end;                          /* just past the parameters' closing bracket */
} sy_outline_head;

sy_outline_head sy_outline_method(const sy_outline *statement);

/* Moves past `prefix`, if the text starts with it. */
bool sy_outline_take(const char **at, const char *prefix);
/* Takes the text up to the first of `stops`. */
sy_word sy_outline_word(const char **at, const char *stops);
/* The first of `stops` that lies in no further bracket, or the end of the text. */
const char *sy_outline_find(const char *at, const char *stops);

#endif
