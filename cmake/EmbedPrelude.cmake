# A script, run during the build: writes OUTPUT, a C file that defines sy_prelude_sources from
# FILES, each named relative to ROOT. The assembler reads their text, so the compiler need not.

set(index 0)
foreach(file IN LISTS FILES)
    file(RELATIVE_PATH name ${ROOT} ${file})
    file(SIZE ${file} length)
    set(text sy_prelude_text_${index})
    string(APPEND texts "EMBED(${text}, \"${file}\");\n")
    string(APPEND rows
        "    {.name = \"${name}\", .text = ${text}, .length = ${length}, .is_prelude = true,\n"
        "     .order = ${index}},\n")
    math(EXPR index "${index} + 1")
endforeach()

file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [[
/* Written by cmake/EmbedPrelude.cmake. */
#include "engine/object/source.h"

#define EMBED(text, path)                                                            \
    __asm__(".pushsection .rodata\n.global " #text "\n.hidden " #text "\n" #text     \
            ": .incbin \"" path "\"\n.byte 0\n.popsection");                         \
    extern const char text[] __attribute__((visibility("hidden")))

@texts@
const sy_source sy_prelude_sources[] = {
@rows@    {0}};
const size_t sy_prelude_source_count = @index@;
]])
file(TOUCH ${OUTPUT})
