/* Reads the items of a report, without entering the engine. */
#include "engine/inspect/item.h"

#include <string.h>

sy_item_kind sy_item_get_kind(const sy_item *item) {
    return item ? item->kind : SY_ITEM_NULL;
}

size_t sy_item_count(const sy_item *item) {
    sy_item_kind kind = sy_item_get_kind(item);
    return kind == SY_ITEM_LIST || kind == SY_ITEM_RECORD ? item->members.count : 0;
}

const sy_item *sy_item_at(const sy_item *item, size_t index) {
    return index < sy_item_count(item) ? item->members.items[index] : NULL;
}

const char *sy_item_name(const sy_item *item) {
    return item && item->name ? item->name : "";
}

const sy_item *sy_item_field(const sy_item *record, const char *name) {
    if (!name || sy_item_get_kind(record) != SY_ITEM_RECORD) return NULL;
    for (uint32_t i = 0; i < record->members.count; i++)
        if (strcmp(record->members.items[i]->name, name) == 0) return record->members.items[i];
    return NULL;
}

uint64_t sy_item_number(const sy_item *item) {
    sy_item_kind kind = sy_item_get_kind(item);
    return kind == SY_ITEM_NUMBER || kind == SY_ITEM_BOOL ? item->number : 0;
}

const char *sy_item_text(const sy_item *item, size_t *length) {
    bool is_text = sy_item_get_kind(item) == SY_ITEM_TEXT;
    if (length) *length = is_text ? item->text.length : 0;
    return is_text ? item->text.bytes : "";
}
