/* Splits tetrahedra in four around their centroids, which leaves all their faces as they are. */
#include <string.h>

#include "solver/mesh/names.h"

static enum saddle_status list_faces(struct arena *scratch, const struct mesh *mesh,
                                     const struct mesh_boundary *named,
                                     struct saddle_boundary *listed)
{
    int(*faces)[3];
    TRY(ALLOCATE(scratch, faces, named->facet_count + named->inner_count));
    *listed = (struct saddle_boundary){named->name, named->tag, (const int *)faces,
                                       named->facet_count + named->inner_count};
    for (int f = 0; f < named->facet_count; f++)
        for (int v = 0; v < 3; v++)
            faces[f][v] = mesh_facet_vertex(mesh, named->facets[f], v);
    for (int i = 0; i < named->inner_count; i++)
        memcpy(faces[named->facet_count + i], mesh->parts[named->inner[i]].vertices, sizeof *faces);
    return SADDLE_OK;
}

static enum saddle_status list_mesh(struct arena *scratch, const struct mesh *mesh,
                                    const bool *chosen, int count, struct saddle_mesh *input,
                                    int **starts)
{
    const int boundary_count = mesh->boundary_count + mesh->inner_boundary_count;
    double(*vertices)[3];
    int(*cells)[4];
    struct saddle_boundary *boundaries;
    TRY(ALLOCATE(scratch, vertices, mesh->vertex_count + count));
    TRY(ALLOCATE(scratch, cells, mesh->cell_count + 3 * (size_t)count));
    TRY(ALLOCATE(scratch, boundaries, boundary_count));
    TRY(ALLOCATE(scratch, *starts, mesh->cell_count + 1));
    memcpy(vertices, mesh->vertices, mesh->vertex_count * sizeof *vertices);
    *input = (struct saddle_mesh){3,
                                  (const double *)vertices,
                                  mesh->vertex_count,
                                  (const int *)cells,
                                  0,
                                  boundaries,
                                  boundary_count};
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        (*starts)[cell + 1] = input->cell_count + (chosen[cell] ? 4 : 1);
        if (!chosen[cell]) {
            memcpy(cells[input->cell_count++], mesh->cells[cell], sizeof *cells);
            continue;
        }
        const int centroid = input->vertex_count++;
        for (int v = 0; v < 4; v++) {
            for (int axis = 0; axis < 3; axis++)
                vertices[centroid][axis] += mesh->vertices[mesh->cells[cell][v]][axis] / 4;
            memcpy(cells[input->cell_count], mesh->cells[cell], sizeof *cells);
            cells[input->cell_count++][v] = centroid;
        }
    }
    for (int b = 0; b < boundary_count; b++)
        TRY(list_faces(scratch, mesh, &mesh->boundaries[b], &boundaries[b]));
    return SADDLE_OK;
}

enum saddle_status mesh_split_at_centroids(struct arena *arena, const struct mesh *whole,
                                           const bool *chosen, int count, struct mesh **mesh)
{
    struct saddle_mesh input;
    int *starts;
    struct arena scratch = arena_sibling(arena);
    enum saddle_status status = list_mesh(&scratch, whole, chosen, count, &input, &starts);
    if (status == SADDLE_OK)
        status = mesh_create(arena, &input, mesh);
    if (status == SADDLE_OK)
        status = mesh_inherit_regions(arena, *mesh, whole, starts);
    arena_release(&scratch);
    TRY(status);
    mesh_inherit_notes(*mesh, whole);
    return SADDLE_OK;
}
