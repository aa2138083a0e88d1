/* The stencils against a matrix assembled cell by cell, from coordinates and textbook formulas.
 * The reference matches nodes by position and shares nothing with the solver but the lattice. */
#include <stdlib.h>

#include "solver/lattice/apply.h"
#include "tests/unit/levels.h"

struct cell {
    int dimension;
    double corners[4][3], gradients[4][3], measure;
};

/* Inverts the matrix with rows (1, x, y, z) by Gauss-Jordan elimination. */
static void find_gradients(struct cell *cell)
{
    const int size = cell->dimension + 1;
    double m[4][8] = {0};
    for (int c = 0; c < size; c++) {
        m[c][0] = m[c][size + c] = 1;
        for (int axis = 0; axis < cell->dimension; axis++)
            m[c][1 + axis] = cell->corners[c][axis] - cell->corners[0][axis];
    }
    cell->measure = size == 3 ? 0.5 : 1.0 / 6;
    for (int k = 0; k < size; k++) {
        int best = k;
        for (int i = k; i < size; i++)
            best = fabs(m[i][k]) > fabs(m[best][k]) ? i : best;
        const double pivot = m[best][k];
        cell->measure *= fabs(pivot);
        for (int j = 0; j < 2 * size; j++) {
            const double value = m[best][j] / pivot;
            m[best][j] = m[k][j];
            m[k][j] = value;
        }
        for (int i = 0; i < size; i++)
            for (int j = 2 * size - 1; i != k && j >= k; j--)
                m[i][j] -= m[i][k] * m[k][j];
    }
    for (int c = 0; c < size; c++)
        for (int axis = 0; axis < cell->dimension; axis++)
            cell->gradients[c][axis] = m[1 + axis][size + c];
}

/* The value (axis -1) or a derivative of the basis function between corners a and b. */
static double basis(const struct cell *cell, int degree, int a, int b, int axis, const double *at)
{
    if (degree == 0)
        return axis < 0;
    if (degree == 1)
        return axis < 0 ? at[a] : cell->gradients[a][axis];
    if (axis < 0)
        return a == b ? at[a] * (2 * at[a] - 1) : 4 * at[a] * at[b];
    return a == b ? (4 * at[a] - 1) * cell->gradients[a][axis]
                  : 4 * (at[a] * cell->gradients[b][axis] + at[b] * cell->gradients[a][axis]);
}

/* Any function of position that no element reproduces. */
static double wiggle(const double at[3])
{
    return sin(37 * at[0] + 23 * at[1] * at[1] + 11 * at[2]) + at[0];
}

struct share {
    double key, value;
};

static double key_of(const double at[3])
{
    return at[0] + 31.41592653 * at[1] + 1271.828182 * at[2];
}

static int by_key(const void *a, const void *b)
{
    const double difference = ((const struct share *)a)->key - ((const struct share *)b)->key;
    return (difference > 0) - (difference < 0);
}

struct expectation {
    int test_degree, trial_degree;
    int test_axis, trial_axis; /* both 3 for the Laplacian */
    double scale;
    bool stabilizing;
    struct share *shares;
    size_t count;
    double *x, *y, largest;
    const struct layout *to, *from;
};

static int list_nodes(const struct cell *cell, int degree, int ends[10][2], double places[10][3])
{
    int count = 0;
    for (int a = 0; a <= (degree ? cell->dimension : 0); a++)
        for (int b = a; b <= (degree == 2 ? cell->dimension : a); b++, count++) {
            ends[count][0] = a;
            ends[count][1] = b;
            for (int axis = 0; axis < 3; axis++)
                places[count][axis] = degree ? (cell->corners[a][axis] + cell->corners[b][axis]) / 2
                                             : (cell->corners[0][axis] + cell->corners[1][axis] +
                                                cell->corners[2][axis]) /
                                                   3;
        }
    return count;
}

/* The integrands have degree 2 at most: use edge midpoints, and in 3D the vertices too. */
static double entry(const struct expectation *r, const struct cell *cell, const int test[2],
                    const int trial[2])
{
    double sum = 0;
    for (int a = 0; a <= cell->dimension; a++)
        for (int b = a; b <= cell->dimension; b++) {
            double at[4] = {0};
            at[a] += 0.5;
            at[b] += 0.5;
            const double weight = cell->dimension == 2 ? (a != b) / 3.0 : a == b ? -0.05 : 0.2;
            for (int axis = 0; axis < (r->test_axis == 3 ? cell->dimension : 1); axis++)
                sum += weight *
                       basis(cell, r->test_degree, test[0], test[1],
                             r->test_axis == 3 ? axis : r->test_axis, at) *
                       basis(cell, r->trial_degree, trial[0], trial[1],
                             r->trial_axis == 3 ? axis : r->trial_axis, at);
        }
    return r->scale * sum * cell->measure *
           (r->stabilizing ? pow(cell->measure, 2.0 / cell->dimension) : 1);
}

static void add_cell(struct expectation *r, int coarse_cell, const struct figure *shape,
                     struct point anchor)
{
    struct cell cell = {.dimension = shape->size - 1};
    for (int c = 0; c < shape->size; c++)
        grid_position(r->to->grid, coarse_cell, point_add(anchor, shape->corners[c]),
                      cell.corners[c]);
    find_gradients(&cell);
    int tests[10][2], trials[10][2];
    double test_places[10][3], trial_places[10][3];
    const int test_count = list_nodes(&cell, r->test_degree, tests, test_places);
    const int trial_count = list_nodes(&cell, r->trial_degree, trials, trial_places);
    for (int l = 0; l < test_count; l++) {
        struct share *share = &r->shares[r->count++];
        *share = (struct share){key_of(test_places[l]), 0};
        for (int m = 0; m < trial_count; m++)
            share->value += entry(r, &cell, tests[l], trials[m]) * wiggle(trial_places[m]);
        r->largest = fmax(r->largest, fabs(share->value));
    }
}

static void fill_node(void *context, struct node node, size_t index)
{
    struct expectation *r = context;
    double at[3];
    layout_position(r->from, node, at);
    r->x[index] = wiggle(at);
}

static void check_node(void *context, struct node node, size_t index)
{
    struct expectation *r = context;
    double at[3], expected = 0;
    layout_position(r->to, node, at);
    size_t low = 0, high = r->count;
    while (low < high)
        if (r->shares[(low + high) / 2].key < key_of(at) - 1e-11)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    assert_true(low < r->count && r->shares[low].key < key_of(at) + 1e-11);
    for (; low < r->count && r->shares[low].key < key_of(at) + 1e-11; low++)
        expected += r->shares[low].value;
    assert_near(r->y[index], expected, 1e-11 * r->largest);
}

static void compare(struct arena *arena, const struct stencil *matrix, struct expectation r)
{
    const struct grid *grid = matrix->to->grid;
    r.to = matrix->to;
    r.from = matrix->from;
    assert_ok(ALLOCATE(arena, r.shares,
                       10 * (size_t)pow(grid->n, grid->mesh->dimension) * grid->mesh->cell_count));
    assert_ok(ALLOCATE(arena, r.x, r.from->size));
    assert_ok(ALLOCATE(arena, r.y, r.to->size));
    for (int cell = 0; cell < grid->mesh->cell_count; cell++)
        for (int s = 0; s < grid->shape_count; s++)
            for (int k = 0; k < grid_layers_k(grid); k++)
                for (int j = 0; j <= grid->n; j++)
                    for (int i = 0; i < figure_row_length(&grid->shapes[s], grid->n, j, k); i++)
                        add_cell(&r, cell, &grid->shapes[s], (struct point){i, j, k});
    qsort(r.shares, r.count, sizeof *r.shares, by_key);
    layout_for_nodes(r.from, fill_node, &r);
    apply_products((struct space){r.to, NULL}, &(struct product){1, matrix, r.x}, 1, r.y);
    layout_for_nodes(r.to, check_node, &r);
}

static void check_level(struct arena *arena, struct level *level)
{
    const int u = element_degree(level->problem->velocity_element, SLOT_VALUE);
    const int p = element_degree(level->problem->pressure_element, SLOT_VALUE);
    compare(arena, level->A[0], (struct expectation){u, u, 3, 3, .scale = 1});
    compare(arena, level->M, (struct expectation){p, p, -1, -1, .scale = 1});
    if (level->C)
        compare(arena, level->C, (struct expectation){p, p, 3, 3, 1.0 / 12, .stabilizing = true});
    for (int c = 0; c < level->problem->velocity_count; c++) {
        compare(arena, level->B[0][c], (struct expectation){p, u, -1, c, .scale = -1});
        compare(arena, level->Bt[c][0], (struct expectation){u, p, c, -1, .scale = -1});
    }
}

static void stencils_equal_assembled_matrices(void **state)
{
    (void)state;
    for_test_levels(check_level);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(stencils_equal_assembled_matrices)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
