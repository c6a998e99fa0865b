/* Making and inspecting syntax trees. */
#include "engine/syntax/parse/tree.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "engine/syntax/parse/limits.h"

static const sy_node *const failed_children[] = {&sy_node_failed, &sy_node_failed, &sy_node_failed,
                                                 &sy_node_failed, &sy_node_failed};
const sy_node sy_node_failed = {.kind = SY_NODE_FAILED, .children = failed_children};
const sy_node sy_node_absent = {.kind = SY_NODE_ABSENT};

sy_position sy_builder_site(const sy_builder *builder, sy_position position) {
    uint16_t number = sy_position_expansion(position);
    return number ? builder->expansions[number - 1].site : position;
}

const sy_node *sy_builder_blame(sy_builder *builder, sy_position position) {
    builder->failed = true;
    sy_thread *thread = builder->thread;
    sy_quiet quiet = sy_quiet_begin(thread);
    sy_code *code = sy_heap_allocate(thread, sizeof *code + sizeof(sy_statement));
    const sy_symbol *name = sy_symbol_make(thread, "top-level scope", strlen("top-level scope"));
    sy_quiet_end(thread, quiet);
    if (!code || !name) return &sy_node_failed;
    sy_statement *statement = (sy_statement *)(code + 1);
    *statement = (sy_statement){.expansion = sy_position_expansion(position),
                                .position = sy_builder_site(builder, position)};
    *code = (sy_code){.name = name,
                      .source = builder->source,
                      .statements = statement,
                      .expansions = builder->expansions};
    sy_trace_add(thread, &(sy_place){code, 0, NULL});
    return &sy_node_failed;
}

const sy_node *sy_builder_fail(sy_builder *builder, sy_position position, const char *format, ...) {
    if (builder->failed) return &sy_node_failed;
    builder->failed = true;
    char message[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (builder->is_data)
        sy_throw_message(builder->thread, "ErrorException", "syntax: %s", message);
    else
        sy_throw_syntax(builder->thread, builder->source, sy_builder_site(builder, position), "%s",
                        message);
    return builder->is_data || sy_position_expansion(position) ? sy_builder_blame(builder, position)
                                                               : &sy_node_failed;
}

const sy_node *sy_builder_refuse(sy_builder *builder, sy_position position, const char *construct) {
    return sy_builder_fail(builder, position, "%s is outside the supported subset of Julia",
                           construct);
}

const char *sy_builder_print(sy_builder *builder, const sy_node *code) {
    const char *text = builder->failed ? NULL : builder->print(builder, code);
    return text ? text : "";
}

const sy_node *sy_builder_reject(sy_builder *builder, const char *complaint, const sy_node *code) {
    return sy_builder_fail(builder, code->position, "%s \"%s\"", complaint,
                           sy_builder_print(builder, code));
}

bool sy_builder_descend(sy_builder *builder) {
    if (!builder->failed && !sy_thread_check_stack(builder->thread)) builder->failed = true;
    return !builder->failed;
}

void *sy_builder_allocate(sy_builder *builder, size_t size) {
    if (builder->failed) return NULL;
    void *block = sy_heap_allocate(builder->thread, size ? size : 1);
    builder->failed = !block;
    return block;
}

/* The capacity is implied: the least power of two that holds `count`, and at least four. */
void *sy_builder_grow(sy_builder *builder, void *items, uint32_t count, size_t item_size) {
    bool is_full = count == 0 || (count >= 4 && (count & (count - 1)) == 0);
    if (!is_full) return items;
    void *larger = sy_builder_allocate(builder, (count ? 2 * (size_t)count : 4) * item_size);
    if (larger && count) memcpy(larger, items, count * item_size);
    return larger;
}

const sy_symbol *sy_builder_symbol(sy_builder *builder, const char *text, size_t length) {
    if (builder->failed) return NULL;
    const sy_symbol *symbol = sy_symbol_make(builder->thread, text, length);
    builder->failed = !symbol;
    return symbol;
}

void sy_nodes_add(sy_builder *builder, sy_nodes *list, const sy_node *node) {
    const sy_node **items = sy_builder_grow(builder, list->items, list->count, sizeof *items);
    if (!items) return;
    list->items = items;
    items[list->count++] = node;
}

void sy_nodes_add_all(sy_builder *builder, sy_nodes *list, sy_nodes more) {
    for (uint32_t i = 0; i < more.count; i++)
        sy_nodes_add(builder, list, more.items[i]);
}

void sy_nodes_add_children(sy_builder *builder, sy_nodes *list, const sy_node *node,
                           uint32_t first) {
    for (uint32_t i = first; i < node->count; i++)
        sy_nodes_add(builder, list, node->children[i]);
}

const sy_node *sy_node_make(sy_builder *builder, const sy_node *model,
                            const sy_node *const *children, uint32_t count) {
    if (builder->failed) return &sy_node_failed;
    builder->node_count += 1 + count;
    if (builder->node_count >
        SY_EXPANSION_LIMIT * (builder->source->length + builder->data_size + 4096))
        return sy_builder_fail(builder, model->position,
                               "this statement expands to more than %d times the size of its "
                               "source, which is the limit",
                               SY_EXPANSION_LIMIT);
    sy_node *node = sy_builder_allocate(builder, sizeof *node + count * sizeof *children);
    if (!node) return &sy_node_failed;
    const sy_node **copy = (const sy_node **)(node + 1);
    *node = *model;
    node->count = count;
    node->children = count ? copy : NULL;
    node->height = 0;
    node->assigns = node->kind == SY_NODE_ASSIGN && count && children[0]->kind != SY_NODE_TEMPORARY;
    node->expands = node->kind == SY_NODE_MACRO_CALL || node->kind == SY_NODE_DATUM ||
                    (node->kind == SY_NODE_QUOTE && children[0]->kind != SY_NODE_NAME &&
                     children[0]->kind != SY_NODE_VALUE);
    node->has_label = node->kind == SY_NODE_LABEL;
    bool is_lowered_later = node->kind == SY_NODE_MODULE || sy_node_is_form(node, "toplevel");
    for (uint32_t i = 0; i < count; i++) {
        copy[i] = children[i];
        node->expands |= copy[i]->expands && !is_lowered_later;
        node->has_label |= copy[i]->has_label && node->kind != SY_NODE_CODE;
        node->assigns |= copy[i]->assigns;
        if (copy[i]->height >= node->height)
            node->height = copy[i]->height + (copy[i]->height < UINT16_MAX);
    }
    return node;
}

const sy_node *sy_node_of(sy_builder *builder, sy_node_kind kind, sy_position position,
                          sy_nodes children) {
    return sy_node_make(builder, &(sy_node){.kind = kind, .position = position}, children.items,
                        children.count);
}

const sy_node *sy_node_with_kind(sy_builder *builder, const sy_node *node, sy_node_kind kind) {
    sy_node model = *node;
    model.kind = kind;
    return sy_node_make(builder, &model, node->children, node->count);
}

const sy_node *sy_node_with_flags(sy_builder *builder, const sy_node *node, unsigned flags) {
    if ((node->flags & flags) == flags) return node;
    sy_node model = *node;
    model.flags |= flags;
    return sy_node_make(builder, &model, node->children, node->count);
}

const sy_node *sy_node_with_child(sy_builder *builder, const sy_node *node, uint32_t index,
                                  const sy_node *child) {
    sy_nodes children = {0};
    for (uint32_t i = 0; i < node->count; i++)
        sy_nodes_add(builder, &children, i == index ? child : node->children[i]);
    return sy_node_make(builder, node, children.items, children.count);
}

const sy_node *sy_node_as_keyword(sy_builder *builder, const sy_node *node) {
    bool is_assignment = node->kind == SY_NODE_ASSIGN && !(node->flags & SY_NODE_DOTTED);
    return is_assignment ? sy_node_with_kind(builder, node, SY_NODE_KEYWORD) : node;
}

const sy_node *sy_node_as_parameters(sy_builder *builder, const sy_node *head) {
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    if (head->kind == SY_NODE_TUPLE) return head;
    if (head->kind == SY_NODE_WHERE ||
        (head->kind == SY_NODE_DECLARE && head->children[0]->kind == SY_NODE_TUPLE))
        return sy_node_with_child(builder, head, 0,
                                  sy_node_as_parameters(builder, head->children[0]));
    if (head->kind != SY_NODE_BLOCK || head->count == 0)
        return SY_NODE(builder, TUPLE, head->position, sy_node_as_keyword(builder, head));
    /* `(x; y = 1)` was read as a block. */
    sy_nodes keywords = {0};
    for (uint32_t i = 1; i < head->count; i++)
        sy_nodes_add(builder, &keywords, sy_node_as_keyword(builder, head->children[i]));
    return SY_NODE(builder, TUPLE, head->position, sy_node_as_keyword(builder, head->children[0]),
                   sy_node_of(builder, SY_NODE_PARAMETERS, head->position, keywords));
}

const sy_node *sy_node_undotted(sy_builder *builder, const sy_node *name) {
    sy_node model = *name;
    model.flags &= (uint16_t)~SY_NODE_DOTTED;
    return sy_node_make(builder, &model, NULL, 0);
}

const sy_node *sy_node_map(sy_builder *builder, const sy_node *node, sy_node_change *change,
                           void *context) {
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    const sy_node **changed = NULL;
    for (uint32_t i = 0; i < node->count; i++) {
        const sy_node *child = change(context, node->children[i]);
        if (!changed && child != node->children[i]) {
            changed = sy_builder_allocate(builder, node->count * sizeof *changed);
            if (!changed) return &sy_node_failed;
            memcpy(changed, node->children, i * sizeof *changed);
        }
        if (changed) changed[i] = child;
    }
    return changed ? sy_node_make(builder, node, changed, node->count) : node;
}

const sy_node *sy_node_symbol(sy_builder *builder, sy_position position, const sy_symbol *name) {
    sy_node model = {.kind = SY_NODE_NAME, .position = position, .name = name};
    return sy_node_make(builder, &model, NULL, 0);
}

const sy_node *sy_node_name(sy_builder *builder, sy_position position, const char *text) {
    return sy_node_symbol(builder, position, sy_builder_symbol(builder, text, strlen(text)));
}

const sy_node *sy_node_base(sy_builder *builder, sy_position position, const char *text) {
    const sy_symbol *name = sy_builder_symbol(builder, text, strlen(text));
    sy_node model = {.kind = SY_NODE_BASE, .position = position, .name = name};
    return sy_node_make(builder, &model, NULL, 0);
}

const sy_node *sy_node_form(sy_builder *builder, sy_position position, const char *head,
                            sy_nodes children) {
    const sy_symbol *name = sy_builder_symbol(builder, head, strlen(head));
    sy_node model = {.kind = SY_NODE_FORM, .position = position, .name = name};
    return sy_node_make(builder, &model, children.items, children.count);
}

const sy_node *sy_node_joined_name(sy_builder *builder, sy_position position, const char *prefix,
                                   const char *suffix) {
    if (builder->failed) return &sy_node_failed;
    sy_text text = {.thread = builder->thread};
    sy_text_format(&text, "%s%s", prefix, suffix);
    builder->failed = text.failed;
    return sy_node_symbol(builder, position, sy_builder_symbol(builder, text.bytes, text.length));
}

const sy_node *sy_node_text(sy_builder *builder, sy_position position, sy_text *text) {
    return builder->failed ? &sy_node_failed
                           : sy_node_value(builder, position, sy_text_finish(text));
}

const sy_node *sy_node_value(sy_builder *builder, sy_position position, sy_any value) {
    if (!value.type) builder->failed = true;
    sy_node model = {.kind = SY_NODE_VALUE, .position = position, .value = value};
    return sy_node_make(builder, &model, NULL, 0);
}

const sy_node *sy_node_call(sy_builder *builder, const sy_node *function, sy_nodes arguments) {
    bool is_dotted = function->kind == SY_NODE_NAME && (function->flags & SY_NODE_DOTTED);
    sy_nodes children = {0};
    sy_nodes_add(builder, &children, is_dotted ? sy_node_undotted(builder, function) : function);
    sy_nodes_add_all(builder, &children, arguments);
    sy_node model = {.kind = is_dotted ? SY_NODE_BROADCAST : SY_NODE_CALL,
                     .flags = is_dotted ? SY_NODE_DOTTED : 0,
                     .position = function->position};
    return sy_node_make(builder, &model, children.items, children.count);
}

const sy_node *sy_node_call_base(sy_builder *builder, sy_position position, const char *function,
                                 sy_nodes arguments) {
    return sy_node_call(builder, sy_node_base(builder, position, function), arguments);
}

const sy_node *sy_node_where(sy_builder *builder, const sy_node *body, sy_nodes variables) {
    for (uint32_t i = variables.count; i-- > 0;)
        body = SY_NODE(builder, WHERE, body->position, body, variables.items[i]);
    return body;
}

bool sy_node_is_form(const sy_node *node, const char *head) {
    return node->kind == SY_NODE_FORM && strcmp(node->name->text, head) == 0;
}

bool sy_node_is_name(const sy_node *node, const char *text) {
    return node->kind == SY_NODE_NAME && strcmp(node->name->text, text) == 0;
}

bool sy_node_is_call(const sy_node *node, const char *function, uint32_t argument_count) {
    return node->kind == SY_NODE_CALL && node->count == argument_count + 1 &&
           sy_node_is_name(node->children[0], function);
}

bool sy_node_is_plain_list(const sy_node *node) {
    for (uint32_t i = 0; i < node->count; i++) {
        sy_node_kind kind = node->children[i]->kind;
        if (kind == SY_NODE_SPLAT || kind == SY_NODE_KEYWORD || kind == SY_NODE_PARAMETERS)
            return false;
    }
    return true;
}

const sy_node *sy_node_parameters(const sy_node *node) {
    const sy_node *last = node->count ? node->children[node->count - 1] : NULL;
    return last && last->kind == SY_NODE_PARAMETERS ? last : NULL;
}

bool sy_node_mentions(sy_builder *builder, const sy_node *node, const sy_symbol *name) {
    if (node->kind == SY_NODE_NAME) return node->name == name;
    if (node->kind == SY_NODE_QUOTE) return false;
    for (uint32_t i = 0; i < node->count && sy_builder_descend(builder); i++)
        if (sy_node_mentions(builder, node->children[i], name)) return true;
    return false;
}

const sy_node *sy_node_signature_call(const sy_node *signature) {
    while (signature->kind == SY_NODE_WHERE)
        signature = signature->children[0];
    return signature->kind == SY_NODE_DECLARE ? signature->children[0] : signature;
}

/* An operator's call has the operator's position, which may be on a later line than its start. */
uint32_t sy_node_first_line(const sy_node *node) {
    uint32_t line = node->position.line;
    while (node->count > 0) {
        node = node->children[(node->flags & SY_NODE_OPERATOR) != 0];
        if (node->position.line && node->position.line < line) line = node->position.line;
    }
    return line;
}
