/* The base of the class Engine: the C interface's functions, one to a method. */
#include "native.h"

#include <switchyard_inspect.h>

static PyObject *engine_open(engine_object *self, PyObject *arguments) {
    sy_options options = {.size = sizeof options, .output = print_output, .output_data = self};
    unsigned long long memory_limit;
    int jit, scope, inspect, files, environment, native, threads;
    if (!PyArg_ParseTuple(arguments, "Kipzippppz", &memory_limit, &jit, &inspect,
                          &options.load_path, &scope, &files, &environment, &native, &threads,
                          &options.blas_library))
        return NULL;
    if (self->forms) return PyErr_Format(PyExc_ValueError, "an engine is opened only once");
    options.memory_limit = memory_limit;
    options.jit = jit;
    options.inspect = inspect;
    options.include_scope = scope;
    options.allow_files = files;
    options.allow_environment = environment;
    options.allow_native = native;
    options.allow_threads = threads;
    self->forms = PyDict_New();
    if (!self->forms) return NULL;
    sy_status status = sy_engine_open(&options, &self->handle);
    if (status == SY_OK) Py_RETURN_NONE;
    return PyErr_Format(status == SY_ERROR_MEMORY ? PyExc_MemoryError : PyExc_ValueError,
                        "cannot open an engine: %s", sy_status_text(status));
}

static PyObject *engine_close(engine_object *self, PyObject *Py_UNUSED(nothing)) {
    self->is_closed = true;
    engine_free_if_unused(self);
    Py_RETURN_NONE;
}

static PyObject *engine_cancel(engine_object *self, PyObject *Py_UNUSED(nothing)) {
    sy_engine_cancel(self->handle);
    Py_RETURN_NONE;
}

static PyObject *engine_collect(engine_object *self, PyObject *Py_UNUSED(nothing)) {
    visit inside;
    recent_arrays_forget(self);
    if (!visit_begin(&inside, self)) return NULL;
    return visit_return(&inside, sy_engine_collect(self->handle), sy_nothing());
}

static PyObject *engine_load(engine_object *self, PyObject *arguments) {
    sy_program program = {.size = sizeof program};
    Py_ssize_t length;
    int replaces;
    visit inside;
    interrupt_watch(true);
    if (!PyArg_ParseTuple(arguments, "z#yp", &program.text, &length, &program.name, &replaces) ||
        !visit_begin(&inside, self))
        return NULL;
    program.length = (size_t)length;
    sy_value result;
    sy_status status =
        (replaces ? sy_engine_reload : sy_engine_load)(self->handle, &program, &result);
    return visit_return(&inside, status, result);
}

static PyObject *engine_get(engine_object *self, PyObject *arguments) {
    const char *name;
    visit inside;
    int converts;
    if (!PyArg_ParseTuple(arguments, "sp", &name, &converts) || !visit_begin(&inside, self))
        return NULL;
    sy_value value;
    sy_status status = sy_global_get(self->handle, name, &value);
    if (converts) return visit_return(&inside, status, value);
    return visit_end(&inside, status) ? value_wrap(self, value) : NULL;
}

static PyObject *engine_set(engine_object *self, PyObject *arguments) {
    const char *name;
    PyObject *object;
    sy_value value;
    visit inside;
    if (!PyArg_ParseTuple(arguments, "sO", &name, &object) ||
        !value_from_python(self, object, &value))
        return NULL;
    bool is_set =
        visit_begin(&inside, self) && visit_end(&inside, sy_global_set(self->handle, name, value));
    value_drop(self, value);
    return is_set ? Py_NewRef(Py_None) : NULL;
}

static PyObject *engine_declare(engine_object *self, PyObject *arguments) {
    const char *name;
    sy_value function;
    visit inside;
    if (!PyArg_ParseTuple(arguments, "z", &name) || !visit_begin(&inside, self) ||
        !visit_end(&inside, sy_generic_declare(self->handle, name, NULL, &function)))
        return NULL;
    return value_wrap(self, function);
}

static void append_text(void *data, const char *text, size_t length) {
    PyObject **bytes = data;
    if (!*bytes) return;
    Py_ssize_t size = PyByteArray_GET_SIZE(*bytes);
    if (PyByteArray_Resize(*bytes, size + (Py_ssize_t)length) < 0)
        Py_CLEAR(*bytes);
    else
        memcpy(PyByteArray_AS_STRING(*bytes) + size, text, length);
}

static PyObject *write_report(const sy_report *report, sy_report_format format) {
    PyObject *bytes = PyByteArray_FromStringAndSize("", 0);
    sy_report_write(report, format, append_text, (void *)&bytes);
    return bytes;
}

static PyObject *engine_report(engine_object *self, PyObject *arguments) {
    sy_report_request request = {.size = sizeof request,
                                 .parts = SY_REPORT_PROGRAM | SY_REPORT_AMBIGUITIES};
    int has_listings;
    sy_report *report;
    visit inside;
    if (!PyArg_ParseTuple(arguments, "zzp", &request.call, &request.why, &has_listings) ||
        !visit_begin(&inside, self))
        return NULL;
    if (has_listings) request.parts |= SY_REPORT_TYPED | SY_REPORT_LLVM | SY_REPORT_ASSEMBLY;
    sy_status status = sy_report_open(self->handle, &request, &report);
    PyObject *written = NULL;
    if (status == SY_OK) {
        PyEval_RestoreThread(inside.state);
        written =
            Py_BuildValue("NNN", write_report(report, SY_WRITE_TEXT),
                          write_report(report, SY_WRITE_JSON), write_report(report, SY_WRITE_HTML));
        inside.state = PyEval_SaveThread();
        sy_report_close(report);
    }
    visit_end(&inside, status);
    return written;
}

static int traverse(engine_object *self, visitproc note, void *data) {
    return self->forms ? note(self->forms, data) : 0;
}

static void engine_finalize(PyObject *self) {
    Py_DECREF(engine_close((engine_object *)self, NULL));
}

static void engine_free(engine_object *self) {
    PyObject_GC_UnTrack(self);
    Py_XDECREF(self->forms);
    Py_TYPE(self)->tp_free(self);
}

static PyMethodDef methods[] = {
    {"close", (PyCFunction)engine_close, METH_NOARGS,
     "Ends the engine. Its memory is freed once no array, ufunc or callback needs it."},
    {"cancel", (PyCFunction)engine_cancel, METH_NOARGS,
     "Makes each call that is now running, on any thread, raise Cancelled."},
    {"collect", (PyCFunction)engine_collect, METH_NOARGS,
     "Collects garbage, and lets go of the arrays that the program can no longer reach."},
    {"_open", (PyCFunction)engine_open, METH_VARARGS, NULL},
    {"_load", (PyCFunction)engine_load, METH_VARARGS, NULL},
    {"_get", (PyCFunction)engine_get, METH_VARARGS, NULL},
    {"_set", (PyCFunction)engine_set, METH_VARARGS, NULL},
    {"_hold", (PyCFunction)engine_hold, METH_VARARGS, NULL},
    {"_declare", (PyCFunction)engine_declare, METH_VARARGS, NULL},
    {"_report", (PyCFunction)engine_report, METH_VARARGS, NULL},
    {"_add_method", (PyCFunction)engine_add_method, METH_VARARGS, NULL},
    {"_make_ufunc", (PyCFunction)engine_make_ufunc, METH_VARARGS, NULL},
    {"_make_callback", (PyCFunction)engine_make_callback, METH_VARARGS, NULL},
    {0}};

PyTypeObject engine_type = {.ob_base = {.ob_base = {.ob_refcnt = 1}},
                            .tp_name = "switchyard._native.EngineBase",
                            .tp_basicsize = sizeof(engine_object),
                            .tp_dealloc = (destructor)engine_free,
                            .tp_flags =
                                Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE | Py_TPFLAGS_HAVE_GC,
                            .tp_traverse = (traverseproc)traverse,
                            .tp_methods = methods,
                            .tp_new = PyType_GenericNew,
                            .tp_finalize = engine_finalize};
