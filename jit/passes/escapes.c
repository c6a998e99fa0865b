/*
 * Moves a block of constant size from the heap to the stack, if its address does not escape.
 * That is every wide immutable value, and the mutable objects and small arrays that a function
 * keeps to itself or only lends.
 *
 * Must preserve:
 *  - The address is never stored, returned, made a number, or passed to what may keep it.
 *  - It goes around no cycle, so the slot is free when a loop comes to allocate it again.
 *  - The block starts as zeros, unless it is to be filled. The collector scans the stack, so it
 * finds what the block holds.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

#include <llvm-c/Target.h>

enum { LARGEST_BLOCK = 16 * 1024, MERGE_LIMIT = 32 };

typedef struct {
    sy_block_order order;
    LLVMValueRef merges[MERGE_LIMIT]; /* that the address has been followed through */
    unsigned merge_count;
} search;

static bool is_only_lent(LLVMValueRef call, LLVMValueRef address) {
    if (LLVMIsAMemIntrinsic(call)) return true;
    /* A mark that keeps an object alive says that C has its address. */
    if (LLVMIsAIntrinsicInst(call) || LLVMGetCalledValue(call) == address) return false;
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        if (LLVMGetOperand(call, i) == address && !sy_call_attribute(call, i + 1, "nocapture"))
            return false;
    return true;
}

static bool goes_back(const search *state, LLVMValueRef phi, LLVMValueRef address) {
    size_t rank = sy_block_visit_of(&state->order, LLVMGetInstructionParent(phi))->rank;
    for (unsigned i = 0; i < LLVMCountIncoming(phi); i++)
        if (LLVMGetIncomingValue(phi, i) == address &&
            sy_block_visit_of(&state->order, LLVMGetIncomingBlock(phi, i))->rank >= rank)
            return true;
    return false;
}

static bool escapes(search *state, LLVMValueRef address);

static bool escapes_through(search *state, LLVMValueRef merge) {
    for (unsigned i = 0; i < state->merge_count; i++)
        if (state->merges[i] == merge) return false;
    if (state->merge_count == MERGE_LIMIT) return true;
    state->merges[state->merge_count++] = merge;
    return escapes(state, merge);
}

static bool escapes_by(search *state, LLVMValueRef user, LLVMValueRef address) {
    switch (LLVMGetInstructionOpcode(user)) {
    case LLVMLoad:
    case LLVMICmp: return false;
    case LLVMStore: return LLVMGetOperand(user, 0) == address;
    case LLVMGetElementPtr: return escapes(state, user);
    case LLVMSelect: return escapes_through(state, user);
    case LLVMPHI: return goes_back(state, user, address) || escapes_through(state, user);
    case LLVMCall: return !is_only_lent(user, address);
    default: return true;
    }
}

static bool escapes(search *state, LLVMValueRef address) {
    for (LLVMUseRef use = LLVMGetFirstUse(address); use; use = LLVMGetNextUse(use))
        if (escapes_by(state, LLVMGetUser(use), address)) return true;
    return false;
}

/* Or 0, if it is no allocation of a constant size. */
static uint64_t allocated_size(LLVMValueRef at) {
    bool allocates = LLVMIsACallInst(at) && sy_call_attribute(at, SY_FUNCTION_INDEX, "allocsize");
    return allocates && LLVMIsAConstantInt(LLVMGetOperand(at, 1))
               ? LLVMConstIntGetZExtValue(LLVMGetOperand(at, 1))
               : 0;
}

static void move(const sy_editor *work, LLVMValueRef call, uint64_t size) {
    LLVMTypeRef byte = LLVMInt8TypeInContext(work->context);
    LLVMValueRef slot = sy_add_local(work, LLVMArrayType2(byte, size));
    LLVMSetAlignment(slot, SY_HEAP_GRANULE);
    LLVMPositionBuilderBefore(work->builder, call);
    if (!LLVMGetCallSiteStringAttribute(call, SY_FUNCTION_INDEX, SY_FILLED_KEY,
                                        sizeof SY_FILLED_KEY - 1))
        LLVMBuildMemSet(work->builder, slot, LLVMConstNull(byte), LLVMGetOperand(call, 1),
                        SY_HEAP_GRANULE);
    LLVMReplaceAllUsesWith(call, slot);
    LLVMInstructionEraseFromParent(call);
}

static uint64_t frame_size(const sy_editor *work) {
    uint64_t size = 0;
    for (LLVMValueRef at = LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(work->function)); at;
         at = LLVMGetNextInstruction(at))
        if (LLVMIsAAllocaInst(at))
            size +=
                LLVMABISizeOfType(LLVMGetModuleDataLayout(work->module), LLVMGetAllocatedType(at));
    return size;
}

bool sy_move_to_stack(const sy_editor *work, uint64_t room) {
    search state = {0};
    uint64_t used = frame_size(work);
    for (LLVMValueRef at = sy_first_instruction(work->function), after; at && used < room;
         at = after) {
        after = sy_next_instruction(at);
        uint64_t size = allocated_size(at);
        if (size == 0 || size > LARGEST_BLOCK || size > room - used || sy_call_is_cold(at))
            continue;
        if (!state.order.visits && !sy_order_blocks(work, &state.order)) return false;
        state.merge_count = 0;
        if (escapes(&state, at)) continue;
        move(work, at, size);
        used += size;
    }
    return true;
}
