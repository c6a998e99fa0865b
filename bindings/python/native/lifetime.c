/* What each side holds of the other's, and when an engine is really closed. */
#include "native.h"

#include <stdatomic.h>

holding *holding_add(holding **list) {
    holding *added = malloc(sizeof *added);
    if (!added) return (holding *)PyErr_NoMemory();
    *added = (holding){.next = *list};
    return *list = added;
}

void holdings_drop(engine_object *engine, holding *list) {
    for (holding *next; list; list = next) {
        next = list->next;
        list->next = engine->unwanted;
        engine->unwanted = list;
    }
    if (engine->handle) return;
    holdings_release(NULL, engine->unwanted);
    engine->unwanted = NULL;
}

void holdings_release(sy_engine *handle, holding *list) {
    for (holding *next; list; list = next) {
        next = list->next;
        if (handle) {
            sy_value_release(handle, list->value);
            sy_site_close(list->site);
            sy_pointer_close(list->pointer);
        }
        free(list);
    }
}

/* Without memory for the note, the value stays until the engine closes. */
void value_drop(engine_object *engine, sy_value value) {
    holding *note = value.kind == SY_VALUE_OBJECT ? malloc(sizeof *note) : NULL;
    if (!note) return;
    *note = (holding){.value = value};
    holdings_drop(engine, note);
}

static _Atomic(reference *) dropped_references;

reference *reference_make(engine_object *engine, PyObject *object) {
    reference *made = malloc(sizeof *made);
    if (!made) return (reference *)PyErr_NoMemory();
    *made = (reference){.object = Py_NewRef(object), .engine = engine};
    return made;
}

void reference_drop(void *dropped) {
    reference *self = dropped;
    self->next = dropped_references;
    while (!atomic_compare_exchange_weak(&dropped_references, &self->next, self)) {
    }
}

void references_release(void) {
    if (!dropped_references) return;
    for (reference *list = atomic_exchange(&dropped_references, NULL), *next; list; list = next) {
        next = list->next;
        Py_DECREF(list->object);
        free(list);
    }
}

void engine_free_if_unused(engine_object *engine) {
    sy_engine *handle = engine->handle;
    if (!handle || !engine->is_closed || engine->visits || engine->keepers) return;
    engine->handle = NULL;
    holdings_drop(engine, NULL);
    /* The program's finalizers may print, which must not meet an exception that is under way. */
    PyObject *type, *exception, *trace;
    PyErr_Fetch(&type, &exception, &trace);
    PyThreadState *state = PyEval_SaveThread();
    sy_engine_close(handle);
    PyEval_RestoreThread(state);
    references_release();
    PyErr_Restore(type, exception, trace);
}

keeper_object *keeper_make(engine_object *engine, size_t block_size) {
    keeper_object *self = PyObject_New(keeper_object, &keeper_type);
    if (!self) return NULL;
    self->engine = (engine_object *)Py_NewRef(engine);
    self->held = NULL;
    self->block = block_size ? calloc(1, block_size) : NULL;
    engine->keepers++;
    if (self->block || !block_size) return self;
    Py_DECREF(self);
    return (keeper_object *)PyErr_NoMemory();
}

static void keeper_free(keeper_object *self) {
    holdings_drop(self->engine, self->held);
    self->engine->keepers--;
    engine_free_if_unused(self->engine);
    Py_DECREF(self->engine);
    free(self->block);
    PyObject_Free(self);
}

PyTypeObject keeper_type = {.ob_base = {.ob_base = {.ob_refcnt = 1}},
                            .tp_name = "switchyard._native.Keeper",
                            .tp_basicsize = sizeof(keeper_object),
                            .tp_dealloc = (destructor)keeper_free,
                            .tp_flags = Py_TPFLAGS_DEFAULT};
