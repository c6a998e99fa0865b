/* Makes the items of a report. */
#include "engine/inspect/report.h"

#include "engine/dispatch/explain/explain.h"

#include <string.h>

void *sy_report_allocate(sy_reporter *reporter, size_t size) {
    void *block = reporter->failed ? NULL : sy_heap_allocate(reporter->thread, size);
    reporter->failed = !block;
    return block;
}

void **sy_report_slot(sy_reporter *reporter, sy_address_map *map, const void *key) {
    void **slot = reporter->failed ? NULL : sy_address_map_place(reporter->thread, map, key);
    reporter->failed = !slot;
    return slot;
}

bool sy_report_covers(const sy_reporter *reporter, const sy_code *code) {
    return !(code->flags & SY_CODE_HIDDEN) &&
           (!code->source->is_prelude || reporter->parts & SY_REPORT_PRELUDE);
}

sy_item *sy_report_item(sy_reporter *reporter, sy_item_kind kind) {
    if (!reporter->failed) reporter->failed = !sy_thread_check_stack(reporter->thread);
    sy_item *item = sy_report_allocate(reporter, sizeof *item);
    if (item) item->kind = kind;
    return item;
}

void sy_report_attach(sy_reporter *reporter, sy_item *parent, sy_item *item) {
    if (!parent || reporter->failed) return;
    reporter->failed =
        !sy_heap_reserve(reporter->thread, &parent->members.items, parent->members.count,
                         &parent->members.capacity, sizeof item);
    if (!reporter->failed) parent->members.items[parent->members.count++] = item;
}

sy_item *sy_report_add(sy_reporter *reporter, sy_item *parent, const char *name,
                       sy_item_kind kind) {
    sy_item *item = parent ? sy_report_item(reporter, kind) : NULL;
    if (!item) return NULL;
    item->name = name;
    sy_report_attach(reporter, parent, item);
    return item;
}

sy_item *sy_report_number(sy_reporter *reporter, sy_item *parent, const char *name,
                          uint64_t number) {
    sy_item *item = sy_report_add(reporter, parent, name, SY_ITEM_NUMBER);
    if (item) item->number = number;
    return item;
}

void sy_report_bool(sy_reporter *reporter, sy_item *parent, const char *name, bool truth) {
    sy_item *item = sy_report_add(reporter, parent, name, SY_ITEM_BOOL);
    if (item) item->number = truth;
}

void sy_report_id(sy_reporter *reporter, sy_item *parent, const char *name, const sy_item *id) {
    if (id)
        sy_report_number(reporter, parent, name, id->number);
    else
        sy_report_add(reporter, parent, name, SY_ITEM_NULL);
}

static void add_bytes(sy_reporter *reporter, sy_item *parent, const char *name, const char *bytes,
                      size_t length) {
    sy_item *item = sy_report_add(reporter, parent, name, bytes ? SY_ITEM_TEXT : SY_ITEM_NULL);
    if (!item) return;
    item->text.bytes = bytes;
    item->text.length = length;
}

void sy_report_string(sy_reporter *reporter, sy_item *parent, const char *name,
                      const char *string) {
    add_bytes(reporter, parent, name, string, string ? strlen(string) : 0);
}

void sy_report_text(sy_reporter *reporter, sy_item *parent, const char *name, const sy_text *text) {
    reporter->failed |= text->failed;
    add_bytes(reporter, parent, name, text->bytes ? text->bytes : "", text->length);
}

static void add_lines(sy_reporter *reporter, sy_item *lines, const sy_source *source) {
    const char *end = source->text + source->length;
    for (const char *start = source->text; start < end && !reporter->failed;) {
        const char *stop = memchr(start, '\n', (size_t)(end - start));
        size_t length = (size_t)((stop ? stop : end) - start);
        sy_text line = {.thread = reporter->thread};
        sy_text_append(&line, start, length - (length && start[length - 1] == '\r'));
        sy_report_text(reporter, lines, NULL, &line);
        start = stop ? stop + 1 : end;
    }
}

static const sy_item *source_id(sy_reporter *reporter, const sy_source *source) {
    void **id = sy_report_slot(reporter, &reporter->source_ids, source);
    if (!id || *id) return id ? *id : NULL;
    size_t index = sy_item_count(reporter->sources);
    sy_item *record = sy_report_add(reporter, reporter->sources, NULL, SY_ITEM_RECORD);
    *id = sy_report_number(reporter, record, "id", index);
    sy_report_string(reporter, record, "name", source->name);
    add_lines(reporter, sy_report_add(reporter, record, "lines", SY_ITEM_LIST), source);
    return *id;
}

void sy_report_place(sy_reporter *reporter, sy_item *record, const sy_source *source,
                     sy_position position) {
    sy_report_string(reporter, record, "file", source ? source->name : NULL);
    sy_report_number(reporter, record, "line", position.line);
    sy_report_number(reporter, record, "column", position.column);
    sy_report_id(reporter, record, "source",
                 source && reporter->sources ? source_id(reporter, source) : NULL);
}

void sy_report_worlds(sy_reporter *reporter, sy_item *record, const sy_validity *validity) {
    sy_report_number(reporter, record, "first_world", validity->first);
    if (sy_validity_has_ended(validity))
        sy_report_number(reporter, record, "last_world", sy_validity_last(validity));
    else
        sy_report_add(reporter, record, "last_world", SY_ITEM_NULL);
}

void sy_report_method(sy_reporter *reporter, sy_item *record, const sy_method *method) {
    sy_text signature = {.thread = reporter->thread, .failed = reporter->failed};
    if (!signature.failed) sy_text_method(&signature, method, NULL);
    sy_report_text(reporter, record, "signature", &signature);
    const sy_code *code = sy_code_as_written(method->code);
    sy_report_place(reporter, record, code ? code->source : NULL,
                    code ? code->position : (sy_position){0});
}

const char *sy_report_type(sy_reporter *reporter, const sy_type *type) {
    void **known = sy_report_slot(reporter, &reporter->type_texts, type);
    if (known && !*known) {
        sy_text text = {.thread = reporter->thread};
        sy_text_type(&text, type);
        reporter->failed = text.failed;
        *known = text.bytes;
    }
    return reporter->failed ? "" : *known;
}
