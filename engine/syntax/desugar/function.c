/*
 * Desugars method definitions and anonymous functions.
 *
 * A definition has one code for its body, which takes every positional
 * parameter and starts by reading its keywords, and a small code for each
 * default. Dispatch puts these together as the function's rule requires.
 */
#include <stdio.h>
#include <string.h>

#include "engine/object/definition.h"
#include "engine/object/module.h"
#include "engine/syntax/desugar/method_outline.h"

const sy_node *sy_node_definition(const sy_node *node) {
    while (node->kind == SY_NODE_MACRO && node->count > 0)
        node = node->children[node->count - 1];
    return node->kind == SY_NODE_FUNCTION || node->kind == SY_NODE_LAMBDA ? node : NULL;
}

static bool is_vararg(const sy_builder *builder, const sy_node *type) {
    while (type->kind == SY_NODE_WHERE || type->kind == SY_NODE_CURLY)
        type = type->children[0];
    if (type->kind == SY_NODE_VALUE) return type->value.type == builder->thread->known->vararg_kind;
    return sy_node_is_name(type->kind == SY_NODE_FIELD ? type->children[1] : type, "Vararg");
}

static const sy_node *skip_nospecialize(sy_method_outline *method, const sy_node *node) {
    if (node->kind != SY_NODE_MACRO || node->count != 1) return node;
    if (strcmp(node->name->text, "specialize") == 0) return node->children[0];
    if (strcmp(node->name->text, "nospecialize") != 0) return node;
    method->code_flags |= SY_CODE_NOSPECIALIZE;
    return node->children[0];
}

/* parameter = (name | tuple)? ("::" type)? "..."? ("=" default)? */
static sy_parameter read_parameter(sy_builder *builder, sy_method_outline *method,
                                   const sy_node *node) {
    sy_parameter read = {0};
    sy_position at = node->position;
    node = skip_nospecialize(method, node);
    if (node->kind == SY_NODE_KEYWORD || node->kind == SY_NODE_ASSIGN) {
        read.fallback = node->children[1];
        node = skip_nospecialize(method, node->children[0]);
    }
    read.is_rest = node->kind == SY_NODE_SPLAT;
    if (read.is_rest) node = skip_nospecialize(method, node->children[0]);
    if (node->kind == SY_NODE_DECLARE) {
        read.type = node->children[1];
        node = node->children[0];
    }
    if (read.is_rest) {
        const sy_node *vararg = sy_node_base(builder, at, "Vararg");
        read.type = read.type ? SY_NODE(builder, CURLY, at, vararg, read.type) : vararg;
    } else {
        read.is_rest = read.type && is_vararg(builder, read.type);
    }
    if (node->kind == SY_NODE_TUPLE)
        read.pattern = node;
    else if (node->kind != SY_NODE_NAME && node->kind != SY_NODE_ABSENT)
        sy_builder_fail(builder, at, "\"%s\" is not a valid function argument name",
                        sy_builder_print(builder, node));
    if (node->kind == SY_NODE_NAME && node->home)
        sy_builder_fail(builder, at, "a GlobalRef is not a valid parameter");
    bool is_named = node->kind == SY_NODE_NAME && !sy_node_is_placeholder(node);
    read.name = is_named ? node : sy_core_hidden(builder, at);
    return read;
}

static void add_parameter(sy_builder *builder, sy_parameter_list *list, sy_parameter added) {
    sy_parameter *items = sy_builder_grow(builder, list->items, list->count, sizeof *items);
    if (!items) return;
    list->items = items;
    items[list->count++] = added;
}

static void read_positional(sy_builder *builder, sy_method_outline *method, const sy_node *node) {
    sy_parameter read = read_parameter(builder, method, node);
    const sy_parameter_list *list = &method->positional;
    const sy_parameter *previous = list->count ? &list->items[list->count - 1] : NULL;
    if (previous && previous->is_rest)
        sy_builder_fail(builder, node->position, "only the last parameter may have `...`");
    if (previous && previous->fallback && !read.fallback && !read.is_rest)
        sy_builder_fail(builder, node->position, "a required parameter follows an optional one");
    if (read.is_rest && read.fallback && !method->callee)
        sy_builder_refuse(builder, node->position,
                          "a default for an anonymous function's parameter with `...`");
    add_parameter(builder, &method->positional, read);
}

static void read_keyword(sy_builder *builder, sy_method_outline *method, const sy_node *node) {
    sy_parameter read = read_parameter(builder, method, node);
    if (method->gathered)
        sy_builder_fail(builder, node->position, "invalid \"...\" on non-final keyword argument");
    if (read.is_rest)
        method->gathered = read.name;
    else if (read.name->flags & SY_NODE_HIDDEN)
        sy_builder_fail(builder, node->position, "a keyword parameter needs a name");
    else
        add_parameter(builder, &method->keywords, read);
}

/* What stack traces call the method: its function, or the type that it makes callable. */
static const sy_symbol *method_name(sy_builder *builder, const sy_node *callee, sy_position at) {
    while (callee && callee->count > 0)
        callee = callee->children[callee->kind == SY_NODE_CURLY || callee->kind == SY_NODE_WHERE
                                      ? 0
                                      : callee->count - 1];
    if (callee && (callee->kind == SY_NODE_NAME || callee->kind == SY_NODE_BASE))
        return callee->name;
    char text[16];
    return sy_builder_symbol(builder, text, (size_t)snprintf(text, sizeof text, "#%u", at.line));
}

/* A GlobalRef to what another module has is extended as `Module.name` is. */
static bool is_defined_elsewhere(sy_builder *builder, const sy_node *callee) {
    if (callee->kind != SY_NODE_NAME || sy_node_home(builder, callee) == builder->module)
        return false;
    const sy_binding *owner = sy_module_peek(builder->thread, callee->home, callee->name);
    if (!owner) builder->failed = true;
    return owner && owner->owner;
}

static sy_method_outline read_outline(sy_builder *builder, const sy_node *node) {
    sy_method_outline method = {.position = node->position, .body = node->children[1]};
    const sy_node *signature = node->children[0];
    /* Before `->`, a type is the one parameter's, and not the result's. */
    if (node->kind == SY_NODE_LAMBDA && (node->flags & SY_NODE_SHORT) &&
        signature->kind == SY_NODE_DECLARE)
        signature = SY_NODE(builder, TUPLE, signature->position, signature);
    if (node->kind == SY_NODE_LAMBDA) signature = sy_node_as_parameters(builder, signature);
    for (; signature->kind == SY_NODE_WHERE; signature = signature->children[0])
        sy_nodes_add_children(builder, &method.variables, signature, 1);
    if (signature->kind == SY_NODE_DECLARE) {
        method.return_type = signature->children[1];
        signature = signature->children[0];
    }
    if (node->kind == SY_NODE_FUNCTION) method.callee = signature->children[0];
    if (method.callee && is_defined_elsewhere(builder, method.callee))
        method.callee = SY_NODE(builder, BLOCK, method.position, method.callee);
    method.name = method_name(builder, method.callee, method.position);
    sy_parameter self = method.callee && method.callee->kind == SY_NODE_DECLARE
                            ? read_parameter(builder, &method, method.callee)
                            : (sy_parameter){.name = sy_core_hidden(builder, method.position)};
    method.self = self.name;
    method.self_pattern = self.pattern;
    for (uint32_t i = method.callee ? 1 : 0; i < signature->count; i++) {
        const sy_node *child = signature->children[i];
        if (child->kind != SY_NODE_PARAMETERS) {
            read_positional(builder, &method, child);
            continue;
        }
        for (uint32_t j = 0; j < child->count; j++)
            read_keyword(builder, &method, child->children[j]);
    }
    return method;
}

static bool types_mention(sy_builder *builder, sy_parameter_list list, const sy_symbol *name) {
    for (uint32_t i = 0; i < list.count; i++)
        if (list.items[i].type && sy_node_mentions(builder, list.items[i].type, name)) return true;
    return false;
}

static bool only_keywords_bind(sy_builder *builder, const sy_method_outline *method,
                               uint32_t index) {
    const sy_node *name = sy_node_type_variable(builder, method->variables.items[index]);
    if (builder->failed || !types_mention(builder, method->keywords, name->name) ||
        types_mention(builder, method->positional, name->name) ||
        (method->callee && sy_node_mentions(builder, method->callee, name->name)))
        return false;
    for (uint32_t i = index + 1; i < method->variables.count; i++)
        if (sy_node_mentions(builder, method->variables.items[i], name->name)) return false;
    return true;
}

/*
 * Keywords take no part in dispatch, so in `f(; x::T) where T` nothing binds T.
 * The body moves to an inner function, which takes such keywords by position.
 */
static void bind_keyword_variables(sy_builder *builder, sy_method_outline *method) {
    sy_position at = method->position;
    sy_nodes kept = {0}, moved = {0}, parameters = {0}, arguments = {0};
    for (uint32_t i = 0; i < method->variables.count; i++)
        sy_nodes_add(builder, only_keywords_bind(builder, method, i) ? &moved : &kept,
                     method->variables.items[i]);
    if (moved.count == 0 || builder->failed) return;
    for (uint32_t i = 0; i < method->keywords.count; i++) {
        sy_parameter *keyword = &method->keywords.items[i];
        if (!keyword->type) continue;
        sy_nodes_add(builder, &parameters,
                     SY_NODE(builder, DECLARE, at, keyword->name, keyword->type));
        sy_nodes_add(builder, &arguments, keyword->name);
        keyword->type = sy_node_where(builder, keyword->type, moved);
        keyword->is_checked_later = true;
    }
    const sy_node *head = sy_node_of(builder, SY_NODE_TUPLE, at, parameters);
    if (method->return_type) head = SY_NODE(builder, DECLARE, at, head, method->return_type);
    head = sy_node_where(builder, head, moved);
    method->body =
        sy_node_call(builder, SY_NODE(builder, LAMBDA, at, head, method->body), arguments);
    method->variables = kept;
    method->return_type = NULL;
}

/* Starts a code that takes the callee and the first `positional_count` parameters. */
static sy_surroundings enter_code(const sy_surroundings *outer, const sy_method_outline *method,
                                  sy_enclosing_function *function, sy_nodes *inputs,
                                  uint32_t positional_count) {
    sy_builder *builder = outer->builder;
    sy_nodes_add(builder, inputs, method->self);
    for (uint32_t i = 0; i < positional_count; i++)
        sy_nodes_add(builder, inputs, method->positional.items[i].name);
    function->code = (sy_code){.name = method->name, .position = method->position};
    sy_surroundings inner = *outer;
    inner.function = function;
    inner.decorations = (sy_decorations){0};
    inner.call_flags &= SY_STATEMENT_FASTMATH;
    inner.where_depth += method->variables.count;
    inner.in_loop = inner.in_try = inner.in_simd_loop = false;
    inner.caught = NULL;
    if (method->callee && method->callee->kind == SY_NODE_CURLY) inner.constructed = method->self;
    return inner;
}

static const sy_node *finish_code(sy_builder *builder, const sy_method_outline *method,
                                  const sy_enclosing_function *function, sy_nodes inputs,
                                  const sy_node *body) {
    sy_code *code = sy_builder_allocate(builder, sizeof *code);
    if (!code) return &sy_node_failed;
    *code = function->code;
    code->parameter_count = inputs.count - code->has_keywords;
    code->static_count = method->variables.count + (function->chain != NULL);
    for (uint32_t i = 0; i < method->variables.count; i++)
        sy_nodes_add(builder, &inputs, sy_node_type_variable(builder, method->variables.items[i]));
    if (function->chain) sy_nodes_add(builder, &inputs, function->chain);
    sy_node model = {.kind = SY_NODE_CODE, .position = method->position, .code = code};
    const sy_node *parts[] = {sy_node_of(builder, SY_NODE_BLOCK, method->position, inputs), body};
    return sy_node_make(builder, &model, parts, 2);
}

/* The code of a default, which sees the parameters and the keywords before it. */
static const sy_node *default_code(const sy_surroundings *context, const sy_method_outline *method,
                                   const sy_node *fallback, uint32_t positional_count,
                                   uint32_t keyword_count) {
    sy_enclosing_function function = {0};
    sy_nodes inputs = {0};
    sy_surroundings inner = enter_code(context, method, &function, &inputs, positional_count);
    for (uint32_t i = 0; i < keyword_count; i++)
        sy_nodes_add(context->builder, &inputs, method->keywords.items[i].name);
    const sy_node *body = sy_desugar(&inner, fallback);
    return finish_code(context->builder, method, &function, inputs, body);
}

/* Binds a keyword, from the NamedTuple `given` or its default, around `body`. */
static const sy_node *bind_keyword(const sy_surroundings *context, const sy_parameter *keyword,
                                   const sy_node *given, const sy_node *body) {
    sy_builder *builder = context->builder;
    sy_position at = keyword->name->position;
    const sy_node *symbol = sy_core_quote(builder, keyword->name);
    const sy_node *fallback =
        keyword->fallback ? sy_desugar(context, keyword->fallback)
                          : SY_CALL_BUILTIN(builder, at, THROW,
                                            SY_CALL_BASE(builder, at, "UndefKeywordError", symbol));
    const sy_node *value =
        SY_NODE(builder, IF, at, SY_CALL_BUILTIN(builder, at, ISDEFINED, given, symbol),
                SY_CALL_BUILTIN(builder, at, GETFIELD, given, symbol), fallback);
    if (keyword->type && !keyword->is_checked_later) {
        const sy_node *check = sy_core_apply(
            builder, at, SY_STATEMENT_KEYWORD_CHECK, sy_node_base(builder, at, "check_keyword"),
            SY_NODES(symbol, keyword->name, sy_desugar(context, keyword->type)));
        body = SY_NODE(builder, BLOCK, at, check, body);
    }
    return SY_NODE(builder, LET, at, keyword->name, value, body);
}

static const sy_node *bind_keywords(const sy_surroundings *context, const sy_method_outline *method,
                                    const sy_node *given, const sy_node *body) {
    sy_builder *builder = context->builder;
    sy_position at = method->position;
    if (method->gathered) {
        sy_nodes names = {0};
        for (uint32_t i = 0; i < method->keywords.count; i++)
            sy_nodes_add(builder, &names, sy_core_quote(builder, method->keywords.items[i].name));
        const sy_node *others = given;
        if (names.count)
            others = SY_CALL_BASE(builder, at, "without_keywords", given,
                                  sy_core_constant_tuple(builder, at, names));
        body = SY_NODE(builder, LET, at, method->gathered,
                       SY_CALL_BASE(builder, at, "pairs", others), body);
    }
    for (uint32_t i = method->keywords.count; i-- > 0;)
        body = bind_keyword(context, &method->keywords.items[i], given, body);
    return body;
}

static const sy_node *body_code(const sy_surroundings *context, const sy_method_outline *method,
                                sy_definition *definition) {
    sy_builder *builder = context->builder;
    sy_enclosing_function function = {0};
    sy_nodes inputs = {0}, steps = {0};
    const sy_parameter_list *positional = &method->positional;
    sy_surroundings inner = enter_code(context, method, &function, &inputs, positional->count);
    function.code.flags = method->code_flags | context->decorations.code_flags;
    if (context->structure && context->structure->has_default_constructors)
        function.code.flags |= SY_CODE_IMPLICIT;
    function.code.has_rest = positional->count && positional->items[positional->count - 1].is_rest;
    function.code.has_keywords = method->keywords.count || method->gathered;

    if (method->self_pattern)
        sy_nodes_add(builder, &steps,
                     sy_desugar_store(&inner, SY_ASSIGN_LOCAL, method->self_pattern, method->self));
    for (uint32_t i = 0; i < positional->count; i++) {
        const sy_parameter *each = &positional->items[i];
        if (each->pattern)
            sy_nodes_add(builder, &steps,
                         sy_desugar_store(&inner, SY_ASSIGN_LOCAL, each->pattern, each->name));
    }
    if (method->return_type)
        function.return_type =
            sy_core_hold(builder, &steps, sy_desugar(&inner, method->return_type));
    function.may_delegate = method->callee != NULL;
    const sy_node *body = sy_desugar_body(&inner, method->body);
    body = sy_core_after(builder, steps, body);
    function.may_delegate = false;
    function.return_type = NULL;
    if (function.code.has_keywords) {
        const sy_node *given = sy_core_hidden(builder, method->position);
        sy_nodes_add(builder, &inputs, given);
        body = bind_keywords(&inner, method, given, body);
    }
    definition->delegates = function.chain != NULL;
    return finish_code(builder, method, &function, inputs, body);
}

/* Fills in `definition`, and returns the METHOD's codes. */
static const sy_node *desugar_codes(const sy_surroundings *context, const sy_method_outline *method,
                                    sy_definition *definition) {
    sy_builder *builder = context->builder;
    sy_keyword *keywords = sy_builder_allocate(builder, method->keywords.count * sizeof *keywords);
    if (!keywords) return &sy_node_failed;
    *definition = (sy_definition){.keyword_count = method->keywords.count,
                                  .keywords = keywords,
                                  .gathers_keywords = method->gathered != NULL,
                                  .is_default = context->decorations.is_default,
                                  .is_proto = context->decorations.is_proto,
                                  .generator = context->decorations.generator,
                                  .staged = method->staged};
    sy_nodes codes = {0};
    sy_nodes_add(builder, &codes, body_code(context, method, definition));
    for (uint32_t i = 0; i < method->positional.count; i++) {
        const sy_node *fallback = method->positional.items[i].fallback;
        if (!fallback) continue;
        definition->optional_count++;
        sy_nodes_add(builder, &codes, default_code(context, method, fallback, i, 0));
    }
    for (uint32_t i = 0; i < method->keywords.count; i++) {
        const sy_parameter *keyword = &method->keywords.items[i];
        keywords[i] = (sy_keyword){.name = keyword->name->name, .is_required = !keyword->fallback};
        sy_nodes_add(
            builder, &codes,
            keyword->fallback && !builder->source->is_prelude
                ? default_code(context, method, keyword->fallback, method->positional.count, i)
                : &sy_node_absent);
    }
    return sy_node_of(builder, SY_NODE_BLOCK, method->position, codes);
}

/* ABSENT for a callee that is just a name: whether it is local is not known yet. */
static const sy_node *desugar_callee_type(const sy_surroundings *context, const sy_node *callee) {
    sy_builder *builder = context->builder;
    if (!callee || callee->kind == SY_NODE_NAME) return &sy_node_absent;
    sy_position at = callee->position;
    if (context->function)
        return sy_builder_fail(builder, at,
                               "the definition of a global method must be at top level, not in a "
                               "function; use @eval");
    if (callee->kind == SY_NODE_VALUE && callee->value.type == builder->thread->known->boolean)
        return sy_builder_reject(builder, "invalid function name", callee);
    switch (callee->kind) {
    case SY_NODE_DECLARE: return sy_desugar(context, callee->children[1]);
    case SY_NODE_CURLY:
        return SY_CALL_BUILTIN(builder, at, APPLY_TYPE,
                               sy_core_type(builder, at, builder->thread->known->type),
                               sy_desugar(context, callee));
    case SY_NODE_FIELD:
    case SY_NODE_BLOCK:
    case SY_NODE_WHERE:
    case SY_NODE_BASE:
    case SY_NODE_VALUE:
        return SY_CALL_NATIVE(builder, at, "dispatch_type", sy_desugar(context, callee));
    default: return sy_builder_reject(builder, "invalid function name", callee);
    }
}

static void add_types(const sy_surroundings *context, sy_nodes *types, sy_parameter_list list,
                      bool is_needed) {
    sy_builder *builder = context->builder;
    for (uint32_t i = 0; i < list.count; i++) {
        const sy_parameter *each = &list.items[i];
        sy_nodes_add(builder, types,
                     each->type && is_needed ? sy_desugar(context, each->type)
                                             : sy_core_type(builder, each->name->position,
                                                            builder->thread->known->any));
    }
}

static const sy_node *define_method(const sy_surroundings *context, sy_method_outline method) {
    sy_builder *builder = context->builder;
    sy_position at = method.position;
    if (context->decorations.name) method.name = context->decorations.name;
    if (sy_node_is_form(method.body, "generated") && method.body->count == 1)
        sy_outline_stage(context, &method);
    bind_keyword_variables(builder, &method);
    sy_definition *definition = sy_builder_allocate(builder, sizeof *definition);
    if (!definition) return &sy_node_failed;

    sy_surroundings signature = *context;
    signature.decorations = (sy_decorations){0};
    signature.in_loop = false;
    sy_nodes variables = {0}, types = {0};
    for (uint32_t i = 0; i < method.variables.count; i++, signature.where_depth++) {
        const sy_node *value;
        const sy_node *name =
            sy_desugar_type_variable(&signature, method.variables.items[i], &value);
        sy_nodes_add(builder, &variables, SY_NODE(builder, KEYWORD, at, name, value));
    }
    add_types(&signature, &types, method.positional, true);
    add_types(&signature, &types, method.keywords, !builder->source->is_prelude);

    bool is_named = method.callee && method.callee->kind == SY_NODE_NAME;
    const sy_node *parts[SY_METHOD_CODES + 1];
    parts[SY_METHOD_NAME] = is_named ? method.callee : &sy_node_absent;
    parts[SY_METHOD_CALLEE_TYPE] = desugar_callee_type(&signature, method.callee);
    parts[SY_METHOD_VARIABLES] = sy_node_of(builder, SY_NODE_BLOCK, at, variables);
    parts[SY_METHOD_TYPES] = sy_node_of(builder, SY_NODE_BLOCK, at, types);
    parts[SY_METHOD_CODES] = desugar_codes(context, &method, definition);
    sy_node model = {.kind = SY_NODE_METHOD, .position = at, .definition = definition};
    const sy_node *defined = sy_node_make(builder, &model, parts, SY_METHOD_CODES + 1);
    if (defined->has_label)
        return sy_builder_fail(builder, at, "a label cannot stand in a signature");
    if (!method.generator) return defined;
    sy_nodes steps = {0};
    defined = sy_core_hold(builder, &steps, defined);
    sy_nodes_add(builder, &steps, method.generator);
    return sy_core_after(builder, steps, defined);
}

/* For `f(a, rest... = default)`, the method `f(a) = f(a, default)`. It passes its keywords on. */
static sy_method_outline without_rest(sy_builder *builder, sy_method_outline method) {
    sy_position at = method.position;
    const sy_parameter *rest = &method.positional.items[--method.positional.count];
    sy_nodes arguments = {0};
    for (uint32_t i = 0; i < method.positional.count; i++)
        sy_nodes_add(builder, &arguments, method.positional.items[i].name);
    sy_nodes_add(builder, &arguments, rest->fallback);
    if (method.keywords.count || method.gathered) {
        method.gathered = sy_core_hidden(builder, at);
        sy_nodes_add(
            builder, &arguments,
            SY_NODE(builder, PARAMETERS, at, SY_NODE(builder, SPLAT, at, method.gathered)));
    }
    method.keywords.count = 0;
    method.return_type = NULL;
    method.body = sy_node_call(builder, method.self, arguments);
    return method;
}

const sy_node *sy_desugar_function(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_position at = node->position;
    if (node->children[1]->kind == SY_NODE_ABSENT) {
        const sy_node *name = node->children[0];
        if (name->kind == SY_NODE_FIELD) return sy_desugar(context, name);
        if (name->kind != SY_NODE_NAME) return sy_builder_fail(builder, at, "expected a name");
        return SY_NODE(builder, NEW_FUNCTION, at, name, &sy_node_absent);
    }
    sy_method_outline method = read_outline(builder, node);
    sy_parameter *last =
        method.positional.count ? &method.positional.items[method.positional.count - 1] : NULL;
    if (builder->failed || !last || !last->is_rest || !last->fallback)
        return define_method(context, method);
    sy_method_outline shorter = without_rest(builder, method);
    last->fallback = NULL;
    const sy_node *whole = define_method(context, method);
    return SY_NODE(builder, BLOCK, at, whole, define_method(context, shorter));
}
