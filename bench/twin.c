/* Keeps a twin running beside the harness, and asks it for one sample at a time. */
#include "bench/harness.h"

#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static bool read_number(const twin *running, double *number) {
    char line[64], *end = line;
    if (fgets(line, sizeof line, running->channel)) *number = strtod(line, &end);
    return end != line;
}

/* A socket, unlike a pipe, can be written to without a signal when the twin has gone. */
bool start_twin(twin *made, const char *const *words, double *result) {
    *made = (twin){0};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) return false;
    made->process = spawn(words, ends[1], ends[1]);
    close(ends[1]);
    made->channel = fdopen(ends[0], "r");
    require(NULL, made->channel ? SY_OK : SY_ERROR_MEMORY);
    return made->channel && read_number(made, result);
}

bool sample_twin(const twin *running, samples *times) {
    double time = 0;
    if (send(fileno(running->channel), "\n", 1, MSG_NOSIGNAL) != 1 || !read_number(running, &time))
        return false;
    add_sample(times, time);
    return true;
}

int end_twin(twin *running) {
    if (running->channel) (void)fclose(running->channel);
    int status;
    bool has_run = running->process && waitpid(running->process, &status, 0) == running->process;
    *running = (twin){0};
    return has_run ? exit_status_of(status) : NOT_STARTED;
}
