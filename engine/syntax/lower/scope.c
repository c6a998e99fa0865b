/*
 * Resolves names by Julia's rule: on entering a scope, the names that it
 * declares become its variables, and so do those that it assigns unless an
 * enclosing local scope has them. The outermost scope assigns globals.
 */
#include "engine/syntax/lower/scope.h"

#include <string.h>

#include "engine/object/module.h"

/* The signature of a closure's method, which is evaluated once, by top-level code. */
typedef struct {
    sy_closure *closure;
    const sy_scope *scope;
} hoisted_signature;

typedef struct {
    sy_builder *builder;
    sy_routine *top;
    sy_scope *scope;
    hoisted_signature signature; /* being resolved; zero if none is */
    sy_nodes hoisted;            /* definitions on their way out to top-level code */
    bool hoisted_reads_local;    /* so they are run each time that they are reached */
    sy_closure *closures;
    sy_nodes outermost_bindings; /* what the statement declares or assigns outside any scope */

    /* Every scope's variables, by scope and name. */
    sy_variable **buckets;
    uint32_t bucket_count, variable_count;
} resolver;

static const sy_node *resolve(void *context, const sy_node *node);

static void add_variable(sy_builder *builder, sy_variables *list, sy_variable *variable) {
    sy_variable **items = sy_builder_grow(builder, list->items, list->count, sizeof *items);
    if (!items) return;
    list->items = items;
    items[list->count++] = variable;
}

static sy_variable **bucket_of(const resolver *state, const sy_scope *scope,
                               const sy_symbol *name) {
    uint64_t hash = ((uintptr_t)scope * 31 + (uintptr_t)name) * UINT64_C(0x9E3779B97F4A7C15);
    return &state->buckets[(hash >> 32) & (state->bucket_count - 1)];
}

static void file_variable(resolver *state, sy_variable *variable) {
    sy_variable **bucket = bucket_of(state, variable->scope, variable->name);
    variable->next_in_bucket = *bucket;
    *bucket = variable;
}

static bool make_room(resolver *state) {
    if (state->variable_count < state->bucket_count) return true;
    sy_variable **old = state->buckets;
    uint32_t old_count = state->bucket_count, count = old_count ? 4 * old_count : 16;
    sy_variable **buckets = sy_builder_allocate(state->builder, count * sizeof *buckets);
    if (!buckets) return false;
    state->buckets = buckets;
    state->bucket_count = count;
    for (uint32_t i = 0; i < old_count; i++) {
        for (sy_variable *next, *each = old[i]; each; each = next) {
            next = each->next_in_bucket;
            file_variable(state, each);
        }
    }
    return true;
}

static sy_variable *find_in(const resolver *state, const sy_scope *scope, const sy_symbol *name) {
    sy_variable *each = state->bucket_count ? *bucket_of(state, scope, name) : NULL;
    while (each && (each->scope != scope || each->name != name))
        each = each->next_in_bucket;
    return each;
}

/* The innermost declaration of `name`, which may be `global`; NULL if there is none. */
static sy_variable *find(const resolver *state, const sy_node *name) {
    if (name->flags & SY_NODE_MODULE_LEVEL) return NULL;
    for (const sy_scope *scope = state->scope; scope; scope = scope->parent) {
        sy_variable *found = find_in(state, scope, name->name);
        if (found) return found;
    }
    return NULL;
}

static sy_variable *find_local(const resolver *state, const sy_node *name) {
    sy_variable *found = find(state, name);
    return found && !found->is_global ? found : NULL;
}

/* The current scope's declaration of `name`, made if need be. NULL on failure. */
static sy_variable *declare(resolver *state, const sy_node *name, bool is_global) {
    sy_builder *builder = state->builder;
    if (builder->failed) return NULL;
    sy_variable *variable = find_in(state, state->scope, name->name);
    if (variable && variable->is_global != is_global)
        sy_builder_fail(builder, name->position, "variable \"%s\" declared both local and global",
                        name->name->text);
    if (variable) return variable;
    variable = sy_builder_allocate(builder, sizeof *variable);
    if (!variable || !make_room(state)) return NULL;
    *variable = (sy_variable){.name = name->name,
                              .routine = state->scope->routine,
                              .scope = state->scope,
                              .is_global = is_global};
    file_variable(state, variable);
    state->variable_count++;
    if (!is_global) add_variable(builder, &state->scope->variables, variable);
    return variable;
}

static bool enter_scope(resolver *state, sy_routine *routine, bool is_soft) {
    sy_scope *parent = state->scope, *scope = sy_builder_allocate(state->builder, sizeof *scope);
    if (!scope) return false;
    *scope = (sy_scope){.parent = parent,
                        .routine = routine,
                        .depth = parent ? parent->depth + 1 : 0,
                        .is_soft = is_soft && (!parent || parent->is_soft)};
    state->scope = scope;
    return true;
}

static const sy_node *leave_scope(resolver *state, const sy_node *body) {
    sy_node model = {.kind = SY_NODE_SCOPE, .position = body->position, .scope = state->scope};
    state->scope = state->scope->parent;
    return sy_node_make(state->builder, &model, &body, 1);
}

/* Gathers the nodes that declare or assign a name in the scope that `node` is in. */
static void gather_bindings(sy_builder *builder, const sy_node *node, sy_nodes *found) {
    uint32_t first = 0, end = node->count;
    switch (node->kind) {
    case SY_NODE_SCOPE: return;
    case SY_NODE_LET: first = 1, end = 2; break;
    case SY_NODE_METHOD: end = 0; /* fall through */
    case SY_NODE_ASSIGN:
    case SY_NODE_CONST:
    case SY_NODE_LOCAL:
    case SY_NODE_GLOBAL:
    case SY_NODE_DECLARE:
    case SY_NODE_NEW_FUNCTION:
        if (node->children[0]->kind == SY_NODE_NAME &&
            !(node->children[0]->flags & SY_NODE_MODULE_LEVEL))
            sy_nodes_add(builder, found, node);
        break;
    default: break;
    }
    for (uint32_t i = first; i < end && sy_builder_descend(builder); i++)
        gather_bindings(builder, node->children[i], found);
}

/* `@dispatch` and `@extend` make a new function even where an enclosing scope has one. */
static bool starts_function(const sy_node *node) {
    return node->kind == SY_NODE_NEW_FUNCTION &&
           ((node->flags & SY_NODE_EXTENDS) || node->children[1]->kind != SY_NODE_ABSENT);
}

/* Whether assigning a name that no scope declares assigns the global. */
static bool assigns_global(const resolver *state, const sy_node *name) {
    sy_builder *builder = state->builder;
    if (name->flags & SY_NODE_HIDDEN) return false;
    if (state->scope->depth == 0) return true;
    if (!state->scope->is_soft || !(builder->source->is_interactive || builder->is_soft))
        return false;
    for (uint32_t i = 0; i < state->outermost_bindings.count; i++)
        if (state->outermost_bindings.items[i]->children[0]->name == name->name) return true;
    const sy_binding *binding = sy_module_binding(builder->thread, builder->module, name->name);
    if (!binding) builder->failed = true;
    return binding && binding->value.type && !binding->is_constant;
}

static void declare_type(resolver *state, const sy_node *declaration) {
    const sy_node *name = declaration->children[0], *type = declaration->children[1];
    sy_variable *variable = find_local(state, name);
    if (!variable) return;
    if (variable->type || variable->routine != state->scope->routine)
        sy_builder_fail(
            state->builder, name->position,
            "the type of `%s` may be declared only once, in the variable's own function",
            name->name->text);
    variable->type = type;
    if (type->kind == SY_NODE_NAME && !find_local(state, type)) variable->asserted_type = type;
}

static void forbid_hiding_input(resolver *state, const sy_node *name) {
    const sy_variable *known = find_in(state, state->scope, name->name);
    if (known && known->is_input)
        sy_builder_fail(state->builder, name->position,
                        "local variable name \"%s\" conflicts with %s", name->name->text,
                        known->is_static ? "a static parameter" : "an argument");
}

/* Gives the current scope the variables that `body` declares or assigns. */
static void declare_bindings(resolver *state, const sy_node *body) {
    sy_nodes found = {0};
    gather_bindings(state->builder, body, &found);
    bool is_outermost = state->scope->depth == 0;
    if (is_outermost) state->outermost_bindings = found;
    for (uint32_t i = 0; i < found.count; i++) {
        const sy_node *node = found.items[i];
        if (node->kind == SY_NODE_LOCAL) forbid_hiding_input(state, node->children[0]);
        if (node->kind == SY_NODE_LOCAL ||
            (!is_outermost && (node->kind == SY_NODE_GLOBAL || starts_function(node))))
            declare(state, node->children[0], node->kind == SY_NODE_GLOBAL);
    }
    for (uint32_t i = 0; i < found.count; i++) {
        const sy_node *name = found.items[i]->children[0];
        const sy_variable *known = find(state, name);
        bool hides_static = known && known->is_static && known->routine != state->scope->routine;
        if (hides_static || (!known && !assigns_global(state, name))) declare(state, name, false);
    }
    for (uint32_t i = 0; i < found.count; i++)
        if (found.items[i]->kind == SY_NODE_DECLARE) declare_type(state, found.items[i]);
}

static const sy_node *resolve_body(resolver *state, const sy_node *body) {
    declare_bindings(state, body);
    return resolve(state, body);
}

static void add_field(sy_builder *builder, sy_closure *closure, sy_variable *variable) {
    for (uint32_t i = 0; i < closure->fields.count; i++)
        if (closure->fields.items[i] == variable) return;
    add_variable(builder, &closure->fields, variable);
}

/* `variable` as `routine` sees it, captured by each routine in between. NULL on failure. */
static sy_variable *reach(sy_builder *builder, sy_routine *routine, sy_variable *variable) {
    if (variable->routine == routine) return variable;
    if (!sy_builder_descend(builder)) return NULL;
    sy_variable *origin = reach(builder, routine->parent, variable);
    if (!origin) return NULL;
    for (uint32_t i = 0; i < routine->captured.count; i++)
        if (routine->captured.items[i]->origin == origin) return routine->captured.items[i];
    sy_variable *copy = sy_builder_allocate(builder, sizeof *copy);
    if (!copy) return NULL;
    *copy = (sy_variable){.name = origin->name,
                          .routine = routine,
                          .origin = origin,
                          .is_static = origin->is_static,
                          .level = origin->level};
    add_variable(builder, &routine->captured, copy);
    add_field(builder, routine->closure, origin);
    return copy;
}

const sy_type *sy_variable_stand_in(sy_builder *builder, const sy_variable *variable) {
    const sy_known_types *known = builder->thread->known;
    return sy_types_variable(sy_thread_query(builder->thread), variable->name, known->bottom,
                             known->any, variable->level);
}

const sy_variable *sy_variable_root(const sy_variable *variable) {
    for (; variable->origin; variable = variable->origin) {
        const sy_closure *closure = variable->routine->closure;
        if (closure->knows_itself && closure->variable == variable->origin) return NULL;
    }
    return variable;
}

static const sy_node *use_variable(resolver *state, sy_variable *variable, sy_position at) {
    sy_builder *builder = state->builder;
    if (!variable) return &sy_node_failed;
    hoisted_signature signature = state->signature;
    bool is_outside = signature.closure && variable->scope->depth < signature.scope->depth;
    if (is_outside && variable->routine == state->top && state->scope->routine == state->top) {
        state->hoisted_reads_local = true;
    } else if (is_outside) {
        if (!variable->is_static || state->scope->routine != state->top)
            return sy_builder_fail(builder, at,
                                   "local variable %s cannot be used in closure declaration",
                                   variable->name->text);
        sy_variable *field = reach(builder, signature.closure->maker, variable);
        if (field) add_field(builder, signature.closure, field);
        return sy_core_type(builder, at, sy_variable_stand_in(builder, variable));
    }
    sy_node model = {.kind = SY_NODE_VARIABLE, .position = at};
    model.variable = reach(builder, state->scope->routine, variable);
    return sy_node_make(builder, &model, NULL, 0);
}

static const sy_node *resolve_name(resolver *state, const sy_node *name) {
    sy_variable *variable = find_local(state, name);
    if (variable) return use_variable(state, variable, name->position);
    if (state->builder->source->is_prelude && strncmp(name->name->text, "__", 2) == 0)
        return sy_core_native(state->builder, name->position, name->name->text + 2);
    return name;
}

/* Resolves `node` with the names that `scope` sees, as part of the current routine. */
static const sy_node *resolve_seen_from(resolver *state, sy_scope *scope, const sy_node *node) {
    sy_scope *current = state->scope;
    state->scope = scope;
    const sy_node *resolved = enter_scope(state, current->routine, false)
                                  ? leave_scope(state, resolve_body(state, node))
                                  : &sy_node_failed;
    state->scope = current;
    return resolved;
}

/* `value` is resolved. */
static const sy_node *assign_variable(resolver *state, sy_variable *variable, sy_position at,
                                      const sy_node *value) {
    sy_builder *builder = state->builder;
    if (!variable) return &sy_node_failed;
    if (variable->is_static)
        return sy_builder_fail(builder, at,
                               "local variable name \"%s\" conflicts with a static parameter",
                               variable->name->text);
    variable->assignment_count++;
    if (variable->routine != state->scope->routine) variable->is_boxed = true;
    const sy_node *target = use_variable(state, variable, at);
    if (!variable->type) return SY_NODE(builder, ASSIGN, at, target, value);
    sy_nodes steps = {0};
    value = sy_core_hold(builder, &steps, value);
    const sy_node *type = resolve_seen_from(state, variable->scope, variable->type);
    sy_nodes_add(builder, &steps,
                 SY_NODE(builder, ASSIGN, at, target, sy_core_convert(builder, type, value)));
    return sy_core_after(builder, steps, value);
}

static const sy_node *resolve_assignment(resolver *state, const sy_node *node) {
    sy_builder *builder = state->builder;
    sy_position at = node->position;
    const sy_node *target = node->children[0], *value = resolve(state, node->children[1]);
    sy_variable *variable = target->kind == SY_NODE_NAME ? find_local(state, target) : NULL;
    if (node->kind == SY_NODE_ASSIGN || (variable && (node->flags & SY_NODE_SOFT)))
        return variable ? assign_variable(state, variable, at, value)
                        : SY_NODE(builder, ASSIGN, at, target, value);
    if (variable)
        return sy_builder_fail(builder, at, "the local variable `%s` cannot be `const`",
                               variable->name->text);
    return SY_CALL_NATIVE(builder, at, "define_constant", sy_core_home(builder, target),
                          sy_core_quote(builder, target), value);
}

/* Whether the module has not yet settled on `name`, which a module that it uses offers. */
static bool is_only_offered(sy_builder *builder, const sy_node *name) {
    if (builder->source->is_prelude || builder->failed) return false;
    sy_binding *binding = sy_module_binding(builder->thread, builder->module, name->name);
    const sy_binding *owner = binding ? sy_binding_peek(builder->thread, binding) : NULL;
    if (!owner) builder->failed = true;
    return owner && owner != binding && !binding->owner;
}

static const sy_node *resolve_declaration(resolver *state, const sy_node *node) {
    sy_builder *builder = state->builder;
    sy_position at = node->position;
    const sy_node *name = node->children[0];
    const sy_node *nothing = sy_node_of(builder, SY_NODE_BLOCK, at, (sy_nodes){0});
    if (find_local(state, name)) return nothing;
    const sy_node *module = sy_core_home(builder, name), *symbol = sy_core_quote(builder, name);
    if (node->kind != SY_NODE_GLOBAL)
        return SY_CALL_NATIVE(builder, at, "declare_global", module, symbol,
                              resolve(state, node->children[1]));
    /* In a local scope, the declaration matters only if it hides another module's name. */
    if ((node->flags & SY_NODE_SOFT) ||
        (state->scope->depth > 0 && !is_only_offered(builder, name)))
        return nothing;
    const sy_node *declaration = SY_CALL_NATIVE(builder, at, "declare_global", module, symbol);
    if (state->scope->routine == state->top) return declaration;
    sy_nodes_add(builder, &state->hoisted, declaration);
    return nothing;
}

static const sy_node *resolve_let(resolver *state, const sy_node *node) {
    const sy_node *value = resolve(state, node->children[1]);
    if (!enter_scope(state, state->scope->routine, node->flags & SY_NODE_SOFT))
        return &sy_node_failed;
    const sy_node *binding =
        assign_variable(state, declare(state, node->children[0], false), node->position, value);
    return leave_scope(state, SY_NODE(state->builder, BLOCK, node->position, binding,
                                      resolve_body(state, node->children[2])));
}

static const sy_node *make_code(sy_builder *builder, sy_routine *routine, const sy_node *body) {
    sy_node model = {.kind = SY_NODE_CODE, .position = body->position, .routine = routine};
    return sy_node_make(builder, &model, &body, 1);
}

static const sy_node *resolve_code(resolver *state, const sy_node *node, sy_closure *closure) {
    sy_builder *builder = state->builder;
    if (node->kind != SY_NODE_CODE) return node;
    sy_routine *routine = sy_builder_allocate(builder, sizeof *routine);
    if (!routine || !enter_scope(state, routine, false)) return &sy_node_failed;
    *routine = (sy_routine){.parent = closure->maker,
                            .closure = closure,
                            .header = node->code,
                            .static_depth = closure->maker->static_depth};
    const sy_node *inputs = node->children[0];
    for (uint32_t i = 0; i < inputs->count; i++) {
        const sy_node *name = inputs->children[i];
        sy_variable *variable = declare(state, name, false);
        if (!variable) break;
        if (variable->is_input)
            sy_builder_fail(builder, name->position, "two parameters are named `%s`",
                            name->name->text);
        variable->is_input = true;
        variable->is_static = i >= inputs->count - node->code->static_count;
        if (variable->is_static && !(name->flags & SY_NODE_HIDDEN))
            variable->level = routine->static_depth++;
        add_variable(builder, &routine->inputs, variable);
    }
    return make_code(builder, routine, leave_scope(state, resolve_body(state, node->children[1])));
}

/* The DEFINE for a METHOD. `callee_type` is resolved, or NULL to use the METHOD's own. */
static const sy_node *resolve_definition(resolver *state, const sy_node *method,
                                         sy_closure *closure, const sy_node *callee_type) {
    sy_builder *builder = state->builder;
    sy_position at = method->position;
    sy_nodes codes = {0}, steps = {0}, variables = {0};
    for (uint32_t i = 0; i < method->children[SY_METHOD_CODES]->count; i++)
        sy_nodes_add(builder, &codes,
                     resolve_code(state, method->children[SY_METHOD_CODES]->children[i], closure));

    if (!enter_scope(state, state->top, false)) return &sy_node_failed;
    hoisted_signature outer = state->signature;
    if (!closure->is_global) state->signature = (hoisted_signature){closure, state->scope};
    for (uint32_t i = SY_METHOD_CALLEE_TYPE; i <= SY_METHOD_TYPES; i++)
        declare_bindings(state, method->children[i]);
    for (uint32_t i = 0; i < method->children[SY_METHOD_VARIABLES]->count; i++) {
        const sy_node *pair = method->children[SY_METHOD_VARIABLES]->children[i];
        const sy_node *value = resolve(state, pair->children[1]);
        sy_variable *variable = declare(state, pair->children[0], false);
        sy_nodes_add(builder, &steps, assign_variable(state, variable, at, value));
        sy_nodes_add(builder, &variables, use_variable(state, variable, at));
    }
    const sy_node *parts[SY_METHOD_CODES + 1] = {[SY_METHOD_NAME] = &sy_node_absent};
    parts[SY_METHOD_CALLEE_TYPE] =
        callee_type ? callee_type : resolve(state, method->children[SY_METHOD_CALLEE_TYPE]);
    parts[SY_METHOD_VARIABLES] = sy_node_of(builder, SY_NODE_BLOCK, at, variables);
    parts[SY_METHOD_TYPES] = resolve(state, method->children[SY_METHOD_TYPES]);
    parts[SY_METHOD_CODES] = sy_node_of(builder, SY_NODE_BLOCK, at, codes);
    state->signature = outer;
    sy_node model = {.kind = SY_NODE_DEFINE, .position = at, .definition = method->definition};
    return leave_scope(
        state,
        sy_core_after(builder, steps, sy_node_make(builder, &model, parts, SY_METHOD_CODES + 1)));
}

static sy_closure *make_closure(resolver *state, const sy_symbol *name) {
    sy_closure *closure = sy_builder_allocate(state->builder, sizeof *closure);
    if (!closure) return NULL;
    *closure = (sy_closure){.name = name, .maker = state->scope->routine, .next = state->closures};
    state->closures = closure;
    return closure;
}

static const sy_node *closure_node(sy_builder *builder, sy_node_kind kind, sy_position at,
                                   sy_closure *closure) {
    return sy_node_make(builder, &(sy_node){.kind = kind, .position = at, .closure = closure}, NULL,
                        0);
}

/* The closure that a definition of `variable` adds to. `*value` is what the definition gives. */
static sy_closure *local_function(resolver *state, sy_variable *variable, sy_position at,
                                  const sy_node **value) {
    if (variable->closure && variable->closure->maker == state->scope->routine) {
        *value = use_variable(state, variable, at);
        return variable->closure;
    }
    if (variable->is_input)
        sy_builder_fail(state->builder, at, "a method cannot be added to the parameter `%s`",
                        variable->name->text);
    sy_closure *closure = make_closure(state, variable->name);
    if (closure && variable->routine == closure->maker) {
        variable->closure = closure;
        closure->variable = variable;
    }
    *value = assign_variable(state, variable, at,
                             closure_node(state->builder, SY_NODE_CLOSURE, at, closure));
    return closure;
}

/* In top-level code, puts the definitions hoisted since `mark` before `node`. */
static const sy_node *place_hoisted(resolver *state, uint32_t mark, const sy_node *node) {
    sy_builder *builder = state->builder;
    if (state->scope->routine != state->top || state->hoisted.count == mark) return node;
    sy_nodes definitions = {state->hoisted.items + mark, state->hoisted.count - mark};
    const sy_node *block = sy_node_of(builder, SY_NODE_BLOCK, node->position, definitions);
    state->hoisted.count = mark;
    if (!state->hoisted_reads_local) block = SY_NODE(builder, ONCE, node->position, block);
    state->hoisted_reads_local &= mark > 0;
    return SY_NODE(builder, BLOCK, node->position, block, node);
}

static bool may_define_global(const resolver *state, const sy_node *node) {
    if (state->scope->routine != state->top)
        sy_builder_fail(
            state->builder, node->position,
            "a global function must be defined at top level, not in a function; use @eval");
    return !state->builder->failed;
}

static const sy_node *declare_function(sy_builder *builder, const sy_node *name) {
    return SY_CALL_NATIVE(builder, name->position, "declare_function", sy_core_home(builder, name),
                          sy_core_quote(builder, name));
}

static const sy_node *resolve_global_method(resolver *state, const sy_node *method) {
    sy_builder *builder = state->builder;
    sy_closure *closure = may_define_global(state, method) ? make_closure(state, NULL) : NULL;
    if (!closure) return &sy_node_failed;
    closure->is_global = true;
    const sy_node *name = method->children[SY_METHOD_NAME];
    if (name->kind == SY_NODE_ABSENT) return resolve_definition(state, method, closure, NULL);
    sy_nodes steps = {0};
    const sy_node *function = sy_core_hold(builder, &steps, declare_function(builder, name));
    const sy_node *type = SY_CALL_NATIVE(builder, method->position, "dispatch_type", function);
    sy_nodes_add(builder, &steps, resolve_definition(state, method, closure, type));
    return sy_core_after(builder, steps, function);
}

static const sy_node *resolve_method(resolver *state, const sy_node *method) {
    sy_builder *builder = state->builder;
    uint32_t mark = state->hoisted.count;
    const sy_node *name = method->children[SY_METHOD_NAME], *value;
    sy_variable *variable = name->kind == SY_NODE_NAME ? find_local(state, name) : NULL;
    sy_closure *closure;
    if (variable) {
        closure = local_function(state, variable, method->position, &value);
    } else if (name->kind == SY_NODE_ABSENT &&
               method->children[SY_METHOD_CALLEE_TYPE]->kind == SY_NODE_ABSENT) {
        closure = make_closure(state, method->children[SY_METHOD_CODES]->children[0]->code->name);
        value = closure_node(builder, SY_NODE_CLOSURE, method->position, closure);
    } else {
        return place_hoisted(state, mark, resolve_global_method(state, method));
    }
    if (!closure) return &sy_node_failed;
    const sy_node *definition = resolve_definition(state, method, closure, NULL);
    sy_nodes_add(builder, &state->hoisted, definition);
    return place_hoisted(state, mark, value);
}

static const sy_node *resolve_new_function(resolver *state, const sy_node *node) {
    sy_builder *builder = state->builder;
    sy_position at = node->position;
    const sy_node *name = node->children[0], *rule = node->children[1], *value;
    sy_variable *variable = find_local(state, name);
    bool extends = node->flags & SY_NODE_EXTENDS;
    if (extends && (!variable || state->scope->depth == 0))
        return sy_builder_fail(builder, at, "@extend may stand only in a local scope");
    if (!variable) {
        if (!may_define_global(state, node)) return &sy_node_failed;
        if (rule->kind == SY_NODE_ABSENT) return declare_function(builder, name);
        return SY_CALL_NATIVE(builder, at, "declare_rule", sy_core_module(builder, at),
                              sy_core_quote(builder, name), rule);
    }
    if (extends && variable->closure)
        return sy_builder_fail(builder, at, "@extend must come before the scope's own `%s`",
                               name->name->text);
    uint32_t mark = state->hoisted.count;
    sy_closure *closure = local_function(state, variable, at, &value);
    if (!closure) return &sy_node_failed;
    const sy_node *type = closure_node(builder, SY_NODE_CLOSURE_TYPE, at, closure);
    if (extends) {
        closure->extended = resolve_seen_from(state, state->scope->parent, name);
        sy_nodes_add(builder, &state->hoisted, SY_CALL_NATIVE(builder, at, "extend", type));
    } else if (rule->kind != SY_NODE_ABSENT) {
        sy_nodes_add(builder, &state->hoisted,
                     SY_CALL_NATIVE(builder, at, "choose_rule", type, rule));
    }
    return place_hoisted(state, mark, value);
}

static const sy_node *resolve_is_defined(resolver *state, const sy_node *node) {
    sy_builder *builder = state->builder;
    const sy_node *name = node->children[0];
    if (node->flags & SY_NODE_OUTER)
        return find_local(state, name)
                   ? sy_core_nothing(builder, node->position)
                   : sy_builder_fail(builder, name->position,
                                     "`for outer` finds no local variable `%s`", name->name->text);
    if (find_local(state, name)) return sy_node_map(builder, node, resolve, state);
    return SY_CALL_BUILTIN(builder, node->position, ISDEFINED, sy_core_home(builder, name),
                           sy_core_quote(builder, name));
}

/* `Base.@locals`: a Dict of the variables in sight that have a value and a name that was written.
 */
static const sy_node *resolve_locals(resolver *state, sy_position at) {
    sy_builder *builder = state->builder;
    sy_nodes steps = {0};
    const sy_node *maker = sy_node_base(builder, at, "locals_table");
    const sy_node *table =
        sy_core_hold(builder, &steps, sy_core_apply(builder, at, 0, maker, (sy_nodes){0}));
    for (const sy_scope *scope = state->scope; scope; scope = scope->parent) {
        for (uint32_t i = 0; i < scope->variables.count; i++) {
            const sy_variable *variable = scope->variables.items[i];
            if (!variable->name->length || strchr(variable->name->text, '#')) continue;
            const sy_node *name = sy_node_symbol(builder, at, variable->name);
            if (builder->failed || find_local(state, name) != variable) continue;
            const sy_node *store =
                SY_CALL_BASE(builder, at, "setindex!", table, name, sy_core_quote(builder, name));
            sy_nodes_add(builder, &steps,
                         SY_NODE(builder, IF, at, SY_NODE(builder, IS_DEFINED, at, name), store,
                                 sy_core_nothing(builder, at)));
        }
    }
    return resolve(state, sy_core_after(builder, steps, table));
}

static const sy_node *resolve(void *context, const sy_node *node) {
    resolver *state = context;
    if (!sy_builder_descend(state->builder)) return &sy_node_failed;
    switch (node->kind) {
    case SY_NODE_NAME: return resolve_name(state, node);
    case SY_NODE_ASSIGN:
    case SY_NODE_CONST: return resolve_assignment(state, node);
    case SY_NODE_LOCAL:
    case SY_NODE_GLOBAL:
    case SY_NODE_DECLARE: return resolve_declaration(state, node);
    case SY_NODE_IS_DEFINED: return resolve_is_defined(state, node);
    case SY_NODE_LOCALS: return resolve_locals(state, node->position);
    case SY_NODE_LET: return resolve_let(state, node);
    case SY_NODE_METHOD: return resolve_method(state, node);
    case SY_NODE_NEW_FUNCTION: return resolve_new_function(state, node);
    case SY_NODE_SCOPE:
        if (!enter_scope(state, state->scope->routine, node->flags & SY_NODE_SOFT))
            return &sy_node_failed;
        return leave_scope(state, resolve_body(state, node->children[0]));
    default: return sy_node_map(state->builder, node, resolve, state);
    }
}

/* A recursive local function need not capture itself, which would take a box. */
static void drop_self_field(sy_closure *closure) {
    closure->knows_itself = closure->variable && closure->variable->assignment_count == 1;
    if (!closure->knows_itself) return;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < closure->fields.count; i++)
        if (closure->fields.items[i] != closure->variable)
            closure->fields.items[kept++] = closure->fields.items[i];
    closure->fields.count = kept;
}

const sy_node *sy_scope_resolve(sy_builder *builder, const sy_node *statement) {
    resolver state = {.builder = builder, .top = sy_builder_allocate(builder, sizeof(sy_routine))};
    sy_code *header = sy_builder_allocate(builder, sizeof *header);
    if (!header || !enter_scope(&state, state.top, true)) return &sy_node_failed;
    *header =
        (sy_code){.name = sy_builder_symbol(builder, "top-level scope", strlen("top-level scope")),
                  .position = statement->position,
                  .flags = SY_CODE_TOP_LEVEL};
    state.top->header = header;
    const sy_node *body = leave_scope(&state, resolve_body(&state, statement));
    for (sy_closure *closure = state.closures; closure; closure = closure->next)
        drop_self_field(closure);
    return make_code(builder, state.top, body);
}

const sy_node *sy_scope_resolve_alone(sy_builder *builder, const sy_node *code) {
    resolver state = {.builder = builder, .top = sy_builder_allocate(builder, sizeof(sy_routine))};
    sy_closure *own =
        state.top && enter_scope(&state, state.top, false) ? make_closure(&state, NULL) : NULL;
    if (!own) return &sy_node_failed;
    const sy_node *resolved = resolve_code(&state, code, own);
    if (state.closures == own) return resolved;
    if (!builder->failed)
        sy_throw_message(
            builder->thread, "ErrorException",
            "The function body AST defined by this @generated function is not pure. "
            "This likely means it contains a closure, a comprehension or a generator.");
    builder->failed = true;
    return sy_builder_blame(builder, code->position);
}
