/* The natives behind reflection.jl and method_error.jl, whose signatures check the arguments. */
#include <string.h>

#include "engine/dispatch/cache/site.h"
#include "engine/dispatch/define/define.h"
#include "engine/dispatch/explain/reflection.h"
#include "engine/object/builtin.h"
#include "engine/object/module.h"
#include "engine/object/world.h"

static const sy_type *signature_from(sy_thread *thread, const sy_any *arguments) {
    return sy_signature_make(thread, sy_any_dispatch_type(thread, arguments[0]), arguments[1]);
}

/* (f, types, visit, state): calls visit(state, method) for each method */
static SY_DEFINE_NATIVE(each_method) {
    const sy_type *signature = signature_from(thread, arguments);
    sy_fact_list methods = {0};
    if (!signature || !sy_methods_matching(thread, signature, &methods)) return SY_NO_VALUE;
    for (uint32_t i = 0; i < methods.count; i++) {
        sy_any call[] = {arguments[2], arguments[3],
                         sy_method_value(thread, (sy_method *)methods.items[i])};
        if (!sy_call_any(thread, call, 3).type) return SY_NO_VALUE;
    }
    return sy_any_nothing(thread);
}

/* (f, types), or (signature): the Method, or nothing */
static SY_DEFINE_NATIVE(covering_method) {
    const sy_type *signature =
        count == 1 ? arguments[0].as_type : signature_from(thread, arguments);
    sy_choice choice;
    if (!signature || !sy_method_covering(thread, signature, &choice)) return SY_NO_VALUE;
    return choice.method ? sy_method_value(thread, choice.method) : sy_any_nothing(thread);
}

static SY_DEFINE_NATIVE(are_ambiguous) {
    const sy_type *shared =
        sy_methods_ambiguity(thread, arguments[0].pointer, arguments[1].pointer);
    return shared ? sy_any_bool(thread, shared != thread->known->bottom) : SY_NO_VALUE;
}

static SY_DEFINE_NATIVE(delete_method) {
    return sy_method_delete(thread, arguments[0].pointer) ? sy_any_nothing(thread) : SY_NO_VALUE;
}

/* (method, name) */
static SY_DEFINE_NATIVE(takes_keyword) {
    const sy_declaration *method = ((const sy_method *)arguments[0].pointer)->declaration;
    return sy_any_bool(thread, method->definition->gathers_keywords ||
                                   sy_declaration_keyword(method, arguments[1].symbol) >= 0);
}

/* (method): its properties, in the order of `method_properties` */
static SY_DEFINE_NATIVE(method_parts) {
    const sy_method *method = arguments[0].pointer;
    const sy_code *code = method->code;
    const char *file = code ? code->source->name : "none";
    const sy_symbol *file_name = sy_symbol_make(thread, file, strlen(file));
    if (!file_name) return SY_NO_VALUE;
    const sy_type *int32 = thread->known->int32;
    sy_any parts[] = {sy_any_symbol(thread, method->name),
                      sy_module_value(thread, code ? code->module : thread->engine->main),
                      sy_any_symbol(thread, file_name),
                      {.type = int32, .bits = code ? code->position.line : 0},
                      sy_any_from_type(thread, method->signature),
                      {.type = int32, .bits = method->declaration->types.parameter_count},
                      sy_any_bool(thread, method->declaration->rest != NULL)};
    return sy_layout_of(thread, int32) ? sy_any_tuple(thread, parts, sizeof parts / sizeof *parts)
                                       : SY_NO_VALUE;
}

/* (method, what goes between its signature and its place) */
static SY_DEFINE_NATIVE(method_text) {
    sy_text text = {.thread = thread};
    sy_text_method(&text, arguments[0].pointer, NULL);
    sy_text_add(&text, arguments[1].string->text);
    sy_text_method_place(&text, arguments[0].pointer);
    return sy_text_finish(&text);
}

static SY_DEFINE_NATIVE(method_error_text) {
    return sy_method_error_text(thread, arguments[0]);
}

static SY_DEFINE_NATIVE(reveal_world) {
    sy_age world = sy_world_reveal(thread);
    return world ? (sy_any){.type = thread->known->uint64, .bits = world} : SY_NO_VALUE;
}

const sy_builtin sy_method_reflection_natives[] = {
    SY_NATIVE("each_method", each_method, 4, 4, false),
    SY_NATIVE("covering_method", covering_method, 1, 2, false),
    SY_NATIVE("are_ambiguous", are_ambiguous, 2, 2, false),
    SY_NATIVE("delete_method", delete_method, 1, 1, false),
    SY_NATIVE("takes_keyword", takes_keyword, 2, 2, false),
    SY_NATIVE("method_parts", method_parts, 1, 1, false),
    SY_NATIVE("method_text", method_text, 2, 2, false),
    SY_NATIVE("method_error_text", method_error_text, 1, 1, false),
    SY_NATIVE("reveal_world", reveal_world, 0, 0, false),
    {0}};
