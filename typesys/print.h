/* Prints types as Julia does. */
#ifndef SY_TYPESYS_PRINT_H
#define SY_TYPESYS_PRINT_H

#include "typesys/type.h"

/* Where the text goes, and the parts that only the engine knows. A hook may be NULL. */
typedef struct sy_type_printer {
    void (*write)(struct sy_type_printer *printer, const char *text, size_t length);
    /* Writes what precedes a family's name, such as "Main.Shapes.". */
    void (*qualify)(struct sy_type_printer *printer, const sy_family *family);
    /* Writes a constant other than an Int64, Bool or Symbol, or a subset's predicate. */
    void (*value)(struct sy_type_printer *printer, const sy_type *holder);
    /* `where` types to print by name where they fit, such as Vector. The first to fit wins. */
    const struct sy_type_alias {
        const char *name;
        const sy_type *type;
    } *aliases;
    uint32_t alias_count;
} sy_type_printer;

void sy_types_print(sy_query *query, sy_type_printer *printer, const sy_type *type);

#endif
