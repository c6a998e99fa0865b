/*
 * Moves a block from the heap to the stack, if its address does not escape. That is every wide
 * immutable value, and the mutable objects and small arrays that a function keeps to itself or
 * only lends. A block whose size is known only at run time moves when that turns out small.
 *
 * An error may hold the block, as a BoundsError does its array. The way to it then makes a *copy*
 * on the heap, which takes the block's place.
 *
 * Must preserve:
 *  - The address is never stored, returned, made a number, or passed to what may keep it.
 *  - It goes around no cycle that allocates it, so the slot is free whenever that is done again.
 *  - Once there is a copy, the function returns without using the block or copying it again.
 *  - The block starts as zeros if the allocator's would. The collector scans the stack, so it
 *    finds what the block holds.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/loops.h"

#include <llvm-c/Target.h>

enum { LARGEST_BLOCK = 16 * 1024, VARYING_BLOCK = 256 };
enum { MERGE_LIMIT = 32, LATER_LIMIT = 64, LATER_DEPTH = 12 };
/* Copies cost time to compile, for nothing if the block turns out large. */
enum { COPY_LIMIT = 12, VARYING_COPY_LIMIT = 4 };

typedef struct {
    sy_block_order order;
    LLVMValueRef allocation;
    LLVMValueRef merges[MERGE_LIMIT]; /* that the address has been followed through */
    LLVMBasicBlockRef copiers[COPY_LIMIT], later[LATER_LIMIT]; /* and all that follows those */
    unsigned merge_count, copier_count, later_count;
} search;

static bool is_among(const LLVMBasicBlockRef *blocks, unsigned count, LLVMBasicBlockRef block) {
    for (unsigned i = 0; i < count; i++)
        if (blocks[i] == block) return true;
    return false;
}

static bool is_only_lent(LLVMValueRef call, LLVMValueRef address) {
    if (LLVMIsAMemIntrinsic(call) || sy_call_is_to(call, "llvm.assume")) return true;
    /* A mark that keeps an object alive says that C has its address. */
    if (LLVMIsAIntrinsicInst(call) || LLVMGetCalledValue(call) == address) return false;
    for (unsigned i = 0; i < LLVMGetNumArgOperands(call); i++)
        if (LLVMGetOperand(call, i) == address && !sy_call_attribute(call, i + 1, "nocapture"))
            return false;
    return true;
}

static bool goes_back(const search *state, LLVMValueRef phi, LLVMValueRef address) {
    size_t rank = sy_block_visit_of(&state->order, LLVMGetInstructionParent(phi))->rank;
    if (rank > sy_block_visit_of(&state->order, LLVMGetInstructionParent(state->allocation))->rank)
        return false;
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
    for (LLVMUseRef use = LLVMGetFirstUse(address); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        LLVMBasicBlockRef block = LLVMGetInstructionParent(user);
        if (is_among(state->later, state->later_count, block)) return true;
        bool has_copy = is_among(state->copiers, state->copier_count, block);
        if (has_copy ? address != state->allocation || LLVMIsAPHINode(user)
                     : escapes_by(state, user, address))
            return true;
    }
    return false;
}

/* Lists the blocks after this one. False unless they soon return, and handle no error. */
static bool soon_returns(search *state, LLVMBasicBlockRef block, unsigned depth) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(block);
    for (LLVMValueRef at = jump; at; at = LLVMGetPreviousInstruction(at))
        if (LLVMIsACallInst(at) && sy_call_is_to(at, sy_support_symbols[SY_SUPPORT_CATCH].name))
            return false;
    if (depth == LATER_DEPTH || sy_block_visit_of(&state->order, block)->is_latch) return false;
    for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++) {
        LLVMBasicBlockRef next = LLVMGetSuccessor(jump, i);
        if (is_among(state->later, state->later_count, next)) continue;
        if (state->later_count == LATER_LIMIT) return false;
        state->later[state->later_count++] = next;
        if (!soon_returns(state, next, depth + 1)) return false;
    }
    return true;
}

/* False if the address escapes somewhere that no copy can serve. */
static bool find_copiers(search *state) {
    LLVMBasicBlockRef found[COPY_LIMIT];
    unsigned count = 0, limit = LLVMIsAConstantInt(LLVMGetOperand(state->allocation, 1))
                                    ? COPY_LIMIT
                                    : VARYING_COPY_LIMIT;
    for (LLVMUseRef use = LLVMGetFirstUse(state->allocation); use; use = LLVMGetNextUse(use)) {
        LLVMBasicBlockRef block = LLVMGetInstructionParent(LLVMGetUser(use));
        state->merge_count = 0;
        if (is_among(found, count, block) ||
            !escapes_by(state, LLVMGetUser(use), state->allocation))
            continue;
        if (count == limit || block == LLVMGetInstructionParent(state->allocation) ||
            !sy_leads_to_error(block))
            return false;
        found[count++] = block;
    }
    for (; state->copier_count < count; state->copier_count++) {
        state->copiers[state->copier_count] = found[state->copier_count];
        if (!soon_returns(state, found[state->copier_count], 0)) return false;
    }
    state->merge_count = 0;
    return true;
}

/* `size` is what to copy: 0 if `address` is on the heap after all. */
static void add_copy(const sy_editor *work, LLVMValueRef allocation, LLVMValueRef address,
                     LLVMValueRef size, LLVMBasicBlockRef block) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef first = sy_first_after_phis(block);
    LLVMBasicBlockRef head = sy_split_before(work, first);
    LLVMValueRef copy = LLVMInstructionClone(allocation);
    LLVMSetOperand(copy, 1, size);
    sy_llvm_attribute(copy, SY_FUNCTION_INDEX, "cold", 0);
    LLVMInsertIntoBuilder(builder, copy);
    LLVMValueRef lacks_memory = LLVMBuildIsNull(builder, copy, "");
    LLVMBasicBlockRef failure = sy_add_failure(work);
    LLVMPositionBuilderAtEnd(builder, head);
    LLVMBuildCondBr(builder, lacks_memory, failure, block);
    LLVMPositionBuilderBefore(builder, first);
    LLVMBuildMemCpy(builder, copy, SY_HEAP_GRANULE, address, SY_HEAP_GRANULE, size);
    if (!LLVMIsAConstant(size))
        copy = LLVMBuildSelect(
            builder, LLVMBuildICmp(builder, LLVMIntEQ, size, LLVMGetOperand(allocation, 1), ""),
            copy, address, "");
    for (LLVMValueRef at = first; at; at = LLVMGetNextInstruction(at))
        for (unsigned i = 0; i < (unsigned)LLVMGetNumOperands(at); i++)
            if (LLVMGetOperand(at, i) == address) LLVMSetOperand(at, i, copy);
}

static void clear(const sy_editor *work, LLVMValueRef allocation, LLVMValueRef slot) {
    if (LLVMGetEnumAttributeValue(sy_call_attribute(allocation, SY_FUNCTION_INDEX, "allockind")) &
        SY_ALLOCATION_IS_ZEROED)
        LLVMBuildMemSet(work->builder, slot, LLVMConstNull(LLVMInt8TypeInContext(work->context)),
                        LLVMGetOperand(allocation, 1), SY_HEAP_GRANULE);
}

/* Keeps the allocation for sizes that do not fit. Gives the address, and `*used` of the slot. */
static LLVMValueRef choose_by_size(const sy_editor *work, LLVMValueRef allocation,
                                   LLVMValueRef slot, LLVMValueRef *used) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef size = LLVMGetOperand(allocation, 1);
    LLVMBasicBlockRef onward = LLVMGetInstructionParent(allocation);
    sy_split_before(work, allocation);
    LLVMBasicBlockRef ways[] = {LLVMInsertBasicBlockInContext(work->context, onward, ""),
                                LLVMInsertBasicBlockInContext(work->context, onward, "")};
    LLVMValueRef fits = LLVMBuildICmp(builder, LLVMIntULE, size,
                                      LLVMConstInt(LLVMTypeOf(size), VARYING_BLOCK, false), "");
    *used = LLVMBuildSelect(builder, fits, size, LLVMConstNull(LLVMTypeOf(size)), "");
    LLVMBuildCondBr(builder, fits, ways[0], ways[1]);
    LLVMPositionBuilderAtEnd(builder, ways[0]);
    clear(work, allocation, slot);
    LLVMBuildBr(builder, onward);
    LLVMPositionBuilderAtEnd(builder, ways[1]);
    LLVMValueRef large = LLVMInstructionClone(allocation);
    LLVMInsertIntoBuilder(builder, large);
    LLVMBuildBr(builder, onward);
    LLVMPositionBuilderBefore(builder, allocation);
    LLVMValueRef address = LLVMBuildPhi(builder, LLVMTypeOf(slot), "");
    LLVMAddIncoming(address, (LLVMValueRef[]){slot, large}, ways, 2);
    return address;
}

static void move(const sy_editor *work, const search *state, uint64_t room) {
    LLVMValueRef allocation = state->allocation, size = LLVMGetOperand(allocation, 1);
    LLVMValueRef address =
        sy_add_local(work, LLVMArrayType2(LLVMInt8TypeInContext(work->context), room));
    LLVMSetAlignment(address, SY_HEAP_GRANULE);
    LLVMPositionBuilderBefore(work->builder, allocation);
    if (LLVMIsAConstantInt(size))
        clear(work, allocation, address);
    else
        address = choose_by_size(work, allocation, address, &size);
    LLVMReplaceAllUsesWith(allocation, address);
    for (unsigned i = 0; i < state->copier_count; i++)
        add_copy(work, allocation, address, size, state->copiers[i]);
    LLVMInstructionEraseFromParent(allocation);
}

/* What an allocation would take of the frame, or 0 if it is none to move. */
static uint64_t room_for(LLVMValueRef at, bool takes_varying) {
    if (!LLVMIsACallInst(at) || !sy_call_attribute(at, SY_FUNCTION_INDEX, "allocsize") ||
        sy_call_is_cold(at))
        return 0;
    LLVMValueRef size = LLVMGetOperand(at, 1);
    if (!LLVMIsAConstantInt(size)) return takes_varying ? VARYING_BLOCK : 0;
    return LLVMConstIntGetZExtValue(size) <= LARGEST_BLOCK ? LLVMConstIntGetZExtValue(size) : 0;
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

bool sy_move_to_stack(const sy_editor *work, sy_stack_terms terms) {
    sy_block_order order = {0};
    uint64_t used = frame_size(work);
    for (LLVMValueRef at = sy_first_instruction(work->function), after; at && used < terms.room;
         at = after) {
        after = sy_next_instruction(at);
        uint64_t room = room_for(at, terms.is_last);
        if (room == 0 || room > terms.room - used) continue;
        if (!order.visits && !sy_order_blocks(work, &order)) return false;
        search state = {order, at, .merge_count = 0};
        if ((terms.may_fail && !find_copiers(&state)) || escapes(&state, at)) continue;
        /* These add blocks. */
        if (state.copier_count || !LLVMIsAConstantInt(LLVMGetOperand(at, 1))) order.visits = NULL;
        move(work, &state, room);
        used += room;
    }
    return true;
}
