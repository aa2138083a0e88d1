/* The doubt not-converging: from level to level, a field or an output changes no less than before,
 * or by much beside itself. */
#include <math.h>
#include <stdio.h>

#include "solver/checks/checks.h"
#include "solver/mesh/geometry.h"

/* Changes that fall at a lower order do not fall. A crack in a Stokes flow still leaves 0.5. */
static const double least_order = 0.3;

/* Beside its own size, a change that is too small to judge. The velocity's error falls steadily,
 * being the least that the mesh allows. In any other quantity, errors of opposite signs may cancel
 * on one level and not on the next. */
static const double slight_change = 1e-3, slight_by_chance = 0.05;

/* The estimated errors that are large: in energy, and of an output. */
static const double large_error = 0.5, large_output = 0.1;

static bool fails_to_fall(double before, double change)
{
    return before > 0 && log2(before / change) < least_order;
}

static void judge_field(const struct evidence *evidence, const char *name, double before,
                        double change, double error, double size, double slight,
                        struct doubts *doubts)
{
    const struct stage *stage = evidence->stage;
    if (!(change > slight * size && change > evidence->round_off))
        return;
    if (fails_to_fall(before, change))
        doubt_raise(
            doubts, DOUBT_NOT_CONVERGING,
            "The %s changed by %.3g%% and then by %.3g%% on the way to level %d: an order of "
            "%.2f. Either the levels are too coarse, or the solution is singular, as at a "
            "jump in a given velocity or a corner between materials. Refine or grade the "
            "mesh, or smooth the data.",
            name, 100 * before / size, 100 * change / size, stage->row->level,
            log2(before / change));
    /* With an exact solution, the table shows the errors themselves. */
    else if ((error > large_error * size || change > size) &&
             stage->level->problem->exact_p.term_count == 0)
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "On the way to level %d the %s still changed by %.3g%% of its size. Raise "
                    "levels.last, or take an element of higher order.",
                    stage->row->level, name, 100 * change / size);
}

static void judge_fields(const struct evidence *evidence, struct doubts *doubts)
{
    const struct convergence *convergence = evidence->stage->convergence;
    const struct norms before = convergence->change_before, change = convergence->change.energy;
    const struct norms errors = evidence->errors.energy, size = evidence->size.energy;
    const enum saddle_problem_type type = evidence->stage->job->problem.type;
    judge_field(evidence, "velocity", before.u, change.u, errors.u, size.u, slight_change, doubts);
    /* A Stokes pressure may be zero, and then follows the velocity's error as it likes. */
    if (type == SADDLE_STOKES && !(change.p > change.u))
        return;
    judge_field(evidence, type == SADDLE_DIV_CURL ? "field" : "pressure", before.p, change.p,
                errors.p, type == SADDLE_STOKES ? fmax(size.p, size.u) : size.p,
                type == SADDLE_DIV_CURL ? slight_change : slight_by_chance, doubts);
}

/* Root mean squares over the domain, by kind. An output that cancels is judged beside these. */
static void find_typical(const struct evidence *evidence, double typical[READING_PRESSURE + 1])
{
    const struct stage *stage = evidence->stage;
    const struct problem *problem = stage->level->problem;
    const struct magnitude size = evidence->size;
    const double root = sqrt(stage->level->grid.measure);
    double speed = (problem->multiplier ? size.plain.p : size.plain.u) / root;
    double pressure = size.plain.p / root;
    if (stage->job->problem.type == SADDLE_STOKES) {
        speed = sqrt(vector_dot(stage->x.u, stage->x.u) / (double)stage->x.u.layout->node_count);
        pressure = fmax(pressure, problem->scale * size.plain.u / root);
    }
    typical[READING_FORCE] = typical[READING_PRESSURE] = pressure;
    typical[READING_FLUX] = 0.01 * speed;
    typical[READING_FLOW] = speed;
}

static void name_output(const struct saddle_output *output, const struct reading *reading,
                        char *name, size_t size)
{
    static const char *const words[] = {"force on", "flux through", "flow at", "pressure at"};
    if (reading->kind <= READING_FLUX)
        snprintf(name, size, "%s \"%.40s\"", words[reading->kind],
                 output->boundaries[reading->index]);
    else
        snprintf(name, size, "%s the probe of index %d", words[reading->kind], reading->index);
}

static void judge_output(const struct stage *stage, const struct trend *trend, int r,
                         double typical, struct doubts *doubts)
{
    const struct reading *now = &trend->levels[0][r], *middle = &trend->levels[1][r];
    const double scale = fmax(now->gross, typical * now->measure);
    const struct arrow last = arrow_between(middle->value, now->value);
    const struct arrow first = trend->levels[2]
                                   ? arrow_between(trend->levels[2][r].value, middle->value)
                                   : (struct arrow){{0}};
    const double change = arrow_norm(last), before = arrow_norm(first);
    const bool drifts = arrow_dot(first, last) > 0;
    /* The changes to come are a geometric series, but count as no more than the last. */
    const double ratio = drifts ? fmin(change / before, 0.5) : 1.0 / 3;
    char name[96];
    name_output(&stage->job->output, now, name, sizeof name);
    const bool singular =
        now->kind <= READING_FLUX &&
        fails_to_fall(stage->convergence->change_before.u, stage->convergence->change.energy.u);
    if (drifts && fails_to_fall(before, change) &&
        change > (singular ? slight_change : slight_by_chance) * scale)
        doubt_raise(
            doubts, DOUBT_NOT_CONVERGING,
            "The %s changed by %.4g and then by %.4g on the way to level %d. It may be "
            "infinite or converge very slowly, as at a jump in a given velocity or a corner "
            "between materials. Smooth the data, or refine or grade the mesh.",
            name, before, change, stage->row->level);
    else if (change * ratio / (1 - ratio) > large_output * scale)
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "The %s still changed by %.4g on the way to level %d, which is much "
                    "beside its size of %.4g. Raise levels.last.",
                    name, change, stage->row->level, scale);
}

enum saddle_status settling_check(const struct evidence *evidence, struct doubts *doubts)
{
    const struct trend *trend = evidence->trend;
    if (evidence->size.energy.u <= evidence->round_off)
        return SADDLE_OK;
    if (trend->levels[1]) {
        double typical[READING_PRESSURE + 1];
        find_typical(evidence, typical);
        for (int r = 0; r < trend->count; r++)
            judge_output(evidence->stage, trend, r, typical[trend->levels[0][r].kind], doubts);
    }
    judge_fields(evidence, doubts);
    return SADDLE_OK;
}
