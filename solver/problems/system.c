#include "solver/problems/system.h"

/* Energy hardly sees the velocity where the fluid is soft, the pressure where it is stiff, or the
 * gradient beside a large reaction. The bound that follows is far too cautious at a high contrast.
 */
double system_plain_share(const struct level *level)
{
    const struct material *material = level->problem->material;
    if (!material)
        return 1;
    const double h = level->grid.h,
                 damping = material->survey.reaction * h * h / (50 * level->problem->scale);
    return fmax(1 / sqrt(material->survey.contrast * (1 + damping)), 0.03);
}

/* The seminorm misses a uniform velocity, whose last digits still differ from node to node. */
double system_round_off(const struct level *level, struct pair x, struct norms size)
{
    const struct grid *grid = &level->grid;
    if (level->problem->multiplier)
        size.u = fmax(size.u, size.p);
    const double stiffness = level->problem->scale * pow(grid->h, grid->mesh->dimension - 2);
    /* A pressure that dwarfs the velocity excuses only what its own last digits do to that. */
    const double accuracy = fmax(fmin(1e-11 * fmax(size.u, size.p), 1e-6 * size.u), 1e-14 * size.p);
    return accuracy + 1e-14 * sqrt(stiffness * vector_dot(x.u, x.u));
}

double system_noise(const struct level *level, struct pair x, struct norms size)
{
    const struct problem *problem = level->problem;
    return 1000 * system_round_off(level, x, size) +
           problem->reference.noise * sqrt(level->grid.measure / problem->scale);
}

double system_least_pressure(const struct level *level, double energy, double plain)
{
    const struct mesh *mesh = level->grid.mesh;
    if (!level->problem->balances_cells || !mesh->periodic || !(plain > 0))
        return 0;
    return 0.01 * energy * (energy / plain) * pow(mesh->measure, 1.0 / mesh->dimension);
}
