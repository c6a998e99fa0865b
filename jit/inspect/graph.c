/* Searches a function's blocks depth first, which shows its back edges. */
#include "jit/inspect/graph.h"

sy_graph_node *sy_graph_node_of(const sy_graph *of, LLVMBasicBlockRef block) {
    return sy_address_map_get(&of->by_block, block);
}

static sy_graph_node *discover(sy_graph *of, LLVMBasicBlockRef block, sy_graph_node *parent) {
    void **slot = sy_address_map_place(of->recorder->thread, &of->by_block, block);
    if (!slot) return NULL;
    sy_graph_node *found = &of->nodes[of->count++];
    *found = (sy_graph_node){block, parent, .order = of->count};
    return *slot = found;
}

bool sy_graph_search(sy_graph *of, LLVMValueRef function) {
    of->nodes = sy_heap_allocate(of->recorder->thread,
                                 LLVMCountBasicBlocks(function) * sizeof(sy_graph_node));
    sy_graph_node *at = of->nodes ? discover(of, LLVMGetEntryBasicBlock(function), NULL) : NULL;
    while (at) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(at->block);
        if (at->next_successor == LLVMGetNumSuccessors(jump)) {
            at->last = of->count;
            if (!at->parent) return true;
            at = at->parent;
            continue;
        }
        LLVMBasicBlockRef successor = LLVMGetSuccessor(jump, at->next_successor++);
        sy_graph_node *known = sy_graph_node_of(of, successor);
        if (known && !known->last) known->latch = at;
        if (!known) at = discover(of, successor, at);
    }
    return false;
}

bool sy_graph_gather_loop(const sy_graph *of, sy_graph_node *header) {
    bool is_innermost = true;
    header->loop = header;
    header->next_member = NULL;
    for (sy_graph_node *member = header, *tail = header; member; member = member->next_member) {
        is_innermost = is_innermost && (member == header || !member->latch);
        for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(member->block)); use;
             use = LLVMGetNextUse(use)) {
            sy_graph_node *before =
                sy_graph_node_of(of, LLVMGetInstructionParent(LLVMGetUser(use)));
            if (!before || before->loop == header || before->order < header->order ||
                before->order > header->last)
                continue;
            before->loop = header;
            before->next_member = NULL;
            tail = tail->next_member = before;
        }
    }
    return is_innermost;
}
