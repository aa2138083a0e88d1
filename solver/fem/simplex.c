#include "solver/fem/simplex.h"

#include <math.h>
#include <string.h>

enum { MOST_NEWTON_STEPS = 12 };

/* In a straight cell the edges come from the coarse cell's, which loses no digits. */
static void find_edge(struct simplex *simplex, int corner)
{
    const struct grid *grid = simplex->grid;
    const struct point *corners = grid->shapes[simplex->shape].corners;
    double *edge = simplex->edges[corner];
    if (grid->bent[simplex->cell]) {
        grid_position(grid, simplex->cell, point_add(simplex->anchor, corners[corner]), edge);
        for (int axis = 0; axis < 3; axis++)
            edge[axis] -= simplex->origin[axis];
        return;
    }
    const struct point step = point_subtract(corners[corner], corners[0]);
    const int *vertices = grid->mesh->cells[simplex->cell];
    for (int v = 1; v <= simplex->dimension; v++)
        for (int axis = 0; axis < 3; axis++) {
            const double side =
                grid->mesh->vertices[vertices[v]][axis] - grid->mesh->vertices[vertices[0]][axis];
            edge[axis] += side * point_coordinate(step, v, 0) / grid->n;
        }
}

static void cross(const double a[3], const double b[3], double product[3])
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

/* Sets the gradients, which must be zero, and returns the determinant. */
static inline double invert(int dimension, double edges[4][3], double gradients[4][3])
{
    /* A triangle is treated as the base of a tetrahedron of height one. */
    static const double up[3] = {0, 0, 1};
    const double *columns[3] = {edges[1], edges[2], dimension == 3 ? edges[3] : up};
    double determinant = 0;
    for (int c = 0; c < dimension; c++)
        cross(columns[(c + 1) % 3], columns[(c + 2) % 3], gradients[c + 1]);
    for (int axis = 0; axis < 3; axis++)
        determinant += columns[0][axis] * gradients[1][axis];
    const double inverse = 1 / determinant;
    for (int c = 1; c <= dimension; c++)
        for (int axis = 0; axis < 3; axis++) {
            gradients[c][axis] *= inverse;
            gradients[0][axis] -= gradients[c][axis];
        }
    return determinant;
}

void simplex_at(const struct grid *grid, int cell, int shape, struct point anchor,
                struct simplex *simplex)
{
    const int dimension = grid->mesh->dimension;
    *simplex = (struct simplex){grid, cell, shape, anchor, .dimension = dimension};
    grid_position(grid, cell, point_add(anchor, grid->shapes[shape].corners[0]), simplex->origin);
    for (int corner = 1; corner <= dimension; corner++)
        find_edge(simplex, corner);
    simplex->determinant = invert(dimension, simplex->edges, simplex->gradients);
    simplex->measure = fabs(simplex->determinant) / (dimension == 2 ? 2 : 6);
    simplex->curved = grid->bent[cell] && grid_is_curved(grid, cell);
    if (!simplex->curved)
        return;
    grid_shifts(grid, cell, (struct fine_cell){shape, anchor}, &simplex->shifts);
    /* A long cell that is well bent may have its corners the other way round. */
    const double share = 1.0 / (dimension + 1);
    if (simplex_frame(simplex, (double[]){share, share, share, share}).measure < 0)
        simplex->determinant *= -1;
}

static inline void bend_frame(const struct simplex *simplex, int dimension,
                              const double barycentric[4], struct simplex_frame *frame)
{
    double edges[4][3];
    memcpy(edges, simplex->edges, sizeof edges);
    shifts_turn(&simplex->shifts, dimension, barycentric, edges);
    frame->measure *= invert(dimension, edges, frame->gradients) / simplex->determinant;
}

struct simplex_frame simplex_frame(const struct simplex *simplex, const double barycentric[4])
{
    struct simplex_frame frame = {.measure = simplex->measure};
    if (!simplex->curved)
        memcpy(frame.gradients, simplex->gradients, sizeof frame.gradients);
    else if (simplex->dimension == 2) /* with a constant here, the loops unroll */
        bend_frame(simplex, 2, barycentric, &frame);
    else
        bend_frame(simplex, 3, barycentric, &frame);
    return frame;
}

void simplex_position(const struct simplex *simplex, const double barycentric[4],
                      double position[3])
{
    struct vec3 offset = {{0}};
    if (simplex->curved)
        offset = shifts_offset(&simplex->shifts, simplex->dimension, barycentric);
    for (int corner = 1; corner < 4 && corner <= simplex->dimension; corner++)
        offset = vec3_add(offset, barycentric[corner], vec3_of(simplex->edges[corner]));
    vec3_store(vec3_add(offset, 1, vec3_of(simplex->origin)), position);
}

void simplex_straight_coordinates(const struct simplex *simplex, const double position[3],
                                  double barycentric[4])
{
    for (int c = 0; c < 4; c++) {
        barycentric[c] = c == 0;
        for (int axis = 0; axis < simplex->dimension; axis++)
            barycentric[c] +=
                simplex->gradients[c][axis] * (position[axis] - simplex->origin[axis]);
    }
}

void simplex_coordinates(const struct simplex *simplex, const double position[3],
                         double barycentric[4])
{
    simplex_straight_coordinates(simplex, position, barycentric);
    const double share = 1.0 / (simplex->dimension + 1);
    double guess[4] = {share, share, share, simplex->dimension == 3 ? share : 0};
    for (int steps = 0; simplex->curved && steps < MOST_NEWTON_STEPS; steps++) {
        const struct simplex_frame frame = simplex_frame(simplex, guess);
        if (!(frame.measure > 0))
            return; /* far outside, where the polynomial folds over */
        double reached[3], size = 0;
        simplex_position(simplex, guess, reached);
        for (int c = 0; c <= simplex->dimension; c++) {
            const double step =
                vec3_dot(vec3_of(frame.gradients[c]), vec3_between(reached, position));
            guess[c] += step;
            size += fabs(step);
        }
        if (size < 1e-7) {
            memcpy(barycentric, guess, sizeof guess);
            return;
        }
    }
}

double stabilization_factor(const struct simplex *simplex)
{
    return simplex->dimension == 2 ? simplex->measure : pow(simplex->measure, 2.0 / 3);
}
