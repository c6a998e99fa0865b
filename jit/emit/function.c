/*
 * Whole functions: their calling conventions, prologues, and the list of those
 * that a unit still has to emit.
 *
 * In every convention a result of all zeros means failure.
 *
 * Must preserve:
 *  - A function that calls methods checks the stack, or is a C function, whose entry does.
 *  - Every version of a result has the same direct type, so one can replace another.
 */
#include "jit/emit/emitter.h"
#include "jit/emit/reading.h"
#include "jit/emit/unit.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

enum { SYMBOL_SIZE = 96 };

/* The format in which an input or a result is passed. Constants are not passed. */
static const sy_format *passed_format(sy_emitter *emitter, const sy_estimate *value) {
    return sy_format_of(emitter, value->constant.type ? emitter->known->bottom : value->type);
}

static const sy_format *input_format(sy_emitter *emitter, const sy_inference *inference,
                                     uint32_t index) {
    bool is_used = sy_block_reads(&inference->flow->blocks[0], (int32_t)index);
    return passed_format(emitter, is_used ? &inference->inputs[index].value
                                          : &(sy_estimate){.type = emitter->known->bottom});
}

/* After its inputs it takes room for each wide value in its result, whose lanes it leaves null. */
static LLVMTypeRef direct_type(sy_emitter *emitter, const sy_inference *inference) {
    const sy_format *result = passed_format(emitter, &inference->result);
    uint32_t count = 1 + sy_wide_lane_count(result),
             input_count = sy_code_input_count(inference->code);
    for (uint32_t i = 0; i < input_count; i++)
        count += input_format(emitter, inference, i)->lane_count;
    LLVMTypeRef *parameters = sy_llvm_allocate(emitter, count * sizeof *parameters),
                *next = parameters;
    *next++ = emitter->pointer;
    for (uint32_t i = 0; i < input_count; i++) {
        const sy_format *format = input_format(emitter, inference, i);
        for (uint32_t lane = 0; lane < format->lane_count; lane++)
            *next++ = format->lanes[lane];
    }
    while (next < parameters + count)
        *next++ = emitter->pointer;
    LLVMTypeRef *fields = sy_llvm_allocate(emitter, (result->lane_count + 1) * sizeof *fields);
    for (uint32_t lane = 0; lane < result->lane_count; lane++)
        fields[lane] = result->lanes[lane];
    fields[result->lane_count] = emitter->boolean;
    return LLVMFunctionType(
        LLVMStructTypeInContext(emitter->context, fields, result->lane_count + 1, false),
        parameters, count, false);
}

static LLVMValueRef declare(sy_emitter *emitter, const sy_request *request, const char *symbol) {
    if (request->c_function) return sy_declare_c_function(emitter, request->c_function, symbol);
    if (request->abi == SY_ABI_DIRECT) {
        LLVMValueRef function =
            LLVMAddFunction(emitter->module, symbol, direct_type(emitter, request->inference));
        LLVMSetFunctionCallConv(function, LLVMFastCallConv);
        return function;
    }
    LLVMTypeRef pointer = emitter->pointer;
    LLVMTypeRef parameters[] = {pointer, pointer,
                                request->abi == SY_ABI_LOOP ? pointer : emitter->integer};
    return LLVMAddFunction(emitter->module, symbol,
                           LLVMFunctionType(emitter->pair, parameters, 3, false));
}

/* Adds a function to the unit, to be emitted in its turn. */
static sy_compilation *request_version(sy_emitter *emitter, const sy_request *request) {
    static const char *const prefixes[] = {[SY_ABI_DIRECT] = "jit",
                                           [SY_ABI_ENTRY] = "entry",
                                           [SY_ABI_LOOP] = "loop",
                                           [SY_ABI_C] = "c",
                                           [SY_ABI_C_BODY] = "body"};
    sy_inference *inference = request->inference;
    assert((inference || request->abi == SY_ABI_C) && "only a C function may have nothing to run");
    if (inference && !inference->compiled) {
        inference->compiled = sy_llvm_allocate(emitter, sizeof *inference->compiled);
        inference->compiled->inference = inference;
    }
    char *symbol = sy_llvm_allocate(emitter, SYMBOL_SIZE);
    const sy_symbol *name = inference ? inference->code->name : NULL;
    (void)snprintf(symbol, SYMBOL_SIZE, "%s_%.48s_%" PRIu64 "_%u", prefixes[request->abi],
                   name ? name->text : "", emitter->serial, emitter->function_count++);
    sy_compilation *version = sy_llvm_allocate(emitter, sizeof *version);
    *version = (sy_compilation){inference ? inference->compiled : NULL,
                                emitter->unit,
                                request->abi,
                                request->lookup,
                                request->c_function,
                                request->specialization,
                                .symbol = symbol};
    *emitter->last_version = version;
    emitter->last_version = &version->next_in_unit;

    LLVMValueRef function = declare(emitter, request, symbol);
    LLVMSetVisibility(function, LLVMProtectedVisibility);
    sy_llvm_attribute(function, SY_FUNCTION_INDEX, "nounwind", 0);
    return version;
}

/* Whether the unit must have a version of a callee, or may call the one that there is. */
static bool needs_own_version(const sy_emitter *emitter, const sy_inference *callee) {
    const sy_unit *unit = emitter->unit;
    if (!callee->compiled || !callee->compiled->direct || unit->is_private) return true;
    if (!callee->compiled->is_quick || unit->tier == SY_TIER_QUICK) return false;
    assert(unit->versions && "a call is emitted within a version");
    return unit->tier == SY_TIER_FINAL || callee->compiled == unit->versions->compiled;
}

static LLVMValueRef direct_address(sy_emitter *emitter, sy_inference *callee) {
    const sy_compilation *version = emitter->unit->versions;
    while (version && !(version->compiled->inference == callee && version->abi == SY_ABI_DIRECT))
        version = version->next_in_unit;
    if (!version && needs_own_version(emitter, callee))
        version = request_version(emitter, &(sy_request){callee, .abi = SY_ABI_DIRECT});
    LLVMValueRef slot = sy_llvm_address(emitter, &callee->compiled->direct);
    bool is_settled =
        callee->compiled == emitter->version->compiled && callee->compiled->generation > 0;
    bool may_change = emitter->sampler || (!version && callee->compiled->is_quick) ||
                      (sy_hints_may_improve(callee->hints) && !is_settled);
    if (may_change && !emitter->unit->is_private)
        return sy_llvm_read_shared(emitter, emitter->pointer, slot);
    return version ? LLVMGetNamedFunction(emitter->module, version->symbol)
                   : sy_llvm_address(emitter, callee->compiled->direct);
}

sy_held sy_llvm_direct_call(sy_emitter *emitter, sy_inference *callee, const sy_held *inputs) {
    LLVMTypeRef type = direct_type(emitter, callee);
    unsigned count = LLVMCountParamTypes(type);
    LLVMValueRef *arguments = sy_llvm_allocate(emitter, count * sizeof *arguments),
                 *next = arguments;
    bool *is_lent = sy_llvm_allocate(emitter, count);
    *next++ = emitter->thread_pointer;
    for (uint32_t i = 0; i < sy_code_input_count(callee->code); i++) {
        const sy_format *format = input_format(emitter, callee, i);
        if (format->lane_count == 0) continue;
        sy_held input = sy_llvm_convert(emitter, &inputs[i], format);
        for (uint32_t lane = 0; lane < format->lane_count; lane++) {
            is_lent[next - arguments] = sy_wide_type(format, lane) != NULL;
            *next++ = input.lanes[lane];
        }
    }
    const sy_format *format = passed_format(emitter, &callee->result);
    const LLVMValueRef *room = next;
    for (uint32_t lane = 0; lane < format->lane_count; lane++) {
        if (!sy_wide_type(format, lane)) continue;
        is_lent[next - arguments] = true;
        *next++ = sy_llvm_new_wide(emitter, sy_wide_type(format, lane));
    }
    LLVMValueRef call = LLVMBuildCall2(emitter->builder, type, direct_address(emitter, callee),
                                       arguments, count, "");
    LLVMSetInstructionCallConv(call, LLVMFastCallConv);
    for (unsigned i = 0; i < count; i++) {
        if (is_lent[i]) sy_llvm_attribute(call, i + 1, "nocapture", 0);
        if (is_lent[i] && arguments + i < room) sy_llvm_attribute(call, i + 1, "readonly", 0);
    }
    emitter->calls_methods = emitter->calls_methods || emitter->frame;
    emitter->opaque_calls += callee->effects.may_define;
    if (sy_is_bottom(callee->result.type)) {
        sy_llvm_raise(emitter);
        return SY_NOT_HELD;
    }
    sy_llvm_raise_unless(emitter,
                         LLVMBuildExtractValue(emitter->builder, call, format->lane_count, ""));
    if (callee->result.constant.type) return sy_hold_constant(emitter, callee->result.constant);
    sy_held result = sy_hold_lanes(emitter, format, callee->result.type);
    for (uint32_t lane = 0; lane < format->lane_count; lane++)
        result.lanes[lane] = sy_wide_type(format, lane)
                                 ? *room++
                                 : LLVMBuildExtractValue(emitter->builder, call, lane, "");
    return result;
}

void sy_llvm_return(sy_emitter *emitter, const sy_held *result) {
    LLVMBuilderRef builder = emitter->builder;
    if (emitter->version->c_function) {
        sy_llvm_c_return(emitter, result);
        return;
    }
    LLVMValueRef returned =
        LLVMConstNull(LLVMGetReturnType(LLVMGlobalGetValueType(emitter->function)));
    if (result) {
        bool is_direct = emitter->version->abi == SY_ABI_DIRECT;
        const sy_format *format =
            is_direct ? passed_format(emitter, &emitter->version->compiled->inference->result)
                      : &emitter->pair_format;
        sy_held converted = sy_llvm_convert(emitter, result, format);
        unsigned room = LLVMCountParams(emitter->function) - sy_wide_lane_count(format);
        for (uint32_t lane = 0; lane < format->lane_count; lane++) {
            const sy_type *wide = sy_wide_type(format, lane);
            if (wide)
                sy_llvm_copy_wide(emitter, wide, LLVMGetParam(emitter->function, room++),
                                  converted.lanes[lane]);
            else
                returned = LLVMBuildInsertValue(builder, returned, converted.lanes[lane], lane, "");
        }
        if (is_direct)
            returned = LLVMBuildInsertValue(builder, returned, sy_llvm_truth(emitter, true),
                                            format->lane_count, "");
    }
    LLVMBuildRet(builder, returned);
    LLVMClearInsertionPosition(builder);
}

static sy_held emit_direct(sy_emitter *emitter, const sy_inference *inference) {
    uint32_t count = sy_code_input_count(inference->code);
    sy_held *inputs = sy_llvm_allocate(emitter, count * sizeof *inputs);
    uint32_t next = 1;
    for (uint32_t i = 0; i < count; i++) {
        const sy_estimate *value = &inference->inputs[i].value;
        const sy_format *format = input_format(emitter, inference, i);
        if (value->constant.type) inputs[i] = sy_hold_constant(emitter, value->constant);
        if (sy_is_bottom(format->type)) continue;
        inputs[i] = sy_hold_lanes(emitter, format, value->type);
        uint32_t size = sy_object_size(emitter, value->type);
        if (size) sy_llvm_attribute(emitter->function, next + 1, "dereferenceable", size);
        if (size) sy_llvm_attribute(emitter->function, next + 1, "align", sizeof(void *));
        for (uint32_t lane = 0; lane < format->lane_count; lane++) {
            if (sy_wide_type(format, lane))
                sy_llvm_attribute(emitter->function, next + 1, "noalias", 0);
            inputs[i].lanes[lane] = LLVMGetParam(emitter->function, next++);
        }
    }
    while (next < LLVMCountParams(emitter->function))
        sy_llvm_attribute(emitter->function, ++next, "noalias", 0);
    return sy_llvm_body(emitter, inference, inputs, NULL);
}

static sy_held load_input(sy_emitter *emitter, const sy_type *type, uint32_t index) {
    LLVMValueRef address =
        sy_llvm_offset(emitter, LLVMGetParam(emitter->function, 1), index * sizeof(sy_any));
    return sy_llvm_load_any(emitter, type, address, SY_ENGINE_REGION);
}

sy_held sy_llvm_outermost_call(sy_emitter *emitter, sy_inference *inference,
                               const sy_held *arguments, uint32_t count) {
    if (sy_inference_is_folded(inference))
        return sy_hold_constant(emitter, inference->result.constant);
    const sy_held *inputs = sy_llvm_inputs(emitter, inference, arguments, count);
    /* A C function could inline none of the loops that it calls, so they get one of their own. */
    bool is_apart = sy_hints_may_improve(inference->hints) ||
                    (emitter->version->c_function && inference->hints.loops);
    return sy_inference_is_inlined(inference) && !is_apart && sy_llvm_can_inline(emitter, inference)
               ? sy_llvm_body(emitter, inference, inputs, NULL)
               : sy_llvm_direct_call(emitter, inference, inputs);
}

static sy_held emit_entry(sy_emitter *emitter, sy_inference *inference, const sy_type *signature) {
    sy_held *arguments = sy_llvm_allocate(emitter, signature->data.count * sizeof *arguments);
    for (uint32_t i = 0; i < signature->data.count; i++)
        arguments[i] = load_input(emitter, signature->data.parameters[i], i);
    LLVMValueRef has_room = sy_llvm_has_room(emitter, &inference->result);
    sy_held result = sy_llvm_outermost_call(emitter, inference, arguments, signature->data.count);
    if (has_room && result.type)
        sy_llvm_return_in_room(emitter, has_room, signature->data.count, &result);
    return result;
}

static sy_held emit_loop(sy_emitter *emitter, const sy_inference *inference) {
    const sy_block *head = &inference->flow->blocks[inference->first_block];
    sy_held *registers =
        sy_llvm_allocate(emitter, inference->code->register_count * sizeof *registers);
    for (uint32_t i = 0; i < head->live_count; i++) {
        const sy_estimate *value = &inference->inputs[i].value;
        if (!sy_is_bottom(value->type))
            registers[head->live[i]] = load_input(emitter, value->type, (uint32_t)head->live[i]);
    }
    return sy_llvm_body(emitter, inference, registers, NULL);
}

static void check_stack(sy_emitter *emitter) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef top =
        sy_llvm_named_intrinsic(emitter, "llvm.stacksave", emitter->pointer, NULL, 0);
    LLVMValueRef limit = sy_llvm_read_shared(
        emitter, emitter->pointer,
        sy_llvm_offset(emitter, emitter->thread_pointer, offsetof(sy_thread, stack_limit)));
    LLVMBasicBlockRef onward =
        sy_llvm_unless(emitter, LLVMBuildICmp(builder, LLVMIntUGT, top, limit, ""));
    sy_llvm_raise_unless(emitter,
                         sy_llvm_support(emitter, SY_SUPPORT_ATTEND, &emitter->thread_pointer));
    LLVMBuildBr(builder, onward);
    sy_llvm_rejoin(emitter, onward);
}

static void emit_version(sy_emitter *emitter, sy_compilation *version) {
    sy_inference *inference = version->compiled ? version->compiled->inference : NULL;
    sy_abi abi = version->abi;
    assert((inference || abi == SY_ABI_C) && "only a C function may have nothing to run");
    if (inference) emitter->analysis->dependent = &inference->validity;
    emitter->version = version;
    emitter->function = LLVMGetNamedFunction(emitter->module, version->symbol);
    emitter->thread_pointer = version->c_function ? NULL : LLVMGetParam(emitter->function, 0);
    emitter->failure_place = emitter->scratch = NULL;
    emitter->readables = NULL;
    emitter->float_operations = NULL;
    emitter->size = 0;
    emitter->calls_methods = emitter->has_loop = false;
    emitter->prologue = sy_llvm_block(emitter);
    LLVMBasicBlockRef start = sy_llvm_block(emitter);
    LLVMPositionBuilderAtEnd(emitter->builder, start);
    if (inference) sy_lines_start(emitter, inference->code);

    sy_held result = SY_NOT_HELD;
    switch (abi) {
    case SY_ABI_DIRECT: result = emit_direct(emitter, inference); break;
    case SY_ABI_ENTRY: result = emit_entry(emitter, inference, version->lookup->signature); break;
    case SY_ABI_LOOP: result = emit_loop(emitter, inference); break;
    case SY_ABI_C: sy_llvm_c_function(emitter, inference); break;
    case SY_ABI_C_BODY: sy_llvm_c_body(emitter, inference); break;
    }
    if (result.type) sy_llvm_return(emitter, &result);
    LLVMPositionBuilderAtEnd(emitter->builder, emitter->prologue);
    if (emitter->calls_methods && !version->c_function) check_stack(emitter);
    if (emitter->sampler && abi != SY_ABI_LOOP) sy_llvm_count_call(emitter);
    LLVMBuildBr(emitter->builder, start);
    assert(!(version->c_function && emitter->has_loop) && "a C function cannot poll");
    version->has_loop = emitter->has_loop;
    for (LLVMValueRef at = sy_first_instruction(emitter->function); at;
         at = sy_next_instruction(at))
        version->size++;
}

void sy_llvm_abandon(sy_emitter *emitter) {
    emitter->analysis->failed = true;
    longjmp(emitter->escape, 1);
}

static void emit_versions(sy_emitter *emitter, const sy_request *request) {
    if (setjmp(emitter->escape)) return;
    emitter->unit = sy_llvm_allocate(emitter, sizeof *emitter->unit);
    emitter->last_version = &emitter->unit->versions;
    emitter->unit->tier = request->tier;
    /* Code that is left to improve must be shared, and has calls that a guest cannot make. */
    emitter->unit->is_private = emitter->unit->may_be_guest =
        request->c_function && request->inference &&
        !sy_hints_may_improve(request->inference->hints);
    request_version(emitter, request);
    if (request->abi == SY_ABI_C && request->inference) {
        sy_request body = *request;
        body.abi = SY_ABI_C_BODY;
        request_version(emitter, &body);
    }
    for (sy_compilation *at = emitter->unit->versions; at; at = at->next_in_unit)
        emit_version(emitter, at);
}

sy_unit *sy_llvm_unit(sy_analysis *analysis, LLVMModuleRef module, const sy_request *request,
                      uint64_t serial) {
    LLVMContextRef context = LLVMGetModuleContext(module);
    LLVMTypeRef pair[] = {LLVMPointerTypeInContext(context, 0), LLVMInt64TypeInContext(context)};
    sy_emitter emitter = {
        .analysis = analysis,
        .thread = analysis->thread,
        .known = analysis->known,
        .serial = serial,
        .sampler = request->tier == SY_TIER_QUICK ? request->sampler : NULL,
        .context = context,
        .module = module,
        .builder = LLVMCreateBuilderInContext(context),
        .pointer = pair[0],
        .boolean = LLVMInt1TypeInContext(context),
        .byte = LLVMInt8TypeInContext(context),
        .integer = LLVMInt32TypeInContext(context),
        .word = pair[1],
        .real = LLVMDoubleTypeInContext(context),
        .pair = LLVMStructTypeInContext(context, pair, 2, false),
        .pair_format = {SY_FORMAT_PAIR, analysis->known->any, .lane_count = 2, .lanes = pair}};
    sy_validity *dependent = analysis->dependent;
    sy_lines_open(&emitter);
    emit_versions(&emitter, request);
    sy_lines_close(&emitter);
    LLVMDisposeBuilder(emitter.builder);
    analysis->dependent = dependent;
    return analysis->failed ? NULL : emitter.unit;
}
