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

unsigned sy_metadata_kind(LLVMValueRef instruction, const char *name) {
    return LLVMGetMDKindIDInContext(LLVMGetTypeContext(LLVMTypeOf(instruction)), name,
                                    (unsigned)strlen(name));
}

/* NULL if it is no node, or has no such part or a great many. */
static LLVMValueRef part_of(LLVMValueRef node, unsigned index) {
    enum { PART_LIMIT = 16 };
    LLVMValueRef parts[PART_LIMIT];
    unsigned count = node && LLVMIsAMDNode(node) ? LLVMGetMDNodeNumOperands(node) : 0;
    if (index >= count || count > PART_LIMIT) return NULL;
    LLVMGetMDNodeOperands(node, parts);
    return parts[index];
}

bool sy_loop_is_marked(LLVMValueRef back_edge, const char *property) {
    LLVMValueRef loop = LLVMGetMetadata(back_edge, sy_metadata_kind(back_edge, "llvm.loop"));
    for (unsigned i = 1; part_of(loop, i); i++) {
        LLVMValueRef first = part_of(part_of(loop, i), 0);
        unsigned length = 0;
        const char *name = first ? LLVMGetMDString(first, &length) : NULL;
        if (name && length == strlen(property) && memcmp(name, property, length) == 0) return true;
    }
    return false;
}

/* A tag starts with its region, whose second part is the region around it. */
static LLVMValueRef region_of(LLVMValueRef access) {
    return part_of(LLVMGetMetadata(access, sy_metadata_kind(access, "tbaa")), 0);
}

static bool lies_within(LLVMValueRef region, LLVMValueRef outer) {
    while (region && region != outer)
        region = part_of(region, 1);
    return region == outer;
}

bool sy_accesses_may_overlap(LLVMValueRef one, LLVMValueRef other) {
    return lies_within(region_of(one), region_of(other)) ||
           lies_within(region_of(other), region_of(one));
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
