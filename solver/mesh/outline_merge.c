/* Vertex clustering (J. Rossignac and P. Borrel, "Multi-resolution 3D approximations for rendering
 * complex scenes", 1993), with a grid for the inside of the domain and one for each side. */
#include <stdlib.h>

#include "solver/mesh/outline.h"

enum { LEAST_FACETS_KEPT = 400, MOST_FACETS_PINNED = 5000, INSIDE = 0, ON_A_CORNER = -1 };

struct box {
    double key[4]; /* a side from 1, or INSIDE; and the place in its grid */
    int vertex;
};

static int compare_boxes(const void *first, const void *second)
{
    const struct box *a = first, *b = second;
    for (int k = 0; k < COUNT_OF(a->key); k++)
        if (a->key[k] != b->key[k])
            return a->key[k] < b->key[k] ? -1 : 1;
    return a->vertex - b->vertex;
}

/* The width of a grid whose boxes, each cut into simplices, fill the measure with that many. */
static double grid_width(double measure, int dimension, double count)
{
    const int simplices_per_box[] = {1, 1, 2, 6};
    return pow(measure * simplices_per_box[dimension] / count, 1.0 / dimension);
}

/* 0 for a side that stays whole. */
static double side_width(const struct mesh *mesh, const struct outline_side *side, int cell_count)
{
    const double share =
        fmax(LEAST_FACETS_KEPT, 0.5 * cell_count * side->facet_count / mesh->facet_count);
    return side->facet_count <= share ? 0 : grid_width(side->measure, mesh->dimension - 1, share);
}

/* Named facets inside the domain stay whole, unless they alone would be too many to draw. */
static void pin_plates(const struct mesh *mesh, int *homes)
{
    const int count = mesh->boundary_count + mesh->inner_boundary_count;
    for (int b = 0, pinned = 0; b < count; b++) {
        const struct mesh_boundary *boundary = &mesh->boundaries[b];
        if (pinned + boundary->inner_count > MOST_FACETS_PINNED)
            continue;
        pinned += boundary->inner_count;
        for (int i = 0; i < boundary->inner_count; i++)
            for (int v = 0; v < mesh->dimension; v++)
                homes[mesh->parts[boundary->inner[i]].vertices[v]] = ON_A_CORNER;
    }
}

enum saddle_status outline_merge_vertices(struct arena *arena, const struct mesh *mesh,
                                          const struct outline *outline, int cell_count,
                                          const int **stand_ins)
{
    int *homes, *merged; /* per vertex */
    struct box *boxes;
    double widths[OUTLINE_MAX_SIDES + 1] = {grid_width(mesh->measure, mesh->dimension, cell_count)};
    TRY(ALLOCATE(arena, homes, mesh->vertex_count));
    TRY(ALLOCATE(arena, merged, mesh->vertex_count));
    TRY(ALLOCATE(arena, boxes, mesh->vertex_count));
    for (int s = 1; s <= outline->side_count; s++) {
        const struct outline_side *side = &outline->sides[s - 1];
        widths[s] = side_width(mesh, side, cell_count);
        for (int i = 0; i < side->facet_count; i++)
            for (int v = 0; v < mesh->dimension; v++) {
                int *home = &homes[mesh_facet_vertex(mesh, side->facets[i], v)];
                *home = *home == INSIDE || *home == s ? s : ON_A_CORNER;
            }
    }
    pin_plates(mesh, homes);
    int count = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        merged[v] = v;
        if (homes[v] == ON_A_CORNER || widths[homes[v]] == 0)
            continue;
        boxes[count] = (struct box){{homes[v]}, v};
        for (int axis = 0; axis < mesh->dimension; axis++)
            boxes[count].key[1 + axis] = round(mesh->vertices[v][axis] / widths[homes[v]]);
        count++;
    }
    qsort(boxes, (size_t)count, sizeof *boxes, compare_boxes);
    for (int b = 1; b < count; b++) {
        struct box before = boxes[b - 1];
        before.vertex = boxes[b].vertex;
        if (compare_boxes(&before, &boxes[b]) == 0)
            merged[boxes[b].vertex] = merged[boxes[b - 1].vertex];
    }
    *stand_ins = merged;
    return SADDLE_OK;
}
