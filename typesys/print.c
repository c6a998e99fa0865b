/*
 * Prints types as Julia 1.10 does.
 *
 * A `where` that the braces can express is not printed: a trailing parameter
 * with its declared bounds is left out, and an anonymous one becomes `<:Bound`.
 */
#include "typesys/print.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "typesys/relation.h"
#include "typesys/universe.h"

typedef struct {
    const sy_type *variable;
    uint32_t suffix; /* tells it from an outer variable of the same name; 0 for none */
} named_variable;

typedef struct {
    sy_query *query;
    const sy_known_types *known;
    sy_type_printer *printer;
    SY_LIST(named_variable, 8) scope; /* outermost first */
} page;

/* Braces to fill. The variables of the scope from `first_own` on belong to this type. */
typedef struct {
    const sy_type *const *values;
    const sy_type *const *declared;
    uint32_t count, first_own;
} arguments;

static void print(page *out, const sy_type *type);

static void put(page *out, const char *text) {
    out->printer->write(out->printer, text, strlen(text));
}

static void put_integer(page *out, int64_t value) {
    char text[24];
    (void)snprintf(text, sizeof text, "%" PRId64, value);
    put(out, text);
}

/* Names and values */

static bool is_identifier(const sy_symbol *name) {
    for (int64_t index = 0; index < name->length; index++) {
        unsigned char byte = (unsigned char)name->text[index];
        bool is_letter =
            byte >= 0x80 || byte == '_' || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
        if (!is_letter && !(index > 0 && (byte == '!' || (byte >= '0' && byte <= '9'))))
            return false;
    }
    return name->length > 0;
}

static bool is_operator(const sy_symbol *name) {
    return name->length > 0 && strspn(name->text, "+-*/\\^%<>=!&|~:") == (size_t)name->length;
}

static void put_quoted(page *out, const sy_symbol *name) {
    put(out, "\"");
    for (int64_t index = 0; index < name->length; index++) {
        if (name->text[index] == '"' || name->text[index] == '\\') put(out, "\\");
        out->printer->write(out->printer, &name->text[index], 1);
    }
    put(out, "\"");
}

static void put_name(page *out, const sy_symbol *name) {
    if (is_identifier(name) || is_operator(name)) {
        put(out, name->text);
    } else {
        put(out, "var");
        put_quoted(out, name);
    }
}

static void put_symbol(page *out, const sy_symbol *name) {
    if (is_identifier(name) || is_operator(name)) {
        bool needs_parentheses = strcmp(name->text, "==") == 0 || strcmp(name->text, ":") == 0;
        put(out, needs_parentheses ? ":(" : ":");
        put(out, name->text);
        put(out, needs_parentheses ? ")" : "");
    } else {
        put(out, "Symbol(");
        put_quoted(out, name);
        put(out, ")");
    }
}

static void put_foreign_value(page *out, const sy_type *holder) {
    if (out->printer->value)
        out->printer->value(out->printer, holder);
    else
        put(out, "?");
}

static void print_constant(page *out, const sy_type *holder) {
    const sy_type *type = holder->constant.type;
    int64_t integer;
    if (sy_type_integer_value(out->known, holder, &integer)) {
        put_integer(out, integer);
    } else if (type == out->known->boolean) {
        put(out, *(const uint8_t *)holder->constant.bytes ? "true" : "false");
    } else if (type == out->known->symbol) {
        put_symbol(out, sy_type_symbol(holder, 0));
    } else if (sy_type_is_names(out->known, holder)) {
        put(out, "(");
        for (uint32_t index = 0; index < type->data.count; index++) {
            put(out, index > 0 ? ", " : "");
            put_symbol(out, sy_type_symbol(holder, index));
        }
        put(out, type->data.count == 1 ? ",)" : ")");
    } else {
        put_foreign_value(out, holder);
    }
}

static void print_list(page *out, const char *opening, const sy_type *const *types,
                       uint32_t count) {
    put(out, opening);
    for (uint32_t index = 0; index < count && !out->query->halted; index++) {
        if (index > 0) put(out, ", ");
        print(out, types[index]);
    }
    put(out, "}");
}

/* Variables */

/* 1 + the index of `variable` in the scope, or 0. */
static uint32_t find_in_scope(const page *out, const sy_type *variable) {
    uint32_t place = out->scope.count;
    while (place > 0 && out->scope.items[place - 1].variable != variable)
        place--;
    return place;
}

static void put_variable_name(page *out, named_variable named) {
    const sy_symbol *name = named.variable->variable.name;
    put(out, is_identifier(name) ? "" : "var\"");
    put(out, name->text);
    if (named.suffix > 0) put_integer(out, named.suffix);
    put(out, is_identifier(name) ? "" : "\"");
}

static bool is_bare_family(const sy_type *type) {
    const sy_type *body = sy_types_unwrap(type);
    return body->form == SY_FORM_DATA && body->data.family->wrapper == type;
}

static void print_bound(page *out, const sy_type *bound) {
    bool needs_parentheses = bound->form == SY_FORM_WHERE && !is_bare_family(bound);
    put(out, needs_parentheses ? "(" : "");
    print(out, bound);
    put(out, needs_parentheses ? ")" : "");
}

static void print_declaration(page *out, named_variable named) {
    const sy_type *lower = named.variable->variable.lower, *upper = named.variable->variable.upper;
    bool has_lower = lower != out->known->bottom, has_upper = upper != out->known->any;
    if (has_lower && has_upper) {
        print_bound(out, lower);
        put(out, "<:");
    }
    put_variable_name(out, named);
    if (has_lower || has_upper) {
        put(out, has_upper ? "<:" : ">:");
        print_bound(out, has_upper ? upper : lower);
    }
}

/* The first suffix that tells the variable of `where` from the outer ones that it mentions. */
static uint32_t choose_suffix(const page *out, const sy_type *where) {
    uint32_t suffix = 0;
    for (uint32_t index = 0; index < out->scope.count; index++) {
        named_variable outer = out->scope.items[index];
        if (outer.variable->variable.name == where->where.variable->variable.name &&
            outer.suffix >= suffix && sy_types_mentions(where, outer.variable))
            suffix = outer.suffix + 1;
    }
    return suffix;
}

/* Braces */

/* Whether argument `index` is the innermost of the first `kept` variables, and its only use. */
static bool can_absorb(const page *out, const arguments *braces, uint32_t index, uint32_t kept) {
    const sy_type *variable = braces->values[index];
    if (kept <= braces->first_own || out->scope.items[kept - 1].variable != variable) return false;
    for (uint32_t later = kept; later < out->scope.count; later++) {
        const sy_type *inner = out->scope.items[later].variable;
        if (sy_types_mentions(inner->variable.lower, variable) ||
            sy_types_mentions(inner->variable.upper, variable))
            return false;
    }
    for (uint32_t other = 0; other < braces->count; other++)
        if (other != index && sy_types_mentions(braces->values[other], variable)) return false;
    return true;
}

static bool have_same_bounds(page *out, const sy_type *left, const sy_type *right) {
    return sy_types_alike(out->query, left->variable.lower, right->variable.lower) &&
           sy_types_alike(out->query, left->variable.upper, right->variable.upper);
}

/* Prints the braces, and drops from the scope the variables that they express. */
static void print_arguments(page *out, const arguments *braces) {
    uint32_t shown = braces->count, kept = out->scope.count;
    for (uint32_t index = braces->count; index-- > 0;) {
        const sy_type *value = braces->values[index];
        if (!can_absorb(out, braces, index, kept)) continue;
        if (index + 1 == shown && have_same_bounds(out, value, braces->declared[index])) {
            shown--;
            kept--;
        } else if (sy_symbol_is_generated(value->variable.name) &&
                   (value->variable.lower == out->known->bottom ||
                    value->variable.upper == out->known->any)) {
            kept--;
        }
    }
    for (uint32_t index = 0; index < shown; index++) {
        const sy_type *value = braces->values[index];
        put(out, index == 0 ? "{" : ", ");
        if (find_in_scope(out, value) > kept) {
            bool has_lower = value->variable.lower != out->known->bottom;
            put(out, has_lower ? ">:" : "<:");
            value = has_lower ? value->variable.lower : value->variable.upper;
        }
        print(out, value);
    }
    if (shown > 0) put(out, "}");
    out->scope.count = kept;
}

/* Aliases */

enum { ALIAS_PARAMETER_LIMIT = 8 };

typedef struct {
    const sy_type *variables[ALIAS_PARAMETER_LIMIT], *values[ALIAS_PARAMETER_LIMIT];
    uint32_t count;
} alias_match;

static bool match_pattern(page *out, alias_match *match, const sy_type *pattern,
                          const sy_type *type) {
    for (uint32_t index = 0; index < match->count; index++) {
        if (pattern != match->variables[index]) continue;
        if (!match->values[index]) match->values[index] = type;
        const sy_type *upper = pattern->variable.upper;
        return match->values[index] == type &&
               (sy_type_is_open(upper) || sy_types_subtype(out->query, type, upper));
    }
    if (!sy_type_is_open(pattern)) return pattern == type;
    if (pattern->form != type->form || pattern->form == SY_FORM_WHERE ||
        (type->form == SY_FORM_DATA && pattern->data.family != type->data.family) ||
        !sy_work_step(out->query))
        return false;
    const sy_type *pattern_pair[2], *pair[2];
    uint32_t pattern_count, count;
    const sy_type *const *patterns = sy_types_parts(pattern, pattern_pair, &pattern_count);
    const sy_type *const *parts = sy_types_parts(type, pair, &count);
    if (count != pattern_count) return false;
    for (uint32_t index = 0; index < count; index++)
        if (!match_pattern(out, match, patterns[index], parts[index])) return false;
    return true;
}

static bool print_as_alias(page *out, const struct sy_type_alias *alias, const sy_type *body,
                           uint32_t first_own) {
    alias_match match = {0};
    const sy_type *pattern = alias->type;
    if (!pattern) return false;
    for (; pattern->form == SY_FORM_WHERE; pattern = pattern->where.body) {
        if (match.count == ALIAS_PARAMETER_LIMIT) return false;
        match.variables[match.count++] = pattern->where.variable;
    }
    if (!match_pattern(out, &match, pattern, body)) return false;
    /* As in Julia, `Array{Vector{T}, 1} where T` keeps its long form. */
    for (uint32_t index = 0; index < match.count; index++) {
        const sy_type *value = match.values[index];
        if (!value || (sy_type_is_open(value) && value->form != SY_FORM_VARIABLE)) return false;
    }
    put(out, alias->name);
    print_arguments(out, &(arguments){match.values, match.variables, match.count, first_own});
    return true;
}

/* Data types */

static void put_family_name(page *out, const sy_family *family) {
    if (family->flags & SY_FAMILY_FUNCTION) put(out, "typeof(");
    if (family->wrapper == out->known->bottom_kind || family->wrapper == out->known->vararg_kind)
        put(out, "Core.");
    else if (out->printer->qualify)
        out->printer->qualify(out->printer, family);
    put_name(out, family->name);
    if (family->flags & SY_FAMILY_FUNCTION) put(out, ")");
}

static void print_tuple(page *out, const sy_type *tuple) {
    enum { LONGEST_WRITTEN_OUT = 3 };
    const sy_type *const *elements = tuple->data.parameters;
    uint32_t count = tuple->data.count, alike = 0;
    while (alike < count && elements[count - 1 - alike] == elements[count - 1])
        alike++;
    if (alike <= LONGEST_WRITTEN_OUT) {
        print_list(out, "Tuple{", elements, count);
        return;
    }
    if (alike < count) {
        for (uint32_t index = 0; index <= count - alike; index++) {
            put(out, index == 0 ? "Tuple{" : index < count - alike ? ", " : ", Vararg{");
            print(out, elements[index]);
        }
        put(out, ", ");
        put_integer(out, alike);
        put(out, "}}");
        return;
    }
    put(out, "NTuple{");
    put_integer(out, count);
    print_list(out, ", ", elements, 1);
}

static bool print_named_tuple(page *out, const sy_type *names, const sy_type *types) {
    if (!sy_type_is_names(out->known, names) || !sy_type_is_of(types, out->known->tuple_family) ||
        sy_tuple_shape_of(types).rest || types->data.count != names->constant.type->data.count)
        return false;
    put(out, "@NamedTuple{");
    for (uint32_t index = 0; index < types->data.count; index++) {
        put(out, index > 0 ? ", " : "");
        put_name(out, sy_type_symbol(names, index));
        if (types->data.parameters[index] == out->known->any) continue;
        put(out, "::");
        print(out, types->data.parameters[index]);
    }
    put(out, "}");
    return true;
}

static void print_data(page *out, const sy_type *type, uint32_t first_own) {
    const sy_family *family = type->data.family;
    const sy_type *const *parameters = type->data.parameters;
    if (family == out->known->tuple_family) {
        print_tuple(out, type);
    } else if (family != out->known->named_tuple_family ||
               !print_named_tuple(out, parameters[0], parameters[1])) {
        put_family_name(out, family);
        print_arguments(out,
                        &(arguments){parameters, family->parameters, type->data.count, first_own});
    }
}

/* Forms */

static void print_constraint(page *out, const sy_type *type) {
    if (type->form == SY_FORM_SUBSET) {
        put(out, "subset(");
        print(out, type->subset.base);
        put(out, ", ");
        put_foreign_value(out, type);
        put(out, ")");
        return;
    }
    bool is_range = type->form == SY_FORM_WITHIN && type->within.low != type->within.high;
    put(out, is_range ? "Within{" : "Is{");
    if (type->form == SY_FORM_IS)
        print_constant(out, type);
    else
        put_integer(out, type->within.low);
    if (is_range) {
        put(out, ":");
        put_integer(out, type->within.high);
    }
    put(out, "}");
}

static void print_body(page *out, const sy_type *type, uint32_t first_own) {
    for (uint32_t index = 0; index < out->printer->alias_count; index++)
        if (print_as_alias(out, &out->printer->aliases[index], type, first_own)) return;
    switch (type->form) {
    case SY_FORM_BOTTOM: put(out, "Union{}"); break;
    case SY_FORM_DATA: print_data(out, type, first_own); break;
    case SY_FORM_UNION: print_list(out, "Union{", type->join.members, type->join.count); break;
    case SY_FORM_CONSTANT: print_constant(out, type); break;
    case SY_FORM_VARARG:
        print_list(out, "Vararg{", (const sy_type *[]){type->vararg.element, type->vararg.length},
                   type->vararg.length ? 2 : 1);
        break;
    case SY_FORM_VARIABLE: {
        uint32_t place = find_in_scope(out, type);
        if (place > 0)
            put_variable_name(out, out->scope.items[place - 1]);
        else
            print_declaration(out, (named_variable){type, 0});
        break;
    }
    default: print_constraint(out, type); break;
    }
}

static void print(page *out, const sy_type *type) {
    if (!sy_work_step(out->query)) return;
    if (is_bare_family(type)) {
        put_family_name(out, sy_types_unwrap(type)->data.family);
        return;
    }
    uint32_t first_own = out->scope.count;
    for (; type->form == SY_FORM_WHERE; type = type->where.body) {
        named_variable named = {type->where.variable, choose_suffix(out, type)};
        if (!SY_LIST_PUSH(out->query, out->scope, named)) return;
    }
    print_body(out, type, first_own);
    uint32_t end = out->scope.count;
    for (uint32_t index = first_own; index < end; index++) {
        put(out, index > first_own ? ", " : end - first_own > 1 ? " where {" : " where ");
        print_declaration(out, out->scope.items[index]);
    }
    if (end - first_own > 1) put(out, "}");
    out->scope.count = first_own;
}

void sy_types_print(sy_query *query, sy_type_printer *printer, const sy_type *type) {
    if (!type) return;
    page out;
    out.query = query;
    out.known = query->known;
    out.printer = printer;
    SY_LIST_OPEN(out.scope);
    sy_work_begin(query);
    print(&out, type);
    sy_work_end(query);
    SY_LIST_CLOSE(query, out.scope);
}
