/* Gives a coarse mesh its curved boundaries, and curved borders between regions.
 *
 * Each edge on a curve gets a midpoint on it, which makes the cells around it quadratic. Where that
 * would squeeze a cell, as in a boundary layer, edges inside the domain bend too. Refinement
 * follows these quadratic cells, and puts new boundary points on their curves; see grid_points.c.
 */
#ifndef SOLVER_MESH_BENDING_H
#define SOLVER_MESH_BENDING_H

#include "solver/mesh/curve.h"
#include "solver/mesh/periodic.h"

struct bending {
    const struct curve **curves; /* per part; NULL where there is none, and for vertices */
    struct vec3 *shifts;         /* per edge, from the first: see quadratic.h */
    struct bent_cell {
        bool bent;
        float sag;    /* how far its sides are from flat */
        float misfit; /* how far its quadratic sides are from their curves, over their length */
    } * cells;
    int bent_count;
    /* Per part: the curve that it follows at a distance, on levels with up to so many pieces on an
     * edge. NULL if no cell is so thin. */
    const struct curve **guides;
    double guided_cuts;
};

/* Replaces the mesh by a copy that is bent by the job's curves, which must be sound, and elsewhere
 * by `patches`, which may be NULL. If nothing is curved it stays. */
enum saddle_status mesh_bend(struct arena *arena, const struct job *job,
                             const struct patches *patches, const struct mesh **mesh);

/* Before that, and before a cut: replaces the mesh by one in which no cell has two facets on the
 * same smooth body, as far as that can be done inside the domain. */
enum saddle_status mesh_split_slivers(struct arena *arena, const struct job *job,
                                      const struct mesh **mesh);

/* A view of the mesh whose facets also hold both sides of those inside it that must keep their
 * shape, curved or flat. The functions below take such a view. */
enum saddle_status bending_outline(struct arena *arena, const struct job *job,
                                   const struct mesh *mesh, const struct mesh **result);

/* For each facet its surface, or NULL where it is flat. Unknown boundaries are passed over. */
enum saddle_status bending_surfaces(struct arena *arena, const struct job *job,
                                    const struct patches *patches, const struct mesh *mesh,
                                    const struct locus ***surfaces);

/* Shifts inner edges until no cell is squeezed much. Fails if one stays turned over. */
enum saddle_status bending_spread(struct arena *scratch, const struct mesh *mesh,
                                  struct bending *bending);

/* Once the cells are described: sets `guides`, and marks the cells that these bend. */
enum saddle_status bending_find_guides(struct arena *arena, struct arena *scratch,
                                       const struct mesh *mesh, struct bending *bending);

static inline struct locus facet_plane(const struct mesh *mesh, int facet)
{
    return (struct locus){LOCUS_PLANE, mesh->dimension,
                          vec3_of(mesh->vertices[mesh_facet_vertex(mesh, facet, 0)]),
                          .axis = vec3_unit(mesh_outward_normal(mesh, facet))};
}

static inline const struct curve *mesh_curve(const struct mesh *mesh, int cell, unsigned support)
{
    return mesh->bending ? mesh->bending->curves[mesh_apart(mesh)->cell_parts[cell][support]]
                         : NULL;
}

static inline const struct curve *mesh_facet_curve(const struct mesh *mesh, int facet)
{
    const struct mesh_facet of = mesh->facets[facet];
    return mesh_curve(mesh, of.cell, mesh_facet_support(mesh, of.opposite));
}

static inline bool mesh_cell_is_bent(const struct mesh *mesh, int cell)
{
    return mesh->bending && mesh->bending->cells[cell].bent;
}

/* The number among the edges of that between two of a cell's vertices. */
static inline int mesh_edge(const struct mesh *mesh, int cell, int a, int b)
{
    return mesh_apart(mesh)->cell_parts[cell][1 << a | 1 << b] - mesh->vertex_count;
}

/* The tangent at vertex a of a bent cell's edge to vertex b, about as long as that edge. */
static inline struct vec3 mesh_tangent(const struct mesh *mesh, int cell, int a, int b)
{
    const int *vertices = mesh->cells[cell];
    return vec3_add(vec3_between(mesh->vertices[vertices[a]], mesh->vertices[vertices[b]]), 4,
                    mesh->bending->shifts[mesh_edge(mesh, cell, a, b)]);
}

#endif
