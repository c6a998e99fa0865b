/*
 * Hygiene. Each macro's result is a *scope*, and `esc` steps out to the scope of its call. A name
 * that a scope binds is renamed, to the same new name throughout that scope. Any other name in it
 * becomes a GlobalRef of the macro's module. Outside all scopes nothing changes.
 *
 * Names that are part of an interface stay: those of fields, keywords, types, macros and of
 * variables that are declared `global`.
 */
#include <inttypes.h>
#include <string.h>

#include "engine/object/state.h"
#include "engine/syntax/expand/expand.h"

typedef struct scope {
    struct scope *parent;
    sy_module *module;
    uint64_t number; /* in its new names; 0 until there is one */
    bool is_local;   /* it lies in a function, so that no global gets such a name */
} scope;

typedef struct {
    scope *owner;
    const sy_symbol *name;
    bool is_kept;
} bound_name;

typedef struct {
    sy_syntax *syntax;
    bound_name *bound; /* a stack, innermost last */
    uint32_t count, capacity;
    uint32_t function_depth;
    uint64_t local_count;
    bool is_final;
} resolver;

/* A value and the scope that it belongs to, unless that is one of `depth` not yet entered. */
typedef struct {
    sy_any value;
    sy_head head;
    scope *owner;
    uint32_t depth;
} view;

static sy_any resolve(resolver *state, scope *within, sy_any value);

/* `value`, which stands within `outer`, with the marks around it followed. */
static view look(resolver *state, view outer, sy_any value) {
    for (view seen = outer;; value = sy_expr_items(value)[0]) {
        seen.value = value;
        seen.head = sy_expr_head(state->syntax, value);
        if (seen.head == SY_HEAD_HYGIENE)
            seen.depth++;
        else if (seen.head != SY_HEAD_ESCAPE || (!seen.depth && !seen.owner))
            return seen;
        else if (seen.depth)
            seen.depth--;
        else
            seen.owner = seen.owner->parent;
    }
}

static view look_from(resolver *state, scope *within, sy_any value) {
    return look(state, (view){.owner = within}, value);
}

static view part(resolver *state, view whole, uint32_t index) {
    return look(state, whole, sy_expr_items(whole.value)[index]);
}

/* False once there are no more parts, or after a failure. */
static bool has_part(const resolver *state, view whole, uint32_t index) {
    return whole.head != SY_HEAD_NONE && index < sy_expr_count(whole.value) &&
           sy_builder_descend(state->syntax->builder);
}

/* Binding */

static const bound_name *find(const resolver *state, const scope *owner, const sy_symbol *name) {
    for (uint32_t i = state->count; i-- > 0;)
        if (state->bound[i].name == name && state->bound[i].owner == owner) return &state->bound[i];
    return NULL;
}

static void bind_name(resolver *state, view name, bool is_kept) {
    sy_builder *builder = state->syntax->builder;
    if (!name.owner || name.depth || !sy_is_symbol(state->syntax, name.value) ||
        (!is_kept && find(state, name.owner, name.value.symbol)))
        return;
    if (sy_heap_reserve(builder->thread, &state->bound, state->count, &state->capacity,
                        sizeof *state->bound))
        state->bound[state->count++] = (bound_name){name.owner, name.value.symbol, is_kept};
    else
        builder->failed = true;
}

/* Binds the variables of an assignment's target, a parameter or a list of them. */
static void bind_target(resolver *state, view target, bool is_kept) {
    switch (target.head) {
    case SY_HEAD_NONE: bind_name(state, target, is_kept); return;
    case SY_HEAD_DECLARE:
        if (sy_expr_count(target.value) == 1) return;
        /* fall through */
    case SY_HEAD_SPLAT:
    case SY_HEAD_KEYWORD:
    case SY_HEAD_ASSIGN:
    case SY_HEAD_CURLY:
    case SY_HEAD_CONST:
        if (has_part(state, target, 0)) bind_target(state, part(state, target, 0), is_kept);
        return;
    case SY_HEAD_PARAMETERS:
    case SY_HEAD_TUPLE:
    case SY_HEAD_BLOCK:
    case SY_HEAD_MACRO_CALL:
        for (uint32_t i = target.head == SY_HEAD_MACRO_CALL ? 2 : 0; has_part(state, target, i);
             i++) {
            view inner = part(state, target, i);
            bool is_named =
                target.head == SY_HEAD_PARAMETERS || (target.head == SY_HEAD_BLOCK && i > 0);
            bind_target(state, inner, is_kept || (is_named && inner.head != SY_HEAD_SPLAT));
        }
        return;
    default: return;
    }
}

/* Binds the type variables that a `where` or a type's braces declare. */
static void bind_type_variables(resolver *state, view list, bool is_kept) {
    for (uint32_t i = 1; has_part(state, list, i); i++) {
        view variable = part(state, list, i);
        if (variable.head == SY_HEAD_SUBTYPE || variable.head == SY_HEAD_SUPERTYPE)
            variable = part(state, variable, 0);
        else if (variable.head == SY_HEAD_COMPARISON && has_part(state, variable, 2))
            variable = part(state, variable, 2);
        bind_name(state, variable, is_kept);
    }
}

/* What lies below a signature's `where` clauses and return type. */
static view signature_call(resolver *state, view signature) {
    while (signature.head == SY_HEAD_WHERE)
        signature = part(state, signature, 0);
    bool is_typed = signature.head == SY_HEAD_DECLARE && sy_expr_count(signature.value) == 2;
    return is_typed ? part(state, signature, 0) : signature;
}

static bool is_definition(resolver *state, view code) {
    return code.head == SY_HEAD_FUNCTION ||
           (code.head == SY_HEAD_ASSIGN &&
            signature_call(state, part(state, code, 0)).head == SY_HEAD_CALL);
}

/* Binds what a definition or an assignment names. */
static void bind_defined(resolver *state, view code, bool is_kept) {
    if (code.head != SY_HEAD_MACRO && !is_definition(state, code)) {
        view target = code.head == SY_HEAD_ASSIGN ? part(state, code, 0) : code;
        view names = target.head == SY_HEAD_TUPLE && has_part(state, target, 0)
                         ? part(state, target, 0)
                         : target;
        /* `(; a) = x` becomes `(; a = variable) = x`, so unlike a keyword `a` need not stay. */
        for (uint32_t i = 0; names.head == SY_HEAD_PARAMETERS && has_part(state, names, i); i++) {
            view name = part(state, names, i);
            if (name.head == SY_HEAD_NONE)
                bind_name(state, name, is_kept);
            else
                bind_target(state, name, true);
        }
        if (names.head != SY_HEAD_PARAMETERS) bind_target(state, target, is_kept);
        return;
    }
    view call = signature_call(state, part(state, code, 0));
    bind_name(state, call.head == SY_HEAD_CALL ? part(state, call, 0) : call, is_kept);
}

/* `Name` or `Name{T}`, in the signature of a type's definition. */
static view type_head(resolver *state, view definition) {
    view signature = part(state, definition, definition.head == SY_HEAD_STRUCT);
    return signature.head == SY_HEAD_SUBTYPE ? part(state, signature, 0) : signature;
}

static void collect(resolver *state, view code);

/* The same, where `=` does not assign a variable of the function. */
static void collect_values(resolver *state, view code) {
    if (code.head == SY_HEAD_ASSIGN) {
        if (!is_definition(state, code)) collect(state, part(state, code, 1));
    } else if (code.head == SY_HEAD_BLOCK) {
        for (uint32_t i = 0; has_part(state, code, i); i++)
            collect_values(state, part(state, code, i));
    } else {
        collect(state, code);
    }
}

/* Binds the variables that code assigns or declares, short of those in its inner functions. */
static void collect(resolver *state, view code) {
    if (!code.owner && !code.depth) return;
    switch (code.head) {
    case SY_HEAD_QUOTE:
    case SY_HEAD_INERT:
    case SY_HEAD_ARROW:
    case SY_HEAD_GENERATOR: return;
    case SY_HEAD_STRUCT:
    case SY_HEAD_ABSTRACT:
    case SY_HEAD_PRIMITIVE: bind_target(state, type_head(state, code), true); return;
    case SY_HEAD_MACRO: bind_defined(state, code, true); return;
    case SY_HEAD_FUNCTION:
    case SY_HEAD_ASSIGN:
        bind_defined(state, code, false);
        if (is_definition(state, code)) return;
        break;
    default: break;
    }
    for (uint32_t i = 0; has_part(state, code, i); i++) {
        view inner = part(state, code, i);
        if (code.head == SY_HEAD_LOCAL || code.head == SY_HEAD_GLOBAL)
            bind_defined(state, inner, code.head == SY_HEAD_GLOBAL);
        bool is_binding = i == 0 && (code.head == SY_HEAD_LET || code.head == SY_HEAD_FOR);
        bool is_named = inner.head == SY_HEAD_ASSIGN &&
                        (code.head == SY_HEAD_TUPLE || code.head == SY_HEAD_PARAMETERS);
        (is_binding || is_named ? collect_values : collect)(state, inner);
    }
}

/* Resolving */

static sy_any rename_in(resolver *state, scope *owner, const sy_symbol *name) {
    sy_builder *builder = state->syntax->builder;
    if (!owner->number)
        owner->number = owner->is_local ? ++state->local_count
                                        : ++builder->thread->engine->objects->made_name_count;
    sy_text text = {.thread = builder->thread};
    sy_text_format(&text, "#%s%" PRIu64 "#%s", owner->is_local ? "0" : "", owner->number,
                   name->text);
    builder->failed |= text.failed;
    return builder->failed ? SY_NO_VALUE : sy_syntax_symbol(state->syntax, text.bytes);
}

/* These are syntax, and no variables. */
static bool is_reserved(const sy_symbol *name) {
    static const char *const words[] = {"end", "begin",      "ccall",     "cglobal",
                                        "new", "__source__", "__module__"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (words[i][0] == name->text[0] && strcmp(words[i], name->text) == 0) return true;
    return false;
}

static sy_any resolve_name(resolver *state, scope *within, sy_any name) {
    if (strspn(name.symbol->text, "_") == (size_t)name.symbol->length) return name;
    for (scope *each = within; each; each = each->parent) {
        const bound_name *found = find(state, each, name.symbol);
        if (found) return found->is_kept ? name : rename_in(state, each, name.symbol);
    }
    if (is_reserved(name.symbol)) return name;
    return sy_global_ref_make(state->syntax, within->module, name.symbol);
}

static void resolve_part(resolver *state, scope *within, sy_any expr, uint32_t index) {
    sy_expr_items(expr)[index] = resolve(state, within, sy_expr_items(expr)[index]);
}

static void resolve_parts(resolver *state, scope *within, sy_any expr, uint32_t first) {
    for (uint32_t i = first; i < sy_expr_count(expr); i++)
        resolve_part(state, within, expr, i);
}

/* The code as it was written, without marks. */
static sy_any strip(resolver *state, scope *within, sy_any value) {
    view seen = look_from(state, within, value);
    for (uint32_t i = 0; has_part(state, seen, i); i++)
        sy_expr_items(seen.value)[i] = strip(state, seen.owner, sy_expr_items(seen.value)[i]);
    return seen.value;
}

/* Follows escapes, but not into a further scope. Gives the head of what `*value` then is. */
static sy_head step_out(resolver *state, scope **within, sy_any *value) {
    sy_head head;
    while ((head = sy_expr_head(state->syntax, *value)) == SY_HEAD_ESCAPE && *within) {
        *within = (*within)->parent;
        *value = sy_expr_items(*value)[0];
    }
    return sy_builder_descend(state->syntax->builder) ? head : SY_HEAD_NONE;
}

/* A keyword argument or a named field: `name = value`, or just `name` if `may_be_bare`. */
static sy_any resolve_named(resolver *state, scope *within, sy_any value, bool may_be_bare) {
    sy_head head = step_out(state, &within, &value);
    if (head == SY_HEAD_KEYWORD || head == SY_HEAD_ASSIGN) {
        sy_expr_items(value)[0] = strip(state, within, sy_expr_items(value)[0]);
        resolve_part(state, within, value, 1);
        return value;
    }
    sy_any items[] = {value, resolve(state, within, value)};
    if (!may_be_bare || !sy_is_symbol(state->syntax, value) ||
        !sy_is_symbol(state->syntax, items[1]) || items[1].symbol == value.symbol)
        return items[1];
    return sy_expr_make(state->syntax, sy_syntax_symbol(state->syntax, "kw"), items, 2);
}

/* In a signature, what stands before `=` is a variable. */
static sy_any resolve_signature(resolver *state, scope *within, sy_any value) {
    switch (step_out(state, &within, &value)) {
    case SY_HEAD_WHERE:
    case SY_HEAD_DECLARE:
        if (sy_expr_count(value) == 1) break;
        /* fall through */
    case SY_HEAD_KEYWORD:
    case SY_HEAD_ASSIGN:
        sy_expr_items(value)[0] = resolve_signature(state, within, sy_expr_items(value)[0]);
        resolve_parts(state, within, value, 1);
        return value;
    case SY_HEAD_CALL:
    case SY_HEAD_TUPLE:
    case SY_HEAD_BLOCK:
    case SY_HEAD_PARAMETERS:
        for (uint32_t i = 0; i < sy_expr_count(value); i++)
            sy_expr_items(value)[i] = resolve_signature(state, within, sy_expr_items(value)[i]);
        return value;
    default: break;
    }
    return resolve(state, within, value);
}

/* The body may use a parameter that the caller named without escaping it again. */
static void share_escaped(resolver *state, scope *within, view parameter) {
    if (parameter.head == SY_HEAD_PARAMETERS) {
        for (uint32_t i = 0; has_part(state, parameter, i); i++)
            share_escaped(state, within, part(state, parameter, i));
        return;
    }
    while (parameter.head == SY_HEAD_KEYWORD || parameter.head == SY_HEAD_SPLAT ||
           (parameter.head == SY_HEAD_DECLARE && sy_expr_count(parameter.value) == 2))
        parameter = part(state, parameter, 0);
    if (!parameter.owner && sy_is_symbol(state->syntax, parameter.value) &&
        !find(state, within, parameter.value.symbol))
        bind_name(state, (view){.value = parameter.value, .owner = within}, true);
}

static void resolve_function(resolver *state, view function) {
    view signature = part(state, function, 0);
    for (; signature.head == SY_HEAD_WHERE; signature = part(state, signature, 0))
        bind_type_variables(state, signature, false);
    view call = signature_call(state, signature);
    bool has_body = has_part(state, function, 1);
    if (call.head != SY_HEAD_CALL && has_body) bind_target(state, signature, false);
    for (uint32_t i = 0; call.head == SY_HEAD_CALL && has_part(state, call, i); i++)
        if (i > 0 || part(state, call, 0).head == SY_HEAD_DECLARE)
            bind_target(state, part(state, call, i), false);
    if (has_body) collect(state, part(state, function, 1));
    for (uint32_t i = 1; call.head == SY_HEAD_CALL && has_part(state, call, i); i++)
        share_escaped(state, function.owner, part(state, call, i));
    sy_any *items = sy_expr_items(function.value);
    items[0] = resolve_signature(state, function.owner, items[0]);
    if (!has_body) return;
    state->function_depth++;
    resolve_part(state, function.owner, function.value, 1);
    state->function_depth--;
}

/* The bindings of `let`, `for` or a generator. Each value is outside its own variable's reach. */
static sy_any resolve_bindings(resolver *state, scope *within, sy_any value) {
    sy_head head = step_out(state, &within, &value);
    view seen = look_from(state, within, value);
    if (head == SY_HEAD_BLOCK || head == SY_HEAD_FILTER) {
        for (uint32_t i = head == SY_HEAD_FILTER; i < sy_expr_count(value); i++)
            sy_expr_items(value)[i] = resolve_bindings(state, within, sy_expr_items(value)[i]);
        if (head == SY_HEAD_FILTER) resolve_part(state, within, value, 0);
        return value;
    }
    bool has_value = head == SY_HEAD_ASSIGN && !is_definition(state, seen);
    if (has_value) resolve_part(state, within, value, 1);
    bind_defined(state, seen, false);
    if (!has_value) return resolve(state, within, value);
    resolve_part(state, within, value, 0);
    return value;
}

/* Enters the scope that `mark` opens, and applies `rule` to its code. */
static sy_any resolve_scope(resolver *state, scope *within, sy_any mark,
                            sy_any (*rule)(resolver *, scope *, sy_any)) {
    sy_syntax *syntax = state->syntax;
    const sy_any *items = sy_expr_items(mark);
    if (items[1].type != syntax->builder->thread->engine->core.module)
        return SY_SYNTAX_FAIL(syntax, "malformed `hygienic-scope` expression");
    scope entered = {within, items[1].pointer, 0, state->is_final && state->function_depth > 0};
    /* A result that is just a definition adds to a function of the macro's module. */
    uint32_t outer_count = state->count;
    view result = look_from(state, &entered, items[0]);
    if (!is_definition(state, result) || result.owner != &entered) collect(state, result);
    sy_any resolved = rule(state, &entered, items[0]);
    state->count = outer_count;
    if (!sy_expr_origin(syntax, resolved))
        sy_expr_set_origin(syntax, resolved, sy_expr_origin(syntax, mark));
    return resolved;
}

/* A member of a struct's body. */
static sy_any resolve_member(resolver *state, scope *within, sy_any value) {
    sy_head head = step_out(state, &within, &value);
    if (head == SY_HEAD_NONE) return value;
    if (head == SY_HEAD_HYGIENE) return resolve_scope(state, within, value, resolve_member);
    bool is_field =
        (head == SY_HEAD_DECLARE && sy_expr_count(value) == 2) ||
        (head == SY_HEAD_ASSIGN && !is_definition(state, look_from(state, within, value)));
    if (!is_field && head != SY_HEAD_BLOCK && head != SY_HEAD_CONST && head != SY_HEAD_ATOMIC)
        return resolve(state, within, value);
    for (uint32_t i = 0; i < sy_expr_count(value); i++)
        sy_expr_items(value)[i] =
            (is_field && i > 0 ? resolve : resolve_member)(state, within, sy_expr_items(value)[i]);
    return value;
}

typedef struct {
    resolver *state;
    scope *within;
} hole_context;

static sy_any resolve_hole(void *context, sy_any expression) {
    const hole_context *around = context;
    return resolve(around->state, around->within, expression);
}

/* An Expr within a scope. What it binds is for the caller to drop. */
static sy_any resolve_form(resolver *state, view code) {
    scope *within = code.owner;
    sy_any expr = code.value, *items = sy_expr_items(expr);
    uint32_t count = sy_expr_count(expr), first = 0;
    switch (code.head) {
    case SY_HEAD_IMPORT:
    case SY_HEAD_USING:
    case SY_HEAD_EXPORT:
    case SY_HEAD_META:
    case SY_HEAD_LINE:
    case SY_HEAD_LOOP_INFO:
    case SY_HEAD_TOP:
    case SY_HEAD_CORE: return strip(state, within, expr);
    case SY_HEAD_LABEL:
    case SY_HEAD_GOTO:
        step_out(state, &within, items);
        if (within && sy_is_symbol(state->syntax, items[0]))
            items[0] = rename_in(state, within, items[0].symbol);
        return expr;
    case SY_HEAD_MACRO_CALL:
        if (!sy_expr_is_built_in_call(state->syntax, expr)) return expr;
        first = 2;
        break;
    case SY_HEAD_KEYWORD: return resolve_named(state, within, expr, false);
    case SY_HEAD_TUPLE:
    case SY_HEAD_PARAMETERS:
        for (uint32_t i = 0; i < count; i++)
            items[i] = resolve_named(state, within, items[i], code.head == SY_HEAD_PARAMETERS);
        return expr;
    case SY_HEAD_ASSIGN:
        if (part(state, code, 0).head == SY_HEAD_CURLY)
            bind_type_variables(state, part(state, code, 0), false);
        if (!is_definition(state, code)) break;
        /* fall through */
    case SY_HEAD_FUNCTION:
    case SY_HEAD_MACRO:
    case SY_HEAD_ARROW: resolve_function(state, code); return expr;
    case SY_HEAD_LET:
    case SY_HEAD_FOR: items[first++] = resolve_bindings(state, within, items[0]); break;
    case SY_HEAD_GENERATOR:
        for (uint32_t i = 1; i < count; i++)
            items[i] = resolve_bindings(state, within, items[i]);
        collect(state, part(state, code, 0));
        resolve_part(state, within, expr, 0);
        return expr;
    case SY_HEAD_TRY:
        resolve_part(state, within, expr, first++);
        bind_name(state, part(state, code, 1), false);
        break;
    case SY_HEAD_WHERE: bind_type_variables(state, code, false); break;
    case SY_HEAD_MODULE:
        items[1] = strip(state, within, items[1]);
        first = 2;
        break;
    case SY_HEAD_STRUCT:
    case SY_HEAD_ABSTRACT:
    case SY_HEAD_PRIMITIVE:
        if (type_head(state, code).head == SY_HEAD_CURLY)
            bind_type_variables(state, type_head(state, code), true);
        if (code.head != SY_HEAD_STRUCT) break;
        resolve_part(state, within, expr, 1);
        items[2] = resolve_member(state, within, items[2]);
        return expr;
    default: break;
    }
    resolve_parts(state, within, expr, first);
    return expr;
}

static sy_any resolve(resolver *state, scope *within, sy_any value) {
    sy_head head = step_out(state, &within, &value);
    if (state->syntax->builder->failed) return SY_NO_VALUE;
    if (within && sy_is_symbol(state->syntax, value)) return resolve_name(state, within, value);
    if (head == SY_HEAD_NONE || head == SY_HEAD_INERT) return value;
    uint32_t mark = state->count;
    if (head == SY_HEAD_QUOTE) {
        sy_quotation_visit(state->syntax, sy_expr_items(value)[0], resolve_hole,
                           &(hole_context){state, within});
    } else if (head == SY_HEAD_HYGIENE) {
        value = resolve_scope(state, within, value, resolve);
    } else if (within || head == SY_HEAD_STRUCT) {
        value = resolve_form(state, (view){value, head, within, 0});
    } else {
        bool is_local = head == SY_HEAD_ARROW || head == SY_HEAD_LET || head == SY_HEAD_FOR ||
                        is_definition(state, (view){value, head, NULL, 0});
        state->function_depth += is_local;
        resolve_parts(state, NULL, value, 0);
        state->function_depth -= is_local;
    }
    state->count = mark;
    return value;
}

sy_any sy_hygiene_resolve(sy_syntax *syntax, sy_any code, bool is_final) {
    code = resolve(&(resolver){.syntax = syntax, .is_final = is_final}, NULL, code);
    return syntax->builder->failed ? SY_NO_VALUE : code;
}
