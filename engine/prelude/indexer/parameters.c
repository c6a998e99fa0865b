/*
 * Reads from a method's text which families its parameters take, through unions,
 * aliases and the bounds of its `where` variables.
 *
 * Invariant: every value that a parameter takes belongs to a family at or below one of
 * those listed. Where the text is not plain enough to tell, none is listed.
 */
#include <string.h>

#include "engine/prelude/indexer/draft.h"

enum { DEPTH_LIMIT = 16 };

typedef struct {
    sy_draft *draft;
    const char *clauses; /* the text after the parameters, or NULL within an alias */
    bool is_in_type;
    uint32_t depth;
} reading;

static const char *skip_spaces(const char *at) {
    return at + strspn(at, " \n");
}

/* Whether `T`, `T<:B` or `A<:T<:B` declares `name`. Gives the text of B, or NULL. */
static bool declares(const char *at, sy_word name, const char **bound) {
    const char *stop = skip_spaces(sy_outline_find(at, "<> ,}\n"));
    bool is_first = strncmp(at, name.text, name.length) == 0 && strchr("<> ,}\n", at[name.length]);
    *bound = sy_outline_take(&stop, "<:") ? skip_spaces(stop) : NULL;
    if (is_first || !*bound) return is_first;
    const char *next = skip_spaces(sy_outline_find(*bound, "<> ,}\n"));
    return *next == '<' && declares(*bound, name, bound);
}

static bool find_variable(const char *at, sy_word name, const char **bound) {
    while (at && *(at = sy_outline_find(at, " \n")) == ' ' && at[1] != '=') {
        if (!sy_outline_take(&at, " where")) {
            at++;
            continue;
        }
        at = skip_spaces(at);
        if (*at != '{' && declares(at, name, bound)) return true;
        for (const char *item = at; *item == '{' || *item == ',';
             item = sy_outline_find(item + 1, ",}"))
            if (declares(skip_spaces(item + 1), name, bound)) return true;
    }
    return false;
}

static bool add_family(reading from, uint32_t name) {
    from.draft->families[sy_draft_row(&from.draft->size.family_count, SY_DRAFT_ROWS)] =
        (sy_indexed_family){name, from.is_in_type};
    return true;
}

static bool add_families(reading from, const char *at);

static bool add_members(reading from, const char *brace) {
    for (const char *item = brace; *item == '{' || *item == ',';
         item = sy_outline_find(item + 1, ",}"))
        if (!add_families(from, item + 1)) return false;
    return true;
}

static bool add_types(reading from, const char *parameter) {
    if (from.is_in_type) return false;
    from.is_in_type = true;
    sy_outline_take(&parameter, "<:");
    return add_families(from, parameter) || add_family(from, 0);
}

static bool is_word(sy_word word, const char *text) {
    return word.length == strlen(text) && memcmp(word.text, text, word.length) == 0;
}

/* The commonest of the families that the runtime declares. A kind is none: Type{X} lies below it.
 */
static bool is_built_in(sy_word word) {
    static const char *const names[] = {
#define X(field, name, ...) name,
        SY_BASIC_TYPES(X) SY_PRIMITIVE_TYPES(X)
#undef X
            "String",
        "Symbol",
        "Nothing",
        "Tuple",
        "NamedTuple",
        "Type",
        "TypeVar",
        "Module",
        "Method",
        "Memory",
        "Exception"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (is_word(word, names[i])) return true;
    return false;
}

/* `typeof(f)`, where f names a function directly. */
static bool add_function(reading from, const char *at) {
    uint32_t name = sy_draft_name(from.draft, sy_outline_word(&at, ")"));
    const sy_indexed_name *row = &from.draft->names[name];
    return !row->definition && row->methods.count > 0 && add_family(from, name);
}

static bool add_families(reading from, const char *at) {
    at = skip_spaces(at);
    if (from.depth++ > DEPTH_LIMIT) return false;
    if (sy_outline_take(&at, "typeof(")) return add_function(from, at);
    sy_word word = sy_outline_word(&at, " ,;(){}<>=\n");
    const char *rest = *at == '{' ? sy_outline_find(at + 1, "}") + 1 : at, *bound;
    rest += strspn(rest, " ");
    if (word.length == 0 || !(strchr(",;)}=#\n", *rest) || sy_outline_take(&rest, "where")))
        return false;
    if (find_variable(from.clauses, word, &bound)) return bound && add_families(from, bound);
    if (*at == '{' && is_word(word, "Union")) return add_members(from, at);
    if (*at == '{' && is_word(word, "Type")) return add_types(from, at + 1);
    uint32_t name = sy_draft_name(from.draft, word);
    const char *value = from.draft->values[name];
    from.clauses = NULL;
    if (value) return add_families(from, value);
    return (from.draft->names[name].is_type || is_built_in(word)) && add_family(from, name);
}

void sy_draft_parameters(sy_draft *draft, const sy_outline *method, sy_indexed_statement *row) {
    _Static_assert((int)SY_INDEXED_PARAMETERS == (int)SY_OUTLINE_PARAMETERS,
                   "a row holds what is outlined");
    sy_outline_head head = sy_outline_method(method);
    row->required_count = (uint16_t)head.required_count;
    row->takes_more = head.takes_more;
    for (uint32_t i = 0; i < SY_INDEXED_PARAMETERS; i++) {
        uint32_t first = draft->size.family_count;
        if (!head.types[i] ||
            !add_families((reading){.draft = draft, .clauses = head.end}, head.types[i]))
            draft->size.family_count = first;
        row->families[i] = (sy_index_rows){first, draft->size.family_count - first};
    }
}
