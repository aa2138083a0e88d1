#include "solver/mesh/border.h"

/* `numbers` has the view's facet for each part, counted from 1. */
static enum saddle_status name_facets(struct arena *arena, const struct mesh *mesh,
                                      const int *numbers, struct mesh *view)
{
    view->boundary_count += mesh->inner_boundary_count;
    view->inner_boundary_count = 0;
    TRY(ALLOCATE(arena, view->boundaries, view->boundary_count));
    for (int b = 0; b < view->boundary_count; b++) {
        const struct mesh_boundary *whole = &mesh->boundaries[b];
        struct mesh_boundary *named = &view->boundaries[b];
        *named = (struct mesh_boundary){.name = whole->name, .tag = whole->tag};
        TRY(ALLOCATE(arena, named->facets, whole->inner_count));
        for (int i = 0; i < whole->inner_count; i++)
            if (numbers[whole->inner[i]])
                named->facets[named->facet_count++] = numbers[whole->inner[i]] - 1;
    }
    return SADDLE_OK;
}

/* The side of the first cell that holds a facet. */
static struct mesh_facet first_side(const struct mesh *mesh, int part)
{
    struct mesh_facet side = {mesh->parts[part].owner, 0};
    while (mesh_side_part(mesh, side) != part)
        side.opposite++;
    return side;
}

/* With no lists yet, the facets are only counted. */
static void list_facets(const struct mesh *mesh, const int *kind_of_cell, int *numbers,
                        struct border *border)
{
    struct mesh *view = &border->view;
    view->facet_count = 0;
    for (struct mesh_facet side = {0}; side.cell < mesh->cell_count; side.cell++)
        for (side.opposite = 0; side.opposite <= mesh->dimension; side.opposite++) {
            const int part = mesh_side_part(mesh, side);
            const int rise = kind_of_cell[side.cell] - kind_of_cell[mesh->parts[part].owner];
            if (rise == 0)
                continue;
            if (border->twins) {
                view->facets[view->facet_count] = rise > 0 ? side : first_side(mesh, part);
                border->twins[view->facet_count] = rise > 0 ? first_side(mesh, part) : side;
            }
            numbers[part] = ++view->facet_count;
        }
}

enum saddle_status border_between(struct arena *arena, const struct mesh *mesh,
                                  const int *kind_of_cell, struct border *border)
{
    int *numbers;
    *border = (struct border){.view = *mesh};
    border->view.paired_count = 0;
    TRY(ALLOCATE(arena, numbers, mesh->part_count));
    list_facets(mesh, kind_of_cell, numbers, border);
    TRY(ALLOCATE(arena, border->view.facets, border->view.facet_count));
    TRY(ALLOCATE(arena, border->twins, border->view.facet_count));
    list_facets(mesh, kind_of_cell, numbers, border);
    return name_facets(arena, mesh, numbers, &border->view);
}
