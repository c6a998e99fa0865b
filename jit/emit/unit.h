/* What the rest of the compiler asks of the emitter. */
#ifndef SY_JIT_UNIT_H
#define SY_JIT_UNIT_H

#include "jit/emit/compiled.h"

#include <llvm-c/Core.h>

/* A function that is wanted. */
typedef struct {
    sy_inference *inference;
    sy_abi abi;
    sy_lookup *lookup;         /* for SY_ABI_ENTRY */
    sy_c_function *c_function; /* these two for a C function, where `inference` may be NULL, */
    sy_specialization *specialization; /* and for its body */
    sy_tier tier;
    sy_sampler *sampler; /* for quick code */
} sy_request;

/*
 * Fills `module` with the function, which becomes the unit's first version, and
 * with the callees that it needs. `serial` makes their symbols unique. NULL if
 * the analysis has failed.
 */
sy_unit *sy_llvm_unit(sy_analysis *analysis, LLVMModuleRef module, const sy_request *request,
                      uint64_t serial);

#endif
