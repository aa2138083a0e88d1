/* The doubt mass-balance: the discrete flow loses a noticeable share of what passes through. */
#include <math.h>

#include "solver/checks/checks.h"
#include "solver/lattice/apply.h"
#include "solver/problems/catalogue.h"

/* Of what passes: the loss that an iteration may leave, and the mismatch that an enclosed flow's
 * data may have on the mesh. */
static const double tolerable_loss = 0.005, tolerable_mismatch = 0.02;

/* Where little passes, a share of what circles inside, or slides along the walls, is tolerable. */
static const double circling_share = 1e-6, sliding_share = 0.003;

enum saddle_status mass_balance_audit(const struct level_state *state, struct audit *audit)
{
    const struct problem *problem = state->level->problem;
    audit->flow = (struct throughflow){0};
    /* An enclosed Stokes flow can lose only its mismatch, and an exact solution's errors show that.
     */
    const bool safe = !problem->balances_cells && problem->enclosed &&
                      (audit->mismatch == 0 || problem->exact_p.term_count > 0);
    /* A solid's change of volume is no flow, and is judged with the iteration error. */
    const bool yields = problem->material && problem->material->solid && !problem->enclosed;
    return problem->multiplier || safe || yields
               ? SADDLE_OK
               : throughflow_measure(state->level, state->load.p, state->x, state->spare,
                                     &audit->flow);
}

/* In 3D a curl must have no divergence. If it has none, the multiplier is about as large as the
 * field's error at most; else it takes up what no field can have. */
static void check_curl(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const struct level *level = state->level;
    double energy = 0;
    for (int c = 0; c < level->problem->pressure_count; c++) {
        const double *w = vector_values(state->x.u, c);
        energy += apply_and_dot(level->velocity[c], &(struct product){1, level->A[c], w}, 1,
                                evidence->scratch.u[0].values, w);
    }
    const double size = evidence->size.energy.p, error = evidence->errors.energy.p;
    if (sqrt(energy) > fmax(tolerable_loss * size, isnan(error) ? 0.25 * size : 3 * error))
        doubt_raise(
            doubts, DOUBT_MASS_BALANCE,
            "On level %d no field has the curl f. What is left over has %.3g%% of the "
            "norm of field and remainder together. A curl has no divergence: let the current f "
            "close on itself, or run from boundary to boundary.",
            state->row->level, 100 * sqrt(energy / (energy + size * size)));
}

enum saddle_status mass_balance_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const struct throughflow flow = evidence->audit->flow;
    const double mismatch = fabs(evidence->audit->mismatch), target = job_field_target(state->job);
    const double tolerable = target > 0 ? fmin(target, tolerable_loss) : tolerable_loss;
    const struct problem *problem = state->level->problem;
    if (problem->multiplier && problem->mesh->dimension == 3 && problem->exact_p.term_count == 0)
        check_curl(evidence, doubts);
    if (flow.passing == 0 || !(evidence->size.energy.u > evidence->round_off))
        return SADDLE_OK;
    /* A uniform flow along a period has no gradient, but it has the energy of its reaction. */
    const double circling =
        fmax(evidence->size.plain.u, 1e-3 * evidence->size.energy.u / sqrt(problem->scale));
    const double noise =
        problem->balances_cells ? 0 : circling_share * circling * sqrt(state->level->grid.measure);
    if (flow.lost > fmax(tolerable * flow.passing, noise))
        doubt_raise(doubts, DOUBT_MASS_BALANCE,
                    "On level %d the flow loses or gains %.3g, which is %.3g%% of the %.3g that "
                    "passes through. The iteration stopped too early: ask for more accuracy, or "
                    "leave the algorithm to its defaults.",
                    state->row->level, flow.lost, 100 * flow.lost / flow.passing, flow.passing);
    if (mismatch >
        fmax(tolerable_mismatch * flow.passing, fmax(sliding_share * flow.sliding, noise)))
        doubt_raise(doubts, DOUBT_MASS_BALANCE,
                    "On level %d inflow, outflow and sources differ by %.3g, which is %.3g%% of "
                    "what passes through. That was spread over the domain as a source. Refine, or "
                    "give a %s that falls to zero at the walls.",
                    state->row->level, mismatch, 100 * mismatch / flow.passing,
                    problem_u_name(&state->job->problem));
    return SADDLE_OK;
}
