/*
 * An MPI program with an engine on each rank. Rank 0 sends the model as text, each rank applies it
 * to its share of the points, and MPI adds the shares up. Then a second model replaces the first.
 */
#include "check.h"

#include <mpi.h>

enum { POINTS = 100000, TEXT_SIZE = 256 };

static const char *const models[] = {"density(x) = 4 / (1 + x^2)", "density(x) = exp(x)"};

int main(int count, char **words) {
    int rank, ranks;
    MPI_Init(&count, &words);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    static double points[POINTS];
    int64_t length = 0;
    for (int i = rank; i < POINTS; i += ranks)
        points[length++] = (i + 0.5) / POINTS;

    sy_engine *engine = open_engine();
    sy_value share, total;
    check(engine, sy_array_wrap(engine, global(engine, "Float64"), points, &length, 1, &share));
    check(engine, sy_engine_evaluate(engine, "total(points) = sum(density, points)", &total));

    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        char text[TEXT_SIZE] = "";
        if (rank == 0) (void)snprintf(text, sizeof text, "%s", models[i]);
        MPI_Bcast(text, TEXT_SIZE, MPI_CHAR, 0, MPI_COMM_WORLD);
        sy_program model = {.size = sizeof model, .name = "model.jl", .text = text};
        check(engine, sy_engine_reload(engine, &model, NULL));

        sy_value part;
        double whole;
        check(engine, sy_value_call(engine, total, &share, 1, &part));
        MPI_Reduce(&part.as.float64, &whole, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
        if (rank == 0) printf("%d ranks integrate %s to %.8f\n", ranks, text, whole / POINTS);
    }
    sy_engine_close(engine);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
