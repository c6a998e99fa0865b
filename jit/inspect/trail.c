/*
 * Makes a finished function keep its thread's trail: see engine/heap/trail.h.
 *
 * This comes after every pass, so the profiler measures the code that would run without it,
 * and a store for each stretch of instructions that come from one line.
 *
 * Must preserve:
 *  - Every return restores the trail's depth.
 *  - A call runs with its own spot on the trail, so that bytes are charged exactly.
 *  - A slot is filled before the depth takes it in.
 *  - A function that shares its slot knows nothing of what is in it after a call.
 */
#include "engine/object/spot.h"
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/emit/support.h"
#include "jit/inspect/graph.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

/* In rough cycles. A lighter stretch is not worth a store, and goes to its neighbour's line. */
enum {
    LEAST_WEIGHT = 4,
    LEAST_IN_LOOP = 8, /* if the loop can then do without stores: more than its own step and poll */
    SPACING = 32, /* between two stores in a block, which bounds their cost where lines alternate */
    DIVISION_WEIGHT = 12
};

typedef struct {
    sy_recorder *recorder;
    const sy_compilation *version;
    LLVMBuilderRef builder;
    LLVMTypeRef word, pointer;
    LLVMValueRef thread, slot;
    LLVMValueRef sharer;       /* what calls of the function call, if it shares its slot */
    sy_address_map spots;      /* by location */
    sy_address_map loop_spots; /* by block: the one spot of a loop around it, if it has only one */
    sy_address_map last_spots; /* by block: what it leaves in the slot, if that is known */
    bool failed;
} marker;

/* The innermost spot of a location, or NULL. */
static sy_spot *spot_at(marker *work, LLVMMetadataRef location) {
    sy_thread *thread = work->recorder->thread;
    sy_spot *spot = location ? sy_address_map_get(&work->spots, location) : NULL;
    if (spot || !location || work->failed) return spot;
    sy_spot *outer = spot_at(work, LLVMDILocationGetInlinedAt(location));
    sy_mark mark = sy_mark_at(work->recorder, location);
    if (!mark.body || !sy_code_has_spots(mark.body->inference->code)) return outer;
    spot = sy_heap_allocate(thread, sizeof *spot);
    void **known = spot ? sy_address_map_place(thread, &work->spots, location) : NULL;
    work->failed = work->failed || !known;
    if (!known) return NULL;
    sy_spot_start(thread, spot, mark.body->inference->code, mark.position, outer);
    spot->body = mark.body;
    spot->version = work->version;
    return *known = spot;
}

static bool is_same_line(const sy_spot *a, const sy_spot *b) {
    return a && b && a->body == b->body && a->line == b->line;
}

/* Polls and traces are left with whatever spot they find. */
static bool needs_own_spot(LLVMValueRef instruction) {
    static const sy_support quiet[] = {SY_SUPPORT_ATTEND, SY_SUPPORT_ATTEND_AS_GUEST,
                                       SY_SUPPORT_GIVE_WAY, SY_SUPPORT_TRACE, SY_SUPPORT_ROOM};
    if (!LLVMIsACallInst(instruction) || LLVMIsAIntrinsicInst(instruction)) return false;
    size_t length;
    const char *name = LLVMGetValueName2(LLVMGetCalledValue(instruction), &length);
    for (size_t i = 0; length && i < sizeof quiet / sizeof *quiet; i++)
        if (!strcmp(name, sy_support_symbols[quiet[i]].name)) return false;
    return LLVMGetInstructionCallConv(instruction) != LLVMPreserveAllCallConv; /* a poll's */
}

/* Those that give nothing only tell LLVM something, but for the ones that fill or copy. */
static uint32_t intrinsic_weight(LLVMValueRef call) {
    size_t length;
    const char *name = LLVMGetValueName2(LLVMGetCalledValue(call), &length);
    if (LLVMIsAMemIntrinsic(call) || !strncmp(name, "llvm.sqrt.", strlen("llvm.sqrt.")))
        return DIVISION_WEIGHT;
    return LLVMGetTypeKind(LLVMTypeOf(call)) == LLVMVoidTypeKind ? 0 : LEAST_WEIGHT;
}

static uint32_t weight_of(LLVMValueRef instruction) {
    switch (LLVMGetInstructionOpcode(instruction)) {
    case LLVMPHI:
    case LLVMAlloca:
    case LLVMBr:
    case LLVMRet:
    case LLVMGetElementPtr:
    case LLVMExtractValue:
    case LLVMInsertValue: return 0;
    case LLVMLoad:
    case LLVMFAdd:
    case LLVMFSub:
    case LLVMFMul:
    case LLVMMul: return 2;
    case LLVMFDiv:
    case LLVMFRem:
    case LLVMSDiv:
    case LLVMUDiv:
    case LLVMSRem:
    case LLVMURem: return DIVISION_WEIGHT;
    case LLVMCall: return LLVMIsAIntrinsicInst(instruction) ? intrinsic_weight(instruction) : 0;
    default: return 1;
    }
}

static LLVMValueRef word_of(const marker *work, uint64_t number) {
    return LLVMConstInt(work->word, number, false);
}

static LLVMValueRef address_of(const marker *work, uintptr_t address) {
    return LLVMConstIntToPtr(word_of(work, address), work->pointer);
}

static LLVMValueRef thread_field(const marker *work, size_t offset) {
    LLVMValueRef index = word_of(work, offset / sizeof(uint64_t));
    return LLVMBuildGEP2(work->builder, work->word, work->thread, &index, 1, "");
}

static void store(const marker *work, LLVMValueRef value, LLVMValueRef address) {
    LLVMSetVolatile(LLVMBuildStore(work->builder, value, address), true);
}

static void set_spot(const marker *work, LLVMValueRef before, const sy_spot *spot) {
    LLVMPositionBuilderBefore(work->builder, before);
    store(work, word_of(work, (uintptr_t)spot), work->slot);
}

/* The size of the cell that a store takes from one of the thread's runs, or NULL. */
static LLVMValueRef cell_size(const marker *work, LLVMValueRef instruction) {
    LLVMValueRef field = LLVMIsAStoreInst(instruction) ? LLVMGetOperand(instruction, 1) : NULL;
    if (!field || !LLVMIsAGetElementPtrInst(field) || LLVMGetOperand(field, 0) != work->thread ||
        !LLVMIsAGetElementPtrInst(LLVMGetOperand(instruction, 0)) ||
        !LLVMIsAConstantInt(LLVMGetOperand(field, 1)))
        return NULL;
    uint64_t offset = LLVMConstIntGetZExtValue(LLVMGetOperand(field, 1));
    bool is_run = offset - offsetof(sy_thread, runs) < sizeof work->recorder->thread->runs;
    return is_run ? LLVMGetOperand(LLVMGetOperand(instruction, 0), 1) : NULL;
}

/* The allocator charges for itself. This is for the quick path that stands in for it. */
static void charge(const marker *work, LLVMValueRef before, const sy_spot *spot,
                   LLVMValueRef size) {
    LLVMBuilderRef builder = work->builder;
    LLVMPositionBuilderBefore(builder, before);
    if (spot && spot->own) {
        LLVMValueRef counter = address_of(work, (uintptr_t)&spot->bytes);
        LLVMValueRef old = LLVMBuildLoad2(builder, work->word, counter, "");
        LLVMBuildStore(builder, LLVMBuildAdd(builder, old, size, ""), counter);
        return;
    }
    if (work->slot) set_spot(work, before, spot ? spot : &sy_activity_spots[SY_ACTIVITY_COMPILED]);
    LLVMTypeRef types[] = {work->pointer, work->word};
    LLVMTypeRef nothing = LLVMVoidTypeInContext(LLVMGetTypeContext(work->word));
    LLVMBuildCall2(builder, LLVMFunctionType(nothing, types, 2, false),
                   address_of(work, (uintptr_t)sy_trail_charge),
                   (LLVMValueRef[]){work->thread, size}, 2, "");
}

static bool is_after_poll(LLVMValueRef jump) {
    LLVMValueRef call = LLVMGetPreviousInstruction(jump);
    return call && LLVMIsACallInst(call) && !LLVMIsAIntrinsicInst(call) && !needs_own_spot(call);
}

/* What every way into a block leaves in the slot, or NULL. `is_header` is set for a loop's. */
static const sy_spot *spot_on_entry(const marker *work, LLVMBasicBlockRef block, bool *is_header) {
    const sy_spot *common = NULL;
    bool is_known = true;
    for (LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block)); use;
         use = LLVMGetNextUse(use)) {
        const sy_spot *last =
            sy_address_map_get(&work->last_spots, LLVMGetInstructionParent(LLVMGetUser(use)));
        if (!last && is_after_poll(LLVMGetUser(use))) continue;
        *is_header = *is_header || !last;
        is_known = is_known && last && (!common || common == last);
        common = last;
    }
    return is_known ? common : NULL;
}

static LLVMValueRef first_after_phis(LLVMBasicBlockRef block) {
    LLVMValueRef first = LLVMGetFirstInstruction(block);
    while (LLVMIsAPHINode(first))
        first = LLVMGetNextInstruction(first);
    return first;
}

/*
 * Marks the instructions from `first` to the end of their block, and gives what they leave in
 * the slot. A block that may start a loop gets a spot however light it is.
 */
static const sy_spot *mark_block(marker *work, LLVMValueRef first, const sy_spot *current,
                                 bool is_header) {
    const sy_spot *none = &sy_activity_spots[SY_ACTIVITY_COMPILED], *stretch = NULL, *best = NULL;
    LLVMValueRef start = first, opening = first;
    uint32_t weight = 0, most = 0, since_store = SPACING;
    for (LLVMValueRef at = first; at; at = LLVMGetNextInstruction(at)) {
        const sy_spot *spot = spot_at(work, LLVMInstructionGetDebugLoc(at));
        LLVMValueRef size = cell_size(work, at);
        if (size) charge(work, at, spot, size);
        if (size && !(spot && spot->own)) current = spot ? spot : none;
        if (!work->slot) continue;
        bool is_call = needs_own_spot(at);
        if (is_call && LLVMGetCalledValue(at) == work->sharer) {
            current = stretch = NULL;
            continue;
        }
        if (!is_call && !(spot && weight_of(at))) continue;
        if (!is_same_line(spot, stretch)) {
            start = at;
            weight = 0;
        }
        stretch = spot = spot ? spot : none;
        weight += weight_of(at);
        if (weight > most) best = spot, most = weight;
        since_store += weight_of(at);
        if (!is_call && (weight < LEAST_WEIGHT || (current && since_store < SPACING))) continue;
        if (spot != current && (is_call || !is_same_line(spot, current))) {
            set_spot(work, is_same_line(spot, current) ? at : opening ? opening : start, spot);
            current = spot;
            since_store = is_call ? SPACING : weight;
        }
        if (is_call && work->sharer) current = stretch = NULL;
        opening = NULL;
    }
    if (!is_header || !opening || !best) return current;
    set_spot(work, first, best);
    return current || work->sharer ? current : best;
}

static void remember(marker *work, sy_address_map *map, LLVMBasicBlockRef block,
                     const sy_spot *spot) {
    void **known = sy_address_map_place(work->recorder->thread, map, block);
    work->failed = work->failed || !known;
    if (known) *known = (void *)spot;
}

/* Loops */

/* A closure shares its line with the function that it is written in. */
static bool is_same_text(const sy_spot *a, const sy_spot *b) {
    return a && b && a->code->source == b->code->source && a->line == b->line;
}

/* The heaviest spot of a loop that calls nothing and has weighty stretches of one line at most. */
static const sy_spot *only_spot_of(marker *work, const sy_graph_node *header) {
    const sy_spot *best = NULL;
    uint32_t most = 0;
    for (const sy_graph_node *member = header; member; member = member->next_member) {
        const sy_spot *stretch = sy_address_map_get(&work->loop_spots, member->block);
        if (stretch) { /* an inner loop is weighty, however little it holds */
            if (most >= LEAST_IN_LOOP && !is_same_text(stretch, best)) return NULL;
            best = stretch, most = UINT32_MAX;
            continue;
        }
        uint32_t weight = 0;
        for (LLVMValueRef at = LLVMGetFirstInstruction(member->block); at;
             at = LLVMGetNextInstruction(at)) {
            if (needs_own_spot(at) || cell_size(work, at)) return NULL;
            const sy_spot *spot = spot_at(work, LLVMInstructionGetDebugLoc(at));
            if (!spot || !weight_of(at)) continue;
            weight = weight_of(at) + (is_same_text(spot, stretch) ? weight : 0);
            stretch = spot;
            if (weight >= LEAST_IN_LOOP && most >= LEAST_IN_LOOP && !is_same_text(spot, best))
                return NULL;
            if (weight > most) best = spot, most = weight;
        }
    }
    return best;
}

/* Such a loop stores nothing: its spot is stored on each way in. */
static void find_loops_of_one_spot(marker *work, LLVMValueRef function) {
    sy_graph blocks = {work->recorder, work->version, .count = 0};
    work->failed = work->failed || !sy_graph_search(&blocks, function);
    for (uint32_t i = blocks.count; !work->failed && i-- > 0;) {
        sy_graph_node *at = &blocks.nodes[i];
        if (!at->latch) continue;
        sy_graph_gather_loop(&blocks, at);
        const sy_spot *spot = only_spot_of(work, at);
        for (const sy_graph_node *member = at; spot && member; member = member->next_member)
            remember(work, &work->loop_spots, member->block, spot);
    }
}

/* Gives what the block leaves in the slot, once it has seen to the loops that it leads into. */
static const sy_spot *lead_into_loops(const marker *work, LLVMBasicBlockRef block,
                                      const sy_spot *last) {
    LLVMValueRef jump = LLVMGetBasicBlockTerminator(block);
    for (unsigned i = 0; i < LLVMGetNumSuccessors(jump); i++) {
        const sy_spot *spot = sy_address_map_get(&work->loop_spots, LLVMGetSuccessor(jump, i));
        if (spot && spot != last) set_spot(work, jump, last = spot);
    }
    return last;
}

/* Slots */

static LLVMValueRef top_field(const marker *work) {
    return thread_field(work, offsetof(sy_thread, trail.top));
}

static LLVMValueRef depth_in(const marker *work, LLVMValueRef top) {
    return LLVMBuildAnd(work->builder, top, word_of(work, SY_TRAIL_LIMIT), "");
}

static LLVMValueRef slot_at(const marker *work, LLVMValueRef depth) {
    return LLVMBuildGEP2(work->builder, work->word,
                         thread_field(work, offsetof(sy_thread, trail.slots)), &depth, 1, "");
}

/* Takes the slot above `top` for a family, or for none, and puts `spot` in it. */
static LLVMValueRef push(const marker *work, LLVMValueRef top, const sy_spot *spot,
                         uint32_t family) {
    LLVMBuilderRef builder = work->builder;
    LLVMValueRef found = depth_in(work, top);
    LLVMValueRef has_room =
        LLVMBuildICmp(builder, LLVMIntULT, found, word_of(work, SY_TRAIL_LIMIT), "");
    LLVMValueRef depth =
        LLVMBuildAdd(builder, found, LLVMBuildZExt(builder, has_room, work->word, ""), "");
    LLVMValueRef slot = slot_at(work, depth);
    store(work, word_of(work, (uintptr_t)spot), slot);
    LLVMValueRef mark = word_of(work, (uint64_t)family << SY_TRAIL_FAMILY_SHIFT);
    store(work, family ? LLVMBuildOr(builder, depth, mark, "") : depth, top_field(work));
    return slot;
}

/* Takes a slot and puts `spot` in it, and gives it back at each return. */
static void take_slot(marker *work, LLVMValueRef function, LLVMValueRef first,
                      const sy_spot *spot) {
    LLVMBuilderRef builder = work->builder;
    LLVMPositionBuilderBefore(builder, first);
    LLVMValueRef found = LLVMBuildLoad2(builder, work->word, top_field(work), "");
    work->slot = push(work, found, spot, 0);
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block)) {
        LLVMValueRef last = LLVMGetBasicBlockTerminator(block);
        if (!LLVMIsAReturnInst(last)) continue;
        LLVMValueRef call = LLVMGetPreviousInstruction(last);
        bool is_jump =
            call && LLVMIsACallInst(call) && LLVMGetTailCallKind(call) == LLVMTailCallKindMustTail;
        if (is_jump) LLVMSetTailCallKind(call, LLVMTailCallKindNone);
        LLVMPositionBuilderBefore(builder, last);
        store(work, found, top_field(work));
    }
}

/* The id of the type of a version's function, if the version calls that function; or else 0. */
static uint32_t family_of(const sy_compilation *version) {
    if (version->abi > SY_ABI_ENTRY || !version->compiled) return 0;
    const sy_type *own = version->compiled->inference->inputs[0].value.type;
    for (const sy_call_note *call = version->notes; call; call = call->next)
        if (call->form > SY_CALL_INLINED && call->step->arguments &&
            call->step->arguments[0].type == own)
            return own->id;
    return 0;
}

/* Fills a block that takes a slot for the family, and calls the function again within it. */
static void found_family(const marker *work, LLVMValueRef function, LLVMValueRef top,
                         const sy_spot *spot, uint32_t family) {
    push(work, top, spot, family);
    unsigned count = LLVMCountParams(function);
    LLVMValueRef arguments[count];
    LLVMGetParams(function, arguments);
    LLVMValueRef result = LLVMBuildCall2(work->builder, LLVMGlobalGetValueType(function),
                                         work->sharer, arguments, count, "");
    LLVMSetInstructionCallConv(result, LLVMGetFunctionCallConv(function));
    store(work, top, top_field(work));
    LLVMBuildRet(work->builder, result);
}

/* Puts a new entry before the function's, after which the top slot is the family's. */
static void share_slot(marker *work, LLVMValueRef function, LLVMValueRef first, const sy_spot *spot,
                       uint32_t family) {
    LLVMBuilderRef builder = work->builder;
    LLVMContextRef context = LLVMGetTypeContext(work->word);
    LLVMBasicBlockRef body = LLVMGetEntryBasicBlock(function);
    LLVMBasicBlockRef entry = LLVMInsertBasicBlockInContext(context, body, "");
    LLVMBasicBlockRef founding = LLVMInsertBasicBlockInContext(context, body, "");
    LLVMPositionBuilderAtEnd(builder, entry);
    LLVMSetCurrentDebugLocation2(builder, NULL);
    for (LLVMValueRef at = LLVMGetFirstInstruction(body), next; at; at = next) {
        next = LLVMGetNextInstruction(at);
        if (!LLVMIsAAllocaInst(at)) continue;
        LLVMInstructionRemoveFromParent(at);
        LLVMInsertIntoBuilder(builder, at);
    }
    LLVMValueRef top = LLVMBuildLoad2(builder, work->word, top_field(work), "");
    LLVMValueRef owner = LLVMBuildLShr(builder, top, word_of(work, SY_TRAIL_FAMILY_SHIFT), "");
    LLVMValueRef is_other = LLVMBuildICmp(builder, LLVMIntNE, owner, word_of(work, family), "");
    sy_llvm_weights(LLVMBuildCondBr(builder, is_other, founding, body), false);
    LLVMPositionBuilderAtEnd(builder, founding);
    found_family(work, function, top, spot, family);
    LLVMPositionBuilderBefore(builder, first);
    work->slot = slot_at(work, depth_in(work, top));
}

/* Sets the thread, and gives the first instruction that may use it. NULL if there is none. */
static LLVMValueRef find_thread(marker *work, LLVMValueRef function) {
    LLVMValueRef first = LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(function));
    work->thread = work->version->abi < SY_ABI_C ? LLVMGetParam(function, 0) : NULL;
    for (; first && (!work->thread || LLVMIsAAllocaInst(first));
         first = LLVMGetNextInstruction(first)) {
        size_t length;
        if (!work->thread && !strcmp(LLVMGetValueName2(first, &length), "thread"))
            work->thread = first;
    }
    return first;
}

static void mark_function(marker *work, LLVMValueRef function) {
    LLVMValueRef first = find_thread(work, function);
    if (!first) return;
    work->version->record->keeps_trail = true;
    const sy_spot *spot = NULL;
    for (LLVMValueRef at = first; at && !spot; at = sy_next_instruction(at))
        spot = spot_at(work, LLVMInstructionGetDebugLoc(at));
    /* The prelude's code takes a slot only to say that the interpreter has been left. */
    const sy_compiled *compiled = work->version->compiled;
    if (!spot && work->version->abi != SY_ABI_DIRECT &&
        !(compiled && sy_code_has_spots(compiled->inference->code)))
        spot = &sy_activity_spots[SY_ACTIVITY_COMPILED];
    LLVMBasicBlockRef entry = LLVMGetEntryBasicBlock(function);
    uint32_t family = spot && spot->code ? family_of(work->version) : 0;
    work->slot = NULL;
    work->sharer =
        family ? LLVMGetNamedFunction(work->recorder->module, work->version->symbol) : NULL;
    if (family)
        share_slot(work, function, first, spot, family);
    else if (spot)
        take_slot(work, function, first, spot);
    if (work->slot) find_loops_of_one_spot(work, function);
    for (LLVMBasicBlockRef block = entry; block; block = LLVMGetNextBasicBlock(block)) {
        bool is_header = false;
        const sy_spot *last = sy_address_map_get(&work->loop_spots, block);
        if (block == entry) {
            last = mark_block(work, first, family ? NULL : spot, family);
        } else if (!last) {
            last = spot_on_entry(work, block, &is_header);
            last = mark_block(work, first_after_phis(block), last, is_header);
        }
        last = lead_into_loops(work, block, last);
        /* No line's spot is this one, so it stands for any that is not known. */
        remember(work, &work->last_spots, block,
                 last ? last : &sy_activity_spots[SY_ACTIVITY_OTHER]);
    }
}

bool sy_record_trails(sy_recorder *recorder) {
    if (!recorder->thread->engine->keeps_trails) return true;
    LLVMContextRef context = LLVMGetModuleContext(recorder->module);
    marker work = {recorder, .builder = LLVMCreateBuilderInContext(context),
                   .word = LLVMInt64TypeInContext(context),
                   .pointer = LLVMPointerTypeInContext(context, 0)};
    /* A function with a large frame has given its symbol to a guard. */
    for (LLVMValueRef function = LLVMGetFirstFunction(recorder->module); function && !work.failed;
         function = LLVMGetNextFunction(function)) {
        work.version = sy_address_map_get(&recorder->versions, function);
        if (work.version && work.version->abi != SY_ABI_C) mark_function(&work, function);
    }
    LLVMDisposeBuilder(work.builder);
    return !work.failed;
}
