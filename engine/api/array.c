/*
 * Arrays that the host and the program share without copying, and loans.
 *
 * The prelude is only asked where a view lies in its array. What it says is checked, since a
 * program can change the prelude's functions.
 */
#include "engine/api/boundary.h"

#include "engine/dispatch/cache/site.h"
#include "engine/foreign/foreign.h"
#include "engine/heap/weak.h"
#include "engine/object/module.h"

#include <string.h>

struct sy_loan {
    uint64_t cell; /* changes when the loan ends */
    sy_engine *engine;
    sy_handle *handle;
};

/* A HostArray, as prelude/host/arrays.jl declares it. */
typedef struct {
    char *memory;
    const uint64_t *loan;
    uint64_t serial;
    int64_t shape[]; /* the extents, and then the steps */
} host_array;

/* Of a HostArray, in the order of the names of its parameter; or an Array. */
typedef enum { PACKED, COLUMNS, ROWS, STRIDED, PLAIN } ordering;

typedef struct sy_array_kind {
    const sy_type *element, *type;
    size_t rank;
    ordering order;
    bool is_writable;
} array_kind;

/* Where elements lie. `low` and `high` are the offsets of the bytes that they span. */
typedef struct {
    const sy_type *element;
    char *data;
    size_t rank;
    int64_t length, low, high;
    sy_array_layout *layout;
} placement;

static void pack(const placement *place, bool is_row_major) {
    uint64_t step = place->element->layout->size;
    for (size_t k = 0; k < place->rank; k++) {
        size_t i = is_row_major ? place->rank - 1 - k : k;
        place->layout->strides[i] = (int64_t)step;
        step *= (uint64_t)place->layout->dimensions[i];
    }
}

/* Fills in the length and the span. */
static bool measure(sy_thread *thread, placement *place) {
    const sy_layout *stored = place->element->layout;
    uintptr_t offsets = (uintptr_t)place->data;
    place->length = 1;
    place->low = 0;
    place->high = stored->size;
    for (size_t i = 0; i < place->rank; i++) {
        int64_t extent = place->layout->dimensions[i], stride = place->layout->strides[i], bytes;
        int64_t *end = stride < 0 ? &place->low : &place->high;
        bool fits = extent >= 0 && !__builtin_mul_overflow(place->length, extent, &place->length) &&
                    !__builtin_mul_overflow(place->length, (int64_t)stored->size, &bytes) &&
                    !__builtin_mul_overflow(extent ? extent - 1 : 0, stride, &bytes) &&
                    !__builtin_add_overflow(*end, bytes, end);
        if (!sy_api_require(thread, fits, "a dimension is negative or too large")) return false;
        if (extent > 1) offsets |= (uintptr_t)stride;
    }
    if (!place->length) place->low = place->high = 0;
    return sy_api_require(thread, place->data || !place->length, "the array's data is NULL") &&
           sy_api_require(thread, offsets % stored->alignment == 0,
                          "the array's data is not aligned for its element type");
}

/* From the host */

static ordering order_of(const placement *place) {
    const int64_t *extents = place->layout->dimensions, *strides = place->layout->strides;
    int64_t unit = place->element->layout->size, step = unit;
    size_t packed = 0;
    while (place->length && packed < place->rank &&
           (extents[packed] == 1 || strides[packed] == step))
        step *= extents[packed++];
    if (!place->length || packed == place->rank) return PACKED;
    return strides[0] == unit ? COLUMNS : strides[place->rank - 1] == unit ? ROWS : STRIDED;
}

static const sy_type *form_type(sy_thread *thread, const array_kind *kind) {
    static const char *const names[] = {"packed", "columns", "rows", "strided"};
    sy_any head = sy_base_get(thread, kind->order == PLAIN ? "Array" : "HostArray");
    const sy_symbol *order =
        head.type ? sy_api_import_name(thread, names[kind->order % PLAIN]) : NULL;
    if (!order) return NULL;
    sy_any call[] = {head, sy_any_from_type(thread, kind->element),
                     sy_any_integer(thread, (int64_t)kind->rank), sy_any_symbol(thread, order),
                     sy_any_bool(thread, kind->is_writable)};
    sy_any type = sy_builtin_call(thread, sy_builtin_get(thread, SY_BUILTIN_APPLY_TYPE), call,
                                  kind->order == PLAIN ? 3 : 5);
    return type.type && sy_layout_of(thread, type.as_type) ? type.as_type : NULL;
}

/* Forming a type takes far longer than a call, so recent ones are remembered. */
static const sy_type *type_of(sy_thread *thread, array_kind kind) {
    size_t hash =
        kind.element->id + 11 * kind.rank + 23 * (size_t)kind.order + 37 * (size_t)kind.is_writable;
    _Atomic(const array_kind *) *slot =
        &thread->engine->host->recent_arrays[hash % SY_RECENT_ARRAYS];
    const array_kind *known = atomic_load_explicit(slot, memory_order_acquire);
    if (known && known->element == kind.element && known->rank == kind.rank &&
        known->order == kind.order && known->is_writable == kind.is_writable)
        return known->type;
    kind.type = form_type(thread, &kind);
    array_kind *kept = kind.type ? sy_heap_allocate(thread, sizeof *kept) : NULL;
    if (!kept) return NULL;
    *kept = kind;
    atomic_store_explicit(slot, kept, memory_order_release);
    return kind.type;
}

static bool place_hosts(sy_thread *thread, const sy_host_array *shared, placement *place) {
    place->element = sy_api_import_type(thread, shared->element_type);
    place->data = shared->data;
    place->rank = shared->rank;
    if (!sy_api_plain_layout(thread, place->element) ||
        !sy_api_require(thread, shared->dimensions || !shared->rank,
                        "the list of dimensions is NULL") ||
        !sy_api_require(thread, shared->rank <= SY_RANK_LIMIT, "there are too many dimensions"))
        return false;
    for (size_t i = 0; i < shared->rank; i++) {
        place->layout->dimensions[i] = shared->dimensions[i];
        if (shared->strides) place->layout->strides[i] = shared->strides[i];
    }
    if (!shared->strides) pack(place, shared->is_row_major);
    return measure(thread, place);
}

/* `loan` is the cell of one, or NULL. */
static sy_any share(sy_thread *thread, const sy_host_array *shared, const uint64_t *loan,
                    placement *place) {
    if (!place_hosts(thread, shared, place)) return SY_NO_VALUE;
    array_kind kind = {place->element, NULL, place->rank, order_of(place), !shared->is_read_only};
    if (kind.order == PACKED && kind.is_writable && !loan) kind.order = PLAIN;
    const sy_type *type = type_of(thread, kind);
    void *object = type ? sy_heap_allocate(thread, type->layout->object_size) : NULL;
    if (!object) return SY_NO_VALUE;
    /* A null field would count as unset, so an empty array points at itself. */
    char *data = place->data ? place->data : object;
    size_t size = place->rank * sizeof(int64_t);
    if (kind.order == PLAIN) {
        sy_array_object *array = object;
        *array = (sy_array_object){.data = data, .length = place->length, .capacity = -1};
        memcpy(array->dimensions, place->layout->dimensions, size);
    } else {
        host_array *array = object;
        if (!loan) loan = &thread->engine->host->endless_loan;
        *array = (host_array){data, loan, *loan};
        if (kind.order == PACKED) pack(place, false);
        memcpy(array->shape, place->layout->dimensions, size);
        memcpy(array->shape + place->rank, place->layout->strides, size);
    }
    return (sy_any){type, .pointer = object};
}

static bool read_shared(sy_thread *thread, const sy_host_array *hosts, sy_host_array *shared) {
    return sy_api_require(thread, sy_api_read_sized(shared, sizeof *shared, hosts),
                          "a sy_host_array is NULL or has the wrong size");
}

static bool give_shared(sy_thread *thread, const sy_host_array *hosts, sy_value *array) {
    sy_host_array shared;
    if (!read_shared(thread, hosts, &shared) ||
        !sy_api_require(thread, !shared.loan || shared.loan->engine == thread->engine,
                        "the loan belongs to another engine"))
        return false;
    sy_array_layout layout;
    placement place = {.layout = &layout};
    sy_any made = share(thread, &shared, shared.loan ? &shared.loan->cell : NULL, &place);
    sy_value handle;
    if (!made.type || !sy_api_export(thread, made, &handle)) return false;
    uintptr_t data = (uintptr_t)(place.data ? place.data : made.pointer);
    sy_heap_range memory = {(char *)(data + (uintptr_t)place.low),
                            (char *)(data + (uintptr_t)place.high)};
    bool is_given = !shared.release || sy_heap_adopt(thread, memory, shared.release, shared.owner);
    if (is_given && array)
        *array = handle;
    else
        sy_api_release(thread, handle);
    return is_given;
}

sy_status sy_array_share(sy_engine *engine, const sy_host_array *shared, sy_value *array) {
    sy_api_clear(array);
    SY_API_ENTER(thread, engine);
    return sy_api_leave(thread, give_shared(thread, shared, array));
}

sy_status sy_array_wrap(sy_engine *engine, sy_value element_type, void *data,
                        const int64_t *dimensions, size_t rank, sy_value *array) {
    sy_host_array shared = {sizeof shared, element_type, data, dimensions, .rank = rank};
    return sy_array_share(engine, &shared, array);
}

/* Loans */

sy_status sy_loan_open(sy_engine *engine, sy_loan **loan) {
    if (loan) *loan = NULL;
    SY_API_ENTER(thread, engine);
    if (!sy_api_require(thread, loan, "there is no place for the loan"))
        return sy_api_leave(thread, false);
    sy_loan *made = sy_heap_allocate(thread, sizeof *made);
    if (made) *made = (sy_loan){.engine = engine, .handle = sy_handle_keep(thread, made)};
    if (made && made->handle) *loan = made;
    return sy_api_leave(thread, *loan);
}

void sy_loan_end(sy_loan *loan) {
    if (loan) loan->cell++;
}

void sy_loan_close(sy_loan *loan) {
    sy_loan_end(loan);
    if (loan) sy_handle_close(loan->engine, loan->handle);
}

static sy_any lend(sy_thread *thread, const sy_host_array *hosts, const uint64_t *loan,
                   bool is_input) {
    sy_host_array shared;
    sy_array_layout layout;
    if (!read_shared(thread, hosts, &shared)) return SY_NO_VALUE;
    shared.is_read_only = shared.is_read_only || is_input;
    return share(thread, &shared, loan, &(placement){.layout = &layout});
}

static bool map(sy_thread *thread, sy_value function, const sy_host_array *inputs, size_t count,
                const sy_host_array *output, const uint64_t *loan) {
    enum { LEAD = 3, MOST_INPUTS = 32 };
    sy_any call[LEAD + MOST_INPUTS] = {sy_base_get(thread, "broadcast!")};
    if (!call[0].type || !sy_api_require(thread, count <= MOST_INPUTS, "there are too many inputs"))
        return false;
    call[1] = sy_api_import(thread, function);
    if (call[1].type) call[2] = lend(thread, output, loan, false);
    /* The host's structures may be larger or smaller than ours. */
    const char *next = (const char *)inputs;
    for (size_t i = 0; i < count && call[LEAD + i - 1].type; i++) {
        call[LEAD + i] = lend(thread, (const sy_host_array *)next, loan, true);
        if (call[LEAD + i].type) next += inputs->size;
    }
    return call[LEAD + count - 1].type && sy_call_any(thread, call, LEAD + (uint32_t)count).type;
}

sy_status sy_array_map(sy_engine *engine, sy_value function, const sy_host_array *inputs,
                       size_t input_count, const sy_host_array *output) {
    SY_API_ENTER(thread, engine);
    uint64_t *loan = sy_heap_allocate_bytes(thread, sizeof *loan);
    bool is_done = loan && map(thread, function, inputs, input_count, output, loan);
    if (loan) ++*loan;
    return sy_api_leave(thread, is_done);
}

/* To the host */

static bool is_array(sy_any value) {
    return sy_is_prelude_type(value.type, "Array");
}

static bool holds_elements(sy_any value) {
    return is_array(value) || sy_is_prelude_type(value.type, "HostArray");
}

static bool take_rank(sy_thread *thread, placement *place, size_t rank) {
    place->rank = rank;
    return sy_api_plain_layout(thread, place->element) &&
           sy_api_require(thread, rank <= SY_RANK_LIMIT, "there are too many dimensions");
}

static const int64_t *dimensions_of(const sy_array_object *array, size_t rank) {
    return rank == 1 ? &array->length : array->dimensions;
}

static bool place_owner(sy_thread *thread, sy_any owner, placement *place) {
    sy_array_layout *layout = place->layout;
    const sy_type *const *parameters = owner.type->data.parameters;
    place->element = parameters[0];
    if (!take_rank(thread, place, (size_t)sy_any_from_type(thread, parameters[1]).integer))
        return false;
    size_t size = place->rank * sizeof(int64_t);
    if (is_array(owner)) {
        place->data = ((const sy_array_object *)owner.pointer)->data;
        memcpy(layout->dimensions, dimensions_of(owner.pointer, place->rank), size);
        pack(place, false);
        layout->is_read_only = layout->is_lent = false;
        return measure(thread, place);
    }
    const host_array *array = owner.pointer;
    place->data = array->memory;
    memcpy(layout->dimensions, array->shape, size);
    memcpy(layout->strides, array->shape + place->rank, size);
    layout->is_read_only = !sy_any_from_type(thread, parameters[3]).bits;
    layout->is_lent = array->loan != &thread->engine->host->endless_loan;
    return sy_api_require(thread, *array->loan == array->serial, "the array's loan has ended") &&
           measure(thread, place);
}

static bool read_integers(sy_any tuple, const sy_thread *thread, size_t count, int64_t *integers) {
    bool fits =
        tuple.type->data.family == thread->known->tuple_family && tuple.type->data.count == count;
    for (size_t i = 0; fits && i < count; i++)
        fits = tuple.type->data.parameters[i] == thread->known->int64;
    if (fits) memcpy(integers, sy_any_bytes(&tuple), count * sizeof *integers);
    return fits;
}

static bool place_view(sy_thread *thread, sy_any view, placement *place) {
    enum { OWNER, OFFSET, STEPS, EXTENTS, ELEMENT, PART_COUNT };
    static const char complaint[] = "the value is not an array whose elements are evenly spaced";
    sy_any found = sy_api_call_base(thread, "layout_for_host", view, sy_any_nothing(thread));
    if (!found.type ||
        !sy_api_require(thread, found.type->layout->field_count == PART_COUNT, complaint))
        return false;
    sy_any parts[PART_COUNT];
    for (uint32_t i = 0; i < PART_COUNT; i++) {
        parts[i] = sy_any_field(thread, found, i);
        if (!parts[i].type) return false;
    }
    placement whole = {.layout = place->layout};
    if (!sy_api_require(thread,
                        holds_elements(parts[OWNER]) && parts[ELEMENT].type->flags & SY_TYPE_KIND,
                        complaint) ||
        !place_owner(thread, parts[OWNER], &whole))
        return false;
    place->element = parts[ELEMENT].as_type;
    place->data = (char *)((uintptr_t)whole.data + parts[OFFSET].bits);
    if (!take_rank(thread, place, parts[STEPS].type->layout->field_count) ||
        !sy_api_require(
            thread,
            read_integers(parts[STEPS], thread, place->rank, place->layout->strides) &&
                read_integers(parts[EXTENTS], thread, place->rank, place->layout->dimensions),
            complaint) ||
        !measure(thread, place))
        return false;
    __int128 offset = parts[OFFSET].integer;
    return sy_api_require(
        thread,
        !place->length || (offset + place->low >= whole.low && offset + place->high <= whole.high),
        "the view reaches outside its array");
}

static bool place_programs(sy_thread *thread, sy_any value, placement *place) {
    return value.type && (holds_elements(value) ? place_owner(thread, value, place)
                                                : place_view(thread, value, place));
}

static bool describe(sy_thread *thread, sy_any value, sy_array_contents *contents) {
    sy_array_layout own;
    placement place = {.layout = contents->layout ? contents->layout : &own};
    if (!value.type ||
        !sy_api_require(thread, contents->layout || is_array(value), "the value is not an Array") ||
        !place_programs(thread, value, &place))
        return false;
    contents->element_size = place.element->layout->size;
    contents->data = place.data;
    contents->length = place.length;
    contents->dimensions =
        contents->layout ? contents->layout->dimensions : dimensions_of(value.pointer, place.rank);
    contents->rank = place.rank;
    return sy_api_export(thread, sy_any_from_type(thread, place.element), &contents->element_type);
}

sy_status sy_array_access(sy_engine *engine, sy_value array, sy_array_contents *contents) {
    bool has_layout =
        contents && contents->size >= offsetof(sy_array_contents, layout) + sizeof(void *);
    sy_array_contents found = {.layout = has_layout ? contents->layout : NULL};
    bool has_size = sy_api_write_sized(&found, sizeof found, contents);
    SY_API_ENTER(thread, engine);
    return sy_api_leave(thread,
                        sy_api_require(thread, has_size, "a sy_array_contents has no size") &&
                            describe(thread, sy_api_import(thread, array), &found) &&
                            sy_api_write_sized(&found, sizeof found, contents));
}

sy_status sy_array_hold(sy_engine *engine, sy_value array, sy_value *storage) {
    sy_api_clear(storage);
    SY_API_ENTER(thread, engine);
    sy_array_layout layout;
    placement place = {.layout = &layout};
    if (!place_programs(thread, sy_api_import(thread, array), &place))
        return sy_api_leave(thread, false);
    return sy_api_return(thread, (sy_any){engine->core.opaque, .pointer = place.data}, storage);
}
