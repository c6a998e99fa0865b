/*
 * Finds what makes compiled code slow, and says what to change.
 *
 * A finding must be worth acting on. So none is about code that never ran, or about
 * a path to an error or out of a handler, or about a loop that no change could
 * vectorize. What is slow only because the program asks for it is a mere hint.
 */
#include "engine/object/module.h"
#include "engine/object/spot.h"
#include "jit/inspect/finding.h"
#include "jit/inspect/typed.h"

#include <inttypes.h>

enum {
    INVALIDATIONS_NOTED = 3,     /* of one method's code for the same arguments */
    SPECIALIZATIONS_NOTED = 100, /* of one method */
    RUNS_NOTED = 10              /* of a line that is a finding by measurement alone */
};

typedef struct {
    sy_survey *survey;
    sy_reporter *reporter;
    const sy_compilation *version; /* being read */
    sy_finding **found;
    uint32_t count, capacity;
    sy_address_map by_statement[SY_FINDING_COUNT];
    sy_address_map usual_blocks; /* by code */
} finder;

/* Heat */

/* The turns of the innermost loop around a place, or else the runs of the version. */
static uint64_t heat_at(const finder *work, const sy_place *place) {
    for (; place; place = place->caller) {
        int32_t head = sy_loop_around(place->code, place->statement);
        uint64_t turns = 0;
        bool is_kept = false;
        for (const sy_loop_record *loop = work->version->record->loops; head >= 0 && loop;
             loop = loop->next) {
            if (loop->body->inference->code != place->code || loop->head != (uint32_t)head)
                continue;
            turns += loop->turns;
            is_kept = true;
        }
        if (is_kept) return turns;
    }
    return work->version->record->runs;
}

static sy_place place_in(const sy_body *body, uint32_t statement) {
    return (sy_place){body->inference->code, statement, body->call_place};
}

/* For each block: whether it can run without an exception, before or after. */
static const bool *usual_blocks(finder *work, const sy_code *code) {
    void **slot = sy_report_slot(work->reporter, &work->usual_blocks, code);
    if (!slot || *slot) return slot ? *slot : NULL;
    const sy_flow *flow = code->flow;
    bool *is_usual = sy_report_allocate(work->reporter, flow->block_count + 1);
    if (is_usual) is_usual[0] = true;
    for (uint32_t b = 0; is_usual && b < flow->block_count; b++) {
        const sy_statement *last = &code->statements[flow->blocks[b].end - 1];
        if (flow->blocks[b].is_doomed && !flow->blocks[b].loop_depth) is_usual[b] = false;
        if (!is_usual[b]) continue;
        if (last->opcode != SY_OP_JUMP && last->opcode != SY_OP_RETURN) is_usual[b + 1] = true;
        if (last->opcode == SY_OP_JUMP || last->opcode == SY_OP_BRANCH)
            is_usual[flow->block_of[last->destination]] = true;
    }
    return *slot = is_usual;
}

static bool is_usual(finder *work, const sy_place *place) {
    for (; place; place = place->caller) {
        const bool *blocks = usual_blocks(work, place->code);
        if (!blocks || !blocks[place->code->flow->block_of[place->statement]]) return false;
    }
    return true;
}

/* Adds heat to the finding about a statement. Gives it if it is new, to be put in words. */
static sy_finding *note(finder *work, sy_finding_kind kind, const sy_inference *inference,
                        uint32_t statement, uint64_t heat) {
    sy_reporter *reporter = work->reporter;
    if (!heat && reporter->thread->engine->inspection->counts_runs) return NULL;
    const sy_statement *subject = &inference->code->statements[statement];
    void **slot = sy_report_slot(reporter, &work->by_statement[kind], subject);
    if (slot && *slot) ((sy_finding *)*slot)->heat += heat;
    sy_finding *made = slot && !*slot ? sy_report_allocate(reporter, sizeof *made) : NULL;
    if (!made) return NULL;
    *made = (sy_finding){kind, inference,   subject->position,
                         heat, work->count, .message.thread = reporter->thread};
    reporter->failed =
        !sy_heap_reserve(reporter->thread, &work->found, work->count, &work->capacity, sizeof made);
    return reporter->failed ? NULL : (*slot = work->found[work->count++] = made);
}

/* Variables */

/* The statement before `index` that gave a temporary its value, or NULL. */
static const sy_statement *origin_of(const sy_code *code, uint32_t index, sy_operand operand) {
    while (operand >= (sy_operand)code->variable_count && index-- > 0)
        if (code->statements[index].target == operand) return &code->statements[index];
    return NULL;
}

static bool makes_box(const finder *work, const sy_code *code, const sy_statement *statement) {
    if (statement->opcode != SY_OP_CALL || statement->operand_count < 2 ||
        statement->operands[0] >= 0 || statement->operands[1] >= 0)
        return false;
    return code->constants[~statement->operands[0]].pointer ==
               sy_builtin_get(work->reporter->thread, SY_BUILTIN_NEW) &&
           code->constants[~statement->operands[1]].as_type ==
               work->reporter->thread->engine->core.box;
}

/* A box is made where its scope starts, so it is reported where the variable is first used. */
static void note_box(finder *work, const sy_body *body, uint32_t made) {
    const sy_code *code = body->inference->code;
    sy_operand box = code->statements[made].target;
    uint32_t first = 0;
    uint64_t heat = 0;
    for (uint32_t i = made + 1; i < code->statement_count; i++)
        for (uint32_t k = 0; k < code->statements[i].operand_count; k++) {
            if (code->statements[i].operands[k] != box) continue;
            sy_place place = place_in(body, i);
            uint64_t own = heat_at(work, &place);
            if (heat < own) heat = own;
            if (!first) first = i;
        }
    sy_finding *found = note(work, SY_FINDING_BOX, body->inference, made, heat);
    if (!found) return;
    if (first) found->position = code->statements[first].position;
    sy_text_format(&found->message,
                   "`%s` is captured by a closure and may be assigned after that, so it lives in a "
                   "box and its type is unknown.",
                   sy_variable_name(code, box));
    found->advice = "Assign it only once, before the closure is made; or keep it in a `Ref`.";
}

/* What a body's statements say of one variable. Statements count from 1 here, and 0 is none. */
typedef struct {
    const sy_type *unstable; /* a type that it has where it is live */
    const sy_type *first_type;
    uint32_t first, culprit; /* the first assignment, and the first to give it another type */
    uint64_t heat;
} variable;

static void read_assignment(finder *work, const sy_body *body, uint32_t index, variable *assigned) {
    const sy_type *type = body->inference->steps[index].result.type;
    const sy_known_types *known = work->reporter->thread->known;
    sy_place place = place_in(body, index);
    if (sy_is_bottom(type) || !is_usual(work, &place)) return;
    bool is_unstable = sy_type_is_unstable(known, type);
    if (is_unstable) assigned->unstable = type;
    if (!assigned->first_type && !is_unstable) {
        assigned->first_type = type;
        assigned->first = index + 1;
    }
    if (!is_unstable && type == assigned->first_type) return;
    if (!assigned->culprit) assigned->culprit = index + 1;
    uint64_t heat = heat_at(work, &place);
    if (assigned->heat < heat) assigned->heat = heat;
}

static void note_variable(finder *work, const sy_body *body, const char *name,
                          const variable *read) {
    sy_reporter *reporter = work->reporter;
    const sy_code *code = body->inference->code;
    sy_finding *found =
        note(work, SY_FINDING_UNSTABLE, body->inference, read->culprit - 1, read->heat);
    if (!found) return;
    sy_text_format(&found->message, "`%s` is %s", name, sy_report_type(reporter, read->unstable));
    bool changes = read->first_type && read->first < read->culprit;
    if (changes)
        sy_text_format(
            &found->message, ": it is %s on line %u, and is given %s here",
            sy_report_type(reporter, read->first_type),
            (read->first ? code->statements[read->first - 1].position : code->position).line,
            sy_report_type(reporter, body->inference->steps[read->culprit - 1].result.type));
    sy_text_add(&found->message, ".");
    found->advice = changes ? "Give it one type throughout, as by starting from `zero(T)` or "
                              "`0.0`, or use a second variable."
                            : "Give the container, field, global or function that it comes from a "
                              "concrete type, or assert one with `::T`.";
}

static void read_variables(finder *work, const sy_body *body) {
    const sy_inference *inference = body->inference;
    const sy_code *code = inference->code;
    variable *variables =
        sy_report_allocate(work->reporter, (code->variable_count + 1) * sizeof *variables);
    if (!variables) return;
    for (uint32_t i = 0; !inference->is_loop && i < code->parameter_count; i++)
        variables[i].first_type = inference->inputs[i].value.type;
    for (uint32_t b = inference->first_block; b < inference->end_block; b++) {
        const sy_block *block = &inference->flow->blocks[b];
        uint32_t end = sy_inferred_end(inference, b);
        for (uint32_t i = 0; end > block->first && i < block->live_count; i++) {
            const sy_type *type = inference->states[b].slots[i].value.type;
            if (sy_variable_name(code, block->live[i]) &&
                sy_type_is_unstable(work->reporter->thread->known, type))
                variables[block->live[i]].unstable = type;
        }
        for (uint32_t i = block->first; i < end; i++) {
            const sy_statement *statement = &code->statements[i];
            if (!sy_variable_name(code, statement->target) || statement->opcode == SY_OP_UNSET)
                continue;
            if (makes_box(work, code, statement)) note_box(work, body, i);
            read_assignment(work, body, i, &variables[statement->target]);
        }
    }
    for (uint32_t i = 0; i < code->variable_count; i++)
        if (variables[i].unstable && variables[i].culprit)
            note_variable(work, body, sy_variable_name(code, (sy_operand)i), &variables[i]);
}

/* Calls */

/* Names the first operand whose type is not known, and gives the advice for it. */
static const char *blame_operand(finder *work, sy_text *message, const sy_place *place,
                                 const sy_step *step) {
    const sy_statement *call = &place->code->statements[place->statement];
    bool lines_up = call->opcode == SY_OP_CALL && step->argument_count == call->operand_count;
    for (uint32_t i = 0; lines_up && i < call->operand_count; i++) {
        const sy_type *type = step->arguments[i].type;
        if (sy_is_exact(work->reporter->thread->known, type)) continue;
        const sy_statement *origin = origin_of(place->code, place->statement, call->operands[i]);
        const char *name = sy_variable_name(place->code, call->operands[i]);
        if (origin && origin->opcode == SY_OP_GET_GLOBAL) {
            sy_text_format(message, " The global `%s` can hold any type.",
                           origin->binding->name->text);
            return "Make the global `const`, declare its type, or pass it as an argument.";
        }
        if (name)
            sy_text_format(message, " `%s` is %s.", name, sy_report_type(work->reporter, type));
        break;
    }
    switch (step->reason) {
    case SY_DYNAMIC_UNKNOWN_CALLEE:
        return "Pass the function as an argument, or keep it in a field whose type is a parameter.";
    case SY_DYNAMIC_UNKNOWN_LENGTH: return "Spread a tuple, or pass the collection itself.";
    case SY_DYNAMIC_GROWING_TYPES: return "Recurse on values of one type, or use a loop.";
    default:
        return "Give its arguments concrete types: use a concrete element or field type, or a "
               "small "
               "`Union`, or assert a type with `::T`.";
    }
}

/* The body that a place is in. */
static const sy_body *body_at(const finder *work, const sy_place *place) {
    const sy_body *body = work->version->bodies;
    while (body && (body->call_place != place->caller || body->inference->code != place->code))
        body = body->next;
    return body;
}

static void read_dynamic_call(finder *work, const sy_call_note *call) {
    sy_reporter *reporter = work->reporter;
    const sy_step *step = call->step;
    if (step->reason == SY_DYNAMIC_ERROR_PATH || step->reason == SY_DYNAMIC_NO_METHOD ||
        !is_usual(work, call->place))
        return;
    const sy_place *place = call->place;
    while (place && !sy_report_covers(reporter, place->code))
        place = place->caller;
    const sy_body *body = place ? body_at(work, place) : NULL;
    if (!body) return;
    /* Only the calls that pass every guard reach the site. */
    uint64_t heat = call->site && !call->guess_count && !step->target_count
                        ? call->site->hits + call->site->misses
                        : heat_at(work, call->place);
    sy_finding *found = note(work, SY_FINDING_DYNAMIC, body->inference, place->statement, heat);
    if (!found) return;
    sy_text_call(reporter, &found->message, step);
    if (place != call->place) {
        sy_text_add(&found->message, ", within ");
        sy_text_call(reporter, &found->message, &body->inference->steps[place->statement]);
        sy_text_add(&found->message, ",");
    }
    sy_text_format(&found->message, " is dispatched at run time: %s.",
                   sy_dynamic_reason_text(step->reason));
    found->advice =
        blame_operand(work, &found->message, place, &body->inference->steps[place->statement]);
    const sy_surveyed_call *all =
        sy_survey_owner(work->survey, call)->calls[call->place->statement];
    if (all->seen_count)
        sy_text_format(&found->message, " The site is %s, and has seen %u signature%s.",
                       sy_cache_state_text(all->state), all->seen_count,
                       all->seen_count == 1 ? "" : "s");
}

/* Allocations */

static bool is_in_loop(const sy_place *place) {
    while (place && sy_loop_around(place->code, place->statement) < 0)
        place = place->caller;
    return place != NULL;
}

static void note_allocation(finder *work, const sy_inference *inference, const sy_place *place) {
    if (!sy_report_covers(work->reporter, place->code) || !is_usual(work, place)) return;
    sy_finding *found =
        note(work, SY_FINDING_ALLOCATION, inference, place->statement, heat_at(work, place));
    if (!found) return;
    const sy_step *step = &inference->steps[place->statement];
    if (step->arguments)
        sy_text_call(work->reporter, &found->message, step);
    else
        sy_text_add(&found->message, "This");
    sy_text_add(&found->message, " allocates on the heap in each turn of a loop.");
    found->advice = "Make the object once, before the loop, and update it in place (`.=`, a view); "
                    "or use an immutable struct or a tuple with concrete fields.";
}

/* Whether a callee that is not inlined gives an object that it has allocated. */
static bool gives_fresh_object(const sy_target *target) {
    const sy_inference *callee = target->callee;
    const sy_type *result = target->result.type;
    if (!callee || !(result->flags & SY_TYPE_CONCRETE) ||
        !(result->data.family->flags & SY_FAMILY_MUTABLE))
        return false;
    for (uint32_t i = 0; i < callee->code->parameter_count; i++)
        if (callee->inputs[i].value.type == result && callee->code->name &&
            callee->code->name->text[callee->code->name->length - 1] == '!')
            return false;
    if (callee->hints.allocates) return true;
    const sy_compilation *version = callee->compiled ? callee->compiled->versions : NULL;
    return version && version->record->allocations;
}

static void read_call(finder *work, const sy_call_note *call) {
    if (call->form >= SY_CALL_DYNAMIC) {
        read_dynamic_call(work, call);
        return;
    }
    bool allocates = false;
    for (uint32_t i = 0; call->form >= SY_CALL_DIRECT && i < call->step->target_count; i++)
        allocates = allocates || gives_fresh_object(&call->step->targets[i]);
    if (!allocates || !is_in_loop(call->place) || !is_usual(work, call->place)) return;
    const sy_place *place = call->place;
    while (place && !sy_report_covers(work->reporter, place->code))
        place = place->caller;
    const sy_body *body = place ? body_at(work, place) : NULL;
    if (body) note_allocation(work, body->inference, place);
}

/* The last call that was inferred at a mark, or else the last statement there; or -1. */
static int32_t statement_at(sy_mark mark) {
    const sy_inference *inference = mark.body->inference;
    int32_t found = -1;
    for (uint32_t b = inference->first_block; b < inference->end_block; b++)
        for (uint32_t i = inference->flow->blocks[b].first, end = sy_inferred_end(inference, b);
             i < end; i++)
            if (sy_position_key(inference->code->statements[i].position) ==
                    sy_position_key(mark.position) &&
                (found < 0 || inference->steps[i].arguments))
                found = (int32_t)i;
    return found;
}

/* The first allocation that was found on a line, at the position's column unless that is 0. */
static const sy_finding *allocation_at(const finder *work, const sy_source *source,
                                       sy_position position) {
    for (uint32_t i = 0; i < work->count; i++) {
        const sy_finding *found = work->found[i];
        if (found->kind == SY_FINDING_ALLOCATION && found->position.line == position.line &&
            (!position.column || found->position.column == position.column) &&
            found->inference->code->source == source)
            return found;
    }
    return NULL;
}

/* The code holds an allocation, but on a path that the profiled run never took. */
static bool was_never_made(const finder *work, sy_mark mark) {
    const sy_code *code = mark.body->inference->code;
    return work->version->record->keeps_trail && sy_code_has_spots(code) &&
           !sy_measured_bytes(work->survey->measured, code->source, mark.position);
}

/* What a dynamic call boxes is part of that finding. */
static void read_allocation(finder *work, const sy_allocation_record *allocation) {
    const sy_body *body = allocation->mark.body;
    int32_t statement = allocation->is_in_loop && body ? statement_at(allocation->mark) : -1;
    if (statement < 0 || sy_hints_are_heavy(body->inference->steps[statement].hints) ||
        was_never_made(work, allocation->mark))
        return;
    /* A position's bytes are measured as one, so only its first statement is blamed. */
    const sy_code *code = body->inference->code;
    if (allocation_at(work, code->source, allocation->mark.position) !=
        sy_address_map_get(&work->by_statement[SY_FINDING_ALLOCATION],
                           &code->statements[statement]))
        return;
    sy_place place = place_in(body, (uint32_t)statement);
    note_allocation(work, body->inference, &place);
}

/* What was measured and no reading of the code explains, such as the compiler's own boxes. */
static void read_garbage(finder *work, const sy_account *line) {
    const sy_spot *spot = line->spot;
    uint64_t bytes = line->charged.bytes;
    if (!spot->body || bytes < SY_BYTES_NOTED ||
        bytes < work->survey->measured->whole.bytes / SY_SHARES ||
        allocation_at(work, spot->code->source, (sy_position){spot->line, 0}))
        return;
    int32_t statement = statement_at((sy_mark){spot->body, {spot->line, spot->column}});
    if (statement < 0) return;
    work->version = spot->version;
    sy_place place = place_in(spot->body, (uint32_t)statement);
    uint64_t heat = heat_at(work, &place);
    const sy_step *step = &spot->body->inference->steps[statement];
    bool makes_objects = step->hints.allocates || step->hints.grows || step->hints.calls_native;
    if (heat && heat < RUNS_NOTED && makes_objects && !step->hints.is_dynamic) return;
    sy_finding *found =
        note(work, SY_FINDING_GARBAGE, spot->body->inference, (uint32_t)statement, heat ? heat : 1);
    if (!found) return;
    sy_text_format(&found->message, "This line allocated %" PRIu64 " bytes", bytes);
    if (step->arguments) {
        sy_text_add(&found->message, ", the most in ");
        sy_text_call(work->reporter, &found->message, step);
    }
    const sy_type *result = step->result.type;
    bool is_box = !makes_objects && !(result->flags & SY_TYPE_CONCRETE &&
                                      result->data.family->flags & SY_FAMILY_MUTABLE);
    sy_text_add(&found->message,
                is_box ? ". That gives no array or mutable object, so these are likely the "
                         "compiler's own boxes."
                       : ".");
    found->advice = is_box ? "A value is boxed for a dynamic call, and to be stored under an "
                             "abstract type. Give the fields, elements and results concrete types."
                           : "Make the object once and update it in place, or use a view, a tuple "
                             "or an immutable struct with concrete fields.";
}

/* Loops */

/* Whether a call is all that keeps straight arithmetic from being inlined. */
static bool is_kept_apart(const sy_step *step) {
    const sy_inference *callee = step->target_count == 1 ? step->targets->callee : NULL;
    return callee && step->plan == SY_PLAN_TARGETS && !callee->code->source->is_prelude &&
           !callee->effects.is_visible && !sy_inference_is_inlined(callee);
}

static void read_loop(finder *work, const sy_loop_record *loop) {
    const sy_inference *inference = loop->body->inference;
    const sy_block *blocks = inference->flow->blocks;
    if (!loop->obstacle || loop->obstacle >= SY_OBSTACLE_NESTED ||
        !sy_report_covers(work->reporter, inference->code))
        return;
    bool is_simd = false;
    bool is_plain = true;
    uint32_t last_line = 0;
    const sy_step *apart = NULL;
    for (uint32_t b = loop->head; b < blocks[loop->head].loop_end; b++)
        for (uint32_t i = blocks[b].first, end = sy_inferred_end(inference, b); i < end; i++) {
            is_simd = is_simd || inference->code->statements[i].flags & SY_STATEMENT_REDUCTION;
            uint32_t line = inference->code->statements[i].position.line;
            if (last_line < line) last_line = line;
            const sy_step *step = &inference->steps[i];
            is_plain = is_plain && !step->effects.may_assign && !step->hints.loops &&
                       !sy_hints_may_improve(step->hints);
            if (is_kept_apart(step)) apart = step;
        }
    if (loop->obstacle != SY_OBSTACLE_CALL || !is_plain) apart = NULL;
    if (!is_simd && !apart && loop->obstacle != SY_OBSTACLE_ORDERED_SUM) return;
    sy_finding *found = note(work, is_simd || apart ? SY_FINDING_SCALAR : SY_FINDING_ORDERED_SUM,
                             inference, blocks[loop->head].first, loop->turns);
    if (!found) return;
    found->last_line = last_line;
    sy_text_format(&found->message, "This %sloop takes one element at a time: %s",
                   is_simd ? "`@simd` " : "", sy_obstacle_text(loop->obstacle));
    if (apart) {
        sy_text_add(&found->message, ", ");
        sy_text_call(work->reporter, &found->message, apart);
    }
    sy_text_add(&found->message, ".");
    found->advice = apart     ? "Mark that function `@inline`."
                    : is_simd ? "Keep its body to arithmetic on consecutive elements, with no "
                                "early exit; `@inbounds` removes the checks that are left."
                              : "If another order of rounding will do, write `@simd for`.";
}

/* Recompilation */

typedef struct {
    uint32_t compiled, most_ended;
    sy_address_map ended; /* how many results, by the hash of their inputs */
    const sy_inference *example;
} history;

static void note_history(finder *work, const history *past) {
    bool is_invalidated = past->most_ended >= INVALIDATIONS_NOTED;
    if (!is_invalidated && past->compiled < SPECIALIZATIONS_NOTED) return;
    sy_finding *found = note(work, SY_FINDING_RECOMPILED, past->example, 0, past->compiled);
    if (!found) return;
    found->position = past->example->code->position;
    if (is_invalidated) {
        sy_text_format(&found->message,
                       "Later definitions threw its code away %u times, and it was compiled again.",
                       past->most_ended);
        found->advice = "Define the methods that it calls before it first runs. The list of "
                        "invalidations has each cause.";
    } else {
        sy_text_format(&found->message, "It was compiled for %u different signatures.",
                       past->compiled);
        found->advice = "Keep varying values out of types, or mark the argument `@nospecialize`.";
    }
}

static void read_histories(finder *work) {
    sy_reporter *reporter = work->reporter;
    sy_address_map histories = {0}; /* by code */
    for (uint32_t i = 0; i < work->survey->subject_count; i++) {
        const sy_inference *inference = work->survey->subjects[i]->inference;
        if (!work->survey->subjects[i]->id || !inference->compiled || inference->is_loop) continue;
        void **slot = sy_report_slot(reporter, &histories, inference->code);
        if (slot && !*slot) *slot = sy_report_allocate(reporter, sizeof(history));
        if (!slot || reporter->failed) return;
        history *past = *slot;
        if (!past->compiled++) past->example = inference;
        const void *last = (const void *)(uintptr_t)sy_validity_last(&inference->validity);
        if (!sy_validity_has_ended(&inference->validity) ||
            sy_address_map_get(&reporter->thread->engine->inspection->retired, last))
            continue;
        slot = sy_report_slot(reporter, &past->ended, (const void *)(inference->hash | 1));
        if (!slot) return;
        uint32_t ended = (uint32_t)(uintptr_t)*slot + 1;
        *slot = (void *)(uintptr_t)ended;
        if (ended <= past->most_ended) continue;
        past->most_ended = ended;
        past->example = inference;
    }
    for (uint32_t i = 0; i < work->survey->subject_count; i++) {
        const sy_inference *inference = work->survey->subjects[i]->inference;
        const history *past = sy_address_map_get(&histories, inference->code);
        if (past && past->example == inference) note_history(work, past);
    }
}

static void read_version(finder *work) {
    const sy_compilation *version = work->version;
    for (const sy_body *body = version->bodies; body; body = body->next)
        if (sy_report_covers(work->reporter, body->inference->code)) read_variables(work, body);
    for (const sy_call_note *call = version->notes; call; call = call->next)
        read_call(work, call);
    /* Unoptimized code keeps allocations that would go once it is hot. */
    if (!version->is_optimized) return;
    for (const sy_allocation_record *at = version->record->allocations; at; at = at->next)
        read_allocation(work, at);
    for (const sy_loop_record *loop = version->record->loops; loop; loop = loop->next)
        read_loop(work, loop);
}

void sy_survey_findings(sy_survey *survey, sy_item *root) {
    finder work = {survey, survey->reporter, .count = 0};
    for (uint32_t i = 0; i < survey->version_count && !work.reporter->failed; i++) {
        work.version = survey->versions[i];
        read_version(&work);
    }
    if (work.reporter->failed) return;
    for (uint32_t i = 0; i < survey->measured->lines.count; i++)
        read_garbage(&work, survey->measured->lines.items[i]);
    read_histories(&work);
    sy_survey_rank(survey, root, work.found, work.count);
}
