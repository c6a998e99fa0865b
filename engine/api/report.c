/* The public functions on reports and the profiler. */
#include "engine/api/boundary.h"

#include "engine/inspect/profiler.h"
#include "engine/inspect/report.h"
#include "engine/inspect/writer.h"
#include "engine/object/world.h"

struct sy_report {
    sy_engine *engine;
    sy_handle *handle;
    sy_item *root;
};

sy_status sy_engine_count_runs(sy_engine *engine) {
    SY_API_ENTER(thread, engine);
    sy_thread_lock(thread);
    bool counts = sy_hooks_of(thread)->compiler.count_runs(thread);
    sy_thread_unlock(thread);
    return sy_api_leave(thread, counts);
}

sy_status sy_engine_profile(sy_engine *engine, bool is_on) {
    SY_API_ENTER(thread, engine);
    sy_thread_lock(thread);
    sy_profiler_stop(engine);
    bool ok = sy_hooks_of(thread)->compiler.keep_trails(thread, is_on) &&
              (!is_on || sy_profiler_start(thread));
    sy_thread_unlock(thread);
    return sy_api_leave(thread, ok);
}

void sy_engine_sample(sy_engine *engine) {
    if (engine) sy_profiler_sample(engine);
}

static void add_survey(sy_reporter *reporter, sy_item *root) {
    sy_thread *thread = reporter->thread;
    sy_world_scope scope;
    sy_thread_lock(thread);
    sy_world_enter(thread, &scope, sy_world_newest(thread));
    if (reporter->parts & SY_REPORT_PROGRAM)
        reporter->sources = sy_report_add(reporter, root, "sources", SY_ITEM_LIST);
    sy_report_functions(reporter, root);
    if (reporter->parts & SY_REPORT_PROGRAM)
        sy_hooks_of(reporter->thread)->compiler.report_program(reporter, root);
    sy_world_leave(thread, &scope);
    sy_thread_unlock(thread);
}

/* The questions come last, so that the survey does not show what answering them runs. */
static sy_item *make_root(sy_thread *thread, const sy_report_request *request) {
    sy_reporter reporter = {.thread = thread, .parts = request->parts};
    sy_item *root = sy_report_item(&reporter, SY_ITEM_RECORD);
    sy_report_number(&reporter, root, "version", SY_REPORT_VERSION);
    sy_report_number(&reporter, root, "world", sy_world_newest(thread));
    sy_report_number(&reporter, root, "jit", (uint64_t)thread->engine->settings.jit_level);
    if (thread->engine->counters.refusals)
        sy_report_number(&reporter, root, "refused_compilations",
                         thread->engine->counters.refusals);
    if (request->parts & (SY_REPORT_PROGRAM | SY_REPORT_AMBIGUITIES)) add_survey(&reporter, root);
    if (request->why) sy_report_why(&reporter, root, request->why);
    if (request->call) sy_report_call(&reporter, root, request->call);
    return reporter.failed ? NULL : root;
}

static bool open_report(sy_thread *thread, const sy_report_request *given, sy_report **result) {
    sy_report_request request;
    if (!sy_api_require(thread, result, "there is no place for the report") ||
        !sy_api_require(thread, sy_api_read_sized(&request, sizeof request, given),
                        "a sy_report_request is NULL or has the wrong size") ||
        !sy_api_require(thread, request.parts < 2 * SY_REPORT_ASSEMBLY,
                        "a part of the report is unknown"))
        return false;
    sy_item *root = make_root(thread, &request);
    sy_report *report = root ? sy_heap_allocate(thread, sizeof *report) : NULL;
    sy_handle *handle = report ? sy_handle_keep(thread, report) : NULL;
    if (!handle) return false;
    *report = (sy_report){thread->engine, handle, root};
    *result = report;
    return true;
}

sy_status sy_report_open(sy_engine *engine, const sy_report_request *request, sy_report **report) {
    if (report) *report = NULL;
    SY_API_ENTER(thread, engine);
    uint64_t depth = sy_trail_enter(thread, SY_ACTIVITY_REPORT);
    bool is_open = open_report(thread, request, report);
    sy_trail_leave(&thread->trail, depth);
    return sy_api_leave(thread, is_open);
}

void sy_report_close(sy_report *report) {
    if (report) sy_handle_close(report->engine, report->handle);
}

const sy_item *sy_report_root(const sy_report *report) {
    return report ? report->root : NULL;
}

sy_status sy_report_write(const sy_report *report, sy_report_format format,
                          sy_write_callback *write, void *data) {
    if (!report || !write) return SY_ERROR_ARGUMENT;
    sy_writer writer = {write, data, format == SY_WRITE_COLOURED_TEXT};
    switch (format) {
    case SY_WRITE_TEXT:
    case SY_WRITE_COLOURED_TEXT: sy_write_text(&writer, report->root); return SY_OK;
    case SY_WRITE_HTML: sy_write_html(&writer, report->root); return SY_OK;
    case SY_WRITE_SARIF: sy_write_sarif(&writer, report->root); return SY_OK;
    case SY_WRITE_JSON:
        sy_write_json(&writer, report->root);
        sy_writer_add(&writer, "\n");
        return SY_OK;
    }
    return SY_ERROR_ARGUMENT;
}
