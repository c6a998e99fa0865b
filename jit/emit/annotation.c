/*
 * How far @inbounds, @fastmath and @simd reach into the methods inlined under them.
 *
 * Must preserve:
 *  - LLVM may reorder or fuse only the arithmetic that the program wrote under an
 *    annotation. Any other method, the prelude's too, may depend on each rounding.
 *  - Likewise only there may an elementary function give a vector routine's last bits.
 *  - @inbounds reaches one call deep, and further only where a method passes it on.
 */
#include "jit/emit/emitter.h"

#include <string.h>

enum {
    RELAXING = SY_STATEMENT_FASTMATH | SY_STATEMENT_REDUCTION,
    REORDERING = LLVMFastMathAllowReassoc | LLVMFastMathAllowContract
};

static bool is_among(const sy_code *code, const char *const *names, size_t count) {
    if (!code->source->is_prelude || !code->name) return false;
    for (size_t i = 0; i < count; i++)
        if (strcmp(code->name->text, names[i]) == 0) return true;
    return false;
}

static bool is_elementary(const sy_code *code) {
    static const char *const names[] = {"exp",           "log", "sin", "cos", "^", "apply_to_float",
                                        "apply_promoted"};
    return is_among(code, names, sizeof names / sizeof *names);
}

/* Whether it is one of the prelude's operators, or only stands between a call and one of them. */
static bool is_plain_arithmetic(const sy_code *code) {
    static const char *const names[] = {"+",
                                        "-",
                                        "*",
                                        "/",
                                        "inv",
                                        "abs2",
                                        "sqrt",
                                        "muladd",
                                        "literal_pow",
                                        "add_sum",
                                        "mul_prod",
                                        "apply_promoted",
                                        "fold_arguments"};
    return is_among(code, names, sizeof names / sizeof *names);
}

uint32_t sy_annotations_inherited(const sy_emission *caller, const sy_code *callee) {
    if (!caller) return 0;
    const sy_code *code = caller->inference->code;
    uint32_t passed = caller->flags;
    if (!(code->flags & (SY_CODE_PROPAGATE_INBOUNDS | SY_CODE_HIDDEN)))
        passed &= ~(uint32_t)SY_STATEMENT_INBOUNDS;
    passed |= code->statements[caller->statement].flags;
    /* The prelude's own @simd loops call functions that the program passed without asking. */
    bool is_asked =
        passed & SY_STATEMENT_FASTMATH || (passed & SY_STATEMENT_SIMD && !code->source->is_prelude);
    passed &= ~(uint32_t)SY_STATEMENT_SIMD;
    if (is_asked) passed |= SY_FRAME_LOOSE;
    if (passed & SY_FRAME_LOOSE && !is_elementary(callee)) passed &= ~(uint32_t)SY_FRAME_LOOSE;
    if (passed & RELAXING && !is_plain_arithmetic(callee)) passed &= ~(uint32_t)RELAXING;
    return passed;
}

static void allow(LLVMValueRef instruction, LLVMFastMathFlags more) {
    LLVMSetFastMathFlags(instruction, LLVMGetFastMathFlags(instruction) | more);
}

LLVMValueRef sy_annotate_float(sy_emitter *emitter, LLVMValueRef result) {
    if (!LLVMIsAInstruction(result) || !LLVMCanValueUseFastMathFlags(result)) return result;
    if (emitter->frame->flags & RELAXING) allow(result, REORDERING);
    if (emitter->frame->flags & SY_STATEMENT_FASTMATH) allow(result, LLVMFastMathNoSignedZeros);
    struct sy_float_operation *made = sy_llvm_allocate(emitter, sizeof *made);
    *made = (struct sy_float_operation){result, emitter->float_operations};
    emitter->float_operations = made;
    return result;
}

/*
 * A method that never looks at what its operations give, such as the `+` of a
 * vector or a dual number, cannot depend on their rounding. Those operations are
 * then the reduction itself. In double-word arithmetic one result feeds the next.
 */
void sy_annotate_reduction(const sy_emitter *emitter, const struct sy_float_operation *earlier) {
    const struct sy_float_operation *newest = emitter->float_operations;
    for (const struct sy_float_operation *at = newest; at != earlier; at = at->earlier)
        if (LLVMGetFirstUse(at->instruction)) return;
    for (const struct sy_float_operation *at = newest; at != earlier; at = at->earlier)
        allow(at->instruction, REORDERING);
}
