#include "solver/fem/moments.h"

#include <math.h>
#include <string.h>

#include "solver/base/random.h"
#include "solver/lattice/packed_stiffness.h"

enum { POWER_STEPS = 16, MOST_UNKNOWNS = 3 * MAX_LOCAL_NODES };

/* An element matrix for all components, which take turns node by node. */
struct stress_matrix {
    int size;
    double at[MOST_UNKNOWNS][MOST_UNKNOWNS];
};

/* For a constant viscosity whose integral is 1. */
static void find_matrix(const struct stiffness *stiffness, const struct simplex *simplex,
                        struct stress_matrix *matrix)
{
    const int dimension = simplex->dimension;
    const bool quadratic = stiffness->layout->sites & ON_EDGES;
    struct rule rule;
    struct basis basis;
    rule_create(dimension, 2 * quadratic, &rule);
    element_tabulate(quadratic ? ELEMENT_P2 : ELEMENT_P1, stiffness->layout, simplex, &rule,
                     &basis);
    *matrix = (struct stress_matrix){.size = dimension * stiffness->layout->local_count};
    for (int l = 0; l < stiffness->layout->local_count; l++)
        for (int m = 0; m < stiffness->layout->local_count; m++)
            for (int c = 0; c < dimension; c++)
                for (int e = 0; e < dimension; e++) {
                    double product = 0;
                    for (int q = 0; q < rule.count; q++)
                        product += rule.weights[q] * basis.at[SLOT_DX + e][q][l] *
                                   basis.at[SLOT_DX + c][q][m];
                    if (stiffness->symmetric)
                        matrix->at[dimension * l + c][dimension * m + e] += product;
                    for (int own = 0; c == e && own < dimension; own++)
                        matrix->at[dimension * l + own][dimension * m + own] += product;
                }
}

/* Of the matrix over its diagonal, by the power method. For some shapes its start has next to
 * nothing of that eigenvector, and it then falls far short. */
static double estimate_eigenvalue(const struct stress_matrix *matrix)
{
    double x[MOST_UNKNOWNS], y[MOST_UNKNOWNS], greatest = 0;
    for (int row = 0; row < matrix->size; row++)
        x[row] = (random_at(1, (uint64_t)row) - 0.5) / sqrt(matrix->at[row][row]);
    for (int step = 0; step < POWER_STEPS; step++) {
        double energy = 0, next = 0;
        memset(y, 0, sizeof y);
        for (int column = 0; column < matrix->size; column++)
            for (int row = 0; row < MOST_UNKNOWNS; row++)
                y[row] += matrix->at[column][row] * x[column];
        for (int row = 0; row < matrix->size; row++) {
            energy += x[row] * y[row];
            x[row] = y[row] / matrix->at[row][row];
            next += x[row] * y[row];
        }
        greatest = next / energy;
    }
    return greatest;
}

/* Whether bound times the diagonal, less the matrix, has only positive pivots. */
static bool is_above_spectrum(const struct stress_matrix *matrix, double bound)
{
    double rest[MOST_UNKNOWNS][MOST_UNKNOWNS];
    for (int row = 0; row < matrix->size; row++)
        for (int column = row; column < matrix->size; column++)
            rest[row][column] = ((row == column) * bound - 1) * matrix->at[row][column];
    for (int pivot = 0; pivot < matrix->size; pivot++) {
        if (rest[pivot][pivot] <= 0)
            return false;
        for (int row = pivot + 1; row < matrix->size; row++) {
            const double share = rest[pivot][row] / rest[pivot][pivot];
            for (int column = row; column < matrix->size; column++)
                rest[row][column] -= share * rest[pivot][column];
        }
    }
    return true;
}

/* With too low a bound, Chebyshev steps amplify some errors, and the cycle is indefinite. */
static double bound_eigenvalues(const struct stress_matrix *matrix)
{
    double bound = 1.002 * estimate_eigenvalue(matrix);
    while (bound < matrix->size && !is_above_spectrum(matrix, bound))
        bound *= 1.02;
    return bound;
}

static void set_shapes(const void *context, int cell)
{
    const struct stiffness *stiffness = context;
    const struct grid *grid = stiffness->layout->grid;
    const int dimension = grid->mesh->dimension;
    for (int s = 0; stiffness->cells[cell].shapes && s < grid->shape_count; s++) {
        struct stiffness_shape *shape = &stiffness->cells[cell].shapes[s];
        struct simplex simplex;
        struct stress_matrix matrix;
        simplex_at(grid, cell, s, (struct point){0}, &simplex);
        find_matrix(stiffness, &simplex, &matrix);
        const double greatest = bound_eigenvalues(&matrix);
        for (int a = 0; a <= dimension; a++)
            memcpy(shape->gradients[a], simplex.gradients[stiffness->corners[s][a]],
                   sizeof *shape->gradients);
        for (int node = 0; node <= moment_index(dimension, dimension); node++)
            for (int c = 0; c < dimension; c++) {
                const int row = dimension * stiffness->nodes[s][node].local + c;
                shape->bounds[c][node] = greatest * matrix.at[row][row];
            }
    }
}

static void take_moments(const void *context, const struct cell_matrix *own)
{
    const struct stiffness *const *both = context;
    if (both[0]->packed) {
        double gradients[4][3] = {{0}};
        for (int a = 0; a <= own->dimension; a++)
            for (int axis = 0; axis < own->dimension; axis++)
                gradients[a][axis] = own->basis->at[SLOT_DX + axis][0][a];
        packed_stiffness_set(both[0], own->cell, (struct fine_cell){own->shape, own->anchor},
                             (const double(*)[3])gradients, own->matrix->at);
        return;
    }
    for (int s = 0; s < 2 && both[s]; s++)
        stiffness_set(both[s], own->cell, (struct fine_cell){own->shape, own->anchor},
                      own->matrix->at);
}

enum saddle_status moments_integrate(const struct arena *arena, const struct form *weighted,
                                     const struct layout *vertices,
                                     const struct stiffness *quadratic,
                                     const struct stiffness *linear)
{
    const struct grid *grid = vertices->grid;
    const struct stiffness *both[] = {quadratic, linear};
    for (int s = 0; s < 2 && both[s] && !both[s]->packed; s++)
        parallel_for(grid->mesh->cell_count, grid->sharing, set_shapes, both[s]);
    return form_visit(arena, weighted, vertices, take_moments, both);
}
