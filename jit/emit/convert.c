/*
 * Moves a value from one format to another: boxing, unboxing, and passing
 * between a union and its members.
 *
 * The value is known to belong to the new format's type. Where the two types
 * have nothing in common the code cannot run, and gets zeros.
 */
#include "jit/emit/emitter.h"

#include <string.h>

enum { PAYLOAD_SIZE = 8 };

LLVMValueRef sy_llvm_bits(sy_emitter *emitter, LLVMValueRef lane) {
    LLVMBuilderRef builder = emitter->builder;
    switch (LLVMGetTypeKind(LLVMTypeOf(lane))) {
    case LLVMPointerTypeKind: return LLVMBuildPtrToInt(builder, lane, emitter->word, "");
    case LLVMDoubleTypeKind: return LLVMBuildBitCast(builder, lane, emitter->word, "");
    case LLVMFloatTypeKind: return LLVMBuildBitCast(builder, lane, emitter->integer, "");
    default:
        return LLVMTypeOf(lane) == emitter->boolean
                   ? LLVMBuildZExt(builder, lane, emitter->byte, "")
                   : lane;
    }
}

LLVMValueRef sy_llvm_from_bits(sy_emitter *emitter, LLVMValueRef bits, LLVMTypeRef lane) {
    LLVMTypeKind kind = LLVMGetTypeKind(lane);
    LLVMTypeRef width = kind == LLVMIntegerTypeKind ? lane
                        : kind == LLVMFloatTypeKind ? emitter->integer
                                                    : emitter->word;
    bits = LLVMBuildIntCast2(emitter->builder, bits, width, false, "");
    return kind == LLVMPointerTypeKind ? LLVMBuildIntToPtr(emitter->builder, bits, lane, "")
                                       : LLVMBuildBitCast(emitter->builder, bits, lane, "");
}

/* The inline form of a value of at most 8 bytes, as a word. */
static LLVMValueRef pack(sy_emitter *emitter, const sy_held *value) {
    LLVMBuilderRef builder = emitter->builder;
    if (value->constant.type) return sy_llvm_word(emitter, 0);
    if (value->format->kind == SY_FORMAT_SCALAR)
        return LLVMBuildZExtOrBitCast(builder, sy_llvm_bits(emitter, value->lanes[0]),
                                      emitter->word, "");
    LLVMValueRef word = NULL;
    for (uint32_t i = 0; i < value->format->part_count; i++) {
        sy_held field = sy_held_part(emitter, value, i);
        if (field.constant.type) continue;
        uint64_t shift = (uint64_t)value->type->layout->fields[i].offset * 8;
        LLVMValueRef bits = pack(emitter, &field);
        if (shift) bits = LLVMBuildShl(builder, bits, sy_llvm_word(emitter, shift), "");
        word = word ? LLVMBuildOr(builder, word, bits, "") : bits;
    }
    return word ? word : sy_llvm_word(emitter, 0);
}

static void unpack(sy_emitter *emitter, const sy_format *format, LLVMValueRef word,
                   LLVMValueRef *lanes) {
    if (format->kind == SY_FORMAT_SCALAR)
        lanes[0] = sy_llvm_from_bits(emitter, word, format->lanes[0]);
    for (uint32_t i = 0; i < format->part_count; i++) {
        const struct sy_part *part = &format->parts[i];
        uint64_t shift = (uint64_t)format->type->layout->fields[i].offset * 8;
        if (part->format->lane_count == 0) continue;
        LLVMValueRef bits =
            shift ? LLVMBuildLShr(emitter->builder, word, sy_llvm_word(emitter, shift), "") : word;
        unpack(emitter, part->format, bits, lanes + part->first_lane);
    }
}

static sy_held box_concrete(sy_emitter *emitter, const sy_held *value) {
    const sy_layout *layout = value->type->layout;
    LLVMValueRef payload;
    if (layout->size <= PAYLOAD_SIZE) {
        payload = pack(emitter, value);
    } else {
        LLVMValueRef home = value->home;
        if (!home) {
            home = sy_llvm_new_block(emitter, layout->size, layout->has_references);
            sy_llvm_store(emitter, value->type, home, value, SY_IMMUTABLE_REGION);
        }
        payload = sy_llvm_bits(emitter, home);
    }
    sy_held pair =
        sy_hold_pair(emitter, value->type, sy_llvm_type_address(emitter, value->type), payload);
    if (value->type == emitter->known->float64) pair.real = value->lanes[0];
    return pair;
}

enum { MOST_OPENING_BLOCKS = 8 };

/* Whether the code being emitted lies before the function's first conditional branch. */
static bool is_unconditional(const sy_emitter *emitter) {
    LLVMBasicBlockRef block = LLVMGetInsertBlock(emitter->builder);
    for (uint32_t steps = 0; steps < MOST_OPENING_BLOCKS; steps++) {
        LLVMUseRef use = LLVMGetFirstUse(LLVMBasicBlockAsValue(block));
        if (!use)
            return block == emitter->prologue || block == LLVMGetNextBasicBlock(emitter->prologue);
        LLVMValueRef jump = LLVMGetUser(use);
        if (LLVMGetNextUse(use) || !LLVMIsABranchInst(jump) || LLVMIsConditional(jump)) break;
        block = LLVMGetInstructionParent(jump);
    }
    return false;
}

static sy_held unbox_concrete(sy_emitter *emitter, const sy_held *pair, const sy_format *format) {
    const sy_type *type = format->type;
    if (type == emitter->known->float64 && pair->real)
        return sy_hold_scalar(emitter, type, pair->real);
    if (type->layout->size > PAYLOAD_SIZE)
        return sy_llvm_load(emitter, type,
                            sy_llvm_from_bits(emitter, pair->lanes[1], emitter->pointer),
                            SY_IMMUTABLE_REGION);
    sy_held value = sy_hold_lanes(emitter, format, type);
    unpack(emitter, format, pair->lanes[1], value.lanes);
    /* After a test of the type, LLVM would take the size as leave to read ahead of that test. */
    if (format->kind == SY_FORMAT_SCALAR && is_unconditional(emitter))
        sy_llvm_object_size(emitter, value.lanes[0], type);
    return value;
}

/* A tuple whose exact type is known only now. */
static sy_held box_tuple(sy_emitter *emitter, const sy_held *tuple) {
    uint32_t count = tuple->format->part_count;
    sy_held *elements = sy_llvm_allocate(emitter, count * sizeof *elements);
    for (uint32_t i = 0; i < count; i++)
        elements[i] = sy_held_part(emitter, tuple, i);
    return sy_llvm_tuple_call(emitter, elements, count, tuple->type);
}

static sy_held to_fields(sy_emitter *emitter, const sy_held *value, const sy_format *format) {
    sy_held whole = sy_hold_lanes(emitter, format, format->type);
    for (uint32_t i = 0; i < format->part_count; i++) {
        sy_held field = sy_llvm_field(emitter, value, i);
        sy_held_set_part(emitter, &whole, i, &field);
    }
    return whole;
}

static sy_held from_constant(sy_emitter *emitter, sy_any constant, const sy_format *format) {
    const sy_layout *layout = sy_llvm_layout(emitter, constant.type);
    bool is_pointer = layout->has_references || layout->size > PAYLOAD_SIZE;
    if (is_pointer) sy_llvm_address(emitter, constant.pointer);
    LLVMValueRef payload = sy_llvm_word(emitter, constant.bits);
    sy_held pair =
        sy_hold_pair(emitter, constant.type, sy_llvm_type_address(emitter, constant.type), payload);
    if (format->kind == SY_FORMAT_PAIR) return pair;

    sy_held value = sy_hold_zeros(emitter, format, format->type);
    if (format->kind == SY_FORMAT_FIELDS) {
        if (layout->size > PAYLOAD_SIZE && format->type == constant.type)
            value.home = sy_llvm_from_bits(emitter, payload, emitter->pointer);
        for (uint32_t i = 0; i < format->part_count; i++) {
            sy_any field = sy_any_field(emitter->thread, constant, i);
            if (!field.type) sy_analysis_recover(emitter->analysis);
            if (!field.type) continue;
            sy_held held = sy_hold_constant(emitter, field);
            sy_held_set_part(emitter, &value, i, &held);
        }
    } else if (layout->storage == SY_STORE_BITS && layout->size > PAYLOAD_SIZE) {
        uint32_t words = (layout->size + PAYLOAD_SIZE - 1) / PAYLOAD_SIZE;
        uint64_t *bits =
            memcpy(sy_llvm_allocate(emitter, words * sizeof *bits), constant.pointer, layout->size);
        value.lanes[0] = LLVMConstIntOfArbitraryPrecision(format->lanes[0], words, bits);
    } else if (layout->storage == SY_STORE_REFERENCE) {
        uint32_t size =
            constant.type == emitter->known->string ? 0 : sy_object_size(emitter, constant.type);
        value.lanes[0] = sy_llvm_readable_address(emitter, constant.pointer, size);
    } else {
        value.lanes[0] = sy_llvm_from_bits(emitter, payload, format->lanes[0]);
    }
    return value;
}

static sy_held finish(sy_emitter *emitter, sy_merge *merge, const sy_held *value,
                      const sy_format *format) {
    const sy_type *type = format->kind == SY_FORMAT_PAIR ? emitter->known->any : format->type;
    sy_held merged = sy_merge_value(emitter, merge, &(sy_estimate){.type = type});
    if (format->kind == SY_FORMAT_PAIR) merged.type = value->type;
    return merged;
}

static sy_held from_split(sy_emitter *emitter, const sy_held *value, const sy_format *format) {
    const sy_format *split = value->format;
    uint32_t possible[SY_UNION_LIMIT], count = 0;
    for (uint32_t i = 0; i < split->part_count; i++)
        if (!sy_are_disjoint(emitter->analysis, split->parts[i].type, format->type))
            possible[count++] = i;
    if (count == 0) return sy_hold_zeros(emitter, format, value->type);
    sy_merge merge = {0};
    for (uint32_t i = 0; i < count; i++) {
        LLVMBasicBlockRef others =
            i + 1 < count ? sy_llvm_fork(emitter, sy_llvm_is_member(emitter, value, possible[i]), 0)
                          : NULL;
        sy_held member = sy_held_part(emitter, value, possible[i]);
        member = sy_llvm_convert(emitter, &member, format);
        sy_merge_add(emitter, &merge, &member, 1);
        if (others) LLVMPositionBuilderAtEnd(emitter->builder, others);
    }
    return finish(emitter, &merge, value, format);
}

static sy_held to_split(sy_emitter *emitter, const sy_held *value, const sy_format *format) {
    uint32_t possible[SY_UNION_LIMIT], count = 0;
    for (uint32_t i = 0; i < format->part_count; i++) {
        const sy_type *member = format->parts[i].type;
        if (sy_is_below(emitter->analysis, value->type, member)) {
            possible[0] = i;
            count = 1;
            break;
        }
        if (!sy_are_disjoint(emitter->analysis, value->type, member)) possible[count++] = i;
    }
    if (count == 0) return sy_hold_zeros(emitter, format, format->type);
    sy_merge merge = {0};
    for (uint32_t i = 0; i < count; i++) {
        const sy_type *member = format->parts[possible[i]].type;
        LLVMBasicBlockRef others =
            i + 1 < count ? sy_llvm_fork(emitter, sy_llvm_isa(emitter, value, member), 0) : NULL;
        sy_held split = sy_hold_zeros(emitter, format, format->type);
        split.lanes[0] = LLVMConstInt(emitter->byte, possible[i], false);
        sy_held_set_part(emitter, &split, possible[i], value);
        sy_merge_add(emitter, &merge, &split, 1);
        if (others) LLVMPositionBuilderAtEnd(emitter->builder, others);
    }
    return finish(emitter, &merge, value, format);
}

sy_held sy_llvm_convert(sy_emitter *emitter, const sy_held *value, const sy_format *format) {
    if (value->format == format) return *value;
    if (format->kind == SY_FORMAT_NONE) return sy_hold_lanes(emitter, format, format->type);
    if (value->format && value->format->kind == SY_FORMAT_SPLIT)
        return from_split(emitter, value, format);
    if (sy_are_disjoint(emitter->analysis, value->type, format->type))
        return sy_hold_zeros(emitter, format, format->type);
    if (format->kind == SY_FORMAT_SPLIT) return to_split(emitter, value, format);
    if (!value->format) {
        sy_held held = from_constant(emitter, value->constant, format);
        if (format->kind == SY_FORMAT_PAIR) held.type = value->type;
        return held;
    }
    sy_format_kind from = value->format->kind;
    if (format->kind == SY_FORMAT_PAIR)
        return value->type->flags & SY_TYPE_CONCRETE ? box_concrete(emitter, value)
                                                     : box_tuple(emitter, value);
    if (from == SY_FORMAT_PAIR && format->type->flags & SY_TYPE_CONCRETE)
        return unbox_concrete(emitter, value, format);
    if (format->kind == SY_FORMAT_FIELDS) return to_fields(emitter, value, format);
    sy_held pair = sy_llvm_box(emitter, value);
    return unbox_concrete(emitter, &pair, format);
}

sy_held sy_llvm_box(sy_emitter *emitter, const sy_held *value) {
    return sy_llvm_convert(emitter, value, &emitter->pair_format);
}

sy_held sy_llvm_refine(sy_emitter *emitter, const sy_held *value, const sy_estimate *estimate) {
    if (estimate->constant.type)
        return (sy_held){.type = estimate->type, .constant = estimate->constant};
    bool is_pair = value->format == &emitter->pair_format;
    if (!is_pair && sy_is_below(emitter->analysis, value->type, estimate->type)) return *value;
    const sy_format *format = sy_format_of(emitter, estimate->type);
    if (!is_pair || (format->kind != SY_FORMAT_PAIR && format->kind != SY_FORMAT_SPLIT))
        return format->kind == SY_FORMAT_PAIR ? *value : sy_llvm_convert(emitter, value, format);
    sy_held narrowed = *value;
    if (!sy_is_below(emitter->analysis, value->type, estimate->type))
        narrowed.type = estimate->type;
    return narrowed;
}

LLVMValueRef sy_llvm_scalar(sy_emitter *emitter, const sy_held *value) {
    const sy_type *type = value->constant.type ? value->constant.type : value->type;
    if (type->flags & SY_TYPE_KIND && value->constant.type)
        return sy_llvm_type_address(emitter, value->constant.as_type);
    return sy_llvm_convert(emitter, value, sy_format_of(emitter, type)).lanes[0];
}
