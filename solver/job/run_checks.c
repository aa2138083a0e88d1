#include <math.h>

#include "solver/job/run.h"
#include "solver/problems/catalogue.h"

static enum saddle_status gather_evidence(struct run *run, const struct level_state *state,
                                          struct scratch scratch, struct evidence *evidence)
{
    const struct convergence *convergence = &run->convergence;
    *evidence = (struct evidence){
        state, scratch, .errors = convergence_errors(convergence, convergence->assumed_order),
        .audit = &run->audit, .trend = &run->trend};
    TRY(convergence_rough_size(convergence, state->level, state->x, scratch, &evidence->size));
    if (problem_has(&run->job.problem, SYSTEM_VISCOUS))
        evidence->round_off = system_noise(state->level, state->x, evidence->size.energy);
    const struct problem *problem = state->level->problem;
    if (problem->balances_cells && run->job.gravity[0])
        evidence->round_off = throughflow_noise(state->level, state->x.p, problem->reference.size,
                                                scratch.u[0], scratch.u[1]);
    return SADDLE_OK;
}

enum saddle_status run_check_ahead(struct run *run, const struct level_state *state,
                                   struct scratch scratch)
{
    struct evidence evidence;
    struct doubts doubts = {0};
    run->audit.residual = (struct norms){NAN, NAN};
    TRY(gather_evidence(run, state, scratch, &evidence));
    TRY(iteration_error_check(&evidence, &doubts));
    run->checked_ahead = !doubt_stands(&doubts, DOUBT_ITERATION_ERROR);
    return SADDLE_OK;
}

enum saddle_status run_check_level(struct run *run, const struct level_state *state,
                                   struct scratch scratch)
{
    /* Only now: a coarser level may see nothing but the tail of a narrow source. */
    if (run->audit.data == DATA_FAINT)
        return FAIL(
            run->arena.error, SADDLE_INVALID_INPUT,
            "On level %d all data are below 1e-140, so that their squares underflow. Choose "
            "units in which they are larger, or a level that sees them.",
            state->row->level);
    struct evidence evidence;
    TRY(gather_evidence(run, state, scratch, &evidence));
    evidence.iteration_is_cleared = state->as_foreseen && run->checked_ahead;
    return checks_run(&evidence, &run->current.doubts);
}
