/*
 * Natives on the bytes of text: joining, comparing, searching and copying.
 *
 * Offsets count from 0, and each is checked here.
 */
#include <string.h>
#include <xxhash.h>

#include "engine/object/builtin.h"
#include "engine/object/builtin_rules.h"
#include "engine/prelude/text/span.h"

/* A SubString{String}, as string.jl declares it. Its constructor checks the bounds. */
typedef struct {
    const sy_string *string;
    int64_t offset, length;
} substring;

/* Whether a type is the prelude's `name`, with `first` as its first parameter. */
static inline bool is_instance(const sy_type *type, const char *name, const sy_type *first) {
    const sy_family *family = type->data.family;
    return family->flags & SY_FAMILY_PRELUDE && type->data.count > 0 &&
           type->data.parameters[0] == first && sy_family_is_named(family, name);
}

static inline bool try_span(const sy_known_types *known, sy_any value, sy_span *span) {
    if (value.type == known->string) {
        span->bytes = value.string->text;
        span->length = (size_t)value.string->length;
    } else if (value.type == known->symbol) {
        span->bytes = value.symbol->text;
        span->length = (size_t)value.symbol->length;
    } else if (value.type == known->character) {
        uint32_t bits = (uint32_t)value.bits;
        span->bytes = span->storage;
        span->length = 0;
        do {
            span->storage[span->length++] = (char)(bits >> 24);
            bits <<= 8;
        } while (bits);
    } else if (is_instance(value.type, "SubString", known->string)) {
        const substring *part = value.pointer;
        if (part->offset < 0 || part->length < 0 ||
            part->length > part->string->length - part->offset)
            return false;
        span->bytes = part->string->text + part->offset;
        span->length = (size_t)part->length;
    } else {
        return false;
    }
    return true;
}

bool sy_span_read(sy_thread *thread, sy_any value, sy_span *span) {
    if (try_span(thread->known, value, span)) return true;
    sy_throw_type_error(thread, "string", thread->known->string, value);
    return false;
}

/* Like try_span, and takes an Int64 too. */
static inline bool try_printed_span(const sy_known_types *known, sy_any value, sy_span *span) {
    if (value.type != known->int64) return try_span(known, value, span);
    char *end = span->storage + sizeof span->storage;
    char *start = end;
    uint64_t magnitude = value.integer < 0 ? 0 - value.bits : value.bits;
    do {
        *--start = (char)('0' + magnitude % 10);
        magnitude /= 10;
    } while (magnitude);
    if (value.integer < 0) *--start = '-';
    span->bytes = start;
    span->length = (size_t)(end - start);
    return true;
}

static bool read_integer(sy_thread *thread, sy_any value, int64_t *integer) {
    *integer = value.integer;
    return sy_expect(thread, "string", value, thread->known->int64);
}

static const sy_type *element_type(const sy_type *array) {
    return array->data.count ? array->data.parameters[0] : NULL;
}

const sy_array_object *sy_expect_array(sy_thread *thread, sy_any value, const sy_type *element) {
    if (is_instance(value.type, "Array", element)) return value.pointer;
    sy_throw_message(thread, "ArgumentError", "expected an array of another type");
    return NULL;
}

sy_any sy_string_blank(sy_thread *thread, size_t length) {
    if (length > INT64_MAX / 2) return sy_throw_out_of_memory(thread);
    sy_string *string = sy_heap_allocate_bytes(thread, sizeof *string + length + 1);
    if (!string) return SY_NO_VALUE;
    string->length = (int64_t)length;
    return (sy_any){thread->known->string, .pointer = string};
}

/* Most pieces are a few bytes, for which a call of memcpy() takes longer than the copy. */
static inline char *append(char *next, const char *bytes, size_t length) {
    enum { HALF = 4, WORD = 8 };
    if (length > 2 * (size_t)WORD) return mempcpy(next, bytes, length);
    if (length >= WORD) {
        memcpy(next, bytes, WORD);
        memcpy(next + length - WORD, bytes + length - WORD, WORD);
    } else if (length >= HALF) {
        memcpy(next, bytes, HALF);
        memcpy(next + length - HALF, bytes + length - HALF, HALF);
    } else if (length) {
        next[0] = bytes[0];
        next[length / 2] = bytes[length / 2];
        next[length - 1] = bytes[length - 1];
    }
    return next + length;
}

/* (parts...) -> their String, or nothing if one is neither Textual nor an Int64. */
static SY_DEFINE_NATIVE(concatenate) {
    enum { KEPT = 8 };
    sy_span spans[KEPT + 1]; /* the last serves all later parts, which are read twice */
    size_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        sy_span *span = &spans[i < KEPT ? i : KEPT];
        if (!try_printed_span(thread->known, arguments[i], span)) return sy_any_nothing(thread);
        length += span->length;
    }
    sy_any result = sy_string_blank(thread, length);
    if (!result.type) return SY_NO_VALUE;
    char *next = ((sy_string *)result.pointer)->text;
    for (uint32_t i = 0; i < count; i++) {
        sy_span *span = &spans[i < KEPT ? i : KEPT];
        if (i < KEPT || try_printed_span(thread->known, arguments[i], span))
            next = append(next, span->bytes, span->length);
    }
    return result;
}

/* Copies as much of a text as there is room for. */
static char *append_span(char *next, const char *end, const sy_span *span) {
    size_t room = (size_t)(end - next);
    return append(next, span->bytes, span->length < room ? span->length : room);
}

/* (vector, separator) -> the same for its elements, or nothing */
static SY_DEFINE_NATIVE(join_texts) {
    const sy_type *element = element_type(arguments[0].type);
    const sy_array_object *array = sy_expect_array(thread, arguments[0], element);
    const sy_layout *layout = array ? sy_layout_of(thread, element) : NULL;
    sy_span separator, span;
    if (!layout || !sy_span_read(thread, arguments[1], &separator)) return SY_NO_VALUE;
    const char *first = array->data, *last = first + array->length * layout->size;
    size_t length = 0;
    for (const char *at = first; at < last; at += layout->size) {
        if (!sy_form_is_set(element, at) ||
            !try_printed_span(thread->known, sy_form_view(element, at), &span))
            return sy_any_nothing(thread);
        length += span.length + (at > first ? separator.length : 0);
    }
    sy_any result = sy_string_blank(thread, length);
    if (!result.type) return SY_NO_VALUE;
    /* Another thread may have changed the elements since. */
    char *next = ((sy_string *)result.pointer)->text, *end = next + length;
    for (const char *at = first; at < last && sy_form_is_set(element, at); at += layout->size) {
        if (at > first) next = append_span(next, end, &separator);
        if (try_printed_span(thread->known, sy_form_view(element, at), &span))
            next = append_span(next, end, &span);
    }
    return result;
}

/* (text, times) -> String */
static sy_any repeat_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    int64_t times = 0;
    if (!sy_span_read(thread, arguments[0], &span) || !read_integer(thread, arguments[1], &times))
        return SY_NO_VALUE;
    size_t length = 0;
    if (__builtin_mul_overflow(span.length, times, &length)) return sy_throw_out_of_memory(thread);
    sy_any result = sy_string_blank(thread, length);
    for (size_t done = 0; result.type && done < length; done += span.length)
        append(((sy_string *)result.pointer)->text + done, span.bytes, span.length);
    return result;
}

/* (left, right) -> -1, 0 or 1 */
static sy_any compare_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span left;
    sy_span right;
    if (!sy_span_read(thread, arguments[0], &left) || !sy_span_read(thread, arguments[1], &right))
        return SY_NO_VALUE;
    size_t shared = left.length < right.length ? left.length : right.length;
    int order = memcmp(left.bytes, right.bytes, shared);
    if (order == 0) order = (left.length > shared) - (right.length > shared);
    return sy_any_integer(thread, (order > 0) - (order < 0));
}

/* (text, seed::UInt64) -> UInt64 */
static sy_any hash_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    uint64_t code = XXH3_64bits_withSeed(span.bytes, span.length, arguments[1].bits);
    return (sy_any){thread->known->uint64, .bits = code};
}

/* (text) -> its bytes, backward */
static SY_DEFINE_NATIVE(reverse_bytes) {
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    sy_any result = sy_string_blank(thread, span.length);
    for (size_t i = 0; result.type && i < span.length; i++)
        ((sy_string *)result.pointer)->text[i] = span.bytes[span.length - 1 - i];
    return result;
}

/* memmem() takes long to start, so a short text is searched for the part's first byte. */
static const char *find(const char *next, const char *end, const sy_span *part) {
    enum { SHORT = 64 };
    if (end - next > SHORT || !part->length)
        return memmem(next, (size_t)(end - next), part->bytes, part->length);
    for (; (size_t)(end - next) >= part->length; next++) {
        next = memchr(next, *part->bytes, (size_t)(end - next) - part->length + 1);
        if (!next || part->length == 1 || !memcmp(next, part->bytes, part->length)) return next;
    }
    return NULL;
}

/* (whole, part, replacement, most times) -> String */
static SY_DEFINE_NATIVE(replace_text) {
    sy_span whole, part, replacement;
    int64_t most = 0, times = 0;
    if (!sy_span_read(thread, arguments[0], &whole) || !sy_span_read(thread, arguments[1], &part) ||
        !sy_span_read(thread, arguments[2], &replacement) ||
        !read_integer(thread, arguments[3], &most))
        return SY_NO_VALUE;
    const char *rest = whole.bytes, *end = rest + whole.length;
    for (const char *at = rest; part.length && times < most && (at = find(at, end, &part)); times++)
        at += part.length;
    if (!times && arguments[0].type == thread->known->string) return arguments[0];
    size_t added = 0;
    if (__builtin_mul_overflow(replacement.length, times, &added) || added > INT64_MAX)
        return sy_throw_out_of_memory(thread);
    sy_any result = sy_string_blank(thread, whole.length - (size_t)times * part.length + added);
    if (!result.type) return SY_NO_VALUE;
    char *next = ((sy_string *)result.pointer)->text;
    for (const char *at; times-- > 0 && (at = find(rest, end, &part)); rest = at + part.length)
        next =
            append(append(next, rest, (size_t)(at - rest)), replacement.bytes, replacement.length);
    append(next, rest, (size_t)(end - rest));
    return result;
}

/* The arguments (whole, part, offset) of a search. */
typedef struct {
    sy_span whole, part;
    size_t offset;
    bool fits; /* the part has room in the whole at the offset */
} search;

static inline bool read_search(sy_thread *thread, const sy_any *arguments, search *wanted) {
    int64_t offset = 0;
    if (!sy_span_read(thread, arguments[0], &wanted->whole) ||
        !sy_span_read(thread, arguments[1], &wanted->part) ||
        !read_integer(thread, arguments[2], &offset))
        return false;
    wanted->offset = (size_t)offset;
    wanted->fits = offset >= 0 && wanted->offset + wanted->part.length <= wanted->whole.length;
    return true;
}

/* -> the first offset from there on at which the part occurs, or -1. */
static sy_any find_text(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    search wanted;
    if (!read_search(thread, arguments, &wanted)) return SY_NO_VALUE;
    if (!wanted.fits) return sy_any_integer(thread, -1);
    const char *found = find(wanted.whole.bytes + wanted.offset,
                             wanted.whole.bytes + wanted.whole.length, &wanted.part);
    return sy_any_integer(thread, found ? found - wanted.whole.bytes : -1);
}

/* -> whether the part occurs just there. */
static sy_any has_text_at(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    search wanted;
    if (!read_search(thread, arguments, &wanted)) return SY_NO_VALUE;
    return sy_any_bool(thread, wanted.fits && memcmp(wanted.whole.bytes + wanted.offset,
                                                     wanted.part.bytes, wanted.part.length) == 0);
}

/* An IOBuffer, as buffer.jl declares it. */
typedef struct {
    const sy_array_object *data;
    int64_t size, position, mark, maxsize;
    bool append, writable;
} buffer;

/* (buffer, text or Int64) -> the number of bytes written; or, negated, the length that its data
 * must have.
 */
static SY_DEFINE_NATIVE(buffer_write) {
    const sy_family *family = arguments[0].type->data.family;
    buffer *into = arguments[0].pointer;
    if (!(family->flags & SY_FAMILY_PRELUDE) || !sy_family_is_named(family, "IOBuffer") ||
        !into->writable || !into->data)
        return sy_throw_message(thread, "ArgumentError",
                                "expected an IOBuffer that can be written");
    sy_span span;
    if (!try_printed_span(thread->known, arguments[1], &span))
        return sy_throw_type_error(thread, "string", thread->known->string, arguments[1]);
    int64_t start = into->append ? into->size : into->position;
    if (start < 0 || start >= into->maxsize || span.length == 0) return sy_any_integer(thread, 0);
    int64_t length =
        into->maxsize - start < (int64_t)span.length ? into->maxsize - start : (int64_t)span.length;
    if (start + length > into->data->length) return sy_any_integer(thread, -(start + length));
    append((char *)into->data->data + start, span.bytes, (size_t)length);
    if (!into->append) into->position = start + length;
    if (into->size < start + length) into->size = start + length;
    return sy_any_integer(thread, length);
}

/* (bytes, offset, length) -> String */
static sy_any text_from_bytes(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    const sy_array_object *array = sy_expect_array(thread, arguments[0], thread->known->uint8);
    int64_t offset = 0;
    int64_t length = 0;
    if (!array || !read_integer(thread, arguments[1], &offset) ||
        !read_integer(thread, arguments[2], &length))
        return SY_NO_VALUE;
    if (offset < 0 || length < 0 || length > array->length - offset)
        return sy_throw_message(thread, "ArgumentError", "the text lies outside its buffer");
    return sy_any_string(thread, length ? (char *)array->data + offset : "", (size_t)length);
}

/* The size of all the elements of an Array of plain data, or -1. */
static int64_t plain_size(sy_thread *thread, sy_any array) {
    const sy_type *element = element_type(array.type);
    if (!sy_expect_array(thread, array, element)) return -1;
    const sy_layout *layout = sy_layout_of(thread, element);
    if (layout && !layout->has_references)
        return ((const sy_array_object *)array.pointer)->length * layout->size;
    if (layout) sy_throw_message(thread, "ArgumentError", "expected an array of plain data");
    return -1;
}

/* (array) -> the bytes of its elements, as a String */
static SY_DEFINE_NATIVE(text_from_elements) {
    int64_t size = plain_size(thread, arguments[0]);
    const sy_array_object *array = arguments[0].pointer;
    return size < 0 ? SY_NO_VALUE : sy_any_string(thread, size ? array->data : "", (size_t)size);
}

/* (array, text) -> whether the text has the size of the elements, which then get its bytes */
static SY_DEFINE_NATIVE(elements_from_text) {
    sy_span span;
    int64_t size = plain_size(thread, arguments[0]);
    if (size < 0 || !sy_span_read(thread, arguments[1], &span)) return SY_NO_VALUE;
    const sy_array_object *array = arguments[0].pointer;
    if (size && span.length == (size_t)size) memcpy(array->data, span.bytes, span.length);
    return sy_any_bool(thread, span.length == (size_t)size);
}

/* (text) -> Symbol */
static sy_any symbol_named(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    (void)count;
    sy_span span;
    if (!sy_span_read(thread, arguments[0], &span)) return SY_NO_VALUE;
    if (memchr(span.bytes, 0, span.length))
        return sy_throw_message(thread, "ArgumentError", "Symbol name may not contain \\0");
    const sy_symbol *symbol = sy_symbol_make(thread, span.bytes, span.length);
    return symbol ? sy_any_symbol(thread, symbol) : SY_NO_VALUE;
}

const sy_builtin sy_byte_natives[] = {
    SY_NATIVE("concatenate", concatenate, 0, SY_MANY, true),
    SY_NATIVE("join_texts", join_texts, 2, 2, false),
    SY_NATIVE("repeat_text", repeat_text, 2, 2, false), /* the result may be too large to fold */
    SY_NATIVE("compare_text", compare_text, 2, 2, true),
    SY_NATIVE("hash_text", hash_text, 2, 2, true),
    SY_NATIVE("reverse_bytes", reverse_bytes, 1, 1, true),
    SY_NATIVE("replace_text", replace_text, 4, 4, false),
    SY_NATIVE("find_text", find_text, 3, 3, true),
    SY_NATIVE("has_text_at", has_text_at, 3, 3, true),
    SY_NATIVE("buffer_write", buffer_write, 2, 2, false),
    SY_NATIVE("text_from_bytes", text_from_bytes, 3, 3, false),
    SY_NATIVE("text_from_elements", text_from_elements, 1, 1, false),
    SY_NATIVE("elements_from_text", elements_from_text, 2, 2, false),
    SY_NATIVE("symbol_named", symbol_named, 1, 1, true),
    {0},
};
