/*
 * Equips jobs, and links their objects into memory with LLVM's ORC.
 *
 * Each unit has a resource tracker of its own, so that its code can be unmapped
 * alone. Machine code refers to other units by address, never by symbol.
 */
#include "jit/emit/support.h"
#include "jit/inspect/record.h"
#include "jit/native/native.h"

#include <assert.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/OrcEE.h>
#include <llvm-c/Target.h>
#include <pthread.h>
#include <stdlib.h>

/* What a unit costs beyond its object: whole pages, and ORC's records. */
enum { UNIT_OVERHEAD = 8192, UNITS_PER_SWEEP = 64, UNITS_PER_CENSUS = 4096, CODE_PAGE = 4096 };
/* A unit takes two of the 65,530 mappings that Linux gives a process. The host needs some too. */
enum { LIVE_UNIT_LIMIT = 25000 };
/* More than LLVM takes from malloc() for a module. */
enum { LEAST_WORKSPACE = 32 * 1024 * 1024, WORKSPACE_PER_INSTRUCTION = 4096 };

struct sy_backend {
    LLVMOrcLLJITRef jit;
    LLVMTargetMachineRef machines[2]; /* quick, and optimizing; a job borrows one, or makes it */
    uint32_t unit_count;
    _Atomic uint32_t live_unit_count;
};

static void start_llvm(void) {
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
}

static bool report(sy_thread *thread, const char *problem) {
    sy_throw_message(thread, "ErrorException", "the compiler failed: %s", problem);
    return false;
}

static bool check(sy_thread *thread, LLVMErrorRef error) {
    if (!error) return true;
    char *message = LLVMGetErrorMessage(error);
    report(thread, message);
    LLVMDisposeErrorMessage(message);
    return false;
}

/* A failed link also fails the lookup that follows, which is what gets reported. */
static void ignore_error(void *data, LLVMErrorRef error) {
    (void)data;
    LLVMConsumeError(error);
}

static LLVMTargetMachineRef make_machine(LLVMCodeGenOptLevel level) {
    char *triple = LLVMGetDefaultTargetTriple(), *problem = NULL;
    char *processor = LLVMGetHostCPUName(), *features = LLVMGetHostCPUFeatures();
    LLVMTargetRef target;
    LLVMTargetMachineRef machine =
        LLVMGetTargetFromTriple(triple, &target, &problem)
            ? NULL
            : LLVMCreateTargetMachine(target, triple, processor, features, level, LLVMRelocPIC,
                                      LLVMCodeModelSmall);
    LLVMDisposeMessage(problem);
    LLVMDisposeMessage(features);
    LLVMDisposeMessage(processor);
    LLVMDisposeMessage(triple);
    return machine;
}

static LLVMErrorRef define_support(LLVMOrcLLJITRef jit, LLVMOrcCSymbolMapPair *symbols) {
    LLVMJITSymbolFlags flags = {
        LLVMJITSymbolGenericFlagsExported | LLVMJITSymbolGenericFlagsCallable, 0};
    for (size_t i = 0; i < sy_support_symbol_count; i++)
        symbols[i] =
            (LLVMOrcCSymbolMapPair){LLVMOrcLLJITMangleAndIntern(jit, sy_support_symbols[i].name),
                                    {(uintptr_t)sy_support_symbols[i].address, flags}};
    LLVMOrcMaterializationUnitRef unit = LLVMOrcAbsoluteSymbols(symbols, sy_support_symbol_count);
    LLVMErrorRef error = LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(jit), unit);
    if (error) LLVMOrcDisposeMaterializationUnit(unit);
    return error;
}

/* gdb's listener attaches only to LLVM's older linker. */
static LLVMOrcObjectLayerRef make_debugged_layer(void *data, LLVMOrcExecutionSessionRef session,
                                                 const char *triple) {
    (void)data, (void)triple;
    LLVMOrcObjectLayerRef layer =
        LLVMOrcCreateRTDyldObjectLinkingLayerWithSectionMemoryManager(session);
    LLVMOrcRTDyldObjectLinkingLayerRegisterJITEventListener(layer,
                                                            LLVMCreateGDBRegistrationListener());
    return layer;
}

static LLVMErrorRef make_jit(const sy_settings *settings, LLVMOrcLLJITRef *jit) {
    LLVMOrcLLJITBuilderRef builder = LLVMOrcCreateLLJITBuilder();
    if (settings->name_code)
        LLVMOrcLLJITBuilderSetObjectLinkingLayerCreator(builder, make_debugged_layer, NULL);
    return LLVMOrcCreateLLJIT(jit, builder);
}

sy_backend *sy_backend_open(sy_thread *thread) {
    static pthread_once_t started = PTHREAD_ONCE_INIT;
    pthread_once(&started, start_llvm);
    LLVMOrcCSymbolMapPair *symbols =
        sy_heap_allocate_bytes(thread, sy_support_symbol_count * sizeof *symbols);
    sy_backend *backend = symbols ? calloc(1, sizeof *backend) : NULL;
    if (!backend) {
        sy_throw_out_of_memory(thread);
        return NULL;
    }
    if (!check(thread, make_jit(&thread->engine->settings, &backend->jit)) ||
        !check(thread, define_support(backend->jit, symbols))) {
        sy_backend_close(backend);
        return NULL;
    }
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(backend->jit),
                                            ignore_error, NULL);
    return backend;
}

void sy_backend_close(sy_backend *backend) {
    LLVMErrorRef error = backend->jit ? LLVMOrcDisposeLLJIT(backend->jit) : NULL;
    if (error) LLVMConsumeError(error);
    for (int i = 0; i < 2; i++)
        if (backend->machines[i]) LLVMDisposeTargetMachine(backend->machines[i]);
    free(backend);
}

bool sy_backend_has_room(sy_thread *thread, const sy_backend *backend, uint32_t size) {
    bool has_room =
        (!backend || backend->live_unit_count < LIVE_UNIT_LIMIT) &&
        sy_heap_has_workspace(thread, LEAST_WORKSPACE + (size_t)size * WORKSPACE_PER_INSTRUCTION);
    if (!has_room && ++thread->engine->counters.refusals % UNITS_PER_CENSUS == 0)
        sy_heap_ask_census(thread->engine);
    return has_room;
}

sy_job *sy_backend_open_job(sy_thread *thread, sy_backend *backend) {
    sy_job *job = sy_job_open(LLVMOrcLLJITGetTripleString(backend->jit),
                              LLVMOrcLLJITGetDataLayoutStr(backend->jit));
    if (!job) sy_throw_out_of_memory(thread);
    return job;
}

void sy_backend_close_job(sy_backend *backend, sy_job *job) {
    if (!backend->machines[job->optimizes]) {
        backend->machines[job->optimizes] = job->machine;
        job->machine = NULL;
    }
    sy_job_close(job);
}

/*
 * Each unit starts a page, so small ones would all compete for the same few places in the
 * processor's caches of instructions and branches. Padding spreads them over it.
 */
static void stagger(const sy_backend *backend, const sy_job *job, const sy_unit *unit) {
    enum { LINE = 64, PLACES = 48, STRIDE = 7, SMALL = 100 };
    uint32_t lines = backend->unit_count * STRIDE % PLACES;
    if (!lines || unit->versions->next_in_unit || unit->versions->size > SMALL) return;
    LLVMTypeRef byte = LLVMInt8TypeInContext(LLVMGetModuleContext(job->module));
    LLVMSetPrefixData(job->functions->value, LLVMConstNull(LLVMArrayType2(byte, lines * LINE)));
}

bool sy_backend_prepare(sy_thread *thread, sy_backend *backend, sy_job *job, sy_unit *unit) {
    for (const sy_compilation *version = unit->versions; version; version = version->next_in_unit)
        job->function_count++;
    job->functions = calloc(job->function_count, sizeof *job->functions);
    if (!job->functions) {
        sy_throw_out_of_memory(thread);
        return false;
    }
    job->may_be_guest = unit->may_be_guest;
    sy_job_choose_effort(job, unit, thread->engine->settings.jit_level);
    if (!thread->engine->settings.inspect) stagger(backend, job, unit); /* it would be listed */
    job->machine = backend->machines[job->optimizes];
    backend->machines[job->optimizes] = NULL;
    if (!job->machine)
        job->machine =
            make_machine(job->optimizes ? LLVMCodeGenLevelDefault : LLVMCodeGenLevelNone);
    return job->machine || report(thread, "LLVM does not know this processor");
}

void sy_work_aside(sy_thread *thread, void (*work)(void *), void *data) {
    sy_thread_unlock(thread);
    {
        SY_USUAL_FLOAT_MODES();
        sy_thread_outside_heap(thread, work, data);
    }
    sy_thread_lock(thread);
}

static void run_whole(void *job) {
    sy_job_run(job);
}

static void optimize(void *data) {
    sy_job *job = data;
    job->is_done = !sy_job_verify(job) || !sy_job_optimize(job);
}

static void generate_object(void *data) {
    sy_job *job = data;
    job->object = sy_job_generate(job, job->module, LLVMObjectFile);
}

static bool keep_listings(sy_recorder *recorder, sy_job *job) {
    LLVMModuleRef copy = LLVMCloneModule(job->module);
    LLVMMemoryBufferRef assembly = sy_job_generate(job, copy, LLVMAssemblyFile);
    LLVMDisposeModule(copy);
    bool ok = !assembly || sy_record_listings(recorder, assembly);
    if (assembly) LLVMDisposeMemoryBuffer(assembly);
    return ok;
}

/* The inspector and the profilers look at the module between the steps. */
static bool run_recorded(sy_thread *thread, sy_unit *unit) {
    sy_job *job = unit->job;
    sy_recorder recorder = {.thread = thread, .module = job->module, .unit = unit};
    uint64_t start = sy_steady_nanoseconds();
    sy_work_aside(thread, optimize, job);
    if (job->is_done) return true;
    if (!sy_record_optimized(&recorder)) return false;
    if (!sy_job_finish_functions(job)) return true;
    if (thread->engine->settings.inspect && !keep_listings(&recorder, job)) return false;
    if (!sy_record_trails(&recorder)) return false;
    sy_work_aside(thread, generate_object, job);
    if (job->object) sy_record_sizes(&recorder, job->object);
    job->nanoseconds = sy_steady_nanoseconds() - start;
    return true;
}

bool sy_backend_run(sy_thread *thread, sy_unit *unit) {
    const sy_settings *settings = &thread->engine->settings;
    unit->job->must_stop = &thread->must_cancel;
    if (settings->inspect || settings->name_code) return run_recorded(thread, unit);
    sy_work_aside(thread, run_whole, unit->job);
    return true;
}

/* The code starts on a page of its own, and is shorter than its object. */
static bool own_code(sy_thread *thread, const sy_unit *unit) {
    assert(unit->versions && "a unit has the version that was asked for");
    const char *low = unit->versions->address;
    for (const sy_compilation *version = unit->versions; version; version = version->next_in_unit)
        if ((uintptr_t)version->address < (uintptr_t)low) low = version->address;
    return sy_heap_own_code(thread, unit,
                            (sy_heap_range){low - (uintptr_t)low % CODE_PAGE, low + unit->size});
}

static bool link_object(sy_thread *thread, sy_backend *backend, sy_unit *unit) {
    LLVMMemoryBufferRef object = unit->job->object;
    unit->job->object = NULL;
    backend->live_unit_count++;
    unit->size = LLVMGetBufferSize(object);
    unit->tracker = LLVMOrcJITDylibCreateResourceTracker(LLVMOrcLLJITGetMainJITDylib(backend->jit));
    sy_heap_account(thread->engine, (ptrdiff_t)unit->size + UNIT_OVERHEAD);
    bool ok = check(thread, LLVMOrcLLJITAddObjectFileWithRT(backend->jit, unit->tracker, object));
    for (sy_compilation *version = unit->versions; ok && version; version = version->next_in_unit) {
        LLVMOrcExecutorAddress address = 0;
        ok = check(thread, LLVMOrcLLJITLookup(backend->jit, &address, version->symbol));
        version->address = (void *)(uintptr_t)address;
    }
    if (++backend->unit_count % UNITS_PER_SWEEP == 0)
        LLVMOrcSymbolStringPoolClearDeadEntries(LLVMOrcExecutionSessionGetSymbolStringPool(
            LLVMOrcLLJITGetExecutionSession(backend->jit)));
    if (backend->unit_count % UNITS_PER_CENSUS == 0) sy_heap_ask_census(thread->engine);
    return ok && own_code(thread, unit);
}

bool sy_backend_link(sy_thread *thread, sy_backend *backend, sy_unit *unit) {
    if (unit->job->problem) return report(thread, unit->job->problem);
    const sy_settings *settings = &thread->engine->settings;
    sy_recorder recorder = {.thread = thread, .unit = unit};
    unit->may_be_guest = unit->job->may_be_guest;
    return link_object(thread, backend, unit) &&
           (!settings->inspect || sy_record_keep(&recorder)) &&
           (!settings->name_code || sy_record_for_perf(&recorder));
}

void sy_backend_release(sy_engine *engine, sy_backend *backend, sy_unit *unit) {
    if (unit->job && !engine->settings.is_abandoned) sy_job_close(unit->job);
    if (!unit->tracker) return;
    backend->live_unit_count--;
    LLVMErrorRef error = LLVMOrcResourceTrackerRemove(unit->tracker);
    if (error) LLVMConsumeError(error);
    LLVMOrcReleaseResourceTracker(unit->tracker);
    sy_heap_account(engine, -(ptrdiff_t)unit->size - UNIT_OVERHEAD);
}
