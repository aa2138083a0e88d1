/* What an MSH file holds, in a form common to its versions. Private to the Gmsh reader. */
#ifndef SOLVER_MESH_GMSH_CONTENTS_H
#define SOLVER_MESH_GMSH_CONTENTS_H

#include "solver/mesh/gmsh.h"
#include "solver/mesh/gmsh_scanner.h"
#include "solver/mesh/mesh.h"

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
    int dimension, node_count;
    const char *refused_as; /* NULL for a simplex, whose corners are its first nodes */
};

struct gmsh_element {
    int corners[4]; /* indices of nodes */
    int dimension;
    int group; /* the entity's tag in version 4; the physical tag, or 0, in version 2 */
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
    int element_room;                /* in a file that does not count them beforehand */
    struct gmsh_entity *entities[4]; /* by dimension */
    int entity_counts[4];
    struct gmsh_name *names;
    int name_count;
    const struct gmsh_type *refused; /* of the highest dimension met */
    bool higher_order;
};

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
