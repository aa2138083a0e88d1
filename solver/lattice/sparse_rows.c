#include "solver/lattice/sparse_rows.h"

#include <string.h>

/* A sweep over fewer rows is not shared out. Its blocks are large, so that few rows lie between. */
enum { LEAST_SWEEP_BLOCK = 4096 };

/* Where each node stands in the layout's list of the fine cells' nodes. */
struct incidence {
    uint32_t *starts, *corners; /* by node */
};

/* Turns counts into the ends of their runs. Filling each from its end leaves the starts. */
static void accumulate(uint32_t *counts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        counts[i + 1] += counts[i];
}

static enum saddle_status find_incidence(struct arena *arena, const struct layout *layout,
                                         size_t corners, struct incidence *incidence)
{
    const uint32_t *nodes = layout->packing->cell_nodes;
    TRY(ALLOCATE(arena, incidence->starts, layout->size + 1));
    TRY(ALLOCATE(arena, incidence->corners, corners));
    for (size_t corner = 0; corner < corners; corner++)
        incidence->starts[nodes[corner]]++;
    accumulate(incidence->starts, layout->size);
    for (size_t corner = corners; corner-- > 0;)
        incidence->corners[--incidence->starts[nodes[corner]]] = (uint32_t)corner;
    return SADDLE_OK;
}

/* With no columns yet, this only counts. `taken` has 1 more than each column's latest entry. */
SIMD_INLINE void list_columns(const struct incidence *incidence, const struct layout *to,
                              const struct layout *from, bool counts, uint32_t *taken,
                              struct sparse_rows *rows)
{
    const size_t local_count = (size_t)from->local_count;
    uint32_t count = 0, *columns = rows->columns;
    memset(taken, 0, from->size * sizeof *taken);
    for (uint32_t row = 0; row < rows->count; row++) {
        const uint32_t first = count, begin = incidence->starts[row],
                       end = incidence->starts[row + 1];
        if (to->sites == from->sites && begin < end) {
            if (!counts)
                columns[count] = row;
            taken[row] = ++count;
        }
        for (uint32_t around = begin; around < end; around++) {
            const uint32_t corner = incidence->corners[around];
            const uint32_t *others =
                from->packing->cell_nodes + corner / (uint32_t)to->local_count * local_count;
            for (size_t m = 0; m < local_count; m++) {
                const uint32_t column = others[m], before = taken[column];
                if (!counts)
                    columns[count] = column;
                count += before <= first;
                const uint32_t place = taken[column] = before <= first ? count : before;
                if (!counts)
                    rows->hints[corner * local_count + m] =
                        place - first > UINT8_MAX ? UINT8_MAX : (uint8_t)(place - first - 1);
            }
        }
        rows->starts[row + 1] = count;
    }
}

/* A row comes one stage after the latest row of an earlier block that it touches. */
static uint8_t find_stage(const struct sparse_rows *rows, uint32_t row, uint32_t first,
                          const uint8_t *stages)
{
    int stage = 0;
    for (uint32_t entry = rows->starts[row]; entry < rows->starts[row + 1]; entry++)
        if (rows->columns[entry] < first && stages[rows->columns[entry]] >= stage)
            stage = stages[rows->columns[entry]] + 1;
    return (uint8_t)(stage < SWEEP_STAGES ? stage : SWEEP_STAGES - 1);
}

enum saddle_status sparse_rows_order_sweep(struct arena *arena, int64_t nodes,
                                           struct sparse_rows *rows)
{
    const int64_t wanted =
        nodes < LEAST_SWEEP_BLOCK ? 1 : 2 + nodes / (4 * (int64_t)LEAST_SWEEP_BLOCK) * 2;
    const int blocks = rows->block_count =
        wanted < MAX_SWEEP_BLOCKS ? (int)wanted : MAX_SWEEP_BLOCKS;
    uint8_t *stages;
    TRY(ALLOCATE(arena, rows->sweep_order, nodes));
    TRY(ALLOCATE(arena, stages, rows->count));
    uint32_t count = 0;
    for (int task = 0; task < SWEEP_STAGES * blocks; task++) {
        const int stage = task / blocks, block = task % blocks;
        const uint32_t first = (uint32_t)(LAYOUT_GUARD + nodes * block / blocks),
                       end = (uint32_t)(LAYOUT_GUARD + nodes * (block + 1) / blocks);
        for (uint32_t row = first; row < end; row++) {
            if (stage == 0)
                stages[row] = find_stage(rows, row, first, stages);
            if (stages[row] == stage)
                rows->sweep_order[count++] = row;
        }
        rows->block_starts[task + 1] = count;
    }
    return SADDLE_OK;
}

static enum saddle_status find_pattern(struct arena *scratch, const struct layout *to,
                                       const struct layout *from)
{
    struct arena *arena = to->packing->arena;
    const size_t corners =
        (size_t)to->grid->mesh->cell_count * to->packing->fine_cell_count * to->local_count;
    if (corners * from->local_count > UINT32_MAX)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "Level %d has too many matrix entries to store. Lower levels.last.",
                    to->grid->level);
    struct sparse_rows *rows;
    struct incidence incidence;
    uint32_t *taken;
    TRY(find_incidence(scratch, to, corners, &incidence));
    TRY(ALLOCATE(scratch, taken, from->size));
    TRY(ALLOCATE(arena, rows, 1));
    rows->count = to->size;
    TRY(ALLOCATE(arena, rows->starts, rows->count + 1));
    list_columns(&incidence, to, from, true, taken, rows);
    TRY(ALLOCATE(arena, rows->columns, (size_t)rows->starts[rows->count] + 1));
    TRY(ALLOCATE(arena, rows->hints, corners * from->local_count));
    list_columns(&incidence, to, from, false, taken, rows);
    if (to->sites == from->sites)
        TRY(sparse_rows_order_sweep(arena, to->node_count, rows));
    to->packing->patterns[from->sites] = rows;
    return SADDLE_OK;
}

enum saddle_status sparse_rows_create(struct arena *arena, const struct layout *to,
                                      const struct layout *from, struct sparse_rows **rows)
{
    if (!to->packing->patterns[from->sites]) {
        struct arena scratch = arena_sibling(arena);
        const enum saddle_status status = find_pattern(&scratch, to, from);
        arena_release(&scratch);
        TRY(status);
    }
    TRY(ALLOCATE(arena, *rows, 1));
    **rows = *to->packing->patterns[from->sites];
    return ALLOCATE(arena, (*rows)->values, (*rows)->starts[(*rows)->count]);
}

enum saddle_status sparse_rows_transpose(struct arena *arena, const struct sparse_rows *rows,
                                         size_t column_count, struct sparse_rows **transposed)
{
    struct sparse_rows *result;
    const uint32_t entries = rows->starts[rows->count];
    TRY(ALLOCATE(arena, result, 1));
    TRY(ALLOCATE(arena, result->starts, column_count + 1));
    TRY(ALLOCATE(arena, result->columns, entries));
    TRY(ALLOCATE(arena, result->values, entries));
    result->count = column_count;
    for (uint32_t entry = 0; entry < entries; entry++)
        result->starts[rows->columns[entry]]++;
    accumulate(result->starts, column_count);
    for (size_t row = rows->count; row-- > 0;)
        for (uint32_t entry = rows->starts[row]; entry < rows->starts[row + 1]; entry++) {
            const uint32_t place = --result->starts[rows->columns[entry]];
            result->columns[place] = (uint32_t)row;
            result->values[place] = rows->values[entry];
        }
    *transposed = result;
    return SADDLE_OK;
}

enum { MOST_BLOCKS = 256 };

struct blocks {
    size_t rows;
    int count;
    double (*work)(const void *context, size_t begin, size_t end);
    const void *context;
    double *sums;
};

static void work_on_block(const void *context, int block)
{
    const struct blocks *blocks = context;
    blocks->sums[block] =
        blocks->work(blocks->context, LAYOUT_GUARD + blocks->rows * block / blocks->count,
                     LAYOUT_GUARD + blocks->rows * (block + 1) / blocks->count);
}

double rows_sum_blocks(const struct layout *layout,
                       double (*work)(const void *context, size_t begin, size_t end),
                       const void *context)
{
    const size_t rows =
        layout->packing ? (size_t)layout->node_count : layout->size - 2 * (size_t)LAYOUT_GUARD;
    const int count = rows / ROW_BLOCK < MOST_BLOCKS ? 1 + (int)(rows / ROW_BLOCK) : MOST_BLOCKS;
    double sums[MOST_BLOCKS], total = 0;
    parallel_for(count, count > 2 ? SHARED : ALONE, work_on_block,
                 &(struct blocks){rows, count, work, context, sums});
    for (int block = 0; block < count; block++)
        total += sums[block];
    return total;
}
