/* How neighbouring cells fit together. */
#include "solver/mesh/mesh_stages.h"
#include "solver/mesh/point.h"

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
            const struct point a = point_between(corner, mesh->vertices[cell[(v + 1) % 3]]);
            const struct point b = point_between(corner, mesh->vertices[cell[(v + 2) % 3]]);
            mesh->angles[cell[v]] += atan2(point_norm(point_cross(a, b)), point_dot(a, b));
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
