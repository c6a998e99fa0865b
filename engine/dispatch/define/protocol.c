/*
 * Protocols. The type system records who implements them, and from which world on;
 * this file advances the world and ends what relied on the old answers.
 */
#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/cache/state.h"
#include "engine/dispatch/define/define.h"
#include "engine/object/family.h"
#include "engine/object/text.h"
#include "engine/object/world.h"

/* An `@implements`, with the era that it opens and the one that would undo it. */
typedef struct {
    const sy_type *type;
    sy_era opened, undone;
} implementation;

static void open_era(sy_thread *thread, sy_era *era, const sy_type *cause) {
    const sy_engine *engine = thread->engine;
    sy_age last = sy_world_newest(thread);
    engine->caches->cause = (sy_cause){SY_CAUSE_IMPLEMENTATION, NULL, cause};
    sy_validity_end(thread, &engine->tables->era->validity, last);
    sy_validity_start(&era->validity, SY_FACT_OTHER);
    era->validity.first = last + 1;
    era->earlier = engine->tables->era;
    engine->tables->era = era;
    sy_lookups_recheck(thread, &engine->tables->protocol_users, NULL, last + 1);
    engine->caches->cause = (sy_cause){SY_CAUSE_BINDING, NULL, NULL};
}

static void undo(sy_thread *thread, void *data) {
    implementation *made = data;
    sy_types_retract(sy_thread_query(thread), made->opened.validity.first);
    open_era(thread, &made->undone, made->type);
}

static bool check_protocols(sy_thread *thread, const sy_type *const *types, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (types[i]->form == SY_FORM_DATA && types[i]->data.family->flags & SY_FAMILY_PROTOCOL)
            continue;
        sy_text text = {.thread = thread};
        sy_text_type(&text, types[i]);
        sy_text_add(&text, " is not a protocol");
        sy_throw_text(&text, "ArgumentError");
        return false;
    }
    return true;
}

static bool record(sy_thread *thread, const sy_type *type, const sy_type *const *protocols,
                   uint32_t count, sy_age since) {
    sy_query *query = sy_thread_query(thread);
    for (uint32_t i = 0; i < count; i++)
        if (!sy_types_implement(query, type, protocols[i], since)) {
            sy_throw_fault(thread);
            return false;
        }
    return true;
}

/* Saying so again, as a reload does, must end nothing. */
static bool has_implemented(sy_thread *thread, const sy_type *type, const sy_type *const *protocols,
                            uint32_t count) {
    sy_query *query = sy_thread_query(thread);
    query->world = sy_world_newest(thread);
    for (uint32_t i = 0; i < count; i++)
        if (!sy_types_subtype(query, type, protocols[i])) return false;
    return true;
}

bool sy_protocol_implement(sy_thread *thread, const sy_type *type, const sy_type *const *protocols,
                           uint32_t count) {
    if (!check_protocols(thread, protocols, count)) return false;
    implementation *made = sy_heap_allocate(thread, sizeof *made);
    if (!made) return false;
    made->type = type;
    sy_thread_lock(thread);
    sy_age world = sy_world_newest(thread) + 1;
    bool is_news = !has_implemented(thread, type, protocols, count);
    bool recorded = record(thread, type, protocols, count, world) &&
                    (!is_news || sy_transaction_on_failure(thread, undo, made));
    if (recorded && is_news) {
        open_era(thread, &made->opened, type);
        sy_world_advance(thread);
    } else {
        sy_types_retract(sy_thread_query(thread), world);
    }
    sy_thread_unlock(thread);
    return recorded;
}

const sy_type *sy_protocol_define(sy_thread *thread, sy_module *module, const sy_symbol *name,
                                  const sy_type *const *supers, uint32_t count) {
    if (!check_protocols(thread, supers, count)) return NULL;
    sy_family *family =
        sy_family_declare(thread, module, name, SY_FAMILY_ABSTRACT | SY_FAMILY_PROTOCOL, NULL, 0);
    if (!family || !record(thread, family->wrapper, supers, count, SY_FIRST_WORLD)) return NULL;
    const sy_type *bound = sy_family_bind(thread, family);
    for (uint32_t i = 0; bound && i < count; i++)
        if (!sy_types_subtype(sy_thread_query(thread), bound, supers[i])) {
            sy_throw_message(thread, "ErrorException", "invalid redefinition of protocol %s",
                             name->text);
            return NULL;
        }
    return bound;
}
