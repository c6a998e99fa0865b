/* Python's objects as the engine's values. Engine._adapt() turns all others into these. */
#include "native.h"

_Static_assert(sizeof(npy_intp) == sizeof(int64_t), "NumPy's shapes are passed as they are");

/* It gives no value if arrays of this dtype must be converted first. */
static bool element_type_of(engine_object *engine, PyArray_Descr *dtype, sy_value *type) {
    bool is_number = PyTypeNum_ISNUMBER(dtype->type_num) && PyArray_ISNBO(dtype->byteorder);
    if (is_number && engine->element_types[dtype->type_num].kind) {
        *type = engine->element_types[dtype->type_num];
        return true;
    }
    PyObject *found = PyObject_CallMethod((PyObject *)engine, "_element_type", "O", dtype);
    if (!found) return false;
    *type = (sy_value){0};
    bool is_done = found == Py_None || value_unwrap(engine, found, type);
    Py_DECREF(found);
    if (is_number) engine->element_types[dtype->type_num] = *type;
    return is_done;
}

bool number_type(engine_object *engine, int number, sy_value *type) {
    PyArray_Descr *dtype = PyArray_DescrFromType(number);
    bool is_found = dtype && element_type_of(engine, dtype, type);
    Py_XDECREF(dtype);
    return is_found;
}

/* Takes over `made`, which may be NULL after an error. */
static bool pack_instead(parcel *self, engine_object *engine, PyObject *made) {
    bool is_packed = made && parcel_pack(self, engine, made);
    if (is_packed && !self->source)
        self->source = made;
    else
        Py_XDECREF(made);
    return is_packed;
}

static bool pack_adapted(parcel *self, engine_object *engine, PyObject *object) {
    return pack_instead(self, engine,
                        PyObject_CallMethod((PyObject *)engine, "_adapt", "(O)", object));
}

/* The engine keeps such memory by itself, and holding the array would keep the engine for ever. */
static bool came_from(const engine_object *engine, PyObject *base) {
    while (base && PyArray_CheckExact(base))
        base = PyArray_BASE((PyArrayObject *)base);
    return base && Py_IS_TYPE(base, &keeper_type) && ((keeper_object *)base)->engine == engine;
}

static void forget(engine_object *engine, recent_array *recent) {
    if (recent->users) return;
    value_drop(engine, recent->value);
    *recent = (recent_array){0};
}

void recent_arrays_forget(engine_object *engine) {
    for (size_t i = 0; i < RECENT_ARRAYS; i++)
        forget(engine, &engine->recent_arrays[i]);
}

/* Gives the array's entry if it has one, and otherwise makes one for next time. */
static recent_array *recall(engine_object *engine, PyArrayObject *array, sy_value type) {
    enum { MOST_ELEMENTS = 1024 };
    int rank = PyArray_NDIM(array);
    if (rank < 1 || rank > RECENT_RANK) return NULL;
    struct array_key key = {.data = PyArray_DATA(array),
                            .type = type.as.uint64,
                            .rank_and_access = 2 * (uint64_t)rank + PyArray_ISWRITEABLE(array)};
    npy_intp length = 1;
    for (int i = 0; i < rank; i++) {
        length *= key.dimensions[i] = PyArray_DIM(array, i);
        key.strides[i] = PyArray_STRIDE(array, i);
    }
    if (length > MOST_ELEMENTS) return NULL;
    uint64_t hash = (uintptr_t)key.data * 0x9E3779B97F4A7C15 >> 56;
    recent_array *recent = &engine->recent_arrays[hash % RECENT_ARRAYS];
    if (!memcmp(&recent->key, &key, sizeof key)) return recent;
    forget(engine, recent);
    if (!recent->users) recent->key = key;
    return NULL;
}

static bool pack_array(parcel *self, engine_object *engine, PyArrayObject *array) {
    if (!element_type_of(engine, PyArray_DESCR(array), &self->value)) return false;
    if (!self->value.kind || !PyArray_ISALIGNED(array))
        return pack_adapted(self, engine, (PyObject *)array);
    recent_array *recent = recall(engine, array, self->value);
    if (recent && recent->value.kind) {
        self->value = recent->value;
    } else {
        self->kind = PARCEL_ARRAY;
        self->array = array;
        if (!came_from(engine, PyArray_BASE(array))) {
            self->owner = reference_make(engine, (PyObject *)array);
            if (!self->owner) return false;
        }
    }
    self->recent = recent;
    self->kept.kind = SY_VALUE_NONE;
    if (recent) recent->users++;
    return true;
}

static bool pack_complex(parcel *self, engine_object *engine, PyObject *number) {
    self->kind = PARCEL_BYTES;
    self->data = &((PyComplexObject *)number)->cval;
    self->size = sizeof(Py_complex);
    return number_type(engine, NPY_CDOUBLE, &self->value);
}

/* As the one element of an array. */
static bool pack_scalar(parcel *self, engine_object *engine, PyObject *scalar) {
    if (!pack_instead(self, engine, PyArray_FromScalar(scalar, NULL))) return false;
    self->kind = PARCEL_BYTES;
    self->data = PyArray_DATA(self->array);
    self->size = (size_t)PyArray_ITEMSIZE(self->array);
    return true;
}

bool parcel_pack(parcel *self, engine_object *engine, PyObject *object) {
    self->kind = PARCEL_VALUE;
    self->source = NULL;
    self->owner = NULL;
    self->recent = NULL;
    if (PyArray_CheckExact(object)) return pack_array(self, engine, (PyArrayObject *)object);
    if (PyBool_Check(object)) {
        self->value = sy_bool(object == Py_True);
    } else if (PyLong_Check(object)) {
        int overflow;
        self->value = sy_int64(PyLong_AsLongLongAndOverflow(object, &overflow));
        if (overflow) return pack_adapted(self, engine, object);
    } else if (PyFloat_Check(object)) {
        self->value = sy_float64(PyFloat_AS_DOUBLE(object));
    } else if (object == Py_None) {
        self->value = sy_nothing();
    } else if (Py_IS_TYPE(object, value_type)) {
        return value_unwrap(engine, object, &self->value);
    } else if (PyUnicode_Check(object)) {
        Py_ssize_t size = 0;
        self->kind = PARCEL_TEXT;
        self->data = PyUnicode_AsUTF8AndSize(object, &size);
        self->size = (size_t)size;
        return self->data;
    } else if (PyComplex_Check(object)) {
        return pack_complex(self, engine, object);
    } else if (PyArray_IsScalar(object, Generic) && !PyBytes_Check(object)) {
        return pack_scalar(self, engine, object);
    } else {
        return pack_adapted(self, engine, object);
    }
    return true;
}

sy_status parcel_deliver(parcel *self, sy_engine *handle, sy_value *value) {
    if (self->kind == PARCEL_VALUE) {
        *value = self->value;
        return SY_OK;
    }
    if (self->kind == PARCEL_TEXT) return sy_value_string(handle, self->data, self->size, value);
    if (self->kind == PARCEL_BYTES)
        return sy_value_from_bytes(handle, self->value, self->data, self->size, value);
    sy_host_array shared = {.size = sizeof shared,
                            .element_type = self->value,
                            .data = PyArray_DATA(self->array),
                            .dimensions = (const int64_t *)PyArray_DIMS(self->array),
                            .rank = (size_t)PyArray_NDIM(self->array),
                            .strides = (const int64_t *)PyArray_STRIDES(self->array),
                            .is_read_only = !PyArray_ISWRITEABLE(self->array),
                            .release = self->owner ? reference_drop : NULL,
                            .owner = self->owner};
    sy_status status = sy_array_share(handle, &shared, value);
    if (status != SY_OK) return status;
    self->owner = NULL;
    if (self->recent && sy_value_retain(handle, *value, &self->kept) != SY_OK)
        sy_error_clear(handle);
    return SY_OK;
}

void parcel_discard(parcel *self, engine_object *engine) {
    if (self->recent) {
        self->recent->users--;
        if (!self->recent->value.kind)
            self->recent->value = self->kept;
        else if (self->kept.kind)
            value_drop(engine, self->kept);
    }
    if (self->owner) reference_drop(self->owner);
    Py_XDECREF(self->source);
}

bool value_from_python(engine_object *engine, PyObject *object, sy_value *value) {
    parcel packed;
    visit inside;
    if (!parcel_pack(&packed, engine, object)) return false;
    sy_engine *handle = visit_begin(&inside, engine);
    bool is_made = handle && visit_end(&inside, packed.kind == PARCEL_VALUE
                                                    ? sy_value_retain(handle, packed.value, value)
                                                    : parcel_deliver(&packed, handle, value));
    parcel_discard(&packed, engine);
    return is_made;
}
