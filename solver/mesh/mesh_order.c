#include <stdlib.h>

#include "solver/mesh/box_tree.h"
#include "solver/mesh/periodic.h"

/* A key has the cell's place on the curve above its number. */
enum { CELL_BITS = 22, CURVE_BITS = 42 };
_Static_assert(MESH_MAX_CELLS <= 1 << CELL_BITS, "a cell's number must fit its key");

static int compare_keys(const void *a, const void *b)
{
    const uint64_t left = *(const uint64_t *)a, right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static uint64_t key_of(const struct mesh *mesh, int cell, const double low[3], double width)
{
    const int dimension = mesh->dimension, bits = CURVE_BITS / dimension;
    uint64_t steps[3] = {0}, key = 0;
    for (int axis = 0; axis < dimension; axis++) {
        double centre = 0;
        for (int v = 0; v <= dimension; v++)
            centre += (mesh->vertices[mesh->cells[cell][v]][axis] - low[axis]) / (dimension + 1);
        steps[axis] = (uint64_t)(centre / width * ((1 << bits) - 1));
    }
    for (int bit = bits - 1; bit >= 0; bit--)
        for (int axis = 0; axis < dimension; axis++)
            key = key << 1 | (steps[axis] >> bit & 1);
    return key << CELL_BITS | (uint64_t)cell;
}

/* `holder` has, for each vertex, 1 more than the block that has claimed it. */
static void cut_into_blocks(const struct mesh *mesh, uint8_t *holder, struct cell_order *order)
{
    const int count = mesh->cell_count, blocks = 2 + count / (mesh->dimension == 2 ? 4096 : 32768);
    order->block_count = blocks < MAX_CELL_BLOCKS ? blocks : MAX_CELL_BLOCKS;
    int front = 0, back = count;
    for (int block = 1, place = 0; block <= order->block_count; block++) {
        for (; place < (int64_t)count * block / order->block_count; place++) {
            const int cell = order->cells[place];
            int vertices[4];
            for (int v = 0; v <= mesh->dimension; v++)
                vertices[v] = mesh_vertex_part(mesh, mesh->cells[cell][v]);
            bool apart = true;
            for (int v = 0; v <= mesh->dimension; v++)
                apart &= holder[vertices[v]] == 0 || holder[vertices[v]] == block;
            for (int v = 0; apart && v <= mesh->dimension; v++)
                holder[vertices[v]] = (uint8_t)block;
            order->by_block[apart ? front++ : --back] = cell;
        }
        order->block_starts[block] = front;
    }
    order->block_starts[order->block_count + 1] = count;
}

static enum saddle_status sort_cells(struct arena *scratch, const struct mesh *mesh,
                                     struct cell_order *order)
{
    struct box box = box_empty();
    double width = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        box_include(&box, mesh->vertices[v]);
    for (int axis = 0; axis < mesh->dimension; axis++)
        width = box.high[axis] - box.low[axis] > width ? box.high[axis] - box.low[axis] : width;
    uint64_t *keys;
    uint8_t *holder;
    TRY(ALLOCATE(scratch, keys, mesh->cell_count));
    TRY(ALLOCATE(scratch, holder, mesh->vertex_count));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        keys[cell] = key_of(mesh, cell, box.low, width);
    qsort(keys, (size_t)mesh->cell_count, sizeof *keys, compare_keys);
    for (int place = 0; place < mesh->cell_count; place++) {
        order->cells[place] = (int)(keys[place] & ((1U << CELL_BITS) - 1));
        order->places[order->cells[place]] = place;
    }
    cut_into_blocks(mesh, holder, order);
    return SADDLE_OK;
}

enum saddle_status mesh_order_cells(struct arena *arena, const struct mesh *mesh,
                                    const struct cell_order **result)
{
    struct cell_order *order;
    TRY(ALLOCATE(arena, order, 1));
    TRY(ALLOCATE(arena, order->cells, mesh->cell_count));
    TRY(ALLOCATE(arena, order->places, mesh->cell_count));
    TRY(ALLOCATE(arena, order->by_block, mesh->cell_count));
    *result = order;
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = sort_cells(&scratch, mesh, order);
    arena_release(&scratch);
    return status;
}
