#include "solver/outputs/quantities.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "solver/outputs/surface.h"
#include "solver/problems/catalogue.h"

enum { MOST_OF_A_BOUNDARY = 7, MOST_OF_A_PROBE = 4 };

struct listing {
    struct arena *arena;
    struct quantities *quantities;
    const char *owner; /* of those being added */
    int index;
};

static enum saddle_status add(const struct listing *listing, enum quantity_kind kind,
                              const char *word, int axis)
{
    const char suffix[] = {'_', (char)('x' + axis), '\0'};
    const char *name =
        text_format(listing->arena, "%s.%s%s", listing->owner, word, axis < 0 ? "" : suffix);
    struct quantities *quantities = listing->quantities;
    quantities->list[quantities->count++] = (struct quantity){name, kind, listing->index, axis};
    return name ? SADDLE_OK : SADDLE_OUT_OF_MEMORY;
}

static bool is_repeated(const struct saddle_output *output, int b)
{
    for (int earlier = 0; earlier < b; earlier++)
        if (strcmp(output->boundaries[earlier], output->boundaries[b]) == 0)
            return true;
    return false;
}

static enum saddle_status add_boundary(const struct listing *listing, const struct job *job,
                                       const struct mesh *mesh)
{
    const struct mesh_boundary *named = NULL;
    mesh_find_any_boundary(mesh, listing->owner, &named, &(struct saddle_error){0});
    if (problem_has(&job->problem, SYSTEM_VISCOUS) && !(named && surface_is_section(named))) {
        for (int axis = 0; axis < mesh->dimension; axis++)
            TRY(add(listing, QUANTITY_FORCE, "force", axis));
        for (int axis = mesh->dimension == 2 ? 2 : 0; axis < 3; axis++)
            TRY(add(listing, QUANTITY_TORQUE, "torque", axis));
    }
    return add(listing, QUANTITY_FLUX, "flux", -1);
}

static enum saddle_status add_probe(const struct listing *listing, const struct job *job,
                                    int dimension)
{
    for (int axis = 0; axis < dimension; axis++)
        TRY(add(listing, QUANTITY_FLOW, "u", axis));
    if (problem_has(&job->problem, TAKES_PRESSURE))
        TRY(add(listing, QUANTITY_PRESSURE, "p", -1));
    return job->output.stream_function && dimension == 2 ? add(listing, QUANTITY_PSI, "psi", -1)
                                                         : SADDLE_OK;
}

bool quantities_are_wanted(const struct job *job)
{
    const struct saddle_output *output = &job->output;
    return output->stream_function || output->probe_count > 0 || output->boundary_count > 0 ||
           job->integral_count > 0;
}

enum saddle_status quantities_list(struct arena *arena, const struct job *job,
                                   const struct mesh *mesh, struct quantities *quantities)
{
    const struct saddle_output *output = &job->output;
    quantities->count = 0;
    TRY(ALLOCATE(arena, quantities->list,
                 MOST_OF_A_BOUNDARY * output->boundary_count +
                     MOST_OF_A_PROBE * output->probe_count + 2 + job->integral_count));
    for (int b = 0; b < output->boundary_count; b++)
        if (!is_repeated(output, b))
            TRY(add_boundary(&(struct listing){arena, quantities, output->boundaries[b], b}, job,
                             mesh));
    for (int p = 0; p < output->probe_count; p++) {
        char owner[32];
        snprintf(owner, sizeof owner, "probe%d", p + 1);
        TRY(add_probe(&(struct listing){arena, quantities, owner, p}, job, mesh->dimension));
    }
    struct quantity *list = quantities->list;
    if (output->stream_function) {
        list[quantities->count++] = (struct quantity){"psi_min", .kind = QUANTITY_PSI_MIN};
        list[quantities->count++] = (struct quantity){"psi_max", .kind = QUANTITY_PSI_MAX};
    }
    for (int i = 0; i < job->integral_count; i++)
        list[quantities->count++] =
            (struct quantity){job->integrals[i].name, QUANTITY_INTEGRAL, .index = i};
    return SADDLE_OK;
}

int quantities_find(const struct quantities *quantities, const char *name)
{
    int found = -1;
    for (int q = 0; q < quantities->count; q++) {
        if (strcmp(quantities->list[q].name, name) == 0)
            return q;
        if (found < 0 && strcasecmp(quantities->list[q].name, name) == 0)
            found = q;
    }
    return found;
}
