/*
 * An OpenMP simulation whose force law is replaced while it runs.
 *
 * One thread loads the new law in the middle of a step, while the others compute. Each
 * step pins a world, so that all its particles still feel the same law.
 */
#include "check.h"

enum { PARTICLES = 4096, STEPS = 400, STEPS_PER_REPORT = 100, STEP_OF_CHANGE = 200 };

static const double time_step = 0.05;

static const char spring[] = "force(x, v) = -x";
static const char damped_spring[] = "drag(v) = -v / 2\n"
                                    "force(x, v) = drag(v) - x";

typedef struct {
    double position, velocity;
} particle;

typedef double force_law(double position, double velocity);

static void load(sy_engine *engine, const char *text) {
    sy_program law = {.size = sizeof law, .name = "law", .text = text, .is_transaction = true};
    check(engine, sy_engine_load(engine, &law, NULL));
}

static void advance(sy_engine *engine, force_law *force, particle *particles, const char *new_law) {
    sy_pin *world;
    check(engine, sy_pin_open(engine, &world));
#pragma omp parallel
    {
        check(engine, sy_pin_select(engine, world));
#pragma omp single nowait
        if (new_law) load(engine, new_law);
#pragma omp for schedule(dynamic, 256)
        for (int i = 0; i < PARTICLES; i++) {
            particle *each = &particles[i];
            each->velocity += time_step * force(each->position, each->velocity);
            each->position += time_step * each->velocity;
        }
        const sy_error *error = sy_error_last(engine);
        check(engine, error ? error->status : sy_pin_select(engine, NULL));
    }
    sy_pin_close(world);
}

static double mean_energy(const particle *particles) {
    double total = 0;
    for (const particle *each = particles; each < particles + PARTICLES; each++)
        total += (each->position * each->position + each->velocity * each->velocity) / 2;
    return total / PARTICLES;
}

int main(void) {
    sy_engine *engine = open_engine();
    load(engine, spring);
    sy_value float64 = global(engine, "Float64");
    sy_pointer_parameter parameters[] = {{.type = float64}, {.type = float64}};
    sy_pointer *pointer;
    check(engine,
          sy_pointer_open(engine, global(engine, "force"), parameters, 2, float64, &pointer));
    force_law *force = (force_law *)sy_pointer_address(pointer);

    static particle particles[PARTICLES];
    for (int i = 0; i < PARTICLES; i++)
        particles[i].position = 2.0 * i / PARTICLES;

    for (int step = 1; step <= STEPS; step++) {
        advance(engine, force, particles, step == STEP_OF_CHANGE ? damped_spring : NULL);
        if (step % STEPS_PER_REPORT == 0)
            printf("step %d: mean energy %.6f\n", step, mean_energy(particles));
    }
    sy_engine_close(engine);
    return EXIT_SUCCESS;
}
