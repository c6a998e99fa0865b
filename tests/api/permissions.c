/* The library allows nothing until its options do, and each option allows one thing. */
#include "tests/api/support.h"

#include <stddef.h>
#include <string.h>

ENGINE_SUITE(permissions);

static const struct {
    const char *code, *option;
    size_t offset;
} deeds[] = {
#define DEED(code, option) {code, #option, offsetof(sy_options, option)}
    DEED("isdir(\".\")", allow_files),
    DEED("haskey(ENV, \"PATH\")", allow_environment),
    DEED("ccall(:abs, Cint, (Cint,), 1)", allow_native),
    DEED("wait(Threads.@spawn 1)", allow_threads),
#undef DEED
};

enum { DEED_COUNT = sizeof deeds / sizeof *deeds };

static void expect_only(size_t allowed) {
    for (size_t i = 0; i < DEED_COUNT; i++) {
        FAILS(i == allowed ? SY_OK : SY_ERROR_THROWN,
              sy_engine_evaluate(engine, deeds[i].code, NULL));
        if (i != allowed) expect_in_message(deeds[i].option);
    }
}

Test(permissions, each_is_off_until_its_option_is_set) {
    expect_only(DEED_COUNT);
    for (size_t i = 0; i < DEED_COUNT; i++) {
        sy_options options = {.size = sizeof options};
        *((bool *)&options + deeds[i].offset) = true;
        reopen_engine(options);
        expect_only(i);
    }
}

Test(permissions, older_options_allow_nothing_whatever_follows_them) {
    sy_options options;
    memset(&options, 1, sizeof options);
    memset(&options, 0, offsetof(sy_options, name_code) + sizeof options.name_code);
    options.size = offsetof(sy_options, load_path);
    close_engine();
    OK(sy_engine_open(&options, &engine));
    expect_only(DEED_COUNT);
}

Test(permissions, the_load_path_is_copied) {
    char folders[] = "one::two";
    reopen_engine((sy_options){.size = sizeof(sy_options), .load_path = folders});
    memset(folders, 'x', strlen(folders));
    expect_shown(evaluate("LOAD_PATH"), "[\"one\", \"two\", \"@stdlib\"]");
}
