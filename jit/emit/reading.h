/* Reads LLVM's IR, for those who work on it after the emitter. */
#ifndef SY_JIT_READING_H
#define SY_JIT_READING_H

#include <llvm-c/Core.h>
#include <stdbool.h>

/* The intrinsic that, with a size of 0, says that an object must live while the function runs. */
#define SY_KEEPING_MARK "llvm.invariant.start"

/* The attribute that lists a call's vector variants. */
#define SY_VARIANTS_KEY "vector-function-abi-variant"

/* Bits of the attribute `allockind`. */
enum { SY_ALLOCATION = 1, SY_ALLOCATION_IS_ZEROED = 1 << 4 };

/* LLVM vectorized the loop, or it is the remainder of such a one. */
#define SY_LOOP_IS_VECTORIZED "llvm.loop.isvectorized"
/* It runs only where a faster copy may not, and LLVM is to leave it as it is. */
#define SY_LOOP_IS_FALLBACK "llvm.loop.disable_nonforced"
/* It ends soon, and must not be cancelled midway. */
#define SY_LOOP_IS_INDIVISIBLE "switchyard.loop.indivisible"

/* A function's instructions, block after block. NULL past the last. */
LLVMValueRef sy_first_instruction(LLVMValueRef function);
LLVMValueRef sy_next_instruction(LLVMValueRef instruction);

unsigned sy_metadata_kind(LLVMValueRef instruction, const char *name);
/* Whether a branch closes a loop with one of the properties above. */
bool sy_loop_is_marked(LLVMValueRef back_edge, const char *property);
/* False if two loads or stores are in regions apart. */
bool sy_accesses_may_overlap(LLVMValueRef one, LLVMValueRef other);
/* Whether a call is marked as one that hardly ever runs. */
bool sy_call_is_cold(LLVMValueRef call);
/* The call's own, or else its callee's; or NULL. */
LLVMAttributeRef sy_call_attribute(LLVMValueRef call, unsigned index, const char *name);
bool sy_call_has_variants(LLVMValueRef call);
bool sy_call_touches_no_memory(LLVMValueRef call);
bool sy_call_is_to(LLVMValueRef call, const char *name);

#endif
