/*
 * Emits calls of C functions, raw loads and stores, and atomic fields.
 *
 * Must preserve:
 *  - A symbol is looked up when its call first runs, and no sooner.
 *  - Where a check fails, the builtin's C function is called, and throws.
 *  - An access through an address may alias any object's data. One whose address plainly comes
 *    from an object is made through that object, which then need not escape.
 */
#include "jit/emit/foreign.h"

#include "engine/foreign/foreign.h"
#include "jit/emit/c_abi.h"
#include "jit/emit/reading.h"

typedef struct {
    sy_emitter *emitter;
    const sy_step *step;
    const sy_held *arguments;
    uint32_t count;
} use;

static void require(const use *call, LLVMValueRef condition) {
    sy_emitter *emitter = call->emitter;
    LLVMBasicBlockRef onward = sy_llvm_unless(emitter, condition);
    if (!onward) return;
    sy_llvm_boxed_call(emitter, call->step->builtin, NULL, call->arguments, call->count,
                       &(sy_estimate){.type = emitter->known->bottom}, true);
    sy_llvm_rejoin(emitter, onward);
}

/* Calls */

static LLVMValueRef look_up(sy_emitter *emitter, const sy_held *target) {
    const sy_builtin *find = sy_builtin_find(emitter->thread, "foreign_address");
    if (!find) sy_llvm_abandon(emitter);
    sy_estimate address = {.type = emitter->known->uint64};
    sy_held found = sy_llvm_boxed_call(emitter, find, NULL, target, 1, &address, true);
    return sy_llvm_scalar(emitter, &found);
}

static LLVMValueRef look_up_once(sy_emitter *emitter, const sy_held *target) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef cell = sy_llvm_address(emitter, sy_llvm_allocate(emitter, sizeof(uint64_t)));
    LLVMValueRef found[2] = {sy_llvm_read_shared(emitter, emitter->word, cell)};
    LLVMBasicBlockRef ways[2] = {LLVMGetInsertBlock(builder)};
    LLVMBasicBlockRef onward = sy_llvm_unless(emitter, LLVMBuildIsNotNull(builder, found[0], ""));
    found[1] = look_up(emitter, target);
    LLVMSetOrdering(LLVMBuildStore(builder, found[1], cell), LLVMAtomicOrderingRelease);
    ways[1] = LLVMGetInsertBlock(builder);
    LLVMBuildBr(builder, onward);
    sy_llvm_rejoin(emitter, onward);
    LLVMValueRef address = LLVMBuildPhi(builder, emitter->word, "");
    LLVMAddIncoming(address, found, ways, 2);
    return address;
}

static LLVMValueRef find_target(const use *call) {
    sy_emitter *emitter = call->emitter;
    const sy_held *target = call->arguments;
    if (sy_is_prelude_type(target->type, "HostFunction"))
        return sy_llvm_read(emitter, emitter->word, sy_llvm_scalar(emitter, target),
                            offsetof(sy_host_function, address), SY_IMMUTABLE_REGION);
    if (!(target->type->flags & SY_TYPE_CONCRETE) || !sy_is_prelude_type(target->type, "Ptr"))
        return target->constant.type ? look_up_once(emitter, target) : look_up(emitter, target);
    LLVMValueRef address = sy_llvm_scalar(emitter, target);
    require(call, LLVMBuildIsNotNull(emitter->builder, address, ""));
    return address;
}

static sy_held emit_call(const use *call) {
    sy_emitter *emitter = call->emitter;
    const sy_estimate *estimates = call->step->arguments + 1;
    LLVMValueRef address = sy_llvm_from_bits(emitter, find_target(call), emitter->pointer);
    return sy_llvm_c_call(emitter, address, estimates[1].constant.as_type, call->arguments + 3,
                          call->count - 3, estimates[2].constant.integer);
}

/* Addresses */

static LLVMValueRef advance(sy_emitter *emitter, LLVMValueRef base, LLVMValueRef bytes) {
    return LLVMBuildGEP2(emitter->builder, emitter->byte, base, &bytes, 1, "");
}

/* The pointer that an address was taken from, or NULL. */
static LLVMValueRef derive(sy_emitter *emitter, LLVMValueRef address) {
    if (LLVMIsAPtrToIntInst(address)) return LLVMGetOperand(address, 0);
    if (LLVMIsACallInst(address) &&
        LLVMGetCalledValue(address) == sy_support_declare(emitter->module, SY_SUPPORT_EXPOSE))
        return LLVMGetOperand(address, 2);
    return NULL;
}

static LLVMValueRef raw_address(const use *call, const sy_type *moved, sy_raw_base kind) {
    sy_emitter *emitter = call->emitter;
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef base = sy_llvm_scalar(emitter, &call->arguments[1]);
    LLVMValueRef offset = sy_llvm_scalar(emitter, &call->arguments[2]);
    if (kind == SY_BASE_MEMORY)
        return LLVMBuildInBoundsGEP2(builder, emitter->byte, base, &offset, 1, "");
    if (kind == SY_BASE_OBJECT) {
        uint32_t last = call->arguments[1].type->layout->object_size - moved->layout->size;
        require(call, LLVMBuildICmp(builder, LLVMIntULE, offset, sy_llvm_word(emitter, last), ""));
        return advance(emitter, base, offset);
    }
    LLVMValueRef object = derive(emitter, base);
    if (object) return advance(emitter, object, offset);
    require(call, LLVMBuildIsNotNull(builder, base, ""));
    return advance(emitter, sy_llvm_from_bits(emitter, base, emitter->pointer), offset);
}

static sy_held emit_raw(const use *call, bool is_store) {
    sy_emitter *emitter = call->emitter;
    const sy_type *moved = call->step->arguments[1].constant.as_type;
    sy_raw_base kind = sy_raw_base_of(emitter->thread, call->arguments[1].type, moved, is_store);
    LLVMValueRef address = raw_address(call, moved, kind);
    sy_region region = kind == SY_BASE_MEMORY ? (sy_region){moved, 0} : SY_RAW_REGION;
    if (!is_store) return sy_llvm_load(emitter, moved, address, region);
    sy_llvm_store(emitter, moved, address, &call->arguments[3], region);
    return sy_hold_constant(emitter, sy_any_nothing(emitter->thread));
}

/* To LLVM the call only computes the address, so it goes if nothing needs that as a number. */
static LLVMValueRef expose(sy_emitter *emitter, const sy_held *object) {
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_type_of(emitter, object),
                                sy_llvm_scalar(emitter, object)};
    LLVMValueRef address = sy_llvm_support(emitter, SY_SUPPORT_EXPOSE, arguments);
    sy_llvm_attribute(address, SY_FUNCTION_INDEX, "memory", 0);
    sy_llvm_attribute(address, SY_FUNCTION_INDEX, "willreturn", 0);
    return address;
}

/*
 * Marks a lane where it is defined, which keeps the mark out of the loops that use it. The mark is
 * one that lets LLVM remove an object that does not escape. See jit/passes/array_roots.c.
 */
static void keep_lane(sy_emitter *emitter, LLVMValueRef lane) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMBasicBlockRef here = LLVMGetInsertBlock(builder);
    if (LLVMIsAArgument(lane)) LLVMPositionBuilderAtEnd(builder, emitter->prologue);
    LLVMValueRef after = LLVMIsAInstruction(lane) ? LLVMGetNextInstruction(lane) : NULL;
    while (after && LLVMIsAPHINode(after))
        after = LLVMGetNextInstruction(after);
    if (after) LLVMPositionBuilderBefore(builder, after);
    LLVMValueRef pointer = LLVMTypeOf(lane) == emitter->pointer
                               ? lane
                               : sy_llvm_from_bits(emitter, lane, emitter->pointer);
    sy_llvm_named_intrinsic(emitter, SY_KEEPING_MARK, emitter->pointer,
                            (LLVMValueRef[]){sy_llvm_word(emitter, 0), pointer}, 2);
    LLVMPositionBuilderAtEnd(builder, here);
}

static void keep_lanes(sy_emitter *emitter, const sy_format *format, const LLVMValueRef *lanes) {
    for (uint32_t i = 0; i < format->part_count; i++)
        keep_lanes(emitter, format->parts[i].format, lanes + format->parts[i].first_lane);
    LLVMValueRef lane =
        format->part_count || !format->lane_count ? NULL : lanes[format->lane_count - 1];
    if (lane && !LLVMIsAConstant(lane) &&
        (format->kind == SY_FORMAT_PAIR || LLVMTypeOf(lane) == emitter->pointer))
        keep_lane(emitter, lane);
}

/* Atomic fields */

static sy_held emit_atomic(const use *call) {
    sy_emitter *emitter = call->emitter;
    const sy_type *type = call->arguments[0].type;
    const sy_field *field =
        &type->layout
             ->fields[sy_named_field(emitter->analysis, type, call->step->arguments[2].constant)];
    LLVMValueRef address =
        sy_llvm_offset(emitter, sy_llvm_scalar(emitter, call->arguments), field->offset);
    const sy_layout *layout = sy_llvm_layout(emitter, field->type);
    const LLVMAtomicOrdering order = LLVMAtomicOrderingSequentiallyConsistent;
    LLVMValueRef held;
    if (call->count == 2) {
        held =
            LLVMBuildLoad2(emitter->builder,
                           LLVMIntTypeInContext(emitter->context, 8 * layout->size), address, "");
        LLVMSetOrdering(held, order);
    } else {
        if (layout->has_references) emitter->unit->may_be_guest = false;
        LLVMValueRef expected = sy_llvm_bits(emitter, sy_llvm_scalar(emitter, &call->arguments[2]));
        LLVMValueRef desired = sy_llvm_bits(emitter, sy_llvm_scalar(emitter, &call->arguments[3]));
        held = LLVMBuildExtractValue(emitter->builder,
                                     LLVMBuildAtomicCmpXchg(emitter->builder, address, expected,
                                                            desired, order, order, false),
                                     0, "");
    }
    return sy_hold_scalar(emitter, field->type,
                          sy_llvm_from_bits(emitter, held, sy_lane_type(emitter, field->type)));
}

sy_held sy_llvm_foreign(sy_emitter *emitter, const sy_step *step, const sy_held *arguments,
                        uint32_t count) {
    use call = {emitter, step, arguments, count};
    const sy_type *word = emitter->known->uint64;
    switch (step->builtin->id) {
    case SY_BUILTIN_FOREIGN_CALL: return emit_call(&call);
    case SY_BUILTIN_RAW_LOAD: return emit_raw(&call, false);
    case SY_BUILTIN_RAW_STORE: return emit_raw(&call, true);
    case SY_BUILTIN_ATOMIC_FIELD: return emit_atomic(&call);
    case SY_BUILTIN_EXPOSE: return sy_hold_scalar(emitter, word, expose(emitter, arguments));
    case SY_BUILTIN_ADDRESS_OF:
        return sy_hold_scalar(emitter, word,
                              sy_llvm_bits(emitter, sy_llvm_scalar(emitter, arguments)));
    default:
        if (arguments->format) keep_lanes(emitter, arguments->format, arguments->lanes);
        return sy_hold_constant(emitter, sy_any_nothing(emitter->thread));
    }
}
