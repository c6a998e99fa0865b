/* Reads and writes type expressions, so that the type system can be tested without the engine. */
#ifndef SY_TESTS_TYPESYS_READER_H
#define SY_TESTS_TYPESYS_READER_H

#include "typesys/print.h"
#include "typesys/relation.h"

enum { READER_NAME_LIMIT = 1024, READER_TEXT_LIMIT = 4096 };

typedef struct {
    sy_type_printer printer; /* first, so that its hooks can find the reader */
    sy_query query;
    struct {
        const sy_symbol *name;
        const sy_type *type;
    } names[READER_NAME_LIMIT]; /* the innermost last */
    uint32_t name_count, level, nesting;
    char text[READER_TEXT_LIMIT];
    size_t text_length;
} reader;

/* A universe with the names of the known types, or NULL. */
reader *reader_open(sy_reallocate *reallocate, void *data);
/* Another thread's reader of the same universe and names. It is released with free(). */
reader *reader_copy(const reader *original);
void reader_close(reader *in);

/*
 * Takes `abstract A{T} <: B`, `struct A{T} <: B; field_type; ...` or
 * `protocol P`, one to a line.
 */
bool reader_declare(reader *in, const char *lines);
/* The families that the tests share: shapes, boxes, grids and the like. */
extern const char reader_examples[];

/* A type in Julia's notation. NULL if it cannot be read, with no fault if the notation is bad. */
const sy_type *reader_type(reader *in, const char *text);
/* Valid until the next call. Long text is cut short. */
const char *reader_show(reader *in, const sy_type *type);

#endif
