/*
 * Constructors for a struct declared from C. They are written as IR, so that they
 * compile as those of a struct in source do:
 *
 *     (::Type{S{T...}})(values...) where {T...} = new{T...}(convert(field type, value)...)
 *     (::Type{S})(values::field types...) where {T...} = the same, if S has parameters
 */
#include "engine/api/constructor.h"

#include "engine/dispatch/define/define.h"
#include "engine/dispatch/rule/code_builder.h"
#include "engine/object/error.h"

static const sy_source no_source = {.name = "(declared in C)", .text = ""};

static sy_operand build_type(sy_builder *builder, const sy_family *family) {
    sy_operand wrapper = sy_builder_type(builder, family->wrapper);
    if (!family->parameter_count) return wrapper;
    sy_operands call = {0};
    sy_builder_push(builder, &call, sy_builder_builtin(builder, SY_BUILTIN_APPLY_TYPE));
    sy_builder_push(builder, &call, wrapper);
    for (uint32_t i = 0; i < family->parameter_count; i++)
        sy_builder_push(builder, &call, (sy_operand)(builder->code.parameter_count + i));
    return sy_builder_call(builder, call.items, call.count);
}

static const sy_code *make_code(sy_thread *thread, const sy_family *family) {
    sy_builder *builder = &(sy_builder){.thread = thread,
                                        .code = {.name = family->name,
                                                 .source = &no_source,
                                                 .module = family->module,
                                                 .parameter_count = 1 + family->field_count,
                                                 .static_count = family->parameter_count}};
    sy_operand type = build_type(builder, family);
    sy_operand fieldtype = sy_builder_builtin(builder, SY_BUILTIN_FIELDTYPE);
    sy_operand convert = sy_builder_base(builder, "convert");
    sy_operands call = {0};
    sy_builder_push(builder, &call, sy_builder_builtin(builder, SY_BUILTIN_NEW));
    sy_builder_push(builder, &call, type);
    for (uint32_t field = 1; field <= family->field_count; field++) {
        sy_operand number = sy_builder_constant(builder, sy_any_integer(thread, field));
        sy_operand declared = SY_BUILDER_CALL(builder, fieldtype, type, number);
        sy_operand converted = SY_BUILDER_CALL(builder, convert, declared, (sy_operand)field);
        sy_builder_push(builder, &call, converted);
    }
    sy_builder_return(builder, sy_builder_call(builder, call.items, call.count));
    return sy_builder_finish(builder);
}

/* Without `field_types`, the parameters take anything. */
static bool define(sy_thread *thread, const sy_family *family, const sy_type *constructed,
                   const sy_type *const *field_types) {
    sy_definition *definition = sy_heap_allocate(thread, sizeof *definition);
    if (!definition) return false;
    definition->code = make_code(thread, family);
    if (!definition->code) return false;
    const sy_type **parameters =
        sy_heap_allocate(thread, (1 + family->field_count) * sizeof *parameters);
    if (!parameters) return false;
    parameters[0] = sy_types_type_of(sy_thread_query(thread), constructed);
    if (!parameters[0]) return sy_throw_fault(thread).type;
    for (uint32_t i = 0; i < family->field_count; i++)
        parameters[1 + i] = field_types ? field_types[i] : thread->known->any;
    sy_declared_types types = {.variable_count = family->parameter_count,
                               .parameter_count = 1 + family->field_count,
                               .variables = family->parameters,
                               .parameters = parameters};
    return sy_method_define(thread, definition, &types);
}

bool sy_constructors_define(sy_thread *thread, const sy_family *family) {
    if (!define(thread, family, sy_types_unwrap(family->wrapper), NULL)) return false;
    bool can_infer = family->parameter_count && family->field_count;
    return !can_infer || define(thread, family, family->wrapper, family->field_types);
}
