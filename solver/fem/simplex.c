#include "solver/fem/simplex.h"

#include <math.h>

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

void simplex_at(const struct grid *grid, int cell, int shape, struct point anchor,
                struct simplex *simplex)
{
    const int dimension = grid->mesh->dimension;
    *simplex = (struct simplex){grid, cell, shape, anchor, .dimension = dimension};
    grid_position(grid, cell, point_add(anchor, grid->shapes[shape].corners[0]), simplex->origin);
    for (int corner = 1; corner <= dimension; corner++)
        find_edge(simplex, corner);

    /* A triangle is treated as the base of a tetrahedron of height one. */
    static const double up[3] = {0, 0, 1};
    const double *edges[3] = {simplex->edges[1], simplex->edges[2],
                              dimension == 3 ? simplex->edges[3] : up};
    for (int c = 0; c < dimension; c++)
        cross(edges[(c + 1) % 3], edges[(c + 2) % 3], simplex->gradients[c + 1]);
    for (int axis = 0; axis < 3; axis++)
        simplex->determinant += edges[0][axis] * simplex->gradients[1][axis];
    const double inverse = 1 / simplex->determinant;
    for (int c = 1; c <= dimension; c++)
        for (int axis = 0; axis < 3; axis++) {
            simplex->gradients[c][axis] *= inverse;
            simplex->gradients[0][axis] -= simplex->gradients[c][axis];
        }
    simplex->measure = fabs(simplex->determinant) / (dimension == 2 ? 2 : 6);
}

void simplex_position(const struct simplex *simplex, const double barycentric[4],
                      double position[3])
{
    for (int axis = 0; axis < 3; axis++) {
        double offset = 0;
        for (int corner = 1; corner <= simplex->dimension; corner++)
            offset += barycentric[corner] * simplex->edges[corner][axis];
        position[axis] = simplex->origin[axis] + offset;
    }
}

void simplex_coordinates(const struct simplex *simplex, const double position[3],
                         double barycentric[4])
{
    for (int c = 0; c < 4; c++) {
        barycentric[c] = c == 0;
        for (int axis = 0; axis < simplex->dimension; axis++)
            barycentric[c] +=
                simplex->gradients[c][axis] * (position[axis] - simplex->origin[axis]);
    }
}

double stabilization_factor(const struct simplex *simplex)
{
    return simplex->dimension == 2 ? simplex->measure : pow(simplex->measure, 2.0 / 3);
}
