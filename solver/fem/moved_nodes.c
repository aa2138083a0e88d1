#include "solver/fem/moved_nodes.h"

#include "solver/fem/sides.h"

struct comparison {
    enum element element;
    struct vector coarse, fine, difference;
};

static double coarse_value(const struct comparison *comparison, const struct simplex *parent,
                           const double point[3])
{
    const struct layout *layout = comparison->coarse.layout;
    double barycentric[4], value = 0;
    simplex_coordinates(parent, point, barycentric);
    for (int l = 0; l < layout->local_count; l++) {
        const struct node node = layout_local(layout, parent->cell, 0, parent->anchor, l);
        value += element_value(comparison->element, layout->locals[0][l].corners, barycentric) *
                 comparison->coarse.values[layout_index(layout, node)];
    }
    return value;
}

/* The cells along a side have shape 0 on every level. The nodes that touch a moved vertex lie in
 * one coarse triangle alone, so that they have no other copies. */
static void compare_along(void *context, const struct side *side)
{
    const struct comparison *comparison = context;
    const struct layout *layout = comparison->fine.layout;
    const struct point anchor = side->simplex.anchor;
    struct simplex parent;
    unsigned moved = 0;
    simplex_at(comparison->coarse.layout->grid, side->simplex.cell, 0,
               (struct point){anchor.i / 2, anchor.j / 2, 0}, &parent);
    for (int c = 0; c < 3; c++) {
        const struct point corner = point_add(anchor, layout->grid->shapes[0].corners[c]);
        if (c != side->opposite && (corner.i | corner.j) & 1)
            moved = 1U << c;
    }
    for (int l = 0; l < layout->local_count; l++) {
        if (!(layout->locals[0][l].corners & moved))
            continue;
        const struct node node = layout_local(layout, side->simplex.cell, 0, anchor, l);
        const size_t index = layout_index(layout, node);
        double point[3];
        layout_position(layout, node, point);
        comparison->difference.values[index] =
            coarse_value(comparison, &parent, point) - comparison->fine.values[index];
    }
}

void moved_nodes_compare(enum element element, struct vector coarse, struct vector fine,
                         struct vector difference)
{
    const struct grid *grid = fine.layout->grid;
    const struct mesh *mesh = grid->mesh;
    struct comparison comparison = {element, coarse, fine, difference};
    if (element != ELEMENT_P1 && element != ELEMENT_P2)
        return;
    for (int f = 0; f < mesh->facet_count; f++) {
        const struct mesh_facet facet = mesh->facets[f];
        if (grid->curves[mesh->cell_parts[facet.cell][mesh_facet_support(mesh, facet.opposite)]])
            sides_walk(grid, facet, compare_along, &comparison);
    }
}
