/*
 * Lets a loop be vectorized although it checks floats on the way to an error, as `sqrt` does.
 *
 * The loop gets a *fast* copy in one block, where a stand-in takes all the checks together.
 * Afterwards that becomes a test of all lanes. If one fails, the original loop takes over from
 * the first turn that has stored nothing, and so meets the error just as it would have.
 *
 * Must preserve:
 *  - A turn stores nothing before its last check.
 *  - What runs ahead of a check cannot trap. A load's address depends on the loop's counters alone.
 *  - A loop that stores notes its phis after each turn. One that does not is simply run again.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

#include <llvm-c/DebugInfo.h>

enum { BLOCK_LIMIT = 12, LENGTH_LIMIT = 256, DEPTH_LIMIT = 6 };

struct sy_checked_loop {
    sy_stand_in stand_in;
    LLVMValueRef entry; /* a branch that keeps the way to the original open meanwhile */
    sy_checked_loop *next;
};

/* Blocks that follow each other. All but the last may leave for an error. */
typedef struct {
    LLVMBasicBlockRef blocks[BLOCK_LIMIT], before, exit;
    LLVMValueRef originals[LENGTH_LIMIT], copies[LENGTH_LIMIT];
    unsigned block_count, length;
    bool stores;
} chain;

static bool is_inside(const chain *loop, LLVMValueRef value) {
    for (unsigned i = 0; LLVMIsAInstruction(value) && i < loop->block_count; i++)
        if (loop->blocks[i] == LLVMGetInstructionParent(value)) return true;
    return false;
}

static bool tests_floats(LLVMValueRef condition, unsigned depth) {
    if (LLVMIsAFCmpInst(condition) || LLVMIsAConstant(condition)) return true;
    if (depth == DEPTH_LIMIT || !(LLVMIsABinaryOperator(condition) || LLVMIsASelectInst(condition)))
        return false;
    for (int i = 0; i < LLVMGetNumOperands(condition); i++)
        if (!tests_floats(LLVMGetOperand(condition, (unsigned)i), depth + 1)) return false;
    return true;
}

/* An error is made by a cold call, perhaps a few jumps away. */
static bool leads_to_error(LLVMBasicBlockRef block, unsigned depth) {
    LLVMValueRef at = LLVMGetFirstInstruction(block);
    for (; !LLVMIsATerminatorInst(at); at = LLVMGetNextInstruction(at))
        if (LLVMIsACallInst(at) && sy_call_is_cold(at)) return true;
    return depth < DEPTH_LIMIT && LLVMGetNumSuccessors(at) == 1 &&
           leads_to_error(LLVMGetSuccessor(at, 0), depth + 1);
}

static bool has_one_use(LLVMValueRef value) {
    LLVMUseRef use = LLVMGetFirstUse(value);
    return use && !LLVMGetNextUse(use);
}

static bool find_chain(LLVMBasicBlockRef head, chain *loop) {
    LLVMValueRef phi = LLVMGetFirstInstruction(head);
    if (!LLVMIsAPHINode(phi) || LLVMCountIncoming(phi) != 2) return false;
    loop->block_count = 0;
    for (LLVMBasicBlockRef block = head; loop->block_count < BLOCK_LIMIT;) {
        loop->blocks[loop->block_count++] = block;
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(block);
        if (!LLVMIsABranchInst(jump) || !LLVMIsConditional(jump)) return false;
        if (LLVMGetSuccessor(jump, 0) == head || LLVMGetSuccessor(jump, 1) == head) {
            loop->exit = LLVMGetSuccessor(jump, LLVMGetSuccessor(jump, 0) == head);
            loop->before = LLVMGetIncomingBlock(phi, LLVMGetIncomingBlock(phi, 0) == block);
            return block != head && loop->exit != head &&
                   LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(loop->before)) == 1;
        }
        if (!tests_floats(LLVMGetCondition(jump), 0)) return false;
        bool fails_first = leads_to_error(LLVMGetSuccessor(jump, 0), 0);
        if (fails_first == leads_to_error(LLVMGetSuccessor(jump, 1), 0)) return false;
        block = LLVMGetSuccessor(jump, fails_first);
        if (!has_one_use(LLVMBasicBlockAsValue(block)) ||
            LLVMIsAPHINode(LLVMGetFirstInstruction(block)))
            return false;
    }
    return false;
}

static LLVMValueRef next_value(const chain *loop, LLVMValueRef phi) {
    return LLVMGetIncomingValue(phi, LLVMGetIncomingBlock(phi, 0) == loop->before);
}

static bool is_counter(const chain *loop, LLVMValueRef phi) {
    LLVMValueRef next = next_value(loop, phi);
    return LLVMIsAInstruction(next) && LLVMGetInstructionOpcode(next) == LLVMAdd &&
           LLVMGetOperand(next, 0) == phi && !is_inside(loop, LLVMGetOperand(next, 1));
}

static bool follows_counters(const chain *loop, LLVMValueRef value, unsigned depth) {
    if (!is_inside(loop, value)) return true;
    if (depth == DEPTH_LIMIT || LLVMIsALoadInst(value) || LLVMIsACallInst(value)) return false;
    if (LLVMIsAPHINode(value))
        return is_counter(loop, value) ||
               follows_counters(loop, next_value(loop, value), depth + 1);
    for (int i = 0; i < LLVMGetNumOperands(value); i++)
        if (!follows_counters(loop, LLVMGetOperand(value, (unsigned)i), depth + 1)) return false;
    return true;
}

static bool may_be_copied(const chain *loop, LLVMValueRef at, bool is_past_checks) {
    switch (LLVMGetInstructionOpcode(at)) {
    case LLVMStore:
    case LLVMLoad:
        return LLVMGetOrdering(at) == LLVMAtomicOrderingNotAtomic && !LLVMGetVolatile(at) &&
               (LLVMIsALoadInst(at) ? follows_counters(loop, LLVMGetOperand(at, 0), 0)
                                    : is_past_checks);
    case LLVMCall:
        return sy_call_touches_no_memory(at) &&
               (LLVMIsAIntrinsicInst(at) || sy_call_has_variants(at));
    case LLVMSDiv:
    case LLVMUDiv:
    case LLVMSRem:
    case LLVMURem: return false;
    default:
        return LLVMIsABinaryOperator(at) || LLVMIsAUnaryOperator(at) || LLVMIsACastInst(at) ||
               LLVMIsACmpInst(at) || LLVMIsASelectInst(at) || LLVMIsAGetElementPtrInst(at) ||
               LLVMIsAPHINode(at) || LLVMIsAFreezeInst(at);
    }
}

/* Whether all that follows the loop gets a value through a phi at the loop's edge. */
static bool is_closed(const chain *loop, LLVMValueRef value) {
    for (LLVMUseRef use = LLVMGetFirstUse(value); use; use = LLVMGetNextUse(use)) {
        LLVMValueRef user = LLVMGetUser(use);
        if (is_inside(loop, user)) continue;
        if (!LLVMIsAPHINode(user)) return false;
        for (unsigned i = 0; i < LLVMCountIncoming(user); i++)
            if (LLVMGetIncomingValue(user, i) == value &&
                !is_inside(loop, LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(user, i))))
                return false;
    }
    return true;
}

static bool list_instructions(chain *loop) {
    loop->length = 0;
    loop->stores = false;
    bool only_counts = true;
    for (unsigned i = 0; i < loop->block_count; i++)
        for (LLVMValueRef at = LLVMGetFirstInstruction(loop->blocks[i]); !LLVMIsABranchInst(at);
             at = LLVMGetNextInstruction(at)) {
            if (loop->length == LENGTH_LIMIT || !is_closed(loop, at) ||
                !may_be_copied(loop, at, i + 1 == loop->block_count))
                return false;
            loop->stores = loop->stores || LLVMIsAStoreInst(at);
            only_counts = only_counts && (!LLVMIsAPHINode(at) || follows_counters(loop, at, 0));
            loop->copies[loop->length] = NULL;
            loop->originals[loop->length++] = at;
        }
    return only_counts || !loop->stores;
}

static LLVMValueRef copy_of(const chain *loop, LLVMValueRef value) {
    for (unsigned i = 0; i < loop->length; i++)
        if (loop->originals[i] == value) return loop->copies[i];
    return value;
}

/* Once a check has failed, the later ones may be poison. */
static LLVMValueRef any_fails(const sy_editor *work, const chain *loop) {
    LLVMValueRef any = NULL;
    for (unsigned i = 0; i + 1 < loop->block_count; i++) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(loop->blocks[i]);
        LLVMValueRef fails = copy_of(loop, LLVMGetCondition(jump));
        if (LLVMGetSuccessor(jump, 0) == loop->blocks[i + 1])
            fails = LLVMBuildNot(work->builder, fails, "");
        fails = LLVMBuildFreeze(work->builder, fails, "");
        any = any ? LLVMBuildOr(work->builder, any, fails, "") : fails;
    }
    return any;
}

static void copy_body(const sy_editor *work, chain *loop, sy_stand_in *stand_in) {
    bool has_checked = false;
    for (unsigned i = 0; i <= loop->length; i++) {
        if (!has_checked && (i == loop->length || LLVMIsAStoreInst(loop->originals[i]))) {
            LLVMValueRef fails = any_fails(work, loop);
            sy_call_stand_in(work, stand_in, &fails, 1);
            has_checked = true;
        }
        if (i == loop->length) break;
        LLVMValueRef at = loop->originals[i];
        LLVMSetCurrentDebugLocation2(work->builder, LLVMInstructionGetDebugLoc(at));
        if (LLVMIsAPHINode(at)) {
            loop->copies[i] = LLVMBuildPhi(work->builder, LLVMTypeOf(at), "");
            continue;
        }
        LLVMValueRef copy = loop->copies[i] = LLVMInstructionClone(at);
        for (unsigned j = 0; j < (unsigned)LLVMGetNumOperands(at); j++)
            LLVMSetOperand(copy, j, copy_of(loop, LLVMGetOperand(at, j)));
        LLVMInsertIntoBuilder(work->builder, copy);
    }
}

/* The old preheader now leads only to the original loop, and a new block takes its code. */
static void add_fast_copy(const sy_editor *work, chain *loop, sy_checked_loop *made) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef resume = LLVMGetBasicBlockTerminator(loop->before);
    LLVMBasicBlockRef start = sy_split_before(work, resume);
    LLVMBasicBlockRef fast = LLVMInsertBasicBlockInContext(work->context, loop->before, "");
    LLVMPositionBuilderAtEnd(builder, start);
    made->entry = LLVMBuildCondBr(
        builder, LLVMBuildFreeze(builder, LLVMGetPoison(LLVMInt1TypeInContext(work->context)), ""),
        fast, loop->before);
    LLVMPositionBuilderAtEnd(builder, fast);
    copy_body(work, loop, &made->stand_in);
    for (unsigned i = 0; i < loop->length && LLVMIsAPHINode(loop->originals[i]); i++) {
        LLVMValueRef phi = loop->originals[i];
        unsigned way_in = LLVMGetIncomingBlock(phi, 0) != loop->before;
        LLVMValueRef values[] = {LLVMGetIncomingValue(phi, way_in),
                                 copy_of(loop, next_value(loop, phi))};
        LLVMAddIncoming(loop->copies[i], values, (LLVMBasicBlockRef[]){start, fast}, 2);
        if (!loop->stores) continue;
        LLVMValueRef slot = sy_add_local(work, LLVMTypeOf(phi));
        LLVMPositionBuilderBefore(builder, made->entry);
        LLVMBuildStore(builder, values[0], slot);
        LLVMPositionBuilderAtEnd(builder, fast);
        LLVMBuildStore(builder, values[1], slot);
        LLVMPositionBuilderBefore(builder, resume);
        LLVMSetOperand(phi, way_in, LLVMBuildLoad2(builder, LLVMTypeOf(phi), slot, ""));
    }
    LLVMBasicBlockRef latch = loop->blocks[loop->block_count - 1];
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(latch);
    bool leaves_first = LLVMGetSuccessor(jump, 0) == loop->exit;
    LLVMPositionBuilderAtEnd(builder, fast);
    LLVMSetCurrentDebugLocation2(builder, LLVMInstructionGetDebugLoc(jump));
    LLVMBuildCondBr(builder, copy_of(loop, LLVMGetCondition(jump)),
                    leaves_first ? loop->exit : fast, leaves_first ? fast : loop->exit);
    for (LLVMValueRef phi = LLVMGetFirstInstruction(loop->exit); LLVMIsAPHINode(phi);
         phi = LLVMGetNextInstruction(phi)) {
        unsigned way = 0;
        while (LLVMGetIncomingBlock(phi, way) != latch)
            way++;
        LLVMValueRef value = copy_of(loop, LLVMGetIncomingValue(phi, way));
        LLVMAddIncoming(phi, &value, &fast, 1);
    }
}

bool sy_hide_checks(const sy_editor *work, sy_checked_loop **hidden) {
    chain loop;
    for (LLVMBasicBlockRef head = LLVMGetFirstBasicBlock(work->function); head;
         head = LLVMGetNextBasicBlock(head)) {
        if (!find_chain(head, &loop) || !list_instructions(&loop)) continue;
        sy_checked_loop *made = sy_editor_allocate(work, sizeof *made);
        if (!made) return false;
        add_fast_copy(work, &loop, made);
        made->next = *hidden;
        *hidden = made;
    }
    return true;
}

void sy_restore_checks(const sy_editor *work, sy_checked_loop *hidden) {
    LLVMBuilderRef builder = work->builder;
    for (; hidden; hidden = hidden->next) {
        unsigned lanes;
        for (LLVMValueRef call; (call = sy_next_stand_in(&hidden->stand_in, &lanes));) {
            LLVMBasicBlockRef onward = LLVMGetInstructionParent(call);
            sy_split_before(work, call);
            LLVMValueRef failures = LLVMBuildBitCast(
                builder, LLVMGetOperand(call, 0), LLVMIntTypeInContext(work->context, lanes), "");
            sy_llvm_weights(LLVMBuildCondBr(builder, LLVMBuildIsNull(builder, failures, ""), onward,
                                            LLVMGetSuccessor(hidden->entry, 1)),
                            true);
            LLVMInstructionEraseFromParent(call);
        }
        LLVMSetCondition(hidden->entry, LLVMConstAllOnes(LLVMInt1TypeInContext(work->context)));
    }
}
