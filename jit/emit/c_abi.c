/*
 * C's calling convention. LLVM places scalars; the rules for aggregates here are System V's for
 * x86-64. One of up to 16 bytes goes in a register for each 8, a floating-point one if those hold
 * only floats. A larger one, or one for which too few registers are left, goes in memory.
 */
#include "jit/emit/c_abi.h"

#include <string.h>

#include "engine/foreign/foreign.h"

enum { PART_SIZE = 8, INTEGER_REGISTERS = 6, FLOAT_REGISTERS = 8 };

/* How many of each kind are left, by whether it is for floats. */
typedef int registers[2];

static void mark_integers(sy_emitter *emitter, const sy_type *type, uint32_t offset,
                          LLVMTypeRef *parts) {
    const sy_layout *layout = type->layout;
    for (uint32_t i = 0; i < layout->field_count; i++)
        mark_integers(emitter, layout->fields[i].type, offset + layout->fields[i].offset, parts);
    if (layout->storage != SY_STORE_BITS || type == emitter->known->float64 ||
        type == emitter->known->float32)
        return;
    parts[offset / PART_SIZE] = parts[(offset + layout->size - 1) / PART_SIZE] = emitter->word;
}

static sy_c_value classify(sy_emitter *emitter, const sy_type *type, registers left) {
    sy_c_value value = {type, .part_count = 1, .parts = {emitter->pointer}};
    const sy_layout *layout = type ? sy_llvm_layout(emitter, type) : NULL;
    if (!layout || !sy_is_c_aggregate(layout)) {
        if (layout) value.parts[0] = sy_lane_type(emitter, type);
        left[type == emitter->known->float64 || type == emitter->known->float32]--;
        return value;
    }
    value.is_aggregate = value.is_in_memory = true;
    if (layout->size > 2 * PART_SIZE) return value;
    LLVMTypeRef parts[2] = {emitter->real, emitter->real};
    mark_integers(emitter, type, 0, parts);
    int count = layout->size > PART_SIZE ? 2 : 1;
    int floats = (parts[0] == emitter->real) + (count == 2 && parts[1] == emitter->real);
    if ((floats && floats > left[true]) || (floats < count && count - floats > left[false]))
        return value;
    left[true] -= floats;
    left[false] -= count - floats;
    return (sy_c_value){type, true, false, 0, (unsigned)count, {parts[0], parts[1]}};
}

const sy_c_abi *sy_c_abi_of(sy_emitter *emitter, const sy_type *result, const sy_type *const *types,
                            uint32_t count, int64_t fixed) {
    sy_c_abi *abi = sy_llvm_allocate(emitter, sizeof *abi + count * sizeof *abi->parameters);
    LLVMTypeRef *list = (LLVMTypeRef *)sy_llvm_allocate(emitter, (1 + 2 * count) * sizeof(void *));
    registers left = {INTEGER_REGISTERS, FLOAT_REGISTERS};
    unsigned used = 0;
    LLVMTypeRef given = LLVMVoidTypeInContext(emitter->context);
    if (result != emitter->known->nothing)
        abi->result = classify(emitter, result, (registers){2, 2});
    if (abi->result.is_in_memory) {
        list[used++] = emitter->pointer;
        left[false]--;
    } else if (abi->result.part_count) {
        given = abi->result.part_count == 1
                    ? abi->result.parts[0]
                    : LLVMStructTypeInContext(emitter->context, abi->result.parts, 2, false);
    }
    abi->count = count;
    for (uint32_t i = 0; i < count; i++) {
        sy_c_value *parameter = &abi->parameters[i];
        *parameter = classify(emitter, types[i], left);
        parameter->first = used;
        for (unsigned part = 0; part < parameter->part_count; part++)
            list[used++] = parameter->parts[part];
    }
    if (fixed >= 0 && fixed < count) used = abi->parameters[fixed].first;
    abi->function = LLVMFunctionType(given, list, used, fixed >= 0);
    return abi;
}

static void mark_memory(sy_emitter *emitter, LLVMValueRef target, const sy_c_value *value,
                        const char *name) {
    const sy_layout *layout = value->type->layout;
    LLVMAttributeRef attribute = LLVMCreateTypeAttribute(
        emitter->context, LLVMGetEnumAttributeKindForName(name, strlen(name)),
        LLVMArrayType2(emitter->byte, layout->size));
    if (LLVMIsAFunction(target))
        LLVMAddAttributeAtIndex(target, 1 + value->first, attribute);
    else
        LLVMAddCallSiteAttribute(target, 1 + value->first, attribute);
    bool is_result = !strcmp(name, "sret");
    sy_llvm_attribute(target, 1 + value->first, "align",
                      is_result || layout->alignment > PART_SIZE ? layout->alignment : PART_SIZE);
}

void sy_c_abi_annotate(sy_emitter *emitter, const sy_c_abi *abi, LLVMValueRef function_or_call) {
    if (abi->result.is_in_memory) mark_memory(emitter, function_or_call, &abi->result, "sret");
    for (uint32_t i = 0; i < abi->count; i++) {
        const sy_c_value *value = &abi->parameters[i];
        if (value->is_in_memory) mark_memory(emitter, function_or_call, value, "byval");
        if (value->type && !value->is_aggregate)
            sy_llvm_extension(emitter, function_or_call, 1 + value->first, value->type);
    }
}

/* Whole parts fit, and the last is zeroed so that no bit of it is undefined. */
LLVMValueRef sy_c_buffer(sy_emitter *emitter, const sy_type *type) {
    size_t parts = (type->layout->size + PART_SIZE - 1) / PART_SIZE;
    LLVMValueRef buffer = sy_llvm_local(emitter, LLVMArrayType2(emitter->word, parts));
    if (parts <= 2)
        LLVMBuildMemSet(emitter->builder, buffer, LLVMConstNull(emitter->byte),
                        sy_llvm_word(emitter, parts * PART_SIZE), PART_SIZE);
    return buffer;
}

static LLVMValueRef read_part(sy_emitter *emitter, const sy_c_value *value, LLVMValueRef address,
                              unsigned part) {
    return sy_llvm_read(emitter, value->parts[part], address, (size_t)part * PART_SIZE,
                        SY_RAW_REGION);
}

LLVMValueRef sy_c_receive(sy_emitter *emitter, const sy_c_value *parameter) {
    if (!parameter->is_aggregate || parameter->is_in_memory)
        return LLVMGetParam(emitter->function, parameter->first);
    LLVMValueRef buffer = sy_c_buffer(emitter, parameter->type);
    for (unsigned part = 0; part < parameter->part_count; part++)
        sy_llvm_write(emitter, LLVMGetParam(emitter->function, parameter->first + part), buffer,
                      (size_t)part * PART_SIZE, SY_RAW_REGION);
    return buffer;
}

void sy_c_return_aggregate(sy_emitter *emitter, const sy_c_abi *abi, LLVMValueRef address) {
    const sy_c_value *result = &abi->result;
    LLVMValueRef parts[2];
    for (unsigned part = 0; !result->is_in_memory && part < result->part_count; part++)
        parts[part] = read_part(emitter, result, address, part);
    if (result->is_in_memory)
        LLVMBuildRetVoid(emitter->builder);
    else if (result->part_count == 1)
        LLVMBuildRet(emitter->builder, parts[0]);
    else
        LLVMBuildAggregateRet(emitter->builder, parts, 2);
}

static LLVMValueRef *pass(sy_emitter *emitter, const sy_c_value *parameter, const sy_held *value,
                          LLVMValueRef *next) {
    if (!parameter->is_aggregate) {
        *next = sy_llvm_scalar(emitter, value);
        return next + 1;
    }
    LLVMValueRef buffer = sy_c_buffer(emitter, parameter->type);
    sy_llvm_store(emitter, parameter->type, buffer, value, SY_RAW_REGION);
    for (unsigned part = 0; part < parameter->part_count; part++)
        *next++ = parameter->is_in_memory ? buffer : read_part(emitter, parameter, buffer, part);
    return next;
}

sy_held sy_llvm_c_call(sy_emitter *emitter, LLVMValueRef address, const sy_type *result,
                       const sy_held *arguments, uint32_t count, int64_t fixed) {
    LLVMBuilderRef builder = emitter->builder;
    const sy_type **types = (const sy_type **)sy_llvm_allocate(emitter, count * sizeof(void *));
    for (uint32_t i = 0; i < count; i++)
        types[i] = arguments[i].constant.type ? arguments[i].constant.type : arguments[i].type;
    const sy_c_abi *abi = sy_c_abi_of(emitter, result, types, count, fixed);
    LLVMValueRef *values =
        (LLVMValueRef *)sy_llvm_allocate(emitter, (1 + 2 * count) * sizeof(void *));
    LLVMValueRef *next = values;
    LLVMValueRef buffer = abi->result.is_aggregate ? sy_c_buffer(emitter, result) : NULL;
    if (abi->result.is_in_memory) *next++ = buffer;
    for (uint32_t i = 0; i < count; i++)
        next = pass(emitter, &abi->parameters[i], &arguments[i], next);
    LLVMValueRef call =
        LLVMBuildCall2(builder, abi->function, address, values, (unsigned)(next - values), "");
    sy_c_abi_annotate(emitter, abi, call);
    emitter->calls_methods = true;
    emitter->opaque_calls++;
    LLVMValueRef thrown = sy_llvm_read(emitter, emitter->pointer, emitter->thread_pointer,
                                       offsetof(sy_thread, exception), SY_ENGINE_REGION);
    sy_llvm_raise_unless(emitter, LLVMBuildIsNull(builder, thrown, ""));
    if (!buffer) return sy_hold_scalar(emitter, result, call);
    for (unsigned part = 0; !abi->result.is_in_memory && part < abi->result.part_count; part++)
        sy_llvm_write(emitter,
                      abi->result.part_count == 1 ? call
                                                  : LLVMBuildExtractValue(builder, call, part, ""),
                      buffer, (size_t)part * PART_SIZE, SY_RAW_REGION);
    return sy_llvm_load(emitter, result, buffer, SY_RAW_REGION);
}
