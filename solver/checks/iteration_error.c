/* The doubt iteration-error: the iterate is further from the discrete solution than that is from
 * the true one.
 *
 * Residuals r_u and r_p, in the duals of A and Q, leave errors of at most e = r_u + r_p / m in the
 * velocity and e / m in the pressure, where m is the inf-sup constant. If that bound does not clear
 * the iterate, CG solves for the error itself until the bound on the rest decides. */
#include <math.h>

#include "solver/checks/checks.h"
#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/methods/steps/uzawa.h"
#include "solver/problems/catalogue.h"

enum { MOST_STEPS = 60 };

/* m^2 on the built-in domains, but for Taylor-Hood on the cube; and a cautious value for any other,
 * beside the two-level Q. */
static const double known_eigenvalue = 0.1, cautious_eigenvalue = 0.05;

/* Relative errors: one that never matters, one that does where there is no estimate, and one that
 * always does. */
static const double negligible = 1e-5, large = 0.01, gross = 0.1;

static struct norms bound(struct norms residual, double eigenvalue, double least)
{
    const double energy = residual.u + residual.p / sqrt(eigenvalue);
    return (struct norms){energy, energy / sqrt(fmin(eigenvalue, least))};
}

static bool within(struct norms error, struct norms limit)
{
    return error.u <= limit.u && error.p <= limit.p;
}

/* An unstable pair has no discrete solution to be near, and a direct solve has checked its own. */
static bool applies(const struct job *job)
{
    return problem_elements(job->element).stability != PAIR_UNSTABLE &&
           job->algorithm.type != SADDLE_DIRECT;
}

/* Adds r . A^-1 r as Bramble, Pasciak and Xu's sum over the levels gives it, on uniform grids.
 * r comes from apply_products_by_cell(). */
static enum saddle_status add_dual_square(struct arena *arena, const struct level *level,
                                          struct vector r, double *sum)
{
    const int dimension = level->grid.mesh->dimension;
    struct vector coarse = {0};
    if (level->coarser) {
        TRY(vector_create(arena, level->coarser->velocity[0].layout, 1, &coarse));
        transfer_restrict(level->velocity_transfer, level->velocity[0].fixed, r.values,
                          coarse.values);
    }
    interface_sum(r.layout, r.values);
    const double diagonal =
        2 * dimension * level->problem->scale * pow(level->grid.h, dimension - 2);
    *sum += vector_dot(r, r) / diagonal;
    if (!level->coarser)
        return SADDLE_OK;
    apply_products_by_cell(level->coarser->velocity[0], &(struct product){1, NULL, coarse.values},
                           1, coarse.values);
    return add_dual_square(arena, level->coarser, coarse, sum);
}

static enum saddle_status measure_cheaply(struct arena *arena, const struct level_state *state,
                                          struct norms *residual)
{
    const struct level *level = state->level;
    struct vector r = state->spare;
    level_continuity(level, state->load.p, state->x.u, state->x.p, r);
    const double lumped =
        level->grid.measure / (double)r.layout->node_count / level->problem->scale;
    residual->p = sqrt(vector_dot(r, r) / lumped);
    /* Only the forces need F again. Without them, the residual may take its place. */
    const bool in_place = state->job->output.boundary_count == 0;
    if (!in_place && r.layout != state->x.u.layout)
        TRY(vector_create(arena, state->x.u.layout, 1, &r));
    double sum = 0;
    for (int c = 0; c < state->x.u.components; c++) {
        struct product products[MAX_PRODUCTS];
        const int count =
            level_momentum_products(level, c, state->load.u, state->x.u, state->x.p, products);
        if (in_place)
            r = vector_component(state->load.u, c);
        apply_products_by_cell(level->velocity[c], products, count, r.values);
        TRY(add_dual_square(arena, level, r, &sum));
    }
    residual->u = sqrt(sum);
    return SADDLE_OK;
}

/* With the method's own solvers. That spares most jobs a second integration of their loads. */
static enum saddle_status measure_coupled(struct arena *arena, const struct level_state *state,
                                          struct norms *residual)
{
    const struct level *level = state->level;
    struct vector q;
    TRY(level_pressure_create(arena, level, &q));
    level_continuity(level, state->load.p, state->x.u, state->x.p, state->spare);
    if (level->problem->enclosed)
        vector_centre(state->spare);
    TRY(inner_solve_schur(&state->inner, state->spare, q, 0.05));
    *residual = (struct norms){coupled_inverse_bound(state->inner.coupled, state->load.u, state->x),
                               sqrt(fabs(vector_dot(q, state->spare)))};
    return SADDLE_OK;
}

enum saddle_status iteration_error_audit(const struct level_state *state, struct audit *audit)
{
    const struct job *job = state->job;
    audit->residual = state->fresh_residual;
    const bool coupled = state->inner.coupled && job->schur == SCHUR_AUTO &&
                         job->level_change.constant == SADDLE_AUTO;
    const bool uniform = problem_has(&job->problem, SYSTEM_VISCOUS) &&
                         !state->level->problem->material && job->domain.type != SADDLE_MESH &&
                         job->domain.grading == 1;
    if (!applies(job) || !(coupled || uniform))
        return SADDLE_OK;
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status =
        (coupled ? measure_coupled : measure_cheaply)(&scratch, state, &audit->residual);
    arena_release(&scratch);
    return status;
}

/* The velocity's error drives the pressure's, which may be as large, absolutely or relatively.
 * Darcy's pressure follows from its velocity. */
static struct norms find_limit(const struct evidence *evidence)
{
    const struct job *job = evidence->state->job;
    const struct norms size = evidence->size.energy;
    /* Iteration errors keep the changes from falling, and so inflate the usual estimate. */
    struct convergence regular = *evidence->state->convergence;
    regular.change_before = (struct norms){NAN, NAN};
    const struct norms errors = convergence_errors(&regular, regular.assumed_order).energy;
    double u = isnan(errors.u) ? large * size.u
                               : fmin(fmax(errors.u, negligible * size.u), gross * size.u);
    if (job_field_target(job) > 0)
        u = fmin(u, job->target_error * size.u);
    u = fmax(u, evidence->round_off);
    if (problem_has(&job->problem, SYSTEM_MIXED))
        return (struct norms){u, INFINITY};
    return (struct norms){u, fmax(fmax(errors.p, u), fmin(u / size.u, 1) * size.p)};
}

/* Turns the state's loads into those of the equations for the error. */
static enum saddle_status load_residual(const struct level_state *state)
{
    const struct pair load = state->load, x = state->x;
    double mismatch;
    vector_zero(load.u);
    vector_zero(load.p);
    TRY(data_load(state->level, x.u, load, state->spare, &mismatch));
    level_momentum(state->level, load.u, x.u, x.p, load.u);
    level_continuity(state->level, load.p, x.u, x.p, load.p);
    vector_scale(load.p, -1);
    return SADDLE_OK;
}

/* Sets `error` to what has been found of it; or, if that decides nothing, to its bound. */
static enum saddle_status solve_for_error(struct arena *arena, const struct level_state *state,
                                          struct norms limit, struct norms *error)
{
    const struct job *job = state->job;
    const struct level *level = state->level;
    struct inner inner = state->inner;
    struct uzawa uzawa;
    struct pair e;
    TRY(load_residual(state));
    TRY(inner_complete(arena, job, level, &inner));
    TRY(uzawa_create(arena, &inner, &uzawa));
    TRY(level_pair_create(arena, level, &e));
    uzawa.accuracy = (struct accuracy){0.05 * limit.u, 0.1};
    uzawa.mass_accuracy = 0.05;
    TRY(uzawa_start(&uzawa, state->load, e));
    uzawa.accuracy = (struct accuracy){INFINITY, 0.01};
    for (int step = 0;; step++) {
        level_apply_M(level, e.p, uzawa.Bh);
        const struct norms found = {sqrt(fabs(level_apply_A(level, e.u, uzawa.h))),
                                    sqrt(fabs(vector_dot(e.p, uzawa.Bh)))};
        const struct norms rest =
            bound((struct norms){0, sqrt(fabs(uzawa.qq))}, cautious_eigenvalue, inner.schur.least);
        *error = (struct norms){found.u + rest.u, found.p + rest.p};
        if (within(*error, limit) || step == MOST_STEPS)
            return SADDLE_OK;
        if (within(rest,
                   (struct norms){0.3 * fmax(found.u, limit.u), 0.3 * fmax(found.p, limit.p)})) {
            *error = found;
            return SADDLE_OK;
        }
        TRY(uzawa_step(&uzawa, SADDLE_CMUCG, 0, e));
    }
}

enum saddle_status iteration_error_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const struct norms limit = find_limit(evidence), size = evidence->size.energy;
    const bool on_cube = layout_is_rich(state->x.u.layout);
    const bool coupled = state->inner.coupled;
    struct norms error = bound(evidence->audit->residual,
                               on_cube || coupled ? cautious_eigenvalue : known_eigenvalue,
                               coupled ? state->inner.schur.least : 1);
    if (!applies(state->job) || evidence->iteration_is_cleared || within(error, limit))
        return SADDLE_OK;
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = solve_for_error(&scratch, state, limit, &error);
    arena_release(&scratch);
    if (status != SADDLE_OK) {
        doubt_raise(doubts, DOUBT_ITERATION_ERROR, "The iteration error could not be bounded. %s",
                    scratch.error->message);
        *scratch.error = (struct saddle_error){0};
    } else if (!within(error, limit)) {
        const bool velocity = !(error.u <= limit.u);
        doubt_raise(
            doubts, DOUBT_ITERATION_ERROR,
            "On level %d the iteration has left an error of about %.3g%% in the %s, which "
            "%s. Lower the tolerance or the constant of level_change, or leave the "
            "algorithm to its defaults.",
            state->row->level, 100 * (velocity ? error.u / size.u : error.p / fmax(size.p, size.u)),
            velocity ? problem_u_name(&state->job->problem) : "pressure",
            isnan(evidence->errors.energy.u)   ? "may be more than the mesh's own"
            : job_field_target(state->job) > 0 ? "is more than the estimate or the target allows"
                                               : "is large beside the estimated error of the mesh");
    }
    return SADDLE_OK;
}
