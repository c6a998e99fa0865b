/* Running a call while it is being inferred, where that is known to do no harm. */
#ifndef SY_JIT_INFERENCE_FOLDING_H
#define SY_JIT_INFERENCE_FOLDING_H

#include "jit/inference/inference.h"

/* Makes a planned call a constant, if it has constant arguments and can be run now. */
void sy_fold_call(sy_analysis *analysis, sy_step *step);

/* What a planned call on constants gives, if its plans tell within a limit; otherwise no value. */
sy_any sy_evaluate_call(sy_analysis *analysis, const sy_step *step);

#endif
