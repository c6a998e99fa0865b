/*
 * The compiler's own passes over LLVM's IR, one to a file. jit/native runs them.
 *
 * Each leaves valid IR. Those that give a bool give false when memory ran out.
 */
#ifndef SY_JIT_PASSES_PASSES_H
#define SY_JIT_PASSES_PASSES_H

#include "jit/emit/compiled.h"

#include <llvm-c/Core.h>

/* A function that is being changed. A pass may leave the builder anywhere. */
typedef struct {
    sy_thread *thread;
    LLVMValueRef function;
    LLVMModuleRef module;
    LLVMContextRef context;
    LLVMBuilderRef builder;
} sy_editor;

/*
 * Moves what precedes `instruction` into a new, open block, which takes over the
 * predecessors. The old block keeps its successors, so their phis stay right.
 */
LLVMBasicBlockRef sy_split_before(const sy_editor *work, LLVMValueRef instruction);
LLVMValueRef sy_byte_offset(const sy_editor *work, LLVMValueRef address, uint64_t offset);

/* Straight after LLVM's loop vectorizer. */
void sy_admit_identical_arrays(LLVMModuleRef module);

/* After all optimization, in this order. */
bool sy_keep_arrays_alive(const sy_editor *work);
bool sy_poll_loops(const sy_editor *work);
void sy_inline_allocations(const sy_editor *work);
bool sy_guard_large_frame(const sy_editor *work, const sy_compilation *version);

/*
 * Gives a block that the loop which `latch` closes cannot avoid for long: one
 * between strips if it is a vector loop, and otherwise `latch` itself.
 */
LLVMBasicBlockRef sy_cut_into_strips(const sy_editor *work, LLVMBasicBlockRef latch);

#endif
