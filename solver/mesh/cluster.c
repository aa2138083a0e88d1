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

/* How far the edges reach beyond one side of a full simplex, in its heights. */
static double largest_bulge(const struct grid *grid, const struct cluster *cluster,
                            double corners[4][3], int opposite)
{
    const int dimension = grid->mesh->dimension;
    int side[3] = {0};
    for (int c = 0; c < dimension; c++)
        side[c] = (opposite + 1 + c) % (dimension + 1);
    const struct vec3 normal = facet_normal(corners, side, dimension);
    const double height = facet_determinant(corners, side, opposite, dimension);
    double bulge = 0;
    for (int b = 1; b < cluster->corner_count; b++)
        for (int a = 0; a < b; a++) {
            struct vec3 middle;
            grid_position(grid, cluster->cell, midpoint(cluster, a, b), middle.x);
            /* The control point of the edge, as a Bezier curve, with a margin. */
            const struct vec3 ends = vec3_add(vec3_of(corners[a]), 1, vec3_of(corners[b]));
            const struct vec3 control = vec3_add(vec3_scaled(2.5, middle), -0.75, ends);
            bulge =
                fmax(bulge, -vec3_dot(normal, vec3_between(corners[side[0]], control.x)) / height);
        }
    return bulge;
}

/* Moves each side of a full simplex outwards, until it holds the arcs over the cluster's edges. */
static int cover_arcs(const struct grid *grid, const struct cluster *cluster, double corners[4][3])
{
    const int count = grid->mesh->dimension + 1;
    double bulges[4];
    struct vec3 moved[4];
    for (int c = 0; c < count; c++)
        bulges[c] = largest_bulge(grid, cluster, corners, c);
    for (int c = 0; c < count; c++) {
        moved[c] = vec3_of(corners[c]);
        for (int d = 0; d < count; d++)
            moved[c] = vec3_add(moved[c], bulges[d], vec3_between(corners[d], corners[c]));
    }
    for (int c = 0; c < count; c++)
        vec3_store(moved[c], corners[c]);
    return count;
}

/* A face in space first gets an apex, well beyond its bulge. */
static int cover_face(const struct grid *grid, const struct cluster *cluster, double corners[4][3])
{
    const struct vec3 normal = vec3_unit(facet_normal(corners, (int[]){0, 1, 2}, 3));
    struct vec3 centre = {{0}};
    double rise = 1e-6 * vec3_norm(vec3_between(corners[0], corners[1]));
    for (int c = 0; c < 3; c++) {
        double middle[3];
        grid_position(grid, cluster->cell, midpoint(cluster, c, (c + 1) % 3), middle);
        const double height = vec3_dot(normal, vec3_between(corners[0], middle));
        rise = fabs(height) > fabs(rise) ? height : rise;
        centre = vec3_add(centre, 1.0 / 3, vec3_of(corners[c]));
    }
    vec3_store(vec3_add(centre, 8 * rise, normal), corners[3]);
    return cover_arcs(grid, cluster, corners);
}

int cluster_hull(const struct grid *grid, const struct cluster *cluster, double corners[4][3])
{
    for (int c = 0; c < cluster->corner_count; c++)
        grid_position(grid, cluster->cell, cluster->corners[c], corners[c]);
    if (cluster->size == 1 || !grid->bent[cluster->cell])
        return cluster->corner_count;
    if (cluster->corner_count > grid->mesh->dimension)
        return cover_arcs(grid, cluster, corners);
    return (cluster->corner_count == 2 ? cover_arc : cover_face)(grid, cluster, corners);
}
