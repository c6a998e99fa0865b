/*
 * Lets `y .= 2 .* y` into its vector loop.
 *
 * LLVM enters that loop only if the distance between two arrays is not below its
 * width. That also turns away a distance of 0, though each lane then keeps to its
 * own element. Taking 1 from both unsigned sides lets it in.
 *
 * Must preserve:
 *  - The answer for every other distance.
 *  - Whatever is not known to be such a check. Its names and its meaning are no part
 *    of LLVM's interface: a release that took the 1 off itself would be made to admit
 *    overlapping bytes. So under any release but the one below this does nothing.
 */
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

#include <string.h>

enum { KNOWN_RELEASE = 19 };

static bool is_named(LLVMValueRef value, const char *prefix) {
    size_t length;
    return strncmp(LLVMGetValueName2(value, &length), prefix, strlen(prefix)) == 0;
}

static bool is_distance_check(LLVMValueRef at) {
    return LLVMIsAICmpInst(at) && LLVMGetICmpPredicate(at) == LLVMIntULT &&
           LLVMIsAConstantInt(LLVMGetOperand(at, 1)) && !LLVMIsNull(LLVMGetOperand(at, 1)) &&
           is_named(at, "diff.check") &&
           is_named(LLVMBasicBlockAsValue(LLVMGetInstructionParent(at)), "vector.memcheck");
}

void sy_admit_identical_arrays(LLVMModuleRef module) {
    unsigned release;
    LLVMGetVersion(&release, NULL, NULL);
    if (release != KNOWN_RELEASE) return;
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(LLVMGetModuleContext(module));
    for (LLVMValueRef function = LLVMGetFirstFunction(module); function;
         function = LLVMGetNextFunction(function))
        for (LLVMValueRef at = sy_first_instruction(function); at; at = sy_next_instruction(at)) {
            if (!is_distance_check(at)) continue;
            LLVMPositionBuilderBefore(builder, at);
            for (unsigned i = 0; i < 2; i++) {
                LLVMValueRef side = LLVMGetOperand(at, i);
                LLVMValueRef one = LLVMConstInt(LLVMTypeOf(side), 1, false);
                LLVMSetOperand(at, i, LLVMBuildSub(builder, side, one, ""));
            }
        }
    LLVMDisposeBuilder(builder);
}
