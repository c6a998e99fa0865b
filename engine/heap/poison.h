/*
 * Makes the use of a dead block, or of the slack after a live one, show in tests.
 *
 * Without this a dead block keeps its contents until its cell is next handed out, and to
 * AddressSanitizer the whole heap is one valid mapping.
 */
#ifndef SY_HEAP_POISON_H
#define SY_HEAP_POISON_H

#include "engine/heap/pages.h"
#include "engine/heap/sanitizers.h"

/* Read as an address it is not canonical, and as a count it is absurd. */
enum { SY_POISON_BYTE = 0xDB };

/* Fills each unmarked cell with SY_POISON_BYTE, and forbids it. Between marking and sweeping. */
void sy_pages_poison_unmarked(const sy_pages *pages);

#endif
