/*
 * Wide values: immutable ones that are too large for lanes, and are held by their address.
 *
 * The address is only lent. It may lie in this frame or a caller's, so the value is copied
 * wherever it would outlast that: into a box, into the room that a caller gives for a result,
 * and from one turn of a loop to the next. No block that is allocated for one escapes then,
 * and jit/passes/escapes.c moves it to the stack.
 *
 * Must preserve:
 *  - A wide value does not change while anything holds its address.
 *  - Its `home` is set only if it is known to lie on the heap.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"

#include <string.h>

/* A larger value goes around a loop by its address, and so stays on the heap. */
enum { LARGEST_CARRIED = 4096 };

const sy_type *sy_wide_type(const sy_format *format, uint32_t lane) {
    if (format->kind == SY_FORMAT_BOXED) return format->type;
    if (format->lane_count == 0 || LLVMGetTypeKind(format->lanes[lane]) != LLVMPointerTypeKind)
        return NULL;
    for (uint32_t i = 0; i < format->part_count; i++) {
        const struct sy_part *part = &format->parts[i];
        if (lane >= part->first_lane && lane - part->first_lane < part->format->lane_count)
            return sy_wide_type(part->format, lane - part->first_lane);
    }
    return NULL;
}

uint32_t sy_wide_lane_count(const sy_format *format) {
    uint32_t count = 0;
    for (uint32_t lane = 0; lane < format->lane_count; lane++)
        count += sy_wide_type(format, lane) != NULL;
    return count;
}

LLVMValueRef sy_llvm_new_wide(sy_emitter *emitter, const sy_type *type) {
    LLVMValueRef block =
        sy_llvm_new_block(emitter, type->layout->size, type->layout->has_references);
    /* All of it is written before any is read. */
    sy_llvm_attribute(block, SY_FUNCTION_INDEX, "allockind", SY_ALLOCATION);
    return block;
}

static void copy(sy_emitter *emitter, const sy_type *type, LLVMValueRef to, LLVMValueRef from) {
    LLVMBuildMemCpy(emitter->builder, to, 1, from, 1, sy_llvm_word(emitter, type->layout->size));
}

void sy_llvm_copy_wide(sy_emitter *emitter, const sy_type *type, LLVMValueRef to,
                       LLVMValueRef from) {
    LLVMBasicBlockRef onward =
        sy_llvm_fork(emitter, LLVMBuildIsNotNull(emitter->builder, from, ""), 0);
    copy(emitter, type, to, from);
    LLVMBuildBr(emitter->builder, onward);
    LLVMPositionBuilderAtEnd(emitter->builder, onward);
}

static LLVMValueRef local_for(sy_emitter *emitter, const sy_type *type) {
    return sy_llvm_local(emitter, LLVMArrayType2(emitter->byte, type->layout->size));
}

LLVMValueRef *sy_wide_carriers(sy_emitter *emitter, const sy_held *phi) {
    LLVMValueRef *carriers = NULL;
    for (uint32_t lane = 0; phi->format && lane < phi->format->lane_count; lane++) {
        const sy_type *type = sy_wide_type(phi->format, lane);
        if (!type || type->layout->size > LARGEST_CARRIED) continue;
        if (!carriers)
            carriers = sy_llvm_allocate(emitter, phi->format->lane_count * sizeof *carriers);
        carriers[lane] = local_for(emitter, type);
    }
    return carriers;
}

/* Other held values may share the lanes that it had. */
static void own_lanes(sy_emitter *emitter, sy_held *value) {
    size_t size = value->format->lane_count * sizeof *value->lanes;
    value->lanes = memcpy(sy_llvm_allocate(emitter, size), value->lanes, size);
}

void sy_wide_hand_over(sy_emitter *emitter, const LLVMValueRef *carriers, sy_held *input) {
    own_lanes(emitter, input);
    for (uint32_t lane = 0; lane < input->format->lane_count; lane++) {
        if (!carriers[lane]) continue;
        sy_llvm_copy_wide(emitter, sy_wide_type(input->format, lane), carriers[lane],
                          input->lanes[lane]);
        input->lanes[lane] = LLVMConstNull(emitter->pointer);
    }
}

/* Without this second copy, two values that change places would overwrite each other. */
void sy_wide_take_over(sy_emitter *emitter, const LLVMValueRef *carriers, sy_held *phi) {
    own_lanes(emitter, phi);
    for (uint32_t lane = 0; lane < phi->format->lane_count; lane++) {
        if (!carriers[lane]) continue;
        const sy_type *type = sy_wide_type(phi->format, lane);
        phi->lanes[lane] = local_for(emitter, type);
        copy(emitter, type, phi->lanes[lane], carriers[lane]);
    }
}
