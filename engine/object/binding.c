/*
 * Reads, assigns and defines globals.
 *
 * A value takes two words, and readers take no lock. So whoever changes the
 * type holds the lock and keeps `version` odd meanwhile, and a reader that sees
 * the version move asks again under the lock. An assignment that keeps the type
 * stores one word.
 *
 * A redefined constant keeps its last few values for the worlds that knew them,
 * so that interpreted code agrees with compiled code that folded one.
 */
#include "engine/object/binding.h"

#include "engine/object/arguments.h"
#include "engine/object/load.h"
#include "engine/object/state.h"
#include "engine/object/world.h"

enum { EARLIER_LIMIT = 8 };

typedef struct sy_earlier_value {
    sy_any value;
    sy_age since;
    struct sy_earlier_value *earlier;
} earlier_value;

/* Reading */

static sy_any read_under_lock(const sy_thread *thread, const sy_binding *owner) {
    if (thread->world >= owner->since || !owner->earlier)
        return (sy_any){owner->value.type,
                        .bits = __atomic_load_n(&owner->value.bits, __ATOMIC_ACQUIRE)};
    const earlier_value *old = owner->earlier;
    while (thread->world < old->since && old->earlier)
        old = old->earlier;
    return old->value;
}

sy_any sy_binding_read(sy_thread *thread, const sy_binding *owner) {
    sy_any value = sy_binding_glance(thread, owner);
    if (value.type) return value;
    sy_thread_lock(thread);
    value = read_under_lock(thread, owner);
    sy_thread_unlock(thread);
    return value;
}

static sy_binding *resolve(sy_thread *thread, sy_binding *binding) {
    sy_thread_lock(thread);
    sy_binding *owner = sy_binding_peek(thread, binding);
    if (owner && owner != binding && !sy_binding_import(thread, binding, owner, false))
        owner = NULL;
    sy_thread_unlock(thread);
    return owner;
}

sy_any sy_binding_get(sy_thread *thread, sy_binding *binding) {
    const sy_binding *owner = atomic_load_explicit(&binding->owner, memory_order_acquire);
    if (!owner) owner = resolve(thread, binding);
    if (!owner) return SY_NO_VALUE;
    sy_any value = sy_binding_read(thread, owner);
    return value.type ? value : sy_throw_undefined(thread, binding->name);
}

sy_any sy_binding_is_defined(sy_thread *thread, sy_binding *binding) {
    const sy_binding *owner = sy_binding_peek(thread, binding);
    return owner ? sy_any_bool(thread, sy_binding_read(thread, owner).type != NULL) : SY_NO_VALUE;
}

sy_validity *sy_binding_validity(sy_thread *thread, sy_binding *binding) {
    bool is_current = thread->world >= binding->since;
    if (is_current && binding->validity) return binding->validity;
    sy_validity *validity = sy_heap_allocate(thread, sizeof *validity);
    if (!validity) return NULL;
    sy_validity_start(validity, SY_FACT_OTHER);
    if (!is_current) {
        validity->first = validity->last = thread->world;
        return validity;
    }
    if (binding->since) validity->first = binding->since;
    return binding->validity = validity;
}

bool sy_binding_may_tear(const sy_thread *thread, const sy_binding *owner) {
    if (!thread->engine->objects->pool) return false;
    const sy_type *declared = owner->declared;
    return !declared || !(declared->flags & SY_TYPE_CONCRETE);
}

/* Changing, under the lock */

static void store(sy_binding *binding, sy_any value, sy_age since) {
    binding->version++;
    binding->since = since;
    __atomic_store_n(&binding->value.bits, value.bits, __ATOMIC_RELEASE);
    __atomic_store_n(&binding->value.type, value.type, __ATOMIC_RELEASE);
    binding->version++;
}

static void end_validity(sy_thread *thread, sy_binding *binding) {
    if (binding->validity) sy_validity_end(thread, binding->validity, sy_world_newest(thread));
    binding->validity = NULL;
}

/* Retires the code that relied on what the binding was. */
static void announce(sy_thread *thread, sy_binding *binding) {
    if (!binding->validity) return;
    end_validity(thread, binding);
    sy_world_advance(thread);
}

typedef struct {
    sy_binding *binding, *owner;
    sy_any value;
    const sy_type *declared;
    earlier_value *earlier;
    const sy_load *origin;
    sy_age since;
    bool is_constant, is_imported;
} snapshot;

static void restore(sy_thread *thread, void *data) {
    const snapshot *saved = data;
    sy_binding *binding = saved->binding;
    store(binding, saved->value, saved->since);
    binding->earlier = saved->earlier;
    binding->origin = saved->origin;
    binding->declared = saved->declared;
    binding->is_constant = saved->is_constant;
    binding->is_imported = saved->is_imported;
    binding->owner = saved->owner;
    end_validity(thread, binding);
}

/* Lets a failed transaction take a change back. What the prelude loads meanwhile stays. */
static bool prepare_change(sy_thread *thread, sy_binding *binding) {
    if (!thread->transaction_world || thread->is_loading_prelude) return true;
    snapshot *saved = sy_heap_allocate(thread, sizeof *saved);
    if (!saved) return false;
    *saved = (snapshot){binding,           binding->owner,       binding->value,
                        binding->declared, binding->earlier,     binding->origin,
                        binding->since,    binding->is_constant, binding->is_imported};
    return sy_transaction_on_failure(thread, restore, saved);
}

static bool refuse(sy_thread *thread, const char *before, const sy_binding *binding,
                   const char *after) {
    sy_throw_message(thread, "ErrorException", "%s %s.%s%s", before,
                     sy_module_name(binding->module)->text, binding->name->text, after);
    return false;
}

/* Whether the binding's own module may give it a meaning. */
static bool may_own(sy_thread *thread, sy_binding *binding) {
    if (!binding->owner && !sy_hooks_of(thread)->load_binding(thread, binding)) return false;
    const sy_binding *owner = binding->owner;
    if (!owner || owner == binding) return true;
    sy_throw_message(thread, "ErrorException",
                     "cannot assign a value to imported variable %s.%s from module %s",
                     sy_module_name(owner->module)->text, owner->name->text,
                     sy_module_name(binding->module)->text);
    return false;
}

/* Gives a binding a value, or none, from the next world on. */
static bool supersede(sy_thread *thread, sy_binding *binding, sy_any value) {
    earlier_value *old = sy_heap_allocate(thread, sizeof *old);
    if (!old || !prepare_change(thread, binding)) return false;
    *old = (earlier_value){binding->value, binding->since, binding->earlier};
    binding->earlier = old;
    for (int kept = 1; old->earlier && kept < EARLIER_LIMIT; kept++)
        old = old->earlier;
    old->earlier = NULL;
    store(binding, value, sy_world_newest(thread) + 1);
    end_validity(thread, binding);
    sy_world_advance(thread);
    return true;
}

static void drop_replaced(const sy_binding *binding, sy_world_test *has_live_world,
                          const void *data) {
    sy_age until = binding->since;
    for (earlier_value *old = binding->earlier; old; until = old->since, old = old->earlier)
        if (!until || !has_live_world(data, old->earlier ? old->since : 0, until - 1))
            old->value = SY_NO_VALUE;
}

void sy_bindings_drop_replaced(const sy_engine *engine, sy_world_test *has_live_world,
                               const void *data) {
    for (uint32_t i = 0; i < engine->objects->module_count; i++) {
        const sy_module *module = engine->objects->modules[i];
        uint32_t cursor = 0;
        for (const sy_binding *binding; (binding = sy_module_next(module, &cursor));)
            drop_replaced(binding, has_live_world, data);
    }
}

static bool redefine_constant(sy_thread *thread, sy_binding *binding, sy_any value) {
    if (sy_any_identical(binding->value, value)) return true;
    if (binding->value.type != value.type || sy_any_is_type(value) ||
        binding->module == thread->engine->base)
        return refuse(thread, "invalid redefinition of constant", binding, "");
    return supersede(thread, binding, value);
}

bool sy_binding_is_stale(const sy_thread *thread, const sy_binding *binding) {
    return binding->owner == binding && sy_load_is_stale(thread, binding->origin);
}

bool sy_binding_claim(sy_thread *thread, sy_binding *binding) {
    const sy_load *load = sy_load_current(thread);
    if (!load || binding->origin == load) return true;
    if (!prepare_change(thread, binding)) return false;
    binding->origin = load;
    return true;
}

bool sy_binding_clear(sy_thread *thread, sy_binding *binding) {
    if (!supersede(thread, binding, SY_NO_VALUE)) return false;
    binding->is_constant = false;
    binding->declared = NULL;
    binding->origin = NULL;
    return true;
}

/* Whether a type is made from one of the module's own, and is more than a tuple or a bare name. */
static bool suits_alias(const sy_thread *thread, const sy_type *type, const sy_module *module) {
    const sy_type *body = sy_types_unwrap(type);
    if (body->form == SY_FORM_UNION) {
        for (uint32_t i = 0; i < body->join.count; i++) {
            const sy_type *member = sy_types_unwrap(body->join.members[i]);
            if (member->form == SY_FORM_DATA && member->data.family->module == module) return true;
        }
    }
    return body->form == SY_FORM_DATA && body->data.family->module == module &&
           body->data.family != thread->known->tuple_family && type != body->data.family->wrapper;
}

static bool note_alias(sy_thread *thread, sy_binding *binding, sy_any value) {
    struct sy_objects *objects = thread->engine->objects;
    if (!sy_any_is_type(value) || !suits_alias(thread, value.as_type, binding->module)) return true;
    for (uint32_t i = 0; binding->since && i < objects->alias_count; i++)
        if (objects->aliases[i] == binding) return true;
    if (!sy_heap_reserve(thread, &objects->aliases, objects->alias_count, &objects->alias_capacity,
                         sizeof *objects->aliases))
        return false;
    objects->aliases[objects->alias_count++] = binding;
    return true;
}

void sy_binding_initialize(sy_binding *binding, sy_any value) {
    store(binding, value, 0);
    binding->is_constant = true;
    binding->owner = binding;
}

static bool replace(sy_thread *thread, sy_binding *binding, sy_any value) {
    if (!note_alias(thread, binding, value) || !supersede(thread, binding, value)) return false;
    binding->is_constant = true;
    binding->declared = NULL;
    binding->owner = binding;
    return true;
}

bool sy_binding_replace(sy_thread *thread, sy_binding *binding, sy_any value) {
    sy_thread_lock(thread);
    bool done = may_own(thread, binding) && replace(thread, binding, value);
    sy_thread_unlock(thread);
    return done;
}

static bool define(sy_thread *thread, sy_binding *binding, sy_any value) {
    if (!may_own(thread, binding)) return false;
    bool is_stale = sy_binding_is_stale(thread, binding);
    if (!sy_binding_claim(thread, binding)) return false;
    if (is_stale && !(binding->is_constant && sy_any_identical(binding->value, value)))
        return replace(thread, binding, value);
    if (binding->is_constant) return redefine_constant(thread, binding, value);
    if (binding->value.type)
        return refuse(thread, "cannot declare", binding, " constant; it already has a value");
    if (binding->earlier) return replace(thread, binding, value);
    if (!prepare_change(thread, binding) || !note_alias(thread, binding, value)) return false;
    sy_binding_initialize(binding, value);
    announce(thread, binding);
    return true;
}

bool sy_binding_define(sy_thread *thread, sy_binding *binding, sy_any value) {
    sy_thread_lock(thread);
    bool done = define(thread, binding, value);
    sy_thread_unlock(thread);
    return done;
}

/* Lets a reload treat a variable as new. One that keeps its declared type keeps its value, too. */
static bool renew(sy_thread *thread, sy_binding *binding, const sy_type *type) {
    bool differs = binding->is_constant || binding->declared != type;
    return (!differs || !sy_binding_is_stale(thread, binding) ||
            sy_binding_clear(thread, binding)) &&
           sy_binding_claim(thread, binding);
}

static bool declare(sy_thread *thread, sy_binding *binding, const sy_type *type) {
    if (!type && binding->owner) return true;
    if (!may_own(thread, binding) || !renew(thread, binding, type)) return false;
    if (type && type == binding->declared) return true;
    if (type && (binding->declared || binding->value.type)) {
        if (!binding->declared && type == thread->known->any) return true;
        return refuse(thread, "cannot set type for global", binding,
                      ". It already has a value or is already set to a different type.");
    }
    if (!prepare_change(thread, binding)) return false;
    binding->declared = type;
    binding->owner = binding;
    announce(thread, binding);
    return true;
}

bool sy_binding_declare(sy_thread *thread, sy_binding *binding, const sy_type *type) {
    sy_thread_lock(thread);
    bool done = declare(thread, binding, type);
    sy_thread_unlock(thread);
    return done;
}

bool sy_binding_import(sy_thread *thread, sy_binding *binding, sy_binding *owner, bool may_extend) {
    sy_thread_lock(thread);
    const sy_binding *expected = binding->validity ? sy_binding_peek(thread, binding) : owner;
    bool done = expected && prepare_change(thread, binding);
    if (done) {
        binding->is_imported |= may_extend;
        binding->owner = owner;
        if (expected != owner) announce(thread, binding);
    }
    sy_thread_unlock(thread);
    return done;
}

/* Assigning */

static bool assign(sy_thread *thread, sy_binding *binding, sy_any value) {
    if (!may_own(thread, binding) || !declare(thread, binding, NULL)) return false;
    if (binding->is_constant) return redefine_constant(thread, binding, value);
    store(binding, value, 0);
    return true;
}

static sy_any convert_to(sy_thread *thread, const sy_type *type, sy_any value) {
    sy_any fits = sy_any_isa(thread, value, type);
    if (!fits.type || fits.bits) return fits.type ? value : fits;
    sy_any call[] = {sy_base_get(thread, "convert"), sy_any_from_type(thread, type), value};
    value = call[0].type ? sy_hooks_of(thread)->call(thread, call, 3) : SY_NO_VALUE;
    return value.type && sy_any_check(thread, "typeassert", value, type) ? value : SY_NO_VALUE;
}

/* So that a reload which fails leaves a variable as it was. */
static bool prepare_assignment(sy_thread *thread, sy_binding *binding) {
    if (sy_binding_is_stale(thread, binding)) return renew(thread, binding, NULL);
    if (binding->origin == thread->load) return true;
    void **saved = sy_address_map_place(thread, &thread->load->assigned, binding);
    if (!saved || (!*saved && !prepare_change(thread, binding))) return false;
    *saved = binding;
    return true;
}

bool sy_binding_set(sy_thread *thread, sy_binding *binding, sy_any value) {
    if (sy_is_reloading(thread) && binding->owner == binding &&
        !prepare_assignment(thread, binding))
        return false;
    const sy_type *declared = binding->declared;
    if (declared) value = convert_to(thread, declared, value);
    if (!value.type) return false;
    if (__atomic_load_n(&binding->value.type, __ATOMIC_ACQUIRE) == value.type &&
        !sy_binding_may_tear(thread, binding) && !binding->is_constant) {
        __atomic_store_n(&binding->value.bits, value.bits, __ATOMIC_RELEASE);
        return true;
    }
    sy_thread_lock(thread);
    bool done = assign(thread, binding, value);
    sy_thread_unlock(thread);
    return done;
}
