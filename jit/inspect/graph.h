/*
 * The blocks and loops of a function. A loop is the blocks that reach a back edge without passing
 * its header, so the paths on which it throws are no part of it.
 */
#ifndef SY_JIT_INSPECT_GRAPH_H
#define SY_JIT_INSPECT_GRAPH_H

#include "jit/inspect/record.h"

/* A block. The search numbers them so that those below one are from `order` to `last`. */
typedef struct sy_graph_node {
    LLVMBasicBlockRef block;
    struct sy_graph_node *parent;
    unsigned next_successor;
    uint32_t order, last;        /* `last` is 0 while the search is below it */
    struct sy_graph_node *latch; /* of a header: a block that jumps back to it */
    struct sy_graph_node *loop;  /* the header of the last loop that took it in */
    struct sy_graph_node *next_member;
} sy_graph_node;

/* Starts as `{recorder, version}`. */
typedef struct {
    const sy_recorder *recorder;
    const sy_compilation *version;
    sy_graph_node *nodes; /* in the order of the search */
    uint32_t count;
    sy_address_map by_block;
} sy_graph;

/* Finds the blocks that can be reached. A header then comes before the rest of its loop. */
bool sy_graph_search(sy_graph *of, LLVMValueRef function);
sy_graph_node *sy_graph_node_of(const sy_graph *of, LLVMBasicBlockRef block);
/* Links a loop's blocks from its header. Says whether it is innermost. */
bool sy_graph_gather_loop(const sy_graph *of, sy_graph_node *header);

#endif
