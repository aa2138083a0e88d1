/* How neighbouring cells fit together. */
#include "solver/base/sets.h"
#include "solver/mesh/geometry.h"
#include "solver/mesh/mesh_stages.h"

/* The facet across from a cell's vertex. Its owner is the neighbour there, or the cell itself. */
static const struct mesh_part *facet_opposite(const struct mesh *mesh, int cell, int opposite)
{
    return &mesh->parts[mesh->cell_parts[cell][mesh_facet_support(mesh, opposite)]];
}

/* Whether a cell that holds the facet lies on the side of its normal. */
static bool lies_above(const struct mesh *mesh, const struct mesh_part *facet, int cell)
{
    int apex = mesh->cells[cell][mesh->dimension];
    for (int v = 0; v < mesh->dimension; v++)
        apex += mesh->cells[cell][v] - facet->vertices[v];
    return facet_determinant(mesh->vertices, facet->vertices, apex, mesh->dimension) > 0;
}

enum saddle_status mesh_check_folds(struct mesh_draft *draft)
{
    const struct mesh *mesh = draft->mesh;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int opposite = 0; opposite <= mesh->dimension; opposite++) {
            const struct mesh_part *facet = facet_opposite(mesh, c, opposite);
            if (facet->owner != c &&
                lies_above(mesh, facet, c) == lies_above(mesh, facet, facet->owner))
                return MESH_REFUSE(draft,
                                   "The mesh is folded at %s: two neighbouring cells overlap. "
                                   "Move the misplaced vertex, or mesh that region again.",
                                   mesh_place(mesh, facet->vertices, facet->size).chars);
        }
    return SADDLE_OK;
}

/* Each separate piece would have a pressure constant of its own. */
enum saddle_status mesh_check_connected(struct mesh_draft *draft)
{
    const struct mesh *mesh = draft->mesh;
    int *sets = NULL;
    TRY(sets_create(&draft->scratch, mesh->cell_count, &sets));
    int pieces = mesh->cell_count;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int opposite = 0; opposite <= mesh->dimension; opposite++)
            pieces -= sets_join(sets, c, facet_opposite(mesh, c, opposite)->owner);
    for (int c = 0; c < mesh->cell_count; c++)
        if (sets_find(sets, c) != 0)
            return MESH_REFUSE(draft,
                               "The mesh has %d disconnected pieces: no path through cells' sides "
                               "leads from %s to %s. Solve on each piece alone, or join them (in "
                               "Gmsh: BooleanFragments).",
                               pieces, mesh_place(mesh, mesh->cells[0], mesh->dimension + 1).chars,
                               mesh_place(mesh, mesh->cells[c], mesh->dimension + 1).chars);
    return SADDLE_OK;
}

enum saddle_status mesh_measure_angles(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    TRY(ALLOCATE(draft->arena, mesh->angles, mesh->vertex_count));
    TRY(ALLOCATE(draft->arena, mesh->reentrant, mesh->vertex_count));
    if (mesh->dimension != 2)
        return SADDLE_OK;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int v = 0; v < 3; v++) {
            const int *cell = mesh->cells[c];
            const double *corner = mesh->vertices[cell[v]];
            const struct vec3 a = vec3_between(corner, mesh->vertices[cell[(v + 1) % 3]]);
            const struct vec3 b = vec3_between(corner, mesh->vertices[cell[(v + 2) % 3]]);
            mesh->angles[cell[v]] += atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b));
        }
    for (int v = 0; v < mesh->vertex_count; v++) {
        const double degrees = mesh->angles[v] * 180 / M_PI;
        if (degrees > 360.01)
            return MESH_REFUSE(draft,
                               "The cells around %s overlap: their angles add up to %.6g degrees. "
                               "Mesh that region again.",
                               mesh_place(mesh, &v, 1).chars, degrees);
        mesh->reentrant[v] = mesh->parts[v].on_boundary && degrees >= MESH_REENTRANT_DEGREES;
    }
    return SADDLE_OK;
}
