/* Gives a job the default of each field that it leaves to the library, as the field's row says. */
#include "solver/job/combinations.h"
#include "solver/job/default_data.h"
#include "solver/job/estimate.h"
#include "solver/job/fields/field.h"
#include "solver/problems/drift.h"

static void leave_unset(const struct field *field, const char *group, void *job)
{
    (void)group;
    if (field->kind == KIND_NUMBER && !field->zero_is_off)
        field_set_number(field, job, SADDLE_AUTO);
}

struct job job_default(void)
{
    struct job job = {0};
    fields_visit(spec_fields, leave_unset, &job);
    return job;
}

static bool wants_default(const struct field *field, const struct job *job)
{
    if (field->kind == KIND_CHOICE)
        return field_number(field, job) == 0;
    return field->kind == KIND_NUMBER && !field->may_be_auto && !field->zero_is_off &&
           field_number(field, job) == SADDLE_AUTO;
}

struct completion {
    struct job *job;
    const struct mesh *mesh;
    bool last; /* the turn of the fields whose default is last */
};

static void complete_field(const struct field *field, const char *group, void *user)
{
    (void)group;
    const struct completion *completion = user;
    struct job *job = completion->job;
    if (field->default_is_last != completion->last)
        return;
    if (field->default_formula && !FIELD_VALUE(const char *, field, job))
        FIELD_VALUE(const char *, field, job) = field->default_formula;
    else if (wants_default(field, job))
        field_set_number(field, job,
                         field->default_rule ? field->default_rule(job, completion->mesh)
                                             : field->default_value);
}

void job_complete_domain(struct saddle_domain *domain)
{
    struct job job = {.domain = *domain};
    fields_visit(domain_fields, complete_field, &(struct completion){.job = &job});
    *domain = job.domain;
}

void job_complete(struct job *job, const struct mesh *mesh)
{
    job_complete_domain(&job->domain);
    job->stretch = mesh && mesh->dimension == 2 && job->domain.type == SADDLE_MESH
                       ? mesh->greatest_stretch
                       : 0;
    job->material = material_survey(job, mesh);
    job->algorithm_is_default |= !job->algorithm.type;
    fields_visit(spec_fields, complete_field, &(struct completion){job, mesh, .last = false});
    default_data_fill(job, job_dimension(job, mesh));
    job->adrift = drift_is_possible(job, mesh);
    if (mesh && combination_is_valid(job, mesh))
        fields_visit(spec_fields, complete_field, &(struct completion){job, mesh, .last = true});
}

int job_dimension(const struct job *job, const struct mesh *mesh)
{
    return combination_of(job, mesh).dimension == 3 ? 3 : 2;
}

int job_last_level_within(const struct job *job, const struct mesh *mesh, double unknowns)
{
    int level = mesh->base_level;
    for (; level <= JOB_MAX_LEVEL; level++) {
        const struct job_size size = job_estimate(job, mesh, level);
        if (size.memory_mb > job->memory_limit_mb || (double)size.unknowns > unknowns)
            break;
    }
    return level - 1;
}
