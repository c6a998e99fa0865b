/*
 * GSL integrates functions given as text, through one C function pointer.
 *
 * usage: example-integrate ['EXPRESSION IN x'...]
 */
#include "check.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>

enum { INTERVALS = 200 };

static void integrate(sy_engine *engine, const gsl_function *integrand, const char *expression) {
    char *definition;
    if (asprintf(&definition, "integrand(x) = %s", expression) < 0) exit(EXIT_FAILURE);
    sy_error_clear(engine);
    sy_status status = sy_engine_evaluate(engine, definition, NULL);
    free(definition);

    double area = 0, uncertainty;
    int failure = 0;
    if (status == SY_OK) {
        gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(INTERVALS);
        failure = gsl_integration_qags(integrand, 0, 1, 0, 1e-10, INTERVALS, workspace, &area,
                                       &uncertainty);
        gsl_integration_workspace_free(workspace);
    }

    /* GSL cannot be told that a call failed. It gets NaN, and the error waits here. */
    const sy_error *error = sy_error_last(engine);
    if (error || failure)
        printf("%-16s %s\n", expression, error ? error->type : gsl_strerror(failure));
    else
        printf("%-16s %.9f\n", expression, area);
}

int main(int count, char **words) {
    sy_engine *engine = open_engine();
    gsl_set_error_handler_off();

    /* GSL wants `double (*)(double x, void *parameters)`. */
    sy_value function, float64 = global(engine, "Float64");
    sy_pointer_parameter parameters[] = {{.type = float64}, {.passing = SY_PASS_IGNORED}};
    sy_pointer *pointer;
    check(engine, sy_generic_declare(engine, "integrand", NULL, &function));
    check(engine, sy_pointer_open(engine, function, parameters, 2, float64, &pointer));
    gsl_function integrand = {.function = (double (*)(double, void *))sy_pointer_address(pointer)};

    static const char *const samples[] = {"4 / (1 + x^2)", "log(x) / sqrt(x)", "sqrt(x - 1)", "2"};
    for (size_t i = 0; count == 1 && i < sizeof samples / sizeof *samples; i++)
        integrate(engine, &integrand, samples[i]);
    for (int i = 1; i < count; i++)
        integrate(engine, &integrand, words[i]);

    sy_engine_close(engine);
    return EXIT_SUCCESS;
}
