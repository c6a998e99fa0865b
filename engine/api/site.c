/*
 * Calls from the host, with and without a site.
 *
 * A call that its site's table answers takes the quick way, on which the only function that is
 * called is the specialization. A site that has seen only one list of numbers has a shortcut for
 * their kinds, which spares the table too.
 */
#include "engine/api/boundary.h"

#include "engine/dispatch/cache/site.h"

enum { KEYWORD_LEAD = 2, FEW_ARGUMENTS = 8, MOST_KEYWORDS = 1024 };

/* Never changes. */
typedef struct {
    const sy_cache_entry *entry;
    size_t count;
    const sy_type *result_type; /* a number's, or Union{} */
    uint32_t result_kind;
    struct {
        uint32_t kind;
        const sy_type *type;
        uint64_t mask;
    } arguments[FEW_ARGUMENTS];
} shortcut;

struct sy_site {
    uint64_t quick_id; /* its engine's, or none's if every call must take the general way */
    _Atomic(const shortcut *) shortcut;
    uint64_t callee_hash;
    const struct sy_host *host;
    sy_any callee;
    sy_call_site cache;

    sy_engine *engine;
    sy_handle *handle;
    uint32_t keyword_count;
    const sy_type *keyword_names;           /* the first parameter of a NamedTuple */
    _Atomic(const sy_type *) keywords_type; /* of a recent call */
};

_Static_assert((int)SY_SITE_MEGAMORPHIC == (int)SY_CACHE_MEGAMORPHIC, "the states correspond");

static const sy_type *import_keyword_names(sy_thread *thread, const char *const *keywords,
                                           uint32_t count) {
    sy_any *names = sy_heap_allocate(thread, count * sizeof *names);
    if (!names) return NULL;
    for (uint32_t i = 0; i < count; i++) {
        const sy_symbol *name = sy_api_import_name(thread, keywords[i]);
        if (!name) return NULL;
        for (uint32_t j = 0; j < i; j++)
            if (!sy_api_require(thread, names[j].symbol != name, "a keyword is named twice"))
                return NULL;
        names[i] = sy_any_symbol(thread, name);
    }
    sy_any tuple = sy_any_tuple(thread, names, count);
    return tuple.type ? sy_any_to_parameter(thread, tuple) : NULL;
}

static bool open_site(sy_thread *thread, sy_any callee, const char *const *keywords, size_t count,
                      sy_site **result) {
    if (!callee.type || !sy_api_require(thread, result, "there is no place for the site") ||
        !sy_api_require(thread, keywords || !count, "the list of keywords is NULL") ||
        !sy_api_require(thread, count <= MOST_KEYWORDS, "there are too many keywords"))
        return false;
    sy_site *site = sy_heap_allocate(thread, sizeof *site);
    if (!site) return false;
    site->engine = thread->engine;
    site->quick_id = count || thread->engine->settings.inspect ? UINT64_MAX : thread->engine->id;
    site->callee_hash = sy_address_mix(0, sy_any_key(callee));
    site->host = thread->engine->host;
    site->callee = callee;
    site->cache.is_hosts = true;
    site->keyword_count = (uint32_t)count;
    if (count) {
        site->keyword_names = import_keyword_names(thread, keywords, site->keyword_count);
        if (!site->keyword_names) return false;
    }
    site->handle = sy_handle_keep(thread, site);
    if (site->handle) *result = site;
    return site->handle;
}

sy_status sy_site_open(sy_engine *engine, sy_value function, const char *const *keywords,
                       size_t keyword_count, sy_site **site) {
    if (site) *site = NULL;
    SY_API_ENTER(thread, engine);
    sy_any callee = sy_api_import(thread, function);
    return sy_api_leave(thread, open_site(thread, callee, keywords, keyword_count, site));
}

void sy_site_close(sy_site *site) {
    if (site) sy_handle_close(site->engine, site->handle);
}

sy_status sy_site_inspect(sy_site *site, sy_site_state *state) {
    if (!site) return SY_ERROR_ARGUMENT;
    SY_API_ENTER(thread, site->engine);
    if (!sy_api_require(thread, state, "there is no place for the state"))
        return sy_api_leave(thread, false);
    *state = (sy_site_state)sy_call_site_state(&site->cache);
    return sy_api_leave(thread, true);
}

/* The general path */

static bool has_field_types_of(const sy_type *type, const sy_any *values, uint32_t count) {
    for (uint32_t i = 0; type && i < count; i++)
        if (type->layout->fields[i].type != values[i].type) return false;
    return type;
}

static sy_any gather_keywords(sy_thread *thread, sy_site *site, const sy_any *values) {
    const sy_type *type = site->keywords_type;
    if (!has_field_types_of(type, values, site->keyword_count)) {
        sy_any tuple = sy_any_tuple(thread, values, site->keyword_count);
        if (!tuple.type) return SY_NO_VALUE;
        const sy_type *parameters[] = {site->keyword_names, tuple.type};
        type = sy_types_apply(sy_thread_query(thread), thread->known->named_tuple, parameters, 2);
        if (!type) return sy_throw_fault(thread);
        if (!sy_layout_of(thread, type)) return SY_NO_VALUE;
        site->keywords_type = type;
    }
    return sy_any_new(thread, type, values, site->keyword_count);
}

/* The values after room for the keywords and the callee: in `few` if they fit. */
static sy_any *import_arguments(sy_thread *thread, const sy_value *arguments, size_t count,
                                sy_any *few) {
    if (count > FEW_ARGUMENTS || !arguments)
        return sy_api_import_all(thread, arguments, count, KEYWORD_LEAD + 1);
    for (size_t i = 0; i < count; i++) {
        few[KEYWORD_LEAD + 1 + i] = sy_api_import(thread, arguments[i]);
        if (!few[KEYWORD_LEAD + 1 + i].type) return NULL;
    }
    return few;
}

/* Has the shortcut lead to the cache's only entry, if this call went there with numbers only. */
static bool renew_shortcut(sy_thread *thread, sy_site *site, const sy_any *call, uint32_t count,
                           const sy_type *result_type) {
    const sy_cache_entry *entry = atomic_load_explicit(&site->cache.first, memory_order_acquire);
    const shortcut *old = atomic_load_explicit(&site->shortcut, memory_order_acquire);
    if (old && !entry) site->shortcut = NULL;
    if (!entry || (old && old->entry == entry) || count > 1 + FEW_ARGUMENTS ||
        !sy_cache_entry_fits(entry, call, count))
        return true;
    shortcut model = {entry, count - 1, .result_kind = sy_api_number_kind(site->host, result_type)};
    model.result_type = model.result_kind ? result_type : thread->known->bottom;
    for (uint32_t i = 1; i < count; i++) {
        sy_value_kind kind = sy_api_number_kind(site->host, call[i].type);
        if (kind == SY_VALUE_NONE) return true;
        model.arguments[i - 1].kind = kind;
        model.arguments[i - 1].type = call[i].type;
        model.arguments[i - 1].mask = site->host->kinds[kind].mask;
    }
    shortcut *made = sy_heap_allocate(thread, sizeof *made);
    if (!made) return false;
    *made = model;
    atomic_store_explicit(&site->shortcut, made, memory_order_release);
    return true;
}

static sy_any call_site(sy_thread *thread, sy_site *site, const sy_value *arguments, size_t count) {
    sy_any few[KEYWORD_LEAD + 1 + FEW_ARGUMENTS];
    sy_any *call = import_arguments(thread, arguments, count, few);
    if (!call || !sy_api_require(thread, count >= site->keyword_count, "a keyword has no value"))
        return SY_NO_VALUE;
    call[KEYWORD_LEAD] = site->callee;
    uint32_t positional = 1 + (uint32_t)count - site->keyword_count;
    if (!site->keyword_count) {
        sy_any answer =
            sy_call_through_inline(thread, &site->cache, call + KEYWORD_LEAD, positional);
        return !answer.type ||
                       renew_shortcut(thread, site, call + KEYWORD_LEAD, positional, answer.type)
                   ? answer
                   : SY_NO_VALUE;
    }
    call[0] = thread->engine->core.keyword_call;
    call[1] = gather_keywords(thread, site, call + KEYWORD_LEAD + positional);
    if (!call[1].type) return SY_NO_VALUE;
    return sy_call_through_inline(thread, &site->cache, call, KEYWORD_LEAD + positional);
}

/* `result` may be one of the arguments, so it is cleared only afterwards. */
static __attribute__((noinline)) sy_status finish_call(sy_thread *thread, sy_any answer,
                                                       sy_value *result) {
    sy_api_clear(result);
    return sy_api_return(thread, answer, result);
}

static __attribute__((noinline)) sy_status call_generally(sy_site *site, const sy_value *arguments,
                                                          size_t count, sy_value *result) {
    sy_thread *thread = NULL;
    sy_status status =
        site ? sy_api_enter(site->engine, SY_FRAME_TOP(), &thread) : SY_ERROR_ARGUMENT;
    if (status == SY_OK)
        return finish_call(thread, call_site(thread, site, arguments, count), result);
    sy_api_clear(result);
    return status;
}

sy_status sy_value_call(sy_engine *engine, sy_value function, const sy_value *arguments,
                        size_t count, sy_value *result) {
    SY_USUAL_FLOAT_MODES();
    sy_thread *thread = NULL;
    sy_status status = sy_api_enter(engine, SY_FRAME_TOP(), &thread);
    if (status != SY_OK) {
        sy_api_clear(result);
        return status;
    }
    sy_any few[KEYWORD_LEAD + 1 + FEW_ARGUMENTS], answer = SY_NO_VALUE;
    sy_any callee = sy_api_import(thread, function);
    sy_any *call = callee.type ? import_arguments(thread, arguments, count, few) : NULL;
    if (call) {
        call[KEYWORD_LEAD] = callee;
        answer = sy_call_any(thread, call + KEYWORD_LEAD, 1 + (uint32_t)count);
    }
    return finish_call(thread, answer, result);
}

/* The quick way */

static __attribute__((noinline)) sy_status call_inside(sy_thread *thread, sy_site *site,
                                                       const sy_value *arguments, size_t count,
                                                       sy_value *result) {
    return finish_call(thread, call_site(thread, site, arguments, count), result);
}

static __attribute__((noinline)) sy_status give_generally(sy_thread *thread, sy_any answer,
                                                          sy_value *result) {
    if (!answer.type || !sy_api_export(thread, answer, result))
        return finish_call(thread, SY_NO_VALUE, result);
    sy_thread_leave_quickly(thread);
    return SY_OK;
}

static __attribute__((noinline)) sy_specialization *
probe_further(const sy_site *site, const sy_thread *thread, const sy_any *call, uint32_t count) {
    return sy_cache_probe(&site->cache.many, thread, call, count);
}

/* sy_cache_probe(), with the first slot in a straight line. */
static inline __attribute__((always_inline)) sy_specialization *
probe(const sy_site *site, const sy_thread *thread, const sy_any *call, uint32_t count) {
    const sy_cache_table *table =
        atomic_load_explicit(&site->cache.many.table, memory_order_acquire);
    if (SY_RARELY(!table)) return NULL;
    uint64_t hash = site->callee_hash;
    for (uint32_t i = 1; i < count; i++)
        hash = sy_address_mix(hash, (uintptr_t)call[i].type);
    sy_specialization *found =
        sy_cache_slot_answer(table, (uint32_t)(hash >> 32), thread, call, count);
    return SY_RARELY(!found) ? probe_further(site, thread, call, count) : found;
}

/* This and take_shortcut() are inlined for each common count, so that the loops are unrolled. */
static inline __attribute__((always_inline)) sy_status call_quickly(sy_site *site,
                                                                    const sy_value *arguments,
                                                                    size_t count,
                                                                    sy_value *result) {
    sy_thread *thread = sy_thread_enter_quickly(site->quick_id, SY_FRAME_TOP());
    if (SY_RARELY(!thread)) return call_generally(site, arguments, count, result);
    sy_any call[1 + FEW_ARGUMENTS];
    const struct sy_host *host = site->host;
    for (size_t i = 0; i < count; i++) {
        call[1 + i] = sy_api_import_quickly(host, arguments[i]);
        if (SY_RARELY(!call[1 + i].type))
            return call_inside(thread, site, arguments, count, result);
    }
    call[0] = site->callee;
    sy_specialization *found = probe(site, thread, call, 1 + (uint32_t)count);
    if (SY_RARELY(!found)) return call_inside(thread, site, arguments, count, result);

    thread->hits++;
    sy_any answer = sy_specialization_call(thread, found, call, 1 + (uint32_t)count);
    if (SY_RARELY(!answer.type)) return finish_call(thread, answer, result);
    sy_value_kind kind = sy_api_likely_kind(host, answer.type);
    if (SY_RARELY(host->kinds[kind].type != answer.type))
        return give_generally(thread, answer, result);
    *result = (sy_value){kind, 0, {answer.bits}};
    sy_thread_leave_quickly(thread);
    return SY_OK;
}

static __attribute__((noinline)) sy_status pass_shortcut(sy_thread *thread, sy_site *site,
                                                         const sy_value *arguments, size_t count,
                                                         sy_value *result) {
    sy_thread_leave_quickly(thread);
    return call_quickly(site, arguments, count, result);
}

static inline __attribute__((always_inline)) sy_status take_shortcut(sy_site *site,
                                                                     const sy_value *arguments,
                                                                     size_t count,
                                                                     sy_value *result) {
    sy_thread *thread = sy_thread_enter_quickly(site->quick_id, SY_FRAME_TOP());
    if (SY_RARELY(!thread)) return call_generally(site, arguments, count, result);
    const shortcut *known = atomic_load_explicit(&site->shortcut, memory_order_acquire);
    if (SY_RARELY(!known || known->count != count))
        return pass_shortcut(thread, site, arguments, count, result);
    sy_any call[1 + FEW_ARGUMENTS];
    for (size_t i = 0; i < count; i++) {
        if (SY_RARELY(arguments[i].kind != known->arguments[i].kind))
            return pass_shortcut(thread, site, arguments, count, result);
        call[1 + i].type = known->arguments[i].type;
        call[1 + i].bits = arguments[i].as.uint64 & known->arguments[i].mask;
    }
    sy_specialization *found =
        atomic_load_explicit(&known->entry->specialization, memory_order_acquire);
    if (SY_RARELY(!sy_validity_holds(&found->validity, thread->world)))
        return pass_shortcut(thread, site, arguments, count, result);

    call[0] = site->callee;
    thread->hits++;
    sy_any answer = sy_specialization_call(thread, found, call, 1 + (uint32_t)count);
    if (SY_RARELY(answer.type != known->result_type)) return give_generally(thread, answer, result);
    *result = (sy_value){known->result_kind, 0, {answer.bits}};
    sy_thread_leave_quickly(thread);
    return SY_OK;
}

static __attribute__((noinline)) sy_status call_with_count(sy_site *site, const sy_value *arguments,
                                                           size_t count, sy_value *result) {
    if (count > FEW_ARGUMENTS) return call_generally(site, arguments, count, result);
    if (atomic_load_explicit(&site->shortcut, memory_order_relaxed))
        return take_shortcut(site, arguments, count, result);
    return call_quickly(site, arguments, count, result);
}

static __attribute__((noinline)) sy_status call_with_values(sy_site *site,
                                                            const sy_value *arguments, size_t count,
                                                            sy_value *result) {
    return SY_RARELY(count == 2) ? call_quickly(site, arguments, 2, result)
                                 : call_quickly(site, arguments, 1, result);
}

sy_status sy_site_call(sy_site *site, const sy_value *arguments, size_t count, sy_value *result) {
    if (SY_RARELY(!site || !arguments || !result))
        return call_generally(site, arguments, count, result);
    if (SY_RARELY(count != 1 && count != 2)) return call_with_count(site, arguments, count, result);
    if (!atomic_load_explicit(&site->shortcut, memory_order_relaxed))
        return call_with_values(site, arguments, count, result);
    return count == 1 ? take_shortcut(site, arguments, 1, result)
                      : take_shortcut(site, arguments, 2, result);
}
