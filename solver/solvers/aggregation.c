#include "solver/solvers/aggregation.h"

#include <math.h>

#include "solver/lattice/packing.h"
#include "solver/lattice/sparse_product.h"
#include "solver/solvers/factor.h"

/* A coupling is strong if it is negative, and at least this share of its row's most negative. */
static const double strong_share = 0.25;

/* A row is dominated by one whose couplings are this many times as strong. */
static const double dominance = 8;

/* Of the Jacobi step that smooths the aggregates' indicator functions: about 4 / (3 rho). */
static const double damping = 0.8;

struct coarsening {
    struct space space;
    const struct sparse_rows *A;
    double *thresholds;   /* by row: the entries up to this are strong; -infinity if none is */
    uint32_t *aggregates; /* by row: the coarse node's index of storage, or 0 for none */
    uint32_t count;
};

bool aggregation_pays(double nodes, int dimension)
{
    return nodes > (dimension == 2 ? 6000 : 1500);
}

static bool is_strong(const struct coarsening *coarsening, size_t row, uint32_t entry)
{
    return coarsening->A->values[entry] <= coarsening->thresholds[row] &&
           !space_is_fixed_at(coarsening->space, coarsening->A->columns[entry]);
}

static void find_thresholds(const struct coarsening *coarsening)
{
    const struct sparse_rows *A = coarsening->A;
    for (size_t row = 0; row < A->count; row++) {
        double least = 0;
        for (uint32_t entry = A->starts[row] + 1; entry < A->starts[row + 1]; entry++)
            if (A->values[entry] < least &&
                !space_is_fixed_at(coarsening->space, A->columns[entry]))
                least = A->values[entry];
        const bool coupled = least < 0 && !space_is_fixed_at(coarsening->space, row);
        coarsening->thresholds[row] = coupled ? strong_share * least : -INFINITY;
    }
}

/* The aggregate of the row's strongest neighbour that has one; 0 if none has. */
static uint32_t nearest_aggregate(const struct coarsening *coarsening, size_t row)
{
    const struct sparse_rows *A = coarsening->A;
    uint32_t nearest = 0;
    double strongest = 0;
    for (uint32_t entry = A->starts[row]; entry < A->starts[row + 1]; entry++)
        if (coarsening->aggregates[A->columns[entry]] && A->values[entry] < strongest &&
            is_strong(coarsening, row, entry)) {
            nearest = coarsening->aggregates[A->columns[entry]];
            strongest = A->values[entry];
        }
    return nearest;
}

/* Whether a strong neighbour has far stronger couplings than the row's own. */
static bool is_dominated(const struct coarsening *coarsening, size_t row)
{
    const struct sparse_rows *A = coarsening->A;
    for (uint32_t entry = A->starts[row]; entry < A->starts[row + 1]; entry++)
        if (is_strong(coarsening, row, entry) &&
            coarsening->thresholds[A->columns[entry]] < dominance * coarsening->thresholds[row])
            return true;
    return false;
}

/* Algorithm 2: a node whose strong neighbours are all free founds an aggregate with them, and each
 * node that is left joins one beside it. A dominated node founds none: where a coefficient jumps,
 * it would tie together two regions that are far stiffer than what lies between them. */
static enum saddle_status aggregate(struct arena *scratch, struct coarsening *coarsening)
{
    const struct sparse_rows *A = coarsening->A;
    uint32_t *founded = coarsening->aggregates, *joined;
    for (size_t row = 0; row < A->count; row++) {
        if (founded[row] || isinf(coarsening->thresholds[row]) ||
            nearest_aggregate(coarsening, row) || is_dominated(coarsening, row))
            continue;
        founded[row] = LAYOUT_GUARD + coarsening->count++;
        for (uint32_t entry = A->starts[row]; entry < A->starts[row + 1]; entry++)
            if (is_strong(coarsening, row, entry))
                founded[A->columns[entry]] = founded[row];
    }
    TRY(ALLOCATE(scratch, joined, A->count));
    for (size_t row = 0; row < A->count; row++)
        joined[row] = founded[row] ? founded[row] : nearest_aggregate(coarsening, row);
    coarsening->aggregates = joined;
    for (bool growing = true; growing;) {
        growing = false;
        for (size_t row = 0; row < A->count; row++)
            if (!joined[row]) {
                joined[row] = nearest_aggregate(coarsening, row);
                growing |= joined[row] != 0;
            }
    }
    return SADDLE_OK;
}

/* Algorithm 1's smoother I - omega D^-1 A, with the weak couplings moved onto the diagonal. Its
 * columns are then summed by aggregate, which leaves the prolongation. */
static void write_prolongation_row(const void *context, size_t row, struct row_builder *builder)
{
    const struct coarsening *coarsening = context;
    const struct sparse_rows *A = coarsening->A;
    if (!coarsening->aggregates[row])
        return;
    double strong = 0, row_sum = 0;
    for (uint32_t entry = A->starts[row]; entry < A->starts[row + 1]; entry++) {
        strong -= is_strong(coarsening, row, entry) ? A->values[entry] : 0;
        row_sum += space_is_fixed_at(coarsening->space, A->columns[entry]) ? 0 : A->values[entry];
    }
    const double diagonal = strong + fmax(row_sum, 0);
    row_builder_add(builder, coarsening->aggregates[row], strong > 0 ? 1 - damping : 1);
    for (uint32_t entry = A->starts[row]; entry < A->starts[row + 1]; entry++)
        if (is_strong(coarsening, row, entry) && coarsening->aggregates[A->columns[entry]])
            row_builder_add(builder, coarsening->aggregates[A->columns[entry]],
                            -damping * A->values[entry] / diagonal);
}

/* Appends the grid of the last one's aggregates, with the matrix P^T A P, unless it has none. */
static enum saddle_status coarsen(struct arena *arena, struct arena *scratch,
                                  struct grid_list *list)
{
    struct listed_grid *fine = &list->grids[list->count - 1];
    struct coarsening coarsening = {fine->space, .A = fine->matrix->rows};
    TRY(ALLOCATE(scratch, coarsening.thresholds, coarsening.A->count));
    TRY(ALLOCATE(scratch, coarsening.aggregates, coarsening.A->count));
    find_thresholds(&coarsening);
    TRY(aggregate(scratch, &coarsening));
    if (coarsening.count <= (uint32_t)list->floating)
        return SADDLE_OK;

    struct transfer *P;
    struct stencil *matrix;
    struct sparse_rows *AP;
    TRY(ALLOCATE(arena, P, 1));
    TRY(ALLOCATE(arena, matrix, 1));
    P->fine = fine->space.layout;
    TRY(layout_create_algebraic(arena, P->fine, coarsening.count, &P->coarse));
    matrix->to = matrix->from = P->coarse;
    const size_t size = P->coarse->size;
    TRY(sparse_rows_build(arena, P->fine->size, size, write_prolongation_row, &coarsening,
                          &P->rows));
    TRY(sparse_rows_transpose(arena, P->rows, size, &P->transposed));
    TRY(sparse_rows_multiply(scratch, coarsening.A, P->rows, size, false, &AP));
    TRY(sparse_rows_multiply(arena, P->transposed, AP, size, true, &matrix->rows));
    TRY(sparse_rows_order_sweep(arena, coarsening.count, matrix->rows));
    fine->transfer = P;
    /* Aggregates are large, so a W-cycle costs little; and it does not weaken with the depth. */
    fine->visits_twice = coarsening.count > DENSE_LIMIT;
    grid_list_add(list, (struct listed_grid){{P->coarse, NULL}, matrix, .sweeps = 1});
    return SADDLE_OK;
}

enum saddle_status aggregation_coarsen(struct arena *arena, struct grid_list *list)
{
    for (int before = 0; list->count > before && list->count < MAX_GRIDS &&
                         list->grids[list->count - 1].space.layout->node_count > DENSE_LIMIT;) {
        before = list->count;
        struct arena scratch = arena_sibling(arena);
        const enum saddle_status status = coarsen(arena, &scratch, list);
        arena_release(&scratch);
        TRY(status);
    }
    return SADDLE_OK;
}

enum saddle_status aggregation_extend(struct arena *arena, struct grid_list *list)
{
    const struct layout *last = list->grids[list->count - 1].space.layout;
    if (!last->packing || !aggregation_pays((double)last->node_count, last->grid->mesh->dimension))
        return SADDLE_OK;
    return aggregation_coarsen(arena, list);
}
