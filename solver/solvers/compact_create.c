#include <math.h>

#include "solver/solvers/compact_cycle.h"

enum { LEAST_NODES = 2000, MOST_NODES = UINT32_MAX / sizeof(quad) };

/* So many rows in a row are sorted by their length, which the processor can then foresee. */
enum { WINDOW = 128, LENGTHS = 32 };

static const uint32_t no_place = UINT32_MAX;

static uint32_t chunks_for(uint32_t entries)
{
    return (entries + CHUNK_ENTRIES - 1) / CHUNK_ENTRIES;
}

static void place_window(const uint32_t *order, uint32_t count, struct compact_grid *grid)
{
    const uint32_t *starts = grid->original->matrix->rows->starts;
    uint32_t lengths[WINDOW], next[LENGTHS + 1] = {0};
    for (uint32_t r = 0; r < count; r++) {
        const uint32_t chunks = chunks_for(starts[order[r] + 1] - starts[order[r]] - 1);
        lengths[r] = chunks < LENGTHS ? chunks : LENGTHS - 1;
        next[lengths[r] + 1] += !space_is_fixed_at(grid->original->space, order[r]);
    }
    for (int length = 0; length < LENGTHS; length++)
        next[length + 1] += next[length];
    for (uint32_t r = 0; r < count; r++) {
        const bool fixed = space_is_fixed_at(grid->original->space, order[r]);
        const uint32_t place = fixed ? no_place : grid->count + next[lengths[r]]++;
        grid->places[order[r]] = place;
        grid->nodes[fixed ? grid->original->space.layout->size - ++grid->fixed_count : place] =
            order[r];
    }
    grid->count += next[LENGTHS];
}

static enum saddle_status place_nodes(struct arena *arena, struct compact_grid *grid)
{
    const struct sparse_rows *rows = grid->original->matrix->rows;
    TRY(ALLOCATE(arena, grid->nodes, rows->count));
    TRY(ALLOCATE(arena, grid->places, rows->count));
    for (int block = 0; block < SWEEP_STAGES * rows->block_count; block++) {
        const uint32_t end = rows->block_starts[block + 1];
        for (uint32_t first = rows->block_starts[block]; first < end; first += WINDOW)
            place_window(rows->sweep_order + first, end - first < WINDOW ? end - first : WINDOW,
                         grid);
        grid->block_starts[block + 1] = grid->count;
    }
    return SADDLE_OK;
}

struct copy {
    const struct sparse_rows *rows;
    const struct compact_grid *to, *from;
    double scale;
    bool divides; /* each row by the diagonal of `to` */
    struct compact_rows *result;
};

static double diagonal_of(const struct compact_grid *grid, uint32_t node)
{
    const struct sparse_rows *rows = grid->original->matrix->rows;
    return rows->values[rows->starts[node]] / grid->unit;
}

static void copy_block(const void *context, int block)
{
    const struct copy *copy = context;
    const struct sparse_rows *rows = copy->rows;
    const uint32_t *limits = &copy->to->block_starts[block];
    for (uint32_t place = limits[0]; place < limits[1]; place++) {
        const uint32_t node = copy->to->nodes[place];
        const uint32_t first = rows->starts[node] + (copy->to == copy->from);
        const double scale = copy->scale / (copy->divides ? diagonal_of(copy->to, node) : 1);
        struct chunk *chunks = copy->result->chunks + copy->result->starts[place];
        const uint32_t count = rows->starts[node + 1] - first;
        /* A filler reads a node that no other thread may be writing. */
        const uint32_t filler = copy->to == copy->from ? place : 0;
        for (uint32_t e = 0; e < CHUNK_ENTRIES * chunks_for(count); e++) {
            const uint32_t column =
                e < count ? copy->from->places[rows->columns[first + e]] : no_place;
            struct chunk *chunk = &chunks[e / CHUNK_ENTRIES];
            chunk->values[e % CHUNK_ENTRIES] =
                column == no_place ? 0 : (float)(scale * rows->values[first + e]);
            chunk->offsets[e % CHUNK_ENTRIES] =
                (column == no_place ? filler : column) * sizeof(quad);
        }
    }
}

/* A square matrix loses its diagonal. */
static enum saddle_status copy_rows(struct arena *arena, struct copy copy)
{
    const struct compact_grid *to = copy.to;
    uint32_t *starts;
    TRY(ALLOCATE(arena, starts, to->count + 1));
    for (uint32_t place = 0; place < to->count; place++) {
        const uint32_t *own = &copy.rows->starts[to->nodes[place]];
        starts[place + 1] = starts[place] + chunks_for(own[1] - own[0] - (to == copy.from));
    }
    copy.result->starts = starts;
    TRY(ALLOCATE(arena, copy.result->chunks, starts[to->count]));
    parallel_for(SWEEP_STAGES * to->original->matrix->rows->block_count, SHARED, copy_block, &copy);
    return SADDLE_OK;
}

static enum saddle_status copy_system(struct arena *arena, struct compact_grid *grid)
{
    const struct scalar_solver *original = grid->original;
    struct compact_system *system = &grid->system;
    float *omegas, *diagonal;
    TRY(ALLOCATE(arena, omegas, grid->count));
    TRY(ALLOCATE(arena, diagonal, grid->count));
    for (uint32_t place = 0; place < grid->count; place++) {
        omegas[place] = original->omegas ? (float)original->omegas[grid->nodes[place]] : 1;
        diagonal[place] = (float)diagonal_of(grid, grid->nodes[place]);
    }
    *system = (struct compact_system){.omegas = omegas, .diagonal = diagonal};
    TRY(ALLOCATE(arena, system->b, grid->count + 1));
    TRY(ALLOCATE(arena, system->x, grid->count + 1));
    if (original->factor)
        return SADDLE_OK;
    TRY(ALLOCATE(arena, system->residual, original->coarser ? grid->count : 0));
    return copy_rows(arena, (struct copy){original->matrix->rows, grid, grid, -1 / grid->unit, true,
                                          &system->rows});
}

static enum saddle_status create(struct arena *arena, const struct scalar_solver *original,
                                 double unit, struct compact_grid **result)
{
    struct compact_grid *grid;
    TRY(ALLOCATE(arena, grid, 1));
    *grid = (struct compact_grid){original, SIMD_CHOOSE(compact_kernels), .unit = unit};
    *result = grid;
    TRY(place_nodes(arena, grid));
    TRY(copy_system(arena, grid));
    if (!original->coarser)
        return SADDLE_OK;
    const struct transfer *P = original->transfer;
    TRY(create(arena, original->coarser, unit, &grid->coarser));
    grid->coarser->finer = grid;
    TRY(copy_rows(arena,
                  (struct copy){P->transposed, grid->coarser, grid, 1, true, &grid->restriction}));
    return copy_rows(arena,
                     (struct copy){P->rows, grid, grid->coarser, 1, false, &grid->prolongation});
}

enum saddle_status scalar_solver_make_compact(struct arena *arena, struct scalar_solver *solver)
{
    const int64_t nodes = solver->space.layout->node_count;
    if (!solver->matrix->rows || solver->factor || nodes < LEAST_NODES || nodes > MOST_NODES)
        return SADDLE_OK;
    const struct sparse_rows *rows = solver->matrix->rows;
    double least = INFINITY, greatest = 0;
    for (int64_t node = LAYOUT_GUARD; node < LAYOUT_GUARD + nodes; node++) {
        const double diagonal = rows->values[rows->starts[node]];
        least = diagonal < least ? diagonal : least;
        greatest = diagonal > greatest ? diagonal : greatest;
    }
    /* Beside a much larger one, a small coefficient's part of the solution would drown. */
    const double widest_range = 1e5;
    if (!(greatest <= widest_range * least))
        return SADDLE_OK;
    return create(arena, solver, greatest, &solver->compact);
}
