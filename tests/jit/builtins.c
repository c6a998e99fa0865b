/* Runs builtins.jl, a table of calls of every builtin, interpreted and compiled, and compares. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/api/boundary.h"
#include "engine/object/builtin.h"
#include "engine/object/module.h"
#include "jit/open.h"

static void keep_output(void *file, int stream, const char *text, size_t length) {
    (void)stream;
    fwrite(text, 1, length, file);
}

/* Gives Main the names by which the prelude calls the builtins. */
static sy_status reveal_builtins(sy_engine *engine) {
    SY_API_ENTER(thread, engine);
    for (sy_builtin_id id = 0; id < SY_BUILTIN_NATIVE; id++) {
        const sy_builtin *builtin = sy_builtin_get(thread, id);
        char name[64];
        int length = snprintf(name, sizeof name, "__%s", builtin->name);
        const sy_symbol *symbol = sy_symbol_make(thread, name, (size_t)length);
        cr_assert(sy_binding_define(thread, sy_module_binding(thread, engine->main, symbol),
                                    sy_builtin_value(thread, builtin)));
    }
    return sy_api_leave(thread, true);
}

/* The caller frees the text. */
static char *run_table(sy_jit_level level) {
    char *text;
    size_t length;
    FILE *output = open_memstream(&text, &length);
    sy_options options = {sizeof options, .output = keep_output, .output_data = output,
                          .jit = level};
    sy_engine *engine;
    sy_settings settings;
    cr_assert(sy_settings_read(&settings, &options));
    settings.is_eager = true;
    cr_assert_eq(sy_engine_start(&settings, &engine), SY_OK);
    cr_assert_eq(reveal_builtins(engine), SY_OK);
    sy_program table = {sizeof table, .name = SY_TESTS_FOLDER "/jit/builtins.jl"};
    if (sy_engine_load(engine, &table, NULL) != SY_OK)
        cr_assert_fail("%s", sy_error_last(engine)->report);
    sy_engine_close(engine);
    fclose(output);
    return text;
}

static void expect_rows(const char *text) {
    static const char *const starts[] = {
#define X(constant, name, ...) "\n" #name "(",
        SY_BUILTINS(X) SY_INTRINSICS(X)
#undef X
    };
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        cr_expect(strstr(text, starts[i]), "the table has no row for %s...)", starts[i] + 1);
}

static void expect_same_lines(const char *expected, const char *got) {
    while (*expected && *got) {
        size_t wanted = strcspn(expected, "\n") + 1, length = strcspn(got, "\n") + 1;
        if (wanted != length || memcmp(expected, got, length) != 0)
            cr_expect_fail("\ninterpreted: %.*s   compiled: %.*s", (int)wanted, expected,
                           (int)length, got);
        expected += wanted;
        got += length;
    }
    cr_expect(!*expected && !*got, "the numbers of lines differ");
}

Test(builtins, compiled_agree_with_interpreted) {
    char *expected = run_table(SY_JIT_OFF);
    expect_rows(expected);
    char *got = run_table(getenv("SWITCHYARD_EXHAUSTIVE") ? SY_JIT_FULL : SY_JIT_BALANCED);
    expect_same_lines(expected, got);
    free(got);
    free(expected);
}
