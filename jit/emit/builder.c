/* Small pieces of LLVM IR that every part of the emitter needs. */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"

#include <stdio.h>
#include <string.h>

/* LLVM's encodings of `memory(inaccessiblemem: readwrite)` and `allockind("alloc,zeroed")`. */
enum { ONLY_INACCESSIBLE_MEMORY = 3 << 2 };
/* `allocsize(1)`: the size is the second argument, and there is no count. */
#define SIZE_IS_SECOND_ARGUMENT ((uint64_t)1 << 32 | UINT32_MAX)

void *sy_llvm_allocate(sy_emitter *emitter, size_t size) {
    void *block = sy_analysis_allocate(emitter->analysis, size);
    if (!block) sy_llvm_abandon(emitter);
    return block;
}

LLVMValueRef sy_llvm_address(sy_emitter *emitter, const void *address) {
    sy_unit *unit = emitter->unit;
    if (!sy_heap_reserve(emitter->thread, &unit->roots, unit->root_count, &unit->root_capacity,
                         sizeof *unit->roots))
        sy_llvm_abandon(emitter);
    unit->roots[unit->root_count++] = address;
    return LLVMConstIntToPtr(sy_llvm_word(emitter, (uintptr_t)address), emitter->pointer);
}

LLVMValueRef sy_llvm_type_address(sy_emitter *emitter, const sy_type *type) {
    return sy_llvm_address(emitter, type);
}

LLVMValueRef sy_llvm_word(const sy_emitter *emitter, uint64_t value) {
    return LLVMConstInt(emitter->word, value, false);
}

LLVMValueRef sy_llvm_integer(const sy_emitter *emitter, uint32_t value) {
    return LLVMConstInt(emitter->integer, value, false);
}

LLVMValueRef sy_llvm_truth(const sy_emitter *emitter, bool value) {
    return LLVMConstInt(emitter->boolean, value, false);
}

LLVMValueRef sy_llvm_offset(const sy_emitter *emitter, LLVMValueRef address, size_t offset) {
    LLVMValueRef index = sy_llvm_word(emitter, offset);
    return offset ? LLVMBuildInBoundsGEP2(emitter->builder, emitter->byte, address, &index, 1, "")
                  : address;
}

LLVMValueRef sy_llvm_local(sy_emitter *emitter, LLVMTypeRef type) {
    LLVMBasicBlockRef here = LLVMGetInsertBlock(emitter->builder);
    LLVMPositionBuilderAtEnd(emitter->builder, emitter->prologue);
    LLVMValueRef local = LLVMBuildAlloca(emitter->builder, type, "");
    LLVMSetAlignment(local, SY_HEAP_GRANULE);
    LLVMPositionBuilderAtEnd(emitter->builder, here);
    return local;
}

LLVMBasicBlockRef sy_llvm_block(const sy_emitter *emitter) {
    return LLVMAppendBasicBlockInContext(emitter->context, emitter->function, "");
}

int sy_known_truth(LLVMValueRef condition) {
    return LLVMIsAConstantInt(condition) ? (int)LLVMConstIntGetZExtValue(condition) : -1;
}

void sy_llvm_metadata(LLVMValueRef instruction, const char *kind, LLVMMetadataRef *items,
                      size_t count) {
    LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(instruction));
    LLVMSetMetadata(instruction, LLVMGetMDKindIDInContext(context, kind, (unsigned)strlen(kind)),
                    LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, items, count)));
}

void sy_llvm_weights(LLVMValueRef branch, bool is_likely) {
    LLVMContextRef context = LLVMGetTypeContext(LLVMTypeOf(branch));
    LLVMTypeRef integer = LLVMInt32TypeInContext(context);
    LLVMMetadataRef often = LLVMValueAsMetadata(LLVMConstInt(integer, 1 << 20, false));
    LLVMMetadataRef seldom = LLVMValueAsMetadata(LLVMConstInt(integer, 1, false));
    LLVMMetadataRef weights[] = {LLVMMDStringInContext2(context, "branch_weights", 14),
                                 is_likely ? often : seldom, is_likely ? seldom : often};
    sy_llvm_metadata(branch, "prof", weights, 3);
}

LLVMBasicBlockRef sy_llvm_fork(sy_emitter *emitter, LLVMValueRef condition, int likelihood) {
    LLVMBasicBlockRef yes = sy_llvm_block(emitter), no = sy_llvm_block(emitter);
    LLVMValueRef branch = LLVMBuildCondBr(emitter->builder, condition, yes, no);
    if (likelihood) sy_llvm_weights(branch, likelihood > 0);
    LLVMPositionBuilderAtEnd(emitter->builder, yes);
    return no;
}

void sy_llvm_attribute(LLVMValueRef function_or_call, unsigned index, const char *name,
                       uint64_t value) {
    /* A release of LLVM may drop or rename an attribute. All that are likely to go are hints. */
    unsigned kind = LLVMGetEnumAttributeKindForName(name, strlen(name));
    if (!kind) return;
    LLVMAttributeRef attribute =
        LLVMCreateEnumAttribute(LLVMGetTypeContext(LLVMTypeOf(function_or_call)), kind, value);
    if (LLVMIsAFunction(function_or_call))
        LLVMAddAttributeAtIndex(function_or_call, index, attribute);
    else
        LLVMAddCallSiteAttribute(function_or_call, index, attribute);
}

void sy_llvm_vector_variants(LLVMValueRef call, const LLVMValueRef *variants, unsigned count) {
    static const char key[] = SY_VARIANTS_KEY;
    static const char vectors[] = "vvvvvvvvvvvvvvvvvvvvvvvvvvvvvvvv";
    char list[512];
    size_t used = 0, length;
    for (unsigned i = 0; i < count; i++) {
        used += (size_t)snprintf(list + used, sizeof list - used, "%s_ZGV_LLVM_N%u%.*s_%s(%s)",
                                 i ? "," : "",
                                 LLVMGetVectorSize(LLVMTypeOf(LLVMGetParam(variants[i], 0))),
                                 (int)LLVMGetNumArgOperands(call), vectors,
                                 LLVMGetValueName2(LLVMGetCalledValue(call), &length),
                                 LLVMGetValueName2(variants[i], &length));
        if (used >= sizeof list) return;
    }
    LLVMAddCallSiteAttribute(call, SY_FUNCTION_INDEX,
                             LLVMCreateStringAttribute(LLVMGetTypeContext(LLVMTypeOf(call)), key,
                                                       sizeof key - 1, list, (unsigned)used));
}

void sy_llvm_extension(sy_emitter *emitter, LLVMValueRef function_or_call, unsigned index,
                       const sy_type *type) {
    if (sy_llvm_layout(emitter, type)->size >= sizeof(int)) return;
    bool is_signed = type->data.family->super == emitter->known->signed_integer;
    sy_llvm_attribute(function_or_call, index, is_signed ? "signext" : "zeroext", 0);
}

static LLVMTypeRef support_type(LLVMContextRef context, int letter) {
    LLVMTypeRef pair[] = {LLVMPointerTypeInContext(context, 0), LLVMInt64TypeInContext(context)};
    switch (letter) {
    case 'v': return LLVMVoidTypeInContext(context);
    case 'b': return LLVMInt1TypeInContext(context);
    case 'i': return LLVMInt32TypeInContext(context);
    case 'l': return pair[1];
    case 'p': return pair[0];
    default: return LLVMStructTypeInContext(context, pair, 2, false);
    }
}

/* With these, LLVM removes an object that never escapes. */
static void describe_allocator(LLVMValueRef function, bool is_zeroed) {
    sy_llvm_attribute(function, LLVMAttributeReturnIndex, "noalias", 0);
    sy_llvm_attribute(function, LLVMAttributeReturnIndex, "align", SY_HEAP_GRANULE);
    sy_llvm_attribute(function, SY_FUNCTION_INDEX, "willreturn", 0);
    sy_llvm_attribute(function, SY_FUNCTION_INDEX, "memory", ONLY_INACCESSIBLE_MEMORY);
    sy_llvm_attribute(function, SY_FUNCTION_INDEX, "allockind",
                      SY_ALLOCATION | (is_zeroed ? SY_ALLOCATION_IS_ZEROED : 0));
    sy_llvm_attribute(function, SY_FUNCTION_INDEX, "allocsize", SIZE_IS_SECOND_ARGUMENT);
    LLVMAddTargetDependentFunctionAttr(function, "alloc-family", "switchyard");
}

LLVMValueRef sy_support_declare(LLVMModuleRef module, sy_support which) {
    const sy_support_symbol *symbol = &sy_support_symbols[which];
    LLVMValueRef function = LLVMGetNamedFunction(module, symbol->name);
    if (function) return function;
    LLVMContextRef context = LLVMGetModuleContext(module);
    LLVMTypeRef parameters[8];
    unsigned count = 0;
    for (const char *letter = symbol->signature + 1; *letter; letter++) {
        if (*letter == 'a') parameters[count++] = support_type(context, 'p');
        parameters[count++] = support_type(context, *letter == 'a' ? 'l' : *letter);
    }
    LLVMTypeRef result = support_type(context, symbol->signature[0]);
    function =
        LLVMAddFunction(module, symbol->name, LLVMFunctionType(result, parameters, count, false));
    sy_llvm_attribute(function, SY_FUNCTION_INDEX, "nounwind", 0);
    if (which <= SY_SUPPORT_ALLOCATE_UNZEROED)
        describe_allocator(function, which != SY_SUPPORT_ALLOCATE_UNZEROED);
    if (which == SY_SUPPORT_ATTEND || which == SY_SUPPORT_ATTEND_AS_GUEST ||
        which == SY_SUPPORT_CALL_COLD || which == SY_SUPPORT_TRACE)
        sy_llvm_attribute(function, SY_FUNCTION_INDEX, "cold", 0);
    return function;
}

LLVMValueRef sy_llvm_support(sy_emitter *emitter, sy_support which, LLVMValueRef *arguments) {
    LLVMValueRef function = sy_support_declare(emitter->module, which);
    LLVMValueRef call = LLVMBuildCall2(emitter->builder, LLVMGlobalGetValueType(function), function,
                                       arguments, LLVMCountParams(function), "");
    if (emitter->cold_depth) sy_llvm_attribute(call, SY_FUNCTION_INDEX, "cold", 0);
    return call;
}

LLVMValueRef sy_llvm_named_intrinsic(sy_emitter *emitter, const char *name, LLVMTypeRef overload,
                                     LLVMValueRef *arguments, unsigned count) {
    unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
    LLVMValueRef function = LLVMGetIntrinsicDeclaration(emitter->module, id, &overload,
                                                        LLVMIntrinsicIsOverloaded(id) != 0);
    return LLVMBuildCall2(emitter->builder, LLVMGlobalGetValueType(function), function, arguments,
                          count, "");
}
