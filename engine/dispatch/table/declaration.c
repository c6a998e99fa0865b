/* Makes methods from definitions, and answers questions about their parameters. */
#include "engine/dispatch/table/declaration.h"

#include <string.h>

#include "engine/dispatch/table/rule.h"
#include "engine/dispatch/table/state.h"

int32_t sy_declaration_keyword(const sy_declaration *declaration, const sy_symbol *name) {
    for (uint32_t i = 0; i < declaration->definition->keyword_count; i++)
        if (declaration->definition->keywords[i].name == name) return (int32_t)i;
    return -1;
}

const sy_symbol *sy_declaration_lacks(const sy_declaration *declaration, const sy_type *keywords) {
    if (!keywords || declaration->definition->gathers_keywords) return NULL;
    for (uint32_t i = 0; i < keywords->data.parameters[1]->data.count; i++) {
        const sy_symbol *name = sy_field_name(keywords, i);
        if (sy_declaration_keyword(declaration, name) < 0) return name;
    }
    return NULL;
}

static bool is_writable(const sy_known_types *known, const sy_type *type) {
    type = sy_types_unwrap(type);
    return type->form == SY_FORM_DATA &&
           type->data.family == sy_types_unwrap(known->writable)->data.family;
}

bool sy_declaration_is_writable(const sy_known_types *known, const sy_declaration *declaration,
                                uint32_t position) {
    return position < declaration->positional_count &&
           is_writable(known, declaration->types.parameters[position]);
}

const sy_type *sy_declaration_parameter(const sy_known_types *known,
                                        const sy_declaration *declaration, uint32_t position) {
    if (position >= declaration->positional_count) return declaration->rest->vararg.element;
    const sy_type *type = declaration->types.parameters[position];
    if (!is_writable(known, type)) return type;
    const sy_type *contents = sy_types_unwrap(type)->data.parameters[0];
    /* Rw alone, or Rw{<:T}. */
    bool is_bound_here = type->form == SY_FORM_WHERE && contents == type->where.variable;
    return is_bound_here ? contents->variable.upper : contents;
}

const sy_type *sy_declaration_close(sy_query *query, const sy_declaration *declaration,
                                    const sy_type *type, bool *binds) {
    for (uint32_t i = declaration->types.variable_count; type && i-- > 0;) {
        const sy_type *closed = sy_types_where(query, declaration->types.variables[i], type);
        if (binds) binds[i] = closed != type;
        type = closed;
    }
    return type;
}

const sy_type *sy_declaration_arguments(sy_query *query, const sy_declaration *declaration) {
    const sy_declared_types *types = &declaration->types;
    const sy_type *elements[SY_PARAMETER_LIMIT];
    memcpy(elements, types->parameters, types->parameter_count * sizeof *elements);
    elements[0] = query->known->any;
    return sy_declaration_close(query, declaration,
                                sy_types_tuple(query, elements, types->parameter_count), NULL);
}

bool sy_declaration_check(sy_thread *thread, const sy_method *method, const sy_rule *rule) {
    const sy_declaration *declaration = method->declaration;
    bool is_misplaced =
        declaration->rest && is_writable(thread->known, declaration->rest->vararg.element);
    for (uint32_t i = declaration->required_count; i < declaration->positional_count; i++)
        is_misplaced |= is_writable(thread->known, declaration->types.parameters[i]);
    for (uint32_t i = 0; i < declaration->definition->keyword_count; i++)
        is_misplaced |= is_writable(thread->known, declaration->types.keywords[i]);
    if (is_misplaced)
        sy_throw_message(
            thread, "ArgumentError",
            "in %s: Rw may only type a required positional parameter, under the raku rule",
            method->name->text);
    else if (declaration->needs_containers && !rule->has_containers)
        sy_throw_message(thread, "ArgumentError",
                         "Rw, @proto and @default need the raku rule, but %s has the %s rule",
                         method->name->text, rule->name);
    else
        return true;
    return false;
}

static bool types_agree(sy_query *query, const sy_declaration *a, const sy_type *in_a,
                        const sy_declaration *b, const sy_type *in_b) {
    return sy_types_equal(query, sy_declaration_close(query, a, in_a, NULL),
                          sy_declaration_close(query, b, in_b, NULL));
}

bool sy_declarations_agree(sy_query *query, const sy_declaration *a, const sy_declaration *b) {
    const sy_definition *left = a->definition, *right = b->definition;
    if (a->positional_count != b->positional_count || a->required_count != b->required_count ||
        !a->rest != !b->rest || left->keyword_count != right->keyword_count ||
        left->gathers_keywords != right->gathers_keywords)
        return false;
    for (uint32_t i = 0; i < left->keyword_count; i++) {
        int32_t partner = sy_declaration_keyword(b, left->keywords[i].name);
        if (partner < 0 || left->keywords[i].is_required != right->keywords[partner].is_required ||
            !types_agree(query, a, a->types.keywords[i], b, b->types.keywords[partner]))
            return false;
    }
    const sy_known_types *known = query->known;
    for (uint32_t i = 1; i < a->types.parameter_count; i++)
        if (sy_declaration_is_writable(known, a, i) != sy_declaration_is_writable(known, b, i) ||
            !types_agree(query, a, sy_declaration_parameter(known, a, i), b,
                         sy_declaration_parameter(known, b, i)))
            return false;
    /* Taken one by one, f(::T, ::T) and f(::Any, ::Any) look alike. */
    if (!a->types.variable_count && !b->types.variable_count) return true;
    return sy_types_equal(query, sy_declaration_arguments(query, a),
                          sy_declaration_arguments(query, b));
}

static const sy_type *const *copy_types(sy_thread *thread, const sy_type *const *types,
                                        uint32_t count) {
    const sy_type **copy = sy_heap_allocate(thread, (count + 1) * sizeof *copy);
    if (copy && count) memcpy(copy, types, count * sizeof *copy);
    return copy;
}

/* Under a rule other than julia's, and where the rule is not yet known, less can be indexed. */
static const sy_type *reach_of(sy_query *query, const sy_declaration *declaration,
                               const sy_type *signature) {
    const sy_table *table = declaration->table;
    if (!table->extends && !table->rule->selects_by_shape) return signature;
    uint32_t count =
        table->extends || table->rule->has_containers ? 1 : declaration->required_count;
    const sy_type *elements[SY_PARAMETER_LIMIT + 1];
    memcpy(elements, declaration->types.parameters, count * sizeof *elements);
    elements[count] = sy_types_vararg(query, query->known->any, NULL);
    return sy_declaration_close(query, declaration, sy_types_tuple(query, elements, count + 1),
                                NULL);
}

/* Rw{T} counts as T in a signature. */
static bool derive_signatures(sy_thread *thread, sy_method *method) {
    sy_declaration *declaration = method->declaration;
    const sy_declared_types *types = &declaration->types;
    bool *binds = sy_heap_allocate_bytes(thread, types->variable_count + 1);
    if (!binds) return false;
    sy_query query = *sy_thread_query(thread);
    const sy_type *elements[SY_PARAMETER_LIMIT];
    for (uint32_t i = 0; i < declaration->positional_count; i++)
        elements[i] = sy_declaration_parameter(thread->known, declaration, i);
    if (declaration->rest) elements[declaration->positional_count] = declaration->rest;
    const sy_type *tuple = sy_types_tuple(&query, elements, types->parameter_count);
    method->signature = sy_declaration_close(&query, declaration, tuple, binds);
    declaration->nominal = (sy_pattern){method->signature, binds};
    if (tuple && tuple->flags & SY_TYPE_VALUE_DEPENDENT)
        declaration->nominal.type =
            sy_declaration_close(&query, declaration, sy_types_nominal(&query, tuple), binds);
    declaration->reach = (sy_index_key){reach_of(&query, declaration, method->signature), true};
    if (!sy_query_check(thread, &query)) return false;

    declaration->has_protocol = method->signature->flags & SY_TYPE_HAS_PROTOCOL;
    for (uint32_t i = 0; i < declaration->definition->keyword_count; i++)
        if (types->keywords[i]->flags & SY_TYPE_HAS_PROTOCOL) declaration->has_protocol = true;
    declaration->needs_containers =
        declaration->definition->is_proto || declaration->definition->is_default;
    for (uint32_t i = 1; i < declaration->positional_count; i++)
        declaration->needs_containers |= is_writable(thread->known, types->parameters[i]);
    return true;
}

static sy_method *allocate_method(sy_thread *thread, const sy_code *code) {
    sy_method *method = sy_heap_allocate(thread, sizeof *method);
    if (!method) return NULL;
    sy_validity_start(&method->validity, SY_FACT_METHOD);
    method->origin = method;
    method->code = code;
    method->name = code ? code->name : NULL;
    method->is_prelude = code && code->source->is_prelude;
    return method;
}

sy_method *sy_method_make(sy_thread *thread, sy_table *table, const sy_definition *definition,
                          const sy_declared_types *types) {
    sy_method *method = allocate_method(thread, definition->code);
    sy_declaration *declaration = method ? sy_heap_allocate(thread, sizeof *declaration) : NULL;
    if (!declaration) return NULL;
    const sy_type *last = types->parameters[types->parameter_count - 1];
    const sy_type *rest = last->form == SY_FORM_VARARG ? last : NULL;
    uint32_t positional_count = types->parameter_count - (rest != NULL);
    *declaration = (sy_declaration){.definition = definition,
                                    .types = *types,
                                    .table = table,
                                    .positional_count = positional_count,
                                    .required_count = positional_count - definition->optional_count,
                                    .rest = rest};
    sy_declared_types *own = &declaration->types;
    own->variables = copy_types(thread, types->variables, types->variable_count);
    own->parameters = copy_types(thread, types->parameters, types->parameter_count);
    own->keywords = copy_types(thread, types->keywords, definition->keyword_count);
    if (!own->variables || !own->parameters || !own->keywords) return NULL;
    method->declaration = declaration;
    method->foreign = definition->foreign;
    if (!method->name) method->name = table->family->name;
    return derive_signatures(thread, method) ? method : NULL;
}

sy_method *sy_method_part(sy_thread *thread, sy_method *owner, const sy_code *code) {
    sy_fact_list *parts = &owner->declaration->parts;
    for (uint32_t i = 0; i < parts->count; i++)
        if (((sy_method *)parts->items[i])->code == code) return (sy_method *)parts->items[i];
    sy_method *part = allocate_method(thread, code);
    if (!part || !sy_fact_list_add(thread, parts, &part->validity)) return NULL;
    part->signature = thread->known->tuple;
    part->validity.last = sy_validity_last(&owner->validity);
    return part;
}

sy_method *sy_method_unchecked(sy_thread *thread, sy_method *method) {
    sy_declaration *declaration = method->declaration;
    if (!declaration->definition->keyword_count) return method;
    if (declaration->unchecked) return declaration->unchecked;
    uint32_t count = method->code->statement_count;
    sy_code *code = sy_heap_allocate(thread, sizeof *code);
    sy_statement *statements = code ? sy_heap_allocate(thread, count * sizeof *statements) : NULL;
    if (!statements) return NULL;
    *code = *method->code;
    for (uint32_t i = 0; i < count; i++) {
        statements[i] = code->statements[i];
        if (statements[i].flags & SY_STATEMENT_KEYWORD_CHECK)
            statements[i] = (sy_statement){.opcode = SY_OP_JUMP,
                                           .target = SY_NO_TARGET,
                                           .handler = statements[i].handler,
                                           .destination = (int32_t)i + 1,
                                           .position = statements[i].position};
    }
    code->statements = statements;
    code->flow = NULL;
    code->shortcuts = NULL;
    return declaration->unchecked = sy_method_part(thread, method, code);
}
