/* Reads a host's sy_prototype. prelude/host/ makes the calls that it describes. */
#include "engine/api/prototype.h"

#include "engine/foreign/foreign.h"
#include "engine/object/module.h"

bool sy_api_check_by_value(sy_thread *thread, const sy_type *type) {
    const sy_layout *layout = sy_api_plain_layout(thread, type);
    return layout &&
           sy_api_require(thread, sy_foreign_takes(type), "a type has no counterpart in C") &&
           sy_api_require(thread, SY_KNOWS_C_AGGREGATES || !sy_is_c_aggregate(layout),
                          "on this processor a struct cannot be passed by value");
}

static bool read_type(sy_thread *thread, const sy_parameter *parameter, const sy_type **type) {
    sy_passing passing = parameter->passing;
    *type = NULL;
    if (!sy_api_require(thread, (unsigned)passing <= SY_PASS_BOUND, "unknown sy_passing"))
        return false;
    if (passing == SY_PASS_IGNORED || passing == SY_PASS_BOUND) return true;
    *type = sy_api_import_type(thread, parameter->type);
    return passing == SY_PASS_VALUE ? sy_api_check_by_value(thread, *type)
                                    : sy_api_plain_layout(thread, *type) != NULL;
}

/* `is_supplied` notes the parameters that get their values from an array. */
static bool check_number(sy_thread *thread, const sy_read_prototype *read, int64_t number,
                         bool *is_supplied) {
    if (number >= 0) return true;
    uint64_t index = (uint64_t)(-1 - number);
    bool is_given = index < read->count && read->parameters[index].passing <= SY_PASS_POINTER;
    sy_value_kind kind =
        is_given ? sy_api_number_kind(thread->engine->host, read->types[index]) : SY_VALUE_NONE;
    if (is_given) is_supplied[index] = true;
    return sy_api_require(thread, kind >= SY_VALUE_INT8 && kind <= SY_VALUE_UINT64,
                          "SY_GIVEN_BY names something other than an integer parameter");
}

static bool check_array(sy_thread *thread, const sy_read_prototype *read, const sy_parameter *array,
                        bool *is_supplied) {
    if (!sy_api_require(thread, array->rank <= SY_PARAMETER_RANK_LIMIT,
                        "there are too many dimensions") ||
        !sy_api_require(thread, array->rank || !array->stride, "an array of rank 0 has no stride"))
        return false;
    for (uint32_t i = 0; i < array->rank; i++)
        if (!check_number(thread, read, array->dimensions[i], is_supplied)) return false;
    return check_number(thread, read, array->stride, is_supplied);
}

static bool is_argument(sy_passing passing, bool is_called) {
    return passing != SY_PASS_IGNORED && passing != SY_PASS_OUT &&
           !(is_called && passing == SY_PASS_BOUND);
}

static bool read_arguments(sy_thread *thread, const sy_prototype *given, bool is_called,
                           sy_read_prototype *read, bool *is_supplied) {
    size_t count = given->arguments ? given->argument_count : read->count;
    if (!sy_api_require(thread, count <= SY_C_PARAMETER_LIMIT, "there are too many arguments"))
        return false;
    bool is_listed[SY_C_PARAMETER_LIMIT] = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t index = given->arguments ? given->arguments[i] : i;
        bool can_be =
            index < read->count && is_argument(read->parameters[index].passing, is_called);
        if (!can_be && !given->arguments) continue;
        if (!sy_api_require(thread, can_be && !is_listed[index],
                            "`arguments` names a parameter twice, or one that is no argument"))
            return false;
        is_listed[index] = true;
        read->arguments[read->argument_count++] = index;
    }
    for (uint32_t i = 0; is_called && i < read->count; i++)
        if (!sy_api_require(thread,
                            is_listed[i] || is_supplied[i] ||
                                !is_argument(read->parameters[i].passing, true),
                            "a parameter gets its value from no argument"))
            return false;
    return true;
}

static bool read_status(sy_thread *thread, sy_value given, const sy_type *type, sy_any *status) {
    if (given.kind == SY_VALUE_NONE) return true;
    if (!sy_api_require(thread, type != thread->known->nothing, "a void function has no status"))
        return false;
    *status = sy_api_call_base(thread, "convert", sy_any_from_type(thread, type),
                               sy_api_import(thread, given));
    return status->type && sy_any_check(thread, "typeassert", *status, type);
}

bool sy_prototype_read(sy_thread *thread, const sy_prototype *hosts, bool is_called,
                       sy_read_prototype *read) {
    sy_prototype given;
    if (!sy_api_require(thread, sy_api_read_sized(&given, sizeof given, hosts),
                        "a sy_prototype is NULL or has the wrong size") ||
        !sy_api_require(thread, given.parameters || !given.parameter_count,
                        "the list of parameters is NULL") ||
        !sy_api_require(thread, given.parameter_count <= SY_C_PARAMETER_LIMIT,
                        "there are too many parameters"))
        return false;
    *read = (sy_read_prototype){given.parameters, .count = (uint32_t)given.parameter_count,
                                .result = thread->known->nothing};
    for (uint32_t i = 0; i < read->count; i++)
        if (!read_type(thread, &given.parameters[i], &read->types[i])) return false;
    bool is_supplied[SY_C_PARAMETER_LIMIT] = {0};
    for (uint32_t i = 0; i < read->count; i++)
        if (given.parameters[i].passing == SY_PASS_ARRAY &&
            !check_array(thread, read, &given.parameters[i], is_supplied))
            return false;
    if (given.result.kind != SY_VALUE_NONE) read->result = sy_api_import_type(thread, given.result);
    return (read->result == thread->known->nothing ||
            sy_api_check_by_value(thread, read->result)) &&
           read_arguments(thread, &given, is_called, read, is_supplied) &&
           read_status(thread, given.success, read->result, &read->success) &&
           read_status(thread, given.failure, read->result, &read->failure);
}

static sy_any describe_parameter(sy_thread *thread, const sy_parameter *parameter,
                                 const sy_type *type) {
    static const char *const names[] = {"value", "pointer", "ignored", "array", "out", "bound"};
    sy_any extents[SY_PARAMETER_RANK_LIMIT], nothing = sy_any_nothing(thread);
    uint32_t rank = parameter->passing == SY_PASS_ARRAY ? parameter->rank : 0;
    for (uint32_t i = 0; i < rank; i++)
        extents[i] = sy_any_integer(thread, parameter->dimensions[i]);
    sy_any tuple = sy_any_tuple(thread, extents, rank);
    sy_any head = tuple.type ? sy_base_get(thread, "HostParameter") : SY_NO_VALUE;
    const sy_symbol *name =
        head.type ? sy_api_import_name(thread, names[parameter->passing]) : NULL;
    if (!name) return SY_NO_VALUE;
    sy_any value =
        parameter->value.kind == SY_VALUE_NONE ? nothing : sy_api_import(thread, parameter->value);
    sy_any fields[] = {sy_any_symbol(thread, name),
                       type ? sy_any_from_type(thread, type) : nothing,
                       tuple,
                       sy_any_integer(thread, parameter->stride),
                       sy_any_bool(thread, parameter->is_row_major),
                       sy_any_bool(thread, parameter->is_read_only),
                       value};
    return value.type ? sy_any_new(thread, head.as_type, fields, sizeof fields / sizeof *fields)
                      : value;
}

sy_any sy_prototype_plan(sy_thread *thread, const sy_read_prototype *prototype, const char *planner,
                         sy_any function, const sy_any *leading, uint32_t leading_count) {
    enum { OTHERS = 5 };
    sy_any order[SY_C_PARAMETER_LIMIT];
    for (uint32_t i = 0; i < prototype->argument_count; i++)
        order[i] = sy_any_integer(thread, prototype->arguments[i] + 1);
    uint32_t count = leading_count + OTHERS + prototype->count;
    sy_any *call = sy_heap_allocate(thread, count * sizeof *call), *next = call;
    if (!call) return SY_NO_VALUE;
    *next = sy_base_get(thread, planner);
    if (!next++->type) return SY_NO_VALUE;
    for (uint32_t i = 0; i < leading_count; i++)
        *next++ = leading[i];
    *next++ = function;
    *next++ = sy_any_from_type(thread, prototype->result);
    *next++ = prototype->success.type ? prototype->success : sy_any_nothing(thread);
    *next = sy_any_tuple(thread, order, prototype->argument_count);
    for (uint32_t i = 0; next->type && i < prototype->count; i++)
        *++next = describe_parameter(thread, &prototype->parameters[i], prototype->types[i]);
    return next->type ? sy_call_any(thread, call, count) : SY_NO_VALUE;
}
