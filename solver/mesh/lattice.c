#include "solver/mesh/lattice.h"

#include <limits.h>

static int lowest_coordinate(const struct figure *figure, unsigned corners, int v)
{
    int lowest = INT_MAX;
    for (int c = 0; c < figure->size; c++) {
        const int coordinate = point_coordinate(figure->corners[c], v, 0);
        if (corners >> c & 1 && coordinate < lowest)
            lowest = coordinate;
    }
    return lowest;
}

struct figure figure_face(const struct figure *figure, unsigned corners, struct point *anchor)
{
    *anchor =
        (struct point){lowest_coordinate(figure, corners, 1), lowest_coordinate(figure, corners, 2),
                       lowest_coordinate(figure, corners, 3)};
    struct figure face = {0};
    for (int c = 0; c < figure->size; c++)
        if (corners >> c & 1)
            face.corners[face.size++] = point_subtract(figure->corners[c], *anchor);
    face.depth = -lowest_coordinate(&face, ~0U, 0);
    for (int v = 0; v < 4; v++)
        for (int c = 1; c < face.size; c++)
            if (point_coordinate(face.corners[c], v, 0) != point_coordinate(face.corners[0], v, 0))
                face.spans |= 1U << v;
    return face;
}

/* Freudenthal's triangulation: walk the steps v0 -> v1 -> v2 -> v3 in every order. */
int lattice_shapes(int dimension, struct figure shapes[MAX_SHAPES])
{
    static const struct point steps[3] = {{1, 0, 0}, {-1, 1, 0}, {0, -1, 1}};
    static const int orders[MAX_SHAPES][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                              {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const int count = dimension == 2 ? 2 : 6;
    for (int s = 0; s < count; s++) {
        struct figure walk = {.size = dimension + 1};
        for (int c = 0; c < dimension; c++)
            walk.corners[c + 1] = point_add(walk.corners[c], steps[orders[s][c]]);
        struct point anchor;
        shapes[s] = figure_face(&walk, ~0U, &anchor);
    }
    return count;
}

bool figure_equal(const struct figure *a, const struct figure *b)
{
    int shared = 0;
    for (int c = 0; c < a->size; c++)
        for (int d = 0; d < b->size; d++)
            shared += point_equal(a->corners[c], b->corners[d]);
    return shared == a->size && shared == b->size;
}

unsigned figure_face_needs(const struct figure *figure, unsigned corners)
{
    unsigned needs = 0;
    for (int v = 0; v < 4; v++)
        if (lowest_coordinate(figure, ~0U, v) < lowest_coordinate(figure, corners, v))
            needs |= 1U << v;
    return needs;
}
