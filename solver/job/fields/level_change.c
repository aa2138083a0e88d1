/* The fields of `level_change`: the threshold at which a cascadic method leaves a level. */
#include "solver/job/fields/field.h"

static bool has_reentrant_corner(const struct mesh *mesh)
{
    for (int v = 0; mesh && mesh->reentrant && v < mesh->vertex_count; v++)
        if (mesh->reentrant[v])
            return true;
    return false;
}

static double default_measure(const struct job *job, const struct mesh *mesh)
{
    (void)job;
    return has_reentrant_corner(mesh) ? SADDLE_MEASURE_UNKNOWNS : SADDLE_MEASURE_H;
}

/* The threshold follows the discretization error. An ungraded corner holds that to h^(2/3). */
static double default_order(const struct job *job, const struct mesh *mesh)
{
    double rate = job->element == SADDLE_P2_P1 ? 2 : 1;
    if (has_reentrant_corner(mesh) && job->domain.grading == 1)
        rate = 2.0 / 3;
    const enum saddle_measure given = job->level_change.measure;
    const bool in_h = (given ? given : default_measure(job, mesh)) == SADDLE_MEASURE_H;
    return in_h ? rate : rate / job_dimension(job, mesh);
}

/* clang-format off */
const struct field level_change_fields[] = {
    {"constant", KIND_NUMBER, AT(job.level_change.constant), "Constant",
     "C in the threshold; \"auto\" goes by the estimated errors instead.",
     .may_be_auto = true, .range = &range_positive},
    {"order", KIND_NUMBER, AT(job.level_change.order), "Order",
     "s in the threshold; by default that of the discretization error.",
     .default_rule = default_order, .range = RANGE(.least = 0, .most = 10)},
    {"measure", KIND_CHOICE, AT(job.level_change.measure), "Measure",
     "What the threshold is a power of.", .default_rule = default_measure,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_MEASURE_H] = {"h", .title = "Mesh width", "The threshold is C h^s"},
         [SADDLE_MEASURE_UNKNOWNS] = {"unknowns", .title = "Unknowns", "The threshold is C N^-s"})},
    {"residual", KIND_CHOICE, AT(job.level_change.residual), "Residual",
     "Which residual is held against the threshold.", .default_value = SADDLE_RESIDUAL_PREVIOUS,
     .choices = &(const struct choices)CHOICES(
         [SADDLE_RESIDUAL_PREVIOUS] = {"previous", .title = "Previous",
             "The one that drove the step"},
         [SADDLE_RESIDUAL_CURRENT] = {"current", .title = "Current", "The one after the step"})},
    {0},
};
/* clang-format on */
