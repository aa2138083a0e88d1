/* Solids are split as by J. Dompierre, P. Labbé, M.-G. Vallet and R. Camarero, "How to subdivide
 * pyramids, prisms and hexahedra into tetrahedra" (1999): all vertices are put in one order, and
 * each face and each cell is the cone from its first vertex over the sides that do not hold it. */
#include "solver/mesh/polytope.h"

#include <stdio.h>
#include <string.h>

#include "solver/base/text.h"
#include "solver/mesh/geometry.h"

/* clang-format off */
const struct polytope polytopes[POLYTOPE_KINDS] = {
    [POLYTOPE_POINT] = {"point", "points", 0, 1, .most_simplices = 1},
    [POLYTOPE_LINE] = {"line", "lines", 1, 2, 1, 0, 1, .edges = {{0, 1}}},
    [POLYTOPE_TRIANGLE] = {"triangle", "triangles", 2, 3, 3, 0, 1,
        .edges = {{0, 1}, {1, 2}, {2, 0}}},
    [POLYTOPE_QUADRILATERAL] = {"quadrilateral", "quadrilaterals", 2, 4, 4, 0, 2,
        .edges = {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
    [POLYTOPE_TETRAHEDRON] = {"tetrahedron", "tetrahedra", 3, 4, 6, 4, 1,
        {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
        {{3, {0, 2, 1}}, {3, {0, 1, 3}}, {3, {0, 3, 2}}, {3, {3, 1, 2}}}},
    [POLYTOPE_PYRAMID] = {"pyramid", "pyramids", 3, 5, 8, 5, 2,
        {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
        {{3, {0, 1, 4}}, {3, {3, 0, 4}}, {3, {1, 2, 4}}, {3, {2, 3, 4}}, {4, {0, 3, 2, 1}}}},
    [POLYTOPE_PRISM] = {"prism", "prisms", 3, 6, 9, 5, 3,
        {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
        {{3, {0, 2, 1}}, {3, {3, 4, 5}}, {4, {0, 1, 4, 3}}, {4, {0, 3, 5, 2}}, {4, {1, 2, 5, 4}}}},
    [POLYTOPE_HEXAHEDRON] = {"hexahedron", "hexahedra", 3, 8, 12, 6, 6,
        {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6},
         {6, 7}},
        {{4, {0, 3, 2, 1}}, {4, {0, 1, 5, 4}}, {4, {0, 4, 7, 3}}, {4, {1, 2, 6, 5}},
         {4, {2, 3, 7, 6}}, {4, {4, 5, 6, 7}}}},
};
/* clang-format on */

enum polytope_kind polytope_find(int dimension, int corner_count)
{
    enum polytope_kind kind = 0;
    while (kind < POLYTOPE_KINDS &&
           (polytopes[kind].dimension != dimension || polytopes[kind].corner_count != corner_count))
        kind++;
    return kind;
}

/* The order is by height along a direction that no mesh is aligned with. It cuts a grid of boxes
 * into Kuhn's simplices, however the vertices are numbered. */
static int first_corner(const struct placed_polytope *whole, const int *corners, int count)
{
    static const struct vec3 up = {{1, 0.7548776662, 0.5698402910}};
    int first = 0;
    double lowest = INFINITY;
    for (int c = 0; c < count; c++) {
        const double height = vec3_dot(up, vec3_of(whole->at[corners[c]]));
        if (height < lowest ||
            (height == lowest && whole->vertices[corners[c]] < whole->vertices[corners[first]])) {
            lowest = height;
            first = c;
        }
    }
    return first;
}

/* Delaunay's choice in the plane: the diagonal that cuts the larger pair of opposite angles.
 * Returns the corner that it starts from, or `otherwise` if the pairs are equal. */
static int best_diagonal(const struct placed_polytope *whole, int otherwise)
{
    const double(*at)[3] = whole->at;
    const double area = vec3_cross(vec3_between(at[0], at[2]), vec3_between(at[1], at[3])).x[2];
    double excess = -M_PI;
    for (int c = 0; c < 4; c += 2) {
        const struct vec3 next = vec3_between(at[c], at[c + 1]);
        const struct vec3 last = vec3_between(at[c], at[(c + 3) % 4]);
        const double sine = copysign(1, area) * vec3_cross(next, last).x[2];
        excess += M_PI - atan2(sine, -vec3_dot(next, last));
    }
    return fabs(excess) > 1e-6 ? excess < 0 : otherwise;
}

static bool repeats_a_vertex(const struct placed_polytope *whole, const int *corners, int count)
{
    for (int a = 0; a < count; a++)
        for (int b = 0; b < a; b++)
            if (whole->vertices[corners[a]] == whole->vertices[corners[b]])
                return true;
    return false;
}

/* Appends the cones from `apex` over the face's triangles; with -1, those triangles. */
static int add_cones(const struct placed_polytope *whole, const struct polytope_face *face,
                     int apex, int simplices[][4])
{
    int start = first_corner(whole, face->corners, face->size), count = 0;
    if (whole->mesh_dimension == 2 && !repeats_a_vertex(whole, face->corners, face->size))
        start = best_diagonal(whole, start);
    for (int t = 1; t + 1 < face->size; t++) {
        const int cone[4] = {apex, face->corners[start], face->corners[(start + t) % face->size],
                             face->corners[(start + t + 1) % face->size]};
        const int size = apex < 0 ? 3 : 4;
        if (!repeats_a_vertex(whole, cone + 4 - size, size))
            memcpy(simplices[count++], cone + 4 - size, size * sizeof *cone);
    }
    return count;
}

int polytope_split(const struct placed_polytope *whole, int simplices[POLYTOPE_MAX_SIMPLICES][4])
{
    static const int in_order[POLYTOPE_MAX_CORNERS] = {0, 1, 2, 3, 4, 5, 6, 7};
    const struct polytope *polytope = &polytopes[whole->kind];
    if (polytope->most_simplices == 1) {
        memcpy(simplices[0], in_order, sizeof simplices[0]);
        return 1;
    }
    if (polytope->dimension == 2)
        return add_cones(whole, &(struct polytope_face){4, {0, 1, 2, 3}}, -1, simplices);
    const int apex = first_corner(whole, in_order, polytope->corner_count);
    int count = 0;
    for (int f = 0; f < polytope->face_count; f++) {
        const struct polytope_face *face = &polytope->faces[f];
        bool holds_apex = false;
        for (int c = 0; c < face->size; c++)
            holds_apex |= whole->vertices[face->corners[c]] == whole->vertices[apex];
        if (!holds_apex)
            count += add_cones(whole, face, apex, simplices + count);
    }
    return count;
}

enum saddle_status polytope_warning(struct arena *arena, const int counts[POLYTOPE_KINDS],
                                    int simplex_count, const char **warning)
{
    char list[128];
    int end = 0, dimension = 0;
    for (enum polytope_kind kind = 0; kind < POLYTOPE_KINDS; kind++) {
        const struct polytope *polytope = &polytopes[kind];
        if (counts[kind] == 0 || polytope->most_simplices == 1)
            continue;
        end += snprintf(list + end, sizeof list - (size_t)end, "%s%d %s", end ? ", " : "",
                        counts[kind], counts[kind] == 1 ? polytope->singular : polytope->plural);
        dimension = polytope->dimension;
    }
    *warning = NULL;
    if (end == 0)
        return SADDLE_OK;
    *warning =
        text_format(arena, "Other cells were split into %s: %s. The mesh now has %d cells.",
                    polytopes[polytope_find(dimension, dimension + 1)].plural, list, simplex_count);
    return *warning ? SADDLE_OK : SADDLE_OUT_OF_MEMORY;
}
