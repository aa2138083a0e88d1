#include "solver/linear/sweep.h"

#include "solver/linear/apply.h"
#include "solver/linear/line_sweep.h"
#include "solver/linear/skin_sweep.h"

static struct coupling coupling_to(const struct sweep *sweep, int cell, int class, int neighbour)
{
    if (neighbour < 0)
        return (struct coupling){0};
    const int interior = sweep->matrix->to->classes[class].variant_count - 1;
    return (struct coupling){stencil_weights(sweep->matrix, cell, class, interior)[neighbour],
                             stencil_entries(sweep->matrix, cell, neighbour)};
}

/* b less the products with some neighbours, given as bits, for the nodes off the skin. */
static void plan_remainder(const struct sweep *sweep, int cell, int class, uint32_t neighbours,
                           struct plan *plan)
{
    const struct layout *layout = sweep->space.layout;
    const size_t start = layout_cell_start(layout, cell);
    const int interior = layout->classes[class].variant_count - 1;
    const double *weights = stencil_weights(sweep->matrix, cell, class, interior);
    plan_clear(plan);
    plan->assembled = sweep->matrix->cells[cell].entries != NULL;
    plan_add(plan, sweep->b + start, layout->classes[class].row_starts, NULL)->weights[interior] =
        1;
    neighbours &= stencil_nonzero(sweep->matrix, cell, class, interior);
    for (; neighbours; neighbours &= neighbours - 1) {
        const int n = __builtin_ctz(neighbours);
        const struct neighbour *neighbour = &sweep->matrix->patterns[class].neighbours[n];
        plan_add(plan, sweep->x + start + neighbour->offset.i, neighbour->row_starts,
                 stencil_entries(sweep->matrix, cell, n))
            ->weights[interior] = -weights[n];
    }
    const struct product reads[] = {{1, NULL, sweep->b}, {-1, sweep->matrix, sweep->x}};
    plan_fetch_ahead(layout, reads, COUNT_OF(reads), cell, class, sweep->backward ? -1 : 1, plan);
}

static void relax_slab(const void *context, const struct slab *slab)
{
    const struct sweep *sweep = context;
    const struct layout *layout = sweep->space.layout;
    const int cell = slab->cell;
    const double omega = sweep_omega(sweep, cell);
    const bool by_lines = sweep->coupled && omega == 1 && line_sweep_suits(layout, cell);
    struct relaxation relaxations[MAX_CLASSES];
    for (int c = 0; c < layout->class_count; c++) {
        const struct pattern *pattern = &sweep->matrix->patterns[c];
        const uint32_t summed = by_lines ? ~0U : sweep->coupled ? ~(1U << pattern->centre) : 0;
        plan_remainder(sweep, cell, c, summed, &relaxations[c].plan);
        relaxations[c].rule = (struct step_rule){
            .left = coupling_to(sweep, cell, c, sweep->coupled ? pattern->left : -1),
            .centre = coupling_to(sweep, cell, c, pattern->centre),
            .right = coupling_to(sweep, cell, c, sweep->coupled ? pattern->right : -1),
            .omega = omega,
            .decay = sweep->coupled ? omega : 0,
        };
    }
    if (by_lines)
        line_sweep(sweep->matrix, slab, relaxations, sweep->backward, sweep->x);
    else
        layout->kernels->relax(layout, slab, relaxations, sweep->backward, sweep->x);
}

static void run_sweep(struct sweep sweep, enum sweep_kind kind)
{
    const struct layout *layout = sweep.space.layout;
    sweep.backward = kind == SWEEP_BACKWARD;
    sweep.coupled = kind != SWEEP_DIAGONAL;

    if (!sweep.backward)
        skin_sweep(&sweep);
    grid_for_slabs(layout->grid, sweep.backward ? ODD_SLABS | DESCENDING : EVEN_SLABS, relax_slab,
                   &sweep);
    grid_for_slabs(layout->grid, sweep.backward ? EVEN_SLABS | DESCENDING : ODD_SLABS, relax_slab,
                   &sweep);
    if (sweep.backward)
        skin_sweep(&sweep);
}

void sweep(struct space space, const struct stencil *matrix, enum sweep_kind kind, double omega,
           const double *b, double *x)
{
    run_sweep((struct sweep){space, matrix, .omega = omega, .b = b, .x = x}, kind);
}

void sweep_by_cell(struct space space, const struct stencil *matrix, enum sweep_kind kind,
                   const double *omegas, const double *b, double *x)
{
    run_sweep((struct sweep){space, matrix, .omega = 1, .omegas = omegas, .b = b, .x = x}, kind);
}
