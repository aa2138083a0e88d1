#include "solver/mesh/periodic.h"

static bool spans(const struct mesh *mesh, int cell, unsigned support)
{
    const int index = mesh->cell_parts[cell][support];
    if (index < 0 || index >= mesh->part_count)
        return false;
    const struct mesh_part *part = &mesh->parts[index];
    int found = 0;
    for (int v = 0; v <= mesh->dimension; v++)
        for (int w = 0; w < part->size; w++)
            found += (support >> v & 1) && part->vertices[w] == mesh->cells[cell][v];
    return found == part->size && found == __builtin_popcount(support);
}

bool mesh_is_valid(const struct mesh *mesh)
{
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (unsigned support = 1; support < 2U << mesh->dimension; support++)
            if (!spans(mesh_apart(mesh), cell, support))
                return false;
    for (const struct mesh_facet *facet = mesh->facets; facet < mesh->facets + mesh->facet_count;
         facet++) {
        const struct mesh_part *part =
            &mesh->parts[mesh->cell_parts[facet->cell][mesh_facet_support(mesh, facet->opposite)]];
        if (part->cell_count != 1 || !part->on_boundary)
            return false;
    }
    return true;
}
