#include "solver/linear/sweep.h"

#include "solver/linear/apply.h"
#include "solver/linear/line_sweep.h"
#include "solver/linear/skin.h"

struct sweep {
    struct space space;
    const struct stencil *matrix;
    bool backward, coupled;
    double omega;
    int passes; /* over each slab */
    const double *b;
    double *x;
    int centres[MAX_CLASSES]; /* the node itself among its neighbours */
    const int *regions;       /* where the seams of the colour at hand start */
};

static struct coupling coupling_in_row(const struct stencil *matrix, int cell, int class, int step)
{
    const int neighbour = pattern_find(&matrix->patterns[class], class, (struct point){step, 0, 0});
    if (neighbour < 0)
        return (struct coupling){0};
    const int interior = matrix->to->classes[class].variant_count - 1;
    return (struct coupling){stencil_weights(matrix, cell, class, interior)[neighbour],
                             stencil_entries(matrix, cell, neighbour)};
}

static void drop_diagonal(struct plan *plan, const double *x, const struct node_class *class)
{
    int t = 0;
    while (plan->terms[t].source != x || plan->terms[t].row_starts != class->row_starts)
        t++;
    plan->terms[t] = plan->terms[--plan->count];
}

static void relax_slab(const void *context, const struct slab *slab)
{
    const struct sweep *sweep = context;
    const struct layout *layout = sweep->space.layout;
    const struct product residual[] = {{1, NULL, sweep->b}, {-1, sweep->matrix, sweep->x}};
    const bool by_lines =
        sweep->coupled && sweep->omega == 1 && line_sweep_suits(layout, slab->cell);
    struct relaxation relaxations[MAX_CLASSES];
    for (int c = 0; c < layout->class_count; c++) {
        struct relaxation *relaxation = &relaxations[c];
        const int interior = layout->classes[c].variant_count - 1;
        plan_products(sweep->space, residual, sweep->coupled ? 2 : 1, slab->cell, c, interior,
                      &relaxation->plan);
        if (sweep->coupled && !by_lines)
            drop_diagonal(&relaxation->plan, sweep->x + layout_cell_start(layout, slab->cell),
                          &layout->classes[c]);
        relaxation->rule.centre = coupling_in_row(sweep->matrix, slab->cell, c, 0);
        relaxation->rule.left = sweep->coupled ? coupling_in_row(sweep->matrix, slab->cell, c, -1)
                                               : (struct coupling){0};
        relaxation->rule.right = sweep->coupled ? coupling_in_row(sweep->matrix, slab->cell, c, 1)
                                                : (struct coupling){0};
        relaxation->rule.omega = sweep->omega;
        relaxation->rule.decay = sweep->coupled ? sweep->omega : 0;
        plan_fetch_ahead(layout, residual, sweep->coupled ? 2 : 1, slab->cell, c,
                         sweep->backward ? -1 : 1, &relaxation->plan);
        relaxation->plan.assembled = relaxation->rule.centre.entries != NULL;
    }
    for (int pass = 0; pass < sweep->passes; pass++) {
        if (by_lines)
            line_sweep(sweep->matrix, slab, relaxations, sweep->backward, sweep->x);
        else
            layout->kernels->relax(layout, slab, relaxations, sweep->backward, sweep->x);
        for (int c = 0; c < layout->class_count; c++)
            relaxations[c].plan.ahead_count = 0;
    }
}

/* Nodes of the skin that do not touch, and so can be relaxed cell by cell. */
struct run {
    int first_copy, copies; /* of each node */
    int count;
    double residuals[SEAM_NODES], diagonals[SEAM_NODES];
};

static void add_assembled_share(const struct sweep *sweep, int first_copy, struct run *run)
{
    const struct layout *layout = sweep->space.layout;
    const struct skin_copy *place = &layout->skin->copies[first_copy];
    const struct pattern *pattern = &sweep->matrix->patterns[place->class];
    const size_t cell_start = layout_cell_start(layout, place->cell);
    for (int n = 0; n < run->count; n++, place += run->copies) {
        const size_t index = layout->skin->indices[first_copy + n * run->copies] - cell_start;
        const double *entries = sweep->matrix->cells[place->cell].entries + index;
        const double *x = sweep->x + cell_start + place->i;
        run->diagonals[n] += entries[sweep->centres[place->class] * layout->cell_size];
        for (int t = 0; sweep->coupled && t < pattern->count; t++) {
            const struct neighbour *neighbour = &pattern->neighbours[t];
            run->residuals[n] -= entries[t * layout->cell_size] *
                                 (x + neighbour->row_starts[place->line])[neighbour->offset.i];
        }
    }
}

/* Adds one cell's share of the run's rows. */
static void add_share(const struct sweep *sweep, int first_copy, struct run *run)
{
    const struct layout *layout = sweep->space.layout;
    const struct stencil *matrix = sweep->matrix;
    const struct skin_copy *place = &layout->skin->copies[first_copy];
    if (matrix->cells[place->cell].entries) {
        add_assembled_share(sweep, first_copy, run);
        return;
    }
    const int variant = layout->classes[place->class].variant_of[place->support];
    const double *weights = stencil_weights(matrix, place->cell, place->class, variant);
    const double diagonal = weights[sweep->centres[place->class]];
    struct term {
        double weight;
        const double *x;
        const uint32_t *row_starts;
    } terms[MAX_NEIGHBOURS], *end = terms;
    for (uint32_t used =
             sweep->coupled ? stencil_nonzero(matrix, place->cell, place->class, variant) : 0;
         used; used &= used - 1) {
        const struct neighbour *neighbour =
            &matrix->patterns[place->class].neighbours[__builtin_ctz(used)];
        *end++ =
            (struct term){weights[__builtin_ctz(used)],
                          sweep->x + layout_cell_start(layout, place->cell) + neighbour->offset.i,
                          neighbour->row_starts};
    }
    for (int n = 0; n < run->count; n++, place += run->copies) {
        double sum = 0;
        for (const struct term *term = terms; term < end; term++)
            sum += term->weight * term->x[term->row_starts[place->line] + place->i];
        run->residuals[n] -= sum;
        run->diagonals[n] += diagonal;
    }
}

static void relax_run(const struct sweep *sweep, int begin, int end)
{
    const struct skin *skin = sweep->space.layout->skin;
    struct run run;
    run.first_copy = skin->first_copy[begin];
    run.copies = skin->first_copy[begin + 1] - run.first_copy;
    run.count = end - begin;
    const uint32_t *indices = &skin->indices[run.first_copy];
    for (int n = 0; n < run.count; n++) {
        run.residuals[n] = sweep->b[indices[n * run.copies]];
        run.diagonals[n] = 0;
    }
    for (int c = 0; c < run.copies; c++)
        add_share(sweep, run.first_copy + c, &run);
    for (int n = 0; n < run.count; n++, indices += run.copies) {
        const double value =
            sweep->x[indices[0]] + sweep->omega * run.residuals[n] / run.diagonals[n];
        for (int c = 0; c < run.copies; c++)
            sweep->x[indices[c]] = value;
    }
}

/* Asks for the ends of all rows at the seam at once, so that the cache misses overlap. It must be
 * inlined, or the compiler would drop it as a function without effect. */
SIMD_INLINE void fetch_seam(const struct sweep *sweep, const struct seam *seam)
{
    const struct layout *layout = sweep->space.layout;
    const struct skin *skin = layout->skin;
    const int one_for_each_line = layout->class_count > 1 ? seam->run_starts[1] : seam->end;
    for (int c = skin->first_copy[seam->begin]; c < skin->first_copy[one_for_each_line]; c++) {
        const struct skin_copy *place = &skin->copies[c];
        const double *x = sweep->x + layout_cell_start(layout, place->cell) + place->i;
        for (int row = 0; row < layout->class_count; row++)
            __builtin_prefetch(x + layout->classes[row].row_starts[place->line]);
    }
    for (int node = seam->begin; node < seam->end; node++)
        __builtin_prefetch(sweep->b + skin->indices[skin->first_copy[node]]);
}

static void relax_seams(const struct sweep *sweep, int begin, int end)
{
    const struct skin *skin = sweep->space.layout->skin;
    for (int s = begin; s < end; s++) {
        const struct seam *seam =
            &skin->seams[skin->sorted[sweep->backward ? begin + end - 1 - s : s]];
        if (sweep->space.fixed && sweep->space.fixed[seam->part])
            continue;
        if (sweep->space.layout->size >= CACHED_DOUBLES)
            fetch_seam(sweep, seam);
        for (int done = 0; done < SEAM_RUNS; done++) {
            const int *starts = &seam->run_starts[sweep->backward ? SEAM_RUNS - 1 - done : done];
            if (starts[0] < starts[1])
                relax_run(sweep, starts[0], starts[1]);
        }
    }
}

static void relax_region(const void *context, int region)
{
    const struct sweep *sweep = context;
    relax_seams(sweep, sweep->regions[region], sweep->regions[region + 1]);
}

static void relax_skin(struct sweep *sweep)
{
    const struct layout *layout = sweep->space.layout;
    for (int done = 0; done < layout->skin->colour_count; done++) {
        const int colour = sweep->backward ? layout->skin->colour_count - 1 - done : done;
        sweep->regions = &layout->skin->starts[colour * SKIN_REGIONS];
        if (layout->grid->sharing == ALONE || colour == MAX_COLOURS - 1)
            relax_seams(sweep, sweep->regions[0], sweep->regions[SKIN_REGIONS]);
        else
            parallel_for(SKIN_REGIONS, SHARED, relax_region, sweep);
    }
}

static void run_sweep(struct sweep sweep, enum sweep_kind kind)
{
    const struct layout *layout = sweep.space.layout;
    sweep.backward = kind == SWEEP_BACKWARD;
    sweep.coupled = kind != SWEEP_DIAGONAL;
    for (int c = 0; c < layout->class_count; c++)
        sweep.centres[c] = pattern_find(&sweep.matrix->patterns[c], c, (struct point){0});
    if (!sweep.backward)
        relax_skin(&sweep);
    grid_for_slabs(layout->grid, sweep.backward ? ODD_SLABS : EVEN_SLABS, relax_slab, &sweep);
    grid_for_slabs(layout->grid, sweep.backward ? EVEN_SLABS : ODD_SLABS, relax_slab, &sweep);
    if (sweep.backward)
        relax_skin(&sweep);
}

void sweep(struct space space, const struct stencil *matrix, enum sweep_kind kind, double omega,
           const double *b, double *x)
{
    run_sweep((struct sweep){space, matrix, .omega = omega, .passes = 1, .b = b, .x = x}, kind);
}

void sweep_doubled(struct space space, const struct stencil *matrix, enum sweep_kind kind,
                   const double *b, double *x)
{
    run_sweep((struct sweep){space, matrix, .omega = 1, .passes = 2, .b = b, .x = x}, kind);
}
