/* A kept tree is a constant of the code that runs it. */
#include "engine/syntax/desugar/quotation.h"

typedef struct {
    const sy_source *source;
    const sy_node *tree;
    sy_address_map *origins;
    bool is_data;
} quotation;

const sy_node *sy_quotation_open(sy_builder *builder, const void *kept) {
    const quotation *opened = kept;
    builder->source = opened->source;
    builder->origins = opened->origins;
    builder->is_data = opened->is_data;
    return opened->tree;
}

const sy_node *sy_quotation_run(const sy_surroundings *context, const sy_node *module,
                                const sy_node *tree) {
    sy_builder *builder = context->builder;
    quotation *kept = sy_builder_allocate(builder, sizeof *kept);
    if (!kept) return &sy_node_failed;
    /* Several threads may run a function, and lowering adds to the origins. */
    *kept = (quotation){builder->source, tree, context->function ? NULL : builder->origins,
                        builder->is_data};
    return SY_CALL_NATIVE(builder, tree->position, "run_quotation", module,
                          sy_core_opaque(builder, tree->position, kept));
}
