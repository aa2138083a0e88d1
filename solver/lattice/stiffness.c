#include "solver/lattice/stiffness.h"

#include "solver/lattice/interface.h"
#include "solver/lattice/packed_stiffness.h"

enum { LEAST_SHARED_NODES = 2000 }; /* of an interface, for threads to gain on it */

/* Returns the size of a cell's moments. */
static size_t place_strips(const struct stiffness *stiffness)
{
    const struct grid *grid = stiffness->layout->grid;
    const int lanes = stiffness->kernels->lanes;
    size_t size = 0;
    for (int k = 0; k < grid_layers_k(grid); k++)
        for (int j = 0; j + k <= grid->n; j++)
            for (int s = 0; s < grid->shape_count; s++) {
                const int length = figure_row_length(&grid->shapes[s], grid->n, j, k);
                stiffness->strip_starts[grid_line(grid, j, k) * grid->shape_count + s] = size;
                if (length > 0)
                    size += (size_t)((length + lanes - 1) & -lanes) * stiffness->moment_count;
            }
    return size;
}

static void number_corners(const struct figure *shape, int corners[4])
{
    for (int a = 0; a < shape->size; a++)
        for (int b = 0; b < shape->size; b++)
            if (point_equal(point_subtract(shape->corners[b], shape->corners[a]),
                            (struct point){1, 0, 0})) {
                corners[0] = a;
                corners[1] = b;
            }
    for (int a = 0, next = 2; a < shape->size; a++)
        if (a != corners[0] && a != corners[1])
            corners[next++] = a;
}

static void number_nodes(struct stiffness *stiffness, int shape)
{
    const struct layout *layout = stiffness->layout;
    const struct grid *grid = layout->grid;
    const int *corners = stiffness->corners[shape];
    for (int l = 0; l < layout->local_count; l++) {
        const struct local_node *local = &layout->locals[shape][l];
        const int lines_away =
            grid_line(grid, local->offset.j, local->offset.k) - grid_line(grid, 0, 0);
        for (int a = 0; a <= grid->mesh->dimension; a++)
            for (int b = 0; b <= a; b++)
                if (local->corners == (1U << corners[a] | 1U << corners[b]))
                    stiffness->nodes[shape][moment_index(a, b)] = (struct stiffness_node){
                        layout->classes[local->class].row_starts + lines_away, local->offset.i, l};
    }
}

static int task_count(const struct grid *grid)
{
    return grid->packing_order ? grid->packing_order->block_count + 1
                               : grid->mesh->cell_count * grid->slab_count;
}

static void run(const struct stiffness_product *product)
{
    const struct stiffness *stiffness = product->stiffness;
    if (stiffness->packed)
        packed_stiffness_run(product);
    else
        grid_for_slabs_apart(stiffness->layout->grid, stiffness->kernels->run, product);
}

enum saddle_status stiffness_create(struct arena *arena, const struct layout *layout,
                                    bool symmetric, struct stiffness **result)
{
    const struct grid *grid = layout->grid;
    const int cell_count = grid->mesh->cell_count;
    struct stiffness *stiffness;
    TRY(ALLOCATE(arena, stiffness, 1));
    *result = stiffness;
    *stiffness =
        (struct stiffness){layout, SIMD_CHOOSE(stiffness_kernels), symmetric,
                           .moment_count = layout->sites & ON_EDGES ? layout->local_count : 1};
    TRY(ALLOCATE(arena, stiffness->energies, task_count(grid)));
    if (layout->packing)
        return packed_stiffness_create(arena, layout, &stiffness->packed);
    for (int s = 0; s < grid->shape_count; s++) {
        number_corners(&grid->shapes[s], stiffness->corners[s]);
        number_nodes(stiffness, s);
    }
    TRY(ALLOCATE(arena, stiffness->strip_starts, (size_t)grid->line_count * grid->shape_count));
    TRY(ALLOCATE(arena, stiffness->cells, cell_count));
    const size_t size = place_strips(stiffness);
    for (int cell = 0; cell < cell_count; cell++) {
        if (grid->bent[cell])
            continue;
        TRY(ALLOCATE(arena, stiffness->cells[cell].shapes, grid->shape_count));
        TRY(ALLOCATE(arena, stiffness->cells[cell].moments, size));
    }
    return SADDLE_OK;
}

void stiffness_set(const struct stiffness *stiffness, int cell, struct fine_cell fine,
                   const double (*moments)[MAX_LOCAL_NODES])
{
    const struct grid *grid = stiffness->layout->grid;
    const int lanes = stiffness->kernels->lanes,
              line = grid_line(grid, fine.anchor.j, fine.anchor.k);
    double *to = stiffness->cells[cell].moments +
                 stiffness->strip_starts[line * grid->shape_count + fine.shape] +
                 (size_t)(fine.anchor.i & -lanes) * stiffness->moment_count +
                 (fine.anchor.i & (lanes - 1));
    const int *corners = stiffness->corners[fine.shape];
    double integral = 0;
    for (int a = 0; a <= grid->mesh->dimension; a++)
        for (int b = 0; b <= a; b++) {
            const double moment = moments[corners[a]][corners[b]];
            integral += a == b ? moment : 2 * moment;
            if (stiffness->moment_count > 1)
                to[(ptrdiff_t)moment_index(a, b) * lanes] = moment;
        }
    if (stiffness->moment_count == 1)
        *to = integral;
}

void stiffness_add_by_cell(const struct stiffness *stiffness, double scale, struct vector x,
                           struct vector y)
{
    INVARIANT(x.layout == stiffness->layout && y.layout == x.layout && y.values != x.values);
    run(&(struct stiffness_product){stiffness, STIFFNESS_FORCES, scale, x, .y = y});
}

void stiffness_complete(const struct stiffness *stiffness, const struct space *spaces, double scale,
                        struct vector x, struct vector y)
{
    stiffness_add_by_cell(stiffness, scale, x, y);
    for (int c = 0; c < y.components; c++) {
        interface_sum(y.layout, vector_values(y, c));
        interface_zero_fixed(spaces[c], vector_values(y, c));
    }
}

/* A node's first copy takes what the step owes for the others' shares, and they take its value. */
static void finish_step(const void *context, int task)
{
    const struct stiffness_product *product = context;
    const struct jacobi_step *step = product->step;
    const struct interface *interface = step->x.layout->interface;
    const int begin = (int)((int64_t)interface->node_count * task / INTERFACE_REGIONS),
              end = (int)((int64_t)interface->node_count * (task + 1) / INTERFACE_REGIONS);
    for (int c = 0; c < step->x.components; c++) {
        const double *damping = vector_values(step->damping, c), *y = vector_values(product->y, c);
        double *x = vector_values(step->x, c);
        for (int node = begin; node < end; node++) {
            const uint32_t *indices = &interface->indices[interface->first_copy[node]];
            const int copies = interface->first_copy[node + 1] - interface->first_copy[node];
            if (copies == 1)
                continue;
            double shares = 0;
            for (int copy = 1; copy < copies; copy++)
                shares += y[indices[copy]];
            const double value = x[*indices] - step->length * damping[*indices] * shares;
            for (int copy = 0; copy < copies; copy++)
                x[indices[copy]] = value;
        }
    }
}

void stiffness_step(const struct stiffness *stiffness, const struct jacobi_step *step,
                    bool has_rest, struct vector spare)
{
    const struct grid *grid = stiffness->layout->grid;
    const struct stiffness_product product = {stiffness, STIFFNESS_FORCES, 1,   step->x,
                                              spare,     !has_rest,        step};
    run(&product);
    parallel_for(INTERFACE_REGIONS,
                 stiffness->layout->interface->node_count < LEAST_SHARED_NODES ? ALONE
                                                                               : grid->sharing,
                 finish_step, &product);
}

double stiffness_energy(const struct stiffness *stiffness, struct vector x)
{
    const struct grid *grid = x.layout->grid;
    INVARIANT(x.layout == stiffness->layout && stiffness->moment_count > 1);
    run(&(struct stiffness_product){stiffness, STIFFNESS_ENERGY, .x = x});
    double energy = 0;
    for (int slab = 0; slab < task_count(grid); slab++)
        energy += stiffness->energies[slab];
    return energy;
}

void stiffness_add_bound(const struct stiffness *stiffness, struct vector diagonal)
{
    run(&(struct stiffness_product){stiffness, STIFFNESS_BOUND, .y = diagonal});
}
