/* The compiler's entry points. */
#include "engine/dispatch/compiler.h"

bool sy_compiler_specialize(sy_thread *thread, sy_lookup *lookup, sy_specialization **made) {
    (void)thread, (void)lookup;
    *made = NULL;
    return true;
}

sy_resume_outcome sy_compiler_resume(sy_thread *thread, const sy_code *code, sy_any *registers,
                                     uint32_t *statement, sy_any *result) {
    (void)thread, (void)code, (void)registers, (void)statement, (void)result;
    return SY_RESUME_DECLINED;
}

void sy_compiler_site_sampled(sy_thread *thread, sy_call_site *site) {
    (void)thread, (void)site;
}

const sy_type *sy_compiler_return_type(sy_thread *thread, const sy_type *signature) {
    (void)signature;
    return thread->known->any;
}

void sy_compiler_close(sy_engine *engine) {
    (void)engine;
}
