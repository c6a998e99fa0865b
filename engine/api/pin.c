/* Pins: worlds that the host keeps live, and that its threads may choose to call in. */
#include "engine/api/boundary.h"

struct sy_pin {
    sy_engine *engine;
    sy_handle *handle;
    sy_world_scope scope;
    sy_world_hold hold;
};

static bool open_pin(sy_thread *thread, sy_pin **result) {
    sy_engine *engine = thread->engine;
    if (!sy_api_require(thread, result, "there is no place for the pin")) return false;
    sy_pin *pin = sy_heap_allocate(thread, sizeof *pin);
    sy_handle *handle = pin ? sy_handle_keep(thread, pin) : NULL;
    if (!handle) return false;
    /* This thread cannot be stopped from here on, so the world is never without a holder. */
    *pin = (sy_pin){engine, handle, {.world = engine->world}, {.scope = &pin->scope}};
    sy_world_hold_add(engine, &pin->hold);
    *result = pin;
    return true;
}

sy_status sy_pin_open(sy_engine *engine, sy_pin **pin) {
    if (pin) *pin = NULL;
    SY_API_ENTER(thread, engine);
    return sy_api_leave(thread, open_pin(thread, pin));
}

void sy_pin_close(sy_pin *pin) {
    sy_thread *thread = pin ? sy_thread_enter(pin->engine, SY_FRAME_TOP()) : NULL;
    if (!thread) return;
    sy_world_hold_remove(pin->engine, &pin->hold);
    sy_handle_free(thread, pin->handle);
    sy_thread_leave(thread);
}

sy_status sy_pin_select(sy_engine *engine, const sy_pin *pin) {
    SY_API_ENTER(thread, engine);
    if (!sy_api_require(thread, !pin || pin->engine == engine, "the pin is another engine's") ||
        !sy_api_require(thread, !sy_thread_is_nested(thread), "a C method cannot select a world"))
        return sy_api_leave(thread, false);
    thread->selected_world = pin ? pin->scope.world : 0;
    thread->world_source = pin ? &thread->selected_world : &engine->world;
    return sy_api_leave(thread, true);
}
