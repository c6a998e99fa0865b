/* The base of the class Value: a hold on one of the engine's values, and calls of it. */
#include "native.h"

#include <structmember.h>

enum { FEW_ARGUMENTS = 8 };

PyTypeObject *value_type;

static sy_site *open_site(value_object *self, PyObject *keywords) {
    size_t count = keywords ? (size_t)PyTuple_GET_SIZE(keywords) : 0, read = 0;
    const char **names = PyMem_New(const char *, count);
    if (!names) return (sy_site *)PyErr_NoMemory();
    while (read < count && (names[read] = PyUnicode_AsUTF8(PyTuple_GET_ITEM(keywords, read))))
        read++;
    visit inside;
    holding *held = read == count ? holding_add(&self->sites) : NULL;
    bool is_open = held && visit_begin(&inside, self->engine) &&
                   visit_end(&inside, sy_site_open(self->engine->handle, self->value, names, count,
                                                   &held->site));
    PyMem_Free((void *)names);
    return is_open ? held->site : NULL;
}

static sy_site *keyword_site(value_object *self, PyObject *keywords) {
    if (!self->keyword_sites) self->keyword_sites = PyDict_New();
    if (!self->keyword_sites) return NULL;
    PyObject *address = PyDict_GetItem(self->keyword_sites, keywords);
    if (address) return PyLong_AsVoidPtr(address);
    sy_site *site = open_site(self, keywords);
    address = site ? PyLong_FromVoidPtr(site) : NULL;
    if (!address || PyDict_SetItem(self->keyword_sites, keywords, address) < 0) site = NULL;
    Py_XDECREF(address);
    return site;
}

static PyObject *call_packed(value_object *self, sy_site *site, parcel *parcels, sy_value *values,
                             size_t count, bool converts) {
    visit inside;
    outcome result;
    result.form = self->result;
    sy_engine *handle = visit_begin(&inside, self->engine);
    if (!handle) return NULL;
    sy_status status = SY_OK;
    size_t made = 0;
    for (; made < count && status == SY_OK; made++)
        status = parcel_deliver(&parcels[made], handle, &values[made]);
    if (status == SY_OK)
        status = site ? sy_site_call(site, values, count, &result.value)
                      : sy_value_call(handle, self->value, values, count, &result.value);
    if (status == SY_OK && converts) status = outcome_read(&result, handle);
    while (made--)
        if (parcels[made].kind != PARCEL_VALUE) sy_value_release(handle, values[made]);
    if (!visit_end(&inside, status)) return NULL;
    if (!converts) return value_wrap(self->engine, result.value);
    PyObject *object = outcome_take(&result, self->engine);
    self->result = result.form;
    return object;
}

static PyObject *call_with(value_object *self, sy_site *site, PyObject *const *arguments,
                           size_t count, bool converts) {
    size_t packed = 0;
    parcel few_parcels[FEW_ARGUMENTS], *parcels = few_parcels;
    sy_value few_values[FEW_ARGUMENTS], *values = few_values;
    if (count > FEW_ARGUMENTS) {
        parcels = PyMem_Malloc(count * (sizeof *parcels + sizeof *values));
        if (!parcels) return PyErr_NoMemory();
        values = (sy_value *)(parcels + count);
    }
    while (packed < count && parcel_pack(&parcels[packed], self->engine, arguments[packed]))
        packed++;
    PyObject *result =
        packed == count ? call_packed(self, site, parcels, values, count, converts) : NULL;
    while (packed)
        parcel_discard(&parcels[--packed], self->engine);
    if (parcels != few_parcels) PyMem_Free(parcels);
    return result;
}

/* A site compiles at once, so a Value that is called only once does without. */
static PyObject *call(PyObject *callee, PyObject *const *arguments, size_t flags,
                      PyObject *keywords) {
    value_object *self = (value_object *)callee;
    size_t count = (size_t)PyVectorcall_NARGS(flags);
    sy_site *site = self->site;
    if (keywords) {
        count += (size_t)PyTuple_GET_SIZE(keywords);
        site = keyword_site(self, keywords);
        if (!site) return NULL;
    } else if (!site && self->was_called) {
        site = self->site = open_site(self, NULL);
        if (!site) return NULL;
    } else if (!site) {
        self->was_called = true;
        interrupt_watch(true);
    }
    return call_with(self, site, arguments, count, true);
}

PyObject *engine_hold(engine_object *self, PyObject *arguments) {
    PyObject *callee, *items;
    sy_value function;
    if (!PyArg_ParseTuple(arguments, "OO!", &callee, &PyTuple_Type, &items) ||
        !value_unwrap(self, callee, &function))
        return NULL;
    return call_with((value_object *)callee, NULL, PySequence_Fast_ITEMS(items),
                     (size_t)PyTuple_GET_SIZE(items), false);
}

PyObject *value_wrap(engine_object *engine, sy_value value) {
    value_object *self = (value_object *)value_type->tp_alloc(value_type, 0);
    if (!self) {
        value_drop(engine, value);
        return NULL;
    }
    self->call = call;
    self->engine = (engine_object *)Py_NewRef(engine);
    self->value = value;
    return (PyObject *)self;
}

bool value_unwrap(engine_object *engine, PyObject *object, sy_value *value) {
    if (!Py_IS_TYPE(object, value_type))
        return PyErr_Format(PyExc_TypeError, "expected a Value, not %s", Py_TYPE(object)->tp_name);
    if (((value_object *)object)->engine != engine)
        return PyErr_Format(PyExc_ValueError, "the value belongs to another engine");
    *value = ((value_object *)object)->value;
    return true;
}

static int traverse(value_object *self, visitproc note, void *data) {
    return self->engine ? note((PyObject *)self->engine, data) : 0;
}

static void value_free(value_object *self) {
    PyObject_GC_UnTrack(self);
    value_drop(self->engine, self->value);
    holdings_drop(self->engine, self->sites);
    Py_XDECREF(self->keyword_sites);
    Py_DECREF(self->engine);
    Py_TYPE(self)->tp_free(self);
}

static PyMemberDef members[] = {
    {"_engine", T_OBJECT, offsetof(value_object, engine), READONLY, NULL}, {0}};

PyTypeObject value_base_type = {.ob_base = {.ob_base = {.ob_refcnt = 1}},
                                .tp_name = "switchyard._native.ValueBase",
                                .tp_basicsize = sizeof(value_object),
                                .tp_dealloc = (destructor)value_free,
                                .tp_vectorcall_offset = offsetof(value_object, call),
                                .tp_call = PyVectorcall_Call,
                                .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE |
                                            Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_HAVE_VECTORCALL,
                                .tp_traverse = (traverseproc)traverse,
                                .tp_members = members};
