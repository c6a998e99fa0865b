/*
 * Backtracking by replay.
 *
 * A search is an ordinary recursive function that asks the tape which way to
 * go. To revise a choice, the tape is advanced like an odometer and the
 * function runs again, meeting the same questions in the same order.
 */
#ifndef SY_TYPESYS_CHOICE_H
#define SY_TYPESYS_CHOICE_H

#include "typesys/universe.h"

typedef struct {
    uint32_t taken, count;
    /* For whoever made the choice. */
    uint64_t note;
    uint32_t size;
} sy_choice;

typedef struct {
    SY_LIST(sy_choice, 8) choices;
    uint32_t cursor; /* the next choice to replay */
} sy_tape;

/* One of `count` ways: the first when the question is new. */
static inline uint32_t sy_tape_choose(sy_query *query, sy_tape *tape, uint32_t count) {
    if (tape->cursor == tape->choices.count &&
        !SY_LIST_PUSH(query, tape->choices, (sy_choice){.count = count}))
        return 0;
    return tape->choices.items[tape->cursor++].taken;
}

/* Revises the latest choice since `start` that has a way left, and rewinds to `start`. */
static inline bool sy_tape_advance(sy_tape *tape, uint32_t start) {
    uint32_t end = tape->cursor;
    while (end > start &&
           tape->choices.items[end - 1].taken + 1 >= tape->choices.items[end - 1].count)
        end--;
    tape->choices.count = end;
    tape->cursor = start;
    if (end > start) tape->choices.items[end - 1].taken++;
    return end > start;
}

/* Makes the choices since `start` final. */
static inline void sy_tape_commit(sy_tape *tape, uint32_t start) {
    for (uint32_t index = start; index < tape->cursor; index++)
        tape->choices.items[index].count = 0;
}

#endif
