#include "solver/fem/sides.h"

#include <math.h>

/* The one corner of a fine cell that is off the coarse facet; -1 if there are more. */
static int corner_off_facet(const struct grid *grid, int shape, struct point anchor, int facet)
{
    int off = -1;
    for (int c = 0; c < grid->shapes[shape].size; c++) {
        const struct point corner = point_add(anchor, grid->shapes[shape].corners[c]);
        if (point_coordinate(corner, facet, grid->n) == 0)
            continue;
        if (off >= 0)
            return -1;
        off = c;
    }
    return off;
}

static void measure_side(struct side *side)
{
    const struct simplex *simplex = &side->simplex;
    const struct figure *shape = &simplex->grid->shapes[simplex->shape];
    for (int c = 0; c < shape->size; c++)
        grid_position(simplex->grid, simplex->cell, point_add(simplex->anchor, shape->corners[c]),
                      side->corners[c]);
    const double *inward = simplex->gradients[side->opposite];
    const double steepness = hypot(hypot(inward[0], inward[1]), inward[2]);
    for (int axis = 0; axis < 3; axis++)
        side->normal[axis] = -inward[axis] / steepness;
    side->measure = simplex->dimension * simplex->measure * steepness;
}

void sides_walk(const struct grid *grid, struct mesh_facet facet,
                void (*visit)(void *context, const struct side *side), void *context)
{
    /* Only anchors with the facet's barycentric coordinate at its least can touch it. */
    const int v = facet.opposite;
    for (int s = 0; s < grid->shape_count; s++)
        for (int k = 0; k < (v == 3 ? 1 : grid_layers_k(grid)); k++)
            for (int j = 0; j < (v == 2 ? 1 : grid->n - k); j++) {
                const int length = figure_row_length(&grid->shapes[s], grid->n, j, k);
                const int end = v == 1 && length > 1 ? 1 : length;
                for (int i = v == 0 && length > 0 ? length - 1 : 0; i < end; i++) {
                    const struct point anchor = {i, j, k};
                    struct side side = {.opposite = corner_off_facet(grid, s, anchor, v)};
                    if (side.opposite < 0)
                        continue;
                    simplex_at(grid, facet.cell, s, anchor, &side.simplex);
                    measure_side(&side);
                    visit(context, &side);
                }
            }
}

void side_rule(const struct side *side, const struct rule *flat, struct rule *rule)
{
    rule->count = flat->count;
    for (int q = 0; q < flat->count; q++) {
        rule->weights[q] = flat->weights[q];
        for (int c = 0; c < 4; c++)
            rule->points[q][c] =
                c == side->opposite ? 0 : flat->points[q][c - (c > side->opposite)];
    }
}
