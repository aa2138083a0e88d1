#include "solver/mesh/mesh_stages.h"

#include <stdio.h>
#include <string.h>

static enum saddle_status run_stages(struct mesh_draft *draft)
{
    TRY(mesh_copy_input(draft));
    TRY(mesh_shape_cells(draft));
    TRY(mesh_number_parts(draft));
    TRY(mesh_check_folds(draft));
    TRY(mesh_copy_boundaries(draft));
    TRY(mesh_check_contacts(draft));
    TRY(mesh_check_connected(draft));
    TRY(mesh_measure_angles(draft));
    mesh_turn_corners_last(draft->mesh);
    return SADDLE_OK;
}

enum saddle_status mesh_create(struct arena *arena, const struct saddle_mesh *input,
                               struct mesh **mesh)
{
    struct mesh_draft draft = {.input = input, .arena = arena, .scratch = arena_sibling(arena)};
    TRY(ALLOCATE(arena, draft.mesh, 1));
    const enum saddle_status status = run_stages(&draft);
    arena_release(&draft.scratch);
    *mesh = status == SADDLE_OK ? draft.mesh : NULL;
    return status;
}

enum saddle_status mesh_add_warning(struct mesh *mesh, const char *warning)
{
    if (!warning)
        return SADDLE_OUT_OF_MEMORY;
    if (mesh->warning_count < MESH_MAX_WARNINGS)
        mesh->warnings[mesh->warning_count++] = warning;
    return SADDLE_OK;
}

void mesh_drop_inner_warning(struct mesh *mesh)
{
    const int count = mesh->warning_count;
    mesh->warning_count = 0;
    for (int w = 0; w < count; w++)
        if (mesh->warnings[w] != mesh->inner_warning)
            mesh->warnings[mesh->warning_count++] = mesh->warnings[w];
}

void mesh_inherit_notes(struct mesh *mesh, const struct mesh *source)
{
    memcpy((void *)mesh->warnings, (const void *)source->warnings, sizeof mesh->warnings);
    mesh->warning_count = source->warning_count;
    mesh->inner_warning = source->inner_warning;
    mesh->no_boundaries = source->no_boundaries;
}

struct mesh_place mesh_place(const struct mesh *mesh, const int *vertices, int count)
{
    double mean[3] = {0};
    for (int v = 0; v < count; v++)
        for (int axis = 0; axis < 3; axis++)
            mean[axis] += mesh->vertices[vertices[v]][axis] / count;
    return mesh_point_text(mesh, mean);
}

struct mesh_place mesh_point_text(const struct mesh *mesh, const double point[3])
{
    struct mesh_place place;
    if (mesh->dimension == 2)
        snprintf(place.chars, sizeof place.chars, "(%.8g, %.8g)", point[0], point[1]);
    else
        snprintf(place.chars, sizeof place.chars, "(%.8g, %.8g, %.8g)", point[0], point[1],
                 point[2]);
    return place;
}
