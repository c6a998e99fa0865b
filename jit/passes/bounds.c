/*
 * Gives a counted loop a *fast* copy without its bounds checks. One test ahead of the loop shows
 * that none can fail; if it does not, the original runs. A second count, as in a `zip`, goes
 * likewise.
 *
 * Where the copy meets some other error before its turn has had an effect, it has the original
 * *replay* that turn. So it keeps no values for its errors' sake, and need not test for an unset
 * element whose type it goes on to test.
 *
 * Must preserve:
 *  - The copy lacks only checks that would pass, or whose failure leads to a replay anyway.
 *  - What runs ahead of such a later test cannot trap.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/loops.h"

#include <llvm-c/DebugInfo.h>

typedef struct {
    sy_loop loop;
    int counting;                     /* the block that ends the last turn */
    bool is_foreseen[SY_LOOP_BLOCKS]; /* the check at the block's end */
    bool is_clean[SY_LOOP_BLOCKS];    /* no turn has had an effect by then */
    LLVMBasicBlockRef blocks[SY_LOOP_BLOCKS];
    LLVMValueRef copies[SY_LOOP_LENGTH], resumed[SY_LOOP_LENGTH];
} plan;

static LLVMValueRef jump_of(const plan *fast, unsigned block) {
    return LLVMGetBasicBlockTerminator(fast->loop.blocks[block]);
}

/* Beside a call that no vector could make, a check costs nothing. */
static bool calls_always(const sy_loop *loop) {
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        if (LLVMIsACallInst(at) && !LLVMIsAIntrinsicInst(at) && !sy_call_has_variants(at) &&
            sy_loop_always_passes(loop,
                                  (unsigned)sy_loop_block(loop, LLVMGetInstructionParent(at))))
            return true;
    }
    return false;
}

static bool find_checks(plan *fast) {
    const sy_loop *loop = &fast->loop;
    fast->counting = sy_counting_block(loop);
    bool has_any = false;
    for (unsigned i = 0; fast->counting >= 0 && i < loop->block_count; i++) {
        bool when;
        LLVMBasicBlockRef exit = sy_loop_way_out(loop, jump_of(fast, i), &when);
        fast->is_foreseen[i] = (int)i != fast->counting && exit && sy_loop_always_passes(loop, i) &&
                               sy_is_foreseeable(loop, LLVMGetCondition(jump_of(fast, i)), !when);
        has_any = has_any || fast->is_foreseen[i];
    }
    return has_any && !calls_always(loop);
}

static bool has_no_effect(LLVMValueRef at) {
    return sy_is_arithmetic(at) || LLVMIsAPHINode(at) || LLVMIsATerminatorInst(at) ||
           (LLVMIsALoadInst(at) && sy_is_plain_access(at));
}

static void find_clean_blocks(plan *fast) {
    const sy_loop *loop = &fast->loop;
    for (unsigned i = 0; i < loop->block_count; i++)
        fast->is_clean[i] = true;
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        bool *is_clean = &fast->is_clean[sy_loop_block(loop, LLVMGetInstructionParent(at))];
        *is_clean = *is_clean && has_no_effect(at);
        for (unsigned j = 0; LLVMIsATerminatorInst(at) && j < LLVMGetNumSuccessors(at); j++) {
            int next = sy_loop_block(loop, LLVMGetSuccessor(at, j));
            if (next > 0 && !*is_clean) fast->is_clean[next] = false;
        }
    }
}

static bool replays(const plan *fast, unsigned from, LLVMBasicBlockRef to) {
    return fast->is_clean[from] && (int)from != fast->counting &&
           sy_loop_block(&fast->loop, to) < 0 && sy_leads_to_error(to);
}

/* Where a jump goes if `pointer` is null, or NULL if that does not tell. */
static LLVMBasicBlockRef way_for_null(LLVMValueRef jump, LLVMValueRef pointer) {
    LLVMValueRef test = LLVMGetOperand(jump, 0);
    if (LLVMIsASwitchInst(jump)) {
        if (!LLVMIsAPtrToIntInst(test) || LLVMGetOperand(test, 0) != pointer) return NULL;
        unsigned way = LLVMGetNumSuccessors(jump) - 1;
        while (way > 0 && !LLVMIsNull(LLVMGetOperand(jump, 2 * way)))
            way--;
        return LLVMGetSuccessor(jump, way);
    }
    if (!LLVMIsAICmpInst(test) || LLVMGetOperand(test, 0) != pointer ||
        !LLVMIsAConstant(LLVMGetOperand(test, 1)))
        return NULL;
    LLVMIntPredicate relation = LLVMGetICmpPredicate(test);
    if (relation != LLVMIntEQ && relation != LLVMIntNE) return NULL;
    return LLVMGetSuccessor(jump, (relation == LLVMIntEQ) != LLVMIsNull(LLVMGetOperand(test, 1)));
}

/* Whether a null `pointer` is sure to take each way on from a block to a replay. */
static bool is_caught_later(const plan *fast, unsigned check, LLVMValueRef pointer) {
    const sy_loop *loop = &fast->loop;
    bool is_reached[SY_LOOP_BLOCKS] = {false};
    is_reached[check] = true;
    for (unsigned i = check; i < loop->block_count; i++) {
        if (!is_reached[i]) continue;
        LLVMValueRef jump = jump_of(fast, i);
        if (!fast->is_clean[i]) return false;
        for (LLVMValueRef at = jump; i > check && at; at = LLVMGetPreviousInstruction(at))
            if (LLVMIsALoadInst(at) && !sy_is_progression(loop, LLVMGetOperand(at, 0)))
                return false;
        LLVMBasicBlockRef only = i > check ? way_for_null(jump, pointer) : NULL;
        for (unsigned j = 0; j < LLVMGetNumSuccessors(jump); j++) {
            LLVMBasicBlockRef next = LLVMGetSuccessor(jump, j);
            if ((only && next != only) || replays(fast, i, next)) continue;
            if (sy_loop_block(loop, next) <= 0) return false;
            is_reached[sy_loop_block(loop, next)] = true;
        }
    }
    return true;
}

static bool is_needless(const plan *fast, unsigned block) {
    LLVMValueRef jump = jump_of(fast, block);
    bool when;
    if (fast->is_foreseen[block]) return true;
    LLVMBasicBlockRef exit = sy_loop_way_out(&fast->loop, jump, &when);
    if (!exit || !LLVMIsAICmpInst(LLVMGetCondition(jump))) return false;
    LLVMValueRef test = LLVMGetCondition(jump), pointer = LLVMGetOperand(test, 0);
    return LLVMIsAConstantPointerNull(LLVMGetOperand(test, 1)) &&
           way_for_null(jump, pointer) == exit && is_caught_later(fast, block, pointer);
}

static LLVMValueRef build_test(const sy_editor *work, const plan *fast) {
    const sy_loop *loop = &fast->loop;
    LLVMValueRef holds, last = sy_last_turn(work, loop, SY_TURN_LIMIT, &holds);
    for (unsigned i = 0; i < loop->block_count; i++) {
        /* The last turn ends at the count. */
        if ((int)i == fast->counting && i + 1 < loop->block_count) {
            LLVMValueRef more = LLVMBuildIsNotNull(work->builder, last, "");
            last = LLVMBuildSub(work->builder, last,
                                LLVMBuildZExt(work->builder, more, LLVMTypeOf(last), ""), "");
        }
        if (!fast->is_foreseen[i]) continue;
        bool when;
        sy_loop_way_out(loop, jump_of(fast, i), &when);
        LLVMValueRef passes =
            sy_holds_throughout(work, loop, LLVMGetCondition(jump_of(fast, i)), !when, last);
        holds = LLVMBuildAnd(work->builder, holds, passes, "");
    }
    return holds;
}

/* Gives the copy of where an edge leads, and has the phis there take that edge's copy in. */
static LLVMBasicBlockRef copy_edge(plan *fast, unsigned from, LLVMBasicBlockRef to) {
    const sy_loop *loop = &fast->loop;
    if (replays(fast, from, to)) {
        for (unsigned i = 0; LLVMIsAPHINode(loop->instructions[i]); i++)
            LLVMAddIncoming(fast->resumed[i], &fast->copies[i], &fast->blocks[from], 1);
        return loop->before;
    }
    sy_loop_copy_edge(loop, fast->copies, from, fast->blocks[from], to);
    return sy_loop_block(loop, to) < 0 ? to : fast->blocks[sy_loop_block(loop, to)];
}

static void copy_jump(const sy_editor *work, plan *fast, unsigned block) {
    LLVMValueRef jump = jump_of(fast, block);
    LLVMPositionBuilderAtEnd(work->builder, fast->blocks[block]);
    if (is_needless(fast, block)) {
        bool when;
        sy_loop_way_out(&fast->loop, jump, &when);
        LLVMSetCurrentDebugLocation2(work->builder, LLVMInstructionGetDebugLoc(jump));
        LLVMBuildBr(work->builder, copy_edge(fast, block, LLVMGetSuccessor(jump, when)));
        return;
    }
    LLVMValueRef copy = sy_loop_copy(work, &fast->loop, fast->copies, jump);
    for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++)
        LLVMSetSuccessor(copy, i, copy_edge(fast, block, LLVMGetSuccessor(jump, i)));
}

/* The old preheader now leads only to the original loop, and a new block takes its code. */
static void add_fast_copy(const sy_editor *work, plan *fast) {
    LLVMBuilderRef builder = work->builder;
    const sy_loop *loop = &fast->loop;
    LLVMValueRef resume = LLVMGetBasicBlockTerminator(loop->before);
    LLVMBasicBlockRef start = sy_split_before(work, resume);
    for (unsigned i = 0; i < loop->block_count; i++)
        fast->blocks[i] = LLVMInsertBasicBlockInContext(work->context, loop->before, "");
    sy_llvm_weights(LLVMBuildCondBr(builder, build_test(work, fast), fast->blocks[0], loop->before),
                    true);
    for (unsigned i = 0; i < loop->length; i++) {
        LLVMValueRef at = loop->instructions[i];
        if (LLVMIsATerminatorInst(at)) continue;
        LLVMPositionBuilderAtEnd(builder,
                                 fast->blocks[sy_loop_block(loop, LLVMGetInstructionParent(at))]);
        fast->copies[i] = LLVMIsAPHINode(at) ? LLVMBuildPhi(builder, LLVMTypeOf(at), "")
                                             : sy_loop_copy(work, loop, fast->copies, at);
        if (!sy_loop_carries(loop, at)) continue;
        LLVMValueRef first = sy_loop_first_value(loop, at);
        LLVMAddIncoming(fast->copies[i], &first, &start, 1);
        LLVMPositionBuilderBefore(builder, resume);
        fast->resumed[i] = LLVMBuildPhi(builder, LLVMTypeOf(at), "");
        LLVMAddIncoming(fast->resumed[i], &first, &start, 1);
        LLVMSetOperand(at, LLVMGetIncomingBlock(at, 0) != loop->before, fast->resumed[i]);
    }
    for (unsigned i = 0; i < loop->block_count; i++)
        copy_jump(work, fast, i);
    sy_mark_loop(work, sy_loop_back_edge(loop), SY_LOOP_IS_FALLBACK);
}

bool sy_foresee_bounds(const sy_editor *work) {
    sy_block_order order;
    plan *fast = sy_editor_allocate(work, sizeof *fast);
    if (!fast || !sy_order_blocks(work, &order)) return false;
    for (LLVMBasicBlockRef latch = LLVMGetFirstBasicBlock(work->function); latch;
         latch = LLVMGetNextBasicBlock(latch)) {
        if (!sy_find_innermost_loop(&order, latch, &fast->loop) ||
            LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(fast->loop.before)) != 1 ||
            !find_checks(fast))
            continue;
        find_clean_blocks(fast);
        add_fast_copy(work, fast);
    }
    return true;
}
