/* A loop around an innermost one, as nests.c describes it for jam.c. */
#ifndef SY_JIT_PASSES_NESTS_H
#define SY_JIT_PASSES_NESTS_H

#include "jit/passes/loops.h"

enum { SY_NEST_FOOTPRINTS = 16 };

/* Loads or stores at constant distances from one address. */
typedef struct {
    LLVMValueRef access; /* the first of them */
    sy_address address;  /* its own, which is the footprint's *base* */
    int64_t low, high;   /* the bytes that they touch, from the base */
    bool is_inner, is_written;
    sy_progression bases;     /* in the inner loop; without a first value if it is none */
    LLVMValueRef least, most; /* of the bases in one turn of the outer loop, or NULL */
} sy_footprint;

typedef struct {
    sy_loop inner;
    sy_loop outer; /* only the blocks of a usual turn, those of `inner` among them */
    unsigned inner_start, inner_end; /* among the instructions of `outer`, as these three are */
    bool is_late[SY_LOOP_LENGTH];    /* it cannot be computed ahead of the inner loop's work */
    bool varies[SY_LOOP_LENGTH];     /* between turns of the outer loop */
    sy_footprint *footprint_of[SY_LOOP_LENGTH];
    sy_footprint footprints[SY_NEST_FOOTPRINTS];
    unsigned footprint_count;
    bool stores;                /* the inner loop does */
    LLVMValueRef is_worthwhile; /* the inner loop is long, and its footprints are right */
} sy_nest;

/*
 * Whether turns of the loop around `nest->inner` may run side by side, if their footprints
 * lie apart, and would gain by it. May leave unused arithmetic ahead of the inner loop.
 */
bool sy_describe_nest(const sy_editor *work, sy_nest *nest);
bool sy_nest_varies(const sy_nest *nest, LLVMValueRef value);
/* The block that follows one of the outer loop's in a usual turn. */
LLVMBasicBlockRef sy_nest_onward(const sy_nest *nest, LLVMBasicBlockRef block);

#endif
