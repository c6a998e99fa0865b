/*
 * Finds the nests whose outer turns jam.c may run side by side. There are two kinds.
 *
 * An inner loop that *stores* is all that the outer one does to memory, and each of its turns has
 * elements of its own, the same in every outer turn. An inner loop that only reads keeps a
 * floating-point recurrence, and the outer one may store, and may fail on what it gets.
 *
 * Must preserve:
 *  - All outer turns give the inner loop the same number of turns.
 *  - What the inner loop needs, and each address that is stored to, can be computed ahead.
 *  - So can each branch of the outer loop, but for one to an error. No load depends on that one.
 */
#include "jit/passes/nests.h"

#include "jit/emit/reading.h"

#include <llvm-c/Target.h>
#include <string.h>

enum {
    LEAST_TURNS = 12,            /* of the inner loop, which must pay for looking ahead */
    INDIVISIBLE_TURNS = 1 << 22, /* of one that stores, since it is not polled */
    STORING_LENGTH = 48,         /* past which such a loop no longer waits for memory */
    READING_LENGTH = 160
};

static bool is_assumption(LLVMValueRef at) {
    return LLVMIsACallInst(at) && sy_call_is_to(at, "llvm.assume");
}

static bool could_gain(sy_nest *nest) {
    const sy_loop *inner = &nest->inner;
    bool recurs = false, is_loose = false;
    nest->stores = sy_loop_stores(inner);
    for (unsigned i = 0; i < inner->length; i++) {
        LLVMValueRef at = inner->instructions[i];
        recurs = recurs || (LLVMIsAPHINode(at) && sy_is_float(at));
        /* LLVM does better with such a loop as it is. */
        is_loose = is_loose || sy_may_be_reordered(at);
    }
    return nest->stores
               ? inner->block_count == 1 && inner->length <= STORING_LENGTH && !(recurs && is_loose)
               : recurs && !is_loose && inner->length <= READING_LENGTH;
}

static LLVMBasicBlockRef usual_successor(LLVMBasicBlockRef block, LLVMBasicBlockRef head) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(block);
    if (!LLVMIsABranchInst(jump)) return NULL;
    if (!LLVMIsConditional(jump)) return LLVMGetSuccessor(jump, 0);
    LLVMBasicBlockRef yes = LLVMGetSuccessor(jump, 0), no = LLVMGetSuccessor(jump, 1);
    if (yes == head || no == head) return yes == no ? NULL : head;
    if (sy_leads_to_error(yes) == sy_leads_to_error(no)) return NULL;
    return sy_leads_to_error(yes) ? no : yes;
}

static bool add_block(sy_loop *loop, LLVMBasicBlockRef block) {
    if (!block || loop->block_count == SY_LOOP_BLOCKS || sy_loop_block(loop, block) >= 0 ||
        !LLVMIsABranchInst(LLVMGetBasicBlockTerminator(block)))
        return false;
    loop->blocks[loop->block_count++] = block;
    return true;
}

static bool trace_outer(sy_nest *nest) {
    const sy_loop *inner = &nest->inner;
    sy_loop *outer = &nest->outer;
    outer->block_count = 0;
    for (LLVMBasicBlockRef block = inner->before; block; block = sy_only_predecessor(block))
        if (!add_block(outer, block)) return false;
    for (unsigned i = 0, j = outer->block_count - 1; i < j; i++, j--) {
        LLVMBasicBlockRef swapped = outer->blocks[i];
        outer->blocks[i] = outer->blocks[j];
        outer->blocks[j] = swapped;
    }
    for (unsigned i = 0; i < inner->block_count; i++)
        if (!add_block(outer, inner->blocks[i])) return false;
    bool when;
    LLVMBasicBlockRef block = sy_loop_way_out(inner, sy_loop_back_edge(inner), &when);
    if (!sy_only_predecessor(block)) return false;
    for (; block != outer->blocks[0]; block = usual_successor(block, outer->blocks[0]))
        if (!add_block(outer, block)) return false;
    if (!sy_complete_loop(outer) || sy_loop_block(outer, outer->before) >= 0) return false;
    nest->inner_start = (unsigned)sy_loop_place(outer, inner->instructions[0]);
    nest->inner_end = nest->inner_start + inner->length;
    return LLVMGetNumSuccessors(LLVMGetBasicBlockTerminator(inner->before)) == 1;
}

LLVMBasicBlockRef sy_nest_onward(const sy_nest *nest, LLVMBasicBlockRef block) {
    const sy_loop *outer = &nest->outer;
    return outer->blocks[(unsigned)(sy_loop_block(outer, block) + 1) % outer->block_count];
}

/* Footprints */

static LLVMTypeRef accessed_type(LLVMValueRef access) {
    return LLVMTypeOf(LLVMIsAStoreInst(access) ? LLVMGetOperand(access, 0) : access);
}

static int64_t accessed_size(const sy_editor *work, LLVMValueRef access) {
    return (int64_t)LLVMStoreSizeOfType(LLVMGetModuleDataLayout(work->module),
                                        accessed_type(access));
}

static bool add_access(const sy_editor *work, sy_nest *nest, unsigned place) {
    LLVMValueRef access = nest->outer.instructions[place];
    sy_address address = sy_address_of(work, access);
    bool is_inner = place >= nest->inner_start && place < nest->inner_end;
    bool is_store = LLVMIsAStoreInst(access);
    unsigned region = sy_metadata_kind(access, "tbaa");
    sy_footprint *own = nest->footprints, *end = own + nest->footprint_count;
    while (own < end && (!sy_share_a_base(own->address, address) || own->is_inner != is_inner ||
                         (!is_inner && own->is_written != is_store) ||
                         LLVMGetMetadata(own->access, region) != LLVMGetMetadata(access, region)))
        own++;
    if (own == nest->footprints + SY_NEST_FOOTPRINTS) return false;
    if (own == end) {
        *own = (sy_footprint){access, address, .is_inner = is_inner};
        nest->footprint_count++;
    }
    int64_t offset = address.offset - own->address.offset;
    if (offset < own->low) own->low = offset;
    if (offset + accessed_size(work, access) > own->high)
        own->high = offset + accessed_size(work, access);
    own->is_written = own->is_written || is_store;
    nest->footprint_of[place] = own;
    return true;
}

/* A load after the inner loop is never made ahead. */
static bool find_footprints(const sy_editor *work, sy_nest *nest) {
    nest->footprint_count = 0;
    for (unsigned i = 0; i < nest->outer.length; i++) {
        LLVMValueRef at = nest->outer.instructions[i];
        nest->footprint_of[i] = NULL;
        if (!sy_is_plain_access(at)) continue;
        if (LLVMIsAStoreInst(at) && i < nest->inner_start) return false;
        if (nest->stores && i >= nest->inner_end) return false;
        if ((i < nest->inner_end || LLVMIsAStoreInst(at)) && !add_access(work, nest, i))
            return false;
    }
    return true;
}

/* Builds the ends of each footprint, and the test for whether to look ahead. */
static void measure(const sy_editor *work, sy_nest *nest) {
    LLVMBuilderRef builder = work->builder;
    LLVMPositionBuilderBefore(builder, LLVMGetBasicBlockTerminator(nest->inner.before));
    LLVMValueRef holds,
        last = sy_last_turn(work, &nest->inner, nest->stores ? INDIVISIBLE_TURNS : SY_TURN_LIMIT,
                            &holds);
    LLVMValueRef least = LLVMConstInt(LLVMTypeOf(last), LEAST_TURNS - 1, false);
    holds = LLVMBuildAnd(builder, holds, LLVMBuildICmp(builder, LLVMIntUGE, last, least, ""), "");
    nest->is_worthwhile = LLVMBuildFreeze(builder, holds, "");
    for (sy_footprint *at = nest->footprints; at < nest->footprints + nest->footprint_count; at++) {
        if (at->is_inner && !sy_is_progression(&nest->inner, at->address.whole)) continue;
        at->bases = at->is_inner ? sy_progression_of(work, &nest->inner, at->address.whole)
                                 : (sy_progression){at->address.whole, NULL};
        at->least = at->most = at->bases.first;
        if (!at->bases.step) continue;
        LLVMValueRef final = sy_progression_at(work, at->bases, last);
        LLVMValueRef falls =
            LLVMBuildICmp(builder, LLVMIntSLT, at->bases.step, LLVMConstNull(LLVMTypeOf(last)), "");
        at->least = LLVMBuildSelect(builder, falls, final, at->bases.first, "");
        at->most = LLVMBuildSelect(builder, falls, at->bases.first, final, "");
    }
}

/* Whether each inner turn has its own bytes of a footprint, and accesses meet only as equals. */
static bool keeps_turns_apart(const sy_editor *work, const sy_nest *nest, const sy_footprint *of) {
    if (!of->bases.step || !LLVMIsAConstantInt(of->bases.step) ||
        sy_nest_varies(nest, of->address.whole))
        return false;
    int64_t step = LLVMConstIntGetSExtValue(of->bases.step), width = of->high - of->low;
    for (unsigned i = nest->inner_start; i < nest->inner_end; i++)
        for (unsigned j = nest->inner_start; nest->footprint_of[i] == of && j < nest->inner_end;
             j++) {
            if (nest->footprint_of[j] != of) continue;
            LLVMValueRef one = nest->outer.instructions[i], other = nest->outer.instructions[j];
            int64_t distance = sy_address_of(work, other).offset - sy_address_of(work, one).offset;
            if (distance == 0 ? accessed_type(one) != accessed_type(other)
                              : distance > 0 && distance < accessed_size(work, one))
                return false;
        }
    return step >= width || step <= -width;
}

/* What is late, and what varies */

static bool has_flag(const sy_nest *nest, const bool *flags, LLVMValueRef value) {
    int place = sy_loop_place(&nest->outer, value);
    return place >= 0 && flags[place];
}

bool sy_nest_varies(const sy_nest *nest, LLVMValueRef value) {
    return has_flag(nest, nest->varies, value);
}

/* Flags all that is computed from what is flagged. */
static void spread(const sy_nest *nest, bool *flags) {
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (unsigned i = 0; i < nest->outer.length; i++) {
            LLVMValueRef at = nest->outer.instructions[i];
            for (int j = 0; !flags[i] && j < LLVMGetNumOperands(at); j++)
                if (has_flag(nest, flags, LLVMGetOperand(at, (unsigned)j)))
                    has_changed = flags[i] = true;
        }
    }
}

static bool classify(sy_nest *nest) {
    for (unsigned i = 0; i < nest->outer.length; i++) {
        LLVMValueRef at = nest->outer.instructions[i];
        const sy_footprint *footprint = nest->footprint_of[i];
        bool is_plain = sy_is_arithmetic(at) || LLVMIsAPHINode(at) || LLVMIsABranchInst(at);
        if (!is_plain && !sy_is_plain_access(at) && !is_assumption(at) &&
            !LLVMIsABinaryOperator(at) && !(LLVMIsACallInst(at) && sy_call_touches_no_memory(at)))
            return false;
        nest->is_late[i] = (i >= nest->inner_start && i < nest->inner_end) ||
                           !(is_plain || (footprint && !footprint->is_written));
        nest->varies[i] = sy_loop_carries(&nest->outer, at) || (footprint && footprint->is_written);
    }
    spread(nest, nest->is_late);
    spread(nest, nest->varies);
    return true;
}

static bool is_late_input(const sy_nest *nest, LLVMValueRef value) {
    return has_flag(nest, nest->is_late, value) && sy_loop_place(&nest->inner, value) < 0;
}

static bool can_look_ahead(const sy_nest *nest) {
    for (unsigned i = 0; i < nest->outer.length; i++) {
        LLVMValueRef at = nest->outer.instructions[i];
        bool is_inner = i >= nest->inner_start && i < nest->inner_end;
        for (int j = 0; is_inner && j < LLVMGetNumOperands(at); j++)
            if (is_late_input(nest, LLVMGetOperand(at, (unsigned)j))) return false;
        if (is_inner || !nest->is_late[i]) continue;
        if (nest->footprint_of[i] && is_late_input(nest, nest->footprint_of[i]->address.whole))
            return false;
        if (LLVMIsABranchInst(at) &&
            (nest->stores || i < nest->inner_start || at == sy_loop_back_edge(&nest->outer)))
            return false;
    }
    return !sy_nest_varies(nest, sy_loop_back_edge(&nest->inner));
}

static bool can_compare_footprints(const sy_editor *work, const sy_nest *nest) {
    const sy_footprint *end = nest->footprints + nest->footprint_count;
    for (const sy_footprint *written = nest->footprints; written < end; written++) {
        if (!written->is_written) continue;
        if (written->is_inner && !keeps_turns_apart(work, nest, written)) return false;
        for (const sy_footprint *other = nest->footprints; other < end; other++)
            if (!other->least && sy_accesses_may_overlap(written->access, other->access))
                return false;
    }
    return true;
}

static bool examine(const sy_editor *work, sy_nest *nest) {
    return trace_outer(nest) && find_footprints(work, nest) && classify(nest) &&
           can_look_ahead(nest);
}

/* The measures become part of the outer loop, which is therefore examined again. */
bool sy_describe_nest(const sy_editor *work, sy_nest *nest) {
    if (!could_gain(nest) || !sy_loop_is_straight(&nest->inner) ||
        sy_counting_block(&nest->inner) + 1 != (int)nest->inner.block_count || !examine(work, nest))
        return false;
    measure(work, nest);
    sy_footprint measured[SY_NEST_FOOTPRINTS];
    memcpy(measured, nest->footprints, sizeof measured);
    if (!examine(work, nest)) return false;
    memcpy(nest->footprints, measured, sizeof measured);
    for (unsigned i = 0; i < nest->footprint_count; i++)
        if (measured[i].least &&
            (is_late_input(nest, measured[i].least) || is_late_input(nest, measured[i].most)))
            return false;
    return can_compare_footprints(work, nest);
}
