/* Measures each cell, refuses flat ones, and puts the vertices in the order that mesh.h promises.
 * That order follows from the geometry, so the way a cell was written changes no result. */
#include "solver/mesh/geometry.h"
#include "solver/mesh/mesh_stages.h"

#include <float.h>
#include <string.h>

static const double least_relative_height = 1e-8;
static const double shortest_edge = 1e-30;
static const double tie = 1e-9; /* relative: lengths this close are equal but for rounding */

struct shape {
    double squares[4][4]; /* of the edges' lengths, over the longest's */
    int axes[4][4];       /* 3, 2 or 1 for an edge along x, y or z; else 0 */
    double longest;
};

static int axis_rank(struct vec3 edge)
{
    const int zeros = (edge.x[0] == 0) + (edge.x[1] == 0) + (edge.x[2] == 0);
    if (zeros != 2)
        return 0;
    return 3 * (edge.x[0] != 0) + 2 * (edge.x[1] != 0) + (edge.x[2] != 0);
}

static struct shape shape_of(const struct mesh *mesh, const int *cell)
{
    struct shape shape = {0};
    double largest = DBL_MIN;
    for (int a = 0; a <= mesh->dimension; a++)
        for (int b = 0; b < a; b++) {
            const struct vec3 edge = vec3_between(mesh->vertices[cell[a]], mesh->vertices[cell[b]]);
            shape.squares[a][b] = vec3_dot(edge, edge);
            shape.axes[a][b] = shape.axes[b][a] = axis_rank(edge);
            largest = fmax(largest, shape.squares[a][b]);
        }
    for (int a = 0; a <= mesh->dimension; a++)
        for (int b = 0; b < a; b++) {
            shape.squares[a][b] /= largest;
            shape.squares[b][a] = shape.squares[a][b];
        }
    shape.longest = sqrt(largest);
    return shape;
}

/* The determinant over this is the cell's least height. */
static double find_largest_facet(const struct mesh *mesh, const int *cell)
{
    double largest_facet = 0;
    for (int opposite = 0; opposite <= mesh->dimension; opposite++) {
        int facet[4];
        mesh_support_vertices(cell, mesh_facet_support(mesh, opposite), facet);
        const struct vec3 normal = facet_normal(mesh->vertices, facet, mesh->dimension);
        largest_facet = fmax(largest_facet, vec3_norm(normal));
    }
    return largest_facet;
}

/* Flat is a height that is lost against the cell's length, or in its coordinates' rounding. */
static bool is_flat(const struct mesh *mesh, const int *cell, double determinant, double longest,
                    double largest_facet)
{
    const double *corner = mesh->vertices[cell[0]];
    const double rounding =
        64 * DBL_EPSILON * (fabs(corner[0]) + fabs(corner[1]) + fabs(corner[2]));
    const double least_height = fmax(least_relative_height * longest, rounding);
    const bool needle = mesh->dimension == 3 && largest_facet <= least_height * longest;
    return needle || fabs(determinant) <= least_height * largest_facet;
}

/* Sorts by x, then y, then z: the start from which ties are broken. */
static void sort_by_position(const struct mesh *mesh, int *cell)
{
    for (int i = 1; i <= mesh->dimension; i++)
        for (int j = i; j > 0; j--) {
            const struct vec3 step =
                vec3_between(mesh->vertices[cell[j - 1]], mesh->vertices[cell[j]]);
            const int axis = step.x[0] != 0 ? 0 : 1 + (step.x[1] == 0);
            if (step.x[axis] >= 0)
                break;
            const int moved = cell[j];
            cell[j] = cell[j - 1];
            cell[j - 1] = moved;
        }
}

/* Counterclockwise, from the edge along x or else along y. */
static void order_triangle(const struct mesh *mesh, const struct shape *shape, const int *cell,
                           int *order)
{
    const int step = facet_determinant(mesh->vertices, cell, cell[2], 2) > 0 ? 1 : 2;
    int first = 0;
    for (int v = 1; v < 3; v++)
        if (shape->axes[v][(v + step) % 3] > shape->axes[first][(first + step) % 3])
            first = v;
    for (int v = 0; v < 3; v++)
        order[v] = (first + v * step) % 3;
}

/* Cutting between the midpoints of edges of squared lengths a >= b gives four inner children of
 * equal volume. The worst has squared edges that sum to a constant less (2a + 3b) / 4. */
static double diagonal_merit(const struct shape *shape, const int *order)
{
    const double a = shape->squares[order[0]][order[2]];
    const double b = shape->squares[order[1]][order[3]];
    return 2 * fmax(a, b) + 3 * fmin(a, b);
}

/* The eight turns and reflections of the cycle 0123 keep the diagonal. Among them, an edge 01
 * along an axis wins, and then the longest edge 03, which gives a Kuhn tetrahedron path order. */
static void order_tetrahedron(const struct shape *shape, int *order)
{
    static const int cycles[3][4] = {{0, 1, 2, 3}, {0, 1, 3, 2}, {0, 2, 1, 3}};
    const int *cycle = cycles[0];
    for (int c = 1; c < 3; c++)
        if (diagonal_merit(shape, cycles[c]) > diagonal_merit(shape, cycle) + tie)
            cycle = cycles[c];
    double best = -1;
    for (int symmetry = 0; symmetry < 8; symmetry++) {
        int turned[4];
        for (int v = 0; v < 4; v++)
            turned[v] = cycle[(symmetry / 2 + v * (symmetry % 2 ? 3 : 1)) % 4];
        const double merit =
            2 * (shape->axes[turned[0]][turned[1]] > 0) + shape->squares[turned[0]][turned[3]];
        if (merit > best + tie) {
            best = merit;
            memcpy(order, turned, sizeof turned);
        }
    }
}

static enum saddle_status shape_cell(struct mesh_draft *draft, int *cell)
{
    struct mesh *mesh = draft->mesh;
    const int dimension = mesh->dimension;
    int sorted[4];
    memcpy(sorted, cell, sizeof sorted);
    sort_by_position(mesh, sorted);
    const struct shape shape = shape_of(mesh, sorted);
    const double determinant =
        facet_determinant(mesh->vertices, sorted, sorted[dimension], dimension);
    const double largest_facet = find_largest_facet(mesh, sorted);
    if (shape.longest < shortest_edge ||
        is_flat(mesh, sorted, determinant, shape.longest, largest_facet))
        return MESH_REFUSE(draft,
                           "The cell at %s is flat: it has next to no %s. Move its vertices apart "
                           "or mesh that region again.",
                           mesh_place(mesh, cell, dimension + 1).chars,
                           dimension == 2 ? "area" : "volume");
    mesh->measure += fabs(determinant);
    mesh->h = fmax(mesh->h, shape.longest);
    const double stretch = shape.longest * largest_facet / fabs(determinant);
    mesh->mean_stretch += stretch / mesh->cell_count;
    mesh->greatest_stretch = fmax(mesh->greatest_stretch, stretch);

    int order[4] = {0};
    if (dimension == 2)
        order_triangle(mesh, &shape, sorted, order);
    else
        order_tetrahedron(&shape, order);
    for (int v = 0; v <= dimension; v++)
        cell[v] = sorted[order[v]];
    return SADDLE_OK;
}

enum saddle_status mesh_shape_cells(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    const int dimension = mesh->dimension;
    int negative = 0;
    for (int c = 0; c < mesh->cell_count; c++) {
        int *cell = mesh->cells[c];
        negative += facet_determinant(mesh->vertices, cell, cell[dimension], dimension) < 0;
        TRY(shape_cell(draft, cell));
    }
    mesh->measure /= dimension == 2 ? 2 : 6;
    if (negative == 0)
        return SADDLE_OK;
    return MESH_WARN(draft, "Cells of %s orientation were reordered: %d of %d.",
                     dimension == 2 ? "clockwise" : "negative", negative, mesh->cell_count);
}

/* How many places a triangle's vertices must move up for its re-entrant one to come last. */
static int turns_to_corner(const struct mesh *mesh, int cell)
{
    for (int v = 2; mesh->dimension == 2 && v >= 0; v--)
        if (mesh->reentrant[mesh->cells[cell][v]])
            return 2 - v;
    return 0;
}

void mesh_turn_corners_last(struct mesh *mesh)
{
    for (struct mesh_facet *facet = mesh->facets; facet < mesh->facets + mesh->facet_count; facet++)
        facet->opposite =
            (facet->opposite + turns_to_corner(mesh, facet->cell)) % (mesh->dimension + 1);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int turns = turns_to_corner(mesh, cell);
        int vertices[3], parts[8];
        memcpy(vertices, mesh->cells[cell], sizeof vertices);
        memcpy(parts, mesh->cell_parts[cell], sizeof parts);
        for (int v = 0; v < 3; v++)
            mesh->cells[cell][(v + turns) % 3] = vertices[v];
        for (int support = 1; support < 8; support++)
            mesh->cell_parts[cell][(support << turns | support >> (3 - turns)) & 7] =
                parts[support];
    }
}
