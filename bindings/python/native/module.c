/* The module's entry. */
#define IMPORTS_NUMPY
#include "native.h"

/* Takes the class Value, and the identity of the thread that Python gives its signals to. */
static PyObject *configure(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyTypeObject *type;
    if (!PyArg_ParseTuple(arguments, "O!k", &PyType_Type, &type, &main_thread)) return NULL;
    if (!PyType_IsSubtype(type, &value_base_type))
        return PyErr_Format(PyExc_TypeError, "expected a subclass of ValueBase");
    value_type = (PyTypeObject *)Py_NewRef(type);
    type->tp_flags |= Py_TPFLAGS_HAVE_VECTORCALL; /* inherited only from Python 3.12 on */
    Py_RETURN_NONE;
}

static PyMethodDef functions[] = {{"configure", configure, METH_VARARGS, NULL}, {0}};

static PyModuleDef definition = {.m_base = PyModuleDef_HEAD_INIT,
                                 .m_name = "switchyard._native",
                                 .m_size = -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__native(void) {
    if (_import_array() < 0 || _import_umath() < 0) return NULL;
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddType(module, &engine_type) < 0 ||
                   PyModule_AddType(module, &value_base_type) < 0 ||
                   PyModule_AddType(module, &keeper_type) < 0 ||
                   PyModule_AddStringConstant(module, "version", sy_version()) < 0))
        Py_CLEAR(module);
    return module;
}
