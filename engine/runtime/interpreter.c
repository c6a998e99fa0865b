/*
 * The interpreter. It is the reference that compiled code is tested against, so
 * step() does what each statement says and no more. Code that runs again takes
 * shortcuts past that: see shortcuts.h.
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
#include "engine/runtime/shortcuts.h"

#define OUT_OF_LINE __attribute__((__noinline__))
#define IN_LINE inline __attribute__((__always_inline__))

enum { STACK_REGISTERS = 256, STACK_OPERANDS = 4, TURNS_BEFORE_SHORTCUTS = 8 };

/* The heats after a long call, after the call that followed it, and after an offer. */
#define LONG_RUNNING (UINT32_MAX - 2)
#define REPEATED (UINT32_MAX - 1)
#define OFFERED UINT32_MAX

typedef sy_running_frame frame;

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

/* No value, and no exception, where that takes more than a glance. */
static IN_LINE sy_any glance_at_global(const sy_thread *thread, const sy_binding *binding) {
    const sy_binding *owner = atomic_load_explicit(&binding->owner, memory_order_acquire);
    return owner ? sy_binding_glance(thread, owner) : SY_NO_VALUE;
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
    const sy_builtin *builtin = specialization->forwards_to = builtin_forwarded_to(thread, code);
    if (!builtin) return;
    const sy_statement *call = &code->statements[code->statement_count - 2];
    if (call->operand_count == 3 && call->operands[1] == 1 && call->operands[2] == 2)
        specialization->forwarded_shortcut = (uint8_t)sy_shortcut_for_forwarded(builtin);
}

static sy_any forward(sy_thread *thread, const sy_builtin *builtin, const sy_code *code,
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

static IN_LINE sy_any enter(sy_thread *thread, sy_specialization *found, const sy_any *arguments,
                            uint32_t count) {
    thread->hits++;
    const sy_builtin *builtin = atomic_load_explicit(&found->forwards_to, memory_order_relaxed);
    if (builtin) return forward(thread, builtin, found->match->method->code, arguments);
    return SY_RARELY(!sy_thread_check_stack(thread))
               ? SY_NO_VALUE
               : sy_specialization_call(thread, found, arguments, count);
}

/* A shared shortcut remembers no method of a program's, whose old code it would keep alive. */
static void remember(sy_shortcut *shortcut, sy_specialization *found, const sy_any *arguments) {
    if (!shortcut->is_private && (!found->forwards_to || shortcut->callee)) return;
    for (uint32_t i = 0; i < shortcut->count; i++)
        if (sy_any_is_type(arguments[i])) return;
    atomic_store_explicit(&shortcut->callee, found, memory_order_release);
}

/* sy_call_any(), but for the methods that forward. `shortcut` may be NULL. */
static OUT_OF_LINE sy_any call(sy_thread *thread, const sy_any *arguments, uint32_t count,
                               sy_shortcut *shortcut) {
    const sy_builtin *builtin = sy_builtin_of(thread, arguments[0]);
    if (builtin) return sy_builtin_call(thread, builtin, arguments + 1, count - 1);
    sy_specialization *found =
        sy_cache_probe(&thread->engine->caches->cache, thread, arguments, count);
    if (SY_RARELY(!found)) return sy_call_any(thread, arguments, count);
    if (shortcut) remember(shortcut, found, arguments);
    return enter(thread, found, arguments, count);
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
static sy_any run_call(sy_thread *thread, const sy_code *code, const sy_any *registers,
                       const sy_statement *statement) {
    uint32_t count = statement->operand_count;
    assert(count > 0 && "a call has a callee");
    sy_any few[count <= STACK_REGISTERS ? count : 1];
    sy_any *operands =
        count <= STACK_REGISTERS ? few : sy_scratch_allocate(thread, count * sizeof *few, true);
    if (!operands) return SY_NO_VALUE;
    for (uint32_t i = 0; i < count; i++) {
        operands[i] = peek_operand(code, registers, statement->operands[i]);
        if (!operands[i].type && statement->opcode != SY_OP_ENTER)
            return throw_unset(thread, code, statement->operands[i]);
    }
    if (statement->opcode == SY_OP_CALL) return call(thread, operands, count, NULL);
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

typedef enum { GO_ON, RETURNED, THREW, HAS_HOT_LOOP } outcome;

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

/* A loop that holds one which was worth compiling is worth it too. */
static outcome jump(sy_thread *thread, frame *running, uint32_t destination, sy_any *result) {
    bool is_turn = destination <= running->next;
    if (is_turn && !sy_thread_check_stack(thread)) return THREW;
    running->next = destination;
    if (!is_turn || (++running->turns < SY_HOT_TURNS && destination >= running->resumed_head))
        return GO_ON;
    return running->hands_out_loops ? HAS_HOT_LOOP : resume(thread, running, result);
}

/* Counts a turn, unless jump() would have more to do. */
static IN_LINE bool turn_quietly(const sy_thread *thread, frame *running, const sy_shortcut *first,
                                 const sy_shortcut *head) {
    uintptr_t limit = atomic_load_explicit(&thread->stack_limit, memory_order_relaxed);
    bool is_quiet = (uintptr_t)__builtin_frame_address(0) > limit &&
                    running->turns + 1 < SY_HOT_TURNS && head >= first + running->resumed_head;
    running->turns += is_quiet;
    return is_quiet;
}

/* Statements */

/* Runs the frame's next statement, and moves that on. If it throws, it stays. */
static OUT_OF_LINE outcome step(sy_thread *thread, frame *running, sy_any *result) {
    const sy_code *code = running->code;
    sy_any *registers = running->registers, value = SY_NO_VALUE;
    const sy_statement *statement = &code->statements[running->next];
    switch ((sy_opcode)statement->opcode) {
    case SY_OP_MOVE: value = read_operand(thread, code, registers, statement->operands[0]); break;
    case SY_OP_CALL:
    case SY_OP_SPLAT_CALL:
    case SY_OP_ENTER: value = run_call(thread, code, registers, statement); break;
    case SY_OP_GET_GLOBAL:
        value = glance_at_global(thread, statement->binding);
        if (!value.type) value = sy_binding_get(thread, statement->binding);
        break;
    case SY_OP_SET_GLOBAL:
        value = read_operand(thread, code, registers, statement->operands[0]);
        if (value.type && !sy_binding_set(thread, statement->binding, value)) return THREW;
        break;
    case SY_OP_UNSET:
        registers[statement->target] = SY_NO_VALUE;
        running->next++;
        return GO_ON;
    case SY_OP_IS_SET:
        value =
            sy_any_bool(thread, peek_operand(code, registers, statement->operands[0]).type != NULL);
        break;
    case SY_OP_CHECKING: value = sy_any_bool(thread, true); break;
    case SY_OP_CATCH: value = sy_catch(thread); break;
    case SY_OP_BRANCH:
        value = read_operand(thread, code, registers, statement->operands[0]);
        if (!value.type || !sy_expect(thread, "if", value, thread->known->boolean)) return THREW;
        return jump(thread, running,
                    value.bits ? running->next + 1 : (uint32_t)statement->destination, result);
    case SY_OP_JUMP: return jump(thread, running, (uint32_t)statement->destination, result);
    case SY_OP_RETURN:
        *result = read_operand(thread, code, registers, statement->operands[0]);
        return result->type ? RETURNED : THREW;
    }
    if (!value.type) return THREW;
    if (statement->target != SY_NO_TARGET) registers[statement->target] = value;
    running->next++;
    return GO_ON;
}

/* Notes the frame in the trace, and goes on at the statement's handler if it can. */
static OUT_OF_LINE outcome handle(sy_thread *thread, frame *running) {
    sy_trace_add(thread, &(sy_place){running->code, running->next, NULL});
    int32_t handler = running->code->statements[running->next].handler;
    if (handler == SY_NO_TARGET || thread->cancelled) return THREW;
    running->next = (uint32_t)handler;
    return GO_ON;
}

/* Shortcuts */

static IN_LINE sy_any fetch(const sy_shortcut *first, const sy_any *registers, int32_t offset) {
    const char *base = offset < 0 ? (const char *)first : (const char *)registers;
    return copy_of((const sy_any *)(base + offset));
}

/* False if one of them is unset. */
static IN_LINE bool fetch_all(const sy_shortcut *first, const sy_any *registers,
                              const sy_shortcut *at, uint32_t count, sy_any *operands) {
    for (uint32_t i = 0; i < count; i++) {
        operands[i] = fetch(first, registers, at->operands[i]);
        if (SY_RARELY(!operands[i].type)) return false;
    }
    return true;
}

static IN_LINE void learn(sy_thread *thread, sy_shortcut *at, sy_shortcut_kind kind,
                          const sy_any *operands, sy_any result) {
    if (at->is_private && result.type &&
        !atomic_load_explicit(&at->has_learned, memory_order_relaxed))
        sy_shortcut_learn(thread, at, kind, operands + 1, result);
}

static IN_LINE sy_any call_again(sy_thread *thread, sy_shortcut *at, const sy_any *operands,
                                 uint32_t count) {
    sy_specialization *found = atomic_load_explicit(&at->callee, memory_order_acquire);
    if (SY_RARELY(!found || !sy_validity_holds(&found->validity, thread->world)))
        return call(thread, operands, count, at);
    for (uint32_t i = 0; i < count; i++)
        if (SY_RARELY(found->signature->data.parameters[i] != operands[i].type))
            return call(thread, operands, count, at);
    sy_shortcut_kind kind =
        count == 3 ? atomic_load_explicit(&found->forwarded_shortcut, memory_order_relaxed) : 0;
    if (!kind) return enter(thread, found, operands, count);
    sy_any value = sy_shortcut_compute(thread, at, kind, operands[1], operands[2]);
    if (value.type) {
        thread->hits++;
        return value;
    }
    value = enter(thread, found, operands, count);
    if (kind == SY_SHORTCUT_GETFIELD) learn(thread, at, kind, operands, value);
    return value;
}

/* Runs the rest of a frame. Whatever leaves the switch without a value is for step() to do. */
static IN_LINE outcome take_shortcuts(sy_thread *thread, frame *running, sy_shortcut *first,
                                      bool follows_world, sy_any *result) {
    sy_any *registers = running->registers, operands[SY_SHORTCUT_OPERANDS];
    for (sy_shortcut *at = first + running->next;;) {
        if (follows_world) thread->world = sy_world_newest(thread);
        sy_any value = SY_NO_VALUE;
        bool has_run = false;
        switch ((sy_shortcut_kind)at->kind) {
        case SY_SHORTCUT_NONE: break;
        case SY_SHORTCUT_MOVE: value = fetch(first, registers, at->operands[0]); break;
        case SY_SHORTCUT_TRUE: value = (sy_any){thread->known->boolean, .bits = true}; break;
        case SY_SHORTCUT_GLOBAL: value = glance_at_global(thread, at->binding); break;
        case SY_SHORTCUT_UNSET:
            *(sy_any *)((char *)registers + at++->target) = SY_NO_VALUE;
            continue;
        case SY_SHORTCUT_RETURN:
            *result = fetch(first, registers, at->operands[0]);
            if (SY_RARELY(!result->type)) break;
            return RETURNED;
        case SY_SHORTCUT_BRANCH: {
            sy_any condition = fetch(first, registers, at->operands[0]);
            if (SY_RARELY(condition.type != thread->known->boolean)) break;
            if (condition.bits) {
                at++;
                continue;
            }
        }
            __attribute__((__fallthrough__));
        case SY_SHORTCUT_JUMP:
            if (at->destination <= at && !turn_quietly(thread, running, first, at->destination))
                break;
            at = at->destination;
            continue;
#define CALL(count)                                                                                \
    running->next = (uint32_t)(at - first);                                                        \
    has_run = fetch_all(first, registers, at, count, operands);                                    \
    if (has_run) value = call_again(thread, at, operands, count);                                  \
    break
        case SY_SHORTCUT_CALL_1: CALL(2);
        case SY_SHORTCUT_CALL_2: CALL(3);
        case SY_SHORTCUT_CALL_3: CALL(4);
#undef CALL
#define X(name, ...)                                                                               \
    case SY_SHORTCUT_##name:                                                                       \
        value = sy_shortcut_compute(thread, at, SY_SHORTCUT_##name,                                \
                                    fetch(first, registers, at->operands[1]),                      \
                                    fetch(first, registers, at->operands[2]));                     \
        if (SY_RARELY(!value.type)) goto builtin;                                                  \
        break;
            SY_PAIR_SHORTCUTS(X)
#undef X
        case SY_SHORTCUT_BUILTIN:
        builtin:
            running->next = (uint32_t)(at - first);
            has_run = fetch_all(first, registers, at, at->count, operands);
            if (has_run) value = at->builtin->function(thread, operands + 1, at->count - 1U);
            learn(thread, at, at->kind, operands, value);
            break;
        default: __builtin_unreachable();
        }
        if (!SY_RARELY(!value.type)) {
            *(sy_any *)((char *)registers + at++->target) = copy_of(&value);
            continue;
        }
        running->next = (uint32_t)(at - first);
        outcome found = has_run ? THREW : step(thread, running, result);
        if (found == THREW) found = handle(thread, running);
        if (found != GO_ON) return found;
        at = first + running->next;
    }
}

/* Running a frame */

static bool is_profiled(const sy_thread *thread) {
    return atomic_load_explicit(&thread->engine->keeps_trails, memory_order_relaxed);
}

static bool follows_world(const sy_code *code) {
    return code->flags & SY_CODE_TOP_LEVEL && !code->source->is_prelude;
}

/* Methods that calls enter have a copy of their own, which saves each a call and a test. */
static OUT_OF_LINE outcome run_shortcuts(sy_thread *thread, frame *running, sy_shortcut *first,
                                         sy_any *result) {
    return take_shortcuts(thread, running, first, follows_world(running->code), result);
}

static OUT_OF_LINE void wipe_stack(void) {
    char used[1024];
    explicit_bzero(used, sizeof used);
}

/*
 * A compiled loop may run for the rest of the program. So it is entered with no operand left on the
 * stack, where the collector would find it: one node of a queue keeps all the later ones.
 */
static OUT_OF_LINE outcome run_looping(sy_thread *thread, frame *running, sy_shortcut *first,
                                       sy_any *result) {
    running->hands_out_loops = true;
    outcome found = GO_ON;
    while (found == GO_ON) {
        found = run_shortcuts(thread, running, first, result);
        if (found != HAS_HOT_LOOP) break;
        running->registers[running->code->register_count] = SY_NO_VALUE;
        wipe_stack();
        found = resume(thread, running, result);
        if (found == THREW) found = handle(thread, running);
    }
    return found;
}

/* For code that may run only once, and for the profiler. */
static OUT_OF_LINE outcome run_steps(sy_thread *thread, frame *running, sy_any *result) {
    const sy_code *code = running->code;
    bool keeps_trail = is_profiled(thread), may_decode = !keeps_trail,
         follows = follows_world(code);
    const sy_spot *spots = keeps_trail ? sy_code_spots(thread, code) : NULL;
    uint64_t depth = keeps_trail ? sy_trail_enter(thread, SY_ACTIVITY_INTERPRETER) : 0;
    outcome found = GO_ON;
    while (found == GO_ON) {
        if (running->turns == TURNS_BEFORE_SHORTCUTS && may_decode) {
            sy_shortcut *first = sy_shortcuts_make(thread, code, true);
            if (first) return run_looping(thread, running, first, result);
            may_decode = false;
        }
        if (spots) sy_trail_set(&thread->trail, depth, &spots[running->next]);
        if (follows) thread->world = sy_world_newest(thread);
        found = step(thread, running, result);
        if (found == THREW) found = handle(thread, running);
    }
    if (keeps_trail) sy_trail_leave(&thread->trail, depth);
    return found;
}

/* The shortcuts in `*home`, made if need be. NULL if the frame is to do without. */
static IN_LINE sy_shortcut *shortcuts_in(sy_thread *thread, _Atomic(sy_shortcut *) *home,
                                         const sy_code *code, bool is_private) {
    if (SY_RARELY(is_profiled(thread))) return NULL;
    sy_shortcut *first = atomic_load_explicit(home, memory_order_acquire);
    if (SY_RARELY(!first)) *home = first = sy_shortcuts_make(thread, code, is_private);
    return first;
}

/* Frames */

/* How many of a frame's registers the stack holds: all and the shortcuts' spare, or a token one. */
static inline uint32_t stack_share(const sy_code *code) {
    return code->register_count <= STACK_REGISTERS ? code->register_count + 1 : 1;
}

/* Temporaries are assigned before they are read. The first `given` are left to the caller. */
static IN_LINE sy_any *clear_registers(sy_thread *thread, const sy_code *code, sy_any *on_stack,
                                       uint32_t given) {
    if (SY_RARELY(!sy_thread_check_stack(thread))) return NULL;
    if (SY_RARELY(code->register_count > STACK_REGISTERS))
        return sy_scratch_allocate(thread, (code->register_count + 1) * sizeof *on_stack, true);
    for (uint32_t i = given; i < code->variable_count; i++)
        on_stack[i] = copy_of(&SY_NO_VALUE);
    return on_stack;
}

static sy_any run_code(sy_thread *thread, const sy_code *code, const sy_any *inputs, uint32_t count,
                       uint32_t statement) {
    sy_any on_stack[stack_share(code)];
    sy_any *registers = clear_registers(thread, code, on_stack, 0);
    if (!registers) return SY_NO_VALUE;
    if (inputs) memcpy(registers, inputs, count * sizeof *inputs);
    sy_shortcut *first = code->flags & SY_CODE_TOP_LEVEL
                             ? NULL
                             : shortcuts_in(thread, &((sy_code *)code)->shortcuts, code, false);
    frame running = {code, registers, .caller = thread->frame, .next = statement};
    thread->frame = &running;
    sy_any result;
    outcome found = first ? run_shortcuts(thread, &running, first, &result)
                          : run_steps(thread, &running, &result);
    thread->frame = running.caller;
    return found == RETURNED ? result : SY_NO_VALUE;
}

sy_any sy_interpret(sy_thread *thread, const sy_code *code, const sy_any *inputs) {
    return run_code(thread, code, inputs, sy_code_input_count(code), 0);
}

sy_any sy_interpret_from(sy_thread *thread, const sy_code *code, sy_any *registers,
                         uint32_t statement) {
    return run_code(thread, code, registers, code->register_count, statement);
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
    uint64_t earlier_calls = thread->hits;
    sy_shortcut *first = atomic_load_explicit(&specialization->heat, memory_order_relaxed)
                             ? shortcuts_in(thread, &specialization->shortcuts, code, true)
                             : NULL;
    /* So that a recursion within the first call takes shortcuts, and less stack. */
    if (SY_RARELY(!first)) add_heat(specialization, 1);
    frame running = {code, registers, specialization, thread->frame, .next = 0};
    thread->frame = &running;
    sy_any result;
    outcome found = SY_RARELY(!first) ? run_steps(thread, &running, &result)
                                      : take_shortcuts(thread, &running, first, false, &result);
    thread->frame = running.caller;
    if (SY_RARELY(found != RETURNED)) return SY_NO_VALUE;
    uint64_t work = 1 + thread->hits - earlier_calls + running.turns;
    uint32_t most = running.turns > SY_LOOPING_TURNS ? SY_HOT_WORK : SY_HOT_STEP;
    add_heat(specialization, work < most ? (uint32_t)work : most);
    if (SY_RARELY(thread->tick_samples - earlier_samples > SY_LONG_CALL_SAMPLES) &&
        specialization->heat < LONG_RUNNING && !code->source->is_prelude)
        specialization->heat = LONG_RUNNING;
    return copy_of(&result);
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
    if (heat == LONG_RUNNING && !sy_policy_is_settling(thread)) {
        specialization->heat = REPEATED;
        return run_method(thread, arguments, count, specialization);
    }
    bool starts_settling = heat == REPEATED && !thread->is_settling;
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
