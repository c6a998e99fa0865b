/* Ties the functions and instructions of a module to their versions and source lines. */
#include "jit/inspect/record.h"

#include "engine/object/spot.h"
#include "jit/emit/reading.h"

#include <llvm-c/DebugInfo.h>
#include <llvm-c/Object.h>

sy_inspection *sy_inspection_of(sy_thread *thread) {
    sy_engine *engine = thread->engine;
    if (!engine->settings.inspect)
        sy_throw_message(thread, "ArgumentError",
                         "compiled code is recorded only in the REPL, under `switchyard inspect`, "
                         "and in an engine that was opened with `inspect`");
    else if (!engine->inspection)
        engine->inspection = sy_heap_allocate(thread, sizeof *engine->inspection);
    return engine->inspection;
}

sy_mark sy_mark_at(const sy_recorder *recorder, LLVMMetadataRef location) {
    /* LLVM gives line 0 to what it merged from several lines. */
    if (!location || !LLVMDILocationGetLine(location)) return (sy_mark){0};
    return (sy_mark){sy_address_map_get(&recorder->bodies, LLVMDILocationGetScope(location)),
                     {LLVMDILocationGetLine(location), LLVMDILocationGetColumn(location)}};
}

LLVMMetadataRef sy_shown_location(const sy_recorder *recorder, LLVMValueRef instruction) {
    LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
    for (; location && LLVMDILocationGetInlinedAt(location);
         location = LLVMDILocationGetInlinedAt(location)) {
        const sy_body *body = sy_mark_at(recorder, location).body;
        if (body && sy_code_has_spots(body->inference->code)) break;
    }
    return location;
}

static bool put(sy_thread *thread, sy_address_map *map, const void *key, const void *value) {
    void **slot = sy_address_map_place(thread, map, key);
    if (slot) *slot = (void *)value;
    return slot != NULL;
}

/* Assembly names only a line and a column. One that two sources share is given to neither. */
static bool note_source(sy_recorder *recorder, sy_mark mark) {
    const void *key = sy_position_key(mark.position);
    const sy_source *source = mark.body->inference->code->source;
    uint32_t count = recorder->sources.count;
    void **slot = sy_address_map_place(recorder->thread, &recorder->sources, key);
    if (slot) *slot = recorder->sources.count > count || *slot == source ? (void *)source : NULL;
    return slot != NULL;
}

/* Nobody wants to step through the prelude's `+`, and no debugger could find its file. */
static bool hide_prelude(sy_recorder *recorder, LLVMValueRef function) {
    for (LLVMValueRef at = sy_first_instruction(function); at; at = sy_next_instruction(at)) {
        LLVMMetadataRef location = sy_shown_location(recorder, at);
        LLVMInstructionSetDebugLoc(at, location);
        sy_mark mark = sy_mark_at(recorder, location);
        if (mark.body && !note_source(recorder, mark)) return false;
    }
    return true;
}

bool sy_record_optimized(sy_recorder *recorder) {
    sy_thread *thread = recorder->thread;
    for (sy_compilation *version = recorder->unit->versions; version;
         version = version->next_in_unit) {
        LLVMValueRef function = LLVMGetNamedFunction(recorder->module, version->symbol);
        version->record = sy_heap_allocate(thread, sizeof *version->record);
        if (!version->record || !put(thread, &recorder->versions, function, version)) return false;
        for (const sy_body *body = version->bodies; body; body = body->next)
            if (!put(thread, &recorder->bodies, body->scope, body)) return false;
        if (thread->engine->settings.inspect && !sy_record_loops(recorder, function, version))
            return false;
        if (!hide_prelude(recorder, function)) return false;
    }
    return true;
}

void sy_record_sizes(const sy_recorder *recorder, LLVMMemoryBufferRef object) {
    char *problem = NULL;
    LLVMBinaryRef binary = LLVMCreateBinary(object, NULL, &problem);
    LLVMDisposeMessage(problem);
    LLVMSymbolIteratorRef symbol = binary ? LLVMObjectFileCopySymbolIterator(binary) : NULL;
    for (; symbol && !LLVMObjectFileIsSymbolIteratorAtEnd(binary, symbol);
         LLVMMoveToNextSymbol(symbol)) {
        LLVMValueRef function = LLVMGetNamedFunction(recorder->module, LLVMGetSymbolName(symbol));
        const sy_compilation *version =
            function ? sy_address_map_get(&recorder->versions, function) : NULL;
        if (version) version->record->code_size = LLVMGetSymbolSize(symbol);
    }
    LLVMDisposeSymbolIterator(symbol);
    LLVMDisposeBinary(binary);
}

bool sy_record_keep(const sy_recorder *recorder) {
    sy_inspection *inspection = sy_inspection_of(recorder->thread);
    if (!inspection ||
        !sy_heap_reserve(recorder->thread, &inspection->units, inspection->unit_count,
                         &inspection->unit_capacity, sizeof *inspection->units))
        return false;
    inspection->units[inspection->unit_count++] = recorder->unit;
    return true;
}
