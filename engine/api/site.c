/*
 * Calls from the host, with and without a site.
 *
 * A site whose first call passed a few numbers gets a shortcut for their kinds. On it, the
 * only function that is called is the specialization. Other calls that the site's cache answers
 * take a way that is nearly as short.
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
        struct sy_kind_row row;
    } arguments[FEW_ARGUMENTS];
} shortcut;

struct sy_site {
    uint64_t engine_id;
    _Atomic(const shortcut *) shortcut;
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
    site->engine_id = thread->engine->id;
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

/* Has the shortcut lead to the cache's first entry, if this call went there with numbers only. */
static bool renew_shortcut(sy_thread *thread, sy_site *site, const sy_any *call, uint32_t count,
                           const sy_type *result_type) {
    const struct sy_host *host = thread->engine->host;
    const sy_cache_entry *entry = atomic_load_explicit(&site->cache.first, memory_order_acquire);
    const shortcut *old = atomic_load_explicit(&site->shortcut, memory_order_acquire);
    if (!entry || (old && old->entry == entry) || count > 1 + FEW_ARGUMENTS ||
        !sy_cache_entry_fits(entry, call, count))
        return true;
    shortcut *made = sy_heap_allocate(thread, sizeof *made);
    if (!made) return false;
    made->entry = entry;
    made->count = count - 1;
    made->result_kind = sy_api_number_kind(host, result_type);
    made->result_type = made->result_kind ? result_type : thread->known->bottom;
    for (uint32_t i = 1; i < count; i++) {
        sy_value_kind kind = sy_api_number_kind(host, call[i].type);
        made->arguments[i - 1].kind = kind;
        made->arguments[i - 1].row = host->kinds[kind];
        if (kind == SY_VALUE_NONE) made->count = SIZE_MAX; /* which no call matches */
    }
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

/* The shortcut */

static __attribute__((noinline)) sy_status call_inside(sy_thread *thread, sy_site *site,
                                                       const sy_value *arguments, size_t count,
                                                       sy_value *result) {
    return finish_call(thread, call_site(thread, site, arguments, count), result);
}

/* What the site's cache has for a call, unless its first entry should become a shortcut. */
static inline __attribute__((always_inline)) sy_specialization *
probe(const sy_site *site, const sy_thread *thread, const sy_any *call, uint32_t count) {
    const sy_cache_entry *first = atomic_load_explicit(&site->cache.first, memory_order_acquire);
    if (!first) return sy_cache_probe(&site->cache.many, thread, call, count);
    const shortcut *known = atomic_load_explicit(&site->shortcut, memory_order_acquire);
    if (SY_RARELY(!known || known->entry != first)) return NULL;
    for (uint32_t i = 0; i < SY_POLYMORPHIC_LIMIT; i++) {
        const sy_cache_entry *entry =
            atomic_load_explicit(&site->cache.few[i], memory_order_acquire);
        sy_specialization *found = entry ? sy_cache_entry_answer(entry, thread, call, count) : NULL;
        if (found) return found;
    }
    return NULL;
}

static inline __attribute__((always_inline)) sy_status call_cached(sy_thread *thread, sy_site *site,
                                                                   const sy_value *arguments,
                                                                   size_t count, sy_value *result) {
    sy_any call[1 + FEW_ARGUMENTS];
    call[0] = site->callee;
    for (size_t i = 0; i < count; i++) {
        call[1 + i] = sy_api_import_quickly(thread->engine, arguments[i]);
        if (SY_RARELY(!call[1 + i].type))
            return call_inside(thread, site, arguments, count, result);
    }
    sy_specialization *found = probe(site, thread, call, 1 + (uint32_t)count);
    if (SY_RARELY(!found || site->keyword_count || thread->engine->settings.inspect))
        return call_inside(thread, site, arguments, count, result);
    thread->hits++;
    sy_any answer = sy_specialization_call(thread, found, call, 1 + (uint32_t)count);
    sy_value_kind kind =
        answer.type ? sy_api_number_kind(thread->engine->host, answer.type) : SY_VALUE_NONE;
    if (SY_RARELY(kind == SY_VALUE_NONE)) return finish_call(thread, answer, result);
    *result = (sy_value){kind, 0, {answer.bits}};
    sy_thread_leave_quickly(thread);
    return SY_OK;
}

static __attribute__((noinline)) sy_status call_past_shortcut(sy_thread *thread, sy_site *site,
                                                              const sy_value *arguments,
                                                              size_t count, sy_value *result) {
    if (count == 1) return call_cached(thread, site, arguments, 1, result);
    return count == 2 ? call_cached(thread, site, arguments, 2, result)
                      : call_cached(thread, site, arguments, count, result);
}

/* NULL if the shortcut does not serve. Otherwise `call` is filled in. */
static inline sy_specialization *follow(const shortcut *known, const sy_thread *thread,
                                        const sy_value *arguments, size_t count, sy_any *call) {
    if (SY_RARELY(!known || known->count != count)) return NULL;
    for (size_t i = 0; i < count; i++) {
        if (SY_RARELY(arguments[i].kind != known->arguments[i].kind)) return NULL;
        call[1 + i].type = known->arguments[i].row.type;
        call[1 + i].bits = arguments[i].as.uint64 & known->arguments[i].row.mask;
    }
    sy_specialization *found =
        atomic_load_explicit(&known->entry->specialization, memory_order_acquire);
    return SY_RARELY(!sy_validity_holds(&found->validity, thread->world)) ? NULL : found;
}

/* Inlined for each common count, so that the loop above is unrolled. */
static inline __attribute__((always_inline)) sy_status call_quickly(sy_site *site,
                                                                    const sy_value *arguments,
                                                                    size_t count,
                                                                    sy_value *result) {
    sy_thread *thread = sy_thread_enter_quickly(site->engine_id, SY_FRAME_TOP());
    if (SY_RARELY(!thread)) return call_generally(site, arguments, count, result);
    const shortcut *known = atomic_load_explicit(&site->shortcut, memory_order_acquire);
    sy_any call[1 + FEW_ARGUMENTS];
    sy_specialization *found = follow(known, thread, arguments, count, call);
    if (SY_RARELY(!found)) return call_past_shortcut(thread, site, arguments, count, result);

    call[0] = site->callee;
    thread->hits++;
    sy_any answer = sy_specialization_call(thread, found, call, 1 + (uint32_t)count);
    if (SY_RARELY(answer.type != known->result_type)) return finish_call(thread, answer, result);
    *result = (sy_value){known->result_kind, 0, {answer.bits}};
    sy_thread_leave_quickly(thread);
    return SY_OK;
}

static __attribute__((noinline)) sy_status call_with_count(sy_site *site, const sy_value *arguments,
                                                           size_t count, sy_value *result) {
    if (count > FEW_ARGUMENTS) return call_generally(site, arguments, count, result);
    return call_quickly(site, arguments, count, result);
}

sy_status sy_site_call(sy_site *site, const sy_value *arguments, size_t count, sy_value *result) {
    if (SY_RARELY(!site || !arguments || !result))
        return call_generally(site, arguments, count, result);
    if (SY_RARELY(count != 1 && count != 2)) return call_with_count(site, arguments, count, result);
    return count == 1 ? call_quickly(site, arguments, 1, result)
                      : call_quickly(site, arguments, 2, result);
}
