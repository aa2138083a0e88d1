#include "solver/job/job.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "solver/job/combinations.h"
#include "solver/job/fields/field.h"
#include "solver/mesh/bending.h"
#include "solver/outputs/surface.h"
#include "solver/problems/stokes/stability.h"

void job_fault(struct job_faults *faults, const char *pointer, const char *format, ...)
{
    faults->count++;
    if (!faults->report)
        return;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    faults->report(faults->user, pointer, message);
}

struct job_pointer job_pointer_to(const char *group, const char *member, const char *key,
                                  const char *rest)
{
    struct job_pointer pointer;
    char *end =
        pointer.text + snprintf(pointer.text, sizeof pointer.text, "%.40s%.20s/", group, member);
    for (int i = 0; i < MESH_MAX_NAME && key[i]; i++)
        if (key[i] == '~' || key[i] == '/')
            end = stpcpy(end, key[i] == '~' ? "~0" : "~1");
        else
            *end++ = key[i];
    snprintf(end, sizeof pointer.text - (size_t)(end - pointer.text), "%s", rest);
    return pointer;
}

struct choice_check {
    const struct job *job;
    struct saddle_error *error;
    enum saddle_status status;
};

static void check_choice(const struct field *field, const char *group, void *user)
{
    struct choice_check *check = user;
    if (field->kind != KIND_CHOICE || check->status != SADDLE_OK)
        return;
    const int value = FIELD_VALUE(const int, field, check->job);
    if (value != 0 && !choice_at(field->choices, value))
        check->status =
            FAIL(check->error, SADDLE_INVALID_INPUT, "%s%s%s is %d, which is none of %s.",
                 group ? group : "", group ? "." : "", field->key, value,
                 choice_list(field->choices, ALL_CHOICES).text);
}

/* A caller in C can put any number into an enum, and the other checks use them as indices. */
static enum saddle_status check_choices(const struct job *job, struct saddle_error *error)
{
    struct choice_check check = {job, error, SADDLE_OK};
    fields_visit(spec_fields, check_choice, &check);
    return check.status;
}

struct first_fault {
    struct saddle_error *error;
    bool recorded;
};

static void record_first(void *user, const char *pointer, const char *message)
{
    struct first_fault *first = user;
    if (!first->recorded)
        status_record(first->error, SADDLE_INVALID_INPUT, "%s: %s", pointer, message);
    first->recorded = true;
}

static bool is_named(const struct mesh *mesh, const struct mesh_boundary *section,
                     const char *const *names, int count)
{
    const struct mesh_boundary *named = NULL;
    for (int i = 0; i < count && named != section; i++)
        mesh_find_any_boundary(mesh, names[i], &named, &(struct saddle_error){0});
    return named == section;
}

/* Whether every name that has facets inside the domain is a section of some output, or a curve. */
static bool outputs_use_inner_facets(const struct job *job, const struct mesh *mesh)
{
    for (int b = 0; b < mesh->boundary_count + mesh->inner_boundary_count; b++) {
        const struct mesh_boundary *named = &mesh->boundaries[b];
        if (named->inner_count == 0)
            continue;
        bool used = is_named(mesh, named, job->output.boundaries, job->output.boundary_count);
        for (int i = 0; i < job->integral_count && !used; i++)
            used = is_named(mesh, named, job->integrals[i].on, job->integrals[i].on_count);
        for (int c = 0; c < job->curve_count && !used; c++)
            used = is_named(mesh, named, &job->curves[c].on, 1);
        if (!used || !surface_is_section(named))
            return false;
    }
    return true;
}

static enum saddle_status drop_inner_warning(struct arena *arena, const struct mesh **mesh)
{
    struct mesh *copy;
    TRY(ALLOCATE(arena, copy, 1));
    *copy = **mesh;
    mesh_drop_inner_warning(copy);
    *mesh = copy;
    return SADDLE_OK;
}

/* Sides that do not match stay apart, and job_check() reports them. */
static enum saddle_status pair_sides(struct arena *arena, const struct job *job,
                                     const struct mesh **mesh)
{
    if (job->periodic_count == 0)
        return SADDLE_OK;
    const enum saddle_status status =
        mesh_pair(arena, job->periodic, job->periodic_count, mesh, &(int){0});
    if (status != SADDLE_INVALID_INPUT)
        return status;
    *arena->error = (struct saddle_error){0};
    return SADDLE_OK;
}

static enum saddle_status cut_mesh(struct arena *arena, const struct job *job,
                                   const struct mesh **mesh)
{
    /* Here the boundaries that are wholly inside can be found too. */
    struct mesh listing = **mesh;
    listing.boundary_count += listing.inner_boundary_count;
    bool chosen[MESH_MAX_BOUNDARIES] = {0}, any = false;
    for (int c = 0; listing.inner_warning && c < job->problem.boundary_count; c++)
        for (int name = 0; name < job->problem.boundary[c].on_count; name++) {
            const struct mesh_boundary *named = NULL;
            struct saddle_error unknown; /* job_check() reports it */
            mesh_find_boundary(&listing, job->problem.boundary[c].on[name], &named, &unknown);
            if (named && named->inner_count > 0)
                any = chosen[named - listing.boundaries] = true;
        }
    struct mesh *cut = NULL;
    if (any) {
        TRY(mesh_cut(arena, *mesh, chosen, &cut));
        *mesh = cut;
    }
    TRY(pair_sides(arena, job, mesh));
    return (*mesh)->inner_warning && outputs_use_inner_facets(job, *mesh)
               ? drop_inner_warning(arena, mesh)
               : SADDLE_OK;
}

static bool has_patches(const struct job *job)
{
    return job->patches && job->patches->count > 0;
}

/* A file whose own shape is tangled can still be solved by its corners. */
static enum saddle_status bend_mesh(struct arena *arena, const struct job *job,
                                    const struct mesh **mesh)
{
    const enum saddle_status status = mesh_bend(arena, job, job->patches, mesh);
    if (status != SADDLE_INVALID_INPUT || !has_patches(job))
        return status;
    const struct saddle_error cause = *arena->error;
    struct mesh *copy;
    *arena->error = (struct saddle_error){0};
    TRY(mesh_bend(arena, job, NULL, mesh));
    TRY(ALLOCATE(arena, copy, 1));
    *copy = **mesh;
    *mesh = copy;
    return mesh_add_warning(
        copy, text_format(arena, "The file's curved sides were made straight. %s", cause.message));
}

/* `mesh` is `whole` after its cuts. */
static enum saddle_status unlock_corners(struct arena *arena, const struct job *job,
                                         const struct mesh *whole, const struct mesh **mesh)
{
    if (whole->dimension == 2 || combination_usual(job, whole).element != SADDLE_P2_P1)
        return SADDLE_OK;
    bool *locked;
    int count;
    struct mesh *split;
    TRY(stability_locked_cells(arena, &job->problem, *mesh, &locked, &count));
    if (count == 0)
        return SADDLE_OK;
    TRY(mesh_split_at_centroids(arena, whole, locked, count, &split));
    TRY(mesh_add_warning(
        split, text_format(arena,
                           "Taylor-Hood cannot determine the pressure in a tetrahedron with the "
                           "%s given on three faces. Such cells were split in four: %d of %d.",
                           problem_u_name(&job->problem), count, whole->cell_count)));
    *mesh = split;
    return cut_mesh(arena, job, mesh);
}

enum saddle_status job_shape_mesh(struct arena *arena, const struct job *job,
                                  const struct mesh **mesh)
{
    const struct mesh *whole = *mesh, *split = whole;
    TRY(cut_mesh(arena, job, mesh));
    if (job->periodic_count > 0 && !(*mesh)->periodic)
        return SADDLE_OK;
    struct job_faults faults = {0};
    job_check_curves(job, *mesh, &faults);
    const bool curved = faults.count == 0 && (job->curve_count > 0 || has_patches(job));
    if (curved)
        TRY(mesh_split_slivers(arena, job, &split));
    if (split != whole) {
        *mesh = split;
        TRY(cut_mesh(arena, job, mesh));
    }
    TRY(unlock_corners(arena, job, split, mesh));
    if (curved)
        TRY(bend_mesh(arena, job, mesh));
    return (*mesh)->periodic ? mesh_join(arena, mesh) : SADDLE_OK;
}

/* The released structure knows circles alone. */
static enum saddle_status adopt_circles(struct arena *arena, struct job *job)
{
    struct curve_entry *entries;
    if (job->domain.curve_count <= 0)
        return SADDLE_OK;
    TRY(ALLOCATE(arena, entries, job->domain.curve_count));
    for (int c = 0; c < job->domain.curve_count; c++) {
        const struct saddle_curve circle = job->domain.curves[c];
        entries[c] = (struct curve_entry){
            circle.on, {{circle.center[0], circle.center[1]}, 2}, .radius = circle.radius};
    }
    job->curves = entries;
    job->curve_count = job->domain.curve_count;
    return SADDLE_OK;
}

enum saddle_status job_prepare(struct arena *arena, struct job *job, const struct mesh **mesh)
{
    TRY(check_choices(job, arena->error));
    job_complete_domain(&job->domain);
    if (job->domain.type == SADDLE_MESH && !job->domain.mesh)
        return FAIL(arena->error, SADDLE_INVALID_INPUT, "The domain is a mesh: set domain.mesh.");
    *mesh = job->named_mesh;
    if (!*mesh) {
        struct mesh *whole;
        TRY(mesh_of_domain(arena, &job->domain, &whole));
        *mesh = whole;
    }
    TRY(adopt_circles(arena, job));
    TRY(job_shape_mesh(arena, job, mesh));
    job_complete(job, *mesh);
    struct first_fault first = {.error = arena->error};
    struct job_faults faults = {.report = record_first, .user = &first};
    job_check(job, *mesh, &faults);
    return faults.count ? SADDLE_INVALID_INPUT : SADDLE_OK;
}
