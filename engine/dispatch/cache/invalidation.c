/* Counts and logs the specializations that end. */
#include "engine/dispatch/cache/invalidation.h"

#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/cache/state.h"

/* Without memory for it, the entry is left out. */
static void log_invalidation(sy_thread *thread, const sy_specialization *specialization) {
    sy_caches *caches = thread->engine->caches;
    sy_quiet quiet = sy_quiet_begin(thread);
    if (sy_heap_reserve(thread, &caches->log, caches->log_count, &caches->log_capacity,
                        sizeof *caches->log))
        caches->log[caches->log_count++] = (sy_invalidation){
            caches->cause, sy_validity_last(&specialization->validity) + 1, specialization};
    sy_quiet_end(thread, quiet);
}

void sy_specialization_ended(sy_thread *thread, sy_specialization *specialization) {
    sy_specialization_uncount(specialization);
    if (!specialization->compiled) return;
    thread->engine->counters.invalidations++;
    if (thread->engine->settings.inspect) log_invalidation(thread, specialization);
}

const sy_invalidation *sy_invalidations(const sy_engine *engine, uint32_t *count) {
    *count = engine->caches->log_count;
    return engine->caches->log;
}
