/*
 * The emitter: turns inference results into one LLVM module.
 *
 * It builds SSA form directly. A value is held in *lanes*, LLVM scalars whose
 * number and meaning follow from the value's type, so tuples, plain structs and
 * small unions never touch memory. Inlining a call is emitting the callee's
 * blocks with the caller's values in its registers.
 *
 * Invariants:
 *  - A held value may be known less precisely than inference knows it; whoever
 *    uses it refines it first.
 *  - A held value without a type is no value: the code before it does not
 *    return, and the builder stands nowhere.
 *  - Running out of memory leaves the emitter by longjmp, across its own frames
 *    only. Everything that it has built then goes with the LLVM context.
 */
#ifndef SY_JIT_EMITTER_H
#define SY_JIT_EMITTER_H

#include "jit/emit/compiled.h"
#include "jit/emit/support.h"

#include <llvm-c/Core.h>
#include <setjmp.h>

/*
 * A value that would need more lanes stays in memory. Plain numbers go there sooner: registers
 * could not hold them anyway, and in memory they are copied and computed on as vectors.
 */
enum { SY_LANE_LIMIT = 64, SY_PLAIN_LANE_LIMIT = 24 };

typedef enum {
    SY_FORMAT_NONE,   /* no lanes: the type has one value, or none */
    SY_FORMAT_SCALAR, /* a primitive or a reference */
    SY_FORMAT_FIELDS, /* the lanes of each field of a plain struct, or element of a tuple */
    SY_FORMAT_BOXED,  /* a pointer to an inline form that is too large for lanes: see wide.c */
    SY_FORMAT_SPLIT,  /* the index of a union's member, then the lanes of every member */
    SY_FORMAT_PAIR    /* a sy_any */
} sy_format_kind;

typedef struct sy_format {
    sy_format_kind kind;
    const sy_type *type;
    uint32_t lane_count, part_count;
    LLVMTypeRef *lanes;
    struct sy_part {
        const struct sy_format *format;
        const sy_type *type;
        uint32_t first_lane;
    } *parts;
    struct sy_format *next; /* in the emitter's cache */
} sy_format;

typedef struct {
    const sy_type *type;
    sy_any constant; /* if it is known; there is then no format */
    const sy_format *format;
    LLVMValueRef *lanes;
    LLVMValueRef home;   /* a copy on the heap, which spares boxing it again; or NULL */
    LLVMValueRef real;   /* a pair's payload as a double, which keeps sums in their registers */
    LLVMValueRef is_set; /* in a register: NULL if it surely is */
} sy_held;

#define SY_NOT_HELD ((sy_held){0})

/* Paths that are to meet. Each ends in a block that is still open, and brings some values. */
typedef struct {
    struct sy_edge {
        LLVMBasicBlockRef block;
        sy_held *values;
        struct sy_edge *next;
    } *edges;
    uint32_t edge_count;
} sy_merge;

/* One inference result being emitted, on its own or inlined. */
typedef struct sy_emission {
    const sy_inference *inference;
    struct sy_emission *caller;
    const sy_place *call_place; /* of the caller's statement */
    uint32_t statement;
    uint32_t flags; /* of the call that it was inlined into */
    sy_held *registers;
    sy_merge *entries;                                      /* by block */
    struct sy_open_loop *loops;                             /* by block */
    const struct sy_spill *pausing_spills, *raising_spills; /* a loop's latest: see failure.c */
    sy_merge returns, *rest;
    LLVMMetadataRef scope, inlined_at;
} sy_emission;

enum { SY_FORMAT_BUCKETS = 127 };

typedef struct {
    sy_analysis *analysis;
    sy_thread *thread;
    const sy_known_types *known;
    jmp_buf escape;
    sy_unit *unit;
    uint64_t serial;
    sy_sampler *sampler; /* NULL unless the code is quick */
    uint32_t function_count;
    sy_compilation **last_version;

    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMDIBuilderRef lines; /* NULL unless source lines are wanted */
    LLVMTypeRef pointer, boolean, byte, integer, word, real, pair;
    sy_format *formats[SY_FORMAT_BUCKETS];
    sy_format pair_format;

    /* The function being emitted. */
    sy_compilation *version;
    LLVMValueRef function, thread_pointer;
    LLVMValueRef loan, loan_depth; /* while a call's loan is open: its cell, and the depth before */
    const struct sy_c_abi *c_abi;  /* these two in a C function */
    LLVMValueRef *c_parameters;    /* one for each sy_c_parameter */
    LLVMBasicBlockRef prologue;
    LLVMValueRef failure_place; /* in the block that fails: an index of the unit's roots */
    LLVMValueRef scratch;       /* an array of sy_any for calls */
    uint32_t scratch_size;
    struct sy_readable {
        const void *address;
        LLVMValueRef loaded;
        struct sy_readable *next;
    } *readables;
    struct sy_float_operation {
        LLVMValueRef instruction;
        const struct sy_float_operation *earlier;
    } const *float_operations; /* the newest first */
    sy_emission *frame;
    uint32_t size;           /* statements emitted */
    uint32_t opaque_calls;   /* that may start a new world and then return */
    uint32_t learning_sites; /* dynamic calls that a later version may do better */
    bool calls_methods;      /* so it must check the stack */
    bool has_loop;
    uint32_t cold_depth; /* not 0 in a block that hardly ever runs */
    bool skips_handlers; /* the current block belongs to no statement */
} sy_emitter;

#define SY_FUNCTION_INDEX ((unsigned)LLVMAttributeFunctionIndex)

/* builder.c: small things that every part needs. */
void *sy_llvm_allocate(sy_emitter *emitter, size_t size);
/* An address as a constant. If it is on the heap, it is kept alive. */
LLVMValueRef sy_llvm_address(sy_emitter *emitter, const void *address);
LLVMValueRef sy_llvm_type_address(sy_emitter *emitter, const sy_type *type);
LLVMValueRef sy_llvm_word(const sy_emitter *emitter, uint64_t value);
LLVMValueRef sy_llvm_integer(const sy_emitter *emitter, uint32_t value);
LLVMValueRef sy_llvm_truth(const sy_emitter *emitter, bool value);
LLVMValueRef sy_llvm_offset(const sy_emitter *emitter, LLVMValueRef address, size_t offset);
LLVMValueRef sy_llvm_local(sy_emitter *emitter, LLVMTypeRef type);
LLVMBasicBlockRef sy_llvm_block(const sy_emitter *emitter);
/* 0 or 1 for a constant condition, otherwise -1. */
int sy_known_truth(LLVMValueRef condition);
/*
 * Branches, and goes on where `condition` is true. Gives the open block where it
 * is false. `likelihood` is positive if it is nearly always true, negative if
 * nearly never.
 */
LLVMBasicBlockRef sy_llvm_fork(sy_emitter *emitter, LLVMValueRef condition, int likelihood);
void sy_llvm_weights(LLVMValueRef branch, bool is_likely);
void sy_llvm_attribute(LLVMValueRef function_or_call, unsigned index, const char *name,
                       uint64_t value);
/* Offers the loop vectorizer functions that do what a call does, on vectors of each argument. */
void sy_llvm_vector_variants(LLVMValueRef call, const LLVMValueRef *variants, unsigned count);
/* C passes a narrow integer extended, as its sign says. */
void sy_llvm_extension(sy_emitter *emitter, LLVMValueRef function_or_call, unsigned index,
                       const sy_type *type);
void sy_llvm_metadata(LLVMValueRef instruction, const char *kind, LLVMMetadataRef *items,
                      size_t count);
/* Declares a support function in a module, if need be. */
LLVMValueRef sy_support_declare(LLVMModuleRef module, sy_support which);
/* A sy_any takes two of `arguments`. */
LLVMValueRef sy_llvm_support(sy_emitter *emitter, sy_support which, LLVMValueRef *arguments);
LLVMValueRef sy_llvm_named_intrinsic(sy_emitter *emitter, const char *name, LLVMTypeRef overload,
                                     LLVMValueRef *arguments, unsigned count);

/* format.c */
const sy_format *sy_format_of(sy_emitter *emitter, const sy_type *type);
/* The LLVM type of a primitive or reference type's one lane. */
LLVMTypeRef sy_lane_type(sy_emitter *emitter, const sy_type *type);
const sy_layout *sy_llvm_layout(sy_emitter *emitter, const sy_type *type);
sy_held sy_hold_constant(sy_emitter *emitter, sy_any value);
/* With lanes yet to be filled in; or the constant, if the format has none. */
sy_held sy_hold_lanes(sy_emitter *emitter, const sy_format *format, const sy_type *type);
sy_held sy_hold_zeros(sy_emitter *emitter, const sy_format *format, const sy_type *type);
sy_held sy_hold_scalar(sy_emitter *emitter, const sy_type *type, LLVMValueRef lane);
sy_held sy_hold_pair(sy_emitter *emitter, const sy_type *type, LLVMValueRef own_type,
                     LLVMValueRef payload);
/* A field of SY_FORMAT_FIELDS, or a member of SY_FORMAT_SPLIT. */
sy_held sy_held_part(sy_emitter *emitter, const sy_held *whole, uint32_t index);
/* Converts `value` and puts it in. */
void sy_held_set_part(sy_emitter *emitter, sy_held *whole, uint32_t index, const sy_held *value);

/* convert.c. The value must belong to the type asked for. */
sy_held sy_llvm_convert(sy_emitter *emitter, const sy_held *value, const sy_format *format);
/* In the format of the estimate's type if that is exact or a tuple; otherwise in any. */
sy_held sy_llvm_refine(sy_emitter *emitter, const sy_held *value, const sy_estimate *estimate);
sy_held sy_llvm_box(sy_emitter *emitter, const sy_held *value);
/* The one lane of a primitive or a reference. */
LLVMValueRef sy_llvm_scalar(sy_emitter *emitter, const sy_held *value);
/* A lane's bits as an integer of its own width, and the reverse from an integer of any. */
LLVMValueRef sy_llvm_bits(sy_emitter *emitter, LLVMValueRef lane);
LLVMValueRef sy_llvm_from_bits(sy_emitter *emitter, LLVMValueRef bits, LLVMTypeRef lane);

/* wide.c. The type of the wide value that a lane points to, or NULL. */
const sy_type *sy_wide_type(const sy_format *format, uint32_t lane);
uint32_t sy_wide_lane_count(const sy_format *format);
LLVMValueRef sy_llvm_new_wide(sy_emitter *emitter, const sy_type *type);
/* Copies nothing from the null of a lane that holds no value. */
void sy_llvm_copy_wide(sy_emitter *emitter, const sy_type *type, LLVMValueRef to,
                       LLVMValueRef from);
/* For a phi at a loop's head: where the wide values in its lanes wait, or NULL if it has none. */
LLVMValueRef *sy_wide_carriers(sy_emitter *emitter, const sy_held *phi);
/* These leave an input's wide values there, and give the phi copies of them. */
void sy_wide_hand_over(sy_emitter *emitter, const LLVMValueRef *carriers, sy_held *input);
void sy_wide_take_over(sy_emitter *emitter, const LLVMValueRef *carriers, sy_held *phi);

/* test.c */
LLVMValueRef sy_llvm_and(const sy_emitter *emitter, LLVMValueRef left, LLVMValueRef right);
LLVMValueRef sy_llvm_is_member(sy_emitter *emitter, const sy_held *split, uint32_t index);
LLVMValueRef sy_llvm_isa(sy_emitter *emitter, const sy_held *value, const sy_type *type);
LLVMValueRef sy_llvm_identical(sy_emitter *emitter, const sy_held *left, const sy_held *right);
/* The address of the value's type. */
LLVMValueRef sy_llvm_type_of(sy_emitter *emitter, const sy_held *value);
LLVMValueRef sy_llvm_type_id(sy_emitter *emitter, const sy_held *value);

/* memory.c. Accesses with different `region`s never overlap. */
typedef struct {
    const void *owner;
    uint32_t index;
} sy_region;

#define SY_IMMUTABLE_REGION ((sy_region){NULL, 0})
#define SY_ENGINE_REGION ((sy_region){NULL, 1})
/* Overlaps every region that has an owner, unless its index has SY_HIDDEN_FROM_RAW. */
#define SY_RAW_REGION ((sy_region){NULL, 2})
#define SY_HIDDEN_FROM_RAW (UINT32_C(1) << 31)

LLVMValueRef sy_llvm_read(sy_emitter *emitter, LLVMTypeRef type, LLVMValueRef address,
                          size_t offset, sy_region region);
void sy_llvm_write(sy_emitter *emitter, LLVMValueRef value, LLVMValueRef address, size_t offset,
                   sy_region region);
/* Reads what another thread may be changing. */
LLVMValueRef sy_llvm_read_shared(sy_emitter *emitter, LLVMTypeRef type, LLVMValueRef address);
/* These three work on the inline form of `declared`. */
sy_held sy_llvm_load(sy_emitter *emitter, const sy_type *declared, LLVMValueRef address,
                     sy_region region);
void sy_llvm_store(sy_emitter *emitter, const sy_type *declared, LLVMValueRef address,
                   const sy_held *value, sy_region region);
LLVMValueRef sy_llvm_is_stored(sy_emitter *emitter, const sy_type *declared, LLVMValueRef address,
                               sy_region region);
/* Reads a sy_any that is known to hold a value of `type`. */
sy_held sy_llvm_load_any(sy_emitter *emitter, const sy_type *type, LLVMValueRef address,
                         sy_region region);
void sy_llvm_store_any(sy_emitter *emitter, LLVMValueRef address, const sy_held *value);
LLVMValueRef sy_llvm_new_block(sy_emitter *emitter, size_t size, bool is_scanned);
LLVMValueRef sy_llvm_new_elements(sy_emitter *emitter, LLVMValueRef size, bool is_scanned);
/* The bytes that may be read through a reference of this type, or 0. */
uint32_t sy_object_size(sy_emitter *emitter, const sy_type *type);
/* Tells LLVM that size, for a reference that was just loaded or unboxed. */
void sy_llvm_object_size(sy_emitter *emitter, LLVMValueRef pointer, const sy_type *type);
/* As sy_llvm_address(), where `size` bytes may be read at any time. */
LLVMValueRef sy_llvm_readable_address(sy_emitter *emitter, const void *address, uint32_t size);

/* boxed_call.c. Boxes values into an array, which the next use may overwrite. */
LLVMValueRef sy_llvm_arguments(sy_emitter *emitter, const sy_held *values, uint32_t count);
/* Calls a builtin, or through a site, or with neither as sy_call_any() does. */
sy_held sy_llvm_boxed_call(sy_emitter *emitter, const sy_builtin *builtin, sy_call_site *site,
                           const sy_held *arguments, uint32_t count, const sy_estimate *result,
                           bool is_seldom);

/* results.c. How many sy_any a caller lends after its arguments for such a result, or 0. */
uint32_t sy_result_room(sy_emitter *emitter, const sy_estimate *result);
/* What the program goes on to assert of the current call's result, if that has room; or NULL. */
const sy_estimate *sy_result_asserted(sy_emitter *emitter);
/* Makes that assertion, if there is one, of what one way of the call gives. */
sy_held sy_llvm_asserted(sy_emitter *emitter, sy_held result);
/* These two surround the call. */
void sy_llvm_lend_room(sy_emitter *emitter, LLVMValueRef array, uint32_t count,
                       const sy_type *type);
sy_held sy_llvm_lent_outcome(sy_emitter *emitter, LLVMValueRef returned, const sy_estimate *result);
/* These two surround an entry's work. The first gives NULL if none could serve, and the second
 * goes on where there was none. */
LLVMValueRef sy_llvm_has_room(sy_emitter *emitter, const sy_estimate *result);
void sy_llvm_return_in_room(sy_emitter *emitter, LLVMValueRef has_room, uint32_t count,
                            const sy_held *result);

/* merge.c */
bool sy_held_differs(const sy_held *first, const sy_held *other);
void sy_merge_add(sy_emitter *emitter, sy_merge *merge, const sy_held *values, uint32_t count);
/* Goes on where the paths meet. False, and the builder stands nowhere, if there are none. */
bool sy_merge_finish(sy_emitter *emitter, sy_merge *merge, const sy_slot *slots, uint32_t count,
                     sy_held *values);
sy_held sy_merge_value(sy_emitter *emitter, sy_merge *merge, const sy_estimate *estimate);
/* Converts a register's value, giving zeros where it is unset. */
sy_held sy_llvm_if_set(sy_emitter *emitter, const sy_held *value, const sy_format *format);
/* The value as a phi for `slot` takes it, a phi for such values, and adding one to the other. */
sy_held sy_phi_input(sy_emitter *emitter, const sy_held *value, const sy_slot *slot);
sy_held sy_phi_make(sy_emitter *emitter, const sy_slot *slot);
void sy_phi_add(const sy_held *phi, const sy_held *input, LLVMBasicBlockRef from);

/* failure.c */
const sy_place *sy_llvm_place(sy_emitter *emitter);
/* Ends the block by passing on the exception that the thread holds. */
void sy_llvm_raise(sy_emitter *emitter);
void sy_llvm_raise_unless(sy_emitter *emitter, LLVMValueRef succeeded);
/* Takes a C function's sy_any, raising if it is no value. */
sy_held sy_llvm_outcome(sy_emitter *emitter, LLVMValueRef returned, const sy_estimate *result);
/*
 * Starts a cold block for when `condition` is false, or gives NULL if it never is.
 * sy_llvm_rejoin() goes on where it is true, once the cold block has been ended.
 */
LLVMBasicBlockRef sy_llvm_unless(sy_emitter *emitter, LLVMValueRef condition);
void sy_llvm_rejoin(sy_emitter *emitter, LLVMBasicBlockRef onward);
/* Ends the block by handing the outermost frame to the interpreter, at `statement`. */
void sy_llvm_leave(sy_emitter *emitter, uint32_t statement);
/* The same at the current statement, because a value lacks the type that was guessed for it. */
void sy_llvm_wrong_guess(sy_emitter *emitter);

/*
 * frame.c. Emits the body of `inference` on its inputs, and gives its result. Given
 * `rest`, it emits only the early blocks; a path that goes further is added to that.
 */
sy_held sy_llvm_body(sy_emitter *emitter, const sy_inference *inference, const sy_held *inputs,
                     sy_merge *rest);
void sy_llvm_edge(sy_emitter *emitter, sy_emission *frame, uint32_t block);

/* Beside those of statements, a frame's flag: its calls of libm may be vectorized. */
enum { SY_FRAME_LOOSE = 1 << 16 };

/* annotation.c. The flags that `callee` takes from the call that it is inlined into, if any. */
uint32_t sy_annotations_inherited(const sy_emission *caller, const sy_code *callee);
/* Takes the result of each floating-point operation that rounds, and gives it back. */
LLVMValueRef sy_annotate_float(sy_emitter *emitter, LLVMValueRef result);
/* Ends a reduction's call, before which the newest operation was `earlier`. */
void sy_annotate_reduction(const sy_emitter *emitter, const struct sy_float_operation *earlier);

/* preload.c. Takes a register that a loop reads and never assigns. */
void sy_llvm_preload(sy_emitter *emitter, sy_held *value, const sy_slot *slot);

/* global.c */
sy_held sy_llvm_get_global(sy_emitter *emitter, const sy_statement *statement, const sy_step *step);
void sy_llvm_set_global(sy_emitter *emitter, const sy_statement *statement, const sy_step *step,
                        const sy_held *value);

/* call_form.c */
sy_call_form sy_call_form_of(sy_emitter *emitter, const sy_target *target);
/* Whether the function being emitted would stay correct with the callee's body in it. */
bool sy_llvm_can_inline(const sy_emitter *emitter, const sy_inference *callee);
/* Whether its current statement, or that of a frame that it is inlined into, is in a loop. */
bool sy_emission_is_in_loop(const sy_emission *frame);

/* guess.c. The targets of one call: those that inference planned, and then the guesses. */
typedef struct {
    sy_target *targets;
    uint32_t count;
    sy_age first_world; /* the guesses hold from here on */
} sy_choices;

/* The current statement's profile if it has been hot; otherwise NULL. */
const sy_profile *sy_llvm_hot_profile(const sy_emitter *emitter);
/* `to` must have room for all that the profile has seen. */
void sy_guesses_add(sy_emitter *emitter, const sy_step *step, const sy_profile *profile,
                    sy_choices *to);
/*
 * Whether any other call should leave the frame to the interpreter. The loop then
 * holds no unknown call, so LLVM can settle its types and hoist its loads.
 */
bool sy_guesses_are_trusted(const sy_emitter *emitter);

/* call.c */
sy_held sy_llvm_call(sy_emitter *emitter, const sy_step *step, const sy_held *given,
                     uint32_t count);
sy_held sy_llvm_entry(sy_emitter *emitter, const sy_step *step, const sy_statement *statement,
                      const sy_held *inputs);
/* Records how the current statement's call was compiled. NULL unless the engine is inspected. */
sy_call_note *sy_llvm_note(sy_emitter *emitter, const sy_step *step, sy_call_form form);

/* The inputs of a method, from the arguments of a call. */
sy_held *sy_llvm_inputs(sy_emitter *emitter, const sy_inference *callee, const sy_held *arguments,
                        uint32_t count);

/* choice.c. Gives an open block for each target, NULL if none leads there, and one for the rest. */
LLVMBasicBlockRef sy_llvm_choice(sy_emitter *emitter, const sy_held *arguments, uint32_t count,
                                 const sy_target *targets, uint32_t target_count, bool is_complete,
                                 LLVMBasicBlockRef *blocks);

/* builtin.c and intrinsic.c */
sy_held sy_llvm_builtin(sy_emitter *emitter, const sy_step *step, const sy_held *arguments);
sy_held sy_llvm_tuple(sy_emitter *emitter, const sy_held *items, uint32_t count,
                      const sy_estimate *result);
/* Has the runtime make the tuple, and gives it as a pair. */
sy_held sy_llvm_tuple_call(sy_emitter *emitter, const sy_held *items, uint32_t count,
                           const sy_type *type);
sy_held sy_llvm_field(sy_emitter *emitter, const sy_held *object, uint32_t index);
sy_held sy_llvm_intrinsic(sy_emitter *emitter, sy_builtin_id id, const sy_held *arguments,
                          uint32_t count, const sy_type *result);

/* function.c */
/* Gives the unit up, with an exception in flight. */
_Noreturn void sy_llvm_abandon(sy_emitter *emitter);
/* Runs a method on the arguments that a function was given from outside. */
sy_held sy_llvm_outermost_call(sy_emitter *emitter, sy_inference *inference,
                               const sy_held *arguments, uint32_t count);
sy_held sy_llvm_direct_call(sy_emitter *emitter, sy_inference *callee, const sy_held *inputs);
/* Ends the block by returning from the function; `result` is NULL for a failure. */
void sy_llvm_return(sy_emitter *emitter, const sy_held *result);

/* ticks.c. Quick code counts its work on entry, and at the end of each turn of a loop. */
void sy_llvm_count_call(sy_emitter *emitter);
void sy_llvm_count_turn(sy_emitter *emitter, const sy_block *head, LLVMBasicBlockRef start);

/* c_function.c. `inference` is NULL if there is nothing compiled to run. */
LLVMValueRef sy_declare_c_function(sy_emitter *emitter, const sy_c_function *wanted,
                                   const char *symbol);
void sy_llvm_c_function(sy_emitter *emitter, sy_inference *inference);
void sy_llvm_c_body(sy_emitter *emitter, sy_inference *inference);
void sy_llvm_c_return(sy_emitter *emitter, const sy_held *result);

/* lines.c. These do nothing unless source lines are wanted. */
void sy_lines_open(sy_emitter *emitter);
void sy_lines_start(sy_emitter *emitter, const sy_code *code);
void sy_lines_enter(sy_emitter *emitter, sy_emission *frame);
void sy_lines_mark(sy_emitter *emitter);
void sy_lines_close(sy_emitter *emitter);

#endif
