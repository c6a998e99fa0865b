/*
 * Finds the registers that are live at each block.
 *
 * Must preserve:
 *  - A register that some path may read is live. Inference, the emitter and a frame
 *    that returns to the interpreter carry no others across blocks.
 *  - Any statement may throw, so what is live at a handler is live throughout the
 *    blocks that it guards.
 */
#include "jit/inference/flow.h"

#include <assert.h>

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
        if (ok && sy_statement_falls_through(last))
            ok = lists_add(thread, &made->predecessors, b + 1, b);
        if (ok && sy_statement_jumps(last))
            ok = lists_add(thread, &made->predecessors, flow->block_of[last->destination], b);
        if (ok && last->handler != SY_NO_TARGET)
            ok = lists_add(thread, &made->guarded, flow->block_of[last->handler], b);
    }
    return ok;
}

/* Walks back from each register's readers to its writers, in time linear in the result. */
bool sy_flow_find_live(sy_thread *thread, const sy_code *code, sy_flow *flow) {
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

bool sy_block_reads(const sy_block *block, int32_t variable) {
    for (uint32_t i = 0; i < block->live_count; i++)
        if (block->live[i] == variable) return true;
    return false;
}
