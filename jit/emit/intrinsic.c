/*
 * Emits the intrinsics, as engine/object/intrinsic.h defines them.
 *
 * Must preserve:
 *  - Each gives the interpreter's bits, unless annotation.c relaxes it.
 *  - No operand makes LLVM poison: shifts are bounded and conversions frozen.
 */
#include "jit/emit/emitter.h"

#include <stdio.h>

/* How LLVM says an intrinsic: as an instruction, a comparison, or a function of its own. */
typedef struct {
    LLVMOpcode opcode;
    int predicate;
    const char *function;
} spelling;

#define AS(name) [SY_BUILTIN_##name]

static const spelling spellings[SY_BUILTIN_NATIVE] = {
    AS(ADD) = {.opcode = LLVMAdd},
    AS(SUBTRACT) = {.opcode = LLVMSub},
    AS(MULTIPLY) = {.opcode = LLVMMul},
    AS(DIVIDE_SIGNED) = {.opcode = LLVMSDiv},
    AS(DIVIDE_UNSIGNED) = {.opcode = LLVMUDiv},
    AS(REMAINDER_SIGNED) = {.opcode = LLVMSRem},
    AS(REMAINDER_UNSIGNED) = {.opcode = LLVMURem},
    AS(AND) = {.opcode = LLVMAnd},
    AS(OR) = {.opcode = LLVMOr},
    AS(XOR) = {.opcode = LLVMXor},
    AS(COUNT_ONES) = {.function = "llvm.ctpop"},
    AS(LEADING_ZEROS) = {.function = "llvm.ctlz"},
    AS(TRAILING_ZEROS) = {.function = "llvm.cttz"},
    AS(SWAP_BYTES) = {.function = "llvm.bswap"},
    AS(EQUAL) = {.predicate = LLVMIntEQ},
    AS(LESS_SIGNED) = {.predicate = LLVMIntSLT},
    AS(LESS_UNSIGNED) = {.predicate = LLVMIntULT},
    AS(AT_MOST_SIGNED) = {.predicate = LLVMIntSLE},
    AS(AT_MOST_UNSIGNED) = {.predicate = LLVMIntULE},
    AS(ADD_OVERFLOWS_SIGNED) = {.function = "llvm.sadd.with.overflow"},
    AS(ADD_OVERFLOWS_UNSIGNED) = {.function = "llvm.uadd.with.overflow"},
    AS(SUBTRACT_OVERFLOWS_SIGNED) = {.function = "llvm.ssub.with.overflow"},
    AS(SUBTRACT_OVERFLOWS_UNSIGNED) = {.function = "llvm.usub.with.overflow"},
    AS(MULTIPLY_OVERFLOWS_SIGNED) = {.function = "llvm.smul.with.overflow"},
    AS(MULTIPLY_OVERFLOWS_UNSIGNED) = {.function = "llvm.umul.with.overflow"},
    AS(SHIFT_LEFT) = {.opcode = LLVMShl},
    AS(SHIFT_RIGHT_SIGNED) = {.opcode = LLVMAShr},
    AS(SHIFT_RIGHT_UNSIGNED) = {.opcode = LLVMLShr},
    AS(FLOAT_ADD) = {.opcode = LLVMFAdd},
    AS(FLOAT_SUBTRACT) = {.opcode = LLVMFSub},
    AS(FLOAT_MULTIPLY) = {.opcode = LLVMFMul},
    AS(FLOAT_DIVIDE) = {.opcode = LLVMFDiv},
    AS(FLOAT_ABS) = {.function = "llvm.fabs"},
    AS(FLOAT_COPYSIGN) = {.function = "llvm.copysign"},
    AS(FLOAT_SQRT) = {.function = "llvm.sqrt"},
    AS(FLOAT_FLOOR) = {.function = "llvm.floor"},
    AS(FLOAT_CEIL) = {.function = "llvm.ceil"},
    AS(FLOAT_TRUNC) = {.function = "llvm.trunc"},
    AS(FLOAT_ROUND_EVEN) = {.function = "llvm.roundeven"},
    AS(FLOAT_FMA) = {.function = "llvm.fma"},
    AS(FLOAT_EQUAL) = {.predicate = LLVMRealOEQ},
    AS(FLOAT_LESS) = {.predicate = LLVMRealOLT},
    AS(FLOAT_AT_MOST) = {.predicate = LLVMRealOLE},
    AS(SIGNED_TO_FLOAT) = {.opcode = LLVMSIToFP},
    AS(UNSIGNED_TO_FLOAT) = {.opcode = LLVMUIToFP},
    AS(FLOAT_TO_SIGNED) = {.opcode = LLVMFPToSI},
    AS(FLOAT_TO_UNSIGNED) = {.opcode = LLVMFPToUI},
#define X(constant, name, shape, count) AS(constant) = {.function = #name},
    SY_LIBM_INTRINSICS(X)
#undef X
};

static LLVMValueRef emit_integer(sy_emitter *emitter, sy_builtin_id id, LLVMValueRef *operands,
                                 uint32_t count) {
    LLVMBuilderRef builder = emitter->builder;
    const spelling *how = &spellings[id];
    bool is_logical = id == SY_BUILTIN_AND || id == SY_BUILTIN_OR || id == SY_BUILTIN_XOR ||
                      id == SY_BUILTIN_NOT || id == SY_BUILTIN_EQUAL;
    for (uint32_t i = 0; i < count; i++)
        if (!is_logical || LLVMTypeOf(operands[i]) != emitter->boolean)
            operands[i] = sy_llvm_bits(emitter, operands[i]);
    LLVMTypeRef type = LLVMTypeOf(operands[0]);
    if (id == SY_BUILTIN_NOT) return LLVMBuildNot(builder, operands[0], "");
    if (how->opcode) return LLVMBuildBinOp(builder, how->opcode, operands[0], operands[1], "");
    if (how->predicate)
        return LLVMBuildICmp(builder, (LLVMIntPredicate)how->predicate, operands[0], operands[1],
                             "");
    if (id == SY_BUILTIN_SWAP_BYTES && type == emitter->byte) return operands[0];
    bool is_test = count == 2;
    if (id == SY_BUILTIN_LEADING_ZEROS || id == SY_BUILTIN_TRAILING_ZEROS)
        operands[count++] = sy_llvm_truth(emitter, false);
    LLVMValueRef result = sy_llvm_named_intrinsic(emitter, how->function, type, operands, count);
    return is_test ? LLVMBuildExtractValue(builder, result, 1, "") : result;
}

static LLVMValueRef emit_shift(sy_emitter *emitter, sy_builtin_id id,
                               LLVMValueRef const *operands) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef value = sy_llvm_bits(emitter, operands[0]);
    LLVMTypeRef type = LLVMTypeOf(value);
    unsigned width = LLVMGetIntTypeWidth(type);
    LLVMValueRef fits =
        LLVMBuildICmp(builder, LLVMIntULT, operands[1], sy_llvm_word(emitter, width), "");
    LLVMValueRef count = LLVMBuildIntCast2(builder, operands[1], type, false, "");
    LLVMValueRef beyond =
        id == SY_BUILTIN_SHIFT_RIGHT_SIGNED
            ? LLVMBuildAShr(builder, value, LLVMConstInt(type, width - 1, false), "")
            : LLVMConstNull(type);
    return LLVMBuildSelect(
        builder, fits, LLVMBuildBinOp(builder, spellings[id].opcode, value, count, ""), beyond, "");
}

static LLVMValueRef emit_float(sy_emitter *emitter, sy_builtin_id id, LLVMValueRef *operands,
                               uint32_t count) {
    LLVMBuilderRef builder = emitter->builder;
    const spelling *how = &spellings[id];
    if (id == SY_BUILTIN_FLOAT_NEGATE) return LLVMBuildFNeg(builder, operands[0], "");
    if (how->predicate)
        return LLVMBuildFCmp(builder, (LLVMRealPredicate)how->predicate, operands[0], operands[1],
                             "");
    return sy_annotate_float(
        emitter, how->opcode ? LLVMBuildBinOp(builder, how->opcode, operands[0], operands[1], "")
                             : sy_llvm_named_intrinsic(emitter, how->function,
                                                       LLVMTypeOf(operands[0]), operands, count));
}

static LLVMValueRef declare_libm(sy_emitter *emitter, const char *name, LLVMTypeRef real,
                                 uint32_t count) {
    LLVMValueRef function = LLVMGetNamedFunction(emitter->module, name);
    if (function) return function;
    function = LLVMAddFunction(emitter->module, name,
                               LLVMFunctionType(real, (LLVMTypeRef[]){real, real}, count, false));
    const char *const attributes[] = {"nounwind", "willreturn", "memory"};
    for (size_t i = 0; i < sizeof attributes / sizeof *attributes; i++)
        sy_llvm_attribute(function, SY_FUNCTION_INDEX, attributes[i], 0);
    return function;
}

static LLVMValueRef emit_libm(sy_emitter *emitter, sy_builtin_id id, LLVMValueRef *operands,
                              uint32_t count) {
    LLVMTypeRef real = LLVMTypeOf(operands[0]);
    const sy_vector_routine *routine =
        emitter->frame->flags & SY_FRAME_LOOSE && real == emitter->real
            ? sy_vector_routine_of(spellings[id].function)
            : NULL;
    char name[32];
    (void)snprintf(name, sizeof name, "%s%s", routine ? routine->alias : spellings[id].function,
                   real == emitter->real ? "" : "f");
    LLVMValueRef function = declare_libm(emitter, name, real, count);
    LLVMValueRef call = LLVMBuildCall2(emitter->builder, LLVMGlobalGetValueType(function), function,
                                       operands, count, "");
    if (routine) {
        LLVMValueRef variant =
            declare_libm(emitter, routine->variant, LLVMVectorType(real, SY_ROUTINE_LANES), count);
        sy_llvm_vector_variants(call, &variant, 1);
    } else {
        /* This keeps LLVM from rewriting a call into one that rounds differently. */
        sy_llvm_attribute(function, SY_FUNCTION_INDEX, "nobuiltin", 0);
    }
    return call;
}

static LLVMValueRef emit_conversion(sy_emitter *emitter, sy_builtin_id id, LLVMValueRef value,
                                    const sy_type *result) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMTypeRef lane = sy_lane_type(emitter, result);
    LLVMTypeRef bits =
        LLVMIntTypeInContext(emitter->context, result->data.family->primitive_size * 8);
    switch (id) {
    case SY_BUILTIN_FLOAT_RESIZE: return LLVMBuildFPCast(builder, value, lane, "");
    case SY_BUILTIN_SIGNED_TO_FLOAT:
    case SY_BUILTIN_UNSIGNED_TO_FLOAT:
        return LLVMBuildCast(builder, spellings[id].opcode, sy_llvm_bits(emitter, value), lane, "");
    case SY_BUILTIN_FLOAT_TO_SIGNED:
    case SY_BUILTIN_FLOAT_TO_UNSIGNED:
        return LLVMBuildFreeze(builder,
                               LLVMBuildCast(builder, spellings[id].opcode, value, bits, ""), "");
    default:
        return LLVMBuildIntCast2(builder, sy_llvm_bits(emitter, value), bits,
                                 id == SY_BUILTIN_RESIZE_SIGNED, "");
    }
}

sy_held sy_llvm_intrinsic(sy_emitter *emitter, sy_builtin_id id, const sy_held *arguments,
                          uint32_t count, const sy_type *result) {
    LLVMValueRef operands[3] = {0}, value = NULL;
    for (uint32_t i = 0; i < count; i++)
        operands[i] = sy_llvm_scalar(emitter, &arguments[i]);
    switch (sy_intrinsic_shape(id)) {
    case SY_SHAPE_INTEGER:
    case SY_SHAPE_INTEGER_TEST: value = emit_integer(emitter, id, operands, count); break;
    case SY_SHAPE_SHIFT: value = emit_shift(emitter, id, operands); break;
    case SY_SHAPE_FLOAT:
    case SY_SHAPE_FLOAT_TEST: value = emit_float(emitter, id, operands, count); break;
    case SY_SHAPE_CONVERT: value = emit_conversion(emitter, id, operands[1], result); break;
    case SY_SHAPE_LIBM: value = emit_libm(emitter, id, operands, count); break;
    }
    LLVMTypeRef lane = sy_lane_type(emitter, result);
    if (LLVMTypeOf(value) != lane) value = sy_llvm_from_bits(emitter, value, lane);
    return sy_hold_scalar(emitter, result, value);
}
