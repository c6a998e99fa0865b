/* What the engine asks about compiled code. sy_compiler_hooks describes each. */
#ifndef SY_JIT_INSPECT_INSPECTION_H
#define SY_JIT_INSPECT_INSPECTION_H

#include "engine/inspect/report.h"
#include "jit/inference/estimate.h"

bool sy_inspect_count_runs(sy_thread *thread);
bool sy_inspect_keep_trails(sy_thread *thread, bool is_on);
void sy_inspect_program(sy_reporter *reporter, sy_item *root);
void sy_inspect_specialization(sy_reporter *reporter, sy_item *record,
                               const sy_specialization *specialization);
/* Answers a sy_inferred. */
void sy_inspect_method(sy_analysis *analysis, void *question);

#endif
