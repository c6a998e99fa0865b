# A script, run during the build: writes OUTPUT, a C file that defines sy_prelude_sources from
# PRELUDE and sy_standard_sources from STANDARD, which list files below ROOT. The assembler reads
# their text, so the compiler need not.

set(index 0)
macro(embed file name rows is_prelude)
    file(SIZE ${file} length)
    set(text sy_prelude_text_${index})
    string(APPEND texts "EMBED(${text}, \"${file}\");\n")
    string(APPEND ${rows}
        "    {.name = \"${name}\", .text = ${text}, .length = ${length},\n"
        "     .is_prelude = ${is_prelude}, .order = ${index}},\n")
    math(EXPR index "${index} + 1")
endmacro()

foreach(path IN LISTS PRELUDE)
    file(RELATIVE_PATH relative ${ROOT}/engine ${path})
    embed(${path} ${relative} prelude_rows true)
endforeach()
set(prelude_count ${index})
foreach(path IN LISTS STANDARD)
    file(RELATIVE_PATH relative ${ROOT} ${path})
    embed(${path} @${relative} standard_rows false)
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
@prelude_rows@    {0}};
const size_t sy_prelude_source_count = @prelude_count@;
const sy_source sy_standard_sources[] = {
@standard_rows@    {0}};
]])
file(TOUCH ${OUTPUT})
