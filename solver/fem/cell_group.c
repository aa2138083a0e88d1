#include "solver/fem/cell_group.h"

#include <math.h>

#include "solver/lattice/packing.h"

struct walk {
    const struct grid *grid;
    const bool *chosen;
    void (*visit)(const void *context, const struct cell_group *group);
    const void *context;
};

static void place_bent_cell(struct cell_group *group, int lane)
{
    const struct grouped_cell at = group->cells[lane];
    double corners[4][3];
    grid_corners(group->grid, at.cell, at.fine, corners);
    for (int axis = 0; axis < group->dimension; axis++) {
        group->origin[axis][lane] = corners[0][axis];
        for (int c = 1; c <= group->dimension; c++)
            group->edges[c][axis][lane] = corners[c][axis] - corners[0][axis];
    }
}

static void repeat_cell_before(struct cell_group *group, int lane)
{
    group->cells[lane] = group->cells[lane - 1];
    for (int axis = 0; axis < group->dimension; axis++) {
        group->origin[axis][lane] = group->origin[axis][lane - 1];
        for (int c = 1; c <= group->dimension; c++)
            group->edges[c][axis][lane] = group->edges[c][axis][lane - 1];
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
    for (int lane = group->count; lane < GROUP_CELLS; lane++)
        repeat_cell_before(group, lane);
    find_gradients(group);
    walk->visit(walk->context, group);
    group->count = 0;
}

static void begin(const struct walk *walk, int task, struct cell_group *group)
{
    *group = (struct cell_group){walk->grid, walk->grid->mesh->dimension, .task = task};
    group->edges[3][2] += 1;
}

/* A coarse cell's first vertex, and the steps of its lattice. */
struct frame {
    double first[3], steps[3][3];
};

SIMD_INLINE double frame_move(const struct frame *frame, struct point by, int axis, int dimension)
{
    const double flat = by.i * frame->steps[0][axis] + by.j * frame->steps[1][axis];
    return dimension == 2 ? flat : flat + by.k * frame->steps[2][axis];
}

/* In a straight cell the edges come from the coarse cell's, which loses no digits. */
SIMD_INLINE void add_shape(const struct walk *walk, const struct slab *slab,
                           const struct frame *frame, int shape, int dimension,
                           struct cell_group *group)
{
    const struct figure *figure = &walk->grid->shapes[shape];
    const int reach = figure_row_length(figure, walk->grid->n, 0, 0);
    const bool bent = walk->grid->bent[slab->cell] != NULL;
    double edges[4][3];
    FOR_UNROLLED (int c = 1; c <= dimension; c++)
        FOR_UNROLLED (int axis = 0; axis < dimension; axis++)
            edges[c][axis] =
                shape == 0
                    ? frame->steps[c - 1][axis]
                    : frame_move(frame, point_subtract(figure->corners[c], figure->corners[0]),
                                 axis, dimension);
    for (int k = slab->k_begin; k < slab->k_end && k < reach; k++)
        for (int j = slab->j_begin; j < slab->j_end && j + k < reach; j++)
            for (int i = 0; i + j + k < reach; i++) {
                const int lane = group->count++;
                const struct point anchor = {i, j, k},
                                   corner = point_add(anchor, figure->corners[0]);
                group->cells[lane] = (struct grouped_cell){slab->cell, {shape, anchor}};
                FOR_UNROLLED (int axis = 0; axis < dimension; axis++) {
                    group->origin[axis][lane] =
                        frame->first[axis] + frame_move(frame, corner, axis, dimension);
                    FOR_UNROLLED (int c = 1; c <= dimension; c++)
                        group->edges[c][axis][lane] = edges[c][axis];
                }
                if (bent)
                    place_bent_cell(group, lane);
                if (group->count == GROUP_CELLS)
                    flush(walk, group);
            }
}

SIMD_INLINE void add_shapes(const struct walk *walk, const struct slab *slab, int dimension,
                            struct cell_group *group)
{
    const struct grid *grid = walk->grid;
    const int *vertices = grid->mesh->cells[slab->cell];
    const double step = 1.0 / grid->n;
    struct frame frame;
    FOR_UNROLLED (int axis = 0; axis < dimension; axis++) {
        frame.first[axis] = grid->mesh->vertices[vertices[0]][axis];
        FOR_UNROLLED (int v = 0; v < dimension; v++)
            frame.steps[v][axis] =
                step * (grid->mesh->vertices[vertices[v + 1]][axis] - frame.first[axis]);
    }
    for (int shape = 0; shape < (grid->n == 1 ? 1 : grid->shape_count); shape++)
        add_shape(walk, slab, &frame, shape, dimension, group);
}

static void add_slab(const struct walk *walk, const struct slab *slab, struct cell_group *group)
{
    if (walk->chosen && !walk->chosen[slab->cell])
        return;
    if (group->dimension == 2)
        add_shapes(walk, slab, 2, group);
    else
        add_shapes(walk, slab, 3, group);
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
            const int far = order->by_block[place + AHEAD],
                      near = order->by_block[place + AHEAD / 2];
            __builtin_prefetch(grid->mesh->cells[far]);
            __builtin_prefetch(&grid->bent[far]);
            __builtin_prefetch(&order->places[far]);
            for (int v = 0; v <= group.dimension; v++)
                __builtin_prefetch(grid->mesh->vertices[grid->mesh->cells[near][v]]);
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
            layout->packing ? packed_cell_nodes(
                                  layout, packed_cell_number(layout, cell, fine.shape, fine.anchor))
                            : NULL;
        for (int l = 0; l < layout->local_count; l++)
            nodes->at[l][lane] =
                packed
                    ? packed[l]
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
