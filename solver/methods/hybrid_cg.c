/* The algorithm `hybrid-cg`, after D. N. Arnold and F. Brezzi, "Mixed and nonconforming finite
 * element methods: implementation, postprocessing and error estimates", M2AN 19 (1985). Each cell
 * is eliminated by itself, CG solves for the pressures on the facets, and the cells then give the
 * fluxes and pressures of the mixed method.
 *
 * All that is done for a correction, in rounds that each begin from the mixed system's residual.
 * One round is the rule. In a bed that conducts 1e10 times better than the rest, the flux lies in
 * the last digits of the pressure, and a second round restores them. */
#include <math.h>

#include "solver/base/timer.h"
#include "solver/lattice/sweep.h"
#include "solver/methods/control/progress.h"
#include "solver/methods/method.h"
#include "solver/methods/steps/trace_solver.h"
#include "solver/problems/throughflow.h"
#include "solver/solvers/factor.h"

/* A round ends once it has shrunk the error by this, since round-off then has its say. */
static const double most_reduction = 1e-9;

/* The flow is known only roughly when a round begins, so it aims at this share of what is allowed.
 */
static const double margin = 0.5;

/* The loss of mass is the sum of the cells' defects, or this share of the sum of their magnitudes.
 */
static const double gross_share = 0.01;

/* The share of a flux, or of a pressure, that its last digits account for. */
static const double last_digits = 1e-14;

/* A preconditioner gives way to the next if so many steps gain less than this each. */
enum { TRIAL_STEPS = 6 };
static const double slow_rates[] = {[TRACES_BY_VERTICES] = 0.5, [TRACES_BY_AGGREGATES] = 0.65};

/* In 3D a factor costs as much as one step for every so many facets. */
static const double facets_per_step = 500;

struct hybrid_cg {
    struct level_state *state;
    struct traces traces;
    struct arena arena; /* the solver's */
    struct trace_solver solver;
    bool is_last_solver;
    struct vector t, r, z, d; /* t is what x has not yet been given */
    double rz;
    double error;      /* after the round before */
    bool only_defects; /* the round leaves the momentum equation alone, which holds well enough */
    double error_aim, loss_aim; /* of the round: in energy, and for the loss of mass */
};

/* The loss of mass; and what the tolerance allows of that, and of the error in energy.
 */
struct accounts {
    double loss, allowed_loss, allowed_error;
};

static enum trace_solver_kind first_kind(const struct job *job, int dimension)
{
    const struct system_size size = system_size(job, dimension);
    if (size.is_skewed && dimension == 2)
        return TRACES_BY_FACTOR;
    return size.sweeps_are_slow ? TRACES_BY_AGGREGATES : TRACES_BY_VERTICES;
}

static enum saddle_status choose_solver(struct hybrid_cg *cg, enum trace_solver_kind kind)
{
    arena_release(&cg->arena);
    cg->is_last_solver = kind == TRACES_BY_FACTOR;
    const enum saddle_status status =
        trace_solver_create(&cg->arena, &cg->traces, kind, &cg->solver);
    if (status != SADDLE_SINGULAR || cg->is_last_solver)
        return status;
    /* A coarse grid may lose to round-off what E itself still has. */
    *cg->arena.error = (struct saddle_error){0};
    return choose_solver(cg, kind + 1);
}

static enum saddle_status create(struct hybrid_cg *cg)
{
    struct level_state *state = cg->state;
    cg->error = INFINITY;
    TRY(traces_create(state->arena, state->level, &cg->traces));
    const struct layout *layout = cg->traces.layout;
    TRY(choose_solver(cg, layout->node_count <= DENSE_LIMIT
                              ? TRACES_BY_FACTOR
                              : first_kind(state->job, cg->traces.dimension)));
    TRY(vector_create(state->arena, layout, 1, &cg->r));
    return vector_create(state->arena, layout, 1, &cg->z);
}

static void precondition(struct hybrid_cg *cg)
{
    trace_solver_apply(&cg->solver, cg->r, cg->z);
    cg->rz = fabs(vector_dot(cg->r, cg->z));
}

/* Sets r, z and rz from the cells' defects, and from the momentum's residual if that has values.
 * Returns the energy of the part of the correction that the cells find by themselves. `x` gets that
 * part, if it has values. */
static double load(struct hybrid_cg *cg, struct vector momentum, struct pair x)
{
    const struct level_state *state = cg->state;
    level_continuity(state->level, state->load.p, state->x.u, NONE, state->spare);
    const double energy =
        traces_load(&cg->traces, (struct pair){momentum, state->spare}, x, cg->r, cg->z);
    precondition(cg);
    return fabs(energy);
}

static enum saddle_status measure_flow(const struct hybrid_cg *cg, struct vector spare,
                                       struct accounts *accounts)
{
    const struct level_state *state = cg->state;
    const struct pair x = state->x;
    const double tolerance = state->job->algorithm.tolerance;
    const double size = sqrt(fabs(level_apply_A(state->level, x.u, spare)));
    const double pressure = sqrt(vector_dot(x.p, x.p) / (double)x.p.layout->node_count);
    const double noise = last_digits * pressure * sqrt(cg->traces.total_conductance);
    struct throughflow flow;
    TRY(throughflow_measure(state->level, state->load.p, x, state->spare, &flow));
    *accounts = (struct accounts){
        .allowed_error = fmax(tolerance * size, noise),
        .loss = fmax(flow.net_loss, gross_share * flow.lost),
        .allowed_loss = tolerance * flow.passing +
                        last_digits * sqrt((double)x.u.layout->node_count * vector_dot(x.u, x.u))};
    if (size <= noise) /* the fluid is at rest */
        accounts->allowed_loss = INFINITY;
    return SADDLE_OK;
}

static void set_aims(struct hybrid_cg *cg, const struct accounts *accounts)
{
    cg->error_aim = margin * accounts->allowed_error / cg->traces.stretch;
    cg->loss_aim = margin * accounts->allowed_loss;
}

static enum saddle_status begin_round(struct arena *scratch, struct hybrid_cg *cg)
{
    const struct level_state *state = cg->state;
    struct vector momentum;
    struct accounts accounts;
    TRY(level_velocity_create(scratch, state->level, &momentum));
    if (state->row->iterations == 0) {
        TRY(measure_flow(cg, momentum, &accounts));
        set_aims(cg, &accounts);
    }
    level_momentum(state->level, state->load.u, state->x.u, state->x.p, momentum);
    load(cg, cg->only_defects ? NONE : momentum, state->x);
    return SADDLE_OK;
}

/* Judges x by its true residual, and sets the aims of a further round. */
static enum saddle_status end_round(struct arena *scratch, struct hybrid_cg *cg, bool *done)
{
    struct level_state *state = cg->state;
    const struct level *level = state->level;
    const double reached = sqrt(cg->rz);
    struct vector momentum, scaled;
    struct accounts accounts;
    TRY(level_velocity_create(scratch, level, &momentum));
    TRY(measure_flow(cg, momentum, &accounts));
    TRY(level_velocity_create(scratch, level, &scaled));
    level_momentum(level, state->load.u, state->x.u, state->x.p, momentum);
    sweep(level->velocity[0], level->A[0], SWEEP_DIAGONAL, 1, momentum, scaled);
    const double local = load(cg, NONE, (struct pair){0});
    state->fresh_residual =
        (struct norms){sqrt(vector_dot(momentum, scaled)), sqrt(local + cg->rz)};
    const double error = hypot(state->fresh_residual.u, state->fresh_residual.p);
    /* What a further round does not lessen is round-off. */
    cg->only_defects |= error <= accounts.allowed_error || error > cg->error / 2;
    cg->error = error;
    *done = cg->only_defects && accounts.loss <= accounts.allowed_loss;
    set_aims(cg, &accounts);
    if (!cg->only_defects)
        cg->error_aim = fmin(cg->error_aim, margin * margin * reached);
    return SADDLE_OK;
}

static void step(struct hybrid_cg *cg)
{
    const double before = cg->rz, curvature = traces_apply(&cg->traces, cg->d, cg->z);
    const double alpha = curvature > 0 ? before / curvature : 0;
    vector_axpy(cg->t, alpha, cg->d);
    vector_axpy(cg->r, -alpha, cg->z);
    precondition(cg);
    vector_axpby(cg->d, 1, cg->z, before > 0 ? cg->rz / before : 0);
}

static double add_magnitudes(const void *values, size_t begin, size_t end)
{
    double sum = 0;
    for (size_t i = begin; i < end; i++)
        sum += fabs(((const double *)values)[i]);
    return sum;
}

/* What a facet fails to pass on is lost in a cell beside it. */
static bool meets_aims(const struct hybrid_cg *cg)
{
    return sqrt(cg->rz) <= cg->error_aim &&
           gross_share * rows_sum_blocks(cg->r.layout, add_magnitudes, cg->r.values) <=
               cg->loss_aim &&
           fabs(vector_sum(cg->r)) <= cg->loss_aim;
}

/* If the steps gain only `rate` each, CG starts again with the next preconditioner. */
static enum saddle_status review_solver(struct hybrid_cg *cg, double rate)
{
    const enum trace_solver_kind kind = cg->solver.kind;
    if (cg->is_last_solver || rate <= slow_rates[kind])
        return SADDLE_OK;
    const double steps =
        fmax(cg->state->row->iterations, log(most_reduction) / log(fmin(rate, 0.9)));
    if (kind + 1 == TRACES_BY_FACTOR && cg->traces.dimension == 3 &&
        (double)cg->r.layout->node_count > facets_per_step * steps)
        return SADDLE_OK;
    const enum saddle_status status = choose_solver(cg, kind + 1);
    if (status == SADDLE_OUT_OF_MEMORY) {
        *cg->arena.error = (struct saddle_error){0};
        TRY(choose_solver(cg, kind));
        cg->is_last_solver = true;
    } else {
        TRY(status);
    }
    precondition(cg);
    vector_copy(cg->d, cg->z);
    return SADDLE_OK;
}

static enum saddle_status run_round(struct arena *scratch, struct hybrid_cg *cg,
                                    struct progress *progress)
{
    const double least = pow(most_reduction / cg->traces.stretch, 2) * cg->rz;
    double earlier = cg->rz;
    TRY(vector_create_like(scratch, cg->r, &cg->t));
    TRY(vector_create_like(scratch, cg->r, &cg->d));
    vector_copy(cg->d, cg->z);
    for (int steps = 1;; steps++) {
        step(cg);
        const bool last = cg->rz <= least || meets_aims(cg);
        if (last || cg->state->job->output.iteration_errors) {
            traces_add(&cg->traces, cg->t, cg->state->x);
            vector_zero(cg->t);
        }
        TRY(progress_step(progress, sqrt(cg->rz), cg->error_aim));
        if (last)
            return SADDLE_OK;
        TRY(progress_check_limit(progress));
        if (steps % TRIAL_STEPS == 0) {
            TRY(review_solver(cg, pow(cg->rz / earlier, 0.5 / TRIAL_STEPS)));
            earlier = cg->rz;
        }
    }
}

/* Each part of a round has `scratch` to itself. */
static enum saddle_status solve(struct arena *scratch, struct hybrid_cg *cg)
{
    struct level_state *state = cg->state;
    struct progress progress;
    const double start = timer_now();
    TRY(create(cg));
    state->setup_seconds = timer_now() - start;
    state->row->stop = "tolerance";
    for (;;) {
        bool done;
        TRY(begin_round(scratch, cg));
        arena_release(scratch);
        if (state->row->iterations == 0)
            TRY(progress_begin(&progress, state, "Check the range of the coefficients.",
                               sqrt(cg->rz), cg->error_aim));
        TRY(run_round(scratch, cg, &progress));
        arena_release(scratch);
        TRY(end_round(scratch, cg, &done));
        arena_release(scratch);
        if (done)
            return SADDLE_OK;
        TRY(progress_continue(&progress));
    }
}

enum saddle_status hybrid_cg_solve(struct level_state *state)
{
    struct hybrid_cg cg = {state, .arena = arena_sibling(state->arena)};
    struct arena scratch = arena_sibling(state->arena);
    const enum saddle_status status = solve(&scratch, &cg);
    arena_release(&scratch);
    arena_release(&cg.arena);
    return status;
}

struct workspace_size hybrid_cg_workspace(const struct job *job, int dimension)
{
    /* For each facet: the traces with CG's four vectors, and each solver as measured. */
    const double traces = 24 * dimension + 72;
    const double solvers[][2] = {{85, 50}, {130, 150}, {0, 0}};
    const enum trace_solver_kind kind = first_kind(job, dimension);
    return (struct workspace_size){.pressures = 1,
                                   .node_bytes = traces + solvers[kind][dimension - 2],
                                   .factor = kind == TRACES_BY_FACTOR ? FACTOR_A : FACTOR_NONE,
                                   .extra_factors = -0.6};
}
