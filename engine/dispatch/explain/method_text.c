/* Methods, signatures and verdicts as text, in Julia's forms where it has them. */
#include "engine/dispatch/explain/explain.h"
#include "engine/dispatch/rule/rules.h"

/* A part of a declaration. Its variables are only named, since `where` has their bounds. */
static void add_declared(sy_text *text, const sy_declared_types *types, const sy_type *type) {
    sy_query *query = sy_thread_query(text->thread);
    for (uint32_t i = types->variable_count; i-- > 0;) {
        const sy_type *variable = types->variables[i];
        const sy_type *bare = sy_types_variable(query, variable->variable.name,
                                                query->known->bottom, query->known->any, i);
        const sy_type *renamed =
            bare ? sy_types_substitute(query, type, &variable, &bare, 1) : NULL;
        if (renamed) type = renamed;
    }
    sy_text_type(text, type);
}

static void add_callee(sy_text *text, const sy_declared_types *types) {
    const sy_type *callee = types->parameters[0], *body = sy_types_unwrap(callee);
    const sy_family *family = body->form == SY_FORM_DATA ? body->data.family : NULL;
    if (family && family->flags & SY_FAMILY_FUNCTION) {
        sy_text_add(text, family->name->text);
    } else if (family == text->thread->known->type_family && callee == body &&
               body->data.parameters[0]->form != SY_FORM_VARIABLE) {
        const sy_type *made = body->data.parameters[0], *inner = sy_types_unwrap(made);
        bool is_bare = made->form == SY_FORM_DATA ||
                       (inner->form == SY_FORM_DATA && made == inner->data.family->wrapper);
        sy_text_add(text, is_bare ? "" : "(");
        add_declared(text, types, made);
        sy_text_add(text, is_bare ? "" : ")");
    } else {
        sy_text_add(text, "(::");
        add_declared(text, types, callee);
        sy_text_add(text, ")");
    }
}

/* `name` is NULL if there is none to show. */
static void add_parameter(sy_text *text, const sy_declared_types *types, const char *name,
                          const sy_type *type) {
    bool is_spread = type->form == SY_FORM_VARARG && !type->vararg.length;
    if (is_spread) type = type->vararg.element;
    if (name) sy_text_add(text, name);
    if (!name || type != text->thread->known->any) {
        sy_text_add(text, "::");
        add_declared(text, types, type);
    }
    if (is_spread) sy_text_add(text, "...");
}

static void add_where(sy_text *text, const sy_declared_types *types, const bool *binds) {
    uint32_t count = 0, written = 0;
    for (uint32_t i = 0; i < types->variable_count; i++)
        count += !binds || binds[i];
    if (!count) return;
    sy_text_add(text, count > 1 ? " where {" : " where ");
    for (uint32_t i = 0; i < types->variable_count; i++) {
        if (binds && !binds[i]) continue;
        if (written++) sy_text_add(text, ", ");
        sy_text_type(text, types->variables[i]);
    }
    if (count > 1) sy_text_add(text, "}");
}

static const char *parameter_name(const sy_method *method, uint32_t position) {
    const sy_symbol *name = method->code ? method->code->variable_names[position] : NULL;
    return name && name->text[0] != '#' ? name->text : NULL;
}

static void add_keywords(sy_text *text, const sy_declaration *method, bool with_types) {
    const sy_definition *definition = method->definition;
    for (uint32_t i = 0; i < definition->keyword_count; i++) {
        sy_text_add(text, i ? ", " : "; ");
        add_parameter(text, &method->types, definition->keywords[i].name->text,
                      with_types ? method->types.keywords[i] : text->thread->known->any);
    }
    if (definition->gathers_keywords)
        sy_text_add(text, definition->keyword_count ? ", kwargs..." : "; kwargs...");
}

void sy_text_method(sy_text *text, const sy_method *method, const sy_verdict *verdict) {
    const sy_declaration *declaration = method->declaration;
    const sy_declared_types *types = &declaration->types;
    bool by_shape = declaration->table->rule->selects_by_shape;
    if (declaration->definition->is_proto) sy_text_add(text, "@proto ");
    add_callee(text, types);
    sy_text_add(text, "(");
    for (uint32_t i = 1; i < types->parameter_count; i++) {
        if (i > 1) sy_text_add(text, ", ");
        if (verdict && verdict->mismatched[i]) sy_text_add(text, "!Matched");
        add_parameter(text, types, verdict ? NULL : parameter_name(method, i),
                      types->parameters[i]);
        if (by_shape && i >= declaration->required_count && i < declaration->positional_count)
            sy_text_add(text, " = ...");
    }
    add_keywords(text, declaration, by_shape);
    sy_text_add(text, ")");
    add_where(text, types, declaration->nominal.binds);
}

void sy_text_method_place(sy_text *text, const sy_method *method) {
    const sy_code *code = sy_code_as_written(method->code);
    sy_text_add(text, code ? "@ " : "@ a C function");
    if (!code) return;
    sy_text_module(text, code->module);
    sy_text_format(text, " %s:%u", code->source->name, code->position.line);
}

void sy_text_signature(sy_text *text, const sy_type *signature, const sy_type *keywords) {
    uint32_t count = 0;
    for (const sy_type *at = signature; at->form == SY_FORM_WHERE; at = at->where.body)
        count++;
    const sy_type **variables = sy_heap_allocate(text->thread, (count + 1) * sizeof *variables);
    text->failed |= !variables;
    if (!variables) return;
    for (uint32_t i = 0; i < count; i++, signature = signature->where.body)
        variables[i] = signature->where.variable;
    sy_declared_types types = {count, signature->data.count, variables, signature->data.parameters,
                               NULL};

    add_callee(text, &types);
    sy_text_add(text, "(");
    for (uint32_t i = 1; i < types.parameter_count; i++) {
        if (i > 1) sy_text_add(text, ", ");
        add_parameter(text, &types, NULL, types.parameters[i]);
    }
    const sy_type *values = keywords ? keywords->data.parameters[1] : NULL;
    for (uint32_t i = 0; values && i < values->data.count; i++) {
        sy_text_format(text, "%s%s::", i ? ", " : "; ", sy_field_name(keywords, i)->text);
        sy_text_type(text, values->data.parameters[i]);
    }
    sy_text_add(text, ")");
    add_where(text, &types, NULL);
}

static void add_arity(sy_text *text, const sy_rule *rule, const sy_declaration *method) {
    uint32_t most = method->positional_count - 1;
    uint32_t least = rule->selects_by_shape ? method->required_count - 1 : most;
    sy_text_format(text, "it takes %s%u", method->rest ? "at least " : "", least);
    if (!method->rest && most > least) sy_text_format(text, " to %u", most);
    sy_text_add(text, (method->rest ? least : most) == 1 ? " argument" : " arguments");
}

static void add_demand(sy_text *text, const sy_verdict *verdict, const char *complaint) {
    const sy_demand *demand = &verdict->misfit.demand;
    if (demand->keyword)
        sy_text_format(text, "keyword %s %s", demand->keyword->text, complaint);
    else
        sy_text_format(text, "argument %u %s", demand->position, complaint);
    if (demand->expected) sy_text_type(text, demand->expected);
}

static void add_rank(sy_text *text, const sy_rule *rule, const sy_verdict *verdict) {
    if (!verdict->rival) {
        sy_text_add(text, "another method goes first");
        return;
    }
    sy_text_method(text, verdict->rival, NULL);
    sy_text_add(text, rule->make_chain ? " comes earlier in the chain" : " is more specific");
}

void sy_text_verdict(sy_text *text, const sy_explanation *explanation, const sy_verdict *verdict) {
    const sy_declaration *method = verdict->method->declaration;
    const sy_demand *demand = &verdict->misfit.demand;
    switch (verdict->misfit.reason) {
    case SY_REASON_NONE:
        sy_text_add(text, method->definition->is_proto ? "it accepts the call"
                          : explanation->rule->make_chain
                              ? "it is the first in the chain to pass its tests"
                              : "it is more specific than each other method that applies");
        break;
    case SY_REASON_ARITY: add_arity(text, explanation->rule, method); break;
    case SY_REASON_TYPE:
        if (demand->expected)
            add_demand(text, verdict, "is not of type ");
        else
            sy_text_add(text, "the arguments do not suit its signature together");
        break;
    case SY_REASON_DISAGREEMENT:
        add_demand(text, verdict, "disagrees with what comes before it on ");
        break;
    case SY_REASON_CONTAINER: add_demand(text, verdict, "is not a Ref"); break;
    case SY_REASON_UNKNOWN_KEYWORD: add_demand(text, verdict, "is not one that it takes"); break;
    case SY_REASON_MISSING_KEYWORD: add_demand(text, verdict, "is required"); break;
    case SY_REASON_VALUE: add_demand(text, verdict, "is not a value of "); break;
    case SY_REASON_PREDICATE: add_demand(text, verdict, "fails the predicate of "); break;
    case SY_REASON_DEFAULT: sy_text_add(text, "a default is not of its parameter's type"); break;
    case SY_REASON_TOO_NEW: sy_text_add(text, "it was defined after the caller began"); break;
    case SY_REASON_OUTRANKED: add_rank(text, explanation->rule, verdict); break;
    case SY_REASON_AMBIGUOUS:
        sy_text_add(text, "it applies, but does not go before the others that do");
        break;
    }
}
