/* Makes spots, and tells a program's own from those of its packages. */
#include "engine/object/spot.h"

#include "engine/heap/throw.h"
#include "engine/object/module.h"

static bool is_in_main(const sy_thread *thread, const sy_module *module) {
    while (module && sy_module_parent(module) != module && module != thread->engine->main)
        module = sy_module_parent(module);
    return module == thread->engine->main;
}

void sy_spot_start(sy_thread *thread, sy_spot *spot, const sy_code *code, sy_position position,
                   sy_spot *outer) {
    *spot = (sy_spot){SY_ACTIVITY_COMPILED,         position.line, position.column, code, outer,
                      .next = thread->engine->spots};
    if (outer) spot->own = outer->own;
    if (is_in_main(thread, code->module)) spot->own = spot;
    thread->engine->spots = spot;
}

/* A copy of some code starts with the spots of its original. */
static const sy_spot *spots_made(const sy_code *code) {
    const sy_spot *spots = code->spots;
    return spots && spots->code == code ? spots : NULL;
}

const sy_spot *sy_code_spots(sy_thread *thread, const sy_code *code) {
    if (spots_made(code) || !sy_code_has_spots(code)) return spots_made(code);
    sy_thread_lock(thread);
    sy_quiet quiet = sy_quiet_begin(thread);
    uint64_t depth = sy_trail_enter(thread, SY_ACTIVITY_REPORT);
    sy_spot *spots =
        spots_made(code) ? NULL : sy_heap_allocate(thread, code->statement_count * sizeof *spots);
    for (uint32_t i = 0; spots && i < code->statement_count; i++) {
        sy_spot_start(thread, &spots[i], code, code->statements[i].position, NULL);
        spots[i].activity = SY_ACTIVITY_INTERPRETER;
    }
    if (spots) ((sy_code *)code)->spots = spots;
    sy_trail_leave(&thread->trail, depth);
    sy_quiet_end(thread, quiet);
    sy_thread_unlock(thread);
    return spots_made(code);
}
