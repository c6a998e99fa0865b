/* Functions as NumPy's ufuncs. Each inner loop is the engine's, run during a visit. */
#include "native.h"

enum { MOST_OPERANDS = 32, MOST_LOOPS = 32, NAME_SIZE = 64 };

typedef struct {
    engine_object *engine;
    sy_loop *run;
} loop;

/* NumPy keeps pointers into this. */
typedef struct {
    loop loops[MOST_LOOPS];
    PyUFuncGenericFunction functions[MOST_LOOPS];
    void *data[MOST_LOOPS];
    char types[MOST_LOOPS * MOST_OPERANDS], name[NAME_SIZE];
} tables;

/* NumPy may have given up the GIL, and looks for an exception only after its last turn. */
static void run_loop(char **operands, const npy_intp *count, const npy_intp *steps, void *data) {
    const loop *self = data;
    PyGILState_STATE state = PyGILState_Ensure();
    visit inside;
    if (!PyErr_Occurred() && visit_begin(&inside, self->engine)) {
        self->run(operands, count, steps, NULL);
        const sy_error *error = sy_error_last(self->engine->handle);
        visit_end(&inside, error ? error->status : SY_OK);
    }
    PyGILState_Release(state);
}

static bool add_loop(keeper_object *keeper, sy_value function, const char *numbers, int inputs,
                     int outputs, int index) {
    engine_object *engine = keeper->engine;
    sy_value types[MOST_OPERANDS];
    for (int i = 0; i < inputs + outputs; i++)
        if (!number_type(engine, numbers[i], &types[i])) return false;
    visit inside;
    if (!holding_add(&keeper->held) || !visit_begin(&inside, engine) ||
        !visit_end(&inside, sy_pointer_open_loop(engine->handle, function, types, (size_t)inputs,
                                                 (size_t)outputs, &keeper->held->pointer)))
        return false;
    tables *made = keeper->block;
    made->loops[index] = (loop){engine, (sy_loop *)sy_pointer_address(keeper->held->pointer)};
    made->functions[index] = run_loop;
    made->data[index] = &made->loops[index];
    return true;
}

PyObject *engine_make_ufunc(engine_object *self, PyObject *arguments) {
    PyObject *callee;
    const char *name, *numbers;
    Py_ssize_t length;
    int inputs, outputs;
    sy_value function;
    if (!PyArg_ParseTuple(arguments, "Osy#ii", &callee, &name, &numbers, &length, &inputs,
                          &outputs) ||
        !value_unwrap(self, callee, &function))
        return NULL;
    int operands = inputs + outputs;
    if (inputs < 1 || outputs < 1 || operands > MOST_OPERANDS || length / operands > MOST_LOOPS)
        return PyErr_Format(PyExc_ValueError, "a ufunc has at most %d operands and %d signatures",
                            MOST_OPERANDS, MOST_LOOPS);
    keeper_object *keeper = keeper_make(self, sizeof(tables));
    if (!keeper) return NULL;
    tables *made = keeper->block;
    int count = (int)length / operands, added = 0;
    memcpy(made->types, numbers, (size_t)count * (size_t)operands);
    PyOS_snprintf(made->name, sizeof made->name, "%s", name);
    while (added < count &&
           add_loop(keeper, function, numbers + added * operands, inputs, outputs, added))
        added++;
    PyObject *ufunc =
        added == count ? PyUFunc_FromFuncAndData(made->functions, made->data, made->types, count,
                                                 inputs, outputs, PyUFunc_None, made->name, "", 0)
                       : NULL;
    if (ufunc)
        ((PyUFuncObject *)ufunc)->obj = (PyObject *)keeper;
    else
        Py_DECREF(keeper);
    return ufunc;
}
