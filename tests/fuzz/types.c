/*
 * Fuzzes the type system. The input is two type expressions, one to a line;
 * every relation must answer, or end at a limit, and the answers must agree.
 */
#include <stdlib.h>
#include <string.h>

#include "tests/typesys/reader.h"

enum { INPUT_LIMIT = 512 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Nothing is expected of the answers that follow a fault. */
static void require(const reader *in, bool holds) {
    if (!holds && in->query.fault == SY_FAULT_NONE) abort();
}

static void relate(reader *in, const sy_type *left, const sy_type *right) {
    sy_query *query = &in->query;
    const sy_type *statics[INPUT_LIMIT];
    bool below = sy_types_subtype(query, left, right);
    require(in, sy_types_match(query, left, right, statics) == below);
    require(in, !(below && sy_types_more_specific(query, right, left)));
    sy_types_more_specific(query, left, right);
    const sy_type *common = sy_types_intersect(query, left, right);
    require(in, common && !(common->flags & SY_TYPE_OPEN));
    require(in, reader_show(in, common)[0] != '\0');
    const sy_type *joined = sy_types_join(query, left, right);
    require(in, joined && !(joined->flags & SY_TYPE_OPEN));
    require(in, reader_show(in, left)[0] != '\0');
}

static bool is_type(const sy_type *type) {
    return type && type->form != SY_FORM_CONSTANT && type->form != SY_FORM_VARARG;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char text[INPUT_LIMIT + 1] = {0};
    if (size > INPUT_LIMIT) return -1;
    if (size > 0) memcpy(text, data, size);
    char *second = strchr(text, '\n');
    if (!second) return -1;
    *second++ = '\0';
    reader *in = reader_open(NULL, NULL);
    if (!in || !reader_declare(in, reader_examples) || !reader_declare(in, "protocol Solid") ||
        !sy_types_implement(&in->query, reader_type(in, "Polygon"), reader_type(in, "Solid"), 1))
        abort();
    const sy_type *left = reader_type(in, text), *right = reader_type(in, second);
    if (is_type(left) && is_type(right)) relate(in, left, right);
    reader_close(in);
    return 0;
}
