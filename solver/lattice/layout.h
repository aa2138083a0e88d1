/* Where the nodes of one scalar field are stored.
 *
 * Nodes fall into classes, one for each lattice figure that carries them. Each coarse cell stores
 * all of its nodes in rows of one class and constant (j, k), padded with zeros to whole vectors.
 * So a node on a side of a cell, on its "interface", has a copy in every cell that holds it.
 * Between operations all copies have the same value.
 *
 * On a packed grid that storage is only imagined: a table leads from it to one place for each node,
 * and the interface lists only the nodes on the domain's boundary.
 */
#ifndef SOLVER_LATTICE_LAYOUT_H
#define SOLVER_LATTICE_LAYOUT_H

#include "solver/base/simd.h"
#include "solver/mesh/grid.h"

enum {
    MAX_CLASSES = 12,     /* the faces of tetrahedra */
    MAX_LOCAL_NODES = 10, /* P2 on a tetrahedron */
    MAX_PATCH_ROWS = 18,  /* the same */
    LAYOUT_GUARD = 64,    /* zeros at both ends, since kernels read a little past a row */
    TOGETHER = 3,         /* components that a product or a sweep may take at once */
};

/* Facets are the edges of triangles and the faces of tetrahedra. */
enum node_sites { ON_VERTICES = 1, ON_EDGES = 2, ON_CELLS = 4, ON_FACETS = 8, SITE_SETS = 16 };

/* Whether the fine figures with so many corners carry nodes. */
static inline bool sites_include(unsigned sites, int dimension, int corners)
{
    return (corners == 1 && sites & ON_VERTICES) || (corners == 2 && sites & ON_EDGES) ||
           (corners == dimension && sites & ON_FACETS) ||
           (corners == dimension + 1 && sites & ON_CELLS);
}

struct node_class {
    struct figure figure;
    uint32_t *row_starts; /* by line, within a cell; 0 for a row that does not exist */
    uint32_t *row_ranks;  /* by line: the class's nodes before it in a cell, without padding */
    size_t count;         /* in one cell */
    /* Nodes with the same support have the same stencil: a "variant". */
    uint8_t variant_of[MESH_SUPPORTS], support_of[MESH_SUPPORTS];
    int variant_count;
};

/* A node of a fine cell. */
struct local_node {
    int class;
    struct point offset; /* of its anchor from the fine cell's */
    unsigned corners;    /* those of the fine cell that span its figure, as bits */
    unsigned needs;      /* see figure_face_needs() */
};

struct node {
    int cell, class;
    struct point anchor;
};

struct packing {
    uint32_t *indices; /* by a cell's place in the packing order, and its node */
    uint16_t *ranks; /* which node of its cell lies so far from the cell's start in the lattices */
    struct packed_node {
        int cell;          /* the first that holds it */
        int boundary_part; /* -1 inside, unless periodic sides may call for holding it */
    } * nodes;             /* by index of storage */
    uint32_t *offsets;     /* the reverse of `ranks` */
    int offset_count;

    /* The fine cells are numbered too; see packed_cell_number(). */
    uint8_t cell_numbers[MAX_SHAPES][MOST_PACKED_CUTS][MOST_PACKED_CUTS][MOST_PACKED_CUTS];
    int fine_cell_count;  /* in a coarse one */
    uint32_t *cell_nodes; /* by fine cell and local node: the index of storage */

    /* The matrices into this field that have been made so far, by the `sites` of the field that
     * they read. Later ones share their columns. */
    const struct sparse_rows **patterns;
    struct arena *arena; /* the layout's, which owns those */
};

struct layout {
    const struct grid *grid;
    unsigned sites;
    struct node_class classes[MAX_CLASSES];
    int class_count;
    struct local_node locals[MAX_SHAPES][MAX_LOCAL_NODES];
    int local_count;
    /* A patch is all the fine cells at one anchor. These are its rows, as offsets from the anchor;
     * and for each local node twice the index of its row, plus 1 if it lies one further along. */
    struct node patch_rows[MAX_PATCH_ROWS];
    int patch_row_count;
    uint8_t patch_places[MAX_SHAPES][MAX_LOCAL_NODES];
    size_t cell_size, size;        /* in doubles */
    int64_t node_count;            /* each node once */
    const struct packing *packing; /* NULL unless the grid is packed */
    const struct interface *interface;
    const struct kernels *kernels;
};

/* A layout, and the coarse parts on which the field is given. */
struct space {
    const struct layout *layout;
    const bool *fixed; /* per part; NULL if none is */
};

enum saddle_status layout_create(struct arena *arena, const struct grid *grid, unsigned sites,
                                 struct layout *layout);

/* Whether it is P2 in 3D, or has as many classes. Its stencils then have so many terms that even a
 * small lattice is much work. */
static inline bool layout_is_rich(const struct layout *layout)
{
    return layout->class_count >= 8;
}

static inline size_t layout_cell_start(const struct layout *layout, int cell)
{
    return LAYOUT_GUARD + (size_t)cell * layout->cell_size;
}

static inline size_t layout_offset(const struct layout *layout, struct node node)
{
    const int line = grid_line(layout->grid, node.anchor.j, node.anchor.k);
    return layout->classes[node.class].row_starts[line] + (size_t)node.anchor.i;
}

/* The storage index of one of a packed cell's nodes, by its rank. */
static inline size_t packed_index(const struct layout *layout, int cell, int rank)
{
    const struct packing *packing = layout->packing;
    return packing
        ->indices[(size_t)layout->grid->packing_order->places[cell] * packing->offset_count + rank];
}

/* Its number among the nodes of its class in its cell. */
static inline size_t layout_rank(const struct layout *layout, struct node node)
{
    const int line = grid_line(layout->grid, node.anchor.j, node.anchor.k);
    return layout->classes[node.class].row_ranks[line] + (size_t)node.anchor.i;
}

static inline size_t layout_index(const struct layout *layout, struct node node)
{
    const size_t offset = layout_offset(layout, node);
    return layout->packing ? packed_index(layout, node.cell, layout->packing->ranks[offset])
                           : layout_cell_start(layout, node.cell) + offset;
}

/* Local node l of the fine cell with this shape and anchor. */
static inline struct node layout_local(const struct layout *layout, int cell, int shape,
                                       struct point anchor, int l)
{
    const struct local_node *local = &layout->locals[shape][l];
    return (struct node){cell, local->class, point_add(anchor, local->offset)};
}

static inline unsigned layout_support(const struct layout *layout, struct node node)
{
    return figure_support(&layout->classes[node.class].figure, layout->grid->n, node.anchor);
}

static inline bool space_is_fixed(struct space space, int cell, unsigned support)
{
    return space.fixed && space.fixed[space.layout->grid->mesh->cell_parts[cell][support]];
}

static inline bool layout_owns(const struct layout *layout, struct node node)
{
    const struct mesh *mesh = layout->grid->mesh;
    if (layout->packing)
        return layout->packing->nodes[layout_index(layout, node)].cell == node.cell &&
               mesh_is_first_in_cell(mesh, node.cell, layout_support(layout, node));
    return mesh_owns(mesh, node.cell, layout_support(layout, node));
}

/* For a packed layout. */
static inline bool space_is_fixed_at(struct space space, size_t index)
{
    const int part = space.fixed ? space.layout->packing->nodes[index].boundary_part : -1;
    return part >= 0 && space.fixed[part];
}

/* The centre of the node's figure. */
void layout_position(const struct layout *layout, struct node node, double position[3]);

/* Calls visit() for every stored copy of every node, cell by cell. */
void layout_for_nodes(const struct layout *layout,
                      void (*visit)(void *context, struct node node, size_t index), void *context);

int64_t space_free_count(struct space space);

#endif
