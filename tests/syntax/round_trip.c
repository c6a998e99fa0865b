/* Properties of every statement in the prelude and the test programs, as an Expr. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "engine/dispatch/cache/site.h"
#include "engine/object/definition.h"
#include "engine/object/world.h"
#include "engine/prelude/index/format.h"
#include "engine/prelude/index/outline.h"
#include "engine/prelude/loader/loader.h"
#include "engine/runtime/interpreter.h"
#include "engine/syntax/expand/expand.h"
#include "engine/syntax/parse/decode.h"
#include "engine/syntax/parse/parser.h"
#include "tests/syntax/support.h"
#include "tests/syntax/verify.h"

TestSuite(round_trip, .init = open_engine, .fini = close_engine);

static bool codes_agree(sy_thread *thread, const sy_code *a, const sy_code *b);

static bool definitions_agree(sy_thread *thread, const sy_definition *a, const sy_definition *b) {
    bool agree = codes_agree(thread, a->code, b->code) && a->optional_count == b->optional_count &&
                 a->keyword_count == b->keyword_count;
    for (uint32_t i = 0; agree && i < a->optional_count; i++)
        agree = codes_agree(thread, a->defaults[i], b->defaults[i]);
    for (uint32_t i = 0; agree && i < a->keyword_count; i++)
        agree = a->keywords[i].name == b->keywords[i].name &&
                codes_agree(thread, a->keywords[i].fill, b->keywords[i].fill);
    return agree;
}

static bool is_made_up(const sy_symbol *name) {
    return !name || strchr(name->text, '#');
}

/* Each lowering makes its own closure types, names and objects. */
static bool constants_agree(sy_thread *thread, sy_any a, sy_any b) {
    if (a.type != b.type) return false;
    if (!a.type || sy_any_identical(a, b)) return true;
    if (a.type == thread->known->symbol) return is_made_up(a.symbol) && is_made_up(b.symbol);
    if (a.type->flags & SY_TYPE_KIND)
        return sy_types_unwrap(a.as_type)->form == SY_FORM_DATA &&
               sy_types_unwrap(a.as_type)->data.family->flags & SY_FAMILY_CLOSURE;
    return a.type != thread->known->string && sy_layout_known(a.type)->has_references;
}

static const sy_definition *definition_of(sy_thread *thread, const sy_code *code,
                                          const sy_statement *call) {
    if (call->operand_count < 2 || call->operands[0] >= 0 || call->operands[1] >= 0) return NULL;
    const sy_builtin *native = sy_builtin_of(thread, code->constants[~call->operands[0]]);
    bool defines = native && (strcmp(native->name, "define_method") == 0 ||
                              strcmp(native->name, "embed_captures") == 0);
    return defines ? code->constants[~call->operands[1]].pointer : NULL;
}

static bool statements_agree(const sy_statement *a, const sy_statement *b) {
    if (a->opcode != b->opcode || a->flags != b->flags || a->target != b->target ||
        a->handler != b->handler || a->operand_count != b->operand_count ||
        (a->operand_count &&
         memcmp(a->operands, b->operands, a->operand_count * sizeof *a->operands) != 0))
        return false;
    switch (a->opcode) {
    case SY_OP_SPLAT_CALL: return memcmp(a->spread, b->spread, a->operand_count) == 0;
    case SY_OP_GET_GLOBAL:
    case SY_OP_SET_GLOBAL: return a->binding == b->binding || is_made_up(a->binding->name);
    default: return a->destination == b->destination;
    }
}

static bool codes_agree(sy_thread *thread, const sy_code *a, const sy_code *b) {
    if (!a || !b) return a == b;
    bool agree = a->flags == b->flags && a->statement_count == b->statement_count &&
                 a->constant_count == b->constant_count && a->register_count == b->register_count &&
                 sy_code_input_count(a) == sy_code_input_count(b);
    for (uint32_t i = 0; agree && i < a->constant_count; i++)
        agree = constants_agree(thread, a->constants[i], b->constants[i]);
    for (uint32_t i = 0; agree && i < a->statement_count; i++) {
        agree = statements_agree(&a->statements[i], &b->statements[i]);
        const sy_definition *definition = definition_of(thread, a, &a->statements[i]);
        if (agree && definition)
            agree =
                definitions_agree(thread, definition, definition_of(thread, b, &b->statements[i]));
    }
    return agree;
}

/* Says whether the property held, and could be tried at all. */
typedef bool property(sy_builder *builder, const sy_node *statement, sy_any expr);

/* False at the end of the source. */
static bool try_next(sy_thread *thread, sy_module *module, sy_reader *reader, property *check,
                     unsigned *count) {
    sy_builder builder = {.thread = thread, .source = reader->source, .module = module};
    sy_lexer cursor = {.builder = &builder, .offset = reader->offset, .position = reader->position};
    bool is_incomplete;
    const sy_node *statement = sy_parse_next(&cursor, &is_incomplete);
    cr_assert_not(builder.failed, "%s:%u does not parse", reader->source->name,
                  reader->position.line);
    *reader = (sy_reader){reader->source, cursor.offset, cursor.position};
    if (statement->kind == SY_NODE_ABSENT) return false;
    builder.origins = sy_builder_allocate(&builder, sizeof *builder.origins);
    sy_syntax syntax;
    cr_assert(sy_syntax_open(&syntax, &builder, statement->position));
    *count += check(&builder, statement, sy_node_to_expr(&syntax, statement));
    return true;
}

static const sy_source *read_program(sy_thread *thread, const char *path) {
    static char bytes[1 << 18];
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file);
    size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    return sy_source_decode(thread, path, bytes, length);
}

static void try_everywhere(property *check) {
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    unsigned count = 0;
    for (size_t i = 0; i < sy_prelude_source_count; i++) {
        sy_reader reader = {&sy_prelude_sources[i], 0, {1, 1}};
        for (sy_outline statement; sy_outline_next(&reader, &statement);)
            if (statement.kind != SY_OUTLINE_PUBLIC && statement.kind != SY_OUTLINE_EXPORT)
                try_next(thread, test_engine->base, &statement.start, check, &count);
    }
    glob_t programs;
    cr_assert_eq(glob(SY_TESTS_FOLDER "/programs/*/*.jl", 0, NULL, &programs), 0);
    for (size_t i = 0; i < programs.gl_pathc; i++) {
        sy_reader reader = {read_program(thread, programs.gl_pathv[i]), 0, {1, 1}};
        while (try_next(thread, test_engine->main, &reader, check, &count))
            continue;
    }
    globfree(&programs);
    cr_expect_gt(count, 5000);
    sy_thread_leave(thread);
}

/* A statement that calls its own program's macro fails both ways, since nothing is run. */
static bool lowers_alike(sy_builder *builder, const sy_node *statement, sy_any expr) {
    sy_builder second = *builder;
    sy_node datum = {.kind = SY_NODE_DATUM, .position = statement->position, .value = expr};
    const sy_code *direct = sy_lower_tree(builder, statement);
    if (!direct) sy_catch(builder->thread);
    const sy_code *converted = sy_lower_tree(&second, sy_node_make(&second, &datum, NULL, 0));
    if (!converted) sy_catch(builder->thread);
    cr_expect(codes_agree(builder->thread, direct, converted),
              "%s:%u lowers differently as an Expr", builder->source->name,
              statement->position.line);
    const char *fault = direct ? broken_invariant(builder->thread, direct) : NULL;
    cr_expect_null(fault, "%s:%u: %s", builder->source->name, statement->position.line, fault);
    return direct;
}

Test(round_trip, an_expr_lowers_as_its_text_does) {
    try_everywhere(lowers_alike);
}

static bool prints_alike(sy_builder *builder, const sy_node *statement, sy_any expr) {
    sy_thread *thread = builder->thread;
    sy_any call[] = {sy_module_get(thread, test_engine->main,
                                   sy_builder_symbol(builder, __func__, strlen(__func__))),
                     expr};
    sy_world_scope scope;
    sy_world_enter(thread, &scope, sy_world_newest(thread));
    sy_any holds = sy_call_any(thread, call, 2);
    sy_world_leave(thread, &scope);
    if (!holds.type) sy_catch(thread);
    cr_expect(holds.type && holds.bits, "%s:%u prints as something else", builder->source->name,
              statement->position.line);
    return true;
}

Test(round_trip, a_printed_expr_parses_to_an_equal_one) {
    /* Printing is the prelude's work, and there is much of it, so this engine compiles. */
    close_engine();
    cr_assert_eq(sy_engine_open(NULL, &test_engine), SY_OK);
    sy_thread *thread = sy_thread_enter(test_engine, SY_FRAME_TOP());
    cr_assert(sy_evaluate(thread, test_engine->main,
                          read_program(thread, SY_TESTS_FOLDER "/syntax/printing.jl"))
                  .type);
    sy_thread_leave(thread);
    try_everywhere(prints_alike);
}
