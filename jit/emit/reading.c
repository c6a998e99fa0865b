/* Walks instructions, and reads their marks. */
#include "jit/emit/reading.h"

#include <string.h>

LLVMValueRef sy_first_instruction(LLVMValueRef function) {
    LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function);
    return block ? LLVMGetFirstInstruction(block) : NULL;
}

LLVMValueRef sy_next_instruction(LLVMValueRef instruction) {
    LLVMValueRef next = LLVMGetNextInstruction(instruction);
    if (next) return next;
    LLVMBasicBlockRef block = LLVMGetNextBasicBlock(LLVMGetInstructionParent(instruction));
    return block ? LLVMGetFirstInstruction(block) : NULL;
}

bool sy_loop_is_vectorized(LLVMContextRef context, LLVMValueRef back_edge) {
    enum { PROPERTY_LIMIT = 16 };
    static const char mark[] = "llvm.loop.isvectorized";
    LLVMValueRef loop =
        LLVMGetMetadata(back_edge, LLVMGetMDKindIDInContext(context, "llvm.loop", 9));
    unsigned count = loop ? LLVMGetMDNodeNumOperands(loop) : 0;
    if (count == 0 || count > PROPERTY_LIMIT) return false;
    LLVMValueRef properties[PROPERTY_LIMIT], parts[2];
    LLVMGetMDNodeOperands(loop, properties);
    for (unsigned i = 1; i < count; i++) {
        if (!properties[i] || !LLVMIsAMDNode(properties[i]) ||
            LLVMGetMDNodeNumOperands(properties[i]) != 2)
            continue;
        LLVMGetMDNodeOperands(properties[i], parts);
        unsigned length = 0;
        const char *name = parts[0] ? LLVMGetMDString(parts[0], &length) : NULL;
        if (name && length == sizeof mark - 1 && memcmp(name, mark, length) == 0) return true;
    }
    return false;
}

LLVMAttributeRef sy_call_attribute(LLVMValueRef call, unsigned index, const char *name) {
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    if (!kind) return NULL;
    LLVMAttributeRef own = LLVMGetCallSiteEnumAttribute(call, index, kind);
    LLVMValueRef callee = LLVMGetCalledValue(call);
    return own || !LLVMIsAFunction(callee) ? own : LLVMGetEnumAttributeAtIndex(callee, index, kind);
}

bool sy_call_is_cold(LLVMValueRef call) {
    return LLVMGetCallSiteEnumAttribute(call, (unsigned)LLVMAttributeFunctionIndex,
                                        LLVMGetEnumAttributeKindForName("cold", 4));
}

bool sy_call_touches_no_memory(LLVMValueRef call) {
    LLVMAttributeRef memory =
        sy_call_attribute(call, (unsigned)LLVMAttributeFunctionIndex, "memory");
    return memory && LLVMGetEnumAttributeValue(memory) == 0;
}

bool sy_call_is_to(LLVMValueRef call, const char *name) {
    size_t length;
    return strcmp(LLVMGetValueName2(LLVMGetCalledValue(call), &length), name) == 0;
}

bool sy_call_has_variants(LLVMValueRef call) {
    return LLVMGetCallSiteStringAttribute(call, (unsigned)LLVMAttributeFunctionIndex,
                                          SY_VARIANTS_KEY, sizeof SY_VARIANTS_KEY - 1);
}
