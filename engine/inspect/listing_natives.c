/* The natives behind prelude/inspection/. */
#include "engine/inspect/listing_natives.h"

#include "engine/inspect/inferred.h"
#include "engine/inspect/report.h"
#include "engine/object/builtin.h"
#include "engine/syntax/lower/generation.h"

#include <string.h>

static bool may_reflect(sy_thread *thread) {
    return sy_generator_forbid(thread, "code reflection cannot be used from generated functions");
}

/* (method, signature, sy_listing_kind): (result, first world, last world, listing) */
static SY_DEFINE_NATIVE(infer_method) {
    sy_inferred asked = {.method = arguments[0].pointer,
                         .signature = arguments[1].as_type,
                         .kind = (sy_listing_kind)arguments[2].integer};
    if (!may_reflect(thread) || !sy_hooks_of(thread)->compiler.infer_method(thread, &asked))
        return SY_NO_VALUE;
    sy_text listing = {.thread = thread};
    sy_text_add(&listing, asked.listing ? asked.listing : "");
    sy_any parts[] = {sy_any_from_type(thread, asked.result),
                      {thread->known->uint64, .bits = asked.first},
                      {thread->known->uint64, .bits = asked.last},
                      sy_text_finish(&listing)};
    return parts[0].type && parts[3].type ? sy_any_tuple(thread, parts, 4) : SY_NO_VALUE;
}

/* (f, types, field::Symbol): that listing of a specialization, by its name in a report */
static SY_DEFINE_NATIVE(code_listing) {
    if (!may_reflect(thread)) return SY_NO_VALUE;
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

const sy_builtin sy_listing_natives[] = {SY_NATIVE("infer_method", infer_method, 3, 3, false),
                                         SY_NATIVE("code_listing", code_listing, 3, 3, false),
                                         {0}};
