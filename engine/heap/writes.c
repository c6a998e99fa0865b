/* Watching for writes, by userfaultfd's asynchronous protection and the PAGEMAP_SCAN request. */
#include "engine/heap/writes.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The kernel's interface, which the headers of older systems lack. */
enum { USER_MODE_ONLY = 1, PROTECTS_UNPOPULATED = 1 << 13, PROTECTS_ASYNCHRONOUSLY = 1 << 15 };
enum { IS_ENROLLED = 1 << 0, IS_WRITTEN = 1 << 1 };

typedef struct {
    uint64_t size, flags, start, end, stopped_at;
    uint64_t results, result_room, most_pages;
    uint64_t inverted, required, any_of, reported; /* categories */
} scan_request;

#define SCAN_PAGES _IOWR('f', 16, scan_request)

enum { FIRST_CAPACITY = 256 };

static int open_page_map(void) {
    return open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
}

static int open_watcher(void) {
    int page_map = open_page_map();
    if (page_map < 0) return -1;
    bool can_scan = ioctl(page_map, SCAN_PAGES, &(scan_request){.size = sizeof(scan_request)}) >= 0;
    close(page_map);
    int descriptor = can_scan ? (int)syscall(SYS_userfaultfd, O_CLOEXEC | USER_MODE_ONLY) : -1;
    struct uffdio_api wanted = {UFFD_API, .features = PROTECTS_ASYNCHRONOUSLY | PROTECTS_UNPOPULATED};
    if (descriptor < 0 || !ioctl(descriptor, UFFDIO_API, &wanted)) return descriptor;
    close(descriptor);
    return -1;
}

/* In a child the descriptor still stands for the parent's memory, so it must not be used. */
static bool is_usable(const sy_writes *writes) {
    return writes->process && writes->descriptor >= 0 && writes->process == getpid();
}

bool sy_writes_open(sy_writes *writes) {
    if (!writes->process) *writes = (sy_writes){getpid(), .descriptor = open_watcher()};
    return is_usable(writes);
}

void sy_writes_close(sy_writes *writes) {
    if (is_usable(writes)) close(writes->descriptor);
    free(writes->unwritten);
}

bool sy_writes_enrol(const sy_writes *writes, const char *start, size_t size) {
    struct uffdio_register request = {{(uintptr_t)start, size}, .mode = UFFDIO_REGISTER_MODE_WP};
    return !ioctl(writes->descriptor, UFFDIO_REGISTER, &request);
}

void sy_writes_watch(const sy_writes *writes, const char *start, size_t size) {
    struct uffdio_writeprotect request = {{(uintptr_t)start, size}, UFFDIO_WRITEPROTECT_MODE_WP};
    ioctl(writes->descriptor, UFFDIO_WRITEPROTECT, &request);
}

static bool make_room(sy_writes *writes) {
    if (writes->count < writes->capacity) return true;
    size_t capacity = writes->capacity ? 2 * writes->capacity : FIRST_CAPACITY;
    sy_unwritten *list = realloc(writes->unwritten, capacity * sizeof *list);
    if (!list) return false;
    writes->unwritten = list;
    writes->capacity = capacity;
    return true;
}

void sy_writes_survey(sy_writes *writes, uintptr_t lowest, size_t extent) {
    writes->count = 0;
    int page_map = extent && is_usable(writes) ? open_page_map() : -1;
    if (page_map < 0) return;
    scan_request request = {.size = sizeof request,
                            .start = lowest,
                            .end = lowest + extent,
                            .inverted = IS_WRITTEN,
                            .required = IS_ENROLLED | IS_WRITTEN,
                            .reported = IS_WRITTEN};
    while (request.start < request.end && make_room(writes)) {
        request.results = (uintptr_t)(writes->unwritten + writes->count);
        request.result_room = writes->capacity - writes->count;
        int found = ioctl(page_map, SCAN_PAGES, &request);
        if (found <= 0) break;
        writes->count += (size_t)found;
        if (writes->count < writes->capacity) break;
        request.start = writes->unwritten[writes->count - 1].high;
    }
    close(page_map);
}

size_t sy_writes_find(const sy_writes *writes, uintptr_t address) {
    size_t low = 0, high = writes->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (writes->unwritten[middle].high <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
