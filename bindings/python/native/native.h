/*
 * The extension module switchyard._native: what must be fast, or must be C. It leaves the choice of
 * types and the making of exceptions to methods of the class Engine.
 *
 * Invariants:
 *  - An engine is used only during a visit, without the GIL. So no thread that holds the GIL waits
 *    for a collection or for the engine's lock, and their owners may always ask for the GIL.
 *  - Neither side frees the other's objects at once. Each queues them for the next visit.
 *  - An error is cleared as it is raised, so a thread's last error is always a new one.
 */
#ifndef SY_PYTHON_NATIVE_H
#define SY_PYTHON_NATIVE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL switchyard_array_api
#define PY_UFUNC_UNIQUE_SYMBOL switchyard_ufunc_api
#ifndef IMPORTS_NUMPY
#define NO_IMPORT_ARRAY
#define NO_IMPORT_UFUNC
#endif
#include <numpy/arrayobject.h>
#include <numpy/ufuncobject.h>

#include <switchyard.h>

/* lifetime.c */

/* Things of the engine's that Python holds. Any of them may be missing. */
typedef struct holding {
    struct holding *next;
    sy_value value;
    sy_site *site;
    sy_pointer *pointer;
} holding;

enum { RECENT_ARRAYS = 16, RECENT_RANK = 3 };

/*
 * Sharing an array costs more than a call. So one that is small, and comes a second time, keeps its
 * value. That value keeps the memory, so whatever has the same key is the same array.
 */
typedef struct {
    struct array_key {
        const void *data;
        uint64_t type, rank_and_access;
        npy_intp dimensions[RECENT_RANK], strides[RECENT_RANK];
    } key;
    sy_value value;
    size_t users; /* the parcels that rely on it */
} recent_array;

typedef struct {
    PyObject ob_base;
    sy_engine *handle; /* outlasts `is_closed` while there are visits or keepers */
    bool is_closed;
    size_t visits, keepers;
    holding *unwanted;
    sy_value element_types[NPY_HALF + 1]; /* by NumPy's number, once they have been asked for */
    PyObject *forms;                      /* the answers of Engine._form(), by type */
    recent_array recent_arrays[RECENT_ARRAYS];
} engine_object;

/* Adds an empty holding to a list. */
holding *holding_add(holding **list);
void holdings_drop(engine_object *engine, holding *list);
void holdings_release(sy_engine *handle, holding *list); /* during a visit */
void value_drop(engine_object *engine, sy_value value);

/* An object of Python's that the engine holds. */
typedef struct reference {
    struct reference *next;
    PyObject *object;
    engine_object *engine;
} reference;

reference *reference_make(engine_object *engine, PyObject *object);
void reference_drop(void *dropped); /* needs no GIL */
void references_release(void);

/* Keeps an engine's memory and code, even after Engine.close(), for an array or a pointer. */
typedef struct {
    PyObject ob_base;
    engine_object *engine;
    holding *held;
    void *block; /* freed with it */
} keeper_object;

extern PyTypeObject keeper_type;
keeper_object *keeper_make(engine_object *engine, size_t block_size);
void engine_free_if_unused(engine_object *engine);

/* visit.c */

typedef struct {
    engine_object *engine;
    PyThreadState *state;
    sy_engine *outer;
} visit;

/* Gives up the GIL, or raises and gives NULL. */
sy_engine *visit_begin(visit *self, engine_object *engine);
/* Takes the GIL again. Unless `status` is SY_OK, it raises the thread's last error. */
bool visit_end(visit *self, sy_status status);
void print_output(void *engine, int stream, const char *text, size_t length);

/* interrupt.c */

extern unsigned long main_thread;
/* Sees to it that SIGINT passes through this module. Unless `is_thorough`, once in a clock tick. */
void interrupt_watch(bool is_thorough);
/* On the main thread, has SIGINT cancel this engine, or none. Gives the one before. */
sy_engine *interrupt_aim(sy_engine *handle);

/* inbound.c */

/* An object on its way into the engine. */
typedef struct {
    enum { PARCEL_VALUE, PARCEL_TEXT, PARCEL_BYTES, PARCEL_ARRAY } kind;
    sy_value value; /* itself, or the type of the bytes or the elements */
    const void *data;
    size_t size;
    PyObject *source; /* what the rest points into, if that is not the object given */
    PyArrayObject *array;
    reference *owner; /* of the array, until the engine has it */
    recent_array *recent;
    sy_value kept; /* a second hold, for `recent` */
} parcel;

bool parcel_pack(parcel *self, engine_object *engine, PyObject *object);
/* During a visit. The caller owns `*value`, unless the kind is PARCEL_VALUE. */
sy_status parcel_deliver(parcel *self, sy_engine *handle, sy_value *value);
void parcel_discard(parcel *self, engine_object *engine);
void recent_arrays_forget(engine_object *engine);
/* All three. The caller owns `*value`. */
bool value_from_python(engine_object *engine, PyObject *object, sy_value *value);
/* The type for one of NumPy's type numbers. */
bool number_type(engine_object *engine, int number, sy_value *type);

/* outbound.c */

/* What the values of one type become in Python. */
typedef struct {
    uint64_t type;
    enum { FORM_VALUE, FORM_TEXT, FORM_COMPLEX, FORM_ARRAY } kind;
    PyObject *detail; /* a dtype, a function that converts a Value, or None; `forms` keeps it */
} form;

/* A value on its way out. The caller sets `value`, and `form` to a guess or to zero. */
typedef struct {
    sy_value value;
    form form;
    bool is_read;
    const char *text;
    size_t length;
    double parts[2];
    sy_array_contents contents;
    sy_array_layout layout;
} outcome;

/* During a visit. */
sy_status outcome_read(outcome *self, sy_engine *handle);
/* After it. It ends the hold on `value`. */
PyObject *outcome_take(outcome *self, engine_object *engine);
/* Ends a visit, and converts and releases the value that it led to. */
PyObject *visit_return(visit *self, sy_status status, sy_value value);

/* value.c */

typedef struct {
    PyObject ob_base;
    vectorcallfunc call;
    engine_object *engine;
    sy_value value;
    bool was_called;
    sy_site *site;
    PyObject *keyword_sites; /* by their tuples of names */
    holding *sites;          /* all of them */
    form result;             /* of the last call */
} value_object;

extern PyTypeObject value_base_type, *value_type;
/* Takes over the hold on `value`, even if it fails. */
PyObject *value_wrap(engine_object *engine, sy_value value);
/* Borrows from a Value of this engine. */
bool value_unwrap(engine_object *engine, PyObject *object, sy_value *value);

/* The engine's methods: engine.c, value.c, method.c, ufunc.c and callback.c */

extern PyTypeObject engine_type;
/* Makes a call whose result stays a Value, whatever its type. */
PyObject *engine_hold(engine_object *self, PyObject *arguments);
PyObject *engine_add_method(engine_object *self, PyObject *arguments);
PyObject *engine_make_ufunc(engine_object *self, PyObject *arguments);
PyObject *engine_make_callback(engine_object *self, PyObject *arguments);

#endif
