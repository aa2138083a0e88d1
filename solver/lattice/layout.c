#include "solver/lattice/layout.h"

#include "solver/lattice/interface.h"
#include "solver/lattice/kernels.h"
#include "solver/lattice/packing.h"

static int find_or_add_class(struct layout *layout, const struct figure *figure)
{
    for (int c = 0; c < layout->class_count; c++)
        if (figure_equal(&layout->classes[c].figure, figure))
            return c;
    struct node_class *class = &layout->classes[layout->class_count];
    class->figure = *figure;
    for (unsigned support = 1; support <= layout->grid->interior; support++)
        if ((support & figure->spans) == figure->spans) {
            class->variant_of[support] = (uint8_t) class->variant_count;
            class->support_of[class->variant_count++] = (uint8_t)support;
        }
    return layout->class_count++;
}

static int find_or_add_patch_row(struct layout *layout, const struct local_node *local)
{
    const struct node row = {0, local->class, {0, local->offset.j, local->offset.k}};
    for (int r = 0; r < layout->patch_row_count; r++)
        if (layout->patch_rows[r].class == row.class &&
            point_equal(layout->patch_rows[r].anchor, row.anchor))
            return r;
    layout->patch_rows[layout->patch_row_count] = row;
    return layout->patch_row_count++;
}

static void find_local_nodes(struct layout *layout, unsigned sites)
{
    const struct grid *grid = layout->grid;
    for (int s = 0; s < grid->shape_count; s++) {
        layout->local_count = 0;
        for (unsigned corners = 1; corners <= grid->interior; corners++) {
            if (!sites_include(sites, grid->mesh->dimension, __builtin_popcount(corners)))
                continue;
            struct local_node *local = &layout->locals[s][layout->local_count++];
            const struct figure face = figure_face(&grid->shapes[s], corners, &local->offset);
            local->class = find_or_add_class(layout, &face);
            local->corners = corners;
            local->needs = figure_face_needs(&grid->shapes[s], corners);
            layout->patch_places[s][layout->local_count - 1] =
                (uint8_t)(2 * find_or_add_patch_row(layout, local) + local->offset.i);
        }
    }
}

/* The classes take turns line by line, so that a stencil reads memory close by. */
static void place_rows(struct layout *layout)
{
    const struct grid *grid = layout->grid;
    for (int k = 0; k < grid_layers_k(grid); k++)
        for (int j = 0; j + k <= grid->n; j++)
            for (int c = 0; c < layout->class_count; c++) {
                const int length = figure_row_length(&layout->classes[c].figure, grid->n, j, k);
                if (length <= 0)
                    continue;
                layout->classes[c].row_starts[grid_line(grid, j, k)] = (uint32_t)layout->cell_size;
                layout->classes[c].row_ranks[grid_line(grid, j, k)] =
                    (uint32_t)layout->classes[c].count;
                layout->classes[c].count += (size_t)length;
                layout->cell_size += (size_t)simd_padded(length);
                layout->node_count += (int64_t)length * grid->mesh->cell_count;
            }
    layout->size = layout_cell_start(layout, grid->mesh->cell_count) + LAYOUT_GUARD;
}

enum saddle_status layout_create(struct arena *arena, const struct grid *grid, unsigned sites,
                                 struct layout *layout)
{
    *layout = (struct layout){grid, sites, .kernels = SIMD_CHOOSE(kernels)};
    find_local_nodes(layout, sites);
    for (int c = 0; c < layout->class_count; c++) {
        TRY(ALLOCATE(arena, layout->classes[c].row_starts, grid->line_count));
        TRY(ALLOCATE(arena, layout->classes[c].row_ranks, grid->line_count));
    }
    place_rows(layout);
    if ((grid->packing_order ? (size_t)layout->node_count : layout->size) > INT32_MAX)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "Level %d has more than 2^31 nodes in one field. Lower levels.last.",
                    grid->level);
    if (grid->packing_order)
        TRY(layout_pack(arena, layout));
    TRY(interface_create(arena, layout, &layout->interface));
    if (!layout->packing)
        layout->node_count -= layout->interface->first_copy[layout->interface->node_count] -
                              layout->interface->node_count;
    return SADDLE_OK;
}

void layout_position(const struct layout *layout, struct node node, double position[3])
{
    const struct figure *figure = &layout->classes[node.class].figure;
    if (figure->size == 2 && grid_is_curved(layout->grid, node.cell)) {
        grid_midpoint(layout->grid, node.cell, point_add(node.anchor, figure->corners[0]),
                      point_add(node.anchor, figure->corners[1]), position);
        return;
    }
    position[0] = position[1] = position[2] = 0;
    for (int c = 0; c < figure->size; c++) {
        double corner[3];
        grid_position(layout->grid, node.cell, point_add(node.anchor, figure->corners[c]), corner);
        for (int axis = 0; axis < 3; axis++)
            position[axis] += corner[axis] / figure->size;
    }
}

void layout_for_nodes(const struct layout *layout,
                      void (*visit)(void *context, struct node node, size_t index), void *context)
{
    const struct grid *grid = layout->grid;
    for (int place = 0; place < grid->mesh->cell_count; place++) {
        const int cell = layout->packing ? grid->packing_order->cells[place] : place;
        const uint32_t *packed = layout->packing ? layout->packing->indices +
                                                       (size_t)place * layout->packing->offset_count
                                                 : NULL;
        for (int k = 0; k < grid_layers_k(grid); k++)
            for (int j = 0; j + k <= grid->n; j++)
                for (int c = 0; c < layout->class_count; c++)
                    for (int i = 0;
                         i < figure_row_length(&layout->classes[c].figure, grid->n, j, k); i++) {
                        const struct node node = {cell, c, {i, j, k}};
                        const size_t index = packed ? *packed++ : layout_index(layout, node);
                        if (!packed || (layout->packing->nodes[index].cell == cell &&
                                        (!grid->mesh->periodic || layout_owns(layout, node))))
                            visit(context, node, index);
                    }
    }
}

int64_t space_free_count(struct space space)
{
    const struct interface *interface = space.layout->interface;
    int64_t count = space.layout->node_count;
    for (int s = 0; space.fixed && s < interface->seam_count; s++)
        if (space.fixed[interface->seams[s].part])
            count -= interface->seams[s].end - interface->seams[s].begin;
    return count;
}
