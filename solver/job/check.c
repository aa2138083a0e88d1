/* The checks of a completed job, but for its problem's data and its combination. */
#include "solver/job/combinations.h"
#include "solver/job/estimate.h"
#include "solver/job/fields/field.h"
#include "solver/mesh/snap.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct number_check {
    const struct job *job;
    struct job_faults *faults;
};

/* Whether the value stands for "auto", for "off", or for a default that could not be found. */
static bool is_no_quantity(const struct field *field, double value)
{
    if (field->zero_is_off)
        return value == 0;
    return value == SADDLE_AUTO || (field->null_is_off && value == INFINITY);
}

static void check_number(const struct field *field, const char *group, void *user)
{
    const struct number_check *check = user;
    if (field->kind != KIND_NUMBER)
        return;
    const double value = field_number(field, check->job);
    if (is_no_quantity(field, value) || range_holds(field->range, value))
        return;
    /* Only callers in C come this far, and their target is a plain number. */
    char pointer[64] = "/target_error";
    if (field->offset != offsetof(struct job, target_error))
        snprintf(pointer, sizeof pointer, "%s%s/%s", group ? "/" : "", group ? group : "",
                 field->key);
    job_fault(check->faults, pointer, "This must be %s, not %g.", range_text(field->range).text,
              value);
}

void job_check_names(const char *const *names, int count, const struct mesh *mesh,
                     const char *pointer, struct job_faults *faults)
{
    for (int i = 0; mesh && i < count; i++) {
        const struct mesh_boundary *boundary;
        struct saddle_error error;
        if (mesh_find_boundary(mesh, names[i], &boundary, &error) == SADDLE_OK)
            continue;
        char item[96];
        snprintf(item, sizeof item, "%s/%d", pointer, i);
        job_fault(faults, item, "%s", error.message);
    }
}

static void check_domain(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    if (!mesh)
        return;
    if (mesh->dimension == 3 && job->domain.grading != 1)
        job_fault(faults, "/domain/grading", "Grading is for 2D meshes. Leave it out.");
    job_check_curves(job, mesh, faults);
}

static bool mesh_holds(const struct mesh *mesh, const double *point)
{
    double nearest[3];
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (snap_to_cell(mesh, cell, point, nearest))
            return true;
    return false;
}

/* Curves change the domain, and a long search would stall the caller: the solver judges those. */
static void check_probes(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    const double most_tests = 1e7;
    if (faults->quick || job->curve_count > 0 || mesh->bending ||
        (double)job->output.probe_count * mesh->cell_count > most_tests)
        return;
    for (int i = 0; i < job->output.probe_count; i++) {
        const double *at = job->output.probes[i];
        if (mesh_holds(mesh, at))
            continue;
        char pointer[64];
        snprintf(pointer, sizeof pointer, "/output/probes/%d", i);
        job_fault(faults, pointer,
                  "This point is outside the domain. Move it inside, or onto the boundary.");
    }
}

static void check_output(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    const struct saddle_output *output = &job->output;
    if (output->iteration_errors && !job_has_exact_solution(&job->problem))
        job_fault(faults, "/output/iteration_errors",
                  "True errors need an exact solution. Give problem.exact, or leave this out.");
    if (job->l2_error && !job_has_exact_solution(&job->problem))
        job_fault(faults, "/output/l2_error",
                  "A true error needs an exact solution. Give problem.exact, or leave this out.");
    if (!mesh)
        return;
    if (output->stream_function && mesh->dimension == 3)
        job_fault(faults, "/output/stream_function",
                  "Only a 2D flow has a stream function. Leave this out.");
    job_check_quantities(job, mesh, faults);
    check_probes(job, mesh, faults);
}

static void check_memory(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    const int fitting = job_last_level_within(job, mesh, INFINITY);
    if (job->last_level <= fitting)
        return;
    const struct job_size size = job_estimate(job, mesh, fitting + 1);
    if (fitting < mesh->base_level)
        job_fault(faults, "/limits/memory_mb",
                  "Even the coarsest level needs about %.0f MB of memory, and the limit is %g MB. "
                  "Raise the limit, or take a coarser mesh.",
                  ceil(size.memory_mb), job->memory_limit_mb);
    else
        job_fault(faults, "/levels/last",
                  "Level %d does not fit the memory limit of %g MB: level %d has %lld unknowns and "
                  "needs about %.0f MB. The last level that fits is %d.",
                  job->last_level, job->memory_limit_mb, fitting + 1, (long long)size.unknowns,
                  ceil(size.memory_mb), fitting);
}

/* With a target, only the solve finds out which level is the last. */
static void check_matrices(const struct job *job, const struct mesh *mesh,
                           struct job_faults *faults)
{
    struct saddle_error error;
    const int level = job->target_error > 0 ? job->first_level : job->last_level;
    if (job->matrices && level >= mesh->base_level &&
        job_check_matrices(job, mesh, level, &error) != SADDLE_OK)
        job_fault(faults, "/output/matrices", "%s", error.message);
}

/* A job whose method is refused is sized with the usual one, so that it hears of both faults. */
static void check_size(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    struct job sized = *job;
    if (!combination_is_valid(job, mesh)) {
        sized.algorithm = job_default().algorithm;
        sized.element = 0;
        job_complete(&sized, mesh);
    }
    if (!combination_is_valid(&sized, mesh))
        return;
    check_memory(&sized, mesh, faults);
    check_matrices(&sized, mesh, faults);
}

static void check_levels(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    const int first = job->first_level, last = job->last_level;
    const bool last_is_lower = last != SADDLE_AUTO && (first == SADDLE_AUTO || last < first);
    const int lowest = last_is_lower ? last : first;
    const char *pointer = last_is_lower ? "/levels/last" : "/levels/first";
    if (mesh && lowest == 0 && mesh->base_level > 0)
        job_fault(faults, pointer,
                  "The pattern union-jack starts at level 1. Take 1 or more, or the "
                  "pattern diagonal.");
    else if (lowest == 0 && job->element == SADDLE_P1_Q0)
        job_fault(faults, pointer,
                  "p1-q0 filters blocks of four squares, so it starts at level 1.");
    else if (last_is_lower && first != SADDLE_AUTO)
        job_fault(faults, "/levels/last", "The last level, %d, is below the first, %d. Swap them.",
                  last, first);
}

void job_check(const struct job *job, const struct mesh *mesh, struct job_faults *faults)
{
    const int before = faults->count;
    fields_visit(spec_fields, check_number, &(struct number_check){job, faults});
    const bool numbers_hold = faults->count == before;
    combination_check(job, mesh, faults);
    if (mesh && numbers_hold)
        check_size(job, mesh, faults);
    check_levels(job, mesh, faults);
    const int before_data = faults->count;
    check_domain(job, mesh, faults);
    job_check_problem(job, mesh, faults);
    job_check_periodic(job, mesh, faults->count == before_data, faults);
    if (mesh && faults->count == before_data && combination_is_valid(job, mesh))
        job_check_boundary(job, mesh, faults);
    check_output(job, mesh, faults);
}
