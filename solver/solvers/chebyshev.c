#include "solver/solvers/chebyshev.h"

#include <math.h>

#include "solver/lattice/interface.h"
#include "solver/lattice/stiffness.h"

enum { BLOCK = 4096 };

struct row_sums {
    const struct stencil *matrix;
    double *sums;
};

static void add_row_magnitudes(const struct row_sums *job, struct node first, int length)
{
    const struct layout *layout = job->matrix->to;
    const int count = job->matrix->patterns[first.class].count;
    double *sums = job->sums + layout_index(layout, first);
    if (job->matrix->cells[first.cell].entries) {
        for (int n = 0; n < count; n++) {
            const double *entries = stencil_entries(job->matrix, first.cell, first.class, n) +
                                    layout_rank(layout, first);
            for (int i = 0; i < length; i++)
                sums[i] += fabs(entries[i]);
        }
        return;
    }
    double sum = 0;
    for (struct node node = first; node.anchor.i < length; node.anchor.i++) {
        if (node.anchor.i < 2 || node.anchor.i == length - 1) { /* only the ends differ */
            const int variant =
                layout->classes[node.class].variant_of[layout_support(layout, node)];
            const double *weights = stencil_weights(job->matrix, node.cell, node.class, variant);
            sum = 0;
            for (int n = 0; n < count; n++)
                sum += fabs(weights[n]);
        }
        sums[node.anchor.i] += sum;
    }
}

static void add_magnitudes(const void *context, const struct slab *slab)
{
    const struct row_sums *job = context;
    const struct layout *layout = job->matrix->to;
    for (int k = slab->k_begin; k < slab->k_end; k++)
        for (int j = slab->j_begin; j < slab_j_end(slab, layout->grid->n, k); j++)
            for (int c = 0; c < layout->class_count; c++)
                add_row_magnitudes(
                    job, (struct node){slab->cell, c, {0, j, k}},
                    figure_row_length(&layout->classes[c].figure, layout->grid->n, j, k));
}

static void add_row_sums(const struct stencil *matrix, double *sums)
{
    const struct sparse_rows *rows = matrix->rows;
    if (!rows)
        grid_for_slabs(matrix->to->grid, ALL_SLABS, add_magnitudes,
                       &(struct row_sums){matrix, sums});
    for (size_t row = 0; rows && row < rows->count; row++)
        for (uint32_t entry = rows->starts[row]; entry < rows->starts[row + 1]; entry++)
            sums[row] += fabs(rows->values[entry]);
}

/* A step commutes with a frame's projection if all components have the same diagonal there. */
static void even_out(const struct frames *frames, struct vector diagonal)
{
    for (int n = 0; frames && n < frames->count; n++)
        for (int copy = 0; copy < frames->nodes[n].copies; copy++) {
            const struct vec3 own = vector_at(diagonal, frames->nodes[n].indices[copy]);
            const double most = fmax(fmax(own.x[0], own.x[1]), own.x[2]);
            vector_set_at(diagonal, frames->nodes[n].indices[copy],
                          (struct vec3){{most, most, most}});
        }
}

/* The blocks that have entries are bounded by the sums of their magnitudes along each row. */
enum saddle_status chebyshev_prepare(struct arena *arena, struct coupled_grid *grid)
{
    const struct layout *layout = grid->spaces->layout;
    TRY(vector_create(arena, layout, grid->components, &grid->damping));
    stiffness_add_bound(grid->matrix.stiffness, grid->damping);
    for (int row = 0; row < grid->components; row++) {
        double *diagonal = vector_values(grid->damping, row);
        for (int column = 0; column < grid->components; column++)
            if (grid->matrix.at[row][column])
                add_row_sums(grid->matrix.at[row][column], diagonal);
        interface_sum(layout, diagonal);
    }
    even_out(grid->frames, grid->damping);
    for (int row = 0; row < grid->components; row++) {
        double *diagonal = vector_values(grid->damping, row);
        interface_zero_fixed(grid->spaces[row], diagonal);
        for (size_t i = 0; i < layout->size; i++)
            diagonal[i] = diagonal[i] > 0 ? 1 / diagonal[i] : 0;
    }
    return SADDLE_OK;
}

/* A step whose matrix x is at hand. It has no values if x is zero, and x is then not read. */
struct plain_step {
    const struct jacobi_step *step;
    struct vector product;
};

static void step_block(const void *context, int block)
{
    const struct plain_step *plain = context;
    const struct jacobi_step step = *plain->step;
    const size_t size = step.x.layout->size, begin = (size_t)block * BLOCK;
    const size_t end = begin + BLOCK < size ? begin + BLOCK : size;
    for (int c = 0; c < step.x.components; c++) {
        const double *damping = vector_values(step.damping, c), *b = vector_values(step.b, c);
        const double *y = plain->product.values ? vector_values(plain->product, c) : NULL;
        double *x = vector_values(step.x, c);
        for (size_t i = begin; i < end; i += LANES) {
            const pack length = step.length * pack_load(damping + i);
            pack_store(x + i, y ? pack_load(x + i) + length * (pack_load(b + i) - pack_load(y + i))
                                : length * pack_load(b + i));
        }
    }
}

static void take_step(const struct coupled_grid *grid, const struct jacobi_step *step,
                      bool from_zero)
{
    const struct layout *layout = step->x.layout;
    const bool has_rest = grid->matrix.at[0][0];
    struct plain_step plain = {.step = step};
    if (!from_zero && !layout->packing) {
        if (has_rest)
            coupled_apply_blocks_by_cell(grid, step->x, grid->residual);
        stiffness_step(grid->matrix.stiffness, step, has_rest, grid->residual);
        return;
    }
    if (!from_zero) {
        plain.product = grid->residual;
        coupled_apply_blocks_by_cell(grid, step->x, plain.product);
        stiffness_add_by_cell(grid->matrix.stiffness, 1, step->x, plain.product);
    }
    parallel_for((int)((layout->size + BLOCK - 1) / BLOCK), layout->grid->sharing, step_block,
                 &plain);
}

void chebyshev_smooth(const struct coupled_grid *grid, bool from_zero, struct vector b,
                      struct vector x)
{
    /* The bound is not sharp, and the polynomial stays below 1 this far beyond its interval. */
    const double reach = 1 + 0.8 / (grid->sweeps * grid->sweeps);
    for (int done = 0; done < grid->sweeps; done++) {
        const double root = pow(sin(M_PI * (done + 1) / (2 * grid->sweeps + 1)), 2);
        const struct jacobi_step step = {reach / root, grid->damping, b, x};
        take_step(grid, &step, from_zero && done == 0);
        frames_project(grid->frames, x);
    }
}
