/* Going into an engine and coming back: the GIL, errors, and what is printed meanwhile. */
#include "native.h"

static _Thread_local bool is_printing;
static size_t printing_threads; /* spares most visits the look at their own */

sy_engine *visit_begin(visit *self, engine_object *engine) {
    if (engine->is_closed || !engine->handle)
        return (sy_engine *)PyErr_Format(PyExc_ValueError, "the engine is closed");
    if (printing_threads && is_printing)
        return (sy_engine *)PyErr_Format(PyExc_RuntimeError,
                                         "an engine cannot be used while it is printing");
    holding *unwanted = engine->unwanted;
    engine->unwanted = NULL;
    engine->visits++;
    interrupt_watch(false);
    self->engine = engine;
    self->outer = interrupt_aim(engine->handle);
    self->state = PyEval_SaveThread();
    if (unwanted) holdings_release(engine->handle, unwanted);
    return engine->handle;
}

static PyObject *list_frames(const sy_error *error) {
    PyObject *frames = PyList_New((Py_ssize_t)error->frame_count);
    for (size_t i = 0; frames && i < error->frame_count; i++) {
        const sy_error_frame *frame = error->frames[i];
        PyObject *row =
            Py_BuildValue("yyII", frame->function, frame->file, frame->line, frame->column);
        if (row)
            PyList_SET_ITEM(frames, (Py_ssize_t)i, row);
        else
            Py_CLEAR(frames);
    }
    return frames;
}

/* Starts without the GIL, and ends with it. */
static void raise_last_error(visit *self) {
    sy_engine *handle = self->engine->handle;
    sy_value thrown;
    const sy_error *error = sy_error_last(handle);
    bool has_value = error && error->status != SY_ERROR_MEMORY &&
                     error->status != SY_ERROR_CANCELLED && error->status != SY_ERROR_STACK;
    if (!has_value || sy_error_exception(handle, &thrown) != SY_OK) thrown = sy_nothing();
    error = sy_error_last(handle);
    PyEval_RestoreThread(self->state);
    PyObject *facts =
        error ? Py_BuildValue("iiyyy(yII)NN", error->status, error->exit_code, error->type,
                              error->message, error->report, error->file, error->line,
                              error->column, list_frames(error), value_wrap(self->engine, thrown))
              : PyErr_NoMemory();
    self->state = PyEval_SaveThread();
    sy_error_clear(handle);
    PyEval_RestoreThread(self->state);
    /* After Ctrl-C, Python's handler has the first word. */
    if (facts && PyErr_CheckSignals() == 0)
        Py_XDECREF(PyObject_CallMethod((PyObject *)self->engine, "_raise", "(O)", facts));
    Py_XDECREF(facts);
}

bool visit_end(visit *self, sy_status status) {
    if (status == SY_OK)
        PyEval_RestoreThread(self->state);
    else
        raise_last_error(self);
    interrupt_aim(self->outer);
    self->engine->visits--;
    references_release();
    if (self->engine->is_closed) engine_free_if_unused(self->engine);
    return status == SY_OK;
}

void print_output(void *engine, int stream, const char *text, size_t length) {
    PyGILState_STATE state = PyGILState_Ensure();
    printing_threads++;
    is_printing = true;
    PyObject *done = PyObject_CallMethod(engine, "_print", "iy#", stream, text, (Py_ssize_t)length);
    if (!done && PyErr_ExceptionMatches(PyExc_KeyboardInterrupt)) {
        PyErr_Clear();
        PyErr_SetInterrupt(); /* to be raised when the cancelled call comes back */
    } else if (!done) {
        PyErr_WriteUnraisable(engine);
    }
    Py_XDECREF(done);
    is_printing = false;
    printing_threads--;
    PyGILState_Release(state);
}
