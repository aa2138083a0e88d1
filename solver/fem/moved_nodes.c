#include "solver/fem/moved_nodes.h"

#include "solver/lattice/interface.h"
#include "solver/mesh/bending.h"

/* The new nodes are those on the parent's edges. */
static void compare_in(const struct simplex *parent, struct vector coarse, struct vector fine,
                       struct vector difference)
{
    const struct point *corners = parent->grid->shapes[parent->shape].corners;
    struct point points[4];
    double values[4];
    for (int c = 0; c <= parent->dimension; c++) {
        points[c] = point_add(parent->anchor, corners[c]);
        values[c] =
            coarse.values[layout_index(coarse.layout, (struct node){parent->cell, 0, points[c]})];
    }
    for (int b = 1; b <= parent->dimension; b++)
        for (int a = 0; a < b; a++) {
            const struct node node = {parent->cell, 0, point_add(points[a], points[b])};
            const size_t index = layout_index(fine.layout, node);
            double position[3], barycentric[4];
            grid_position(fine.layout->grid, node.cell, node.anchor, position);
            simplex_coordinates(parent, position, barycentric);
            difference.values[index] = values[0] - fine.values[index];
            for (int c = 1; c <= parent->dimension; c++)
                difference.values[index] += barycentric[c] * (values[c] - values[0]);
        }
}

void moved_nodes_compare(enum element element, struct vector coarse, struct vector fine,
                         struct vector difference)
{
    const struct grid *grid = coarse.layout->grid;
    if (element != ELEMENT_P1 || grid->isoparametric || !grid->mesh->bending)
        return;
    for (int cell = 0; cell < grid->mesh->cell_count; cell++) {
        if (!mesh_cell_is_bent(grid->mesh, cell))
            continue;
        struct fine_cell at = {0};
        do {
            struct simplex parent;
            simplex_at(grid, cell, at.shape, at.anchor, &parent);
            compare_in(&parent, coarse, fine, difference);
        } while (grid_next_fine_cell(grid, &at));
    }
    interface_share(fine.layout, difference.values);
}
