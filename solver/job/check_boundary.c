/* The checks that boundary conditions leave a problem with exactly one solution. */
#include <math.h>

#include "solver/job/algorithms.h"
#include "solver/job/job.h"
#include "solver/mesh/curve_fit.h"
#include "solver/mesh/periodic.h"
#include "solver/problems/balance.h"
#include "solver/problems/catalogue.h"

/* A reaction that is less, in units of the viscosity and the domain's size, stops no motion. */
static const double least_drag = 1e-4;

/* On the coarsest level there are then more pressures than the velocities can determine. */
static void check_first_level(const struct job *job, const struct mesh *mesh,
                              struct job_faults *faults)
{
    const int lowest = problem_lowest_level(job, mesh);
    /* Levels that do not exist at all are another check's to report. */
    if (job->first_level >= lowest ||
        job->first_level < (job->element == SADDLE_P1_Q0 ? 1 : mesh->base_level))
        return;
    const char *reason = "On this level walls and given velocities hold every node of the open "
                         "boundary, so nothing can flow through it";
    if (problem_has(&job->problem, TAKES_MODULI))
        reason = "On this level given displacements hold every node of the free boundary";
    if (mesh->periodic && mesh->periodic->has_loops && lowest == mesh->base_level + 1)
        reason = "On this level a single cell reaches from one periodic side to the other";
    else if (job->element == SADDLE_P2_P1)
        reason = mesh->dimension == 2
                     ? "Taylor-Hood is unstable on fewer than three triangles, where it does not "
                       "determine the pressure"
                     : "Taylor-Hood (p2-p1) is unstable on this level: too few edges of its "
                       "tetrahedra lie inside the domain to determine the pressure";
    job_fault(faults, "/levels/first", "%s. Start at level %d.", reason, lowest);
}

/* Why the conditions leave the velocity undetermined, or NULL. */
static const char *find_freedom(const struct job *job, const struct mesh *mesh,
                                const struct boundary *boundary)
{
    const bool solid = problem_has(&job->problem, TAKES_MODULI);
    if (!problem_has(&job->problem, TAKES_VELOCITY) || job->material.reaction > 0 ||
        motions_find(mesh, boundary, material_is_symmetric(job)).count == 0)
        return NULL;
    if (job->adrift)
        return algorithm_has(job, METHOD_INEXACT)
                   ? "Nothing keeps this periodic solution from moving as a whole, which the "
                     "inexact methods cannot solve. Take cmucg or direct."
                   : NULL;
    if (material_may_turn(job))
        return algorithm_has(job, METHOD_INEXACT)
                   ? "These conditions leave a rotation free, which the inexact methods cannot "
                     "solve. Take cmucg or direct."
                   : NULL;
    if (solid && job_has_exact_solution(&job->problem))
        return "The body is free to move, so its displacement cannot be compared with the exact "
               "one. Leave a part unlisted, where the displacement is then given.";
    if (solid)
        return algorithm_has(job, METHOD_INEXACT)
                   ? "The body is free to move, which the inexact methods cannot solve. Hold it "
                     "with a displacement, or take cmucg or direct."
                   : NULL;
    if (boundary_splits_components(&job->problem))
        return "These conditions let the fluid move as a whole, so its velocity is not determined. "
               "Give the whole velocity on some part, or leave a part unlisted as a wall.";
    return "With a traction on the whole boundary, the velocity is known only up to a constant. "
           "Give a velocity on some part, or leave a part unlisted as a wall.";
}

/* The matrix would be nearly singular, and the rotation left to the errors of the mesh. */
static bool is_barely_held(const struct job *job, const struct mesh *mesh,
                           const struct boundary *boundary, struct job_faults *faults)
{
    const bool turns = material_is_symmetric(job);
    if (!mesh->periodic && !(boundary->oblique && turns))
        return false;
    double centre[3];
    const double drag =
        job->material.reaction * pow(motions_extent(mesh, centre), 2) / job->material.viscosity;
    if (drag > 0 && drag < least_drag &&
        (mesh->periodic ? motions_find(mesh, boundary, turns).count > 0
                        : motions_only_turn(mesh, boundary))) {
        job_fault(faults, "/problem/reaction",
                  "Only the reaction keeps the fluid from %s, and it is too small for that: "
                  "%.3g of the viscosity over the domain's squared size. Set it to 0.",
                  mesh->periodic ? "drifting" : "turning", drag);
        return true;
    }
    const int facet = turns && drag < 1 ? motions_barely_held_by(mesh, boundary) : -1;
    if (facet >= 0)
        job_fault(faults, "/problem/boundary",
                  "The wall with slip is nearly round, and only the mesh's departure from that "
                  "shape keeps the body from turning. %s",
                  curve_advice(mesh, facet).cure);
    return facet >= 0;
}

static void check_conditions(const struct job *job, const struct mesh *mesh,
                             struct job_faults *faults)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct boundary boundary;
    const char *freedom;
    if (boundary_create(&arena, &job->problem, mesh, &boundary) != SADDLE_OK) {
        job_fault(faults, "/problem/boundary", "%s", error.message);
    } else if ((freedom = find_freedom(job, mesh, &boundary))) {
        job_fault(faults, "/problem/boundary", "%s", freedom);
    } else if (!is_barely_held(job, mesh, &boundary, faults) && !faults->stand_ins &&
               mesh->cell_count <= JOB_QUICK_CELLS && !job_has_exact_solution(&job->problem) &&
               balance_check(job, mesh, &error) != SADDLE_OK) {
        job_fault(faults, job->problem.boundary_count > 0 ? "/problem/boundary" : "/problem", "%s",
                  error.message);
    }
    arena_release(&arena);
}

void job_check_boundary(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    if (!faults->quick)
        check_conditions(job, mesh, faults);
    check_first_level(job, mesh, faults);
}
