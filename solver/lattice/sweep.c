#include "solver/lattice/sweep.h"

#include "solver/lattice/apply.h"
#include "solver/lattice/interface_sweep.h"
#include "solver/lattice/line_sweep.h"
#include "solver/lattice/sparse_sweep.h"

static struct coupling coupling_to(const struct sweep *sweep, int cell, int class, int neighbour)
{
    if (neighbour < 0)
        return (struct coupling){0};
    const int interior = sweep->matrix->to->classes[class].variant_count - 1;
    return (struct coupling){stencil_weights(sweep->matrix, cell, class, interior)[neighbour],
                             stencil_entries(sweep->matrix, cell, class, neighbour)};
}

/* b less the products with the neighbours, for the nodes off the interface. A diagonal sweep takes
 * none of them, and only a sweep by lines takes the node itself. */
static void plan_remainder(const struct sweep *sweep, int cell, int class, bool by_lines,
                           struct plan *plan)
{
    const struct layout *layout = sweep->space.layout;
    const size_t start = layout_cell_start(layout, cell);
    const int interior = layout->classes[class].variant_count - 1;
    const double *weights = stencil_weights(sweep->matrix, cell, class, interior);
    const struct pattern *pattern = &sweep->matrix->patterns[class];
    plan->assembled = sweep->matrix->cells[cell].entries != NULL;
    double *planned = plan_weights(plan, interior);
    planned[plan_add(plan, sweep->b.values + start, layout->classes[class].row_starts, NULL)] =
        sweep->scale;
    for (int n = 0; sweep->kind != SWEEP_DIAGONAL && n < pattern->count; n++) {
        if (weights[n] == 0 || (n == pattern->centre && !by_lines))
            continue;
        const struct neighbour *neighbour = &pattern->neighbours[n];
        planned[plan_add(plan, sweep->x.values + start + neighbour->offset.i, neighbour->row_starts,
                         stencil_entries(sweep->matrix, cell, class, n))] = -weights[n];
    }
    const struct product reads[] = {{1, NULL, sweep->b.values},
                                    {-1, sweep->matrix, sweep->x.values}};
    plan_fetch_ahead(layout, reads, COUNT_OF(reads), cell, class,
                     sweep->kind == SWEEP_BACKWARD ? -1 : 1, plan);
}

static void plan_move(struct plan *plan, size_t distance)
{
    for (int t = 0; t < plan->count; t++)
        plan->terms[t].source += distance;
    for (int t = 0; t < plan->ahead_count; t++)
        plan->ahead[t].source += distance;
}

static void relax_slab(const void *context, const struct slab *slab)
{
    const struct sweep *sweep = context;
    const struct layout *layout = sweep->space.layout;
    const int cell = slab->cell;
    const bool coupled = sweep->kind != SWEEP_DIAGONAL, backward = sweep->kind == SWEEP_BACKWARD;
    const double omega = sweep_omega(sweep, cell);
    const bool by_lines = coupled && omega == 1 && line_sweep_suits(layout, cell);
    struct relaxation relaxations[MAX_CLASSES];
    struct plan_room room;
    for (int c = 0, used = 0; c < layout->class_count; used += relaxations[c++].plan.count) {
        const struct pattern *pattern = &sweep->matrix->patterns[c];
        plan_begin(&relaxations[c].plan, &room, used);
        plan_remainder(sweep, cell, c, by_lines, &relaxations[c].plan);
        relaxations[c].rule = (struct step_rule){
            .left = coupling_to(sweep, cell, c, coupled ? pattern->left : -1),
            .centre = coupling_to(sweep, cell, c, pattern->centre),
            .right = coupling_to(sweep, cell, c, coupled ? pattern->right : -1),
            .omega = omega,
            .decay = coupled ? omega : 0,
        };
    }
    const bool together = sweep->x.components == TOGETHER && !sweep->matrix->cells[cell].entries;
    for (int component = 0; component < (together ? 1 : sweep->x.components); component++) {
        double *x = vector_values(sweep->x, component);
        for (int c = 0; component > 0 && c < layout->class_count; c++)
            plan_move(&relaxations[c].plan, layout->size);
        if (by_lines)
            line_sweep(sweep->matrix, slab, relaxations, backward, x);
        else
            layout->kernels->relax(layout, slab, relaxations, backward, together, x);
    }
}

void sweep_run(const struct sweep *sweep)
{
    const struct grid *grid = sweep->space.layout->grid;
    INVARIANT(sweep->matrix->to == sweep->space.layout &&
              sweep->matrix->from == sweep->space.layout);
    INVARIANT(sweep->b.layout == sweep->space.layout && sweep->x.layout == sweep->space.layout);
    if (sweep->matrix->rows) {
        sparse_sweep(sweep);
    } else if (sweep->kind == SWEEP_BACKWARD) {
        grid_for_slabs(grid, ODD_SLABS | DESCENDING, relax_slab, sweep);
        grid_for_slabs(grid, EVEN_SLABS | DESCENDING, relax_slab, sweep);
        interface_sweep(sweep);
    } else {
        interface_sweep(sweep);
        grid_for_slabs(grid, EVEN_SLABS, relax_slab, sweep);
        grid_for_slabs(grid, ODD_SLABS, relax_slab, sweep);
    }
}
