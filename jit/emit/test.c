/* Tests on held values: `isa`, `===` and `typeof`. They fold where the types decide. */
#include "jit/emit/emitter.h"

static LLVMValueRef equal(const sy_emitter *emitter, LLVMValueRef left, LLVMValueRef right) {
    return LLVMBuildICmp(emitter->builder, LLVMIntEQ, left, right, "");
}

LLVMValueRef sy_llvm_and(const sy_emitter *emitter, LLVMValueRef left, LLVMValueRef right) {
    if (sy_known_truth(left) == 0 || sy_known_truth(right) == 1) return left;
    if (sy_known_truth(right) == 0 || sy_known_truth(left) == 1) return right;
    return LLVMBuildAnd(emitter->builder, left, right, "");
}

static LLVMValueRef either(const sy_emitter *emitter, LLVMValueRef left, LLVMValueRef right) {
    if (sy_known_truth(left) == 1 || sy_known_truth(right) == 0) return left;
    if (sy_known_truth(right) == 1 || sy_known_truth(left) == 0) return right;
    return LLVMBuildOr(emitter->builder, left, right, "");
}

LLVMValueRef sy_llvm_is_member(sy_emitter *emitter, const sy_held *split, uint32_t index) {
    return equal(emitter, split->lanes[0], LLVMConstInt(emitter->byte, index, false));
}

static LLVMValueRef ask(sy_emitter *emitter, sy_support question, LLVMValueRef *arguments) {
    sy_estimate answer = {.type = emitter->known->boolean};
    return sy_llvm_outcome(emitter, sy_llvm_support(emitter, question, arguments), &answer)
        .lanes[0];
}

/* A test that may look at its value only where `guard` holds, and is false elsewhere. */
typedef struct {
    LLVMBasicBlockRef skipped;
    sy_merge merge;
} guarded_test;

static guarded_test guard_with(sy_emitter *emitter, LLVMValueRef guard) {
    return (guarded_test){.skipped =
                              sy_known_truth(guard) == 1 ? NULL : sy_llvm_fork(emitter, guard, 0)};
}

static LLVMValueRef end_guard(sy_emitter *emitter, guarded_test *test, LLVMValueRef answer) {
    if (!test->skipped) return answer;
    const sy_type *boolean = emitter->known->boolean;
    sy_held given = sy_hold_scalar(emitter, boolean, answer);
    sy_merge_add(emitter, &test->merge, &given, 1);
    LLVMPositionBuilderAtEnd(emitter->builder, test->skipped);
    given = sy_hold_scalar(emitter, boolean, sy_llvm_truth(emitter, false));
    sy_merge_add(emitter, &test->merge, &given, 1);
    return sy_merge_value(emitter, &test->merge, &(sy_estimate){.type = boolean}).lanes[0];
}

static LLVMValueRef split_isa(sy_emitter *emitter, const sy_held *value, const sy_type *type) {
    LLVMValueRef answer = sy_llvm_truth(emitter, false);
    for (uint32_t i = 0; i < value->format->part_count; i++) {
        sy_held member = sy_held_part(emitter, value, i);
        if (sy_are_disjoint(emitter->analysis, member.type, type)) continue;
        LLVMValueRef is_member = sy_llvm_is_member(emitter, value, i);
        if (!sy_is_below(emitter->analysis, member.type, type)) {
            guarded_test test = guard_with(emitter, is_member);
            is_member = end_guard(emitter, &test, sy_llvm_isa(emitter, &member, type));
        }
        answer = either(emitter, answer, is_member);
    }
    return answer;
}

static LLVMValueRef is_within(sy_emitter *emitter, const sy_held *value, const sy_type *range) {
    const sy_type *int64 = emitter->known->int64;
    guarded_test test = guard_with(emitter, sy_llvm_isa(emitter, value, int64));
    LLVMValueRef number = sy_llvm_convert(emitter, value, sy_format_of(emitter, int64)).lanes[0];
    uint64_t low = (uint64_t)range->within.low, span = (uint64_t)range->within.high - low;
    number = LLVMBuildSub(emitter->builder, number, sy_llvm_word(emitter, low), "");
    return end_guard(
        emitter, &test,
        LLVMBuildICmp(emitter->builder, LLVMIntULE, number, sy_llvm_word(emitter, span), ""));
}

static LLVMValueRef is_value(sy_emitter *emitter, const sy_held *value, const sy_type *single) {
    const sy_type *type = single->constant.type;
    sy_any wanted =
        type == emitter->known->string
            ? sy_any_string(emitter->thread, single->constant.bytes, single->constant.size)
            : sy_any_load(emitter->thread, type, single->constant.bytes);
    if (!wanted.type) sy_llvm_abandon(emitter);
    sy_held held = sy_hold_constant(emitter, wanted);
    return sy_llvm_identical(emitter, value, &held);
}

/* The test, if comparing addresses settles it; otherwise NULL. */
static LLVMValueRef pair_isa(sy_emitter *emitter, const sy_held *pair, const sy_type *type) {
    const sy_type *named = sy_named_type(emitter->known, type);
    if (named && named->flags & SY_TYPE_CONCRETE) {
        sy_held held =
            sy_hold_constant(emitter, (sy_any){emitter->known->data_kind, .as_type = named});
        return sy_llvm_identical(emitter, pair, &held);
    }
    if (type->flags & SY_TYPE_CONCRETE)
        return equal(emitter, pair->lanes[0], sy_llvm_type_address(emitter, type));
    const sy_type *possible = sy_meet(emitter->analysis, pair->type, type);
    if (pair->type->form != SY_FORM_UNION || possible == pair->type ||
        !sy_is_below(emitter->analysis, possible, type))
        return NULL;
    uint32_t count;
    const sy_type *const *members = sy_members(&possible, &count);
    for (uint32_t i = 0; i < count; i++)
        if (!(members[i]->flags & SY_TYPE_CONCRETE)) return NULL;
    return sy_llvm_isa(emitter, pair, possible);
}

/* Asks the type system once for each type that comes by. */
static LLVMValueRef remembered_isa(sy_emitter *emitter, const sy_held *pair, const sy_type *type) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef answers =
        sy_llvm_address(emitter, sy_llvm_allocate(emitter, SY_ISA_MEMORY * sizeof(uintptr_t)));
    LLVMValueRef index = LLVMBuildURem(builder, sy_llvm_type_id(emitter, pair),
                                       sy_llvm_integer(emitter, SY_ISA_MEMORY), "");
    LLVMValueRef entry = sy_llvm_read_shared(
        emitter, emitter->word, LLVMBuildGEP2(builder, emitter->word, answers, &index, 1, ""));
    entry = LLVMBuildSub(builder, entry, sy_llvm_bits(emitter, pair->lanes[0]), "");
    guarded_test test = {
        sy_llvm_fork(emitter,
                     LLVMBuildICmp(builder, LLVMIntUGT, entry, sy_llvm_word(emitter, 1), ""), -1),
        {0}};
    LLVMValueRef arguments[] = {emitter->thread_pointer, pair->lanes[0], pair->lanes[1],
                                sy_llvm_type_address(emitter, type), answers};
    LLVMValueRef asked = ask(emitter, SY_SUPPORT_ISA, arguments);
    LLVMValueRef is_new_yes = end_guard(emitter, &test, asked);
    return either(emitter, is_new_yes, equal(emitter, entry, sy_llvm_word(emitter, 1)));
}

/*
 * Whether a tuple can be tested element by element. Its type holds only the kind of an
 * element that is a type, so no element may be asked which type it is.
 */
static bool tests_by_elements(sy_emitter *emitter, const sy_held *tuple, const sy_type *type) {
    const sy_known_types *known = emitter->known;
    int32_t length = sy_tuple_length(known, tuple->type);
    if (length < 0 || sy_tuple_length(known, type) != length) return false;
    for (int32_t i = 0; i < length; i++) {
        const sy_type *wanted = type->data.parameters[i];
        if (!(wanted->flags & SY_TYPE_CONCRETE) &&
            !sy_are_disjoint(emitter->analysis, tuple->type->data.parameters[i], known->type) &&
            !sy_are_disjoint(emitter->analysis, wanted, known->type) &&
            !sy_is_below(emitter->analysis, known->type, wanted))
            return false;
    }
    return true;
}

LLVMValueRef sy_llvm_isa(sy_emitter *emitter, const sy_held *value, const sy_type *type) {
    if (sy_is_below(emitter->analysis, value->type, type)) return sy_llvm_truth(emitter, true);
    if (sy_are_disjoint(emitter->analysis, value->type, type)) return sy_llvm_truth(emitter, false);
    sy_format_kind kind = value->format ? value->format->kind : SY_FORMAT_NONE;
    if (kind == SY_FORMAT_SPLIT) return split_isa(emitter, value, type);
    if (type->form == SY_FORM_WITHIN) return is_within(emitter, value, type);
    if (type->form == SY_FORM_IS) return is_value(emitter, value, type);
    if (type->form == SY_FORM_UNION) {
        LLVMValueRef answer = sy_llvm_truth(emitter, false);
        for (uint32_t i = 0; i < type->join.count; i++)
            answer = either(emitter, answer, sy_llvm_isa(emitter, value, type->join.members[i]));
        return answer;
    }
    if (kind == SY_FORMAT_FIELDS && tests_by_elements(emitter, value, type)) {
        LLVMValueRef answer = sy_llvm_truth(emitter, true);
        for (uint32_t i = 0; i < value->format->part_count; i++) {
            sy_held element = sy_held_part(emitter, value, i);
            answer = sy_llvm_and(emitter, answer,
                                 sy_llvm_isa(emitter, &element, type->data.parameters[i]));
        }
        return answer;
    }
    sy_held pair = sy_llvm_box(emitter, value);
    LLVMValueRef answer = pair_isa(emitter, &pair, type);
    return answer ? answer : remembered_isa(emitter, &pair, type);
}

/* Whether two values of a concrete type are identical exactly when their lanes are, or those of
 * the fields of a wide one. */
static bool compares_by_lanes(const sy_emitter *emitter, const sy_format *format) {
    const sy_type *type = format->type;
    if (format->kind == SY_FORMAT_BOXED)
        return !type->layout->has_references &&
               type->layout->size <= SY_LANE_LIMIT * sizeof(uint64_t);
    if (format->kind == SY_FORMAT_SCALAR)
        return type->layout->storage == SY_STORE_BITS ||
               (type->data.family->flags & SY_FAMILY_MUTABLE && type != emitter->known->string &&
                !(type->flags & SY_TYPE_KIND));
    for (uint32_t i = 0; i < format->part_count; i++)
        if (!compares_by_lanes(emitter, format->parts[i].format)) return false;
    return format->kind == SY_FORMAT_NONE || format->kind == SY_FORMAT_FIELDS;
}

static LLVMValueRef same_lanes(sy_emitter *emitter, const sy_held *left, const sy_held *right,
                               const sy_format *format) {
    sy_held a = sy_llvm_convert(emitter, left, format), b = sy_llvm_convert(emitter, right, format);
    LLVMValueRef answer = sy_llvm_truth(emitter, true);
    if (sy_wide_lane_count(format)) {
        const sy_layout *layout = format->type->layout;
        for (uint32_t i = 0; i < layout->field_count; i++) {
            sy_held own = sy_llvm_field(emitter, &a, i), other = sy_llvm_field(emitter, &b, i);
            const sy_format *part = sy_format_of(emitter, layout->fields[i].type);
            answer = sy_llvm_and(emitter, answer, same_lanes(emitter, &own, &other, part));
        }
        return answer;
    }
    for (uint32_t i = 0; i < format->lane_count; i++) {
        LLVMTypeKind kind = LLVMGetTypeKind(format->lanes[i]);
        bool is_float = kind == LLVMDoubleTypeKind || kind == LLVMFloatTypeKind;
        answer = sy_llvm_and(emitter, answer,
                             is_float ? equal(emitter, sy_llvm_bits(emitter, a.lanes[i]),
                                              sy_llvm_bits(emitter, b.lanes[i]))
                                      : equal(emitter, a.lanes[i], b.lanes[i]));
    }
    return answer;
}

/* The comparison, if `known` has a concrete type that lanes can settle; otherwise NULL. */
static LLVMValueRef identical_to(sy_emitter *emitter, const sy_held *other, const sy_held *known) {
    const sy_type *type = known->constant.type ? known->constant.type : known->type;
    if (!(type->flags & SY_TYPE_CONCRETE)) return NULL;
    const sy_format *format = sy_format_of(emitter, type);
    /* Only concrete types are surely equal by address alone. */
    bool is_concrete_type = known->constant.type == emitter->known->data_kind &&
                            known->constant.as_type->flags & SY_TYPE_CONCRETE;
    if (!is_concrete_type && !compares_by_lanes(emitter, format)) return NULL;
    LLVMValueRef has_type = sy_llvm_isa(emitter, other, type);
    if (format->kind == SY_FORMAT_NONE || sy_known_truth(has_type) == 0) return has_type;
    guarded_test test = guard_with(emitter, has_type);
    return end_guard(emitter, &test, same_lanes(emitter, other, known, format));
}

LLVMValueRef sy_llvm_identical(sy_emitter *emitter, const sy_held *left, const sy_held *right) {
    if (left->constant.type && right->constant.type) {
        sy_any same = sy_any_same(emitter->thread, left->constant, right->constant);
        if (!same.type) sy_llvm_abandon(emitter);
        return sy_llvm_truth(emitter, same.bits);
    }
    LLVMValueRef answer = identical_to(emitter, left, right);
    if (!answer) answer = identical_to(emitter, right, left);
    if (answer) return answer;
    sy_held a = sy_llvm_box(emitter, left), b = sy_llvm_box(emitter, right);
    LLVMValueRef arguments[] = {emitter->thread_pointer, a.lanes[0], a.lanes[1], b.lanes[0],
                                b.lanes[1]};
    return ask(emitter, SY_SUPPORT_IDENTICAL, arguments);
}

LLVMValueRef sy_llvm_type_id(sy_emitter *emitter, const sy_held *value) {
    return sy_llvm_read(emitter, emitter->integer, sy_llvm_type_of(emitter, value),
                        offsetof(sy_type, id), SY_IMMUTABLE_REGION);
}

LLVMValueRef sy_llvm_type_of(sy_emitter *emitter, const sy_held *value) {
    if (value->constant.type) return sy_llvm_type_address(emitter, value->constant.type);
    if (value->type->flags & SY_TYPE_CONCRETE) return sy_llvm_type_address(emitter, value->type);
    return sy_llvm_box(emitter, value).lanes[0];
}
