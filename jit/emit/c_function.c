/*
 * Emits a C function for a host: it enters the engine, runs the compiled method
 * and leaves, all inline. Whatever is unusual goes to the routines of the
 * sy_c_function: a first or nested entry, a redefinition, an error.
 *
 * Must preserve:
 *  - Every way out clears the entry that it set, itself or through a routine.
 *  - The method runs only in a world in which its specialization holds.
 *  - It holds no loop, since it cannot poll.
 */
#include "engine/heap/sanitizers.h"
#include "engine/heap/thread_control.h"
#include "jit/emit/emitter.h"

static LLVMTypeRef parameter_type(sy_emitter *emitter, const sy_c_parameter *parameter) {
    return !parameter->type || parameter->is_pointer ? emitter->pointer
                                                     : sy_lane_type(emitter, parameter->type);
}

LLVMValueRef sy_declare_c_function(sy_emitter *emitter, const sy_c_function *wanted,
                                   const char *symbol) {
    LLVMTypeRef parameters[SY_C_PARAMETER_LIMIT];
    for (uint32_t i = 0; i < wanted->parameter_count; i++)
        parameters[i] = parameter_type(emitter, &wanted->parameters[i]);
    bool is_void = wanted->result == emitter->known->nothing;
    LLVMTypeRef result =
        is_void ? LLVMVoidTypeInContext(emitter->context) : sy_lane_type(emitter, wanted->result);
    LLVMValueRef function =
        LLVMAddFunction(emitter->module, symbol,
                        LLVMFunctionType(result, parameters, wanted->parameter_count, false));
    if (!is_void) sy_llvm_extension(emitter, function, LLVMAttributeReturnIndex, wanted->result);
    return function;
}

/* Returns the word that one of the C function's routines gives. */
static void return_from(sy_emitter *emitter, uintptr_t routine, LLVMValueRef *arguments,
                        unsigned count) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMTypeRef types[4];
    for (unsigned i = 0; i < count; i++)
        types[i] = LLVMTypeOf(arguments[i]);
    LLVMValueRef word = LLVMBuildCall2(
        builder, LLVMFunctionType(emitter->word, types, count, false),
        LLVMConstIntToPtr(sy_llvm_word(emitter, routine), emitter->pointer), arguments, count, "");
    sy_llvm_attribute(word, SY_FUNCTION_INDEX, "cold", 0);
    LLVMTypeRef result = LLVMGetReturnType(LLVMGlobalGetValueType(emitter->function));
    if (LLVMGetTypeKind(result) == LLVMVoidTypeKind)
        LLVMBuildRetVoid(builder);
    else
        LLVMBuildRet(builder, sy_llvm_from_bits(emitter, word, result));
}

/* Leaves the whole call to a routine. `thread` is NULL outside the engine. */
static void delegate(sy_emitter *emitter, LLVMValueRef thread) {
    const sy_c_function *wanted = emitter->version->c_function;
    LLVMValueRef words =
        sy_llvm_local(emitter, LLVMArrayType2(emitter->word, wanted->parameter_count));
    for (uint32_t i = 0; i < wanted->parameter_count; i++) {
        LLVMValueRef bits = sy_llvm_bits(emitter, LLVMGetParam(emitter->function, i));
        sy_llvm_write(emitter, LLVMBuildZExtOrBitCast(emitter->builder, bits, emitter->word, ""),
                      words, i * sizeof(uint64_t), SY_ENGINE_REGION);
    }
    LLVMValueRef arguments[] = {thread, sy_llvm_address(emitter, wanted), words};
    if (thread)
        return_from(emitter, (uintptr_t)wanted->call_inside, arguments, 3);
    else
        return_from(emitter, (uintptr_t)wanted->call, arguments + 1, 2);
}

static void set_entry(sy_emitter *emitter, LLVMValueRef frame) {
    LLVMValueRef field =
        sy_llvm_offset(emitter, emitter->thread_pointer, offsetof(sy_thread, entry));
    LLVMSetOrdering(LLVMBuildStore(emitter->builder, frame, field), LLVMAtomicOrderingRelease);
}

static LLVMValueRef acquire(sy_emitter *emitter, LLVMValueRef address) {
    LLVMValueRef load = sy_llvm_read_shared(emitter, emitter->word, address);
    LLVMSetOrdering(load, LLVMAtomicOrderingAcquire);
    return load;
}

static void delegate_unless(sy_emitter *emitter, LLVMIntPredicate predicate, LLVMValueRef left,
                            LLVMValueRef right, sy_merge *way) {
    LLVMBasicBlockRef onward =
        sy_llvm_unless(emitter, LLVMBuildICmp(emitter->builder, predicate, left, right, ""));
    if (!onward) return;
    sy_merge_add(emitter, way, &SY_NOT_HELD, 0);
    sy_llvm_rejoin(emitter, onward);
}

/* The ways that do not reach the compiled method. */
typedef struct {
    sy_merge outside, refused, inside;
} detours;

/* The steps of sy_thread_enter_quickly(). Gives the world that the call runs in. */
static LLVMValueRef enter(sy_emitter *emitter, detours *ways) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMTypeRef word = emitter->word;
    size_t offset = (uintptr_t)sy_this_thread.engines - (uintptr_t)__builtin_thread_pointer();
    LLVMValueRef recent = LLVMBuildGEP2(
        builder, emitter->byte,
        sy_llvm_named_intrinsic(emitter, "llvm.thread.pointer", emitter->pointer, NULL, 0),
        (LLVMValueRef[]){sy_llvm_word(emitter, offset)}, 1, "");
    delegate_unless(emitter, LLVMIntEQ,
                    sy_llvm_read(emitter, word, recent, offsetof(struct sy_recent_engine, id),
                                 SY_ENGINE_REGION),
                    sy_llvm_word(emitter, emitter->thread->engine->id), &ways->outside);
    LLVMValueRef thread = emitter->thread_pointer =
        sy_llvm_read(emitter, emitter->pointer, recent, offsetof(struct sy_recent_engine, thread),
                     SY_ENGINE_REGION);
    delegate_unless(
        emitter, LLVMIntEQ,
        sy_llvm_read(emitter, word, thread, offsetof(sy_thread, entry), SY_ENGINE_REGION),
        sy_llvm_word(emitter, 0), &ways->outside);

    LLVMValueRef frame =
        sy_llvm_bits(emitter, sy_llvm_named_intrinsic(emitter, "llvm.addressofreturnaddress",
                                                      emitter->pointer, NULL, 0));
    set_entry(emitter, frame);
    LLVMBuildFence(builder, LLVMAtomicOrderingSequentiallyConsistent, true, "");
    LLVMValueRef limit =
        acquire(emitter, sy_llvm_offset(emitter, thread, offsetof(sy_thread, stack_limit)));
    delegate_unless(
        emitter, LLVMIntULT, LLVMBuildSub(builder, frame, limit, ""),
        sy_llvm_read(emitter, word, thread, offsetof(sy_thread, entry_span), SY_ENGINE_REGION),
        &ways->refused);
    LLVMValueRef world =
        acquire(emitter, sy_llvm_read(emitter, emitter->pointer, thread,
                                      offsetof(sy_thread, world_source), SY_ENGINE_REGION));
    sy_llvm_write(emitter, world, thread, offsetof(sy_thread, world), SY_ENGINE_REGION);
    return world;
}

static sy_held *read_arguments(sy_emitter *emitter, detours *ways) {
    const sy_c_function *wanted = emitter->version->c_function;
    sy_held *arguments =
        sy_llvm_allocate(emitter, wanted->signature->data.count * sizeof *arguments);
    arguments[0] = sy_hold_constant(emitter, wanted->callee);
    for (uint32_t i = 0, next = 1; i < wanted->parameter_count; i++) {
        const sy_c_parameter *parameter = &wanted->parameters[i];
        LLVMValueRef given = LLVMGetParam(emitter->function, i);
        if (!parameter->type) continue;
        if (parameter->is_pointer)
            delegate_unless(emitter, LLVMIntNE, given, LLVMConstNull(emitter->pointer),
                            &ways->inside);
        arguments[next++] = parameter->is_pointer
                                ? sy_llvm_load(emitter, parameter->type, given, SY_ENGINE_REGION)
                                : sy_hold_scalar(emitter, parameter->type, given);
    }
    return arguments;
}

static void require_world(sy_emitter *emitter, LLVMValueRef world, detours *ways) {
    const sy_validity *validity = &emitter->version->specialization->validity;
    delegate_unless(emitter, LLVMIntUGE, world, sy_llvm_word(emitter, validity->first),
                    &ways->inside);
    delegate_unless(emitter, LLVMIntULE, world,
                    sy_llvm_read_shared(emitter, emitter->word,
                                        sy_llvm_address(emitter, (const void *)&validity->last)),
                    &ways->inside);
}

void sy_llvm_c_return(sy_emitter *emitter, const sy_held *result) {
    const sy_c_function *wanted = emitter->version->c_function;
    bool is_void = wanted->result == emitter->known->nothing;
    if (result && (is_void || result->type == wanted->result)) {
        LLVMValueRef value = is_void ? NULL : sy_llvm_scalar(emitter, result);
        set_entry(emitter, sy_llvm_word(emitter, 0));
        if (is_void) LLVMBuildRetVoid(emitter->builder);
        if (!is_void) LLVMBuildRet(emitter->builder, value);
        return;
    }
    sy_held pair = sy_llvm_if_set(emitter, result ? result : &SY_NOT_HELD, &emitter->pair_format);
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, wanted),
                                pair.lanes[0], pair.lanes[1]};
    return_from(emitter, (uintptr_t)wanted->finish, arguments, 4);
}

void sy_llvm_c_function(sy_emitter *emitter, sy_inference *inference) {
    /* ThreadSanitizer cannot see an entry that machine code makes. */
    if (!inference || SY_THREAD_SANITIZER) {
        delegate(emitter, NULL);
        return;
    }
    detours ways = {0};
    require_world(emitter, enter(emitter, &ways), &ways);
    const sy_held *arguments = read_arguments(emitter, &ways);
    sy_held result = sy_llvm_outermost_call(emitter, inference, arguments,
                                            emitter->version->c_function->signature->data.count);
    if (result.type) sy_llvm_c_return(emitter, &result);
    if (sy_merge_finish(emitter, &ways.inside, NULL, 0, &result))
        delegate(emitter, emitter->thread_pointer);
    if (sy_merge_finish(emitter, &ways.refused, NULL, 0, &result)) {
        set_entry(emitter, sy_llvm_word(emitter, 0));
        sy_merge_add(emitter, &ways.outside, &result, 0);
    }
    if (sy_merge_finish(emitter, &ways.outside, NULL, 0, &result)) delegate(emitter, NULL);
}
