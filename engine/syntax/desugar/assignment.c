/* Desugars assignment in all its forms, and the declarations `const`, `global` and `local`. */
#include <string.h>

#include "engine/syntax/desugar/desugar.h"

bool sy_node_is_placeholder(const sy_node *node) {
    return node->kind == SY_NODE_NAME && node->name->text[0] == '_' &&
           strspn(node->name->text, "_") == (size_t)node->name->length;
}

/* Adds the declarations that `target`, which is `name` or `name::type`, makes. Returns the name. */
static const sy_node *declare(const sy_surroundings *context, sy_nodes *steps, sy_assign_mode mode,
                              const sy_node *target) {
    sy_builder *builder = context->builder;
    sy_position at = target->position;
    const sy_node *name = target->kind == SY_NODE_DECLARE ? target->children[0] : target;
    if (name->kind != SY_NODE_NAME || (name->flags & SY_NODE_DOTTED))
        return mode == SY_ASSIGN_LOCAL || mode == SY_ASSIGN_GLOBAL
                   ? sy_builder_fail(builder, at, "invalid syntax in \"%s\" declaration",
                                     mode == SY_ASSIGN_LOCAL ? "local" : "global")
                   : sy_builder_reject(builder, "invalid assignment location", name);
    if (sy_node_is_placeholder(name)) return name;
    if (mode == SY_ASSIGN_LOCAL && name->home)
        return sy_builder_fail(builder, at, "a GlobalRef cannot be a local variable");
    if (mode == SY_ASSIGN_LOCAL) sy_nodes_add(builder, steps, SY_NODE(builder, LOCAL, at, name));
    if (mode == SY_ASSIGN_GLOBAL) sy_nodes_add(builder, steps, SY_NODE(builder, GLOBAL, at, name));
    if (target != name && mode != SY_ASSIGN_CONST)
        sy_nodes_add(builder, steps,
                     SY_NODE(builder, DECLARE, at, name, sy_desugar(context, target->children[1])));
    return name;
}

static const sy_node *store_variable(const sy_surroundings *context, sy_assign_mode mode,
                                     const sy_node *target, const sy_node *value) {
    sy_builder *builder = context->builder;
    sy_nodes steps = {0};
    const sy_node *name = declare(context, &steps, mode, target);
    if (builder->failed) return &sy_node_failed;
    if (sy_node_is_placeholder(name)) return value;
    if (mode == SY_ASSIGN_CONST && target != name)
        value = sy_core_convert(builder, sy_desugar(context, target->children[1]), value);
    return sy_core_after(builder, steps,
                         sy_node_of(builder,
                                    mode == SY_ASSIGN_CONST ? SY_NODE_CONST : SY_NODE_ASSIGN,
                                    target->position, SY_NODES(name, value)));
}

/* `Name{T} = type` is `Name = type where T`, and a constant unless the name is local. */
static const sy_node *desugar_alias(const sy_surroundings *context, const sy_node *target,
                                    const sy_node *type) {
    sy_builder *builder = context->builder;
    const sy_node *where =
        sy_node_with_kind(builder, sy_node_with_child(builder, target, 0, type), SY_NODE_WHERE);
    const sy_node *store =
        store_variable(context, SY_ASSIGN_CONST, target->children[0], sy_desugar(context, where));
    return sy_node_with_flags(builder, store, SY_NODE_SOFT);
}

/* `(; a, b) = source` */
static void unpack_properties(const sy_surroundings *context, sy_nodes *steps, sy_assign_mode mode,
                              const sy_node *targets, const sy_node *source) {
    sy_builder *builder = context->builder;
    for (uint32_t i = 0; i < targets->count; i++) {
        const sy_node *target = targets->children[i];
        const sy_node *name = target->kind == SY_NODE_DECLARE ? target->children[0] : target;
        /* Hygiene puts the variable that it made after the property's name. */
        if (target->kind == SY_NODE_KEYWORD && target->children[1]->kind == SY_NODE_NAME &&
            target->children[1]->name->text[0] == '#') {
            name = target->children[0];
            target = target->children[1];
        }
        const sy_node *property = SY_CALL_BASE(builder, target->position, "getproperty", source,
                                               sy_core_quote(builder, name));
        sy_nodes_add(builder, steps, sy_desugar_store(context, mode, target, property));
    }
}

/* `a, rest..., z = source`, from `rest` on. `items` is all that is left of the source. */
static void unpack_rest(const sy_surroundings *context, sy_nodes *steps, sy_assign_mode mode,
                        const sy_node *targets, uint32_t index, const sy_node *items) {
    sy_builder *builder = context->builder;
    const sy_node *rest = targets->children[index]->children[0];
    sy_position at = rest->position;
    sy_nodes last = {0};
    sy_nodes_add_children(builder, &last, targets, index + 1);
    for (uint32_t i = 0; i < last.count; i++)
        if (last.items[i]->kind == SY_NODE_SPLAT)
            sy_builder_fail(builder, at, "only one target of an assignment may have `...`");
    if (last.count) {
        items = SY_CALL_BASE(builder, at, "split_rest", items,
                             sy_core_integer(builder, at, last.count));
        rest = SY_NODE(builder, TUPLE, at, rest, sy_node_of(builder, SY_NODE_TUPLE, at, last));
    }
    sy_nodes_add(builder, steps, sy_desugar_store(context, mode, rest, items));
}

static bool changes_an_object(const sy_node *target) {
    if (target->kind == SY_NODE_SPLAT) target = target->children[0];
    return target->kind == SY_NODE_INDEX || target->kind == SY_NODE_FIELD;
}

/* Elements and fields are stored last, since they may be the source's own. */
static void unpack_items(const sy_surroundings *context, sy_nodes *steps, sy_assign_mode mode,
                         const sy_node *targets, const sy_node *source) {
    sy_builder *builder = context->builder;
    const sy_node *previous = NULL; /* the item before, with the state of the iteration */
    sy_nodes later = {0};
    for (uint32_t i = 0; i < targets->count; i++) {
        const sy_node *target = targets->children[i];
        sy_position at = target->position;
        const char *function = target->kind == SY_NODE_SPLAT ? "unpack_rest" : "unpack";
        const sy_node *number = sy_core_integer(builder, at, i + 1);
        const sy_node *next = previous ? SY_CALL_BASE(builder, at, function, source, number,
                                                      sy_core_field(builder, previous, 2))
                                       : SY_CALL_BASE(builder, at, function, source, number);
        previous = sy_core_hold(builder, steps, next);
        sy_nodes *stores = later.count || changes_an_object(target) ? &later : steps;
        if (target->kind == SY_NODE_SPLAT) {
            unpack_rest(context, stores, mode, targets, i, previous);
            break;
        }
        sy_nodes_add(builder, stores,
                     sy_desugar_store(context, mode, target, sy_core_field(builder, previous, 1)));
    }
    sy_nodes_add_all(builder, steps, later);
}

/* `(f(), x) = t` defines `f` to give the item, which is fetched once. */
static const sy_node *store_function(const sy_surroundings *context, sy_assign_mode mode,
                                     const sy_node *call, const sy_node *value) {
    sy_builder *builder = context->builder;
    sy_position at = call->position;
    const sy_node *held = sy_core_hidden(builder, at);
    sy_nodes steps = {0};
    if (mode != SY_ASSIGN_PLAIN) declare(context, &steps, mode, call->children[0]);
    sy_nodes_add(builder, &steps, SY_NODE(builder, ASSIGN, at, held, value));
    return sy_core_after(builder, steps,
                         sy_desugar(context, SY_NODE(builder, FUNCTION, at, call, held)));
}

static const sy_node *pin_target(const sy_surroundings *context, sy_nodes *steps,
                                 const sy_node *target);

const sy_node *sy_desugar_store(const sy_surroundings *context, sy_assign_mode mode,
                                const sy_node *target, const sy_node *value) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    sy_position at = target->position;
    sy_nodes steps = {0};
    switch (target->kind) {
    case SY_NODE_TEMPORARY: return SY_NODE(builder, ASSIGN, at, target, value);
    case SY_NODE_NAME: return store_variable(context, mode, target, value);
    case SY_NODE_DECLARE:
        if (target->children[0]->kind == SY_NODE_NAME)
            return store_variable(context, mode, target, value);
        if (target->children[0]->kind == SY_NODE_ABSENT) break;
        /* `x[i]::T = v` asserts the type of what is there now, and converts nothing. */
        target = pin_target(context, &steps, target);
        sy_nodes_add(builder, &steps, sy_desugar(context, target));
        return sy_core_after(builder, steps,
                             sy_desugar_store(context, mode, target->children[0], value));
    case SY_NODE_TUPLE:
        value = sy_core_hold(builder, &steps, value);
        if (target->count == 1 && sy_node_parameters(target))
            unpack_properties(context, &steps, mode, target->children[0], value);
        else
            unpack_items(context, &steps, mode, target, value);
        return sy_core_after(builder, steps, value);
    case SY_NODE_CALL:
        if (sy_node_is_broadcast(target)) break;
        return store_function(context, mode, target, value);
    case SY_NODE_FIELD: {
        if (mode != SY_ASSIGN_PLAIN) break;
        const sy_node *object =
            sy_core_share(builder, &steps, sy_desugar(context, target->children[0]));
        value = sy_core_share(builder, &steps, value);
        sy_nodes_add(builder, &steps,
                     sy_apply_base(context, at, "setproperty!",
                                   SY_NODES(object, sy_desugar_property(context, target), value)));
        return sy_core_after(builder, steps, value);
    }
    case SY_NODE_INDEX: {
        if (mode != SY_ASSIGN_PLAIN) break;
        value = target->assigns ? sy_core_hold(builder, &steps, value)
                                : sy_core_share(builder, &steps, value);
        sy_nodes parts = sy_desugar_indices(context, &steps, target), arguments = {0};
        for (uint32_t i = 0; i < parts.count; i++) {
            sy_nodes_add(builder, &arguments, parts.items[i]);
            if (i == 0) sy_nodes_add(builder, &arguments, value);
        }
        sy_nodes_add(builder, &steps, sy_apply_base(context, at, "setindex!", arguments));
        return sy_core_after(builder, steps, value);
    }
    default: break;
    }
    return sy_builder_reject(builder, "invalid assignment location", target);
}

static bool is_plain_tuple(const sy_node *node) {
    return node->kind == SY_NODE_TUPLE && sy_node_is_plain_list(node);
}

/* `a, b = b, a` needs no tuple, unless its value is used. */
static const sy_node *assign_pairwise(const sy_surroundings *context, sy_assign_mode mode,
                                      const sy_node *targets, const sy_node *tuple) {
    sy_builder *builder = context->builder;
    sy_nodes steps = {0}, values = {0};
    for (uint32_t i = 0; i < tuple->count; i++)
        sy_nodes_add(builder, &values,
                     sy_core_hold(builder, &steps, sy_desugar(context, tuple->children[i])));
    for (uint32_t i = 0; i < values.count; i++)
        sy_nodes_add(builder, &steps,
                     sy_desugar_store(context, mode, targets->children[i], values.items[i]));
    const sy_node *function = sy_core_builtin(builder, tuple->position, SY_BUILTIN_TUPLE);
    return sy_core_after(builder, steps,
                         sy_core_apply(builder, tuple->position, 0, function, values));
}

/* Marks the call in `total = f(total, x)`, which a @simd loop may reorder. */
static const sy_node *mark_reduction(sy_builder *builder, const sy_node *target,
                                     const sy_node *value) {
    if (target->kind != SY_NODE_NAME || value->kind != SY_NODE_APPLY) return value;
    for (uint32_t i = 1; i < value->count; i++) {
        if (value->children[i]->kind != SY_NODE_NAME || value->children[i]->name != target->name)
            continue;
        sy_node model = *value;
        model.number |= SY_STATEMENT_REDUCTION;
        return sy_node_make(builder, &model, value->children, value->count);
    }
    return value;
}

static const sy_node *assign(const sy_surroundings *context, sy_assign_mode mode,
                             const sy_node *node) {
    const sy_node *target = node->children[0], *value = node->children[1];
    if (node->flags & SY_NODE_DOTTED) return sy_desugar_broadcast_into(context, target, value);
    if (target->kind == SY_NODE_CURLY) return desugar_alias(context, target, value);
    if (is_plain_tuple(target) && is_plain_tuple(value) && target->count == value->count)
        return assign_pairwise(context, mode, target, value);
    value = sy_desugar(context, value);
    if (context->in_simd_loop) value = mark_reduction(context->builder, target, value);
    return sy_desugar_store(context, mode, target, value);
}

const sy_node *sy_desugar_assignment(const sy_surroundings *context, const sy_node *node) {
    return assign(context, SY_ASSIGN_PLAIN, node);
}

/* `target` with its parts evaluated by `steps`, so that it can be both read and assigned. */
static const sy_node *pin_target(const sy_surroundings *context, sy_nodes *steps,
                                 const sy_node *target) {
    sy_builder *builder = context->builder;
    if (!sy_builder_descend(builder)) return &sy_node_failed;
    sy_nodes parts = {0};
    switch (target->kind) {
    case SY_NODE_FIELD:
        return sy_node_with_child(
            builder, target, 0,
            sy_core_share(builder, steps, sy_desugar(context, target->children[0])));
    case SY_NODE_INDEX:
        parts = sy_desugar_indices(context, steps, target);
        for (uint32_t i = 0; i < parts.count; i++)
            parts.items[i] = sy_core_share(builder, steps, parts.items[i]);
        return sy_node_make(builder, target, parts.items, parts.count);
    case SY_NODE_TUPLE:
        for (uint32_t i = 0; i < target->count; i++)
            sy_nodes_add(builder, &parts, pin_target(context, steps, target->children[i]));
        return sy_node_make(builder, target, parts.items, parts.count);
    case SY_NODE_DECLARE:
        if (target->children[0]->kind == SY_NODE_ABSENT) return sy_desugar(context, target);
        return sy_node_with_child(builder, target, 0,
                                  pin_target(context, steps, target->children[0]));
    default: return sy_core_share(builder, steps, sy_desugar(context, target));
    }
}

static const sy_node *update(const sy_surroundings *context, sy_assign_mode mode,
                             const sy_node *node) {
    sy_builder *builder = context->builder;
    sy_nodes steps = {0};
    unsigned dotted = node->flags & SY_NODE_DOTTED;
    if (sy_node_is_name(node->children[2], ":"))
        return sy_builder_fail(builder, node->position, "unsupported assignment operator \":=\"");
    const sy_node *target = pin_target(context, &steps, node->children[0]);
    if (target->kind == SY_NODE_TEMPORARY && !dotted)
        return sy_builder_reject(builder, "invalid assignment location", node->children[0]);
    const sy_node *value =
        sy_node_call(builder, sy_node_with_flags(builder, node->children[2], dotted),
                     SY_NODES(target, node->children[1]));
    /* In `x::T += 1` the annotation only asserts. */
    if (target->kind == SY_NODE_DECLARE) target = target->children[0];
    const sy_node *assignment = sy_node_with_flags(
        builder, SY_NODE(builder, ASSIGN, node->position, target, value), dotted);
    return sy_core_after(builder, steps, assign(context, mode, assignment));
}

const sy_node *sy_desugar_update(const sy_surroundings *context, const sy_node *node) {
    return update(context, SY_ASSIGN_PLAIN, node);
}

/* Adds the declarations of the variables in `target`, which may be a nest of tuples. */
static void declare_all(const sy_surroundings *context, sy_nodes *steps, sy_assign_mode mode,
                        const sy_node *target) {
    if (target->kind != SY_NODE_TUPLE && target->kind != SY_NODE_PARAMETERS) {
        bool is_wrapped = target->kind == SY_NODE_CURLY || target->kind == SY_NODE_SPLAT;
        declare(context, steps, mode, is_wrapped ? target->children[0] : target);
        return;
    }
    for (uint32_t i = 0; i < target->count && sy_builder_descend(context->builder); i++)
        declare_all(context, steps, mode, target->children[i]);
}

const sy_node *sy_desugar_declaration(const sy_surroundings *context, const sy_node *node) {
    sy_builder *builder = context->builder;
    const sy_node *subject = node->children[0];
    sy_assign_mode mode = node->kind == SY_NODE_CONST    ? SY_ASSIGN_CONST
                          : node->kind == SY_NODE_GLOBAL ? SY_ASSIGN_GLOBAL
                                                         : SY_ASSIGN_LOCAL;
    sy_nodes steps = {0};
    if ((mode == SY_ASSIGN_CONST && subject->kind == SY_NODE_GLOBAL) ||
        (mode == SY_ASSIGN_GLOBAL && subject->kind == SY_NODE_CONST)) {
        subject = subject->children[0];
        const sy_node *target = subject->kind == SY_NODE_ASSIGN ? subject->children[0] : NULL;
        if (target && target->kind == SY_NODE_CURLY) target = target->children[0];
        if (target) declare_all(context, &steps, SY_ASSIGN_GLOBAL, target);
        mode = SY_ASSIGN_CONST;
    }
    if (mode == SY_ASSIGN_CONST && !sy_require_top_level(context, node, "const"))
        return &sy_node_failed;
    if (subject->kind == SY_NODE_ASSIGN)
        return sy_core_after(builder, steps, assign(context, mode, subject));

    const sy_node *definition = sy_node_definition(subject);
    if (definition && definition->kind == SY_NODE_FUNCTION) {
        const sy_node *head = sy_node_signature_call(definition->children[0]);
        declare(context, &steps, mode, head->kind == SY_NODE_CALL ? head->children[0] : head);
        return sy_core_after(builder, steps, sy_desugar(context, subject));
    }
    if (mode == SY_ASSIGN_CONST)
        return sy_builder_fail(builder, node->position, "expected assignment after \"const\"");
    if (subject->kind == SY_NODE_UPDATE) return update(context, mode, subject);
    declare_all(context, &steps, mode, subject);
    return sy_core_after(builder, steps, sy_core_nothing(builder, node->position));
}
