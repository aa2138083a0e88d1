#include "solver/lattice/packed_stiffness.h"

#include "solver/lattice/packing.h"

/* Where the first item of a lane is, if a bundle has so many. */
static size_t place_of(const struct packed_stiffness *packed, size_t lane, int items)
{
    const size_t lanes = (size_t)packed->kernels->lanes;
    return (lane & -lanes) * items + (lane & (lanes - 1));
}

static int number_count(const struct layout *layout)
{
    return layout->local_count + layout->grid->mesh->dimension * layout->grid->mesh->dimension;
}

static void copy_nodes(const struct packed_stiffness *packed, const struct layout *layout,
                       size_t lane, const uint32_t *nodes)
{
    uint32_t *to = packed->nodes + place_of(packed, lane, layout->local_count);
    for (int l = 0; l < layout->local_count; l++) {
        const unsigned corners = layout->locals[0][l].corners;
        const ptrdiff_t node = moment_index(31 - __builtin_clz(corners), __builtin_ctz(corners));
        to[node * packed->kernels->lanes] = nodes[l];
    }
}

/* Gives the cells their lanes, and once there is room for those, their nodes. */
static void deal_lanes(struct packed_stiffness *packed, const struct layout *layout)
{
    const struct cell_order *order = layout->grid->packing_order;
    const size_t fine_cells = (size_t)layout->packing->fine_cell_count;
    size_t lane = 0;
    for (int block = 0; block <= order->block_count; block++) {
        const uint32_t *nodes = NULL;
        for (int at = order->block_starts[block]; at < order->block_starts[block + 1]; at++) {
            const int cell = order->by_block[at];
            packed->first_lanes[cell] = lane;
            for (size_t fine = 0; !layout->grid->bent[cell] && fine < fine_cells; fine++, lane++) {
                nodes = packed_cell_nodes(layout, order->places[cell] * fine_cells + fine);
                if (packed->nodes)
                    copy_nodes(packed, layout, lane, nodes);
            }
        }
        for (; nodes && lane % packed->kernels->lanes != 0; lane++)
            if (packed->nodes)
                copy_nodes(packed, layout, lane, nodes);
        packed->bundle_starts[block + 1] = lane / packed->kernels->lanes;
    }
}

enum saddle_status packed_stiffness_create(struct arena *arena, const struct layout *layout,
                                           const struct packed_stiffness **result)
{
    struct packed_stiffness *packed;
    INVARIANT(layout->sites == (ON_VERTICES | ON_EDGES));
    TRY(ALLOCATE(arena, packed, 1));
    *result = packed;
    packed->kernels = SIMD_CHOOSE(packed_stiffness_kernels);
    TRY(ALLOCATE(arena, packed->first_lanes, layout->grid->mesh->cell_count));
    deal_lanes(packed, layout);
    const size_t lanes = packed->bundle_starts[layout->grid->packing_order->block_count + 1] *
                         packed->kernels->lanes;
    TRY(ALLOCATE(arena, packed->nodes, lanes * layout->local_count));
    deal_lanes(packed, layout);
    return ALLOCATE(arena, packed->numbers, lanes * number_count(layout));
}

void packed_stiffness_set(const struct stiffness *stiffness, int cell, struct fine_cell fine,
                          const double (*gradients)[3], const double (*moments)[MAX_LOCAL_NODES])
{
    const struct packed_stiffness *packed = stiffness->packed;
    const struct layout *layout = stiffness->layout;
    const int dimension = layout->grid->mesh->dimension, lanes = packed->kernels->lanes;
    const struct point at = fine.anchor;
    const size_t lane =
        packed->first_lanes[cell] + layout->packing->cell_numbers[fine.shape][at.k][at.j][at.i];
    double *to = packed->numbers + place_of(packed, lane, number_count(layout));
    for (int a = 0; a <= dimension; a++)
        for (int b = 0; b <= a; b++, to += lanes)
            *to = moments[a][b];
    for (int a = 1; a <= dimension; a++)
        for (int axis = 0; axis < dimension; axis++, to += lanes)
            *to = gradients[a][axis];
}

void packed_stiffness_run(const struct stiffness_product *product)
{
    const struct grid *grid = product->stiffness->layout->grid;
    const struct packed_stiffness_kernels *kernels = product->stiffness->packed->kernels;
    INVARIANT(product->stiffness->symmetric && !product->clears && !product->step);
    parallel_for(grid->packing_order->block_count, grid->sharing, kernels->run, product);
    kernels->run(product, grid->packing_order->block_count);
}
