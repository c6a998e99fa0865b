/*
 * From the parser's tree to an Expr with Julia's heads and arguments. Blocks get their
 * LineNumberNodes here; the prelude's get none, so that errors point only at a program's own lines.
 */
#include <string.h>

#include "engine/syntax/expand/expand.h"

__extension__ typedef unsigned __int128 uint128;

/* The kinds whose children are just their Expr's arguments. */
static const char *const plain_heads[SY_NODE_RENAME + 1] = {[SY_NODE_HOLE] = "$",
                                                            [SY_NODE_STRING] = "string",
                                                            [SY_NODE_PARAMETERS] = "parameters",
                                                            [SY_NODE_KEYWORD] = "kw",
                                                            [SY_NODE_SPLAT] = "...",
                                                            [SY_NODE_INDEX] = "ref",
                                                            [SY_NODE_CURLY] = "curly",
                                                            [SY_NODE_DECLARE] = "::",
                                                            [SY_NODE_WHERE] = "where",
                                                            [SY_NODE_COMPREHENSION] =
                                                                "comprehension",
                                                            [SY_NODE_CONST] = "const",
                                                            [SY_NODE_WHILE] = "while",
                                                            [SY_NODE_BREAK] = "break",
                                                            [SY_NODE_CONTINUE] = "continue",
                                                            [SY_NODE_ABSTRACT] = "abstract",
                                                            [SY_NODE_PRIMITIVE] = "primitive",
                                                            [SY_NODE_EXPORT] = "export",
                                                            [SY_NODE_RENAME] = "as"};

static sy_any with_item(sy_syntax *syntax, sy_any expr, sy_any item) {
    sy_expr_add(syntax, expr, item);
    return expr;
}

static sy_any with_node(sy_syntax *syntax, sy_any expr, const sy_node *node) {
    return with_item(syntax, expr, sy_node_to_expr(syntax, node));
}

static sy_any pair(sy_syntax *syntax, const char *head, const sy_node *left, const sy_node *right) {
    return with_node(syntax, with_node(syntax, sy_expr_start(syntax, head), left), right);
}

/* Adds the children from `first` on, with any PARAMETERS first, and KEYWORDs under that head. */
static sy_any with_list(sy_syntax *syntax, sy_any expr, const sy_node *node, uint32_t first,
                        const char *keyword_head) {
    const sy_node *parameters = sy_node_parameters(node);
    if (parameters) with_node(syntax, expr, parameters);
    for (uint32_t i = first; i < node->count - (parameters != NULL); i++) {
        const sy_node *child = node->children[i];
        if (child->kind == SY_NODE_KEYWORD) {
            sy_any keyword = pair(syntax, keyword_head, child->children[0], child->children[1]);
            sy_expr_set_origin(syntax, keyword, child);
            sy_expr_add(syntax, expr, keyword);
        } else if (child->kind != SY_NODE_ABSENT) {
            with_node(syntax, expr, child);
        }
    }
    return expr;
}

static sy_any list(sy_syntax *syntax, const char *head, const sy_node *node) {
    return with_list(syntax, sy_expr_start(syntax, head), node, 0, "=");
}

static sy_any with_line(sy_syntax *syntax, sy_any expr, uint32_t line) {
    if (syntax->builder->source->is_prelude) return expr;
    return with_item(syntax, expr, sy_line_node_make(syntax, line));
}

static sy_any with_statements(sy_syntax *syntax, sy_any expr, const sy_node *block) {
    bool is_short = block->flags & SY_NODE_SHORT;
    if (block->count == 0 && !is_short) with_line(syntax, expr, block->position.line);
    for (uint32_t i = 0; i < block->count; i++) {
        if (i > 0 || !is_short) with_line(syntax, expr, sy_node_first_line(block->children[i]));
        with_node(syntax, expr, block->children[i]);
    }
    sy_expr_set_origin(syntax, expr, block);
    return expr;
}

/* A block that starts with the line of the definition or condition that it belongs to. */
static sy_any body(sy_syntax *syntax, const sy_node *owner, const sy_node *node) {
    sy_any block = with_line(syntax, sy_expr_start(syntax, "block"), sy_node_first_line(owner));
    sy_expr_set_origin(syntax, block, owner);
    return node->kind == SY_NODE_BLOCK ? with_statements(syntax, block, node)
                                       : with_node(syntax, block, node);
}

static sy_any joined_symbol(sy_syntax *syntax, bool is_dotted, const char *text, const char *end) {
    sy_builder *builder = syntax->builder;
    sy_text joined = {.thread = builder->thread};
    sy_text_format(&joined, "%s%s%s", is_dotted ? "." : "", text, end);
    builder->failed |= joined.failed;
    return builder->failed ? SY_NO_VALUE : sy_syntax_symbol(syntax, joined.bytes);
}

static sy_any spelling(sy_syntax *syntax, const sy_node *name, bool is_dotted) {
    return is_dotted ? joined_symbol(syntax, true, name->name->text, "")
                     : sy_any_symbol(syntax->builder->thread, name->name);
}

static sy_any core_name(sy_syntax *syntax, sy_any name) {
    if (syntax->builder->failed) return SY_NO_VALUE;
    sy_any core = sy_syntax_check(syntax, sy_base_get(syntax->builder->thread, "Core"));
    return sy_global_ref_make(syntax, core.pointer, name.symbol);
}

/* An integer literal of 128 bits is the call of a macro on its text. */
static sy_any convert_value(sy_syntax *syntax, sy_any value) {
    sy_thread *thread = syntax->builder->thread;
    bool is_signed = value.type == thread->known->int128;
    if (!is_signed && value.type != thread->known->uint128) return value;
    uint128 bits;
    memcpy(&bits, value.pointer, sizeof bits);
    bool is_negative = is_signed && bits >> 127;
    if (is_negative) bits = -bits;
    char text[48], *end = text + sizeof text, *start = end;
    unsigned base = is_signed ? 10 : 16;
    for (; bits || (!is_signed && end - start < 32); bits /= base)
        *--start = "0123456789abcdef"[bits % base];
    if (!is_signed) *--start = 'x';
    if (!is_signed || is_negative) *--start = is_signed ? '-' : '0';
    sy_any items[] = {
        core_name(syntax, sy_syntax_symbol(syntax, is_signed ? "@int128_str" : "@uint128_str")),
        sy_any_nothing(thread),
        sy_syntax_check(syntax, sy_any_string(thread, start, (size_t)(end - start)))};
    return sy_expr_make(syntax, sy_syntax_symbol(syntax, "macrocall"), items, 3);
}

static bool is_head_operator(const sy_node *call) {
    const sy_node *callee = call->children[0];
    return call->kind == SY_NODE_CALL && (call->count == 2 || call->count == 3) &&
           sy_node_is_plain_list(call) &&
           (sy_node_is_name(callee, "<:") || sy_node_is_name(callee, ">:") ||
            sy_node_is_call(call, "-->", 2) || sy_node_is_call(call, "'", 1));
}

static sy_any start_macro_call(sy_syntax *syntax, const sy_node *call) {
    const sy_node *macro = call->children[0];
    sy_any expr = with_node(syntax, sy_expr_start(syntax, "macrocall"), macro);
    bool is_number = macro->kind == SY_NODE_BASE && strcmp(macro->name->text, "@big_str") == 0;
    if (is_number || syntax->builder->source->is_prelude)
        return with_item(syntax, expr, sy_any_nothing(syntax->builder->thread));
    return with_line(syntax, expr, call->position.line);
}

static sy_any convert_call(sy_syntax *syntax, const sy_node *call) {
    const sy_node *callee = call->children[0];
    uint32_t first = call->flags & SY_NODE_DO ? 2 : 1;
    sy_any expr;
    if (call->kind == SY_NODE_MACRO_CALL) {
        expr = with_list(syntax, start_macro_call(syntax, call), call, first, "=");
    } else if (call->kind == SY_NODE_BROADCAST && !(call->flags & SY_NODE_DOTTED)) {
        expr = with_node(syntax, sy_expr_start(syntax, "."), callee);
        sy_expr_add(syntax, expr,
                    with_list(syntax, sy_expr_start(syntax, "tuple"), call, first, "kw"));
    } else if (first == 1 && is_head_operator(call)) {
        expr = with_list(syntax, sy_expr_start(syntax, callee->name->text), call, first, "kw");
    } else {
        expr = with_item(syntax, sy_expr_start(syntax, "call"),
                         call->flags & SY_NODE_DOTTED ? spelling(syntax, callee, true)
                                                      : sy_node_to_expr(syntax, callee));
        with_list(syntax, expr, call, first, "kw");
    }
    if (first == 1) return expr;
    sy_expr_set_origin(syntax, expr, call);
    const sy_node *block = call->children[1];
    sy_any function = pair(syntax, "->", block->children[0], block->children[1]);
    sy_expr_set_origin(syntax, function, block);
    return with_item(syntax, with_item(syntax, sy_expr_start(syntax, "do"), expr), function);
}

static sy_any convert_comparison(sy_syntax *syntax, const sy_node *node) {
    sy_any expr = sy_expr_start(syntax, "comparison");
    for (uint32_t i = 0; i < node->count; i++) {
        const sy_node *child = node->children[i];
        sy_expr_add(syntax, expr,
                    i % 2 ? spelling(syntax, child, child->flags & SY_NODE_DOTTED)
                          : sy_node_to_expr(syntax, child));
    }
    return expr;
}

static sy_any convert_field(sy_syntax *syntax, const sy_node *node) {
    const sy_node *name = node->children[1];
    sy_any expr = with_node(syntax, sy_expr_start(syntax, "."), node->children[0]);
    sy_any field = sy_node_to_expr(syntax, name);
    bool is_quoted = field.type == syntax->builder->thread->known->string ||
                     (name->kind != SY_NODE_VALUE && name->kind != SY_NODE_STRING &&
                      name->kind != SY_NODE_QUOTE);
    return with_item(syntax, expr, is_quoted ? sy_quote_node_make(syntax, field) : field);
}

static sy_any convert_quote(sy_syntax *syntax, const sy_node *node) {
    sy_any quoted = sy_node_to_expr(syntax, node->children[0]);
    if (quoted.type == syntax->builder->thread->known->boolean) return quoted;
    if (quoted.type == syntax->expr || quoted.type == syntax->quote_node)
        return with_item(syntax, sy_expr_start(syntax, "quote"), quoted);
    return sy_quote_node_make(syntax, quoted);
}

/* `type` is NULL unless the array is typed. */
static sy_any convert_array(sy_syntax *syntax, const sy_node *type, const sy_node *node) {
    bool is_inner = node->flags & SY_NODE_INNER;
    const char *head = node->kind == SY_NODE_COMPREHENSION ? "typed_comprehension"
                       : node->number == 0                 ? "typed_hcat"
                       : node->number == 1 && node->count  ? "typed_vcat"
                                                           : "typed_ncat";
    if (!type) head += strlen("typed_");
    if (is_inner) head = node->number == 0 ? "row" : "nrow";
    sy_any expr = sy_expr_start(syntax, head);
    if (type) with_node(syntax, expr, type);
    if (strstr(head, "ncat") || strcmp(head, "nrow") == 0)
        sy_expr_add(syntax, expr, sy_any_integer(syntax->builder->thread, node->number));
    return with_list(syntax, expr, node, 0, "=");
}

/* Each later clause is a generator within the one before, under `flatten`. */
static sy_any convert_generator(sy_syntax *syntax, const sy_node *node) {
    sy_any element = sy_node_to_expr(syntax, node->children[0]);
    for (uint32_t i = node->count - 1; i >= 1; i--) {
        const sy_node *iterations = node->children[i]->children[0];
        const sy_node *condition = node->children[i]->children[1];
        element = with_item(syntax, sy_expr_start(syntax, "generator"), element);
        sy_any holder = element;
        if (condition->kind != SY_NODE_ABSENT) {
            holder = with_node(syntax, sy_expr_start(syntax, "filter"), condition);
            sy_expr_add(syntax, element, holder);
        }
        with_list(syntax, holder, iterations, 0, "=");
        if (i < node->count - 1)
            element = with_item(syntax, sy_expr_start(syntax, "flatten"), element);
    }
    return element;
}

static sy_any convert_iteration(sy_syntax *syntax, const sy_node *node) {
    sy_any target = sy_node_to_expr(syntax, node->children[0]);
    if (node->flags & SY_NODE_OUTER)
        target = with_item(syntax, sy_expr_start(syntax, "outer"), target);
    return with_node(syntax, with_item(syntax, sy_expr_start(syntax, "="), target),
                     node->children[1]);
}

/* `for` and `let`: one plain binding needs no block. */
static sy_any convert_bindings(sy_syntax *syntax, const char *head, const sy_node *node) {
    const sy_node *bindings = node->children[0];
    sy_node_kind only = bindings->count == 1 ? bindings->children[0]->kind : SY_NODE_ABSENT;
    bool is_plain = only == SY_NODE_ITERATION || only == SY_NODE_ASSIGN || only == SY_NODE_NAME ||
                    only == SY_NODE_DECLARE || only == SY_NODE_FUNCTION;
    sy_any first =
        is_plain ? sy_node_to_expr(syntax, bindings->children[0]) : list(syntax, "block", bindings);
    return with_node(syntax, with_item(syntax, sy_expr_start(syntax, head), first),
                     node->children[1]);
}

static sy_any convert_if(sy_syntax *syntax, const sy_node *node) {
    sy_any whole = pair(syntax, "if", node->children[0], node->children[1]), last = whole;
    uint32_t next = 2;
    for (; next + 1 < node->count; next += 2) {
        const sy_node *condition = node->children[next];
        sy_any branch =
            with_item(syntax, sy_expr_start(syntax, "elseif"), body(syntax, condition, condition));
        sy_expr_add(syntax, last, with_node(syntax, branch, node->children[next + 1]));
        last = branch;
    }
    if (next < node->count) with_node(syntax, last, node->children[next]);
    return whole;
}

static sy_any convert_try(sy_syntax *syntax, const sy_node *node) {
    static const uint32_t order[] = {0, 1, 2, 4, 3};
    uint32_t count = node->children[3]->kind != SY_NODE_ABSENT   ? 5
                     : node->children[4]->kind != SY_NODE_ABSENT ? 4
                                                                 : 3;
    sy_any expr = sy_expr_start(syntax, "try");
    for (uint32_t i = 0; i < count; i++) {
        const sy_node *part = node->children[order[i]];
        sy_expr_add(syntax, expr,
                    part->kind == SY_NODE_ABSENT ? sy_any_bool(syntax->builder->thread, false)
                                                 : sy_node_to_expr(syntax, part));
    }
    return expr;
}

static sy_any convert_definition(sy_syntax *syntax, const char *head, const sy_node *node) {
    sy_any expr = with_node(syntax, sy_expr_start(syntax, head), node->children[0]);
    if (node->count == 1 || node->children[1]->kind == SY_NODE_ABSENT) return expr;
    return with_item(syntax, expr, body(syntax, node, node->children[1]));
}

static sy_any start_with_flag(sy_syntax *syntax, const char *head, bool flag) {
    return with_item(syntax, sy_expr_start(syntax, head),
                     sy_any_bool(syntax->builder->thread, flag));
}

static sy_any convert_import(sy_syntax *syntax, const char *head, const sy_node *node) {
    if (node->children[0]->kind == SY_NODE_ABSENT) return list(syntax, head, node);
    return with_item(syntax, sy_expr_start(syntax, head), list(syntax, ":", node));
}

static sy_any convert_path(sy_syntax *syntax, const sy_node *node) {
    sy_any expr = sy_expr_start(syntax, ".");
    for (uint32_t i = 0; i < node->number; i++)
        sy_expr_add(syntax, expr, sy_syntax_symbol(syntax, "."));
    for (uint32_t i = 0; i < node->count; i++) {
        const sy_node *name = node->children[i];
        sy_expr_add(syntax, expr,
                    name->kind == SY_NODE_NAME ? spelling(syntax, name, false)
                                               : sy_node_to_expr(syntax, name));
    }
    return expr;
}

static sy_any convert_update(sy_syntax *syntax, const sy_node *node) {
    sy_any head =
        joined_symbol(syntax, node->flags & SY_NODE_DOTTED, node->children[2]->name->text, "=");
    if (!head.type) return head;
    return pair(syntax, head.symbol->text, node->children[0], node->children[1]);
}

static sy_any convert(sy_syntax *syntax, const sy_node *node) {
    sy_thread *thread = syntax->builder->thread;
    bool is_dotted = node->flags & SY_NODE_DOTTED, is_short = node->flags & SY_NODE_SHORT;
    switch (node->kind) {
    case SY_NODE_NAME:
        if (!is_dotted) return spelling(syntax, node, false);
        return with_item(syntax, sy_expr_start(syntax, "."), spelling(syntax, node, false));
    case SY_NODE_BASE:
        if (node->name->text[0] == '@') return core_name(syntax, spelling(syntax, node, false));
        return sy_global_ref_make(syntax, thread->engine->base, node->name);
    case SY_NODE_VALUE: return convert_value(syntax, node->value);
    case SY_NODE_QUOTE: return convert_quote(syntax, node);
    case SY_NODE_FORM:
        return sy_node_is_form(node, "macro") ? convert_definition(syntax, "macro", node)
                                              : list(syntax, node->name->text, node);
    case SY_NODE_CALL:
    case SY_NODE_BROADCAST:
    case SY_NODE_MACRO_CALL: return convert_call(syntax, node);
    case SY_NODE_COMPARISON: return convert_comparison(syntax, node);
    case SY_NODE_FIELD: return convert_field(syntax, node);
    case SY_NODE_CURLY:
    case SY_NODE_WHERE:
    case SY_NODE_INDEX: {
        bool is_index = node->kind == SY_NODE_INDEX;
        sy_any expr = sy_expr_start(syntax, plain_heads[node->kind]);
        return with_list(syntax, with_node(syntax, expr, node->children[0]), node, 1,
                         is_index ? "kw" : "=");
    }
    case SY_NODE_TUPLE: return list(syntax, "tuple", node);
    case SY_NODE_BRACES: return list(syntax, "braces", node);
    case SY_NODE_VECTOR: return list(syntax, "vect", node);
    case SY_NODE_CONCATENATION: return convert_array(syntax, NULL, node);
    case SY_NODE_TYPED_ARRAY: return convert_array(syntax, node->children[0], node->children[1]);
    case SY_NODE_GENERATOR: return convert_generator(syntax, node);
    case SY_NODE_ITERATION: return convert_iteration(syntax, node);
    case SY_NODE_ASSIGN: return list(syntax, is_dotted ? ".=" : "=", node);
    case SY_NODE_UPDATE: return convert_update(syntax, node);
    case SY_NODE_GLOBAL:
    case SY_NODE_LOCAL: {
        const sy_node *subject = node->children[0];
        if (node->kind == SY_NODE_GLOBAL && subject->kind == SY_NODE_CONST)
            return with_item(syntax, sy_expr_start(syntax, "const"),
                             list(syntax, "global", subject));
        return list(syntax, node->kind == SY_NODE_GLOBAL ? "global" : "local",
                    subject->kind == SY_NODE_TUPLE && subject->count ? subject : node);
    }
    case SY_NODE_BLOCK: return with_statements(syntax, sy_expr_start(syntax, "block"), node);
    case SY_NODE_AND: return list(syntax, is_dotted ? ".&&" : "&&", node);
    case SY_NODE_OR: return list(syntax, is_dotted ? ".||" : "||", node);
    case SY_NODE_IF: return convert_if(syntax, node);
    case SY_NODE_FOR: return convert_bindings(syntax, "for", node);
    case SY_NODE_LET: return convert_bindings(syntax, "let", node);
    case SY_NODE_TRY: return convert_try(syntax, node);
    case SY_NODE_RETURN:
        if (node->children[0]->kind != SY_NODE_ABSENT) return list(syntax, "return", node);
        return with_item(syntax, sy_expr_start(syntax, "return"), sy_any_nothing(thread));
    case SY_NODE_FUNCTION: return convert_definition(syntax, is_short ? "=" : "function", node);
    case SY_NODE_LAMBDA: return convert_definition(syntax, is_short ? "->" : "function", node);
    case SY_NODE_STRUCT:
        return with_list(syntax, start_with_flag(syntax, "struct", node->flags & SY_NODE_MUTABLE),
                         node, 0, "=");
    case SY_NODE_MODULE: {
        sy_any expr = start_with_flag(syntax, "module", !(node->flags & SY_NODE_BARE));
        with_node(syntax, expr, node->children[0]);
        return with_item(syntax, expr, body(syntax, node, node->children[1]));
    }
    case SY_NODE_IMPORT: return convert_import(syntax, "import", node);
    case SY_NODE_USING: return convert_import(syntax, "using", node);
    case SY_NODE_PATH: return convert_path(syntax, node);
    case SY_NODE_MACRO: {
        const sy_node *name =
            sy_node_joined_name(syntax->builder, node->position, "@", node->name->text);
        sy_any call = with_node(syntax, sy_expr_start(syntax, "macrocall"), name);
        return with_list(syntax, with_item(syntax, call, sy_any_nothing(thread)), node, 0, "=");
    }
    default:
        /* A message may quote a tree that lowering has begun on, with nodes that no syntax gives.
         */
        if (node->kind >= sizeof plain_heads / sizeof *plain_heads || !plain_heads[node->kind])
            return sy_syntax_symbol(syntax, "…");
        return with_list(syntax, sy_expr_start(syntax, plain_heads[node->kind]), node, 0, "kw");
    }
}

sy_any sy_node_to_expr(sy_syntax *syntax, const sy_node *node) {
    if (!sy_builder_descend(syntax->builder)) return SY_NO_VALUE;
    sy_any value = convert(syntax, node);
    sy_expr_set_origin(syntax, value, node);
    return syntax->builder->failed ? SY_NO_VALUE : value;
}
