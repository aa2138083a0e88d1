/* The curved sides that a mesh file of order 2 or more gives: polynomials on a segment or a
 * triangle, by their values on an even lattice. */
#ifndef SOLVER_MESH_PATCH_H
#define SOLVER_MESH_PATCH_H

#include "solver/base/arena.h"
#include "solver/mesh/geometry.h"

enum {
    PATCH_MAX_ORDER = 10,
    PATCH_MAX_POINTS = (PATCH_MAX_ORDER + 1) * (PATCH_MAX_ORDER + 2) / 2,
};

struct patch {
    int size; /* its corners: 2 or 3 */
    int order;
    double (*points)[3]; /* see patch_index() */
};

/* A patch is known by the places of its corners, since numbers change when a mesh is mended or cut.
 */
struct patches {
    struct keyed_patch {
        double corners[3][3]; /* sorted */
        struct patch patch;
    } * list;
    int count;
};

/* Of the point with barycentric coordinates (order - i - j, i, j) / order. */
static inline int patch_index(int order, int i, int j)
{
    return j * (2 * order + 3 - j) / 2 + i;
}

static inline int patch_point_count(int size, int order)
{
    return patch_index(order, size == 2 ? order : 0, size == 2 ? 0 : order) + 1;
}

const double *patch_corner(const struct patch *patch, int corner);

/* The point with barycentric coordinates (1 - s - t, s, t). `tangents` may be NULL. */
struct vec3 patch_point(const struct patch *patch, double s, double t, struct vec3 tangents[2]);

/* The nearest point of the patch or its continuation, and the tangents there. */
struct vec3 patch_nearest(const struct patch *patch, const double point[3],
                          struct vec3 tangents[2]);

/* Whether it lies in the line or plane of its corners, but for rounding. */
bool patch_is_flat(const struct patch *patch);

/* The side of a triangle between its corners at these places. */
enum saddle_status patch_edge(struct arena *arena, const struct patch *patch, const double from[3],
                              const double to[3], struct patch *edge);

/* Sets the keys, and sorts by them. */
void patches_sort(struct patches *patches);

/* The patch over these `size` vertices, or NULL. */
const struct patch *patches_find(const struct patches *patches, double (*points)[3],
                                 const int *vertices, int size);

#endif
