#include "solver/lattice/packing.h"

#include "solver/mesh/periodic.h"

/* The nodes of a coarse cell. */
struct census {
    struct cell_node {
        unsigned support;
        int centre[4]; /* barycentric, times 12 n */
    } * nodes;
    int counts[MESH_SUPPORTS]; /* by support */
    /* By the order of the cell's vertices, and node: its place among those of its part. Every cell
     * that holds the part finds the same. NULL until a cell has that order. */
    uint16_t *places[1 << 6];
};

static void describe_node(const struct layout *layout, struct node node, struct cell_node *result)
{
    const struct figure *figure = &layout->classes[node.class].figure;
    result->support = layout_support(layout, node);
    for (int c = 0; c < figure->size; c++)
        for (int v = 0; v < 4; v++)
            result->centre[v] +=
                12 / figure->size *
                point_coordinate(point_add(node.anchor, figure->corners[c]), v, layout->grid->n);
}

static void take_census(const struct layout *layout, struct packing *packing, struct census *census)
{
    const struct grid *grid = layout->grid;
    for (int k = 0; k < grid_layers_k(grid); k++)
        for (int j = 0; j + k <= grid->n; j++)
            for (int c = 0; c < layout->class_count; c++)
                for (int i = 0; i < figure_row_length(&layout->classes[c].figure, grid->n, j, k);
                     i++) {
                    const struct node node = {0, c, {i, j, k}};
                    const int rank = packing->offset_count++;
                    packing->offsets[rank] = (uint32_t)layout_offset(layout, node);
                    packing->ranks[packing->offsets[rank]] = (uint16_t)rank;
                    describe_node(layout, node, &census->nodes[rank]);
                    census->counts[census->nodes[rank].support]++;
                }
}

/* Compares the coordinate of the lowest vertex in which the two differ. */
static bool comes_before(const struct cell_node *a, const struct cell_node *b, const int *vertices)
{
    int lowest = -1;
    for (int v = 0; v < 4; v++)
        if (a->centre[v] != b->centre[v] && (lowest < 0 || vertices[v] < vertices[lowest]))
            lowest = v;
    return lowest >= 0 && a->centre[lowest] < b->centre[lowest];
}

static enum saddle_status find_places(struct arena *scratch, const struct mesh *mesh, int cell,
                                      int count, struct census *census, const uint16_t **places)
{
    const int *vertices = mesh_vertex_ranks(mesh, cell);
    unsigned order = 0;
    for (int a = 0; a < mesh->dimension; a++)
        for (int b = a + 1; b <= mesh->dimension; b++)
            order = order << 1 | (vertices[a] < vertices[b]);
    if (!census->places[order]) {
        TRY(ALLOCATE(scratch, census->places[order], count));
        for (int a = 0; a < count; a++)
            for (int b = 0; b < count; b++)
                census->places[order][a] +=
                    census->nodes[a].support == census->nodes[b].support &&
                    comes_before(&census->nodes[b], &census->nodes[a], vertices);
    }
    *places = census->places[order];
    return SADDLE_OK;
}

/* A part's nodes are stored together, where the order of the cells first meets it. */
static enum saddle_status place_nodes(struct arena *scratch, const struct layout *layout,
                                      struct census *census, struct packing *packing)
{
    enum { AHEAD = 8 };
    const struct mesh *mesh = layout->grid->mesh;
    const int *cells = layout->grid->packing_order->cells;
    uint32_t *firsts, *index = packing->indices, next = LAYOUT_GUARD;
    TRY(ALLOCATE(scratch, firsts, mesh->part_count));
    for (int place = 0; place < mesh->cell_count; place++) {
        const int cell = cells[place],
                  later = cells[place + AHEAD < mesh->cell_count ? place + AHEAD : place];
        const uint16_t *places;
        __builtin_prefetch(mesh->cell_parts[later]);
        __builtin_prefetch(mesh->cells[later]);
        TRY(find_places(scratch, mesh, cell, packing->offset_count, census, &places));
        for (int rank = 0; rank < packing->offset_count; rank++) {
            const unsigned support = census->nodes[rank].support;
            const int part = mesh->cell_parts[cell][support];
            if (!firsts[part]) {
                firsts[part] = next;
                for (int n = 0; n < census->counts[support]; n++)
                    packing->nodes[next++] = (struct packed_node){
                        cell, mesh->parts[part].on_boundary || mesh->periodic ? part : -1};
            }
            *index++ = firsts[part] + places[rank];
        }
    }
    return SADDLE_OK;
}

static enum saddle_status list_fine_cells(struct arena *arena, const struct layout *layout,
                                          struct packing *packing)
{
    const struct grid *grid = layout->grid;
    uint16_t ranks[MOST_PACKED_CUTS * MOST_PACKED_CUTS * MOST_PACKED_CUTS * MAX_LOCAL_NODES];
    size_t count = 0;
    struct fine_cell fine = {0};
    do {
        packing->cell_numbers[fine.shape][fine.anchor.k][fine.anchor.j][fine.anchor.i] =
            (uint8_t)packing->fine_cell_count++;
        for (int l = 0; l < layout->local_count; l++)
            ranks[count++] = packing->ranks[layout_offset(
                layout, layout_local(layout, 0, fine.shape, fine.anchor, l))];
    } while (grid_next_fine_cell(grid, &fine));

    TRY(ALLOCATE(arena, packing->cell_nodes, grid->mesh->cell_count * count));
    for (size_t place = 0; place < (size_t)grid->mesh->cell_count; place++)
        for (size_t n = 0; n < count; n++)
            packing->cell_nodes[place * count + n] =
                packing->indices[place * packing->offset_count + ranks[n]];
    return SADDLE_OK;
}

static size_t packed_size(int64_t node_count)
{
    return (size_t)simd_padded((int)node_count) + 2 * (size_t)LAYOUT_GUARD;
}

static enum saddle_status pack_nodes(struct arena *arena, struct arena *scratch,
                                     struct layout *layout)
{
    const struct mesh *mesh = layout->grid->mesh;
    struct packing *packing;
    struct census census = {0};
    TRY(ALLOCATE(arena, packing, 1));
    TRY(ALLOCATE(arena, packing->offsets, layout->cell_size));
    TRY(ALLOCATE(arena, packing->ranks, layout->cell_size));
    TRY(ALLOCATE(scratch, census.nodes, layout->cell_size));
    take_census(layout, packing, &census);
    layout->node_count = 0;
    for (int size = 1; size <= mesh->dimension + 1; size++)
        layout->node_count +=
            (int64_t)mesh->part_totals[size].parts * census.counts[(1 << size) - 1];
    layout->size = packed_size(layout->node_count);
    layout->packing = packing;
    packing->arena = arena;
    TRY(ALLOCATE(arena, packing->patterns, SITE_SETS));
    TRY(ALLOCATE(arena, packing->indices, (size_t)mesh->cell_count * packing->offset_count));
    TRY(ALLOCATE(arena, packing->nodes, layout->size));
    TRY(place_nodes(scratch, layout, &census, packing));
    return list_fine_cells(arena, layout, packing);
}

enum saddle_status layout_pack(struct arena *arena, struct layout *layout)
{
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = pack_nodes(arena, &scratch, layout);
    arena_release(&scratch);
    return status;
}

enum saddle_status layout_create_algebraic(struct arena *arena, const struct layout *finer,
                                           uint32_t node_count, const struct layout **result)
{
    static const struct packing no_cells;
    struct layout *layout;
    TRY(ALLOCATE(arena, layout, 1));
    *layout =
        (struct layout){finer->grid, .size = packed_size(node_count), .node_count = node_count,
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
