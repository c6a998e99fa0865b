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
#include "jit/passes/loops.h"

enum { LENGTH_LIMIT = 256, DEPTH_LIMIT = 6 };

struct sy_checked_loop {
    sy_stand_in stand_in;
    LLVMValueRef entry; /* a branch that keeps the way to the original open meanwhile */
    sy_checked_loop *next;
};

static bool tests_floats(LLVMValueRef condition, unsigned depth) {
    if (LLVMIsAFCmpInst(condition) || LLVMIsAConstant(condition)) return true;
    if (depth == DEPTH_LIMIT || !(LLVMIsABinaryOperator(condition) || LLVMIsASelectInst(condition)))
        return false;
    for (int i = 0; i < LLVMGetNumOperands(condition); i++)
        if (!tests_floats(LLVMGetOperand(condition, (unsigned)i), depth + 1)) return false;
    return true;
}

/* Whether the loop fails only by tests of floats, and otherwise leaves only at its end. */
static bool checks_floats(const sy_loop *loop) {
    for (unsigned i = 0; i + 1 < loop->block_count; i++)
        if (!tests_floats(LLVMGetCondition(LLVMGetBasicBlockTerminator(loop->blocks[i])), 0))
            return false;
    bool when;
    return loop->block_count > 1 && sy_loop_way_out(loop, sy_loop_back_edge(loop), &when) &&
           LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(loop->before)) == 1;
}

static bool is_inside(const sy_loop *loop, LLVMValueRef value) {
    return sy_loop_place(loop, value) >= 0;
}

static bool is_counter(const sy_loop *loop, LLVMValueRef phi) {
    LLVMValueRef next = sy_loop_next_value(loop, phi);
    return LLVMIsAInstruction(next) && LLVMGetInstructionOpcode(next) == LLVMAdd &&
           LLVMGetOperand(next, 0) == phi && !is_inside(loop, LLVMGetOperand(next, 1));
}

static bool follows_counters(const sy_loop *loop, LLVMValueRef value, unsigned depth) {
    if (!is_inside(loop, value)) return true;
    if (depth == DEPTH_LIMIT || LLVMIsALoadInst(value) || LLVMIsACallInst(value)) return false;
    if (LLVMIsAPHINode(value))
        return is_counter(loop, value) ||
               follows_counters(loop, sy_loop_next_value(loop, value), depth + 1);
    for (int i = 0; i < LLVMGetNumOperands(value); i++)
        if (!follows_counters(loop, LLVMGetOperand(value, (unsigned)i), depth + 1)) return false;
    return true;
}

/* Whether all that follows the loop gets a value through a phi at the loop's edge. */
static bool is_closed(const sy_loop *loop, LLVMValueRef value) {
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

static bool may_be_copied(const sy_loop *loop) {
    bool only_counts = true;
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        if (!is_closed(loop, at) ||
            (LLVMIsALoadInst(at) && !follows_counters(loop, LLVMGetOperand(at, 0), 0)) ||
            (LLVMIsAStoreInst(at) &&
             LLVMGetInstructionParent(at) != loop->blocks[loop->block_count - 1]))
            return false;
        only_counts = only_counts && (!LLVMIsAPHINode(at) || follows_counters(loop, at, 0));
    }
    return loop->length <= LENGTH_LIMIT && (only_counts || !sy_loop_stores(loop));
}

/* Once a check has failed, the later ones may be poison. */
static LLVMValueRef any_fails(const sy_editor *work, const sy_loop *loop,
                              const LLVMValueRef *copies) {
    LLVMValueRef any = NULL;
    for (unsigned i = 0; i + 1 < loop->block_count; i++) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(loop->blocks[i]);
        LLVMValueRef fails = sy_loop_copy_of(loop, copies, LLVMGetCondition(jump));
        if (LLVMGetSuccessor(jump, 0) == loop->blocks[i + 1])
            fails = LLVMBuildNot(work->builder, fails, "");
        fails = LLVMBuildFreeze(work->builder, fails, "");
        any = any ? LLVMBuildOr(work->builder, any, fails, "") : fails;
    }
    return any;
}

static void copy_body(const sy_editor *work, const sy_loop *loop, LLVMValueRef *copies,
                      sy_stand_in *stand_in) {
    bool has_checked = false;
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        if (!has_checked && (i + 1 == loop->length || LLVMIsAStoreInst(at))) {
            LLVMValueRef fails = any_fails(work, loop, copies);
            sy_call_stand_in(work, stand_in, &fails, 1);
            has_checked = true;
        }
        if (LLVMIsAPHINode(at))
            copies[i] = LLVMBuildPhi(work->builder, LLVMTypeOf(at), "");
        else if (!LLVMIsABranchInst(at))
            copies[i] = sy_loop_copy(work, loop, copies, at);
    }
}

/* The old preheader now leads only to the original loop, and a new block takes its code. */
static void add_fast_copy(const sy_editor *work, const sy_loop *loop, sy_checked_loop *made) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef resume = LLVMGetBasicBlockTerminator(loop->before);
    LLVMBasicBlockRef start = sy_split_before(work, resume);
    LLVMBasicBlockRef fast = LLVMInsertBasicBlockInContext(work->context, loop->before, "");
    LLVMPositionBuilderAtEnd(builder, start);
    made->entry = LLVMBuildCondBr(
        builder, LLVMBuildFreeze(builder, LLVMGetPoison(LLVMInt1TypeInContext(work->context)), ""),
        fast, loop->before);
    LLVMPositionBuilderAtEnd(builder, fast);
    LLVMValueRef copies[LENGTH_LIMIT] = {0};
    copy_body(work, loop, copies, &made->stand_in);
    for (unsigned i = 0; i < loop->length && LLVMIsAPHINode(loop->instructions[i]); i++) {
        LLVMValueRef phi = loop->instructions[i];
        unsigned way_in = LLVMGetIncomingBlock(phi, 0) != loop->before;
        LLVMValueRef values[] = {LLVMGetIncomingValue(phi, way_in),
                                 sy_loop_copy_of(loop, copies, sy_loop_next_value(loop, phi))};
        LLVMAddIncoming(copies[i], values, (LLVMBasicBlockRef[]){start, fast}, 2);
        if (!sy_loop_stores(loop)) continue;
        LLVMValueRef slot = sy_add_local(work, LLVMTypeOf(phi));
        LLVMPositionBuilderBefore(builder, made->entry);
        LLVMBuildStore(builder, values[0], slot);
        LLVMPositionBuilderAtEnd(builder, fast);
        LLVMBuildStore(builder, values[1], slot);
        LLVMPositionBuilderBefore(builder, resume);
        LLVMSetOperand(phi, way_in, LLVMBuildLoad2(builder, LLVMTypeOf(phi), slot, ""));
    }
    LLVMPositionBuilderAtEnd(builder, fast);
    sy_redirect(sy_loop_copy(work, loop, copies, sy_loop_back_edge(loop)), loop->blocks[0], fast);
    bool when;
    sy_loop_copy_edge(loop, copies, loop->block_count - 1, fast,
                      sy_loop_way_out(loop, sy_loop_back_edge(loop), &when));
    sy_mark_loop(work, sy_loop_back_edge(loop), SY_LOOP_IS_FALLBACK);
}

bool sy_hide_checks(const sy_editor *work, sy_checked_loop **hidden) {
    sy_block_order order;
    if (!sy_order_blocks(work, &order)) return false;
    sy_loop loop;
    for (LLVMBasicBlockRef latch = LLVMGetFirstBasicBlock(work->function); latch;
         latch = LLVMGetNextBasicBlock(latch)) {
        if (!sy_find_innermost_loop(&order, latch, &loop) || !sy_loop_is_straight(&loop) ||
            !checks_floats(&loop) || !may_be_copied(&loop))
            continue;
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
