/*
 * Which memory has been written, as the kernel knows it.
 *
 * Linux 6.7 and later can watch pages for the first write to each, with no signal and no thread:
 * the writer takes a minor fault and goes on. That sees the stores of compiled code, of C and of
 * system calls alike, so none of them needs a barrier.
 *
 * Memory counts as written unless the kernel says otherwise. So where the system lacks or forbids
 * this, and in the child of a fork, it is only speed that is lost.
 */
#ifndef SY_HEAP_WRITES_H
#define SY_HEAP_WRITES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* As the kernel lays it out. */
typedef struct {
    uint64_t low, high, categories;
} sy_unwritten;

/* Starts out zeroed. */
typedef struct {
    pid_t process; /* that asked for `descriptor`, or 0 */
    int descriptor;
    sy_unwritten *unwritten; /* in order of address, as of the last survey */
    size_t count, capacity;
} sy_writes;

/* Whether memory can be watched. The first call finds out. */
bool sy_writes_open(sy_writes *writes);
void sy_writes_close(sy_writes *writes);

/* Lets parts of a mapping be watched, until it is unmapped. */
bool sy_writes_enrol(const sy_writes *writes, const char *start, size_t size);
/* Makes whole pages of an enrolled mapping count as unwritten. */
void sy_writes_watch(const sy_writes *writes, const char *start, size_t size);

/* Lists what is still unwritten among these addresses, which may be none. */
void sy_writes_survey(sy_writes *writes, uintptr_t lowest, size_t extent);
/* The first in the list that ends above an address, or the count. */
size_t sy_writes_find(const sy_writes *writes, uintptr_t address);

#endif
