/*
 * Typed C function pointers. The compiler makes their machine code; this file checks
 * their signatures and makes the calls that the code leaves to it.
 */
#include "engine/api/boundary.h"

#include "engine/dispatch/cache/c_function.h"

#include <math.h>
#include <string.h>

struct sy_pointer {
    sy_c_function function; /* first, so that each leads to the other */
    sy_call_site cache;
    sy_handle *handle;
    sy_any_function *address;
};

static uint64_t word_of_failure(const sy_known_types *known, const sy_type *type) {
    uint64_t word = 0;
    if (type == known->float64) memcpy(&word, &(double){NAN}, sizeof(double));
    if (type == known->float32) memcpy(&word, &(float){NAN}, sizeof(float));
    return word;
}

static uint64_t finish(sy_thread *thread, sy_c_function *function, sy_any result) {
    sy_thread_give_way(thread);
    const sy_type *type = function->result;
    uint64_t failure = word_of_failure(thread->known, type);
    if (result.type && result.type != type && type != thread->known->nothing) {
        result = sy_api_call_base(thread, "convert", sy_any_from_type(thread, type), result);
        if (result.type && result.type != type)
            result = sy_throw_type_error(thread, "typeassert", type, result);
    }
    return sy_api_leave(thread, result.type) == SY_OK ? result.bits : failure;
}

static bool provide_body(sy_thread *thread, sy_c_function *function) {
    return sy_c_body_in(function, thread->world) ||
           sy_hooks_of(thread)->compiler.c_body(thread, function);
}

static void *enter_as_guest(sy_thread *thread, sy_c_function *function, uintptr_t frame) {
    if (!sy_thread_enter_as_guest(thread, frame)) return NULL;
    const sy_c_body *body = sy_c_body_in(function, thread->world);
    if (body && body->is_wait_free) return body->address;
    sy_thread_leave_quickly(thread);
    return NULL;
}

static uint64_t call_inside(sy_thread *thread, sy_c_function *function, const uint64_t *words) {
    if (!provide_body(thread, function)) return finish(thread, function, SY_NO_VALUE);
    sy_any call[1 + SY_C_PARAMETER_LIMIT];
    uint32_t count = 0;
    call[count++] = function->callee;
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        const sy_c_parameter *parameter = &function->parameters[i];
        if (!parameter->type) continue;
        const void *form = parameter->is_pointer ? (const void *)words[i] : &words[i];
        call[count] = sy_api_load_plain(thread, parameter->type, form);
        if (!call[count++].type) return finish(thread, function, SY_NO_VALUE);
    }
    sy_call_site *cache = &((sy_pointer *)function)->cache;
    return finish(thread, function, sy_call_through_inline(thread, cache, call, count));
}

static uint64_t call_from_outside(sy_c_function *function, const uint64_t *words) {
    sy_thread *thread = NULL;
    if (sy_api_enter(function->engine, SY_FRAME_TOP(), &thread) == SY_OK)
        return call_inside(thread, function, words);
    return word_of_failure(sy_types_query(function->engine->types, 0).known, function->result);
}

static bool import_parameter(sy_thread *thread, sy_pointer_parameter given, sy_c_parameter *made) {
    made->is_pointer = given.passing != SY_PASS_VALUE;
    if (given.passing == SY_PASS_IGNORED) return true;
    if (!sy_api_require(thread, (unsigned)given.passing < SY_PASS_IGNORED, "unknown sy_passing"))
        return false;
    made->type = sy_api_import_type(thread, given.type);
    if (!sy_api_plain_layout(thread, made->type)) return false;
    bool is_number = sy_api_number_kind(thread->engine->host, made->type) > SY_VALUE_NOTHING;
    return sy_api_require(thread, made->is_pointer || is_number,
                          "only a Bool or a number of C's can be passed by value");
}

static bool import_signature(sy_thread *thread, sy_c_function *function,
                             const sy_pointer_parameter *given) {
    sy_c_parameter *parameters =
        sy_heap_allocate(thread, function->parameter_count * sizeof *parameters);
    if (!parameters) return false;
    const sy_type *types[1 + SY_C_PARAMETER_LIMIT];
    uint32_t count = 0;
    types[count++] = sy_any_dispatch_type(thread, function->callee);
    if (!types[0]) return false;
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        if (!import_parameter(thread, given[i], &parameters[i])) return false;
        if (parameters[i].type) types[count++] = parameters[i].type;
    }
    function->parameters = parameters;
    function->signature = sy_types_tuple(sy_thread_query(thread), types, count);
    if (!function->signature) sy_throw_fault(thread);
    return function->signature;
}

static sy_pointer *make_pointer(sy_thread *thread, sy_value function,
                                const sy_pointer_parameter *parameters, size_t count,
                                sy_value result_type) {
    sy_any callee = sy_api_import(thread, function);
    const sy_type *result = callee.type ? sy_api_import_type(thread, result_type) : NULL;
    if (!result ||
        !sy_api_require(thread, sy_api_number_kind(thread->engine->host, result) != SY_VALUE_NONE,
                        "the result must be Nothing, a Bool or a number of C's") ||
        !sy_api_require(thread, parameters || !count, "the list of parameters is NULL") ||
        !sy_api_require(thread, count <= SY_C_PARAMETER_LIMIT, "there are too many parameters"))
        return NULL;
    sy_pointer *pointer = sy_heap_allocate(thread, sizeof *pointer);
    if (!pointer) return NULL;
    pointer->function = (sy_c_function){.engine = thread->engine,
                                        .callee = callee,
                                        .result = result,
                                        .parameter_count = (uint32_t)count,
                                        .enter_as_guest = enter_as_guest,
                                        .call = call_from_outside,
                                        .call_inside = call_inside,
                                        .finish = finish};
    pointer->cache.is_hosts = true;
    if (!import_signature(thread, &pointer->function, parameters)) return NULL;
    pointer->address =
        (sy_any_function *)sy_hooks_of(thread)->compiler.c_function(thread, &pointer->function);
    pointer->handle = pointer->address ? sy_handle_keep(thread, pointer) : NULL;
    return pointer->handle ? pointer : NULL;
}

sy_status sy_pointer_open(sy_engine *engine, sy_value function,
                          const sy_pointer_parameter *parameters, size_t count,
                          sy_value result_type, sy_pointer **pointer) {
    if (pointer) *pointer = NULL;
    SY_API_ENTER(thread, engine);
    if (!sy_api_require(thread, pointer, "there is no place for the pointer"))
        return sy_api_leave(thread, false);
    *pointer = make_pointer(thread, function, parameters, count, result_type);
    return sy_api_leave(thread, *pointer);
}

void sy_pointer_close(sy_pointer *pointer) {
    if (pointer) sy_handle_close(pointer->function.engine, pointer->handle);
}

sy_status sy_pointer_is_wait_free(sy_pointer *pointer, bool *answer) {
    if (answer) *answer = false;
    if (!pointer) return SY_ERROR_ARGUMENT;
    SY_API_ENTER(thread, pointer->function.engine);
    if (!sy_api_require(thread, answer, "there is no place for the answer") ||
        !provide_body(thread, &pointer->function))
        return sy_api_leave(thread, false);
    const sy_c_body *body = sy_c_body_in(&pointer->function, thread->world);
    *answer = body && body->is_wait_free;
    return sy_api_leave(thread, true);
}

sy_any_function *sy_pointer_address(const sy_pointer *pointer) {
    return pointer ? pointer->address : NULL;
}
