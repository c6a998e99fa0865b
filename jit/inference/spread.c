/*
 * Replaces each `x...` of a call by the elements of `x`, where their number is known.
 *
 * A tuple tells by its type. Anything else is iterated here, call by call, with the constants of
 * each state: it has a known length if every call surely gives an element or surely ends.
 *
 * Must preserve:
 *  - Those calls are folded or inlined, so none shares the statement's site or profile.
 */
#include "engine/object/binding.h"
#include "engine/object/module.h"
#include "jit/inference/inference.h"

int32_t sy_spread_length(const sy_known_types *known, const sy_type *type) {
    if (!(type->flags & SY_TYPE_CONCRETE)) return sy_tuple_length(known, type);
    if (sy_spreads_as_itself(type)) return 1;
    bool is_named = type->data.family == known->named_tuple_family;
    return sy_tuple_length(known, is_named ? type->data.parameters[1] : type);
}

static bool is_straight(const sy_step *step) {
    if (step->plan == SY_PLAN_CONSTANT) return true;
    const sy_inference *callee =
        !step->reason && step->target_count == 1 ? step->targets->callee : NULL;
    return callee && sy_inference_is_inlined(callee) && !callee->has_loop;
}

static bool unroll(sy_analysis *analysis, const sy_estimate *collection, sy_unrolling *made) {
    if (!sy_is_exact(analysis->known, collection->type) || analysis->failed) return false;
    sy_any iterate = sy_base_get(analysis->thread, "iterate");
    if (!iterate.type) sy_analysis_recover(analysis);
    sy_step *calls = NULL;
    sy_estimate state = {0};
    for (uint32_t count = 0, capacity = 0; iterate.type && count <= SY_UNROLLED_LIMIT; count++) {
        sy_estimate *arguments = sy_analysis_allocate(analysis, 3 * sizeof *arguments);
        if (!arguments) break;
        if (!sy_heap_reserve(analysis->thread, &calls, count, &capacity, sizeof *calls)) {
            analysis->failed = true;
            break;
        }
        arguments[0] = sy_estimate_constant(analysis, iterate);
        arguments[1] = *collection;
        arguments[2] = state;
        sy_step *call = &calls[count];
        sy_infer_call(analysis, arguments, count ? 3 : 2, call, NULL);
        if (analysis->failed || !is_straight(call)) break;
        if (call->result.type == analysis->known->nothing) {
            *made = (sy_unrolling){calls, count};
            return true;
        }
        if (sy_tuple_length(analysis->known, call->result.type) != 2) break;
        state = sy_estimate_field(analysis, &call->result, 1);
        if (count && sy_estimate_equal(&state, &arguments[2])) break;
    }
    return false;
}

sy_estimate *sy_spread_operands(sy_analysis *analysis, const sy_statement *statement,
                                const sy_estimate *parts, uint32_t *count, sy_unrolling *unrolled) {
    *count = 0;
    for (uint32_t i = 0; i < statement->operand_count; i++) {
        int32_t length =
            statement->spread[i] ? sy_spread_length(analysis->known, parts[i].type) : 1;
        if (length < 0 && unrolled && unroll(analysis, &parts[i], &unrolled[i]))
            length = (int32_t)unrolled[i].length;
        if (length < 0) return NULL;
        *count += (uint32_t)length;
    }
    if (*count > SY_COMPILED_OPERAND_LIMIT) return NULL;
    sy_estimate *arguments = sy_analysis_allocate(analysis, *count * sizeof *arguments);
    for (uint32_t i = 0, next = 0; arguments && i < statement->operand_count; i++) {
        if (!statement->spread[i] || sy_spreads_as_itself(parts[i].type))
            arguments[next++] = parts[i];
        else if (unrolled && unrolled[i].calls)
            for (uint32_t j = 0; j < unrolled[i].length; j++)
                arguments[next++] = sy_estimate_field(analysis, &unrolled[i].calls[j].result, 0);
        else
            for (int32_t j = 0; j < sy_spread_length(analysis->known, parts[i].type); j++)
                arguments[next++] = sy_estimate_field(analysis, &parts[i], (uint32_t)j);
    }
    return arguments;
}

void sy_step_add_unrolled(sy_step *step, const sy_unrolling *unrolled, uint32_t count) {
    step->unrolled = unrolled;
    for (const sy_unrolling *part = unrolled; part < unrolled + count; part++)
        for (uint32_t i = 0; part->calls && i <= part->length; i++) {
            sy_effects_add(&step->effects, part->calls[i].effects);
            sy_hints_add(&step->hints, part->calls[i].hints);
            step->cost += part->calls[i].cost;
        }
}
