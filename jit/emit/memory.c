/*
 * Loads, stores and allocation.
 *
 * Each access names a region, which LLVM sees as a type for alias analysis. So a
 * store to an array's elements disturbs neither its length nor any other field.
 */
#include "engine/object/state.h"
#include "jit/emit/emitter.h"

#include <stdio.h>

enum { WORD_SIZE = 8, RECENT_READABLES = 32 };

static bool is_raw(sy_region region) {
    return !region.owner && region.index == SY_RAW_REGION.index;
}

static LLVMMetadataRef region_type(LLVMContextRef context, sy_region region, LLVMMetadataRef zero) {
    char name[48];
    int length = snprintf(name, sizeof name, "%p.%u", region.owner, region.index);
    LLVMMetadataRef root_name = LLVMMDStringInContext2(context, "switchyard", 10);
    LLVMMetadataRef parent = region.owner && !(region.index & SY_HIDDEN_FROM_RAW)
                                 ? region_type(context, SY_RAW_REGION, zero)
                                 : LLVMMDNodeInContext2(context, &root_name, 1);
    LLVMMetadataRef parts[] = {LLVMMDStringInContext2(context, name, (size_t)length), parent, zero};
    return LLVMMDNodeInContext2(context, parts, 3);
}

static LLVMMetadataRef region_tag(LLVMContextRef context, sy_region region) {
    LLVMMetadataRef zero =
        LLVMValueAsMetadata(LLVMConstInt(LLVMInt64TypeInContext(context), 0, false));
    LLVMMetadataRef type = region_type(context, region, zero);
    return LLVMMDNodeInContext2(context, (LLVMMetadataRef[]){type, type, zero}, 3);
}

static LLVMValueRef in_region(const sy_emitter *emitter, LLVMValueRef access, sy_region region) {
    LLVMSetMetadata(access, LLVMGetMDKindIDInContext(emitter->context, "tbaa", 4),
                    LLVMMetadataAsValue(emitter->context, region_tag(emitter->context, region)));
    /* A host's memory need not be aligned further. */
    if (LLVMGetAlignment(access) > WORD_SIZE) LLVMSetAlignment(access, WORD_SIZE);
    if (is_raw(region)) LLVMSetAlignment(access, 1);
    return access;
}

LLVMValueRef sy_llvm_read(sy_emitter *emitter, LLVMTypeRef type, LLVMValueRef address,
                          size_t offset, sy_region region) {
    address = sy_llvm_offset(emitter, address, offset);
    return in_region(emitter, LLVMBuildLoad2(emitter->builder, type, address, ""), region);
}

void sy_llvm_write(sy_emitter *emitter, LLVMValueRef value, LLVMValueRef address, size_t offset,
                   sy_region region) {
    address = sy_llvm_offset(emitter, address, offset);
    in_region(emitter, LLVMBuildStore(emitter->builder, value, address), region);
}

LLVMValueRef sy_llvm_read_shared(sy_emitter *emitter, LLVMTypeRef type, LLVMValueRef address) {
    LLVMValueRef load = sy_llvm_read(emitter, type, address, 0, SY_ENGINE_REGION);
    LLVMSetOrdering(load, LLVMAtomicOrderingMonotonic);
    return load;
}

uint32_t sy_object_size(sy_emitter *emitter, const sy_type *type) {
    if (!(type->flags & SY_TYPE_CONCRETE)) return 0;
    const sy_layout *layout = sy_llvm_layout(emitter, type);
    if (type == emitter->known->string) return sizeof(sy_string);
    return layout->storage == SY_STORE_REFERENCE && layout->field_count ? layout->object_size : 0;
}

static void describe_size(const sy_emitter *emitter, LLVMValueRef pointer, uint32_t size) {
    LLVMMetadataRef bytes = LLVMValueAsMetadata(sy_llvm_word(emitter, size));
    LLVMMetadataRef alignment = LLVMValueAsMetadata(sy_llvm_word(emitter, WORD_SIZE));
    /* A field may be unset, but a value that is unboxed is there. */
    sy_llvm_metadata(pointer,
                     LLVMIsALoadInst(pointer) ? "dereferenceable_or_null" : "dereferenceable",
                     &bytes, 1);
    if (LLVMIsALoadInst(pointer)) sy_llvm_metadata(pointer, "align", &alignment, 1);
}

void sy_llvm_object_size(sy_emitter *emitter, LLVMValueRef pointer, const sy_type *type) {
    uint32_t size = sy_object_size(emitter, type);
    if (size && (LLVMIsALoadInst(pointer) || LLVMIsAIntToPtrInst(pointer)))
        describe_size(emitter, pointer, size);
}

/* LLVM reads through a pointer ahead of time only if it knows the size, which a number lacks. */
LLVMValueRef sy_llvm_readable_address(sy_emitter *emitter, const void *address, uint32_t size) {
    if (!size || emitter->cold_depth) return sy_llvm_address(emitter, address);
    struct sy_readable *known = emitter->readables;
    for (uint32_t seen = 0; known && known->address != address; seen++)
        known = seen < RECENT_READABLES ? known->next : NULL;
    if (known) return known->loaded;
    known = sy_llvm_allocate(emitter, sizeof *known);
    *known = (struct sy_readable){address, NULL, emitter->readables};
    emitter->readables = known;
    const void **cell = sy_llvm_allocate(emitter, sizeof *cell);
    *cell = address;
    LLVMBasicBlockRef here = LLVMGetInsertBlock(emitter->builder);
    LLVMPositionBuilderAtEnd(emitter->builder, emitter->prologue);
    known->loaded =
        LLVMBuildLoad2(emitter->builder, emitter->pointer, sy_llvm_address(emitter, cell), "");
    LLVMPositionBuilderAtEnd(emitter->builder, here);
    describe_size(emitter, known->loaded, size);
    sy_llvm_metadata(known->loaded, "nonnull", NULL, 0);
    return known->loaded;
}

LLVMValueRef sy_llvm_new_block(sy_emitter *emitter, size_t size, bool is_scanned) {
    LLVMValueRef arguments[] = {emitter->thread_pointer, sy_llvm_word(emitter, size ? size : 1)};
    LLVMValueRef block = sy_llvm_support(
        emitter, is_scanned ? SY_SUPPORT_ALLOCATE : SY_SUPPORT_ALLOCATE_BYTES, arguments);
    sy_llvm_attribute(block, LLVMAttributeReturnIndex, "dereferenceable_or_null", size ? size : 1);
    sy_llvm_raise_unless(emitter, LLVMBuildIsNotNull(emitter->builder, block, ""));
    return block;
}

LLVMValueRef sy_llvm_new_elements(sy_emitter *emitter, LLVMValueRef size, bool is_scanned) {
    LLVMValueRef arguments[] = {emitter->thread_pointer, size,
                                sy_llvm_integer(emitter, is_scanned)};
    LLVMValueRef block = sy_llvm_support(emitter, SY_SUPPORT_ALLOCATE_ELEMENTS, arguments);
    sy_llvm_raise_unless(emitter, LLVMBuildIsNotNull(emitter->builder, block, ""));
    return block;
}

static void copy(sy_emitter *emitter, LLVMValueRef to, LLVMValueRef from, size_t size) {
    LLVMBuildMemCpy(emitter->builder, to, 1, from, 1, sy_llvm_word(emitter, size));
}

static bool is_immutable(sy_region region) {
    return !region.owner && region.index == SY_IMMUTABLE_REGION.index;
}

/*
 * With a pool, a pair that another thread may reach moves as one vector, which the processor does
 * not tear. Being volatile keeps LLVM from splitting it.
 */
static bool is_shared(const sy_emitter *emitter, sy_region region) {
    return region.owner && emitter->thread->engine->objects->pool;
}

static void load_whole_pair(sy_emitter *emitter, LLVMValueRef address, sy_region region,
                            LLVMValueRef *lanes) {
    LLVMValueRef pair = sy_llvm_read(emitter, LLVMVectorType(emitter->word, 2), address, 0, region);
    LLVMSetVolatile(pair, true);
    for (uint32_t i = 0; i < 2; i++)
        lanes[i] = LLVMBuildExtractElement(emitter->builder, pair, sy_llvm_word(emitter, i), "");
    lanes[0] = LLVMBuildIntToPtr(emitter->builder, lanes[0], emitter->pointer, "");
}

static void store_whole_pair(sy_emitter *emitter, LLVMValueRef address, sy_region region,
                             LLVMValueRef const *lanes) {
    LLVMValueRef words[] = {LLVMBuildPtrToInt(emitter->builder, lanes[0], emitter->word, ""),
                            lanes[1]};
    LLVMValueRef pair = LLVMGetPoison(LLVMVectorType(emitter->word, 2));
    for (uint32_t i = 0; i < 2; i++)
        pair =
            LLVMBuildInsertElement(emitter->builder, pair, words[i], sy_llvm_word(emitter, i), "");
    /* What the pair points to must be written first. This costs no instruction on x86-64. */
    LLVMBuildFence(emitter->builder, LLVMAtomicOrderingRelease, false, "");
    LLVMSetVolatile(in_region(emitter, LLVMBuildStore(emitter->builder, pair, address), region),
                    true);
}

static void load_lanes(sy_emitter *emitter, const sy_format *format, LLVMValueRef address,
                       size_t offset, sy_region region, LLVMValueRef *lanes) {
    if (format->kind == SY_FORMAT_PAIR && is_shared(emitter, region)) {
        load_whole_pair(emitter, sy_llvm_offset(emitter, address, offset), region, lanes);
    } else if (format->kind == SY_FORMAT_PAIR) {
        lanes[0] = sy_llvm_read(emitter, emitter->pointer, address, offset, region);
        lanes[1] = sy_llvm_read(emitter, emitter->word, address, offset + WORD_SIZE, region);
    } else if (format->kind == SY_FORMAT_BOXED) {
        const sy_layout *layout = format->type->layout;
        address = sy_llvm_offset(emitter, address, offset);
        lanes[0] = is_immutable(region) ? address : sy_llvm_new_wide(emitter, format->type);
        if (!is_immutable(region)) copy(emitter, lanes[0], address, layout->size);
    } else if (format->kind == SY_FORMAT_SCALAR && format->lanes[0] == emitter->boolean) {
        LLVMValueRef byte = sy_llvm_read(emitter, emitter->byte, address, offset, region);
        lanes[0] = LLVMBuildTrunc(emitter->builder, byte, emitter->boolean, "");
    } else if (format->kind == SY_FORMAT_SCALAR) {
        lanes[0] = sy_llvm_read(emitter, format->lanes[0], address, offset, region);
        sy_llvm_object_size(emitter, lanes[0], format->type);
    }
    for (uint32_t i = 0; i < format->part_count; i++)
        load_lanes(emitter, format->parts[i].format, address,
                   offset + format->type->layout->fields[i].offset, region,
                   lanes + format->parts[i].first_lane);
}

static void store_lanes(sy_emitter *emitter, const sy_format *format, LLVMValueRef address,
                        size_t offset, sy_region region, LLVMValueRef const *lanes) {
    if (format->kind == SY_FORMAT_PAIR && is_shared(emitter, region)) {
        store_whole_pair(emitter, sy_llvm_offset(emitter, address, offset), region, lanes);
    } else if (format->kind == SY_FORMAT_PAIR) {
        sy_llvm_write(emitter, lanes[0], address, offset, region);
        sy_llvm_write(emitter, lanes[1], address, offset + WORD_SIZE, region);
    } else if (format->kind == SY_FORMAT_BOXED) {
        copy(emitter, sy_llvm_offset(emitter, address, offset), lanes[0],
             format->type->layout->size);
    } else if (format->kind == SY_FORMAT_SCALAR) {
        bool is_bool = format->lanes[0] == emitter->boolean;
        sy_llvm_write(emitter, is_bool ? sy_llvm_bits(emitter, lanes[0]) : lanes[0], address,
                      offset, region);
    }
    for (uint32_t i = 0; i < format->part_count; i++)
        store_lanes(emitter, format->parts[i].format, address,
                    offset + format->type->layout->fields[i].offset, region,
                    lanes + format->parts[i].first_lane);
}

static const sy_format *stored_format(sy_emitter *emitter, const sy_type *declared) {
    return sy_llvm_layout(emitter, declared)->storage == SY_STORE_ANY
               ? &emitter->pair_format
               : sy_format_of(emitter, declared);
}

sy_held sy_llvm_load(sy_emitter *emitter, const sy_type *declared, LLVMValueRef address,
                     sy_region region) {
    const sy_format *format = stored_format(emitter, declared);
    sy_held value =
        sy_hold_lanes(emitter, format, sy_estimate_type(emitter->analysis, declared).type);
    load_lanes(emitter, format, address, 0, region, value.lanes);
    if (is_immutable(region) && format->kind != SY_FORMAT_PAIR &&
        declared->layout->size > WORD_SIZE)
        value.home = address;
    return value;
}

void sy_llvm_store(sy_emitter *emitter, const sy_type *declared, LLVMValueRef address,
                   const sy_held *value, sy_region region) {
    const sy_format *format = stored_format(emitter, declared);
    if (!is_immutable(region) && sy_llvm_layout(emitter, declared)->has_references)
        emitter->unit->may_be_guest = false;
    store_lanes(emitter, format, address, 0, region, sy_llvm_convert(emitter, value, format).lanes);
}

LLVMValueRef sy_llvm_is_stored(sy_emitter *emitter, const sy_type *declared, LLVMValueRef address,
                               sy_region region) {
    int32_t witness = sy_llvm_layout(emitter, declared)->witness;
    if (witness < 0) return sy_llvm_truth(emitter, true);
    LLVMValueRef word = sy_llvm_read(emitter, emitter->pointer, address, (size_t)witness, region);
    return LLVMBuildIsNotNull(emitter->builder, word, "");
}

sy_held sy_llvm_load_any(sy_emitter *emitter, const sy_type *type, LLVMValueRef address,
                         sy_region region) {
    const sy_format *format = sy_format_of(emitter, type);
    if (format->kind == SY_FORMAT_SCALAR && type->layout->size <= WORD_SIZE) {
        sy_held value =
            sy_llvm_load(emitter, type, sy_llvm_offset(emitter, address, WORD_SIZE), region);
        if (sy_object_size(emitter, type)) sy_llvm_metadata(value.lanes[0], "nonnull", NULL, 0);
        return value;
    }
    if (format->kind == SY_FORMAT_NONE) return sy_hold_lanes(emitter, format, type);
    sy_held pair = sy_llvm_load(emitter, emitter->known->any, address, region);
    return sy_llvm_refine(emitter, &pair, &(sy_estimate){.type = type});
}

void sy_llvm_store_any(sy_emitter *emitter, LLVMValueRef address, const sy_held *value) {
    sy_held pair = sy_llvm_if_set(emitter, value, &emitter->pair_format);
    store_lanes(emitter, &emitter->pair_format, address, 0, SY_ENGINE_REGION, pair.lanes);
}
