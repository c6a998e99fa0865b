/*
 * Puts a poll in each loop, for cancellation and other threads' collections. Any
 * earlier, it would keep LLVM from hoisting and vectorizing.
 *
 * Must preserve:
 *  - No cycle turns more than a bounded number of times without a poll. LLVM's marks
 *    exempt none: the remainder of a vector loop makes every turn if a check ahead fails.
 *  - A poll that fails returns zero, which is how each function that takes the
 *    thread first says that it has thrown. Only those may have loops.
 *
 * A loop that LLVM has made a memset or memcpy is one operation on one array, and
 * runs to its end as the builtins for those do.
 */
#include "jit/emit/emitter.h"
#include "jit/passes/passes.h"

#include <stdlib.h>

static LLVMBasicBlockRef add_failure(const sy_editor *work) {
    LLVMBasicBlockRef failure = LLVMAppendBasicBlockInContext(work->context, work->function, "");
    LLVMPositionBuilderAtEnd(work->builder, failure);
    LLVMBuildRet(work->builder,
                 LLVMConstNull(LLVMGetReturnType(LLVMGlobalGetValueType(work->function))));
    return failure;
}

static void poll(const sy_editor *work, LLVMBasicBlockRef latch, LLVMBasicBlockRef failure) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef thread = LLVMGetParam(work->function, 0);
    /* The branch stays with its comparison, so that the two can be fused. */
    LLVMValueRef split = LLVMGetBasicBlockTerminator(latch),
                 before = LLVMGetPreviousInstruction(split);
    if (before && LLVMIsACmpInst(before)) split = before;
    sy_split_before(work, split);
    LLVMBasicBlockRef attend = LLVMAppendBasicBlockInContext(work->context, work->function, "");
    LLVMTypeRef word = LLVMInt64TypeInContext(work->context);
    /* Not volatile, so that it joins the comparison. The call below keeps it in the loop. */
    LLVMValueRef limit = LLVMBuildLoad2(
        builder, word, sy_byte_offset(work, thread, offsetof(sy_thread, stack_limit)), "");
    LLVMValueRef is_calm = LLVMBuildICmp(builder, LLVMIntNE, limit, LLVMConstAllOnes(word), "");
    sy_llvm_weights(LLVMBuildCondBr(builder, is_calm, latch, attend), true);
    LLVMPositionBuilderAtEnd(builder, attend);
    LLVMValueRef callee = sy_support_declare(work->module, SY_SUPPORT_ATTEND);
    LLVMValueRef goes_on =
        LLVMBuildCall2(builder, LLVMGlobalGetValueType(callee), callee, &thread, 1, "");
    LLVMBuildCondBr(builder, goes_on, latch, failure);
}

typedef struct visit {
    LLVMBasicBlockRef block;
    struct visit *parent;
    unsigned next_successor;
    enum { UNSEEN, OPEN, CLOSED } state;
    bool is_latch;
} visit;

static int by_block(const void *left, const void *right) {
    uintptr_t a = (uintptr_t)((const visit *)left)->block,
              b = (uintptr_t)((const visit *)right)->block;
    return (a > b) - (a < b);
}

static visit *visit_of(visit *visits, size_t count, LLVMBasicBlockRef block) {
    return bsearch(&(visit){.block = block}, visits, count, sizeof *visits, by_block);
}

/* A depth-first search meets every cycle at an edge back to an open block. */
bool sy_poll_loops(const sy_editor *work) {
    size_t count = LLVMCountBasicBlocks(work->function);
    visit *visits = sy_editor_allocate(work, count * sizeof *visits), *at = visits;
    if (!visits) return false;
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(work->function);
    for (LLVMBasicBlockRef block = entry; block; block = LLVMGetNextBasicBlock(block))
        (at++)->block = block;
    qsort(visits, count, sizeof *visits, by_block);
    for (at = visit_of(visits, count, entry); at;) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(at->block);
        at->state = at->next_successor < LLVMGetNumSuccessors(jump) ? OPEN : CLOSED;
        if (at->state == CLOSED) {
            at = at->parent;
            continue;
        }
        visit *next = visit_of(visits, count, LLVMGetSuccessor(jump, at->next_successor++));
        at->is_latch = at->is_latch || next->state == OPEN;
        if (next->state != UNSEEN) continue;
        next->parent = at;
        at = next;
    }
    LLVMBasicBlockRef failure = NULL;
    for (LLVMBasicBlockRef block = entry; block; block = LLVMGetNextBasicBlock(block)) {
        at = visit_of(visits, count, block);
        if (!at || !at->is_latch) continue;
        if (!failure) failure = add_failure(work);
        poll(work, sy_cut_into_strips(work, block), failure);
    }
    return true;
}
