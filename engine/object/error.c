/* Throwing and catching exceptions, and recording the frames that they leave. */
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/module.h"
#include "engine/object/text.h"

enum { FIRST_TRACE_CAPACITY = 4 };

sy_any sy_rethrow(sy_thread *thread, sy_any exception) {
    thread->exception = exception;
    thread->trace = thread->handled_trace;
    if (thread->trace) thread->trace->is_rethrown = true;
    return SY_NO_VALUE;
}

sy_any sy_catch(sy_thread *thread) {
    if (thread->cancelled) return SY_NO_VALUE;
    thread->handled = thread->exception;
    thread->handled_trace = thread->trace;
    thread->exception = SY_NO_VALUE;
    thread->trace = NULL;
    return thread->handled;
}

bool sy_type_check_stack(sy_thread *thread, const sy_type *type) {
    enum { LEVEL_SIZE = 256, LEVELS_IN_MARGIN = 64 };
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (type->depth <= LEVELS_IN_MARGIN ||
        here > thread->stack.limit + (size_t)type->depth * LEVEL_SIZE)
        return true;
    sy_throw_stack_overflow(thread);
    return false;
}

static bool check_stack_for_each(sy_thread *thread, const sy_type *const *types, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (types[i] && !sy_type_check_stack(thread, types[i])) return false;
    return true;
}

bool sy_family_check_stack(sy_thread *thread, const sy_family *family) {
    return check_stack_for_each(thread, &family->super, 1) &&
           check_stack_for_each(thread, family->parameters, family->parameter_count) &&
           check_stack_for_each(thread, family->field_types, family->field_count);
}

sy_any sy_throw_new(sy_thread *thread, const char *type_name, const sy_any *fields,
                    uint32_t count) {
    if (!sy_thread_check_stack(thread)) return SY_NO_VALUE;
    for (uint32_t i = 0; i < count; i++) {
        if (!fields[i].type) return SY_NO_VALUE;
    }
    sy_any type = sy_base_get(thread, type_name);
    if (!type.type || !sy_expect_type(thread, "throw", type)) return SY_NO_VALUE;
    sy_any exception = sy_any_new(thread, type.as_type, fields, count);
    return exception.type ? sy_throw(thread, exception) : SY_NO_VALUE;
}

sy_any sy_throw_text(sy_text *message, const char *type_name) {
    sy_any string = sy_text_finish(message);
    return sy_throw_new(message->thread, type_name, &string, 1);
}

sy_any sy_throw_message(sy_thread *thread, const char *type_name, const char *format, ...) {
    sy_text message = {.thread = thread};
    va_list arguments;
    va_start(arguments, format);
    sy_text_format_list(&message, format, arguments);
    va_end(arguments);
    return sy_throw_text(&message, type_name);
}

sy_any sy_throw_syntax(sy_thread *thread, const sy_source *source, sy_position position,
                       const char *format, ...) {
    sy_text message = {.thread = thread}, line = {.thread = thread};
    va_list arguments;
    va_start(arguments, format);
    sy_text_format_list(&message, format, arguments);
    va_end(arguments);
    sy_text_source_line(&line, source, position.line);
    sy_any fields[] = {sy_text_finish(&message),
                       sy_any_string(thread, source->name, strlen(source->name)),
                       sy_any_integer(thread, position.line),
                       sy_any_integer(thread, position.column), sy_text_finish(&line)};
    return sy_throw_new(thread, "ParseError", fields, 5);
}

sy_any sy_throw_type_error(sy_thread *thread, const char *context, const sy_type *expected,
                           sy_any got) {
    sy_any fields[] = {sy_any_symbol(thread, sy_symbol_make(thread, context, strlen(context))),
                       sy_any_string(thread, "", 0), sy_any_from_type(thread, expected), got};
    return sy_throw_new(thread, "TypeError", fields, 4);
}

sy_any sy_throw_undefined(sy_thread *thread, const sy_symbol *name) {
    sy_any field = sy_any_symbol(thread, name);
    return sy_throw_new(thread, "UndefVarError", &field, 1);
}

/* As in `TypeError: in Point, in T, expected T<:Real, got Type{String}`. */
static sy_any throw_bad_parameter(sy_thread *thread, const sy_query *query) {
    const sy_type *head = query->context ? sy_types_unwrap(query->context) : NULL;
    const char *name = head == thread->known->vararg_kind   ? "Vararg"
                       : head && head->form == SY_FORM_DATA ? head->data.family->name->text
                                                            : "Type";
    const sy_symbol *owner = sy_symbol_make(thread, name, strlen(name));
    const char *variable =
        query->expected->form == SY_FORM_VARIABLE ? query->expected->variable.name->text : "";
    sy_any fields[] = {
        sy_any_symbol(thread, owner), sy_any_string(thread, variable, strlen(variable)),
        sy_any_from_type(thread, query->expected), sy_any_from_type(thread, query->got)};
    return sy_throw_new(thread, "TypeError", fields, 4);
}

sy_any sy_throw_fault(sy_thread *thread) {
    sy_query query = thread->query; /* making the exception reuses the thread's */
    switch (query.fault) {
    case SY_FAULT_MEMORY: return sy_throw_out_of_memory(thread);
    case SY_FAULT_STACK: return sy_throw_stack_overflow(thread);
    case SY_FAULT_VALUE_DEPENDENT:
        return sy_throw_message(thread, "ArgumentError", "%s", query.message);
    case SY_FAULT_BOUND:
    case SY_FAULT_MALFORMED:
        if (query.expected && query.got) return throw_bad_parameter(thread, &query);
        break;
    case SY_FAULT_NONE:
        /* The query was given the NULL of a step that has already thrown. */
        if (thread->exception.type) return SY_NO_VALUE;
        break;
    default: break;
    }
    return sy_throw_message(thread, "ErrorException", "%s", query.message);
}

/* Traces */

/* The trace, with room for a frame more unless it is at its limit or memory has run out. */
static sy_trace *trace_with_room(sy_thread *thread) {
    sy_trace *trace = thread->trace;
    if (trace && (trace->count < trace->capacity || trace->count == SY_TRACE_LIMIT)) return trace;
    uint32_t capacity = trace ? trace->capacity * 4 : FIRST_TRACE_CAPACITY;
    sy_any exception = thread->exception;
    sy_trace *larger = sy_heap_allocate(thread, sizeof *larger + capacity * sizeof(sy_frame));
    thread->exception = exception;
    if (larger) {
        larger->cause = thread->catching;
        if (trace) memcpy(larger, trace, sizeof *trace + trace->count * sizeof(sy_frame));
        larger->capacity = capacity;
        trace = larger;
    }
    return thread->trace = trace;
}

static void add_frame(sy_trace *trace, sy_frame frame) {
    sy_frame *last = trace->count > 0 ? &trace->frames[trace->count - 1] : NULL;
    if (trace->is_rethrown) {
        /* The frame that caught the exception is there already, at the statement that threw. */
        if (frame.code->source->is_prelude && (!last || last->code != frame.code)) return;
        trace->is_rethrown = false;
        if (last && last->code == frame.code) return;
    }
    if (last && last->code == frame.code && last->position.line == frame.position.line &&
        last->position.column == frame.position.column) {
        last->repeats++;
        return;
    }
    if (trace->count == SY_TRACE_LIMIT) {
        sy_frame *outer = &trace->frames[SY_TRACE_LIMIT - SY_TRACE_OUTER];
        trace->omitted += outer->repeats;
        memmove(outer, outer + 1, (SY_TRACE_OUTER - 1) * sizeof *outer);
        trace->count--;
    }
    if (trace->count < trace->capacity) trace->frames[trace->count++] = frame;
}

void sy_trace_add(sy_thread *thread, const sy_place *place) {
    for (; place; place = place->caller) {
        const sy_code *code = sy_code_as_written(place->code);
        if (code->flags & SY_CODE_HIDDEN || !code->source) continue;
        uint16_t number = code->statements[place->statement].expansion;
        sy_trace *trace = trace_with_room(thread);
        if (trace && number && !trace->is_rethrown) {
            const sy_expansion *from = &code->expansions[number - 1];
            add_frame(trace, (sy_frame){from->code, from->position, true, 1});
            trace = trace_with_room(thread);
        }
        if (!trace) return;
        add_frame(trace, (sy_frame){.code = code,
                                    .position = code->statements[place->statement].position,
                                    .is_inlined = place->caller != NULL,
                                    .repeats = 1});
    }
}
