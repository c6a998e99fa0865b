/* The natives behind prelude/inspection/. */
#include "engine/inspect/listing_natives.h"

#include "engine/inspect/report.h"
#include "engine/object/builtin.h"

#include <string.h>

/* (f, types, field::Symbol): that listing of a specialization, by its name in a report */
static SY_DEFINE_NATIVE(code_listing) {
    const char *field = arguments[2].symbol->text;
    const sy_type *signature =
        sy_signature_make(thread, sy_any_dispatch_type(thread, arguments[0]), arguments[1]);
    sy_reporter reporter = {.thread = thread,
                            .parts = !strcmp(field, "typed")  ? SY_REPORT_TYPED
                                     : !strcmp(field, "llvm") ? SY_REPORT_LLVM
                                                              : SY_REPORT_ASSEMBLY,
                            .failed = !signature};
    sy_item *record = sy_report_item(&reporter, SY_ITEM_RECORD);
    /* An engine that is not inspected records just what is compiled for this question. */
    bool *is_recording = &thread->engine->settings.inspect;
    sy_thread_lock(thread);
    bool was_recording = *is_recording;
    if (!was_recording) __atomic_store_n(is_recording, true, __ATOMIC_RELAXED);
    sy_report_signature(&reporter, record, signature);
    if (!was_recording) __atomic_store_n(is_recording, false, __ATOMIC_RELAXED);
    sy_thread_unlock(thread);
    if (reporter.failed) return SY_NO_VALUE;
    sy_text text = {.thread = thread};
    sy_text_format(&text, "%s -> %s\n%s", sy_item_text(sy_item_field(record, "signature"), NULL),
                   sy_item_text(sy_item_field(record, "result"), NULL),
                   sy_item_text(sy_item_field(record, field), NULL));
    return sy_text_finish(&text);
}

const sy_builtin sy_listing_natives[] = {SY_NATIVE("code_listing", code_listing, 3, 3, false), {0}};
