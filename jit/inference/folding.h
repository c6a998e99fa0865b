/* Running a call while it is being inferred, where its method says that this may be done. */
#ifndef SY_JIT_INFERENCE_FOLDING_H
#define SY_JIT_INFERENCE_FOLDING_H

#include "jit/inference/inference.h"

/* Makes a planned call a constant, if it has constant arguments and a foldable method. */
void sy_fold_call(sy_analysis *analysis, sy_step *step);

#endif
