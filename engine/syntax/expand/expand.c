/* Finds macros and calls them, from the outside in, and marks each result as a scope for hygiene.
 */
#include "engine/syntax/expand/expand.h"

#include <string.h>

#include "engine/object/binding.h"
#include "engine/object/world.h"
#include "engine/syntax/desugar/macro.h"
#include "engine/syntax/parse/limits.h"

/* The result of a macro of `module`, within those of `outer`. */
typedef struct expansion {
    const struct expansion *outer;
    sy_module *module;
} expansion;

typedef struct {
    sy_syntax *syntax;
    bool is_final; /* the code is about to be lowered */
    bool is_recursive;
    const expansion *within; /* NULL in the caller's own code */
    uint32_t depth;
} expander;

/* Finding macros */

/* A global's value. No value if there is none, which fails only if looking did. */
static sy_any read_global(sy_builder *builder, sy_module *module, const sy_symbol *name) {
    const sy_binding *owner =
        builder->failed ? NULL : sy_module_peek(builder->thread, module, name);
    if (!owner) builder->failed = true;
    return owner ? sy_binding_read(builder->thread, owner) : SY_NO_VALUE;
}

static bool is_built_in(const sy_symbol *name) {
    return name->text[0] == '@' && sy_macro_find(name->text + 1);
}

/* A macro, as a function or as the name of a built-in one. Neither if there is none. */
typedef struct {
    sy_any function;
    const sy_symbol *built_in;
} macro;

static macro macro_of(const sy_thread *thread, sy_any function) {
    const sy_family *family = function.type->data.family;
    bool is_own = family->module == thread->engine->base && is_built_in(family->name);
    return (macro){function, is_own ? family->name : NULL};
}

/* A macro, or a module before one, that is not seen is Base's, which has the standard ones too. */
static macro find_macro(sy_builder *builder, sy_module *module, const sy_symbol *name) {
    if (builder->source->is_prelude && is_built_in(name)) return (macro){.built_in = name};
    sy_any found = read_global(builder, module, name);
    if (!found.type) found = read_global(builder, builder->thread->engine->base, name);
    if (found.type) return macro_of(builder->thread, found);
    return (macro){.built_in = is_built_in(name) ? name : NULL};
}

/* What a name, a GlobalRef or a path through modules stands for. Throws if it is undefined. */
static macro find_path(expander state, sy_any path) {
    sy_syntax *syntax = state.syntax;
    sy_builder *builder = syntax->builder;
    sy_thread *thread = builder->thread;
    if (!sy_builder_descend(builder)) return (macro){0};
    sy_any module = sy_module_value(thread, state.within ? state.within->module : builder->module);
    sy_any name = path;
    sy_head head = sy_expr_head(syntax, path);
    if (head == SY_HEAD_ESCAPE && state.within) {
        state.within = state.within->outer;
        return find_path(state, sy_expr_items(path)[0]);
    }
    if (path.type == syntax->global_ref) {
        module = sy_syntax_field(syntax, path, 0);
        name = sy_syntax_field(syntax, path, 1);
    } else if (head == SY_HEAD_DOT && sy_expr_count(path) == 2) {
        module = find_path(state, sy_expr_items(path)[0]).function;
        name = sy_expr_items(path)[1];
        if (name.type == syntax->quote_node) name = sy_syntax_field(syntax, name, 0);
    } else if (head == SY_HEAD_NONE && !sy_is_symbol(syntax, path)) {
        return macro_of(thread, path);
    }
    if (builder->failed || module.type != thread->engine->core.module ||
        !sy_is_symbol(syntax, name)) {
        sy_builder_fail(builder, syntax->position, "a macro's name may follow only a module's");
        return (macro){0};
    }
    macro found = find_macro(builder, module.pointer, name.symbol);
    if (!found.function.type && !found.built_in && !builder->failed)
        sy_syntax_check(syntax, sy_throw_undefined(thread, name.symbol));
    return found;
}

bool sy_expr_is_built_in_call(sy_syntax *syntax, sy_any expr) {
    sy_any callee = sy_expr_items(expr)[0];
    return callee.type == syntax->global_ref &&
           sy_syntax_field(syntax, callee, 0).pointer == syntax->builder->thread->engine->base &&
           is_built_in(sy_syntax_field(syntax, callee, 1).symbol);
}

/* Calling them */

static sy_any expand(expander state, sy_any code);

static sy_any expand_parts(expander state, sy_any expr, uint32_t first) {
    for (uint32_t i = first; i < sy_expr_count(expr); i++)
        sy_expr_items(expr)[i] = expand(state, sy_expr_items(expr)[i]);
    return expr;
}

/* An error of a macro that `eval` called is wrapped in a LoadError. */
static sy_any fail_call(expander state, sy_any line) {
    sy_syntax *syntax = state.syntax;
    sy_builder *builder = syntax->builder;
    sy_thread *thread = builder->thread;
    if (state.is_final && builder->is_data && !thread->cancelled && line.type) {
        sy_quiet quiet = sy_quiet_begin(thread);
        sy_any call[] = {sy_base_get(thread, "load_error"), line, quiet.exception};
        sy_any wrapped = call[0].type ? sy_hooks_of(thread)->call(thread, call, 3) : call[0];
        if (wrapped.type) quiet.exception = wrapped;
        sy_quiet_end(thread, quiet);
    }
    builder->failed = true;
    if (state.is_final) sy_builder_blame(builder, syntax->position);
    return SY_NO_VALUE;
}

/* Calls a macro in the newest world. Gives its result, and the module of the method that ran. */
static sy_any run_macro(sy_builder *builder, const sy_any *call, uint32_t count,
                        sy_module **module) {
    sy_thread *thread = builder->thread;
    sy_world_scope scope;
    sy_world_enter(thread, &scope,
                   builder->source->is_prelude ? SY_FIRST_WORLD : sy_world_newest(thread));
    sy_any result = sy_hooks_of(thread)->call(thread, call, count);
    *module = result.type ? sy_hooks_of(thread)->defining_module(thread, call, count) : NULL;
    sy_world_leave(thread, &scope);
    return *module ? result : SY_NO_VALUE;
}

/* Where the caller's own code calls a macro, errors are put from now on. */
static void note_position(expander state, sy_any call) {
    sy_syntax *syntax = state.syntax;
    const sy_node *origin = sy_expr_origin(syntax, call);
    sy_any line = sy_expr_items(call)[1];
    if (origin && origin->kind != SY_NODE_ABSENT) {
        syntax->position = origin->position;
    } else if (!state.within && line.type == syntax->line_node) {
        sy_any file = sy_syntax_field(syntax, line, 1);
        int64_t number = sy_syntax_field(syntax, line, 0).integer;
        if (sy_is_symbol(syntax, file) && number > 0 && number <= INT32_MAX &&
            strcmp(file.symbol->text, syntax->builder->source->name) == 0)
            syntax->position = (sy_position){(uint32_t)number, 1};
    }
}

/* `whole` is the macro's call, or the `do` around it. */
static sy_any expand_call(expander state, sy_any whole, sy_any call) {
    sy_syntax *syntax = state.syntax;
    sy_builder *builder = syntax->builder;
    sy_any *items = sy_expr_items(call);
    note_position(state, call);
    sy_any line = items[1].type == syntax->line_node
                      ? items[1]
                      : sy_line_node_make(syntax, syntax->position.line);
    macro found = find_path(state, items[0]);
    if (builder->failed) return fail_call(state, line);
    bool has_block = whole.pointer != call.pointer;
    bool shows_result = found.function.type && !state.is_final;
    if (found.built_in && !(shows_result && sy_macro_find(found.built_in->text + 1)->has_methods)) {
        items[0] = sy_global_ref_make(syntax, builder->thread->engine->base, found.built_in);
        expand_parts(state, call, 2);
        return has_block ? expand_parts(state, whole, 1) : whole;
    }
    if (++state.depth > SY_MACRO_DEPTH_LIMIT)
        return SY_SYNTAX_FAIL(
            syntax, "macros expand within each other more than %d deep, which is the limit",
            SY_MACRO_DEPTH_LIMIT);

    uint32_t count = sy_expr_count(call) + 1 + has_block;
    sy_any *arguments = sy_builder_allocate(builder, count * sizeof *arguments);
    if (!arguments) return SY_NO_VALUE;
    arguments[0] = found.function;
    arguments[1] = line;
    arguments[2] = sy_module_value(builder->thread, builder->module);
    if (has_block) arguments[3] = sy_expr_items(whole)[1];
    memcpy(arguments + 3 + has_block, items + 2, (sy_expr_count(call) - 2) * sizeof *items);
    const sy_node *site = sy_node_of(builder, SY_NODE_ABSENT, syntax->position, (sy_nodes){0});
    expansion entered = {.outer = state.within};
    sy_any result = run_macro(builder, arguments, count, &entered.module);
    if (!result.type) return fail_call(state, line);

    result = sy_expr_copy(syntax, result);
    state.within = &entered;
    sy_any parts[] = {state.is_recursive ? expand(state, result) : result,
                      sy_module_value(builder->thread, entered.module)};
    sy_any mark = sy_expr_make(syntax, sy_syntax_symbol(syntax, "hygienic-scope"), parts, 2);
    sy_expr_set_origin(syntax, mark, site);
    syntax->position = site->position;
    return mark;
}

static sy_any expand_hole(void *state, sy_any expression) {
    return expand(*(const expander *)state, expression);
}

static sy_any expand(expander state, sy_any code) {
    sy_syntax *syntax = state.syntax;
    if (!sy_builder_descend(syntax->builder)) return SY_NO_VALUE;
    sy_head head = sy_expr_head(syntax, code);
    if (head == SY_HEAD_NONE) return code;
    const sy_any *items = sy_expr_items(code);
    expansion entered = {.outer = state.within};
    switch (head) {
    case SY_HEAD_INERT:
    case SY_HEAD_MODULE:
    case SY_HEAD_META: return code;
    case SY_HEAD_QUOTE: sy_quotation_visit(syntax, items[0], expand_hole, &state); return code;
    case SY_HEAD_MACRO_CALL: return expand_call(state, code, code);
    case SY_HEAD_DO:
        if (sy_expr_head(syntax, items[0]) == SY_HEAD_MACRO_CALL)
            return expand_call(state, code, items[0]);
        break;
    case SY_HEAD_TOP_LEVEL:
        /* Its statements may use the macros that those before them define. */
        if (state.is_final && !state.within) return code;
        break;
    case SY_HEAD_ESCAPE:
        if (state.within) state.within = state.within->outer;
        break;
    case SY_HEAD_HYGIENE:
        if (items[1].type != syntax->builder->thread->engine->core.module) break;
        entered.module = items[1].pointer;
        state.within = &entered;
        break;
    default: break;
    }
    return expand_parts(state, code, 0);
}

sy_any sy_expand_data(sy_syntax *syntax, sy_any code, bool is_recursive) {
    code = expand((expander){syntax, .is_recursive = is_recursive}, sy_expr_copy(syntax, code));
    return sy_hygiene_resolve(syntax, code, false);
}

/* Trees */

typedef struct {
    sy_builder *builder;
    bool needs_data;
} adoption;

/* Turns the calls of built-in macros into MACRO nodes, and notes whether there is more to expand.
 */
static const sy_node *adopt_built_in(void *context, const sy_node *node) {
    adoption *state = context;
    sy_builder *builder = state->builder;
    if (!node->expands || state->needs_data) return node;
    if (node->kind != SY_NODE_MACRO_CALL) {
        state->needs_data = node->kind == SY_NODE_QUOTE || node->kind == SY_NODE_DATUM;
        return sy_node_map(builder, node, adopt_built_in, state);
    }
    const sy_node *callee = node->children[0];
    const sy_symbol *name = NULL;
    if (callee->kind == SY_NODE_NAME)
        name = find_macro(builder, sy_node_home(builder, callee), callee->name).built_in;
    state->needs_data = !name;
    if (!name) return node;
    sy_node model = {.kind = SY_NODE_MACRO,
                     .position = node->position,
                     .name = sy_builder_symbol(builder, name->text + 1, (size_t)name->length - 1)};
    return sy_node_map(builder, sy_node_make(builder, &model, node->children + 1, node->count - 1),
                       adopt_built_in, state);
}

const sy_node *sy_expand_statement(sy_builder *builder, const sy_node *statement) {
    adoption state = {.builder = builder};
    const sy_node *adopted = adopt_built_in(&state, statement);
    sy_syntax syntax;
    if (!state.needs_data || !sy_syntax_open(&syntax, builder, statement->position)) return adopted;
    if (!builder->origins)
        builder->origins = sy_builder_allocate(builder, sizeof *builder->origins);
    sy_any code = statement->kind == SY_NODE_DATUM ? sy_expr_copy(&syntax, statement->value)
                                                   : sy_node_to_expr(&syntax, statement);
    code = expand((expander){&syntax, .is_final = true, .is_recursive = true}, code);
    code = sy_hygiene_resolve(&syntax, code, true);
    syntax.position = statement->position;
    state.needs_data = false;
    adopted = adopt_built_in(&state, sy_node_from_expr(&syntax, code));
    if (state.needs_data)
        return sy_builder_fail(builder, statement->position, "a macro cannot be called here");
    return adopted;
}
