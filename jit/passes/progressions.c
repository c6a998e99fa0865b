/*
 * Works out, ahead of a loop, what its counters and the indices made from them will be.
 *
 * Must preserve:
 *  - What is built here wraps around and cannot trap, whatever the loop's own arithmetic may
 * assume.
 *  - A condition that is built here is true only if its claim holds. It may be false though it
 * does.
 */
#include "jit/passes/loops.h"

#include <llvm-c/Target.h>

enum { DEPTH_LIMIT = 8, STEP_BITS = 30 };

typedef enum { FIXED, STEPPING, IRREGULAR } motion;

static bool is_word(LLVMValueRef value) {
    LLVMTypeRef type = LLVMTypeOf(value);
    return LLVMGetTypeKind(type) == LLVMIntegerTypeKind && LLVMGetIntTypeWidth(type) == 64;
}

static LLVMValueRef word(const sy_editor *work, int64_t value) {
    return LLVMConstInt(LLVMInt64TypeInContext(work->context), (uint64_t)value, true);
}

static bool is_constant(LLVMValueRef value, int64_t wanted) {
    return LLVMIsAConstantInt(value) && LLVMConstIntGetSExtValue(value) == wanted;
}

/* What each turn adds to a phi, or NULL. */
static LLVMValueRef increment_of(const sy_loop *loop, LLVMValueRef phi) {
    LLVMValueRef next = sy_loop_carries(loop, phi) ? sy_loop_next_value(loop, phi) : NULL;
    if (!next || LLVMGetInstructionOpcode(next) != LLVMAdd) return NULL;
    for (unsigned i = 0; i < 2; i++)
        if (LLVMGetOperand(next, i) == phi && sy_loop_place(loop, LLVMGetOperand(next, !i)) < 0)
            return LLVMGetOperand(next, !i);
    return NULL;
}

static motion motion_of(const sy_loop *loop, LLVMValueRef value, unsigned depth) {
    if (!is_word(value) && LLVMGetTypeKind(LLVMTypeOf(value)) != LLVMPointerTypeKind)
        return IRREGULAR;
    if (sy_loop_place(loop, value) < 0) return FIXED;
    if (LLVMIsAPHINode(value)) return increment_of(loop, value) ? STEPPING : IRREGULAR;
    if (depth == DEPTH_LIMIT || LLVMGetNumOperands(value) != 2) return IRREGULAR;
    LLVMValueRef second = LLVMGetOperand(value, 1);
    LLVMOpcode opcode = LLVMGetInstructionOpcode(value);
    if (!(opcode == LLVMAdd || opcode == LLVMSub || opcode == LLVMMul ||
          opcode == LLVMGetElementPtr || (opcode == LLVMShl && LLVMIsAConstantInt(second)) ||
          (opcode == LLVMOr && LLVMGetIsDisjoint(value)) ||
          (opcode == LLVMXor && is_constant(second, -1))))
        return IRREGULAR;
    motion left = motion_of(loop, LLVMGetOperand(value, 0), depth + 1);
    motion right = left == IRREGULAR ? left : motion_of(loop, second, depth + 1);
    if (opcode == LLVMMul && left == STEPPING && right == STEPPING) return IRREGULAR;
    return left > right ? left : right;
}

bool sy_is_progression(const sy_loop *loop, LLVMValueRef value) {
    return motion_of(loop, value, 0) != IRREGULAR;
}

static LLVMValueRef advance(const sy_editor *work, LLVMValueRef from, LLVMValueRef by) {
    return is_word(from) ? LLVMBuildAdd(work->builder, from, by, "")
                         : LLVMBuildGEP2(work->builder, LLVMInt8TypeInContext(work->context), from,
                                         &by, 1, "");
}

static sy_progression scale(const sy_editor *work, sy_progression of, LLVMValueRef by) {
    if (is_constant(by, 1)) return of;
    return (sy_progression){LLVMBuildMul(work->builder, of.first, by, ""),
                            of.step ? LLVMBuildMul(work->builder, of.step, by, "") : NULL};
}

static sy_progression add(const sy_editor *work, sy_progression left, sy_progression right) {
    LLVMValueRef step = left.step ? left.step : right.step;
    if (left.step && right.step) step = LLVMBuildAdd(work->builder, left.step, right.step, "");
    return (sy_progression){advance(work, left.first, right.first), step};
}

sy_progression sy_progression_of(const sy_editor *work, const sy_loop *loop, LLVMValueRef value) {
    if (sy_loop_place(loop, value) < 0) return (sy_progression){value, NULL};
    if (LLVMIsAPHINode(value))
        return (sy_progression){sy_loop_first_value(loop, value), increment_of(loop, value)};
    sy_progression left = sy_progression_of(work, loop, LLVMGetOperand(value, 0));
    sy_progression right = sy_progression_of(work, loop, LLVMGetOperand(value, 1));
    switch (LLVMGetInstructionOpcode(value)) {
    case LLVMSub: return add(work, left, scale(work, right, word(work, -1)));
    case LLVMXor: return add(work, right, scale(work, left, right.first));
    case LLVMMul:
        return left.step ? scale(work, left, right.first) : scale(work, right, left.first);
    case LLVMShl:
        return scale(work, left, LLVMBuildShl(work->builder, word(work, 1), right.first, ""));
    case LLVMGetElementPtr: {
        uint64_t size = LLVMABISizeOfType(LLVMGetModuleDataLayout(work->module),
                                          LLVMGetGEPSourceElementType(value));
        return add(work, left, scale(work, right, word(work, (int64_t)size)));
    }
    default: return add(work, left, right);
    }
}

LLVMValueRef sy_progression_at(const sy_editor *work, sy_progression of, LLVMValueRef turn) {
    return of.step ? advance(work, of.first, LLVMBuildMul(work->builder, of.step, turn, ""))
                   : of.first;
}

/* Comparisons */

static const struct {
    LLVMIntPredicate negated, mirrored;
    bool is_signed, is_below, is_strict;
} relations[] = {[LLVMIntEQ] = {LLVMIntNE, LLVMIntEQ, false, false, false},
                 [LLVMIntNE] = {LLVMIntEQ, LLVMIntNE, false, false, false},
                 [LLVMIntUGT] = {LLVMIntULE, LLVMIntULT, false, false, true},
                 [LLVMIntUGE] = {LLVMIntULT, LLVMIntULE, false, false, false},
                 [LLVMIntULT] = {LLVMIntUGE, LLVMIntUGT, false, true, true},
                 [LLVMIntULE] = {LLVMIntUGT, LLVMIntUGE, false, true, false},
                 [LLVMIntSGT] = {LLVMIntSLE, LLVMIntSLT, true, false, true},
                 [LLVMIntSGE] = {LLVMIntSLT, LLVMIntSLE, true, false, false},
                 [LLVMIntSLT] = {LLVMIntSGE, LLVMIntSGT, true, true, true},
                 [LLVMIntSLE] = {LLVMIntSGT, LLVMIntSGE, true, true, false}};

/* Reads what is so where `condition` has the value `wanted`. */
static bool read_comparison(const sy_loop *loop, LLVMValueRef condition, bool wanted,
                            sy_comparison *found) {
    if (!LLVMIsAICmpInst(condition) || !is_word(LLVMGetOperand(condition, 0))) return false;
    bool is_mirrored = sy_loop_place(loop, LLVMGetOperand(condition, 0)) < 0;
    LLVMIntPredicate relation = LLVMGetICmpPredicate(condition);
    if (!wanted) relation = relations[relation].negated;
    *found = (sy_comparison){LLVMGetOperand(condition, is_mirrored),
                             LLVMGetOperand(condition, !is_mirrored),
                             is_mirrored ? relations[relation].mirrored : relation};
    return motion_of(loop, found->moving, 0) == STEPPING && sy_loop_place(loop, found->bound) < 0;
}

bool sy_read_count(const sy_loop *loop, unsigned block, sy_comparison *found) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(loop->blocks[block]);
    bool when;
    LLVMBasicBlockRef exit = sy_loop_way_out(loop, jump, &when);
    return exit && read_comparison(loop, LLVMGetCondition(jump), when, found) &&
           found->relation != LLVMIntNE && sy_loop_always_passes(loop, block) &&
           (block + 1 == loop->block_count || !sy_leads_to_error(exit));
}

int sy_counting_block(const sy_loop *loop) {
    sy_comparison found;
    if (sy_read_count(loop, loop->block_count - 1, &found)) return (int)loop->block_count - 1;
    for (unsigned i = 0; i + 1 < loop->block_count; i++)
        if (sy_read_count(loop, i, &found)) return (int)i;
    return -1;
}

static LLVMValueRef both(const sy_editor *work, LLVMValueRef left, LLVMValueRef right) {
    return LLVMBuildAnd(work->builder, left, right, "");
}

static LLVMValueRef compare(const sy_editor *work, LLVMIntPredicate relation, LLVMValueRef left,
                            LLVMValueRef right) {
    return LLVMBuildFreeze(work->builder, LLVMBuildICmp(work->builder, relation, left, right, ""),
                           "");
}

/* The turn is only a guess until the comparison has been made for it. */
LLVMValueRef sy_last_turn(const sy_editor *work, const sy_loop *loop, uint64_t limit,
                          LLVMValueRef *holds) {
    LLVMBuilderRef builder = work->builder;
    sy_comparison leaves = {0};
    sy_read_count(loop, (unsigned)sy_counting_block(loop), &leaves);
    sy_progression counter = sy_progression_of(work, loop, leaves.moving);
    LLVMValueRef step = counter.step;
    if (!LLVMIsAConstant(step)) step = LLVMBuildFreeze(builder, step, "");
    LLVMValueRef falls = LLVMBuildICmp(builder, LLVMIntSLT, step, word(work, 0), "");
    LLVMValueRef sign = LLVMBuildSelect(builder, falls, word(work, -1), word(work, 1), "");
    LLVMValueRef stride = LLVMBuildMul(builder, step, sign, "");
    stride = LLVMBuildSelect(builder, LLVMBuildIsNull(builder, stride, ""), sign, stride, "");
    LLVMValueRef distance =
        LLVMBuildMul(builder, LLVMBuildSub(builder, leaves.bound, counter.first, ""), sign, "");
    if (leaves.relation != LLVMIntEQ) {
        LLVMValueRef rounding = word(work, relations[leaves.relation].is_strict - 1);
        distance = LLVMBuildAdd(builder, distance, LLVMBuildAdd(builder, stride, rounding, ""), "");
        distance =
            LLVMBuildSelect(builder, compare(work, leaves.relation, counter.first, leaves.bound),
                            word(work, 0), distance, "");
    }
    LLVMValueRef last = LLVMBuildUDiv(builder, distance, stride, "");
    *holds =
        both(work, compare(work, LLVMIntULT, last, word(work, (int64_t)limit)),
             compare(work, leaves.relation, sy_progression_at(work, counter, last), leaves.bound));
    return last;
}

/* Whether `condition` has the value `wanted` just if both of these parts have. */
static bool split(LLVMValueRef condition, bool wanted, LLVMValueRef *parts) {
    LLVMOpcode opcode = LLVMGetInstructionOpcode(condition);
    bool is_select = opcode == LLVMSelect;
    if (is_select ? !is_constant(LLVMGetOperand(condition, 1 + wanted), wanted ? 0 : -1)
                  : opcode != (wanted ? LLVMAnd : LLVMOr))
        return false;
    parts[0] = LLVMGetOperand(condition, 0);
    parts[1] = LLVMGetOperand(condition, is_select && !wanted ? 2 : 1);
    return true;
}

static LLVMValueRef plainly(const sy_loop *loop, LLVMValueRef condition, bool *wanted) {
    for (; sy_loop_place(loop, condition) >= 0; condition = LLVMGetOperand(condition, 0))
        if (LLVMGetInstructionOpcode(condition) == LLVMXor &&
            is_constant(LLVMGetOperand(condition, 1), -1))
            *wanted = !*wanted;
        else if (!LLVMIsAFreezeInst(condition))
            break;
    return condition;
}

static bool is_foreseeable(const sy_loop *loop, LLVMValueRef condition, bool wanted,
                           unsigned depth) {
    condition = plainly(loop, condition, &wanted);
    if (sy_loop_place(loop, condition) < 0) return true;
    LLVMValueRef parts[2];
    if (depth < DEPTH_LIMIT && split(condition, wanted, parts))
        return is_foreseeable(loop, parts[0], wanted, depth + 1) &&
               is_foreseeable(loop, parts[1], wanted, depth + 1);
    sy_comparison found;
    return read_comparison(loop, condition, wanted, &found) && found.relation != LLVMIntEQ;
}

bool sy_is_foreseeable(const sy_loop *loop, LLVMValueRef condition, bool wanted) {
    return is_foreseeable(loop, condition, wanted, 0);
}

/* Whether SY_TURN_LIMIT such steps go less far than 2^63. */
static LLVMValueRef is_moderate(const sy_editor *work, LLVMValueRef step) {
    return compare(work, LLVMIntULT,
                   LLVMBuildAdd(work->builder, step, word(work, INT64_C(1) << STEP_BITS), ""),
                   word(work, INT64_C(2) << STEP_BITS));
}

/* A progression that travels less than 2^63 and ends on the right side has not wrapped around. */
LLVMValueRef sy_holds_throughout(const sy_editor *work, const sy_loop *loop, LLVMValueRef condition,
                                 bool wanted, LLVMValueRef last) {
    LLVMBuilderRef builder = work->builder;
    condition = plainly(loop, condition, &wanted);
    if (sy_loop_place(loop, condition) < 0)
        return LLVMBuildFreeze(builder, wanted ? condition : LLVMBuildNot(builder, condition, ""),
                               "");
    LLVMValueRef parts[2];
    if (split(condition, wanted, parts))
        return both(work, sy_holds_throughout(work, loop, parts[0], wanted, last),
                    sy_holds_throughout(work, loop, parts[1], wanted, last));
    sy_comparison claim = {0};
    read_comparison(loop, condition, wanted, &claim);
    sy_progression values = sy_progression_of(work, loop, claim.moving);
    LLVMValueRef final = sy_progression_at(work, values, last);
    LLVMValueRef falls = LLVMBuildICmp(builder, LLVMIntSLT, values.step, word(work, 0), "");
    LLVMValueRef low = LLVMBuildSelect(builder, falls, final, values.first, "");
    LLVMValueRef high = LLVMBuildSelect(builder, falls, values.first, final, "");
    if (claim.relation == LLVMIntNE)
        return both(work, is_moderate(work, values.step),
                    compare(work, LLVMIntUGT, LLVMBuildSub(builder, claim.bound, low, ""),
                            LLVMBuildSub(builder, high, low, "")));
    LLVMValueRef is_ordered =
        compare(work, relations[claim.relation].is_signed ? LLVMIntSLE : LLVMIntULE, low, high);
    return both(work, both(work, is_moderate(work, values.step), is_ordered),
                compare(work, claim.relation, relations[claim.relation].is_below ? high : low,
                        claim.bound));
}
