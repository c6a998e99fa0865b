/* Calls that take their arguments as an array of sy_any: builtins, and dynamic calls. */
#include "jit/emit/emitter.h"

#include <string.h>

static sy_held *box_all(sy_emitter *emitter, const sy_held *values, uint32_t count) {
    sy_held *pairs = sy_llvm_allocate(emitter, count * sizeof *pairs);
    for (uint32_t i = 0; i < count; i++)
        pairs[i] = sy_llvm_if_set(emitter, &values[i], &emitter->pair_format);
    return pairs;
}

static LLVMValueRef scratch(sy_emitter *emitter, uint32_t count) {
    if (!emitter->scratch || count > emitter->scratch_size) {
        LLVMValueRef larger = sy_llvm_local(emitter, LLVMArrayType2(emitter->pair, count));
        if (emitter->scratch) LLVMReplaceAllUsesWith(emitter->scratch, larger);
        emitter->scratch = larger;
        emitter->scratch_size = count;
    }
    return emitter->scratch;
}

/* Boxing a tuple takes the scratch array too, so the values come boxed. */
static LLVMValueRef store_all(sy_emitter *emitter, const sy_held *pairs, uint32_t count) {
    LLVMValueRef array = scratch(emitter, count);
    for (uint32_t i = 0; i < count; i++)
        sy_llvm_store_any(emitter, sy_llvm_offset(emitter, array, i * sizeof(sy_any)), &pairs[i]);
    return array;
}

LLVMValueRef sy_llvm_arguments(sy_emitter *emitter, const sy_held *values, uint32_t count) {
    return store_all(emitter, box_all(emitter, values, count), count);
}

/* Fills in the constant words of `call`, and gives the others. False if those are too many. */
static bool pack(sy_emitter *emitter, const sy_held *pairs, sy_packed_call *call,
                 LLVMValueRef *words) {
    for (uint32_t position = 0; position < 2 * call->count; position++) {
        LLVMValueRef word = pairs[position / 2].lanes[position % 2];
        if (LLVMIsAConstant(word)) word = sy_llvm_bits(emitter, word);
        if (LLVMIsAConstantInt(word)) {
            uint64_t bits = LLVMConstIntGetZExtValue(word);
            memcpy((char *)call->arguments + position * sizeof bits, &bits, sizeof bits);
            continue;
        }
        if (call->word_count == SY_PACKED_WORDS) return false;
        call->positions[call->word_count] = (uint8_t)position;
        words[call->word_count++] = word;
    }
    for (uint32_t i = 0; i < SY_PACKED_WORDS; i++)
        words[i] =
            i < call->word_count ? sy_llvm_bits(emitter, words[i]) : LLVMGetUndef(emitter->word);
    return true;
}

/* Forming a type and its one instance, as `Val(x)` does, takes far longer than a call. */
static bool is_remembered(const sy_builtin *builtin, uint32_t count) {
    return builtin &&
           (builtin->id == SY_BUILTIN_APPLY_TYPE || (builtin->id == SY_BUILTIN_NEW && count == 1));
}

static LLVMValueRef call_packed(sy_emitter *emitter, const sy_builtin *builtin, sy_call_site *site,
                                const sy_held *pairs, uint32_t count) {
    if (count > SY_PACKED_ARGUMENTS) return NULL;
    sy_packed_call *call = sy_llvm_allocate(emitter, sizeof *call + count * sizeof(sy_any));
    *call = (sy_packed_call){builtin, site, .count = count};
    LLVMValueRef arguments[2 + SY_PACKED_WORDS] = {emitter->thread_pointer};
    if (!pack(emitter, pairs, call, arguments + 2)) return NULL;
    if (is_remembered(builtin, count) && !emitter->cold_depth)
        call->answers = sy_llvm_allocate(emitter, SY_PACKED_MEMORY * sizeof *call->answers);
    arguments[1] = sy_llvm_address(emitter, call);
    return sy_llvm_support(emitter, SY_SUPPORT_CALL_PACKED, arguments);
}

sy_held sy_llvm_boxed_call(sy_emitter *emitter, const sy_builtin *builtin, sy_call_site *site,
                           const sy_held *arguments, uint32_t count, const sy_estimate *result,
                           bool is_seldom) {
    bool fails = sy_is_bottom(result->type);
    emitter->cold_depth += fails;
    const sy_held *pairs = box_all(emitter, arguments, count);
    LLVMValueRef returned = is_seldom || emitter->cold_depth || is_remembered(builtin, count)
                                ? call_packed(emitter, builtin, site, pairs, count)
                                : NULL;
    if (!returned) {
        LLVMValueRef values[4] = {emitter->thread_pointer}, *next = values + 1;
        if (builtin || site)
            *next++ = sy_llvm_address(emitter, builtin ? (const void *)builtin : site);
        *next++ = store_all(emitter, pairs, count);
        *next = sy_llvm_integer(emitter, count);
        sy_support way = builtin ? SY_SUPPORT_BUILTIN
                         : site  ? SY_SUPPORT_CALL
                                 : SY_SUPPORT_CALL_COLD;
        returned = sy_llvm_support(emitter, way, values);
    }
    emitter->cold_depth -= fails;
    return sy_llvm_outcome(emitter, returned, result);
}
