/*
 * Constructors for a struct declared from C. They are written as IR, so that they
 * compile as those of a struct in source do:
 *
 *     (::Type{S{T...}})(values...) where {T...} = new{T...}(convert(field type, value)...)
 *     (::Type{S})(values::field types...) where {T...} = the same, if S has parameters
 */
#include "engine/api/constructor.h"

#include "engine/dispatch/definition.h"
#include "engine/runtime/builtin.h"
#include "engine/runtime/error.h"
#include "engine/runtime/module.h"

static const sy_source no_source = {.name = "(declared in C)", .text = ""};

/* The constants of the code. Each field's number follows them. */
enum { WRAPPER, APPLY_TYPE, FIELDTYPE, CONVERT, NEW, FIRST_FIELD_NUMBER };

typedef struct {
    sy_code code;
    sy_statement *statements;
    sy_operand *operands; /* the next free one */
} builder;

static sy_operand constant(uint32_t index) {
    return ~(sy_operand)index;
}

static void add_operand(builder *build, sy_operand operand) {
    *build->operands++ = operand;
    build->statements[build->code.statement_count - 1].operand_count++;
}

/* Gives the statement's target. */
static sy_operand add_statement(builder *build, sy_opcode opcode, sy_operand first) {
    sy_operand target =
        opcode == SY_OP_RETURN ? SY_NO_TARGET : (int32_t)build->code.register_count++;
    build->statements[build->code.statement_count++] = (sy_statement){
        .opcode = opcode, .target = target, .handler = SY_NO_TARGET, .operands = build->operands};
    add_operand(build, first);
    return target;
}

static sy_operand add_call(builder *build, uint32_t callee, sy_operand first, sy_operand second) {
    sy_operand target = add_statement(build, SY_OP_CALL, constant(callee));
    add_operand(build, first);
    add_operand(build, second);
    return target;
}

static void add_body(builder *build, uint32_t field_count, uint32_t static_count) {
    sy_operand type = constant(WRAPPER);
    if (static_count) {
        type = add_statement(build, SY_OP_CALL, constant(APPLY_TYPE));
        add_operand(build, constant(WRAPPER));
        for (uint32_t i = 0; i < static_count; i++)
            add_operand(build, (sy_operand)(1 + field_count + i));
    }
    uint32_t first_converted = build->code.register_count + 1;
    for (uint32_t i = 0; i < field_count; i++) {
        sy_operand declared = add_call(build, FIELDTYPE, type, constant(FIRST_FIELD_NUMBER + i));
        add_call(build, CONVERT, declared, (sy_operand)(1 + i));
    }
    sy_operand object = add_statement(build, SY_OP_CALL, constant(NEW));
    add_operand(build, type);
    for (uint32_t i = 0; i < field_count; i++)
        add_operand(build, (sy_operand)(first_converted + 2 * i));
    add_statement(build, SY_OP_RETURN, object);
}

static const sy_any *make_constants(sy_thread *thread, const sy_family *family) {
    sy_any *constants =
        sy_heap_allocate(thread, (FIRST_FIELD_NUMBER + family->field_count) * sizeof *constants);
    if (!constants) return NULL;
    constants[WRAPPER] = sy_any_from_type(thread, family->wrapper);
    constants[APPLY_TYPE] = sy_builtin_value(thread, sy_builtin_get(SY_BUILTIN_APPLY_TYPE));
    constants[FIELDTYPE] = sy_builtin_value(thread, sy_builtin_get(SY_BUILTIN_FIELDTYPE));
    constants[NEW] = sy_builtin_value(thread, sy_builtin_get(SY_BUILTIN_NEW));
    constants[CONVERT] = sy_base_get(thread, "convert");
    for (uint32_t i = 0; i < family->field_count; i++)
        constants[FIRST_FIELD_NUMBER + i] = sy_any_integer(thread, i + 1);
    return constants[CONVERT].type ? constants : NULL;
}

static const sy_code *make_code(sy_thread *thread, const sy_family *family) {
    size_t fields = family->field_count, statics = family->parameter_count;
    uint32_t variable_count = 1 + family->field_count + family->parameter_count;
    builder *build = sy_heap_allocate(thread, sizeof *build);
    if (!build) return NULL;
    build->statements = sy_heap_allocate(thread, (2 * fields + 3) * sizeof(sy_statement));
    if (!build->statements) return NULL;
    build->operands =
        sy_heap_allocate_bytes(thread, (7 * fields + statics + 5) * sizeof(sy_operand));
    if (!build->operands) return NULL;
    const sy_symbol **names = sy_heap_allocate(thread, variable_count * sizeof *names);
    const sy_any *constants = names ? make_constants(thread, family) : NULL;
    if (!constants) return NULL;
    for (size_t i = 0; i < fields; i++)
        names[1 + i] = family->field_names[i];
    for (size_t i = 0; i < statics; i++)
        names[1 + fields + i] = family->parameters[i]->variable.name;
    build->code = (sy_code){.name = family->name,
                            .source = &no_source,
                            .module = family->module,
                            .flags = SY_CODE_INLINE | SY_CODE_HIDDEN,
                            .parameter_count = 1 + family->field_count,
                            .static_count = family->parameter_count,
                            .variable_count = variable_count,
                            .register_count = variable_count,
                            .variable_names = names,
                            .constant_count = FIRST_FIELD_NUMBER + family->field_count,
                            .statements = build->statements,
                            .constants = constants};
    add_body(build, family->field_count, family->parameter_count);
    return &build->code;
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
