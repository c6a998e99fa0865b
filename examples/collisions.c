/* Dispatch on two arguments, with types and methods that all come from C. No source text. */
#include "check.h"

typedef struct {
    double mass;
    int32_t crew;
} body;

static sy_value declare_body(sy_engine *engine, const char *name, sy_value super) {
    sy_type_field fields[] = {{"mass", global(engine, "Float64"), offsetof(body, mass)},
                              {"crew", global(engine, "Int32"), offsetof(body, crew)}};
    sy_type_declaration declaration = {.size = sizeof declaration,
                                       .name = name,
                                       .super = super,
                                       .fields = fields,
                                       .field_count = 2,
                                       .mirrored_size = sizeof(body)};
    sy_value type;
    check(engine, sy_type_declare(engine, &declaration, &type));
    return type;
}

/* Every method is this function. Its data says what happened. */
static sy_status report(sy_engine *engine, void *outcome, const sy_value *arguments, size_t count,
                        sy_value *result) {
    body total = {0}, each;
    for (size_t i = 0; i < count; i++) {
        sy_status status = sy_value_to_bytes(engine, arguments[i], &each, sizeof each);
        if (status != SY_OK) return status;
        total.mass += each.mass;
        total.crew += each.crew;
    }
    printf("%s (%g t, %d aboard)\n", (const char *)outcome, total.mass, total.crew);
    *result = sy_nothing();
    return SY_OK;
}

static void add_method(sy_engine *engine, sy_value function, sy_value left, sy_value right,
                       char *outcome) {
    sy_value parameters[] = {left, right};
    sy_c_method method = {.size = sizeof method,
                          .parameters = parameters,
                          .parameter_count = 2,
                          .callback = report,
                          .data = outcome};
    check(engine, sy_generic_add_method(engine, function, &method, NULL));
}

static void collide(sy_engine *engine, sy_site *site, sy_value left, sy_value right) {
    sy_status status = sy_site_call(site, (sy_value[]){left, right}, 2, NULL);
    if (status == SY_ERROR_AMBIGUOUS)
        puts("no method is the most specific");
    else
        check(engine, status);
}

int main(void) {
    sy_engine *engine = open_engine();
    sy_value body_type, function, rock, ship;
    sy_type_declaration abstract = {
        .size = sizeof abstract, .name = "Body", .as = SY_DECLARE_ABSTRACT};
    check(engine, sy_type_declare(engine, &abstract, &body_type));
    sy_value rock_type = declare_body(engine, "Asteroid", body_type);
    sy_value ship_type = declare_body(engine, "Ship", body_type);
    check(engine, sy_value_from_bytes(engine, rock_type, &(body){900, 0}, sizeof(body), &rock));
    check(engine, sy_value_from_bytes(engine, ship_type, &(body){40, 3}, sizeof(body), &ship));

    sy_site *site;
    check(engine, sy_generic_declare(engine, "collide", NULL, &function));
    check(engine, sy_site_open(engine, function, NULL, 0, &site));
    add_method(engine, function, body_type, body_type, "two bodies bounce");
    add_method(engine, function, ship_type, body_type, "a ship rams something");
    add_method(engine, function, body_type, ship_type, "something hits a ship");

    collide(engine, site, rock, rock);
    collide(engine, site, ship, rock);
    collide(engine, site, rock, ship);
    collide(engine, site, ship, ship);
    add_method(engine, function, ship_type, ship_type, "two ships dock");
    collide(engine, site, ship, ship);

    sy_engine_close(engine); /* which frees the values and the site too */
    return EXIT_SUCCESS;
}
