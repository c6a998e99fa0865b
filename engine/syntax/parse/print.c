/*
 * Each function takes the precedence of the operator around its node, and adds
 * parentheses unless the node binds more tightly. Constructs that hold
 * statements, which Julia prints with line markers, are abbreviated.
 */
#include "engine/syntax/parse/print.h"

#include <inttypes.h>
#include <string.h>

#include "engine/syntax/parse/literal.h"

typedef struct {
    sy_builder *builder;
    sy_text text;
} printer;

static void print(printer *out, const sy_node *node, sy_precedence around);

static void put(printer *out, const char *text) {
    sy_text_add(&out->text, text);
}

static sy_operator operator_of(const sy_node *node) {
    if (node->kind != SY_NODE_NAME) return (sy_operator){0};
    if (sy_node_is_name(node, "in") || sy_node_is_name(node, "isa"))
        return (sy_operator){1, SY_PRECEDENCE_COMPARISON, 0};
    if (sy_node_is_name(node, ":")) return (sy_operator){1, SY_PRECEDENCE_RANGE, 0};
    return sy_operator_match(node->name->text, (size_t)node->name->length);
}

static void print_list(printer *out, const sy_node *node, uint32_t first, const char *separator,
                       sy_precedence around) {
    for (uint32_t i = first; i < node->count; i++) {
        if (i > first && node->children[i]->kind != SY_NODE_PARAMETERS) put(out, separator);
        print(out, node->children[i], around);
    }
}

static void print_enclosed(printer *out, const sy_node *node, uint32_t first, const char *opener,
                           const char *closer) {
    put(out, opener);
    print_list(out, node, first, ", ", SY_PRECEDENCE_NONE);
    put(out, closer);
}

/* What a call, index or field is taken of. */
static void print_head(printer *out, const sy_node *node) {
    bool is_bare = node->kind == SY_NODE_FIELD || node->kind == SY_NODE_CURLY ||
                   (node->kind == SY_NODE_NAME && !operator_of(node).length);
    if (!is_bare) put(out, "(");
    print(out, node, SY_PRECEDENCE_NONE);
    if (!is_bare) put(out, ")");
}

static bool is_negative_number(const printer *out, const sy_node *node) {
    const sy_known_types *known = out->builder->thread->known;
    return node->kind == SY_NODE_VALUE && node->value.integer < 0 &&
           (node->value.type == known->int64 || node->value.type == known->float64);
}

static bool is_prefix_call(const sy_node *node) {
    return node->kind == SY_NODE_CALL && node->count == 2 &&
           (operator_of(node->children[0]).flags & SY_OPERATOR_PREFIX);
}

/* The children from `first` on, with an operator between them. */
static void print_infix(printer *out, const sy_node *node, uint32_t first, const char *dot,
                        const char *name, sy_precedence precedence, sy_precedence around) {
    bool is_tight = strcmp(name, ":") == 0 || strcmp(name, "::") == 0;
    if (precedence <= around) put(out, "(");
    for (uint32_t i = first; i < node->count; i++) {
        const sy_node *operand = node->children[i];
        if (i > first) sy_text_format(&out->text, is_tight ? "%s%s" : " %s%s ", dot, name);
        bool is_signed_base = precedence == SY_PRECEDENCE_POWER && i == first &&
                              (is_negative_number(out, operand) || is_prefix_call(operand));
        if (is_signed_base)
            print_head(out, operand);
        else
            print(out, operand, precedence);
    }
    if (precedence <= around) put(out, ")");
}

static void print_call(printer *out, const sy_node *call, sy_precedence around) {
    const sy_node *function = call->children[0];
    const char *dot = call->kind == SY_NODE_BROADCAST ? "." : "";
    sy_operator spelled = sy_node_is_plain_list(call) ? operator_of(function) : (sy_operator){0};
    bool takes_many = (spelled.flags & SY_OPERATOR_GATHERS) || sy_node_is_call(call, ":", 3);
    if (sy_node_is_call(call, "'", 1)) {
        print_head(out, call->children[1]);
        put(out, "'");
    } else if (sy_node_is_call(call, "*", 2) &&
               sy_literal_is_number(out->builder, call->children[1]) &&
               call->children[2]->kind == SY_NODE_NAME) {
        if (around >= SY_PRECEDENCE_PRODUCT) put(out, "(");
        print_list(out, call, 1, "", SY_PRECEDENCE_NONE);
        if (around >= SY_PRECEDENCE_PRODUCT) put(out, ")");
    } else if (call->count == 2 && (spelled.flags & SY_OPERATOR_PREFIX)) {
        const sy_node *operand = call->children[1];
        sy_text_format(&out->text, "%s%s", dot, function->name->text);
        if (operand->count > 0 && spelled.precedence != SY_PRECEDENCE_COMPARISON)
            print_enclosed(out, call, 1, "(", ")");
        else
            print(out, operand, SY_PRECEDENCE_POWER);
    } else if (spelled.precedence && (call->count == 3 || (call->count > 3 && takes_many))) {
        print_infix(out, call, 1, dot, function->name->text, spelled.precedence, around);
    } else {
        print_head(out, function);
        put(out, dot);
        print_enclosed(out, call, 1, "(", ")");
    }
}

static void print_string_text(printer *out, const sy_string *string) {
    static const char special[] = "\"\\$\n\t\r", letters[] = "\"\\$ntr";
    for (int64_t i = 0; i < string->length; i++) {
        const char *found = string->text[i] ? strchr(special, string->text[i]) : NULL;
        if (found)
            sy_text_format(&out->text, "\\%c", letters[found - special]);
        else if ((uint8_t)string->text[i] < ' ')
            sy_text_format(&out->text, "\\x%02x", string->text[i]);
        else
            sy_text_append(&out->text, &string->text[i], 1);
    }
}

static bool is_string(const printer *out, const sy_node *node) {
    return node->kind == SY_NODE_VALUE && node->value.type == out->builder->thread->known->string;
}

static void print_string(printer *out, const sy_node *const *parts, uint32_t count) {
    put(out, "\"");
    for (uint32_t i = 0; i < count; i++) {
        if (is_string(out, parts[i])) {
            print_string_text(out, parts[i]->value.string);
            continue;
        }
        put(out, "$(");
        print(out, parts[i], SY_PRECEDENCE_NONE);
        put(out, ")");
    }
    put(out, "\"");
}

/* The commonest literals are printed here, which spares loading the prelude's `repr`. */
static void print_value(printer *out, const sy_node *node) {
    const sy_known_types *known = out->builder->thread->known;
    if (node->value.type == known->int64)
        sy_text_format(&out->text, "%" PRId64, node->value.integer);
    else if (node->value.type == known->boolean)
        put(out, node->value.bits ? "true" : "false");
    else if (is_string(out, node))
        print_string(out, &node, 1);
    else
        sy_text_value(&out->text, node->value);
}

static void print_concatenation(printer *out, const sy_node *node) {
    if (!(node->flags & SY_NODE_INNER)) put(out, "[");
    for (uint32_t i = 0; i < node->count; i++) {
        print(out, node->children[i], SY_PRECEDENCE_NONE);
        bool is_last = i + 1 == node->count;
        for (uint32_t j = 0; j < node->number && (!is_last || i == 0); j++)
            put(out, ";");
        if (!is_last) put(out, " ");
    }
    if (!(node->flags & SY_NODE_INNER)) put(out, "]");
}

static void print_generator(printer *out, const sy_node *node, const char *opener,
                            const char *closer) {
    put(out, opener);
    print(out, node->children[0], SY_PRECEDENCE_NONE);
    for (uint32_t i = 1; i < node->count; i++) {
        const sy_node *clause = node->children[i];
        print_enclosed(out, clause->children[0], 0, " for ", "");
        if (clause->children[1]->kind == SY_NODE_ABSENT) continue;
        put(out, " if ");
        print(out, clause->children[1], SY_PRECEDENCE_NONE);
    }
    put(out, closer);
}

static void print_macro(printer *out, const sy_node *node) {
    const char *name = node->name->text;
    int stem = (int)node->name->length - (int)strlen("_str");
    if (stem > 0 && strcmp(name + stem, "_str") == 0) {
        sy_text_format(&out->text, "%.*s", stem, name);
        print_list(out, node, 0, "", SY_PRECEDENCE_NONE);
    } else {
        sy_text_format(&out->text, "@%s", name);
        print_enclosed(out, node, 0, "(", ")");
    }
}

static void print_if(printer *out, const sy_node *node) {
    for (uint32_t i = 0; i < node->count; i++) {
        put(out, i % 2                 ? "\n    "
                 : i == 0              ? "if "
                 : i + 1 < node->count ? "\nelseif "
                                       : "\nelse\n    ");
        print(out, node->children[i], SY_PRECEDENCE_NONE);
    }
    put(out, "\nend");
}

static void print_where(printer *out, const sy_node *node, sy_precedence around) {
    if (around) put(out, "(");
    print(out, node->children[0], SY_PRECEDENCE_NONE);
    print_enclosed(out, node, 1, node->count == 2 ? " where " : " where {",
                   node->count == 2 ? "" : "}");
    if (around) put(out, ")");
}

static void print_update(printer *out, const sy_node *node, const char *dot) {
    print(out, node->children[0], SY_PRECEDENCE_ASSIGNMENT);
    sy_text_format(&out->text, " %s%s= ", dot, node->children[2]->name->text);
    print(out, node->children[1], SY_PRECEDENCE_ASSIGNMENT);
}

static void print(printer *out, const sy_node *node, sy_precedence around) {
    if (out->text.failed || !sy_builder_descend(out->builder)) return;
    const char *dot = node->flags & SY_NODE_DOTTED ? "." : "";
    switch (node->kind) {
    case SY_NODE_ABSENT: break;
    case SY_NODE_NAME:
    case SY_NODE_BASE: sy_text_format(&out->text, "%s%s", dot, node->name->text); break;
    case SY_NODE_VALUE: print_value(out, node); break;
    case SY_NODE_STRING: print_string(out, node->children, node->count); break;
    case SY_NODE_QUOTE:
        put(out, ":");
        print_head(out, node->children[0]);
        break;
    case SY_NODE_CALL:
    case SY_NODE_BROADCAST: print_call(out, node, around); break;
    case SY_NODE_PARAMETERS: print_enclosed(out, node, 0, "; ", ""); break;
    case SY_NODE_KEYWORD:
    case SY_NODE_ITERATION: print_list(out, node, 0, " = ", SY_PRECEDENCE_NONE); break;
    case SY_NODE_SPLAT:
        print(out, node->children[0], SY_PRECEDENCE_NONE);
        put(out, "...");
        break;
    case SY_NODE_COMPARISON:
        if (around >= SY_PRECEDENCE_COMPARISON) put(out, "(");
        print_list(out, node, 0, " ", SY_PRECEDENCE_COMPARISON);
        if (around >= SY_PRECEDENCE_COMPARISON) put(out, ")");
        break;
    case SY_NODE_FIELD:
        print_head(out, node->children[0]);
        put(out, operator_of(node->children[1]).length ? ".:" : ".");
        print(out, node->children[1], SY_PRECEDENCE_NONE);
        break;
    case SY_NODE_INDEX:
        print_head(out, node->children[0]);
        print_enclosed(out, node, 1, "[", "]");
        break;
    case SY_NODE_CURLY:
        print_head(out, node->children[0]);
        print_enclosed(out, node, 1, "{", "}");
        break;
    case SY_NODE_TUPLE:
        print_enclosed(out, node, 0, "(",
                       node->count == 1 && !sy_node_parameters(node) ? ",)" : ")");
        break;
    case SY_NODE_VECTOR: print_enclosed(out, node, 0, "[", "]"); break;
    case SY_NODE_CONCATENATION: print_concatenation(out, node); break;
    case SY_NODE_TYPED_ARRAY: print_list(out, node, 0, "", SY_PRECEDENCE_NONE); break;
    case SY_NODE_COMPREHENSION: print_generator(out, node->children[0], "[", "]"); break;
    case SY_NODE_GENERATOR: print_generator(out, node, "(", ")"); break;
    case SY_NODE_DECLARE:
        print_infix(out, node, 0, "", "::", SY_PRECEDENCE_DECLARATION, around);
        break;
    case SY_NODE_ASSIGN:
        print_infix(out, node, 0, dot, "=", SY_PRECEDENCE_ASSIGNMENT, around);
        break;
    case SY_NODE_AND: print_infix(out, node, 0, dot, "&&", SY_PRECEDENCE_AND, around); break;
    case SY_NODE_OR: print_infix(out, node, 0, dot, "||", SY_PRECEDENCE_OR, around); break;
    case SY_NODE_UPDATE: print_update(out, node, dot); break;
    case SY_NODE_WHERE: print_where(out, node, around); break;
    case SY_NODE_MACRO: print_macro(out, node); break;
    case SY_NODE_IF: print_if(out, node); break;
    case SY_NODE_BLOCK: print_list(out, node, 0, "; ", SY_PRECEDENCE_NONE); break;
    case SY_NODE_LAMBDA:
        print_infix(out, node, 0, "", "->", SY_PRECEDENCE_ASSIGNMENT, around);
        break;
    default: put(out, "..."); break;
    }
}

const sy_node *sy_node_print(sy_builder *builder, const sy_node *node) {
    printer out = {builder, {.thread = builder->thread}};
    print(&out, node, SY_PRECEDENCE_NONE);
    return sy_node_text(builder, node->position, &out.text);
}
