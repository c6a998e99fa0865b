/*
 * The engine's values as Python's objects. Engine._form() says once for each type what its values
 * become. A caller that guesses the type gets its value without a second visit.
 */
#include "native.h"

static bool has_form(sy_value value) {
    return value.kind == SY_VALUE_OBJECT || value.kind == SY_VALUE_SINGLETON;
}

/* A lent array stays a Value, since only the engine can see its loan end. */
static sy_status read_array(outcome *self, sy_engine *handle) {
    self->contents = (sy_array_contents){.size = sizeof self->contents, .layout = &self->layout};
    sy_value array = self->value;
    sy_status status = sy_array_access(handle, array, &self->contents);
    if (status == SY_ERROR_ARGUMENT || (status == SY_OK && self->layout.is_lent)) {
        sy_error_clear(handle);
        self->contents.layout = NULL;
        return SY_OK;
    }
    if (status != SY_OK) return status;
    status = sy_array_hold(handle, array, &self->value);
    sy_value_release(handle, array);
    return status;
}

sy_status outcome_read(outcome *self, sy_engine *handle) {
    if (!has_form(self->value)) return SY_OK;
    sy_value type;
    sy_status status = sy_value_type(handle, self->value, &type);
    self->is_read = self->form.detail && type.as.uint64 == self->form.type;
    if (!self->is_read)
        self->form = (form){.type = type.as.uint64};
    else if (self->form.kind == FORM_TEXT)
        status = sy_value_text(handle, self->value, &self->text, &self->length);
    else if (self->form.kind == FORM_COMPLEX)
        status = sy_value_to_bytes(handle, self->value, self->parts, sizeof self->parts);
    else if (self->form.kind == FORM_ARRAY)
        status = read_array(self, handle);
    if (status != SY_OK) sy_value_release(handle, self->value);
    return status;
}

static PyObject *ask_form(engine_object *engine, sy_value value) {
    visit inside;
    sy_value type;
    if (!visit_begin(&inside, engine) ||
        !visit_end(&inside, sy_value_type(engine->handle, value, &type)))
        return NULL;
    return PyObject_CallMethod((PyObject *)engine, "_form", "N", value_wrap(engine, type));
}

static bool find_form(outcome *self, engine_object *engine) {
    PyObject *key = PyLong_FromUnsignedLongLong(self->form.type);
    PyObject *detail = key ? PyDict_GetItem(engine->forms, key) : NULL;
    if (key && !detail) {
        PyObject *answer = ask_form(engine, self->value);
        detail = answer ? PyDict_SetDefault(engine->forms, key, answer) : NULL;
        Py_XDECREF(answer);
    }
    Py_XDECREF(key);
    if (!detail) return false;
    self->form.detail = detail;
    self->form.kind = detail == (PyObject *)&PyUnicode_Type   ? FORM_TEXT
                      : detail == (PyObject *)&PyComplex_Type ? FORM_COMPLEX
                      : PyArray_DescrCheck(detail)            ? FORM_ARRAY
                                                              : FORM_VALUE;
    return true;
}

static PyObject *take_array(outcome *self, engine_object *engine) {
    keeper_object *keeper = keeper_make(engine, 0);
    if (!keeper || !holding_add(&keeper->held)) {
        value_drop(engine, self->value);
        Py_XDECREF(keeper);
        return NULL;
    }
    keeper->held->value = self->value;
    PyObject *array = PyArray_NewFromDescr(
        &PyArray_Type, (PyArray_Descr *)Py_NewRef(self->form.detail), (int)self->contents.rank,
        (npy_intp *)self->layout.dimensions, (npy_intp *)self->layout.strides, self->contents.data,
        self->layout.is_read_only ? 0 : NPY_ARRAY_WRITEABLE, NULL);
    if (!array)
        Py_DECREF(keeper);
    else if (PyArray_SetBaseObject((PyArrayObject *)array, (PyObject *)keeper) < 0)
        Py_CLEAR(array);
    return array;
}

static PyObject *take_object(outcome *self, engine_object *engine) {
    if (!self->is_read) {
        visit inside;
        if (!find_form(self, engine) ||
            (self->form.kind != FORM_VALUE && !visit_begin(&inside, engine))) {
            value_drop(engine, self->value);
            return NULL;
        }
        if (self->form.kind != FORM_VALUE &&
            !visit_end(&inside, outcome_read(self, engine->handle)))
            return NULL;
    }
    /* Another thread may have closed it, and with it what was read. */
    if (!engine->handle) return PyErr_Format(PyExc_ValueError, "the engine is closed");
    if (self->form.kind == FORM_ARRAY)
        return self->contents.layout ? take_array(self, engine) : value_wrap(engine, self->value);
    PyObject *made;
    if (self->form.kind == FORM_VALUE) {
        made = value_wrap(engine, self->value);
        if (made && self->form.detail != Py_None)
            Py_SETREF(made, PyObject_CallOneArg(self->form.detail, made));
        return made;
    }
    made = self->form.kind == FORM_TEXT
               ? PyUnicode_DecodeUTF8(self->text, (Py_ssize_t)self->length, "surrogateescape")
               : PyComplex_FromDoubles(self->parts[0], self->parts[1]);
    value_drop(engine, self->value);
    return made;
}

PyObject *outcome_take(outcome *self, engine_object *engine) {
    sy_value value = self->value;
    switch ((sy_value_kind)value.kind) {
    case SY_VALUE_NONE:
    case SY_VALUE_NOTHING: Py_RETURN_NONE;
    case SY_VALUE_BOOL: return PyBool_FromLong(value.as.boolean);
    case SY_VALUE_INT8: return PyLong_FromLong(value.as.int8);
    case SY_VALUE_INT16: return PyLong_FromLong(value.as.int16);
    case SY_VALUE_INT32: return PyLong_FromLong(value.as.int32);
    case SY_VALUE_INT64: return PyLong_FromLongLong(value.as.int64);
    case SY_VALUE_UINT8: return PyLong_FromLong(value.as.uint8);
    case SY_VALUE_UINT16: return PyLong_FromLong(value.as.uint16);
    case SY_VALUE_UINT32: return PyLong_FromUnsignedLong(value.as.uint32);
    case SY_VALUE_UINT64: return PyLong_FromUnsignedLongLong(value.as.uint64);
    case SY_VALUE_FLOAT32: return PyFloat_FromDouble(value.as.float32);
    case SY_VALUE_FLOAT64: return PyFloat_FromDouble(value.as.float64);
    default: return has_form(value) ? take_object(self, engine) : value_wrap(engine, value);
    }
}

PyObject *visit_return(visit *self, sy_status status, sy_value value) {
    outcome result = {.value = value};
    if (status == SY_OK) status = outcome_read(&result, self->engine->handle);
    return visit_end(self, status) ? outcome_take(&result, self->engine) : NULL;
}
