/* Cuts a module's IR and assembly into a listing for each function, with its source lines. */
#include "jit/inspect/record.h"

#include "jit/emit/reading.h"

#include <llvm-c/DebugInfo.h>
#include <stdlib.h>
#include <string.h>

/* Where each line of a source starts. The end of the text follows the last. */
typedef struct {
    const char **starts;
    uint32_t count, capacity;
} line_index;

static const line_index *index_of(sy_thread *thread, const sy_source *source) {
    void *unkept = NULL, **slot = &unkept;
    if (thread->engine->settings.inspect) {
        sy_inspection *inspection = sy_inspection_of(thread);
        slot = inspection ? sy_address_map_place(thread, &inspection->line_starts, source) : NULL;
    }
    if (!slot || *slot) return slot ? *slot : NULL;
    line_index *index = sy_heap_allocate(thread, sizeof *index);
    const char *end = source->text + source->length;
    for (const char *at = source->text; index; at = strchrnul(at, '\n') + 1) {
        if (!sy_heap_reserve(thread, &index->starts, index->count, &index->capacity, sizeof at))
            return NULL;
        index->starts[index->count++] = at < end ? at : end;
        if (at >= end) break;
    }
    return *slot = index;
}

void sy_listing_locate(sy_listing *listing, const sy_source *source, uint32_t line) {
    enum { WIDTH_LIMIT = 200 };
    if (listing->text.failed || !source || !line ||
        (listing->source == source && listing->line == line))
        return;
    listing->source = source;
    listing->line = line;
    const line_index *index = index_of(listing->text.thread, source);
    listing->text.failed = !index;
    const char *start = index && line < index->count ? index->starts[line - 1] : "";
    start += strspn(start, " \t");
    int width = 0;
    while (width < WIDTH_LIMIT && start[width] && start[width] != '\r' && start[width] != '\n')
        width++;
    sy_text_format(&listing->text, "%c %s:%u  %.*s\n", listing->comment, source->name, line, width,
                   start);
}

typedef struct {
    const char *start, *end; /* without the line break */
} text_line;

static bool next_line(const char **cursor, const char *end, text_line *line) {
    if (*cursor >= end) return false;
    const char *stop = memchr(*cursor, '\n', (size_t)(end - *cursor));
    *line = (text_line){*cursor, stop ? stop : end};
    *cursor = stop ? stop + 1 : end;
    return true;
}

static const char *find(text_line line, const char *part) {
    return memmem(line.start, (size_t)(line.end - line.start), part, strlen(part));
}

static bool starts_with(text_line line, const char *part) {
    return find(line, part) == line.start;
}

static void add_line(sy_listing *listing, const char *start, const char *end) {
    sy_text_append(&listing->text, start, (size_t)(end - start));
    sy_text_add(&listing->text, "\n");
}

/* LLVM starts each instruction on a line with two spaces. The metadata after it is left out. */
static const char *list_llvm(const sy_recorder *recorder, LLVMValueRef function) {
    sy_listing listing = {{.thread = recorder->thread}, .comment = ';'};
    char *printed = LLVMPrintValueToString(function);
    const char *cursor = printed, *end = printed + strlen(printed);
    LLVMValueRef instruction = sy_first_instruction(function);
    for (text_line line; next_line(&cursor, end, &line);) {
        if (instruction && starts_with(line, "  ") && !strchr(" ]", line.start[2])) {
            sy_mark mark = sy_mark_at(recorder, LLVMInstructionGetDebugLoc(instruction));
            if (mark.body)
                sy_listing_locate(&listing, mark.body->inference->code->source, mark.position.line);
            instruction = sy_next_instruction(instruction);
        }
        const char *metadata = find(line, ", !");
        add_line(&listing, line.start, metadata ? metadata : line.end);
    }
    LLVMDisposeMessage(printed);
    return listing.text.failed ? NULL : listing.text.bytes;
}

/* Follows a `.loc FILE LINE COLUMN` directive. */
static void follow_location(const sy_recorder *recorder, sy_listing *listing, const char *numbers) {
    char *rest;
    (void)strtoul(numbers, &rest, 10);
    sy_position position = {.line = (uint32_t)strtoul(rest, &rest, 10)};
    position.column = (uint32_t)strtoul(rest, &rest, 10);
    if (position.line)
        sy_listing_locate(listing,
                          sy_address_map_get(&recorder->sources, sy_position_key(position)),
                          position.line);
}

/* The next function in the assembly, without directives and the debug information's labels. */
static const char *list_assembly(const sy_recorder *recorder, const char **cursor,
                                 const char *end) {
    static const char location[] = "\t.loc\t";
    sy_listing listing = {{.thread = recorder->thread}, .comment = '#'};
    text_line line;
    while (next_line(cursor, end, &line) &&
           !(starts_with(line, "\t.type\t") && find(line, "function")))
        continue;
    while (next_line(cursor, end, &line) && !starts_with(line, ".Lfunc_end")) {
        if (starts_with(line, location))
            follow_location(recorder, &listing, line.start + strlen(location));
        else if (line.start < line.end && !starts_with(line, "\t.") &&
                 (!starts_with(line, ".L") || starts_with(line, ".LBB")))
            add_line(&listing, line.start, line.end);
    }
    return listing.text.failed ? NULL : listing.text.bytes ? listing.text.bytes : "";
}

/* The assembly has the functions in the module's order. */
bool sy_record_listings(sy_recorder *recorder, LLVMMemoryBufferRef assembly) {
    const char *cursor = LLVMGetBufferStart(assembly), *end = cursor + LLVMGetBufferSize(assembly);
    for (LLVMValueRef function = LLVMGetFirstFunction(recorder->module); function;
         function = LLVMGetNextFunction(function)) {
        if (LLVMIsDeclaration(function)) continue;
        const char *listing = list_assembly(recorder, &cursor, end);
        const sy_compilation *version = sy_address_map_get(&recorder->versions, function);
        if (!listing) return false;
        if (!version) continue;
        version->record->assembly = listing;
        version->record->llvm = list_llvm(recorder, function);
        if (!version->record->llvm) return false;
    }
    return true;
}
