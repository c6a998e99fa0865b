/*
 * Emits the builtins that inference marked as open-coded, and calls the rest.
 *
 * Where a check fails, the code calls the builtin's C function after all, which
 * then throws just what the interpreter would.
 */
#include "engine/foreign/foreign.h"
#include "engine/object/builtin_rules.h"
#include "jit/emit/emitter.h"
#include "jit/emit/foreign.h"

typedef struct {
    sy_emitter *emitter;
    const sy_step *step;
    const sy_held *arguments;
    uint32_t count;
} use;

static sy_held call_opaque(const use *call, const sy_estimate *result) {
    const sy_builtin *builtin = call->step->builtin;
    call->emitter->opaque_calls +=
        !sy_is_bottom(result->type) && call->step->effects.may_define && !builtin->is_pure;
    return sy_llvm_boxed_call(call->emitter, builtin, NULL, call->arguments, call->count, result,
                              false);
}

static void require(const use *call, LLVMValueRef condition) {
    LLVMBasicBlockRef onward = sy_llvm_unless(call->emitter, condition);
    if (!onward) return;
    call_opaque(call, &(sy_estimate){.type = call->emitter->known->bottom});
    sy_llvm_rejoin(call->emitter, onward);
}

static void require_type(const use *call, uint32_t argument, const sy_type *type) {
    sy_analysis *analysis = call->emitter->analysis;
    if (!sy_is_below(analysis, call->step->arguments[argument + 1].type, type))
        require(call, sy_llvm_isa(call->emitter, &call->arguments[argument], type));
}

static void require_set(sy_emitter *emitter, LLVMValueRef is_set) {
    LLVMBasicBlockRef onward = sy_llvm_unless(emitter, is_set);
    if (!onward) return;
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_address(emitter, "UndefRefError"),
                                LLVMConstNull(emitter->pointer), sy_llvm_integer(emitter, 0)};
    sy_llvm_support(emitter, SY_SUPPORT_THROW_NEW, arguments);
    sy_llvm_raise(emitter);
    sy_llvm_rejoin(emitter, onward);
}

static sy_held hold_bool(sy_emitter *emitter, LLVMValueRef truth) {
    return sy_hold_scalar(emitter, emitter->known->boolean, truth);
}

static sy_region field_region(const sy_type *type, uint32_t index) {
    if (sy_is_immutable(type)) return SY_IMMUTABLE_REGION;
    return (sy_region){type,
                       (index + 1) | (sy_is_prelude_type(type, "Array") ? SY_HIDDEN_FROM_RAW : 0)};
}

static LLVMValueRef field_address(sy_emitter *emitter, const sy_held *object, uint32_t index) {
    return sy_llvm_offset(emitter, sy_llvm_scalar(emitter, object),
                          object->type->layout->fields[index].offset);
}

/* Asks the field's witness, as sy_form_is_set() does. The object's type is concrete. */
static LLVMValueRef field_is_set(sy_emitter *emitter, const sy_held *object, uint32_t index) {
    const sy_type *type = object->type;
    const sy_field *field = &type->layout->fields[index];
    if (object->constant.type && sy_is_immutable(type)) {
        const char *bytes = sy_any_bytes(&object->constant);
        return sy_llvm_truth(emitter, sy_form_is_set(field->type, bytes + field->offset));
    }
    sy_held whole = sy_llvm_convert(emitter, object, sy_format_of(emitter, type));
    if (whole.format->kind != SY_FORMAT_FIELDS)
        return sy_llvm_is_stored(emitter, field->type, field_address(emitter, &whole, index),
                                 field_region(type, index));
    /* Lanes that may be unset are never boxed, so the first pointer among them is the witness. */
    sy_held part = sy_held_part(emitter, &whole, index);
    for (uint32_t i = 0; part.format && i < part.format->lane_count; i++)
        if (part.format->lanes[i] == emitter->pointer)
            return LLVMBuildIsNotNull(emitter->builder, part.lanes[i], "");
    return sy_llvm_truth(emitter, true);
}

/* Part of a wide value is on the heap only if the whole is known to be. */
static sy_held within(const sy_held *whole, sy_held part) {
    if (whole->format->kind == SY_FORMAT_BOXED && !whole->home) part.home = NULL;
    return part;
}

sy_held sy_llvm_field(sy_emitter *emitter, const sy_held *object, uint32_t index) {
    if (object->constant.type && sy_is_immutable(object->type)) {
        sy_any field = sy_any_field(emitter->thread, object->constant, index);
        if (field.type) return sy_hold_constant(emitter, field);
        sy_analysis_recover(emitter->analysis);
    }
    const sy_type *type = object->type;
    sy_held whole = object->format && !(type->flags & SY_TYPE_CONCRETE)
                        ? *object
                        : sy_llvm_convert(emitter, object, sy_format_of(emitter, type));
    if (whole.format->kind == SY_FORMAT_FIELDS) return sy_held_part(emitter, &whole, index);
    if (type->flags & SY_TYPE_CONCRETE)
        return within(&whole, sy_llvm_load(emitter, type->layout->fields[index].type,
                                           field_address(emitter, &whole, index),
                                           field_region(type, index)));
    sy_held pair = sy_llvm_box(emitter, &whole);
    LLVMValueRef arguments[] = {emitter->thread_pointer, pair.lanes[0], pair.lanes[1],
                                sy_llvm_integer(emitter, index)};
    return sy_llvm_outcome(emitter, sy_llvm_support(emitter, SY_SUPPORT_FIELD, arguments),
                           &(sy_estimate){.type = emitter->known->any});
}

/* Builds an instance of a concrete type, or an abstract tuple that has lanes. */
static sy_held construct(sy_emitter *emitter, const sy_type *type, const sy_held *fields,
                         uint32_t count) {
    const sy_format *format = sy_format_of(emitter, type);
    sy_held whole = sy_hold_zeros(emitter, format, type);
    if (format->kind == SY_FORMAT_NONE) return whole;
    if (format->kind == SY_FORMAT_FIELDS) {
        for (uint32_t i = 0; i < count; i++)
            sy_held_set_part(emitter, &whole, i, &fields[i]);
        return whole;
    }
    const sy_layout *layout = type->layout;
    whole.lanes[0] = sy_llvm_new_block(emitter, layout->object_size, layout->object_has_references);
    for (uint32_t i = 0; i < count; i++)
        sy_llvm_store(emitter, layout->fields[i].type, field_address(emitter, &whole, i),
                      &fields[i], field_region(type, i));
    return whole;
}

sy_held sy_llvm_tuple_call(sy_emitter *emitter, const sy_held *items, uint32_t count,
                           const sy_type *type) {
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_arguments(emitter, items, count),
                                sy_llvm_integer(emitter, count)};
    sy_held pair = sy_llvm_outcome(emitter, sy_llvm_support(emitter, SY_SUPPORT_TUPLE, arguments),
                                   &(sy_estimate){.type = emitter->known->any});
    pair.type = type;
    return pair;
}

sy_held sy_llvm_tuple(sy_emitter *emitter, const sy_held *items, uint32_t count,
                      const sy_estimate *result) {
    if (result->constant.type) return sy_hold_constant(emitter, result->constant);
    return sy_format_of(emitter, result->type)->kind == SY_FORMAT_PAIR
               ? sy_llvm_tuple_call(emitter, items, count, result->type)
               : construct(emitter, result->type, items, count);
}

static sy_held emit_new(const use *call) {
    const sy_type *type = call->step->result.type;
    for (uint32_t i = 1; i < call->count; i++)
        require_type(call, i, type->layout->fields[i - 1].type);
    return construct(call->emitter, type, call->arguments + 1, call->count - 1);
}

static LLVMValueRef element_address(sy_emitter *emitter, const sy_type *element, LLVMValueRef base,
                                    LLVMValueRef index) {
    const sy_format *format = sy_format_of(emitter, element);
    uint32_t size = sy_llvm_layout(emitter, element)->size;
    LLVMTypeRef stride = format->kind == SY_FORMAT_SCALAR && (size == 4 || size == 8)
                             ? format->lanes[0]
                             : LLVMArrayType2(emitter->byte, size);
    return LLVMBuildInBoundsGEP2(emitter->builder, stride, base, &index, 1, "");
}

/* An element of a tuple, by an index that is known only at run time. */
static sy_held index_tuple(const use *call) {
    sy_emitter *emitter = call->emitter;
    LLVMBuilderRef builder = emitter->builder;
    const sy_held *tuple = &call->arguments[0];
    uint32_t length = call->step->arguments[1].type->data.count;
    LLVMValueRef index = LLVMBuildSub(builder, sy_llvm_scalar(emitter, &call->arguments[1]),
                                      sy_llvm_word(emitter, 1), "");
    require(call, LLVMBuildICmp(builder, LLVMIntULT, index, sy_llvm_word(emitter, length), ""));
    if (LLVMIsAConstantInt(index))
        return sy_llvm_field(emitter, tuple, (uint32_t)(LLVMConstIntGetZExtValue(index) % length));
    if (length > SY_UNION_LIMIT && sy_tuple_is_uniform(tuple->type)) {
        const sy_type *element = tuple->type->data.parameters[0];
        sy_held whole = sy_llvm_convert(emitter, tuple, sy_format_of(emitter, tuple->type));
        if (whole.constant.type) return sy_llvm_field(emitter, &whole, 0);
        LLVMValueRef base = whole.format->kind == SY_FORMAT_BOXED ? whole.lanes[0] : whole.home;
        sy_region region = base ? SY_IMMUTABLE_REGION : SY_ENGINE_REGION;
        if (!base) {
            base = sy_llvm_local(emitter, LLVMArrayType2(emitter->byte, tuple->type->layout->size));
            sy_llvm_store(emitter, tuple->type, base, &whole, region);
        }
        return within(&whole, sy_llvm_load(emitter, element,
                                           element_address(emitter, element, base, index), region));
    }
    sy_merge merge = {0};
    for (uint32_t i = 0; i < length; i++) {
        LLVMValueRef is_it = LLVMBuildICmp(builder, LLVMIntEQ, index, sy_llvm_word(emitter, i), "");
        LLVMBasicBlockRef others = i + 1 < length ? sy_llvm_fork(emitter, is_it, 0) : NULL;
        sy_held element = sy_llvm_field(emitter, tuple, i);
        sy_merge_add(emitter, &merge, &element, 1);
        if (others) LLVMPositionBuilderAtEnd(builder, others);
    }
    return sy_merge_value(emitter, &merge, &call->step->result);
}

static int32_t named_field(const use *call) {
    const sy_estimate *estimates = call->step->arguments + 1;
    return sy_named_field(call->emitter->analysis, estimates[0].type, estimates[1].constant);
}

static sy_held emit_getfield(const use *call) {
    int32_t index = named_field(call);
    if (index < 0) return index_tuple(call);
    const sy_type *type = call->arguments[0].type;
    bool may_be_unset = type->flags & SY_TYPE_CONCRETE &&
                        sy_field_may_be_unset(call->emitter->analysis, type, (uint32_t)index);
    if (may_be_unset)
        require_set(call->emitter, field_is_set(call->emitter, call->arguments, (uint32_t)index));
    sy_held field = sy_llvm_field(call->emitter, &call->arguments[0], (uint32_t)index);
    if (!may_be_unset && field.format && field.format->kind == SY_FORMAT_SCALAR &&
        LLVMIsALoadInst(field.lanes[0]) && !sy_is_immutable(type) &&
        sy_object_size(call->emitter, field.type))
        sy_llvm_metadata(field.lanes[0], "nonnull", NULL, 0);
    return field;
}

static sy_held emit_setfield(const use *call) {
    uint32_t index = (uint32_t)named_field(call);
    const sy_held *object = &call->arguments[0];
    const sy_type *declared = object->type->layout->fields[index].type;
    require_type(call, 2, declared);
    sy_llvm_store(call->emitter, declared, field_address(call->emitter, object, index),
                  &call->arguments[2], field_region(object->type, index));
    return call->arguments[2];
}

static sy_held emit_ifelse(const use *call) {
    sy_emitter *emitter = call->emitter;
    LLVMValueRef condition = sy_llvm_scalar(emitter, &call->arguments[0]);
    if (sy_known_truth(condition) >= 0) return call->arguments[sy_known_truth(condition) ? 1 : 2];
    const sy_format *format = sy_format_of(emitter, call->step->result.type);
    sy_held yes = sy_llvm_convert(emitter, &call->arguments[1], format);
    sy_held no = sy_llvm_convert(emitter, &call->arguments[2], format);
    sy_held chosen = sy_hold_lanes(emitter, format, call->step->result.type);
    for (uint32_t i = 0; i < format->lane_count; i++)
        chosen.lanes[i] =
            LLVMBuildSelect(emitter->builder, condition, yes.lanes[i], no.lanes[i], "");
    return chosen;
}

static bool is_prefilled(sy_emitter *emitter, const sy_type *element) {
    if (!sy_memory_layout(emitter->thread, element)) sy_llvm_abandon(emitter);
    return sy_memory_is_prefilled(element);
}

static sy_held emit_memory_new(const use *call) {
    sy_emitter *emitter = call->emitter;
    LLVMBuilderRef builder = emitter->builder;
    const sy_type *element = call->arguments[0].constant.as_type;
    if (is_prefilled(emitter, element)) return call_opaque(call, &call->step->result);
    const sy_layout *layout = sy_llvm_layout(emitter, element);
    LLVMValueRef count = sy_llvm_scalar(emitter, &call->arguments[1]);
    LLVMValueRef most = sy_llvm_word(emitter, INT64_MAX / (layout->size ? layout->size : 1));
    require(call, LLVMBuildICmp(builder, LLVMIntULE, count, most, ""));
    LLVMValueRef size = LLVMBuildMul(builder, count, sy_llvm_word(emitter, layout->size), "");
    bool may_be_stale =
        call->count == 3 && call->arguments[2].constant.bits && !layout->has_references;
    if (!may_be_stale)
        return sy_hold_scalar(emitter, call->step->result.type,
                              sy_llvm_new_elements(emitter, size, layout->has_references));
    LLVMValueRef block = sy_llvm_support(emitter, SY_SUPPORT_ALLOCATE_UNZEROED,
                                         (LLVMValueRef[]){emitter->thread_pointer, size});
    sy_llvm_raise_unless(emitter, LLVMBuildIsNotNull(builder, block, ""));
    return sy_hold_scalar(emitter, call->step->result.type, block);
}

static sy_held emit_memory(const use *call, sy_builtin_id id) {
    sy_emitter *emitter = call->emitter;
    LLVMBuilderRef builder = emitter->builder;
    const sy_type *element =
        sy_memory_element_type(emitter->thread->engine, call->arguments[0].type);
    LLVMValueRef base = sy_llvm_scalar(emitter, &call->arguments[0]);
    LLVMValueRef index =
        sy_llvm_scalar(emitter, &call->arguments[id == SY_BUILTIN_MEMORY_MOVE ? 2 : 1]);
    sy_held nothing = sy_hold_constant(emitter, sy_any_nothing(emitter->thread));
    if (id == SY_BUILTIN_MEMORY_MOVE || id == SY_BUILTIN_MEMORY_CLEAR) {
        LLVMValueRef count =
            sy_llvm_named_intrinsic(emitter, "llvm.smax", emitter->word,
                                    (LLVMValueRef[]){index, sy_llvm_word(emitter, 0)}, 2);
        LLVMValueRef size = LLVMBuildMul(
            builder, count, sy_llvm_word(emitter, sy_llvm_layout(emitter, element)->size), "");
        if (sy_llvm_layout(emitter, element)->has_references) emitter->unit->may_be_guest = false;
        if (id == SY_BUILTIN_MEMORY_MOVE)
            LLVMBuildMemMove(builder, base, 1, sy_llvm_scalar(emitter, &call->arguments[1]), 1,
                             size);
        else if (!is_prefilled(emitter, element))
            LLVMBuildMemSet(builder, base, LLVMConstNull(emitter->byte), size, 1);
        return nothing;
    }
    LLVMValueRef address = element_address(emitter, element, base, index);
    sy_region region = {element, 0};
    if (id == SY_BUILTIN_MEMORY_OFFSET)
        return sy_hold_scalar(emitter, call->arguments[0].type, address);
    if (id == SY_BUILTIN_MEMORY_STORE) {
        require_type(call, 2, element);
        sy_llvm_store(emitter, element, address, &call->arguments[2], region);
        return nothing;
    }
    LLVMValueRef is_set = sy_llvm_is_stored(emitter, element, address, region);
    if (id == SY_BUILTIN_MEMORY_IS_SET) return hold_bool(emitter, is_set);
    require_set(emitter, is_set);
    return sy_llvm_load(emitter, element, address, region);
}

_Static_assert(offsetof(sy_symbol, hash) == 0 && offsetof(sy_string, length) == 0,
               "with one argument, emit_string() loads the first word");

static sy_held emit_string(const use *call) {
    sy_emitter *emitter = call->emitter;
    LLVMValueRef address = sy_llvm_scalar(emitter, &call->arguments[0]);
    if (call->count == 2)
        address = element_address(emitter, emitter->known->uint8,
                                  sy_llvm_offset(emitter, address, offsetof(sy_string, text)),
                                  sy_llvm_scalar(emitter, &call->arguments[1]));
    sy_held value = sy_llvm_load(emitter, call->step->result.type, address, SY_IMMUTABLE_REGION);
    if (call->count == 2 && LLVMIsALoadInst(value.lanes[0])) LLVMSetAlignment(value.lanes[0], 1);
    return value;
}

sy_held sy_llvm_builtin(sy_emitter *emitter, const sy_step *step, const sy_held *arguments) {
    use call = {emitter, step, arguments, step->argument_count - 1};
    if (!step->is_open_coded) {
        if (step->hints.is_dynamic) sy_llvm_note(emitter, step, SY_CALL_OPAQUE);
        return call_opaque(&call, &step->result);
    }
    sy_builtin_id id = step->builtin->id;
    if (step->result.constant.type && !step->effects.is_visible)
        return sy_hold_constant(emitter, step->result.constant);
    switch (id) {
    case SY_BUILTIN_IDENTICAL:
        return hold_bool(emitter, sy_llvm_identical(emitter, &arguments[0], &arguments[1]));
    case SY_BUILTIN_TYPEOF:
        return sy_hold_scalar(emitter, step->result.type, sy_llvm_type_of(emitter, arguments));
    case SY_BUILTIN_ISA:
        return hold_bool(emitter, sy_llvm_isa(emitter, arguments, arguments[1].constant.as_type));
    case SY_BUILTIN_TYPEASSERT:
        require_type(&call, 0, arguments[1].constant.as_type);
        return arguments[0];
    case SY_BUILTIN_TUPLE: return sy_llvm_tuple(emitter, arguments, call.count, &step->result);
    case SY_BUILTIN_NEW: return emit_new(&call);
    case SY_BUILTIN_GETFIELD: return emit_getfield(&call);
    case SY_BUILTIN_SETFIELD:
    case SY_BUILTIN_STORE_FIELD: return emit_setfield(&call);
    case SY_BUILTIN_ISDEFINED:
        return hold_bool(emitter, field_is_set(emitter, arguments, (uint32_t)named_field(&call)));
    case SY_BUILTIN_IFELSE: return emit_ifelse(&call);
    case SY_BUILTIN_MEMORY_NEW: return emit_memory_new(&call);
    case SY_BUILTIN_MEMORY_LOAD:
    case SY_BUILTIN_MEMORY_STORE:
    case SY_BUILTIN_MEMORY_IS_SET:
    case SY_BUILTIN_MEMORY_OFFSET:
    case SY_BUILTIN_MEMORY_MOVE:
    case SY_BUILTIN_MEMORY_CLEAR: return emit_memory(&call, id);
    case SY_BUILTIN_SYMBOL_HASH:
    case SY_BUILTIN_STRING_SIZE:
    case SY_BUILTIN_STRING_WORD:
    case SY_BUILTIN_STRING_BYTE: return emit_string(&call);
    case SY_BUILTIN_FOREIGN_CALL:
    case SY_BUILTIN_RAW_LOAD:
    case SY_BUILTIN_RAW_STORE:
    case SY_BUILTIN_ADDRESS_OF:
    case SY_BUILTIN_EXPOSE:
    case SY_BUILTIN_KEEP_ALIVE:
    case SY_BUILTIN_ATOMIC_FIELD: return sy_llvm_foreign(emitter, step, arguments, call.count);
    default: return sy_llvm_intrinsic(emitter, id, arguments, call.count, step->result.type);
    }
}
