/* The interpreter: runs IR statement by statement. */
#ifndef SY_RUNTIME_INTERPRETER_H
#define SY_RUNTIME_INTERPRETER_H

#include "engine/dispatch/table/method.h"

/* It lies on the C stack. The thread has the innermost of its running task. */
typedef struct sy_running_frame {
    const sy_code *code;
    sy_any *registers;
    struct sy_specialization *specialization; /* that the frame heats, or NULL */
    const struct sy_running_frame *caller;
    uint32_t next;         /* the statement to run; during a call, the one that makes it */
    uint32_t turns;        /* backward jumps since the compiler last had the frame */
    uint32_t resumed_head; /* of the loop that the compiler ran last, or 0 */
    uint16_t offers;       /* of its loops, within a transaction */
    bool is_declined;
    bool hands_out_loops; /* to run_looping() */
} sy_running_frame;

/* Runs code, given its first sy_code_input_count() variables. */
sy_any sy_interpret(sy_thread *thread, const sy_code *code, const sy_any *inputs);

/* Goes on with a frame at `statement`, given the code's `register_count` registers. */
sy_any sy_interpret_from(sy_thread *thread, const sy_code *code, sy_any *registers,
                         uint32_t statement);

/* Runs a lowered top-level statement in the newest world; one of the prelude's, in the first. */
sy_any sy_run_top_level(sy_thread *thread, const sy_code *code);

/* The entry of a specialization that has no machine code. */
sy_entry sy_interpret_entry;

/* Calls `parts[0]` on the rest, each iterated into arguments where `spread` says so. */
sy_any sy_call_spread(sy_thread *thread, const sy_any *parts, const bool *spread, uint32_t count);

/* Parses, lowers and runs each top-level statement in turn. Gives the last one's value. */
sy_any sy_evaluate(sy_thread *thread, struct sy_module *module, const sy_source *source);
/* The same for a file. A relative path starts from the file being evaluated, if there is one. */
sy_any sy_evaluate_file(sy_thread *thread, struct sy_module *module, const char *path,
                        sy_any mapping);
/* The same for a file that the host names, which needs no permission. */
sy_any sy_evaluate_host_file(sy_thread *thread, struct sy_module *module, const char *path);

#endif
