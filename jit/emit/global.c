/*
 * Reads and writes globals.
 *
 * Must preserve:
 *  - A variable is taken for a constant only if effects show that nothing assigns it.
 */
#include "engine/object/binding.h"
#include "jit/emit/emitter.h"

/* Whether anything in a loop that is compiled on its own might assign the global. */
static bool may_assign(const sy_inference *loop, const sy_binding *owner) {
    const sy_block *blocks = loop->flow->blocks;
    for (uint32_t i = blocks[loop->first_block].first; i < blocks[loop->end_block - 1].end; i++) {
        const sy_step *step = &loop->steps[i];
        bool is_own = loop->code->statements[i].opcode == SY_OP_SET_GLOBAL && step->owner;
        if (is_own ? step->owner == owner : step->effects.may_assign) return true;
    }
    return false;
}

static sy_held ask_runtime(sy_emitter *emitter, const sy_binding *binding,
                           const sy_estimate *result) {
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, binding)};
    return sy_llvm_outcome(emitter, sy_llvm_support(emitter, SY_SUPPORT_BINDING_GET, arguments),
                           result);
}

sy_held sy_llvm_get_global(sy_emitter *emitter, const sy_statement *statement,
                           const sy_step *step) {
    if (!step->owner) return ask_runtime(emitter, statement->binding, &step->result);
    /* As in Julia, compiling a use of another module's name commits this module to it. */
    if (!statement->binding->owner && !emitter->cold_depth &&
        !sy_binding_get(emitter->thread, statement->binding).type)
        sy_llvm_abandon(emitter);
    if (step->plan == SY_PLAN_CONSTANT) return sy_hold_constant(emitter, step->result.constant);
    /* Such a loop runs once, and now, so a global that it leaves alone is as good as constant. */
    if (step->plan == SY_PLAN_GUESS && !may_assign(emitter->frame->inference, step->owner)) {
        sy_any value = sy_binding_read(emitter->thread, step->owner);
        if (value.type == step->result.type) return sy_hold_constant(emitter, value);
    }
    LLVMValueRef address = sy_llvm_readable_address(emitter, &step->owner->value, sizeof(sy_any));
    sy_region region = {step->owner, 0};
    bool may_tear = sy_binding_may_tear(emitter->thread, step->owner);
    if (step->plan == SY_PLAN_GUESS) {
        sy_held value = may_tear ? ask_runtime(emitter, step->owner,
                                               &(sy_estimate){.type = emitter->known->any})
                                 : sy_llvm_load(emitter, emitter->known->any, address, region);
        LLVMBasicBlockRef onward =
            sy_llvm_unless(emitter, sy_llvm_isa(emitter, &value, step->result.type));
        if (onward) {
            sy_llvm_wrong_guess(emitter);
            sy_llvm_rejoin(emitter, onward);
        }
        return sy_llvm_refine(emitter, &value, &step->result);
    }
    if (may_tear) return ask_runtime(emitter, step->owner, &step->result);
    return sy_llvm_load_any(emitter, step->result.type, address, region);
}

void sy_llvm_set_global(sy_emitter *emitter, const sy_statement *statement, const sy_step *step,
                        const sy_held *value) {
    const sy_binding *owner = step->owner;
    sy_held pair = sy_llvm_box(emitter, value);
    if (owner && !owner->is_constant && !sy_binding_may_tear(emitter->thread, owner) &&
        (!owner->declared || sy_is_below(emitter->analysis, value->type, owner->declared))) {
        sy_llvm_store(emitter, emitter->known->any,
                      sy_llvm_readable_address(emitter, &owner->value, sizeof(sy_any)), &pair,
                      (sy_region){owner, 0});
        return;
    }
    LLVMValueRef arguments[] = {emitter->thread_pointer,
                                sy_llvm_address(emitter, statement->binding), pair.lanes[0],
                                pair.lanes[1]};
    emitter->opaque_calls++;
    sy_llvm_raise_unless(emitter, sy_llvm_support(emitter, SY_SUPPORT_BINDING_SET, arguments));
}
