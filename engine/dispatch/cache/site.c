/*
 * Calls through sites, and what happens when they miss.
 *
 * A site gives each tuple of argument types one entry. A call from a newer world
 * takes the entry over; one from an older world uses the shared table instead, so
 * that threads in different worlds do not take turns at the lock.
 */
#include "engine/dispatch/cache/site.h"

#include "engine/dispatch/cache/lookup.h"
#include "engine/dispatch/cache/policy.h"
#include "engine/dispatch/cache/state.h"
#include "engine/dispatch/rule/method_error.h"
#include "engine/object/builtin.h"

/* Entries of a megamorphic site's own table. Further calls go to the shared one. */
enum { SITE_TABLE_LIMIT = 4 * SY_SEEN_LIMIT };

sy_cache_state sy_call_site_state(const sy_call_site *site) {
    if (site->many.table && !site->is_hosts) return SY_CACHE_MEGAMORPHIC;
    uint32_t count =
        site->is_hosts ? site->seen_count : (uint32_t)(!!site->few[0] + !!site->few[1]);
    if (count > SY_POLYMORPHIC_LIMIT) return SY_CACHE_MEGAMORPHIC;
    return count > 1 ? SY_CACHE_POLYMORPHIC : count ? SY_CACHE_MONOMORPHIC : SY_CACHE_EMPTY;
}

static bool note_seen(sy_thread *thread, sy_call_site *site, const sy_type *signature) {
    if (site->seen_count == SY_SEEN_LIMIT) return true;
    for (uint32_t i = 0; i < site->seen_count; i++)
        if (site->seen[i] == signature) return true;
    if (!sy_heap_reserve(thread, &site->seen, site->seen_count, &site->seen_capacity,
                         sizeof signature))
        return false;
    site->seen[site->seen_count++] = signature;
    return true;
}

static bool become_megamorphic(sy_thread *thread, sy_call_site *site) {
    sy_cache many = {0};
    for (uint32_t i = 0; i < SY_POLYMORPHIC_LIMIT; i++)
        if (!sy_cache_add(thread, &many, site->few[i])) return false;
    site->many.table = many.table;
    site->first = NULL;
    for (uint32_t i = 0; i < SY_POLYMORPHIC_LIMIT; i++)
        site->few[i] = NULL;
    return true;
}

/* The first of the few entries that is empty or has these keys, or else their number. */
static uint32_t place_among_few(const sy_call_site *site, const sy_any *arguments, uint32_t count) {
    uint32_t place = 0;
    for (; place < SY_POLYMORPHIC_LIMIT; place++) {
        const sy_cache_entry *entry = site->few[place];
        if (!entry || sy_cache_entry_fits(entry, arguments, count)) break;
    }
    return place;
}

static bool would_keep(const sy_call_site *site, const sy_specialization *specialization,
                       const sy_any *arguments, uint32_t count) {
    const sy_cache_table *table = site->many.table;
    if (table) return table->used < SITE_TABLE_LIMIT;
    uint32_t place = place_among_few(site, arguments, count);
    const sy_cache_entry *entry = place < SY_POLYMORPHIC_LIMIT ? site->few[place] : NULL;
    if (!entry) return true;
    const sy_specialization *held = entry->specialization;
    return sy_validity_last(&held->validity) <= sy_validity_last(&specialization->validity);
}

static bool keep_in_site(sy_thread *thread, sy_call_site *site, const sy_cache_entry *entry,
                         const sy_any *arguments, uint32_t count) {
    const sy_specialization *specialization = entry->specialization;
    if (!note_seen(thread, site, specialization->signature)) return false;
    if (!would_keep(site, specialization, arguments, count)) return true;
    if (site->is_hosts) {
        if (site->seen_count > 1 || thread->engine->settings.inspect)
            site->first = NULL;
        else if (!sy_validity_has_ended(&specialization->validity))
            site->first = entry;
    } else if (!site->many.table) {
        uint32_t place = place_among_few(site, arguments, count);
        if (place < SY_POLYMORPHIC_LIMIT) {
            site->few[place] = entry;
            if (!thread->engine->settings.inspect) site->first = site->few[0];
            return true;
        }
        if (!become_megamorphic(thread, site)) return false;
    }
    return sy_cache_add(thread, &site->many, entry);
}

const sy_type *sy_signature_of_call(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    const sy_type *few[8];
    const sy_type **types =
        count <= sizeof few / sizeof *few ? few : sy_heap_allocate(thread, count * sizeof *types);
    if (!types) return NULL;
    for (uint32_t i = 0; i < count; i++) {
        types[i] = sy_any_dispatch_type(thread, arguments[i]);
        if (!types[i]) return NULL;
    }
    const sy_type *signature = sy_types_tuple(sy_thread_query(thread), types, count);
    if (!signature) sy_throw_fault(thread);
    return signature;
}

/* What a call runs, now in the caches too. Throws MethodError if there is nothing. */
static sy_specialization *resolve_miss(sy_thread *thread, sy_call_site *site,
                                       const sy_any *arguments, uint32_t count) {
    thread->engine->counters.misses++;
    if (site && thread->engine->settings.inspect) site->misses++;
    const sy_type *signature = sy_signature_of_call(thread, arguments, count);
    bool is_kept;
    sy_lookup *lookup = signature ? sy_lookup_call(thread, signature, NULL, &is_kept) : NULL;
    if (!lookup) return NULL;
    if (!lookup->match_count) {
        sy_throw_method_error(thread, sy_failure_of(lookup), sy_call_of(thread, arguments, count));
        return NULL;
    }
    if (!is_kept) return sy_specialization_make(thread, lookup);
    sy_specialization *found = sy_specialization_obtain(thread, lookup);
    if (!found) return NULL;
    const sy_cache_entry *entry = sy_cache_entry_obtain(thread, found, arguments, count);
    bool cached = entry && sy_cache_add(thread, &thread->engine->caches->cache, entry) &&
                  (!site || keep_in_site(thread, site, entry, arguments, count));
    return cached ? found : NULL;
}

static inline sy_any hit(sy_thread *thread, sy_call_site *site, sy_specialization *found,
                         const sy_any *arguments, uint32_t count) {
    thread->hits++;
    if (__builtin_expect(__atomic_load_n(&thread->engine->settings.inspect, __ATOMIC_RELAXED), 0) &&
        site)
        atomic_store_explicit(&site->hits, /* a locked addition would cost more than the call */
                              atomic_load_explicit(&site->hits, memory_order_relaxed) + 1,
                              memory_order_relaxed);
    return sy_specialization_call(thread, found, arguments, count);
}

/* A host's site gets the best code at once. Caches that led to `found` then lead to that. */
static sy_specialization *compile_for_host(sy_thread *thread, sy_specialization *found) {
    sy_specialization *made = NULL;
    if (sy_policy_may_compile_at_once(thread, found->match->method) &&
        !sy_hooks_of(thread)->compiler.specialize(thread, found->lookup, SY_TIER_FINAL, &made))
        return NULL;
    return made ? made : found;
}

__attribute__((noinline)) static sy_any miss(sy_thread *thread, sy_call_site *site,
                                             const sy_any *arguments, uint32_t count) {
    sy_heap_catch_up(thread);
    uint64_t depth = sy_trail_enter(thread, SY_ACTIVITY_MISS);
    sy_thread_lock(thread);
    sy_specialization *found = resolve_miss(thread, site, arguments, count);
    sy_thread_unlock(thread);
    sy_trail_leave(&thread->trail, depth);
    if (found && site && site->is_hosts) found = compile_for_host(thread, found);
    return found ? sy_specialization_call(thread, found, arguments, count) : SY_NO_VALUE;
}

/* For a call that has no site, or that its site does not answer. */
__attribute__((noinline)) static sy_any call_shared(sy_thread *thread, sy_call_site *site,
                                                    const sy_any *arguments, uint32_t count) {
    const sy_builtin *builtin = sy_builtin_of(thread, arguments[0]);
    if (builtin) return sy_builtin_call(thread, builtin, arguments + 1, count - 1);
    sy_specialization *found =
        sy_cache_probe(&thread->engine->caches->cache, thread, arguments, count);
    if (!found || (site && would_keep(site, found, arguments, count)))
        return miss(thread, site, arguments, count);
    return hit(thread, site, found, arguments, count);
}

__attribute__((noinline)) static sy_any call_past_first(sy_thread *thread, sy_call_site *site,
                                                        const sy_any *arguments, uint32_t count) {
    sy_specialization *found = sy_cache_probe(&site->many, thread, arguments, count);
    for (uint32_t i = 0; !found && i < SY_POLYMORPHIC_LIMIT; i++) {
        const sy_cache_entry *entry = atomic_load_explicit(&site->few[i], memory_order_acquire);
        if (!entry) break;
        found = sy_cache_entry_answer(entry, thread, arguments, count);
    }
    return found ? hit(thread, site, found, arguments, count)
                 : call_shared(thread, site, arguments, count);
}

__attribute__((noinline)) static sy_any call_sampled(sy_thread *thread, sy_call_site *site,
                                                     const sy_any *arguments, uint32_t count) {
    thread->sample_countdown = SY_SAMPLE_PERIOD - 1;
    if (site->owner) sy_hooks_of(thread)->compiler.site_sampled(thread, site);
    return call_past_first(thread, site, arguments, count);
}

sy_any sy_call_through(sy_thread *thread, sy_call_site *site, const sy_any *arguments,
                       uint32_t count) {
    if (__builtin_expect(--thread->sample_countdown < 0, 0))
        return call_sampled(thread, site, arguments, count);
    const sy_cache_entry *entry = atomic_load_explicit(&site->first, memory_order_acquire);
    sy_specialization *found =
        entry ? sy_cache_entry_answer(entry, thread, arguments, count) : NULL;
    if (!found) return call_past_first(thread, site, arguments, count);
    thread->hits++;
    return sy_specialization_call(thread, found, arguments, count);
}

sy_any sy_call_any(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    return sy_thread_check_stack(thread) ? call_shared(thread, NULL, arguments, count)
                                         : SY_NO_VALUE;
}
