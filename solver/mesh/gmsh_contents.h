/* What an MSH file holds, in a form common to its versions. Private to the Gmsh reader. */
#ifndef SOLVER_MESH_GMSH_CONTENTS_H
#define SOLVER_MESH_GMSH_CONTENTS_H

#include "solver/mesh/gmsh.h"
#include "solver/mesh/gmsh_scanner.h"
#include "solver/mesh/mesh.h"
#include "solver/mesh/polytope.h"

enum {
    GMSH_MAX_ELEMENTS = MESH_MAX_CELLS + MESH_MAX_BOUNDARY_FACETS,
    GMSH_MAX_ENTITIES = 1000000, /* of each dimension */
    GMSH_MAX_NAMES = 65536,
    /* No record is shorter, in text or binary. */
    GMSH_NUMBER_BYTES = 2,
    GMSH_RECORD_BYTES = 4 * GMSH_NUMBER_BYTES,
};

struct gmsh_node {
    uint64_t tag;
    double x[3];
    bool is_corner, is_midpoint; /* of a cell; of any element of higher order */
    int vertex;                  /* its index in the mesh */
};

struct gmsh_type {
    uint8_t kind, order; /* the former is an enum polytope_kind */
    bool hollow;         /* it has nodes on its edges only */
};

struct gmsh_element {
    int *nodes; /* their indices; the corners come first */
    struct gmsh_type type;
    int group; /* the entity's tag in version 4; the physical tag, or 0, in version 2 */
};

/* An element, or a piece of one. */
struct gmsh_simplex {
    int corners[4];
    int dimension, group;
};

struct gmsh_entity {
    int tag;
    int physical_count;
    int *physicals;
};

struct gmsh_name {
    int dimension, tag;
    struct word name;
};

struct gmsh_contents {
    struct arena *arena;
    struct scanner scanner;
    int version;              /* 2 or 4 */
    const char *other_format; /* its name, or NULL for MSH */
    struct gmsh_node *nodes;  /* sorted by tag */
    int node_count;
    struct gmsh_element *elements;
    int element_count;
    int element_room; /* in a file that does not count them beforehand */
    int *spare_nodes; /* room for those of the next elements */
    size_t spare_count;
    struct gmsh_simplex *simplices;
    int simplex_count;
    struct gmsh_entity *entities[4]; /* by dimension */
    int entity_counts[4];
    struct gmsh_name *names;
    int name_count;
    bool higher_order;
};

/* False if Gmsh has no such type of element, or it has no fixed nodes. */
bool gmsh_type_of(int number, struct gmsh_type *type);

int gmsh_node_count(struct gmsh_type type);

/* Appends one, with room for its nodes. The list must have room for it. */
enum saddle_status gmsh_add_element(struct gmsh_contents *contents, struct gmsh_type type,
                                    struct gmsh_element **element);

struct placed_polytope gmsh_place(const struct gmsh_contents *contents, enum polytope_kind kind,
                                  const int *nodes, int mesh_dimension);

/* Lists the simplices of all elements. */
enum saddle_status gmsh_split(struct gmsh_contents *contents, int mesh_dimension);

/* Those sides of the cells that are not flat. */
enum saddle_status gmsh_gather_patches(const struct gmsh_contents *contents, int dimension,
                                       struct arena *arena, struct patches *patches);

/* Each reads one section's body. They leave faults of form in the scanner's status. */
enum saddle_status gmsh_read_nodes_2(struct gmsh_contents *contents);
enum saddle_status gmsh_read_parametric_nodes_2(struct gmsh_contents *contents);
enum saddle_status gmsh_read_elements_2(struct gmsh_contents *contents);
enum saddle_status gmsh_read_nodes_4(struct gmsh_contents *contents);
enum saddle_status gmsh_read_elements_4(struct gmsh_contents *contents);
enum saddle_status gmsh_read_entities_4(struct gmsh_contents *contents);
enum saddle_status gmsh_read_partitioned_entities_4(struct gmsh_contents *contents);

/* The other formats that are read. Each fills in the contents as version 2 would. */
bool freefem_recognize(struct scanner scanner);
bool medit_recognize(struct scanner scanner);
enum saddle_status freefem_read(struct gmsh_contents *contents);
enum saddle_status medit_read(struct gmsh_contents *contents);

enum saddle_status gmsh_assemble(struct gmsh_contents *contents, struct arena *arena,
                                 struct gmsh_file *file);

#endif
