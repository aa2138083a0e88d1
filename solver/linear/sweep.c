#include "solver/linear/sweep.h"

#include "solver/linear/apply.h"
#include "solver/linear/skin.h"

enum { LEAST_THREADED_SKIN = 8192 };

struct sweep {
    struct space space;
    const struct stencil *matrix;
    bool backward, coupled;
    double omega;
    const double *b;
    double *x;
    int centres[MAX_CLASSES]; /* the node itself among its neighbours */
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

static void relax_slab(const void *context, const struct slab *slab)
{
    const struct sweep *sweep = context;
    const struct layout *layout = sweep->space.layout;
    const struct product residual[] = {{1, NULL, sweep->b}, {-1, sweep->matrix, sweep->x}};
    struct relaxation relaxations[MAX_CLASSES];
    for (int c = 0; c < layout->class_count; c++) {
        struct relaxation *relaxation = &relaxations[c];
        const int interior = layout->classes[c].variant_count - 1;
        plan_products(sweep->space, residual, sweep->coupled ? 2 : 1, slab->cell, c, interior,
                      &relaxation->plan);
        relaxation->centre = coupling_in_row(sweep->matrix, slab->cell, c, 0);
        relaxation->left = sweep->coupled ? coupling_in_row(sweep->matrix, slab->cell, c, -1)
                                          : (struct coupling){0};
        relaxation->right = sweep->coupled ? coupling_in_row(sweep->matrix, slab->cell, c, 1)
                                           : (struct coupling){0};
        relaxation->plan.assembled = relaxation->centre.entries != NULL;
    }
    layout->kernels->relax(layout, slab, relaxations, sweep->omega, sweep->backward, sweep->x);
}

/* Adds one cell's share of a skin node's row times x, and of its diagonal entry. */
static inline void add_share(const struct sweep *sweep, int copy, double *product, double *diagonal)
{
    const struct layout *layout = sweep->space.layout;
    const struct stencil *matrix = sweep->matrix;
    const struct skin_copy place = layout->skin->copies[copy];
    const int variant = layout->classes[place.class].variant_of[place.support];
    const size_t cell_start = layout_cell_start(layout, place.cell);
    const double *weights = stencil_weights(matrix, place.cell, place.class, variant);
    size_t stride = 1;
    if (matrix->cells[place.cell].entries) {
        weights = matrix->cells[place.cell].entries + (layout->skin->indices[copy] - cell_start);
        stride = layout->cell_size;
    }
    *diagonal += weights[sweep->centres[place.class] * stride];
    if (!sweep->coupled)
        return;
    const struct neighbour *neighbours = matrix->patterns[place.class].neighbours;
    const double *x = sweep->x + cell_start + place.i;
    double sum = 0;
    for (uint32_t used = stencil_nonzero(matrix, place.cell, place.class, variant); used;
         used &= used - 1) {
        const int t = __builtin_ctz(used);
        sum += weights[t * stride] *
               (x + neighbours[t].row_starts[place.line])[neighbours[t].offset.i];
    }
    *product += sum;
}

static void relax_seam(const struct sweep *sweep, const struct seam *seam)
{
    const struct skin *skin = sweep->space.layout->skin;
    if (sweep->space.fixed && sweep->space.fixed[seam->part])
        return;
    /* Every other node, then the rest, so that a node need not wait for the one before it. */
    const int count = seam->end - seam->begin, evens = (count + 1) / 2;
    for (int done = 0; done < count; done++) {
        const int turn = sweep->backward ? count - 1 - done : done;
        const int node = seam->begin + (turn < evens ? 2 * turn : 2 * (turn - evens) + 1);
        const int first = skin->first_copy[node], end = skin->first_copy[node + 1];
        double product = 0, diagonal = 0;
        for (int copy = first; copy < end; copy++)
            add_share(sweep, copy, &product, &diagonal);
        const uint32_t index = skin->indices[first];
        const double value =
            sweep->x[index] + sweep->omega / diagonal * (sweep->b[index] - product);
        for (int copy = first; copy < end; copy++)
            sweep->x[skin->indices[copy]] = value;
    }
}

static void relax_skin(const struct sweep *sweep)
{
    const struct skin *skin = sweep->space.layout->skin;
#pragma omp parallel if (skin->node_count >= LEAST_THREADED_SKIN &&                                \
                         skin->colour_count < MAX_COLOURS)
    for (int done = 0; done < skin->colour_count; done++) {
        const int colour = sweep->backward ? skin->colour_count - 1 - done : done;
        const int begin = skin->colour_starts[colour], end = skin->colour_starts[colour + 1];
#pragma omp for schedule(static, 1)
        for (int s = begin; s < end; s++)
            relax_seam(sweep,
                       &skin->seams[skin->by_colour[sweep->backward ? begin + end - 1 - s : s]]);
    }
}

void sweep(struct space space, const struct stencil *matrix, enum sweep_kind kind, double omega,
           const double *b, double *x)
{
    struct sweep job = {space, matrix, kind == SWEEP_BACKWARD, kind != SWEEP_DIAGONAL, omega, b,
                        x,     {0}};
    for (int c = 0; c < space.layout->class_count; c++)
        job.centres[c] = pattern_find(&matrix->patterns[c], c, (struct point){0});
    if (!job.backward)
        relax_skin(&job);
    grid_for_slabs(space.layout->grid, job.backward ? ODD_SLABS : EVEN_SLABS, relax_slab, &job);
    grid_for_slabs(space.layout->grid, job.backward ? EVEN_SLABS : ODD_SLABS, relax_slab, &job);
    if (job.backward)
        relax_skin(&job);
}

void sweep_symmetric(struct space space, const struct stencil *matrix, double omega,
                     const double *b, double *x)
{
    sweep(space, matrix, SWEEP_FORWARD, omega, b, x);
    sweep(space, matrix, SWEEP_BACKWARD, omega, b, x);
}
