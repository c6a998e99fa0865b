/* Gives each engine the compiler's part of its hooks. */
#include "jit/open.h"

#include "engine/api/boundary.h"
#include "engine/runtime/pool.h"
#include "jit/build.h"
#include "jit/compiler.h"
#include "jit/inspect/inspection.h"
#include "jit/native/job.h"

static const sy_compiler_hooks hooks = {.specialize = sy_compiler_specialize,
                                        .resume = sy_compiler_resume,
                                        .site_sampled = sy_compiler_site_sampled,
                                        .return_type = sy_compiler_return_type,
                                        .infer_method = sy_compiler_infer_method,
                                        .c_function = sy_compiler_c_function,
                                        .c_body = sy_compiler_c_body,
                                        .close = sy_build_close,
                                        .count_runs = sy_inspect_count_runs,
                                        .keep_trails = sy_inspect_keep_trails,
                                        .report_program = sy_inspect_program,
                                        .report_specialization = sy_inspect_specialization};

sy_status sy_engine_start(const sy_settings *settings, sy_engine **engine) {
    return sy_engine_assemble(settings, &hooks, engine);
}

sy_status sy_engine_open(const sy_options *options, sy_engine **engine) {
    if (!engine) return SY_ERROR_ARGUMENT;
    *engine = NULL;
    sy_settings settings;
    if (!sy_settings_read(&settings, options)) return SY_ERROR_ARGUMENT;
    sy_options chosen = {0};
    if (options) sy_api_read_sized(&chosen, sizeof chosen, options);
    uint32_t thread_count = chosen.thread_count;
    if (thread_count > SY_MAX_THREADS || (thread_count > 1 && !settings.allow_threads))
        return SY_ERROR_ARGUMENT;
    sy_status status = sy_engine_start(&settings, engine);
    if (status != SY_OK || thread_count < 2) return status;
    /* A fork must stop the workers before it waits for LLVM, so their handlers come later. */
    if (sy_jobs_watch_process() && sy_pool_open(*engine, thread_count - 1)) return SY_OK;
    sy_engine_close(*engine);
    *engine = NULL;
    return SY_ERROR_MEMORY;
}
