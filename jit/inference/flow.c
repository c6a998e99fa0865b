/*
 * Splits code into blocks and finds its loops and live registers.
 *
 * All the statements of a block have one handler, and any of them may throw, so
 * what is live at a handler is live throughout the blocks that it guards.
 */
#include "jit/inference/flow.h"

#include "engine/object/builtin.h"
#include "engine/object/module.h"

#include <assert.h>
#include <string.h>

/* Numbers grouped by a key: the list of key k starts at `items[heads[k]]`, and 0 ends a list. */
typedef struct {
    uint32_t *heads;
    struct link {
        uint32_t value, next;
    } *items;
    uint32_t count, capacity;
} lists;

static bool lists_open(sy_thread *thread, lists *made, uint32_t keys) {
    *made = (lists){.heads = sy_heap_allocate_bytes(thread, (keys + 1) * sizeof(uint32_t))};
    return made->heads != NULL;
}

static bool lists_add(sy_thread *thread, lists *to, uint32_t key, uint32_t value) {
    if (!sy_heap_reserve(thread, &to->items, to->count, &to->capacity, sizeof *to->items))
        return false;
    to->items[to->count++] = (struct link){value, to->heads[key]};
    to->heads[key] = to->count;
    return true;
}

/* The next value of a list, moving `at` on. */
static uint32_t lists_next(const lists *of, uint32_t *at) {
    assert(of->items && "a list that goes on has items");
    struct link item = of->items[*at - 1];
    *at = item.next;
    return item.value;
}

static bool jumps(const sy_statement *statement) {
    return statement->opcode == SY_OP_JUMP || statement->opcode == SY_OP_BRANCH;
}

static bool falls_through(const sy_statement *statement) {
    return statement->opcode != SY_OP_JUMP && statement->opcode != SY_OP_RETURN;
}

static bool split_blocks(sy_thread *thread, const sy_code *code, sy_flow *flow) {
    uint32_t count = code->statement_count;
    uint32_t *starts = sy_heap_allocate_bytes(thread, (count + 1) * sizeof *starts);
    if (!starts) return false;
    starts[0] = 1;
    for (uint32_t i = 0; i < count; i++) {
        const sy_statement *statement = &code->statements[i];
        if (jumps(statement)) starts[statement->destination] = 1;
        if (jumps(statement) || !falls_through(statement)) starts[i + 1] = 1;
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
        if (jumps(last) && flow->block_of[last->destination] <= b)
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
        block->is_doomed =
            last->opcode != SY_OP_RETURN && (!falls_through(last) || block[1].is_doomed) &&
            (!jumps(last) || flow->blocks[flow->block_of[last->destination]].is_doomed);
        for (uint32_t i = block->first; i < block->end && !block->is_doomed; i++)
            block->is_doomed = sy_statement_throws(thread, code, i);
    }
}

typedef struct {
    lists predecessors, guarded; /* blocks, by block */
    lists readers, writers;      /* blocks, by register; a reader reads before it writes */
} graph;

static bool build_graph(sy_thread *thread, const sy_code *code, const sy_flow *flow, graph *made) {
    uint32_t *written =
        sy_heap_allocate_bytes(thread, (code->register_count + 1) * sizeof *written);
    bool ok = written && lists_open(thread, &made->predecessors, flow->block_count) &&
              lists_open(thread, &made->guarded, flow->block_count) &&
              lists_open(thread, &made->readers, code->register_count) &&
              lists_open(thread, &made->writers, code->register_count);
    for (uint32_t b = 0; ok && b < flow->block_count; b++) {
        const sy_block *block = &flow->blocks[b];
        const sy_statement *last = &code->statements[block->end - 1];
        for (const sy_statement *at = &code->statements[block->first]; ok && at <= last; at++) {
            for (uint32_t i = 0; ok && i < at->operand_count; i++)
                if (at->operands[i] >= 0 && written[at->operands[i]] != b + 1)
                    ok = lists_add(thread, &made->readers, (uint32_t)at->operands[i], b);
            if (!ok || at->target == SY_NO_TARGET) continue;
            written[at->target] = b + 1;
            ok = lists_add(thread, &made->writers, (uint32_t)at->target, b);
        }
        if (ok && falls_through(last)) ok = lists_add(thread, &made->predecessors, b + 1, b);
        if (ok && jumps(last))
            ok = lists_add(thread, &made->predecessors, flow->block_of[last->destination], b);
        if (ok && last->handler != SY_NO_TARGET)
            ok = lists_add(thread, &made->guarded, flow->block_of[last->handler], b);
    }
    return ok;
}

/* Walks back from each register's readers to its writers, in time linear in the result. */
static bool find_live(sy_thread *thread, const sy_code *code, sy_flow *flow) {
    graph edges;
    uint32_t count = flow->block_count;
    uint32_t *live = sy_heap_allocate_bytes(thread, sizeof *live * count * 3);
    if (!live || !build_graph(thread, code, flow, &edges)) return false;
    uint32_t *writes = live + count, *pending = writes + count, total = 0;
    for (uint32_t r = 0; r < code->register_count && !flow->is_too_large; r++) {
        uint32_t waiting = 0, stamp = r + 1;
        for (uint32_t link = edges.writers.heads[r]; link;)
            writes[lists_next(&edges.writers, &link)] = stamp;
        for (uint32_t link = edges.readers.heads[r]; link;) {
            uint32_t b = lists_next(&edges.readers, &link);
            if (live[b] != stamp) live[pending[waiting++] = b] = stamp;
        }
        while (waiting > 0) {
            uint32_t at = pending[--waiting];
            sy_block *block = &flow->blocks[at];
            if (!sy_heap_reserve(thread, &block->live, block->live_count, &block->live_capacity,
                                 sizeof *block->live))
                return false;
            block->live[block->live_count++] = (int32_t)r;
            total++;
            for (uint32_t link = edges.predecessors.heads[at]; link;) {
                uint32_t b = lists_next(&edges.predecessors, &link);
                if (live[b] != stamp && writes[b] != stamp) live[pending[waiting++] = b] = stamp;
            }
            for (uint32_t link = edges.guarded.heads[at]; link;) {
                uint32_t b = lists_next(&edges.guarded, &link);
                if (live[b] != stamp) live[pending[waiting++] = b] = stamp;
            }
        }
        flow->is_too_large = total > SY_LIVE_LIMIT;
    }
    return true;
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
    if (!flow || !split_blocks(thread, code, flow) || !find_live(thread, code, flow)) return NULL;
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

bool sy_block_reads(const sy_block *block, int32_t variable) {
    for (uint32_t i = 0; i < block->live_count; i++)
        if (block->live[i] == variable) return true;
    return false;
}
