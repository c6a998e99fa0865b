/* The part of a report that says where the time and the bytes went. */
#include "jit/inspect/profile.h"

#include "jit/inspect/typed.h"

#include <stdlib.h>

static const char *const activity_names[] = {
#define X(constant, name) name,
    SY_ACTIVITIES(X)
#undef X
};

/* A box of the flame graph: a line of a function, or an activity. */
typedef struct frame {
    const sy_spot *spot;
    struct frame *parent, *child, *sibling, *next; /* `next` is the one made after it */
    uint64_t nanoseconds;
    const sy_item *id;
} frame;

typedef struct {
    sy_reporter *reporter;
    const sy_survey *survey;
    sy_measured *measured;
    frame root, *last;
} summer;

/* Accounts */

static const void *line_key(uint32_t line) {
    return sy_position_key((sy_position){line, 1});
}

const sy_account *sy_measured_line(const sy_measured *measured, const sy_source *source,
                                   uint32_t line) {
    const sy_address_map *lines = sy_address_map_get(&measured->by_source, source);
    return lines ? sy_address_map_get(lines, line_key(line)) : NULL;
}

static const void *column_key(uint32_t column) {
    return sy_position_key((sy_position){1, column});
}

uint64_t sy_measured_bytes(const sy_measured *measured, const sy_source *source,
                           sy_position position) {
    const sy_account *line = sy_measured_line(measured, source, position.line);
    return line ? (uintptr_t)sy_address_map_get(&line->bytes_by_column, column_key(position.column))
                : 0;
}

static sy_account *account_in(sy_reporter *reporter, sy_accounts *list, sy_address_map *map,
                              const void *key, const sy_spot *spot) {
    void **slot = sy_report_slot(reporter, map, key);
    if (!slot || *slot) return slot ? *slot : NULL;
    sy_account *made = sy_report_allocate(reporter, sizeof *made);
    reporter->failed = !made || !sy_heap_reserve(reporter->thread, &list->items, list->count,
                                                 &list->capacity, sizeof *list->items);
    if (reporter->failed) return NULL;
    made->spot = spot;
    return *slot = list->items[list->count++] = made;
}

enum { LINE, INFERENCE, ACCOUNT_KINDS };

/* NULL for the inference result of interpreted code, and after a failure. */
static sy_account *account_of(const summer *work, const sy_spot *spot, int kind) {
    sy_reporter *reporter = work->reporter;
    sy_measured *measured = work->measured;
    if (kind == INFERENCE)
        return spot->body ? account_in(reporter, &measured->inferences, &measured->by_inference,
                                       spot->body->inference, spot)
                          : NULL;
    void **lines = sy_report_slot(reporter, &measured->by_source, spot->code->source);
    if (lines && !*lines) *lines = sy_report_allocate(reporter, sizeof(sy_address_map));
    return lines ? account_in(reporter, &measured->lines, *lines, line_key(spot->line), spot)
                 : NULL;
}

static void add_cost(const summer *work, const sy_spot *spot, sy_cost cost, bool is_charge) {
    for (int kind = 0; (cost.nanoseconds || cost.bytes) && kind < ACCOUNT_KINDS; kind++) {
        sy_account *account = account_of(work, spot, kind);
        if (!account) continue;
        sy_cost *sum = is_charge ? &account->charged : &account->direct;
        sum->nanoseconds += cost.nanoseconds;
        sum->bytes += cost.bytes;
        /* A one-line method shares its line with the statement that defined it. */
        if (!is_charge || (account->spot->body && !spot->body)) continue;
        if (cost.bytes <= account->spot_bytes && (account->spot->body || !spot->body)) continue;
        account->spot = spot;
        account->spot_bytes = cost.bytes;
    }
}

static sy_cost cost_of_bytes(const sy_measured *measured, uint64_t bytes) {
    double share = bytes ? (double)bytes / (double)measured->whole.bytes : 0;
    return (sy_cost){(uint64_t)(share * (double)measured->split[SY_ACTIVITY_COLLECTION]), bytes};
}

static void add_to_column(const summer *work, const sy_spot *spot, uint64_t bytes) {
    sy_account *line = bytes ? account_of(work, spot, LINE) : NULL;
    void **sum =
        line ? sy_report_slot(work->reporter, &line->bytes_by_column, column_key(spot->column))
             : NULL;
    if (sum) *sum = (void *)((uintptr_t)*sum + bytes);
}

static void sum_bytes(const summer *work) {
    sy_measured *measured = work->measured;
    const sy_spot *first = work->reporter->thread->engine->spots;
    for (const sy_spot *spot = first; spot; spot = spot->next)
        measured->whole.bytes += spot->bytes;
    for (const sy_spot *spot = first; measured->whole.bytes && spot; spot = spot->next) {
        sy_cost cost = cost_of_bytes(measured, spot->bytes);
        add_cost(work, spot, cost, false);
        if (spot->own) add_cost(work, spot->own, cost, true);
        add_cost(work, spot, cost_of_bytes(measured, spot->package_bytes), true);
        add_to_column(work, spot, spot->bytes);
        if (spot->own == spot) add_to_column(work, spot, spot->package_bytes);
        if (spot->own && spot->own != spot) add_to_column(work, spot->own, spot->bytes);
    }
}

/* Time */

static const sy_inference *inference_at(const sy_spot *spot) {
    return spot->body ? spot->body->inference : NULL;
}

static bool are_one_frame(const sy_spot *a, const sy_spot *b) {
    return a->code == b->code && a->line == b->line && a->activity == b->activity &&
           inference_at(a) == inference_at(b);
}

/* The frame of a spot below `parent`, with those of the spots that it was inlined into between. */
static frame *frame_below(summer *work, frame *parent, const sy_spot *spot) {
    if (spot->outer) parent = frame_below(work, parent, spot->outer);
    frame *found = parent->child;
    while (found && !are_one_frame(found->spot, spot))
        found = found->sibling;
    if (found) return found;
    found = sy_report_allocate(work->reporter, sizeof *found);
    if (!found) return parent;
    *found = (frame){spot, parent, .sibling = parent->child};
    return work->last = work->last->next = parent->child = found;
}

static void sum_node(summer *work, uint32_t index, frame *innermost) {
    const sy_call_node *node = &work->measured->tree.nodes[index];
    uint64_t running = 0;
    for (int activity = 0; activity < SY_ACTIVITY_COUNT; activity++) {
        uint64_t nanoseconds = node->nanoseconds[activity];
        work->measured->split[activity] += nanoseconds;
        if (!nanoseconds || activity == SY_ACTIVITY_COMPILATION) continue;
        running += nanoseconds;
        if (activity >= SY_ACTIVITY_MISS || !index)
            frame_below(work, innermost, &sy_activity_spots[activity])->nanoseconds += nanoseconds;
    }
    work->measured->whole.nanoseconds += running;
    const sy_spot *payer = NULL;
    for (frame *at = innermost; running && at->parent; at = at->parent) {
        at->nanoseconds += running;
        if (!payer) payer = at->spot->own;
        for (int kind = 0; kind < ACCOUNT_KINDS; kind++) {
            sy_account *account = account_of(work, at->spot, kind);
            if (!account || account->last_node == index + 1) continue;
            account->last_node = index + 1;
            account->total_nanoseconds += running;
        }
    }
    sy_cost cost = {running - node->nanoseconds[SY_ACTIVITY_COLLECTION], 0};
    if (node->spot) add_cost(work, node->spot, cost, false);
    if (node->spot) add_cost(work, payer ? payer : node->spot, cost, true);
}

static void sum_time(summer *work) {
    const sy_call_tree *tree = &work->measured->tree;
    frame **frames = sy_report_allocate(work->reporter, tree->count * sizeof *frames);
    for (uint32_t i = 0; i < tree->count && !work->reporter->failed; i++) {
        const sy_call_node *node = &tree->nodes[i];
        frames[i] = i ? frame_below(work, frames[node->parent], node->spot) : &work->root;
        sum_node(work, i, frames[i]);
    }
}

/* The lists */

static int by_cost(const void *left, const void *right) {
    const sy_account *a = *(const sy_account *const *)left, *b = *(const sy_account *const *)right;
    if (a->charged.nanoseconds != b->charged.nanoseconds)
        return a->charged.nanoseconds < b->charged.nanoseconds ? 1 : -1;
    if (a->charged.bytes != b->charged.bytes) return a->charged.bytes < b->charged.bytes ? 1 : -1;
    return (a->total_nanoseconds < b->total_nanoseconds) -
           (a->total_nanoseconds > b->total_nanoseconds);
}

/* A record with a place, "function" and "specialization". */
static sy_item *add_spot(const summer *work, sy_item *list, const sy_spot *spot,
                         sy_position position) {
    sy_reporter *reporter = work->reporter;
    sy_item *record = sy_report_add(reporter, list, NULL, SY_ITEM_RECORD);
    sy_text function = {.thread = reporter->thread};
    if (spot->body)
        sy_text_inference(reporter, &function, inference_at(spot));
    else if (!spot->code)
        sy_text_add(&function, activity_names[spot->activity]);
    else if (spot->code->flags & SY_CODE_TOP_LEVEL || !spot->code->name)
        sy_text_add(&function, "top level");
    else
        sy_text_add(&function, spot->code->name->text);
    sy_report_place(reporter, record, spot->code ? spot->code->source : NULL, position);
    sy_report_text(reporter, record, "function", &function);
    sy_report_id(reporter, record, "specialization",
                 spot->body ? sy_survey_id(work->survey, inference_at(spot)) : NULL);
    return record;
}

static void add_accounts(const summer *work, sy_item *list, const sy_accounts *accounts, int kind) {
    sy_reporter *reporter = work->reporter;
    if (accounts->count) qsort(accounts->items, accounts->count, sizeof *accounts->items, by_cost);
    for (uint32_t i = 0; i < accounts->count && !reporter->failed; i++) {
        const sy_account *account = accounts->items[i];
        const sy_spot *spot = account->spot;
        sy_item *record = add_spot(work, list, spot,
                                   kind == LINE ? (sy_position){spot->line, spot->column}
                                                : sy_inference_position(inference_at(spot)));
        uint64_t own = account->charged.nanoseconds, total = account->total_nanoseconds;
        sy_report_number(reporter, record, "nanoseconds", own);
        sy_report_number(reporter, record, "bytes", account->charged.bytes);
        sy_report_number(reporter, record, "total_nanoseconds", total > own ? total : own);
    }
}

static void add_frames(const summer *work, sy_item *list) {
    sy_reporter *reporter = work->reporter;
    for (frame *at = work->root.next; at && !reporter->failed; at = at->next) {
        if (!at->nanoseconds) continue;
        size_t index = sy_item_count(list);
        sy_item *record =
            add_spot(work, list, at->spot, (sy_position){at->spot->line, at->spot->column});
        at->id = sy_report_number(reporter, record, "id", index);
        sy_report_id(reporter, record, "parent", at->parent->id);
        sy_report_string(reporter, record, "activity", activity_names[at->spot->activity]);
        sy_report_bool(reporter, record, "is_package", at->spot->code && at->spot->own != at->spot);
        sy_report_number(reporter, record, "total_nanoseconds", at->nanoseconds);
    }
}

void sy_survey_profile(sy_survey *survey, sy_item *root) {
    sy_reporter *reporter = survey->reporter;
    sy_measured *measured = survey->measured = sy_report_allocate(reporter, sizeof *measured);
    reporter->failed = !measured || !sy_profiler_read(reporter->thread, &measured->tree);
    if (reporter->failed) return;
    sy_item *profile = sy_report_add(reporter, root, "profile",
                                     measured->tree.count ? SY_ITEM_RECORD : SY_ITEM_NULL);
    if (!measured->tree.count) return;
    summer work = {reporter, survey, measured, .last = &work.root};
    sum_time(&work);
    sum_bytes(&work);
    sy_report_number(reporter, profile, "nanoseconds",
                     measured->whole.nanoseconds + measured->split[SY_ACTIVITY_COMPILATION]);
    sy_report_number(reporter, profile, "bytes", measured->whole.bytes);
    sy_report_number(reporter, profile, "samples", measured->tree.samples);
    sy_item *split = sy_report_add(reporter, profile, "split", SY_ITEM_RECORD);
    for (int activity = 0; activity < SY_ACTIVITY_COUNT; activity++)
        sy_report_number(reporter, split, activity_names[activity], measured->split[activity]);
    add_accounts(&work, sy_report_add(reporter, profile, "lines", SY_ITEM_LIST), &measured->lines,
                 LINE);
    add_accounts(&work, sy_report_add(reporter, profile, "specializations", SY_ITEM_LIST),
                 &measured->inferences, INFERENCE);
    add_frames(&work, sy_report_add(reporter, profile, "frames", SY_ITEM_LIST));
}
