/*
 * Runs the inner loops of four outer turns side by side, as the *lanes* of one loop. Where that
 * loop stores, an element then stays in a register through all four. Where it only reads, the
 * lanes are those of vectors, and each keeps its own sum in its own order.
 *
 * The outer loop stays as it is. On reaching the inner one it *looks ahead*: it follows the next
 * three turns that far, with their checks. If all get there, and none would read what an earlier
 * one writes, the jammed loop leaves their results in slots, and those turns skip their inner
 * loops. Otherwise, or if a check fails in the jammed loop, the inner loop runs as it always did.
 *
 * Must preserve:
 *  - Looking ahead stores nothing, and loads only what those turns would, after their checks.
 *  - A jammed loop that stores cannot fail and is not polled, so memory is only ever seen as it
 *    is after a whole outer turn.
 *  - A turn that leaves its usual way drops the results that are waiting.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/passes/nests.h"

#include <llvm-c/DebugInfo.h>
#include <llvm-c/Target.h>

enum { LANES = 4, OPERAND_LIMIT = 3 };

/* From `low` up to `high`. */
typedef struct {
    LLVMValueRef low, high;
} span;

typedef struct {
    sy_nest nest;
    const sy_editor *work;
    LLVMValueRef copies[LANES][SY_LOOP_LENGTH]; /* of the outer loop's instructions */
    LLVMValueRef vectors[SY_LOOP_LENGTH];       /* where all lanes are computed as one */
    span written[SY_NEST_FOOTPRINTS];           /* by the turns so far */
} jam;

static LLVMValueRef in_lane(const jam *made, unsigned lane, LLVMValueRef value) {
    return sy_loop_copy_of(&made->nest.outer, made->copies[lane], value);
}

static LLVMValueRef number(const jam *made, uint64_t value) {
    return LLVMConstInt(LLVMInt64TypeInContext(made->work->context), value, false);
}

static LLVMBasicBlockRef add_block(const jam *made) {
    return LLVMInsertBasicBlockInContext(made->work->context, made->nest.inner.before, "");
}

/* Goes on if `condition` has the value `wanted`, and otherwise to the inner loop as it was. */
static void require(const jam *made, LLVMValueRef condition, bool wanted) {
    LLVMBasicBlockRef ways[] = {made->nest.inner.before, add_block(made)};
    sy_llvm_weights(LLVMBuildCondBr(made->work->builder, condition, ways[wanted], ways[!wanted]),
                    wanted);
    LLVMPositionBuilderAtEnd(made->work->builder, ways[1]);
}

static bool goes_on_if(const jam *made, LLVMValueRef jump) {
    return LLVMGetSuccessor(jump, 0) == sy_nest_onward(&made->nest, LLVMGetInstructionParent(jump));
}

/* Looking ahead */

static span span_of(const jam *made, const sy_footprint *of, unsigned lane) {
    return (span){sy_byte_offset(made->work, in_lane(made, lane, of->least), (uint64_t)of->low),
                  sy_byte_offset(made->work, in_lane(made, lane, of->most), (uint64_t)of->high)};
}

static LLVMValueRef is_below(const jam *made, LLVMValueRef left, LLVMValueRef right) {
    LLVMBuilderRef builder = made->work->builder;
    return LLVMBuildFreeze(builder, LLVMBuildICmp(builder, LLVMIntSLT, left, right, ""), "");
}

static void require_apart(const jam *made, const sy_footprint *read, unsigned lane) {
    for (unsigned i = 0; i < made->nest.footprint_count; i++) {
        const sy_footprint *other = &made->nest.footprints[i];
        span written = made->written[i];
        if (!written.low || other == read || !sy_accesses_may_overlap(read->access, other->access))
            continue;
        span own = span_of(made, read, lane);
        require(made,
                LLVMBuildAnd(made->work->builder, is_below(made, own.low, written.high),
                             is_below(made, written.low, own.high), ""),
                false);
    }
}

static void note_written(jam *made, const sy_footprint *footprint, unsigned lane) {
    LLVMBuilderRef builder = made->work->builder;
    span *all = &made->written[footprint - made->nest.footprints];
    span own = span_of(made, footprint, lane);
    if (all->low) {
        own.low =
            LLVMBuildSelect(builder, is_below(made, own.low, all->low), own.low, all->low, "");
        own.high =
            LLVMBuildSelect(builder, is_below(made, own.high, all->high), all->high, own.high, "");
    }
    *all = own;
}

static void compare_inner_footprints(jam *made, unsigned lane) {
    const sy_footprint *first = made->nest.footprints, *end = first + made->nest.footprint_count;
    for (const sy_footprint *at = first; lane == 0 && at < end; at++)
        if (at->is_inner && at->is_written) note_written(made, at, lane);
    for (const sy_footprint *at = first; at < end; at++)
        if (at->is_inner && (lane + 1 == LANES || sy_nest_varies(&made->nest, at->address.whole)))
            require_apart(made, at, lane);
}

/* The value that a phi outside the inner loop has in a lane. */
static LLVMValueRef follow_phi(const jam *made, unsigned lane, LLVMValueRef phi) {
    const sy_loop *outer = &made->nest.outer;
    int block = sy_loop_block(outer, LLVMGetInstructionParent(phi));
    return block == 0 ? in_lane(made, lane - 1, sy_loop_next_value(outer, phi))
                      : in_lane(made, lane, sy_incoming_value(phi, outer->blocks[block - 1]));
}

static void follow(jam *made, unsigned lane, unsigned start, unsigned end) {
    const sy_nest *nest = &made->nest;
    for (unsigned i = start; i < end; i++) {
        LLVMValueRef at = nest->outer.instructions[i], *copy = &made->copies[lane][i];
        const sy_footprint *footprint = nest->footprint_of[i];
        bool is_first = footprint && footprint->access == at;
        if (is_first && footprint->is_written) note_written(made, footprint, lane);
        if (is_first && !footprint->is_written) require_apart(made, footprint, lane);
        if (nest->is_late[i]) continue;
        if (i < nest->inner_start && !nest->varies[i])
            *copy = at;
        else if (LLVMIsAPHINode(at))
            *copy = follow_phi(made, lane, at);
        else if (!LLVMIsABranchInst(at))
            *copy = sy_loop_copy(made->work, &nest->outer, made->copies[lane], at);
        else if (LLVMIsConditional(at))
            require(made, in_lane(made, lane, LLVMGetCondition(at)), goes_on_if(made, at));
    }
}

static void look_ahead(jam *made) {
    const sy_nest *nest = &made->nest;
    for (unsigned i = 0; i < nest->footprint_count; i++)
        made->written[i] = (span){0};
    for (unsigned i = 0; i < nest->inner_start; i++)
        made->copies[0][i] = nest->outer.instructions[i];
    require(made, nest->is_worthwhile, true);
    for (unsigned lane = 0; lane < LANES; lane++) {
        if (lane > 0) {
            follow(made, lane - 1, nest->inner_end, nest->outer.length);
            follow(made, lane, 0, nest->inner_start);
        }
        compare_inner_footprints(made, lane);
    }
}

/* Vectors */

static LLVMValueRef vector_of(const jam *made, LLVMValueRef value) {
    int place = sy_loop_place(&made->nest.outer, value);
    if (place >= 0 && made->vectors[place]) return made->vectors[place];
    LLVMValueRef vector = LLVMGetPoison(LLVMVectorType(LLVMTypeOf(value), LANES));
    for (unsigned lane = 0; lane < LANES; lane++)
        vector = LLVMBuildInsertElement(made->work->builder, vector, in_lane(made, lane, value),
                                        number(made, lane), "");
    return vector;
}

static void extract_lanes(jam *made, unsigned place) {
    for (unsigned lane = 0; lane < LANES; lane++)
        made->copies[lane][place] = LLVMBuildExtractElement(
            made->work->builder, made->vectors[place], number(made, lane), "");
}

static bool is_number(LLVMValueRef value) {
    LLVMTypeRef type = LLVMTypeOf(value);
    return sy_is_float(value) ||
           (LLVMGetTypeKind(type) == LLVMIntegerTypeKind && LLVMGetIntTypeWidth(type) <= 64);
}

/* Whether the lanes of a load lie one after the other. */
static bool is_contiguous(const jam *made, unsigned place) {
    const sy_nest *nest = &made->nest;
    sy_progression bases = nest->footprint_of[place]->bases;
    if (!bases.step || sy_nest_varies(nest, bases.step) ||
        !sy_is_progression(&nest->outer, bases.first))
        return false;
    return sy_progression_of(made->work, &nest->outer, bases.first).step ==
           number(made, LLVMABISizeOfType(LLVMGetModuleDataLayout(made->work->module),
                                          LLVMTypeOf(nest->outer.instructions[place])));
}

/* Floats go in vectors, and what is computed from those. Indices do not. */
static bool suits_a_vector(const jam *made, unsigned place) {
    const sy_nest *nest = &made->nest;
    LLVMValueRef at = nest->outer.instructions[place];
    if (nest->stores || !nest->varies[place] || !is_number(at)) return false;
    if (LLVMIsAPHINode(at)) return !sy_is_progression(&nest->inner, at);
    if (LLVMIsALoadInst(at)) return sy_is_float(at) && is_contiguous(made, place);
    bool is_call = LLVMIsACallInst(at), has_vector = false;
    int count = LLVMGetNumOperands(at) - is_call;
    for (int i = 0; i < count; i++) {
        LLVMValueRef operand = LLVMGetOperand(at, (unsigned)i);
        if (!is_number(operand) || (is_call && LLVMTypeOf(operand) != LLVMTypeOf(at))) return false;
        int own = sy_loop_place(&nest->outer, operand);
        has_vector = has_vector || sy_is_float(operand) || (own >= 0 && made->vectors[own]);
    }
    if (is_call)
        return count <= OPERAND_LIMIT && sy_is_float(at) && LLVMIsAIntrinsicInst(at) &&
               LLVMIntrinsicIsOverloaded(LLVMGetIntrinsicID(LLVMGetCalledValue(at)));
    return has_vector || sy_is_float(at);
}

static LLVMValueRef build_vector(const jam *made, LLVMValueRef at) {
    LLVMBuilderRef builder = made->work->builder;
    LLVMTypeRef type = LLVMVectorType(LLVMTypeOf(at), LANES);
    LLVMSetCurrentDebugLocation2(builder, LLVMInstructionGetDebugLoc(at));
    if (LLVMIsALoadInst(at)) {
        LLVMValueRef load =
            LLVMBuildLoad2(builder, type, in_lane(made, 0, LLVMGetOperand(at, 0)), "");
        LLVMSetAlignment(load, LLVMGetAlignment(at));
        return load;
    }
    LLVMValueRef given[OPERAND_LIMIT] = {0};
    unsigned count = (unsigned)LLVMGetNumOperands(at) - (LLVMIsACallInst(at) != NULL);
    for (unsigned i = 0; i < count; i++)
        given[i] = vector_of(made, LLVMGetOperand(at, i));
    LLVMOpcode opcode = LLVMGetInstructionOpcode(at);
    switch (opcode) {
    case LLVMFNeg: return LLVMBuildFNeg(builder, given[0], "");
    case LLVMFreeze: return LLVMBuildFreeze(builder, given[0], "");
    case LLVMFCmp: return LLVMBuildFCmp(builder, LLVMGetFCmpPredicate(at), given[0], given[1], "");
    case LLVMICmp: return LLVMBuildICmp(builder, LLVMGetICmpPredicate(at), given[0], given[1], "");
    case LLVMSelect: return LLVMBuildSelect(builder, given[0], given[1], given[2], "");
    case LLVMCall: {
        LLVMValueRef callee = LLVMGetIntrinsicDeclaration(
            made->work->module, LLVMGetIntrinsicID(LLVMGetCalledValue(at)), &type, 1);
        return LLVMBuildCall2(builder, LLVMGlobalGetValueType(callee), callee, given, count, "");
    }
    default:
        return LLVMIsACastInst(at) ? LLVMBuildCast(builder, opcode, given[0], type, "")
                                   : LLVMBuildBinOp(builder, opcode, given[0], given[1], "");
    }
}

/* The jammed loop */

/* What the lanes so far have stored where a load reads, or NULL. */
static LLVMValueRef stored_value(const jam *made, unsigned lane, unsigned load) {
    const sy_nest *nest = &made->nest;
    int64_t offset = sy_address_of(made->work, nest->outer.instructions[load]).offset;
    for (unsigned i = load, steps = 0; steps < nest->inner.length; steps++) {
        if (i == nest->inner_start && lane-- == 0) break;
        i = (i == nest->inner_start ? nest->inner_end : i) - 1;
        LLVMValueRef store = nest->outer.instructions[i];
        if (LLVMIsAStoreInst(store) && nest->footprint_of[i] == nest->footprint_of[load] &&
            sy_address_of(made->work, store).offset == offset)
            return in_lane(made, lane, LLVMGetOperand(store, 0));
    }
    return NULL;
}

/* Only the last lane stores. */
static void copy_in_lane(jam *made, unsigned lane, unsigned place) {
    const sy_nest *nest = &made->nest;
    LLVMValueRef at = nest->outer.instructions[place], copy = NULL;
    if (LLVMIsAStoreInst(at) && lane + 1 < LANES) return;
    if (lane > 0 && !nest->varies[place]) copy = made->copies[0][place];
    if (!copy && LLVMIsALoadInst(at)) copy = stored_value(made, lane, place);
    if (!copy) copy = sy_loop_copy(made->work, &nest->outer, made->copies[lane], at);
    made->copies[lane][place] = copy;
}

static void copy_check(const jam *made, LLVMValueRef jump) {
    LLVMBuilderRef builder = made->work->builder;
    LLVMValueRef condition = LLVMGetCondition(jump);
    int place = sy_loop_place(&made->nest.outer, condition);
    bool wanted = goes_on_if(made, jump);
    if (place >= 0 && made->vectors[place]) {
        LLVMTypeRef bits = LLVMIntTypeInContext(made->work->context, LANES);
        require(made,
                LLVMBuildICmp(builder, LLVMIntEQ,
                              LLVMBuildBitCast(builder, made->vectors[place], bits, ""),
                              wanted ? LLVMConstAllOnes(bits) : LLVMConstNull(bits), ""),
                true);
        return;
    }
    for (unsigned lane = 0; lane < (sy_nest_varies(&made->nest, condition) ? LANES : 1); lane++)
        require(made, in_lane(made, lane, condition), wanted);
}

/* Has each of the copies of a phi take a value from where the builder stands. */
static void feed_phi(const jam *made, unsigned place, LLVMValueRef value) {
    LLVMBasicBlockRef from = LLVMGetInsertBlock(made->work->builder);
    if (made->vectors[place]) {
        LLVMValueRef vector = vector_of(made, value);
        LLVMAddIncoming(made->vectors[place], &vector, &from, 1);
        return;
    }
    for (unsigned lane = 0; lane < (made->nest.varies[place] ? LANES : 1); lane++) {
        LLVMValueRef own = in_lane(made, lane, value);
        LLVMAddIncoming(made->copies[lane][place], &own, &from, 1);
    }
}

/* Gives the place of the first instruction that is no phi, and goes on in `head`. */
static unsigned open_loop(jam *made, LLVMBasicBlockRef head) {
    const sy_nest *nest = &made->nest;
    LLVMBuilderRef builder = made->work->builder;
    LLVMBasicBlockRef before = LLVMGetInsertBlock(builder);
    unsigned end = nest->inner_start;
    for (; LLVMIsAPHINode(nest->outer.instructions[end]); end++) {
        LLVMValueRef phi = nest->outer.instructions[end];
        LLVMPositionBuilderAtEnd(builder, head);
        if (suits_a_vector(made, end))
            made->vectors[end] = LLVMBuildPhi(builder, LLVMVectorType(LLVMTypeOf(phi), LANES), "");
        for (unsigned lane = 0; !made->vectors[end] && lane < LANES; lane++)
            made->copies[lane][end] = lane == 0 || nest->varies[end]
                                          ? LLVMBuildPhi(builder, LLVMTypeOf(phi), "")
                                          : made->copies[0][end];
        LLVMPositionBuilderAtEnd(builder, before);
        feed_phi(made, end, sy_loop_first_value(&nest->inner, phi));
    }
    LLVMBuildBr(builder, head);
    LLVMPositionBuilderAtEnd(builder, head);
    for (unsigned i = nest->inner_start; i < end; i++)
        if (made->vectors[i]) extract_lanes(made, i);
    return end;
}

static void copy_side_by_side(jam *made, unsigned place) {
    LLVMValueRef at = made->nest.outer.instructions[place];
    if (LLVMIsABranchInst(at)) {
        copy_check(made, at);
    } else if (suits_a_vector(made, place)) {
        made->vectors[place] = build_vector(made, at);
        extract_lanes(made, place);
    } else {
        for (unsigned lane = 0; lane < LANES; lane++)
            copy_in_lane(made, lane, place);
    }
}

/* LLVM need not compare the arrays again. */
static void mark_independent(LLVMValueRef back_edge) {
    LLVMValueRef loop = LLVMGetMetadata(back_edge, sy_metadata_kind(back_edge, "llvm.loop"));
    for (LLVMValueRef at = back_edge; at; at = LLVMGetPreviousInstruction(at))
        if (sy_is_plain_access(at))
            LLVMSetMetadata(at, sy_metadata_kind(at, "llvm.mem.parallel_loop_access"), loop);
}

static void build_loop(jam *made) {
    const sy_nest *nest = &made->nest;
    LLVMBuilderRef builder = made->work->builder;
    for (unsigned i = 0; i < nest->outer.length; i++)
        made->vectors[i] = NULL;
    LLVMBasicBlockRef head = add_block(made);
    unsigned start = open_loop(made, head), end = nest->inner_end - 1;
    for (unsigned lane = 0; nest->stores && lane < LANES; lane++)
        for (unsigned i = start; i < end; i++)
            copy_in_lane(made, lane, i);
    for (unsigned i = start; !nest->stores && i < end; i++)
        copy_side_by_side(made, i);
    for (unsigned i = nest->inner_start; i < start; i++)
        feed_phi(made, i, sy_loop_next_value(&nest->inner, nest->outer.instructions[i]));
    LLVMValueRef jump =
        sy_loop_copy(made->work, &nest->outer, made->copies[0], nest->outer.instructions[end]);
    LLVMBasicBlockRef after = add_block(made);
    bool leaves_if = goes_on_if(made, nest->outer.instructions[end]);
    LLVMSetSuccessor(jump, leaves_if, head);
    LLVMSetSuccessor(jump, !leaves_if, after);
    sy_mark_loop(made->work, jump, nest->stores ? SY_LOOP_IS_INDIVISIBLE : SY_LOOP_IS_VECTORIZED);
    if (nest->stores) mark_independent(jump);
    LLVMPositionBuilderAtEnd(builder, after);
}

/* The results */

/* The builder stands after the jammed loop. `take` gives the next lane's results to `exit`. */
static void hand_over(const jam *made, LLVMValueRef waiting, LLVMBasicBlockRef take,
                      LLVMBasicBlockRef exit) {
    LLVMBuilderRef builder = made->work->builder;
    LLVMBuildStore(builder, number(made, LANES), waiting);
    LLVMValueRef after = LLVMBuildBr(builder, take);
    LLVMPositionBuilderAtEnd(builder, take);
    LLVMValueRef left = LLVMBuildLoad2(builder, LLVMGetAllocatedType(waiting), waiting, "");
    left = LLVMBuildSub(builder, left, number(made, 1), "");
    LLVMBuildStore(builder, left, waiting);
    LLVMValueRef onward = LLVMBuildBr(builder, exit);
    for (LLVMValueRef phi = LLVMGetFirstInstruction(exit); LLVMIsAPHINode(phi);
         phi = LLVMGetNextInstruction(phi)) {
        LLVMTypeRef type = LLVMTypeOf(phi);
        LLVMValueRef slots = sy_add_local(made->work, LLVMArrayType2(type, LANES));
        LLVMPositionBuilderBefore(builder, after);
        for (unsigned lane = 0; lane < LANES; lane++) {
            LLVMValueRef index = number(made, LANES - 1 - lane);
            LLVMBuildStore(builder, in_lane(made, lane, LLVMGetIncomingValue(phi, 0)),
                           LLVMBuildGEP2(builder, type, slots, &index, 1, ""));
        }
        LLVMPositionBuilderBefore(builder, onward);
        LLVMValueRef result =
            LLVMBuildLoad2(builder, type, LLVMBuildGEP2(builder, type, slots, &left, 1, ""), "");
        LLVMAddIncoming(phi, &result, &take, 1);
    }
}

static void drop_results(const jam *made, LLVMValueRef waiting, LLVMBasicBlockRef block) {
    LLVMPositionBuilderBefore(made->work->builder, LLVMGetBasicBlockTerminator(block));
    LLVMBuildStore(made->work->builder, number(made, 0), waiting);
}

static void add_jammed_loop(jam *made) {
    const sy_nest *nest = &made->nest;
    LLVMBuilderRef builder = made->work->builder;
    LLVMValueRef waiting = sy_add_local(made->work, LLVMTypeOf(number(made, 0)));
    LLVMBuildStore(builder, number(made, 0), waiting);
    drop_results(made, waiting, nest->outer.before);
    for (unsigned i = nest->inner_end; i < nest->outer.length; i++) {
        LLVMValueRef at = nest->outer.instructions[i];
        if (LLVMIsABranchInst(at) && nest->is_late[i])
            drop_results(made, waiting, LLVMGetSuccessor(at, goes_on_if(made, at)));
    }
    int last = sy_loop_block(&nest->outer, nest->inner.before);
    made->nest.outer.blocks[last] =
        sy_split_before(made->work, LLVMGetBasicBlockTerminator(nest->inner.before));
    LLVMBasicBlockRef attempt = add_block(made), take = add_block(made);
    LLVMValueRef left = LLVMBuildLoad2(builder, LLVMGetAllocatedType(waiting), waiting, "");
    LLVMBuildCondBr(builder, LLVMBuildIsNull(builder, left, ""), attempt, take);
    LLVMPositionBuilderAtEnd(builder, attempt);
    look_ahead(made);
    build_loop(made);
    bool when;
    hand_over(made, waiting, take,
              sy_loop_way_out(&nest->inner, sy_loop_back_edge(&nest->inner), &when));
}

bool sy_jam_nests(const sy_editor *work) {
    sy_block_order order;
    jam *made = sy_editor_allocate(work, sizeof *made);
    if (!made || !sy_order_blocks(work, &order)) return false;
    made->work = work;
    for (LLVMBasicBlockRef latch = LLVMGetFirstBasicBlock(work->function); latch;
         latch = LLVMGetNextBasicBlock(latch))
        if (sy_find_innermost_loop(&order, latch, &made->nest.inner) &&
            sy_describe_nest(work, &made->nest))
            add_jammed_loop(made);
    return true;
}
