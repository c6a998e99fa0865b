/*
 * Functions as SciPy's low-level callbacks. Each of its signatures has a C function here, which
 * finds the engine's pointer in the user data and turns a failure into an exception.
 *
 * SciPy calls them with the GIL, and giving that up would cost more than most callbacks do. So a
 * call makes a proper visit only while some other call is in the engine.
 */
#include "native.h"

#include <math.h>

typedef struct {
    keeper_object *keeper;
    sy_any_function *address;
    bool has_failed;
    PyObject *postponed[3]; /* an exception, as PyErr_Fetch() gives it */
} callback;

typedef struct {
    visit inside;
    bool is_visit;
    PyGILState_STATE state;
} turn;

static int raise_postponed(void *data) {
    callback *self = data;
    PyErr_Restore(self->postponed[0], self->postponed[1], self->postponed[2]);
    self->postponed[0] = NULL;
    Py_DECREF(self->keeper);
    return -1;
}

/*
 * An integrator has no way to be told of a failure, and returning with an exception set makes a
 * SystemError of it. On the main thread it can be raised at Python's next step instead.
 */
static void note_failure(callback *self, bool has_status) {
    self->has_failed = true;
    if (has_status || PyThread_get_thread_ident() != main_thread || self->postponed[0] ||
        Py_AddPendingCall(raise_postponed, self) < 0)
        return;
    Py_INCREF(self->keeper);
    PyErr_Fetch(&self->postponed[0], &self->postponed[1], &self->postponed[2]);
}

static bool turn_begin(turn *self, callback *called, bool has_status) {
    engine_object *engine = called->keeper->engine;
    self->is_visit =
        !PyGILState_Check() || engine->visits || engine->is_closed || called->has_failed;
    if (!self->is_visit) {
        self->inside.outer = interrupt_aim(engine->handle);
        return true;
    }
    self->state = PyGILState_Ensure();
    called->has_failed = called->postponed[0] || PyErr_Occurred();
    if (!called->has_failed) {
        if (visit_begin(&self->inside, engine)) return true;
        note_failure(called, has_status);
    }
    PyGILState_Release(self->state);
    return false;
}

static void turn_end(turn *self, callback *called, bool may_have_failed, bool has_status) {
    engine_object *engine = called->keeper->engine;
    if (!self->is_visit) {
        interrupt_aim(self->inside.outer);
        if (!may_have_failed) return;
        self->state = PyGILState_Ensure();
    }
    bool is_well = self->is_visit || visit_begin(&self->inside, engine);
    if (is_well) {
        const sy_error *error = may_have_failed ? sy_error_last(engine->handle) : NULL;
        is_well = visit_end(&self->inside, error ? error->status : SY_OK);
    }
    if (!is_well) note_failure(called, has_status);
    PyGILState_Release(self->state);
}

/* Takes the result type, the name, the parameters, and the arguments that pass them on. */
#define FORWARD(type, name, parameters, arguments)                                                 \
    static type name parameters {                                                                  \
        const bool has_status = _Generic((type)0, int: true, double: false);                       \
        turn now;                                                                                  \
        if (!turn_begin(&now, data, has_status)) return _Generic((type)0, int: 0, double: NAN);    \
        type result = ((type(*) parameters)((callback *)data)->address)arguments;                  \
        turn_end(&now, data, has_status ? result == 0 : isnan((double)result), has_status);        \
        return result;                                                                             \
    }

FORWARD(double, integrand, (double x, void *data), (x, data))
FORWARD(double, integrand_of_many, (int count, double *xs, void *data), (count, xs, data))
FORWARD(int, filter, (double *window, intptr_t count, double *value, void *data),
        (window, count, value, data))
FORWARD(int, line_filter, (double *in, intptr_t ins, double *out, intptr_t outs, void *data),
        (in, ins, out, outs, data))
FORWARD(int, mapping, (intptr_t *out, double *in, int outs, int ins, void *data),
        (out, in, outs, ins, data))

enum { MOST_PARAMETERS = 5 };

/* The user data is the parameter after those listed. An array's length is given by `length`. */
static const struct signature {
    const char *text;
    sy_any_function *function;
    struct {
        int type;
        sy_passing passing;
        int length;
        bool is_read_only;
    } parameters[MOST_PARAMETERS];
    size_t parameter_count;
    uint32_t arguments[2];
    size_t argument_count;
} signatures[] = {
    {"double (double, void *)", (sy_any_function *)integrand, {{.type = NPY_DOUBLE}}, 1, {0}, 1},
    {"double (int, double *, void *)",
     (sy_any_function *)integrand_of_many,
     {{.type = NPY_INT}, {NPY_DOUBLE, SY_PASS_ARRAY, 0, true}},
     2,
     {1},
     1},
    {"int (double *, intptr_t, double *, void *)",
     (sy_any_function *)filter,
     {{NPY_DOUBLE, SY_PASS_ARRAY, 1, false},
      {.type = NPY_INTP},
      {.type = NPY_DOUBLE, .passing = SY_PASS_OUT}},
     3,
     {0},
     1},
    {"int (double *, intptr_t, double *, intptr_t, void *)",
     (sy_any_function *)line_filter,
     {{NPY_DOUBLE, SY_PASS_ARRAY, 1, true},
      {.type = NPY_INTP},
      {NPY_DOUBLE, SY_PASS_ARRAY, 3, false},
      {.type = NPY_INTP}},
     4,
     {0, 2},
     2},
    {"int (intptr_t *, double *, int, int, void *)",
     (sy_any_function *)mapping,
     {{NPY_INTP, SY_PASS_ARRAY, 2, true},
      {NPY_DOUBLE, SY_PASS_ARRAY, 3, false},
      {.type = NPY_INT},
      {.type = NPY_INT}},
     4,
     {0, 1},
     2}};

static bool open_pointer(keeper_object *keeper, sy_value function, const struct signature *chosen) {
    engine_object *engine = keeper->engine;
    sy_parameter parameters[MOST_PARAMETERS] = {0};
    for (size_t i = 0; i < chosen->parameter_count; i++) {
        if (!number_type(engine, chosen->parameters[i].type, &parameters[i].type)) return false;
        parameters[i].passing = chosen->parameters[i].passing;
        if (parameters[i].passing != SY_PASS_ARRAY) continue;
        parameters[i].rank = 1;
        parameters[i].dimensions[0] = SY_GIVEN_BY(chosen->parameters[i].length);
        parameters[i].is_read_only = chosen->parameters[i].is_read_only;
    }
    parameters[chosen->parameter_count].passing = SY_PASS_IGNORED;
    sy_prototype prototype = {.size = sizeof prototype,
                              .parameters = parameters,
                              .parameter_count = chosen->parameter_count + 1,
                              .arguments = chosen->arguments,
                              .argument_count = chosen->argument_count};
    bool has_status = !strncmp(chosen->text, "int ", strlen("int "));
    if (has_status) prototype.success = sy_int64(1);
    visit inside;
    return number_type(engine, has_status ? NPY_INT : NPY_DOUBLE, &prototype.result) &&
           holding_add(&keeper->held) && visit_begin(&inside, engine) &&
           visit_end(&inside, sy_pointer_open_as(engine->handle, function, &prototype,
                                                 &keeper->held->pointer));
}

static void free_capsule(PyObject *capsule) {
    Py_DECREF(((callback *)PyCapsule_GetContext(capsule))->keeper);
}

PyObject *engine_make_callback(engine_object *self, PyObject *arguments) {
    PyObject *callee;
    const char *text;
    sy_value function;
    if (!PyArg_ParseTuple(arguments, "Os", &callee, &text) ||
        !value_unwrap(self, callee, &function))
        return NULL;
    const struct signature *chosen = NULL;
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++)
        if (!strcmp(signatures[i].text, text)) chosen = &signatures[i];
    if (!chosen) return PyErr_Format(PyExc_ValueError, "SciPy has no callback '%s'", text);
    keeper_object *keeper = keeper_make(self, sizeof(callback));
    PyObject *capsule = keeper && open_pointer(keeper, function, chosen)
                            ? PyCapsule_New((void *)chosen->function, chosen->text, free_capsule)
                            : NULL;
    if (!capsule) {
        Py_XDECREF(keeper);
        return NULL;
    }
    *(callback *)keeper->block =
        (callback){.keeper = keeper, .address = sy_pointer_address(keeper->held->pointer)};
    PyCapsule_SetContext(capsule, keeper->block);
    return capsule;
}
