/*
 * Typed C function pointers, for hosts and for @cfunction. The compiler makes their machine code;
 * this file checks their signatures and makes the calls that the code leaves to it.
 */
#include "engine/api/boundary.h"

#include "engine/api/prototype.h"
#include "engine/foreign/foreign.h"
#include "engine/object/arguments.h"
#include "engine/object/module.h"
#include "engine/object/permission.h"

#include <math.h>
#include <string.h>

struct sy_pointer {
    sy_c_function function; /* first, so that each leads to the other */
    sy_call_site cache;
    sy_handle *handle;
    sy_any_function *address;
    sy_c_parameter parameters[];
};

/* Calls */

static uint64_t finish(sy_thread *thread, sy_c_function *function, sy_any result) {
    sy_thread_give_way(thread);
    const sy_type *type = function->result;
    if (result.type && result.type != type && type != thread->known->nothing) {
        result = sy_api_call_base(thread, "convert", sy_any_from_type(thread, type), result);
        if (result.type && result.type != type)
            result = sy_throw_type_error(thread, "typeassert", type, result);
    }
    uint64_t word = result.type ? result.bits : function->failure.bits;
    sy_api_leave(thread, result.type || (function->is_callback && thread->nesting));
    return word;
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

static sy_any read_argument(sy_thread *thread, const sy_c_parameter *parameter,
                            const uint64_t *word, uint64_t *loan) {
    void *address = (void *)(uintptr_t)*word;
    switch (parameter->kind) {
    case SY_C_SCALAR: return sy_api_load_plain(thread, parameter->type, word);
    case SY_C_POINTER:
    case SY_C_AGGREGATE: return sy_api_load_plain(thread, parameter->type, address);
    case SY_C_LOAN: return (sy_any){parameter->type, .pointer = loan};
    default:
        return address ? (sy_any){parameter->type, .pointer = address} : sy_any_nothing(thread);
    }
}

static sy_any call_with_loan(sy_thread *thread, sy_c_function *function, const uint64_t *words,
                             uint64_t *loan) {
    sy_any call[1 + SY_C_WORD_LIMIT];
    uint32_t count = 0;
    call[count++] = function->callee;
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        if (!function->parameters[i].type) continue;
        call[count] = read_argument(thread, &function->parameters[i], &words[i], loan);
        if (!call[count++].type) return SY_NO_VALUE;
    }
    return sy_call_through_inline(thread, &((sy_pointer *)function)->cache, call, count);
}

static uint64_t call_inside(sy_thread *thread, sy_c_function *function, const uint64_t *words) {
    if (!provide_body(thread, function)) return finish(thread, function, SY_NO_VALUE);
    uint64_t *loan = &thread->loans[thread->loan_depth++ % SY_LOAN_DEPTH];
    sy_any result = call_with_loan(thread, function, words, loan);
    ++*loan;
    thread->loan_depth--;
    return finish(thread, function, result);
}

static uint64_t call_from_outside(sy_c_function *function, const uint64_t *words) {
    sy_thread *thread = sy_thread_enter(function->engine, SY_FRAME_TOP());
    if (!thread) return function->failure.bits;
    bool has_failed = function->is_callback && thread->nesting && thread->exception.type;
    return has_failed || !sy_thread_check_stack(thread) ? finish(thread, function, SY_NO_VALUE)
                                                        : call_inside(thread, function, words);
}

/* Making them */

/* A C function as its makers describe it. `parameters[0]` is left free for SY_C_RESULT. */
typedef struct {
    sy_any callee, failure;
    const sy_type *result;
    bool is_callback;
    uint32_t count;
    sy_c_parameter parameters[SY_C_WORD_LIMIT];
} draft;

static bool add_parameter(sy_thread *thread, draft *made, sy_c_kind kind, const sy_type *type) {
    if (kind >= SY_C_MEMORY) type = sy_memory_at(thread, type, NULL).type;
    made->parameters[++made->count] = (sy_c_parameter){type, kind};
    return type;
}

static bool add_value(sy_thread *thread, draft *made, const sy_type *type) {
    return add_parameter(thread, made,
                         sy_is_c_aggregate(type->layout) ? SY_C_AGGREGATE : SY_C_SCALAR, type);
}

static void add_ignored(draft *made) {
    made->parameters[++made->count] = (sy_c_parameter){NULL, SY_C_POINTER};
}

/* The depth is that of a type, which is limited. */
static void fill_with_nan(const sy_known_types *known, const sy_type *type, char *form) {
    if (type == known->float64) memcpy(form, &(double){NAN}, sizeof(double));
    if (type == known->float32) memcpy(form, &(float){NAN}, sizeof(float));
    for (uint32_t i = 0; i < type->layout->field_count; i++)
        fill_with_nan(known, type->layout->fields[i].type, form + type->layout->fields[i].offset);
}

static sy_any usual_failure(sy_thread *thread, const sy_type *type) {
    char *form = sy_heap_allocate_bytes(thread, type->layout->size);
    if (form) fill_with_nan(thread->known, type, form);
    return form ? sy_any_load_plain(thread, type, form) : SY_NO_VALUE;
}

static const sy_type *signature_of(sy_thread *thread, const sy_c_function *function) {
    const sy_type *types[1 + SY_C_WORD_LIMIT] = {sy_any_dispatch_type(thread, function->callee)};
    uint32_t count = 1;
    for (uint32_t i = 0; i < function->parameter_count; i++)
        if (function->parameters[i].type) types[count++] = function->parameters[i].type;
    const sy_type *signature =
        types[0] ? sy_types_tuple(sy_thread_query(thread), types, count) : NULL;
    if (types[0] && !signature) sy_throw_fault(thread);
    return signature;
}

static sy_pointer *make_pointer(sy_thread *thread, draft *made) {
    if (!made->callee.type) return NULL;
    if (!made->failure.type) made->failure = usual_failure(thread, made->result);
    if (!made->failure.type) return NULL;
    bool is_stored =
        made->result != thread->known->nothing && sy_is_c_aggregate(made->result->layout);
    if (is_stored) {
        made->parameters[0] =
            (sy_c_parameter){sy_memory_at(thread, made->result, NULL).type, SY_C_RESULT};
        if (!made->parameters[0].type) return NULL;
        made->callee =
            sy_api_call_base(thread, "storing_result", made->callee, sy_any_nothing(thread));
    }
    uint32_t count = made->count + is_stored;
    sy_pointer *pointer =
        made->callee.type
            ? sy_heap_allocate(thread, sizeof *pointer + count * sizeof(sy_c_parameter))
            : NULL;
    if (!pointer) return NULL;
    memcpy(pointer->parameters, made->parameters + !is_stored, count * sizeof(sy_c_parameter));
    pointer->function = (sy_c_function){.engine = thread->engine,
                                        .callee = made->callee,
                                        .result = is_stored ? thread->known->nothing : made->result,
                                        .failure = made->failure,
                                        .is_callback = made->is_callback,
                                        .parameter_count = count,
                                        .parameters = pointer->parameters,
                                        .enter_as_guest = enter_as_guest,
                                        .call = call_from_outside,
                                        .call_inside = call_inside,
                                        .finish = finish};
    pointer->cache.is_hosts = true;
    pointer->function.signature = signature_of(thread, &pointer->function);
    if (!pointer->function.signature) return NULL;
    pointer->address =
        (sy_any_function *)sy_hooks_of(thread)->compiler.c_function(thread, &pointer->function);
    return pointer->address ? pointer : NULL;
}

/* Leaves the engine, giving the host the pointer if `is_drafted`. */
static sy_status give_pointer(sy_thread *thread, bool is_drafted, draft *made, sy_pointer **given) {
    bool has_place =
        is_drafted && sy_api_require(thread, given, "there is no place for the pointer");
    sy_pointer *pointer = has_place ? make_pointer(thread, made) : NULL;
    if (pointer) pointer->handle = sy_handle_keep(thread, pointer);
    if (pointer && pointer->handle) *given = pointer;
    return sy_api_leave(thread, pointer && pointer->handle);
}

static bool import_parameter(sy_thread *thread, sy_pointer_parameter given, draft *made) {
    if (given.passing == SY_PASS_IGNORED) {
        add_ignored(made);
        return true;
    }
    if (!sy_api_require(thread, (unsigned)given.passing < SY_PASS_IGNORED, "unknown sy_passing"))
        return false;
    const sy_type *type = sy_api_import_type(thread, given.type);
    if (!sy_api_plain_layout(thread, type)) return false;
    if (given.passing == SY_PASS_POINTER) return add_parameter(thread, made, SY_C_POINTER, type);
    return sy_api_require(thread, sy_api_number_kind(thread->engine->host, type) > SY_VALUE_NOTHING,
                          "only a Bool or a number of C's can be passed by value") &&
           add_value(thread, made, type);
}

sy_status sy_pointer_open(sy_engine *engine, sy_value function,
                          const sy_pointer_parameter *parameters, size_t count,
                          sy_value result_type, sy_pointer **pointer) {
    if (pointer) *pointer = NULL;
    SY_API_ENTER(thread, engine);
    draft made = {.callee = sy_api_import(thread, function)};
    made.result = made.callee.type ? sy_api_import_type(thread, result_type) : NULL;
    bool is_drafted =
        made.result &&
        sy_api_require(thread, sy_api_number_kind(engine->host, made.result) != SY_VALUE_NONE,
                       "the result must be Nothing, a Bool or a number of C's") &&
        sy_api_require(thread, parameters || !count, "the list of parameters is NULL") &&
        sy_api_require(thread, count <= SY_C_PARAMETER_LIMIT, "there are too many parameters");
    for (size_t i = 0; is_drafted && i < count; i++)
        is_drafted = import_parameter(thread, parameters[i], &made);
    return give_pointer(thread, is_drafted, &made, pointer);
}

/* The prelude's HostCall gets every parameter, so that it can find each by its number. */
static bool draft_prototype(sy_thread *thread, const sy_prototype *hosts, draft *made) {
    sy_read_prototype prototype;
    if (!sy_prototype_read(thread, hosts, false, &prototype)) return false;
    bool lends = false, is_added = true;
    for (uint32_t i = 0; is_added && i < prototype.count; i++) {
        const sy_type *type = prototype.types[i];
        sy_passing passing = prototype.parameters[i].passing;
        lends = lends || passing == SY_PASS_ARRAY;
        if (!type || passing == SY_PASS_VALUE)
            is_added = add_value(thread, made, type ? type : thread->known->uint64);
        else
            is_added = add_parameter(thread, made,
                                     passing == SY_PASS_POINTER ? SY_C_POINTER : SY_C_MEMORY, type);
    }
    if (!is_added || (lends && !add_parameter(thread, made, SY_C_LOAN, thread->known->uint64)))
        return false;
    made->result = prototype.result;
    made->failure = prototype.failure;
    made->callee = sy_prototype_plan(thread, &prototype, "plan_host_call", made->callee, NULL, 0);
    return true;
}

sy_status sy_pointer_open_as(sy_engine *engine, sy_value function, const sy_prototype *prototype,
                             sy_pointer **pointer) {
    if (pointer) *pointer = NULL;
    SY_API_ENTER(thread, engine);
    draft made = {.callee = sy_api_import(thread, function)};
    return give_pointer(thread, made.callee.type && draft_prototype(thread, prototype, &made),
                        &made, pointer);
}

static const sy_type *tuple_type(sy_thread *thread, const sy_type *const *types, size_t count) {
    const sy_type *tuple = sy_types_tuple(sy_thread_query(thread), types, (uint32_t)count);
    if (!tuple) sy_throw_fault(thread);
    return tuple && sy_layout_of(thread, tuple) ? tuple : NULL;
}

static bool draft_loop(sy_thread *thread, const sy_value *types, size_t inputs, size_t outputs,
                       draft *made) {
    size_t count = inputs + outputs;
    if (!sy_api_require(thread, count > 0 && inputs <= count && count <= SY_C_PARAMETER_LIMIT,
                        "a loop has no operands, or too many"))
        return false;
    const sy_type **places = sy_api_import_types(thread, types, count, 0);
    const sy_type *steps[SY_C_PARAMETER_LIMIT];
    for (size_t i = 0; places && i < count; i++) {
        steps[i] = thread->known->int64;
        if (!sy_api_plain_layout(thread, places[i])) return false;
        places[i] = sy_memory_at(thread, places[i], NULL).type;
        if (!places[i]) return false;
    }
    const sy_type *operands = places ? tuple_type(thread, places, count) : NULL;
    if (!operands || !add_parameter(thread, made, SY_C_MEMORY, operands) ||
        !add_parameter(thread, made, SY_C_POINTER, thread->known->int64) ||
        !add_parameter(thread, made, SY_C_POINTER, tuple_type(thread, steps, count)))
        return false;
    add_ignored(made);
    made->result = thread->known->nothing;
    made->callee = sy_api_call_base(thread, "host_loop", made->callee,
                                    sy_any_integer(thread, (int64_t)inputs));
    return true;
}

sy_status sy_pointer_open_loop(sy_engine *engine, sy_value function, const sy_value *types,
                               size_t input_count, size_t output_count, sy_pointer **pointer) {
    if (pointer) *pointer = NULL;
    SY_API_ENTER(thread, engine);
    draft made = {.callee = sy_api_import(thread, function)};
    return give_pointer(
        thread, made.callee.type && draft_loop(thread, types, input_count, output_count, &made),
        &made, pointer);
}

/* (callee, result type, parameter types...) -> (address, what keeps it valid) */
static SY_DEFINE_NATIVE(c_function) {
    if (!sy_permission_require(thread, SY_PERMISSION_NATIVE, "@cfunction")) return SY_NO_VALUE;
    draft made = {.callee = arguments[0], .is_callback = true};
    made.result = sy_expect_type(thread, "cfunction", arguments[1]);
    if (!made.result ||
        (made.result != thread->known->nothing && !sy_api_check_by_value(thread, made.result)))
        return SY_NO_VALUE;
    for (uint32_t i = 2; i < count; i++) {
        const sy_type *type = sy_expect_type(thread, "cfunction", arguments[i]);
        if (!type || !sy_api_check_by_value(thread, type) || !add_value(thread, &made, type))
            return SY_NO_VALUE;
    }
    sy_pointer *pointer = make_pointer(thread, &made);
    if (!pointer) return SY_NO_VALUE;
    sy_any parts[] = {{thread->known->uint64, .bits = (uintptr_t)pointer->address},
                      {thread->engine->core.opaque, .pointer = pointer}};
    return sy_any_tuple(thread, parts, 2);
}

const sy_builtin sy_callback_natives[] = {
    SY_NATIVE("c_function", c_function, 2, 2 + SY_C_PARAMETER_LIMIT, false), {0}};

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
