/* What a valid spec would run: its size, and its coarse mesh for drawing. */
#include "schema/spec.h"

#include "schema/columns.h"
#include "solver/outputs/error_bar.h"

#include <math.h>

enum { MOST_CELLS_DRAWN = 20000 };

static cJSON *boundary_picture(const struct mesh *mesh, const struct mesh_boundary *boundary)
{
    cJSON *picture = cJSON_CreateObject();
    json_set(picture, "name", json_string_or_null(boundary->name));
    json_set(picture, "tag",
             boundary->tag ? cJSON_CreateNumber(boundary->tag) : cJSON_CreateNull());
    cJSON *facets = cJSON_AddArrayToObject(picture, "facets");
    for (int i = 0; i < boundary->facet_count; i++) {
        const struct mesh_facet facet = mesh->facets[boundary->facets[i]];
        int vertices[3];
        for (int v = 0; v < mesh->dimension; v++)
            vertices[v] = mesh->cells[facet.cell][(facet.opposite + 1 + v) % (mesh->dimension + 1)];
        cJSON_AddItemToArray(facets, cJSON_CreateIntArray(vertices, mesh->dimension));
    }
    for (int i = 0; i < boundary->inner_count; i++)
        cJSON_AddItemToArray(facets, cJSON_CreateIntArray(mesh->parts[boundary->inner[i]].vertices,
                                                          mesh->dimension));
    return picture;
}

cJSON *spec_mesh_picture(const struct mesh *mesh)
{
    if (mesh->cell_count > MOST_CELLS_DRAWN)
        return NULL;
    cJSON *picture = cJSON_CreateObject();
    cJSON_AddNumberToObject(picture, "dimension", mesh->dimension);
    cJSON *vertices = cJSON_AddArrayToObject(picture, "vertices");
    for (int v = 0; v < mesh->vertex_count; v++)
        cJSON_AddItemToArray(vertices, cJSON_CreateDoubleArray(mesh->vertices[v], mesh->dimension));
    cJSON *cells = cJSON_AddArrayToObject(picture, "cells");
    for (int c = 0; c < mesh->cell_count; c++)
        cJSON_AddItemToArray(cells, cJSON_CreateIntArray(mesh->cells[c], mesh->dimension + 1));
    cJSON *boundaries = cJSON_AddArrayToObject(picture, "boundaries");
    /* With those inside the domain, so that a form can offer them for a condition. */
    for (int b = 0; b < mesh->boundary_count + mesh->inner_boundary_count; b++)
        cJSON_AddItemToArray(boundaries, boundary_picture(mesh, &mesh->boundaries[b]));
    return picture;
}

static struct quantities quantities_of(struct arena *arena, const struct spec *spec)
{
    struct quantities quantities;
    if (quantities_list(arena, &spec->job, spec->mesh, &quantities) != SADDLE_OK)
        abort_out_of_memory();
    return quantities;
}

cJSON *spec_blank_row(const struct spec *spec)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    const struct quantities quantities = quantities_of(&arena, spec);
    struct more_columns more = {spec->job.l2_error, .quantities = &quantities};
    if (ALLOCATE(&arena, more.bars, quantities.count) != SADDLE_OK)
        abort_out_of_memory();
    cJSON *row = columns_of_row(&(struct saddle_row){0}, &more);
    arena_release(&arena);
    return row;
}

static void add_quantity_names(cJSON *summary, const struct spec *spec)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    const struct quantities quantities = quantities_of(&arena, spec);
    cJSON *names = quantities.count ? cJSON_AddArrayToObject(summary, "quantities") : NULL;
    for (int q = 0; q < quantities.count; q++)
        cJSON_AddItemToArray(names, cJSON_CreateString(quantities.list[q].name));
    arena_release(&arena);
}

cJSON *spec_summary(const struct spec *spec)
{
    cJSON *summary = cJSON_CreateObject();
    json_set(summary, "spec", cJSON_Duplicate(spec->filled, true));
    cJSON_AddNumberToObject(summary, "unknowns", (double)spec->unknowns);
    cJSON_AddNumberToObject(summary, "memory_mb", spec->memory_mb);
    if (spec->job.matrices)
        cJSON_AddNumberToObject(summary, "matrices_mb", ceil(spec->matrices_mb));
    add_quantity_names(summary, spec);
    json_set(summary, "warnings", cJSON_Duplicate(spec->warnings, true));
    cJSON *picture = spec_mesh_picture(spec->mesh);
    if (picture)
        json_set(summary, "mesh", picture);
    return summary;
}
