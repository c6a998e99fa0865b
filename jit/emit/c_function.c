/*
 * Emits a C function for a host, and its bodies. The function enters the engine and jumps
 * to the body for the thread's world, which runs the method and leaves. A small method is
 * also inlined, for the worlds in which it holds. Whatever is unusual goes to the routines
 * of the sy_c_function: a first or nested entry, a world without a body, an error.
 *
 * Must preserve:
 *  - Every way out clears the entry that it set, itself or through a routine.
 *  - The method runs only in a world in which its specialization holds.
 *  - It inlines no loop, since it cannot poll.
 *  - A body stays mapped until it has returned, which is after it has left.
 *  - Every way out of the method ends its loan.
 *  - A guest runs nothing but a wait-free body.
 */
#include "engine/heap/sanitizers.h"
#include "engine/heap/thread_control.h"
#include "jit/emit/c_abi.h"
#include "jit/emit/emitter.h"

enum { MOST_LLVM_PARAMETERS = 1 + 2 * SY_C_PARAMETER_LIMIT };

static const sy_c_abi *abi_of(sy_emitter *emitter, const sy_c_function *wanted) {
    const sy_type *types[SY_C_WORD_LIMIT];
    uint32_t count = 0;
    for (uint32_t i = 0; i < wanted->parameter_count; i++) {
        sy_c_kind kind = wanted->parameters[i].kind;
        if (kind < SY_C_RESULT)
            types[count++] =
                kind == SY_C_SCALAR || kind == SY_C_AGGREGATE ? wanted->parameters[i].type : NULL;
    }
    return sy_c_abi_of(emitter, wanted->failure.type, types, count, -1);
}

static void annotate(sy_emitter *emitter, const sy_c_function *wanted, const sy_c_abi *abi,
                     LLVMValueRef function_or_call) {
    sy_c_abi_annotate(emitter, abi, function_or_call);
    if (wanted->result != emitter->known->nothing)
        sy_llvm_extension(emitter, function_or_call, LLVMAttributeReturnIndex, wanted->result);
}

LLVMValueRef sy_declare_c_function(sy_emitter *emitter, const sy_c_function *wanted,
                                   const char *symbol) {
    const sy_c_abi *form = abi_of(emitter, wanted);
    LLVMValueRef function = LLVMAddFunction(emitter->module, symbol, form->function);
    annotate(emitter, wanted, form, function);
    return function;
}

/* The place for a result starts with the value that a failure gives. */
static void receive_parameters(sy_emitter *emitter) {
    const sy_c_function *wanted = emitter->version->c_function;
    const sy_c_abi *abi = emitter->c_abi = abi_of(emitter, wanted);
    LLVMValueRef *values = emitter->c_parameters =
        (LLVMValueRef *)sy_llvm_allocate(emitter, wanted->parameter_count * sizeof(void *));
    for (uint32_t i = 0, next = 0; i < wanted->parameter_count; i++)
        values[i] = wanted->parameters[i].kind < SY_C_RESULT
                        ? sy_c_receive(emitter, &abi->parameters[next++])
                        : LLVMGetUndef(emitter->pointer);
    if (!abi->result.is_aggregate) return;
    values[0] = abi->result.is_in_memory ? LLVMGetParam(emitter->function, 0)
                                         : sy_c_buffer(emitter, abi->result.type);
    sy_held failure = sy_hold_constant(emitter, wanted->failure);
    sy_llvm_store(emitter, abi->result.type, values[0], &failure, SY_RAW_REGION);
}

/* `value` is NULL unless the result is a scalar. */
static void give(sy_emitter *emitter, LLVMValueRef value) {
    if (value)
        LLVMBuildRet(emitter->builder, value);
    else if (emitter->c_abi->result.is_aggregate)
        sy_c_return_aggregate(emitter, emitter->c_abi, emitter->c_parameters[0]);
    else
        LLVMBuildRetVoid(emitter->builder);
}

static LLVMValueRef call_routine(sy_emitter *emitter, uintptr_t routine, LLVMValueRef *arguments,
                                 unsigned count) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMTypeRef types[4];
    for (unsigned i = 0; i < count; i++)
        types[i] = LLVMTypeOf(arguments[i]);
    LLVMValueRef word = LLVMBuildCall2(
        builder, LLVMFunctionType(emitter->word, types, count, false),
        LLVMConstIntToPtr(sy_llvm_word(emitter, routine), emitter->pointer), arguments, count, "");
    sy_llvm_attribute(word, SY_FUNCTION_INDEX, "cold", 0);
    return word;
}

/* Returns the word that one of the C function's routines gives. */
static void return_from(sy_emitter *emitter, uintptr_t routine, LLVMValueRef *arguments,
                        unsigned count) {
    LLVMValueRef word = call_routine(emitter, routine, arguments, count);
    const sy_type *result = emitter->version->c_function->result;
    give(emitter, result == emitter->known->nothing
                      ? NULL
                      : sy_llvm_from_bits(emitter, word, sy_lane_type(emitter, result)));
}

/* Leaves the whole call to a routine. `thread` is NULL outside the engine. */
static void delegate(sy_emitter *emitter, LLVMValueRef thread) {
    const sy_c_function *wanted = emitter->version->c_function;
    LLVMValueRef words =
        sy_llvm_local(emitter, LLVMArrayType2(emitter->word, wanted->parameter_count));
    for (uint32_t i = 0; i < wanted->parameter_count; i++) {
        LLVMValueRef bits = sy_llvm_bits(emitter, emitter->c_parameters[i]);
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
    LLVMValueRef frame;
} detours;

static LLVMValueRef recent_engine(sy_emitter *emitter) {
    size_t offset = (uintptr_t)sy_this_thread.engines - (uintptr_t)__builtin_thread_pointer();
    return LLVMBuildGEP2(
        emitter->builder, emitter->byte,
        sy_llvm_named_intrinsic(emitter, "llvm.thread.pointer", emitter->pointer, NULL, 0),
        (LLVMValueRef[]){sy_llvm_word(emitter, offset)}, 1, "");
}

static LLVMValueRef find_thread(sy_emitter *emitter, LLVMValueRef recent) {
    return emitter->thread_pointer =
               sy_llvm_read(emitter, emitter->pointer, recent,
                            offsetof(struct sy_recent_engine, thread), SY_ENGINE_REGION);
}

static LLVMValueRef thread_field(sy_emitter *emitter, LLVMTypeRef type, size_t offset) {
    return sy_llvm_read(emitter, type, emitter->thread_pointer, offset, SY_ENGINE_REGION);
}

static void add_nesting(sy_emitter *emitter, int32_t change) {
    LLVMValueRef nesting = thread_field(emitter, emitter->integer, offsetof(sy_thread, nesting));
    sy_llvm_write(
        emitter,
        LLVMBuildAdd(emitter->builder, nesting, sy_llvm_integer(emitter, (uint32_t)change), ""),
        emitter->thread_pointer, offsetof(sy_thread, nesting), SY_ENGINE_REGION);
}

static void require_stack(sy_emitter *emitter, LLVMValueRef frame, sy_merge *way) {
    LLVMValueRef limit = acquire(emitter, sy_llvm_offset(emitter, emitter->thread_pointer,
                                                         offsetof(sy_thread, stack_limit)));
    delegate_unless(emitter, LLVMIntULT, LLVMBuildSub(emitter->builder, frame, limit, ""),
                    thread_field(emitter, emitter->word, offsetof(sy_thread, entry_span)), way);
}

/* The steps of sy_thread_enter_quickly(), or for a callback those of a nested entry. Gives the
 * world that the call runs in. */
static LLVMValueRef enter(sy_emitter *emitter, detours *ways) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMTypeRef word = emitter->word;
    LLVMValueRef recent = recent_engine(emitter);
    delegate_unless(emitter, LLVMIntEQ,
                    sy_llvm_read(emitter, word, recent, offsetof(struct sy_recent_engine, id),
                                 SY_ENGINE_REGION),
                    sy_llvm_word(emitter, emitter->thread->engine->id), &ways->outside);
    LLVMValueRef thread = find_thread(emitter, recent);
    bool is_callback = emitter->version->c_function->is_callback;
    delegate_unless(emitter, is_callback ? LLVMIntNE : LLVMIntEQ,
                    thread_field(emitter, word, offsetof(sy_thread, entry)),
                    sy_llvm_word(emitter, 0), &ways->outside);

    LLVMValueRef frame = ways->frame =
        sy_llvm_bits(emitter, sy_llvm_named_intrinsic(emitter, "llvm.addressofreturnaddress",
                                                      emitter->pointer, NULL, 0));
    if (is_callback) {
        require_stack(emitter, frame, &ways->outside);
        delegate_unless(emitter, LLVMIntEQ,
                        thread_field(emitter, emitter->pointer, offsetof(sy_thread, exception)),
                        LLVMConstNull(emitter->pointer), &ways->outside);
        add_nesting(emitter, 1);
        return thread_field(emitter, word, offsetof(sy_thread, world));
    }
    set_entry(emitter, frame);
    LLVMBuildFence(builder, LLVMAtomicOrderingSequentiallyConsistent, true, "");
    require_stack(emitter, frame, &ways->refused);
    LLVMValueRef world =
        acquire(emitter, sy_llvm_read(emitter, emitter->pointer, thread,
                                      offsetof(sy_thread, world_source), SY_ENGINE_REGION));
    sy_llvm_write(emitter, world, thread, offsetof(sy_thread, world), SY_ENGINE_REGION);
    return world;
}

static void require_pointers(sy_emitter *emitter, detours *ways) {
    const sy_c_function *wanted = emitter->version->c_function;
    for (uint32_t i = 0; i < wanted->parameter_count; i++) {
        const sy_c_parameter *parameter = &wanted->parameters[i];
        if (parameter->type && (parameter->kind == SY_C_POINTER || parameter->kind == SY_C_MEMORY))
            delegate_unless(emitter, LLVMIntNE, emitter->c_parameters[i],
                            LLVMConstNull(emitter->pointer), &ways->outside);
    }
}

static void set_loan_depth(sy_emitter *emitter, LLVMValueRef depth) {
    sy_llvm_write(emitter, depth, emitter->thread_pointer, offsetof(sy_thread, loan_depth),
                  SY_ENGINE_REGION);
}

static LLVMValueRef begin_loan(sy_emitter *emitter) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef depth = emitter->loan_depth =
        thread_field(emitter, emitter->word, offsetof(sy_thread, loan_depth));
    set_loan_depth(emitter, LLVMBuildAdd(builder, depth, sy_llvm_word(emitter, 1), ""));
    LLVMValueRef index = LLVMBuildURem(builder, depth, sy_llvm_word(emitter, SY_LOAN_DEPTH), "");
    LLVMValueRef cells =
        sy_llvm_offset(emitter, emitter->thread_pointer, offsetof(sy_thread, loans));
    return emitter->loan = LLVMBuildInBoundsGEP2(builder, emitter->word, cells, &index, 1, "");
}

/* Whether the code so far could have kept a value, other than in an exception that is in flight. */
static bool may_have_kept(const sy_emitter *emitter) {
    return !emitter->unit->may_be_guest || emitter->calls_methods || emitter->opaque_calls ||
           LLVMGetNamedFunction(emitter->module, sy_support_symbols[SY_SUPPORT_CATCH].name);
}

static void end_loan(sy_emitter *emitter, bool has_failed) {
    if (!emitter->loan) return;
    set_loan_depth(emitter, emitter->loan_depth);
    if (!has_failed && !may_have_kept(emitter)) return;
    sy_region region = {emitter->known->uint64, 0};
    LLVMValueRef serial = sy_llvm_read(emitter, emitter->word, emitter->loan, 0, region);
    sy_llvm_write(emitter, LLVMBuildAdd(emitter->builder, serial, sy_llvm_word(emitter, 1), ""),
                  emitter->loan, 0, region);
}

static void run_method(sy_emitter *emitter, sy_inference *inference) {
    const sy_c_function *wanted = emitter->version->c_function;
    uint32_t count = wanted->signature->data.count;
    sy_held *arguments = sy_llvm_allocate(emitter, count * sizeof *arguments);
    arguments[0] = sy_hold_constant(emitter, wanted->callee);
    for (uint32_t i = 0, next = 1; i < wanted->parameter_count; i++) {
        const sy_c_parameter *parameter = &wanted->parameters[i];
        if (!parameter->type) continue;
        arguments[next++] =
            parameter->kind == SY_C_POINTER || parameter->kind == SY_C_AGGREGATE
                ? sy_llvm_load(emitter, parameter->type, emitter->c_parameters[i], SY_RAW_REGION)
                : sy_hold_scalar(emitter, parameter->type,
                                 parameter->kind == SY_C_LOAN ? begin_loan(emitter)
                                                              : emitter->c_parameters[i]);
    }
    sy_held result = sy_llvm_outermost_call(emitter, inference, arguments, count);
    if (result.type) sy_llvm_c_return(emitter, &result);
    emitter->loan = NULL;
}

void sy_llvm_c_body(sy_emitter *emitter, sy_inference *inference) {
    receive_parameters(emitter);
    /* The profiler finds it by this name. */
    LLVMSetValueName2(find_thread(emitter, recent_engine(emitter)), "thread", 6);
    run_method(emitter, inference);
}

static void keep_mapped(sy_emitter *emitter) {
    if (emitter->version->abi == SY_ABI_C_BODY)
        sy_llvm_write(emitter, sy_llvm_address(emitter, emitter->unit), emitter->thread_pointer,
                      offsetof(sy_thread, left_code), SY_ENGINE_REGION);
}

void sy_llvm_c_return(sy_emitter *emitter, const sy_held *result) {
    end_loan(emitter, !result);
    const sy_c_function *wanted = emitter->version->c_function;
    bool is_void = wanted->result == emitter->known->nothing;
    if (result && (is_void || result->type == wanted->result)) {
        LLVMValueRef value = is_void ? NULL : sy_llvm_scalar(emitter, result);
        keep_mapped(emitter);
        if (wanted->is_callback)
            add_nesting(emitter, -1);
        else
            set_entry(emitter, sy_llvm_word(emitter, 0));
        give(emitter, value);
        return;
    }
    sy_held pair = sy_llvm_if_set(emitter, result ? result : &SY_NOT_HELD, &emitter->pair_format);
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, wanted),
                                pair.lanes[0], pair.lanes[1]};
    keep_mapped(emitter);
    return_from(emitter, (uintptr_t)wanted->finish, arguments, 4);
}

static LLVMValueRef read_pointer(sy_emitter *emitter, LLVMValueRef address, size_t offset) {
    return sy_llvm_read(emitter, emitter->pointer, address, offset, SY_ENGINE_REGION);
}

static void call_body(sy_emitter *emitter, LLVMValueRef address, LLVMValueRef *arguments) {
    const sy_c_function *wanted = emitter->version->c_function;
    const sy_c_abi *abi = emitter->c_abi;
    LLVMValueRef call = LLVMBuildCall2(emitter->builder, abi->function, address, arguments,
                                       LLVMCountParams(emitter->function), "");
    annotate(emitter, wanted, abi, call);
    bool copies = false;
    for (uint32_t i = 0; i < abi->count; i++)
        copies = copies || abi->parameters[i].is_in_memory;
    LLVMSetTailCall(call, !copies);
    if (LLVMGetTypeKind(LLVMTypeOf(call)) == LLVMVoidTypeKind)
        LLVMBuildRetVoid(emitter->builder);
    else
        LLVMBuildRet(emitter->builder, call);
}

/* Goes on if the world lies within the range, and adds the other ways to `others`. */
static void require_world(sy_emitter *emitter, LLVMValueRef world, LLVMValueRef first,
                          LLVMValueRef validity, sy_merge *others) {
    LLVMValueRef last = sy_llvm_read_shared(
        emitter, emitter->word, sy_llvm_offset(emitter, validity, offsetof(sy_validity, last)));
    delegate_unless(emitter, LLVMIntULE, world, last, others);
    delegate_unless(emitter, LLVMIntUGE, world, first, others);
}

/* The steps of sy_c_body_in(), and then the call. */
static void run_body_in(sy_emitter *emitter, LLVMValueRef world, detours *ways) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef none = LLVMConstNull(emitter->pointer);
    LLVMValueRef next = sy_llvm_read_shared(
        emitter, emitter->pointer,
        sy_llvm_address(emitter, (const void *)&emitter->version->c_function->bodies));
    LLVMSetOrdering(next, LLVMAtomicOrderingAcquire);
    LLVMBasicBlockRef from = LLVMGetInsertBlock(builder), head = sy_llvm_block(emitter);
    LLVMBuildBr(builder, head);
    LLVMPositionBuilderAtEnd(builder, head);
    LLVMValueRef body = LLVMBuildPhi(builder, emitter->pointer, "");
    LLVMAddIncoming(body, &next, &from, 1);
    delegate_unless(emitter, LLVMIntNE, body, none, &ways->inside);

    sy_merge others = {0};
    LLVMValueRef validity = read_pointer(emitter, body, offsetof(sy_c_body, validity));
    require_world(emitter, world,
                  sy_llvm_read(emitter, emitter->word, validity, offsetof(sy_validity, first),
                               SY_ENGINE_REGION),
                  validity, &others);
    LLVMValueRef address = read_pointer(emitter, body, offsetof(sy_c_body, address));
    delegate_unless(emitter, LLVMIntNE, address, none, &ways->inside);
    LLVMValueRef arguments[MOST_LLVM_PARAMETERS];
    LLVMGetParams(emitter->function, arguments);
    call_body(emitter, address, arguments);

    sy_merge_finish(emitter, &others, NULL, 0, &SY_NOT_HELD);
    next = read_pointer(emitter, body, offsetof(sy_c_body, next));
    from = LLVMGetInsertBlock(builder);
    LLVMAddIncoming(body, &next, &from, 1);
    LLVMBuildBr(builder, head);
}

/*
 * The parameters wait on the stack during the routine. In registers they would have the usual way
 * save and restore those. Nothing that uses the parameters may be emitted after this.
 */
static void run_as_guest(sy_emitter *emitter, LLVMValueRef frame) {
    LLVMBuilderRef builder = emitter->builder;
    const sy_c_function *wanted = emitter->version->c_function;
    set_entry(emitter, sy_llvm_word(emitter, 0));
    LLVMValueRef given[MOST_LLVM_PARAMETERS], places[MOST_LLVM_PARAMETERS];
    unsigned count = LLVMCountParams(emitter->function);
    LLVMGetParams(emitter->function, given);
    for (unsigned k = 0; k < count; k++) {
        places[k] = sy_llvm_local(emitter, LLVMTypeOf(given[k]));
        LLVMSetVolatile(LLVMBuildStore(builder, given[k], places[k]), true);
    }
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, wanted), frame};
    LLVMValueRef word = call_routine(emitter, (uintptr_t)wanted->enter_as_guest, arguments, 3);
    for (unsigned k = 0; k < count; k++) {
        LLVMValueRef again = LLVMBuildLoad2(builder, LLVMTypeOf(given[k]), places[k], "");
        LLVMSetVolatile(again, true);
        for (uint32_t i = 0; i < wanted->parameter_count; i++)
            if (emitter->c_parameters[i] == given[k]) emitter->c_parameters[i] = again;
        given[k] = again;
    }
    LLVMBasicBlockRef refused = sy_llvm_fork(emitter, LLVMBuildIsNotNull(builder, word, ""), 0);
    call_body(emitter, LLVMBuildIntToPtr(builder, word, emitter->pointer, ""), given);
    LLVMPositionBuilderAtEnd(builder, refused);
    delegate(emitter, NULL);
}

void sy_llvm_c_function(sy_emitter *emitter, sy_inference *inference) {
    receive_parameters(emitter);
    /* ThreadSanitizer cannot see an entry that machine code makes. */
    if (SY_THREAD_SANITIZER || !emitter->thread->engine->settings.jit_level) {
        delegate(emitter, NULL);
        return;
    }
    detours ways = {0};
    sy_held result;
    require_pointers(emitter, &ways);
    LLVMValueRef world = enter(emitter, &ways);
    if (inference && emitter->unit->is_private && !inference->hints.loops &&
        !emitter->thread->engine->keeps_trails) {
        sy_merge others = {0};
        const sy_validity *validity = &emitter->version->specialization->validity;
        require_world(emitter, world, sy_llvm_word(emitter, validity->first),
                      sy_llvm_address(emitter, validity), &others);
        run_method(emitter, inference);
        sy_merge_finish(emitter, &others, NULL, 0, &result);
    }
    run_body_in(emitter, world, &ways);
    if (sy_merge_finish(emitter, &ways.inside, NULL, 0, &result))
        delegate(emitter, emitter->thread_pointer);
    if (sy_merge_finish(emitter, &ways.outside, NULL, 0, &result)) delegate(emitter, NULL);
    if (sy_merge_finish(emitter, &ways.refused, NULL, 0, &result))
        run_as_guest(emitter, ways.frame);
}
