/*
 * What the builtins of engine/foreign give, and when jit/emit/foreign.c may open-code them.
 *
 * Must preserve:
 *  - Nothing that needs a permission is open-coded without it. The builtin then throws.
 */
#include "engine/foreign/foreign.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/permission.h"
#include "jit/inference/inference.h"

enum { CALL_COST = 4 };

static void open_code(sy_step *step, sy_effects effects, uint32_t cost) {
    step->is_open_coded = true;
    step->effects = effects;
    step->hints = (sy_hints){0};
    step->cost = cost;
}

static bool is_allowed(const sy_analysis *analysis) {
    return sy_permission_is_given(analysis->thread, SY_PERMISSION_NATIVE);
}

/* NULL unless the type is concrete. */
static const sy_layout *layout_of(sy_analysis *analysis, const sy_type *type) {
    return type && type->flags & SY_TYPE_CONCRETE ? sy_analysis_layout(analysis, type) : NULL;
}

static bool passes(sy_analysis *analysis, const sy_type *type) {
    const sy_layout *layout = layout_of(analysis, type);
    return layout && sy_foreign_takes(type) &&
           (SY_KNOWS_C_AGGREGATES || !sy_is_c_aggregate(layout));
}

static void infer_call(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                       sy_step *step) {
    const sy_type *result = sy_constant_type(arguments[1].constant);
    if (!layout_of(analysis, result)) return;
    step->result = sy_estimate_type(analysis, result);
    bool can_call =
        (is_allowed(analysis) || sy_is_prelude_type(arguments[0].type, "HostFunction")) &&
        arguments[2].constant.type && !result->layout->has_references &&
        (result == analysis->known->nothing || passes(analysis, result));
    for (uint32_t i = 3; i < count; i++)
        can_call = can_call && passes(analysis, arguments[i].type);
    /* C may call back. */
    if (can_call) open_code(step, SY_ANY_EFFECTS, CALL_COST);
}

static void infer_raw(sy_analysis *analysis, const sy_estimate *arguments, bool is_store,
                      sy_step *step) {
    const sy_type *moved = sy_constant_type(arguments[0].constant);
    if (is_store) step->result = sy_estimate_type(analysis, analysis->known->nothing);
    const sy_layout *layout = layout_of(analysis, moved);
    if (!layout || layout->has_references) return;
    if (!is_store) step->result = sy_estimate_type(analysis, moved);
    if (!layout_of(analysis, arguments[1].type) || arguments[2].type != analysis->known->int64 ||
        (is_store && arguments[3].type != moved))
        return;
    sy_raw_base base = sy_raw_base_of(analysis->thread, arguments[1].type, moved, is_store);
    if (base == SY_BASE_ADDRESS ? is_allowed(analysis) : base != SY_BASE_REFUSED)
        open_code(step, (sy_effects){.is_visible = true}, 1);
}

static void infer_atomic(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                         sy_step *step) {
    const sy_type *type = arguments[0].type;
    int32_t index = sy_named_field(analysis, type, arguments[1].constant);
    if (index < 0 || !layout_of(analysis, type)) return;
    const sy_type *declared = type->layout->fields[index].type;
    step->result = sy_estimate_type(analysis, declared);
    step->hints = (sy_hints){0};
    if (sy_is_immutable(type) || !layout_of(analysis, declared) ||
        !sy_is_atomic_word(analysis->known, declared) ||
        !sy_field_is_assignable(type->data.family, (uint32_t)index) ||
        sy_field_may_be_unset(analysis, type, (uint32_t)index))
        return;
    /* What another thread has assigned may show from here on. */
    if (count == 2 ||
        (count == 4 && arguments[2].type == declared && arguments[3].type == declared))
        open_code(step, (sy_effects){.is_visible = true, .may_assign = true}, 2);
}

void sy_infer_foreign(sy_analysis *analysis, const sy_estimate *arguments, uint32_t count,
                      sy_step *step) {
    sy_builtin_id id = step->builtin->id;
    const sy_layout *layout = layout_of(analysis, arguments[0].type);
    switch (id) {
    case SY_BUILTIN_FOREIGN_CALL: infer_call(analysis, arguments, count, step); break;
    case SY_BUILTIN_RAW_LOAD:
    case SY_BUILTIN_RAW_STORE:
        infer_raw(analysis, arguments, id == SY_BUILTIN_RAW_STORE, step);
        break;
    case SY_BUILTIN_ATOMIC_FIELD: infer_atomic(analysis, arguments, count, step); break;
    case SY_BUILTIN_KEEP_ALIVE:
        step->result = sy_estimate_type(analysis, analysis->known->nothing);
        open_code(step, (sy_effects){.is_visible = !layout || layout->has_references}, 0);
        break;
    default:
        step->result = sy_estimate_type(analysis, analysis->known->uint64);
        if (layout && layout->storage == SY_STORE_REFERENCE) open_code(step, (sy_effects){0}, 0);
        break;
    }
}
