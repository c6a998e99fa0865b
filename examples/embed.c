#include <stdio.h>
#include <switchyard.h>

static bool print_call(sy_site *site, sy_value x, sy_value y) {
    sy_value arguments[] = {x, y}, result;
    if (sy_site_call(site, arguments, 2, &result) != SY_OK) return false;
    if (result.kind == SY_VALUE_INT64) printf("%lld\n", (long long)result.as.int64);
    if (result.kind == SY_VALUE_FLOAT64) printf("%g\n", result.as.float64);
    return true;
}

int main(void) {
    sy_engine *engine;
    if (sy_engine_open(NULL, &engine) != SY_OK) return 1;

    sy_value f;
    sy_site *site;
    bool ok = sy_engine_evaluate(engine, "f(x, y) = 2x + y; f", &f) == SY_OK &&
              sy_site_open(engine, f, NULL, 0, &site) == SY_OK &&
              print_call(site, sy_int64(2), sy_int64(3)) &&      /* 7, compiled for integers */
              print_call(site, sy_float64(0.25), sy_int64(3)) && /* 3.5, compiled again */
              sy_engine_evaluate(engine, "f(x::Int, y::Int) = x * y", NULL) == SY_OK &&
              print_call(site, sy_int64(2), sy_int64(3)); /* 6, by the new method */

    if (!ok) fputs(sy_error_last(engine)->report, stderr);
    sy_engine_close(engine);
    return ok ? 0 : 1;
}
