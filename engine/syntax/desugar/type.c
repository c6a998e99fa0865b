/* Desugars type expressions, type definitions, and the constructors that come with a struct. */
#include "engine/syntax/desugar/desugar.h"

static const sy_node *make_type_variable(const sy_surroundings *context, const sy_node *name,
                                         const sy_node *lower, const sy_node *upper) {
    sy_builder *builder = context->builder;
    const sy_known_types *known = builder->thread->known;
    sy_position at = name->position;
    lower = lower ? sy_desugar(context, lower) : sy_core_type(builder, at, known->bottom);
    upper = upper ? sy_desugar(context, upper) : sy_core_type(builder, at, known->any);
    return SY_CALL_NATIVE(builder, at, "type_variable", sy_core_quote(builder, name), lower, upper,
                          sy_core_integer(builder, at, context->where_depth));
}

static bool is_chain_of(const sy_node *node, const char *name) {
    return node->kind == SY_NODE_COMPARISON && node->count == 5 &&
           sy_node_is_name(node->children[1], name) && sy_node_is_name(node->children[3], name);
}

const sy_node *sy_node_type_variable(sy_builder *builder, const sy_node *declaration) {
    const sy_node *name = declaration;
    if (sy_node_is_call(declaration, "<:", 2) || sy_node_is_call(declaration, ">:", 2))
        name = declaration->children[1];
    else if (is_chain_of(declaration, "<:") || is_chain_of(declaration, ">:"))
        name = declaration->children[2];
    if (name->kind == SY_NODE_NAME && !name->home) return name;
    return sy_builder_reject(builder, "invalid type parameter name", name);
}

const sy_node *sy_desugar_type_variable(const sy_surroundings *context, const sy_node *declaration,
                                        const sy_node **value) {
    const sy_node *name = sy_node_type_variable(context->builder, declaration);
    const sy_node *before = NULL, *after = NULL;
    bool ascends = true;
    if (name->kind == SY_NODE_NAME && name != declaration) {
        bool is_chain = declaration->kind == SY_NODE_COMPARISON;
        ascends = sy_node_is_name(declaration->children[is_chain], "<:");
        before = is_chain ? declaration->children[0] : NULL;
        after = declaration->children[declaration->count - 1];
    }
    *value = make_type_variable(context, name, ascends ? before : after, ascends ? after : before);
    return name;
}

static const sy_node *desugar_variables(const sy_surroundings *context, const sy_node *where,
                                        uint32_t index) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    if (index == where->count) return sy_desugar(context, where->children[0]);
    const sy_node *value, *name = sy_desugar_type_variable(context, where->children[index], &value);
    sy_surroundings inner = *context;
    inner.where_depth++;
    return SY_NODE(builder, LET, where->position, name, value,
                   SY_CALL_NATIVE(builder, where->position, "where", name,
                                  desugar_variables(&inner, where, index + 1)));
}

const sy_node *sy_desugar_where(const sy_surroundings *context, const sy_node *node) {
    return desugar_variables(context, node, 1);
}

/* `A{<:U}` is `A{S} where S <: U`. */
const sy_node *sy_desugar_curly(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_position at = node->position;
    sy_surroundings inner = *context;
    sy_nodes steps = {0}, variables = {0}, parts = {0};
    for (uint32_t i = 0; i < node->count; i++) {
        const sy_node *part = node->children[i];
        bool is_upper = sy_node_is_call(part, "<:", 1);
        if (i > 0 && (is_upper || sy_node_is_call(part, ">:", 1))) {
            const sy_node *bound = part->children[1];
            part = make_type_variable(&inner, sy_node_name(builder, part->position, "#s"),
                                      is_upper ? NULL : bound, is_upper ? bound : NULL);
            part = sy_core_hold(builder, &steps, part);
            sy_nodes_add(builder, &variables, part);
            inner.where_depth++;
        }
        /* A type variable may be called `_`. */
        if (sy_node_is_placeholder(part) && context->where_depth > 0)
            part = sy_core_hold(builder, &steps, part);
        sy_nodes_add(builder, &parts, part);
    }
    const sy_node *type = sy_core_apply(
        builder, at, 0, sy_core_builtin(builder, at, SY_BUILTIN_APPLY_TYPE),
        sy_desugar_arguments(&inner, sy_node_of(builder, SY_NODE_CURLY, at, parts), 0));
    for (uint32_t i = variables.count; i-- > 0;)
        type = SY_CALL_NATIVE(builder, at, "where", variables.items[i], type);
    return sy_core_after(builder, steps, type);
}

/* A type definition, taken apart. Nothing in it is desugared. */
typedef struct {
    const sy_node *node;
    const sy_node *name, *super; /* `super` is NULL when unstated */
    sy_nodes variables;          /* their declarations */
    sy_nodes fields;             /* names, perhaps under DECLARE, perhaps under CONST */
    sy_nodes statements;         /* the rest of a struct's body */
    sy_enclosing_struct structure;
} outline;

static const sy_node *field_declaration(const sy_node *field) {
    return field->kind == SY_NODE_CONST ? field->children[0] : field;
}

static const sy_node *field_name(const sy_node *field) {
    field = field_declaration(field);
    return field->kind == SY_NODE_DECLARE ? field->children[0] : field;
}

static void read_field(sy_builder *builder, outline *type, const sy_node *field) {
    const sy_node *name = field_name(field), *declaration = field_declaration(field);
    if (name->kind != SY_NODE_NAME) {
        sy_builder_fail(builder, field->position, "expected a field's name");
        return;
    }
    if (field->kind == SY_NODE_CONST && !(type->node->flags & SY_NODE_MUTABLE))
        sy_builder_fail(builder, field->position, "only a mutable struct may have `const` fields");
    for (uint32_t i = 0; i < type->fields.count; i++)
        if (field_name(type->fields.items[i])->name == name->name)
            sy_builder_fail(builder, field->position, "the field `%s` is declared twice",
                            name->name->text);
    bool is_typed = declaration != name && !sy_node_is_name(declaration->children[1], "Any");
    sy_nodes_add(builder, &type->fields, field);
    sy_nodes_add(builder, &type->structure.field_types,
                 is_typed ? declaration->children[1] : &sy_node_absent);
}

static void read_body(sy_builder *builder, outline *type, const sy_node *block) {
    for (uint32_t i = 0; i < block->count && sy_builder_descend(builder); i++) {
        const sy_node *member = block->children[i];
        if (sy_node_is_form(member, "atomic")) member = member->children[0];
        switch (member->kind) {
        case SY_NODE_BLOCK: read_body(builder, type, member); break;
        case SY_NODE_NAME:
        case SY_NODE_DECLARE:
        case SY_NODE_CONST: read_field(builder, type, member); break;
        case SY_NODE_VALUE:
        case SY_NODE_STRING: break; /* a docstring */
        case SY_NODE_ASSIGN:
            sy_builder_fail(builder, member->position,
                            "a field may have a default only under Base.@kwdef");
            break;
        default: sy_nodes_add(builder, &type->statements, member); break;
        }
    }
}

/* signature = name ("{" variables "}")? ("<:" super)? */
static outline read_outline(sy_builder *builder, const sy_node *node) {
    outline type = {.node = node, .name = node->children[0]};
    if (sy_node_is_call(type.name, "<:", 2)) {
        type.super = type.name->children[2];
        type.name = type.name->children[1];
    }
    if (type.name->kind == SY_NODE_CURLY) {
        sy_nodes_add_children(builder, &type.variables, type.name, 1);
        type.name = type.name->children[0];
    }
    if (type.name->kind != SY_NODE_NAME)
        sy_builder_fail(builder, type.name->position, "expected the type's name");
    else if (type.name->home)
        type.name = sy_node_symbol(builder, type.name->position, type.name->name);
    if (node->kind == SY_NODE_STRUCT) read_body(builder, &type, node->children[1]);
    type.structure.name = sy_node_with_flags(builder, type.name, SY_NODE_MODULE_LEVEL);
    type.structure.parameter_count = type.variables.count;
    type.structure.fewest_assigned = type.fields.count;
    return type;
}

/* `new{parameters...}(values...)`, which converts each value to its field's type. */
const sy_node *sy_desugar_new(const sy_surroundings *context, const sy_node *call) {
    sy_builder *builder = context->builder;
    sy_enclosing_struct *structure = context->structure;
    sy_position at = call->position;
    const sy_node *head = call->children[0];
    bool is_curly = head->kind == SY_NODE_CURLY;
    bool spreads_parameters = is_curly && !sy_node_is_plain_list(head);
    bool is_implied = !is_curly && context->constructed;
    uint32_t given = is_curly ? head->count - 1 : 0;
    if (!spreads_parameters && !is_implied && given != structure->parameter_count)
        return sy_builder_fail(builder, at, "too %s type parameters specified in \"new{...}\"",
                               given < structure->parameter_count ? "few" : "many");
    const sy_node *type = is_implied ? context->constructed : structure->name;
    if (is_curly) type = sy_desugar(context, sy_node_with_child(builder, head, 0, type));

    sy_nodes steps = {0}, arguments = {0}, values = sy_desugar_arguments(context, call, 1);
    uint32_t plain_count = 0;
    for (uint32_t i = 0; i < values.count; i++)
        plain_count += values.items[i]->kind != SY_NODE_SPLAT;
    if (plain_count < structure->fewest_assigned) structure->fewest_assigned = plain_count;

    /* Too many arguments are an error only once they are evaluated, as spread ones are. */
    bool spreads = plain_count < values.count || plain_count > structure->field_types.count;
    type = sy_core_hold(builder, &steps, type);
    sy_nodes_add(builder, &arguments, type);
    for (uint32_t i = 0; i < values.count; i++) {
        const sy_node *value = values.items[i];
        if (!spreads && structure->field_types.items[i]->kind != SY_NODE_ABSENT)
            value = sy_core_convert(
                builder,
                SY_CALL_BUILTIN(builder, at, FIELDTYPE, type, sy_core_integer(builder, at, i + 1)),
                value);
        sy_nodes_add(builder, &arguments, value);
    }
    const sy_node *function = spreads ? sy_node_base(builder, at, "new_converted")
                                      : sy_core_builtin(builder, at, SY_BUILTIN_NEW);
    return sy_core_after(builder, steps, sy_core_apply(builder, at, 0, function, arguments));
}

/* `head{variables...}`, or just `head` when the type has none. */
static const sy_node *with_variables(sy_builder *builder, const outline *type,
                                     const sy_node *head) {
    if (type->variables.count == 0) return head;
    sy_nodes parts = {0};
    sy_nodes_add(builder, &parts, head);
    for (uint32_t i = 0; i < type->variables.count; i++)
        sy_nodes_add(builder, &parts, sy_node_type_variable(builder, type->variables.items[i]));
    return sy_node_of(builder, SY_NODE_CURLY, head->position, parts);
}

/* `callee(fields...) where variables = maker(fields...)`, its parameters typed or not. */
static const sy_node *constructor(sy_builder *builder, const outline *type, const sy_node *callee,
                                  bool is_typed, const sy_node *maker) {
    sy_position at = type->node->position;
    sy_nodes parameters = {0}, arguments = {0};
    for (uint32_t i = 0; i < type->fields.count; i++) {
        const sy_node *name = field_name(type->fields.items[i]);
        const sy_node *annotation = type->structure.field_types.items[i];
        /* A field's own name could hide a type variable, or `new`. */
        bool is_usable =
            !sy_node_is_placeholder(name) && !sy_node_mentions(builder, maker, name->name);
        if (!is_usable) name = sy_core_hidden(builder, at);
        sy_nodes_add(builder, &arguments, name);
        if (is_typed && annotation->kind != SY_NODE_ABSENT)
            name = SY_NODE(builder, DECLARE, at, name, annotation);
        sy_nodes_add(builder, &parameters, name);
    }
    const sy_node *signature =
        sy_node_where(builder, sy_node_call(builder, callee, parameters), type->variables);
    if (is_typed && type->variables.count == 0) {
        /* The values need no converting. */
        sy_nodes all = {0};
        sy_nodes_add(builder, &all, type->structure.name);
        sy_nodes_add_all(builder, &all, arguments);
        arguments = all;
        maker = sy_core_builtin(builder, at, SY_BUILTIN_NEW);
    }
    return SY_NODE(builder, FUNCTION, at, signature, sy_node_call(builder, maker, arguments));
}

/* Whether the fields' types settle every variable, directly or through a later one's bounds. */
static bool fields_bind_variables(sy_builder *builder, const outline *type) {
    const sy_node *types =
        sy_node_of(builder, SY_NODE_BLOCK, type->node->position, type->structure.field_types);
    for (uint32_t i = type->variables.count; i-- > 0;) {
        const sy_symbol *name = sy_node_type_variable(builder, type->variables.items[i])->name;
        bool is_bound = sy_node_mentions(builder, types, name);
        for (uint32_t j = i + 1; j < type->variables.count && !is_bound; j++)
            is_bound = sy_node_mentions(builder, type->variables.items[j], name);
        if (!is_bound) return false;
    }
    return true;
}

static sy_nodes default_constructors(sy_builder *builder, const outline *type) {
    const sy_node *name = type->structure.name, *full = with_variables(builder, type, name);
    const sy_node *new =
        with_variables(builder, type, sy_node_name(builder, name->position, "new"));
    bool has_typed_field = false;
    for (uint32_t i = 0; i < type->structure.field_types.count; i++)
        has_typed_field |= type->structure.field_types.items[i]->kind != SY_NODE_ABSENT;
    sy_nodes constructors = {0};
    if (has_typed_field && fields_bind_variables(builder, type))
        sy_nodes_add(builder, &constructors, constructor(builder, type, name, true, full));
    sy_nodes_add(builder, &constructors, constructor(builder, type, full, false, new));
    return constructors;
}

/* Sets the supertype and the fields, while the type's name holds it unfinished. */
static const sy_node *finish_type(const sy_surroundings *context, const outline *type) {
    sy_builder *builder = context->builder;
    sy_position at = type->node->position;
    sy_nodes steps = {0}, arguments = {0};
    if (type->super)
        sy_nodes_add(builder, &steps,
                     SY_CALL_NATIVE(builder, at, "set_supertype", type->name,
                                    sy_desugar(context, type->super)));
    sy_nodes_add(builder, &arguments, type->name);
    sy_nodes_add(builder, &arguments,
                 sy_core_integer(builder, at, type->structure.fewest_assigned));
    for (uint32_t i = 0; i < type->fields.count; i++) {
        const sy_node *field = type->fields.items[i];
        const sy_node *annotation = type->structure.field_types.items[i];
        sy_nodes_add(builder, &arguments, sy_core_quote(builder, field_name(field)));
        sy_nodes_add(builder, &arguments, sy_core_bool(builder, at, field->kind == SY_NODE_CONST));
        sy_nodes_add(builder, &arguments,
                     annotation->kind == SY_NODE_ABSENT
                         ? sy_core_type(builder, at, builder->thread->known->any)
                         : sy_desugar(context, annotation));
    }
    return sy_core_after(
        builder, steps,
        sy_core_apply(builder, at, 0, sy_core_native(builder, at, "define_type"), arguments));
}

/* Binds the variables from `index` on, and within them declares and finishes the type. */
static const sy_node *define_type(const sy_surroundings *context, const outline *type,
                                  uint32_t index) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    const sy_node *node = type->node;
    sy_position at = node->position;
    if (index < type->variables.count) {
        const sy_node *value;
        const sy_node *name =
            sy_desugar_type_variable(context, type->variables.items[index], &value);
        sy_surroundings inner = *context;
        inner.where_depth++;
        return SY_NODE(builder, LET, at, name, value, define_type(&inner, type, index + 1));
    }
    unsigned flags = node->kind == SY_NODE_ABSTRACT    ? SY_FAMILY_ABSTRACT
                     : node->kind == SY_NODE_PRIMITIVE ? SY_FAMILY_PRIMITIVE
                     : node->flags & SY_NODE_MUTABLE   ? SY_FAMILY_MUTABLE
                                                       : 0;
    sy_nodes arguments = {0};
    sy_nodes_add_all(builder, &arguments,
                     SY_NODES(sy_core_module(builder, at), sy_core_quote(builder, type->name),
                              sy_core_integer(builder, at, flags),
                              node->kind == SY_NODE_PRIMITIVE
                                  ? sy_desugar(context, node->children[1])
                                  : sy_core_integer(builder, at, 0)));
    sy_nodes_add_children(builder, &arguments, with_variables(builder, type, type->name), 1);
    const sy_node *declared =
        sy_core_apply(builder, at, 0, sy_core_native(builder, at, "declare_type"), arguments);
    return SY_NODE(builder, LET, at, type->name, declared, finish_type(context, type));
}

const sy_node *sy_desugar_type_definition(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_position at = node->position;
    const char *keyword = node->kind == SY_NODE_STRUCT     ? "struct"
                          : node->kind == SY_NODE_ABSTRACT ? "abstract type"
                                                           : "primitive type";
    if (!sy_require_top_level(context, node, keyword)) return &sy_node_failed;
    outline type = read_outline(builder, node);
    if (builder->failed) return &sy_node_failed;

    /* The constructors run second, but come first here: they tell which fields may stay unset. */
    sy_nodes statements = type.statements;
    type.structure.has_default_constructors = node->kind == SY_NODE_STRUCT && statements.count == 0;
    if (type.structure.has_default_constructors) statements = default_constructors(builder, &type);
    sy_surroundings inner = *context;
    inner.structure = &type.structure;
    const sy_node *global =
        sy_node_with_flags(builder, SY_NODE(builder, GLOBAL, at, type.name), SY_NODE_SOFT);
    const sy_node *constructors =
        SY_NODE(builder, BLOCK, at, global,
                sy_desugar(&inner, sy_node_of(builder, SY_NODE_BLOCK, at, statements)));
    return SY_NODE(builder, BLOCK, at, global, define_type(context, &type, 0),
                   statements.count ? SY_NODE(builder, SCOPE, at, constructors)
                                    : sy_core_nothing(builder, at),
                   sy_core_nothing(builder, at));
}
