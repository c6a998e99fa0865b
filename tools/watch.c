/*
 * Looks at the files that the last load read, several times a second. That sees an editor
 * replace a file as well as rewrite it, on any file system.
 */
#include "tools/watch.h"

#include "tools/session.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file that has just been emptied or removed is likely in the middle of being saved. */
enum { PAUSE_MICROSECONDS = 50 * 1000, PAUSES_AFTER_EMPTYING = 20 };

typedef struct watched_file {
    struct stat status; /* zeros while it is missing */
    struct watched_file *next;
    char path[];
} watched_file;

static struct stat status_of(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status : (struct stat){0};
}

static void note_file(void *data, const char *path) {
    watched_file **files = data, *file = malloc(sizeof *file + strlen(path) + 1);
    if (!file) {
        fprintf(stderr, "switchyard: no memory to watch %s\n", path);
        return;
    }
    file->status = status_of(path);
    file->next = *files;
    memcpy(file->path, path, strlen(path) + 1);
    *files = file;
}

static void forget_files(watched_file *files) {
    while (files) {
        watched_file *next = files->next;
        free(files);
        files = next;
    }
}

/* 0 if none has changed since the last look; or else the quiet looks that show a save is over. */
static int look(watched_file *files) {
    int patience = 0;
    for (watched_file *file = files; file; file = file->next) {
        struct stat old = file->status, now = file->status = status_of(file->path);
        bool has_changed = now.st_ino != old.st_ino || now.st_size != old.st_size ||
                           now.st_ctim.tv_sec != old.st_ctim.tv_sec ||
                           now.st_ctim.tv_nsec != old.st_ctim.tv_nsec;
        if (has_changed && patience <= 1) patience = now.st_size ? 1 : PAUSES_AFTER_EMPTYING;
    }
    return patience;
}

/* Waits for a change, and then for the writing to stop. False if the session ends first. */
static bool await_change(watched_file *files) {
    for (int left = 0; !sy_session_must_end();) {
        usleep(PAUSE_MICROSECONDS);
        int patience = look(files);
        if (!patience && left == 1) return true;
        left = patience ? patience : left - (left > 0);
    }
    return false;
}

int sy_watch(sy_engine *engine, const char *path) {
    watched_file *files = NULL;
    sy_program program = {
        .size = sizeof program, .name = path, .note_file = note_file, .note_data = &files};
    sy_status status = sy_session_name_program(engine, path);
    for (bool goes_on = status == SY_OK; goes_on;) {
        status = sy_engine_reload(engine, &program, NULL);
        goes_on = !sy_session_must_end() && status != SY_ERROR_CANCELLED;
        if (goes_on) {
            sy_session_report(engine, status);
            fprintf(stderr, "switchyard: %s; watching %s\n",
                    status == SY_OK ? "loaded" : "nothing was changed", path);
            status = SY_OK;
            goes_on = await_change(files);
        }
        forget_files(files);
        files = NULL;
    }
    return sy_session_report(engine, status);
}
