/* The doubt not-converging: from level to level, a field or an output changes no less than before,
 * or by much beside itself. */
#include <math.h>
#include <stdio.h>

#include "solver/checks/checks.h"
#include "solver/mesh/geometry.h"
#include "solver/problems/catalogue.h"

/* Changes that fall at a lower order do not fall. A crack in a Stokes flow still leaves 0.5. */
static const double least_order = 0.3;

/* Beside its own size, a change that is too small to judge. The velocity's error falls steadily,
 * being the least that the mesh allows. In any other quantity, errors of opposite signs may cancel
 * on one level and not on the next. */
static const double slight_change = 1e-3, slight_by_chance = 0.05;

/* The estimated errors that are large: in energy, and of an output. */
static const double large_error = 0.5, large_output = 0.1;

/* Values and forces are off by about the square of the error in energy: by 1% at the first of
 * these. An estimate from a single level sees only a third of that error. */
static const double smeared_error = 0.1, smeared_recovered = 0.03;

static bool fails_to_fall(double before, double change)
{
    return before > 0 && log2(before / change) < least_order;
}

static void judge_field(const struct evidence *evidence, const char *name, double before,
                        double change, double error, double size, double slight,
                        struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    if (!(change > slight * size && change > evidence->round_off))
        return;
    if (fails_to_fall(before, change))
        doubt_raise(
            doubts, DOUBT_NOT_CONVERGING,
            "The %s changed by %.3g%% and then by %.3g%% on the way to level %d: an order of "
            "%.2f. Either the levels are too coarse, or the solution is singular, as at a "
            "jump in a given %s or a corner between materials. Refine or grade the "
            "mesh, or smooth the data.",
            name, 100 * before / size, 100 * change / size, state->row->level,
            log2(before / change), problem_u_name(&state->job->problem));
    /* With an exact solution, the table shows the errors themselves. */
    else if ((error > large_error * size || change > size) &&
             state->level->problem->exact_p.term_count == 0)
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "On the way to level %d the %s still changed by %.3g%% of its size. Raise "
                    "levels.last, or take an element of higher order.",
                    state->row->level, name, 100 * change / size);
}

/* A velocity that loses most of its size on every level is the mesh's error beside a small flow or
 * none. That is what a force does which the pressure nearly holds. */
static void judge_rest(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const struct convergence *convergence = state->convergence;
    const double change = convergence->change.energy.u;
    if (change > 1.5 * evidence->size.energy.u && convergence->change_before.u > 1.5 * change &&
        evidence->size.energy.p > change && state->level->problem->exact_p.term_count == 0)
        doubt_raise(
            doubts, DOUBT_NOT_CONVERGING,
            "The %s shrinks about %.2g times a level, so on level %d it is mostly the "
            "error of the mesh. The pressure holds nearly all of the force, as in layers at "
            "rest. To see any flow that is left, take the layers' own weight off f, which "
            "changes only the pressure; or raise levels.last.",
            problem_u_name(&state->job->problem), convergence->change_before.u / change,
            state->row->level);
}

/* With no order observed there are no error bars either, and a smeared jump costs far more than
 * the element's order leads one to expect. */
static void judge_jump(const struct evidence *evidence, struct doubts *doubts)
{
    const struct level_state *state = evidence->state;
    const struct problem *problem = state->level->problem;
    const double error = evidence->errors.energy.u, size = evidence->size.energy.u;
    const double limit = state->convergence->coarse.u.values ? smeared_error : smeared_recovered;
    if (problem->misses_jump && isnan(state->convergence->change_before.u) &&
        error > limit * size && error > evidence->round_off && problem->exact_p.term_count == 0)
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "The pressure may jump where the material or g does, which this element "
                    "smears over a cell. On level %d that may leave an error of %.3g%% or more in "
                    "the %s's gradient, and there are too few levels to tell. Solve three or "
                    "more, for error bars%s.",
                    state->row->level, 100 * error / size, problem_u_name(&state->job->problem),
                    problem->mesh->dimension == 2 && !(state->job->material.reaction > 0)
                        ? ", or take the element p2-p0"
                        : "");
}

static void judge_fields(const struct evidence *evidence, struct doubts *doubts)
{
    const struct convergence *convergence = evidence->state->convergence;
    const struct norms before = convergence->change_before, change = convergence->change.energy;
    const struct norms errors = evidence->errors.energy, size = evidence->size.energy;
    const struct saddle_problem *given = &evidence->state->job->problem;
    const bool viscous = problem_has(given, SYSTEM_VISCOUS);
    const bool is_field = problem_has(given, SYSTEM_LEAST_SQUARES);
    judge_field(evidence, problem_u_name(given), before.u, change.u, errors.u, size.u,
                slight_change, doubts);
    /* A Stokes pressure may be zero, and then follows the velocity's error as it likes. */
    if (viscous && !(change.p > change.u))
        return;
    const double least =
        viscous ? size.u
                : system_least_pressure(evidence->state->level, size.u, evidence->size.plain.u);
    judge_field(evidence, is_field ? "field" : "pressure", before.p, change.p, errors.p,
                fmax(size.p, least), is_field ? slight_change : slight_by_chance, doubts);
}

/* Root mean squares over the domain, by kind. An output that cancels is judged beside these. */
static void find_typical(const struct evidence *evidence, double typical[READING_PRESSURE + 1])
{
    const struct level_state *state = evidence->state;
    const struct problem *problem = state->level->problem;
    const struct magnitude size = evidence->size;
    const double root = sqrt(state->level->grid.measure);
    double speed = (problem->multiplier ? size.plain.p : size.plain.u) / root;
    double pressure =
        fmax(size.plain.p, system_least_pressure(state->level, size.energy.u, size.plain.u)) / root;
    if (problem_has(&state->job->problem, SYSTEM_VISCOUS)) {
        speed = sqrt(vector_dot(state->x.u, state->x.u) / (double)state->x.u.layout->node_count);
        pressure = fmax(pressure, problem->scale * size.plain.u / root);
        /* A uniform flow through a porous medium has no viscous stress. */
        pressure = fmax(pressure, 1e-3 * sqrt(problem->scale) * size.energy.u / root);
    }
    typical[READING_FORCE] = typical[READING_PRESSURE] = pressure;
    typical[READING_FLUX] = 0.01 * speed;
    typical[READING_FLOW] = speed;
}

static void name_output(const struct job *job, const struct reading *reading, char *name,
                        size_t size)
{
    const bool solid = problem_has(&job->problem, TAKES_MODULI);
    const char *const words[] = {"force on", "flux through", solid ? "displacement at" : "flow at",
                                 "pressure at"};
    if (reading->kind <= READING_FLUX)
        snprintf(name, size, "%s \"%.40s\"", words[reading->kind],
                 job->output.boundaries[reading->index]);
    else
        snprintf(name, size, "%s probe%d", words[reading->kind], reading->index + 1);
}

static void judge_output(const struct level_state *state, const struct trend *trend, int r,
                         double typical, struct doubts *doubts)
{
    const struct reading *now = &trend->levels[0][r], *middle = &trend->levels[1][r];
    const double scale = fmax(now->gross, typical * now->measure);
    const struct vec3 last = vec3_between(middle->value, now->value);
    const struct vec3 first = trend->levels[2]
                                  ? vec3_between(trend->levels[2][r].value, middle->value)
                                  : (struct vec3){{0}};
    const double change = vec3_norm(last), before = vec3_norm(first);
    /* A probe may read the same constant on two levels, and round-off has no direction. */
    const bool drifts = vec3_dot(first, last) > 0 && before > 1e-4 * change;
    /* The changes to come are a geometric series, but count as no more than the last. */
    const double ratio = drifts ? fmin(change / before, 0.5) : 1.0 / 3;
    char name[96];
    name_output(state->job, now, name, sizeof name);
    const bool singular =
        now->kind <= READING_FLUX &&
        fails_to_fall(state->convergence->change_before.u, state->convergence->change.energy.u);
    if (drifts && fails_to_fall(before, change) &&
        change > (singular ? slight_change : slight_by_chance) * scale)
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "The %s changed by %.4g and then by %.4g on the way to level %d. It may be "
                    "infinite or converge very slowly, as at a jump in a given %s or a corner "
                    "between materials. Smooth the data, or refine or grade the mesh.",
                    name, before, change, state->row->level, problem_u_name(&state->job->problem));
    else if (change * ratio / (1 - ratio) > large_output * scale)
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "The %s still changed by %.4g on the way to level %d, which is much "
                    "beside its size of %.4g. Raise levels.last.",
                    name, change, state->row->level, scale);
}

enum saddle_status settling_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct trend *trend = evidence->trend;
    if (evidence->size.energy.u <= evidence->round_off)
        return SADDLE_OK;
    if (problem_has(&evidence->state->job->problem, SYSTEM_VISCOUS))
        judge_rest(evidence, doubts);
    if (trend->levels[1]) {
        double typical[READING_PRESSURE + 1];
        find_typical(evidence, typical);
        for (int r = 0; r < trend->count; r++)
            judge_output(evidence->state, trend, r, typical[trend->levels[0][r].kind], doubts);
    }
    judge_fields(evidence, doubts);
    judge_jump(evidence, doubts);
    return SADDLE_OK;
}
