/* Names that are given to a finished mesh: its regions, and further boundaries. */
#ifndef SOLVER_MESH_NAMES_H
#define SOLVER_MESH_NAMES_H

#include "solver/formula/program.h"
#include "solver/mesh/mesh.h"

/* The facets list vertices by their numbers in the mesh's input. */
enum saddle_status mesh_add_boundaries(struct arena *arena, struct mesh *mesh,
                                       const struct saddle_boundary *given, int count);

/* Their cells may come in any order, and more than once. */
enum saddle_status mesh_add_regions(struct arena *arena, struct mesh *mesh,
                                    const struct mesh_region *given, int count);

/* For a mesh in which cell c of `whole` has become the cells from starts[c] to starts[c + 1]. */
enum saddle_status mesh_inherit_regions(struct arena *arena, struct mesh *mesh,
                                        const struct mesh *whole, const int *starts);

/* As mesh_find_boundary(), but it also knows the names that lie wholly inside the domain. */
enum saddle_status mesh_find_any_boundary(const struct mesh *mesh, const char *name,
                                          const struct mesh_boundary **named,
                                          struct saddle_error *error);

/* As mesh_find_boundary(). */
enum saddle_status mesh_find_region(const struct mesh *mesh, const char *name,
                                    const struct mesh_region **region, struct saddle_error *error);

/* For each cell, the index of the smallest region that holds it, or -1. Of equals, the first. */
enum saddle_status mesh_smallest_regions(struct arena *arena, const struct mesh *mesh,
                                         int **region_of_cell);

/* Refuses a name that is empty, too long or not UTF-8. `kind` is "boundary" or "region". */
enum saddle_status mesh_check_name(const char *kind, const char *name, struct saddle_error *error);

/* For messages: the name, or else the tag. */
struct text_quote mesh_label(const char *name, int tag);

/* Lists the facets of the boundary whose vertices all pass a test. Only if there are none, it lists
 * those inside the domain. It fails if there are none of those either. */
enum saddle_status mesh_select_facets(struct arena *arena, const struct mesh *mesh,
                                      struct formula_workspace *test,
                                      struct saddle_boundary *boundary);

/* Lists the cells whose centroids pass a test, and fails if there are none. It warns of cells that
 * pass in part. */
enum saddle_status mesh_select_cells(struct arena *arena, struct mesh *mesh,
                                     struct formula_workspace *test, struct mesh_region *region);

#endif
