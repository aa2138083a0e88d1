#include "solver/mesh/cluster.h"

#include "solver/mesh/geometry.h"

struct cluster cluster_of_part(const struct grid *grid, int cell, unsigned support)
{
    const int n = grid->n;
    struct cluster cluster = {cell, .size = n};
    for (int v = 0; v < 4; v++)
        if (support >> v & 1)
            cluster.corners[cluster.corner_count++] =
                (struct point){v == 1 ? n : 0, v == 2 ? n : 0, v == 3 ? n : 0};
    return cluster;
}

static struct point midpoint(const struct cluster *cluster, int a, int b)
{
    const struct point sum = point_add(cluster->corners[a], cluster->corners[b]);
    return (struct point){sum.i / 2, sum.j / 2, sum.k / 2};
}

int cluster_split(const struct cluster *cluster, struct cluster children[MAX_CLUSTER_CHILDREN])
{
    /* Bey's rule, which keeps the order of corners that lattice_shapes() has. The digits of a
     * child's corner name the two of the parent's that it lies between. */
    static const int rules[3][MAX_CLUSTER_CHILDREN][4] = {
        {{0, 1}, {1, 11}},
        {{0, 1, 2}, {1, 11, 12}, {2, 12, 22}, {1, 2, 12}},
        {{0, 1, 2, 3},
         {1, 11, 12, 13},
         {2, 12, 22, 23},
         {3, 13, 23, 33},
         {1, 2, 3, 13},
         {1, 2, 12, 13},
         {2, 3, 13, 23},
         {2, 12, 13, 23}},
    };
    const int dimension = cluster->corner_count - 1, count = 1 << dimension;
    for (int child = 0; child < count; child++) {
        children[child] = *cluster;
        children[child].size /= 2;
        for (int c = 0; c <= dimension; c++) {
            const int ends = rules[dimension - 1][child][c];
            children[child].corners[c] = midpoint(cluster, ends / 10, ends % 10);
        }
    }
    return count;
}

int cluster_shape(const struct grid *grid, const struct cluster *cluster, struct point *anchor)
{
    struct figure whole = {.size = cluster->corner_count};
    for (int c = 0; c < whole.size; c++)
        whole.corners[c] = cluster->corners[c];
    const struct figure figure = figure_face(&whole, ~0U, anchor);
    int shape = 0;
    while (shape < grid->shape_count - 1 && !figure_equal(&figure, &grid->shapes[shape]))
        shape++;
    return shape;
}

/* An arc lies within the triangle of its tangents, whose height is a little over twice its own. */
static int cover_arc(const struct grid *grid, const struct cluster *cluster, double corners[4][3])
{
    double middle[3];
    grid_position(grid, cluster->cell, midpoint(cluster, 0, 1), middle);
    for (int axis = 0; axis < 3; axis++)
        corners[2][axis] = 2.5 * middle[axis] - 0.75 * (corners[0][axis] + corners[1][axis]);
    return 3;
}

/* Enlarges a triangle about its centre, until it holds the arcs over its edges. */
static int cover_arcs(const struct grid *grid, const struct cluster *cluster, double corners[4][3])
{
    double bulge = 0; /* the largest, in heights of the triangle */
    for (int apex = 0; apex < 3; apex++) {
        const int a = (apex + 1) % 3, b = (apex + 2) % 3;
        const struct vec3 normal = facet_normal(corners, (int[]){a, b}, 2);
        double middle[3];
        grid_position(grid, cluster->cell, midpoint(cluster, a, b), middle);
        bulge = fmax(bulge, -vec3_dot(normal, vec3_between(corners[a], middle)) /
                                vec3_dot(normal, vec3_between(corners[a], corners[apex])));
    }
    for (int axis = 0; axis < 3; axis++) {
        const double centre = (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 3;
        for (int c = 0; c < 3; c++)
            corners[c][axis] += 4 * bulge * (corners[c][axis] - centre);
    }
    return 3;
}

int cluster_hull(const struct grid *grid, const struct cluster *cluster, double corners[4][3])
{
    for (int c = 0; c < cluster->corner_count; c++)
        grid_position(grid, cluster->cell, cluster->corners[c], corners[c]);
    if (cluster->size == 1 || !grid->bent[cluster->cell])
        return cluster->corner_count;
    return (cluster->corner_count == 2 ? cover_arc : cover_arcs)(grid, cluster, corners);
}
