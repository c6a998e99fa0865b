/* The subcommands of `switchyard`, and the command line that each is given. */
#ifndef SY_TOOLS_COMMAND_H
#define SY_TOOLS_COMMAND_H

#include "switchyard.h"

enum { SY_EXIT_USAGE = 2, SY_MOST_OPTIONS = 16 };

typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* what the help calls it, in brackets if it is optional; NULL for a flag */
    const char *help;
} sy_command_option;

typedef struct sy_command sy_command;

typedef struct {
    const sy_command *command;
    sy_options engine;
    bool shows_statistics;
    /* For each of the command's own options: its value, "" if it has none, NULL if it is absent. */
    const char *values[SY_MOST_OPTIONS];
    char **operands;
    int operand_count;
} sy_invocation;

struct sy_command {
    const char *name;
    const char *operand; /* what the help calls the first one, which is then required; or NULL */
    const char *help;
    const sy_command_option *options;            /* its own, ending with a row of zeros; or NULL */
    int (*run)(const sy_invocation *invocation); /* gives the exit status */
};

extern const sy_command sy_run_command, sy_eval_command, sy_inspect_command, sy_repl_command;

/* Prints a complaint about the command line, and gives SY_EXIT_USAGE. */
int sy_usage_error(const char *format, ...) __attribute__((__format__(__printf__, 1, 2)));

/* Unless a sanitizer checks the exit, the command ends without waiting for the optimizer. */
#ifndef SY_CHECKS_LEAKS
#define SY_CHECKS_LEAKS false
#endif

#endif
