/* Names compiled functions in /tmp/perf-PID.map, where perf looks for code that has no file. */
#include "engine/inspect/report.h"
#include "jit/inspect/record.h"
#include "jit/inspect/typed.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void add_line(sy_reporter *reporter, sy_text *lines, const sy_compilation *version) {
    size_t start = lines->length;
    sy_text_format(lines, "%" PRIxPTR " %" PRIx64 " ", (uintptr_t)version->address,
                   version->record->code_size);
    if (version->compiled) {
        const sy_inference *inference = version->compiled->inference;
        sy_text_add(lines, version->abi == SY_ABI_ENTRY ? "entry to " : "");
        sy_text_inference(reporter, lines, inference);
        sy_text_format(lines, " %s:%u", inference->code->source->name,
                       sy_inference_position(inference).line);
    } else {
        sy_text_add(lines, version->symbol);
    }
    for (size_t i = start; i < lines->length; i++)
        if (lines->bytes[i] == '\n') lines->bytes[i] = ' ';
    sy_text_add(lines, "\n");
}

/* The folder is shared, so a link or another user's file is left alone. */
static void append_to_map(const sy_text *lines) {
    char path[64];
    (void)snprintf(path, sizeof path, "/tmp/perf-%ld.map", (long)getpid());
    int map = open(path, O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC,
                   S_IRUSR | S_IWUSR);
    if (map < 0) return;
    struct stat status;
    bool is_own = !fstat(map, &status) && S_ISREG(status.st_mode) && status.st_uid == geteuid();
    for (size_t done = 0; is_own && done < lines->length;) {
        ssize_t written = write(map, lines->bytes + done, lines->length - done);
        if (written <= 0) break;
        done += (size_t)written;
    }
    close(map);
}

bool sy_record_for_perf(const sy_recorder *recorder) {
    sy_reporter reporter = {.thread = recorder->thread};
    sy_text lines = {.thread = recorder->thread};
    for (const sy_compilation *at = recorder->unit->versions; at; at = at->next_in_unit)
        add_line(&reporter, &lines, at);
    if (reporter.failed || lines.failed) return false;
    append_to_map(&lines);
    return true;
}
