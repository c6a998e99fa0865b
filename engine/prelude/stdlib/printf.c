/* The digits of Printf's floating-point conversions, from the C library in the "C" locale. */
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/builtin.h"
#include "engine/object/text.h"

/* A Float64 has at most 1,074 digits after the point. The C library works on all that are asked. */
enum { PRECISION_LIMIT = 1000000 };

/* (letter::Char, precision::Int, is_alternate::Bool, x::Float64) -> String */
SY_DEFINE_DEEP_NATIVE(format_float) {
    char letter = (char)(arguments[0].bits >> 24);
    int64_t precision = arguments[1].integer;
    if (!letter || !strchr("eEfFgGaA", letter))
        return sy_throw_message(thread, "ArgumentError", "invalid floating-point conversion");
    if (precision > PRECISION_LIMIT)
        return sy_throw_message(thread, "ArgumentError", "the precision is above the limit of %d",
                                PRECISION_LIMIT);
    char format[8];
    (void)snprintf(format, sizeof format, "%%%s.*%c", arguments[2].bits ? "#" : "", letter);

    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) return sy_throw_out_of_memory(thread);
    locale_t previous = uselocale(plain);
    sy_text text = {.thread = thread};
    sy_text_format(&text, format, precision < 0 ? -1 : (int)precision, arguments[3].real);
    uselocale(previous);
    freelocale(plain);
    return sy_text_finish(&text);
}

const sy_builtin sy_printf_natives[] = {
    SY_NATIVE("format_float", format_float, 4, 4, false),
    {0},
};
