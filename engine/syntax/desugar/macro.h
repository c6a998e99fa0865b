/* The built-in macros. Each takes its MACRO node straight to the core forms. */
#ifndef SY_SYNTAX_DESUGAR_MACRO_H
#define SY_SYNTAX_DESUGAR_MACRO_H

#include "engine/syntax/desugar/desugar.h"

sy_desugarer sy_macro_expand;

/* A macro's argument count has been checked when it is expanded. */
typedef struct sy_macro {
    const char *name;
    uint32_t least, most;
    const sy_node *(*expand)(const sy_surroundings *context, const sy_node *call,
                             const struct sy_macro *macro);
    bool has_methods; /* in the prelude, which give `macroexpand` Julia's result */
    unsigned flags;   /* for the expanders that several macros share */
} sy_macro;

/* By its name without the `@`. NULL if there is none. */
const sy_macro *sy_macro_find(const char *name);

/* The macros by subject, each in macro_<subject>.c. A table ends with a row of zeros. */
extern const sy_macro sy_annotation_macros[], sy_dispatch_macros[];

/* Defines an expander; not all of them need their row of the table. */
#define SY_EXPANDER(name)                                                                          \
    static const sy_node *name(const sy_surroundings *context, const sy_node *call,                \
                               __attribute__((unused)) const sy_macro *macro)

#endif
