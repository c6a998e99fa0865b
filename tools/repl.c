/* `switchyard repl`: reads statements with libedit, runs them and shows their values. */
#include "switchyard_inspect.h"
#include "tools/session.h"

#include <histedit.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HISTORY_SIZE = 2000 };

#define PROMPT "switchyard> "

typedef struct {
    sy_engine *engine;
    EditLine *editor;
    History *history;
    char *history_path; /* NULL if none is kept */
    char *input;        /* the lines of an unfinished statement, or NULL */
    unsigned count;
    bool is_terminal;
} repl;

static repl *repl_of(EditLine *editor) {
    repl *self;
    el_get(editor, EL_CLIENTDATA, &self);
    return self;
}

/* libedit takes no room for what stands between two \1s. */
static const char *prompt(EditLine *editor) {
    if (repl_of(editor)->input) return "            ";
    return sy_session_has_colour(stdout) ? "\1\033[1;32m\1switchyard>\1\033[0m\1 " : PROMPT;
}

static bool is_in_name(char letter) {
    return letter & 0x80 || (letter && strchr("_!.@", letter)) ||
           (letter >= '0' && letter <= '9') || ((letter | ' ') >= 'a' && (letter | ' ') <= 'z');
}

/* How much all the lines have in common, in whole characters. */
static size_t common_length(const char *lines) {
    size_t length = strcspn(lines, "\n");
    for (const char *next = strchr(lines, '\n'); next; next = strchr(next + 1, '\n'))
        while (strncmp(lines, next + 1, length) != 0)
            length--;
    while ((lines[length] & 0xc0) == 0x80)
        length--;
    return length;
}

static void offer(EditLine *editor, const char *lines, size_t typed) {
    size_t common = common_length(lines);
    char *rest = common > typed ? strndup(lines + typed, common - typed) : NULL;
    if (rest) el_insertstr(editor, rest);
    if (!rest && strchr(lines, '\n')) printf("\n%s\n", lines);
    free(rest);
}

static unsigned char complete(EditLine *editor, int key) {
    (void)key;
    const LineInfo *line = el_line(editor);
    const char *start = line->cursor, *lines;
    while (start > line->buffer && is_in_name(start[-1]))
        start--;
    if (start == line->cursor) return el_insertstr(editor, "    ") ? CC_ERROR : CC_REFRESH;
    sy_engine *engine = repl_of(editor)->engine;
    char *word = strndup(start, (size_t)(line->cursor - start));
    sy_value found = {0};
    if (word && sy_prompt_complete(engine, word, &found) == SY_OK &&
        sy_value_text(engine, found, &lines, NULL) == SY_OK)
        offer(editor, lines, strlen(word));
    sy_value_release(engine, found);
    free(word);
    return CC_REDISPLAY;
}

static bool open_editor(repl *self) {
    (void)setlocale(LC_CTYPE, "");
    if (MB_CUR_MAX == 1) (void)setlocale(LC_CTYPE, "C.UTF-8");
    self->editor = el_init("switchyard", stdin, stdout, stderr);
    self->history = history_init();
    if (!self->editor || !self->history) return false;
    HistEvent event;
    history(self->history, &event, H_SETSIZE, HISTORY_SIZE);
    history(self->history, &event, H_SETUNIQUE, 1);
    const char *home = self->is_terminal ? getenv("HOME") : NULL;
    if (home && asprintf(&self->history_path, "%s/.switchyard_history", home) < 0)
        self->history_path = NULL;
    if (self->history_path) history(self->history, &event, H_LOAD, self->history_path);
    el_set(self->editor, EL_CLIENTDATA, self);
    el_set(self->editor, EL_EDITOR, "emacs");
    el_set(self->editor, EL_PROMPT_ESC, prompt, '\1');
    el_set(self->editor, EL_HIST, history, self->history);
    el_set(self->editor, EL_ADDFN, "complete", "Complete a name", complete);
    el_set(self->editor, EL_BIND, "^I", "complete", NULL);
    return true;
}

static void close_editor(repl *self) {
    HistEvent event;
    if (self->history_path) history(self->history, &event, H_SAVE, self->history_path);
    if (self->history) history_end(self->history);
    if (self->editor) el_end(self->editor);
    free(self->history_path);
    free(self->input);
}

static sy_status show(sy_engine *engine, sy_value value) {
    sy_value display;
    sy_status status = sy_global_get(engine, "Base.display", &display);
    return status == SY_OK ? sy_value_call(engine, display, &value, 1, NULL) : status;
}

/* Runs the input. As in Julia, `nothing` is not shown, nor a value before a semicolon. */
static sy_status run_input(repl *self) {
    size_t length = strlen(self->input);
    while (length && strchr(" \t\r\n", self->input[length - 1]))
        self->input[--length] = '\0';
    if (!length) return SY_OK;
    HistEvent event;
    history(self->history, &event, H_ENTER, self->input);
    char name[32];
    (void)snprintf(name, sizeof name, "REPL[%u]", ++self->count);
    sy_value value;
    sy_status status = sy_prompt_evaluate(self->engine, name, self->input, &value);
    if (status == SY_OK) status = sy_global_set(self->engine, "ans", value);
    if (status == SY_OK && value.kind != SY_VALUE_NOTHING && self->input[length - 1] != ';')
        status = show(self->engine, value);
    sy_value_release(self->engine, value);
    return status;
}

static void drop_input(repl *self) {
    free(self->input);
    self->input = NULL;
}

/* Adds a line to the input, and says whether that now has to be run. */
static bool take_line(repl *self, const char *line) {
    char *longer;
    if (asprintf(&longer, "%s%s", self->input ? self->input : "", line) < 0) return false;
    free(self->input);
    self->input = longer;
    bool is_incomplete;
    return sy_prompt_is_incomplete(self->engine, longer, &is_incomplete) != SY_OK || !is_incomplete;
}

static int converse(repl *self) {
    for (;;) {
        int length;
        const char *line = el_gets(self->editor, &length);
        /* Ctrl-C at the prompt drops what was typed. */
        if (!line && sy_session_report(self->engine, SY_OK) != EXIT_SUCCESS) {
            drop_input(self);
            (void)puts("^C");
            continue;
        }
        if (!line && !self->input) return EXIT_SUCCESS;
        if (line && !take_line(self, line)) continue;
        sy_status status = run_input(self);
        drop_input(self);
        int exit_status = sy_session_report(self->engine, status);
        if (status == SY_ERROR_EXIT || ferror(stdout)) return exit_status;
        if (self->is_terminal) (void)putchar('\n');
    }
}

static int run_repl(const sy_invocation *given) {
    sy_invocation invocation = *given;
    invocation.engine.inspect = true;
    repl self = {sy_session_open(&invocation), .is_terminal = isatty(STDIN_FILENO)};
    if (!self.engine) return EXIT_FAILURE;
    if (self.is_terminal) printf("Switchyard %s. Ctrl-D leaves.\n\n", sy_version());
    int exit_status = open_editor(&self) ? converse(&self) : EXIT_FAILURE;
    close_editor(&self);
    return sy_session_close(self.engine, given, exit_status);
}

const sy_command sy_repl_command = {.name = "repl",
                                    .help =
                                        "start an interactive session; the default on a terminal",
                                    .run = run_repl};
