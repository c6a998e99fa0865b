/* Each check walks the statements in order, and returns what is wrong or NULL. */
#include "tests/syntax/verify.h"

#include <string.h>

#include "engine/dispatch/define/define.h"
#include "engine/heap/engine.h"
#include "engine/object/builtin.h"

static bool jumps(const sy_statement *statement) {
    return statement->opcode == SY_OP_JUMP || statement->opcode == SY_OP_BRANCH;
}

/* Sets `entered_from[i]` to the earliest statement after which control may pass straight to i. */
static const char *check_edges(const sy_code *code, int32_t *entered_from) {
    int32_t count = (int32_t)code->statement_count;
    for (int32_t i = 0; i < count; i++)
        entered_from[i] = i;
    for (int32_t i = count - 1; i >= 0; i--) {
        const sy_statement *statement = &code->statements[i];
        if (jumps(statement)) {
            if (statement->destination < 0 || statement->destination >= count)
                return "a jump leaves the code";
            if (code->statements[statement->destination].opcode == SY_OP_CATCH)
                return "a jump leads to a handler";
            if (statement->destination > i) entered_from[statement->destination] = i;
        }
        if (statement->handler == SY_NO_TARGET) continue;
        if (statement->handler <= i || statement->handler >= count ||
            code->statements[statement->handler].opcode != SY_OP_CATCH)
            return "a handler is not a later CATCH";
        entered_from[statement->handler] = i - 1;
    }
    sy_opcode last = code->statements[count - 1].opcode;
    return last == SY_OP_JUMP || last == SY_OP_RETURN ? NULL : "control runs off the end";
}

static const char *check_registers(const sy_code *code, const int32_t *entered_from,
                                   int32_t *assigned_before) {
    int32_t first_temporary = (int32_t)code->variable_count, end = (int32_t)code->register_count;
    for (int32_t i = 0; i < (int32_t)code->statement_count; i++) {
        const sy_statement *statement = &code->statements[i];
        for (uint32_t j = 0; j < statement->operand_count; j++) {
            sy_operand operand = statement->operands[j];
            if (operand >= end || ~operand >= (int32_t)code->constant_count)
                return "an operand is out of range";
            if (operand < first_temporary) continue;
            if (!assigned_before[operand]) return "a temporary is used before it is assigned";
            for (int32_t k = assigned_before[operand]; k <= i; k++)
                if (entered_from[k] < assigned_before[operand] - 1)
                    return "a temporary's assignment can be skipped";
        }
        if (statement->target < SY_NO_TARGET || statement->target >= end)
            return "a target is out of range";
        if (statement->target < first_temporary) continue;
        if (assigned_before[statement->target]) return "a temporary is assigned twice";
        assigned_before[statement->target] = i + 1;
    }
    return NULL;
}

/* The definition that a statement hands to the engine, or NULL. */
static const sy_definition *definition_in(sy_thread *thread, const sy_code *code,
                                          const sy_statement *statement) {
    if (statement->opcode != SY_OP_CALL || statement->operand_count < 2 ||
        statement->operands[0] >= 0 || statement->operands[1] >= 0)
        return NULL;
    sy_any callee = code->constants[~statement->operands[0]];
    if (callee.type != thread->engine->core.hidden_builtin) return NULL;
    const char *name = ((const sy_builtin *)callee.pointer)->name;
    bool defines = strcmp(name, "define_method") == 0 || strcmp(name, "embed_captures") == 0;
    return defines ? code->constants[~statement->operands[1]].pointer : NULL;
}

static const char *check_definition(sy_thread *thread, const sy_definition *definition) {
    const char *fault = broken_invariant(thread, definition->code);
    for (uint32_t i = 0; i < definition->optional_count && !fault; i++)
        fault = broken_invariant(thread, definition->defaults[i]);
    for (uint32_t i = 0; i < definition->keyword_count && !fault; i++)
        if (definition->keywords[i].fill)
            fault = broken_invariant(thread, definition->keywords[i].fill);
    return fault;
}

const char *broken_invariant(sy_thread *thread, const sy_code *code) {
    if (code->statement_count == 0) return "there are no statements";
    if (sy_code_input_count(code) > code->variable_count) return "an input has no variable";
    int32_t *entered_from = sy_heap_allocate_bytes(
        thread, (code->statement_count + (size_t)code->register_count) * sizeof(int32_t));
    if (!entered_from) return "memory ran out";
    const char *fault = check_edges(code, entered_from);
    if (!fault) fault = check_registers(code, entered_from, entered_from + code->statement_count);
    for (uint32_t i = 0; i < code->statement_count && !fault; i++) {
        const sy_definition *definition = definition_in(thread, code, &code->statements[i]);
        if (definition) fault = check_definition(thread, definition);
    }
    return fault;
}
