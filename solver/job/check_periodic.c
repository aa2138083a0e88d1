/* The checks of `domain.periodic`, and of what a job asks of the periodic sides. */
#include <stdio.h>

#include "solver/job/job.h"
#include "solver/mesh/periodic.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/periodic_data.h"

/* job_shape_mesh() has passed over the fault. */
static void report_pairs(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    int pair = 0;
    if (mesh_pair(&arena, job->periodic, job->periodic_count, &mesh, &pair) != SADDLE_OK) {
        char pointer[64];
        snprintf(pointer, sizeof pointer, "/domain/periodic/%d", pair);
        job_fault(faults, pointer, "%s", error.message);
    }
    arena_release(&arena);
}

static void check_conditions(const struct saddle_problem *given, const struct mesh *mesh,
                             struct job_faults *faults)
{
    for (int c = 0; c < given->boundary_count; c++)
        for (int name = 0; name < given->boundary[c].on_count; name++) {
            const struct mesh_boundary *named = NULL;
            mesh_find_boundary(mesh, given->boundary[c].on[name], &named,
                               &(struct saddle_error){0});
            if (!named || named->paired_count == 0)
                continue;
            char pointer[64];
            snprintf(pointer, sizeof pointer, "/problem/boundary/%d/on/%d", c, name);
            job_fault(faults, pointer,
                      "\"%s\" is %speriodic, so no condition can hold there. Take it out of this "
                      "list or of domain.periodic. To drive a flow along the period, give %s.",
                      mesh_boundary_label(named).chars, named->facet_count > 0 ? "partly " : "",
                      problem_has(given, TAKES_VELOCITY) ? "the force f" : "gravity");
        }
}

void job_check_periodic(const struct job *job, const struct mesh *mesh, bool sound_data,
                        struct job_faults *faults)
{
    if (job->periodic_count == 0)
        return;
    if (!problem_has(&job->problem, TAKES_CONDITIONS)) {
        job_fault(faults, "/domain/periodic",
                  "div-curl is not offered on a periodic domain, where a curl and a divergence "
                  "leave a field along the period open. Leave this out.");
        return;
    }
    if (mesh && !mesh->periodic)
        report_pairs(job, mesh, faults);
    if (!mesh || !mesh_is_joined(mesh))
        return;
    check_conditions(&job->problem, mesh, faults);
    struct saddle_error error;
    if (sound_data && !faults->stand_ins && job->problem.exact_p &&
        periodic_check_exact(job, mesh, &error) != SADDLE_OK)
        job_fault(faults, "/problem/exact", "%s", error.message);
}
