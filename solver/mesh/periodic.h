/* Periodic sides: pairs of boundaries that are translates of each other.
 *
 * The vertices, edges and faces of one side and their images on the other become the same parts. So
 * the copies of a node are summed across a pair as they are between neighbouring cells, and the
 * sides are no boundary. Each cell keeps its own vertices, and so its place and its shape.
 *
 * A cell may reach from one side to the other. No two of its edges or faces are parallel, so it is
 * only a vertex that it can hold more than once. */
#ifndef SOLVER_MESH_PERIODIC_H
#define SOLVER_MESH_PERIODIC_H

#include "solver/base/settings.h"
#include "solver/mesh/mesh.h"

struct periodicity {
    /* A facet, its image, and their vertices in the same order. */
    struct facet_match {
        int pair, facets[2]; /* as the mesh numbers them before it is joined */
        int corners[2][3];   /* of their cells, 0 to dimension */
        double tolerance;    /* how far a point may be from its place */
    } * matches;
    int match_count;
    struct vec3 *periods; /* by pair: from its first side to its second */
    int pair_count;
    struct vec3 directions[3]; /* orthonormal, and spanning the periods */
    int direction_count;
    bool *paired; /* per part: it is a facet on a periodic side */

    /* Set by mesh_join(). */
    const struct mesh *apart; /* the same cells, with the sides as boundaries */
    int *vertex_parts;        /* per vertex */
    int (*ranks)[4];          /* see mesh_vertex_ranks() */
    bool has_loops;           /* some edge leads from a vertex to its image */
};

/* Replaces the mesh by a copy that knows which facets match. Its parts are still apart, so that it
 * can be bent. If that fails on the input, `faulty` is the index of the pair. */
enum saddle_status mesh_pair(struct arena *arena, const struct periodic_pair *pairs, int count,
                             const struct mesh **mesh, int *faulty);

/* Then replaces it by one in which images are the same part. That part has the least of their
 * numbers, and the other numbers are left empty, with size 0. */
enum saddle_status mesh_join(struct arena *arena, const struct mesh **mesh);

static inline bool mesh_is_joined(const struct mesh *mesh)
{
    return mesh->periodic && mesh->periodic->apart;
}

/* For what is not the same on both sides: curves, pictures, and the stream function. */
static inline const struct mesh *mesh_apart(const struct mesh *mesh)
{
    return mesh_is_joined(mesh) ? mesh->periodic->apart : mesh;
}

static inline bool mesh_side_is_paired(const struct mesh *mesh, struct mesh_facet side)
{
    return mesh->periodic && mesh->periodic->paired[mesh_side_part(mesh, side)];
}

/* Numbers for a cell's vertices, in whose order all cells that share an edge or a face agree. */
static inline const int *mesh_vertex_ranks(const struct mesh *mesh, int cell)
{
    return mesh_is_joined(mesh) ? mesh->periodic->ranks[cell] : mesh->cells[cell];
}

/* The part that a vertex of the mesh is. */
static inline int mesh_vertex_part(const struct mesh *mesh, int vertex)
{
    return mesh_is_joined(mesh) ? mesh->periodic->vertex_parts[vertex] : vertex;
}

/* From the first copy of a part to this cell's. It is zero but on periodic sides. */
struct vec3 mesh_copy_offset(const struct mesh *mesh, int cell, unsigned support);

/* The same for a facet that holds the part. */
struct vec3 mesh_facet_offset(const struct mesh *mesh, int facet, int part);

/* What is left of a vector without its components along the periods. */
struct vec3 mesh_across_periods(const struct mesh *mesh, struct vec3 vector);

#endif
