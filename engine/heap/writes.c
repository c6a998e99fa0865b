/* Watching for writes, by userfaultfd's asynchronous protection and the PAGEMAP_SCAN request. */
#include "engine/heap/writes.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The kernel's interface, which the headers of older systems lack. */
enum { USER_MODE_ONLY = 1, PROTECTS_UNPOPULATED = 1 << 13, PROTECTS_ASYNCHRONOUSLY = 1 << 15 };
enum { FAILS_UNLESS_ENROLLED = 1 << 1, IS_WRITTEN = 1 << 1 };

typedef struct {
    uint64_t size, flags, start, end, stopped_at;
    uint64_t results, result_room, most_pages;
    uint64_t inverted, required, any_of, reported; /* categories */
} scan_request;

typedef struct {
    uint64_t start, end, categories;
} scan_result;

#define SCAN_PAGES _IOWR('f', 16, scan_request)

enum { RESULT_ROOM = 64 };

static int open_page_map(void) {
    return open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
}

static int open_watcher(void) {
    int page_map = open_page_map();
    if (page_map < 0) return -1;
    bool can_scan = ioctl(page_map, SCAN_PAGES, &(scan_request){.size = sizeof(scan_request)}) >= 0;
    close(page_map);
    int descriptor = can_scan ? (int)syscall(SYS_userfaultfd, O_CLOEXEC | USER_MODE_ONLY) : -1;
    struct uffdio_api wanted = {UFFD_API,
                                .features = PROTECTS_ASYNCHRONOUSLY | PROTECTS_UNPOPULATED};
    if (descriptor < 0 || !ioctl(descriptor, UFFDIO_API, &wanted)) return descriptor;
    close(descriptor);
    return -1;
}

/* In a child the descriptor still stands for the parent's memory, so it must not be used. */
bool sy_writes_are_watched(const sy_writes *writes) {
    return writes->process && writes->descriptor >= 0 && writes->process == getpid();
}

bool sy_writes_open(sy_writes *writes) {
    if (!writes->process) *writes = (sy_writes){getpid(), .descriptor = open_watcher()};
    return sy_writes_are_watched(writes);
}

void sy_writes_close(const sy_writes *writes) {
    if (sy_writes_are_watched(writes)) close(writes->descriptor);
}

bool sy_writes_enrol(const sy_writes *writes, const char *start, size_t size) {
    struct uffdio_register request = {{(uintptr_t)start, size}, .mode = UFFDIO_REGISTER_MODE_WP};
    return !ioctl(writes->descriptor, UFFDIO_REGISTER, &request);
}

void sy_writes_watch(const sy_writes *writes, const char *start, size_t size) {
    struct uffdio_writeprotect request = {{(uintptr_t)start, size}, UFFDIO_WRITEPROTECT_MODE_WP};
    ioctl(writes->descriptor, UFFDIO_WRITEPROTECT, &request);
}

sy_survey sy_survey_start(const sy_writes *writes) {
    return (sy_survey){sy_writes_are_watched(writes) ? open_page_map() : -1};
}

void sy_survey_end(sy_survey survey) {
    if (survey.page_map >= 0) close(survey.page_map);
}

/* The kernel has a quick path for just this question. */
void sy_survey_visit(sy_survey survey, const char *start, size_t size, sy_written_visitor *visit,
                     void *data) {
    uintptr_t base = (uintptr_t)start;
    scan_result results[RESULT_ROOM] = {0};
    scan_request request = {.size = sizeof request,
                            .flags = FAILS_UNLESS_ENROLLED,
                            .start = base,
                            .end = base + size,
                            .results = (uintptr_t)results,
                            .result_room = RESULT_ROOM,
                            .required = IS_WRITTEN,
                            .reported = IS_WRITTEN};
    while (request.start < request.end) {
        int found = survey.page_map < 0 ? -1 : ioctl(survey.page_map, SCAN_PAGES, &request);
        if (found < 0) visit(data, start + (request.start - base), start + size);
        for (int i = 0; i < found; i++)
            visit(data, start + (results[i].start - base), start + (results[i].end - base));
        if (found < RESULT_ROOM) return;
        request.start = results[RESULT_ROOM - 1].end;
    }
}
