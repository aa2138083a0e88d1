#include "solver/fem/recovery.h"

#include "solver/fem/cell_group.h"
#include "solver/lattice/interface.h"

enum { MOST_DERIVATIVES = 9 };

struct pass {
    const struct recovery *recovery;
    struct vector x;           /* one component */
    enum slot first, last;     /* whose error is wanted */
    bool linear;               /* those are linear on a cell; else their means are taken */
    struct rule samples, rule; /* where they are evaluated, and where the error is */
    struct basis table;
    /* By vertex: the sums of the highest derivatives over its cells, and the number of those. */
    struct vector sums;
    double *squares; /* by task */
};

/* A vector-valued element has no reference cell, and is evaluated cell by cell. */
static void evaluate_vectors(const struct pass *pass, const struct cell_group *group,
                             const by_cell *values, by_cell *means)
{
    for (int lane = 0; lane < GROUP_CELLS; lane++) {
        const struct grouped_cell *at = &group->cells[lane];
        struct simplex simplex;
        struct basis basis;
        simplex_at(group->grid, at->cell, at->fine.shape, at->fine.anchor, &simplex);
        element_tabulate(pass->recovery->element, pass->x.layout, &simplex, &pass->samples, &basis);
        for (enum slot slot = pass->first; slot <= pass->last; slot++) {
            double sum = 0;
            for (int l = 0; l < pass->x.layout->local_count; l++)
                sum += basis.at[slot][0][l] * values[l][lane];
            means[slot - pass->first][lane] = sum;
        }
    }
}

/* By slot: its mean, or if it is linear its gradient. */
static void find_derivatives(const struct pass *pass, const struct cell_group *group,
                             by_cell derivatives[MOST_DERIVATIVES])
{
    struct group_nodes nodes;
    by_cell values[MAX_LOCAL_NODES], at[4] = {0};
    cell_group_nodes(group, pass->x.layout, &nodes);
    cell_group_gather(&nodes, pass->x, values);
    if (element_is_vector(pass->recovery->element)) {
        evaluate_vectors(pass, group, values, derivatives);
        return;
    }
    for (enum slot slot = pass->first; slot <= pass->last; slot++) {
        struct slot_map map;
        cell_group_map(group, slot, &map);
        for (int q = 0; q < pass->samples.count; q++)
            cell_group_evaluate(&map, &pass->table, q, values, pass->x.layout->local_count, &at[q]);
        if (!pass->linear)
            *derivatives++ = at[0];
        for (int axis = 0; pass->linear && axis < group->dimension; axis++, derivatives++) {
            *derivatives = (by_cell){0};
            for (int c = 1; c <= group->dimension; c++)
                *derivatives += (at[c] - at[0]) * group->gradients[c][axis];
        }
    }
}

static void add_to_vertices(const void *context, const struct cell_group *group)
{
    const struct pass *pass = context;
    by_cell derivatives[MOST_DERIVATIVES + 1];
    struct group_nodes vertices;
    find_derivatives(pass, group, derivatives);
    derivatives[pass->sums.components - 1] = (by_cell){0} + 1;
    cell_group_nodes(group, pass->sums.layout, &vertices);
    for (int d = 0; d < pass->sums.components; d++) {
        const by_cell each[] = {derivatives[d], derivatives[d], derivatives[d], derivatives[d]};
        cell_group_scatter(group, &vertices, each, vector_component(pass->sums, d));
    }
}

/* The mean square of the linear function with these values at the corners. */
static void add_linear_error(int dimension, const by_cell gaps[4], by_cell *square)
{
    by_cell sum = {0}, squares = {0};
    for (int c = 0; c <= dimension; c++) {
        sum += gaps[c];
        squares += gaps[c] * gaps[c];
    }
    *square += (squares + sum * sum) * (1.0 / ((dimension + 1) * (dimension + 2)));
}

/* The variance of the quadratic function whose gradient has these values, by axis and corner. From
 * the centre it rises by the way there times the gradient at half the way. */
static void add_quadratic_error(const struct rule *rule, const struct cell_group *group,
                                by_cell gaps[][4], by_cell *square)
{
    const int corners = group->dimension + 1;
    by_cell slopes[4][4] = {0}, mean = {0}; /* along each edge from corner 0, at each corner */
    for (int edge = 1; edge < corners; edge++)
        for (int c = 0; c < corners; c++)
            for (int axis = 0; axis < group->dimension; axis++)
                slopes[edge][c] += group->edges[edge][axis] * gaps[axis][c];
    for (int q = 0; q < rule->count; q++) {
        const double *point = rule->points[q], centre = 1.0 / corners;
        by_cell rise = {0};
        for (int edge = 1; edge < corners; edge++)
            for (int c = 0; c < corners; c++)
                rise += (point[edge] - centre) * (point[c] + centre) / 2 * slopes[edge][c];
        mean += rule->weights[q] * rise;
        *square += rule->weights[q] * rise * rise;
    }
    *square -= mean * mean;
}

static void compare_with_vertices(const void *context, const struct cell_group *group)
{
    const struct pass *pass = context;
    const int count = pass->sums.components - 1, dimension = group->dimension;
    by_cell derivatives[MOST_DERIVATIVES], gaps[MOST_DERIVATIVES][4], shares[4], square = {0};
    struct group_nodes vertices;
    find_derivatives(pass, group, derivatives);
    cell_group_nodes(group, pass->sums.layout, &vertices);
    cell_group_gather(&vertices, vector_component(pass->sums, count), shares);
    for (int c = 0; c <= dimension; c++)
        shares[c] = 1 / shares[c];
    for (int d = 0; d < count; d++) {
        cell_group_gather(&vertices, vector_component(pass->sums, d), gaps[d]);
        for (int c = 0; c <= dimension; c++)
            gaps[d][c] = gaps[d][c] * shares[c] - derivatives[d];
    }
    for (int d = 0; d < count; d += pass->linear ? dimension : 1)
        if (pass->linear)
            add_quadratic_error(&pass->rule, group, gaps + d, &square);
        else
            add_linear_error(dimension, gaps[d], &square);
    double sum = 0;
    for (int lane = 0; lane < group->count; lane++)
        sum += group->measure[lane] * square[lane];
    pass->squares[group->task] += sum;
}

enum saddle_status recovery_estimate(struct arena *scratch, const struct recovery *recovery,
                                     double *square)
{
    const struct grid *grid = recovery->vertices->grid;
    const int dimension = grid->mesh->dimension, tasks = cell_groups_task_count(grid);
    struct pass pass = {recovery, .first = recovery->gradient ? SLOT_DX : SLOT_VALUE,
                        .last = recovery->gradient ? (enum slot)dimension : SLOT_VALUE,
                        .linear =
                            recovery->element == (recovery->gradient ? ELEMENT_P2 : ELEMENT_P1)};
    rule_create(dimension, 4, &pass.rule);
    rule_create(dimension, 1, &pass.samples);
    if (pass.linear)
        pass.samples =
            (struct rule){dimension + 1, .points = {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
    if (!element_is_vector(recovery->element))
        reference_tabulate(recovery->element, recovery->x.layout, &pass.samples, &pass.table);
    const int derivatives = (int)(pass.last - pass.first + 1) * (pass.linear ? dimension : 1);
    TRY(vector_create(scratch, recovery->vertices, derivatives + 1, &pass.sums));
    TRY(ALLOCATE(scratch, pass.squares, tasks));
    for (int c = 0; c < recovery->x.components; c++) {
        pass.x = vector_component(recovery->x, c);
        vector_zero(pass.sums);
        cell_groups_walk(grid, NULL, add_to_vertices, &pass);
        for (int d = 0; d <= derivatives; d++)
            interface_sum(recovery->vertices, vector_values(pass.sums, d));
        cell_groups_walk(grid, NULL, compare_with_vertices, &pass);
    }
    *square = 0;
    for (int task = 0; task < tasks; task++)
        *square += pass.squares[task];
    return SADDLE_OK;
}
