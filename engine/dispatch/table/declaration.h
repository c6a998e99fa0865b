/* A method's declaration: its parameters, in the forms that the rules compare. */
#ifndef SY_DISPATCH_TABLE_DECLARATION_H
#define SY_DISPATCH_TABLE_DECLARATION_H

#include "engine/dispatch/table/method.h"
#include "engine/dispatch/table/table.h"
#include "engine/object/definition.h"
#include "typesys/relation.h"

/* Of one method, with the callee. */
enum { SY_PARAMETER_LIMIT = 1024 };

/* The evaluated types of a definition. */
typedef struct {
    uint32_t variable_count, parameter_count;
    const sy_type *const *variables;  /* of `where`, outermost first */
    const sy_type *const *parameters; /* from the callee's type on; a rest parameter is a Vararg */
    const sy_type *const *keywords;   /* one for each keyword */
} sy_declared_types;

/* A signature, and for each `where` variable of the declaration whether it binds that one. */
typedef struct {
    const sy_type *type;
    const bool *binds;
} sy_pattern;

typedef struct sy_declaration {
    const sy_definition *definition;
    sy_declared_types types;
    sy_table *table;
    const struct sy_load *origin; /* that defined it, or NULL */
    uint64_t place;               /* in the order of definition; a replacement inherits it */

    uint32_t positional_count, required_count; /* both with the callee, and without the rest */
    const sy_type *rest;                       /* a Vararg, or NULL */
    sy_pattern nominal;                        /* the signature without its constraints */
    sy_index_key reach; /* where it is indexed: holds every call that it could take */
    bool has_protocol;
    bool needs_containers; /* uses Rw, `@proto` or `@default` */
    bool is_shortened;     /* made by the julia rule for calls that leave out optional arguments */

    sy_fact_list parts;   /* hidden methods that run its defaults and the like; they end with it */
    sy_method *unchecked; /* the part that is the method less the assertions on its keywords */
} sy_declaration;

/* A method that is in no table yet, and holds in every world. */
sy_method *sy_method_make(sy_thread *thread, sy_table *table, const sy_definition *definition,
                          const sy_declared_types *types);

/* Throws ArgumentError if a method uses what the rule does not have. */
bool sy_declaration_check(sy_thread *thread, const sy_method *method, const struct sy_rule *rule);

/* A hidden method that runs `code` for `owner`, and ends with it. The same one each time. */
sy_method *sy_method_part(sy_thread *thread, sy_method *owner, const sy_code *code);
/* The part that runs a method without asserting its keywords' types. */
sy_method *sy_method_unchecked(sy_thread *thread, sy_method *method);

static inline bool sy_declaration_takes_keywords(const sy_declaration *declaration) {
    return declaration->definition->keyword_count || declaration->definition->gathers_keywords;
}

/* The position of a named keyword, or -1. */
int32_t sy_declaration_keyword(const sy_declaration *declaration, const sy_symbol *name);
/* The first keyword of a NamedTuple type (or of NULL) that the declaration lacks, or NULL. */
const sy_symbol *sy_declaration_lacks(const sy_declaration *declaration, const sy_type *keywords);

/* The type of what stands at `position` in a call: a rest's element, or the T of Rw{T}. */
const sy_type *sy_declaration_parameter(const sy_known_types *known,
                                        const sy_declaration *declaration, uint32_t position);
bool sy_declaration_is_writable(const sy_known_types *known, const sy_declaration *declaration,
                                uint32_t position);

/* `type` under its own copy of the `where` clause. If not NULL, `binds` is filled in. */
const sy_type *sy_declaration_close(sy_query *query, const sy_declaration *declaration,
                                    const sy_type *type, bool *binds);

/* Whether two declarations differ at most in names, defaults, keyword order and `@default`. */
bool sy_declarations_agree(sy_query *query, const sy_declaration *a, const sy_declaration *b);
/* The signature with Any for the callee, to compare methods of a function and of its extension. */
const sy_type *sy_declaration_arguments(sy_query *query, const sy_declaration *declaration);

#endif
