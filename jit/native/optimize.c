/*
 * Chooses LLVM's passes by what the code holds, and runs those of jit/passes among them.
 *
 * The emitter has inlined and built SSA form already, so there are no passes
 * across functions, and straight-line code needs none at all.
 */
#include "jit/emit/emitter.h"
#include "jit/native/job.h"
#include "jit/native/quick_selection.h"
#include "jit/passes/passes.h"

#include <llvm-c/Transforms/PassBuilder.h>

/* What a function may move from the heap to its frame. A C function's frame has no guard. */
enum { STACK_ROOM = 96 * 1024, C_STACK_ROOM = 8 * 1024 };

/* Past these, LLVM's optimizations take far more than linear time. */
enum { BLOCK_LIMIT = 10000, BLOCK_LENGTH_LIMIT = 8000 };

#define TIDY "instcombine<no-verify-fixpoint>,simplifycfg"
#define SCALAR_PASSES                                                                              \
    "simplifycfg,early-cse<memssa>,jump-threading," TIDY ",jump-threading,correlated-propagation,"

static const char branching_passes[] = "function(sroa," SCALAR_PASSES "sroa,gvn,memcpyopt,dse," TIDY
                                       ",slp-vectorizer,instcombine<no-verify-fixpoint>)";

/* Each check that moves out of a loop lets the loads behind it follow, and then their checks. */
#define HOIST "loop-mssa(licm<allowspeculation>,simple-loop-unswitch<nontrivial>),"

static const char passes_before_loops[] = "function(sroa," SCALAR_PASSES "sroa,sccp)";

/*
 * Threading jumps once a loop is rotated takes the test of `iterate`'s union out of it. `early-cse`
 * drops the test for an empty range, which `instcombine` may have joined to the loop's count.
 */
// clang-format off
static const char hoisting_passes[] =
    "function(simplifycfg,"
    "loop-mssa(loop-instsimplify,loop-simplifycfg,licm<no-allowspeculation>,loop-rotate,"
    "licm<allowspeculation>,simple-loop-unswitch<nontrivial>),"
    "gvn<no-pre>,jump-threading," TIDY "," HOIST "constraint-elimination," TIDY ",early-cse,loop-simplify,lcssa)";

static const char loop_passes[] =
    "function(" TIDY ",loop(loop-idiom,indvars,loop-deletion,loop-unroll-full),"
    "sroa,gvn,sccp,instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,adce,memcpyopt,dse,"
    "loop-mssa(licm<allowspeculation>)," TIDY ",early-cse,loop(loop-rotate))";
// clang-format on

/* Unrolling in part gains too little for its code, and would split an indivisible loop. */
static const char passes_after_vectorizing[] =
    "function(sroa,loop-load-elim,instcombine<no-verify-fixpoint>,"
    "simplifycfg<forward-switch-cond;switch-to-lookup;no-keep-loops;hoist-common-insts;"
    "sink-common-insts>,slp-vectorizer,vector-combine,instcombine<no-verify-fixpoint>,"
    "loop-unroll<O2;no-runtime;no-partial>,instcombine<no-verify-fixpoint>,loop-mssa(licm<"
    "allowspeculation>),"
    "div-rem-pairs,simplifycfg)";

/* Straight code whose time goes to dynamic calls and natives gains nothing, until it is hot. */
static bool deserves_optimizing(const sy_compilation *version, int level) {
    if (level != 2) return level > 2;
    if (version->unit->tier != SY_TIER_FINAL) return version->unit->tier == SY_TIER_HOT;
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

void sy_job_choose_effort(sy_job *job, sy_unit *unit, int level) {
    sy_job_function *next = job->functions;
    for (sy_compilation *version = unit->versions; version; version = version->next_in_unit) {
        LLVMValueRef function = LLVMGetNamedFunction(job->module, version->symbol);
        version->is_optimized = deserves_optimizing(version, level) && is_moderate(function);
        uint64_t room = version->c_function ? C_STACK_ROOM : STACK_ROOM;
        *next++ = (sy_job_function){function, version->has_loop, version->is_optimized,
                                    version->abi, unit->tier == SY_TIER_QUICK ? 0 : room};
        /* An entry that only passes its arguments on is no reason to start the optimizer. */
        bool is_wrapper = version->abi == SY_ABI_ENTRY && version->next_in_unit &&
                          version->next_in_unit->compiled == version->compiled;
        job->optimizes = job->optimizes || (version->is_optimized && !is_wrapper);
        if (version->is_optimized) continue;
        sy_llvm_attribute(function, SY_FUNCTION_INDEX, "noinline", 0);
        sy_llvm_attribute(function, SY_FUNCTION_INDEX, "optnone", 0);
    }
}

static bool run_passes(sy_job *job, const char *passes) {
    if (*job->must_stop) return false;
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(job->module, passes, job->machine, options);
    LLVMDisposePassBuilderOptions(options);
    if (!error) return true;
    char *message = LLVMGetErrorMessage(error);
    sy_job_fail(job, message);
    LLVMDisposeErrorMessage(message);
    return false;
}

static bool lacks_memory(sy_job *job) {
    return sy_job_fail(job, "memory ran out");
}

/* The builder must not carry one function's source position into another. */
static void turn_to(sy_editor *work, const sy_job_function *function) {
    work->function = function->value;
    LLVMSetCurrentDebugLocation2(work->builder, NULL);
}

static bool is_c(sy_abi abi) {
    return abi == SY_ABI_C || abi == SY_ABI_C_BODY;
}

static bool move_to_stacks(sy_job *job, sy_editor *work, bool is_last) {
    for (uint32_t i = 0; i < job->function_count; i++) {
        turn_to(work, &job->functions[i]);
        sy_stack_terms terms = {job->functions[i].stack_room, !is_c(job->functions[i].abi),
                                is_last};
        if (!sy_move_to_stack(work, terms)) return lacks_memory(job);
    }
    return true;
}

static bool edit_loops(sy_job *job, sy_editor *work, bool (*pass)(const sy_editor *)) {
    for (uint32_t i = 0; i < job->function_count; i++) {
        turn_to(work, &job->functions[i]);
        if (job->functions[i].is_optimized && job->functions[i].has_loop && !pass(work))
            return lacks_memory(job);
    }
    return true;
}

static bool vectorize(sy_job *job, sy_editor *work) {
    sy_checked_loop *checked = NULL;
    sy_recurrence *recurrences = NULL;
    bool ok = edit_loops(job, work, sy_replace_lagging_phis) && edit_loops(job, work, sy_jam_nests);
    for (uint32_t i = 0; ok && i < job->function_count; i++) {
        turn_to(work, &job->functions[i]);
        ok = !job->functions[i].is_optimized || sy_hide_checks(work, &checked) || lacks_memory(job);
    }
    ok = ok && run_passes(job, "function(loop-simplify,lcssa)");
    for (uint32_t i = 0; ok && i < job->function_count; i++) {
        turn_to(work, &job->functions[i]);
        ok = !job->functions[i].is_optimized || sy_hide_recurrences(work, &recurrences) ||
             lacks_memory(job);
    }
    ok = ok && run_passes(job, "function(loop-vectorize)");
    sy_restore_recurrences(work, recurrences);
    sy_restore_checks(work, checked);
    sy_admit_identical_arrays(job->module);
    return ok && edit_loops(job, work, sy_follow_type_states) &&
           run_passes(job, passes_after_vectorizing);
}

static bool prepare_loops(sy_job *job, sy_editor *work) {
    return run_passes(job, passes_before_loops) && move_to_stacks(job, work, false) &&
           edit_loops(job, work, sy_drop_twin_phis) && edit_loops(job, work, sy_empty_latches) &&
           run_passes(job, hoisting_passes) && edit_loops(job, work, sy_replace_lagging_phis) &&
           edit_loops(job, work, sy_foresee_bounds);
}

static bool optimize(sy_job *job, sy_editor *work) {
    const char *passes = NULL;
    for (uint32_t i = 0; job->optimizes && i < job->function_count; i++) {
        const sy_job_function *function = &job->functions[i];
        if (!function->is_optimized) continue;
        if (function->has_loop) passes = loop_passes;
        /* Every function has a prologue and a first block. */
        if (!passes && LLVMCountBasicBlocks(function->value) > 2) passes = branching_passes;
    }
    if (!move_to_stacks(job, work, false)) return false;
    if (!passes) return true;
    if (!sy_mark_pure_calls(work)) return lacks_memory(job);
    if (passes == loop_passes && !prepare_loops(job, work)) return false;
    /* Once an array's header is gone, it shows whether its elements escape. */
    return run_passes(job, passes) && run_passes(job, "cgscc(function-attrs)") &&
           move_to_stacks(job, work, true) && (passes != loop_passes || vectorize(job, work));
}

static bool edit(sy_job *job, bool (*change)(sy_job *, sy_editor *)) {
    LLVMContextRef context = LLVMGetModuleContext(job->module);
    struct sy_scratch *scratch = NULL;
    sy_editor work = {NULL, job->module, context, LLVMCreateBuilderInContext(context), &scratch};
    bool ok = change(job, &work);
    sy_editor_free_scratch(&work);
    LLVMDisposeBuilder(work.builder);
    return ok;
}

bool sy_job_optimize(sy_job *job) {
    return edit(job, optimize);
}

static bool spare_registers(const sy_job *job, const sy_editor *work) {
    char *features = LLVMGetTargetMachineFeatureString(job->machine);
    bool ok = sy_spare_registers(
        work, job->may_be_guest ? SY_SUPPORT_ATTEND_AS_GUEST : SY_SUPPORT_ATTEND, features);
    LLVMDisposeMessage(features);
    return ok;
}

static bool finish_function(const sy_job *job, const sy_job_function *function,
                            const sy_editor *work) {
    sy_keep_marked_alive(work);
    if (function->is_optimized) sy_prefer_branches(work);
    /* Code that is not optimized computes no address but those of elements. */
    if ((function->is_optimized && !sy_keep_arrays_alive(work)) ||
        (function->has_loop && !sy_poll_loops(work)))
        return false;
    if (job->may_be_guest)
        sy_adapt_to_guests(work);
    else if (function->is_optimized)
        sy_inline_allocations(work);
    if (function->is_optimized && function->has_loop && !spare_registers(job, work)) return false;
    return is_c(function->abi) || sy_guard_large_frame(work);
}

static bool finish_functions(sy_job *job, sy_editor *work) {
    for (uint32_t i = 0; i < job->function_count; i++) {
        turn_to(work, &job->functions[i]);
        if (!finish_function(job, &job->functions[i], work)) return lacks_memory(job);
        if (!job->functions[i].is_optimized) sy_suit_quick_selection(work);
        sy_editor_free_scratch(work);
    }
    return true;
}

bool sy_job_finish_functions(sy_job *job) {
    /* The C function itself gives a guest nothing but a body to run. */
    for (uint32_t i = 0; job->may_be_guest && i < job->function_count; i++)
        job->may_be_guest = job->functions[i].abi == SY_ABI_C ||
                            sy_suits_a_guest(job->functions[i].value, job->functions[i].abi);
    return edit(job, finish_functions);
}
