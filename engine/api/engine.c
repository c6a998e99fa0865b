/* The public functions on an engine as a whole: its life, its source text and its globals. */
#include "engine/api/boundary.h"

#include "engine/api/prototype.h"
#include "engine/dispatch/cache/census.h"
#include "engine/dispatch/cache/invalidation.h"
#include "engine/dispatch/cache/invoke.h"
#include "engine/dispatch/cache/reclaim.h"
#include "engine/dispatch/cache/site.h"
#include "engine/foreign/foreign.h"
#include "engine/heap/weak.h"
#include "engine/inspect/listing_natives.h"
#include "engine/inspect/profiler.h"
#include "engine/object/module.h"
#include "engine/object/world.h"
#include "engine/prelude/loader/loader.h"
#include "engine/prelude/prelude.h"
#include "engine/runtime/boot.h"
#include "engine/runtime/interpreter.h"
#include "engine/runtime/load.h"
#include "engine/runtime/pool.h"
#include "engine/syntax/parse/decode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *sy_version(void) {
    return SY_VERSION;
}

/* Opening and closing */

static void write_to_stdio(void *data, int stream, const char *text, size_t length) {
    (void)data;
    fwrite(text, 1, length, stream == SY_STDERR ? stderr : stdout);
}

static sy_status boot(sy_engine *engine) {
    SY_USUAL_FLOAT_MODES();
    if (!sy_heap_open(engine) || !sy_threads_open(engine)) return SY_ERROR_MEMORY;
    engine->types = sy_types_open_collected(sy_heap_reallocate, sy_heap_allocate_lasting, engine);
    sy_thread *thread = engine->types ? sy_thread_enter(engine, SY_FRAME_TOP()) : NULL;
    if (!thread) return SY_ERROR_MEMORY;
    if (SY_FRAME_TOP() <= thread->stack.limit) return SY_ERROR_STACK;
    return sy_api_leave(thread, sy_runtime_boot(thread) && sy_prelude_open(thread) &&
                                    sy_builtins_add(thread, sy_listing_natives) &&
                                    sy_builtins_add(thread, sy_callback_natives) &&
                                    sy_host_open(thread));
}

sy_status sy_engine_assemble(const sy_settings *settings, const sy_compiler_hooks *compiler,
                             sy_engine **engine) {
    size_t path_size = settings->load_path ? strlen(settings->load_path) + 1 : 0;
    size_t blas_size = settings->blas_library ? strlen(settings->blas_library) + 1 : 0;
    *engine = calloc(1, sizeof **engine + path_size + blas_size);
    if (!*engine) return SY_ERROR_MEMORY;
    (*engine)->settings = *settings;
    if (path_size)
        (*engine)->settings.load_path = memcpy(*engine + 1, settings->load_path, path_size);
    if (blas_size)
        (*engine)->settings.blas_library =
            memcpy((char *)(*engine + 1) + path_size, settings->blas_library, blas_size);
    (*engine)->hooks = (sy_hooks){.call = sy_call_any,
                                  .defining_module = sy_call_defining_module,
                                  .world_published = sy_dispatch_reclaim,
                                  .specialization_ended = sy_specialization_ended,
                                  .interpret = sy_interpret_entry,
                                  .load_binding = sy_prelude_load_binding,
                                  .load_methods = sy_prelude_load_methods,
                                  .load_aliases = sy_prelude_load_aliases,
                                  .exports = sy_prelude_exports,
                                  .home = sy_prelude_home,
                                  .compiler = *compiler};
    if (!settings->write) (*engine)->settings.write = write_to_stdio;
    sy_status status = boot(*engine);
    if (status != SY_OK) {
        sy_engine_close(*engine);
        *engine = NULL;
        return status;
    }
    (*engine)->hooks.census = &sy_dispatch_census;
    return SY_OK;
}

/* Loading the prelude and compiling allocate a hundred times as often as most programs do. */
static uint32_t locked_period(uint32_t period) {
    enum { LEAST = 251 };
    return period && period < LEAST ? LEAST : period;
}

bool sy_settings_read(sy_settings *settings, const sy_options *options) {
    sy_options chosen = {0};
    if (options && !sy_api_read_sized(&chosen, sizeof chosen, options)) return false;
    if ((unsigned)chosen.jit > SY_JIT_FULL || (unsigned)chosen.include_scope > SY_INCLUDE_NOWHERE)
        return false;
    if (chosen.jit == SY_JIT_DEFAULT) chosen.jit = SY_JIT_BALANCED;
    *settings = (sy_settings){.jit_level = (int)chosen.jit - SY_JIT_OFF,
                              .is_eager = chosen.jit != SY_JIT_BALANCED || chosen.inspect ||
                                          chosen.name_code,
                              .inspect = chosen.inspect,
                              .name_code = chosen.name_code,
                              .collect_period = chosen.collect_period,
                              .locked_collect_period = locked_period(chosen.collect_period),
                              .memory_limit = chosen.memory_limit,
                              .write = chosen.output,
                              .write_data = chosen.output_data,
                              .load_path = chosen.load_path,
                              .blas_library = chosen.blas_library,
                              .include_scope = (int)chosen.include_scope,
                              .allow_files = chosen.allow_files,
                              .allow_environment = chosen.allow_environment,
                              .allow_native = chosen.allow_native,
                              .allow_threads = chosen.allow_threads};
    return true;
}

/* Only a program that may reach beyond the engine can have anything left to put in order. */
static void run_last_finalizers(sy_engine *engine) {
    if (!engine->host || !(engine->settings.allow_native || engine->settings.allow_files)) return;
    sy_finalizers_call_in(engine);
    sy_thread *thread = NULL;
    if (sy_finalizers_are_due(engine) && sy_api_enter(engine, SY_FRAME_TOP(), &thread) == SY_OK)
        sy_api_leave(thread, sy_finalizers_run(thread));
}

void sy_engine_close(sy_engine *engine) {
    if (!engine) return;
    sy_pool_close(engine);
    run_last_finalizers(engine);
    sy_profiler_close(engine);
    sy_heap_close(engine);
    engine->hooks.compiler.close(engine);
    sy_threads_close(engine);
    if (engine->types) sy_types_close(engine->types);
    free(engine);
}

void sy_engine_abandon(sy_engine *engine) {
    if (engine) engine->settings.is_abandoned = true;
    sy_engine_close(engine);
}

void sy_engine_cancel(sy_engine *engine) {
    if (engine) sy_pool_cancel(engine);
}

sy_status sy_engine_collect(sy_engine *engine) {
    SY_API_ENTER(thread, engine);
    sy_heap_collect(thread);
    return sy_api_leave(thread, sy_finalizers_run(thread));
}

static sy_statistics measure(sy_thread *thread) {
    const sy_engine *engine = thread->engine;
    sy_threads_stop(thread);
    sy_heap_statistics heap = sy_heap_measure(engine);
    sy_statistics statistics = {.world = engine->world,
                                .cache_misses = engine->counters.misses,
                                .compilations = engine->counters.compilations,
                                .recompilations = engine->counters.recompilations,
                                .invalidations = engine->counters.invalidations,
                                .compile_nanoseconds = engine->counters.compile_nanoseconds,
                                .collections = heap.collections,
                                .memory_in_use = heap.in_use,
                                .refused_compilations = engine->counters.refusals};
    for (const sy_thread *each = sy_threads_first(engine); each; each = each->next)
        statistics.cache_hits += each->hits;
    sy_threads_resume(thread);
    return statistics;
}

sy_status sy_engine_statistics(sy_engine *engine, sy_statistics *statistics) {
    SY_API_ENTER(thread, engine);
    sy_statistics measured = measure(thread);
    bool is_written = sy_api_write_sized(&measured, sizeof measured, statistics);
    return sy_api_leave(thread, sy_api_require(thread, is_written, "a sy_statistics has no size"));
}

/* Source text */

static sy_any run_text(sy_thread *thread, const void *data) {
    const sy_program *program = data;
    sy_module *module = thread->engine->main;
    if (!program->text) return sy_evaluate_host_file(thread, module, program->name);
    size_t length = program->length ? program->length : strlen(program->text);
    const char *name = program->name ? program->name : "string";
    const sy_source *source = sy_source_decode(thread, name, program->text, length);
    return source ? sy_evaluate(thread, module, source) : SY_NO_VALUE;
}

static sy_any run_program(sy_thread *thread, const sy_program *program, sy_load_mode mode) {
    sy_load model = {.name = program->name,
                     .mode = mode,
                     .note_file = program->note_file,
                     .note_data = program->note_data};
    return program->name ? sy_load_run(thread, &model, run_text, program)
                         : run_text(thread, program);
}

static sy_any load(sy_thread *thread, const sy_program *given, sy_load_mode mode) {
    sy_program program;
    if (!sy_api_require(thread, sy_api_read_sized(&program, sizeof program, given),
                        "a sy_program is NULL or has the wrong size") ||
        !sy_api_require(thread, program.text || program.name, "there is no source text") ||
        !sy_api_require(thread, program.name || mode != SY_LOAD_AGAIN,
                        "a program that is reloaded needs a name"))
        return SY_NO_VALUE;
    sy_heap_catch_up(thread);
    if (!program.is_transaction) return run_program(thread, &program, mode);
    sy_transaction transaction;
    sy_transaction_begin(thread, &transaction);
    sy_any result = run_program(thread, &program, mode);
    sy_transaction_end(thread, &transaction, result.type);
    return result;
}

sy_status sy_engine_load(sy_engine *engine, const sy_program *program, sy_value *result) {
    sy_api_clear(result);
    SY_API_ENTER(thread, engine);
    return sy_api_return(thread, load(thread, program, SY_LOAD_PLAIN), result);
}

sy_status sy_engine_reload(sy_engine *engine, const sy_program *program, sy_value *result) {
    sy_api_clear(result);
    SY_API_ENTER(thread, engine);
    return sy_api_return(thread, load(thread, program, SY_LOAD_AGAIN), result);
}

sy_status sy_engine_evaluate(sy_engine *engine, const char *code, sy_value *result) {
    return sy_engine_load(engine, &(sy_program){.size = sizeof(sy_program), .text = code}, result);
}

/* Globals */

sy_status sy_global_get(sy_engine *engine, const char *name, sy_value *value) {
    sy_api_clear(value);
    SY_API_ENTER(thread, engine);
    sy_binding *binding = sy_api_find_binding(thread, name);
    return sy_api_return(thread, binding ? sy_binding_get(thread, binding) : SY_NO_VALUE, value);
}

sy_status sy_global_set(sy_engine *engine, const char *name, sy_value value) {
    SY_API_ENTER(thread, engine);
    sy_any imported = sy_api_import(thread, value);
    sy_binding *binding = imported.type ? sy_api_find_binding(thread, name) : NULL;
    return sy_api_leave(thread, binding && sy_binding_set(thread, binding, imported));
}
