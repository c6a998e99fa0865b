/* Checks lowered code against the invariants of ir.h. The fuzzer uses this too. */
#ifndef SY_TESTS_SYNTAX_VERIFY_H
#define SY_TESTS_SYNTAX_VERIFY_H

#include "engine/object/ir.h"

/* The first invariant that `code`, or a method that it defines, breaks; NULL if none. */
const char *broken_invariant(sy_thread *thread, const sy_code *code);

#endif
