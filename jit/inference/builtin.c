/*
 * What each builtin gives for estimated arguments.
 *
 * A call starts out as an opaque one with any result. A rule improves on that
 * where it can, and marks the step as open-coded only if jit/emit/builtin.c can
 * then do without the builtin's C function.
 */
#include "engine/dispatch/table/table.h"
#include "engine/object/binding.h"
#include "engine/object/builtin_rules.h"
#include "engine/object/family.h"
#include "jit/inference/inference.h"

enum { FOLD_LIMIT = SY_COMPILED_OPERAND_LIMIT, BRANCH_LIMIT = 32, OPAQUE_COST = 8 };

typedef struct {
    sy_analysis *analysis;
    const sy_known_types *known;
    const sy_estimate *arguments;
    uint32_t count;
    sy_step *step;
    sy_condition *condition;
} rule;

static void open_code(const rule *call, sy_estimate result, bool is_visible, uint32_t cost) {
    call->step->is_open_coded = true;
    call->step->result = result;
    call->step->effects = (sy_effects){.is_visible = is_visible};
    call->step->hints = (sy_hints){0};
    call->step->cost = cost;
}

static sy_estimate of_type(const rule *call, const sy_type *type) {
    return sy_estimate_type(call->analysis, type);
}

static void give_bool(const rule *call, bool value) {
    open_code(call, sy_estimate_bool(call->analysis, value), false, 0);
}

static void give_value(const rule *call, sy_any value) {
    if (value.type)
        open_code(call, sy_estimate_constant(call->analysis, value), false, 0);
    else
        sy_analysis_recover(call->analysis);
}

/* Runs the builtin now, if all its arguments are constants. */
static bool fold(const rule *call, const sy_builtin *builtin) {
    sy_any values[FOLD_LIMIT];
    if (call->count > FOLD_LIMIT || call->analysis->failed) return false;
    for (uint32_t i = 0; i < call->count; i++) {
        values[i] = call->arguments[i].constant;
        if (!values[i].type) return false;
    }
    sy_thread *thread = call->analysis->thread;
    for (uint32_t i = 0; i < call->count; i++) {
        const sy_type *type = sy_constant_type(values[i]);
        if (type && type->flags & SY_TYPE_HAS_PROTOCOL)
            sy_analysis_depend(call->analysis, sy_protocols_validity(thread));
    }
    give_value(call, sy_builtin_call(thread, builtin, values, call->count));
    return call->step->is_open_coded;
}

int32_t sy_named_field(sy_analysis *analysis, const sy_type *type, sy_any name) {
    const sy_known_types *known = analysis->known;
    if (type->form != SY_FORM_DATA || type->flags & SY_TYPE_KIND) return -1;
    int64_t count = sy_tuple_length(known, type);
    if (count < 0 && !(type->flags & SY_TYPE_CONCRETE)) return -1;
    if (count < 0) count = type->layout ? type->layout->field_count : 0;
    return (int32_t)sy_field_select(known, type, (uint64_t)count, name);
}

bool sy_field_may_be_unset(sy_analysis *analysis, const sy_type *type, uint32_t index) {
    const sy_family *family = type->data.family;
    if (index >= family->field_count || index < family->assigned_fields) return false;
    const sy_layout *layout = sy_analysis_layout(analysis, type->layout->fields[index].type);
    return !layout || layout->witness >= 0;
}

static void test_type(const rule *call, uint32_t subject, const sy_type *type, bool is_decisive) {
    const sy_type *before = call->arguments[subject].type;
    *call->condition =
        (sy_condition){(int32_t)subject + 1, sy_meet(call->analysis, before, type),
                       is_decisive ? sy_without(call->analysis, before, type) : before};
}

static void infer_identical(const rule *call) {
    const sy_estimate *arguments = call->arguments;
    if (sy_are_disjoint(call->analysis, arguments[0].type, arguments[1].type)) {
        give_bool(call, false);
        return;
    }
    open_code(call, of_type(call, call->known->boolean), false, 1);
    for (uint32_t i = 0; i < 2; i++) {
        const sy_estimate *other = &arguments[1 - i];
        if (sy_is_exact(call->known, other->type) && !sy_is_exact(call->known, arguments[i].type))
            test_type(call, i, other->type, of_type(call, other->type).constant.type);
    }
}

/* Whether `isa` can be tested without running the program's code. */
static bool is_plain_test(const sy_type *type) {
    uint32_t count;
    const sy_type *const *members = sy_members(&type, &count);
    for (uint32_t i = 0; i < count; i++)
        if (members[i]->flags & SY_TYPE_VALUE_DEPENDENT && members[i]->form != SY_FORM_WITHIN &&
            members[i]->form != SY_FORM_IS)
            return false;
    return true;
}

static void infer_isa(const rule *call, bool asserts) {
    sy_analysis *analysis = call->analysis;
    const sy_estimate *value = &call->arguments[0];
    const sy_type *type = sy_constant_type(call->arguments[1].constant);
    call->step->result = asserts ? *value : of_type(call, call->known->boolean);
    if (!type || type->flags & SY_TYPE_OPEN) return;
    sy_estimate met = sy_estimate_meet(analysis, value, type);
    if (asserts) call->step->result = met;
    if (sy_is_below(analysis, value->type, type))
        open_code(call, asserts ? *value : sy_estimate_bool(analysis, true), false, 0);
    else if (sy_is_bottom(met.type) && !asserts)
        give_bool(call, false);
    else if (is_plain_test(type))
        open_code(call, call->step->result, asserts, 2);
    if (!asserts) test_type(call, 0, type, true);
}

static void infer_typeof(const rule *call) {
    const sy_type *type = call->arguments[0].type;
    if (type->flags & SY_TYPE_CONCRETE)
        give_value(call, sy_any_from_type(call->analysis->thread, type));
    else
        open_code(call, of_type(call, call->known->data_kind), false, 1);
}

/* Only a tuple's element, which has no name, can be anything but a type. */
static void infer_fieldtype(const rule *call) {
    if (call->arguments[1].type != call->known->symbol) return;
    const sy_type *either =
        sy_types_union(sy_thread_query(call->analysis->thread),
                       (const sy_type *[]){call->known->type, call->known->variable_kind}, 2);
    if (either) call->step->result = of_type(call, either);
}

static void infer_new(const rule *call) {
    sy_analysis *analysis = call->analysis;
    const sy_type *type = sy_constant_type(call->arguments[0].constant);
    if (!type || !(type->flags & SY_TYPE_CONCRETE) || of_type(call, type).type != type) return;
    const sy_layout *layout = type->layout;
    const sy_estimate *fields = call->arguments + 1;
    uint32_t count = call->count - 1;
    bool may_throw = false;
    call->step->result = of_type(call, type);
    if (!sy_type_is_made_of_fields(type) || count < sy_type_required_fields(type) ||
        count > layout->field_count)
        return;
    for (uint32_t i = count; i < layout->field_count; i++) {
        const sy_type *omitted = layout->fields[i].type;
        if (omitted->form != SY_FORM_UNION) continue;
        if (!sy_memory_layout(analysis->thread, omitted)) {
            sy_analysis_recover(analysis);
            return;
        }
        if (sy_memory_is_prefilled(omitted)) return;
    }
    for (uint32_t i = 0; i < count; i++)
        if (!sy_is_below(analysis, fields[i].type, layout->fields[i].type)) may_throw = true;
    if (sy_is_immutable(type) && count == layout->field_count && !may_throw)
        call->step->result = sy_estimate_struct(analysis, type, fields, count);
    open_code(call, call->step->result, may_throw, layout->storage == SY_STORE_REFERENCE ? 4 : 0);
}

static void infer_module_field(const rule *call) {
    sy_analysis *analysis = call->analysis;
    sy_binding *binding = sy_module_binding(analysis->thread, call->arguments[0].constant.pointer,
                                            call->arguments[1].constant.symbol);
    if (!binding) sy_analysis_recover(analysis);
    const sy_binding *owner = binding ? sy_infer_owner(analysis, binding, true) : NULL;
    if (owner && owner->is_constant) give_value(call, sy_binding_read(analysis->thread, owner));
}

/* A field of a struct or tuple type whose parameters are not all known. */
static const sy_type *vague_field(const rule *call, const sy_type *type, sy_any name) {
    const sy_type *body = sy_types_unwrap(type), *any = call->known->any;
    if (body->form != SY_FORM_DATA || name.type != call->known->symbol) return any;
    for (uint32_t i = 0; i < body->data.family->field_count; i++) {
        if (body->data.family->field_names[i] != name.symbol) continue;
        const sy_type *field = body->data.family->field_types[i];
        return field->flags & SY_TYPE_OPEN ? any : field;
    }
    return any;
}

static void infer_getfield(const rule *call) {
    sy_analysis *analysis = call->analysis;
    const sy_estimate *object = &call->arguments[0], *name = &call->arguments[1];
    const sy_type *type = object->type;
    if (object->constant.type == analysis->thread->engine->core.module) {
        if (name->constant.type == call->known->symbol) infer_module_field(call);
        return;
    }
    int32_t length = sy_tuple_length(call->known, type);
    int32_t index = sy_named_field(analysis, type, name->constant);
    if (index >= 0) {
        bool may_throw = length < 0 && sy_field_may_be_unset(call->analysis, type, (uint32_t)index);
        open_code(call, sy_estimate_field(analysis, object, (uint32_t)index), may_throw,
                  length < 0 && !sy_is_immutable(type));
    } else if (length > 0 && name->type == call->known->int64) {
        sy_estimate result = of_type(call, type->data.parameters[0]);
        for (int32_t i = 1; i < length; i++) {
            sy_estimate element = of_type(call, type->data.parameters[i]);
            result = sy_estimate_join(analysis, &result, &element);
        }
        if (name->constant.type) result = (sy_estimate){.type = call->known->bottom};
        call->step->result = result;
        /* Elements of different types take a branch each. */
        if (!name->constant.type && (length <= BRANCH_LIMIT || sy_tuple_is_uniform(type)))
            open_code(call, result, true, 3);
    } else if (length == 0) {
        call->step->result.type = call->known->bottom;
    } else {
        uint32_t count;
        const sy_type *const *members = sy_members(&type, &count);
        sy_estimate result = {.type = call->known->bottom};
        for (uint32_t i = 0; i < count; i++) {
            if (members[i] == call->known->nothing) continue;
            sy_estimate member = of_type(call, members[i]);
            index = sy_named_field(analysis, member.type, name->constant);
            sy_estimate field = index >= 0
                                    ? sy_estimate_field(analysis, &member, (uint32_t)index)
                                    : of_type(call, vague_field(call, members[i], name->constant));
            result = sy_estimate_join(analysis, &result, &field);
        }
        call->step->result = result;
    }
}

static void infer_setfield(const rule *call, bool is_trusted) {
    const sy_type *type = call->arguments[0].type;
    int32_t index = sy_named_field(call->analysis, type, call->arguments[1].constant);
    call->step->result = call->arguments[2];
    if (index < 0 || !(type->data.family->flags & SY_FAMILY_MUTABLE)) return;
    if (is_trusted || sy_field_is_assignable(type->data.family, (uint32_t)index))
        open_code(call, call->arguments[2], true, 1);
}

static void infer_isdefined(const rule *call) {
    const sy_type *type = call->arguments[0].type;
    sy_any name = call->arguments[1].constant;
    call->step->result = of_type(call, call->known->boolean);
    int32_t index = sy_named_field(call->analysis, type, name);
    if (index >= 0 && type->flags & SY_TYPE_CONCRETE &&
        sy_field_may_be_unset(call->analysis, type, (uint32_t)index))
        open_code(call, call->step->result, false, 1);
    else if (index >= 0 || (sy_is_immutable(type) && name.type == call->known->symbol))
        give_bool(call, index >= 0);
}

static void infer_nfields(const rule *call) {
    const sy_type *type = call->arguments[0].type;
    int64_t count = sy_tuple_length(call->known, sy_types_unwrap(type));
    if (count < 0 && sy_is_immutable(type)) count = type->layout->field_count;
    call->step->result = of_type(call, call->known->int64);
    if (count >= 0) give_value(call, sy_any_integer(call->analysis->thread, count));
}

static void infer_ifelse(const rule *call) {
    const sy_estimate *arguments = call->arguments;
    sy_estimate result = sy_estimate_join(call->analysis, &arguments[1], &arguments[2]);
    call->step->result = result;
    if (arguments[0].type != call->known->boolean) return;
    if (arguments[0].constant.type) result = arguments[arguments[0].constant.bits ? 1 : 2];
    open_code(call, result, false, 1);
}

static void infer_return_type(const rule *call) {
    sy_analysis *analysis = call->analysis;
    const sy_type *signature = sy_constant_type(call->arguments[0].constant);
    call->step->result = of_type(call, call->known->type);
    if (!signature) return;
    sy_step asked;
    sy_infer_signature(analysis, signature, &asked);
    if (analysis->failed) return;
    /* A result that may yet grow is no constant. */
    for (uint32_t i = 0; i < asked.target_count; i++)
        if (asked.targets[i].callee && asked.targets[i].callee->status != SY_INFERENCE_DONE) return;
    give_value(call, sy_any_from_type(analysis->thread, asked.result.type));
}

static void infer_applicable(const rule *call) {
    sy_analysis *analysis = call->analysis;
    call->step->result = of_type(call, call->known->boolean);
    const sy_type **types = sy_analysis_allocate(analysis, call->count * sizeof *types);
    for (uint32_t i = 0; types && i < call->count; i++)
        types[i] = call->arguments[i].type;
    const sy_type *signature = types ? sy_tuple_of(analysis, types, call->count) : NULL;
    if (!signature || !(signature->flags & SY_TYPE_DISPATCH) ||
        sy_is_builtin_type(analysis->thread, types[0]))
        return;
    sy_lookup *lookup = sy_lookup_signature(analysis->thread, signature);
    if (!lookup) sy_analysis_recover(analysis);
    /* A dispatcher may still turn the values down. */
    if (!lookup || (lookup->match_count && lookup->matches->method->is_dispatcher)) return;
    sy_analysis_depend(analysis, &lookup->validity);
    give_bool(call, lookup->match_count > 0);
}

static void infer_memory_new(const rule *call) {
    const sy_type *element = sy_constant_type(call->arguments[0].constant);
    sy_thread *thread = call->analysis->thread;
    const sy_type *memory =
        element ? sy_types_apply(sy_thread_query(thread), thread->engine->core.memory, &element, 1)
                : NULL;
    if (!memory) return;
    call->step->result = of_type(call, memory);
    if (call->arguments[1].type != call->known->int64) return;
    open_code(call, call->step->result, true, 4);
    call->step->hints.allocates = true;
}

static void infer_memory(const rule *call, sy_builtin_id id) {
    const sy_type *element =
        sy_memory_element_type(call->analysis->thread->engine, call->arguments[0].type);
    const sy_type *result = id == SY_BUILTIN_MEMORY_LOAD     ? element
                            : id == SY_BUILTIN_MEMORY_IS_SET ? call->known->boolean
                            : id == SY_BUILTIN_MEMORY_OFFSET ? call->arguments[0].type
                                                             : call->known->nothing;
    if (result) call->step->result = of_type(call, result);
    const sy_type *index = call->arguments[id == SY_BUILTIN_MEMORY_MOVE ? 2 : 1].type;
    if (!element || index != call->known->int64 ||
        (id == SY_BUILTIN_MEMORY_MOVE && call->arguments[1].type != call->arguments[0].type))
        return;
    open_code(call, call->step->result, true, 1);
}

static void infer_string(const rule *call, const sy_type *holder, const sy_type *result) {
    call->step->result = of_type(call, result);
    if (call->arguments[0].type == holder &&
        (call->count == 1 || call->arguments[1].type == call->known->int64))
        open_code(call, call->step->result, false, 1);
}

sy_shape sy_intrinsic_shape(sy_builtin_id id) {
    static const sy_shape shapes[SY_BUILTIN_NATIVE] = {
#define X(constant, name, shape, count) [SY_BUILTIN_##constant] = SY_SHAPE_##shape,
        SY_INTRINSICS(X)
#undef X
    };
    return shapes[id];
}

static void infer_intrinsic(const rule *call, sy_builtin_id id) {
    sy_shape shape = sy_intrinsic_shape(id);
    const sy_type *result = call->arguments[0].type, *types[SY_INTRINSIC_OPERAND_LIMIT] = {result};
    for (uint32_t i = 1; i < call->count; i++)
        types[i] = call->arguments[i].type;
    if (shape == SY_SHAPE_INTEGER_TEST || shape == SY_SHAPE_FLOAT_TEST)
        result = call->known->boolean;
    if (shape == SY_SHAPE_CONVERT) {
        result = sy_constant_type(call->arguments[0].constant);
        result = result ? of_type(call, result).type : call->known->any;
        types[0] = result;
    }
    call->step->result = of_type(call, result);
    if (sy_intrinsic_accepts(call->known, id, shape, types, call->count))
        open_code(call, call->step->result, 0, shape == SY_SHAPE_LIBM ? 4 : 1);
}

static void apply_rule(const rule *call, sy_builtin_id id) {
    sy_step *step = call->step;
    switch (id) {
    case SY_BUILTIN_IDENTICAL: infer_identical(call); break;
    case SY_BUILTIN_TYPEOF: infer_typeof(call); break;
    case SY_BUILTIN_ISA: infer_isa(call, false); break;
    case SY_BUILTIN_TYPEASSERT: infer_isa(call, true); break;
    case SY_BUILTIN_SUBTYPE: step->result = of_type(call, call->known->boolean); break;
    case SY_BUILTIN_APPLY_TYPE: break;
    case SY_BUILTIN_FIELDTYPE: infer_fieldtype(call); break;
    case SY_BUILTIN_TUPLE:
        step->result = sy_estimate_tuple(call->analysis, call->arguments, call->count);
        if (sy_tuple_length(call->known, step->result.type) >= 0)
            open_code(call, step->result, false, 0);
        break;
    case SY_BUILTIN_NEW: infer_new(call); break;
    case SY_BUILTIN_GETFIELD:
        if (call->count == 2 ||
            (call->count == 3 && call->arguments[2].type == call->known->boolean))
            infer_getfield(call);
        break;
    case SY_BUILTIN_SETFIELD:
        if (call->count == 3) infer_setfield(call, false);
        break;
    case SY_BUILTIN_STORE_FIELD: infer_setfield(call, true); break;
    case SY_BUILTIN_ISDEFINED:
        if (call->count == 2) infer_isdefined(call);
        break;
    case SY_BUILTIN_NFIELDS: infer_nfields(call); break;
    case SY_BUILTIN_IFELSE: infer_ifelse(call); break;
    case SY_BUILTIN_THROW:
    case SY_BUILTIN_RETHROW: step->result.type = call->known->bottom; break;
    case SY_BUILTIN_INVOKE:
        sy_infer_invoke(call->analysis, call->arguments, call->count, step);
        break;
    case SY_BUILTIN_APPLICABLE: infer_applicable(call); break;
    case SY_BUILTIN_RETURN_TYPE: infer_return_type(call); break;
    case SY_BUILTIN_MEMORY_NEW: infer_memory_new(call); break;
    case SY_BUILTIN_MEMORY_LOAD:
    case SY_BUILTIN_MEMORY_STORE:
    case SY_BUILTIN_MEMORY_IS_SET:
    case SY_BUILTIN_MEMORY_OFFSET:
    case SY_BUILTIN_MEMORY_MOVE:
    case SY_BUILTIN_MEMORY_CLEAR: infer_memory(call, id); break;
    case SY_BUILTIN_SYMBOL_HASH:
        infer_string(call, call->known->symbol, call->known->uint64);
        break;
    case SY_BUILTIN_STRING_SIZE: infer_string(call, call->known->string, call->known->int64); break;
    case SY_BUILTIN_STRING_WORD:
        infer_string(call, call->known->string, call->known->uint64);
        break;
    case SY_BUILTIN_STRING_BYTE: infer_string(call, call->known->string, call->known->uint8); break;
    case SY_BUILTIN_FOREIGN_CALL:
    case SY_BUILTIN_RAW_LOAD:
    case SY_BUILTIN_RAW_STORE:
    case SY_BUILTIN_ADDRESS_OF:
    case SY_BUILTIN_EXPOSE:
    case SY_BUILTIN_KEEP_ALIVE:
    case SY_BUILTIN_ATOMIC_FIELD:
        sy_infer_foreign(call->analysis, call->arguments, call->count, step);
        break;
    case SY_BUILTIN_NATIVE: step->hints = (sy_hints){.calls_native = true}; break;
    default: infer_intrinsic(call, id); break;
    }
}

void sy_infer_builtin(sy_analysis *analysis, const sy_builtin *builtin,
                      const sy_estimate *arguments, uint32_t count, sy_step *step,
                      sy_condition *condition) {
    rule call = {analysis, analysis->known, arguments, count, step, condition};
    step->plan = SY_PLAN_BUILTIN;
    step->builtin = builtin;
    step->result = (sy_estimate){.type = analysis->known->any};
    step->effects = SY_ANY_EFFECTS;
    step->hints = (sy_hints){.is_dynamic = true};
    step->cost = OPAQUE_COST;
    if (count < builtin->least || count > builtin->most)
        step->result.type = analysis->known->bottom;
    else if (!builtin->is_pure || !fold(&call, builtin))
        apply_rule(&call, builtin->id);
}
