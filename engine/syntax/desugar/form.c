/* Desugars `macro`, and the heads of Expr that only macros write. */
#include "engine/syntax/desugar/desugar.h"
#include "engine/syntax/desugar/foreign.h"
#include "engine/syntax/desugar/quotation.h"

static const sy_node *macro_name(sy_builder *builder, const sy_node *name) {
    if (name->kind == SY_NODE_FIELD)
        return sy_node_with_child(builder, name, 1, macro_name(builder, name->children[1]));
    if (name->kind != SY_NODE_NAME)
        return sy_builder_fail(builder, name->position, "this is not a valid name for a macro");
    sy_node model = *name;
    model.name = sy_node_joined_name(builder, name->position, "@", name->name->text)->name;
    return sy_node_make(builder, &model, NULL, 0);
}

static const sy_node *typed_parameter(sy_builder *builder, sy_position at, const char *name,
                                      const char *type) {
    return SY_NODE(builder, DECLARE, at, sy_node_name(builder, at, name),
                   sy_node_base(builder, at, type));
}

static const sy_node *macro_signature(sy_builder *builder, const sy_node *signature) {
    sy_position at = signature->position;
    if (signature->kind == SY_NODE_WHERE && sy_builder_descend(builder))
        return sy_node_with_child(builder, signature, 0,
                                  macro_signature(builder, signature->children[0]));
    if (signature->kind != SY_NODE_CALL)
        return sy_builder_fail(builder, at, "a macro needs a name and a list of parameters");
    if (sy_node_parameters(signature))
        return sy_builder_fail(builder, at, "macros cannot accept keyword arguments");
    sy_nodes parameters = {0};
    sy_nodes_add_all(builder, &parameters,
                     SY_NODES(typed_parameter(builder, at, "__source__", "LineNumberNode"),
                              typed_parameter(builder, at, "__module__", "Module")));
    sy_nodes_add_children(builder, &parameters, signature, 1);
    return sy_node_call(builder, macro_name(builder, signature->children[0]), parameters);
}

/* A macro is a function whose name starts with `@`. */
static const sy_node *desugar_macro(const sy_surroundings *context, const sy_node *form) {
    sy_builder *builder = context->builder;
    if (!sy_require_top_level(context, form, "macro")) return &sy_node_failed;
    const sy_node *head = form->children[0];
    sy_surroundings inner = *context;
    inner.decorations.code_flags |= SY_CODE_NOSPECIALIZE;
    return sy_desugar(&inner, form->count == 1
                                  ? SY_NODE(builder, FUNCTION, form->position,
                                            macro_name(builder, head), &sy_node_absent)
                                  : SY_NODE(builder, FUNCTION, form->position,
                                            macro_signature(builder, head), form->children[1]));
}

static const sy_node *desugar_top_level(const sy_surroundings *context, const sy_node *form) {
    sy_builder *builder = context->builder;
    sy_nodes steps = {0};
    for (uint32_t i = 0; i < form->count; i++)
        sy_nodes_add(
            builder, &steps,
            sy_quotation_run(context, sy_core_module(builder, form->position), form->children[i]));
    return sy_node_of(builder, SY_NODE_BLOCK, form->position, steps);
}

static const sy_node *desugar_ignored(const sy_surroundings *context, const sy_node *form) {
    return sy_core_nothing(context->builder, form->position);
}

static const sy_node *desugar_meta(const sy_surroundings *context, const sy_node *form) {
    static const struct {
        const char *name;
        unsigned flags;
    } hints[] = {{"inline", SY_CODE_INLINE},
                 {"noinline", SY_CODE_NOINLINE},
                 {"propagate_inbounds", SY_CODE_PROPAGATE_INBOUNDS},
                 {"nospecialize", SY_CODE_NOSPECIALIZE}};
    if (form->count && sy_node_is_name(form->children[0], "generated"))
        return sy_builder_refuse(context->builder, form->position,
                                 "a generator that gives a CodeInfo");
    for (uint32_t i = 0; context->function && i < form->count; i++)
        for (size_t k = 0; k < sizeof hints / sizeof *hints; k++)
            if (sy_node_is_name(form->children[i], hints[k].name))
                context->function->code.flags |= hints[k].flags;
    return desugar_ignored(context, form);
}

static const sy_node *desugar_soft_scope(const sy_surroundings *context, const sy_node *form) {
    context->builder->is_soft = true;
    return desugar_ignored(context, form);
}

static const sy_node *desugar_checking(const sy_surroundings *context, const sy_node *form) {
    return sy_node_of(context->builder, SY_NODE_CHECKING, form->position, (sy_nodes){0});
}

/* The first argument is a variable's or a label's name. */
static const sy_node *of_name(sy_builder *builder, sy_node_kind kind, const sy_node *form) {
    const sy_node *name = form->children[0];
    if (name->kind != SY_NODE_NAME)
        return sy_builder_fail(builder, form->position, "`%s` needs a name", form->name->text);
    if (kind == SY_NODE_IS_DEFINED) return sy_node_with_kind(builder, form, kind);
    sy_node model = {.kind = kind, .position = form->position, .name = name->name};
    return sy_node_make(builder, &model, NULL, 0);
}

static const sy_node *desugar_is_defined(const sy_surroundings *context, const sy_node *form) {
    return of_name(context->builder, SY_NODE_IS_DEFINED, form);
}

static const sy_node *desugar_locals(const sy_surroundings *context, const sy_node *form) {
    return sy_node_of(context->builder, SY_NODE_LOCALS, form->position, (sy_nodes){0});
}

static const sy_node *desugar_label(const sy_surroundings *context, const sy_node *form) {
    return of_name(context->builder, SY_NODE_LABEL, form);
}

static const sy_node *desugar_goto(const sy_surroundings *context, const sy_node *form) {
    return of_name(context->builder, SY_NODE_GOTO, form);
}

/* `new` and `splatnew`, which convert nothing. */
static const sy_node *desugar_instance(const sy_surroundings *context, const sy_node *form) {
    sy_builder *builder = context->builder;
    sy_position at = form->position;
    sy_nodes arguments = {0};
    sy_nodes_add(
        builder, &arguments,
        SY_CALL_BASE(builder, at, "constructible", sy_desugar(context, form->children[0])));
    if (sy_node_is_form(form, "new"))
        sy_nodes_add_all(builder, &arguments, sy_desugar_arguments(context, form, 1));
    else
        sy_nodes_add(builder, &arguments,
                     SY_NODE(builder, SPLAT, at, sy_desugar(context, form->children[1])));
    return sy_core_apply(builder, at, 0, sy_core_builtin(builder, at, SY_BUILTIN_NEW), arguments);
}

static const sy_node *desugar_first(const sy_surroundings *context, const sy_node *form) {
    return sy_desugar(context, form->children[0]);
}

static const sy_node *desugar_copy(const sy_surroundings *context, const sy_node *form) {
    return SY_CALL_BASE(context->builder, form->position, "copy_code",
                        desugar_first(context, form));
}

/* `error` and `incomplete`, as Meta.parse() makes them. */
static const sy_node *desugar_error(const sy_surroundings *context, const sy_node *form) {
    return SY_CALL_BASE(context->builder, form->position, "throw_syntax_error",
                        desugar_first(context, form));
}

static const sy_node *desugar_preserving(const sy_surroundings *context, const sy_node *form) {
    return sy_desugar_preserving(context, form->children[0], form->children + 1, form->count - 1);
}

static const sy_node *desugar_escape(const sy_surroundings *context, const sy_node *form) {
    return sy_builder_fail(context->builder, form->position,
                           "`esc` is used outside of a macro's expansion");
}

static const struct {
    const char *head;
    uint32_t least, most;
    sy_desugarer *desugar;
} forms[] = {
    {"macro", 1, 2, desugar_macro},
    {"toplevel", 0, SY_MANY, desugar_top_level},
    {"meta", 0, SY_MANY, desugar_meta},
    {"boundscheck", 0, 1, desugar_checking},
    {"isdefined", 1, 1, desugar_is_defined},
    {"locals", 0, 0, desugar_locals},
    {"symboliclabel", 1, 1, desugar_label},
    {"symbolicgoto", 1, 1, desugar_goto},
    {"new", 1, SY_MANY, desugar_instance},
    {"splatnew", 2, 2, desugar_instance},
    {"gc_preserve", 1, SY_MANY, desugar_preserving},
    {"thunk", 1, 1, desugar_first},
    {"copyast", 1, 1, desugar_copy},
    {"error", 1, 1, desugar_error},
    {"incomplete", 1, 1, desugar_error},
    {"escape", 1, 1, desugar_escape},
    {"inbounds", 1, 1, desugar_ignored}, /* but see sy_desugar_block() */
    {"loopinfo", 0, SY_MANY, desugar_ignored},
    {"inline", 1, 1, desugar_ignored},
    {"noinline", 1, 1, desugar_ignored},
    {"purity", 0, SY_MANY, desugar_ignored},
    {"softscope", 1, 1, desugar_soft_scope},
    {"aliasscope", 0, 0, desugar_ignored},
    {"popaliasscope", 0, 0, desugar_ignored},
    {"null", 0, 0, desugar_ignored},
};

const sy_node *sy_desugar_form(const sy_surroundings *context, const sy_node *form) {
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        if (!sy_node_is_form(form, forms[i].head)) continue;
        if (form->count >= forms[i].least && form->count <= forms[i].most)
            return forms[i].desugar(context, form);
        return sy_builder_fail(context->builder, form->position, "malformed `%s` expression",
                               forms[i].head);
    }
    return sy_builder_fail(context->builder, form->position,
                           "invalid syntax: `%s` has a meaning only to a macro", form->name->text);
}

typedef struct {
    sy_surroundings context;
    unsigned outer_flags;
} block_state;

static const sy_node *desugar_statement(void *data, const sy_node *statement) {
    block_state *block = data;
    if (sy_node_is_form(statement, "inbounds") && statement->count == 1) {
        const sy_node *setting = statement->children[0];
        block->context.call_flags = block->outer_flags;
        if (setting->kind == SY_NODE_VALUE && setting->value.bits == 1)
            block->context.call_flags |= SY_STATEMENT_INBOUNDS;
        else if (setting->kind == SY_NODE_VALUE && setting->value.bits == 0)
            block->context.call_flags &= ~(unsigned)SY_STATEMENT_INBOUNDS;
    }
    return sy_desugar(&block->context, statement);
}

/* In a block, `Expr(:inbounds, flag)` holds until `Expr(:inbounds, :pop)`. */
const sy_node *sy_desugar_block(const sy_surroundings *context, const sy_node *block) {
    return sy_node_map(context->builder, block, desugar_statement,
                       &(block_state){*context, context->call_flags});
}
