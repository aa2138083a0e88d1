/* The doubt not-converging: from level to level, a field or an output changes no less than before,
 * or by much beside itself. */
#include <math.h>
#include <stdio.h>

#include "solver/checks/checks.h"
#include "solver/mesh/geometry.h"

/* Changes that fall at a lower order do not fall. A crack in a Stokes flow still leaves 0.5. */
static const double least_order = 0.3;

/* Beside a field: a change that is too small to judge, and an estimated error that is large. */
static const double slight_change = 1e-3, large_error = 0.5;

/* The same for an output. A point value may also change by the luck of its place in a cell. */
static const double slight_output = 0.005, slight_point = 0.05, large_output = 0.1;

static void judge_field(const struct evidence *evidence, const char *name, double before,
                        double change, double error, double size, struct doubts *doubts)
{
    const struct stage *stage = evidence->stage;
    if (!(change > slight_change * size && change > evidence->round_off))
        return;
    const double order = log2(before / change);
    if (order < least_order && before > 0)
        doubt_raise(
            doubts, DOUBT_NOT_CONVERGING,
            "The %s changed by %.3g%% and then by %.3g%% on the way to level %d: an order of "
            "%.2f. Either the levels are too coarse, or the solution is singular, as at a "
            "jump in a given velocity or a corner between materials. Refine or grade the "
            "mesh, or smooth the data.",
            name, 100 * before / size, 100 * change / size, stage->row->level, order);
    /* With an exact solution, the table shows the errors themselves. */
    else if (error > large_error * size && stage->level->problem->exact_p.term_count == 0)
        doubt_raise(doubts, DOUBT_NOT_CONVERGING,
                    "On level %d the estimated error of the %s is %.3g%% of its size. Raise "
                    "levels.last, or take an element of higher order.",
                    stage->row->level, name, 100 * error / size);
}

static void judge_fields(const struct evidence *evidence, struct doubts *doubts)
{
    const struct convergence *convergence = evidence->stage->convergence;
    const struct norms before = convergence->change_before, change = convergence->change.energy;
    const struct norms errors = evidence->errors.energy, size = evidence->size.energy;
    const enum saddle_problem_type type = evidence->stage->job->problem.type;
    judge_field(evidence, "velocity", before.u, change.u, errors.u, size.u, doubts);
    /* A Stokes pressure may be zero, and then follows the velocity's error as it likes. */
    if (type == SADDLE_STOKES && !(change.p > change.u))
        return;
    judge_field(evidence, type == SADDLE_DIV_CURL ? "field" : "pressure", before.p, change.p,
                errors.p, type == SADDLE_STOKES ? fmax(size.p, size.u) : size.p, doubts);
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
        pressure = fmax(pressure, problem->viscosity * size.plain.u / root);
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
    if (drifts && log2(before / change) < least_order &&
        change > (now->kind <= READING_FLUX ? slight_output : slight_point) * scale)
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
