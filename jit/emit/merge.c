/*
 * Where paths meet. Their blocks stay open until all have arrived, so a value
 * that is the same on each needs no phi, and a lone path needs no new block.
 *
 * Must preserve:
 *  - A register that is unset on some path is still known to be so on that path.
 */
#include "jit/emit/emitter.h"

#include <string.h>

void sy_merge_add(sy_emitter *emitter, sy_merge *merge, const sy_held *values, uint32_t count) {
    struct sy_edge *edge = sy_llvm_allocate(emitter, sizeof *edge + count * sizeof *values);
    *edge =
        (struct sy_edge){LLVMGetInsertBlock(emitter->builder), (sy_held *)(edge + 1), merge->edges};
    memcpy(edge->values, values, count * sizeof *values);
    merge->edges = edge;
    merge->edge_count++;
    LLVMClearInsertionPosition(emitter->builder);
}

sy_held sy_llvm_if_set(sy_emitter *emitter, const sy_held *value, const sy_format *format) {
    int is_set = !value->type ? 0 : value->is_set ? sy_known_truth(value->is_set) : 1;
    sy_held zeros = is_set == 1 ? SY_NOT_HELD : sy_hold_zeros(emitter, format, format->type);
    if (is_set == 0) return zeros;
    sy_held converted = *value;
    converted.is_set = NULL;
    if (is_set == 1 || format->kind == SY_FORMAT_NONE)
        return sy_llvm_convert(emitter, &converted, format);
    sy_merge merge = {0};
    LLVMBasicBlockRef unset = sy_llvm_fork(emitter, value->is_set, 0);
    converted = sy_llvm_convert(emitter, &converted, format);
    sy_merge_add(emitter, &merge, &converted, 1);
    LLVMPositionBuilderAtEnd(emitter->builder, unset);
    sy_merge_add(emitter, &merge, &zeros, 1);
    return sy_merge_value(emitter, &merge, &(sy_estimate){.type = format->type});
}

sy_held sy_phi_input(sy_emitter *emitter, const sy_held *value, const sy_slot *slot) {
    sy_held input = {0};
    if (!slot->value.constant.type && !sy_is_bottom(slot->value.type)) {
        const sy_format *format = sy_format_of(emitter, slot->value.type);
        bool skipped = emitter->skips_handlers;
        emitter->skips_handlers = true;
        input = value->format == format ? *value : sy_llvm_if_set(emitter, value, format);
        emitter->skips_handlers = skipped;
        if (format->kind == SY_FORMAT_PAIR && !input.real)
            input.real = sy_llvm_from_bits(emitter, input.lanes[1], emitter->real);
    }
    input.is_set =
        value->type && value->is_set ? value->is_set : sy_llvm_truth(emitter, value->type);
    return input;
}

sy_held sy_phi_make(sy_emitter *emitter, const sy_slot *slot) {
    if (sy_is_bottom(slot->value.type)) return SY_NOT_HELD;
    sy_held phi = {.type = slot->value.type, .constant = slot->value.constant};
    if (!phi.constant.type) phi = sy_hold_lanes(emitter, sy_format_of(emitter, phi.type), phi.type);
    for (uint32_t i = 0; phi.format && i < phi.format->lane_count; i++)
        phi.lanes[i] = LLVMBuildPhi(emitter->builder, phi.format->lanes[i], "");
    if (phi.format == &emitter->pair_format)
        phi.real = LLVMBuildPhi(emitter->builder, emitter->real, "");
    if (slot->may_be_unset) phi.is_set = LLVMBuildPhi(emitter->builder, emitter->boolean, "");
    return phi;
}

void sy_phi_add(const sy_held *phi, const sy_held *input, LLVMBasicBlockRef from) {
    LLVMValueRef real = input->real, is_set = input->is_set;
    for (uint32_t i = 0; phi->format && i < phi->format->lane_count; i++)
        LLVMAddIncoming(phi->lanes[i], &input->lanes[i], &from, 1);
    if (phi->real) LLVMAddIncoming(phi->real, &real, &from, 1);
    if (phi->is_set) LLVMAddIncoming(phi->is_set, &is_set, &from, 1);
}

bool sy_held_differs(const sy_held *first, const sy_held *other) {
    return other->type != first->type || other->format != first->format ||
           other->lanes != first->lanes || other->home != first->home ||
           other->real != first->real || other->is_set != first->is_set ||
           other->constant.type != first->constant.type ||
           other->constant.bits != first->constant.bits;
}

static bool differs(const sy_merge *merge, uint32_t index) {
    for (const struct sy_edge *edge = merge->edges->next; edge; edge = edge->next)
        if (sy_held_differs(&merge->edges->values[index], &edge->values[index])) return true;
    return false;
}

bool sy_merge_finish(sy_emitter *emitter, sy_merge *merge, const sy_slot *slots, uint32_t count,
                     sy_held *values) {
    if (!merge->edges) return false;
    memcpy(values, merge->edges->values, count * sizeof *values);
    if (merge->edge_count == 1) {
        LLVMPositionBuilderAtEnd(emitter->builder, merge->edges->block);
        return true;
    }
    bool *needs_phi = sy_llvm_allocate(emitter, count);
    LLVMBasicBlockRef meeting = sy_llvm_block(emitter);
    LLVMPositionBuilderAtEnd(emitter->builder, meeting);
    for (uint32_t i = 0; i < count; i++) {
        needs_phi[i] = differs(merge, i);
        if (needs_phi[i]) values[i] = sy_phi_make(emitter, &slots[i]);
    }
    for (struct sy_edge *edge = merge->edges; edge; edge = edge->next) {
        LLVMPositionBuilderAtEnd(emitter->builder, edge->block);
        for (uint32_t i = 0; i < count; i++)
            if (needs_phi[i]) edge->values[i] = sy_phi_input(emitter, &edge->values[i], &slots[i]);
        for (uint32_t i = 0; i < count; i++)
            if (needs_phi[i])
                sy_phi_add(&values[i], &edge->values[i], LLVMGetInsertBlock(emitter->builder));
        LLVMBuildBr(emitter->builder, meeting);
    }
    LLVMPositionBuilderAtEnd(emitter->builder, meeting);
    return true;
}

sy_held sy_merge_value(sy_emitter *emitter, sy_merge *merge, const sy_estimate *estimate) {
    sy_held value = SY_NOT_HELD;
    sy_merge_finish(emitter, merge, &(sy_slot){*estimate, false}, 1, &value);
    return value;
}
