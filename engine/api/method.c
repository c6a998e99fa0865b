/*
 * Generic functions from C, and methods written in C.
 *
 * A callback runs outside the heap, so that it may block. A plain method runs inside:
 * compiled code calls it directly, and the interpreter through libffi.
 */
#include "engine/api/boundary.h"

#include "engine/api/prototype.h"
#include "engine/dispatch/cache/c_function.h"
#include "engine/dispatch/define/define.h"
#include "engine/foreign/foreign.h"
#include "engine/object/arguments.h"
#include "engine/object/family.h"
#include "engine/object/module.h"
#include "engine/object/world.h"

#include <string.h>

enum { FEW_ARGUMENTS = 8 };

typedef struct {
    sy_foreign foreign; /* first, so that each leads to the other */
    sy_definition definition;
    sy_method_callback *callback;
    void (*release)(void *data);
    sy_host_function function; /* what a method that has a prototype calls */
} c_method;

/* Callbacks */

typedef struct {
    sy_engine *engine;
    const c_method *method;
    const sy_value *arguments;
    size_t count;
    sy_value result;
    sy_status status;
} callback_call;

static void run_callback(void *data) {
    callback_call *call = data;
    call->status = call->method->callback(call->engine, call->method->foreign.data, call->arguments,
                                          call->count, &call->result);
}

static sy_any take_result(sy_thread *thread, const callback_call *call) {
    const sy_type *type = call->method->foreign.result;
    if (call->status != SY_OK) return sy_api_rethrow(thread);
    sy_any result =
        sy_thread_check_stack(thread) ? sy_api_import(thread, call->result) : SY_NO_VALUE;
    if (!result.type || result.type == type || type == thread->known->any) return result;
    sy_any fits = sy_any_isa(thread, result, type);
    if (!fits.type) return SY_NO_VALUE;
    return fits.bits ? result : sy_throw_type_error(thread, "typeassert", type, result);
}

static sy_any call_callback(sy_thread *thread, const sy_foreign *foreign, const sy_any *arguments,
                            uint32_t count) {
    sy_value few[FEW_ARGUMENTS], *values = few;
    if (--count > FEW_ARGUMENTS) values = sy_heap_allocate_bytes(thread, count * sizeof *values);
    if (!values) return SY_NO_VALUE;
    uint32_t exported = 0;
    while (exported < count && sy_api_export(thread, arguments[1 + exported], &values[exported]))
        exported++;

    sy_any result = SY_NO_VALUE;
    if (exported == count) {
        callback_call call = {
            thread->engine, (const c_method *)foreign, values, count, sy_nothing(), SY_OK};
        /* The host may still be reading an earlier error, or waiting to learn of one. */
        sy_failure earlier = thread->failure;
        thread->failure = (sy_failure){0};
        sy_thread_outside_heap(thread, run_callback, &call);
        result = take_result(thread, &call);
        sy_api_release(thread, call.result);
        thread->failure = earlier;
    }
    while (exported)
        sy_api_release(thread, values[--exported]);
    return result;
}

/* Plain methods */

static sy_any call_plain(sy_thread *thread, const sy_foreign *foreign, const sy_any *arguments,
                         uint32_t count) {
    sy_any values[SY_C_PARAMETER_LIMIT + 1];
    memcpy(values, arguments + 1, (count - 1) * sizeof *values);
    values[count - 1] = (sy_any){thread->known->uint64, .pointer = foreign->data};
    return sy_foreign_call(thread, (void *)foreign->plain, foreign->result, -1, values, count);
}

static bool check_plain(sy_thread *thread, const sy_type *result, const sy_type *const *parameters,
                        size_t count) {
    const struct sy_host *host = thread->engine->host;
    bool is_plain = sy_api_number_kind(host, result) != SY_VALUE_NONE;
    for (size_t i = 0; i < count; i++)
        is_plain = is_plain && sy_api_number_kind(host, parameters[i]) > SY_VALUE_NOTHING;
    return sy_api_require(thread, count <= SY_C_PARAMETER_LIMIT, "there are too many parameters") &&
           sy_api_require(thread, is_plain,
                          "without a prototype, a plain method takes and gives only Bools and "
                          "numbers of C's");
}

/* Definitions */

static void release_data(sy_engine *engine, void *block) {
    (void)engine;
    const c_method *method = block;
    if (method->release) method->release(method->foreign.data);
}

static c_method *make_method(sy_thread *thread, const sy_c_method *given,
                             const sy_type *const *parameters) {
    const sy_type *result = thread->known->any;
    if (given->result.kind != SY_VALUE_NONE) result = sy_api_import_type(thread, given->result);
    if (!result || !sy_expect_type(thread, "typeassert", sy_any_from_type(thread, result)) ||
        !sy_api_require(thread, !(result->flags & SY_TYPE_OPEN),
                        "the result's type has a variable"))
        return NULL;
    c_method *method = sy_heap_allocate(thread, sizeof *method);
    if (!method) return NULL;
    method->foreign = (sy_foreign){.call = given->plain ? call_plain : call_callback,
                                   .result = result,
                                   .plain = given->plain,
                                   .data = given->data};
    method->definition.foreign = &method->foreign;
    method->callback = given->callback;
    method->function.address = (void *)given->plain;
    if (given->plain && !given->prototype &&
        !check_plain(thread, result, parameters, given->parameter_count))
        return NULL;
    return !given->release || sy_heap_on_free(thread, method, release_data) ? method : NULL;
}

static bool import_declared_types(sy_thread *thread, sy_any callee, const sy_c_method *given,
                                  sy_declared_types *types) {
    const sy_type **parameters =
        sy_api_import_types(thread, given->parameters, given->parameter_count, 1);
    if (!parameters) return false;
    parameters[0] = sy_any_dispatch_type(thread, callee);
    if (!parameters[0]) return false;
    *types = (sy_declared_types){
        .variable_count = (uint32_t)given->variable_count,
        .parameter_count = 1 + (uint32_t)given->parameter_count,
        .variables = sy_api_import_variables(thread, given->variables, given->variable_count),
        .parameters = parameters};
    return types->variables;
}

/* The prelude writes a method that makes the call, and whose code keeps `method` alive. */
static sy_any define_by_prototype(sy_thread *thread, sy_any callee, const sy_c_method *given,
                                  c_method *method) {
    sy_read_prototype prototype;
    if (!sy_api_require(
            thread, given->plain && !given->variable_count && !given->result.kind,
            "a method with a prototype needs `plain`, and no `variables` or `result`") ||
        !sy_prototype_read(thread, given->prototype, true, &prototype) ||
        !sy_api_require(
            thread, !given->parameter_count || given->parameter_count == prototype.argument_count,
            "the method's parameters are not as many as the prototype's arguments"))
        return SY_NO_VALUE;
    const sy_any *declared =
        sy_api_import_all(thread, given->parameters, given->parameter_count, 0);
    sy_any type = declared ? sy_base_get(thread, "HostFunction") : SY_NO_VALUE;
    if (!type.type || !sy_layout_of(thread, type.as_type)) return SY_NO_VALUE;
    sy_any more[] = {{type.as_type, .pointer = &method->function},
                     {thread->known->uint64, .pointer = given->data},
                     sy_any_tuple(thread, declared, (uint32_t)given->parameter_count)};
    return more[2].type
               ? sy_prototype_plan(thread, &prototype, "define_host_method", callee, more, 3)
               : SY_NO_VALUE;
}

static bool add_method(sy_thread *thread, sy_any callee, const sy_c_method *hosts,
                       sy_value *added) {
    sy_c_method given;
    sy_declared_types types;
    if (!callee.type ||
        !sy_api_require(thread, sy_api_read_sized(&given, sizeof given, hosts),
                        "a sy_c_method is NULL or has the wrong size") ||
        !sy_api_require(thread, !given.callback != !given.plain,
                        "a sy_c_method needs either `callback` or `plain`") ||
        !import_declared_types(thread, callee, &given, &types))
        return false;
    c_method *method = make_method(thread, &given, types.parameters + 1);
    if (!method) return false;
    sy_transaction transaction;
    sy_transaction_begin(thread, &transaction);
    sy_any value = given.prototype
                       ? define_by_prototype(thread, callee, &given, method)
                       : (sy_any){thread->engine->core.method,
                                  .pointer = sy_method_define(thread, &method->definition, &types)};
    bool is_added = value.type && value.pointer && (!added || sy_api_export(thread, value, added));
    if (is_added) method->release = given.release;
    sy_transaction_end(thread, &transaction, is_added);
    return is_added;
}

sy_status sy_generic_add_method(sy_engine *engine, sy_value function, const sy_c_method *method,
                                sy_value *added) {
    sy_api_clear(added);
    SY_API_ENTER(thread, engine);
    return sy_api_leave(thread, add_method(thread, sy_api_import(thread, function), method, added));
}

static sy_any declare(sy_thread *thread, const char *name, const char *rule) {
    if (!sy_api_require(thread, name || !rule, "a function with a rule needs a name"))
        return SY_NO_VALUE;
    const sy_binding *binding = sy_api_find_binding(thread, name ? name : "#anonymous");
    if (!binding) return SY_NO_VALUE;
    if (!name) return sy_function_make(thread, binding->module, binding->name);
    if (rule) return sy_function_declare_rule(thread, binding->module, binding->name, rule);
    return sy_function_declare(thread, binding->module, binding->name);
}

sy_status sy_generic_declare(sy_engine *engine, const char *name, const char *rule,
                             sy_value *function) {
    sy_api_clear(function);
    SY_API_ENTER(thread, engine);
    return sy_api_return(thread, declare(thread, name, rule), function);
}

sy_status sy_generic_find_method(sy_engine *engine, sy_value function, const sy_value *types,
                                 size_t count, sy_value *method) {
    sy_api_clear(method);
    SY_API_ENTER(thread, engine);
    sy_any callee = sy_api_import(thread, function);
    const sy_any *elements = callee.type ? sy_api_import_all(thread, types, count, 0) : NULL;
    sy_any tuple = elements ? sy_any_tuple(thread, elements, (uint32_t)count) : SY_NO_VALUE;
    return sy_api_return(thread, sy_api_call_base(thread, "which", callee, tuple), method);
}

sy_status sy_generic_delete_method(sy_engine *engine, sy_value method) {
    SY_API_ENTER(thread, engine);
    sy_any doomed = sy_api_import(thread, method);
    return sy_api_leave(
        thread, doomed.type && sy_expect(thread, "delete_method", doomed, engine->core.method) &&
                    sy_method_delete(thread, doomed.pointer));
}
