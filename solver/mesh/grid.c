#include "solver/mesh/grid.h"

#include <math.h>

#include "solver/mesh/curve.h"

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

static size_t bent_index(const struct grid *grid, struct point p)
{
    return (size_t)p.j * (size_t)(2 * grid->n + 3 - p.j) / 2 + (size_t)p.i;
}

static size_t bent_count(const struct grid *grid)
{
    return bent_index(grid, (struct point){0, grid->n, 0}) + 1;
}

static enum saddle_status attach_curves(struct arena *arena, const struct saddle_domain *domain,
                                        struct grid *grid)
{
    const struct mesh *mesh = grid->mesh;
    TRY(ALLOCATE(arena, grid->curves, mesh->part_count));
    TRY(ALLOCATE(arena, grid->on_curve, mesh->vertex_count));
    const struct saddle_curve **by_facet;
    TRY(curves_by_facet(arena, mesh, domain, &by_facet));
    for (int f = 0; f < mesh->facet_count; f++) {
        if (!by_facet[f])
            continue;
        const struct mesh_facet facet = mesh->facets[f];
        const int side = mesh->cell_parts[facet.cell][mesh_facet_support(mesh, facet.opposite)];
        grid->curves[side] = by_facet[f];
        grid->on_curve[mesh->parts[side].vertices[0]] = true;
        grid->on_curve[mesh->parts[side].vertices[1]] = true;
    }
    return SADDLE_OK;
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
                               const struct saddle_domain *domain, struct grid *grid)
{
    *grid = (struct grid){
        .mesh = mesh,
        .level = mesh->base_level,
        .n = 1,
        .h = mesh->h,
        .measure = mesh->measure,
        .interior = (2U << mesh->dimension) - 1,
        .grading = mesh->dimension == 2 && domain->grading > 0 ? domain->grading : 1,
    };
    grid->shape_count = lattice_shapes(mesh->dimension, grid->shapes);
    number_lines(grid);
    if (grid_is_packed(mesh, domain, 1))
        TRY(mesh_order_cells(arena, mesh, &grid->packing_order));
    TRY(attach_curves(arena, domain, grid));
    return ALLOCATE(arena, grid->bent, mesh->cell_count);
}

static unsigned point_support(const struct grid *grid, struct point p)
{
    return figure_support(&(struct figure){.size = 1}, grid->n, p);
}

bool grid_is_graded_at(const struct grid *grid, int cell, struct point p)
{
    const int part = grid->mesh->cell_parts[cell][point_support(grid, p)];
    return grid->grading != 1 && part < grid->mesh->vertex_count && grid->mesh->reentrant[part] &&
           !grid->on_curve[part];
}

double grid_cut(const struct grid *grid, int cell, struct point a, struct point b)
{
    const bool towards_a = grid_is_graded_at(grid, cell, a);
    if (towards_a == grid_is_graded_at(grid, cell, b))
        return 0.5;
    return (towards_a ? grid->grading : 1) / (1 + grid->grading);
}

static bool cell_bends(const struct grid *grid, int cell)
{
    for (int v = 0; v < 3 && grid->mesh->dimension == 2; v++) {
        const struct point corner = {v == 1 ? grid->n : 0, v == 2 ? grid->n : 0, 0};
        const int side = grid->mesh->cell_parts[cell][grid->interior ^ 1U << v];
        if (grid->curves[side] || grid_is_graded_at(grid, cell, corner))
            return true;
    }
    return false;
}

static void place_point(const struct grid *coarse, const struct grid *fine, int cell,
                        struct point p)
{
    /* p is a coarse point, or else it cuts the coarse edge from a to b. */
    const struct point a = {p.i / 2, (p.j + (p.i & 1)) / 2, 0};
    const struct point b = point_subtract(p, a);
    double from[3], to[3], *point = fine->bent[cell][bent_index(fine, p)];
    grid_position(coarse, cell, a, from);
    grid_position(coarse, cell, b, to);
    const double cut = grid_cut(coarse, cell, a, b);
    for (int axis = 0; axis < 2; axis++)
        point[axis] = (1 - cut) * from[axis] + cut * to[axis];
    const struct saddle_curve *curve =
        fine->curves[fine->mesh->cell_parts[cell][point_support(fine, p)]];
    if (curve && !point_equal(a, b))
        curve_project(curve, point);
}

static double twice_signed_area(const double a[3], const double b[3], const double c[3])
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Adds what bending a cell does to the area. Fails if that turns a fine triangle over. */
static enum saddle_status measure_bent_cell(struct grid *grid, int cell, struct saddle_error *error)
{
    const struct mesh *mesh = grid->mesh;
    const int *vertices = mesh->cells[cell];
    const double straight = twice_signed_area(
        mesh->vertices[vertices[0]], mesh->vertices[vertices[1]], mesh->vertices[vertices[2]]);
    double bent = 0;
    for (int j = 0; j < grid->n; j++) {
        double row = 0;
        for (int s = 0; s < grid->shape_count; s++)
            for (int i = 0; i < figure_row_length(&grid->shapes[s], grid->n, j, 0); i++) {
                double corners[3][3];
                for (int c = 0; c < 3; c++)
                    grid_position(grid, cell,
                                  point_add((struct point){i, j, 0}, grid->shapes[s].corners[c]),
                                  corners[c]);
                /* The second shape lists its corners the other way round. */
                const double area =
                    twice_signed_area(corners[0], corners[1], corners[2]) * (s == 0 ? 1 : -1);
                if (!(area / straight > 0))
                    return FAIL(error, SADDLE_INVALID_INPUT,
                                "On level %d a triangle near (%g, %g) is flat or turned over. Use "
                                "a finer mesh along a curve there, or a grading nearer to 1.",
                                grid->level, corners[0][0], corners[0][1]);
                row += area;
            }
        bent += row;
    }
    grid->measure += (fabs(bent) - fabs(straight)) / 2;
    return SADDLE_OK;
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
    fine->measure = fine->mesh->measure;
    number_lines(fine);
    TRY(ALLOCATE(arena, fine->bent, fine->mesh->cell_count));
    for (int cell = 0; cell < fine->mesh->cell_count; cell++) {
        if (!cell_bends(coarse, cell))
            continue;
        TRY(ALLOCATE(arena, fine->bent[cell], bent_count(fine)));
        for (int j = 0; j <= fine->n; j++)
            for (int i = 0; i + j <= fine->n; i++)
                place_point(coarse, fine, cell, (struct point){i, j, 0});
        TRY(measure_bent_cell(fine, cell, arena->error));
    }
    return SADDLE_OK;
}

void grid_position(const struct grid *grid, int cell, struct point p, double position[3])
{
    position[0] = position[1] = position[2] = 0;
    if (grid->bent[cell]) {
        const double *point = grid->bent[cell][bent_index(grid, p)];
        position[0] = point[0];
        position[1] = point[1];
        return;
    }
    /* A weighted sum, unlike origin + steps, keeps a point of a side such as y = 0 on it. */
    const double step = 1.0 / grid->n;
    for (int v = 0; v <= grid->mesh->dimension; v++) {
        const double weight = point_coordinate(p, v, grid->n) * step;
        for (int axis = 0; axis < 3; axis++)
            position[axis] += weight * grid->mesh->vertices[grid->mesh->cells[cell][v]][axis];
    }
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
