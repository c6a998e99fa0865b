/* Writes a report as a page: the files of page/, around the JSON that they display. */
#include "engine/inspect/writer.h"

/* The build defines SY_PAGE_FOLDER. */
#define EMBED(name, file)                                                                          \
    __asm__(".pushsection .rodata\n.global " #name "\n.hidden " #name "\n" #name                   \
            ": .incbin \"" SY_PAGE_FOLDER "/" file "\"\n.byte 0\n.popsection");                    \
    extern const char name[] __attribute__((visibility("hidden")))

EMBED(sy_page_markup, "page.html");
EMBED(sy_page_style, "page.css");
EMBED(sy_page_script, "page.js");

void sy_write_html(const sy_writer *writer, const sy_item *root) {
    sy_writer_add(writer, sy_page_markup);
    sy_writer_add(writer, "<style>\n");
    sy_writer_add(writer, sy_page_style);
    sy_writer_add(writer, "</style>\n<script id=\"report\" type=\"application/json\">\n");
    sy_write_json(writer, root);
    sy_writer_add(writer, "\n</script>\n<script>\n");
    sy_writer_add(writer, sy_page_script);
    sy_writer_add(writer, "</script>\n");
}
