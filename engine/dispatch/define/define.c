/*
 * Adds methods to tables and takes them out.
 *
 * Invariant: a definition does all that can fail first, with its methods holding in
 * no world, and only then changes what anyone can see.
 */
#include "engine/dispatch/define/define.h"

#include <string.h>

#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/cache/state.h"
#include "engine/dispatch/define/agreement.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/object/builtin.h"
#include "engine/object/family.h"
#include "engine/object/load.h"
#include "engine/object/text.h"
#include "engine/object/world.h"

bool sy_dispatch_open(sy_thread *thread) {
    sy_tables *tables = sy_heap_allocate(thread, sizeof *tables);
    sy_era *era = tables ? sy_heap_allocate(thread, sizeof *era) : NULL;
    sy_caches *caches = era ? sy_heap_allocate(thread, sizeof *caches) : NULL;
    if (!caches) return false;
    sy_validity_start(&era->validity, SY_FACT_OTHER);
    tables->era = era;
    tables->default_rule = &sy_julia_rule;
    tables->protocol_users.changed = SY_FIRST_WORLD;
    thread->engine->tables = tables;
    thread->engine->caches = caches;
    return true;
}

/* One method for another in a table. Either may be NULL. */
typedef struct change {
    const sy_method *subject; /* one of the two; they take the same calls */
    sy_method *added, *removed;
    struct change *next;
} change;

static void retire(sy_thread *thread, sy_method *method, sy_age last) {
    sy_validity_end(thread, &method->validity, last);
    const sy_fact_list *parts = &method->declaration->parts;
    for (uint32_t i = 0; i < parts->count; i++)
        sy_validity_end(thread, parts->items[i], last);
}

static void enliven(sy_method *method) {
    method->validity.last = SY_LAST_WORLD;
    const sy_fact_list *parts = &method->declaration->parts;
    for (uint32_t i = 0; i < parts->count; i++)
        parts->items[i]->last = SY_LAST_WORLD;
}

/* Makes the changes of one definition, deletion or undoing hold from `world` on. */
static void apply(sy_thread *thread, const change *changes, sy_age world) {
    sy_cause *cause = &thread->engine->caches->cause;
    for (const change *at = changes; at; at = at->next) {
        *cause = (sy_cause){at->added ? SY_CAUSE_DEFINITION : SY_CAUSE_DELETION, at->subject, NULL};
        if (at->removed) retire(thread, at->removed, world - 1);
        if (at->added) enliven(at->added);
    }
    for (const change *at = changes; at; at = at->next) {
        cause->method = at->subject;
        sy_lookups_recheck(thread, at->subject->declaration->table, at->subject, world);
    }
    *cause = (sy_cause){SY_CAUSE_BINDING, NULL, NULL};
}

static void undo(sy_thread *thread, void *changes) {
    for (change *at = changes; at; at = at->next)
        *at = (change){at->subject, at->removed, at->added, at->next};
    apply(thread, changes, sy_world_newest(thread) + 1);
}

static bool commit(sy_thread *thread, change *changes) {
    if (!sy_transaction_on_failure(thread, undo, changes)) return false;
    apply(thread, changes, sy_world_newest(thread) + 1);
    sy_world_advance(thread);
    return true;
}

/* In an extension nothing is replaced until a call shows which rule it has. */
static bool find_replaced(sy_thread *thread, const sy_method *method, sy_method **replaced) {
    const sy_declaration *declaration = method->declaration;
    const sy_table *table = declaration->table;
    if (table->extends) return true;
    if (!method->is_prelude && !sy_table_load(thread, table, method->signature)) return false;
    sy_fact_list found = {0};
    if (!sy_index_find(thread, &table->methods, declaration->reach, SY_LAST_WORLD, &found))
        return false;
    sy_query query = sy_types_query(thread->engine->types, sy_world_newest(thread));
    query.stack_limit = thread->query.stack_limit;
    for (uint32_t i = 0; i < found.count && !*replaced; i++) {
        sy_method *earlier = (sy_method *)found.items[i];
        bool is_proto = declaration->definition->is_proto;
        if (is_proto == earlier->declaration->definition->is_proto &&
            (is_proto || table->rule->replaces(&query, method, earlier)))
            *replaced = earlier;
    }
    return sy_query_check(thread, &query);
}

/* The prelude's methods come first, in the order of its text rather than that of their loading. */
static uint64_t next_place(sy_thread *thread, const sy_method *method) {
    enum { COUNT_BITS = 32, LINE_BITS = 16, PRELUDE_BITS = 62 };
    uint64_t count = ++thread->engine->tables->places;
    if (!method->is_prelude) return (uint64_t)1 << PRELUDE_BITS | count;
    uint64_t file = method->code->source->order;
    return (file << LINE_BITS | method->code->position.line) << COUNT_BITS | (uint32_t)count;
}

/* Under a rule that walks methods in the order of definition, a reload's order is its text's. */
static bool is_out_of_order(sy_thread *thread, const sy_method *method) {
    const sy_declaration *declaration = method->declaration;
    if (!declaration->table->rule->make_chain || !sy_load_is_stale(thread, declaration->origin))
        return false;
    const sy_declaration *last =
        sy_address_map_get(&thread->load->last_defined, declaration->table);
    return last && last->place > declaration->place;
}

static bool note_order(sy_thread *thread, const sy_method *method) {
    sy_declaration *declaration = method->declaration;
    if (!declaration->table->rule->make_chain || !sy_is_reloading(thread)) return true;
    void **last = sy_address_map_place(thread, &thread->load->last_defined, declaration->table);
    if (last) *last = declaration;
    return last;
}

/* Whether a reload's definition, whose whole method comes first, only repeats a stale one. */
static bool changes_nothing(sy_thread *thread, const change *changes) {
    for (const change *at = changes; at; at = at->next) {
        const sy_method *old = at->removed;
        if (!old || !sy_load_is_stale(thread, old->declaration->origin) ||
            is_out_of_order(thread, old) || old->code->source != changes->removed->code->source ||
            old->code->position.line != changes->removed->code->position.line ||
            !sy_methods_agree(thread, old, at->added))
            return false;
    }
    return true;
}

/* The methods that were to be added hold in no world, and go with the next reclamation. */
static sy_method *keep(sy_thread *thread, const change *changes) {
    sy_method *whole = changes->removed;
    for (const change *at = changes; at; at = at->next) {
        at->removed->declaration->origin = thread->load;
        thread->engine->worlds->ended_count++;
    }
    return whole;
}

/* Puts a method in its table, holding in no world yet. */
static change *prepare(sy_thread *thread, sy_method *method, change *next) {
    change *made = method ? sy_heap_allocate(thread, sizeof *made) : NULL;
    if (!made || !find_replaced(thread, method, &made->removed)) return NULL;
    made->subject = made->added = method;
    made->next = next;
    sy_declaration *declaration = method->declaration;
    declaration->origin = sy_load_current(thread);
    declaration->place = made->removed && !is_out_of_order(thread, made->removed)
                             ? made->removed->declaration->place
                             : next_place(thread, method);
    method->validity.first = method->is_prelude ? SY_FIRST_WORLD : sy_world_newest(thread) + 1;
    method->validity.last = 0;
    return sy_index_add(thread, &declaration->table->methods, declaration->reach, &method->validity)
               ? made
               : NULL;
}

static bool is_plain(const sy_definition *definition, const sy_declared_types *types) {
    for (uint32_t i = 0; i < types->parameter_count; i++)
        if (types->parameters[i]->flags & SY_TYPE_VALUE_DEPENDENT) return false;
    return definition->code && !definition->code->has_keywords && !definition->delegates;
}

/* As in Julia, a method belongs to one function, to types, or to objects that are neither. */
static bool spans_functions(const sy_thread *thread, const sy_type *callee) {
    const sy_known_types *known = thread->known;
    if (callee == known->any || callee == known->function || callee == thread->engine->core.builtin)
        return true;
    callee = sy_types_unwrap(callee);
    if (callee->form != SY_FORM_UNION) return false;
    uint32_t types = 0;
    for (uint32_t i = 0; i < callee->join.count; i++) {
        const sy_type *member = sy_types_unwrap(callee->join.members[i]);
        if (member->form != SY_FORM_DATA) continue;
        if (member->data.family->flags & (SY_FAMILY_FUNCTION | SY_FAMILY_CLOSURE) ||
            spans_functions(thread, member))
            return true;
        types += sy_types_descends(member->data.family, known->type_family);
    }
    return types > 0 && types < callee->join.count;
}

static bool check_types(sy_thread *thread, const sy_definition *definition,
                        const sy_declared_types *types) {
    const sy_type *callee = types->parameters[0];
    const char *fault = NULL;
    if (types->parameter_count > SY_PARAMETER_LIMIT) {
        sy_throw_message(thread, "ErrorException",
                         "a method has more parameters than the limit of %d",
                         SY_PARAMETER_LIMIT - 1);
        return false;
    }
    if (sy_is_builtin_type(thread, callee)) fault = "cannot add methods to a builtin function";
    if (spans_functions(thread, callee))
        fault = "Method dispatch is unimplemented currently for this method signature";
    if (callee == thread->engine->core.keyword_call.type && !is_plain(definition, types))
        fault = "a method of Core.kwcall takes only positional parameters of plain types";
    for (uint32_t i = 0; i < types->parameter_count; i++) {
        bool is_last = i && i + 1 == types->parameter_count;
        bool is_rest = types->parameters[i]->form == SY_FORM_VARARG;
        if (is_rest ? !is_last : is_last && definition->code && definition->code->has_rest)
            fault = "Vararg on non-final argument in method definition";
        else if (is_rest && definition->code && !definition->code->has_rest)
            fault =
                "a parameter whose type is a Vararg must be written with `...` or `Vararg{...}`";
    }
    if (fault) sy_throw_message(thread, "ErrorException", "%s", fault);
    return !fault;
}

static bool is_used(const sy_declaration *declaration, uint32_t index) {
    const sy_declared_types *types = &declaration->types;
    const sy_type *variable = types->variables[index];
    bool found = false;
    for (uint32_t i = 0; i < types->parameter_count; i++)
        found |= sy_types_mentions(types->parameters[i], variable);
    for (uint32_t i = 0; i < declaration->definition->keyword_count; i++)
        found |= sy_types_mentions(types->keywords[i], variable);
    for (uint32_t i = index + 1; i < types->variable_count; i++)
        found |= sy_types_mentions(types->variables[i]->variable.lower, variable) ||
                 sy_types_mentions(types->variables[i]->variable.upper, variable);
    return found;
}

/* No call could give such a variable a value. As in Julia, the program's error stream says so. */
static bool warn_of_unused_variables(sy_thread *thread, const sy_method *method) {
    const sy_declared_types *types = &method->declaration->types;
    for (uint32_t i = 0; method->code && i < types->variable_count; i++) {
        if (is_used(method->declaration, i)) continue;
        sy_text text = {.thread = thread};
        sy_text_format(&text,
                       "WARNING: method definition for %s at %s:%u declares type variable %s but "
                       "does not use it.\n",
                       method->name->text, method->code->source->name, method->code->position.line,
                       types->variables[i]->variable.name->text);
        if (text.failed || !sy_write(thread, SY_STREAM_ERROR, text.bytes, text.length))
            return false;
    }
    return true;
}

static sy_method *define(sy_thread *thread, const sy_definition *definition,
                         const sy_declared_types *types) {
    if (!check_types(thread, definition, types)) return NULL;
    sy_table *table = sy_table_of(thread, types->parameters[0]);
    sy_method *method = table ? sy_method_make(thread, table, definition, types) : NULL;
    if (!method || !sy_type_check_stack(thread, method->signature)) return NULL;
    if (!table->extends && !sy_declaration_check(thread, method, table->rule)) return NULL;

    if (!method->is_prelude && !warn_of_unused_variables(thread, method)) return NULL;

    change *changes = NULL;
    const sy_declaration *whole = method->declaration;
    if (!table->rule->selects_by_shape)
        for (uint32_t count = whole->required_count; count < whole->positional_count; count++) {
            changes = prepare(thread, sy_method_shorten(thread, method, count), changes);
            if (!changes) return NULL;
        }
    changes = prepare(thread, method, changes);
    if (!changes) return NULL;
    if (changes_nothing(thread, changes))
        return note_order(thread, changes->removed) ? keep(thread, changes) : NULL;
    if (!method->is_prelude)
        return note_order(thread, method) && commit(thread, changes) ? method : NULL;
    apply(thread, changes, SY_FIRST_WORLD);
    return method;
}

sy_method *sy_method_define(sy_thread *thread, const sy_definition *definition,
                            const sy_declared_types *types) {
    sy_thread_lock(thread);
    sy_method *method = define(thread, definition, types);
    sy_thread_unlock(thread);
    return method;
}

bool sy_method_delete(sy_thread *thread, sy_method *method) {
    change *deletion = sy_heap_allocate(thread, sizeof *deletion);
    if (!deletion) return false;
    deletion->subject = deletion->removed = method;
    sy_thread_lock(thread);
    bool is_defined = !sy_validity_has_ended(&method->validity);
    bool deleted = is_defined && commit(thread, deletion);
    sy_thread_unlock(thread);
    if (!is_defined)
        sy_throw_message(thread, "ErrorException", "Method of %s already disabled",
                         method->name->text);
    return deleted;
}

static sy_any declare_rule(sy_thread *thread, sy_module *module, const sy_symbol *name,
                           const sy_rule *rule) {
    sy_binding *binding = sy_module_binding(thread, module, name);
    binding = binding ? sy_binding_peek(thread, binding) : NULL;
    if (!binding) return SY_NO_VALUE;
    sy_any before = binding->value, function = sy_function_declare(thread, module, name);
    const sy_type *callee = function.type ? sy_any_dispatch_type(thread, function) : NULL;
    sy_table *table = callee ? sy_table_of(thread, callee) : NULL;
    if (!table) return SY_NO_VALUE;
    if (before.type != function.type) table->rule = rule;
    if (table->rule == rule) return function;
    return sy_throw_message(thread, "ArgumentError",
                            "cannot give %s the %s rule: it already has the %s rule", name->text,
                            rule->name, table->rule->name);
}

sy_any sy_function_declare_rule(sy_thread *thread, sy_module *module, const sy_symbol *name,
                                const char *rule) {
    const sy_rule *named = sy_rule_named(thread, rule, name);
    if (!named) return SY_NO_VALUE;
    sy_thread_lock(thread);
    sy_any function = declare_rule(thread, module, name, named);
    sy_thread_unlock(thread);
    return function;
}
