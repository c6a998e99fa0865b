/* GSL solves an ODE whose model is a function of the program's, and is reloaded on the way. */
#include "check.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

static const char *const versions[] = {"function model!(du, u, p, t)\n"
                                       "    du[1] = u[2]\n"
                                       "    du[2] = -p.stiffness * u[1]\n"
                                       "end",
                                       "function model!(du, u, p, t)\n"
                                       "    du[1] = u[2]\n"
                                       "    du[2] = -p.stiffness * u[1] - p.damping * u[2]\n"
                                       "end",
                                       "model!(du, u, p, t) = du[3] = 0"};

int main(void) {
    sy_engine *engine = open_engine();
    gsl_set_error_handler_off();
    sy_value model, constants, float64 = global(engine, "Float64");
    check(engine, sy_generic_declare(engine, "model!", NULL, &model));
    check(engine, sy_engine_evaluate(engine, "(stiffness = 4.0, damping = 0.5)", &constants));

    /* GSL wants `int (*)(double t, const double u[], double du[], void *parameters)`. */
    sy_parameter parameters[] = {
        {.type = float64},
        {float64, SY_PASS_ARRAY, .rank = 1, .dimensions = {2}, .is_read_only = true},
        {float64, SY_PASS_ARRAY, .rank = 1, .dimensions = {2}},
        {.passing = SY_PASS_BOUND, .value = constants}};
    sy_prototype prototype = {.size = sizeof prototype,
                              .parameters = parameters,
                              .parameter_count = 4,
                              .arguments = (uint32_t[]){2, 1, 3, 0},
                              .argument_count = 4,
                              .result = global(engine, "Cint"),
                              .success = sy_int64(GSL_SUCCESS),
                              .failure = sy_int64(GSL_EBADFUNC)};
    sy_pointer *pointer;
    check(engine, sy_pointer_open_as(engine, model, &prototype, &pointer));
    gsl_odeiv2_system system = {
        (int (*)(double, const double *, double *, void *))sy_pointer_address(pointer),
        .dimension = 2};
    gsl_odeiv2_driver *driver =
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3, 1e-10, 0);

    double t = 0, u[] = {1, 0};
    for (size_t i = 0; i < sizeof versions / sizeof *versions; i++) {
        /* Each edit takes the place of the last. GSL keeps its state, and the same address. */
        sy_program edited = {.size = sizeof edited, .name = "model.jl", .text = versions[i]};
        check(engine, sy_engine_reload(engine, &edited, NULL));
        gsl_odeiv2_driver_reset(driver);
        if (gsl_odeiv2_driver_apply(driver, &t, t + 5, u) == GSL_SUCCESS)
            printf("t = %2.0f: position %9.6f, energy %.6f\n", t, u[0],
                   2 * u[0] * u[0] + u[1] * u[1] / 2);
        else
            printf("t = %2.0f: %s\n", t, sy_error_last(engine)->type);
    }
    gsl_odeiv2_driver_free(driver);
    sy_engine_close(engine);
    return EXIT_SUCCESS;
}
