/* Writes a report's findings in SARIF 2.1.0, which code review tools read. */
#include "engine/inspect/writer.h"

#include <stdio.h>

static void write_field(const sy_writer *writer, const char *before, const sy_item *record,
                        const char *name) {
    sy_writer_add(writer, before);
    sy_write_json(writer, sy_item_field(record, name));
}

static void write_uri(const sy_writer *writer, const char *path) {
    sy_writer_add(writer, path[0] == '/' ? "file://" : "");
    for (; *path; path++) {
        bool is_plain = (*path >= 'a' && *path <= 'z') || (*path >= 'A' && *path <= 'Z') ||
                        (*path >= '-' && *path <= '9') || *path == '_';
        char text[4] = {*path};
        if (!is_plain) (void)snprintf(text, sizeof text, "%%%02X", (unsigned char)*path);
        sy_writer_add(writer, text);
    }
}

static void write_result(const sy_writer *writer, const sy_item *finding, bool is_note) {
    write_field(writer, "{\"ruleId\": ", finding, "kind");
    is_note = is_note || sy_item_number(sy_item_field(finding, "is_negligible"));
    sy_writer_add(writer, is_note ? ", \"level\": \"note\"" : ", \"level\": \"warning\"");
    sy_writer_add(writer, ", \"message\": {\"text\": \"");
    sy_write_json_text(writer, sy_item_field(finding, "message"));
    sy_writer_add(writer, " ");
    sy_write_json_text(writer, sy_item_field(finding, "advice"));
    sy_writer_add(writer, "\"},\n \"locations\": [{\"physicalLocation\": {\"artifactLocation\": "
                          "{\"uri\": \"");
    write_uri(writer, sy_item_text(sy_item_field(finding, "file"), NULL));
    sy_writer_add(writer, "\"}");
    if (sy_item_number(sy_item_field(finding, "line"))) {
        write_field(writer, ", \"region\": {\"startLine\": ", finding, "line");
        if (sy_item_number(sy_item_field(finding, "column")))
            write_field(writer, ", \"startColumn\": ", finding, "column");
        sy_writer_add(writer, "}");
    }
    write_field(writer, "}, \"logicalLocations\": [{\"name\": ", finding, "function");
    write_field(writer, "}]}],\n \"properties\": {\"nanoseconds\": ", finding, "nanoseconds");
    write_field(writer, ", \"bytes\": ", finding, "bytes");
    write_field(writer, ", \"heat\": ", finding, "heat");
    sy_writer_add(writer, "}");
}

void sy_write_sarif(const sy_writer *writer, const sy_item *root) {
    enum { FINDINGS, HINTS, SILENCED, LIST_COUNT };
    static const char *const names[] = {"findings", "hints", "silenced"};
    sy_writer_add(writer, "{\"version\": \"2.1.0\", \"runs\": [{\"tool\": {\"driver\": "
                          "{\"name\": \"switchyard\", \"version\": \"" SY_VERSION "\"}},\n"
                          "\"columnKind\": \"unicodeCodePoints\", \"results\": [");
    const char *separator = "\n";
    for (int list = FINDINGS; list < LIST_COUNT; list++) {
        const sy_item *findings = sy_item_field(root, names[list]);
        for (size_t i = 0; i < sy_item_count(findings); i++, separator = ",\n") {
            sy_writer_add(writer, separator);
            write_result(writer, sy_item_at(findings, i), list == HINTS);
            sy_writer_add(
                writer, list == SILENCED ? ", \"suppressions\": [{\"kind\": \"inSource\"}]}" : "}");
        }
    }
    sy_writer_add(writer, "]}]}\n");
}
