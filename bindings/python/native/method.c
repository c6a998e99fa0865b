/* Python's functions as methods. */
#include "native.h"

static PyObject *call_python(const reference *method, const sy_value *arguments, size_t count) {
    PyObject *objects = PyTuple_New((Py_ssize_t)count);
    for (size_t i = 0; objects && i < count; i++) {
        outcome number;
        PyObject *object = NULL;
        visit inside;
        number.value = arguments[i];
        if (arguments[i].kind < SY_VALUE_SINGLETON) {
            object = outcome_take(&number, method->engine);
        } else if (visit_begin(&inside, method->engine)) {
            sy_value copy;
            sy_status status = sy_value_retain(method->engine->handle, arguments[i], &copy);
            object = visit_return(&inside, status, copy);
        }
        if (object)
            PyTuple_SET_ITEM(objects, (Py_ssize_t)i, object);
        else
            Py_CLEAR(objects);
    }
    if (objects) Py_SETREF(objects, PyObject_Call(method->object, objects, NULL));
    return objects;
}

/* Takes the exception that is under way, and gives its message for the program, as bytes. */
static PyObject *hand_over_exception(engine_object *engine) {
    PyObject *type, *exception, *trace;
    PyErr_Fetch(&type, &exception, &trace);
    PyErr_NormalizeException(&type, &exception, &trace);
    if (trace) PyException_SetTraceback(exception, trace);
    PyObject *message = PyObject_CallMethod((PyObject *)engine, "_hand_over", "O", exception);
    if (!message) PyErr_WriteUnraisable(exception);
    Py_XDECREF(type);
    Py_XDECREF(exception);
    Py_XDECREF(trace);
    return message;
}

static sy_status run_method(sy_engine *handle, void *data, const sy_value *arguments, size_t count,
                            sy_value *result) {
    const reference *method = data;
    PyGILState_STATE state = PyGILState_Ensure();
    sy_status status = SY_OK;
    PyObject *answer = call_python(method, arguments, count);
    if (!answer || !value_from_python(method->engine, answer, result)) {
        PyObject *message = hand_over_exception(method->engine);
        const char *text = message ? PyBytes_AS_STRING(message) : "a Python method failed";
        PyThreadState *thread = PyEval_SaveThread();
        status = sy_error_raise(handle, text);
        PyEval_RestoreThread(thread);
        Py_XDECREF(message);
    }
    Py_XDECREF(answer);
    PyGILState_Release(state);
    return status;
}

PyObject *engine_add_method(engine_object *self, PyObject *arguments) {
    PyObject *generic, *types, *callable;
    sy_value function, added = {0};
    if (!PyArg_ParseTuple(arguments, "OO!O", &generic, &PyTuple_Type, &types, &callable) ||
        !value_unwrap(self, generic, &function))
        return NULL;
    size_t count = (size_t)PyTuple_GET_SIZE(types), read = 0;
    sy_value *parameters = PyMem_New(sy_value, count);
    if (!parameters) return PyErr_NoMemory();
    while (read < count && value_unwrap(self, PyTuple_GET_ITEM(types, read), &parameters[read]))
        read++;
    sy_c_method method = {.size = sizeof method,
                          .parameters = parameters,
                          .parameter_count = count,
                          .callback = run_method,
                          .data = read == count ? reference_make(self, callable) : NULL,
                          .release = reference_drop};
    visit inside;
    bool is_added =
        method.data && visit_begin(&inside, self) &&
        visit_end(&inside, sy_generic_add_method(self->handle, function, &method, &added));
    if (method.data && !is_added) reference_drop(method.data);
    PyMem_Free(parameters);
    return is_added ? value_wrap(self, added) : NULL;
}
