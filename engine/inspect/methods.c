/* The part of a report that is about functions: their methods, order and ambiguities. */
#include "engine/dispatch/explain/reflection.h"
#include "engine/dispatch/rule/rules.h"
#include "engine/inspect/report.h"
#include "engine/object/module.h"

#include <stdlib.h>

static const sy_method *method_at(const sy_fact_list *methods, uint32_t index) {
    return (const sy_method *)methods->items[index];
}

static int by_definition(const void *left, const void *right) {
    uint64_t a = (*(const sy_method *const *)left)->declaration->place,
             b = (*(const sy_method *const *)right)->declaration->place;
    return (a > b) - (a < b);
}

static void set_id(sy_reporter *reporter, const void *key, sy_item *id) {
    void **slot = key ? sy_report_slot(reporter, &reporter->method_ids, key) : NULL;
    if (slot) *slot = id;
}

/* Keeps the methods that the report covers, and numbers them in the order of definition. */
static void number_methods(sy_reporter *reporter, sy_fact_list *methods) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < methods->count; i++)
        if ((!method_at(methods, i)->is_prelude || reporter->parts & SY_REPORT_PRELUDE) &&
            !method_at(methods, i)->declaration->definition->generator)
            methods->items[kept++] = methods->items[i];
    methods->count = kept;
    if (kept) qsort(methods->items, kept, sizeof *methods->items, by_definition);
    for (uint32_t i = 0; i < kept; i++) {
        const sy_method *method = method_at(methods, i);
        sy_item *id = sy_report_item(reporter, SY_ITEM_NUMBER);
        if (id) id->number = i;
        set_id(reporter, method, id);
        set_id(reporter, method->code, id);
        const sy_fact_list *parts = &method->declaration->parts;
        for (uint32_t k = 0; k < parts->count; k++)
            set_id(reporter, method_at(parts, k)->code, id);
    }
}

/* The methods that may share a call with this one. */
static sy_fact_list neighbours_of(sy_reporter *reporter, const sy_method *method) {
    sy_fact_list near = {0};
    if (!reporter->failed)
        reporter->failed = !sy_methods_near(reporter->thread, method, false, &near);
    if (near.count) qsort(near.items, near.count, sizeof *near.items, by_definition);
    return near;
}

static void add_order(sy_reporter *reporter, sy_item *list, const sy_method *method) {
    sy_fact_list near = neighbours_of(reporter, method);
    const sy_table *table = method->declaration->table;
    for (uint32_t i = 0; i < near.count; i++) {
        const sy_method *other = method_at(&near, i);
        const sy_item *id = sy_address_map_get(&reporter->method_ids, other);
        if (!id || other == method || other->declaration->table != table) continue;
        /* A pair on which the type system gives up is merely left unordered. */
        sy_query query = *sy_thread_query(reporter->thread);
        if (table->rule->precedes(&query, method, other) &&
            sy_types_intersect(&query, method->signature, other->signature) != query.known->bottom)
            sy_report_id(reporter, list, NULL, id);
    }
}

static sy_item *add_function(sy_reporter *reporter, sy_item *functions, const sy_table *table) {
    sy_item *record = sy_report_add(reporter, functions, NULL, SY_ITEM_RECORD);
    const sy_family *family = table->family;
    bool is_callable_object =
        !table->holds_constructors && !(family->flags & (SY_FAMILY_FUNCTION | SY_FAMILY_CLOSURE));
    sy_text name = {.thread = reporter->thread, .failed = reporter->failed};
    sy_text_add(&name, is_callable_object ? "(::" : "");
    sy_text_prefix(&name, family->module, family->name);
    sy_text_add(&name, family->name->text);
    sy_text_add(&name, is_callable_object ? ")" : "");
    sy_report_text(reporter, record, "name", &name);
    sy_report_string(reporter, record, "rule", table->rule->name);
    return sy_report_add(reporter, record, "methods", SY_ITEM_LIST);
}

static void add_functions(sy_reporter *reporter, sy_item *functions, const sy_fact_list *methods) {
    sy_address_map lists = {0}; /* of methods, by table */
    for (uint32_t i = 0; i < methods->count; i++) {
        const sy_method *method = method_at(methods, i);
        void **list = sy_report_slot(reporter, &lists, method->declaration->table);
        if (!list) return;
        if (!*list) *list = add_function(reporter, functions, method->declaration->table);
        sy_item *record = sy_report_add(reporter, *list, NULL, SY_ITEM_RECORD);
        sy_report_number(reporter, record, "id", i);
        sy_report_method(reporter, record, method);
        sy_report_worlds(reporter, record, &method->validity);
        add_order(reporter, sy_report_add(reporter, record, "precedes", SY_ITEM_LIST), method);
    }
}

/* A union of signatures takes a method for each member. */
static void add_settling(sy_reporter *reporter, sy_item *list, const sy_type *shared) {
    const sy_type *body = sy_types_unwrap(shared);
    uint32_t count = body->form == SY_FORM_UNION ? body->join.count : 1;
    for (uint32_t i = 0; i < count && !reporter->failed; i++) {
        const sy_type *member = count == 1 ? shared
                                           : sy_types_rewrap(sy_thread_query(reporter->thread),
                                                             body->join.members[i], shared);
        if (!member) sy_throw_fault(reporter->thread);
        sy_text text = {.thread = reporter->thread, .failed = !member};
        if (member) sy_text_signature(&text, member, NULL);
        sy_report_text(reporter, list, NULL, &text);
    }
}

static void add_ambiguity(sy_reporter *reporter, sy_item *list, const sy_method *const pair[2]) {
    const sy_type *shared = sy_methods_ambiguity(reporter->thread, pair[0], pair[1], false);
    reporter->failed = !shared;
    if (!shared || shared == reporter->thread->known->bottom) return;
    sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
    sy_item *methods = sy_report_add(reporter, record, "methods", SY_ITEM_LIST);
    for (int i = 0; i < 2; i++) {
        sy_item *method = sy_report_add(reporter, methods, NULL, SY_ITEM_RECORD);
        sy_report_id(reporter, method, "id", sy_address_map_get(&reporter->method_ids, pair[i]));
        sy_report_method(reporter, method, pair[i]);
    }
    add_settling(reporter, sy_report_add(reporter, record, "settled_by", SY_ITEM_LIST), shared);
}

static void add_ambiguities(sy_reporter *reporter, sy_item *list, const sy_fact_list *methods) {
    for (uint32_t i = 0; i < methods->count; i++) {
        const sy_method *method = method_at(methods, i);
        sy_fact_list near = neighbours_of(reporter, method);
        for (uint32_t k = 0; k < near.count && !reporter->failed; k++) {
            const sy_method *other = method_at(&near, k);
            const sy_item *id = sy_address_map_get(&reporter->method_ids, other);
            bool comes_later =
                id && id->number >= i && other->declaration->table == method->declaration->table;
            if (!comes_later) add_ambiguity(reporter, list, (const sy_method *[]){other, method});
        }
    }
}

void sy_report_functions(sy_reporter *reporter, sy_item *root) {
    sy_fact_list methods = {0};
    if (!reporter->failed) reporter->failed = !sy_methods_all(reporter->thread, &methods);
    if (reporter->failed) return;
    number_methods(reporter, &methods);
    if (reporter->parts & SY_REPORT_PROGRAM)
        add_functions(reporter, sy_report_add(reporter, root, "functions", SY_ITEM_LIST), &methods);
    if (reporter->parts & SY_REPORT_AMBIGUITIES)
        add_ambiguities(reporter, sy_report_add(reporter, root, "ambiguities", SY_ITEM_LIST),
                        &methods);
}
