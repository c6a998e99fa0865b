/* Inference results as text. The reporter only spares printing a type twice. */
#ifndef SY_JIT_TYPED_H
#define SY_JIT_TYPED_H

#include "engine/inspect/report.h"
#include "jit/emit/compiled.h"

/* Where the method starts, or the loop if that is all that was inferred. */
sy_position sy_inference_position(const sy_inference *inference);
/* The statement after the last that was inferred in a block: one that cannot return ends it. */
uint32_t sy_inferred_end(const sy_inference *inference, uint32_t block);
/* The name that the program gave a register, or NULL. */
const char *sy_variable_name(const sy_code *code, sy_operand operand);

/* `f(::Int64, ::Float64)`: of an inference result, of a call, and of an exact signature. */
void sy_text_inference(sy_reporter *reporter, sy_text *text, const sy_inference *inference);
void sy_text_call(sy_reporter *reporter, sy_text *text, const sy_step *step);
void sy_text_seen(sy_reporter *reporter, sy_text *text, const sy_type *signature);
/* The `f` of a call. */
void sy_text_callee(sy_reporter *reporter, sy_text *text, const sy_step *step);

/* The inference of the body that a generated method runs, or NULL. */
const sy_inference *sy_generated_body(const sy_inference *inference);

sy_text sy_lowered_listing(sy_reporter *reporter, const sy_code *code);
/* The typed IR, with source lines. `forms` has how each statement was compiled, or NULL. */
sy_text sy_typed_listing(sy_reporter *reporter, const sy_inference *inference,
                         const char *const *forms);

#endif
