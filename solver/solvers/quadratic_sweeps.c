#include "solver/solvers/quadratic_sweeps.h"

#include <math.h>

#include "solver/lattice/line_sweep.h"
#include "solver/solvers/aggregation.h"

enum { MOST_SWEEPS = 3 };

/* What the sweeps may leave of a rough error, each way; and the same above algebraic grids, which
 * leave more of a smooth one. */
static const double wanted_contraction = 0.035, algebraic_contraction = 0.25;

/* The best omega is that of many sweeps. A few do better with a little less. */
static const double share_of_best = 0.85, most_omega = 1.6;

/* On tetrahedra. From cubes to cells eight times as long as wide, what follows from this was
 * measured to serve best: two sweeps, with an omega of about 1.15. */
static const double solid_contraction = 0.18;

/* Jacobi couples two edges by the cotangent of the angle between them, over the sum of all three.
 * This is the spectral radius of that 3 by 3 matrix, by the trigonometric root of its cubic. */
static double jacobi_radius(const struct mesh *mesh, int cell)
{
    double cotangents[3], sum = 0; /* times twice the area */
    for (int v = 0; v < 3; v++) {
        const double *a = mesh->vertices[mesh->cells[cell][v]],
                     *b = mesh->vertices[mesh->cells[cell][(v + 1) % 3]],
                     *c = mesh->vertices[mesh->cells[cell][(v + 2) % 3]];
        cotangents[v] = (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]);
        sum += cotangents[v];
    }
    double squares = 0, product = 1;
    for (int v = 0; v < 3; v++) {
        const double coupling = cotangents[v] / sum;
        squares += coupling * coupling;
        product *= coupling;
    }
    const double mean = sqrt(squares / 3);
    return 2 * mean * cos(acos(fmin(fabs(product) / (mean * mean * mean), 1)) / 3);
}

/* Young's formula. It is also the best omega, less 1. */
static double sor_contraction(double jacobi)
{
    return 2 / (1 + sqrt(fmax(1 - jacobi * jacobi, 0))) - 1;
}

enum saddle_status quadratic_sweeps_choose(struct arena *arena, struct scalar_solver *solver)
{
    const struct layout *layout = solver->space.layout;
    const struct mesh *mesh = layout->grid->mesh;
    double *omegas;
    double fourth_powers = 0; /* for a mean that leans to the worse cells */
    TRY(ALLOCATE(arena, omegas, mesh->cell_count));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const double contraction =
            mesh->dimension == 3 ? solid_contraction : sor_contraction(jacobi_radius(mesh, cell));
        omegas[cell] =
            line_sweep_suits(layout, cell) ? 1 : fmin(1 + share_of_best * contraction, most_omega);
        fourth_powers += contraction * contraction * contraction * contraction;
    }
    const double contraction = pow(fourth_powers / mesh->cell_count, 0.25);
    solver->omegas = omegas;
    if (layout->packing) {
        double *by_node;
        TRY(ALLOCATE(arena, by_node, layout->size));
        for (size_t node = 0; node < layout->size; node++)
            by_node[node] = omegas[layout->packing->nodes[node].cell];
        solver->omegas = by_node;
    }
    const double wanted = layout->packing && aggregation_pays(mesh->vertex_count, mesh->dimension)
                              ? algebraic_contraction
                              : wanted_contraction;
    while (solver->sweeps < MOST_SWEEPS && pow(contraction, solver->sweeps) > wanted)
        solver->sweeps++;
    return SADDLE_OK;
}
