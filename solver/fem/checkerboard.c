#include "solver/fem/checkerboard.h"

#include <math.h>

/* Both domains lie in (-1, 1)^2. A group is a block: two triangles for each of its squares, in
 * the order south-west, south-east, north-west, north-east. */
struct sorting {
    const struct layout *layout;
    struct subspace *subspace;
    size_t blocks_across;
    int *group_of_block; /* from 1 */
};

/* Groups are numbered as storage first meets them, so that the filter streams through memory. */
static void sort_triangle(void *context, struct node node, size_t index)
{
    const struct sorting *sorting = context;
    double centre[3];
    layout_position(sorting->layout, node, centre);
    const size_t column = (size_t)((centre[0] + 1) / sorting->layout->grid->h),
                 row = (size_t)((centre[1] + 1) / sorting->layout->grid->h);
    int *group = &sorting->group_of_block[row / 2 * sorting->blocks_across + column / 2];
    if (*group == 0)
        *group = ++sorting->subspace->group_count;
    uint32_t *square = &sorting->subspace->groups[*group - 1][4 * (row % 2) + 2 * (column % 2)];
    square[square[0] != 0] = (uint32_t)index; /* no node is stored at 0 */
}

enum saddle_status checkerboard_filter_create(struct arena *arena, const struct layout *layout,
                                              const struct subspace **result)
{
    struct subspace *subspace;
    TRY(ALLOCATE(arena, subspace, 1));
    TRY(ALLOCATE(arena, subspace->groups, layout->node_count / GROUP_NODES));
    for (int n = 0; n < GROUP_NODES; n++) {
        const double size = 1 / sqrt(GROUP_NODES);
        subspace->modes[0][n] = n & 2 ? size : -size;
        subspace->modes[1][n] = n & 4 ? size : -size;
        subspace->modes[2][n] = size;
    }
    struct sorting sorting = {layout, subspace, (size_t)1 << layout->grid->level, NULL};
    struct arena scratch = arena_sibling(arena);
    TRY(ALLOCATE(&scratch, sorting.group_of_block, sorting.blocks_across * sorting.blocks_across));
    layout_for_nodes(layout, sort_triangle, &sorting);
    arena_release(&scratch);
    *result = subspace;
    return SADDLE_OK;
}
