/* Calls that take their arguments as an array of sy_any: builtins, and dynamic calls. */
#include "jit/emit/emitter.h"

#include <string.h>

enum { MOST_TRIED_ANSWERS = 16 };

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

/* All that is compiled of one method shares its answers, so that a later version knows what an
 * earlier met. */
static sy_packed_call *remembering(sy_emitter *emitter, sy_packed_call *call) {
    sy_flow *flow = emitter->version->compiled->inference->flow;
    for (sy_packed_call *known = flow->remembered; known; known = known->next)
        if (known->builtin == call->builtin && known->count == call->count &&
            known->word_count == call->word_count &&
            !memcmp(known->positions, call->positions, sizeof call->positions) &&
            !memcmp(known->arguments, call->arguments, call->count * sizeof(sy_any)))
            return known;
    call->answers = sy_llvm_allocate(emitter, SY_PACKED_MEMORY * sizeof *call->answers);
    call->next = flow->remembered;
    return flow->remembered = call;
}

/* A few answers become constants behind tests, which LLVM joins with the tests of their types. */
static void try_answers(sy_emitter *emitter, const sy_packed_call *call, const LLVMValueRef *words,
                        sy_merge *results) {
    const sy_packed_answer *answers[SY_PACKED_MEMORY];
    uint32_t count = 0;
    for (uint32_t i = 0; i < SY_PACKED_MEMORY; i++) {
        answers[count] = atomic_load_explicit(&call->answers[i], memory_order_acquire);
        count += answers[count] != NULL;
    }
    for (uint32_t i = 0; i < count && count <= MOST_TRIED_ANSWERS; i++) {
        LLVMValueRef fits = sy_llvm_truth(emitter, true);
        for (uint32_t w = 0; w < call->word_count; w++)
            fits = sy_llvm_and(emitter, fits,
                               LLVMBuildICmp(emitter->builder, LLVMIntEQ, words[w],
                                             sy_llvm_word(emitter, answers[i]->words[w]), ""));
        LLVMBasicBlockRef others = sy_llvm_fork(emitter, fits, i + 1 == count);
        sy_held answer = sy_hold_constant(emitter, answers[i]->result);
        sy_merge_add(emitter, results, &answer, 1);
        LLVMPositionBuilderAtEnd(emitter->builder, others);
    }
}

static LLVMValueRef call_packed(sy_emitter *emitter, const sy_builtin *builtin, sy_call_site *site,
                                const sy_held *pairs, uint32_t count, sy_merge *results) {
    if (count > SY_PACKED_ARGUMENTS) return NULL;
    sy_packed_call *call = sy_llvm_allocate(emitter, sizeof *call + count * sizeof(sy_any));
    *call = (sy_packed_call){builtin, site, .count = count};
    LLVMValueRef arguments[2 + SY_PACKED_WORDS] = {emitter->thread_pointer};
    if (!pack(emitter, pairs, call, arguments + 2)) return NULL;
    if (is_remembered(builtin, count) && !emitter->cold_depth) {
        call = remembering(emitter, call);
        if (!emitter->sampler) try_answers(emitter, call, arguments + 2, results);
    }
    arguments[1] = sy_llvm_address(emitter, call);
    return sy_llvm_support(emitter, SY_SUPPORT_CALL_PACKED, arguments);
}

sy_held sy_llvm_boxed_call(sy_emitter *emitter, const sy_builtin *builtin, sy_call_site *site,
                           const sy_held *arguments, uint32_t count, const sy_estimate *result,
                           bool is_seldom) {
    bool fails = sy_is_bottom(result->type);
    emitter->cold_depth += fails;
    const sy_held *pairs = box_all(emitter, arguments, count);
    sy_merge results = {0};
    bool may_lend = site && !emitter->cold_depth;
    if (may_lend && !(result->type->flags & SY_TYPE_CONCRETE) && sy_result_asserted(emitter))
        result = sy_result_asserted(emitter);
    uint32_t room = may_lend ? sy_result_room(emitter, result) : 0;
    if (room) {
        LLVMValueRef array = scratch(emitter, count + room);
        store_all(emitter, pairs, count);
        sy_llvm_lend_room(emitter, array, count, result->type);
        LLVMValueRef values[] = {emitter->thread_pointer, sy_llvm_address(emitter, site), array,
                                 sy_llvm_integer(emitter, count)};
        return sy_llvm_lent_outcome(emitter, sy_llvm_support(emitter, SY_SUPPORT_CALL, values),
                                    result);
    }
    LLVMValueRef returned = is_seldom || emitter->cold_depth || is_remembered(builtin, count)
                                ? call_packed(emitter, builtin, site, pairs, count, &results)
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
    sy_held outcome = sy_llvm_outcome(emitter, returned, result);
    if (!results.edges) return outcome;
    if (outcome.type) sy_merge_add(emitter, &results, &outcome, 1);
    return sy_merge_value(emitter, &results, result);
}
