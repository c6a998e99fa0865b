/*
 * Splits code into blocks, and finds its loops and its likely error paths.
 *
 * Must preserve:
 *  - All the statements of a block have one handler.
 *  - Blocks are in the order of their statements, and a loop is a run of them that
 *    starts at its head. Loops nest.
 */
#include "jit/inference/flow.h"

#include "engine/object/builtin.h"
#include "engine/object/module.h"

#include <string.h>

static bool split_blocks(sy_thread *thread, const sy_code *code, sy_flow *flow) {
    uint32_t count = code->statement_count;
    uint32_t *starts = sy_heap_allocate_bytes(thread, (count + 1) * sizeof *starts);
    if (!starts) return false;
    starts[0] = 1;
    for (uint32_t i = 0; i < count; i++) {
        const sy_statement *statement = &code->statements[i];
        if (sy_statement_jumps(statement)) starts[statement->destination] = 1;
        if (sy_statement_jumps(statement) || !sy_statement_falls_through(statement))
            starts[i + 1] = 1;
        if (statement->handler != SY_NO_TARGET) starts[statement->handler] = 1;
        if (i > 0 && statement->handler != statement[-1].handler) starts[i] = 1;
    }
    for (uint32_t i = 0; i < count; i++) {
        flow->block_count += starts[i];
        starts[i] = flow->block_count - 1;
    }
    flow->block_of = starts;
    flow->blocks = sy_heap_allocate(thread, flow->block_count * sizeof *flow->blocks);
    if (!flow->blocks) return false;
    for (uint32_t i = 0; i < count; i++) {
        sy_block *block = &flow->blocks[starts[i]];
        if (block->end == 0) block->first = i;
        block->end = i + 1;
    }
    return true;
}

static void find_loops(const sy_code *code, sy_flow *flow) {
    for (uint32_t b = 0; b < flow->block_count; b++) {
        const sy_statement *last = &code->statements[flow->blocks[b].end - 1];
        if (sy_statement_jumps(last) && flow->block_of[last->destination] <= b)
            flow->blocks[flow->block_of[last->destination]].loop_end = b + 1;
    }
    /* A loop that starts inside another ends inside it too. */
    for (uint32_t b = flow->block_count; b-- > 0;) {
        sy_block *head = &flow->blocks[b];
        for (uint32_t inner = b; inner < head->loop_end; inner++) {
            flow->blocks[inner].loop_depth++;
            if (flow->blocks[inner].loop_end > head->loop_end)
                head->loop_end = flow->blocks[inner].loop_end;
        }
    }
}

bool sy_statement_throws(const sy_thread *thread, const sy_code *code, uint32_t index) {
    const sy_statement *call = &code->statements[index];
    if (call->opcode != SY_OP_CALL) return false;
    sy_operand callee = call->operands[0];
    if (callee < 0)
        return code->constants[~callee].pointer == sy_builtin_get(thread, SY_BUILTIN_THROW);
    /* A callee is read shortly before its arguments. Missing it costs only time. */
    for (uint32_t back = 1; back <= index && back < 64; back++) {
        const sy_statement *read = call - back;
        if (read->target != callee) continue;
        if (read->opcode != SY_OP_GET_GLOBAL) return false;
        const char *name = read->binding->name->text;
        return strcmp(name, "throw") == 0 || strcmp(name, "error") == 0;
    }
    return false;
}

static void find_doomed(const sy_thread *thread, const sy_code *code, sy_flow *flow) {
    for (uint32_t b = flow->block_count; b-- > 0;) {
        sy_block *block = &flow->blocks[b];
        const sy_statement *last = &code->statements[block->end - 1];
        block->is_doomed = last->opcode != SY_OP_RETURN &&
                           (!sy_statement_falls_through(last) || block[1].is_doomed) &&
                           (!sy_statement_jumps(last) ||
                            flow->blocks[flow->block_of[last->destination]].is_doomed);
        for (uint32_t i = block->first; i < block->end && !block->is_doomed; i++)
            block->is_doomed = sy_statement_throws(thread, code, i);
    }
}

bool sy_is_compilable(const sy_code *code, uint32_t first, uint32_t end) {
    if (end - first > SY_COMPILED_STATEMENT_LIMIT) return false;
    for (uint32_t i = first; i < end; i++)
        if (code->statements[i].operand_count > SY_COMPILED_OPERAND_LIMIT) return false;
    return true;
}

sy_flow *sy_flow_of(sy_thread *thread, const sy_code *code) {
    if (code->flow) return code->flow;
    sy_flow *flow = sy_heap_allocate(thread, sizeof *flow);
    if (!flow || !split_blocks(thread, code, flow) || !sy_flow_find_live(thread, code, flow))
        return NULL;
    flow->profiles = sy_heap_allocate(thread, code->statement_count * sizeof *flow->profiles);
    if (!flow->profiles) return NULL;
    flow->is_compilable = sy_is_compilable(code, 0, code->statement_count);
    find_loops(code, flow);
    find_doomed(thread, code, flow);
    return ((sy_code *)code)->flow = flow;
}

sy_profile *sy_flow_profile(sy_thread *thread, sy_flow *flow, uint32_t statement) {
    if (!flow->profiles[statement])
        flow->profiles[statement] = sy_heap_allocate(thread, sizeof(sy_profile));
    return flow->profiles[statement];
}
