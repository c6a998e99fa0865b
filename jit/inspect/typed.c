/* Prints signatures, and the IR: as it was lowered, or with the types that inference found. */
#include "jit/inspect/typed.h"

#include "engine/dispatch/cache/lookup.h"
#include "engine/object/module.h"
#include "engine/syntax/lower/generation.h"
#include "jit/inspect/record.h"

#include <inttypes.h>
#include <string.h>

sy_position sy_inference_position(const sy_inference *inference) {
    const sy_code *code = inference->code;
    if (!inference->is_loop) return code->position;
    return code->statements[inference->flow->blocks[inference->first_block].first].position;
}

static bool gives_value(const sy_statement *statement) {
    return statement->opcode != SY_OP_UNSET && statement->opcode != SY_OP_JUMP &&
           statement->opcode != SY_OP_BRANCH && statement->opcode != SY_OP_RETURN;
}

uint32_t sy_inferred_end(const sy_inference *inference, uint32_t block) {
    const sy_block *own = &inference->flow->blocks[block];
    if (!inference->states || !inference->states[block].is_reached) return own->first;
    for (uint32_t i = own->first; i < own->end; i++) {
        const sy_type *result = inference->steps[i].result.type;
        if (!gives_value(&inference->code->statements[i])) continue;
        if (!result || sy_is_bottom(result)) return result ? i + 1 : i;
    }
    return own->end;
}

const char *sy_variable_name(const sy_code *code, sy_operand operand) {
    const sy_symbol *name = operand >= 0 && (uint32_t)operand < code->variable_count
                                ? code->variable_names[operand]
                                : NULL;
    return name && name->text[0] != '#' ? name->text : NULL;
}

/* Signatures */

static void add_callee(sy_reporter *reporter, sy_text *text, const sy_estimate *callee) {
    const sy_type *type = callee->type, *made = sy_named_type(reporter->thread->known, type);
    const sy_builtin *builtin = sy_builtin_of(reporter->thread, callee->constant);
    if (builtin)
        sy_text_add(text, sy_builtin_public_name(builtin));
    else if (made)
        sy_text_add(text, sy_report_type(reporter, made));
    else if (type->form == SY_FORM_DATA &&
             type->data.family->flags & (SY_FAMILY_FUNCTION | SY_FAMILY_CLOSURE))
        sy_text_add(text, type->data.family->name->text);
    else
        sy_text_format(text, "(::%s)", sy_report_type(reporter, type));
}

/* Starts with a NULL `keywords`, and takes the callee and the arguments in turn. */
typedef struct {
    sy_reporter *reporter;
    sy_text *text;
    uint32_t count;
    const sy_type *keywords;
    bool awaits_keywords;
} signature_printer;

static void add_argument(signature_printer *printer, const sy_estimate *argument) {
    sy_reporter *reporter = printer->reporter;
    if (printer->awaits_keywords) {
        printer->keywords = argument->type;
        printer->awaits_keywords = false;
    } else if (!printer->count &&
               argument->type == reporter->thread->engine->core.keyword_call.type) {
        printer->awaits_keywords = true;
    } else if (printer->count++ == 0) {
        add_callee(reporter, printer->text, argument);
        sy_text_add(printer->text, "(");
    } else {
        sy_text_format(printer->text, "%s::%s", printer->count > 2 ? ", " : "",
                       sy_report_type(reporter, argument->type));
    }
}

static void finish_signature(const signature_printer *printer) {
    const sy_type *keywords = printer->keywords;
    const sy_type *values =
        keywords && keywords->flags & SY_TYPE_CONCRETE ? keywords->data.parameters[1] : NULL;
    for (uint32_t i = 0; values && i < values->data.count; i++)
        sy_text_format(printer->text, "%s%s::%s", i ? ", " : "; ", sy_field_name(keywords, i)->text,
                       sy_report_type(printer->reporter, values->data.parameters[i]));
    sy_text_add(printer->text, ")");
}

static void add_elements(signature_printer *printer, const sy_type *tuple) {
    int32_t count = sy_tuple_length(printer->reporter->thread->known, tuple);
    for (int32_t i = 0; i < count; i++)
        add_argument(printer, &(sy_estimate){.type = tuple->data.parameters[i]});
    if (count >= 0) return;
    add_argument(printer, &(sy_estimate){.type = tuple});
    sy_text_add(printer->text, "...");
}

void sy_text_inference(sy_reporter *reporter, sy_text *text, const sy_inference *inference) {
    const sy_code *code = inference->code;
    if (inference->is_loop) {
        bool is_top_level = code->flags & SY_CODE_TOP_LEVEL || !code->name;
        sy_text_format(text, "loop in %s", is_top_level ? "top-level code" : code->name->text);
        return;
    }
    signature_printer printer = {reporter, text, .keywords = NULL};
    uint32_t fixed = code->parameter_count - code->has_rest;
    for (uint32_t i = 0; i < fixed; i++)
        add_argument(&printer, &inference->inputs[i].value);
    if (code->has_rest) add_elements(&printer, inference->inputs[fixed].value.type);
    if (code->has_keywords) printer.keywords = inference->inputs[code->parameter_count].value.type;
    finish_signature(&printer);
}

void sy_text_call(sy_reporter *reporter, sy_text *text, const sy_step *step) {
    if (!step->arguments && step->target_count) {
        sy_text_inference(reporter, text, step->targets->callee);
    } else if (!step->arguments) {
        sy_text_callee(reporter, text, step);
        sy_text_add(text, "(...)");
    } else {
        signature_printer printer = {reporter, text, .keywords = NULL};
        for (uint32_t i = 0; i < step->argument_count; i++)
            add_argument(&printer, &step->arguments[i]);
        finish_signature(&printer);
    }
}

void sy_text_seen(sy_reporter *reporter, sy_text *text, const sy_type *signature) {
    signature_printer printer = {reporter, text, .keywords = NULL};
    add_elements(&printer, signature);
    finish_signature(&printer);
}

void sy_text_callee(sy_reporter *reporter, sy_text *text, const sy_step *step) {
    const sy_estimate *callee = step->arguments ? step->arguments : step->operands;
    if (callee && callee->type == reporter->thread->engine->core.keyword_call.type) callee += 2;
    if (callee)
        add_callee(reporter, text, callee);
    else
        sy_text_add(text, "a method");
}

/* The listing */

typedef struct {
    sy_reporter *reporter;
    const sy_code *code;
    const sy_inference *inference; /* NULL in a listing without types */
    sy_text *text;
    const sy_binding **globals; /* by register: the constant global that it holds */
} lister;

/* A value of a user's type is shown by that type, since its `show` must not run. */
static void add_constant(const lister *list, sy_any value) {
    const sy_known_types *known = list->reporter->thread->known;
    const sy_type *type = value.type;
    if (!type)
        sy_text_add(list->text, "unset");
    else if (type == known->int64)
        sy_text_format(list->text, "%" PRId64, value.integer);
    else if (type->flags & SY_TYPE_KIND)
        sy_text_add(list->text, sy_report_type(list->reporter, value.as_type));
    else if (type == known->float64 || type == known->boolean || type == known->string ||
             type == known->symbol || type == known->character || type == known->nothing)
        sy_text_value(list->text, value);
    else
        add_callee(list->reporter, list->text, &(sy_estimate){type, value, NULL});
}

static void add_operand(const lister *list, sy_operand operand) {
    const sy_code *code = list->code;
    if (operand < 0)
        add_constant(list, code->constants[~operand]);
    else if (list->globals[operand])
        sy_text_add(list->text, list->globals[operand]->name->text);
    else if (sy_variable_name(code, operand))
        sy_text_add(list->text, sy_variable_name(code, operand));
    else
        sy_text_format(list->text, "%%%d", operand);
}

static void add_arguments(const lister *list, const sy_statement *statement) {
    sy_text_add(list->text, "(");
    for (uint32_t i = 1; i < statement->operand_count; i++) {
        if (i > 1) sy_text_add(list->text, ", ");
        add_operand(list, statement->operands[i]);
        if (statement->opcode == SY_OP_SPLAT_CALL && statement->spread[i])
            sy_text_add(list->text, "...");
    }
    sy_text_add(list->text, ")");
}

/* Without types, which would follow it, `+(a, b)` reads better as `a + b`. */
static bool add_infix(const lister *list, const sy_statement *call) {
    const sy_binding *callee = call->operands[0] >= 0 ? list->globals[call->operands[0]] : NULL;
    if (list->inference || call->opcode != SY_OP_CALL || call->operand_count != 3 || !callee ||
        !strchr("+-*/\\^%<>=!&|", callee->name->text[0]))
        return false;
    add_operand(list, call->operands[1]);
    sy_text_format(list->text, " %s ", callee->name->text);
    add_operand(list, call->operands[2]);
    return true;
}

static void add_operation(const lister *list, const sy_statement *statement) {
    sy_text *text = list->text;
    const uint32_t *block_of = list->code->flow->block_of;
    switch ((sy_opcode)statement->opcode) {
    case SY_OP_MOVE: break;
    case SY_OP_CALL:
    case SY_OP_SPLAT_CALL:
        if (add_infix(list, statement)) return;
        add_operand(list, statement->operands[0]);
        add_arguments(list, statement);
        return;
    case SY_OP_ENTER:
        sy_text_format(text, "enter %s", statement->method->name->text);
        add_arguments(list, statement);
        return;
    case SY_OP_GET_GLOBAL: sy_text_format(text, "global %s", statement->binding->name->text); break;
    case SY_OP_SET_GLOBAL:
        sy_text_format(text, "global %s = ", statement->binding->name->text);
        break;
    case SY_OP_UNSET: sy_text_add(text, "unset"); break;
    case SY_OP_IS_SET: sy_text_add(text, "is set "); break;
    case SY_OP_CHECKING: sy_text_add(text, "checks bounds"); break;
    case SY_OP_JUMP: sy_text_format(text, "goto #%u", block_of[statement->destination]); break;
    case SY_OP_BRANCH:
        sy_text_format(text, "goto #%u unless ", block_of[statement->destination]);
        break;
    case SY_OP_CATCH: sy_text_add(text, "catch"); break;
    case SY_OP_RETURN: sy_text_add(text, "return "); break;
    }
    if (statement->operand_count) add_operand(list, statement->operands[0]);
}

static void add_statement(const lister *list, uint32_t index, const char *form) {
    const sy_statement *statement = &list->code->statements[index];
    sy_text_add(list->text, "    ");
    if (statement->target != SY_NO_TARGET) {
        add_operand(list, statement->target);
        sy_text_add(list->text, " = ");
    }
    add_operation(list, statement);
    if (list->inference && gives_value(statement))
        sy_text_format(list->text, " :: %s",
                       sy_report_type(list->reporter, list->inference->steps[index].result.type));
    if (form) sy_text_format(list->text, "  [%s]", form);
    sy_text_add(list->text, "\n");
}

/* The label, with the named variables that are live there. */
static void add_block_head(const lister *list, uint32_t index) {
    const sy_inference *inference = list->inference;
    const sy_block *block = &inference->flow->blocks[index];
    sy_text_format(list->text, "  #%u:", index);
    for (uint32_t i = 0; (index == 0 || block->loop_end) && i < block->live_count; i++) {
        const char *name = sy_variable_name(inference->code, block->live[i]);
        const sy_type *type = inference->states[index].slots[i].value.type;
        if (name && !sy_is_bottom(type))
            sy_text_format(list->text, " %s::%s", name, sy_report_type(list->reporter, type));
    }
    sy_text_add(list->text, "\n");
}

/* The step by which a generated method runs its body, or NULL. */
static const sy_target *generated_target(const sy_inference *inference) {
    for (uint32_t b = inference->first_block; b < inference->end_block; b++) {
        for (uint32_t i = inference->flow->blocks[b].first; i < sy_inferred_end(inference, b);
             i++) {
            const sy_step *step = &inference->steps[i];
            if (step->plan != SY_PLAN_BUILTIN && step->target_count == 1 && step->targets->callee &&
                sy_method_generator(step->targets->method))
                return step->targets;
        }
    }
    return NULL;
}

const sy_inference *sy_generated_body(const sy_inference *inference) {
    const sy_target *target = generated_target(inference);
    return target ? target->callee : NULL;
}

/* What the generator gave, and that body's own listing. */
static void add_generated_body(sy_reporter *reporter, sy_text *text, const sy_target *target) {
    sy_any result = sy_generator_result(sy_method_generator(target->method), target->callee->code);
    sy_text_add(text, "\n# The generated body\n");
    if (result.type) sy_text_value(text, result);
    sy_text listing = sy_typed_listing(reporter, target->callee, NULL);
    sy_text_format(text, "\n%s\n", listing.bytes ? listing.bytes : "");
    text->failed |= listing.failed;
}

static lister start_listing(sy_reporter *reporter, const sy_code *code,
                            const sy_inference *inference, sy_text *text) {
    return (lister){reporter, code, inference, text,
                    sy_report_allocate(reporter, (code->register_count + 1) * sizeof(void *))};
}

/* Reading a function or another constant takes no code, so its name stands in. */
static bool stands_in(const lister *list, uint32_t index) {
    const sy_statement *statement = &list->code->statements[index];
    if (statement->opcode != SY_OP_GET_GLOBAL ||
        statement->target < (int32_t)list->code->variable_count ||
        (list->inference && list->inference->steps[index].plan != SY_PLAN_CONSTANT))
        return false;
    list->globals[statement->target] = statement->binding;
    return true;
}

sy_text sy_lowered_listing(sy_reporter *reporter, const sy_code *code) {
    sy_text text = {.thread = reporter->thread};
    lister list = start_listing(reporter, code, NULL, &text);
    const sy_flow *flow = sy_flow_of(reporter->thread, code);
    reporter->failed |= !flow;
    for (uint32_t b = 0; flow && !reporter->failed && b < flow->block_count; b++) {
        sy_text_format(&text, "  #%u:\n", b);
        for (uint32_t i = flow->blocks[b].first; i < flow->blocks[b].end; i++)
            if (!stands_in(&list, i)) add_statement(&list, i, NULL);
    }
    return text;
}

sy_text sy_typed_listing(sy_reporter *reporter, const sy_inference *inference,
                         const char *const *forms) {
    const sy_code *code = inference->code;
    sy_listing listing = {{.thread = reporter->thread}, .comment = '#'};
    lister list = start_listing(reporter, code, inference, &listing.text);
    if (!inference->states) {
        sy_text_add(&listing.text, "    return ");
        add_constant(&list, inference->result.constant);
        sy_text_add(&listing.text, "  [folded]\n");
    }
    for (uint32_t b = inference->first_block; b < inference->end_block && !reporter->failed; b++) {
        uint32_t first = inference->flow->blocks[b].first, end = sy_inferred_end(inference, b);
        if (first < end) add_block_head(&list, b);
        for (uint32_t i = first; i < end; i++) {
            if (stands_in(&list, i)) continue;
            sy_listing_locate(&listing, code->source, code->statements[i].position.line);
            add_statement(&list, i, forms ? forms[i] : NULL);
        }
    }
    const sy_target *generated = reporter->failed ? NULL : generated_target(inference);
    if (generated) add_generated_body(reporter, &listing.text, generated);
    return listing.text;
}
