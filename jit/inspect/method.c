/* Answers reflection's questions about one method, by inference alone. */
#include "engine/inspect/inferred.h"
#include "jit/inspect/inspection.h"
#include "jit/inspect/typed.h"

void sy_inspect_method(sy_analysis *analysis, void *question) {
    sy_inferred *asked = question;
    const sy_inference *inference = sy_infer_method(analysis, asked->method, asked->signature);
    if (inference) {
        asked->result = inference->result.type;
        asked->first = inference->validity.first;
        asked->last = sy_validity_last(&inference->validity);
    } else {
        sy_step step;
        sy_infer_signature(analysis, asked->signature, &step);
        asked->result = step.result.type;
    }
    sy_reporter reporter = {.thread = analysis->thread};
    sy_text text = {.thread = analysis->thread};
    if (asked->kind == SY_LISTING_TYPED && inference) {
        sy_text_inference(&reporter, &text, inference);
        sy_text body = sy_typed_listing(&reporter, inference, NULL);
        sy_text_format(&text, " -> %s\n%s", sy_report_type(&reporter, asked->result),
                       body.bytes ? body.bytes : "");
        text.failed |= body.failed;
    } else if (asked->kind != SY_LISTING_NONE && asked->method->code) {
        const sy_inference *body = inference ? sy_generated_body(inference) : NULL;
        text = sy_lowered_listing(&reporter, body ? body->code : asked->method->code);
    }
    asked->listing = text.bytes;
    if (reporter.failed || text.failed) analysis->failed = true;
}
