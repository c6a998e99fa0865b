/* The last pass over a function that is not optimized. It saves time in generating its code. */
#ifndef SY_JIT_NATIVE_QUICK_SELECTION_H
#define SY_JIT_NATIVE_QUICK_SELECTION_H

#include "jit/passes/passes.h"

void sy_suit_quick_selection(const sy_editor *work);

#endif
