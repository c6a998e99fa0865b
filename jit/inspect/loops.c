/*
 * Reads the loops of an optimized function: which were vectorized, what stood in
 * the way of the others, and which allocations are left inside.
 *
 * LLVM's own remarks would need process-wide options, so obstacles are inferred
 * from the IR.
 */
#include "jit/emit/reading.h"
#include "jit/emit/support.h"
#include "jit/inspect/graph.h"

#include <llvm-c/DebugInfo.h>
#include <llvm-c/Target.h>
#include <string.h>

static bool is_within(const sy_graph *of, const sy_graph_node *header, LLVMValueRef value) {
    const sy_graph_node *own =
        LLVMIsAInstruction(value) ? sy_graph_node_of(of, LLVMGetInstructionParent(value)) : NULL;
    return own && own->loop == header;
}

/* The one instruction in the loop that uses a value, or NULL. */
static LLVMValueRef only_user(const sy_graph *of, const sy_graph_node *header, LLVMValueRef value) {
    LLVMValueRef found = NULL;
    for (LLVMUseRef use = LLVMGetFirstUse(value); use; use = LLVMGetNextUse(use)) {
        if (!is_within(of, header, LLVMGetUser(use))) continue;
        if (found) return NULL;
        found = LLVMGetUser(use);
    }
    return found;
}

/* A running sum or product goes through one kind of operation, and nothing else reads it. */
static sy_obstacle judge_float_phi(const sy_graph *of, const sy_graph_node *header,
                                   LLVMValueRef phi) {
    int kind = 0;
    bool may_reorder = true;
    for (LLVMValueRef at = only_user(of, header, phi); at != phi; at = only_user(of, header, at)) {
        int opcode = at ? (int)LLVMGetInstructionOpcode(at) : 0;
        if (opcode == LLVMFSub) opcode = LLVMFAdd;
        if ((opcode != LLVMFAdd && opcode != LLVMFMul) || (kind && opcode != kind))
            return SY_OBSTACLE_RECURRENCE;
        kind = opcode;
        may_reorder = may_reorder && LLVMGetFastMathFlags(at) & LLVMFastMathAllowReassoc;
    }
    return may_reorder ? SY_OBSTACLE_NONE : SY_OBSTACLE_ORDERED_SUM;
}

static LLVMValueRef next_value(const sy_graph_node *header, LLVMValueRef phi) {
    unsigned way = 0;
    while (LLVMGetIncomingBlock(phi, way) != header->latch->block)
        way++;
    return LLVMGetIncomingValue(phi, way);
}

static sy_obstacle judge_phi(const sy_graph *of, const sy_graph_node *header, LLVMValueRef phi) {
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(phi));
    if (kind == LLVMDoubleTypeKind || kind == LLVMFloatTypeKind)
        return judge_float_phi(of, header, phi);
    LLVMValueRef next = next_value(header, phi);
    switch (LLVMIsAInstruction(next) ? LLVMGetInstructionOpcode(next) : LLVMAdd) {
    case LLVMAdd:
    case LLVMSub:
    case LLVMSelect:
    case LLVMGetElementPtr: return SY_OBSTACLE_NONE;
    default: return only_user(of, header, phi) == next ? SY_OBSTACLE_NONE : SY_OBSTACLE_RECURRENCE;
    }
}

/* Whether it loads or stores a number that is the element of an array, at an index that moves. */
static bool steps_through_array(const sy_graph *of, const sy_graph_node *header,
                                LLVMValueRef instruction) {
    bool is_store = LLVMIsAStoreInst(instruction);
    if (!is_store && !LLVMIsALoadInst(instruction)) return false;
    LLVMTypeRef type = LLVMTypeOf(is_store ? LLVMGetOperand(instruction, 0) : instruction);
    if (LLVMGetTypeKind(type) == LLVMPointerTypeKind) return false;
    LLVMTargetDataRef layout = LLVMGetModuleDataLayout(of->recorder->module);
    for (LLVMValueRef address = LLVMGetOperand(instruction, is_store);
         LLVMIsAGetElementPtrInst(address); address = LLVMGetOperand(address, 0))
        if (is_within(of, header, LLVMGetOperand(address, 1)))
            return LLVMABISizeOfType(layout, LLVMGetGEPSourceElementType(address)) ==
                   LLVMABISizeOfType(layout, type);
    return false;
}

static sy_obstacle worse(sy_obstacle a, sy_obstacle b) {
    return a > b ? a : b;
}

static sy_obstacle judge_innermost(const sy_graph *of, const sy_graph_node *header) {
    sy_obstacle found = SY_OBSTACLE_NONE;
    bool has_array = false;
    uint32_t exits = 0;
    for (const sy_graph_node *member = header; member; member = member->next_member) {
        for (LLVMValueRef at = LLVMGetFirstInstruction(member->block); at;
             at = LLVMGetNextInstruction(at)) {
            has_array = has_array || steps_through_array(of, header, at);
            if (member == header && LLVMIsAPHINode(at))
                found = worse(found, judge_phi(of, header, at));
            if (LLVMIsACallInst(at) && !LLVMIsAIntrinsicInst(at))
                found = worse(found, SY_OBSTACLE_CALL);
        }
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(member->block);
        for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++)
            exits += sy_graph_node_of(of, LLVMGetSuccessor(jump, i))->loop != header;
    }
    if (exits != 1) found = worse(found, SY_OBSTACLE_EXIT);
    if (!has_array) found = worse(found, SY_OBSTACLE_NO_ARRAY);
    return found ? found : SY_OBSTACLE_UNKNOWN;
}

static sy_obstacle judge(const sy_graph *of, const sy_graph_node *header, bool is_innermost) {
    if (!of->version->is_optimized) return SY_OBSTACLE_UNOPTIMIZED;
    if (sy_loop_is_marked(LLVMGetBasicBlockTerminator(header->latch->block), SY_LOOP_IS_VECTORIZED))
        return SY_OBSTACLE_NONE;
    return is_innermost ? judge_innermost(of, header) : SY_OBSTACLE_NESTED;
}

int32_t sy_loop_around(const sy_code *code, uint32_t statement) {
    const sy_flow *flow = code->flow;
    uint32_t block = flow->block_of[statement];
    if (!flow->blocks[block].loop_depth) return -1;
    int32_t head = (int32_t)block;
    while (head >= 0 && flow->blocks[head].loop_end <= block)
        head--;
    return head;
}

/* Several statements can have one position, as a `for` has before and inside its loop. */
static int32_t loop_at(sy_mark mark) {
    const sy_code *code = mark.body->inference->code;
    for (uint32_t i = code->statement_count; i-- > 0;)
        if (sy_position_key(code->statements[i].position) == sy_position_key(mark.position) &&
            code->flow->blocks[code->flow->block_of[i]].loop_depth)
            return sy_loop_around(code, i);
    return -1;
}

/* The source's loop that a latch closes, going by the last of its instructions to tell. */
static sy_loop_record identify(const sy_graph *of, const sy_graph_node *latch) {
    const sy_recorder *recorder = of->recorder;
    for (LLVMValueRef at = LLVMGetLastInstruction(latch->block); at;
         at = LLVMGetPreviousInstruction(at))
        for (LLVMMetadataRef location = LLVMInstructionGetDebugLoc(at); location;
             location = LLVMDILocationGetInlinedAt(location)) {
            sy_mark mark = sy_mark_at(recorder, location);
            int32_t head = mark.body ? loop_at(mark) : -1;
            if (head < 0) continue;
            const sy_code *code = mark.body->inference->code;
            mark.position = code->statements[code->flow->blocks[head].first].position;
            sy_mark shown = sy_mark_at(recorder, sy_shown_location(recorder, at));
            return (sy_loop_record){mark.body, (uint32_t)head,
                                    .mark = code->source->is_prelude && shown.body ? shown : mark};
        }
    return (sy_loop_record){0};
}

static bool makes_calls(const sy_graph_node *header) {
    for (const sy_graph_node *member = header; member; member = member->next_member)
        for (LLVMValueRef at = LLVMGetFirstInstruction(member->block); at;
             at = LLVMGetNextInstruction(at))
            if (LLVMIsACallInst(at) && !LLVMIsAIntrinsicInst(at)) return true;
    return false;
}

/* Has a loop's phi take the counter from memory on the way in, and `counted` on the way round. */
static void carry_count(const sy_graph *of, const sy_graph_node *header, LLVMBuilderRef builder,
                        LLVMValueRef counted, LLVMValueRef address) {
    LLVMValueRef phi = LLVMGetOperand(counted, 0);
    for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(header->block)); use;
         use = LLVMGetNextUse(use)) {
        LLVMBasicBlockRef from = LLVMGetInstructionParent(LLVMGetUser(use));
        LLVMValueRef count = is_within(of, header, LLVMGetUser(use)) ? counted : NULL;
        for (unsigned i = 0; !count && i < LLVMCountIncoming(phi); i++)
            if (LLVMGetIncomingBlock(phi, i) == from) count = LLVMGetIncomingValue(phi, i);
        LLVMPositionBuilderBefore(builder, LLVMGetUser(use));
        if (!count) count = LLVMBuildLoad2(builder, LLVMTypeOf(phi), address, "counter");
        LLVMAddIncoming(phi, &count, &from, 1);
    }
}

/*
 * Threads may lose some of each other's counts, which costs less than making them wait.
 * A tight loop keeps its count in a register, since each turn would wait for the last one's store.
 */
static void count_passes(const sy_graph *of, const sy_graph_node *in, bool is_tight,
                         uint64_t *counter) {
    if (!of->recorder->thread->engine->inspection->counts_runs) return;
    LLVMContextRef context = LLVMGetModuleContext(of->recorder->module);
    LLVMTypeRef word = LLVMInt64TypeInContext(context);
    LLVMValueRef first = LLVMGetFirstInstruction(in->block);
    while (LLVMIsAPHINode(first) || LLVMIsAAllocaInst(first))
        first = LLVMGetNextInstruction(first);
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
    LLVMPositionBuilderBefore(builder, first);
    LLVMValueRef address = LLVMConstIntToPtr(LLVMConstInt(word, (uintptr_t)counter, false),
                                             LLVMPointerTypeInContext(context, 0));
    LLVMValueRef count = is_tight ? LLVMBuildPhi(builder, word, "counter")
                                  : LLVMBuildLoad2(builder, word, address, "counter");
    LLVMValueRef counted = LLVMBuildAdd(builder, count, LLVMConstInt(word, 1, false), "counted");
    LLVMBuildStore(builder, counted, address);
    if (is_tight) carry_count(of, in, builder, counted, address);
    LLVMDisposeBuilder(builder);
}

static bool record_loop(const sy_graph *of, sy_graph_node *header) {
    bool is_innermost = sy_graph_gather_loop(of, header);
    sy_obstacle obstacle = judge(of, header, is_innermost);
    sy_loop_record found = identify(of, header->latch);
    if (!found.body) return true;
    sy_loop_record **link = &of->version->record->loops;
    while (*link && ((*link)->body != found.body || (*link)->head != found.head))
        link = &(*link)->next;
    if (!*link) {
        *link = sy_heap_allocate(of->recorder->thread, sizeof found);
        if (!*link) return false;
        found.obstacle = obstacle;
        **link = found;
    }
    if (obstacle < (*link)->obstacle) (*link)->obstacle = obstacle;
    count_passes(of, header, is_innermost && !makes_calls(header), &(*link)->turns);
    return true;
}

static bool is_allocation(LLVMValueRef instruction) {
    if (!LLVMIsACallInst(instruction) || sy_call_is_cold(instruction)) return false;
    size_t length;
    const char *name = LLVMGetValueName2(LLVMGetCalledValue(instruction), &length);
    for (int i = SY_SUPPORT_ALLOCATE; length && i <= SY_SUPPORT_ALLOCATE_UNZEROED; i++)
        if (strcmp(name, sy_support_symbols[i].name) == 0) return true;
    return false;
}

static bool record_allocations(const sy_graph *of, const sy_graph_node *in) {
    const sy_recorder *recorder = of->recorder;
    sy_version_record *record = of->version->record;
    for (LLVMValueRef at = LLVMGetFirstInstruction(in->block); at;
         at = LLVMGetNextInstruction(at)) {
        if (!is_allocation(at)) continue;
        sy_allocation_record *made = sy_heap_allocate(recorder->thread, sizeof *made);
        if (!made) return false;
        *made = (sy_allocation_record){sy_mark_at(recorder, sy_shown_location(recorder, at)),
                                       in->loop != NULL, record->allocations};
        record->allocations = made;
    }
    return true;
}

bool sy_record_loops(const sy_recorder *recorder, LLVMValueRef function,
                     const sy_compilation *version) {
    sy_graph blocks = {recorder, version, .count = 0};
    if (!sy_inspection_of(recorder->thread) || !sy_graph_search(&blocks, function)) return false;
    for (sy_graph_node *at = blocks.nodes; at < blocks.nodes + blocks.count; at++)
        if ((at->latch && !record_loop(&blocks, at)) || !record_allocations(&blocks, at))
            return false;
    if (version->bodies) count_passes(&blocks, blocks.nodes, false, &version->record->runs);
    return true;
}
