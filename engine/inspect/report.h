/*
 * Builds a report.
 *
 * A failure is remembered, and an item that could not be made is NULL. Adding to
 * NULL does nothing, so only the end result needs checking.
 */
#ifndef SY_INSPECT_REPORT_H
#define SY_INSPECT_REPORT_H

#include "engine/dispatch/table/method.h"
#include "engine/inspect/item.h"
#include "engine/map/address_map.h"
#include "engine/object/text.h"

/* Starts as `{.thread = thread, .parts = parts}`. */
typedef struct sy_reporter {
    sy_thread *thread;
    uint32_t parts;
    bool failed;               /* the thread holds the exception */
    sy_address_map type_texts; /* printing a type is slow, and most recur */
    sy_address_map method_ids; /* from a method, and from its code, to its "id" item */
    sy_address_map source_ids; /* likewise */
    sy_item *sources;          /* NULL if the report lists none */
} sy_reporter;

/* These two are NULL once the reporter has failed. */
void *sy_report_allocate(sy_reporter *reporter, size_t size);
void **sy_report_slot(sy_reporter *reporter, sy_address_map *map, const void *key);

/* Whether the report is about such code: the user's, or the prelude's on request. */
bool sy_report_covers(const sy_reporter *reporter, const sy_code *code);

/* An item that is in no other. */
sy_item *sy_report_item(sy_reporter *reporter, sy_item_kind kind);
void sy_report_attach(sy_reporter *reporter, sy_item *parent, sy_item *item);

/* Each adds a member. `name` is a literal, or NULL in a list. */
sy_item *sy_report_add(sy_reporter *reporter, sy_item *parent, const char *name, sy_item_kind kind);
sy_item *sy_report_number(sy_reporter *reporter, sy_item *parent, const char *name,
                          uint64_t number);
void sy_report_bool(sy_reporter *reporter, sy_item *parent, const char *name, bool truth);
/* The number of an "id" item, or null for NULL. */
void sy_report_id(sy_reporter *reporter, sy_item *parent, const char *name, const sy_item *id);
/* Keeps `string` rather than copy it. Adds null for NULL. */
void sy_report_string(sy_reporter *reporter, sy_item *parent, const char *name, const char *string);
void sy_report_text(sy_reporter *reporter, sy_item *parent, const char *name, const sy_text *text);
/* "file", "line", "column" and "source". `source` may be NULL. */
void sy_report_place(sy_reporter *reporter, sy_item *record, const sy_source *source,
                     sy_position position);
/* "first_world" and "last_world". */
void sy_report_worlds(sy_reporter *reporter, sy_item *record, const sy_validity *validity);
/* A method's "signature" and place. */
void sy_report_method(sy_reporter *reporter, sy_item *record, const sy_method *method);

/* A type as Julia prints it. Empty after a failure. */
const char *sy_report_type(sy_reporter *reporter, const sy_type *type);

/* methods.c: adds "functions" and "ambiguities", as far as the parts ask. Needs the lock. */
void sy_report_functions(sy_reporter *reporter, sy_item *root);

/* question.c: these add "why" and "call" for the text of a call. */
void sy_report_why(sy_reporter *reporter, sy_item *root, const char *call);
void sy_report_call(sy_reporter *reporter, sy_item *root, const char *call);
/* Fills a record with the specialization that calls with an exact signature run. */
void sy_report_signature(sy_reporter *reporter, sy_item *record, const sy_type *signature);

#endif
