/*
 * How C passes values, for calls of C functions and for functions that C calls.
 *
 * Each type is one that sy_foreign_takes(). A NULL type stands for a bare pointer, and a result of
 * Nothing for void.
 */
#ifndef SY_JIT_EMIT_C_ABI_H
#define SY_JIT_EMIT_C_ABI_H

#include "jit/emit/emitter.h"

typedef struct {
    const sy_type *type;
    bool is_aggregate;
    bool is_in_memory;   /* a copy on the stack, or a result through a hidden pointer */
    unsigned first;      /* of the LLVM parameters that hold it */
    unsigned part_count; /* of those */
    LLVMTypeRef parts[2];
} sy_c_value;

typedef struct sy_c_abi {
    LLVMTypeRef function;
    sy_c_value result;
    uint32_t count;
    sy_c_value parameters[];
} sy_c_abi;

/* `fixed` counts the parameters before the variadic ones, or is -1. */
const sy_c_abi *sy_c_abi_of(sy_emitter *emitter, const sy_type *result, const sy_type *const *types,
                            uint32_t count, int64_t fixed);
void sy_c_abi_annotate(sy_emitter *emitter, const sy_c_abi *abi, LLVMValueRef function_or_call);

/* Room on the stack for an aggregate. */
LLVMValueRef sy_c_buffer(sy_emitter *emitter, const sy_type *type);
/* Within a function of this ABI: a scalar parameter, or the address of an aggregate one. */
LLVMValueRef sy_c_receive(sy_emitter *emitter, const sy_c_value *parameter);
/* Returns the aggregate at `address`, which is the hidden pointer if there is one. */
void sy_c_return_aggregate(sy_emitter *emitter, const sy_c_abi *abi, LLVMValueRef address);

/* Calls C, which has failed if the thread then holds an exception. */
sy_held sy_llvm_c_call(sy_emitter *emitter, LLVMValueRef address, const sy_type *result,
                       const sy_held *arguments, uint32_t count, int64_t fixed);

#endif
