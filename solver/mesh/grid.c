#include "solver/mesh/grid.h"

#include "solver/mesh/grid_points.h"

enum { LEAST_SLAB_POINTS = 2048, LEAST_THREADED_LINES = 400, MAX_CUTS = 1 << 15 };

/* Each cut costs a sweep two more layers from memory. So many slabs feed 48 threads. */
enum { ENOUGH_SLABS = 96 };

static double layer_points(const struct grid *grid, int layer)
{
    const double side = grid->n + 1 - layer;
    /* A row costs about as much as 16 more points would. */
    return grid->mesh->dimension == 2 ? side + 16 : side * ((side + 1) / 2 + 16);
}

/* Slabs of about equal work, in an even number so that both parities get the same. */
static void cut_into_slabs(struct grid *grid)
{
    double total = 0;
    for (int layer = 0; layer <= grid->n; layer++)
        total += layer_points(grid, layer);
    int count = 1;
    while (count < MAX_SLABS && count * grid->mesh->cell_count < ENOUGH_SLABS &&
           total >= 2.0 * count * LEAST_SLAB_POINTS && grid->n >= 16 * count)
        count *= 2;
    double done = 0;
    int layer = 0;
    for (int slab = 0; slab < count; slab++) {
        grid->slab_starts[slab] = layer;
        do
            done += layer_points(grid, layer++);
        while (layer < grid->n &&
               done + layer_points(grid, layer) / 2 < total * (slab + 1) / count);
    }
    grid->slab_starts[count] = grid->n + 1;
    grid->slab_count = count;
}

static void number_lines(struct grid *grid)
{
    const bool solid = grid->mesh->dimension == 3;
    const double lines = solid ? (grid->n + 1.0) * (grid->n + 2) / 2 : grid->n + 1;
    grid->line_stride = grid->n + 1 + 2 * LINE_MARGIN;
    grid->line_origin = LINE_MARGIN * (solid ? grid->line_stride + 1 : 1);
    grid->line_count = grid->line_stride * (solid ? grid->line_stride : 1);
    grid->sharing = lines * grid->mesh->cell_count >= LEAST_THREADED_LINES ? SHARED : ALONE;
    cut_into_slabs(grid);
}

/* A graded mesh needs the lattice's line smoother. */
bool grid_is_packed(const struct mesh *mesh, const struct saddle_domain *domain, int64_t n)
{
    const bool graded = mesh->dimension == 2 && domain->grading > 0 && domain->grading != 1;
    return domain->type == SADDLE_MESH && !graded && mesh->cell_count >= LEAST_PACKED_CELLS &&
           n <= MOST_PACKED_CUTS;
}

bool grid_next_fine_cell(const struct grid *grid, struct fine_cell *fine)
{
    struct point *at = &fine->anchor;
    for (at->i++; fine->shape < grid->shape_count; fine->shape++, at->k = 0)
        for (; at->k < grid_layers_k(grid); at->k++, at->j = 0)
            for (; at->j + at->k < grid->n; at->j++, at->i = 0)
                if (at->i < figure_row_length(&grid->shapes[fine->shape], grid->n, at->j, at->k))
                    return true;
    return false;
}

enum saddle_status grid_create(struct arena *arena, const struct mesh *mesh,
                               const struct saddle_domain *domain, bool isoparametric,
                               struct grid *grid)
{
    *grid = (struct grid){
        .mesh = mesh,
        .level = mesh->base_level,
        .n = 1,
        .h = mesh->h,
        .isoparametric = isoparametric && mesh->bending,
        .interior = (2U << mesh->dimension) - 1,
        .grading = mesh->dimension == 2 && domain->grading > 0 ? domain->grading : 1,
    };
    grid->shape_count = lattice_shapes(mesh->dimension, grid->shapes);
    number_lines(grid);
    if (grid_is_packed(mesh, domain, 1))
        TRY(mesh_order_cells(arena, mesh, &grid->packing_order));
    return grid_place_points(arena, NULL, grid);
}

static unsigned point_support(const struct grid *grid, struct point p)
{
    return figure_support(&(struct figure){.size = 1}, grid->n, p);
}

bool grid_is_graded_at(const struct grid *grid, int cell, struct point p)
{
    const int part = grid->mesh->cell_parts[cell][point_support(grid, p)];
    return grid->grading != 1 && part < grid->mesh->vertex_count && grid->mesh->reentrant[part];
}

double grid_cut(const struct grid *grid, int cell, struct point a, struct point b)
{
    const bool towards_a = grid_is_graded_at(grid, cell, a);
    if (towards_a == grid_is_graded_at(grid, cell, b))
        return 0.5;
    return (towards_a ? grid->grading : 1) / (1 + grid->grading);
}

enum saddle_status grid_refine(struct arena *arena, const struct grid *coarse, struct grid *fine)
{
    if (coarse->n >= MAX_CUTS)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "Level %d is too fine to store. Lower levels.last.", coarse->level + 1);
    *fine = *coarse;
    fine->level++;
    fine->n *= 2;
    fine->h /= 2;
    if (fine->n > MOST_PACKED_CUTS)
        fine->packing_order = NULL;
    number_lines(fine);
    return grid_place_points(arena, coarse, fine);
}

static struct slab slab_at(const struct grid *grid, int cell, int slab)
{
    const int begin = grid->slab_starts[slab], end = grid->slab_starts[slab + 1];
    const int number = cell * grid->slab_count + slab;
    if (grid->mesh->dimension == 2)
        return (struct slab){cell, number, begin, end, 0, 1};
    return (struct slab){cell, number, 0, grid->n + 1, begin, end};
}

struct slab_work {
    const struct grid *grid;
    int first, stride, per_cell;
    void (*work)(const void *context, const struct slab *slab);
    const void *context;
};

static void work_on_slab(const void *context, int task)
{
    const struct slab_work *job = context;
    const struct slab slab =
        slab_at(job->grid, task / job->per_cell, job->first + task % job->per_cell * job->stride);
    job->work(job->context, &slab);
}

void grid_for_slabs(const struct grid *grid, unsigned set,
                    void (*work)(const void *context, const struct slab *slab), const void *context)
{
    const int first = (set & ODD_SLABS) != 0, stride = set & (EVEN_SLABS | ODD_SLABS) ? 2 : 1;
    const int per_cell = (grid->slab_count - first + stride - 1) / stride;
    parallel_for_directed(per_cell * grid->mesh->cell_count, grid->sharing, set & DESCENDING,
                          work_on_slab,
                          &(struct slab_work){grid, first, stride, per_cell, work, context});
}

struct ordered_work {
    const struct grid *grid;
    void (*work)(const void *context, const struct slab *slab);
    const void *context;
};

static void work_on_block(const void *context, int block)
{
    const struct ordered_work *job = context;
    const struct cell_order *order = job->grid->packing_order;
    for (int place = order->block_starts[block]; place < order->block_starts[block + 1]; place++)
        for (int s = 0; s < job->grid->slab_count; s++) {
            const struct slab slab = slab_at(job->grid, order->by_block[place], s);
            job->work(job->context, &slab);
        }
}

void grid_for_slabs_apart(const struct grid *grid,
                          void (*work)(const void *context, const struct slab *slab),
                          const void *context)
{
    if (!grid->packing_order) {
        grid_for_slabs(grid, EVEN_SLABS, work, context);
        grid_for_slabs(grid, ODD_SLABS, work, context);
        return;
    }
    const struct ordered_work job = {grid, work, context};
    parallel_for(grid->packing_order->block_count, grid->sharing, work_on_block, &job);
    work_on_block(&job, grid->packing_order->block_count);
}

struct slab_sum {
    const struct grid *grid;
    int slab_count, task_count;
    double (*work)(const void *context, const struct slab *slab);
    const void *context;
    double *sums; /* by task */
};

static void sum_some_slabs(const void *context, int task)
{
    const struct slab_sum *job = context;
    const int per_cell = job->grid->slab_count;
    const int end = (int)((int64_t)job->slab_count * (task + 1) / job->task_count);
    double sum = 0;
    for (int s = (int)((int64_t)job->slab_count * task / job->task_count); s < end; s++) {
        const struct slab slab = slab_at(job->grid, s / per_cell, s % per_cell);
        sum += job->work(job->context, &slab);
    }
    job->sums[task] = sum;
}

double grid_sum_slabs(const struct grid *grid,
                      double (*work)(const void *context, const struct slab *slab),
                      const void *context)
{
    enum { MOST_TASKS = 256 };
    double sums[MOST_TASKS], total = 0;
    const int slabs = grid->slab_count * grid->mesh->cell_count;
    const int tasks = slabs < MOST_TASKS ? slabs : MOST_TASKS;
    parallel_for(tasks, grid->sharing, sum_some_slabs,
                 &(struct slab_sum){grid, slabs, tasks, work, context, sums});
    for (int task = 0; task < tasks; task++)
        total += sums[task];
    return total;
}
