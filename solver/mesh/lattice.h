/* The lattice inside a coarse cell whose edges are cut into n pieces.
 *
 * Point (i, j, k) has the barycentric coordinates (n - i - j - k, i, j, k) / n, with k = 0 in 2D.
 * Every fine vertex, edge and cell is one of a few figures, moved to an anchor point. */
#ifndef SOLVER_MESH_LATTICE_H
#define SOLVER_MESH_LATTICE_H

#include <stdbool.h>

enum { MAX_SHAPES = 6 };

struct point {
    int i, j, k;
};

/* Its anchors are the points with i + j + k <= n - depth. */
struct figure {
    int size;
    struct point corners[4]; /* from the anchor */
    int depth;
    unsigned spans; /* bit v is set if the corners differ in barycentric coordinate v */
};

static inline struct point point_add(struct point a, struct point b)
{
    return (struct point){a.i + b.i, a.j + b.j, a.k + b.k};
}

static inline struct point point_subtract(struct point a, struct point b)
{
    return (struct point){a.i - b.i, a.j - b.j, a.k - b.k};
}

static inline bool point_equal(struct point a, struct point b)
{
    return a.i == b.i && a.j == b.j && a.k == b.k;
}

/* Barycentric coordinate v, times n. */
static inline int point_coordinate(struct point p, int v, int n)
{
    return v == 0 ? n - p.i - p.j - p.k : v == 1 ? p.i : v == 2 ? p.j : p.k;
}

/* The number of anchors in row (j, k); zero or less if there are none. */
static inline int figure_row_length(const struct figure *figure, int n, int j, int k)
{
    return n + 1 - figure->depth - j - k;
}

/* The support, as mesh.h defines it, of the coarse part in which the figure lies. */
static inline unsigned figure_support(const struct figure *figure, int n, struct point anchor)
{
    const bool before_end = anchor.i + anchor.j + anchor.k < n - figure->depth;
    return figure->spans | before_end | (anchor.i > 0) << 1 | (anchor.j > 0) << 2 |
           (anchor.k > 0) << 3;
}

/* The shapes of fine cells: 2 triangles or 6 tetrahedra. Returns their number. */
int lattice_shapes(int dimension, struct figure shapes[MAX_SHAPES]);

/* The figure made of some of another's corners, given as bits, and its anchor in that other. */
struct figure figure_face(const struct figure *figure, unsigned corners, struct point *anchor);

bool figure_equal(const struct figure *a, const struct figure *b);

/* The support that a face must have for the whole figure to lie inside the coarse cell. */
unsigned figure_face_needs(const struct figure *figure, unsigned corners);

#endif
