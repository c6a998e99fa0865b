/*
 * The compiler's own passes over LLVM's IR, one to a file. jit/native runs them.
 *
 * They may run on any thread, and see nothing of the engine's.
 * Each leaves valid IR. Those that give a bool give false when memory ran out.
 */
#ifndef SY_JIT_PASSES_PASSES_H
#define SY_JIT_PASSES_PASSES_H

#include "jit/emit/compiled.h"
#include "jit/emit/support.h"

#include <llvm-c/Core.h>

/* A function that is being changed. A pass may leave the builder anywhere. */
typedef struct {
    LLVMValueRef function;
    LLVMModuleRef module;
    LLVMContextRef context;
    LLVMBuilderRef builder;
    struct sy_scratch **scratch;
} sy_editor;

/* Zeroed memory, or NULL. It lasts until the scratch is freed. */
void *sy_editor_allocate(const sy_editor *work, size_t size);
void sy_editor_free_scratch(const sy_editor *work);

/*
 * Moves what precedes `instruction` into a new, open block, which takes over the
 * predecessors. The old block keeps its successors, so their phis stay right.
 */
LLVMBasicBlockRef sy_split_before(const sy_editor *work, LLVMValueRef instruction);
/* Has a jump go to `to` wherever it went to `from`. It changes no phi. */
void sy_redirect(LLVMValueRef jump, LLVMBasicBlockRef from, LLVMBasicBlockRef to);
/* A block that returns zero, which is how a function that is not C's says that it has thrown. */
LLVMBasicBlockRef sy_add_failure(const sy_editor *work);
LLVMValueRef sy_first_after_phis(LLVMBasicBlockRef block);
/* A slot in the function's frame. */
LLVMValueRef sy_add_local(const sy_editor *work, LLVMTypeRef type);
LLVMValueRef sy_byte_offset(const sy_editor *work, LLVMValueRef address, uint64_t offset);

typedef struct sy_block_visit {
    LLVMBasicBlockRef block;
    size_t rank;    /* rises along every edge but those that close a cycle; 0 if never reached */
    bool is_latch;  /* it has such an edge */
    bool is_marked; /* for a pass's own use */
    bool is_open;   /* the rest is the search's */
    unsigned next_successor;
    struct sy_block_visit *parent;
} sy_block_visit;

typedef struct {
    sy_block_visit *visits;
    size_t count;
} sy_block_order;

bool sy_order_blocks(const sy_editor *work, sy_block_order *order);
/* NULL for a block that was added since. */
sy_block_visit *sy_block_visit_of(const sy_block_order *order, LLVMBasicBlockRef block);

/* Before LLVM's passes, on a whole module: `work` need have no function. */
bool sy_mark_pure_calls(const sy_editor *work);

/* Before LLVM rotates loops. */
bool sy_drop_twin_phis(const sy_editor *work);
bool sy_empty_latches(const sy_editor *work);

/* Ahead of each of the passes that read progressions. */
bool sy_replace_lagging_phis(const sy_editor *work);
/* Once what stays the same has left each loop, and before LLVM rewrites its counters. */
bool sy_foresee_bounds(const sy_editor *work);

typedef struct {
    uint64_t room; /* that the frame may grow to */
    bool may_fail; /* the function can say that it has thrown */
    bool is_last;  /* no later run could find a size to be constant */
} sy_stack_terms;

/* At any time before the allocations are inlined. */
bool sy_move_to_stack(const sy_editor *work, sy_stack_terms terms);

/* Just ahead of those below. It leaves loops out of canonical form. */
bool sy_jam_nests(const sy_editor *work);

enum { SY_STAND_IN_VARIANTS = 4, SY_STAND_IN_ARGUMENTS = 32 };

/* A call that LLVM can vectorize but must keep in order, in place of code that it cannot. */
typedef struct {
    LLVMValueRef variants[SY_STAND_IN_VARIANTS]; /* for 1, 2, 4 and 8 lanes */
} sy_stand_in;

void sy_call_stand_in(const sy_editor *work, sy_stand_in *made, LLVMValueRef *arguments,
                      unsigned count);
/* One of the calls that it has become, which the caller erases. NULL once all is gone. */
LLVMValueRef sy_next_stand_in(sy_stand_in *stand_in, unsigned *lanes);

/*
 * These surround LLVM's loop vectorizer, and take loops in its canonical form.
 * The lists are in the scratch, and may span functions.
 */
typedef struct sy_checked_loop sy_checked_loop;
bool sy_hide_checks(const sy_editor *work, sy_checked_loop **hidden);
void sy_restore_checks(const sy_editor *work, sy_checked_loop *hidden);
typedef struct sy_recurrence sy_recurrence;
bool sy_hide_recurrences(const sy_editor *work, sy_recurrence **hidden);
void sy_restore_recurrences(const sy_editor *work, sy_recurrence *hidden);

/* Straight after LLVM's loop vectorizer. */
void sy_admit_identical_arrays(LLVMModuleRef module);
/* It leaves loops with several ways in, which no pass over loops takes. */
bool sy_follow_type_states(const sy_editor *work);

/* After all optimization, in this order. */
void sy_keep_marked_alive(const sy_editor *work);
void sy_prefer_branches(const sy_editor *work);
bool sy_keep_arrays_alive(const sy_editor *work);
bool sy_poll_loops(const sy_editor *work);
void sy_inline_allocations(const sy_editor *work);
/* Once it is settled which support function the polls call. `features` are the machine's. */
bool sy_spare_registers(const sy_editor *work, sy_support attend, const char *features);
/* For a function that takes the thread first. */
bool sy_guard_large_frame(const sy_editor *work);

/* These two surround the others: whether the code could run as a guest, and making it do so. */
bool sy_suits_a_guest(LLVMValueRef function, sy_abi abi);
void sy_adapt_to_guests(const sy_editor *work);

/*
 * Gives a block that the loop which `latch` closes cannot avoid for long: one
 * between strips if those pay, and otherwise `latch` itself.
 */
LLVMBasicBlockRef sy_cut_into_strips(const sy_editor *work, const sy_block_order *order,
                                     LLVMBasicBlockRef latch);

#endif
