/*
 * Tells LLVM which calls write no memory, so that it shares equal ones and keeps loads across them.
 *
 * A function is *pure* if its runs that succeed write nothing. A run that fails does write its
 * exception, and each failure must do so anew.
 *
 * Must preserve:
 *  - A call is marked only if its failure fails its caller, so a marked call never stands in
 *    for one that has failed and been caught.
 *  - Nothing says that a call returns, so none is dropped or run ahead of its conditions.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

/* LLVM's encoding of `memory(read)`. */
enum { ONLY_READS = 1 | 1 << 2 | 1 << 4 };

typedef struct {
    LLVMValueRef function;
    sy_block_order order; /* marks the blocks from which it may succeed */
    bool is_pure;
} summary;

typedef struct {
    summary *functions;
    size_t count;
} summaries;

static bool may_succeed(const summary *own, LLVMBasicBlockRef block) {
    return sy_block_visit_of(&own->order, block)->is_marked;
}

/* The search is over, so the visits' parents serve to list the blocks that are still to do. */
static void mark_successes(const sy_block_order *order) {
    sy_block_visit *pending = NULL;
    for (sy_block_visit *at = order->visits; at < order->visits + order->count; at++) {
        LLVMValueRef end = LLVMGetBasicBlockTerminator(at->block);
        at->is_marked = LLVMIsAReturnInst(end) &&
                        (LLVMGetNumOperands(end) == 0 || !LLVMIsNull(LLVMGetOperand(end, 0)));
        at->parent = pending;
        if (at->is_marked) pending = at;
    }
    while (pending) {
        LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(pending->block));
        for (pending = pending->parent; use; use = LLVMGetNextUse(use)) {
            sy_block_visit *before =
                sy_block_visit_of(order, LLVMGetInstructionParent(LLVMGetUser(use)));
            if (before->is_marked) continue;
            before->is_marked = true;
            before->parent = pending;
            pending = before;
        }
    }
}

static bool calls_pure(const summaries *all, LLVMValueRef call) {
    for (const summary *at = all->functions; at < all->functions + all->count; at++)
        if (at->function == LLVMGetCalledValue(call)) return at->is_pure;
    return false;
}

static bool is_harmless(const summaries *all, const summary *own, LLVMValueRef at) {
    if (LLVMIsALoadInst(at))
        return (LLVMGetOrdering(at) == LLVMAtomicOrderingNotAtomic && !LLVMGetVolatile(at)) ||
               LLVMGetOperand(at, 0) == LLVMGetParam(own->function, 0);
    if (!LLVMIsACallInst(at))
        return !LLVMIsAStoreInst(at) && !LLVMIsAFenceInst(at) && !LLVMIsAAtomicRMWInst(at) &&
               !LLVMIsAAtomicCmpXchgInst(at);
    /* Checking the stack does no more than a poll, which may be put anywhere. */
    return calls_pure(all, at) || sy_call_touches_no_memory(at) ||
           sy_call_is_to(at, "llvm.stacksave.p0") ||
           sy_call_is_to(at, sy_support_symbols[SY_SUPPORT_ATTEND].name);
}

static bool stays_pure(const summaries *all, const summary *own) {
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(own->function); block;
         block = LLVMGetNextBasicBlock(block))
        for (LLVMValueRef at = may_succeed(own, block) ? LLVMGetFirstInstruction(block) : NULL; at;
             at = LLVMGetNextInstruction(at))
            if (!is_harmless(all, own, at)) return false;
    return true;
}

/* The emitter follows a direct call by a branch on its status. */
static bool is_uncaught(const summary *own, LLVMValueRef call) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(LLVMGetInstructionParent(call));
    LLVMValueRef status = LLVMGetNextInstruction(call);
    return LLVMIsABranchInst(jump) && LLVMIsConditional(jump) && LLVMGetCondition(jump) == status &&
           may_succeed(own, LLVMGetSuccessor(jump, 0)) &&
           !may_succeed(own, LLVMGetSuccessor(jump, 1));
}

bool sy_mark_pure_calls(const sy_editor *work) {
    size_t room = 0;
    for (LLVMValueRef at = LLVMGetFirstFunction(work->module); at; at = LLVMGetNextFunction(at))
        room++;
    summaries all = {sy_editor_allocate(work, room * sizeof(summary)), 0};
    if (!all.functions) return false;
    sy_editor one = *work;
    for (one.function = LLVMGetFirstFunction(work->module); one.function;
         one.function = LLVMGetNextFunction(one.function)) {
        if (LLVMIsDeclaration(one.function)) continue;
        summary *own = &all.functions[all.count++];
        *own = (summary){.function = one.function,
                         .is_pure = LLVMGetFunctionCallConv(one.function) == LLVMFastCallConv};
        if (!sy_order_blocks(&one, &own->order)) return false;
        mark_successes(&own->order);
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t i = all.count; i-- > 0;) {
            summary *own = &all.functions[i];
            if (!own->is_pure || stays_pure(&all, own)) continue;
            own->is_pure = false;
            has_changed = true;
        }
    }
    for (const summary *own = all.functions; own < all.functions + all.count; own++)
        for (LLVMValueRef at = sy_first_instruction(own->function); at;
             at = sy_next_instruction(at))
            if (LLVMIsACallInst(at) && calls_pure(&all, at) && is_uncaught(own, at))
                sy_llvm_attribute(at, SY_FUNCTION_INDEX, "memory", ONLY_READS);
    return true;
}
