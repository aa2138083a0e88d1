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

/* From the gradient of the coordinate that vanishes on the side, and the cell's measure. */
static struct side_frame frame_from(int dimension, const double inward[3], double measure)
{
    const double steepness = hypot(hypot(inward[0], inward[1]), inward[2]);
    return (struct side_frame){
        {-inward[0] / steepness, -inward[1] / steepness, -inward[2] / steepness},
        dimension * measure * steepness};
}

static void measure_side(struct side *side)
{
    const struct simplex *simplex = &side->simplex;
    const struct figure *shape = &simplex->grid->shapes[simplex->shape];
    for (int c = 0; c < shape->size; c++)
        grid_position(simplex->grid, simplex->cell, point_add(simplex->anchor, shape->corners[c]),
                      side->corners[c]);
    const struct side_frame flat =
        frame_from(simplex->dimension, simplex->gradients[side->opposite], simplex->measure);
    vec3_store(vec3_of(flat.normal), side->normal);
    side->measure = flat.measure;
}

struct side_frame side_frame(const struct side *side, const double barycentric[4])
{
    if (!side->simplex.curved)
        return (struct side_frame){{side->normal[0], side->normal[1], side->normal[2]},
                                   side->measure};
    const struct simplex_frame frame = simplex_frame(&side->simplex, barycentric);
    return frame_from(side->simplex.dimension, frame.gradients[side->opposite], frame.measure);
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
