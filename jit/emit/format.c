/* Formats: which lanes hold a value of a type. Also makes held values and takes them apart. */
#include "engine/object/builtin_rules.h"
#include "jit/emit/emitter.h"

#include <assert.h>

const sy_layout *sy_llvm_layout(sy_emitter *emitter, const sy_type *type) {
    const sy_layout *layout = sy_layout_of(emitter->thread, type);
    if (!layout) sy_llvm_abandon(emitter);
    return layout;
}

LLVMTypeRef sy_lane_type(sy_emitter *emitter, const sy_type *type) {
    const sy_layout *layout = sy_llvm_layout(emitter, type);
    if (layout->storage != SY_STORE_BITS) return emitter->pointer;
    if (type == emitter->known->boolean) return emitter->boolean;
    if (type == emitter->known->float64) return emitter->real;
    if (type == emitter->known->float32) return LLVMFloatTypeInContext(emitter->context);
    return LLVMIntTypeInContext(emitter->context, type->data.family->primitive_size * 8);
}

static void give_lane(sy_emitter *emitter, sy_format *format, sy_format_kind kind,
                      LLVMTypeRef lane) {
    format->kind = kind;
    format->part_count = 0;
    format->lane_count = 1;
    format->lanes = sy_llvm_allocate(emitter, sizeof *format->lanes);
    format->lanes[0] = lane;
}

/* Lays the parts' lanes end to end, after `reserved` others. False if they are too many. */
static bool join_parts(sy_emitter *emitter, sy_format *format, uint32_t reserved) {
    format->lane_count = reserved;
    for (uint32_t i = 0; i < format->part_count; i++) {
        format->parts[i].first_lane = format->lane_count;
        format->lane_count += format->parts[i].format->lane_count;
    }
    if (format->lane_count > SY_LANE_LIMIT) return false;
    format->lanes = sy_llvm_allocate(emitter, format->lane_count * sizeof *format->lanes);
    for (const struct sy_part *part = format->parts; part < format->parts + format->part_count;
         part++)
        for (uint32_t i = 0; i < part->format->lane_count; i++)
            format->lanes[part->first_lane + i] = part->format->lanes[i];
    return true;
}

static bool has_box(const sy_format *format) {
    for (uint32_t i = 0; i < format->part_count; i++)
        if (has_box(format->parts[i].format)) return true;
    return format->kind == SY_FORMAT_BOXED;
}

/* A field that `new` leaves out gets zeros for its lanes, and a box needs something to point to. */
static bool may_lack_box(const sy_format *format) {
    for (uint32_t i = sy_type_required_fields(format->type); i < format->part_count; i++)
        if (has_box(format->parts[i].format)) return true;
    return false;
}

static void describe_concrete(sy_emitter *emitter, sy_format *format) {
    const sy_layout *layout = sy_llvm_layout(emitter, format->type);
    if (layout->storage != SY_STORE_STRUCT) {
        give_lane(emitter, format, SY_FORMAT_SCALAR, sy_lane_type(emitter, format->type));
        return;
    }
    format->kind = SY_FORMAT_FIELDS;
    format->part_count = layout->field_count;
    format->parts = sy_llvm_allocate(emitter, layout->field_count * sizeof *format->parts);
    for (uint32_t i = 0; i < layout->field_count; i++) {
        const sy_type *type = layout->fields[i].type;
        bool is_any = sy_llvm_layout(emitter, type)->storage == SY_STORE_ANY;
        format->parts[i].type = type;
        format->parts[i].format = is_any ? &emitter->pair_format : sy_format_of(emitter, type);
    }
    if (may_lack_box(format) || !join_parts(emitter, format, 0) ||
        (!layout->has_references && format->lane_count > SY_PLAIN_LANE_LIMIT))
        give_lane(emitter, format, SY_FORMAT_BOXED, emitter->pointer);
}

/* A union, or a tuple with abstract elements. */
static bool describe_parts(sy_emitter *emitter, sy_format *format, sy_format_kind kind,
                           const sy_type *const *types, uint32_t count) {
    format->kind = kind;
    format->part_count = count;
    format->parts = sy_llvm_allocate(emitter, count * sizeof *format->parts);
    for (uint32_t i = 0; i < count; i++) {
        format->parts[i] = (struct sy_part){sy_format_of(emitter, types[i]), types[i], 0};
        if (kind == SY_FORMAT_SPLIT && format->parts[i].format->kind == SY_FORMAT_PAIR)
            return false;
    }
    if (!join_parts(emitter, format, kind == SY_FORMAT_SPLIT)) return false;
    if (kind == SY_FORMAT_SPLIT) format->lanes[0] = emitter->byte;
    return true;
}

const sy_format *sy_format_of(sy_emitter *emitter, const sy_type *type) {
    sy_format **bucket = &emitter->formats[type->hash % SY_FORMAT_BUCKETS];
    for (const sy_format *known = *bucket; known; known = known->next)
        if (known->type == type)
            return known->kind == SY_FORMAT_PAIR ? &emitter->pair_format : known;

    sy_format *format = sy_llvm_allocate(emitter, sizeof *format);
    format->type = type;
    bool is_described = true;
    if (sy_is_bottom(type) ||
        (!(type->flags & SY_TYPE_KIND) && sy_estimate_type(emitter->analysis, type).constant.type))
        format->kind = SY_FORMAT_NONE;
    else if (type->flags & SY_TYPE_CONCRETE)
        describe_concrete(emitter, format);
    else if (type->form == SY_FORM_UNION && type->join.count <= SY_UNION_LIMIT)
        is_described =
            describe_parts(emitter, format, SY_FORMAT_SPLIT, type->join.members, type->join.count);
    else
        is_described = sy_tuple_length(emitter->known, type) >= 0 &&
                       describe_parts(emitter, format, SY_FORMAT_FIELDS, type->data.parameters,
                                      type->data.count);
    if (!is_described) format->kind = SY_FORMAT_PAIR;
    format->next = *bucket;
    *bucket = format;
    return is_described ? format : &emitter->pair_format;
}

sy_held sy_hold_constant(sy_emitter *emitter, sy_any value) {
    return (sy_held){.type = sy_estimate_constant(emitter->analysis, value).type,
                     .constant = value};
}

sy_held sy_hold_lanes(sy_emitter *emitter, const sy_format *format, const sy_type *type) {
    if (format->kind == SY_FORMAT_NONE && !sy_is_bottom(format->type))
        return (sy_held){.type = format->type,
                         .constant = sy_estimate_type(emitter->analysis, format->type).constant};
    return (sy_held){.type = format->kind == SY_FORMAT_PAIR ? type : format->type,
                     .format = format,
                     .lanes = sy_llvm_allocate(emitter, format->lane_count * sizeof(LLVMValueRef))};
}

sy_held sy_hold_zeros(sy_emitter *emitter, const sy_format *format, const sy_type *type) {
    sy_held zeros = sy_hold_lanes(emitter, format, type);
    for (uint32_t i = 0; zeros.lanes && i < format->lane_count; i++)
        zeros.lanes[i] = LLVMConstNull(format->lanes[i]);
    return zeros;
}

sy_held sy_hold_scalar(sy_emitter *emitter, const sy_type *type, LLVMValueRef lane) {
    sy_held held = sy_hold_lanes(emitter, sy_format_of(emitter, type), type);
    if (held.lanes) held.lanes[0] = lane;
    return held;
}

sy_held sy_hold_pair(sy_emitter *emitter, const sy_type *type, LLVMValueRef own_type,
                     LLVMValueRef payload) {
    sy_held held = sy_hold_lanes(emitter, &emitter->pair_format, type);
    assert(held.lanes && "a pair is never a constant");
    held.lanes[0] = own_type;
    held.lanes[1] = payload;
    return held;
}

sy_held sy_held_part(sy_emitter *emitter, const sy_held *whole, uint32_t index) {
    const struct sy_part *part = &whole->format->parts[index];
    if (part->format->kind == SY_FORMAT_NONE)
        return sy_hold_lanes(emitter, part->format, part->type);
    return (sy_held){.type = sy_estimate_type(emitter->analysis, part->type).type,
                     .format = part->format,
                     .lanes = whole->lanes + part->first_lane,
                     .home = whole->format->kind == SY_FORMAT_SPLIT ? whole->home : NULL};
}

void sy_held_set_part(sy_emitter *emitter, sy_held *whole, uint32_t index, const sy_held *value) {
    const struct sy_part *part = &whole->format->parts[index];
    sy_held converted = sy_llvm_convert(emitter, value, part->format);
    for (uint32_t i = 0; i < part->format->lane_count; i++)
        whole->lanes[part->first_lane + i] = converted.lanes[i];
}
