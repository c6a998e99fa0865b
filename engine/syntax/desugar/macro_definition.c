/* The macros that define types, and those of the dispatch rules. */
#include "engine/heap/engine.h"
#include "engine/syntax/desugar/macro.h"

/* `Base.function(::Type{type}) = result` */
static const sy_node *type_method(sy_builder *builder, const char *function, const sy_node *type,
                                  const sy_node *result) {
    sy_position at = type->position;
    const sy_node *selector = SY_NODE(builder, CURLY, at, sy_node_base(builder, at, "Type"), type);
    const sy_node *parameter = SY_NODE(builder, DECLARE, at, &sy_node_absent, selector);
    return SY_NODE(builder, FUNCTION, at,
                   sy_node_call_base(builder, at, function, SY_NODES(parameter)), result);
}

/* `primitive type name <: Enum{integer} 8 * sizeof(integer) end` */
static const sy_node *enum_type(sy_builder *builder, const sy_node *name, const sy_node *integer) {
    sy_position at = name->position;
    const sy_node *super = SY_NODE(builder, CURLY, at, sy_node_base(builder, at, "Enum"), integer);
    const sy_node *size = sy_node_call_base(builder, at, "sizeof", SY_NODES(integer));
    return SY_NODE(
        builder, PRIMITIVE, at,
        sy_node_call(builder, sy_node_name(builder, at, "<:"), SY_NODES(name, super)),
        sy_node_call_base(builder, at, "*", SY_NODES(sy_core_integer(builder, at, 8), size)));
}

/* @enum Name[::Integer] member[ = value]..., the members perhaps in a block */
SY_EXPANDER(expand_enum) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *head = call->children[0];
    bool is_typed = head->kind == SY_NODE_DECLARE;
    const sy_node *name = is_typed ? head->children[0] : head;
    const sy_node *type = sy_node_with_flags(builder, name, SY_NODE_MODULE_LEVEL);
    sy_nodes steps = {0}, entries = {0}, members = {0}, names = {0};
    sy_nodes_add(builder, &steps,
                 enum_type(builder, name,
                           is_typed ? head->children[1] : sy_node_base(builder, at, "Int32")));
    if (call->count == 2 && call->children[1]->kind == SY_NODE_BLOCK)
        sy_nodes_add_children(builder, &entries, call->children[1], 0);
    else
        sy_nodes_add_children(builder, &entries, call, 1);

    for (uint32_t i = 0; i < entries.count; i++) {
        const sy_node *entry = entries.items[i];
        if (entry->kind == SY_NODE_VALUE) continue; /* a docstring */
        bool has_value = entry->kind == SY_NODE_ASSIGN;
        const sy_node *member = sy_node_with_flags(builder, has_value ? entry->children[0] : entry,
                                                   SY_NODE_MODULE_LEVEL);
        const sy_node *value =
            has_value || members.count == 0
                ? sy_node_call_base(builder, at, "enum_member",
                                    SY_NODES(type, has_value ? entry->children[1]
                                                             : sy_core_integer(builder, at, 0)))
                : sy_node_call_base(builder, at, "enum_successor",
                                    SY_NODES(members.items[members.count - 1]));
        sy_nodes_add(builder, &steps,
                     SY_NODE(builder, CONST, at, SY_NODE(builder, ASSIGN, at, member, value)));
        sy_nodes_add(builder, &members, member);
        sy_nodes_add(builder, &names, sy_core_quote(builder, member));
    }
    sy_nodes_add(
        builder, &steps,
        type_method(builder, "instances", type, sy_node_of(builder, SY_NODE_TUPLE, at, members)));
    sy_nodes_add(
        builder, &steps,
        type_method(builder, "enum_names", type, sy_core_constant_tuple(builder, at, names)));
    sy_nodes_add(builder, &steps, sy_node_call_base(builder, at, "enum_check", SY_NODES(type)));
    return sy_desugar(context, sy_core_after(builder, steps, sy_core_nothing(builder, at)));
}

typedef struct {
    sy_builder *builder;
    sy_nodes keywords, names;
} keyword_fields;

/* Notes a field as a keyword, and returns it without its default. */
static const sy_node *take_default(void *data, const sy_node *member) {
    keyword_fields *fields = data;
    sy_builder *builder = fields->builder;
    if (member->kind == SY_NODE_BLOCK || member->kind == SY_NODE_CONST)
        return sy_node_map(builder, member, take_default, data);
    const sy_node *field = member->kind == SY_NODE_ASSIGN ? member->children[0] : member;
    const sy_node *name = field->kind == SY_NODE_DECLARE ? field->children[0] : field;
    if (name->kind != SY_NODE_NAME) return member;
    sy_nodes_add(builder, &fields->names, name);
    sy_nodes_add(builder, &fields->keywords,
                 field == member
                     ? name
                     : SY_NODE(builder, KEYWORD, name->position, name, member->children[1]));
    return field;
}

/* @kwdef struct: adds the constructors `Name(; fields...)` and `Name{T...}(; fields...)`. */
SY_EXPANDER(expand_kwdef) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *structure = call->children[0];
    if (structure->kind != SY_NODE_STRUCT)
        return sy_builder_fail(builder, at, "@kwdef needs a struct");
    keyword_fields fields = {.builder = builder};
    sy_nodes steps = {0};
    sy_nodes_add(
        builder, &steps,
        sy_node_with_child(builder, structure, 1, take_default(&fields, structure->children[1])));

    const sy_node *head = structure->children[0];
    if (sy_node_is_call(head, "<:", 2)) head = head->children[1];
    const sy_node *name = sy_node_with_flags(
        builder, head->kind == SY_NODE_CURLY ? head->children[0] : head, SY_NODE_MODULE_LEVEL);
    sy_nodes parameters = SY_NODES(sy_node_of(builder, SY_NODE_PARAMETERS, at, fields.keywords));
    if (fields.names.count)
        sy_nodes_add(builder, &steps,
                     SY_NODE(builder, FUNCTION, at, sy_node_call(builder, name, parameters),
                             sy_node_call(builder, name, fields.names)));
    if (fields.names.count && head->kind == SY_NODE_CURLY) {
        sy_nodes parts = {0};
        sy_nodes_add(builder, &parts, name);
        for (uint32_t i = 1; i < head->count; i++)
            sy_nodes_add(builder, &parts, sy_node_type_variable(builder, head->children[i]));
        const sy_node *full = sy_node_of(builder, SY_NODE_CURLY, at, parts);
        const sy_node *signature = sy_node_with_kind(
            builder, sy_node_with_child(builder, head, 0, sy_node_call(builder, full, parameters)),
            SY_NODE_WHERE);
        sy_nodes_add(
            builder, &steps,
            SY_NODE(builder, FUNCTION, at, signature, sy_node_call(builder, full, fields.names)));
    }
    return sy_desugar(context, sy_core_after(builder, steps, name));
}

/* @NamedTuple{a::A, b} */
SY_EXPANDER(expand_named_tuple) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *fields = call->children[0];
    if (fields->kind != SY_NODE_BRACES && fields->kind != SY_NODE_BLOCK)
        return sy_builder_fail(builder, at, "@NamedTuple needs `{name::Type, ...}`");
    sy_nodes names = {0}, tuple = {0};
    sy_nodes_add(builder, &tuple, sy_node_base(builder, at, "Tuple"));
    for (uint32_t i = 0; i < fields->count; i++) {
        const sy_node *field = fields->children[i];
        bool is_typed = field->kind == SY_NODE_DECLARE;
        sy_nodes_add(builder, &names,
                     sy_core_quote(builder, is_typed ? field->children[0] : field));
        sy_nodes_add(builder, &tuple,
                     is_typed ? field->children[1] : sy_node_base(builder, at, "Any"));
    }
    return sy_desugar(context, SY_NODE(builder, CURLY, at, sy_node_base(builder, at, "NamedTuple"),
                                       sy_core_constant_tuple(builder, at, names),
                                       sy_node_of(builder, SY_NODE_CURLY, at, tuple)));
}

/* @dispatch rule name, and @extend name */
SY_EXPANDER(expand_new_function) {
    sy_builder *builder = context->builder;
    const sy_node *name = call->children[call->count - 1];
    if (name->kind != SY_NODE_NAME)
        return sy_builder_fail(builder, name->position, "@%s needs a function's name", macro->name);
    const sy_node *rule =
        call->count == 2 ? sy_core_quote(builder, call->children[0]) : &sy_node_absent;
    return sy_node_with_flags(builder, SY_NODE(builder, NEW_FUNCTION, call->position, name, rule),
                              macro->flags);
}

/* @protocol Name, with `<: Super` or `<: (Supers...)` */
SY_EXPANDER(expand_protocol) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    if (!sy_require_top_level(context, call, "@protocol")) return &sy_node_failed;
    const sy_node *head = call->children[0];
    bool has_supers = sy_node_is_call(head, "<:", 2);
    sy_nodes arguments = {0};
    sy_nodes_add(builder, &arguments, sy_core_module(builder, at));
    sy_nodes_add(builder, &arguments,
                 sy_core_quote(builder, has_supers ? head->children[1] : head));
    if (has_supers && head->children[2]->kind == SY_NODE_TUPLE)
        sy_nodes_add_all(builder, &arguments, sy_desugar_arguments(context, head->children[2], 0));
    else if (has_supers)
        sy_nodes_add(builder, &arguments, sy_desugar(context, head->children[2]));
    return sy_core_apply(builder, at, 0, sy_core_native(builder, at, "define_protocol"), arguments);
}

SY_EXPANDER(expand_implements) {
    sy_builder *builder = context->builder;
    return sy_core_apply(builder, call->position, 0,
                         sy_core_native(builder, call->position, "implement"),
                         sy_desugar_arguments(context, call, 0));
}

enum { MARKS_DEFAULT = 1, MARKS_PROTO };

SY_EXPANDER(expand_marked_method) {
    const sy_node *definition = sy_node_definition(call);
    if (!definition || definition->kind != SY_NODE_FUNCTION)
        return sy_builder_fail(context->builder, call->position, "@%s needs a method definition",
                               macro->name);
    sy_surroundings inner = *context;
    inner.decorations.is_default |= macro->flags == MARKS_DEFAULT;
    inner.decorations.is_proto |= macro->flags == MARKS_PROTO;
    return sy_desugar(&inner, call->children[0]);
}

/* @next_method and @has_next_method, which read the method's hidden static parameter. */
SY_EXPANDER(expand_delegation) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    sy_enclosing_function *function = context->function;
    if (!function || !function->may_delegate)
        return sy_builder_fail(builder, at,
                               "@%s may stand only in a named method's own body, not in a closure",
                               macro->name);
    if (!function->chain) function->chain = sy_core_hidden(builder, at);
    if (call->count == 0) return SY_CALL_BASE(builder, at, macro->name, function->chain);

    sy_nodes written = {0}, arguments = {0};
    for (uint32_t i = 0; i < call->count; i++)
        sy_nodes_add(builder, &written, sy_node_as_keyword(builder, call->children[i]));
    sy_call_parts parts = sy_desugar_call_parts(
        context, sy_node_call_base(builder, at, "next_method_with", written), sy_desugar_argument);
    if (!parts.keywords)
        parts.keywords = sy_node_value(builder, at, builder->thread->engine->core.no_keywords);
    sy_nodes_add_all(builder, &arguments, SY_NODES(function->chain, parts.keywords));
    sy_nodes_add_all(builder, &arguments, parts.positional);
    return sy_core_after(builder, parts.steps,
                         sy_core_apply(builder, at, 0, parts.function, arguments));
}

const sy_macro sy_definition_macros[] = {
    {"enum", 2, SY_MANY, expand_enum, NULL, 0},
    {"kwdef", 1, 1, expand_kwdef, NULL, 0},
    {"NamedTuple", 1, 1, expand_named_tuple, NULL, 0},
    {"dispatch", 2, 2, expand_new_function, NULL, 0},
    {"extend", 1, 1, expand_new_function, NULL, SY_NODE_EXTENDS},
    {"protocol", 1, 1, expand_protocol, NULL, 0},
    {"implements", 2, SY_MANY, expand_implements, NULL, 0},
    {"default", 1, 1, expand_marked_method, NULL, MARKS_DEFAULT},
    {"proto", 1, 1, expand_marked_method, NULL, MARKS_PROTO},
    {"next_method", 0, SY_MANY, expand_delegation, NULL, 0},
    {"has_next_method", 0, 0, expand_delegation, NULL, 0},
    {0},
};
