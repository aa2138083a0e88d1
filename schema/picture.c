/* The coarse mesh for drawing. It is not yet cut or split for the job, and its vertices have the
 * numbers by which `domain.boundaries` lists them. */
#include "schema/spec.h"

#include <stdlib.h>

enum { MOST_CELLS_DRAWN = 20000, MOST_VERTICES_DRAWN = 4 * MOST_CELLS_DRAWN };

struct drawing {
    const struct mesh *mesh;
    int *numbers; /* per vertex */
};

cJSON *spec_add_group(cJSON *list, const char *name, int tag)
{
    cJSON *group = cJSON_CreateObject();
    json_set(group, "name", json_string_or_null(name));
    json_set(group, "tag", tag ? cJSON_CreateNumber(tag) : cJSON_CreateNull());
    cJSON_AddItemToArray(list, group);
    return group;
}

static void add_simplex(const struct drawing *drawing, cJSON *list, const int *vertices, int size)
{
    int numbers[4];
    for (int v = 0; v < size; v++)
        numbers[v] = drawing->numbers[vertices[v]];
    cJSON_AddItemToArray(list, cJSON_CreateIntArray(numbers, size));
}

/* A vertex in no cell keeps its number, and is put on another, so that it widens no view. */
static void add_vertices(const struct drawing *drawing, cJSON *list)
{
    const struct mesh *mesh = drawing->mesh;
    for (int number = 0; number < mesh->input_vertex_count; number++) {
        const int vertex = mesh->vertex_of_input[number];
        if (vertex >= 0)
            drawing->numbers[vertex] = number;
        cJSON_AddItemToArray(list, cJSON_CreateDoubleArray(mesh->vertices[vertex < 0 ? 0 : vertex],
                                                           mesh->dimension));
    }
}

static void add_boundary(const struct drawing *drawing, cJSON *list,
                         const struct mesh_boundary *boundary)
{
    const struct mesh *mesh = drawing->mesh;
    cJSON *facets =
        cJSON_AddArrayToObject(spec_add_group(list, boundary->name, boundary->tag), "facets");
    for (int i = 0; i < boundary->facet_count + boundary->paired_count; i++) {
        const struct mesh_facet facet = mesh->facets[boundary->facets[i]];
        int vertices[3];
        for (int v = 0; v < mesh->dimension; v++)
            vertices[v] = mesh->cells[facet.cell][(facet.opposite + 1 + v) % (mesh->dimension + 1)];
        add_simplex(drawing, facets, vertices, mesh->dimension);
    }
    for (int i = 0; i < boundary->inner_count; i++)
        add_simplex(drawing, facets, mesh->parts[boundary->inner[i]].vertices, mesh->dimension);
}

/* Where an inline mesh's cells were split or dropped: the item of `cells` that each comes from. */
static void add_cell_numbers(const struct mesh *mesh, const int *listed, cJSON *picture)
{
    const int count = mesh->input_cell_count;
    if (!listed || (count == mesh->cell_count && listed[count - 1] == count - 1))
        return;
    cJSON *numbers = cJSON_AddArrayToObject(picture, "cell_numbers");
    for (int piece = 0, cell = 0; piece < count; piece++)
        if (mesh->cell_of_input[piece] == cell) {
            cJSON_AddItemToArray(numbers, cJSON_CreateNumber(listed[piece]));
            cell++;
        }
}

cJSON *spec_mesh_picture(const struct spec *spec)
{
    const struct mesh *mesh = spec->drawn_mesh;
    if (!mesh || mesh->cell_count > MOST_CELLS_DRAWN ||
        mesh->input_vertex_count > MOST_VERTICES_DRAWN)
        return NULL;
    const struct drawing drawing = {mesh, must_reallocate(NULL, mesh->vertex_count * sizeof(int))};
    cJSON *picture = cJSON_CreateObject();
    cJSON_AddNumberToObject(picture, "dimension", mesh->dimension);
    add_vertices(&drawing, cJSON_AddArrayToObject(picture, "vertices"));
    cJSON *cells = cJSON_AddArrayToObject(picture, "cells");
    for (int c = 0; c < mesh->cell_count; c++)
        add_simplex(&drawing, cells, mesh->cells[c], mesh->dimension + 1);
    add_cell_numbers(mesh, spec->listed_cells, picture);
    cJSON *boundaries = cJSON_AddArrayToObject(picture, "boundaries");
    /* With those inside the domain, so that a form can offer them for a condition. */
    for (int b = 0; b < mesh->boundary_count + mesh->inner_boundary_count; b++)
        add_boundary(&drawing, boundaries, &mesh->boundaries[b]);
    cJSON *regions = cJSON_AddArrayToObject(picture, "regions");
    for (int r = 0; r < mesh->region_count; r++) {
        const struct mesh_region *region = &mesh->regions[r];
        json_set(spec_add_group(regions, region->name, region->tag), "cells",
                 cJSON_CreateIntArray(region->cells, region->cell_count));
    }
    free(drawing.numbers);
    return picture;
}
