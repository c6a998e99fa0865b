/* Decides which captured variables need a box, and which variables may be read while unset. */
#ifndef SY_SYNTAX_LOWER_CAPTURE_H
#define SY_SYNTAX_LOWER_CAPTURE_H

#include "engine/syntax/lower/scope.h"

/* Settles `is_boxed` and `may_be_unset` for the variables of a resolved CODE, and those within. */
void sy_capture_analyze(sy_builder *builder, const sy_node *code);

#endif
