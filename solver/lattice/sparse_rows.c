#include "solver/lattice/sparse_rows.h"

/* A block of a sweep has at least this many rows, so that few lie between blocks. */
enum { LEAST_SWEEP_BLOCK = 8192 };

/* The fine cells around each node. A fine cell is known by its nodes in the other field. */
struct incidence {
    uint32_t *starts, *cells; /* by node */
    uint32_t *columns;        /* by fine cell and local node */
};

static void list_fine_cells(const struct layout *layout, uint32_t *nodes)
{
    const struct grid *grid = layout->grid;
    for (int place = 0; place < grid->mesh->cell_count; place++) {
        struct fine_cell fine = {0};
        do
            for (int l = 0; l < layout->local_count; l++)
                *nodes++ = (uint32_t)layout_index(
                    layout, layout_local(layout, grid->packing_order->cells[place], fine.shape,
                                         fine.anchor, l));
        while (grid_next_fine_cell(grid, &fine));
    }
}

/* Turns counts into the ends of their runs. Filling each from its end leaves the starts. */
static void accumulate(uint32_t *counts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        counts[i + 1] += counts[i];
}

static enum saddle_status find_incidence(struct arena *arena, const struct layout *to,
                                         const struct layout *from, struct incidence *incidence)
{
    const struct grid *grid = to->grid;
    const size_t cells = (size_t)grid->mesh->cell_count * grid->n * grid->n *
                         (grid->mesh->dimension == 3 ? grid->n : 1);
    const size_t corners = cells * to->local_count;
    uint32_t *nodes;
    if (corners * from->local_count > UINT32_MAX)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "Level %d has too many matrix entries to store. Lower levels.last.",
                    grid->level);
    TRY(ALLOCATE(arena, nodes, corners));
    TRY(ALLOCATE(arena, incidence->starts, to->size + 1));
    TRY(ALLOCATE(arena, incidence->cells, corners));
    list_fine_cells(to, nodes);
    incidence->columns = nodes;
    if (from != to) {
        TRY(ALLOCATE(arena, incidence->columns, cells * from->local_count));
        list_fine_cells(from, incidence->columns);
    }
    for (size_t i = 0; i < corners; i++)
        incidence->starts[nodes[i]]++;
    accumulate(incidence->starts, to->size);
    for (size_t cell = cells; cell-- > 0;)
        for (int l = 0; l < to->local_count; l++)
            incidence->cells[--incidence->starts[nodes[cell * to->local_count + l]]] =
                (uint32_t)cell;
    return SADDLE_OK;
}

/* With no columns yet, this only counts. `seen` has, for each column, the last row that took it. */
static void list_columns(const struct incidence *incidence, int local_count, bool square,
                         uint32_t *seen, struct sparse_rows *rows)
{
    uint32_t count = 0;
    for (uint32_t row = 0; row < rows->count; row++) {
        const uint32_t mark = 2 * row + (rows->columns != NULL);
        const uint32_t begin = incidence->starts[row], end = incidence->starts[row + 1];
        if (square && begin < end) {
            seen[row] = mark;
            if (rows->columns)
                rows->columns[count] = row;
            count++;
        }
        for (uint32_t around = begin; around < end; around++)
            for (int m = 0; m < local_count; m++) {
                const uint32_t column =
                    incidence->columns[(size_t)incidence->cells[around] * local_count + m];
                if (rows->columns)
                    rows->columns[count] = column;
                count += seen[column] != mark;
                seen[column] = mark;
            }
        rows->starts[row + 1] = count;
    }
}

static bool reaches_below(const struct sparse_rows *rows, uint32_t row, uint32_t first)
{
    for (uint32_t entry = rows->starts[row]; entry < rows->starts[row + 1]; entry++)
        if (rows->columns[entry] < first)
            return true;
    return false;
}

static enum saddle_status order_sweep(struct arena *arena, int64_t nodes, struct sparse_rows *rows)
{
    const int64_t blocks = 1 + nodes / LEAST_SWEEP_BLOCK;
    rows->block_count = blocks < MAX_SWEEP_BLOCKS ? (int)blocks : MAX_SWEEP_BLOCKS;
    TRY(ALLOCATE(arena, rows->sweep_order, nodes));
    uint32_t front = 0, back = (uint32_t)nodes;
    for (int block = 0; block < rows->block_count; block++) {
        const uint32_t first = (uint32_t)(LAYOUT_GUARD + nodes * block / rows->block_count),
                       end = (uint32_t)(LAYOUT_GUARD + nodes * (block + 1) / rows->block_count);
        for (uint32_t row = first; row < end; row++)
            rows->sweep_order[reaches_below(rows, row, first) ? --back : front++] = row;
        rows->block_starts[block + 1] = front;
    }
    rows->block_starts[rows->block_count + 1] = (uint32_t)nodes;
    return SADDLE_OK;
}

static enum saddle_status build(struct arena *arena, struct arena *scratch, const struct layout *to,
                                const struct layout *from, struct sparse_rows *rows)
{
    struct incidence incidence;
    uint32_t *seen;
    rows->count = to->size;
    TRY(find_incidence(scratch, to, from, &incidence));
    TRY(ALLOCATE(scratch, seen, from->size));
    TRY(ALLOCATE(arena, rows->starts, rows->count + 1));
    list_columns(&incidence, from->local_count, to == from, seen, rows);
    TRY(ALLOCATE(arena, rows->columns, (size_t)rows->starts[rows->count] + 1));
    TRY(ALLOCATE(arena, rows->values, rows->starts[rows->count]));
    list_columns(&incidence, from->local_count, to == from, seen, rows);
    return to == from ? order_sweep(arena, to->node_count, rows) : SADDLE_OK;
}

enum saddle_status sparse_rows_create(struct arena *arena, const struct layout *to,
                                      const struct layout *from, struct sparse_rows **rows)
{
    TRY(ALLOCATE(arena, *rows, 1));
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = build(arena, &scratch, to, from, *rows);
    arena_release(&scratch);
    return status;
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
