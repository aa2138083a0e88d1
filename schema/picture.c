/* The coarse mesh for drawing. It is not yet cut or split for the job. Its vertices have the
 * numbers by which `domain.boundaries` lists them, unless `vertex_numbers` gives those. */
#include "schema/spec.h"

#include "solver/mesh/outline.h"

#include <stdio.h>
#include <string.h>

enum { MOST_CELLS_DRAWN = 20000, MOST_VERTICES_DRAWN = 4 * MOST_CELLS_DRAWN };

struct drawing {
    const struct mesh *mesh;
    struct outline outline;
    const int *stand_ins; /* per vertex; NULL unless the mesh is thinned */
    int *numbers;         /* per vertex, in the picture */
    int *cell_numbers;    /* per cell, in the picture; -1 for one that thinning has flattened */
};

cJSON *spec_add_group(cJSON *list, const char *name, int tag)
{
    cJSON *group = cJSON_CreateObject();
    json_set(group, "name", json_string_or_null(name));
    json_set(group, "tag", tag ? cJSON_CreateNumber(tag) : cJSON_CreateNull());
    cJSON_AddItemToArray(list, group);
    return group;
}

/* Leaves out one whose corners have been merged, and then returns false. */
static bool add_simplex(const struct drawing *drawing, cJSON *list, const int *vertices, int size)
{
    int numbers[4];
    for (int v = 0; v < size; v++) {
        numbers[v] = drawing->numbers[vertices[v]];
        for (int before = 0; before < v; before++)
            if (numbers[before] == numbers[v])
                return false;
    }
    cJSON_AddItemToArray(list, cJSON_CreateIntArray(numbers, size));
    return true;
}

/* Seen from outside it turns anticlockwise. In 2D the domain is on its left. */
static void add_facet(const struct drawing *drawing, cJSON *list, int facet)
{
    const struct mesh *mesh = drawing->mesh;
    int vertices[4] = {0};
    for (int v = 0; v <= mesh->dimension; v++)
        vertices[v] = mesh_facet_vertex(mesh, facet, v);
    const double inward =
        facet_determinant(mesh->vertices, vertices, vertices[mesh->dimension], mesh->dimension);
    const int turn = (inward > 0) == (mesh->dimension == 3);
    add_simplex(drawing, list, (int[]){vertices[turn], vertices[!turn], vertices[2]},
                mesh->dimension);
}

/* Only those that stand in for themselves, with their own numbers beside them. */
static void add_kept_vertices(const struct drawing *drawing, cJSON *picture)
{
    const struct mesh *mesh = drawing->mesh;
    cJSON *list = cJSON_AddArrayToObject(picture, "vertices"),
          *numbers = cJSON_AddArrayToObject(picture, "vertex_numbers");
    for (int number = 0, count = 0; number < mesh->input_vertex_count; number++) {
        const int vertex = mesh->vertex_of_input[number];
        if (vertex < 0 || (drawing->stand_ins && drawing->stand_ins[vertex] != vertex))
            continue;
        drawing->numbers[vertex] = count++;
        cJSON_AddItemToArray(list,
                             cJSON_CreateDoubleArray(mesh->vertices[vertex], mesh->dimension));
        cJSON_AddItemToArray(numbers, cJSON_CreateNumber(number));
    }
    for (int v = 0; drawing->stand_ins && v < mesh->vertex_count; v++)
        drawing->numbers[v] = drawing->numbers[drawing->stand_ins[v]];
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
    for (int i = 0; i < boundary->facet_count; i++)
        add_facet(drawing, facets, boundary->facets[i]);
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

static void add_region(const struct drawing *drawing, cJSON *list, const struct mesh_region *region)
{
    cJSON *cells = cJSON_AddArrayToObject(spec_add_group(list, region->name, region->tag), "cells");
    for (int i = 0; i < region->cell_count; i++)
        if (drawing->cell_numbers[region->cells[i]] >= 0)
            cJSON_AddItemToArray(cells,
                                 cJSON_CreateNumber(drawing->cell_numbers[region->cells[i]]));
}

static void add_side(const struct drawing *drawing, cJSON *list, const struct outline_side *side)
{
    static const char *const shapes[] = {[OUTLINE_FLAT] = "flat",
                                         [OUTLINE_CURVED] = "curved",
                                         [OUTLINE_FREE] = "free",
                                         [OUTLINE_REST] = "rest"};
    cJSON *item = cJSON_CreateObject();
    cJSON_AddItemToArray(list, item);
    cJSON_AddStringToObject(item, "shape", shapes[side->shape]);
    json_set(item, "test", json_string_or_null(side->test));
    cJSON_AddNumberToObject(item, "measure", side->measure);
    if (side->shape == OUTLINE_FLAT) {
        double normal[3];
        for (int axis = 0; axis < 3; axis++)
            normal[axis] = round(side->normal.x[axis] * 1e10) / 1e10 + 0.0;
        json_set(item, "normal", cJSON_CreateDoubleArray(normal, drawing->mesh->dimension));
    } else if (side->shape == OUTLINE_CURVED) {
        char curve[sizeof side->curve.chars + 2];
        snprintf(curve, sizeof curve, "{%s}", side->curve.chars);
        json_set(item, "curve", json_parse(curve, strlen(curve)));
    }
    cJSON_AddNumberToObject(item, "facet_count", side->facet_count);
    cJSON *facets = cJSON_AddArrayToObject(item, "facets");
    for (int i = 0; i < side->facet_count; i++)
        add_facet(drawing, facets, side->facets[i]);
}

static enum saddle_status prepare(struct arena *arena, struct drawing *drawing)
{
    const struct mesh *mesh = drawing->mesh;
    TRY(ALLOCATE(arena, drawing->numbers, mesh->vertex_count));
    TRY(ALLOCATE(arena, drawing->cell_numbers, mesh->cell_count));
    TRY(outline_create(arena, mesh, &drawing->outline));
    TRY(outline_write_tests(arena, mesh, &drawing->outline));
    if (mesh->cell_count <= MOST_CELLS_DRAWN)
        return SADDLE_OK;
    return outline_merge_vertices(arena, mesh, &drawing->outline, MOST_CELLS_DRAWN,
                                  &drawing->stand_ins);
}

static cJSON *draw(const struct spec *spec, const struct drawing *drawing)
{
    const struct mesh *mesh = drawing->mesh;
    cJSON *picture = cJSON_CreateObject();
    cJSON_AddNumberToObject(picture, "dimension", mesh->dimension);
    cJSON_AddNumberToObject(picture, "cell_count", mesh->cell_count);
    cJSON_AddBoolToObject(picture, "has_curves", spec->mesh_has_curves);
    if (drawing->stand_ins || mesh->input_vertex_count > MOST_VERTICES_DRAWN)
        add_kept_vertices(drawing, picture);
    else
        add_vertices(drawing, cJSON_AddArrayToObject(picture, "vertices"));
    cJSON *cells = cJSON_AddArrayToObject(picture, "cells");
    for (int c = 0, count = 0; c < mesh->cell_count; c++)
        drawing->cell_numbers[c] =
            add_simplex(drawing, cells, mesh->cells[c], mesh->dimension + 1) ? count++ : -1;
    if (!drawing->stand_ins)
        add_cell_numbers(mesh, spec->listed_cells, picture);
    cJSON *boundaries = cJSON_AddArrayToObject(picture, "boundaries");
    /* With those inside the domain, so that a form can offer them for a condition. */
    for (int b = 0; b < mesh->boundary_count + mesh->inner_boundary_count; b++)
        add_boundary(drawing, boundaries, &mesh->boundaries[b]);
    cJSON *regions = cJSON_AddArrayToObject(picture, "regions");
    for (int r = 0; r < mesh->region_count; r++)
        add_region(drawing, regions, &mesh->regions[r]);
    cJSON *sides = cJSON_AddArrayToObject(picture, "sides");
    for (int s = 0; s < drawing->outline.side_count; s++)
        add_side(drawing, sides, &drawing->outline.sides[s]);
    return picture;
}

cJSON *spec_mesh_picture(const struct spec *spec)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct drawing drawing = {.mesh = spec->drawn_mesh};
    cJSON *picture =
        drawing.mesh && prepare(&arena, &drawing) == SADDLE_OK ? draw(spec, &drawing) : NULL;
    arena_release(&arena);
    return picture;
}
