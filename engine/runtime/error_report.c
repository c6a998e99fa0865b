/* Renders an uncaught error: its message, its place, and the frames that it left. */
#include "engine/runtime/error_report.h"

#include <inttypes.h>
#include <string.h>

#include "engine/dispatch/cache/site.h"
#include "engine/object/state.h"

/* The fields of the prelude's ParseError. */
enum { PARSE_MESSAGE, PARSE_FILE, PARSE_LINE, PARSE_COLUMN, PARSE_TEXT, PARSE_FIELD_COUNT };

/* Of a long line, only this many characters on each side of the place are shown. */
enum { CONTEXT_WIDTH = 100 };

static bool read_parse_error(sy_thread *thread, sy_any exception, sy_any *fields) {
    const sy_family *family = exception.type->data.family;
    if (family->module != thread->engine->base || strcmp(family->name->text, "ParseError") != 0 ||
        family->field_count != PARSE_FIELD_COUNT)
        return false;
    for (uint32_t i = 0; i < PARSE_FIELD_COUNT; i++) {
        bool is_number = i == PARSE_LINE || i == PARSE_COLUMN;
        fields[i] = sy_any_field(thread, exception, i);
        if (fields[i].type != (is_number ? thread->known->int64 : thread->known->string))
            return false;
    }
    return true;
}

bool sy_report_syntax_place(sy_thread *thread, sy_any exception, const char **file,
                            sy_position *position) {
    sy_any fields[PARSE_FIELD_COUNT];
    if (!read_parse_error(thread, exception, fields)) return false;
    *file = fields[PARSE_FILE].string->text;
    *position =
        (sy_position){(uint32_t)fields[PARSE_LINE].bits, (uint32_t)fields[PARSE_COLUMN].bits};
    return true;
}

/* What can be said without running any method: the type, and the fields that are text. */
static void add_plain_message(sy_text *text, sy_any exception) {
    const sy_known_types *known = text->thread->known;
    const sy_layout *layout = sy_layout_known(exception.type);
    sy_text_add(text, exception.type->data.family->name->text);
    for (uint32_t i = 0; i < layout->field_count; i++) {
        const char *address = (const char *)sy_any_bytes(&exception) + layout->fields[i].offset;
        sy_any field = sy_form_view(layout->fields[i].type, address);
        if (field.type == known->string) sy_text_format(text, ": %s", field.string->text);
        if (field.type == known->symbol) sy_text_format(text, ": %s", field.symbol->text);
    }
}

static sy_any call_showerror(sy_thread *thread, sy_any exception) {
    sy_any call[] = {sy_base_get(thread, "sprint"), sy_base_get(thread, "showerror"), exception};
    return call[0].type && call[1].type ? sy_call_any(thread, call, 3) : SY_NO_VALUE;
}

void sy_report_message(sy_text *text, sy_any exception) {
    sy_thread *thread = text->thread;
    sy_any in_flight = thread->exception;
    sy_trace *trace = thread->trace;
    thread->exception = SY_NO_VALUE;
    sy_any message = thread->cancelled ? SY_NO_VALUE : call_showerror(thread, exception);
    thread->exception = in_flight;
    thread->trace = trace;
    if (message.type == thread->known->string)
        sy_text_append(text, message.string->text, (size_t)message.string->length);
    else
        add_plain_message(text, exception);
}

static const char *skip_characters(const char *at, uint64_t count) {
    for (; *at && count > 0; count--) {
        do
            at++;
        while ((*at & 0xC0) == 0x80);
    }
    return at;
}

/* Shows a line without its indentation, and perhaps a caret below `column`. */
static void add_excerpt(sy_text *text, const char *line, uint32_t column, bool with_caret) {
    static const char margin[] = "\n       ";
    uint32_t before = column > 0 ? column - 1 : 0;
    const char *place = skip_characters(line, before);
    const char *start = skip_characters(line, before > CONTEXT_WIDTH ? before - CONTEXT_WIDTH : 0);
    while (start < place && (*start == ' ' || *start == '\t'))
        start++;
    sy_text_add(text, margin);
    sy_text_append(text, start, (size_t)(skip_characters(place, CONTEXT_WIDTH) - start));
    if (!with_caret) return;
    sy_text_add(text, margin);
    for (; start < place; start = skip_characters(start, 1))
        sy_text_add(text, *start == '\t' ? "\t" : " ");
    sy_text_add(text, "^");
}

static void add_syntax_place(sy_text *text, sy_any exception) {
    sy_any fields[PARSE_FIELD_COUNT];
    if (!read_parse_error(text->thread, exception, fields)) return;
    sy_text_format(text, "\n  at %s:%" PRId64 ":%" PRId64, fields[PARSE_FILE].string->text,
                   fields[PARSE_LINE].integer, fields[PARSE_COLUMN].integer);
    add_excerpt(text, fields[PARSE_TEXT].string->text, (uint32_t)fields[PARSE_COLUMN].bits, true);
}

static void add_frame(sy_text *text, const sy_frame *frame, uint64_t number) {
    const sy_code *code = frame->code;
    bool is_top_level = code->flags & SY_CODE_TOP_LEVEL || !code->name;
    sy_text_format(text, "\n [%" PRIu64 "] %s at %s:%u:%u%s", number,
                   is_top_level ? "top-level scope" : code->name->text, code->source->name,
                   frame->position.line, frame->position.column,
                   frame->is_inlined ? " [inlined]" : "");
    if (frame->repeats > 1) sy_text_format(text, " (repeats %u times)", frame->repeats);
    if (code->source->is_prelude) return;
    sy_text line = {.thread = text->thread};
    sy_text_source_line(&line, code->source, frame->position.line);
    if (line.length > 0) add_excerpt(text, line.bytes, frame->position.column, false);
}

void sy_report_error(sy_text *text, sy_any exception, const sy_trace *trace) {
    sy_text_add(text, "ERROR: ");
    sy_report_message(text, exception);
    add_syntax_place(text, exception);
    if (trace && trace->count > 0) sy_text_add(text, "\nStacktrace:");
    uint64_t number = 1;
    for (uint32_t i = 0; trace && i < trace->count; i++) {
        if (trace->omitted > 0 && i == SY_TRACE_LIMIT - SY_TRACE_OUTER) {
            sy_text_format(text, "\n ... %" PRIu64 " more frames ...", trace->omitted);
            number += trace->omitted;
        }
        add_frame(text, &trace->frames[i], number);
        number += trace->frames[i].repeats;
    }
    sy_text_add(text, "\n");
}
