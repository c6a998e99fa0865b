/* Growing text, and handing it to the host. */
#include "engine/object/text.h"

#include <stdio.h>
#include <string.h>

static bool make_room(sy_text *text, size_t more) {
    if (text->failed) return false;
    if (text->length + more < text->capacity) return true;
    size_t capacity = 2 * (text->length + more) + 32;
    char *bytes = sy_heap_allocate_bytes(text->thread, capacity);
    text->failed = !bytes;
    if (!bytes) return false;
    if (text->bytes) memcpy(bytes, text->bytes, text->length);
    text->bytes = bytes;
    text->capacity = capacity;
    return true;
}

void sy_text_append(sy_text *text, const char *bytes, size_t length) {
    if (length == 0 || !make_room(text, length)) return;
    memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void sy_text_add(sy_text *text, const char *string) {
    sy_text_append(text, string, strlen(string));
}

void sy_text_format_list(sy_text *text, const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    if (length <= 0 || !make_room(text, (size_t)length)) return;
    vsnprintf(text->bytes + text->length, (size_t)length + 1, format, arguments);
    text->length += (size_t)length;
}

void sy_text_format(sy_text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sy_text_format_list(text, format, arguments);
    va_end(arguments);
}

sy_any sy_text_finish(sy_text *text) {
    return text->failed ? SY_NO_VALUE : sy_any_string(text->thread, text->bytes, text->length);
}

void sy_text_source_line(sy_text *text, const sy_source *source, uint32_t line) {
    const char *start = source->text, *end = source->text + source->length;
    if (source->length == 0) return;
    for (; line > 1; line--) {
        start = memchr(start, '\n', (size_t)(end - start));
        if (!start) return;
        start++;
    }
    const char *stop = memchr(start, '\n', (size_t)(end - start));
    if (!stop) stop = end;
    if (stop > start && stop[-1] == '\r') stop--;
    sy_text_append(text, start, (size_t)(stop - start));
}

bool sy_write(sy_thread *thread, int stream, const char *bytes, size_t length) {
    const sy_settings *settings = &thread->engine->settings;
    if (length > 0 && settings->write) settings->write(settings->write_data, stream, bytes, length);
    /* The host may answer a closed stream by cancelling. */
    return sy_thread_check_stack(thread);
}
