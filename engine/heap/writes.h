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
#include <sys/types.h>

/* Starts out zeroed. */
typedef struct {
    pid_t process; /* that asked for `descriptor`, or 0 */
    int descriptor;
} sy_writes;

/* Whether memory can be watched. The first call finds out. */
bool sy_writes_open(sy_writes *writes);
/* The same, but it never opens anything. */
bool sy_writes_are_watched(const sy_writes *writes);
void sy_writes_close(const sy_writes *writes);

/* Lets parts of a mapping be watched, until it is unmapped. */
bool sy_writes_enrol(const sy_writes *writes, const char *start, size_t size);
/* Makes whole pages of an enrolled mapping count as unwritten. */
void sy_writes_watch(const sy_writes *writes, const char *start, size_t size);

/* A round of questions to the kernel. */
typedef struct {
    int page_map;
} sy_survey;

/* To this one, all memory counts as written. */
#define SY_NO_SURVEY ((sy_survey){-1})

sy_survey sy_survey_start(const sy_writes *writes);
void sy_survey_end(sy_survey survey);
/* Tells `visit` of each stretch that may have been written, from the lowest up. */
typedef void sy_written_visitor(void *data, const char *low, const char *high);
void sy_survey_visit(sy_survey survey, const char *start, size_t size, sy_written_visitor *visit,
                     void *data);

#endif
