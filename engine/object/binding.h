/* What only the runtime and the prelude's loader do with bindings. */
#ifndef SY_OBJECT_BINDING_H
#define SY_OBJECT_BINDING_H

#include "engine/object/module.h"

/* Makes an unresolved binding a constant that has always been there. Needs the lock. */
void sy_binding_initialize(sy_binding *binding, sy_any value);
/* `global name`, or `global name::type` unless `type` is NULL. */
bool sy_binding_declare(sy_thread *thread, sy_binding *binding, const sy_type *type);
/* Makes the binding stand for `owner`. It must be unresolved, or stand for `owner` already. */
bool sy_binding_import(sy_thread *thread, sy_binding *binding, sy_binding *owner, bool may_extend);
/* sy_binding_define(), whatever the name meant before. Earlier worlds keep that meaning. */
bool sy_binding_replace(sy_thread *thread, sy_binding *binding, sy_any value);

/* These three serve a reload, which holds the lock: see load.h. */
bool sy_binding_is_stale(const sy_thread *thread, const sy_binding *binding);
/* Makes it the thread's load's, as it is. */
bool sy_binding_claim(sy_thread *thread, sy_binding *binding);
/* Makes an owner undefined from the next world on. */
bool sy_binding_clear(sy_thread *thread, sy_binding *binding);

/* Drops each replaced value that no live world knows. Needs the lock. */
typedef bool sy_world_test(const void *data, sy_age first, sy_age last);
void sy_bindings_drop_replaced(const sy_engine *engine, sy_world_test *has_live_world,
                               const void *data);

/* An owner's value in the thread's world; no value, and no exception, if it is undefined. */
sy_any sy_binding_read(sy_thread *thread, const sy_binding *owner);
/* The same without the lock. It gives no value, too, where only the lock could tell. */
static inline sy_any sy_binding_glance(const sy_thread *thread, const sy_binding *owner) {
    uint32_t version = owner->version;
    sy_any value = {__atomic_load_n(&owner->value.type, __ATOMIC_ACQUIRE),
                    .bits = __atomic_load_n(&owner->value.bits, __ATOMIC_ACQUIRE)};
    bool is_sound = thread->world >= owner->since && version % 2 == 0 && version == owner->version;
    return is_sound ? value : SY_NO_VALUE;
}
/* Whether a thread of the pool may change its type, so that every write must take the lock. */
bool sy_binding_may_tear(const sy_thread *thread, const sy_binding *owner);
/* Whether a read would succeed, as a Bool. */
sy_any sy_binding_is_defined(sy_thread *thread, sy_binding *binding);

#endif
