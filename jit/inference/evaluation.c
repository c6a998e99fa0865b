/*
 * Runs a call on constants at compile time, by following the plans of its callee. That is how a
 * loop or a recursion folds, such as the one that reduces `2//3`.
 *
 * Must preserve:
 *  - Nothing of the program runs. A statement counts only if inference itself finds it constant and
 *    without effect for these operands; at any other the attempt ends, and the call stays.
 *  - The attempt ends after SY_EVALUATION_STEPS statements.
 *  - Only finished results are followed, so the call's own plan depends on all that is used.
 */
#include "jit/inference/folding.h"

typedef struct {
    sy_analysis *analysis;
    uint32_t steps_left, depth;
} evaluator;

static const sy_estimate unknown = {0};

static sy_estimate evaluate_call(evaluator *run, const sy_step *step, const sy_estimate *arguments,
                                 uint32_t count);
static sy_estimate evaluate_code(evaluator *run, const sy_inference *inference,
                                 const sy_estimate *inputs);

static sy_estimate evaluate_operation(evaluator *run, const sy_statement *statement,
                                      const sy_step *step, const sy_estimate *operands) {
    uint32_t count = statement->operand_count;
    if (step->plan == SY_PLAN_CONSTANT)
        return step->unrolled && step->effects.is_visible ? unknown : step->result;
    switch (statement->opcode) {
    case SY_OP_MOVE:
    case SY_OP_BRANCH:
    case SY_OP_RETURN: return operands[0];
    case SY_OP_CALL: return evaluate_call(run, step, operands, count);
    case SY_OP_SPLAT_CALL:
        operands = sy_spread_operands(run->analysis, statement, operands, &count, NULL);
        return operands ? evaluate_call(run, step, operands, count) : unknown;
    case SY_OP_ENTER:
        return step->target_count ? evaluate_code(run, step->targets->callee, operands) : unknown;
    default: return unknown;
    }
}

/* `operands` is room for those of any statement. */
static sy_estimate evaluate_statement(evaluator *run, const sy_inference *inference, uint32_t index,
                                      const sy_estimate *registers, sy_estimate *operands) {
    const sy_code *code = inference->code;
    const sy_statement *statement = &code->statements[index];
    if (statement->opcode == SY_OP_IS_SET)
        return sy_estimate_bool(run->analysis, registers[statement->operands[0]].constant.type);
    /* The prelude's `@boundscheck` only ever throws, so a check that passes may as well be made. */
    if (statement->opcode == SY_OP_CHECKING && code->source->is_prelude)
        return sy_estimate_bool(run->analysis, true);
    for (uint32_t i = 0; i < statement->operand_count; i++) {
        sy_operand operand = statement->operands[i];
        sy_any value = operand < 0 ? code->constants[~operand] : registers[operand].constant;
        if (!value.type && (operand >= 0 || statement->opcode != SY_OP_ENTER)) return unknown;
        operands[i] = operand >= 0 ? registers[operand]
                      : value.type ? sy_estimate_constant(run->analysis, value)
                                   : unknown;
    }
    return evaluate_operation(run, statement, &inference->steps[index], operands);
}

static sy_estimate evaluate_body(evaluator *run, const sy_inference *inference,
                                 sy_estimate *registers, sy_estimate *operands) {
    for (uint32_t index = 0; run->steps_left > 0 && !run->analysis->failed; run->steps_left--) {
        const sy_statement *statement = &inference->code->statements[index++];
        if (statement->opcode == SY_OP_JUMP) index = (uint32_t)statement->destination;
        if (statement->opcode == SY_OP_UNSET) registers[statement->target] = unknown;
        if (statement->opcode == SY_OP_JUMP || statement->opcode == SY_OP_UNSET) continue;
        sy_estimate value = evaluate_statement(run, inference, index - 1, registers, operands);
        if (!value.constant.type || statement->opcode == SY_OP_RETURN) return value;
        if (statement->opcode == SY_OP_BRANCH) {
            if (value.type != run->analysis->known->boolean) break;
            if (!value.constant.bits) index = (uint32_t)statement->destination;
        } else if (statement->target != SY_NO_TARGET) {
            registers[statement->target] = value;
        }
        if (run->steps_left == 0) break;
    }
    return unknown;
}

static sy_estimate evaluate_code(evaluator *run, const sy_inference *inference,
                                 const sy_estimate *inputs) {
    if (!inference || inference->status != SY_INFERENCE_DONE || run->depth == SY_EVALUATION_DEPTH)
        return unknown;
    if (sy_inference_is_folded(inference)) return inference->result;
    const sy_code *code = inference->code;
    uint32_t room = 0;
    for (uint32_t i = 0; i < code->statement_count; i++)
        if (code->statements[i].operand_count > room) room = code->statements[i].operand_count;
    sy_estimate *registers =
        sy_analysis_allocate(run->analysis, (code->register_count + room) * sizeof *registers);
    if (!registers) return unknown;
    for (uint32_t i = 0; i < sy_code_input_count(code); i++)
        registers[i] = inputs[i];
    run->depth++;
    sy_estimate result = evaluate_body(run, inference, registers, registers + code->register_count);
    run->depth--;
    return result;
}

static bool takes(sy_analysis *analysis, const sy_target *target, const sy_estimate *arguments,
                  uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (!sy_is_below(analysis, arguments[i].type, target->guards[i])) return false;
    return true;
}

static sy_estimate evaluate_call(evaluator *run, const sy_step *step, const sy_estimate *arguments,
                                 uint32_t count) {
    sy_analysis *analysis = run->analysis;
    if (step->is_invoke || count != step->argument_count) return unknown;
    if (step->plan == SY_PLAN_BUILTIN) {
        if (step->builtin->id == SY_BUILTIN_INVOKE || step->builtin->id == SY_BUILTIN_RETURN_TYPE)
            return unknown;
        sy_step trial;
        sy_infer_call(analysis, arguments, count, &trial, NULL);
        return trial.plan == SY_PLAN_CONSTANT ? trial.result : unknown;
    }
    for (uint32_t t = 0; t < step->target_count; t++) {
        const sy_inference *callee = step->targets[t].callee;
        if (!takes(analysis, &step->targets[t], arguments, count)) continue;
        if (!callee) break;
        uint32_t total = sy_code_input_count(callee->code);
        sy_slot *slots = sy_bind_arguments(analysis, callee->code, arguments, count);
        sy_estimate *inputs = sy_analysis_allocate(analysis, total * sizeof *inputs);
        if (!slots || !inputs) break;
        for (uint32_t i = 0; i < total; i++)
            inputs[i] = (i < total - callee->code->static_count ? slots : callee->inputs)[i].value;
        return evaluate_code(run, callee, inputs);
    }
    return unknown;
}

sy_any sy_evaluate_call(sy_analysis *analysis, const sy_step *step) {
    evaluator run = {analysis, SY_EVALUATION_STEPS, 0};
    return evaluate_call(&run, step, step->arguments, step->argument_count).constant;
}
