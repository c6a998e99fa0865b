/*
 * The index of the prelude: what each top-level statement defines, by name.
 *
 * The build writes it (see indexer/) and embeds it, so opening an engine reads none of
 * the prelude's text. It holds no pointers. Row 0 of each table stands for none.
 */
#ifndef SY_PRELUDE_INDEX_FORMAT_H
#define SY_PRELUDE_INDEX_FORMAT_H

#include "engine/object/source.h"

/* The .jl files below engine/prelude/, embedded by the build. */
extern const sy_source sy_prelude_sources[];
extern const size_t sy_prelude_source_count;

/* A stretch of a table. */
typedef struct {
    uint32_t first, count;
} sy_index_rows;

/* The row of names that owns the constructors written `(::Type{T})(...)`. It has no text. */
enum { SY_ANY_CONSTRUCTORS = 1 };

/* All that the prelude says about one name. */
typedef struct {
    uint32_t text, length;
    uint32_t definition; /* the statement of a type or constant */
    sy_index_rows methods, members;
    uint32_t first_alias, next_alias; /* the constants whose value is this name */
    uint32_t home;                    /* a module that exports it under this name */
    bool is_type, is_type_alias, is_module, is_exported;
} sy_indexed_name;

/* A name of Base's that another module has. */
typedef struct {
    uint32_t name, in_base;
    bool is_internal; /* `using` the module does not bring it */
} sy_indexed_member;

/* A family that a parameter takes: its values or, with `is_in_type`, its types. */
typedef struct {
    uint32_t name; /* 0 for any */
    bool is_in_type;
} sy_indexed_family;

enum { SY_INDEXED_PARAMETERS = 5 };

typedef struct {
    uint32_t file, offset, line;
    /* Of a method: the required parameters, with the callee, and whether it may take more. */
    uint16_t required_count;
    bool takes_more;
    sy_index_rows families[SY_INDEXED_PARAMETERS]; /* none where the text does not tell */
} sy_indexed_statement;

/* The tables follow this, in its order. */
typedef struct {
    uint32_t name_count, member_count, family_count, statement_count;
    uint32_t slot_count; /* a power of two: names by the hash of their Symbol, probed linearly */
    uint32_t text_size;
} sy_index_header;

#endif
