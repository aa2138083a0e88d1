/* How long and how flat the cells of a mesh are, and which way its facets face. */
#include "solver/mesh/geometry.h"
#include "solver/mesh/mesh.h"

double mesh_longest_edge(const struct mesh *mesh, int cell)
{
    const int *vertices = mesh->cells[cell];
    double longest = 0;
    for (int a = 0; a < mesh->dimension; a++)
        for (int b = a + 1; b <= mesh->dimension; b++)
            longest = fmax(longest, vec3_norm(vec3_between(mesh->vertices[vertices[a]],
                                                           mesh->vertices[vertices[b]])));
    return longest;
}

int mesh_facet_vertex(const struct mesh *mesh, int facet, int v)
{
    const struct mesh_facet of = mesh->facets[facet];
    return mesh->cells[of.cell][(of.opposite + 1 + v) % (mesh->dimension + 1)];
}

struct vec3 mesh_outward_normal(const struct mesh *mesh, int facet)
{
    int vertices[4] = {0};
    for (int v = 0; v <= mesh->dimension; v++)
        vertices[v] = mesh_facet_vertex(mesh, facet, v);
    struct vec3 normal = facet_normal(mesh->vertices, vertices, mesh->dimension);
    const double inward =
        facet_determinant(mesh->vertices, vertices, vertices[mesh->dimension], mesh->dimension);
    for (int axis = 0; axis < 3; axis++)
        normal.x[axis] *= -copysign(1.0 / (mesh->dimension - 1), inward);
    return normal;
}
