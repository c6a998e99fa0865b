/* Arrays that the host and the program share without copying. */
#include "engine/api/boundary.h"

#include "engine/object/module.h"

#include <string.h>

enum { LARGEST_RANK = 32 };

/* The number of elements, or -1 after an error. */
static int64_t count_elements(sy_thread *thread, const int64_t *dimensions, size_t rank,
                              size_t element_size) {
    if (!sy_api_require(thread, dimensions || !rank, "the list of dimensions is NULL") ||
        !sy_api_require(thread, rank <= LARGEST_RANK, "there are too many dimensions"))
        return -1;
    int64_t length = 1, bytes;
    for (size_t i = 0; i < rank; i++) {
        bool fits = dimensions[i] >= 0 && !__builtin_mul_overflow(length, dimensions[i], &length) &&
                    !__builtin_mul_overflow(length, (int64_t)element_size, &bytes);
        if (!sy_api_require(thread, fits, "a dimension is negative or too large")) return -1;
    }
    return length;
}

static const sy_type *array_type(sy_thread *thread, const sy_type *element, size_t rank) {
    sy_any array = sy_base_get(thread, "Array");
    if (!array.type) return NULL;
    sy_query *query = sy_thread_query(thread);
    const sy_type *parameters[] = {element, sy_types_integer(query, (int64_t)rank)};
    const sy_type *type = sy_types_apply(query, array.as_type, parameters, 2);
    if (!type) sy_throw_fault(thread);
    return type;
}

static sy_any wrap(sy_thread *thread, const sy_type *element, void *data, const int64_t *dimensions,
                   size_t rank) {
    const sy_layout *stored = sy_api_plain_layout(thread, element);
    int64_t length = stored ? count_elements(thread, dimensions, rank, stored->size) : -1;
    if (length < 0 || !sy_api_require(thread, data || !length, "the array's data is NULL") ||
        !sy_api_require(thread, (uintptr_t)data % stored->alignment == 0,
                        "the array's data is not aligned for its element type"))
        return SY_NO_VALUE;
    const sy_type *type = array_type(thread, element, rank);
    const sy_layout *layout = type ? sy_layout_of(thread, type) : NULL;
    sy_array_object *array = layout ? sy_heap_allocate(thread, layout->object_size) : NULL;
    if (!array) return SY_NO_VALUE;
    /* A null field would count as unset, so an empty array points at itself. */
    *array = (sy_array_object){.data = data ? data : array, .length = length, .capacity = -1};
    if (rank) memcpy(array->dimensions, dimensions, rank * sizeof *dimensions);
    return (sy_any){type, .pointer = array};
}

sy_status sy_array_wrap(sy_engine *engine, sy_value element_type, void *data,
                        const int64_t *dimensions, size_t rank, sy_value *array) {
    sy_api_clear(array);
    SY_API_ENTER(thread, engine);
    const sy_type *element = sy_api_import_type(thread, element_type);
    return sy_api_return(thread, wrap(thread, element, data, dimensions, rank), array);
}

static bool describe(sy_thread *thread, sy_any value, sy_array_contents *contents) {
    sy_any family = value.type ? sy_base_get(thread, "Array") : SY_NO_VALUE;
    if (!family.type ||
        !sy_api_require(thread,
                        value.type->data.family == sy_types_unwrap(family.as_type)->data.family,
                        "the value is not an Array"))
        return false;
    const sy_type *element = value.type->data.parameters[0];
    const sy_layout *stored = sy_api_plain_layout(thread, element);
    if (!stored) return false;
    const sy_array_object *array = value.pointer;
    size_t rank = (value.type->layout->object_size - sizeof *array) / sizeof *array->dimensions;
    *contents = (sy_array_contents){.element_size = stored->size,
                                    .data = array->data,
                                    .length = array->length,
                                    .dimensions = rank == 1 ? &array->length : array->dimensions,
                                    .rank = rank};
    return sy_api_export(thread, sy_any_from_type(thread, element), &contents->element_type);
}

sy_status sy_array_access(sy_engine *engine, sy_value array, sy_array_contents *contents) {
    sy_array_contents found = {0};
    bool has_size = sy_api_write_sized(&found, sizeof found, contents);
    SY_API_ENTER(thread, engine);
    return sy_api_leave(thread,
                        sy_api_require(thread, has_size, "a sy_array_contents has no size") &&
                            describe(thread, sy_api_import(thread, array), &found) &&
                            sy_api_write_sized(&found, sizeof found, contents));
}
