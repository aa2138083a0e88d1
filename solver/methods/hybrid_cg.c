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
#include "solver/methods/control/progress.h"
#include "solver/methods/method.h"
#include "solver/methods/steps/trace_solver.h"
#include "solver/problems/throughflow.h"
#include "solver/solvers/factor.h"

/* A round ends once it has shrunk its residual by this, since round-off then has its say. */
static const double most_reduction = 1e-9;

/* The flow is known only roughly when a round begins, so it aims at this share of what is allowed.
 */
static const double margin = 0.5;

static const double most_excess = 1e8; /* see struct hybrid_memory */

/* The cells' defects, added up whatever their signs, may be this many tolerances of the flow. */
static const double loss_per_tolerance = 100;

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
    double error; /* after the round before */
    struct hybrid_memory *memory;
    double error_aim, loss_aim; /* of the round: in energy, and for the sum of the defects */
};

/* What one level tells the next. */
struct hybrid_memory {
    /* In flat cells the true residual shows a larger error than CG's does, by this factor. */
    double excess;
};

/* The sum of the cells' defects; and what the tolerance allows of that, and of the error in energy.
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
    return trace_solver_create(&cg->arena, &cg->traces, kind, &cg->solver);
}

static enum saddle_status create(struct hybrid_cg *cg)
{
    struct level_state *state = cg->state;
    if (!*state->memory) {
        TRY(ALLOCATE(state->level->arena, cg->memory, 1));
        cg->memory->excess = 1;
        *state->memory = cg->memory;
    }
    cg->memory = *state->memory;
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

/* Sets r, z and rz from the mixed system's residual, and returns the energy of the part of the
 * correction that the cells find by themselves. `x` gets that part, if it has values. */
static double load(struct hybrid_cg *cg, struct vector spare, struct pair x)
{
    const struct level_state *state = cg->state;
    const struct pair residual = {spare, state->spare};
    level_momentum(state->level, state->load.u, state->x.u, state->x.p, residual.u);
    level_continuity(state->level, state->load.p, state->x.u, NONE, residual.p);
    const double energy = traces_load(&cg->traces, residual, x, cg->r, cg->z);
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
        .loss = flow.lost,
        .allowed_loss = loss_per_tolerance * tolerance * flow.passing +
                        last_digits * sqrt((double)x.u.layout->node_count * vector_dot(x.u, x.u))};
    if (size <= noise) /* the fluid is at rest */
        accounts->allowed_loss = INFINITY;
    return SADDLE_OK;
}

static void set_aims(struct hybrid_cg *cg, const struct accounts *accounts)
{
    cg->error_aim = margin * accounts->allowed_error / cg->memory->excess;
    cg->loss_aim = margin * accounts->allowed_loss;
}

static enum saddle_status begin_round(struct arena *scratch, struct hybrid_cg *cg)
{
    struct vector spare;
    struct accounts accounts;
    TRY(level_velocity_create(scratch, cg->state->level, &spare));
    if (cg->state->row->iterations == 0) {
        TRY(measure_flow(cg, spare, &accounts));
        set_aims(cg, &accounts);
    }
    load(cg, spare, cg->state->x);
    return SADDLE_OK;
}

/* Judges x by its true residual, and sets the aims of a further round. */
static enum saddle_status end_round(struct arena *scratch, struct hybrid_cg *cg, bool *done)
{
    struct vector spare;
    struct accounts accounts;
    const double reached = sqrt(cg->rz);
    TRY(level_velocity_create(scratch, cg->state->level, &spare));
    TRY(measure_flow(cg, spare, &accounts));
    const double local = sqrt(load(cg, spare, (struct pair){0}));
    cg->state->fresh_residual = (struct norms){local, sqrt(cg->rz)};
    const double error = hypot(local, sqrt(cg->rz));
    /* What a further round does not lessen is round-off. */
    *done = (error <= accounts.allowed_error || error > cg->error / 2) &&
            accounts.loss <= accounts.allowed_loss;
    cg->error = error;
    if (error > margin * accounts.allowed_error && reached > 0)
        cg->memory->excess = fmin(fmax(error / reached, 1), most_excess);
    set_aims(cg, &accounts);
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
           rows_sum_blocks(cg->r.layout, add_magnitudes, cg->r.values) <= cg->loss_aim;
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
    const double least = most_reduction * most_reduction * cg->rz;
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
