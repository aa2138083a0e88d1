/* What the methods may ask of a Darcy problem. */
#include "solver/lattice/apply.h"
#include "solver/problems/darcy/hybrid.h"
#include "solver/problems/inner.h"
#include "solver/problems/throughflow.h"

static struct system_size size(const struct job *job, int dimension)
{
    /* An inexact method assembles E beside A, and L and P for the cells. */
    const enum saddle_algorithm_type type = job->algorithm.type;
    const bool inexact =
        type == SADDLE_INEXACT_UZAWA || type == SADDLE_NONLINEAR_UZAWA || type == SADDLE_BPCG;
    return (struct system_size){
        1,
        1,
        1,
        .A_is_mass = true,
        .needs_factors = hybrid_needs_factors(job),
        .sweeps_are_slow = hybrid_is_stretched(job),
        .is_skewed = hybrid_is_skewed(job),
        .schur_scalars = 4.3,
        .coefficient_entries = {2 * dimension + 1 + inexact * 5 * (dimension - 1), 0}};
}

static enum saddle_status precondition_schur(struct arena *arena, const struct job *job,
                                             enum schur_choice choice, struct inner *inner)
{
    (void)choice;
    const struct hybrid *hybrid;
    TRY(hybrid_create(arena, inner->level, hybrid_needs_factors(job), &hybrid));
    inner->schur = (struct schur_preconditioner){hybrid_apply, hybrid, true, 1};
    return SADDLE_OK;
}

static enum saddle_status measure_flow(struct arena *arena, const struct level *level,
                                       struct vector G, struct pair x, double *energy,
                                       struct throughflow *flow)
{
    struct pair work;
    TRY(level_pair_create(arena, level, &work));
    *energy =
        apply_and_dot((struct space){work.u.layout, NULL},
                      &(struct product){1, level->A[0], x.u.values}, 1, work.u.values, x.u.values);
    return throughflow_measure(level, G, x, work.p, flow);
}

/* The first residual is the flow that the given pressures would drive through the bed next to them.
 * Behind a barrier the true flow is far smaller, and the residual must be small beside that. */
static enum saddle_status confirm(const struct level *level, struct pair load, struct pair x,
                                  double residual, double tolerance, bool *small)
{
    double energy;
    struct throughflow flow;
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = measure_flow(&scratch, level, load.p, x, &energy, &flow);
    arena_release(&scratch);
    TRY(status);
    const double allowed = 100 * tolerance;
    const double last_digits = 1e-14 * sqrt((double)x.u.layout->node_count * vector_dot(x.u, x.u));
    *small = residual * residual <= allowed * allowed * energy &&
             flow.lost <= allowed * flow.passing + last_digits;
    return SADDLE_OK;
}

const struct system darcy_system = {size, precondition_schur, confirm, NULL};
