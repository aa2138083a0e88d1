#include "solver/fem/cell_group.h"

#include <math.h>

#include "solver/lattice/packing.h"

struct walk {
    const struct grid *grid;
    const bool *chosen;
    void (*visit)(const void *context, const struct cell_group *group);
    const void *context;
};

/* In a straight cell the edges come from the coarse cell's, which loses no digits. */
static void place_straight_cell(struct cell_group *group, int lane)
{
    const struct grid *grid = group->grid;
    const struct grouped_cell at = group->cells[lane];
    const struct point *corners = grid->shapes[at.fine.shape].corners;
    const int *vertices = grid->mesh->cells[at.cell];
    const double *first = grid->mesh->vertices[vertices[0]], step = 1.0 / grid->n;
    const struct point origin = point_add(at.fine.anchor, corners[0]);
    for (int axis = 0; axis < group->dimension; axis++) {
        double sides[3] = {0};
        for (int v = 0; v < group->dimension; v++)
            sides[v] = step * (grid->mesh->vertices[vertices[v + 1]][axis] - first[axis]);
        group->origin[axis][lane] =
            first[axis] + (origin.i * sides[0] + origin.j * sides[1] + origin.k * sides[2]);
        for (int c = 1; c <= group->dimension; c++) {
            const struct point to = point_subtract(corners[c], corners[0]);
            group->edges[c][axis][lane] = to.i * sides[0] + to.j * sides[1] + to.k * sides[2];
        }
    }
}

static void place_bent_cell(struct cell_group *group, int lane)
{
    const struct grouped_cell at = group->cells[lane];
    struct simplex simplex;
    simplex_at(group->grid, at.cell, at.fine.shape, at.fine.anchor, &simplex);
    for (int axis = 0; axis < group->dimension; axis++) {
        group->origin[axis][lane] = simplex.origin[axis];
        for (int c = 1; c <= group->dimension; c++)
            group->edges[c][axis][lane] = simplex.edges[c][axis];
    }
}

/* A triangle is treated as the base of a tetrahedron of height one. */
static void find_gradients(struct cell_group *group)
{
    by_cell(*edges)[3] = group->edges + 1, (*gradients)[3] = group->gradients + 1;
    for (int c = 0; c < group->dimension; c++) {
        const by_cell *a = edges[(c + 1) % 3], *b = edges[(c + 2) % 3];
        gradients[c][0] = a[1] * b[2] - a[2] * b[1];
        gradients[c][1] = a[2] * b[0] - a[0] * b[2];
        gradients[c][2] = a[0] * b[1] - a[1] * b[0];
    }
    const by_cell determinant = edges[0][0] * gradients[0][0] + edges[0][1] * gradients[0][1] +
                                edges[0][2] * gradients[0][2];
    const by_cell inverse = 1 / determinant;
    for (int c = 0; c < group->dimension; c++)
        for (int axis = 0; axis < group->dimension; axis++)
            gradients[c][axis] *= inverse;
    const double share = group->dimension == 2 ? 0.5 : 1.0 / 6;
    for (int lane = 0; lane < GROUP_CELLS; lane++)
        group->measure[lane] = lane < group->count ? share * fabs(determinant[lane]) : 0;
}

static void flush(const struct walk *walk, struct cell_group *group)
{
    if (group->count == 0)
        return;
    for (int lane = 0; lane < GROUP_CELLS; lane++) {
        if (lane >= group->count)
            group->cells[lane] = group->cells[lane - 1];
        (group->grid->bent[group->cells[lane].cell] ? place_bent_cell : place_straight_cell)(group,
                                                                                             lane);
    }
    find_gradients(group);
    walk->visit(walk->context, group);
    group->count = 0;
}

static void begin(const struct walk *walk, int task, struct cell_group *group)
{
    *group = (struct cell_group){walk->grid, walk->grid->mesh->dimension, .task = task};
    group->edges[3][2] += 1;
}

static void add_slab(const struct walk *walk, const struct slab *slab, struct cell_group *group)
{
    const struct grid *grid = walk->grid;
    if (walk->chosen && !walk->chosen[slab->cell])
        return;
    for (int s = 0; s < grid->shape_count; s++) {
        const int reach = figure_row_length(&grid->shapes[s], grid->n, 0, 0);
        for (int k = slab->k_begin; k < slab->k_end && k < reach; k++)
            for (int j = slab->j_begin; j < slab->j_end && j + k < reach; j++)
                for (int i = 0; i + j + k < reach; i++) {
                    group->cells[group->count++] = (struct grouped_cell){slab->cell, {s, {i, j, k}}};
                    if (group->count == GROUP_CELLS)
                        flush(walk, group);
                }
    }
}

static void walk_slab(const void *context, const struct slab *slab)
{
    struct cell_group group;
    begin(context, slab->number, &group);
    add_slab(context, slab, &group);
    flush(context, &group);
}

/* The cells are scattered in memory, so each is asked for a while before its turn. */
static void walk_block(const void *context, int block)
{
    enum { AHEAD = 16 };
    const struct grid *grid = ((const struct walk *)context)->grid;
    const struct cell_order *order = grid->packing_order;
    const int end = order->block_starts[block + 1];
    struct cell_group group;
    struct slab whole = {.j_end = grid->n, .k_end = grid_layers_k(grid)};
    begin(context, block, &group);
    for (int place = order->block_starts[block]; place < end; place++) {
        if (place + AHEAD < end) {
            __builtin_prefetch(grid->mesh->cells[order->by_block[place + AHEAD]]);
            __builtin_prefetch(&grid->bent[order->by_block[place + AHEAD]]);
        }
        whole.cell = order->by_block[place];
        add_slab(context, &whole, &group);
    }
    flush(context, &group);
}

void cell_groups_walk(const struct grid *grid, const bool *chosen,
                      void (*visit)(const void *context, const struct cell_group *group),
                      const void *context)
{
    const struct walk walk = {grid, chosen, visit, context};
    if (!grid->packing_order) {
        grid_for_slabs_apart(grid, walk_slab, &walk);
        return;
    }
    parallel_for(grid->packing_order->block_count, grid->sharing, walk_block, &walk);
    walk_block(&walk, grid->packing_order->block_count);
}

int cell_groups_task_count(const struct grid *grid)
{
    return grid->packing_order ? grid->packing_order->block_count + 1
                               : grid->slab_count * grid->mesh->cell_count;
}

void reference_tabulate(enum element element, const struct layout *layout, const struct rule *rule,
                        struct basis *basis)
{
    INVARIANT(!element_is_vector(element));
    struct simplex reference = {layout->grid, .dimension = layout->grid->mesh->dimension};
    for (int axis = 0; axis < reference.dimension; axis++) {
        reference.gradients[0][axis] = -1;
        reference.gradients[axis + 1][axis] = 1;
    }
    element_tabulate(element, layout, &reference, rule, basis);
}

void cell_group_map(const struct cell_group *group, enum slot slot, struct slot_map *map)
{
    map->first = slot == SLOT_VALUE ? SLOT_VALUE : SLOT_DX;
    map->last = slot == SLOT_VALUE ? SLOT_VALUE : group->dimension;
    map->weights[SLOT_VALUE] = (by_cell){0} + 1;
    for (int c = SLOT_DX; c <= map->last; c++)
        map->weights[c] = group->gradients[c][slot - SLOT_DX];
}

/* The fine cells of a straight cell are equal in measure. */
void cell_group_stabilization(const struct cell_group *group, by_cell *factor)
{
    struct simplex simplex = {.dimension = group->dimension};
    double value = 0;
    for (int lane = 0; lane < GROUP_CELLS; lane++) {
        if (fabs(group->measure[lane] - simplex.measure) > 1e-14 * simplex.measure) {
            simplex.measure = group->measure[lane];
            value = stabilization_factor(&simplex);
        }
        (*factor)[lane] = value;
    }
}

void cell_group_nodes(const struct cell_group *group, const struct layout *layout,
                      struct group_nodes *nodes)
{
    for (int lane = 0; lane < GROUP_CELLS; lane++) {
        const int cell = group->cells[lane].cell;
        const struct fine_cell fine = group->cells[lane].fine;
        const uint32_t *packed =
            layout->packing
                ? packed_cell_nodes(layout, packed_cell_number(layout, cell, fine.shape, fine.anchor))
                : NULL;
        for (int l = 0; l < layout->local_count; l++)
            nodes->at[l][lane] =
                packed ? packed[l]
                       : layout_index(layout, layout_local(layout, cell, fine.shape, fine.anchor, l));
    }
}

void cell_group_gather(const struct group_nodes *nodes, struct vector x, by_cell *values)
{
    for (int l = 0; l < x.layout->local_count; l++)
        for (int lane = 0; lane < GROUP_CELLS; lane++)
            values[l][lane] = x.values[nodes->at[l][lane]];
}

void cell_group_scatter(const struct cell_group *group, const struct group_nodes *nodes,
                        const by_cell *values, struct vector x)
{
    for (int l = 0; l < x.layout->local_count; l++)
        for (int lane = 0; lane < group->count; lane++)
            x.values[nodes->at[l][lane]] += values[l][lane];
}
