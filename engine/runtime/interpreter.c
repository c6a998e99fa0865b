/*
 * The interpreter. It is the reference that compiled code is tested against, so
 * it does what each statement says and no more.
 *
 * A frame's registers lie on the C stack unless there are many, and what is
 * rare stands in functions of its own, so that a call takes little stack.
 */
#include "engine/runtime/interpreter.h"

#include <assert.h>
#include <string.h>

#include "engine/dispatch/cache/policy.h"
#include "engine/dispatch/cache/site.h"
#include "engine/object/arguments.h"
#include "engine/object/module.h"
#include "engine/object/world.h"
#include "engine/runtime/builtins.h"

#define OUT_OF_LINE __attribute__((__noinline__))

enum { STACK_REGISTERS = 256, STACK_OPERANDS = 6 };

/* The heat of a specialization that the compiler has been offered. */
#define OFFERED UINT32_MAX

typedef struct {
    const sy_code *code;
    sy_any *registers;
    sy_specialization *specialization; /* that the frame heats, or NULL */
    uint32_t next;                     /* the statement to run */
    uint32_t turns;                    /* backward jumps since the compiler last had the frame */
    uint32_t resumed_head;             /* of the loop that the compiler ran last, or 0 */
    bool may_resume;
} frame;

/* Operands */

static OUT_OF_LINE sy_any throw_unset(sy_thread *thread, const sy_code *code, sy_operand operand) {
    bool is_variable = operand >= 0 && (uint32_t)operand < code->variable_count;
    const sy_symbol *name = is_variable ? code->variable_names[operand] : NULL;
    return sy_throw_undefined(thread, name ? name : sy_symbol_make(thread, "_", 1));
}

static inline sy_any peek_operand(const frame *running, sy_operand operand) {
    return operand >= 0 ? running->registers[operand] : running->code->constants[~operand];
}

static inline sy_any read_operand(sy_thread *thread, const frame *running, sy_operand operand) {
    sy_any value = peek_operand(running, operand);
    return value.type ? value : throw_unset(thread, running->code, operand);
}

/* Calls */

static inline sy_any call(sy_thread *thread, const sy_any *arguments, uint32_t count) {
    const sy_builtin *builtin = sy_builtin_of(thread, arguments[0]);
    return builtin ? sy_builtin_call(thread, builtin, arguments + 1, count - 1)
                   : sy_call_any(thread, arguments, count);
}

/* A method in C takes a rest parameter's values one by one. */
static sy_any enter_foreign(sy_thread *thread, const sy_method *method, const sy_any *inputs,
                            uint32_t count) {
    const sy_type *tuple = sy_types_unwrap(method->signature);
    bool has_rest = tuple->data.parameters[tuple->data.count - 1]->form == SY_FORM_VARARG;
    uint32_t fixed = tuple->data.count - has_rest;
    uint32_t total = fixed + (has_rest && fixed < count ? inputs[fixed].type->data.count : 0);
    sy_any *arguments = sy_heap_allocate(thread, total * sizeof *arguments);
    if (!arguments) return SY_NO_VALUE;
    for (uint32_t i = 0; i < total; i++) {
        arguments[i] = i < fixed ? inputs[i] : sy_any_field(thread, inputs[fixed], i - fixed);
        if (!arguments[i].type) return SY_NO_VALUE;
    }
    return method->foreign->call(thread, method->foreign, arguments, total);
}

/* Any statement that calls, given room for its operands. */
static inline sy_any run_call(sy_thread *thread, const frame *running,
                              const sy_statement *statement, sy_any *operands) {
    uint32_t count = statement->operand_count;
    for (uint32_t i = 0; i < count; i++) {
        sy_operand operand = statement->operands[i];
        operands[i] = peek_operand(running, operand);
        if (!operands[i].type && statement->opcode != SY_OP_ENTER)
            return throw_unset(thread, running->code, operand);
    }
    assert(count > 0 && "a call has a callee");
    if (statement->opcode == SY_OP_CALL) return call(thread, operands, count);
    if (statement->opcode == SY_OP_SPLAT_CALL)
        return sy_call_spread(thread, operands, statement->spread, count);
    const sy_method *method = statement->method;
    return method->code ? sy_interpret(thread, method->code, operands)
                        : enter_foreign(thread, method, operands, count);
}

static OUT_OF_LINE sy_any run_long_call(sy_thread *thread, const frame *running,
                                        const sy_statement *statement) {
    uint32_t count = statement->operand_count;
    sy_any few[count <= STACK_REGISTERS ? count : 1];
    sy_any *operands =
        count <= STACK_REGISTERS ? few : sy_heap_allocate(thread, count * sizeof *few);
    return operands ? run_call(thread, running, statement, operands) : SY_NO_VALUE;
}

/* Moving to machine code */

static void add_heat(sy_specialization *specialization, uint32_t amount) {
    uint32_t heat = atomic_load_explicit(&specialization->heat, memory_order_relaxed);
    if (heat < SY_HOT_WORK)
        atomic_store_explicit(&specialization->heat, heat + amount, memory_order_relaxed);
}

/* The prelude may be loading on behalf of the compiler, which cannot be entered twice. */
static OUT_OF_LINE bool offer(sy_thread *thread, sy_specialization *specialization,
                              sy_specialization **compiled) {
    if (thread->is_loading_prelude) return true;
    atomic_store_explicit(&specialization->heat, OFFERED, memory_order_relaxed);
    return sy_hooks_of(thread)->compiler.specialize(thread, specialization->lookup, compiled);
}

typedef enum { GO_ON, RETURNED, THREW } outcome;

/* Offers the compiler the loop whose head is the next statement. */
static OUT_OF_LINE outcome resume(sy_thread *thread, frame *running, sy_any *result) {
    if (running->specialization) add_heat(running->specialization, SY_HOT_WORK);
    running->turns = 0;
    running->resumed_head = running->next;
    sy_resume_outcome found =
        thread->is_loading_prelude
            ? SY_RESUME_DECLINED
            : sy_hooks_of(thread)->compiler.resume(thread, running->code, running->registers,
                                                   &running->next, result);
    if (found == SY_RESUME_DECLINED) running->may_resume = false;
    if (found != SY_RESUME_FINISHED) return GO_ON;
    return result->type ? RETURNED : THREW;
}

/* A loop that holds one which was worth compiling is worth it too. */
static inline outcome jump(sy_thread *thread, frame *running, int32_t destination, sy_any *result) {
    bool is_backward = (uint32_t)destination <= running->next;
    if (is_backward && !sy_thread_check_stack(thread)) return THREW;
    running->next = (uint32_t)destination;
    if (!is_backward || !running->may_resume) return GO_ON;
    if (++running->turns < SY_HOT_TURNS && running->next >= running->resumed_head) return GO_ON;
    return resume(thread, running, result);
}

/* Statements */

/* Runs the next statement. If it throws, it stays the next. */
static inline outcome step(sy_thread *thread, frame *running, sy_any *result) {
    const sy_statement *statement = &running->code->statements[running->next];
    sy_any value = SY_NO_VALUE, operands[STACK_OPERANDS];
    switch ((sy_opcode)statement->opcode) {
    case SY_OP_MOVE: value = read_operand(thread, running, statement->operands[0]); break;
    case SY_OP_CALL:
    case SY_OP_SPLAT_CALL:
    case SY_OP_ENTER:
        value = statement->operand_count <= STACK_OPERANDS
                    ? run_call(thread, running, statement, operands)
                    : run_long_call(thread, running, statement);
        break;
    case SY_OP_GET_GLOBAL: value = sy_binding_get(thread, statement->binding); break;
    case SY_OP_SET_GLOBAL:
        value = read_operand(thread, running, statement->operands[0]);
        if (value.type && !sy_binding_set(thread, statement->binding, value)) return THREW;
        break;
    case SY_OP_UNSET:
        running->registers[statement->target] = SY_NO_VALUE;
        running->next++;
        return GO_ON;
    case SY_OP_IS_SET:
        value = sy_any_bool(thread, peek_operand(running, statement->operands[0]).type != NULL);
        break;
    case SY_OP_CHECKING: value = sy_any_bool(thread, true); break;
    case SY_OP_CATCH: value = sy_catch(thread); break;
    case SY_OP_BRANCH:
        value = read_operand(thread, running, statement->operands[0]);
        if (!value.type || !sy_expect(thread, "if", value, thread->known->boolean)) return THREW;
        if (!value.bits) return jump(thread, running, statement->destination, result);
        running->next++;
        return GO_ON;
    case SY_OP_JUMP: return jump(thread, running, statement->destination, result);
    case SY_OP_RETURN:
        *result = read_operand(thread, running, statement->operands[0]);
        return result->type ? RETURNED : THREW;
    }
    if (!value.type) return THREW;
    if (statement->target != SY_NO_TARGET) running->registers[statement->target] = value;
    running->next++;
    return GO_ON;
}

/* Notes the frame in the trace, and goes to the statement's handler if there is one to go to. */
static OUT_OF_LINE bool find_handler(sy_thread *thread, frame *running) {
    int32_t handler = running->code->statements[running->next].handler;
    sy_trace_add(thread, &(sy_place){running->code, running->next, NULL});
    if (handler == SY_NO_TARGET || thread->cancelled) return false;
    running->next = (uint32_t)handler;
    return true;
}

static sy_any run(sy_thread *thread, const sy_code *code, sy_any *registers, uint32_t statement,
                  sy_specialization *specialization) {
    frame running = {code, registers, specialization, statement,
                     .may_resume = thread->engine->settings.jit_level > 0};
    bool follows_world = code->flags & SY_CODE_TOP_LEVEL && !code->source->is_prelude;
    sy_any result = SY_NO_VALUE;
    uint64_t earlier_calls = thread->hits;
    for (;;) {
        if (follows_world) thread->world = sy_world_newest(thread);
        outcome found = step(thread, &running, &result);
        if (found == RETURNED) break;
        if (found == THREW && !find_handler(thread, &running)) return SY_NO_VALUE;
    }
    uint64_t work = 1 + thread->hits - earlier_calls + running.turns;
    if (specialization) add_heat(specialization, work < SY_HOT_STEP ? (uint32_t)work : SY_HOT_STEP);
    return result;
}

/* Frames */

/* How many of a frame's registers the stack holds: all, or a token one. */
static inline uint32_t stack_share(const sy_code *code) {
    return code->register_count - 1 < STACK_REGISTERS ? code->register_count : 1;
}

static inline sy_any *clear_registers(sy_thread *thread, const sy_code *code, sy_any *on_stack) {
    size_t size = code->register_count * sizeof *on_stack;
    if (!sy_thread_check_stack(thread)) return NULL;
    return code->register_count <= STACK_REGISTERS ? memset(on_stack, 0, size)
                                                   : sy_heap_allocate(thread, size);
}

sy_any sy_interpret_from(sy_thread *thread, const sy_code *code, sy_any *registers,
                         uint32_t statement) {
    return sy_thread_check_stack(thread) ? run(thread, code, registers, statement, NULL)
                                         : SY_NO_VALUE;
}

sy_any sy_interpret(sy_thread *thread, const sy_code *code, const sy_any *inputs) {
    sy_any on_stack[stack_share(code)];
    sy_any *registers = clear_registers(thread, code, on_stack);
    if (!registers) return SY_NO_VALUE;
    if (inputs) memcpy(registers, inputs, sy_code_input_count(code) * sizeof *inputs);
    return run(thread, code, registers, 0, NULL);
}

sy_any sy_run_top_level(sy_thread *thread, const sy_code *code) {
    sy_world_scope scope;
    sy_world_enter(thread, &scope,
                   code->source->is_prelude ? SY_FIRST_WORLD : sy_world_newest(thread));
    /* What the statement catches is not there for a later `rethrow()`. */
    sy_any handled = thread->handled;
    sy_trace *handled_trace = thread->handled_trace;
    const struct sy_catching *catching = thread->catching; /* a cancellation runs no `finally` */
    uint32_t measurements = thread->measurements;          /* an exception leaves one open */
    sy_any result = sy_interpret(thread, code, NULL);
    thread->measurements = measurements;
    thread->handled = handled;
    thread->handled_trace = handled_trace;
    thread->catching = catching;
    sy_world_leave(thread, &scope);
    return result;
}

/* Turns a call's arguments into the method's first variables. */
static bool bind_inputs(sy_thread *thread, const sy_match *match, const sy_any *arguments,
                        uint32_t count, sy_any *inputs) {
    const sy_core *core = &thread->engine->core;
    const sy_code *code = match->method->code;
    sy_any keywords = core->no_keywords;
    if (code->has_keywords && arguments[0].type == core->keyword_call.type) {
        keywords = arguments[1];
        arguments += 2;
        count -= 2;
    }
    uint32_t fixed = code->parameter_count - code->has_rest;
    for (uint32_t i = 0; i < fixed; i++)
        *inputs++ = arguments[i];
    if (code->has_rest) {
        *inputs = sy_any_tuple(thread, arguments + fixed, count - fixed);
        if (!inputs++->type) return false;
    }
    if (code->has_keywords) *inputs++ = keywords;
    for (uint32_t i = 0; i < code->static_count; i++) {
        if (!match->statics[i]) continue;
        inputs[i] = sy_any_from_type(thread, match->statics[i]);
        if (!inputs[i].type) return false;
    }
    return true;
}

/* The interpreter boxes what compiled code does not, so it cannot run an `@allocated` fairly. */
static OUT_OF_LINE bool measures_allocation(const sy_thread *thread, const sy_code *code) {
    for (uint32_t i = 0; i < code->constant_count; i++) {
        const sy_builtin *builtin = sy_builtin_of(thread, code->constants[i]);
        if (builtin && !strcmp(builtin->name, "begin_measuring")) return true;
    }
    return false;
}

sy_any sy_interpret_entry(sy_thread *thread, const sy_any *arguments, uint32_t count,
                          sy_specialization *specialization) {
    uint32_t heat = atomic_load_explicit(&specialization->heat, memory_order_relaxed);
    const sy_code *code = specialization->match->method->code;
    if (heat != OFFERED && thread->engine->settings.jit_level > 0 &&
        (heat >= SY_HOT_WORK || thread->measurements ||
         (!heat && measures_allocation(thread, code)))) {
        sy_specialization *compiled = NULL;
        if (!offer(thread, specialization, &compiled)) return SY_NO_VALUE;
        if (compiled) return sy_specialization_call(thread, compiled, arguments, count);
    }
    sy_any on_stack[stack_share(code)];
    sy_any *registers = clear_registers(thread, code, on_stack);
    if (!registers || !bind_inputs(thread, specialization->match, arguments, count, registers))
        return SY_NO_VALUE;
    return run(thread, code, registers, 0,
               thread->engine->settings.jit_level > 0 ? specialization : NULL);
}
