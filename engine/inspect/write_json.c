/* Writes a report as JSON. Its items nest only a few deep, whatever the program. */
#include "engine/inspect/writer.h"

/* Without `<`, no text can end the script element that holds the JSON in a page. */
static bool is_escaped(int32_t character) {
    return character < ' ' || character == '"' || character == '\\' || character == '<';
}

void sy_write_json_text(const sy_writer *writer, const sy_item *text) {
    sy_writer_escape(writer, text, is_escaped);
}

static void write_members(const sy_writer *writer, const sy_item *item, bool is_record) {
    sy_writer_add(writer, is_record ? "{" : "[");
    for (size_t i = 0; i < sy_item_count(item); i++) {
        const sy_item *member = sy_item_at(item, i);
        if (i) sy_writer_add(writer, sy_item_get_kind(member) == SY_ITEM_RECORD ? ",\n" : ", ");
        if (is_record) {
            sy_writer_add(writer, "\"");
            sy_writer_add(writer, sy_item_name(member));
            sy_writer_add(writer, "\": ");
        }
        sy_write_json(writer, member);
    }
    sy_writer_add(writer, is_record ? "}" : "]");
}

void sy_write_json(const sy_writer *writer, const sy_item *item) {
    switch (sy_item_get_kind(item)) {
    case SY_ITEM_NULL: sy_writer_add(writer, "null"); break;
    case SY_ITEM_BOOL: sy_writer_add(writer, sy_item_number(item) ? "true" : "false"); break;
    case SY_ITEM_NUMBER: sy_writer_number(writer, sy_item_number(item)); break;
    case SY_ITEM_TEXT:
        sy_writer_add(writer, "\"");
        sy_write_json_text(writer, item);
        sy_writer_add(writer, "\"");
        break;
    case SY_ITEM_LIST: write_members(writer, item, false); break;
    case SY_ITEM_RECORD: write_members(writer, item, true); break;
    }
}
