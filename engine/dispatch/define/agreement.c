/*
 * Compares lowered code, and the methods of the closures that it makes.
 *
 * Invariant: two definitions agree only if no program could tell which of them runs,
 * short of asking for a closure's type. In doubt they differ.
 */
#include "engine/dispatch/define/agreement.h"

#include "engine/heap/throw.h"
#include "engine/object/load.h"

/* Closure families that are being compared, and so may be taken to agree within. */
typedef struct pairing {
    const sy_family *kept, *twin;
    const struct pairing *outer;
} pairing;

typedef struct {
    sy_thread *thread;
    const pairing *assumed;
} comparison;

static bool methods_agree(comparison state, const sy_method *kept, const sy_method *twin);

static bool list_methods(sy_thread *thread, const sy_family *family, sy_fact_list *methods) {
    const sy_table *table = family->table;
    return table &&
           sy_index_find(thread, &table->methods, sy_calls_within(NULL), SY_LAST_WORLD, methods);
}

/* Each closure's methods were defined in the order of the text. */
static uint32_t rank_of(const sy_fact_list *methods, uint32_t index) {
    uint32_t rank = 0;
    for (uint32_t i = 0; i < methods->count; i++)
        rank += ((const sy_method *)methods->items[i])->declaration->place <
                ((const sy_method *)methods->items[index])->declaration->place;
    return rank;
}

static bool families_agree(comparison state, const sy_family *kept, const sy_family *twin) {
    if (kept == twin) return true;
    for (const pairing *pair = state.assumed; pair; pair = pair->outer)
        if (pair->kept == kept || pair->twin == twin)
            return pair->kept == kept && pair->twin == twin;
    if (!(kept->flags & twin->flags & SY_FAMILY_CLOSURE) || kept->field_count != twin->field_count)
        return false;
    sy_fact_list old = {0}, fresh = {0};
    if (!list_methods(state.thread, kept, &old) || !list_methods(state.thread, twin, &fresh) ||
        old.count != fresh.count || old.count == 0 ||
        ((const sy_table *)kept->table)->rule != ((const sy_table *)twin->table)->rule)
        return false;
    state.assumed = &(pairing){kept, twin, state.assumed};
    for (uint32_t i = 0; i < old.count; i++) {
        uint32_t k = 0;
        while (k + 1 < fresh.count && rank_of(&fresh, k) != rank_of(&old, i))
            k++;
        if (!methods_agree(state, (const sy_method *)old.items[i],
                           (const sy_method *)fresh.items[k]))
            return false;
    }
    return true;
}

static bool types_agree(comparison state, const sy_type *kept, const sy_type *twin) {
    if (kept == twin) return true;
    if (!kept || !twin || kept->form != twin->form || !sy_thread_check_stack(state.thread))
        return false;
    switch (kept->form) {
    case SY_FORM_DATA:
        if (kept->data.count != twin->data.count) return false;
        for (uint32_t i = 0; i < kept->data.count; i++)
            if (!types_agree(state, kept->data.parameters[i], twin->data.parameters[i]))
                return false;
        return families_agree(state, kept->data.family, twin->data.family);
    case SY_FORM_WHERE:
        return types_agree(state, kept->where.variable, twin->where.variable) &&
               types_agree(state, kept->where.body, twin->where.body);
    case SY_FORM_VARIABLE:
        return kept->variable.name == twin->variable.name &&
               types_agree(state, kept->variable.lower, twin->variable.lower) &&
               types_agree(state, kept->variable.upper, twin->variable.upper);
    case SY_FORM_VARARG:
        return types_agree(state, kept->vararg.element, twin->vararg.element) &&
               types_agree(state, kept->vararg.length, twin->vararg.length);
    case SY_FORM_UNION:
        if (kept->join.count != twin->join.count) return false;
        for (uint32_t i = 0; i < kept->join.count; i++)
            if (!types_agree(state, kept->join.members[i], twin->join.members[i])) return false;
        return true;
    default: return false;
    }
}

static bool is_expr(sy_any value) {
    const sy_family *family = value.type->data.family;
    return family->flags & SY_FAMILY_PRELUDE && strcmp(family->name->text, "Expr") == 0;
}

static bool values_agree(comparison state, sy_any kept, sy_any twin);

/* Quoted code is copied before a program sees it, so equal trees serve alike. */
static bool exprs_agree(comparison state, sy_any kept, sy_any twin) {
    sy_thread *thread = state.thread;
    if (!sy_thread_check_stack(thread) ||
        sy_any_field(thread, kept, 0).bits != sy_any_field(thread, twin, 0).bits)
        return false;
    const sy_array_object *old = sy_any_field(thread, kept, 1).pointer,
                          *fresh = sy_any_field(thread, twin, 1).pointer;
    if (!old || !fresh || old->length != fresh->length) return false;
    for (int64_t i = 0; i < old->length; i++)
        if (!values_agree(state, ((const sy_any *)old->data)[i], ((const sy_any *)fresh->data)[i]))
            return false;
    return true;
}

static bool is_bare_closure(sy_any value) {
    const sy_family *family = value.type->data.family;
    return family->flags & SY_FAMILY_CLOSURE && family->field_count == 0;
}

static bool values_agree(comparison state, sy_any kept, sy_any twin) {
    if (!kept.type || !twin.type) return kept.type == twin.type;
    if (kept.type != twin.type)
        return is_bare_closure(kept) && types_agree(state, kept.type, twin.type);
    if (kept.type->flags & SY_TYPE_KIND) return types_agree(state, kept.as_type, twin.as_type);
    return sy_any_identical(kept, twin) || (is_expr(kept) && exprs_agree(state, kept, twin));
}

static bool statements_agree(const sy_statement *kept, const sy_statement *twin) {
    uint32_t count = kept->operand_count;
    if (kept->opcode != twin->opcode || kept->flags != twin->flags ||
        kept->target != twin->target || kept->handler != twin->handler ||
        count != twin->operand_count ||
        (count > 0 && memcmp(kept->operands, twin->operands, count * sizeof *kept->operands) != 0))
        return false;
    switch (kept->opcode) {
    case SY_OP_SPLAT_CALL: return memcmp(kept->spread, twin->spread, count * sizeof(bool)) == 0;
    case SY_OP_ENTER: return kept->method == twin->method;
    case SY_OP_GET_GLOBAL:
    case SY_OP_SET_GLOBAL: return kept->binding == twin->binding;
    case SY_OP_JUMP:
    case SY_OP_BRANCH: return kept->destination == twin->destination;
    default: return true;
    }
}

/* Hygiene makes up another name for a macro's variable each time. */
static bool names_agree(const sy_symbol *kept, const sy_symbol *twin) {
    return kept == twin || (kept && twin && kept->text[0] == '#' && twin->text[0] == '#');
}

static bool codes_agree(comparison state, const sy_code *kept, const sy_code *twin) {
    if (!kept || !twin) return kept == twin;
    if (kept->module != twin->module || kept->flags != twin->flags ||
        kept->parameter_count != twin->parameter_count || kept->has_rest != twin->has_rest ||
        kept->has_keywords != twin->has_keywords || kept->static_count != twin->static_count ||
        kept->variable_count != twin->variable_count ||
        kept->statement_count != twin->statement_count ||
        kept->constant_count != twin->constant_count)
        return false;
    for (uint32_t i = 0; i < kept->variable_count; i++)
        if (!names_agree(kept->variable_names[i], twin->variable_names[i])) return false;
    for (uint32_t i = 0; i < kept->statement_count; i++)
        if (!statements_agree(&kept->statements[i], &twin->statements[i])) return false;
    for (uint32_t i = 0; i < kept->constant_count; i++)
        if (!values_agree(state, kept->constants[i], twin->constants[i])) return false;
    sy_move *move = sy_heap_allocate(state.thread, sizeof *move);
    if (!move) return false;
    *move = (sy_move){kept, twin, state.thread->load->moves};
    state.thread->load->moves = move;
    return true;
}

static bool definitions_agree(comparison state, const sy_definition *kept,
                              const sy_definition *twin) {
    if (!kept->code || kept->generator || twin->generator ||
        kept->optional_count != twin->optional_count ||
        kept->keyword_count != twin->keyword_count ||
        kept->gathers_keywords != twin->gathers_keywords || kept->delegates != twin->delegates ||
        kept->is_default != twin->is_default || kept->is_proto != twin->is_proto)
        return false;
    for (uint32_t i = 0; i < kept->optional_count; i++)
        if (!codes_agree(state, kept->defaults[i], twin->defaults[i])) return false;
    for (uint32_t i = 0; i < kept->keyword_count; i++) {
        const sy_keyword *old = &kept->keywords[i], *fresh = &twin->keywords[i];
        if (old->name != fresh->name || old->is_required != fresh->is_required ||
            !codes_agree(state, old->fill, fresh->fill))
            return false;
    }
    return codes_agree(state, kept->code, twin->code);
}

static bool all_agree(comparison state, const sy_type *const *kept, const sy_type *const *twin,
                      uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (!types_agree(state, kept[i], twin[i])) return false;
    return true;
}

static bool methods_agree(comparison state, const sy_method *kept, const sy_method *twin) {
    const sy_declaration *old = kept->declaration, *fresh = twin->declaration;
    if (old->is_shortened != fresh->is_shortened ||
        old->types.variable_count != fresh->types.variable_count ||
        old->types.parameter_count != fresh->types.parameter_count ||
        !all_agree(state, old->types.variables, fresh->types.variables,
                   old->types.variable_count) ||
        !all_agree(state, old->types.parameters, fresh->types.parameters,
                   old->types.parameter_count))
        return false;
    /* A shortened method is made from the whole one, which is compared too. */
    return old->is_shortened || (definitions_agree(state, old->definition, fresh->definition) &&
                                 all_agree(state, old->types.keywords, fresh->types.keywords,
                                           old->definition->keyword_count));
}

/* Forgets the moves of a comparison that came to nothing. */
static bool conclude(sy_thread *thread, bool agree, sy_move *earlier, sy_quiet quiet) {
    if (!agree) thread->load->moves = earlier;
    sy_quiet_end(thread, quiet);
    return agree;
}

bool sy_methods_agree(sy_thread *thread, const sy_method *kept, const sy_method *twin) {
    sy_move *earlier = thread->load->moves;
    sy_quiet quiet = sy_quiet_begin(thread);
    return conclude(thread, methods_agree((comparison){.thread = thread}, kept, twin), earlier,
                    quiet);
}

bool sy_closures_agree(sy_thread *thread, sy_any kept, sy_any twin) {
    sy_move *earlier = thread->load->moves;
    sy_quiet quiet = sy_quiet_begin(thread);
    bool agree =
        is_bare_closure(kept) && types_agree((comparison){.thread = thread}, kept.type, twin.type);
    return conclude(thread, agree, earlier, quiet);
}
