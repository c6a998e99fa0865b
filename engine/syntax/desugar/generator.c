/* Desugars the body of a generated method into a generator, a stager and the call of that. */
#include "engine/syntax/desugar/generator.h"

#include "engine/syntax/desugar/method_outline.h"

static void add_pattern_names(sy_builder *builder, sy_nodes *names, const sy_node *pattern) {
    if (!pattern || !sy_builder_descend(builder)) return;
    if (pattern->kind == SY_NODE_TUPLE || pattern->kind == SY_NODE_PARAMETERS) {
        for (uint32_t i = 0; i < pattern->count; i++)
            add_pattern_names(builder, names, pattern->children[i]);
    } else if (pattern->kind != SY_NODE_NAME) { /* `name::T` or `name...` */
        if (pattern->count) add_pattern_names(builder, names, pattern->children[0]);
    } else if (!sy_node_is_placeholder(pattern)) {
        sy_nodes_add(builder, names, pattern);
    }
}

/* `names` are those of a generator's inputs, and `arguments` what the method passes for them. */
static void list_inputs(sy_builder *builder, const sy_method_outline *method, sy_nodes *names,
                        sy_nodes *arguments) {
    sy_position at = method->position;
    for (uint32_t i = 0; i < method->variables.count; i++) {
        const sy_node *name = sy_node_type_variable(builder, method->variables.items[i]);
        const sy_node *type = SY_NODE(builder, CURLY, at, sy_node_base(builder, at, "Val"), name);
        sy_nodes_add(builder, names, name);
        sy_nodes_add(builder, arguments,
                     sy_node_is_placeholder(name)
                         ? sy_core_nothing(builder, at)
                         : SY_NODE(builder, IF, at,
                                   sy_node_form(builder, at, "isdefined", SY_NODES(name)),
                                   sy_node_call(builder, type, (sy_nodes){0}),
                                   sy_core_nothing(builder, at)));
    }
    sy_nodes_add(builder, names, method->self);
    for (uint32_t i = 0; i < method->keywords.count; i++)
        sy_nodes_add(builder, names, method->keywords.items[i].name);
    if (method->gathered) sy_nodes_add(builder, names, method->gathered);
    add_pattern_names(builder, names, method->self_pattern);
    for (uint32_t i = 0; i < method->positional.count; i++)
        add_pattern_names(builder, names, method->positional.items[i].pattern);
    for (uint32_t i = method->variables.count; i < names->count; i++)
        sy_nodes_add(builder, arguments, names->items[i]);
    for (uint32_t i = 0; i < method->positional.count; i++) {
        const sy_parameter *each = &method->positional.items[i];
        sy_nodes_add(builder, names, each->name);
        sy_nodes_add(builder, arguments,
                     each->is_rest ? SY_NODE(builder, SPLAT, at, each->name) : each->name);
    }
}

void sy_outline_stage(const sy_surroundings *context, sy_method_outline *method) {
    sy_builder *builder = context->builder;
    sy_position at = method->position;
    if (!sy_require_top_level(context, method->body, "@generated")) return;
    sy_nodes names = {0}, arguments = {0};
    list_inputs(builder, method, &names, &arguments);
    sy_generator *generator = sy_builder_allocate(builder, sizeof *generator);
    const sy_symbol **symbols = sy_builder_allocate(builder, names.count * sizeof *symbols);
    if (!symbols) return;
    for (uint32_t i = 0; i < names.count; i++)
        symbols[i] = names.items[i]->name;
    const sy_parameter_list *positional = &method->positional;
    *generator =
        (sy_generator){.header = {.name = method->name,
                                  .source = builder->source,
                                  .module = builder->module,
                                  .position = sy_builder_site(builder, at),
                                  .flags = context->decorations.code_flags,
                                  .has_rest = positional->count &&
                                              positional->items[positional->count - 1].is_rest},
                       .names = symbols,
                       .name_count = names.count,
                       .static_count = method->variables.count};
    method->staged = generator;
    const sy_node *handle = sy_core_opaque(builder, at, generator);

    sy_surroundings inner = *context;
    inner.decorations = (sy_decorations){.code_flags = SY_CODE_NOSPECIALIZE, .name = method->name};
    const sy_node *function =
        SY_NODE(builder, LAMBDA, at, sy_node_of(builder, SY_NODE_TUPLE, at, names),
                method->body->children[0]);
    method->generator =
        SY_CALL_NATIVE(builder, at, "start_generator", handle, sy_desugar(&inner, function));

    inner.decorations.code_flags = SY_CODE_HIDDEN | SY_CODE_NOINLINE;
    inner.decorations.generator = generator;
    const sy_node *all = SY_NODE(builder, SPLAT, at, sy_core_hidden(builder, at));
    const sy_node *run =
        sy_node_call(builder, sy_core_native(builder, at, "run_generator"), SY_NODES(handle, all));
    const sy_node *stager = sy_desugar(&inner, SY_NODE(builder, LAMBDA, at, all, run));
    method->body = sy_node_call(builder, stager, arguments);
    method->return_type = NULL; /* as in Julia, it does not apply to a generated body */
    method->code_flags |= SY_CODE_INLINE | SY_CODE_PROPAGATE_INBOUNDS;
}
