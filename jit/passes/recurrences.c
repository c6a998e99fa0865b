/*
 * Lets a loop with a floating-point recurrence, such as a sum, be vectorized without reordering it.
 *
 * The *steps* of a recurrence are what depends on the loop's floating-point phis. They are
 * replaced by one stand-in, which takes their other operands. LLVM is
 * then free to compute those operands in vectors. Afterwards each call becomes the steps again,
 * once for each lane, with the phis in slots that LLVM turns back into registers.
 *
 * Must preserve:
 *  - The steps run in the order of the turns. The call seems to have effects, and a loop has
 *    only one, so that holds whatever LLVM does with the loop.
 *  - Nothing else in the loop uses a step, and steps touch no memory.
 */
#include "jit/emit/reading.h"
#include "jit/passes/loops.h"

#include <string.h>

enum { STEP_LIMIT = 48, OPERAND_LIMIT = 3 };
/* Steps wait for each other, and this much other work for each turn goes on beside them free. */
enum { FREE_WORK = 5, SLOW_OPERATION = 8 };

typedef struct {
    LLVMValueRef instruction; /* once it is hidden, a copy in no block; NULL for a phi */
    LLVMTypeRef type;
    LLVMValueRef slot; /* of a phi, or of a step that is used after the loop */
    /* For each operand: a step's index plus 1, an input's negated likewise, or 0 for a constant. */
    int sources[OPERAND_LIMIT];
} step;

struct sy_recurrence {
    sy_stand_in stand_in;
    step steps[STEP_LIMIT]; /* the phis first; a phi's one source is its next value */
    LLVMValueRef inputs[SY_STAND_IN_ARGUMENTS];
    int step_count, phi_count, input_count;
    sy_recurrence *next;
};

static int step_number(const sy_recurrence *found, LLVMValueRef value) {
    for (int i = 0; i < found->step_count; i++)
        if (found->steps[i].instruction == value) return i + 1;
    return 0;
}

static int operand_count(LLVMValueRef at) {
    return LLVMIsACallInst(at) ? (int)LLVMGetNumArgOperands(at) : LLVMGetNumOperands(at);
}

static bool may_be_step(LLVMValueRef at) {
    /* LLVM does better itself with what the program lets it reorder. */
    if (sy_may_be_reordered(at)) return false;
    LLVMTypeKind kind = LLVMGetTypeKind(LLVMTypeOf(at));
    return (sy_is_float(at) || kind == LLVMIntegerTypeKind) && operand_count(at) <= OPERAND_LIMIT &&
           (LLVMIsABinaryOperator(at) || LLVMIsAUnaryOperator(at) || LLVMIsACmpInst(at) ||
            LLVMIsASelectInst(at) || LLVMIsACastInst(at) ||
            (LLVMIsAIntrinsicInst(at) && sy_call_touches_no_memory(at)));
}

static bool add_step(sy_recurrence *found, LLVMValueRef at) {
    if (found->step_count == STEP_LIMIT) return false;
    found->steps[found->step_count++] = (step){.instruction = at, .type = LLVMTypeOf(at)};
    return true;
}

static bool find_source(sy_recurrence *found, LLVMValueRef operand, int *source) {
    *source = step_number(found, operand);
    if (*source || LLVMIsAConstant(operand)) return true;
    int i = 0;
    while (i < found->input_count && found->inputs[i] != operand)
        i++;
    LLVMTypeRef type = LLVMTypeOf(operand);
    if (i == SY_STAND_IN_ARGUMENTS ||
        !(sy_is_float(operand) || LLVMGetTypeKind(type) == LLVMIntegerTypeKind))
        return false;
    if (i == found->input_count) found->inputs[found->input_count++] = operand;
    *source = -(i + 1);
    return true;
}

/* What vectors would save of an instruction, or a large debt if it rules them out. */
static int work_of(LLVMValueRef at) {
    enum { HOPELESS = -1000 };
    if (LLVMIsACallInst(at) && !LLVMIsAIntrinsicInst(at))
        return sy_call_has_variants(at) ? SLOW_OPERATION : HOPELESS;
    if (!sy_is_float(at) || LLVMIsALoadInst(at)) return 0;
    size_t length;
    bool is_root =
        LLVMIsACallInst(at) && strstr(LLVMGetValueName2(LLVMGetCalledValue(at), &length), "sqrt");
    return is_root || LLVMGetInstructionOpcode(at) == LLVMFDiv ? SLOW_OPERATION : 1;
}

static unsigned way_back(LLVMValueRef phi) {
    return LLVMGetIncomingBlock(phi, 1) == LLVMGetInstructionParent(phi);
}

/* Whether a loop of one block has a recurrence that can be hidden, and enough else to do. */
static bool find_steps(LLVMBasicBlockRef loop, sy_recurrence *found) {
    LLVMValueRef at = LLVMGetFirstInstruction(loop);
    for (; LLVMIsAPHINode(at); at = LLVMGetNextInstruction(at))
        if (LLVMCountIncoming(at) != 2 || (sy_is_float(at) && !add_step(found, at))) return false;
    found->phi_count = found->step_count;
    int work = 0;
    for (; at && found->phi_count; at = LLVMGetNextInstruction(at)) {
        bool depends = false;
        for (int i = 0; i < LLVMGetNumOperands(at); i++)
            depends = depends || step_number(found, LLVMGetOperand(at, (unsigned)i));
        if (!depends) work += work_of(at);
        if (depends && (!may_be_step(at) || !add_step(found, at))) return false;
        for (int i = 0; depends && i < operand_count(at); i++)
            if (!find_source(found, LLVMGetOperand(at, (unsigned)i),
                             &found->steps[found->step_count - 1].sources[i]))
                return false;
    }
    for (int i = 0; i < found->phi_count; i++) {
        step *phi = &found->steps[i];
        phi->sources[0] =
            step_number(found, LLVMGetIncomingValue(phi->instruction, way_back(phi->instruction)));
        if (!phi->sources[0]) return false;
    }
    return found->input_count > 0 && work > FREE_WORK + found->step_count - found->phi_count;
}

/*
 * Whether the steps reach the rest of the function only through phis that `exit` has for that.
 * The loop's own phis may not, since their slots are a turn ahead by then.
 */
static bool is_closed(const sy_recurrence *found, LLVMBasicBlockRef exit) {
    for (int i = 0; i < found->step_count; i++)
        for (LLVMUseRef use = LLVMGetFirstUse(found->steps[i].instruction); use;
             use = LLVMGetNextUse(use)) {
            LLVMValueRef user = LLVMGetUser(use);
            if (!step_number(found, user) &&
                !(i >= found->phi_count && LLVMIsAPHINode(user) &&
                  LLVMGetInstructionParent(user) == exit && LLVMCountIncoming(user) == 1))
                return false;
        }
    return true;
}

static void hide(const sy_editor *work, sy_recurrence *found, LLVMBasicBlockRef loop,
                 LLVMBasicBlockRef exit) {
    LLVMBuilderRef builder = work->builder;
    for (step *phi = found->steps; phi < found->steps + found->phi_count; phi++) {
        unsigned way_in = !way_back(phi->instruction);
        phi->slot = sy_add_local(work, phi->type);
        LLVMPositionBuilderBefore(
            builder, LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(phi->instruction, way_in)));
        LLVMBuildStore(builder, LLVMGetIncomingValue(phi->instruction, way_in), phi->slot);
    }
    LLVMValueRef onward = sy_first_after_phis(exit);
    for (LLVMValueRef phi = LLVMGetFirstInstruction(exit), after; LLVMIsAPHINode(phi);
         phi = after) {
        after = LLVMGetNextInstruction(phi);
        int number = step_number(found, LLVMGetIncomingValue(phi, 0));
        if (!number) continue;
        step *used = &found->steps[number - 1];
        if (!used->slot) used->slot = sy_add_local(work, used->type);
        LLVMPositionBuilderBefore(builder, onward);
        LLVMReplaceAllUsesWith(phi, LLVMBuildLoad2(builder, used->type, used->slot, ""));
        LLVMInstructionEraseFromParent(phi);
    }
    LLVMPositionBuilderBefore(builder, LLVMGetBasicBlockTerminator(loop));
    sy_call_stand_in(work, &found->stand_in, found->inputs, (unsigned)found->input_count);
    for (int i = 0; i < found->step_count; i++) {
        step *hidden = &found->steps[i];
        LLVMValueRef old = hidden->instruction;
        LLVMReplaceAllUsesWith(old, LLVMGetPoison(hidden->type));
        hidden->instruction = i < found->phi_count ? NULL : LLVMInstructionClone(old);
        for (unsigned j = 0; hidden->instruction && j < OPERAND_LIMIT; j++)
            if (hidden->sources[j])
                LLVMSetOperand(hidden->instruction, j,
                               LLVMGetPoison(LLVMTypeOf(LLVMGetOperand(old, j))));
        LLVMInstructionEraseFromParent(old);
    }
}

bool sy_hide_recurrences(const sy_editor *work, sy_recurrence **hidden) {
    for (LLVMBasicBlockRef loop = LLVMGetFirstBasicBlock(work->function); loop;
         loop = LLVMGetNextBasicBlock(loop)) {
        LLVMValueRef jump = LLVMGetBasicBlockTerminator(loop);
        if (!LLVMIsABranchInst(jump) || !LLVMIsConditional(jump) ||
            (LLVMGetSuccessor(jump, 0) == loop) == (LLVMGetSuccessor(jump, 1) == loop))
            continue;
        LLVMBasicBlockRef exit = LLVMGetSuccessor(jump, LLVMGetSuccessor(jump, 0) == loop);
        sy_recurrence found = {.next = *hidden};
        if (!find_steps(loop, &found) || !is_closed(&found, exit)) continue;
        sy_recurrence *kept = sy_editor_allocate(work, sizeof *kept);
        if (!kept) return false;
        hide(work, &found, loop, exit);
        *kept = found;
        *hidden = kept;
    }
    return true;
}

/* One turn, on one lane of the call's arguments. */
static void run_steps(const sy_editor *work, const sy_recurrence *hidden, LLVMValueRef call,
                      unsigned lane) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef values[STEP_LIMIT] = {0};
    for (int i = 0; i < hidden->step_count; i++) {
        const step *next = &hidden->steps[i];
        if (!next->instruction) {
            values[i] = LLVMBuildLoad2(builder, next->type, next->slot, "");
            continue;
        }
        values[i] = LLVMInstructionClone(next->instruction);
        for (unsigned j = 0; j < OPERAND_LIMIT; j++) {
            int source = next->sources[j];
            if (!source) continue;
            LLVMValueRef operand =
                source > 0 ? values[source - 1] : LLVMGetOperand(call, (unsigned)(-source - 1));
            if (LLVMGetTypeKind(LLVMTypeOf(operand)) == LLVMVectorTypeKind)
                operand = LLVMBuildExtractElement(
                    builder, operand,
                    LLVMConstInt(LLVMInt64TypeInContext(work->context), lane, false), "");
            LLVMSetOperand(values[i], j, operand);
        }
        LLVMInsertIntoBuilder(builder, values[i]);
        if (next->slot) LLVMBuildStore(builder, values[i], next->slot);
    }
    for (const step *phi = hidden->steps; phi < hidden->steps + hidden->phi_count; phi++)
        LLVMBuildStore(builder, values[phi->sources[0] - 1], phi->slot);
}

void sy_restore_recurrences(const sy_editor *work, sy_recurrence *hidden) {
    for (; hidden; hidden = hidden->next) {
        unsigned lanes;
        for (LLVMValueRef call; (call = sy_next_stand_in(&hidden->stand_in, &lanes));) {
            LLVMPositionBuilderBefore(work->builder, call);
            for (unsigned lane = 0; lane < lanes; lane++)
                run_steps(work, hidden, call, lane);
            LLVMInstructionEraseFromParent(call);
        }
        for (int i = hidden->phi_count; i < hidden->step_count; i++)
            LLVMDeleteInstruction(hidden->steps[i].instruction);
    }
}
