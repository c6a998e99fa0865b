/* Finds innermost loops, answers questions about their shape, and copies their instructions. */
#include "jit/passes/loops.h"

#include "jit/emit/reading.h"

#include <llvm-c/DebugInfo.h>
#include <llvm-c/Target.h>
#include <string.h>

enum { JUMPS_TO_ERROR = 6 };

int sy_loop_block(const sy_loop *loop, LLVMBasicBlockRef block) {
    for (unsigned i = 0; i < loop->block_count; i++)
        if (loop->blocks[i] == block) return (int)i;
    return -1;
}

int sy_loop_place(const sy_loop *loop, LLVMValueRef value) {
    for (unsigned i = 0; i < loop->length; i++)
        if (loop->instructions[i] == value) return (int)i;
    return -1;
}

LLVMValueRef sy_loop_back_edge(const sy_loop *loop) {
    return LLVMGetBasicBlockTerminator(loop->blocks[loop->block_count - 1]);
}

bool sy_complete_loop(sy_loop *loop) {
    loop->before = NULL;
    unsigned ways = 0;
    for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(loop->blocks[0])); use;
         use = LLVMGetNextUse(use), ways++)
        if (LLVMGetUser(use) != sy_loop_back_edge(loop))
            loop->before = LLVMGetInstructionParent(LLVMGetUser(use));
    loop->length = 0;
    for (unsigned i = 0; i < loop->block_count; i++)
        for (LLVMValueRef at = LLVMGetFirstInstruction(loop->blocks[i]); at;
             at = LLVMGetNextInstruction(at)) {
            if (loop->length == SY_LOOP_LENGTH) return false;
            loop->instructions[loop->length++] = at;
        }
    return ways == 2 && loop->before;
}

/* Adds a block after all that lead to it from the head. */
static bool gather(const sy_block_order *order, LLVMBasicBlockRef block, unsigned depth,
                   sy_loop *loop) {
    if (sy_loop_block(loop, block) >= 0) return true;
    const sy_block_visit *visit = sy_block_visit_of(order, block);
    if (!visit || visit->rank <= sy_block_visit_of(order, loop->blocks[0])->rank ||
        (depth > 0 && visit->is_latch) || depth == SY_LOOP_BLOCKS)
        return false;
    for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block)); use;
         use = LLVMGetNextUse(use)) {
        LLVMBasicBlockRef from = LLVMGetInstructionParent(LLVMGetUser(use));
        const sy_block_visit *earlier = sy_block_visit_of(order, from);
        if (!earlier || earlier->rank >= visit->rank || !gather(order, from, depth + 1, loop))
            return false;
    }
    if (loop->block_count == SY_LOOP_BLOCKS) return false;
    loop->blocks[loop->block_count++] = block;
    return true;
}

bool sy_find_innermost_loop(const sy_block_order *order, LLVMBasicBlockRef latch, sy_loop *loop) {
    const sy_block_visit *visit = sy_block_visit_of(order, latch);
    if (!visit || !visit->is_latch) return false;
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(latch);
    if (sy_loop_is_marked(jump, SY_LOOP_IS_FALLBACK)) return false;
    loop->block_count = 0;
    for (unsigned i = 0; i < LLVMGetNumSuccessors(jump) && loop->block_count < 2; i++) {
        const sy_block_visit *next = sy_block_visit_of(order, LLVMGetSuccessor(jump, i));
        if (next && next->rank <= visit->rank) loop->blocks[loop->block_count++] = next->block;
    }
    return loop->block_count == 1 && gather(order, latch, 0, loop) && sy_complete_loop(loop);
}

bool sy_loop_always_passes(const sy_loop *loop, unsigned block) {
    for (unsigned earlier = 0; earlier < block; earlier++) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(loop->blocks[earlier]);
        for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++)
            if (sy_loop_block(loop, LLVMGetSuccessor(jump, i)) > (int)block) return false;
    }
    return true;
}

bool sy_loop_is_straight(const sy_loop *loop) {
    for (unsigned i = 0; i + 1 < loop->block_count; i++) {
        bool when;
        LLVMBasicBlockRef exit =
            sy_loop_way_out(loop, LLVMGetBasicBlockTerminator(loop->blocks[i]), &when);
        if (!exit || !sy_leads_to_error(exit)) return false;
    }
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        if (!sy_loop_carries(loop, at) && !LLVMIsABranchInst(at) && !sy_is_plain_access(at) &&
            !sy_is_arithmetic(at))
            return false;
    }
    return true;
}

bool sy_loop_stores(const sy_loop *loop) {
    for (unsigned i = 0; i < loop->length; i++)
        if (LLVMIsAStoreInst(loop->instructions[i])) return true;
    return false;
}

bool sy_loop_carries(const sy_loop *loop, LLVMValueRef value) {
    return LLVMIsAPHINode(value) && LLVMGetInstructionParent(value) == loop->blocks[0];
}

LLVMValueRef sy_incoming_value(LLVMValueRef phi, LLVMBasicBlockRef from) {
    unsigned way = 0;
    while (LLVMGetIncomingBlock(phi, way) != from)
        way++;
    return LLVMGetIncomingValue(phi, way);
}

LLVMValueRef sy_loop_first_value(const sy_loop *loop, LLVMValueRef phi) {
    return sy_incoming_value(phi, loop->before);
}

LLVMValueRef sy_loop_next_value(const sy_loop *loop, LLVMValueRef phi) {
    return sy_incoming_value(phi, loop->blocks[loop->block_count - 1]);
}

LLVMBasicBlockRef sy_loop_way_out(const sy_loop *loop, LLVMValueRef jump, bool *when) {
    if (!LLVMIsABranchInst(jump) || !LLVMIsConditional(jump)) return NULL;
    *when = sy_loop_block(loop, LLVMGetSuccessor(jump, 0)) < 0;
    LLVMBasicBlockRef exit = LLVMGetSuccessor(jump, !*when);
    return sy_loop_block(loop, exit) < 0 ? exit : NULL;
}

LLVMValueRef sy_loop_copy_of(const sy_loop *loop, const LLVMValueRef *copies, LLVMValueRef value) {
    int place = sy_loop_place(loop, value);
    return place < 0 ? value : copies[place];
}

LLVMValueRef sy_loop_copy(const sy_editor *work, const sy_loop *loop, const LLVMValueRef *copies,
                          LLVMValueRef instruction) {
    LLVMValueRef copy = LLVMInstructionClone(instruction);
    for (unsigned i = 0; i < (unsigned)LLVMGetNumOperands(copy); i++)
        LLVMSetOperand(copy, i, sy_loop_copy_of(loop, copies, LLVMGetOperand(copy, i)));
    LLVMSetCurrentDebugLocation2(work->builder, LLVMInstructionGetDebugLoc(instruction));
    LLVMInsertIntoBuilder(work->builder, copy);
    return copy;
}

void sy_loop_copy_edge(const sy_loop *loop, const LLVMValueRef *copies, unsigned from,
                       LLVMBasicBlockRef copy, LLVMBasicBlockRef to) {
    for (LLVMValueRef phi = LLVMGetFirstInstruction(to); LLVMIsAPHINode(phi);
         phi = LLVMGetNextInstruction(phi)) {
        LLVMValueRef value =
            sy_loop_copy_of(loop, copies, sy_incoming_value(phi, loop->blocks[from]));
        LLVMAddIncoming(sy_loop_copy_of(loop, copies, phi), &value, &copy, 1);
    }
}

/* A loop's node starts with itself, which makes it distinct from all others. */
void sy_mark_loop(const sy_editor *work, LLVMValueRef back_edge, const char *property) {
    LLVMMetadataRef name = LLVMMDStringInContext2(work->context, property, strlen(property));
    LLVMMetadataRef parts[] = {LLVMTemporaryMDNode(work->context, NULL, 0),
                               LLVMMDNodeInContext2(work->context, &name, 1)};
    LLVMMetadataRef node = LLVMMDNodeInContext2(work->context, parts, 2);
    LLVMMetadataReplaceAllUsesWith(parts[0], node);
    LLVMSetMetadata(back_edge, sy_metadata_kind(back_edge, "llvm.loop"),
                    LLVMMetadataAsValue(work->context, node));
}

LLVMBasicBlockRef sy_only_predecessor(LLVMBasicBlockRef block) {
    LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block));
    return use && !LLVMGetNextUse(use) ? LLVMGetInstructionParent(LLVMGetUser(use)) : NULL;
}

/* The other block that such a latch leads to has no second way in. */
static bool heads_a_fallback(LLVMBasicBlockRef block) {
    for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block)); use;
         use = LLVMGetNextUse(use)) {
        if (sy_loop_is_marked(LLVMGetUser(use), SY_LOOP_IS_FALLBACK))
            return !sy_only_predecessor(block);
    }
    return false;
}

bool sy_leads_to_error(LLVMBasicBlockRef block) {
    for (unsigned jumps = 0; jumps <= JUMPS_TO_ERROR; jumps++) {
        if (heads_a_fallback(block)) return true;
        LLVMValueRef at = LLVMGetFirstInstruction(block);
        for (; !LLVMIsATerminatorInst(at); at = LLVMGetNextInstruction(at))
            if (LLVMIsACallInst(at) && sy_call_is_cold(at)) return true;
        if (LLVMGetNumSuccessors(at) != 1) break;
        block = LLVMGetSuccessor(at, 0);
    }
    return false;
}

bool sy_is_arithmetic(LLVMValueRef instruction) {
    LLVMValueRef at = instruction;
    switch (LLVMGetInstructionOpcode(at)) {
    case LLVMCall:
        return sy_call_touches_no_memory(at) &&
               (LLVMIsAIntrinsicInst(at) || sy_call_has_variants(at));
    case LLVMSDiv:
    case LLVMUDiv:
    case LLVMSRem:
    case LLVMURem:
        return LLVMIsAConstantInt(LLVMGetOperand(at, 1)) &&
               LLVMGetIntTypeWidth(LLVMTypeOf(at)) <= 64 &&
               LLVMConstIntGetSExtValue(LLVMGetOperand(at, 1)) > 0;
    default:
        return LLVMIsABinaryOperator(at) || LLVMIsAUnaryOperator(at) || LLVMIsACastInst(at) ||
               LLVMIsACmpInst(at) || LLVMIsASelectInst(at) || LLVMIsAGetElementPtrInst(at) ||
               LLVMIsAFreezeInst(at) || LLVMIsAExtractValueInst(at);
    }
}

bool sy_is_float(LLVMValueRef value) {
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(value));
    return kind == LLVMDoubleTypeKind || kind == LLVMFloatTypeKind;
}

bool sy_may_be_reordered(LLVMValueRef instruction) {
    return LLVMCanValueUseFastMathFlags(instruction) &&
           LLVMGetFastMathFlags(instruction) & LLVMFastMathAllowReassoc;
}

bool sy_is_plain_access(LLVMValueRef instruction) {
    return (LLVMIsALoadInst(instruction) || LLVMIsAStoreInst(instruction)) &&
           LLVMGetOrdering(instruction) == LLVMAtomicOrderingNotAtomic &&
           !LLVMGetVolatile(instruction);
}

static bool is_small(LLVMValueRef value) {
    return LLVMIsAConstantInt(value) &&
           LLVMConstIntGetSExtValue(value) == (int32_t)LLVMConstIntGetSExtValue(value);
}

sy_address sy_take_apart(const sy_editor *work, LLVMValueRef whole) {
    sy_address found = {whole, whole, NULL, 0, 0};
    for (; LLVMIsAGetElementPtrInst(found.array) && LLVMGetNumOperands(found.array) == 2;
         found.array = LLVMGetOperand(found.array, 0)) {
        LLVMValueRef index = LLVMGetOperand(found.array, 1);
        int64_t scale = (int64_t)LLVMABISizeOfType(LLVMGetModuleDataLayout(work->module),
                                                   LLVMGetGEPSourceElementType(found.array));
        if (LLVMTypeOf(index) != LLVMInt64TypeInContext(work->context) || scale > UINT16_MAX ||
            (found.index && !is_small(index)))
            break;
        for (; LLVMGetInstructionOpcode(index) == LLVMAdd && is_small(LLVMGetOperand(index, 1));
             index = LLVMGetOperand(index, 0))
            found.offset += scale * LLVMConstIntGetSExtValue(LLVMGetOperand(index, 1));
        if (is_small(index)) {
            found.offset += scale * LLVMConstIntGetSExtValue(index);
        } else {
            found.index = index;
            found.scale = scale;
        }
    }
    return found;
}

sy_address sy_address_of(const sy_editor *work, LLVMValueRef access) {
    return sy_take_apart(work, LLVMGetOperand(access, LLVMIsAStoreInst(access) != NULL));
}

bool sy_share_a_base(sy_address one, sy_address other) {
    return one.array == other.array && one.index == other.index && one.scale == other.scale;
}
