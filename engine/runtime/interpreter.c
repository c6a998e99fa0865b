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
#include "engine/dispatch/cache/state.h"
#include "engine/heap/thread_control.h"
#include "engine/object/arguments.h"
#include "engine/object/binding.h"
#include "engine/object/module.h"
#include "engine/object/spot.h"
#include "engine/object/world.h"
#include "engine/runtime/builtins.h"
#include "engine/runtime/quick_builtins.h"

#define OUT_OF_LINE __attribute__((__noinline__))
#define IN_LINE inline __attribute__((__always_inline__))

enum { STACK_REGISTERS = 256, STACK_OPERANDS = 4 };

/* The heat of a specialization whose last call was long, and of one that has been offered. */
#define LONG_RUNNING (UINT32_MAX - 1)
#define OFFERED UINT32_MAX

typedef struct {
    const sy_code *code;
    sy_any *registers;
    sy_specialization *specialization; /* that the frame heats, or NULL */
    uint32_t next;                     /* the statement to run, for what is out of line */
    uint32_t turns;                    /* backward jumps since the compiler last had the frame */
    uint32_t resumed_head;             /* of the loop that the compiler ran last, or 0 */
    uint32_t offers;                   /* of its loops, within a transaction */
    bool is_declined;
} frame;

/* Operands */

static OUT_OF_LINE sy_any throw_unset(sy_thread *thread, const sy_code *code, sy_operand operand) {
    bool is_variable = operand >= 0 && (uint32_t)operand < code->variable_count;
    const sy_symbol *name = is_variable ? code->variable_names[operand] : NULL;
    return sy_throw_undefined(thread, name ? name : sy_symbol_make(thread, "_", 1));
}

/* Word by word. One wide load of two recent stores would stall the processor. */
static IN_LINE sy_any copy_of(const sy_any *value) {
    sy_any copy = {value->type, .bits = value->bits};
    __asm__("" : "+r"(copy.bits));
    return copy;
}

static IN_LINE sy_any peek_operand(const sy_code *code, const sy_any *registers,
                                   sy_operand operand) {
    return copy_of(operand >= 0 ? &registers[operand] : &code->constants[~operand]);
}

static IN_LINE sy_any read_operand(sy_thread *thread, const sy_code *code, const sy_any *registers,
                                   sy_operand operand) {
    sy_any value = peek_operand(code, registers, operand);
    return SY_RARELY(!value.type) ? throw_unset(thread, code, operand) : value;
}

static IN_LINE sy_any read_global(sy_thread *thread, sy_binding *binding) {
    const sy_binding *owner = atomic_load_explicit(&binding->owner, memory_order_acquire);
    sy_any value = owner ? sy_binding_glance(thread, owner) : SY_NO_VALUE;
    return SY_RARELY(!value.type) ? sy_binding_get(thread, binding) : value;
}

/* Calls */

/*
 * Most calls are to methods such as `+(x::Int, y::Int) = __add(x, y)`. These get no frame:
 * their one call is made with the arguments standing for the registers.
 */
static const sy_builtin *builtin_forwarded_to(sy_thread *thread, const sy_code *code) {
    uint32_t count = code->statement_count;
    if (!code->source->is_prelude || code->has_rest || code->has_keywords || count - 2 > 1)
        return NULL;
    const sy_statement *first = code->statements, *call = &first[count - 2], *last = call + 1;
    if (call->opcode != SY_OP_CALL || call->operand_count > STACK_OPERANDS ||
        last->opcode != SY_OP_RETURN || call->target == SY_NO_TARGET ||
        last->operands[0] != call->target)
        return NULL;
    for (uint32_t i = 1; i < call->operand_count; i++)
        if (call->operands[i] >= (int32_t)code->parameter_count) return NULL;
    sy_any callee = SY_NO_VALUE;
    if (first == call && call->operands[0] < 0) callee = code->constants[~call->operands[0]];
    if (first->opcode == SY_OP_GET_GLOBAL && first->target == call->operands[0]) {
        const sy_binding *owner = first->binding->owner;
        if (owner && owner->is_constant) callee = sy_binding_glance(thread, owner);
    }
    const sy_builtin *builtin = sy_builtin_of(thread, callee);
    uint32_t given = call->operand_count - 1;
    bool is_simple = builtin && builtin->id != SY_BUILTIN_NATIVE && builtin->least <= given &&
                     given <= builtin->most;
    return is_simple ? builtin : NULL;
}

static void note_forwarding(sy_thread *thread, sy_specialization *specialization) {
    const sy_code *code = specialization->match->method->code;
    specialization->forwards_to = builtin_forwarded_to(thread, code);
    if (!specialization->forwards_to) return;
    const sy_statement *call = &code->statements[code->statement_count - 2];
    specialization->forwards_pair =
        call->operand_count == 3 && call->operands[1] == 1 && call->operands[2] == 2;
}

static IN_LINE sy_any forward(sy_thread *thread, const sy_builtin *builtin, const sy_code *code,
                              const sy_any *arguments) {
    uint32_t index = code->statement_count - 2;
    const sy_statement *call = &code->statements[index];
    sy_any operands[STACK_OPERANDS];
    for (uint32_t i = 1; i < call->operand_count; i++)
        operands[i - 1] = peek_operand(code, arguments, call->operands[i]);
    sy_any result = builtin->function(thread, operands, call->operand_count - 1);
    if (SY_RARELY(!result.type)) sy_trace_add(thread, &(sy_place){code, index, NULL});
    return result;
}

/*
 * A statement remembers the first method that it found to forward a pair.
 * It remembers no other, which would keep a program's old code alive.
 */
static OUT_OF_LINE void leave_hint(sy_thread *thread, const sy_statement *statement,
                                   sy_specialization *found, const sy_any *arguments) {
    if (!sy_thread_try_lock(thread)) return;
    for (const sy_cache_entry *entry = found->entries; entry; entry = entry->next)
        if (sy_cache_entry_fits(entry, arguments, 3) && !sy_validity_has_ended(&found->validity))
            __atomic_store_n(&((sy_statement *)statement)->hint, entry, __ATOMIC_RELEASE);
    sy_thread_unlock(thread);
}

/* The builtin that a call on two arguments comes down to, if that is known. */
static IN_LINE const sy_builtin *builtin_for_pair(sy_thread *thread, const sy_statement *statement,
                                                  const sy_any *arguments) {
    const sy_cache_entry *hint = __atomic_load_n(&statement->hint, __ATOMIC_ACQUIRE);
    if (!hint) return sy_builtin_of(thread, arguments[0]);
    if (hint->keys[0] != (uintptr_t)arguments[0].type ||
        hint->keys[1] != (uintptr_t)arguments[1].type ||
        hint->keys[2] != (uintptr_t)arguments[2].type)
        return NULL;
    const sy_specialization *found =
        atomic_load_explicit(&hint->specialization, memory_order_acquire);
    if (SY_RARELY(!sy_validity_holds(&found->validity, thread->world))) return NULL;
    return atomic_load_explicit(&found->forwards_to, memory_order_relaxed);
}

/* sy_call_any(), with its usual cases in line. */
static IN_LINE sy_any call(sy_thread *thread, const sy_statement *statement,
                           const sy_any *arguments, uint32_t count) {
    const sy_builtin *builtin = sy_builtin_of(thread, arguments[0]);
    if (builtin && builtin->least <= count - 1 && count - 1 <= builtin->most)
        return builtin->function(thread, arguments + 1, count - 1);
    sy_specialization *found =
        sy_cache_probe(&thread->engine->caches->cache, thread, arguments, count);
    if (SY_RARELY(!found)) return sy_call_any(thread, arguments, count);
    thread->hits++;
    builtin = atomic_load_explicit(&found->forwards_to, memory_order_relaxed);
    if (builtin) {
        if (count == 3 && found->forwards_pair &&
            !__atomic_load_n(&statement->hint, __ATOMIC_RELAXED))
            leave_hint(thread, statement, found, arguments);
        return forward(thread, builtin, found->match->method->code, arguments);
    }
    return SY_RARELY(!sy_thread_check_stack(thread))
               ? SY_NO_VALUE
               : sy_specialization_call(thread, found, arguments, count);
}

/* In line for each small count, so that the loops over the operands are unrolled. */
static IN_LINE sy_any run_short_call(sy_thread *thread, const sy_code *code,
                                     const sy_any *registers, const sy_statement *statement,
                                     uint32_t count, sy_any *operands) {
    for (uint32_t i = 0; i < count; i++) {
        operands[i] = peek_operand(code, registers, statement->operands[i]);
        if (SY_RARELY(!operands[i].type)) return throw_unset(thread, code, statement->operands[i]);
    }
    const sy_builtin *builtin = count == 3 ? builtin_for_pair(thread, statement, operands) : NULL;
    sy_any value = builtin ? sy_quick_builtin(thread->known, builtin->id, operands[1], operands[2])
                           : SY_NO_VALUE;
    if (!value.type) return call(thread, statement, operands, count);
    thread->hits += operands[0].type != thread->engine->core.hidden_builtin;
    return value;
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

/* Any statement that calls. */
static OUT_OF_LINE sy_any run_call(sy_thread *thread, const sy_code *code, const sy_any *registers,
                                   const sy_statement *statement) {
    uint32_t count = statement->operand_count;
    assert(count > 0 && "a call has a callee");
    sy_any few[count <= STACK_REGISTERS ? count : 1];
    sy_any *operands =
        count <= STACK_REGISTERS ? few : sy_heap_allocate(thread, count * sizeof *few);
    if (!operands) return SY_NO_VALUE;
    for (uint32_t i = 0; i < count; i++) {
        operands[i] = peek_operand(code, registers, statement->operands[i]);
        if (!operands[i].type && statement->opcode != SY_OP_ENTER)
            return throw_unset(thread, code, statement->operands[i]);
    }
    if (statement->opcode == SY_OP_CALL) return call(thread, statement, operands, count);
    if (statement->opcode == SY_OP_SPLAT_CALL)
        return sy_call_spread(thread, operands, statement->spread, count);
    const sy_method *method = statement->method;
    return method->code ? sy_interpret(thread, method->code, operands)
                        : enter_foreign(thread, method, operands, count);
}

/* Moving to machine code */

static IN_LINE void add_heat(sy_specialization *specialization, uint32_t amount) {
    uint32_t heat = atomic_load_explicit(&specialization->heat, memory_order_relaxed);
    if (heat < SY_HOT_WORK * SY_LOADING_PATIENCE)
        atomic_store_explicit(&specialization->heat, heat + amount, memory_order_relaxed);
}

typedef enum { GO_ON, RETURNED, THREW } outcome;

/*
 * Offers the compiler the loop whose head is the next statement. The prelude may be loading
 * on behalf of the compiler, which cannot be entered twice.
 */
static OUT_OF_LINE outcome resume(sy_thread *thread, frame *running, sy_any *result) {
    running->turns = 0;
    if (thread->transaction_world && ++running->offers < SY_LOADING_PATIENCE) return GO_ON;
    if (running->is_declined || !thread->engine->settings.jit_level || thread->is_loading_prelude)
        return GO_ON;
    if (running->specialization) add_heat(running->specialization, SY_HOT_WORK);
    running->resumed_head = running->next;
    sy_resume_outcome found = sy_hooks_of(thread)->compiler.resume(
        thread, running->code, running->registers, &running->next, result);
    running->is_declined = found == SY_RESUME_DECLINED;
    if (found != SY_RESUME_FINISHED) return GO_ON;
    return result->type ? RETURNED : THREW;
}

/* Jumps back to a loop's head. A loop that holds one which was worth compiling is worth it too. */
static IN_LINE outcome turn(sy_thread *thread, frame *running, uint32_t head, sy_any *result) {
    if (SY_RARELY(!sy_thread_check_stack(thread))) return THREW;
    running->next = head;
    if (++running->turns < SY_HOT_TURNS && head >= running->resumed_head) return GO_ON;
    return resume(thread, running, result);
}

/* Statements */

/* Runs `*at`, and moves it on. If it throws, it stays. */
static IN_LINE outcome step(sy_thread *thread, frame *running, const sy_code *code,
                            sy_any *registers, const sy_statement **at, sy_any *result) {
    const sy_statement *statement = *at;
    sy_any value = SY_NO_VALUE, operands[STACK_OPERANDS];
    switch ((sy_opcode)statement->opcode) {
    case SY_OP_MOVE: value = read_operand(thread, code, registers, statement->operands[0]); break;
    case SY_OP_CALL:
        if (statement->operand_count == 3)
            value = run_short_call(thread, code, registers, statement, 3, operands);
        else if (statement->operand_count == 2)
            value = run_short_call(thread, code, registers, statement, 2, operands);
        else if (statement->operand_count == 4)
            value = run_short_call(thread, code, registers, statement, 4, operands);
        else
            value = run_call(thread, code, registers, statement);
        break;
    case SY_OP_SPLAT_CALL:
    case SY_OP_ENTER: value = run_call(thread, code, registers, statement); break;
    case SY_OP_GET_GLOBAL: value = read_global(thread, statement->binding); break;
    case SY_OP_SET_GLOBAL:
        value = read_operand(thread, code, registers, statement->operands[0]);
        if (value.type && !sy_binding_set(thread, statement->binding, value)) return THREW;
        break;
    case SY_OP_UNSET:
        registers[statement->target] = SY_NO_VALUE;
        ++*at;
        return GO_ON;
    case SY_OP_IS_SET:
        value =
            sy_any_bool(thread, peek_operand(code, registers, statement->operands[0]).type != NULL);
        break;
    case SY_OP_CHECKING: value = (sy_any){thread->known->boolean, .bits = true}; break;
    case SY_OP_CATCH: value = sy_catch(thread); break;
    case SY_OP_BRANCH:
        value = read_operand(thread, code, registers, statement->operands[0]);
        if (SY_RARELY(!value.type || !sy_expect(thread, "if", value, thread->known->boolean)))
            return THREW;
        if (value.bits) {
            ++*at;
            return GO_ON;
        }
        __attribute__((__fallthrough__));
    case SY_OP_JUMP: {
        *at = &code->statements[statement->destination];
        if (*at > statement) return GO_ON;
        running->next = (uint32_t)(statement - code->statements);
        outcome found = turn(thread, running, (uint32_t)statement->destination, result);
        *at = &code->statements[running->next];
        return found;
    }
    case SY_OP_RETURN:
        *result = read_operand(thread, code, registers, statement->operands[0]);
        return SY_RARELY(!result->type) ? THREW : RETURNED;
    default: __builtin_unreachable();
    }
    if (SY_RARELY(!value.type)) return THREW;
    if (statement->target != SY_NO_TARGET) registers[statement->target] = copy_of(&value);
    ++*at;
    return GO_ON;
}

/* Notes the frame in the trace, and gives the statement's handler if there is one to go to. */
static OUT_OF_LINE const sy_statement *find_handler(sy_thread *thread, const sy_code *code,
                                                    const sy_statement *at) {
    sy_trace_add(thread, &(sy_place){code, (uint32_t)(at - code->statements), NULL});
    return at->handler == SY_NO_TARGET || thread->cancelled ? NULL : &code->statements[at->handler];
}

static IN_LINE sy_any run_frame(sy_thread *thread, const sy_code *code, sy_any *registers,
                                uint32_t statement, sy_specialization *specialization,
                                bool follows_world, bool keeps_trail) {
    frame running = {code, registers, specialization, .next = statement};
    const sy_statement *at = &code->statements[statement];
    sy_any result = SY_NO_VALUE;
    uint64_t earlier_calls = thread->hits;
    const sy_spot *spots = keeps_trail ? sy_code_spots(thread, code) : NULL;
    uint64_t depth = keeps_trail ? sy_trail_enter(thread, SY_ACTIVITY_INTERPRETER) : 0;
    sy_running_frame shown = {code, at, thread->frame};
    thread->frame = &shown;
    for (;;) {
        shown.at = at;
        if (spots) sy_trail_set(&thread->trail, depth, &spots[at - code->statements]);
        if (SY_RARELY(follows_world)) thread->world = sy_world_newest(thread);
        outcome found = step(thread, &running, code, registers, &at, &result);
        if (found == GO_ON) continue;
        if (found == RETURNED) break;
        at = find_handler(thread, code, at);
        if (at) continue;
        thread->frame = shown.caller;
        if (keeps_trail) sy_trail_leave(&thread->trail, depth);
        return SY_NO_VALUE;
    }
    thread->frame = shown.caller;
    if (keeps_trail) sy_trail_leave(&thread->trail, depth);
    uint64_t work = 1 + thread->hits - earlier_calls + running.turns;
    uint32_t most = running.turns > SY_LOOPING_TURNS ? SY_HOT_WORK : SY_HOT_STEP;
    if (specialization) add_heat(specialization, work < most ? (uint32_t)work : most);
    return copy_of(&result);
}

static bool is_profiled(const sy_thread *thread) {
    return atomic_load_explicit(&thread->engine->keeps_trails, memory_order_relaxed);
}

static OUT_OF_LINE sy_any run_profiled(sy_thread *thread, const sy_code *code, sy_any *registers,
                                       uint32_t statement, sy_specialization *specialization,
                                       bool follows_world) {
    return run_frame(thread, code, registers, statement, specialization, follows_world, true);
}

/* Methods that calls enter have a copy of their own, which saves each a call and a test. */
static OUT_OF_LINE sy_any run(sy_thread *thread, const sy_code *code, sy_any *registers,
                              uint32_t statement) {
    bool follows_world = code->flags & SY_CODE_TOP_LEVEL && !code->source->is_prelude;
    return SY_RARELY(is_profiled(thread))
               ? run_profiled(thread, code, registers, statement, NULL, follows_world)
               : run_frame(thread, code, registers, statement, NULL, follows_world, false);
}

/* Frames */

/* How many of a frame's registers the stack holds: all, or a token one. */
static inline uint32_t stack_share(const sy_code *code) {
    return code->register_count - 1 < STACK_REGISTERS ? code->register_count : 1;
}

/* Temporaries are assigned before they are read. The first `given` are left to the caller. */
static IN_LINE sy_any *clear_registers(sy_thread *thread, const sy_code *code, sy_any *on_stack,
                                       uint32_t given) {
    if (SY_RARELY(!sy_thread_check_stack(thread))) return NULL;
    if (SY_RARELY(code->register_count > STACK_REGISTERS))
        return sy_heap_allocate(thread, code->register_count * sizeof *on_stack);
    for (uint32_t i = given; i < code->variable_count; i++)
        on_stack[i] = copy_of(&SY_NO_VALUE);
    return on_stack;
}

sy_any sy_interpret_from(sy_thread *thread, const sy_code *code, sy_any *registers,
                         uint32_t statement) {
    return sy_thread_check_stack(thread) ? run(thread, code, registers, statement) : SY_NO_VALUE;
}

sy_any sy_interpret(sy_thread *thread, const sy_code *code, const sy_any *inputs) {
    sy_any on_stack[stack_share(code)];
    sy_any *registers = clear_registers(thread, code, on_stack, 0);
    if (!registers) return SY_NO_VALUE;
    if (inputs) memcpy(registers, inputs, sy_code_input_count(code) * sizeof *inputs);
    return run(thread, code, registers, 0);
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
static IN_LINE bool bind_inputs(sy_thread *thread, const sy_match *match, const sy_any *arguments,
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
        *inputs++ = copy_of(&arguments[i]);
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

static OUT_OF_LINE sy_any run_method(sy_thread *thread, const sy_any *arguments, uint32_t count,
                                     sy_specialization *specialization) {
    const sy_code *code = specialization->match->method->code;
    sy_any on_stack[stack_share(code)];
    sy_any *registers = clear_registers(thread, code, on_stack, code->parameter_count);
    if (!registers || !bind_inputs(thread, specialization->match, arguments, count, registers))
        return SY_NO_VALUE;
    uint32_t earlier_samples = thread->tick_samples;
    sy_any result = SY_RARELY(is_profiled(thread))
                        ? run_profiled(thread, code, registers, 0, specialization, false)
                        : run_frame(thread, code, registers, 0, specialization, false, false);
    if (SY_RARELY(thread->tick_samples - earlier_samples > SY_LONG_CALL_SAMPLES) &&
        specialization->heat != OFFERED && !code->source->is_prelude)
        specialization->heat = LONG_RUNNING;
    return result;
}

static bool is_due(const sy_thread *thread, const sy_method *method, uint32_t heat) {
    const sy_settings *settings = &thread->engine->settings;
    if (!settings->jit_level || thread->is_loading_prelude || heat == OFFERED) return false;
    return heat >= sy_policy_hot_work(thread) || thread->measurements ||
           ((settings->is_eager || thread->is_settling) &&
            sy_policy_may_compile_at_once(thread, method)) ||
           (!heat && measures_allocation(thread, method->code));
}

/* For a first call, and for any that may be the last in the interpreter. */
static OUT_OF_LINE sy_any enter_with_care(sy_thread *thread, const sy_any *arguments,
                                          uint32_t count, sy_specialization *specialization,
                                          uint32_t heat) {
    const sy_method *method = specialization->match->method;
    bool starts_settling = heat == LONG_RUNNING && !thread->is_settling;
    if (starts_settling) {
        thread->is_settling = true;
        thread->tick_countdown = 0;
    }
    sy_specialization *compiled = NULL;
    bool ok = true;
    if (is_due(thread, method, heat)) {
        sy_tier tier = heat ? sy_policy_first_tier(thread) : SY_TIER_FINAL;
        ok = sy_hooks_of(thread)->compiler.specialize(thread, specialization->lookup, tier,
                                                      &compiled);
        if (ok && !compiled) specialization->heat = OFFERED;
    }
    sy_any result = !ok        ? SY_NO_VALUE
                    : compiled ? sy_specialization_call(thread, compiled, arguments, count)
                               : run_method(thread, arguments, count, specialization);
    if (starts_settling) thread->is_settling = false;
    if (!heat) note_forwarding(thread, specialization);
    return result;
}

sy_any sy_interpret_entry(sy_thread *thread, const sy_any *arguments, uint32_t count,
                          sy_specialization *specialization) {
    uint32_t heat = atomic_load_explicit(&specialization->heat, memory_order_relaxed);
    bool is_unusual = !heat || (heat >= SY_HOT_WORK && thread->engine->settings.jit_level > 0);
    if (SY_RARELY(is_unusual || sy_policy_is_settling(thread)))
        return enter_with_care(thread, arguments, count, specialization, heat);
    return run_method(thread, arguments, count, specialization);
}
