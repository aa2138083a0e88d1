#include "solver/problems/system.h"

/* Energy hardly sees the velocity where the fluid is soft, the pressure where it is stiff, or the
 * gradient beside a large reaction. At worst, an iteration error lies wholly there. That bound is
 * far too cautious at a high contrast. */
struct norms system_plain_share(const struct level *level, struct norms energy, struct norms plain)
{
    const struct material *material = level->problem->material;
    if (!material)
        return (struct norms){1, 1};
    const struct material_survey *survey = &material->survey;
    const double h = level->grid.h,
                 damping = survey->reaction * h * h / (50 * level->problem->scale);
    const double least = fmax(1 / sqrt(survey->contrast * (1 + damping)), 0.03);
    if (!survey->viscosity_varies)
        return (struct norms){least, least};
    const double stiffest = (1 + material->symmetric) * survey->softest * survey->contrast;
    return (struct norms){
        fmin(fmax(plain.u * sqrt(survey->softest) / energy.u, least), 1),
        fmin(fmax(plain.p / sqrt(stiffest * (1 + damping)) / energy.p, least), 1)};
}

/* The seminorm misses a uniform velocity, whose last digits still differ from node to node. */
double system_round_off(const struct level *level, struct pair x, struct norms size)
{
    const struct grid *grid = &level->grid;
    if (level->problem->multiplier)
        size.u = fmax(size.u, size.p);
    const double stiffness = level->problem->scale * pow(grid->h, grid->mesh->dimension - 2);
    /* Beside a tight filter, the open fluid has next to none of the velocity's energy. */
    const struct material *material = level->problem->material;
    const double excused = material && material->survey.reaction_varies ? 1e-9 : 1e-6;
    /* A pressure that dwarfs the velocity excuses only what its own last digits do to that. */
    const double accuracy =
        fmax(fmin(1e-11 * fmax(size.u, size.p), excused * size.u), 1e-14 * size.p);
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
