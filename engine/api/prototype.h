/* Checks a host's sy_prototype, and hands it to the prelude, which plans the calls. */
#ifndef SY_API_PROTOTYPE_H
#define SY_API_PROTOTYPE_H

#include "engine/api/boundary.h"
#include "engine/dispatch/cache/c_function.h"
#include "engine/object/builtin.h"

typedef struct {
    const sy_parameter *parameters;
    const sy_type *types[SY_C_PARAMETER_LIMIT]; /* NULL where it is ignored or bound */
    uint32_t arguments[SY_C_PARAMETER_LIMIT];
    uint32_t count, argument_count;
    const sy_type *result;
    sy_any success, failure; /* of the result's type, or no value */
} sy_read_prototype;

/* `is_called` says that the program calls the C function, and not the reverse. */
bool sy_prototype_read(sy_thread *thread, const sy_prototype *hosts, bool is_called,
                       sy_read_prototype *read);

/* Calls `planner(leading..., function, result, success, order, parameters...)` of Base. */
sy_any sy_prototype_plan(sy_thread *thread, const sy_read_prototype *prototype, const char *planner,
                         sy_any function, const sy_any *leading, uint32_t leading_count);

/* Throws unless C can pass the type by value. NULL is a failure that has been thrown. */
bool sy_api_check_by_value(sy_thread *thread, const sy_type *type);

extern const sy_builtin sy_callback_natives[];

#endif
