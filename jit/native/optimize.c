/*
 * Chooses LLVM's passes by what the code holds, and runs those of jit/passes among them.
 *
 * The emitter has inlined and built SSA form already, so there are no passes
 * across functions, and straight-line code needs none at all.
 */
#include "jit/emit/emitter.h"
#include "jit/native/native.h"
#include "jit/passes/passes.h"

#include <llvm-c/Transforms/PassBuilder.h>

/* Past these, LLVM's optimizations take far more than linear time. */
enum { BLOCK_LIMIT = 10000, BLOCK_LENGTH_LIMIT = 8000 };

#define TIDY "instcombine<no-verify-fixpoint>,simplifycfg"
#define SCALAR_PASSES                                                                              \
    "simplifycfg,early-cse<memssa>,jump-threading," TIDY ",jump-threading,correlated-propagation,"

static const char branching_passes[] = "function(" SCALAR_PASSES "gvn,dse," TIDY ")";

/* Each check that moves out of a loop lets the loads behind it follow, and then their checks. */
#define HOIST "loop-mssa(licm<allowspeculation>,simple-loop-unswitch<nontrivial>),"

/* `irce` splits off the turns in which no bounds check can fail, and those are then vectorized. */
// clang-format off
static const char loop_passes[] =
    "function(" SCALAR_PASSES "sccp,simplifycfg,"
    "loop-mssa(loop-instsimplify,loop-simplifycfg,licm<no-allowspeculation>,loop-rotate,"
    "licm<allowspeculation>,simple-loop-unswitch<nontrivial>),"
    "gvn," HOIST "constraint-elimination," TIDY ",irce," TIDY ","
    "loop(loop-idiom,indvars,loop-deletion,loop-unroll-full),"
    "sroa,gvn,sccp,instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,adce,dse,"
    "loop-mssa(licm<allowspeculation>)," TIDY ",loop(loop-rotate),loop-vectorize)";
// clang-format on

static const char passes_after_vectorizing[] =
    "function(loop-load-elim,instcombine<no-verify-fixpoint>,"
    "simplifycfg<forward-switch-cond;switch-to-lookup;no-keep-loops;hoist-common-insts;"
    "sink-common-insts>,slp-vectorizer,vector-combine,instcombine<no-verify-fixpoint>,"
    "loop-unroll<O2>,instcombine<no-verify-fixpoint>,loop-mssa(licm<allowspeculation>),"
    "div-rem-pairs,simplifycfg)";

/* Straight code whose time goes to dynamic calls and natives gains nothing, until it is hot. */
static bool deserves_optimizing(const sy_compilation *version, int level) {
    if (level != 2) return level > 2;
    return !version->sites || version->has_loop || version->compiled->generation > 0 ||
           version->compiled->inference->is_recursive;
}

static bool is_moderate(LLVMValueRef function) {
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block;
         block = LLVMGetNextBasicBlock(block)) {
        uint32_t length = 0;
        for (LLVMValueRef at = LLVMGetFirstInstruction(block); at; at = LLVMGetNextInstruction(at))
            if (++length > BLOCK_LENGTH_LIMIT) return false;
    }
    return LLVMCountBasicBlocks(function) <= BLOCK_LIMIT;
}

bool sy_choose_effort(LLVMModuleRef module, sy_unit *unit, int level) {
    bool optimizes = false;
    for (sy_compilation *version = unit->versions; version; version = version->next_in_unit) {
        LLVMValueRef function = LLVMGetNamedFunction(module, version->symbol);
        version->is_optimized = deserves_optimizing(version, level) && is_moderate(function);
        /* An entry that only passes its arguments on is no reason to start the optimizer. */
        bool is_wrapper = version->abi == SY_ABI_ENTRY && version->next_in_unit &&
                          version->next_in_unit->compiled == version->compiled;
        optimizes = optimizes || (version->is_optimized && !is_wrapper);
        if (version->is_optimized) continue;
        sy_llvm_attribute(function, SY_FUNCTION_INDEX, "noinline", 0);
        sy_llvm_attribute(function, SY_FUNCTION_INDEX, "optnone", 0);
    }
    return optimizes;
}

LLVMErrorRef sy_optimize(LLVMModuleRef module, LLVMTargetMachineRef machine, const sy_unit *unit) {
    const char *passes = NULL;
    for (const sy_compilation *version = unit->versions; version; version = version->next_in_unit) {
        if (!version->is_optimized) continue;
        if (version->has_loop) passes = loop_passes;
        /* Every function has a prologue and a first block. */
        if (!passes && LLVMCountBasicBlocks(LLVMGetNamedFunction(module, version->symbol)) > 2)
            passes = branching_passes;
    }
    if (!passes) return NULL;
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(module, passes, machine, options);
    if (!error && passes == loop_passes) {
        sy_admit_identical_arrays(module);
        error = LLVMRunPasses(module, passes_after_vectorizing, machine, options);
    }
    LLVMDisposePassBuilderOptions(options);
    return error;
}

bool sy_finish_function(sy_thread *thread, LLVMValueRef function, const sy_compilation *version) {
    LLVMModuleRef module = LLVMGetGlobalParent(function);
    LLVMContextRef context = LLVMGetModuleContext(module);
    sy_editor work = {thread, function, module, context, LLVMCreateBuilderInContext(context)};
    /* Code that is not optimized computes no address but those of elements. */
    bool ok = (!version->is_optimized || sy_keep_arrays_alive(&work)) &&
              (!version->has_loop || sy_poll_loops(&work));
    if (ok && version->is_optimized) sy_inline_allocations(&work);
    ok = ok && sy_guard_large_frame(&work, version);
    LLVMDisposeBuilder(work.builder);
    return ok;
}
