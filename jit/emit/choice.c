/*
 * Chooses among a call's targets by the types of its arguments.
 *
 * Where each argument has a few types to tell apart, they are tested argument by argument. Targets
 * that overlap are tested in turn. For many types, each argument's type id is mapped
 * to a small class number, and one jump table is indexed by all of those.
 */
#include "jit/emit/emitter.h"

enum { TESTED_IN_TURN = 4, TABLE_LIMIT = 1 << 16, ID_SPAN_LIMIT = 1 << 12, CLASS_LIMIT = 255 };

/* The types that the targets want at one argument. Class 0 stands for any other. */
typedef struct {
    uint32_t lowest_id, span, class_count;
    uint8_t *classes; /* by id, from the lowest; one more entry serves ids outside the span */
} column;

static bool is_tested(sy_emitter *emitter, const sy_held *argument, const sy_target *targets,
                      uint32_t target_count, uint32_t position) {
    for (uint32_t t = 0; t < target_count; t++)
        if (!sy_is_below(emitter->analysis, argument->type, targets[t].guards[position]))
            return true;
    return false;
}

static bool classify(sy_emitter *emitter, const sy_target *targets, uint32_t target_count,
                     uint32_t position, column *made) {
    uint32_t lowest = UINT32_MAX, highest = 0;
    for (uint32_t t = 0; t < target_count; t++) {
        uint32_t id = targets[t].guards[position]->id;
        lowest = id < lowest ? id : lowest;
        highest = id > highest ? id : highest;
    }
    if (lowest == 0 || highest - lowest >= ID_SPAN_LIMIT) return false;
    *made =
        (column){lowest, highest - lowest + 1, 1, sy_llvm_allocate(emitter, highest - lowest + 2)};
    for (uint32_t t = 0; t < target_count && made->class_count <= CLASS_LIMIT; t++) {
        uint8_t *number = &made->classes[targets[t].guards[position]->id - lowest];
        if (!*number) *number = (uint8_t)made->class_count++;
    }
    return made->class_count <= CLASS_LIMIT;
}

static LLVMValueRef class_of(sy_emitter *emitter, const sy_held *value, const column *of) {
    LLVMBuilderRef builder = emitter->builder;
    LLVMValueRef bounds[] = {LLVMBuildSub(builder, sy_llvm_type_id(emitter, value),
                                          sy_llvm_integer(emitter, of->lowest_id), ""),
                             sy_llvm_integer(emitter, of->span)};
    LLVMValueRef index = LLVMBuildZExt(
        builder, sy_llvm_named_intrinsic(emitter, "llvm.umin", emitter->integer, bounds, 2),
        emitter->word, "");
    LLVMValueRef entry =
        LLVMBuildGEP2(builder, emitter->byte, sy_llvm_address(emitter, of->classes), &index, 1, "");
    return LLVMBuildZExt(builder,
                         sy_llvm_read(emitter, emitter->byte, entry, 0, SY_IMMUTABLE_REGION),
                         emitter->integer, "");
}

/* Works out a number that tells the targets apart, and each one's value of it. */
static LLVMValueRef make_key(sy_emitter *emitter, const sy_held *arguments, uint32_t count,
                             const sy_target *targets, uint32_t target_count, uint32_t *keys) {
    uint32_t *tested = sy_llvm_allocate(emitter, count * sizeof *tested), tested_count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (is_tested(emitter, &arguments[i], targets, target_count, i)) tested[tested_count++] = i;
    if (tested_count == 1) {
        for (uint32_t t = 0; t < target_count; t++)
            if (targets[t].guards[tested[0]]->id == 0) return NULL;
        for (uint32_t t = 0; t < target_count; t++)
            keys[t] = targets[t].guards[tested[0]]->id;
        return sy_llvm_type_id(emitter, &arguments[tested[0]]);
    }
    column *columns = sy_llvm_allocate(emitter, tested_count * sizeof *columns);
    for (uint32_t c = 0, size = 1; c < tested_count; size *= columns[c++].class_count)
        if (!classify(emitter, targets, target_count, tested[c], &columns[c]) ||
            size * columns[c].class_count > TABLE_LIMIT)
            return NULL;
    LLVMValueRef key = NULL;
    for (uint32_t c = 0; c < tested_count; c++) {
        const column *at = &columns[c];
        LLVMValueRef number = class_of(emitter, &arguments[tested[c]], at);
        if (key)
            key =
                LLVMBuildMul(emitter->builder, key, sy_llvm_integer(emitter, at->class_count), "");
        key = key ? LLVMBuildAdd(emitter->builder, key, number, "") : number;
        for (uint32_t t = 0; t < target_count; t++)
            keys[t] = keys[t] * at->class_count +
                      at->classes[targets[t].guards[tested[c]]->id - at->lowest_id];
    }
    return key;
}

static LLVMBasicBlockRef choose_by_table(sy_emitter *emitter, const sy_held *arguments,
                                         uint32_t count, const sy_target *targets,
                                         uint32_t target_count, LLVMBasicBlockRef *blocks) {
    uint32_t *keys = sy_llvm_allocate(emitter, target_count * sizeof *keys);
    LLVMValueRef key = make_key(emitter, arguments, count, targets, target_count, keys);
    if (!key) return NULL;
    LLVMBasicBlockRef rest = sy_llvm_block(emitter);
    LLVMValueRef table = LLVMBuildSwitch(emitter->builder, key, rest, target_count);
    for (uint32_t t = 0; t < target_count; t++) {
        uint32_t earlier = 0;
        while (keys[earlier] != keys[t])
            earlier++;
        if (earlier < t) continue;
        blocks[t] = sy_llvm_block(emitter);
        LLVMAddCase(table, sy_llvm_integer(emitter, keys[t]), blocks[t]);
    }
    return rest;
}

/* Whether the targets want at most a few types at each argument, and no two of those overlap. */
static bool suits_a_tree(sy_emitter *emitter, uint32_t count, const sy_target *targets,
                         uint32_t target_count) {
    for (uint32_t i = 0; i < count; i++) {
        const sy_type *wanted[TESTED_IN_TURN];
        for (uint32_t t = 0, kinds = 0; t < target_count; t++) {
            uint32_t known = 0;
            for (; known < kinds && wanted[known] != targets[t].guards[i]; known++)
                if (!sy_are_disjoint(emitter->analysis, wanted[known], targets[t].guards[i]))
                    return false;
            if (known == TESTED_IN_TURN) return false;
            if (known == kinds) wanted[kinds++] = targets[t].guards[i];
        }
    }
    return true;
}

typedef struct {
    const sy_held *arguments;
    const sy_target *targets;
    uint32_t count, target_count;
    bool is_complete;
    LLVMBasicBlockRef *blocks;
    sy_merge rest;
} tree;

/* How many of the first arguments two targets agree on. */
static uint32_t agreement(const tree *choice, uint32_t one, uint32_t other) {
    uint32_t i = 0;
    while (i < choice->count && choice->targets[one].guards[i] == choice->targets[other].guards[i])
        i++;
    return i;
}

/* The first target after `last` that parts at `position` from all before it on their branch. */
static uint32_t next_branch(const tree *choice, uint32_t last, uint32_t position) {
    for (uint32_t t = last + 1; t < choice->target_count; t++) {
        bool is_new = agreement(choice, last, t) == position;
        for (uint32_t earlier = 0; is_new && earlier < t; earlier++)
            is_new = agreement(choice, earlier, t) <= position;
        if (is_new) return t;
    }
    return 0;
}

/* The arguments before `position` are as `first` wants them. */
static void choose_by_tree(sy_emitter *emitter, tree *choice, uint32_t first, uint32_t position) {
    if (position == choice->count) {
        choice->blocks[first] = LLVMGetInsertBlock(emitter->builder);
        return;
    }
    uint32_t t = first;
    do {
        uint32_t next = next_branch(choice, t, position);
        LLVMValueRef fits = !next && choice->is_complete
                                ? sy_llvm_truth(emitter, true)
                                : sy_llvm_isa(emitter, &choice->arguments[position],
                                              choice->targets[t].guards[position]);
        if (sy_known_truth(fits) != 0) {
            LLVMBasicBlockRef others =
                sy_known_truth(fits) == 1 ? NULL : sy_llvm_fork(emitter, fits, !next);
            choose_by_tree(emitter, choice, t, position + 1);
            if (!others) return;
            LLVMPositionBuilderAtEnd(emitter->builder, others);
        }
        t = next;
    } while (t);
    sy_merge_add(emitter, &choice->rest, choice->arguments, 0);
}

LLVMBasicBlockRef sy_llvm_choice(sy_emitter *emitter, const sy_held *arguments, uint32_t count,
                                 const sy_target *targets, uint32_t target_count, bool is_complete,
                                 LLVMBasicBlockRef *blocks) {
    if (target_count > 1 && suits_a_tree(emitter, count, targets, target_count)) {
        tree choice = {arguments, targets, count, target_count, is_complete, blocks, {0}};
        choose_by_tree(emitter, &choice, 0, 0);
        return sy_merge_finish(emitter, &choice.rest, NULL, 0, &(sy_held){0})
                   ? LLVMGetInsertBlock(emitter->builder)
                   : NULL;
    }
    LLVMBasicBlockRef rest = NULL;
    if (target_count > TESTED_IN_TURN && !is_complete)
        rest = choose_by_table(emitter, arguments, count, targets, target_count, blocks);
    if (rest) return rest;
    for (uint32_t t = 0; t < target_count; t++) {
        bool is_last = t + 1 == target_count;
        LLVMValueRef fits = sy_llvm_truth(emitter, true);
        for (uint32_t i = 0; i < count && !(is_last && is_complete); i++)
            fits = sy_llvm_and(emitter, fits,
                               sy_llvm_isa(emitter, &arguments[i], targets[t].guards[i]));
        if (sy_known_truth(fits) == 0) continue;
        rest = sy_known_truth(fits) == 1 ? NULL : sy_llvm_fork(emitter, fits, is_last);
        blocks[t] = LLVMGetInsertBlock(emitter->builder);
        if (!rest) return NULL;
        LLVMPositionBuilderAtEnd(emitter->builder, rest);
    }
    return LLVMGetInsertBlock(emitter->builder);
}
