/* The prelude loads lazily, so only these tests see the faults of what no program has used yet. */
#include <pthread.h>
#include <string.h>

#include "engine/dispatch/define/define.h"
#include "engine/dispatch/explain/reflection.h"
#include "engine/object/arguments.h"
#include "engine/object/binding.h"
#include "engine/object/builtin.h"
#include "engine/prelude/index/format.h"
#include "engine/prelude/index/outline.h"
#include "engine/prelude/loader/catalog.h"
#include "engine/prelude/loader/loader.h"
#include "jit/open.h"
#include "tests/support/evaluation.h"

TestSuite(prelude, .init = open_engine, .fini = close_engine);

typedef void statement_check(sy_thread *thread, const sy_outline *statement);

static void check_each_statement(statement_check *check) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    size_t count = 0;
    for (size_t i = 0; i < sy_prelude_source_count; i++) {
        sy_reader reader = {&sy_prelude_sources[i], 0, {1, 1}};
        for (sy_outline statement; sy_outline_next(&reader, &statement); count++)
            check(thread, &statement);
    }
    cr_expect_gt(count, 0);
    sy_thread_leave(thread);
}

static void fail_at(const sy_outline *statement, const char *problem) {
    cr_expect_fail("%s:%u: %s", statement->start.source->name, statement->start.position.line,
                   problem);
}

static sy_any get(sy_thread *thread, const sy_outline *statement, sy_word name) {
    const sy_symbol *symbol = sy_symbol_make(thread, name.text, name.length);
    sy_any value = sy_module_get(thread, thread->engine->base, symbol);
    if (!value.type) fail_at(statement, take_report(thread));
    return value;
}

static void load(sy_thread *thread, const sy_outline *statement) {
    if (statement->kind == SY_OUTLINE_EXPORT || statement->kind == SY_OUTLINE_PUBLIC) {
        for (sy_word list = statement->list, name, alias; sy_outline_item(&list, &name, &alias);)
            get(thread, statement, name);
        return;
    }
    if (statement->kind == SY_OUTLINE_CONSTRUCTOR) {
        if (!sy_prelude_load_methods(thread, NULL, NULL)) fail_at(statement, take_report(thread));
        return;
    }
    sy_text name = {.thread = thread};
    sy_text_format(&name, "%s%.*s", statement->is_macro ? "@" : "", (int)statement->name.length,
                   statement->name.text);
    sy_any value = get(thread, statement, (sy_word){name.bytes, name.length});
    if (!value.type || statement->kind != SY_OUTLINE_METHOD) return;
    const sy_type *owner = sy_any_is_type(value) ? sy_types_unwrap(value.as_type) : value.type;
    if (owner->form != SY_FORM_DATA)
        fail_at(statement, "no call would load this method");
    else if (!sy_prelude_load_methods(thread, owner->data.family, NULL))
        fail_at(statement, take_report(thread));
}

Test(prelude, every_statement_loads_without_advancing_the_world) {
    sy_age before = test_engine->world;
    check_each_statement(load);
    cr_expect_eq(test_engine->world, before);
}

static bool is_listed(sy_thread *thread, const sy_type *type, sy_index_rows rows, bool is_in_type) {
    const sy_catalog *catalog = thread->engine->prelude;
    type = sy_types_unwrap(type);
    if (type->form == SY_FORM_VARIABLE)
        return is_listed(thread, type->variable.upper, rows, is_in_type);
    if (type->form == SY_FORM_UNION) {
        for (uint32_t i = 0; i < type->join.count; i++)
            if (!is_listed(thread, type->join.members[i], rows, is_in_type)) return false;
        return true;
    }
    for (const sy_indexed_family *row = &catalog->families[rows.first];
         row < &catalog->families[rows.first + rows.count]; row++) {
        if (row->is_in_type != is_in_type) continue;
        if (!row->name) return true;
        for (const sy_type *at = type; at->form == SY_FORM_DATA && at != thread->known->any;
             at = at->data.family->super)
            if (sy_catalog_spells(catalog, row->name, at->data.family->name)) return true;
    }
    return !is_in_type && type->form == SY_FORM_DATA &&
           type->data.family == thread->known->type_family &&
           is_listed(thread, type->data.parameters[0], rows, true);
}

Test(prelude, the_index_lists_every_family_that_a_parameter_takes) {
    check_each_statement(load);
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    const sy_catalog *catalog = test_engine->prelude;
    sy_fact_list methods = {0};
    cr_assert(sy_methods_all(thread, &methods));
    const sy_indexed_name *last = &catalog->names[catalog->name_count - 1];
    uint32_t compared = 0;
    for (uint32_t i = 0; i < methods.count; i++) {
        const sy_method *method = (const sy_method *)methods.items[i];
        const sy_declared_types *types = &method->declaration->types;
        const sy_type *callee = sy_types_unwrap(types->parameters[0]);
        if (callee->form == SY_FORM_DATA && callee->data.family->flags & SY_FAMILY_CLOSURE)
            continue;
        for (const sy_indexed_name *owner = catalog->names; owner <= last; owner++) {
            for (uint32_t k = 0; k < owner->methods.count; k++) {
                const sy_indexed_statement *row = &catalog->statements[owner->methods.first + k];
                if (row->line != method->code->position.line ||
                    row->file != method->code->source->order)
                    continue;
                for (uint32_t p = 0; p < SY_INDEXED_PARAMETERS && p < types->parameter_count; p++) {
                    if (row->families[p].count == 0) continue;
                    compared++;
                    cr_expect(is_listed(thread, types->parameters[p], row->families[p], false),
                              "%s:%u: parameter %u", method->code->source->name, row->line, p);
                }
            }
        }
    }
    cr_expect_gt(compared, 1000);
    sy_thread_leave(thread);
}

/* A constant's value may need methods whose signatures need other constants. */
static void load_alone(sy_thread *thread, const sy_outline *statement) {
    (void)thread;
    if (statement->kind != SY_OUTLINE_CONSTANT) return;
    sy_engine *fresh;
    cr_assert_eq(sy_engine_open(NULL, &fresh), SY_OK);
    sy_thread *inside = sy_thread_enter(fresh, SY_FRAME_TOP());
    get(inside, statement, statement->name);
    sy_thread_leave(inside);
    sy_engine_close(fresh);
}

Test(prelude, every_constant_loads_first) {
    check_each_statement(load_alone);
}

/* The method that a statement defines, or NULL. */
static const sy_definition *defined_by(sy_thread *thread, const sy_code *code, uint32_t index) {
    const sy_statement *statement = &code->statements[index];
    bool defines = statement->opcode == SY_OP_CALL && statement->operands[0] < 0 &&
                   code->constants[~statement->operands[0]].pointer ==
                       sy_builtin_find(thread, "define_method");
    return defines ? code->constants[~statement->operands[1]].pointer : NULL;
}

static void check_globals(sy_thread *thread, const sy_code *code);

static void check_definition(sy_thread *thread, const sy_definition *definition) {
    check_globals(thread, definition->code);
    for (uint32_t i = 0; i < definition->optional_count; i++)
        check_globals(thread, definition->defaults[i]);
}

static void check_globals(sy_thread *thread, const sy_code *code) {
    for (uint32_t i = 0; i < code->statement_count; i++) {
        const sy_statement *statement = &code->statements[i];
        if (statement->opcode == SY_OP_GET_GLOBAL &&
            !sy_binding_get(thread, statement->binding).type)
            cr_expect_fail("%s:%u: %s", code->source->name, statement->position.line,
                           take_report(thread));
        if (defined_by(thread, code, i)) check_definition(thread, defined_by(thread, code, i));
    }
}

/* The loader passes a method over by its text, so it must read that text as the parser does. */
static void check_head(sy_thread *thread, const sy_outline *statement, const sy_code *code) {
    sy_outline_head head = sy_outline_method(statement);
    const sy_definition *definition = NULL; /* the last, since its closures come first */
    bool is_generated = false;              /* and then its generator follows */
    for (uint32_t i = 0; i < code->statement_count; i++) {
        const sy_definition *next = defined_by(thread, code, i);
        if (!next) continue;
        is_generated |= next->generator != NULL;
        if (!is_generated || !(next->code->flags & SY_CODE_NOSPECIALIZE)) definition = next;
    }
    if (!definition || statement->is_macro) return;
    uint32_t further = definition->optional_count + definition->code->has_rest;
    uint32_t required = definition->code->parameter_count - further;
    if (head.takes_more ? head.required_count > required
                        : head.required_count != required || further > 0)
        fail_at(statement, "the loader miscounts the parameters");
}

static void lower_and_check(sy_thread *thread, const sy_outline *statement) {
    if (statement->kind == SY_OUTLINE_EXPORT || statement->kind == SY_OUTLINE_PUBLIC) return;
    sy_reader reader = statement->start;
    const sy_code *code;
    if (!sy_lower_next(thread, thread->engine->base, &reader, &code)) {
        fail_at(statement, take_report(thread));
        return;
    }
    check_globals(thread, code);
    if (statement->kind == SY_OUTLINE_METHOD || statement->kind == SY_OUTLINE_CONSTRUCTOR)
        check_head(thread, statement, code);

    const char *rest = reader.source->text + reader.offset;
    const char *end = statement->list.text + statement->list.length;
    while (rest < end && strchr(" \n#", *rest))
        rest = *rest == '#' ? strchrnul(rest, '\n') : rest + 1;
    if (rest < end) fail_at(statement, "the loader would miss what follows this statement");
}

Test(prelude, every_global_that_it_reads_is_defined) {
    check_each_statement(lower_and_check);
}

static void check_sole_definition(sy_thread *thread, const sy_outline *statement) {
    if (statement->kind != SY_OUTLINE_TYPE && statement->kind != SY_OUTLINE_CONSTANT) return;
    const sy_symbol *name = sy_symbol_make(thread, statement->name.text, statement->name.length);
    if (sy_module_binding(thread, thread->engine->base, name)->owner)
        fail_at(statement, "the runtime defines this name already");
    sy_binding *seen = sy_module_binding(thread, thread->engine->main, name);
    if (seen->owner) fail_at(statement, "the prelude defines this name twice");
    sy_binding_declare(thread, seen, NULL);
}

Test(prelude, no_name_has_two_definitions) {
    check_each_statement(check_sole_definition);
}

Test(prelude, loads_only_what_is_used) {
    expect_output("print(1 + 2)", "3");
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    const sy_symbol *unused = sy_symbol_make(thread, "Rational", strlen("Rational"));
    sy_binding *binding = sy_module_binding(thread, test_engine->base, unused);
    cr_expect_null(binding->owner);
    expect_output("print(1//2 + 2)", "5//2");
    cr_expect_not_null(binding->owner);
    sy_thread_leave(thread);
}

Test(prelude, a_program_replaces_a_method_that_was_not_loaded) {
    expect_output("Base.:+(x::Bool, y::Bool = true) = 7; print(true + false, +true, 1 + 2)\n"
                  "methods(+); print(true + false, +true)",
                  "77377");
}

Test(prelude, a_late_load_reaches_older_worlds) {
    expect_output("w = Base.get_world_counter(); f() = 1; g() = 2\n"
                  "print(Base.invoke_in_world(w, gcd, 12, 18))",
                  "6");
}

static void *use_unloaded_names(void *right) {
    sy_value result;
    *(bool *)right =
        sy_engine_evaluate(test_engine, "string(1//2 + 1, 2im * im) == \"3//2-2 + 0im\"",
                           &result) == SY_OK &&
        result.as.boolean;
    return NULL;
}

Test(prelude, threads_may_load_at_once) {
    enum { THREADS = 4 };
    pthread_t threads[THREADS];
    bool right[THREADS];
    for (int i = 0; i < THREADS; i++)
        cr_assert_eq(pthread_create(&threads[i], NULL, use_unloaded_names, &right[i]), 0);
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        cr_expect(right[i]);
    }
}

Test(prelude, a_load_survives_a_full_stack) {
    expect_output("dive(n) = try dive(n + 1) catch; lcm(4, 6) end; print(dive(0))", "12");
}

/* Whether the program made so many allocations. Whatever fails, a second run must be right. */
static bool run_with_failure(uint64_t allocation) {
    static const char program[] = "using Base.Iterators: take\n"
                                  "string(Complex{Float64}, take) == \"ComplexF64take\"";
    sy_settings settings = {.failing_allocation = allocation};
    sy_engine *engine;
    if (sy_engine_start(&settings, &engine) != SY_OK) return true;
    sy_value result;
    sy_status status = sy_engine_evaluate(engine, program, &result);
    bool has_failed = sy_heap_measure(engine).allocations >= allocation;
    if (status == SY_ERROR_MEMORY) status = sy_engine_evaluate(engine, program, &result);
    cr_assert(status == SY_OK && result.as.boolean, "after allocation %lu: %s", allocation,
              status == SY_OK ? "a wrong answer" : sy_error_last(engine)->report);
    sy_engine_close(engine);
    return has_failed;
}

Test(prelude, a_load_goes_on_after_a_failed_allocation) {
    uint64_t allocation = 1;
    while (run_with_failure(allocation))
        allocation += 1 + allocation / 32;
    cr_expect_gt(allocation, 1000);
}
