/*
 * Type inference: abstract interpretation of one piece of code for given inputs.
 *
 * A result says what each statement gives and how each call is to be made. It
 * is kept with the code and shared by all callers, and depends on every lookup,
 * binding and other result that it used. The emitter follows it to the letter.
 */
#ifndef SY_JIT_INFERENCE_H
#define SY_JIT_INFERENCE_H

#include "engine/object/builtin.h"
#include "jit/inference/effects.h"
#include "jit/inference/estimate.h"
#include "jit/inference/flow.h"

/* A register at some point. One that is surely unset has no value and may be unset. */
typedef struct {
    sy_estimate value;
    bool may_be_unset;
} sy_slot;

/* Why a call stayed dynamic. Columns: name, explanation shown to the user. */
#define SY_DYNAMIC_REASONS(X)                                                                      \
    X(NONE, "")                                                                                    \
    X(ABSTRACT_ARGUMENT, "an argument's type is not concrete")                                     \
    X(MANY_METHODS, "too many methods could apply")                                                \
    X(UNKNOWN_CALLEE, "the function is chosen at run time")                                        \
    X(UNKNOWN_LENGTH, "the number of arguments is known only at run time")                         \
    X(NO_METHOD, "no single method applies")                                                       \
    X(GROWING_TYPES, "the argument types grow with each recursion")                                \
    X(LARGE_CALLEE, "the method is too large to compile")                                          \
    X(ERROR_PATH, "it runs only on the way to an error")

typedef enum {
#define X(name, text) SY_DYNAMIC_##name,
    SY_DYNAMIC_REASONS(X)
#undef X
} sy_dynamic_reason;

/* One way for a call to go. */
typedef struct {
    const sy_type *const *guards; /* the types of the arguments, or NULL to take any */
    sy_lookup *lookup;            /* if it is exact */
    const sy_method *method;
    struct sy_inference *callee; /* NULL for a method written in C */
    sy_estimate result;
} sy_target;

typedef enum {
    SY_PLAN_PLAIN,    /* as the statement says */
    SY_PLAN_CONSTANT, /* nothing to do: the result is known */
    SY_PLAN_BUILTIN,  /* open-coded or called */
    SY_PLAN_TARGETS,  /* try the targets in turn, and otherwise call dynamically */
    SY_PLAN_GUESS     /* a global that is expected to keep the type of `result` */
} sy_plan;

/* What holds of a register if a Bool is true, and if it is false. */
typedef struct {
    int32_t subject;                   /* the index of an argument; in a frame, a register */
    const sy_type *if_true, *if_false; /* NULL if nothing is known */
} sy_condition;

/* The calls of `iterate` that spread something other than a tuple. The last gives `nothing`. */
typedef struct {
    const struct sy_step *calls; /* one more than `length`; NULL if the operand is not iterated */
    uint32_t length;
} sy_unrolling;

typedef struct sy_step {
    sy_estimate result;
    sy_plan plan;
    bool is_open_coded; /* a builtin whose operands have the types that its own code needs */
    bool is_invoke;     /* `arguments` are those of the call that `invoke` makes */
    bool others_return; /* a call that no target takes may do more than throw */
    sy_effects effects;
    sy_hints hints;
    uint32_t cost;
    sy_dynamic_reason reason; /* NONE if the targets cover every call */
    uint32_t argument_count, target_count;
    const sy_estimate *operands;  /* of a call with splats */
    const sy_unrolling *unrolled; /* one for each of those, if `arguments` are known */
    const sy_estimate *arguments; /* with splats spread out; NULL if that is not possible */
    union {
        const sy_target *targets;
        const sy_builtin *builtin;
        struct sy_binding *owner; /* of a global; NULL if that is not settled */
    };
} sy_step;

typedef struct {
    bool is_reached;
    bool may_return; /* otherwise every path from here throws or never ends */
    bool is_early;   /* it is cheap and has no effect, so running it twice does no harm */
    uint32_t changes;
    sy_slot *slots; /* one for each of the block's live registers */
} sy_state;

typedef enum {
    SY_INFERENCE_STALE,
    SY_INFERENCE_RUNNING,
    SY_INFERENCE_PROVISIONAL, /* it used the unfinished result of a caller */
    SY_INFERENCE_DONE
} sy_inference_status;

typedef struct sy_inference {
    sy_validity validity;
    const sy_code *code;
    sy_flow *flow;
    const sy_slot *inputs; /* for a loop alone, one for each register live at its head */
    uint32_t first_block, end_block;
    bool is_loop; /* covers one loop of an interpreted frame rather than the whole code */
    bool is_kept; /* such a loop serves later frames too; otherwise its user must end it */

    sy_estimate result;
    /* Both are NULL for the prelude's code once it is known to fold. */
    sy_state *states; /* on entry to each block */
    sy_step *steps;   /* for each statement of a reached block, up to one without a result */
    sy_effects effects;
    sy_hints hints;
    uint32_t cost, depth;
    bool has_loop; /* among its own blocks that can run, those that lead to an error too */
    bool is_recursive;
    bool returns_early; /* it can return without leaving its early blocks */

    struct sy_compiled *compiled;

    sy_inference_status status;
    bool is_consumed; /* somebody used `result` before it was done */
    uint32_t order, lowest, revisions;
    uint64_t hash;
    struct sy_inference *next_provisional;
} sy_inference;

/* Each gives NULL if the code is beyond the limits or the analysis has failed. */

/* `inputs` must stay unchanged. */
sy_inference *sy_infer_code(sy_analysis *analysis, sy_method *method, const sy_slot *inputs);
/* `left` is the loop that the frame has just left, having run nothing since; or NULL. */
sy_inference *sy_infer_loop(sy_analysis *analysis, const sy_code *code, uint32_t head,
                            const sy_any *registers, sy_inference *left);

/*
 * Plans a call. `condition`, which may be NULL, gets what a Bool result tells
 * about an argument.
 */
void sy_infer_call(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                   sy_step *step, sy_condition *condition);
/* A method's first variables for a call, with its static parameters left blank; or NULL. */
sy_slot *sy_bind_arguments(sy_analysis *analysis, const sy_code *code, const sy_estimate *arguments,
                           uint32_t count);
/* The method's static parameter `index`, if one argument of a call without keywords tells. */
const sy_type *sy_settled_static(sy_analysis *analysis, const sy_method *method, uint32_t index,
                                 const sy_estimate *arguments, uint32_t count);
/* Plans a call whose arguments have the types in a signature. */
void sy_infer_signature(sy_analysis *analysis, const sy_type *signature, sy_step *step);
/* Infers the match of an exact lookup. NULL for a method written in C too. */
sy_inference *sy_infer_lookup(sy_analysis *analysis, const sy_lookup *lookup);
/* Infers one method for the calls within a signature of fixed length, whichever method they run. */
sy_inference *sy_infer_method(sy_analysis *analysis, sy_method *method, const sy_type *signature);
/* Plans the run of one method on `inputs`. */
void sy_infer_entry(sy_analysis *analysis, sy_method *method, const sy_slot *inputs, sy_step *step);
/* Replaces the plan of a call of `invoke` if its method is known. */
void sy_infer_invoke(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                     sy_step *step);
/* `arguments` leave out the builtin itself, but a condition's subject counts it. */
/* foreign.c. Improves on the opaque call that `step` describes. */
void sy_infer_foreign(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                      sy_step *step);
/* builtin.c */
void sy_infer_builtin(sy_analysis *analysis, const sy_builtin *builtin,
                      const sy_estimate *arguments, uint32_t count, sy_step *step,
                      sy_condition *condition);
/* The owner of a global that has a value, if code may rely on what it declares; otherwise NULL. */
struct sy_binding *sy_infer_owner(sy_analysis *analysis, struct sy_binding *binding,
                                  bool for_reading);
void sy_plan_dynamic(sy_analysis *analysis, sy_step *step, sy_dynamic_reason reason);
/*
 * Narrows the result of a dynamic call whose `leading` arguments are followed by any number of
 * others. It looks only at `f(T, xs...)`, such as `T[xs...]`, where the type may settle it.
 */
void sy_infer_open_result(sy_analysis *analysis, const sy_estimate *leading, uint32_t count,
                          sy_step *step);

/* Whether a call to it is replaced by its body. */
bool sy_inference_is_inlined(const sy_inference *callee);
/* Whether a call to it needs no code at all. */
bool sy_inference_is_folded(const sy_inference *callee);
/* The index from 0 that a constant Symbol or Int names in a type, or -1. */
int32_t sy_named_field(sy_analysis *analysis, const sy_type *type, sy_any name);
/* Whether reading that field of a concrete type can find it unset. */
bool sy_field_may_be_unset(sy_analysis *analysis, const sy_type *type, uint32_t index);

sy_shape sy_intrinsic_shape(sy_builtin_id id);

/* The parts of sy_infer_code(), for frame.c and summary.c. */
typedef struct sy_inference_frame {
    sy_inference *inference;
    struct sy_inference_frame *caller;
    uint32_t depth, input_size;
    uint64_t input_weight; /* the size, with each integer counted by its magnitude */
    bool has_constants;
} sy_inference_frame;

/* Gathers the result, effects, hints and cost from the statements that can run. */
void sy_infer_summary(sy_analysis *analysis, sy_inference *inference);
/* One pass to a fixed point over the blocks, with the callees' results as they now stand. */
void sy_infer_blocks(sy_analysis *analysis, sy_inference *inference);

/* Whether `x...` is just `x`, as it is for a built-in number or character. */
static inline bool sy_spreads_as_itself(const sy_type *type) {
    const uint32_t built_in = SY_FAMILY_KNOWN | SY_FAMILY_PRIMITIVE;
    return type->form == SY_FORM_DATA && (type->data.family->flags & built_in) == built_in;
}

/* How many arguments `x...` gives for an `x` of this type, or -1 if only a run can tell. */
int32_t sy_spread_length(const sy_known_types *known, const sy_type *type);

/*
 * A call's arguments, with each spread operand replaced by its elements; NULL if the length of one
 * is unknown. `unrolled` has zeroed room for each operand, or is NULL to spread only tuples.
 */
sy_estimate *sy_spread_operands(sy_analysis *analysis, const sy_statement *statement,
                                const sy_estimate *parts, uint32_t *count, sy_unrolling *unrolled);
/* Makes the iterations, with their effects and cost, a part of the call that they lead to. */
void sy_step_add_unrolled(sy_step *step, const sy_unrolling *unrolled, uint32_t count);

#endif
