/* Reads Gmsh's MSH files: versions 2.2 and 4.1, ASCII (UTF-8, -16 or -32) and binary (either byte
 * order); and the text files of FreeFem++ and Medit. Any bytes are safe to pass. Only the file's
 * form is checked here: mesh_create() judges the mesh, and has warnings of its own. */
#ifndef SOLVER_MESH_GMSH_H
#define SOLVER_MESH_GMSH_H

#include "solver/mesh/mesh.h"
#include "solver/mesh/patch.h"

enum { GMSH_MAX_WARNINGS = 5 };

struct gmsh_file {
    /* Vertices are in the order of their tags. The boundaries are the physical groups of one
     * dimension less than the cells, in the order of theirs. Other cells than simplices are
     * split. */
    struct saddle_mesh mesh;
    /* The physical groups of the cells, in the order of their tags. */
    struct mesh_region *regions;
    int region_count;
    struct patches patches; /* its curved sides */
    const char *version;    /* "2.2", "4.1", "FreeFem++" or "Medit" */
    bool binary;
    const char *no_boundaries; /* why it has none, and the cure; may be NULL */
    const char *warnings[GMSH_MAX_WARNINGS];
    int warning_count;
};

/* The result lives in the arena and does not point into `bytes`. */
enum saddle_status gmsh_read(struct arena *arena, const void *bytes, size_t size,
                             struct gmsh_file *file);

/* As mesh_create(), with the file's regions. */
enum saddle_status gmsh_create_mesh(struct arena *arena, const struct gmsh_file *file,
                                    struct mesh **mesh);

#endif
