#include "solver/lattice/interface_sweep.h"

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"

enum { GROUP = 4 }; /* nodes that look each term up together */

/* Nodes of the interface that do not touch, and so can be relaxed cell by cell. */
struct run {
    int first_copy, copies; /* of each node */
    int count;
    double diagonal; /* the share of the cells with stencils */
    bool assembled;  /* some cell is, and has its share in `diagonals` */
    double residuals[TOGETHER][SEAM_NODES + GROUP], diagonals[SEAM_NODES];
};

static void add_assembled_share(const struct sweep *sweep, int first_copy, struct run *run)
{
    const struct layout *layout = sweep->space.layout;
    const struct interface_copy *place = &layout->interface->copies[first_copy];
    const struct pattern *pattern = &sweep->matrix->patterns[place->class];
    const size_t cell_start = layout_cell_start(layout, place->cell);
    const struct node_class *class = &layout->classes[place->class];
    const double *first = stencil_entries(sweep->matrix, place->cell, place->class, 0);
    for (int n = 0; n < run->count; n++, place += run->copies) {
        const double *entries = first + class->row_ranks[place->line] + place->i;
        run->diagonals[n] =
            (run->assembled ? run->diagonals[n] : 0) + entries[pattern->centre * class->count];
        for (int c = 0; sweep->kind != SWEEP_DIAGONAL && c < sweep->x.components; c++) {
            const double *x = vector_values(sweep->x, c) + cell_start + place->i;
            double sum = 0;
            for (int t = 0; t < pattern->count; t++) {
                const struct neighbour *neighbour = &pattern->neighbours[t];
                if (t != pattern->centre)
                    sum += entries[t * class->count] *
                           (x + neighbour->row_starts[place->line])[neighbour->offset.i];
            }
            run->residuals[c][n] -= sum;
        }
    }
    run->assembled = true;
}

struct interface_term {
    double weight;
    const double *x;
    const uint32_t *row_starts;
};

/* The components lie `stride` apart. A last group that is not full repeats its last node. */
SIMD_INLINE void subtract_terms(const struct interface_term *terms,
                                const struct interface_term *end,
                                const struct interface_copy *places, int components, size_t stride,
                                struct run *run)
{
    const ptrdiff_t copies = run->copies, count = run->count;
    for (ptrdiff_t first = 0; first < count; first += GROUP) {
        size_t lines[GROUP], columns[GROUP];
        double residuals[TOGETHER][GROUP];
        FOR_UNROLLED (int n = 0; n < GROUP; n++) {
            const struct interface_copy *place =
                &places[copies * (first + n < count ? first + n : count - 1)];
            lines[n] = (size_t)place->line;
            columns[n] = place->i;
            FOR_UNROLLED (int c = 0; c < components; c++)
                residuals[c][n] = run->residuals[c][first + n];
        }
        for (const struct interface_term *term = terms; term < end; term++)
            FOR_UNROLLED (int n = 0; n < GROUP; n++) {
                const double *x = term->x + term->row_starts[lines[n]] + columns[n];
                FOR_UNROLLED (int c = 0; c < components; c++)
                    residuals[c][n] -= term->weight * x[c * stride];
            }
        FOR_UNROLLED (int c = 0; c < components; c++)
            FOR_UNROLLED (int n = 0; n < GROUP; n++)
                run->residuals[c][first + n] = residuals[c][n];
    }
}

/* Adds one cell's share of the run's rows, with the diagonal apart. */
SIMD_INLINE void add_share(const struct sweep *sweep, int first_copy, int components,
                           struct run *run)
{
    const struct layout *layout = sweep->space.layout;
    const struct stencil *matrix = sweep->matrix;
    const struct interface_copy *place = &layout->interface->copies[first_copy];
    if (matrix->cells[place->cell].entries) {
        add_assembled_share(sweep, first_copy, run);
        return;
    }
    const struct pattern *pattern = &matrix->patterns[place->class];
    const int variant = layout->classes[place->class].variant_of[place->support];
    const double *weights = stencil_weights(matrix, place->cell, place->class, variant);
    run->diagonal += weights[pattern->centre];
    if (sweep->kind == SWEEP_DIAGONAL)
        return;
    const double *x = sweep->x.values + layout_cell_start(layout, place->cell);
    struct interface_term terms[MAX_NEIGHBOURS], *end = terms;
    for (int n = 0; n < pattern->count; n++) {
        *end = (struct interface_term){weights[n], x + pattern->neighbours[n].offset.i,
                                       pattern->neighbours[n].row_starts};
        end += weights[n] != 0 && n != pattern->centre;
    }
    subtract_terms(terms, end, place, components, layout->size, run);
}

SIMD_INLINE void take_steps(const struct sweep *sweep, const struct run *run, double omega,
                            int component)
{
    const ptrdiff_t copies = run->copies, count = run->count;
    const uint32_t *indices = &sweep->space.layout->interface->indices[run->first_copy];
    const double kept = sweep->kind == SWEEP_DIAGONAL ? 1 : 1 - omega;
    const double usual_scale = run->assembled ? 0 : omega / run->diagonal;
    double *x = vector_values(sweep->x, component);
    for (ptrdiff_t n = 0; n < count; n++, indices += copies) {
        const double scale =
            run->assembled ? omega / (run->diagonal + run->diagonals[n]) : usual_scale;
        const double value = kept * x[indices[0]] + scale * run->residuals[component][n];
        x[indices[0]] = x[indices[copies - 1]] = value;
        for (int c = 1; c < copies - 1; c++)
            x[indices[c]] = value;
    }
}

SIMD_INLINE void relax_run_of(const struct sweep *sweep, int begin, int end, int components)
{
    const struct interface *interface = sweep->space.layout->interface;
    struct run run;
    run.first_copy = interface->first_copy[begin];
    run.diagonal = 0;
    run.assembled = false;
    const int copies = run.copies = interface->first_copy[begin + 1] - run.first_copy;
    const int count = run.count = end - begin;
    const uint32_t *indices = &interface->indices[run.first_copy];
    for (int c = 0; c < components; c++) {
        const double *b = vector_values(sweep->b, c), scale = sweep->scale;
        for (int n = 0; n < GROUP; n++)
            run.residuals[c][count + n] = 0;
        for (int n = 0; n < count; n++)
            run.residuals[c][n] = scale * b[indices[n * copies]];
    }
    double omegas = 0;
    for (int copy = run.first_copy; copy < run.first_copy + copies; copy++) {
        add_share(sweep, copy, components, &run);
        omegas += sweep_omega(sweep, interface->copies[copy].cell);
    }
    for (int c = 0; c < components; c++)
        take_steps(sweep, &run, omegas / copies, c);
}

static void relax_run(const struct sweep *sweep, int begin, int end)
{
    if (sweep->x.components == 1)
        relax_run_of(sweep, begin, end, 1);
    else if (sweep->x.components == 2)
        relax_run_of(sweep, begin, end, 2);
    else
        relax_run_of(sweep, begin, end, TOGETHER);
}

/* Asks for the ends of all rows at the seam at once, so that the cache misses overlap. It must be
 * inlined, or the compiler would drop it as a function without effect. */
SIMD_INLINE void fetch_seam(const struct sweep *sweep, const struct seam *seam)
{
    const struct layout *layout = sweep->space.layout;
    const struct interface *interface = layout->interface;
    const int one_for_each_line =
        layout->class_count > 1 ? seam->begin + seam->run_starts[1] : seam->end;
    for (int c = interface->first_copy[seam->begin]; c < interface->first_copy[one_for_each_line];
         c++) {
        const struct interface_copy *place = &interface->copies[c];
        const double *x = sweep->x.values + layout_cell_start(layout, place->cell) + place->i;
        for (int row = 0; row < layout->class_count; row++)
            __builtin_prefetch(x + layout->classes[row].row_starts[place->line]);
    }
    for (int node = seam->begin; node < seam->end; node++)
        __builtin_prefetch(sweep->b.values + interface->indices[interface->first_copy[node]]);
}

static void relax_seam(const struct sweep *sweep, const struct seam *seam)
{
    for (int done = 0; done < SEAM_RUNS; done++) {
        const uint16_t *starts =
            &seam->run_starts[sweep->kind == SWEEP_BACKWARD ? SEAM_RUNS - 1 - done : done];
        if (starts[0] < starts[1])
            relax_run(sweep, seam->begin + starts[0], seam->begin + starts[1]);
    }
}

/* Each seam is fetched before the one ahead of it is relaxed, which may already need its rows. */
static void relax_seams(const struct sweep *sweep, int begin, int end)
{
    const struct interface *interface = sweep->space.layout->interface;
    const bool backward = sweep->kind == SWEEP_BACKWARD;
    const struct seam *waiting = NULL;
    for (int s = begin; s < end; s++) {
        const struct seam *seam =
            &interface->seams[interface->sorted[backward ? begin + end - 1 - s : s]];
        if (sweep->space.fixed && sweep->space.fixed[seam->part])
            continue;
        if (sweep->space.layout->size >= CACHED_DOUBLES && sweep->x.components == 1)
            fetch_seam(sweep, seam);
        if (waiting)
            relax_seam(sweep, waiting);
        waiting = seam;
    }
    if (waiting)
        relax_seam(sweep, waiting);
}

struct colour {
    const struct sweep *sweep;
    const int *regions; /* where its seams start */
};

static void relax_region(const void *context, int region)
{
    const struct colour *colour = context;
    relax_seams(colour->sweep, colour->regions[region], colour->regions[region + 1]);
}

void interface_sweep(const struct sweep *sweep)
{
    const struct layout *layout = sweep->space.layout;
    const bool backward = sweep->kind == SWEEP_BACKWARD;
    for (int done = 0; done < layout->interface->colour_count; done++) {
        const int colour = backward ? layout->interface->colour_count - 1 - done : done;
        const int *regions = &layout->interface->starts[colour * INTERFACE_REGIONS];
        if (layout->interface->sharings[colour] == ALONE)
            relax_seams(sweep, regions[0], regions[INTERFACE_REGIONS]);
        else
            parallel_for(INTERFACE_REGIONS, SHARED, relax_region, &(struct colour){sweep, regions});
    }
}
