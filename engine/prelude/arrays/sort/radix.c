/*
 * Sorts plain numbers stably, as `isless` orders them, by the digits of unsigned keys.
 *
 * Only so many leading bits are sorted by radix as leave few records tied. The runs of ties are
 * then sorted in their turn, so a million random floats take three passes rather than six.
 * It is in C so that no program has to compile it. Counts are the prelude's to check.
 */
#include <assert.h>
#include <string.h>

#include "engine/object/builtin.h"
#include "engine/object/builtin_rules.h"

enum { INSERTION_LIMIT = 24, WIDEST_DIGIT = 11, SPARE_BITS = 8 };

/* A record is a key, and when `width` is 2 the word after it. Widths are constants in callers. */
#define FOR_EACH_WIDTH static inline __attribute__((__always_inline__))

static uint32_t bit_length(uint64_t value) {
    return value ? 64 - (uint32_t)__builtin_clzll(value) : 0;
}

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

FOR_EACH_WIDTH void insert_each(uint64_t *records, size_t count, size_t width) {
    for (size_t next = 1; next < count; next++) {
        uint64_t record[2];
        memcpy(record, records + next * width, width * sizeof *record);
        size_t place = next;
        for (; place > 0 && record[0] < records[(place - 1) * width]; place--)
            memcpy(records + place * width, records + (place - 1) * width, width * sizeof *record);
        memcpy(records + place * width, record, width * sizeof *record);
    }
}

/* So many digits of `bits` bits, from `shift` up, of a key's distance from `least`. */
typedef struct {
    uint64_t least;
    uint32_t shift, bits, passes;
} digits;

/* A loop that touches new memory is slow enough to need polls of its own. False if cancelled. */
static inline bool poll_at(sy_thread *thread, size_t turn) {
    enum { TURNS_PER_POLL = 1 << 18 };
    return __builtin_expect((turn + 1) % TURNS_PER_POLL != 0, 1) || sy_thread_check_stack(thread);
}

/* Each pass counts the next one's digits as it goes, so the records are read once for each. */
FOR_EACH_WIDTH bool distribute(sy_thread *thread, uint64_t *source, uint64_t *target, size_t count,
                               digits by, size_t width) {
    size_t places[1 << WIDEST_DIGIT], counts[1 << WIDEST_DIGIT];
    size_t mask = ((size_t)1 << by.bits) - 1;
    memset(counts, 0, (mask + 1) * sizeof *counts);
    for (size_t i = 0; i < count; i++)
        counts[((source[i * width] - by.least) >> by.shift) & mask]++;
    for (uint32_t pass = 0; pass < by.passes; pass++, by.shift += by.bits) {
        for (size_t value = 0, next = 0; value <= mask; value++) {
            places[value] = next;
            next += counts[value];
            counts[value] = 0;
        }
        bool is_last = pass + 1 == by.passes;
        for (size_t i = 0; i < count; i++) {
            uint64_t rest = (source[i * width] - by.least) >> by.shift;
            memcpy(target + places[rest & mask]++ * width, source + i * width,
                   width * sizeof *source);
            if (!is_last) counts[rest >> by.bits & mask]++;
            if (!poll_at(thread, i)) return false;
        }
        uint64_t *filled = target;
        target = source;
        source = filled;
    }
    return sy_thread_check_stack(thread);
}

/* Out of line, so that the tables are not in every frame of the recursion. */
static __attribute__((__noinline__)) bool run_passes(sy_thread *thread, uint64_t *records,
                                                     uint64_t *spare, size_t count, digits by,
                                                     size_t width) {
    return width == 1 ? distribute(thread, records, spare, count, by, 1)
                      : distribute(thread, records, spare, count, by, 2);
}

/* `spare` has room for as many records. False if cancelled. */
static bool sort_records(sy_thread *thread, uint64_t *records, uint64_t *spare, size_t count,
                         size_t width) {
    if (count <= INSERTION_LIMIT) {
        if (width == 1) insert_each(records, count, 1);
        if (width == 2) insert_each(records, count, 2);
        return true;
    }
    if (!sy_thread_check_stack(thread)) return false;
    uint64_t least = UINT64_MAX, most = 0;
    bool is_sorted = true;
    for (size_t i = 0; i < count; i++) {
        uint64_t key = records[i * width];
        is_sorted &= key >= most;
        least = key < least ? key : least;
        most = key > most ? key : most;
    }
    if (is_sorted) return true;

    uint32_t spread = bit_length(most - least), widest = smaller(bit_length(count), WIDEST_DIGIT);
    uint32_t passes = (smaller(spread, bit_length(count) + SPARE_BITS) + widest - 1) / widest;
    uint32_t bits = smaller(widest, (spread + passes - 1) / passes);
    uint32_t dropped = spread - smaller(spread, passes * bits);
    if (!run_passes(thread, records, spare, count, (digits){least, dropped, bits, passes}, width))
        return false;
    if (passes % 2) memcpy(records, spare, count * width * sizeof *records);

    for (size_t start = 0, end = 1; dropped > 0 && start < count; start = end++) {
        uint64_t shared = (records[start * width] - least) >> dropped;
        while (end < count && (records[end * width] - least) >> dropped == shared)
            end++;
        if (end - start > 1 &&
            !sort_records(thread, records + start * width, spare, end - start, width))
            return false;
    }
    return sy_thread_check_stack(thread);
}

/* Numbers as keys */

/* As the prelude numbers them. */
enum { UNSIGNED_NUMBERS, SIGNED_NUMBERS, FLOAT_NUMBERS };

typedef struct {
    char *data;
    size_t count, size;
    uint64_t sign;     /* the bit that is flipped so that negative numbers come first, or 0 */
    uint64_t infinity; /* of floats: a greater magnitude is a NaN */
    uint64_t reversal; /* all ones for the reverse order */
} numbers;

/* From the arguments (data, count, kind, is_reversed). */
static numbers describe(const sy_thread *thread, const sy_any *arguments) {
    const sy_type *element = sy_memory_element_type(thread->engine, arguments[0].type);
    uint32_t bits = sy_primitive_width(element);
    assert(bits > 0 && bits <= 64 && "the prelude sorts only primitive numbers here");
    uint64_t sign = (uint64_t)1 << (bits - 1);
    uint32_t fraction_bits = bits == 16 ? 10 : bits == 32 ? 23 : 52;
    bool is_float = arguments[2].integer == FLOAT_NUMBERS;
    return (numbers){
        .data = arguments[0].pointer,
        .count = arguments[1].bits,
        .size = bits / 8,
        .sign = arguments[2].integer == UNSIGNED_NUMBERS ? 0 : sign,
        .infinity = is_float ? sign - ((uint64_t)1 << fraction_bits) : 0,
        .reversal = arguments[3].bits ? UINT64_MAX : 0,
    };
}

static inline uint64_t load(const numbers *all, size_t i) {
    switch (all->size) {
    case 1: return ((const uint8_t *)all->data)[i];
    case 2: return ((const uint16_t *)all->data)[i];
    case 4: return ((const uint32_t *)all->data)[i];
    default: return ((const uint64_t *)all->data)[i];
    }
}

static inline void store(const numbers *all, size_t i, uint64_t bits) {
    switch (all->size) {
    case 1: ((uint8_t *)all->data)[i] = (uint8_t)bits; break;
    case 2: ((uint16_t *)all->data)[i] = (uint16_t)bits; break;
    case 4: ((uint32_t *)all->data)[i] = (uint32_t)bits; break;
    default: ((uint64_t *)all->data)[i] = bits;
    }
}

static inline bool is_nan(const numbers *all, uint64_t bits) {
    return all->infinity && (bits & (all->sign - 1)) > all->infinity;
}

/* The magnitude of a negative float counts downwards. This undoes itself. */
static inline uint64_t turned(const numbers *all, uint64_t bits) {
    uint64_t magnitude = all->infinity ? all->sign - 1 : 0;
    return bits ^ (magnitude & -(uint64_t)((bits & all->sign) != 0));
}

static inline uint64_t key_of(const numbers *all, uint64_t bits) {
    return turned(all, bits) ^ all->sign ^ all->reversal;
}

/* (data, count, kind, is_reversed, room for 2 * count words). NaNs keep their order and bits. */
static SY_DEFINE_NATIVE(sort_numbers) {
    const numbers all = describe(thread, arguments);
    uint64_t *keys = arguments[4].pointer;
    size_t key_count = 0, nan_count = 0;
    for (size_t i = 0; i < all.count; i++) {
        uint64_t bits = load(&all, i);
        if (is_nan(&all, bits))
            keys[all.count - ++nan_count] = bits;
        else
            keys[key_count++] = key_of(&all, bits);
        if (!poll_at(thread, i)) return SY_NO_VALUE;
    }
    if (!sort_records(thread, keys, keys + all.count, key_count, 1)) return SY_NO_VALUE;
    size_t first_key = all.reversal ? nan_count : 0, first_nan = all.reversal ? 0 : key_count;
    for (size_t i = 0; i < key_count; i++)
        store(&all, first_key + i, turned(&all, keys[i] ^ all.sign ^ all.reversal));
    for (size_t i = 0; i < nan_count; i++)
        store(&all, first_nan + i, keys[all.count - 1 - i]);
    return sy_any_nothing(thread);
}

/* The same with room for 4 * count words, whose first then hold the sorted positions, from 1. */
static SY_DEFINE_NATIVE(rank_numbers) {
    const numbers all = describe(thread, arguments);
    uint64_t *records = arguments[4].pointer;
    for (size_t i = 0; i < all.count; i++) {
        uint64_t bits = load(&all, i);
        records[2 * i] = key_of(&all, is_nan(&all, bits) ? all.infinity + 1 : bits);
        records[2 * i + 1] = i + 1;
        if (!poll_at(thread, i)) return SY_NO_VALUE;
    }
    if (!sort_records(thread, records, records + 2 * all.count, all.count, 2)) return SY_NO_VALUE;
    for (size_t i = 0; i < all.count; i++)
        records[i] = records[2 * i + 1];
    return sy_any_nothing(thread);
}

const sy_builtin sy_radix_natives[] = {
    SY_NATIVE("sort_numbers", sort_numbers, 5, 5, false),
    SY_NATIVE("rank_numbers", rank_numbers, 5, 5, false),
    {0},
};
