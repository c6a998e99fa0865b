/* The public functions for an interactive prompt. */
#include "engine/api/boundary.h"

#include "engine/object/module.h"
#include "engine/runtime/interpreter.h"
#include "engine/runtime/load.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "switchyard_inspect.h"

#include <string.h>

static const sy_source *typed_source(sy_thread *thread, const char *name, const char *text) {
    if (!sy_api_require(thread, name && text, "a name or a text is NULL")) return NULL;
    sy_source *source = sy_source_decode(thread, name, text, strlen(text));
    if (source) source->is_interactive = true;
    return source;
}

sy_status sy_prompt_is_incomplete(sy_engine *engine, const char *text, bool *answer) {
    if (answer) *answer = false;
    SY_API_ENTER(thread, engine);
    const sy_source *source = sy_api_require(thread, answer, "there is no place for the answer")
                                  ? typed_source(thread, "prompt", text)
                                  : NULL;
    if (source) *answer = sy_source_is_incomplete(thread, source);
    return sy_api_leave(thread, source);
}

static sy_any run_typed(sy_thread *thread, const void *source) {
    return sy_evaluate(thread, thread->engine->main, source);
}

sy_status sy_prompt_evaluate(sy_engine *engine, const char *name, const char *text,
                             sy_value *result) {
    sy_api_clear(result);
    SY_API_ENTER(thread, engine);
    const sy_source *source = typed_source(thread, name, text);
    return sy_api_return(thread,
                         source
                             ? sy_load_run(thread, &(sy_load){.name = name, .mode = SY_LOAD_PROMPT},
                                           run_typed, source)
                             : SY_NO_VALUE,
                         result);
}

sy_status sy_prompt_complete(sy_engine *engine, const char *word, sy_value *lines) {
    sy_api_clear(lines);
    SY_API_ENTER(thread, engine);
    if (!sy_api_require(thread, word, "a word is NULL")) return sy_api_leave(thread, false);
    sy_any found =
        sy_api_call_base(thread, "completion_lines", sy_module_value(thread, engine->main),
                         sy_any_string(thread, word, strlen(word)));
    return sy_api_return(thread, found, lines);
}
