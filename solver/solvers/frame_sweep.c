#include "solver/solvers/frame_sweep.h"

#include <string.h>

#include "solver/lattice/interface.h"
#include "solver/solvers/coupled_solver.h"

struct frame_sweep {
    const struct frames *frames;
    int dimension;
    /* A node's rows, one for each free axis, share their columns. */
    struct node_rows {
        size_t first_column, first_weight;
        double diagonals[3]; /* by axis */
    } * rows;                /* by node, and one more at the end */
    uint32_t *columns;       /* indices of storage */
    double *weights;         /* by node, column, free axis and component */
};

struct listing {
    struct frame_sweep *sweep;
    uint32_t *places; /* by index of storage: where it last stood among the columns, from 1 */
    const struct frame *frame;
    struct node_rows *rows;
    int row, column; /* of the block */
};

/* First called to count the columns, then to add up the weights. */
static void take_entry(void *context, size_t row, size_t column, double value)
{
    const struct listing *listing = context;
    const struct frame_sweep *sweep = listing->sweep;
    const struct frame *frame = listing->frame;
    struct node_rows *rows = listing->rows;
    uint32_t *place = &listing->places[column];
    if (*place <= rows[0].first_column) {
        *place = (uint32_t)++rows[1].first_column;
        rows[1].first_weight += (size_t)(sweep->dimension - frame->held) * sweep->dimension;
    }
    if (!sweep->weights)
        return;
    sweep->columns[*place - 1] = (uint32_t)column;
    double *weights =
        sweep->weights + rows->first_weight +
        (*place - 1 - rows->first_column) * (sweep->dimension - frame->held) * sweep->dimension;
    for (int a = frame->held; a < sweep->dimension; a++, weights += sweep->dimension) {
        const double weight = frame->axes[a].x[listing->row] * value;
        weights[listing->column] += weight;
        rows->diagonals[a] += row == column ? weight * frame->axes[a].x[listing->column] : 0;
    }
}

static void take_rows(struct listing listing, const struct blocks *matrix)
{
    const struct frames *frames = listing.sweep->frames;
    const int dimension = listing.sweep->dimension;
    memset(listing.places, 0, frames->layout->size * sizeof *listing.places);
    for (int n = 0; n < frames->count; n++) {
        listing.frame = &frames->nodes[n].frame;
        listing.rows = &listing.sweep->rows[n];
        listing.rows[1] = (struct node_rows){listing.rows->first_column,
                                             .first_weight = listing.rows->first_weight};
        for (listing.row = 0; listing.row < dimension; listing.row++)
            for (listing.column = 0; listing.column < dimension; listing.column++) {
                const struct stencil *block = matrix->at[listing.row][listing.column];
                if (block && listing.frame->held < dimension)
                    stencil_for_row(block, frames->nodes[n].node, take_entry, &listing);
            }
    }
}

static enum saddle_status fill(struct arena *arena, struct arena *scratch,
                               const struct blocks *matrix, struct frame_sweep *sweep)
{
    const struct frames *frames = sweep->frames;
    struct listing listing = {.sweep = sweep};
    TRY(ALLOCATE(scratch, listing.places, frames->layout->size));
    TRY(ALLOCATE(arena, sweep->rows, frames->count + 1));
    take_rows(listing, matrix);
    TRY(ALLOCATE(arena, sweep->columns, sweep->rows[frames->count].first_column));
    TRY(ALLOCATE(arena, sweep->weights, sweep->rows[frames->count].first_weight));
    take_rows(listing, matrix);
    return SADDLE_OK;
}

enum saddle_status frame_sweep_create(struct arena *arena, const struct frames *frames,
                                      const struct blocks *matrix,
                                      const struct frame_sweep **result)
{
    struct frame_sweep *sweep;
    TRY(ALLOCATE(arena, sweep, 1));
    *sweep = (struct frame_sweep){frames, .dimension = frames->layout->grid->mesh->dimension};
    *result = sweep;
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = fill(arena, &scratch, matrix, sweep);
    arena_release(&scratch);
    return status;
}

SIMD_INLINE void relax(const struct frame_sweep *sweep, int n, int axis, int dimension,
                       struct vector b, struct vector x)
{
    const struct framed_node *node = &sweep->frames->nodes[n];
    const struct node_rows *rows = &sweep->rows[n];
    const struct vec3 direction = node->frame.axes[axis];
    const size_t stride = x.layout->size;
    const double *weights =
        sweep->weights + rows->first_weight + (size_t)(axis - node->frame.held) * dimension;
    struct vec3 sums = {{0}};
    for (size_t e = rows[0].first_column; e < rows[1].first_column; e++) {
        FOR_UNROLLED (int c = 0; c < dimension; c++)
            sums.x[c] += weights[c] * x.values[c * stride + sweep->columns[e]];
        weights += (size_t)(dimension - node->frame.held) * dimension;
    }
    const double residual =
        vec3_dot(direction, vector_at(b, node->indices[0])) - sums.x[0] - sums.x[1] - sums.x[2];
    const struct vec3 value =
        vec3_add(vector_at(x, node->indices[0]), residual / rows->diagonals[axis], direction);
    for (int copy = 0; copy < node->copies; copy++)
        vector_set_at(x, node->indices[copy], value);
}

struct pass {
    const struct frame_sweep *sweep;
    bool backward;
    struct vector b, x;
    const int *regions; /* where the seams of the colour at hand start */
};

static void relax_nodes(const struct pass *pass, int begin, int end)
{
    const struct frame_sweep *sweep = pass->sweep;
    for (int done = begin; done < end; done++) {
        const int n = pass->backward ? begin + end - 1 - done : done;
        const int held = sweep->frames->nodes[n].frame.held;
        for (int a = held; a < sweep->dimension; a++) {
            const int axis = pass->backward ? sweep->dimension - 1 - (a - held) : a;
            if (sweep->dimension == 2)
                relax(sweep, n, axis, 2, pass->b, pass->x);
            else
                relax(sweep, n, axis, 3, pass->b, pass->x);
        }
    }
}

static void relax_seams(const struct pass *pass, int begin, int end)
{
    const struct frames *frames = pass->sweep->frames;
    for (int s = begin; s < end; s++) {
        const int seam =
            frames->layout->interface->sorted[pass->backward ? begin + end - 1 - s : s];
        relax_nodes(pass, frames->seam_starts[seam], frames->seam_starts[seam + 1]);
    }
}

static void relax_region(const void *context, int region)
{
    const struct pass *pass = context;
    relax_seams(pass, pass->regions[region], pass->regions[region + 1]);
}

/* Threads share the seams of a colour. A packed level has no colours. */
void frame_sweep_run(const struct frame_sweep *sweep, enum sweep_kind kind, struct vector b,
                     struct vector x)
{
    const struct interface *interface = x.layout->interface;
    struct pass pass = {sweep, kind == SWEEP_BACKWARD, b, x, NULL};
    if (x.layout->packing) {
        relax_nodes(&pass, 0, sweep->frames->count);
        return;
    }
    for (int done = 0; done < interface->colour_count; done++) {
        const int colour = pass.backward ? interface->colour_count - 1 - done : done;
        pass.regions = &interface->starts[colour * INTERFACE_REGIONS];
        if (interface->sharings[colour] == ALONE)
            relax_seams(&pass, pass.regions[0], pass.regions[INTERFACE_REGIONS]);
        else
            parallel_for(INTERFACE_REGIONS, SHARED, relax_region, &pass);
    }
}
