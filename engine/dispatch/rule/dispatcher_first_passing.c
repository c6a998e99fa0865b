/* The code of a chain: after any proto, the first candidate to pass its tests runs. */
#include "engine/dispatch/rule/dispatcher.h"

static void run_proto(sy_dispatcher *dispatcher) {
    sy_candidate *proto = &dispatcher->selection->proto;
    if (!sy_selection_fit(dispatcher->selection, proto, &dispatcher->shape)) {
        dispatcher->builder.failed = true;
        return;
    }
    if (proto->misfit.reason != SY_REASON_NONE) {
        sy_dispatcher_fail(dispatcher, false);
        return;
    }
    sy_label refuses = {0};
    sy_filling filling = sy_dispatcher_fill(dispatcher, proto, true);
    sy_dispatcher_test(dispatcher, proto, &refuses);
    sy_dispatcher_test_defaults(dispatcher, proto, &filling, &refuses);
    if (dispatcher->mode == SY_MODE_WHICH && proto->method->declaration->definition->delegates)
        sy_step_forward(dispatcher, SY_STAGE_AFTER_PROTO, false);
    else
        sy_dispatcher_enter(dispatcher, proto, &filling,
                            &(sy_followers){.stage = SY_STAGE_AFTER_PROTO});
    if (sy_builder_place(&dispatcher->builder, &refuses)) sy_dispatcher_fail(dispatcher, false);
}

/* Runs a candidate if it passes. False if it surely does, and the code is complete. */
static bool try_link(sy_dispatcher *dispatcher, const sy_candidate *link, const sy_candidate *end) {
    sy_label next = {0};
    sy_filling filling = sy_dispatcher_fill(dispatcher, link, true);
    sy_dispatcher_test(dispatcher, link, &next);
    sy_dispatcher_test_defaults(dispatcher, link, &filling, &next);
    sy_followers followers = {.stage = SY_STAGE_ORIGINAL};
    if (link->method->declaration->definition->delegates)
        for (const sy_candidate *later = link + 1; later < end; later++)
            sy_dispatcher_follow(dispatcher, &followers, later, NULL);
    sy_dispatcher_enter(dispatcher, link, &filling, &followers);
    return sy_builder_place(&dispatcher->builder, &next);
}

void sy_dispatcher_chain(sy_dispatcher *dispatcher) {
    const sy_selection *selection = dispatcher->selection;
    if (dispatcher->stage == SY_STAGE_ENTRY && selection->proto.method) {
        run_proto(dispatcher);
        return;
    }
    for (uint32_t i = 0; i < selection->count; i++) {
        const sy_candidate *link = &selection->candidates[i];
        if (link->is_tied || link->misfit.reason != SY_REASON_NONE) {
            sy_dispatcher_fail(dispatcher, link->is_tied);
            return;
        }
        if (!try_link(dispatcher, link, selection->candidates + selection->count)) return;
    }
    if (sy_dispatcher_delegates(dispatcher) && sy_dispatcher_runs(dispatcher))
        sy_dispatcher_answer(dispatcher, sy_any_nothing(selection->thread));
    else
        sy_dispatcher_fail(dispatcher, false);
}
