/* The `switchyard` command: reads the command line and hands it to a subcommand. */
#include "tools/command.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const sy_command *const commands[] = {&sy_run_command, &sy_eval_command, &sy_inspect_command,
                                             &sy_repl_command, NULL};

enum {
    JIT,
    LOAD_PATH,
    RESTRICT,
    INCLUDE,
    BLAS,
    THREADS,
    STATS,
    MEMORY_LIMIT,
    GC_STRESS,
    NAME_CODE,
    HELP,
    VERSION,
    COMMON_OPTIONS
};

static const sy_command_option common_options[COMMON_OPTIONS + 1] = {
    [JIT] = {"jit", "LEVEL", "off, 1 (quick), 2 (the default) or 3 (optimize everything)"},
    [LOAD_PATH] = {"load-path", "FOLDERS", "look for packages there, then in SWITCHYARD_LOAD_PATH"},
    [RESTRICT] = {"restrict", NULL, "allow no files, environment, native calls or threads"},
    [INCLUDE] = {"include", "SCOPE", "run source files from anywhere, load-path or nowhere"},
    [BLAS] = {"blas", "FILE", "take BLAS and LAPACK from this library"},
    [THREADS] = {"threads", "N", "run @spawn and @threads on N threads"},
    [STATS] = {"stats", NULL, "print cache and compiler counts to stderr at the end"},
    [MEMORY_LIMIT] = {"memory-limit", "SIZE", "throw OutOfMemoryError past SIZE, such as 512M"},
    [GC_STRESS] = {"gc-stress", "[N]", "collect garbage at every allocation, or every Nth"},
    [NAME_CODE] = {"name-code", NULL, "tell perf and gdb the names of compiled functions"},
    [HELP] = {"help", NULL, "print this help"},
    [VERSION] = {"version", NULL, "print the version"},
};

int sy_usage_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("switchyard: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\nTry 'switchyard --help'.\n", stderr);
    va_end(arguments);
    return SY_EXIT_USAGE;
}

/* Help */

static bool has_optional_value(const sy_command_option *option) {
    return option->value && option->value[0] == '[';
}

static void print_help_line(int written, const char *help) {
    enum { COLUMN = 26 };
    printf("%*s%s\n", written < COLUMN ? COLUMN - written : 1, "", help);
}

static void print_options(const sy_command_option *option) {
    for (; option->name; option++) {
        int written = printf("  --%s", option->name);
        if (has_optional_value(option))
            written += printf("[=%s", option->value + 1);
        else if (option->value)
            written += printf("=%s", option->value);
        print_help_line(written, option->help);
    }
}

static void print_help(void) {
    puts("Usage: switchyard COMMAND [OPTION...] [--] [ARGUMENT...]\n\nCommands:");
    for (const sy_command *const *each = commands; *each; each++) {
        const char *operand = (*each)->operand ? (*each)->operand : "";
        print_help_line(printf("  %s %s", (*each)->name, operand), (*each)->help);
    }
    puts("\nOptions:");
    print_options(common_options);
    for (const sy_command *const *each = commands; *each; each++) {
        if (!(*each)->options) continue;
        printf("\nOptions of %s:\n", (*each)->name);
        print_options((*each)->options);
    }
    puts("\nFurther arguments are the program's ARGS. The exit status is 1 after an uncaught\n"
         "error, 2 for a wrong command line, and 130 after Ctrl-C.");
}

/* Parsing */

static const sy_command *find_command(const char *name) {
    const sy_command *const *each = commands;
    while (*each && strcmp((*each)->name, name) != 0)
        each++;
    return *each;
}

static int find_option(const sy_command_option *options, const char *name, size_t length) {
    for (int i = 0; options && options[i].name; i++)
        if (strlen(options[i].name) == length && !strncmp(options[i].name, name, length)) return i;
    return -1;
}

/* Reads the option at `**words`, and moves past a value that is a word of its own. */
static int read_option(char ***words, sy_invocation *invocation, const char **common) {
    const char *word = **words, *name = word + 2;
    size_t length = strcspn(name, "=");
    const sy_command_option *options = common_options;
    const char **values = common;
    int index = find_option(options, name, length);
    if (index < 0 && invocation->command) {
        options = invocation->command->options;
        values = invocation->values;
        index = find_option(options, name, length);
    }
    if (index < 0) return sy_usage_error("unknown option '%s'", word);

    const sy_command_option *option = &options[index];
    if (name[length] && !option->value) return sy_usage_error("--%s takes no value", option->name);
    if (values == common && index == LOAD_PATH && values[index])
        return sy_usage_error("--load-path is given once, with colons between its folders");
    if (name[length])
        values[index] = name + length + 1;
    else if (!option->value || has_optional_value(option))
        values[index] = "";
    else if ((*words)[1])
        values[index] = *++*words;
    else
        return sy_usage_error("--%s needs a %s", option->name, option->value);
    return EXIT_SUCCESS;
}

/* Options may stand anywhere before `--`. The operands are gathered at the front of `words`. */
static int read_words(char **words, sy_invocation *invocation, const char **common) {
    invocation->operands = words;
    for (bool takes_options = true; *words; words++) {
        if (takes_options && !strcmp(*words, "--")) {
            takes_options = false;
        } else if (takes_options && !strcmp(*words, "-h")) {
            common[HELP] = "";
        } else if (takes_options && !strncmp(*words, "--", 2)) {
            if (read_option(&words, invocation, common) != EXIT_SUCCESS) return SY_EXIT_USAGE;
        } else if (invocation->command) {
            invocation->operands[invocation->operand_count++] = *words;
        } else {
            invocation->command = find_command(*words);
            if (!invocation->command) return sy_usage_error("unknown command '%s'", *words);
        }
    }
    return EXIT_SUCCESS;
}

/* A positive number up to `largest`, perhaps with K, M or G after it. 0 for anything else. */
static uint64_t read_amount(const char *text, uint64_t largest) {
    static const char units[] = "KMG";
    if (*text < '0' || *text > '9') return 0;
    char *rest = NULL;
    errno = 0;
    uint64_t amount = strtoull(text, &rest, 10);
    const char *unit = *rest ? strchr(units, *rest & ~0x20) : NULL;
    int shift = unit && *unit ? 10 * (int)(unit - units + 1) : 0;
    if (shift) rest += rest[1] == 'B' ? 2 : 1;
    return errno || *rest || amount > largest >> shift ? 0 : amount << shift;
}

static int apply_permissions(const char *const *common, sy_options *options) {
    static const char *const scopes[] = {[SY_INCLUDE_ANYWHERE] = "anywhere",
                                         [SY_INCLUDE_LOAD_PATH] = "load-path",
                                         [SY_INCLUDE_NOWHERE] = "nowhere"};
    options->allow_files = options->allow_environment = !common[RESTRICT];
    options->allow_native = options->allow_threads = !common[RESTRICT];
    options->load_path = common[LOAD_PATH];
    if (!common[INCLUDE]) return EXIT_SUCCESS;
    for (int scope = SY_INCLUDE_ANYWHERE; scope <= SY_INCLUDE_NOWHERE; scope++) {
        options->include_scope = (sy_include_scope)scope;
        if (!strcmp(common[INCLUDE], scopes[scope])) return EXIT_SUCCESS;
    }
    return sy_usage_error("--include is anywhere, load-path or nowhere, not '%s'", common[INCLUDE]);
}

static int apply_options(const char *const *common, sy_invocation *invocation) {
    static const char *const levels[] = {
        [SY_JIT_OFF] = "off", [SY_JIT_QUICK] = "1", [SY_JIT_BALANCED] = "2", [SY_JIT_FULL] = "3"};
    sy_options *options = &invocation->engine;
    invocation->shows_statistics = common[STATS];
    options->name_code = common[NAME_CODE];
    options->blas_library = common[BLAS];
    if (common[JIT]) {
        for (int level = SY_JIT_OFF; level <= SY_JIT_FULL; level++)
            if (!strcmp(common[JIT], levels[level])) options->jit = (sy_jit_level)level;
        if (!options->jit) return sy_usage_error("--jit is off, 1, 2 or 3, not '%s'", common[JIT]);
    }
    if (common[MEMORY_LIMIT]) {
        options->memory_limit = read_amount(common[MEMORY_LIMIT], SIZE_MAX);
        if (!options->memory_limit)
            return sy_usage_error("--memory-limit is a size such as 512M, not '%s'",
                                  common[MEMORY_LIMIT]);
    }
    if (common[GC_STRESS]) {
        const char *period = *common[GC_STRESS] ? common[GC_STRESS] : "1";
        options->collect_period = (uint32_t)read_amount(period, UINT32_MAX);
        if (!options->collect_period)
            return sy_usage_error("--gc-stress takes a positive number, not '%s'", period);
    }
    if (common[THREADS]) {
        options->thread_count = (uint32_t)read_amount(common[THREADS], SY_MAX_THREADS);
        if (!options->thread_count)
            return sy_usage_error("--threads is a number from 1 to %d, not '%s'", SY_MAX_THREADS,
                                  common[THREADS]);
        if (common[RESTRICT]) return sy_usage_error("--restrict allows no --threads");
    }
    return apply_permissions(common, options);
}

int main(int count, char **words) {
    sy_invocation invocation = {.engine.size = sizeof(sy_options)};
    const char *common[COMMON_OPTIONS] = {0};
    if (count < 1 || read_words(words + 1, &invocation, common) != EXIT_SUCCESS ||
        apply_options(common, &invocation) != EXIT_SUCCESS)
        return SY_EXIT_USAGE;
    if (common[HELP]) {
        print_help();
        return EXIT_SUCCESS;
    }
    if (common[VERSION]) {
        printf("switchyard %s\n", sy_version());
        return EXIT_SUCCESS;
    }
    if (!invocation.command && isatty(STDIN_FILENO)) invocation.command = &sy_repl_command;
    const sy_command *command = invocation.command;
    if (!command) return sy_usage_error("no command given");
    if (command->operand && !invocation.operand_count)
        return sy_usage_error("%s needs %s", command->name, command->operand);
    int status = command->run(&invocation);
    if (SY_CHECKS_LEAKS) return status;
    (void)fflush(NULL);
    quick_exit(status);
}
