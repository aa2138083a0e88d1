/* A checked coarse mesh of triangles or tetrahedra.
 *
 * Its vertices, edges, faces and cells are all "parts", numbered in one sequence that starts with
 * the vertices. Within a cell a part is named by its support: bit v is set if the cell's vertex v
 * belongs to it. */
#ifndef SOLVER_MESH_MESH_H
#define SOLVER_MESH_MESH_H

#include "solver/base/arena.h"
#include "solver/base/text.h"
#include "solver/mesh/geometry.h"

enum { MESH_SUPPORTS = 16, MESH_MAX_WARNINGS = 8 };

enum mesh_limit {
    MESH_MAX_VERTICES = 4000000,
    MESH_MAX_CELLS = 2000000,
    MESH_MAX_BOUNDARIES = 4096,
    MESH_MAX_BOUNDARY_FACETS = 4000000, /* of all boundaries together */
    MESH_MAX_REGIONS = 4096,
    MESH_MAX_REGION_CELLS = 8000000, /* of all regions together */
    MESH_MAX_NAME = 255,             /* bytes */
};

/* The least interior angle of a re-entrant corner. It spares the vertices of a round hole with
 * 13 sides or more. */
#define MESH_REENTRANT_DEGREES 209

struct mesh_part {
    int size;        /* its number of vertices */
    int vertices[4]; /* ascending */
    int cell_count;  /* cells that hold it */
    int owner;       /* the first of them */
    bool on_boundary;
};

/* A side of exactly one cell. */
struct mesh_facet {
    int cell;
    int opposite; /* the cell's vertex, 0 to dimension, that is not on it */
};

struct mesh_boundary {
    const char *name; /* may be NULL */
    int tag;          /* 0 for none */
    int *facets;      /* indices into the mesh's */
    int facet_count;
    int *inner; /* the parts that it lists inside the domain, where the mesh is not cut */
    int inner_count;
    int paired_count; /* facets on periodic sides, which follow the others in `facets` */
};

struct mesh_region {
    const char *name; /* may be NULL */
    int tag;          /* 0 for none */
    const int *cells; /* ascending */
    int cell_count;
};

struct mesh {
    int dimension;
    int base_level; /* the level that this mesh is: 1 for the Union Jack, else 0 */
    double h;       /* the mesh width on that level */
    double measure; /* area or volume */
    /* A cell's longest edge over its least height: 1.2 to 3 where cells are well shaped. */
    double mean_stretch, greatest_stretch;

    double (*vertices)[3]; /* z = 0 in 2D */
    int vertex_count;
    double *angles;  /* per vertex, in 2D: the sum of its cells' angles, in radians */
    bool *reentrant; /* per vertex; all false in 3D */

    /* A cell may have either orientation. Its lattice rows run from vertex 0 towards vertex 1, so
     * that edge is parallel to an axis if it can be, unless a triangle has a re-entrant vertex:
     * that one comes last. Refinement cuts a tetrahedron between the midpoints of edges 02 and 13,
     * so that is the best of its three diagonals. */
    int (*cells)[4];
    int cell_count;

    struct mesh_part *parts; /* by size; edges and faces then by their vertices, cells in order */
    int part_count;
    struct part_total {
        double parts, cells;          /* the latter sums their cell_count */
    } part_totals[5];                 /* by size */
    int (*cell_parts)[MESH_SUPPORTS]; /* by support */

    struct mesh_facet *facets;
    int facet_count;
    int paired_count;                 /* these follow the others, and lie on periodic sides */
    struct mesh_boundary *boundaries; /* they may overlap, and need not cover the boundary */
    int boundary_count;
    int inner_boundary_count;  /* these follow the others, and lie wholly inside the domain */
    const char *no_boundaries; /* why its file has none, and the cure; may be NULL */

    const struct mesh_region *regions; /* they may overlap, and need not cover the domain */
    int region_count;

    /* What became of the vertices and cells that mesh_create() was given. A vertex in no cell has
     * -1, and a doubled cell its twin. A cut mesh has none of these. */
    int *vertex_of_input, *cell_of_input;
    int input_vertex_count, input_cell_count;

    const struct bending *bending;      /* NULL unless mesh_bend() has found curves */
    const struct periodicity *periodic; /* NULL without periodic sides; see periodic.h */

    const char *warnings[MESH_MAX_WARNINGS]; /* what was mended */
    int warning_count;
    const char *inner_warning; /* the one that is about inner facets, or NULL */
};

/* Copies a user's mesh, mending what is harmless and refusing what is not. */
enum saddle_status mesh_create(struct arena *arena, const struct saddle_mesh *input,
                               struct mesh **mesh);

/* The mesh of any domain whose defaults are filled in. */
enum saddle_status mesh_of_domain(struct arena *arena, const struct saddle_domain *domain,
                                  struct mesh **mesh);

/* Fails for NULL, which text_format() gives without memory. */
enum saddle_status mesh_add_warning(struct mesh *mesh, const char *warning);

void mesh_drop_inner_warning(struct mesh *mesh);

/* Gives a mesh that was made from another the warnings of that one, in the place of its own. */
void mesh_inherit_notes(struct mesh *mesh, const struct mesh *source);

/* The invariant: each cell's parts are spanned by its vertices, and each facet has one cell. */
bool mesh_is_valid(const struct mesh *mesh);

enum { MAX_CELL_BLOCKS = 32 };

struct cell_order {
    int *cells;  /* along a Z-curve, so that those close in space are close in the list */
    int *places; /* by cell: where it stands in that list */
    /* The same in blocks that share no vertex, and a last one with the cells between those. */
    int *by_block;
    int block_starts[MAX_CELL_BLOCKS + 2], block_count; /* which leaves out that last */
};

enum saddle_status mesh_order_cells(struct arena *arena, const struct mesh *mesh,
                                    const struct cell_order **result);

/* Vertex v of a facet; number `dimension` is the one opposite it. */
int mesh_facet_vertex(const struct mesh *mesh, int facet, int v);

/* As long as the facet's measure. */
struct vec3 mesh_outward_normal(const struct mesh *mesh, int facet);

double mesh_longest_edge(const struct mesh *mesh, int cell);

/* Whether point smoothers do well on it. A few slivers, as every mesh of tetrahedra has, do no
 * harm. */
static inline bool mesh_is_well_shaped(const struct mesh *mesh)
{
    return mesh->mean_stretch <= (mesh->dimension == 2 ? 2.5 : 4) &&
           mesh->greatest_stretch <= (mesh->dimension == 2 ? 12 : 50);
}

/* A copy that is cut along the inner facets of the boundaries that are `chosen`, by index, except
 * where that would disconnect it. Its edges and faces may have the same vertices as another, and
 * are no longer sorted by them. A chosen boundary can be found in it, even if it has no facets. */
enum saddle_status mesh_cut(struct arena *arena, const struct mesh *whole, const bool *chosen,
                            struct mesh **mesh);

/* A copy of a mesh of tetrahedra, in which each of the `count` cells that are `chosen` is four. */
enum saddle_status mesh_split_at_centroids(struct arena *arena, const struct mesh *whole,
                                           const bool *chosen, int count, struct mesh **mesh);

/* The mean of some vertices, as "(x, y)". Messages point by place, since a file's own numbers
 * are gone by then. */
struct mesh_place {
    char chars[64];
};
struct mesh_place mesh_place(const struct mesh *mesh, const int *vertices, int count);
struct mesh_place mesh_point_text(const struct mesh *mesh, const double point[3]);

/* For messages: the name, or else the tag. */
struct text_quote mesh_boundary_label(const struct mesh_boundary *boundary);

static inline const char *mesh_facet_word(const struct mesh *mesh, int count)
{
    if (mesh->dimension == 2)
        return count == 1 ? "line" : "lines";
    return count == 1 ? "face" : "faces";
}

/* The support of a cell's facet. */
static inline int mesh_facet_support(const struct mesh *mesh, int opposite)
{
    return (2 << mesh->dimension) - 1 - (1 << opposite);
}

/* The part that a side of a cell is. */
static inline int mesh_side_part(const struct mesh *mesh, struct mesh_facet side)
{
    return mesh->cell_parts[side.cell][mesh_facet_support(mesh, side.opposite)];
}

/* False only for the later ones of a cell's vertices that periodic sides make one part. */
static inline bool mesh_is_first_in_cell(const struct mesh *mesh, int cell, unsigned support)
{
    for (unsigned earlier = 1; mesh->periodic && earlier < support; earlier *= 2)
        if (mesh->cell_parts[cell][earlier] == mesh->cell_parts[cell][support])
            return false;
    return true;
}

/* Whether this is the first of all copies of a part. */
static inline bool mesh_owns(const struct mesh *mesh, int cell, unsigned support)
{
    return mesh->parts[mesh->cell_parts[cell][support]].owner == cell &&
           mesh_is_first_in_cell(mesh, cell, support);
}

/* By name in any letter case, or by tag in decimal. A failure, as for NULL, lists the known ones.
 */
enum saddle_status mesh_find_boundary(const struct mesh *mesh, const char *name,
                                      const struct mesh_boundary **boundary,
                                      struct saddle_error *error);

#endif
