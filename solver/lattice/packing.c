#include "solver/lattice/packing.h"

#include "solver/lattice/interface.h"

/* With no arrays, this only counts. */
static int list_cell_nodes(const struct layout *layout, uint32_t *offsets, unsigned *supports)
{
    const struct grid *grid = layout->grid;
    int count = 0;
    for (int k = 0; k < grid_layers_k(grid); k++)
        for (int j = 0; j + k <= grid->n; j++)
            for (int c = 0; c < layout->class_count; c++)
                for (int i = 0; i < figure_row_length(&layout->classes[c].figure, grid->n, j, k);
                     i++, count++) {
                    const struct node node = {0, c, {i, j, k}};
                    if (!offsets)
                        continue;
                    offsets[count] = (uint32_t)(layout_lattice_index(layout, node) - LAYOUT_GUARD);
                    supports[count] = layout_support(layout, node);
                }
    return count;
}

/* Until a node has its place, the entries of its copies hold this bit and its number in the
 * interface.
 */
static const uint32_t unplaced = 1U << 31;

static void place_nodes(const struct layout *layout, const unsigned *supports,
                        struct packing *packing)
{
    const struct mesh *mesh = layout->grid->mesh;
    const struct interface *interface = layout->interface;
    for (int node = 0; node < interface->node_count; node++)
        for (int copy = interface->first_copy[node]; copy < interface->first_copy[node + 1]; copy++)
            packing->indices[interface->indices[copy]] = unplaced | (uint32_t)node;
    uint32_t next = LAYOUT_GUARD;
    for (int place = 0; place < mesh->cell_count; place++) {
        const int cell = layout->grid->packing_order->cells[place];
        for (int n = 0; n < packing->offset_count; n++) {
            uint32_t *index =
                &packing->indices[layout_cell_start(layout, cell) + packing->offsets[n]];
            if (*index != 0 && !(*index & unplaced))
                continue;
            const int part = mesh->cell_parts[cell][supports[n]], node = (int)(*index & ~unplaced);
            for (int copy = interface->first_copy[node];
                 supports[n] != layout->grid->interior && copy < interface->first_copy[node + 1];
                 copy++) {
                packing->indices[interface->indices[copy]] = next;
                interface->indices[copy] = next;
            }
            *index = next;
            packing->nodes[next++] =
                (struct packed_node){cell, mesh->parts[part].on_boundary ? part : -1};
        }
    }
}

static enum saddle_status list_fine_cells(struct arena *arena, const struct layout *layout,
                                          struct packing *packing)
{
    const struct grid *grid = layout->grid;
    uint32_t offsets[MOST_PACKED_CUTS * MOST_PACKED_CUTS * MOST_PACKED_CUTS * MAX_LOCAL_NODES];
    int count = 0;
    struct fine_cell fine = {0};
    do {
        packing->cell_numbers[fine.shape][fine.anchor.k][fine.anchor.j][fine.anchor.i] =
            (uint8_t)packing->fine_cell_count++;
        for (int l = 0; l < layout->local_count; l++)
            offsets[count++] = (uint32_t)(layout_lattice_index(
                                              layout, layout_local(layout, 0, fine.shape, fine.anchor, l)) -
                                          LAYOUT_GUARD);
    } while (grid_next_fine_cell(grid, &fine));

    TRY(ALLOCATE(arena, packing->cell_nodes, (size_t)grid->mesh->cell_count * count));
    for (int cell = 0; cell < grid->mesh->cell_count; cell++) {
        const uint32_t *indices = packing->indices + layout_cell_start(layout, cell);
        uint32_t *nodes = packing->cell_nodes + (size_t)grid->packing_order->places[cell] * count;
        for (int n = 0; n < count; n++)
            nodes[n] = indices[offsets[n]];
    }
    return SADDLE_OK;
}

static size_t packed_size(int64_t node_count)
{
    return (size_t)simd_padded((int)node_count) + 2 * (size_t)LAYOUT_GUARD;
}

enum saddle_status layout_pack(struct arena *arena, struct layout *layout)
{
    struct packing *packing;
    unsigned *supports;
    const size_t size = packed_size(layout->node_count);
    TRY(ALLOCATE(arena, packing, 1));
    packing->offset_count = list_cell_nodes(layout, NULL, NULL);
    TRY(ALLOCATE(arena, packing->offsets, packing->offset_count));
    TRY(ALLOCATE(arena, supports, packing->offset_count));
    TRY(ALLOCATE(arena, packing->indices, layout->size));
    TRY(ALLOCATE(arena, packing->nodes, size));
    list_cell_nodes(layout, packing->offsets, supports);
    place_nodes(layout, supports, packing);
    layout->packing = packing;
    layout->size = size;
    packing->arena = arena;
    TRY(ALLOCATE(arena, packing->patterns, SITE_SETS));
    return list_fine_cells(arena, layout, packing);
}

enum saddle_status layout_create_algebraic(struct arena *arena, const struct layout *finer,
                                           uint32_t node_count, const struct layout **result)
{
    static const struct packing no_cells;
    struct layout *layout;
    TRY(ALLOCATE(arena, layout, 1));
    *layout = (struct layout){finer->grid, .size = packed_size(node_count), .node_count = node_count,
                              .packing = &no_cells, .kernels = finer->kernels};
    *result = layout;
    return SADDLE_OK;
}

struct layout layout_of_one_cell(const struct layout *packed)
{
    struct layout layout = *packed;
    layout.size = packed->cell_size + 2 * (size_t)LAYOUT_GUARD;
    layout.cell_size = 0;
    layout.packing = NULL;
    layout.interface = NULL;
    return layout;
}
