/*
 * Reads the headers of a loop's arrays just before the loop.
 *
 * LLVM moves a load ahead of a bounds check only if it can prove the pointer
 * readable, and forgets such proofs as it works. But it will reuse an earlier
 * load of the same field if nothing in between can change it. Those that it does
 * not reuse cost nothing, since only an assumption refers to them.
 */
#include "engine/object/builtin_rules.h"
#include "jit/emit/emitter.h"

enum { DEPTH_LIMIT = 3, FIELD_LIMIT = 16 };

static bool is_array(const sy_emitter *emitter, const sy_layout *layout) {
    return layout->field_count > 0 &&
           sy_memory_element_type(emitter->thread->engine, layout->fields[0].type);
}

static bool leads_to_array(sy_emitter *emitter, const sy_type *type, uint32_t depth) {
    if (!(type->flags & SY_TYPE_CONCRETE) || depth > DEPTH_LIMIT) return false;
    const sy_layout *layout = sy_llvm_layout(emitter, type);
    if (is_array(emitter, layout)) return true;
    for (uint32_t i = 0; i < layout->field_count && i < FIELD_LIMIT; i++)
        if (leads_to_array(emitter, layout->fields[i].type, depth + 1)) return true;
    return false;
}

static void refer_to(sy_emitter *emitter, const sy_held *value) {
    static const char name[] = "llvm.assume";
    LLVMValueRef assume = LLVMGetIntrinsicDeclaration(
        emitter->module, LLVMLookupIntrinsicID(name, sizeof name - 1), NULL, 0);
    LLVMValueRef truth = sy_llvm_truth(emitter, true);
    for (uint32_t i = 0; value->format && i < value->format->lane_count; i++) {
        LLVMOperandBundleRef bundle = LLVMCreateOperandBundle("noundef", 7, &value->lanes[i], 1);
        LLVMBuildCallWithOperandBundles(emitter->builder, LLVMGlobalGetValueType(assume), assume,
                                        &truth, 1, &bundle, 1, "");
        LLVMDisposeOperandBundle(bundle);
    }
}

static void preload(sy_emitter *emitter, const sy_held *object, uint32_t depth) {
    const sy_layout *layout = sy_llvm_layout(emitter, object->type);
    if (!object->format || object->format->kind == SY_FORMAT_BOXED) return;
    for (uint32_t i = 0; i < layout->field_count && i < FIELD_LIMIT; i++) {
        const sy_type *type = layout->fields[i].type;
        bool leads_on = !is_array(emitter, layout) && leads_to_array(emitter, type, depth + 1) &&
                        !sy_field_may_be_unset(emitter->analysis, object->type, i) &&
                        sy_format_of(emitter, type)->kind != SY_FORMAT_BOXED;
        if (!leads_on && !is_array(emitter, layout)) continue;
        sy_held field = sy_llvm_field(emitter, object, i);
        if (leads_on) preload(emitter, &field, depth + 1);
        if (!leads_on) refer_to(emitter, &field);
    }
}

void sy_llvm_preload(sy_emitter *emitter, sy_held *value, const sy_slot *slot) {
    if (!value->type || slot->may_be_unset || !leads_to_array(emitter, slot->value.type, 0)) return;
    *value = sy_llvm_refine(emitter, value, &slot->value);
    preload(emitter, value, 0);
}
