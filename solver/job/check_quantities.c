/* The checks of what a job's quantities name: surfaces, integrals, and the target. */
#include <stdio.h>
#include <string.h>

#include "solver/base/suggest.h"
#include "solver/job/job.h"
#include "solver/mesh/names.h"
#include "solver/outputs/integrals.h"
#include "solver/outputs/quantities.h"

static struct job_pointer pointer_to(const struct named_integral *integral, const char *member)
{
    return job_pointer_to("/output", "/integrals", integral->name, member);
}

static void check_surfaces(const char *const *names, int count, const struct mesh *mesh,
                           const char *pointer, struct job_faults *faults)
{
    for (int i = 0; i < count; i++) {
        const struct mesh_boundary *named;
        struct saddle_error error;
        char item[JOB_POINTER_SIZE + 16];
        snprintf(item, sizeof item, "%s/%d", pointer, i);
        if (mesh_find_any_boundary(mesh, names[i], &named, &error) != SADDLE_OK)
            job_fault(faults, item, "%s", error.message);
    }
}

static void check_places(const struct named_integral *integral, const struct mesh *mesh,
                         struct job_faults *faults)
{
    int regions = 0, surfaces = 0;
    for (int i = 0; i < integral->on_count; i++) {
        const struct mesh_boundary *boundary;
        const struct mesh_region *region;
        struct saddle_error error, other;
        char item[32];
        snprintf(item, sizeof item, "/on/%d", i);
        if (mesh_find_any_boundary(mesh, integral->on[i], &boundary, &error) == SADDLE_OK)
            surfaces++;
        else if (mesh_find_region(mesh, integral->on[i], &region, &other) == SADDLE_OK)
            regions++;
        else
            job_fault(faults, pointer_to(integral, item).text, "%s%s%s", error.message,
                      mesh->region_count ? " " : "", mesh->region_count ? other.message : "");
    }
    if (regions > 0 && surfaces > 0)
        job_fault(faults, pointer_to(integral, "/on").text,
                  "These are both boundaries and regions. Give each kind an integral of its own.");
}

/* Faulty parameters have been reported with the problem. */
static bool parameters_hold(struct arena *arena, const struct job *job, int dimension)
{
    const struct formula_program *program;
    return integrand_compile(arena, &job->problem, dimension, "0", &program) == SADDLE_OK;
}

static void check_integrals(struct arena *arena, const struct job *job, const struct mesh *mesh,
                            const struct quantities *quantities, struct job_faults *faults)
{
    const int first = quantities->count - job->integral_count;
    const bool parses = job->integral_count > 0 && parameters_hold(arena, job, mesh->dimension);
    for (int i = 0; i < job->integral_count; i++) {
        const struct named_integral *integral = &job->integrals[i];
        const struct formula_program *program;
        if (quantities_find(quantities, integral->name) != first + i)
            job_fault(faults, pointer_to(integral, "").text,
                      "Another output has a column of this name. Rename the integral.");
        if (parses && integral->of &&
            integrand_compile(arena, &job->problem, mesh->dimension, integral->of, &program) !=
                SADDLE_OK)
            job_fault(faults, pointer_to(integral, "/of").text, "%s", arena->error->message);
        check_places(integral, mesh, faults);
    }
}

static void refuse_target(struct arena *arena, const char *name,
                          const struct quantities *quantities, struct job_faults *faults)
{
    const char **names;
    char known[640], guess[128] = "";
    size_t end = 0;
    int listed = 0;
    for (; listed < quantities->count && end + sizeof(struct text_quote) + 2 < sizeof known;
         listed++) {
        const char *own = quantities->list[listed].name;
        end += (size_t)snprintf(known + end, sizeof known - end, "%s%s", listed ? ", " : "",
                                text_quote(own, strlen(own)).chars);
    }
    if (ALLOCATE(arena, names, quantities->count) == SADDLE_OK) {
        for (int q = 0; q < quantities->count; q++)
            names[q] = quantities->list[q].name;
        const char *closest = suggest_closest(name, names, quantities->count);
        if (closest)
            snprintf(guess, sizeof guess, " Did you mean \"%s\"?",
                     text_quote(closest, strlen(closest)).chars);
    }
    job_fault(faults, "/target_error/quantity",
              "The quantity \"%s\" is unknown.%s The outputs give these: %s%s",
              text_quote(name, strlen(name)).chars, guess, known,
              listed < quantities->count ? ", ..." : ".");
}

static void check_target(struct arena *arena, const struct job *job,
                         const struct quantities *quantities, struct job_faults *faults)
{
    if (job->target_error == 0)
        job_fault(faults, "/target_error/relative",
                  "Give the relative error that the quantity may have, such as 1e-4.");
    if (quantities->count == 0)
        job_fault(faults, "/target_error/quantity",
                  "The job has no quantities. Ask for this one in output.boundaries, probes, "
                  "integrals or stream_function.");
    else if (quantities_find(quantities, job->target_quantity) < 0)
        refuse_target(arena, job->target_quantity, quantities, faults);
}

void job_check_quantities(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct quantities quantities = {0};
    check_surfaces(job->output.boundaries, job->output.boundary_count, mesh, "/output/boundaries",
                   faults);
    if (job->integral_count == 0 && !job->target_quantity)
        return;
    if (quantities_list(&arena, job, mesh, &quantities) == SADDLE_OK) {
        check_integrals(&arena, job, mesh, &quantities, faults);
        if (job->target_quantity)
            check_target(&arena, job, &quantities, faults);
    } else {
        job_fault(faults, "/output", "%s", error.message);
    }
    arena_release(&arena);
}
