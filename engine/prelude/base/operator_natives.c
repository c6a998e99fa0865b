/* Natives that tell how the parser reads an operator. */
#include "engine/object/arguments.h"
#include "engine/object/builtin.h"
#include "engine/syntax/parse/operator.h"

static bool match(sy_thread *thread, sy_any text, sy_operator *found) {
    if (!sy_expect(thread, "operator_precedence", text, thread->known->string)) return false;
    *found = sy_operator_match(text.string->text, (size_t)text.string->length);
    return true;
}

/* (text) -> the sy_precedence of the operator that starts it */
static SY_DEFINE_NATIVE(precedence) {
    sy_operator found;
    return match(thread, arguments[0], &found) ? sy_any_integer(thread, found.precedence)
                                               : SY_NO_VALUE;
}

/* (text) -> whether it is an operator that may stand before its one operand */
static SY_DEFINE_NATIVE(is_prefix) {
    sy_operator found;
    if (!match(thread, arguments[0], &found)) return SY_NO_VALUE;
    return sy_any_bool(thread, found.length == arguments[0].string->length &&
                                   found.flags & SY_OPERATOR_PREFIX);
}

/* (text) -> whether it is an operator that has a form with `=` */
static SY_DEFINE_NATIVE(updates) {
    sy_operator found;
    if (!match(thread, arguments[0], &found)) return SY_NO_VALUE;
    return sy_any_bool(thread, found.length == arguments[0].string->length &&
                                   found.flags & SY_OPERATOR_UPDATES);
}

const sy_builtin sy_operator_natives[] = {SY_NATIVE("operator_precedence", precedence, 1, 1, true),
                                          SY_NATIVE("is_prefix_operator", is_prefix, 1, 1, true),
                                          SY_NATIVE("is_updating_operator", updates, 1, 1, true),
                                          {0}};
