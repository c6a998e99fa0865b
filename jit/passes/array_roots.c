/*
 * Keeps a copy on the stack of each array's data pointer. Optimized code may
 * otherwise hold only an address outside the array, such as `data + i` for
 * `a[i - 1000]`, which the conservative collector would not recognize. It does the same for
 * what `GC.@preserve` and `ccall` have marked.
 *
 * Must preserve:
 *  - While an address with a varying index is in use, a slot holds the *base* that
 *    it was computed from. Any call may collect, so this holds without loops too.
 *  - A base is never the result of arithmetic. A phi or select that merges computed
 *    addresses is none, and gets a twin that merges their bases.
 */
#include "engine/map/address_map.h"
#include "jit/emit/reading.h"
#include "jit/passes/passes.h"

typedef struct {
    const sy_editor *work;
    sy_address_map bases; /* of merges */
    sy_address_map kept;
    bool failed;
} rooting;

/* False if `key` was there already, or memory ran out. */
static bool note(rooting *roots, sy_address_map *map, LLVMValueRef key, LLVMValueRef value) {
    size_t size = sy_address_map_next_size(map);
    sy_address_slot *slots = size ? sy_editor_allocate(roots->work, size) : NULL;
    if (slots) sy_address_map_move(map, slots);
    void **slot = size && !slots ? NULL : sy_address_map_place(NULL, map, key);
    roots->failed = roots->failed || !slot;
    if (!slot || *slot) return false;
    *slot = value;
    return true;
}

static LLVMValueRef without_offsets(LLVMValueRef address) {
    while (LLVMIsAGetElementPtrInst(address) || LLVMIsAFreezeInst(address))
        address = LLVMGetOperand(address, 0);
    return address;
}

static bool is_merge(LLVMValueRef value) {
    return LLVMIsAPHINode(value) || LLVMIsASelectInst(value);
}

/* What flows into a merge, through any others. */
typedef struct {
    sy_address_map seen;
    LLVMValueRef origin;
    bool has_other_origins, has_offsets;
} inflow;

static void trace(rooting *roots, LLVMValueRef address, inflow *found) {
    LLVMValueRef source = without_offsets(address);
    found->has_offsets = found->has_offsets || source != address;
    if (!is_merge(source)) {
        found->has_other_origins =
            found->has_other_origins || (found->origin && found->origin != source);
        found->origin = source;
    } else if (note(roots, &found->seen, source, source)) {
        for (int i = LLVMIsASelectInst(source) ? 1 : 0; i < LLVMGetNumOperands(source); i++)
            trace(roots, LLVMGetOperand(source, (unsigned)i), found);
    }
}

static LLVMValueRef base_of(rooting *roots, LLVMValueRef address);

static LLVMValueRef make_twin(rooting *roots, LLVMValueRef merge) {
    LLVMBuilderRef builder = roots->work->builder;
    if (LLVMIsASelectInst(merge)) {
        LLVMValueRef yes = base_of(roots, LLVMGetOperand(merge, 1));
        LLVMValueRef no = base_of(roots, LLVMGetOperand(merge, 2));
        LLVMPositionBuilderBefore(builder, merge);
        return LLVMBuildSelect(builder, LLVMGetOperand(merge, 0), yes, no, "");
    }
    LLVMPositionBuilderBefore(builder, merge);
    LLVMValueRef twin = LLVMBuildPhi(builder, LLVMTypeOf(merge), "");
    note(roots, &roots->bases, merge, twin); /* a loop leads back here */
    for (unsigned i = 0; i < LLVMCountIncoming(merge); i++) {
        LLVMValueRef base = base_of(roots, LLVMGetIncomingValue(merge, i));
        LLVMAddIncoming(twin, &base, (LLVMBasicBlockRef[]){LLVMGetIncomingBlock(merge, i)}, 1);
    }
    return twin;
}

static LLVMValueRef base_of(rooting *roots, LLVMValueRef address) {
    LLVMValueRef source = without_offsets(address);
    if (!is_merge(source)) return source;
    LLVMValueRef base = sy_address_map_get(&roots->bases, source);
    if (base) return base;
    inflow found = {0};
    trace(roots, source, &found);
    if (roots->failed || !found.has_offsets || !found.origin)
        base = source;
    else
        base = found.has_other_origins ? make_twin(roots, source) : found.origin;
    note(roots, &roots->bases, source, base);
    return base;
}

static bool has_varying_index(LLVMValueRef address) {
    for (int i = 1; i < LLVMGetNumOperands(address); i++)
        if (!LLVMIsAConstant(LLVMGetOperand(address, (unsigned)i))) return true;
    return false;
}

static void keep(const sy_editor *work, LLVMValueRef base) {
    LLVMValueRef root = sy_add_local(work, LLVMTypeOf(base));
    LLVMValueRef after = LLVMGetNextInstruction(LLVMIsAArgument(base) ? root : base);
    while (LLVMIsAPHINode(after))
        after = LLVMGetNextInstruction(after);
    LLVMPositionBuilderBefore(work->builder, after);
    LLVMSetVolatile(LLVMBuildStore(work->builder, base, root), true);
}

bool sy_keep_arrays_alive(const sy_editor *work) {
    rooting roots = {.work = work};
    for (LLVMValueRef at = sy_first_instruction(work->function); at && !roots.failed;
         at = sy_next_instruction(at)) {
        LLVMValueRef source = LLVMIsAGetElementPtrInst(at) ? without_offsets(at) : NULL;
        if (!source || LLVMGetTypeKind(LLVMTypeOf(source)) != LLVMPointerTypeKind) continue;
        LLVMValueRef base = base_of(&roots, source);
        /* A pointer that steps through an array varies with no index. */
        if ((has_varying_index(at) || base != source) && !LLVMIsAConstant(base) &&
            !LLVMIsAAllocaInst(base) && note(&roots, &roots.kept, base, base))
            keep(work, base);
    }
    return !roots.failed;
}

void sy_keep_marked_alive(const sy_editor *work) {
    LLVMValueRef mark = LLVMGetNamedFunction(work->module, SY_KEEPING_MARK ".p0");
    for (LLVMUseRef use = mark ? LLVMGetFirstUse(mark) : NULL; use; use = LLVMGetNextUse(use)) {
        LLVMValueRef call = LLVMGetUser(use), object = LLVMGetOperand(call, 1);
        if (LLVMGetBasicBlockParent(LLVMGetInstructionParent(call)) == work->function &&
            !LLVMIsAConstant(object))
            keep(work, object);
    }
}
