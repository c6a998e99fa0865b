/* Searches a function's blocks depth first, which meets every cycle at an edge back to an open one.
 */
#include "jit/passes/passes.h"

#include <stdlib.h>

static int by_block(const void *left, const void *right) {
    uintptr_t a = (uintptr_t)((const sy_block_visit *)left)->block,
              b = (uintptr_t)((const sy_block_visit *)right)->block;
    return (a > b) - (a < b);
}

sy_block_visit *sy_block_visit_of(const sy_block_order *order, LLVMBasicBlockRef block) {
    return bsearch(&(sy_block_visit){.block = block}, order->visits, order->count,
                   sizeof *order->visits, by_block);
}

bool sy_order_blocks(const sy_editor *work, sy_block_order *order) {
    size_t count = LLVMCountBasicBlocks(work->function);
    sy_block_visit *at = sy_editor_allocate(work, count * sizeof *at);
    if (!at) return false;
    *order = (sy_block_order){at, count};
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(work->function);
    for (LLVMBasicBlockRef block = entry; block; block = LLVMGetNextBasicBlock(block))
        (at++)->block = block;
    qsort(order->visits, count, sizeof *at, by_block);
    for (at = sy_block_visit_of(order, entry); at;) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(at->block);
        at->is_open = at->next_successor < LLVMGetNumSuccessors(jump);
        if (!at->is_open) {
            at->rank = count--;
            at = at->parent;
            continue;
        }
        sy_block_visit *next =
            sy_block_visit_of(order, LLVMGetSuccessor(jump, at->next_successor++));
        at->is_latch = at->is_latch || next->is_open;
        if (next->is_open || next->rank) continue;
        next->parent = at;
        at = next;
    }
    return true;
}
