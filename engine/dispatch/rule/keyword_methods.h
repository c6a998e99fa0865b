/*
 * Methods of `Core.kwcall` itself: `kwcall(keywords, f, arguments...)` takes only the calls
 * of `f` that have keywords, and competes for them with the methods of `f` that take any.
 */
#ifndef SY_DISPATCH_RULE_KEYWORD_METHODS_H
#define SY_DISPATCH_RULE_KEYWORD_METHODS_H

#include "engine/dispatch/rule/selection.h"

/*
 * `selection` has chosen among the callee's own methods for `signature`, an exact call with
 * keywords. Adds the methods of `kwcall` to the contest. If the outcome is not one of the
 * callee's own, sets `*intervenes` and leaves the winner alone, or all if there is none.
 */
bool sy_selection_add_keyword_methods(sy_selection *selection, const sy_type *signature,
                                      bool *intervenes);

#endif
