/* The stages of mesh_create(), in their order, and what they share. Private to this folder. */
#ifndef SOLVER_MESH_MESH_STAGES_H
#define SOLVER_MESH_MESH_STAGES_H

#include "solver/base/text.h"
#include "solver/mesh/mesh.h"

struct mesh_draft {
    const struct saddle_mesh *input;
    struct mesh *mesh;
    struct arena *arena;  /* the mesh's */
    struct arena scratch; /* released when the mesh is done */
    int *facet_of_part;   /* for the facets on the boundary */
};

enum saddle_status mesh_copy_input(struct mesh_draft *draft);
enum saddle_status mesh_shape_cells(struct mesh_draft *draft);
enum saddle_status mesh_number_parts(struct mesh_draft *draft);
enum saddle_status mesh_check_folds(struct mesh_draft *draft);
enum saddle_status mesh_copy_boundaries(struct mesh_draft *draft);
enum saddle_status mesh_check_contacts(struct mesh_draft *draft);
enum saddle_status mesh_check_connected(struct mesh_draft *draft);
enum saddle_status mesh_measure_angles(struct mesh_draft *draft);
void mesh_turn_corners_last(struct mesh *mesh);

/* What mesh_cut() shares with those stages: the parts and facets, from cell_parts; and the
 * boundaries, sorted into the mesh's two kinds. One that is `chosen` counts as an outer one. */
enum saddle_status mesh_describe_parts(struct mesh_draft *draft);
enum saddle_status mesh_keep_boundaries(struct mesh_draft *draft, const struct mesh_boundary *all,
                                        int count, const bool *chosen);

#define MESH_REFUSE(draft, ...) FAIL((draft)->arena->error, SADDLE_INVALID_INPUT, __VA_ARGS__)
#define MESH_WARN(draft, ...)                                                                      \
    mesh_add_warning((draft)->mesh, text_format((draft)->arena, __VA_ARGS__))

/* The edge or face with these ascending vertices, or -1. */
int mesh_find_part(const struct mesh *mesh, const int *vertices, int size);

/* Stores a cell's vertices that are in `support`, ascending, and returns their number. */
int mesh_support_vertices(const int *cell, int support, int *vertices);

/* Sorts `count` records stably, in linear time. Each is `size` vertices and one more int, which
 * is carried along. */
enum saddle_status mesh_sort_records(const struct arena *arena, int *records, size_t count,
                                     int size, int vertex_count);

#endif
