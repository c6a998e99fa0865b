/*
 * The compiler's entry points. Each infers what is asked for and has build.c make it.
 * Whether a request is worth it is for policy.c to say.
 */
#include "jit/compiler.h"

#include "engine/heap/sanitizers.h"
#include "engine/heap/throw.h"
#include "engine/inspect/inferred.h"
#include "engine/object/world.h"
#include "jit/build.h"
#include "jit/inspect/inspection.h"
#include "jit/policy.h"

/* Better code for what is hot */

static void rebuild(sy_analysis *analysis, const sy_compilation *version) {
    bool is_settling = sy_policy_is_settling(analysis->thread);
    sy_request request = {version->compiled->inference, version->abi, version->lookup,
                          .tier = is_settling ? SY_TIER_FINAL : SY_TIER_HOT};
    if (is_settling || analysis->thread->engine->settings.is_eager)
        sy_build_now(analysis, &request);
    else
        sy_build_soon(analysis, &request);
}

static void promote(sy_analysis *analysis, void *data) {
    sy_compilation *version = data;
    if (!sy_build_await(analysis, version->compiled->inference) || version->is_superseded) return;
    sy_policy_note_promotion(analysis, version);
    if (!analysis->failed) rebuild(analysis, version);
}

static void improve(sy_analysis *analysis, void *data) {
    sy_compilation *version = data;
    if (!sy_build_await(analysis, version->compiled->inference) ||
        !sy_policy_learn(analysis, version))
        return;
    if (version->abi == SY_ABI_LOOP) {
        version->is_superseded = true;
        return;
    }
    version->compiled->generation++;
    analysis->thread->engine->counters.recompilations++;
    rebuild(analysis, version);
}

/* If this fails, the code goes on as it was. A cancellation is seen again at the next poll. */
static void attempt(sy_thread *thread, void (*work)(sy_analysis *, void *),
                    sy_compilation *version) {
    sy_quiet quiet = sy_quiet_begin(thread);
    sy_build_perform(thread, work, version);
    sy_quiet_end(thread, quiet);
}

/* One job at a time runs in the background, so the code that is sampled most gets there first. */
static bool may_start(sy_thread *thread) {
    return !thread->is_loading_prelude && (sy_build_tend(thread) || sy_policy_is_settling(thread));
}

static void *sample_quick_code(sy_thread *thread, sy_compilation *version) {
    bool is_due = sy_policy_count_ticks(thread, version, sy_build_has_threads(thread));
    if (may_start(thread) && is_due) attempt(thread, promote, version);
    if (version->is_superseded && sy_policy_is_settling(thread)) thread->tick_countdown = 0;
    return version->successor;
}

void sy_compiler_site_sampled(sy_thread *thread, sy_call_site *site) {
    sy_owned_site *owned = site->owner;
    bool is_due = sy_policy_count_sample(thread, owned, sy_build_has_threads(thread));
    if (may_start(thread) && is_due) attempt(thread, improve, owned->version);
}

/* Methods */

typedef struct {
    sy_lookup *lookup;
    sy_tier tier;
    sy_specialization *made;
} specializing;

static bool is_done(const sy_thread *thread, specializing *task) {
    task->made = sy_build_specialization_of(thread, task->lookup);
    return task->made && (task->tier == SY_TIER_QUICK || !task->made->is_quick);
}

static void specialize(sy_analysis *analysis, void *data) {
    specializing *task = data;
    if (is_done(analysis->thread, task) || !sy_policy_may_specialize(task->lookup->matches->method))
        return;
    sy_inference *inference = sy_infer_lookup(analysis, task->lookup);
    if (!inference || !sy_build_await(analysis, inference) || is_done(analysis->thread, task))
        return;
    const sy_compilation *version =
        sy_build_now(analysis, &(sy_request){inference, SY_ABI_ENTRY, task->lookup,
                                             .tier = task->tier, .sampler = sample_quick_code});
    if (version) task->made = version->specialization;
}

bool sy_compiler_specialize(sy_thread *thread, sy_lookup *lookup, sy_tier tier,
                            sy_specialization **made) {
    specializing task = {lookup, tier, NULL};
    bool ok = sy_build_perform(thread, specialize, &task);
    *made = ok ? task.made : NULL;
    return ok;
}

/* Loops */

typedef struct {
    const sy_code *code;
    const sy_any *registers;
    uint32_t head;
    const sy_compilation *left; /* the quick version that the frame has just been sent out of */
    sy_compilation *version;
} resuming;

static void compile_loop(sy_analysis *analysis, void *data) {
    resuming *task = data;
    sy_inference *inference = sy_infer_loop(analysis, task->code, task->head, task->registers,
                                            task->left ? task->left->compiled->inference : NULL);
    if (!inference) return;
    task->version = inference->compiled ? inference->compiled->versions : NULL;
    if (!task->version || task->version->is_superseded) {
        sy_tier tier = sy_policy_loop_tier(analysis, inference, task->left != NULL,
                                           sy_build_has_threads(analysis->thread));
        task->version =
            analysis->failed
                ? NULL
                : sy_build_now(analysis, &(sy_request){inference, SY_ABI_LOOP, .tier = tier,
                                                       .sampler = sample_quick_code});
    }
    if (!inference->is_kept) sy_validity_end(analysis->thread, &inference->validity, 0);
}

/* Whether quick code has paused at one of its own loops, so that its successor may take over. */
static bool was_sent_out(const sy_thread *thread, const sy_compilation *version,
                         uint32_t statement) {
    const sy_inference *loop = version->compiled->inference;
    uint32_t index = loop->flow->block_of[statement];
    const sy_block *block = &loop->flow->blocks[index];
    bool is_outdated =
        loop->code->flags & SY_CODE_TOP_LEVEL && thread->world != sy_world_newest(thread);
    return version->unit->tier == SY_TIER_QUICK && version->is_superseded && !is_outdated &&
           block->first == statement && block->loop_end && loop->first_block <= index &&
           index < loop->end_block;
}

sy_resume_outcome sy_compiler_resume(sy_thread *thread, const sy_code *code, sy_any *registers,
                                     uint32_t *statement, sy_any *result) {
    for (const sy_compilation *left = NULL;;) {
        resuming task = {code, registers, *statement, left, NULL};
        *result = SY_NO_VALUE;
        if (!sy_build_perform(thread, compile_loop, &task)) return SY_RESUME_FINISHED;
        /* The collector must see the version for as long as its code runs. */
        sy_compilation *volatile running = task.version;
        if (!running) return SY_RESUME_DECLINED;
        sy_loop_exit exit = {*statement, false};
        *result = ((sy_loop_function *)(uintptr_t)running->address)(thread, registers, &exit);
        *statement = exit.statement;
        left = running;
        if (!exit.is_paused) return SY_RESUME_FINISHED;
        if (!was_sent_out(thread, left, exit.statement)) return SY_RESUME_PAUSED;
    }
}

/* C functions */

typedef struct {
    sy_c_function *function;
    sy_abi abi;
    sy_compilation *version;
} exposing;

/* Readers keep the old list, so the bodies that stay are copied. */
static bool add_body(sy_thread *thread, sy_c_function *function, sy_c_body first) {
    sy_c_body *bodies = sy_heap_allocate(thread, SY_C_BODY_LIMIT * sizeof *bodies);
    if (!bodies) return false;
    bodies[0] = first;
    const sy_c_body *old = function->bodies;
    for (uint32_t i = 1; old && i < SY_C_BODY_LIMIT; i++, old = old->next) {
        bodies[i] = *old;
        bodies[i].next = NULL;
        bodies[i - 1].next = &bodies[i];
    }
    atomic_store_explicit(&function->bodies, bodies, memory_order_release);
    return true;
}

static sy_compilation *compiled_body(const sy_c_function *function, const sy_specialization *of) {
    sy_compilation *version = of ? of->compiled->versions : NULL;
    while (version && !(version->abi == SY_ABI_C_BODY && version->c_function == function &&
                        version->specialization == of))
        version = version->older;
    return version;
}

static sy_c_body describe_body(const sy_thread *thread, const sy_compilation *version) {
    const sy_type *wanted = version->c_function->result;
    bool is_as_wanted =
        wanted == thread->known->nothing || wanted == version->compiled->inference->result.type;
    return (sy_c_body){&version->specialization->validity, version->address,
                       version->unit->may_be_guest && is_as_wanted && !SY_THREAD_SANITIZER,
                       version->unit, NULL};
}

static void expose(sy_analysis *analysis, void *data) {
    exposing *task = data;
    sy_thread *thread = analysis->thread;
    sy_c_function *function = task->function;
    specializing method = {sy_lookup_signature(thread, function->signature), SY_TIER_FINAL, NULL};
    analysis->failed = !method.lookup;
    if (method.lookup && method.lookup->match_count > 0 && thread->engine->settings.jit_level > 0)
        specialize(analysis, &method);
    sy_inference *inference = method.made ? method.made->compiled->inference : NULL;
    if (analysis->failed || (inference && !sy_build_await(analysis, inference))) return;
    if (task->abi == SY_ABI_C || (inference && !compiled_body(function, method.made)))
        task->version = sy_build_now(analysis, &(sy_request){inference, task->abi, NULL, function,
                                                             method.made, SY_TIER_FINAL, NULL});
    if (analysis->failed || thread->must_cancel || sy_c_body_in(function, thread->world)) return;
    const sy_compilation *body = compiled_body(function, method.made);
    analysis->failed = !add_body(thread, function,
                                 body ? describe_body(thread, body)
                                      : (sy_c_body){.validity = &method.lookup->validity});
}

void *sy_compiler_c_function(sy_thread *thread, sy_c_function *function) {
    exposing task = {function, SY_ABI_C, NULL};
    if (!sy_build_perform(thread, expose, &task)) return NULL;
    if (!task.version && function->bodies) sy_throw_out_of_memory(thread);
    if (!task.version && !function->bodies)
        sy_throw_message(thread, "ErrorException", "the compiler is in use");
    function->compiled = task.version;
    return task.version ? task.version->address : NULL;
}

bool sy_compiler_c_body(sy_thread *thread, sy_c_function *function) {
    return sy_build_perform(thread, expose, &(exposing){function, SY_ABI_C_BODY, NULL});
}

/* Inference alone */

typedef struct {
    const sy_type *signature, *result;
} asking;

static void find_return_type(sy_analysis *analysis, void *data) {
    asking *task = data;
    sy_step step;
    sy_infer_signature(analysis, task->signature, &step);
    task->result = step.result.type;
}

const sy_type *sy_compiler_return_type(sy_thread *thread, const sy_type *signature) {
    asking task = {signature, thread->known->any};
    return sy_build_perform(thread, find_return_type, &task) ? task.result : NULL;
}

bool sy_compiler_infer_method(sy_thread *thread, sy_inferred *question) {
    question->result = thread->known->any;
    return sy_build_perform(thread, sy_inspect_method, question);
}
